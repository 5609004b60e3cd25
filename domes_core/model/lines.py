"""What a line costs and loses, compiled once for the model, the search and the bounds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from domes_core.model.buildable import Buildable, annuity
from domes_core.model.sampler import Sampler
from domes_core.model.standard_sizes import ROOM as ROOM
from domes_core.model.standard_sizes import LineSize as LineSize
from domes_core.model.standard_sizes import StandardSizes
from domes_core.scenario import schema
from domes_core.scenario.geometry import street_lengths_m
from domes_core.scenario.schema import Scenario
from domes_core.scenario.sizes.table import Row, fit, rows_of, service_streets


@dataclass(frozen=True, eq=False, kw_only=True)
class LineCandidate(Buildable):
    """A line along a street. A one-way network has a candidate for each direction that is open.

    With standard sizes, `fixed_cost` and `standing_kw` are the least of any, and `cost_per_size` is zero.
    """

    carrier: str
    street: int
    start: int
    end: int
    two_way: bool
    length_m: float
    efficiency: np.ndarray
    """Share of the power sent that arrives."""
    correction: np.ndarray
    """Factor on the standing loss."""
    standing_kw: float
    """Lost in every hour once it is built."""
    forced: bool
    """This candidate, or the one in the other direction, must be built."""
    sizes: StandardSizes | tuple[()] = ()
    """From the smallest up. Without any, the capacity is continuous."""

    @cached_property
    def stands_to_lose(self) -> bool:
        return bool(self.standing_kw or (self.sizes and self.sizes.standing_kw.any()))

    @property
    def loss_shares(self) -> tuple[tuple[int, float], ...]:
        """The nodes at which the standing loss is missed, each with its share."""
        return ((self.start, 0.5), (self.end, 0.5)) if self.two_way else ((self.end, 1.0),)

    def fitting(self, kw: float, loss_price: float = 0.0) -> LineSize:
        """The cheapest standard size that carries this, or if none does, the largest."""
        assert self.sizes
        return next(self.sizes.carrying(kw, loss_price), None) or self.sizes[-1]

    def annual_cost(self, size: float) -> float:
        return self.fitting(size).annual_cost if self.sizes else super().annual_cost(size)

    def limited_to(self, sizes: Sequence[LineSize]) -> "LineCandidate":
        """With these standard sizes to choose from."""
        sizes = sizes if isinstance(sizes, StandardSizes) else StandardSizes.of(sizes)
        return replace(
            self,
            sizes=sizes,
            least=sizes.capacities_kw[0],
            most=sizes.capacities_kw[-1],
            cost_per_size=0.0,
            fixed_cost=float(sizes.annual_costs.min()),
            standing_kw=float(sizes.standing_kw.min()),
        )

    def carry(self, beyond_kw: np.ndarray, loss_price: float = 0.0) -> "Carried":
        """The line in a tree, given what the nodes beyond it draw, or if that is negative, feed in."""
        if not self.sizes:
            return self.carry_in(None, beyond_kw)
        least_kw = float(abs(beyond_kw).max())
        if self.two_way:
            least_kw -= self.sizes[-1].standing_kw * self.correction.max()
        for size in self.sizes.carrying(least_kw, loss_price):
            carried = self.carry_in(size, beyond_kw)
            if carried.peak_kw <= ROOM * size.capacity_kw:
                return carried
        return self.carry_in(self.sizes[-1], beyond_kw)

    def carry_in(self, size: LineSize | None, beyond_kw: np.ndarray) -> "Carried":
        """`carry`, in a given standard size if it has any."""
        lost_kw = None
        if standing_kw := size.standing_kw if size else self.standing_kw:
            lost_kw = standing_kw * self.loss_shares[-1][1] * self.correction
            beyond_kw = beyond_kw + lost_kw
        entering_kw = np.maximum(beyond_kw / self.efficiency, beyond_kw * self.efficiency)
        peak_kw = float(max(entering_kw.max(), -beyond_kw.min()))
        cost = size.annual_cost if size else self.annual_cost(max(peak_kw, self.least))
        drawn_kw = entering_kw + lost_kw if self.two_way and lost_kw is not None else entering_kw
        return Carried(entering_kw, drawn_kw, peak_kw, size, cost, lost_kw)


@dataclass(frozen=True, eq=False)
class Carried:
    """A line's flow as seen from its end that is nearer to the root of a tree."""

    entering_kw: np.ndarray
    drawn_kw: np.ndarray
    """With the standing loss at that end."""
    peak_kw: float
    size: LineSize | None
    annual_cost: float
    lost_kw: np.ndarray | None
    """The standing loss at the far end, and on a two-way line again at the near one."""
    backward: bool = False
    """Whether that nearer end is the line's `end`."""


def compile_lines(
    scenario: Scenario,
    sample: Sampler,
    most_kw: dict[str, float],
    largest_kw: float,
    design_kw: Mapping[tuple[int, str], float] | None = None,
) -> tuple[LineCandidate, ...]:
    """No line needs more than its carrier's `most_kw`. Runs are laid in parallel up to that, or to `largest_kw`.

    `design_kw` is the least capacity of a new line, by street and carrier.
    """
    position = {node.id: n for n, node in enumerate(scenario.nodes)}
    streets = list(zip(scenario.streets, street_lengths_m(scenario), service_streets(scenario), strict=True))
    routes, free, plain = [], schema.Route(), schema.ServiceLine()
    for carrier, network in scenario.networks.items():
        correction = sample(network.loss_correction)
        loss_per_m, lossless = network.loss_per_m * correction, np.ones(correction.shape)
        for s, (street, length_m, leads_in) in enumerate(streets):
            stated = street.lines.get(carrier, free)
            exists = stated.existing_kw > 0
            if stated.build == "forbidden" and not exists:
                continue
            least_kw = stated.existing_kw or (design_kw or {}).get((s, carrier), 0.0)
            service = (leads_in and network.service) or plain
            share = annuity(scenario.interest_rate, network) * stated.cost_factor
            for_price = share * length_m * service.cost_factor
            digging = share * (network.surfaces.get(street.surface, 0.0) * length_m + service.fixed_cost)
            line = LineCandidate(
                carrier=carrier,
                street=s,
                start=position[street.start],
                end=position[street.end],
                two_way=network.bidirectional,
                length_m=length_m,
                efficiency=1 - loss_per_m * length_m if network.loss_per_m else lossless,
                correction=correction,
                standing_kw=network.loss_w_m * length_m / 1000,
                forced=stated.build == "forced",
                existing=stated.existing_kw,
                least=least_kw,
                most=least_kw + (0.0 if stated.build == "forbidden" else most_kw[carrier]),
                required=exists or (stated.build == "forced" and network.bidirectional),
                cost_per_size=for_price * network.cost_per_kw_m,
                fixed_cost=0.0 if exists else for_price * network.cost_per_m + digging,
            )
            if network.sizes:
                table = tuple(rows_of(network, length_m))
                line = _with_sizes(line, table, max(min(most_kw[carrier], largest_kw), least_kw), for_price, digging)
            routes.append(line)
            if not (network.bidirectional or exists):
                routes.append(replace(line, start=line.end, end=line.start))
    return tuple(routes)


def _with_sizes(
    line: LineCandidate, table: tuple[Row, ...], up_to_kw: float, for_price: float, digging: float
) -> LineCandidate:
    """`for_price` is the annual cost of each EUR of a price per metre."""
    if not line.existing:
        return line.limited_to(StandardSizes.laid(table, (line.least, up_to_kw), for_price, digging, line.length_m))
    i, runs = fit(line.existing, np.array([row.capacity_kw for row in table]))
    row = table[i]
    there = LineSize(row.name, runs, runs * row.capacity_kw, 0.0, runs * row.loss_w_m * line.length_m / 1000)
    options = StandardSizes.laid(table, (0.0, up_to_kw), for_price, digging, line.length_m)
    larger = (size for size in options if size.capacity_kw > ROOM * there.capacity_kw)
    sizes = (there, *(larger if line.most > line.existing else ()))
    return replace(line.limited_to(sizes), existing=there.capacity_kw)
