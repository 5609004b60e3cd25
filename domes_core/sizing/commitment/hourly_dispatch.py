"""What each hour costs around a few units with on/off states, when all sizes and all distant flows are held."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from domes_core.model.problem import Problem
from domes_core.model.technologies import Conversion
from domes_core.scenario.schema import HOURS
from domes_core.sizing.commitment.batch_simplex import BatchSimplex
from domes_core.sizing.commitment.dynamic_program import Curves, Schedule
from domes_core.sizing.screening.screening_lp import Owner, ScreeningResult
from domes_core.sizing.screening.trees import Point, Zones
from domes_core.sizing.settings import CommitmentSettings

LARGE = 100
"""No flow is this many times all sizes and demands together."""
STANDSTILL = 1000
"""Being on in an hour in which a unit cannot run costs this many times a shortfall of its size."""
Draw = dict[Point, np.ndarray | float]


@dataclass(eq=False)
class Operation:
    """A layout's sizes, states and flows while its on/off states are being chosen."""

    problem: Problem
    zones: Zones
    estimate: ScreeningResult
    sizes: dict[int, float]
    on: dict[int, np.ndarray]
    draws: dict[Owner, dict[Point, np.ndarray]]
    strictness: float = 1.0
    """Factor on the price of what resizing would have to mend."""
    settings: CommitmentSettings = field(default_factory=CommitmentSettings)
    at: dict[Point, list[Owner]] = field(init=False)
    """By zone: all that draws from it or feeds it."""
    price: dict[Point, np.ndarray] = field(init=False)
    """For zones that only buy: EUR a year for one more kW."""

    def __post_init__(self) -> None:
        self.at = defaultdict(list)
        for owner in self.draws:
            for root in self.roots(owner):
                self.at[root].append(owner)
        self.price = {}
        for root, owners in self.at.items():
            feeding = [o for o in owners if self._can_feed(o, root)]
            if len(feeding) == 1 and feeding[0].kind == "import" and self._buys_freely(feeding[0].position):
                self.price[root] = self.trade_cost(feeding[0]) / self.zones.loss_factor(
                    next(iter(self.draws[feeding[0]]))
                )

    def _buys_freely(self, g: int) -> bool:
        market = self.problem.market(g)
        return self.problem.gates[g].required and "import" in market.unlimited and not market.peak_charge

    def _can_feed(self, owner: Owner, root: Point) -> bool:
        if owner.kind == "site":
            return root.carrier in self.problem.sites[owner.position].technology.outputs
        return owner.kind in ("import", "link")

    def roots(self, owner: Owner) -> list[Point]:
        return list(dict.fromkeys(self.zones.root(point) for point in self.draws[owner]))

    def trade_cost(self, owner: Owner) -> np.ndarray:
        _, sign, price, co2, _ = self.problem.market(owner.position).sides[owner.kind]
        return sign * self.problem.weight[:, None] * (price + co2 * self.estimate.co2_price / 1000)

    def near(self, sites: list[int]) -> list[Point]:
        """The zones of these units, then the nearest others."""
        found = [r for s in sites for r in self.roots(Owner("site", s)) if r not in self.price]
        found = list(dict.fromkeys(found))
        for root in found:
            for owner in sorted(self.at[root], key=lambda o: o.kind != "link"):
                new = [r for r in self.roots(owner) if r not in found and r not in self.price]
                if len(found) + len(new) <= self.settings.most_zones:
                    found += new
        return found


@dataclass(eq=False)
class _Column:
    owner: Owner
    draw: Draw
    """kW drawn at each point for each unit of the column."""
    cost: np.ndarray | float = 0.0
    upper: np.ndarray | float = np.inf
    role: str = ""
    """`load` for a converter's rated output, and `beyond` for the part of it that needs a larger unit."""


class HourlyDispatch:
    """The hourly programs around `units`, in every combination of their states, with the draw of `store` left open."""

    def __init__(self, operation: Operation, units: list[int], store: int | None) -> None:
        self.operation, self.units, self.store = operation, units, store
        problem, zones = operation.problem, operation.zones
        members = [*units, *([] if store is None else [store])]
        self.rows = operation.near(members)
        self.shape = (2 ** len(units), len(problem.days), HOURS)
        self.states = np.array(list(product((0.0, 1.0), repeat=len(units))))
        self.columns: list[_Column] = []
        self.idle: dict[int, Draw] = {}
        """By unit: what it draws for being on, whatever its load."""
        self.held = np.zeros((*self.shape[1:], len(self.rows)))
        for owner in dict.fromkeys(o for root in list(self.rows) for o in operation.at[root]):
            free = all(root in self.rows or root in operation.price for root in operation.roots(owner))
            if not (owner == Owner("site", store) or (free and self._add(owner))):
                for point, kw in operation.draws[owner].items():
                    if zones.root(point) in self.rows:
                        self.held[..., self.rows.index(zones.root(point))] += kw * zones.loss_factor(point)
        self.held = np.pad(self.held, [(0, 0), (0, 0), (0, len(self.rows) - self.held.shape[2])])

        dearest = max((abs(operation.trade_cost(o)).max(axis=1) for o in operation.draws if o.kind == "import"),
                      key=np.sum, default=problem.weight * operation.settings.fallback_price)  # fmt: skip
        dearest = dearest + max((problem.market(g).peak_charge for g in operation.estimate.peaks), default=0.0)
        self.penalty = operation.strictness * (
            operation.settings.shortfall_factor * dearest + max(problem.sites[s].cost_per_size for s in members)
        )
        count = len(self.rows)
        spread = [self._spread(column.draw) for column in self.columns]
        slack = np.broadcast_to(np.hstack([np.eye(count), -np.eye(count)]), (*self.shape[1:], count, 2 * count))
        self.matrix = np.concatenate([slack, *(-draw[..., None] for draw, _ in spread)], axis=-1)
        penalties = [np.broadcast_to(self.penalty[:, None], self.shape[1:])] * (2 * count)
        self.cost = np.stack(
            [*penalties, *(cost + c.cost for c, (_, cost) in zip(self.columns, spread, strict=True))], -1
        )
        self.idling = {s: self._spread(draw) for s, draw in self.idle.items()}
        self.simplex = BatchSimplex(self._flat(self.cost[None], 1), self._flat(self.matrix[None], 2))

    def _flat(self, array: np.ndarray, inner: int) -> np.ndarray:
        tail = array.shape[array.ndim - inner :]
        return np.broadcast_to(array, (*self.shape, *tail)).reshape(-1, *tail)

    def _spread(self, draw: Draw) -> tuple[np.ndarray, np.ndarray]:
        """What a draw takes from each row, and what it costs in the zones that only buy."""
        zones = self.operation.zones
        rows, cost = np.zeros((*self.shape[1:], len(self.rows))), np.zeros(self.shape[1:])
        for point, kw in draw.items():
            root = zones.root(point)
            if root in self.rows:
                rows[..., self.rows.index(root)] += kw * zones.loss_factor(point)
            else:
                cost += kw * zones.loss_factor(point) * self.operation.price[root]
        return rows, cost

    def _add(self, owner: Owner) -> bool:
        """Give columns to what can change from hour to hour."""
        operation = self.operation
        problem, points = operation.problem, list(operation.draws[owner])
        if owner.kind in ("import", "export"):
            self._add_trade(owner, points[0])
        elif owner.kind == "link":
            r, start, end = link = operation.zones.links[owner.position]
            efficiency, most = 1.0 if r is None else problem.routes[r].efficiency, operation.zones.most_kw(link)
            self.columns.append(_Column(owner, {start: 1.0, end: -efficiency}, upper=most))
        elif owner.kind in ("demand", "loss"):
            return False
        else:
            technology = problem.sites[owner.position].technology
            if technology.conversion:
                self._add_converter(owner, technology.conversion)
            elif technology.source and technology.source.curtailable:
                available = operation.sizes[owner.position] * technology.source.available
                self.columns.append(_Column(owner, {points[0]: -1.0}, upper=available))
            else:
                return False
        return True

    def _add_trade(self, owner: Owner, point: Point) -> None:
        """Like a converter's size, a peak import is priced by its dual price, and can be passed at a further price."""
        operation, g = self.operation, owner.position
        market, cost = operation.problem.market(g), operation.trade_cost(owner)
        side = market.sides[owner.kind]
        most = np.minimum(operation.estimate.connections.get(g, np.inf), side.most_kw)
        draw: Draw = {point: -float(side.sign)}
        if owner.kind == "import" and g in operation.estimate.peaks:
            peak_kw, capacity_dual = operation.estimate.peaks[g]
            beyond, most, cost = np.maximum(most - peak_kw, 0), np.minimum(most, peak_kw), cost + capacity_dual
            self.columns.append(
                _Column(owner, draw, cost + operation.settings.overrun_share * market.peak_charge, beyond)
            )
        self.columns.append(_Column(owner, draw, cost, most))

    def _add_converter(self, owner: Owner, conversion: Conversion) -> None:
        operation, s = self.operation, owner.position
        site, offset_kw = operation.problem.sites[s], conversion.offset_kw[conversion.rated]
        point = {c: operation.zones.point(site.node, c) for c in site.technology.carriers}
        ways: list[Draw] = [{point[c]: kw for c, kw in conversion.per_kw(fuel).items()} for fuel in conversion.inputs]
        load = ways[0]
        if len(ways) > 1:  # The inputs meet in a balance of their own, counted in kW of load.
            mixer = Point(-1 - s, "")
            self.rows.append(mixer)
            self.columns += [_Column(owner, {mixer: -1.0, **way}) for way in ways]
            load = {mixer: 1.0}
        idle: Draw = {p: -offset_kw * kw for p, kw in load.items()}
        for carrier, kw in conversion.offset_kw.items():
            idle[point[carrier]] = idle.get(point[carrier], 0.0) - kw
        if s in self.units or s in operation.on:
            self.idle[s] = idle
        elif (
            conversion.switched
        ):  # Its states are still open: on for the share of the hour that its load is of its size.
            size = max(operation.sizes[s], 1e-6)
            load = {p: load.get(p, 0.0) + idle.get(p, 0.0) / size for p in {**load, **idle}}
        cost = site.technology.cost_per_kwh * operation.problem.weight[:, None]
        cost = cost + (0.0 if conversion.switched else operation.estimate.capacity_dual[s])
        self.columns.append(_Column(owner, load, cost, np.where(conversion.runs, np.inf, 0), "load"))
        if not conversion.switched:
            self.columns.append(
                _Column(
                    owner,
                    load,
                    cost + operation.settings.overrun_share * site.cost_per_size,
                    self.columns[-1].upper,
                    "beyond",
                )
            )

    def _limits(self, sizes: dict[int, float], on: dict[int, np.ndarray], reach_kw: float) -> tuple[np.ndarray, ...]:
        """Demand, lower and upper bounds, and the cost of idling, in the shape that the states `on` have."""
        operation = self.operation
        on = operation.on | on
        shape = np.broadcast_shapes(self.shape[1:], *(state.shape for state in on.values()))
        demand, idle_cost = np.broadcast_to(self.held, (*shape, len(self.rows))).copy(), np.zeros(shape)
        for s, (rows, cost) in self.idling.items():
            demand += on[s][..., None] * rows
            idle_cost += on[s] * cost
        lower = np.zeros((*shape, self.cost.shape[-1]))
        large = LARGE * (abs(demand).max() + reach_kw + sum(sizes.values()) + sum(operation.sizes.values()))
        upper = np.full(lower.shape, large)
        # What the units give up is made good by others, whose size is priced by their dual price.
        relief = sum(max(operation.sizes[s] - sizes[s], 0) for s in self.units)
        for j, column in enumerate(self.columns, start=2 * len(self.rows)):
            most, s = np.minimum(column.upper, large), column.owner.position
            if column.role:
                site, size = operation.problem.sites[s], sizes.get(s, operation.sizes[s])
                if s in self.idle:
                    lower[..., j] = on[s] * site.technology.min_load * size
                    idle_cost += STANDSTILL * self.penalty[:, None] * on[s] * (most == 0) * size
                    size = on[s] * size
                elif not site.technology.switched:
                    size = min(size + relief, site.most)
                most = np.minimum(most, size if column.role == "load" else site.most - size)
            upper[..., j] = most
        return demand, np.minimum(lower, upper), upper, idle_cost

    def _store_row(self) -> tuple[int, np.ndarray]:
        assert self.store is not None
        zones = self.operation.zones
        (point,) = self.operation.draws[Owner("site", self.store)]
        return self.rows.index(zones.root(point)), np.broadcast_to(zones.loss_factor(point), self.shape[1:])

    def curves(self, sizes: dict[int, float], reach_kw: float) -> Curves:
        """The cost of each hour with the units at `sizes`, for store draws of up to `reach_kw` either way."""
        on = {s: self.states[:, i, None, None] for i, s in enumerate(self.units)}
        demand, lower, upper, idle_cost = self._limits(sizes, on, reach_kw)
        row, loss_factor = (0, np.ones(self.shape[1:])) if self.store is None else self._store_row()
        demand[..., row] -= reach_kw * loss_factor
        self.simplex.solve(*(self._flat(a, 1) for a in (demand, lower, upper)))
        walked = self.simplex.curve(row, self._flat(2 * reach_kw * loss_factor, 0))
        rise, cost, slope = (a.reshape(-1, *self.shape) for a in walked)
        return Curves(rise / loss_factor - reach_kw, cost + idle_cost, slope * loss_factor)

    def adopt(self, sizes: dict[int, float], schedule: Schedule) -> None:
        """Make these sizes and states the operation's, with the flows that follow from them."""
        operation = self.operation
        on = {s: self.states[schedule.combination, i] for i, s in enumerate(self.units)}
        demand, lower, upper, _ = self._limits(sizes, on, float(abs(schedule.draw_kw).max()))
        if self.store is not None:
            row, loss_factor = self._store_row()
            demand[..., row] += schedule.draw_kw * loss_factor
            owner = Owner("site", self.store)
            operation.draws[owner] = dict.fromkeys(operation.draws[owner], schedule.draw_kw)
        simplex = BatchSimplex(
            self.cost.reshape(-1, self.cost.shape[-1]), self.matrix.reshape(-1, *self.matrix.shape[2:])
        )
        x = simplex.solve(*(a.reshape(-1, a.shape[-1]) for a in (demand, lower, upper))).reshape(lower.shape)
        operation.sizes |= sizes
        operation.on |= on
        amounts = [(c.owner, c.draw, x[..., j]) for j, c in enumerate(self.columns, start=2 * len(self.rows))]
        amounts += [(Owner("site", s), draw, operation.on[s]) for s, draw in self.idle.items()]
        for owner in {owner for owner, _, _ in amounts}:
            operation.draws[owner] = {point: np.zeros(self.shape[1:]) for point in operation.draws[owner]}
        for owner, draw, amount in amounts:
            for point in operation.draws[owner]:
                operation.draws[owner][point] += draw.get(point, 0.0) * amount
