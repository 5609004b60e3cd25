"""A quick stand-in for the model, to screen layouts and to choose on/off states. It never prices a plan.

Its short cuts:
- Each network tree is one balance (see `trees`). Lines are sized, and losses corrected, after the solve.
  So only a layout's `limits` make a store or a peak plant keep a line within a smaller standard size.
- Pumps are paid after the solve, and have no say in it.
- A store that forgets most of its content within days starts every day at the same level.
- Unless its on/off states are given, a unit's no-load input is folded into its slope at an expected size.
- Demand may go unmet, and the CO2 cap may be passed, at a high price, so that a poor layout still has a cost.
"""

import time
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from domes_core.model.linear import LinearTerms, scaled, value_of
from domes_core.model.lines import ROOM, Carried, LineSize
from domes_core.model.lp_builder import Basis, LpBuilder
from domes_core.model.lp_units import add_source, add_store
from domes_core.model.problem import Layout, Place, Problem, UnitCandidate
from domes_core.model.technologies import Conversion, Store
from domes_core.scenario.schema import HOURS
from domes_core.sizing.islands import Island
from domes_core.sizing.penalties import shortfall_prices
from domes_core.sizing.pieces import fold_units
from domes_core.sizing.screening.rule_rows import RuleRows
from domes_core.sizing.screening.trees import TINY_KW, Point, make_zones


class Owner(NamedTuple):
    """What draws power: a `site`, a gate's `import` or `export`, a `link` between zones, `demand` or `loss`."""

    kind: str
    position: Any


@dataclass(frozen=True, eq=False)
class Assumed:
    """What a screening LP takes as given."""

    sizes: Mapping[int, float] = field(default_factory=dict)
    """Expected size by site."""
    drawn: Mapping[Point, np.ndarray] | None = None
    """Expected net draw at each point, for the directions on two-way lines."""
    on: Mapping[int, np.ndarray] = field(default_factory=dict)
    """On/off states to keep while sizes are free."""


@dataclass(frozen=True, eq=False)
class ScreeningResult:
    """A solved screening LP."""

    cost: float
    """EUR a year, with the price of any shortfall, and without the fixed cost of what came out unused."""
    supplied: bool
    """Whether every balance holds."""
    feasible: bool
    """Whether the CO2 cap holds too."""
    used: Layout
    sizes: dict[int, float]
    connections: dict[int, float]
    peaks: dict[int, tuple[float, np.ndarray]]
    """By gate with a peak charge: its highest import, and the part of the charge that each hour causes."""
    on: Mapping[int, np.ndarray]
    draws: dict[Owner, dict[Point, np.ndarray]]
    drawn: dict[Point, np.ndarray]
    """The sum of all draws at each point."""
    prices: dict[Point, np.ndarray]
    """By zone: what one more kW in each hour would cost a year."""
    capacity_dual: dict[int, np.ndarray]
    """By converter: the part of a kW's annual cost that each hour causes."""
    levels: dict[int, np.ndarray]
    """By store: for each typical day its lowest and highest first content, and the last that follows the lowest."""
    co2_price: float
    co2_t: float
    basis: Basis
    line_sizes: dict[int, LineSize]


class ScreeningLp:
    """The linear program for one island."""

    def __init__(self, problem: Problem, island: Island, assumed: Assumed) -> None:
        layout = island.layout
        self.problem, self.layout, self.assumed = problem, layout, assumed
        self.shape = (len(problem.days), HOURS)
        self.lp = LpBuilder()
        self.zones = make_zones(problem, layout)
        demand_kw = {place: problem.demand_kw[place] for place in sorted(island.demands)}
        demand_kw, self.followed = fold_units(problem, layout, demand_kw, any_input=False)
        self.demand = {self.zones.point(*place): kw for place, kw in demand_kw.items()}
        expected = dict(assumed.drawn or self._expected_draw())
        self.zones.weigh(expected)
        self.standing: dict[Point, np.ndarray] = {}
        """The standing losses of the sizes that the lines are expected to have."""
        if any(problem.routes[r].stands_to_lose for r in layout.routes):
            lines = self.zones.flows(expected, every=True)[0] | self._other_lines({}, every=True)
            self.standing = self.zones.standing_losses(lines)
        self.opposed: list[np.ndarray] = []
        """Pairs of flows that burn energy if both run in one hour."""
        self.draws: dict[Owner, dict[Point, LinearTerms]] = defaultdict(dict)
        self.size: dict[int, np.ndarray] = {}
        self.connection: dict[int, np.ndarray] = {}
        self.peak: dict[int, tuple[np.ndarray, np.ndarray]] = {}
        self.most_load: dict[int, np.ndarray] = {}
        self.levels: dict[int, np.ndarray] = {}
        self.discharge: dict[int, LinearTerms] = {}
        self.traded: LinearTerms = []
        """All that operation costs."""
        self.co2_t: LinearTerms = []
        self.slack: LinearTerms = []
        self.penalty, self.penalty_per_t = shortfall_prices(problem)

        for s in sorted(layout.sites.difference(self.followed)):
            self._add_unit(s, problem.sites[s])
        self._add_links()
        self._add_gates()
        self.balance = self._add_balances()
        self.cap = self._add_cap()
        if problem.rules:
            self.slack += RuleRows(self.lp, problem, self.size, self._given()).add(layout, demand_kw)

    def _given(self) -> dict[Place, dict[int | None, LinearTerms]]:
        """By place: each unit's net output of the carrier, and under None the import."""
        given: dict[Place, dict[int | None, LinearTerms]] = defaultdict(dict)
        for (kind, position), points in self.draws.items():
            for point, terms in points.items():
                if kind == "import" or (
                    kind == "site" and point.carrier in self.problem.sites[position].technology.outputs
                ):
                    given[point.node, point.carrier][position if kind == "site" else None] = scaled(terms, -1)
        return given

    def _expected_draw(self) -> dict[Point, np.ndarray]:
        drawn = dict(self.demand)
        for s in sorted(self.layout.sites):
            site = self.problem.sites[s]
            if source := site.technology.source:
                point = self.zones.point(site.node, source.carrier)
                made = self.assumed.sizes.get(s, site.most) * source.available
                drawn[point] = drawn.get(point, 0.0) - made
        return drawn

    def _draw(self, s: int, carrier: str, terms: LinearTerms) -> None:
        self.draws[Owner("site", s)][self.zones.point(self.problem.sites[s].node, carrier)] = terms

    def _add_unit(self, s: int, site: UnitCandidate) -> None:
        technology = site.technology
        self.lp.subject = s
        self.size[s] = self.lp.columns("size", (), site.cost_per_size, site.least, site.most)
        if source := technology.source:
            self._draw(s, source.carrier, scaled(add_source(self.lp, source, self.size[s]), -1))
        if technology.conversion:
            self._add_converter(s, site, technology.conversion)
        if technology.store:
            self._add_store(s, technology.store)
        if technology.cost_per_kwh:
            made = scaled(self.draws[Owner("site", s)][self.zones.point(site.node, technology.rated)], -1)
            cost = scaled(self.discharge.get(s, made), technology.cost_per_kwh * self.problem.weight[:, None])
            self.lp.add_cost(cost)
            self.traded += cost

    def _add_store(self, s: int, store: Store) -> None:
        paid = self.problem.sites[s].technology.cost_per_kwh > 0
        rows = add_store(self.lp, self.problem, store, [(self.size[s], 1.0)], rough=True, apart=paid)
        self.levels[s], self.discharge[s] = rows.levels, rows.discharge
        self._draw(s, store.carrier, rows.drawn)
        if store.round_trip < 1:
            self.opposed.append(np.array([rows.charge[0][0], rows.discharge[0][0]]))

    def _add_converter(self, s: int, site: UnitCandidate, conversion: Conversion) -> None:
        lp, size, state = self.lp, self.size[s], self.assumed.on.get(s)
        runs = conversion.runs if state is None else conversion.runs & (state > 0)
        inputs: dict[str, LinearTerms] = {
            c: [(lp.columns(("input", c), self.shape, upper=np.where(runs, np.inf, 0)), 1.0)] for c in conversion.inputs
        }
        on: LinearTerms = []
        if state is not None:
            on = [(lp.columns("one", (), lower=1, upper=1), state)]
        elif conversion.switched:
            # On for the share of each hour that its output is of the expected size.
            offset = conversion.offset_kw[conversion.rated]
            span = np.maximum(self.assumed.sizes.get(s, site.most) - offset, 2 * abs(offset) + TINY_KW)
            on = scaled(conversion.made(conversion.rated, inputs, []), 1 / span)
        for carrier, terms in inputs.items():
            self._draw(s, carrier, terms)
        for carrier, offset in conversion.offset_kw.items():
            output = conversion.made(carrier, inputs, on)
            self._draw(s, carrier, scaled(output, -1))
            if carrier == conversion.rated:
                for other, share in conversion.auxiliary.items():
                    self._draw(s, other, scaled(output, share))
                self.most_load[s] = lp.rows("most_load", self.shape, [*output, (size, -1.0 * runs)], upper=0)
                if state is not None:
                    lp.rows("least_load", self.shape, [*output, (size, -conversion.min_load * state)], lower=0)
            elif offset.min() < 0 and state is not None:
                lp.rows(("output", carrier), self.shape, output, lower=0)

    def _add_links(self) -> None:
        lp, sent_on = self.lp, dict[int, np.ndarray]()
        for position, link in enumerate(self.zones.links):
            lp.subject = link
            route = None if link.route is None else self.problem.routes[link.route]
            sent = lp.columns("sent", self.shape, upper=self.zones.most_kw(link))
            if link.route is not None and sent_on.setdefault(link.route, sent) is not sent:
                self.opposed.append(np.array([sent_on[link.route], sent]))
            arrives = 1.0 if route is None else route.efficiency
            self.draws[Owner("link", position)] = {link.start: [(sent, 1.0)], link.end: [(sent, -arrives)]}
            cost = self.zones.reach_cost(link.start) + (0.0 if route is None else route.cost_per_size)
            if cost:
                capacity = lp.columns("size", (), cost, lower=0.0 if route is None else route.existing)
                lp.rows("line_capacity", self.shape, [(sent, 1.0), (capacity, -1.0)], upper=0)

    def _add_gates(self) -> None:
        problem, zones, lp = self.problem, self.zones, self.lp
        busy = {zones.root(point) for point in chain(self.demand, self.standing, *self.draws.values())}
        weight = problem.weight[:, np.newaxis]
        for g in sorted(self.layout.gates):
            lp.subject = "gate", g
            gate = problem.gates[g]
            market, point = problem.market(g), zones.point(gate.node, gate.carrier)
            if not gate.required:
                self.connection[g] = lp.columns("size", (), gate.cost_per_size, upper=gate.most)
            for kind, sign, price, co2, most_kw in market.sides.values() if zones.root(point) in busy else ():
                traded = lp.columns(kind, self.shape, sign * weight * price, upper=most_kw)
                self.draws[Owner(kind, g)][point] = [(traded, -sign)]
                self.traded.append((traded, sign * weight * price))
                self.co2_t.append((traded, sign * weight * co2 / 1000))
                if not gate.required:
                    lp.rows(kind, self.shape, [(traded, 1.0), (self.connection[g], -1.0)], upper=0)
                if kind == "import" and market.peak_charge:
                    peak = lp.columns("peak", (), market.peak_charge)
                    self.peak[g] = peak, lp.rows("peak", self.shape, [(traded, 1.0), (peak, -1.0)], upper=0)
                    self.traded.append((peak, market.peak_charge))

    def _add_balances(self) -> dict[Point, np.ndarray]:
        zones, problem = self.zones, self.problem
        terms: dict[Point, LinearTerms] = defaultdict(list)
        demand: dict[Point, Any] = defaultdict(float)
        covered, pressed = set(), set()
        for (kind, position), points in self.draws.items():
            for point, drawn in points.items():
                root = zones.root(point)
                terms[root] += scaled(drawn, -zones.loss_factor(point))
                if kind in ("import", "export"):
                    if problem.gates[position].required and kind in problem.market(position).unlimited:
                        covered.add((root, kind))
                elif kind == "site" and (position in self.assumed.on or problem.sites[position].least):
                    pressed.add(root)
        for point, kw in chain(self.demand.items(), self.standing.items()):
            demand[zones.root(point)] += kw * zones.loss_factor(point)
        balance = {}
        for root in sorted({*terms, *demand}):
            self.lp.subject = root
            for kind, sign in (("import", 1.0), ("export", -1.0)):
                if (root, kind) not in covered and (sign > 0 or root in pressed):
                    self.slack.append((self.lp.columns(kind, self.shape, self.penalty), self.penalty))
                    terms[root].append((self.slack[-1][0], sign))
            balance[root] = self.lp.rows("balance", self.shape, terms[root], demand[root], demand[root])
        return balance

    def _add_cap(self) -> np.ndarray | None:
        if self.problem.co2_cap_t is None:
            return None
        self.lp.subject = "co2"
        self.excess = self.lp.columns("excess", (), self.penalty_per_t)
        return self.lp.rows("cap", (), [*self.co2_t, (self.excess, -1.0)], upper=self.problem.co2_cap_t)

    def solve(self, start: Basis | None = None, deadline: float = np.inf) -> ScreeningResult | None:
        outcome, basis = self.lp.solve(start or {}, deadline - time.monotonic(), self._burning)
        if outcome.values is None or outcome.duals is None:
            return None
        return self._read(outcome.values, outcome.duals, basis)

    def _burning(self, values: np.ndarray) -> np.ndarray:
        """The weaker of each two opposed flows that run at once."""
        pairs = np.concatenate([np.empty((2, 0), int), *(pair.reshape(2, -1) for pair in self.opposed)], axis=1)
        pairs = pairs[:, values[pairs].min(axis=0) > TINY_KW]
        return np.where(values[pairs[0]] < values[pairs[1]], *pairs)

    def _other_lines(self, peaks_kw: Mapping[int, float], every: bool = False) -> dict[int, Carried]:
        """The lines that are no branch of a tree, and that carry something or must be there."""
        routes, lines = self.problem.routes, {}
        linking = {link.route for link in self.zones.links}
        for r in sorted(self.layout.routes.difference(branch.route for branch in self.zones.branches)):
            route, kw = routes[r], peaks_kw.get(r, 0.0)
            if kw > TINY_KW or route.required or route.forced or (every and r in linking):
                idle = route.carry_in(route.fitting(kw) if route.sizes else None, np.zeros(self.shape))
                lines[r] = replace(idle, peak_kw=kw, annual_cost=route.annual_cost(max(kw, route.least)))
        return lines

    def _size_lines(
        self,
        draws: dict[Owner, dict[Point, np.ndarray]],
        drawn: dict[Point, np.ndarray],
        prices: dict[Point, np.ndarray],
    ) -> tuple[dict[int, Carried], float]:
        """The lines that are used, and the cost of the losses that the program did not foresee."""
        zones, routes, peaks_kw = self.zones, self.problem.routes, dict[int, float]()
        for position, (r, start, _) in enumerate(zones.links):
            if r is not None:
                peaks_kw[r] = max(peaks_kw.get(r, 0.0), float(draws[Owner("link", position)][start].max()))
        others = self._other_lines(peaks_kw)
        losses = zones.standing_losses(others)
        lines, unforeseen = zones.flows(drawn | {p: drawn.get(p, 0.0) + kw for p, kw in losses.items()}, prices)
        for point, kw in chain(drawn.items(), self.standing.items()):
            unforeseen[zones.root(point)] = unforeseen.get(zones.root(point), 0.0) - kw * zones.loss_factor(point)
        used = {
            r: line for r, line in lines.items() if line.peak_kw > TINY_KW or routes[r].required or routes[r].forced
        }
        return used | others, sum((prices[root] * kw).sum() for root, kw in unforeseen.items() if root in prices)

    def _pumping_cost(self, draws: dict[Owner, dict[Point, np.ndarray]], lines: dict[int, Carried]) -> float:
        joined, taken = self.problem.joined(lines), dict[Point, np.ndarray]()
        for point, kw in (
            e for owner, points in draws.items() if owner.kind not in ("link", "loss") for e in points.items()
        ):
            if not point.indoors and (point.node, point.carrier) in joined:
                taken[point] = taken.get(point, 0.0) + kw
        return sum(
            (self.problem.pumping_price(point.carrier) * np.maximum(-kw, 0)).sum() for point, kw in taken.items()
        )

    def _read(self, values: np.ndarray, duals: np.ndarray, basis: Basis) -> ScreeningResult:
        """Follow the flows down each tree, size the lines, and add up the cost."""
        problem, routes = self.problem, self.problem.routes
        draws = {o: {p: value_of(terms, values) for p, terms in points.items()} for o, points in self.draws.items()}
        draws[Owner("demand", 0)] = self.demand
        drawn: dict[Point, Any] = {}
        for points in draws.values():
            for point, kw in points.items():
                drawn[point] = drawn.get(point, 0.0) + kw
        draws[Owner("loss", 0)] = self.standing
        prices = {root: duals[rows] for root, rows in self.balance.items()}
        lines, cost = self._size_lines(draws, drawn, prices)
        shortfall = sum((values[columns] * price).sum() for columns, price in self.slack)
        shortfall += (
            HOURS
            * self.penalty
            * sum(max(line.peak_kw - ROOM * line.size.capacity_kw, 0) for line in lines.values() if line.size)
        )
        excess_t = 0.0 if self.cap is None else values[self.excess]
        cost += shortfall + self.penalty_per_t * excess_t
        cost += sum((values[columns] * price).sum() for columns, price in self.traded)
        cost += sum(unit.running_cost for unit in self.followed.values())
        cost += self._pumping_cost(draws, lines) if problem.pumps else 0.0

        sizes = {s: float(values[column]) for s, column in self.size.items()}
        sizes |= {s: unit.size for s, unit in self.followed.items()}
        connections = {g: float(values[column]) for g, column in self.connection.items()}
        used = Layout(
            frozenset(s for s, size in sizes.items() if size > TINY_KW or problem.sites[s].required),
            frozenset(r for r in self.layout.routes if r in lines or routes[r].required or routes[r].forced),
            frozenset(g for g in self.layout.gates if connections.get(g, 1) > TINY_KW),
            frozenset((r, kw) for r, kw in self.layout.limits if r in lines and lines[r].peak_kw > kw - TINY_KW),
        )
        cost += sum(problem.sites[s].annual_cost(sizes[s]) for s in used.sites)
        cost += sum(lines[r].annual_cost if r in lines else routes[r].annual_cost(routes[r].least) for r in used.routes)
        cost += sum(problem.gates[g].annual_cost(connections.get(g, 0)) for g in used.gates)
        return ScreeningResult(
            cost=float(cost),
            supplied=bool(shortfall < 1e-6 * self.penalty),
            feasible=bool(shortfall < 1e-6 * self.penalty and excess_t < 1e-6),
            used=used,
            sizes=sizes,
            connections=connections,
            peaks={g: (float(values[peak]), -duals[rows]) for g, (peak, rows) in self.peak.items()},
            on=self.assumed.on,
            basis=basis,
            line_sizes={r: line.size for r, line in lines.items() if line.size},
            draws=draws,
            drawn=drawn,
            prices=prices,
            capacity_dual={s: -duals[rows] for s, rows in self.most_load.items()},
            levels={s: values[columns] for s, columns in self.levels.items()},
            co2_price=0.0 if self.cap is None else -float(duals[self.cap]),
            co2_t=float(sum((values[columns] * rate).sum() for columns, rate in self.co2_t)),
        )
