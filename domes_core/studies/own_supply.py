"""What a demand costs each building in a plan, and what its own best supply would cost without any network.

Costs are EUR a year on the plan's typical days, after grants, and with the carbon price. What exists is free.
Energy is valued at the building's own tariff, so a roof's PV neither lowers nor raises its cost of heat.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy import sparse

from domes_core.model.candidate_index import candidate_index
from domes_core.model.market import Market
from domes_core.model.problem import Problem, make_problem
from domes_core.results.costs import purchases
from domes_core.results.hourly import annual_sum
from domes_core.results.plan import Plan, Unit
from domes_core.results.supply import TRACE, main_demand, net_taken_kw, supplies, supply_networks
from domes_core.search.chains import Chain, chains_of

Place = tuple[str | None, str]
"""A node's id and a carrier. With None for the node, the carrier's network."""
_MOST_ROUNDS = 500


@dataclass(frozen=True)
class BuildingCost:
    """One building's demand for one carrier."""

    demand_kwh: float
    network: str | None
    """The network that it is connected to, if any."""
    taken_kwh: float
    """Out of that network. It is negative if the building feeds in more than it takes."""
    cost: float
    """In the plan: its own plants and their energy, and what it takes at the network's average cost of a kWh."""
    local_cost: float
    """Of its own plants, a substation among them, and their energy: all but the network's part."""
    own_cost: float | None
    """Of its own best supply. None if nothing that is allowed there can meet the demand."""
    own_plants: tuple[str, ...]
    """The technologies of that supply. None at all means that the carrier is simply bought."""


@lru_cache(maxsize=4)
def building_costs(plan: Plan, carrier: str | None = None) -> dict[str, BuildingCost]:
    """By node id, for each building that needs the carrier: by default that which the main network supplies."""
    if (carrier := carrier or main_demand(plan.scenario)) is None:
        return {}
    prices = pricing(plan, carrier)
    shared, found = _SharedOut(plan, prices), {}
    for node, supply in supplies(plan, carrier).items():
        cost = supply.demand_kwh * shared.price((node, carrier))
        own_cost, own_plants = prices.own_best(node)
        if supply.network is None and (own_cost is None or cost < own_cost * (1 + 1e-6)):
            own_cost, own_plants = cost, tuple(shared.plants[node])  # The plan has it, or with a store does better.
        found[node] = BuildingCost(
            supply.demand_kwh, supply.network, supply.taken_kwh, cost, shared.local[node], own_cost, own_plants
        )
    return found


class Pricing:
    """What energy is worth at each node of a plan, and what the ways of meeting one demand cost there."""

    def __init__(self, plan: Plan, carrier: str) -> None:
        self.plan, self.carrier = plan, carrier
        self.networks = [name for name, served in supply_networks(plan.scenario).items() if served == carrier]
        nodes = tuple(node.model_copy(update={"connect": {}}) if node.connect else node for node in plan.scenario.nodes)
        unbound = plan.scenario.model_copy(update={"nodes": nodes})
        self.problem: Problem = make_problem(unbound, plan.year, plan.day_map)
        """With every building free to connect or not."""
        self.position = {node.id: n for n, node in enumerate(nodes)}

    def market(self, node: str, carrier: str) -> Market | None:
        """What reaches a building over the district's own cables is counted at the public price."""
        place = self.position[node], carrier
        if carrier in (*self.networks, self.carrier) and place not in candidate_index(self.problem).gate_at:
            return None
        return self.problem.own_markets.get(place) or self.problem.markets.get(carrier)

    def bought(self, node: str, carrier: str, kw: np.ndarray) -> float:
        """It is infinite for what cannot be bought."""
        market = self.market(node, carrier)
        if market is None or market.import_price is None:
            return np.inf
        return float(self.problem.weight @ (market.import_price * kw).sum(axis=1) + market.peak_charge * kw.max())

    def worth(self, node: str, carrier: str) -> np.ndarray | float:
        """EUR for a kWh of by-product: the selling price in hours of surplus, and else the buying price."""
        if (market := self.market(node, carrier)) is None:
            return 0.0
        selling = 0.0 if market.export_price is None else market.export_price
        if market.import_price is None:
            return selling
        if self.plan.scenario.carriers[carrier].everywhere and carrier not in self.plan.scenario.networks:
            return np.where(self._buys.get((node, carrier), False), market.import_price, selling)
        return np.where(self._buys.get((None, carrier), False), market.import_price, selling)

    @cached_property
    def _buys(self) -> dict[Place, np.ndarray]:
        """The hours in which a node, or the district, buys more of a carrier than it sells."""
        net_kw: dict[Place, np.ndarray] = {}
        for trade in self.plan.exchanges:
            for place in ((trade.node, trade.carrier), (None, trade.carrier)):
                net_kw[place] = net_kw.get(place, 0.0) + trade.import_kw - trade.export_kw
        return {place: kw > -TRACE for place, kw in net_kw.items()}

    def chains(self, node: str) -> list[Chain]:
        return chains_of(self.problem).get((self.position[node], self.carrier), [])

    def cost_of(self, node: str, chain: Chain, but: str | None = None) -> float:
        """A year of a chain, without what it takes of the carrier `but`."""
        taken = (self.bought(node, carrier, kw) for carrier, kw in chain.taken_kw.items() if carrier != but)
        return chain.annual_cost + sum(taken)

    def own_best(self, node: str) -> tuple[float | None, tuple[str, ...]]:
        """The cheapest converter, chain of them, or pair for base and peak."""
        index, sites = candidate_index(self.problem), self.problem.sites
        options = []
        for chain in self.chains(node):
            if np.isfinite(cost := self.cost_of(node, chain)):
                options.append((cost, chain.sites))
        if not options:
            return None, ()
        cost, used = min(options)
        if len(used) == 1 and len(options) > 1:
            for other, saving in index.partner((self.position[node], self.carrier), used[0]).items():
                if any(other in alone for _, alone in options):
                    cost, used = cost - saving, (*used, other)
        return cost, tuple(sites[s].technology.name for s in used)


@lru_cache(maxsize=2)
def pricing(plan: Plan, carrier: str) -> Pricing:
    return Pricing(plan, carrier)


class _SharedOut:
    """The plan's costs, followed along the energy from each plant and line to the demands.

    A plant's cost follows its outputs by energy, after a credit for any that can be sold or would else be bought.
    """

    def __init__(self, plan: Plan, prices: Pricing) -> None:
        self.plan, self.prices = plan, prices
        unsold = {name for name, carrier in plan.scenario.carriers.items() if carrier.import_price is None}
        self.followed = {prices.carrier, *prices.networks}
        for _ in unsold:
            makers = (plant for plant in plan.scenario.technologies.values() if self.followed.intersection(plant.makes))
            self.followed |= {c for plant in makers for c in (*plant.takes, *plant.also_takes) if c in unsold}
        self.costs: dict[Place, float] = defaultdict(float)
        self.used_kwh: dict[Place, float] = defaultdict(float)
        self.passed_kwh: dict[tuple[Place, Place], float] = defaultdict(float)
        """To the first place, from the second."""
        self.local: dict[str, float] = defaultdict(float)
        self.plants: dict[str, list[str]] = defaultdict(list)
        paid = purchases(plan)
        for unit, purchase in zip(plan.units, paid, strict=False):
            self._add_unit(unit, purchase.annual_cost)
        for line, purchase in zip(plan.lines, paid[len(plan.units) :], strict=False):
            self.costs[None, line.carrier] += purchase.annual_cost
        self._add_trade([purchase.annual_cost for purchase in paid[len(plan.units) + len(plan.lines) :]])
        self._add_networks()
        for (n, carrier), kw in prices.problem.demand_kw.items():
            if carrier in self.followed:
                self.used_kwh[plan.scenario.nodes[n].id, carrier] += annual_sum(plan, kw)
        self._prices = self._solve()

    def price(self, place: Place) -> float:
        """EUR for each kWh that is used there."""
        return self._prices.get(place, 0.0)

    def _add_unit(self, unit: Unit, cost: float) -> None:
        plan, node, plant = self.plan, unit.node, self.plan.scenario.technologies[unit.technology]
        made = {c: max(annual_sum(plan, kw), 1e-9) for c, kw in unit.output_kw.items() if c in self.followed}
        if not made:
            return
        cost += plant.cost_per_kwh * annual_sum(plan, unit.output_kw[plant.rated_carrier])
        inputs = {} if plant.stores else {c: kw for c, kw in unit.input_kw.items() if kw.any()}
        taken = {c: annual_sum(plan, kw) for c, kw in inputs.items() if c in self.followed}
        cost += sum(self.prices.bought(node, c, kw) for c, kw in inputs.items() if c not in taken)
        cost -= sum(
            annual_sum(plan, kw * self.prices.worth(node, c)) for c, kw in unit.output_kw.items() if c not in made
        )
        self.local[node] += cost
        self.plants[node].append(unit.technology)
        for carrier, kwh in made.items():
            share = kwh / sum(made.values())
            self.costs[node, carrier] += share * cost
            for fuel, taken_kwh in taken.items():
                self._pass((node, fuel), (node, carrier), share * taken_kwh)

    def _add_trade(self, connections: list[float]) -> None:
        paid = iter(connections)
        for trade in self.plan.exchanges:
            cost = 0.0 if trade.connection_kw is None else next(paid)
            if trade.carrier in self.followed:
                if trade.import_kw.any():
                    cost += self.prices.bought(trade.node, trade.carrier, trade.import_kw)
                cost -= annual_sum(self.plan, trade.export_kw * self.prices.worth(trade.node, trade.carrier))
                self.costs[trade.node, trade.carrier] += cost
                self.local[trade.node] += cost

    def _add_networks(self) -> None:
        for (node, carrier), kw in net_taken_kw(self.plan).items():
            if carrier in self.followed:
                fed_kw = np.maximum(-kw, 0)
                self.costs[None, carrier] += float((self.prices.problem.pumping_price(carrier) * fed_kw).sum())
                self._pass((node, carrier), (None, carrier), annual_sum(self.plan, fed_kw))
                self._pass((None, carrier), (node, carrier), annual_sum(self.plan, np.maximum(kw, 0)))

    def _pass(self, source: Place, target: Place, kwh: float) -> None:
        self.used_kwh[source] += kwh
        self.passed_kwh[target, source] += kwh

    def _solve(self) -> dict[Place, float]:
        """A place's price times its use is its own costs, and what is passed to it at its source's price."""
        at = {place: i for i, place in enumerate(place for place, kwh in self.used_kwh.items() if kwh > TRACE)}
        used_kwh, costs = (np.array([values.get(place, 0.0) for place in at]) for values in (self.used_kwh, self.costs))
        entries = [
            (kwh, at[to], at[source]) for (to, source), kwh in self.passed_kwh.items() if {to, source} <= at.keys()
        ]
        kwh, rows, columns = np.array(entries).reshape(-1, 3).T
        passed = sparse.csr_array((kwh, (rows.astype(int), columns.astype(int))), shape=(len(at), len(at)))
        prices = np.zeros(len(at))
        for _ in range(_MOST_ROUNDS):
            before, prices = prices, (costs + passed @ prices) / used_kwh
            if np.allclose(before, prices, rtol=1e-12, atol=0):
                break
        return dict(zip(at, prices.tolist(), strict=True))
