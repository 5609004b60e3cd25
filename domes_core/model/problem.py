"""A scenario on its typical days, as numbered candidates. Hourly arrays have the shape (typical day, hour)."""

from collections.abc import Callable, Iterable
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from domes_core.model.buildable import Buildable, annuity
from domes_core.model.lines import LineCandidate, compile_lines
from domes_core.model.market import Market
from domes_core.model.rules import Rules, compile_rules
from domes_core.model.sampler import Sampler
from domes_core.model.technologies import CompiledTechnology, compile_technology, in_building
from domes_core.scenario import tariffs
from domes_core.scenario.connecting import open_sites
from domes_core.scenario.geometry import street_lengths_m
from domes_core.scenario.rules import design_peaks_kw, service_design_kw
from domes_core.scenario.schema import Scenario
from domes_core.scenario.sizes.table import rows_of
from domes_core.timeseries.year import Year

PARALLEL_MARGIN = 4
"""Runs in parallel end at this many times all peak demands and existing plants, or the largest standard size."""
Place = tuple[int, str]
"""A node's position and a carrier: where one balance holds."""


@dataclass(frozen=True, eq=False, kw_only=True)
class UnitCandidate(Buildable):
    """A technology at a node."""

    node: int
    technology: CompiledTechnology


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
    limits: frozenset[tuple[int, float]] = frozenset()
    """Lines that the screening LP must keep within a standard size, each with its kW. The model needs none."""

    @staticmethod
    def union(layouts: Iterable["Layout"]) -> "Layout":
        sites, routes, gates = set[int](), set[int](), set[int]()
        limits = set[tuple[int, float]]()
        for layout in layouts:
            sites |= layout.sites
            routes |= layout.routes
            gates |= layout.gates
            limits |= layout.limits
        return Layout(frozenset(sites), frozenset(routes), frozenset(gates), frozenset(limits))


@dataclass(frozen=True, eq=False)
class Problem:
    """All that the equations need."""

    scenario: Scenario = field(repr=False)
    year: Year = field(repr=False)
    day_map: tuple[int, ...]
    demand_kw: dict[Place, np.ndarray]
    markets: dict[str, Market]
    """By carrier: the terms of the nodes that have none of their own."""
    technologies: tuple[CompiledTechnology, ...]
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
    """Whether a negative price rewards getting rid of energy."""
    pumps: dict[str, Market] = field(default_factory=dict)
    """By network: what its pumps cost and emit for each kWh that is fed in."""
    no_feed_in: frozenset[Place] = frozenset()
    """Where a node never sends more than it receives."""
    unconnected: frozenset[Place] = frozenset()
    """Those among them at which it does not receive more than it sends either."""
    rules: Rules = field(default_factory=Rules)

    def market(self, g: int) -> Market:
        gate = self.gates[g]
        return self.own_markets.get((gate.node, gate.carrier), self.markets[gate.carrier])

    def steered(self, co2_price: float) -> "Problem":
        """The problem with no cap, and with this price on CO2."""
        raised = {m: m.with_co2_price(co2_price - self.co2_price) for m in self.all_markets}
        markets = {carrier: raised[market] for carrier, market in self.markets.items()}
        own_markets = {place: raised[market] for place, market in self.own_markets.items()}
        pumps = {carrier: market.with_co2_price(co2_price - self.co2_price) for carrier, market in self.pumps.items()}
        return replace(self, markets=markets, own_markets=own_markets, pumps=pumps, co2_cap_t=None, co2_price=co2_price)

    def with_demands(self, demand_kw: dict[Place, np.ndarray]) -> "Problem":
        """The same candidates for other demands. It keeps what has been worked out about them."""
        changed = copy(self)
        vars(changed).update(demand_kw=demand_kw, dearest_size=self.dearest_size, weight=self.weight, days=self.days)
        return changed

    @cached_property
    def dearest_size(self) -> float:
        """The highest annual cost of a unit of any plant's or connection's size."""
        return max((part.cost_per_size for part in (*self.sites, *self.gates)), default=0.0)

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
        return self.layout_of(lambda part: True)

    def layout_of(self, wanted: Callable[[Buildable], bool]) -> Layout:
        families = (self.sites, self.routes, self.gates)
        sites, routes, gates = (frozenset(i for i, part in enumerate(parts) if wanted(part)) for parts in families)
        return Layout(sites, routes, gates)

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
        return place in self.no_feed_in

    def pumping_price(self, carrier: str) -> np.ndarray | float:
        """EUR a year for each kW that is fed into a network in each hour."""
        return self.weight[:, None] * self.pumps[carrier].sides["import"].price if carrier in self.pumps else 0.0


def make_problem(scenario: Scenario, year: Year, day_map: tuple[int, ...], co2_cap_t: float | None = None) -> Problem:
    """Put a checked scenario on the typical days of `day_map`."""
    sample = Sampler(year, day_map)
    demand_kw = {
        (n, carrier): sample.pick(hourly)
        for n, node in enumerate(scenario.nodes)
        for carrier, demand in node.demand.items()
        if (hourly := year.demand_kw(demand)).any()
    }
    markets, own_markets = _markets(scenario, sample)
    technologies = {name: compile_technology(name, spec, sample) for name, spec in scenario.technologies.items()}
    sites = _sites(scenario, technologies, sample)
    problem = Problem(
        scenario, year, day_map, demand_kw, markets, tuple(technologies.values()), sites, (), (), co2_cap_t
    )
    most_kw = {carrier: _most_flow_kw(problem, carrier, sample) for carrier in scenario.carriers}
    peaks_kw = design_peaks_kw(scenario, year.demand_kw)
    problem = replace(
        problem,
        routes=compile_lines(
            scenario, sample, most_kw, _largest_line_kw(problem), service_design_kw(scenario, peaks_kw)
        ),
        own_markets=own_markets,
        most_flow_kw=most_kw,
    )
    closed = {carrier for carrier, network in scenario.networks.items() if not network.users_feed_in}
    choices = ((n, *entry) for n, node in enumerate(scenario.nodes) for entry in node.connect.items())
    unconnected = frozenset((n, carrier) for n, carrier, choice in choices if choice == "never")
    return replace(
        problem,
        gates=_gates(problem, most_kw),
        waste_pays=tariffs.rewards_waste(scenario, year.values),
        pumps=_pumps(scenario, sample),
        no_feed_in=unconnected.union(place for place in demand_kw if place[1] in closed),
        unconnected=unconnected,
        rules=compile_rules(scenario, peaks_kw, problem.technologies),
    )


def _pumps(scenario: Scenario, sample: Sampler) -> dict[str, Market]:
    """A price below zero would pay for pumping more than is fed in, so it counts as zero."""
    markets = {}
    for carrier, network in scenario.networks.items():
        if pumps := network.pumps:
            price = tariffs.all_terms(scenario, pumps.carrier, sample.year.values)[None].import_price
            assert price is not None
            price, co2 = sample.pick(price).clip(0), sample(scenario.carriers[pumps.carrier].import_co2).clip(0)
            unlimited = np.full(price.shape, np.inf)
            market = Market(pumps.share * price, None, pumps.share * co2, 0 * co2, unlimited, unlimited, 0.0)
            markets[carrier] = market.with_co2_price(scenario.carbon_price)
    return markets


def _largest_line_kw(problem: Problem) -> float:
    """Up to what runs in parallel are on offer, where a plant's largest size is all but unlimited."""
    peaks_kw = sum(kw.max() for kw in problem.demand_kw.values())
    there_kw = sum(s.technology.most_output_kw(c, s.least) for s in problem.sites for c in s.technology.outputs)
    tables = (rows_of(network, 0.0) for network in problem.scenario.networks.values() if network.sizes)
    return PARALLEL_MARGIN * max(peaks_kw + there_kw, *(table[-1].capacity_kw for table in tables), 0.0)


def _markets(scenario: Scenario, sample: Sampler) -> tuple[dict[str, Market], dict[Place, Market]]:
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


def _sites(
    scenario: Scenario, technologies: dict[str, CompiledTechnology], sample: Sampler
) -> tuple[UnitCandidate, ...]:
    sites = []
    for n, node in enumerate(scenario.nodes):
        for name, site in open_sites(scenario, node).items():
            most = site.existing_size if site.build == "forbidden" else site.max_size
            spec = scenario.technologies[name]
            share = annuity(scenario.interest_rate, spec)
            if most > 0:
                technology = technologies[name]
                if technology.saved_share:
                    demand = node.demand[technology.rated]
                    technology = in_building(technology, demand, site.max_size, scenario.simultaneity, sample)
                sites.append(
                    UnitCandidate(
                        node=n,
                        technology=technology,
                        existing=site.existing_size,
                        least=min(max(site.existing_size, site.min_size), most),
                        most=most,
                        required=site.existing_size > 0 or site.build == "forced",
                        cost_per_size=share * spec.cost_per_size,
                        fixed_cost=0.0 if site.existing_size else share * spec.fixed_cost,
                    )
                )
    return tuple(sites)


def _most_flow_kw(problem: Problem, carrier: str, sample: Sampler) -> float:
    """The large number of Eq. 24-26: all that can be drawn, raised by the worst losses, and all that can be made."""
    drawn = sum(kw.max() for (_, c), kw in problem.demand_kw.items() if c == carrier)
    drawn += sum(s.technology.most_input_kw(carrier, s.most) for s in problem.sites if carrier in s.technology.takes)
    made = sum(s.technology.most_output_kw(carrier, s.most) for s in problem.sites if carrier in s.technology.outputs)
    network = problem.scenario.networks.get(carrier)
    if network is not None:
        corrected_m = sample(network.loss_correction).max() * np.array(street_lengths_m(problem.scenario))
        table = rows_of(network, 0.0)
        runs = np.ceil((drawn + made) / table[-1].capacity_kw) if table else 1
        drawn += runs * max([row.loss_w_m for row in table] or [network.loss_w_m]) * corrected_m.sum() / 1000
        drawn /= max(float(np.prod(1 - network.loss_per_m * corrected_m)), 1e-3)
    return float(drawn + made)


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
