"""A scenario on its typical days, as numbered candidates. Hourly arrays have the shape (typical day, hour).

Nothing here imports linopy, so the search can read a problem without paying for it.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from domes_core.model.market import Market
from domes_core.scenario import schema, tariffs
from domes_core.scenario.geometry import street_lengths_m
from domes_core.scenario.schema import DAYS, HOURS, Scenario
from domes_core.timeseries.year import Year

KELVIN = 273.15
Place = tuple[int, str]
"""A node's position and a carrier: where one balance holds."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Buildable:
    """Something with a size that a plan may build. Costs are EUR a year."""

    existing: float
    least: float
    """Least size once built."""
    most: float
    required: bool
    """It exists or is forced, so every layout has it."""
    cost_per_size: float
    fixed_cost: float
    """Zero for what exists."""

    def annual_cost(self, size: float) -> float:
        return self.fixed_cost + self.cost_per_size * (size - self.existing)


@dataclass(frozen=True, eq=False)
class CompiledTechnology:
    """A technology with its hourly figures."""

    name: str
    spec: schema.Renewable | schema.Converter | schema.Storage
    factor: dict[str, np.ndarray]
    """By carrier: a renewable's availability, a converter's correction, or the share that a store keeps."""

    @property
    def switched(self) -> bool:
        return isinstance(self.spec, schema.Converter) and self.spec.switched

    @property
    def min_load(self) -> float:
        return self.spec.min_load if isinstance(self.spec, schema.Converter) else 0.0

    @property
    def store(self) -> bool:
        return isinstance(self.spec, schema.Storage)

    @property
    def outputs(self) -> tuple[str, ...]:
        return tuple(self.factor)

    @property
    def inputs(self) -> tuple[str, ...]:
        if isinstance(self.spec, schema.Converter):
            return self.spec.inputs
        return self.outputs if self.store else ()

    @property
    def carriers(self) -> tuple[str, ...]:
        return (*self.inputs, *self.outputs)

    def most_input_kw(self, carrier: str, size: float) -> float:
        """The most that a unit of this size can draw in any hour."""
        if isinstance(self.spec, schema.Converter):
            rated, factor = self.spec.outputs[self.spec.rated_on], self.factor[self.spec.rated_on]
            weakest = factor[factor > 0].min(initial=np.inf)
            return float(size / weakest + max(-rated.offset_kw, 0)) / rated.slope_of(carrier)
        return size * self.spec.charge_rate if isinstance(self.spec, schema.Storage) else 0.0

    def most_output_kw(self, carrier: str, size: float) -> float:
        """No unit of this size gives more in any hour."""
        if isinstance(self.spec, schema.Storage):
            return size * self.spec.discharge_rate
        if isinstance(self.spec, schema.Renewable):
            return size * float(self.factor[carrier].max())
        if carrier == self.spec.rated_on:
            return size
        output = self.spec.outputs[carrier]
        made = max(output.slope_of(c) * self.most_input_kw(c, size) for c in self.inputs)
        return float(self.factor[carrier].max()) * (made + max(output.offset_kw, 0))


@dataclass(frozen=True, eq=False, kw_only=True)
class UnitCandidate(Buildable):
    """A technology at a node."""

    node: int
    technology: CompiledTechnology


@dataclass(frozen=True, eq=False, kw_only=True)
class LineCandidate(Buildable):
    """A line along a street. A one-way network has a route for each direction that is open."""

    carrier: str
    street: int
    start: int
    end: int
    two_way: bool
    length_m: float
    efficiency: np.ndarray
    """Share of the power sent that arrives."""
    forced: bool
    """This route, or the one in the other direction, must be built."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Gate(Buildable):
    """Where a carrier can be bought or sold. Only one that is not `required` has a size and a cost."""

    node: int
    carrier: str


@dataclass(frozen=True)
class Layout:
    """The synthesis variables of Table 1: the positions of the candidates that are built."""

    sites: frozenset[int]
    routes: frozenset[int]
    gates: frozenset[int]

    @staticmethod
    def union(layouts: Iterable["Layout"]) -> "Layout":
        sites, routes, gates = set[int](), set[int](), set[int]()
        for layout in layouts:
            sites |= layout.sites
            routes |= layout.routes
            gates |= layout.gates
        return Layout(frozenset(sites), frozenset(routes), frozenset(gates))


@dataclass(frozen=True, eq=False)
class Problem:
    """All that the equations need."""

    scenario: Scenario = field(repr=False)
    year: Year = field(repr=False)
    day_map: tuple[int, ...]
    demand_kw: dict[Place, np.ndarray]
    markets: dict[str, Market]
    """By carrier: the terms of the nodes that have none of their own."""
    sites: tuple[UnitCandidate, ...]
    routes: tuple[LineCandidate, ...]
    gates: tuple[Gate, ...]
    co2_cap_t: float | None
    co2_price: float = 0.0
    """EUR a tonne that the markets' prices include to steer a search. It is no part of a plan's cost."""
    own_markets: dict[Place, Market] = field(default_factory=dict)
    most_flow_kw: dict[str, float] = field(default_factory=dict)
    """By carrier: no line or gate carries more, unless energy runs round a loop."""
    waste_pays: bool = False
    """Whether a negative price could reward burning energy, which must then be ruled out."""

    def market(self, g: int) -> Market:
        gate = self.gates[g]
        return self.own_markets.get((gate.node, gate.carrier), self.markets[gate.carrier])

    def steered(self, co2_price: float) -> "Problem":
        """The problem with no cap, and with this price on CO2."""
        raised = {m: m.with_co2_price(co2_price - self.co2_price) for m in self.all_markets}
        markets = {carrier: raised[market] for carrier, market in self.markets.items()}
        own_markets = {place: raised[market] for place, market in self.own_markets.items()}
        return replace(self, markets=markets, own_markets=own_markets, co2_cap_t=None, co2_price=co2_price)

    @cached_property
    def all_markets(self) -> set[Market]:
        return {*self.markets.values(), *self.own_markets.values()}

    @cached_property
    def days(self) -> np.ndarray:
        """The typical days (1-365), rising."""
        return np.unique(self.day_map)

    @cached_property
    def day_row(self) -> np.ndarray:
        """For each day of the year, the row of its typical day."""
        return np.searchsorted(self.days, self.day_map)

    @cached_property
    def weight(self) -> np.ndarray:
        """How many days each typical day stands for."""
        return np.bincount(self.day_row).astype(float)

    @cached_property
    def everything(self) -> Layout:
        """Every candidate at once, which is no valid layout where a one-way line has two directions."""
        return Layout(*(frozenset(range(len(parts))) for parts in (self.sites, self.routes, self.gates)))

    @cached_property
    def opposite(self) -> dict[int, int]:
        """For each one-way route, the one in the other direction, if that is open."""
        index = {(r.carrier, r.street, r.start): i for i, r in enumerate(self.routes)}
        keys = {i: (r.carrier, r.street, r.end) for i, r in enumerate(self.routes)}
        return {i: index[key] for i, key in keys.items() if key in index}

    def joined(self, routes: Iterable[int]) -> set[Place]:
        """The places at either end of these lines."""
        return {(node, self.routes[r].carrier) for r in routes for node in (self.routes[r].start, self.routes[r].end)}

    def keeps_to_itself(self, place: Place) -> bool:
        """Whether this is a user that may not feed its network."""
        network = self.scenario.networks.get(place[1])
        return network is not None and not network.users_feed_in and place in self.demand_kw


def annuity(interest_rate: float, asset: schema.Asset) -> float:
    """Annual cost per EUR invested: Eq. 3 on what no grant pays, with operation and maintenance as in Eq. 2."""
    recovery = 1 / asset.lifetime_years
    if interest_rate:
        recovery = interest_rate / -float(np.expm1(-asset.lifetime_years * np.log1p(interest_rate)))
    return (1 - asset.grant_share) * recovery + asset.om_share


class _Sampler:
    """Picks the typical days out of the year."""

    def __init__(self, year: Year, day_map: tuple[int, ...]) -> None:
        self.year = year
        self.rows = np.unique(day_map) - 1

    def pick(self, values: np.ndarray) -> np.ndarray:
        return values.reshape(DAYS, HOURS)[self.rows]

    def __call__(self, hourly: schema.Hourly | schema.CarnotCorrection) -> np.ndarray:
        if isinstance(hourly, schema.CarnotCorrection):
            supply, source = self(hourly.carnot.supply_c), self(hourly.carnot.source_c)
            lift = source - supply if hourly.carnot.cooling else supply - source
            return (supply + KELVIN) / np.maximum(lift, hourly.carnot.min_lift_k)
        return self.pick(self.year.values(hourly))


def make_problem(scenario: Scenario, year: Year, day_map: tuple[int, ...], co2_cap_t: float | None = None) -> Problem:
    """Put a checked scenario on the typical days of `day_map`."""
    sample = _Sampler(year, day_map)
    demand_kw = {
        (n, carrier): sample.pick(hourly)
        for n, node in enumerate(scenario.nodes)
        for carrier, demand in node.demand.items()
        if (hourly := year.demand_kw(demand)).any()
    }
    markets, own_markets = _markets(scenario, sample)
    problem = Problem(scenario, year, day_map, demand_kw, markets, _sites(scenario, sample), (), (), co2_cap_t)
    most_kw = {carrier: _most_flow_kw(problem, carrier, sample) for carrier in scenario.carriers}
    problem = replace(problem, routes=_routes(scenario, sample, most_kw), own_markets=own_markets, most_flow_kw=most_kw)
    return replace(problem, gates=_gates(problem, most_kw), waste_pays=tariffs.rewards_waste(scenario, year.values))


def _markets(scenario: Scenario, sample: _Sampler) -> tuple[dict[str, Market], dict[Place, Market]]:
    """Nodes with the same tariff share one market."""
    general: dict[str, Market] = {}
    own: dict[Place, Market] = {}
    for name, carrier in scenario.carriers.items():
        if carrier.import_price is None and carrier.export_price is None:
            continue
        markets = {
            tariff: Market(
                None if terms.import_price is None else sample.pick(terms.import_price),
                None if terms.export_price is None else sample.pick(terms.export_price),
                sample(carrier.import_co2),
                sample(carrier.export_co2),
                sample.pick(terms.max_import_kw),
                sample.pick(terms.max_export_kw),
                terms.peak_charge,
            ).with_co2_price(scenario.carbon_price)
            for tariff, terms in tariffs.all_terms(scenario, name, sample.year.values).items()
        }
        general[name] = markets[None]
        own |= {(n, name): markets[node.tariffs[name]] for n, node in enumerate(scenario.nodes) if name in node.tariffs}
    return general, own


def _sites(scenario: Scenario, sample: _Sampler) -> tuple[UnitCandidate, ...]:
    technologies = {}
    for name, spec in scenario.technologies.items():
        if isinstance(spec, schema.Renewable):
            factor = {spec.output: sample(spec.availability)}
        elif isinstance(spec, schema.Converter):
            factor = {carrier: sample(output.correction) for carrier, output in spec.outputs.items()}
        else:
            factor = {spec.carrier: 1 - spec.loss_per_hour * sample(spec.loss_correction)}
        technologies[name] = CompiledTechnology(name, spec, factor)
    sites = []
    for n, node in enumerate(scenario.nodes):
        for name, site in node.technologies.items():
            most = site.existing_size if site.build == "forbidden" else site.max_size
            spec = scenario.technologies[name]
            share = annuity(scenario.interest_rate, spec)
            if most > 0:
                sites.append(
                    UnitCandidate(
                        node=n,
                        technology=technologies[name],
                        existing=site.existing_size,
                        least=min(max(site.existing_size, site.min_size), most),
                        most=most,
                        required=site.existing_size > 0 or site.build == "forced",
                        cost_per_size=share * spec.cost_per_size,
                        fixed_cost=0.0 if site.existing_size else share * spec.fixed_cost,
                    )
                )
    return tuple(sites)


def _most_flow_kw(problem: Problem, carrier: str, sample: _Sampler) -> float:
    """The large number of Eq. 24-26: all that can be drawn, raised by the worst losses, and all that can be made."""
    drawn = sum(kw.max() for (_, c), kw in problem.demand_kw.items() if c == carrier)
    drawn += sum(s.technology.most_input_kw(carrier, s.most) for s in problem.sites if carrier in s.technology.inputs)
    made = sum(s.technology.most_output_kw(carrier, s.most) for s in problem.sites if carrier in s.technology.outputs)
    network = problem.scenario.networks.get(carrier)
    if network is not None:
        loss = network.loss_per_m * sample(network.loss_correction).max() * np.array(street_lengths_m(problem.scenario))
        drawn /= max(float(np.prod(1 - loss)), 1e-3)
    return float(drawn + made)


def _routes(scenario: Scenario, sample: _Sampler, most_kw: dict[str, float]) -> tuple[LineCandidate, ...]:
    position = {node.id: n for n, node in enumerate(scenario.nodes)}
    lengths = street_lengths_m(scenario)
    routes = []
    for carrier, network in scenario.networks.items():
        loss_per_m = network.loss_per_m * sample(network.loss_correction)
        for s, (street, length_m) in enumerate(zip(scenario.streets, lengths, strict=True)):
            stated = street.lines.get(carrier, schema.Route())
            exists = stated.existing_kw > 0
            if stated.build == "forbidden" and not exists:
                continue
            ends = [(position[street.start], position[street.end])]
            if not (network.bidirectional or exists):
                ends.append(ends[0][::-1])
            share = annuity(scenario.interest_rate, network) * length_m * stated.cost_factor
            efficiency = 1 - loss_per_m * length_m
            routes += [
                LineCandidate(
                    carrier=carrier,
                    street=s,
                    start=start,
                    end=end,
                    two_way=network.bidirectional,
                    length_m=length_m,
                    efficiency=efficiency,
                    forced=stated.build == "forced",
                    existing=stated.existing_kw,
                    least=stated.existing_kw,
                    most=stated.existing_kw + (0.0 if stated.build == "forbidden" else most_kw[carrier]),
                    required=exists or (stated.build == "forced" and network.bidirectional),
                    cost_per_size=share * network.cost_per_kw_m,
                    fixed_cost=0.0 if exists else share * network.cost_per_m,
                )
                for start, end in ends
            ]
    return tuple(routes)


def _gates(problem: Problem, most_kw: dict[str, float]) -> tuple[Gate, ...]:
    """Every place where trade is allowed and something could use it."""
    used = set(problem.demand_kw)
    used |= {(s.node, c) for s in problem.sites for c in s.technology.carriers}
    used |= {(node, r.carrier) for r in problem.routes for node in (r.start, r.end)}
    gates = []
    for n, carrier in sorted(used):
        node = problem.scenario.nodes[n]
        if carrier not in problem.markets:
            continue
        free = Gate(
            node=n, carrier=carrier, existing=0, least=0, most=np.inf, required=True, cost_per_size=0, fixed_cost=0
        )
        if problem.scenario.carriers[carrier].everywhere or carrier in node.exchange:
            gates.append(free)
        elif offer := node.connections.get(carrier):
            share = annuity(problem.scenario.interest_rate, offer)
            gates.append(
                replace(
                    free,
                    most=offer.max_kw or most_kw[carrier],
                    required=False,
                    cost_per_size=share * offer.cost_per_kw,
                    fixed_cost=share * offer.fixed_cost,
                )
            )
    return tuple(gates)
