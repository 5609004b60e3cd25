"""Which network the operator runs, which of a plan's parts are the operator's, and who its customers are."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from domes_core.errors import refuse
from domes_core.results.hourly import annual_sum
from domes_core.results.lines import taken_kw
from domes_core.results.plan import Plan, Unit
from domes_core.results.supply import supply_networks
from domes_core.scenario.business import Business
from domes_core.scenario.edits.network_edits import made_cold
from domes_core.scenario.edits.substations import substations
from domes_core.scenario.schema import Node, Plant, Scenario
from domes_core.scenario.wording import choose

LEAST_KWH = 0.1
"""A node that takes less in a year only passes the flow on."""
PLACE = "Business case (business.network)"


@dataclass(frozen=True)
class Customer:
    node: str
    kwh: float
    """A year, metered on the network's side of any substation."""
    kw: float
    """What the capacity charge is paid on."""


@dataclass(frozen=True, eq=False)
class Ownership:
    network: str
    carriers: frozenset[str]
    """The network's carrier, and those that only lead to it. Their lines are the operator's."""
    sites: frozenset[str]
    """The nodes at which the operator makes, stores or buys them."""
    plants: frozenset[Unit]
    substations: frozenset[Unit]
    """Those that are the operator's."""
    customers: tuple[Customer, ...]


def network_of(scenario: Scenario, terms: Business, plan: Plan | None = None) -> str | None:
    """The stated network. Else pipes before cables, one that is built, heat before cold, and the most demand."""
    if terms.network is not None:
        if terms.network not in scenario.networks:
            mend = choose(terms.network, scenario.networks, "leave it out")
            raise refuse(PLACE, f"There is no network '{terms.network}'.", mend)
        return terms.network
    built = {line.carrier for line in plan.lines} if plan else set()
    order = [*supply_networks(scenario)]

    def rank(name: str) -> tuple[bool, bool, bool, int]:
        return name in order, name in built, not made_cold(scenario, name), -[*order, name].index(name)

    return max(scenario.networks, key=rank, default=None)


def served_demand(scenario: Scenario, network: str) -> str | None:
    """The carrier that buildings need, and get from the network."""
    if any(network in node.demand for node in scenario.nodes):
        return network
    return supply_networks(scenario).get(network)


def supplies(scenario: Scenario, node: Node, plant: Plant, carrier: str) -> bool:
    """Whether a plant is there to make the carrier. A building's heat pump that cools a cold network is not."""
    own_use = (c for c in plant.makes if c != carrier and c in node.demand)
    return carrier in plant.makes and not any(scenario.carriers[c].import_price is None for c in own_use)


def ownership(plan: Plan, terms: Business) -> Ownership | None:
    """None if the plan's network sells to nobody."""
    scenario, network = plan.scenario, network_of(plan.scenario, terms, plan)
    if network is None:
        return None
    taken = {node: kw for (node, carrier), kw in taken_kw(plan).items() if carrier == network}
    units: dict[str, list[Unit]] = defaultdict(list)
    for unit in plan.units:
        units[unit.node].append(unit)

    def is_site(node: Node) -> bool:
        """A building is one if it feeds more than it takes, other than by running its own heat pump or chiller."""
        if node.id not in taken:
            return False
        if not node.demand:
            return True
        plants = [scenario.technologies[unit.technology] for unit in units[node.id]]
        making = [plant for plant in plants if network in plant.makes]
        if making and not any(supplies(scenario, node, plant, network) for plant in making):
            return False
        return annual_sum(plan, taken[node.id]) < -LEAST_KWH or (bool(making) and network not in node.demand)

    sites = {node.id for node in scenario.nodes if is_site(node)}
    carriers, plants = _upstream(plan, network, sites, units)
    bought = {e.node: e.import_kw - e.export_kw for e in plan.exchanges if e.carrier == network and e.node in sites}
    passing = {name for name, mains in substations(scenario).items() if mains == network}
    customers, handing = [], []
    for node in (node for node in scenario.nodes if node.id in taken):
        kw = taken[node.id] + bought.get(node.id, 0.0)
        for unit in plants.intersection(units[node.id]):
            kw = kw + unit.output_kw.get(network, 0.0) - unit.input_kw.get(network, 0.0)
        kwh = annual_sum(plan, kw if network in node.demand else np.abs(kw))
        if kwh > LEAST_KWH:
            own = [unit for unit in units[node.id] if unit.technology in passing]
            customers.append(Customer(node.id, kwh, sum(unit.size for unit in own) or float(np.abs(kw).max())))
            handing += own * (terms.substations == "operator")
    if not customers:
        return None
    return Ownership(
        network, frozenset(carriers), frozenset(sites), frozenset(plants), frozenset(handing), tuple(customers)
    )


def _upstream(plan: Plan, network: str, sites: set[str], units: dict[str, list[Unit]]) -> tuple[set[str], set[Unit]]:
    """The carriers and plants behind the network. `sites` gains the nodes of those that lie further up."""
    scenario = plan.scenario
    demanded = {carrier for node in scenario.nodes for carrier in node.demand}
    inner = {name for name, c in scenario.carriers.items() if name not in demanded and c.import_price is None}
    buildings = {node.id for node in scenario.nodes if node.demand}
    carriers, plants = {network}, set[Unit]()
    for _ in scenario.carriers:
        for unit in (unit for site in sites for unit in units[site]):
            hands_on = not demanded.isdisjoint(unit.output_kw)
            if carriers & {*unit.output_kw} or (carriers & {*unit.input_kw} and not hands_on):
                plants.add(unit)
                carriers |= inner & {*unit.input_kw}
        further = (line for line in plan.lines if line.carrier in carriers - {network})
        sites |= {end for line in further for end in (line.start, line.end)} - buildings
    # What else stands at a plant's site, and sends nothing away by line, serves that plant: its PV, say.
    leaving = {(end, line.carrier) for line in plan.lines for end in (line.start, line.end)}
    for site in {unit.node for unit in plants} - buildings:
        plants |= {unit for unit in units[site] if not any((site, carrier) in leaving for carrier in unit.output_kw)}
    return carriers, plants
