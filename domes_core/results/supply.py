"""Which buildings a plan connects to a network, and what supplies the others."""

from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from domes_core.results.hourly import annual_sum, hourly
from domes_core.results.lines import taken_kw
from domes_core.results.plan import Plan
from domes_core.scenario.edits.network_edits import laid_as
from domes_core.scenario.edits.substations import Chains
from domes_core.scenario.schema import Cable, Scenario

TRACE = 1e-3
"""A smaller share of a demand is rounding."""


def supply_networks(scenario: Scenario) -> dict[str, str]:
    """The networks that a building may join or do without, each with the demand that it meets.

    The power grid is none of them. The one that could meet the most demand comes first.
    """
    mwh: dict[tuple[str, str], float] = defaultdict(float)
    for name in scenario.networks:
        if name in scenario.carriers and not isinstance(laid_as(scenario, name), Cable):
            chains = Chains(scenario, name)
            for node in scenario.nodes:
                if carrier := chains.serves(node):
                    mwh[name, carrier] += node.demand[carrier].annual_mwh or 1.0
    found: dict[str, str] = {}
    for name, carrier in sorted(mwh, key=mwh.__getitem__, reverse=True):
        found.setdefault(name, carrier)
    return found


def main_demand(scenario: Scenario) -> str | None:
    """The demand that the first of `supply_networks` meets. With none, the largest, and first one that must be made."""
    if served := supply_networks(scenario):
        return next(iter(served.values()))
    mwh: dict[str, float] = defaultdict(float)
    for node in scenario.nodes:
        for carrier, demand in node.demand.items():
            mwh[carrier] += demand.annual_mwh or 1.0
    bought = {name for name, carrier in scenario.carriers.items() if carrier.import_price is not None}
    return max(mwh, key=lambda carrier: (carrier not in bought, mwh[carrier]), default=None)


@dataclass(frozen=True)
class Supply:
    """How one building's demand for one carrier is met in a year."""

    demand_kwh: float
    network: str | None
    """The network that it takes from or feeds, if it is connected."""
    taken_kwh: float
    """Out of that network. It is negative if the building feeds in more than it takes."""
    plant: str | None
    """Of its own plants, the one that makes the most of the carrier."""


@lru_cache(maxsize=4)
def net_taken_kw(plan: Plan) -> dict[tuple[str, str], np.ndarray]:
    """`taken_kw`, without the nodes that only pass the flow on."""
    return {place: kw for place, kw in taken_kw(plan).items() if abs(kw).max() > TRACE}


@lru_cache(maxsize=4)
def supplies(plan: Plan, carrier: str) -> dict[str, Supply]:
    """By node id, for each building that needs the carrier."""
    networks = [name for name, served in supply_networks(plan.scenario).items() if served == carrier]
    taken, largest = net_taken_kw(plan), dict[str, tuple[float, str]]()
    for unit in plan.units:
        plant = plan.scenario.technologies[unit.technology]
        if carrier in plant.makes and not plant.saved_share and unit.output_kw[carrier].max() > TRACE:
            made = annual_sum(plan, unit.output_kw[carrier]), unit.technology
            largest[unit.node] = max(largest.get(unit.node, made), made)
    found = {}
    for node in plan.scenario.nodes:
        if carrier in node.demand and (kwh := annual_sum(plan, hourly(plan, node.demand[carrier]))) > 0:
            network = next((name for name in networks if (node.id, name) in taken), None)
            taken_kwh = annual_sum(plan, taken[node.id, network]) if network else 0.0
            found[node.id] = Supply(kwh, network, taken_kwh, largest[node.id][1] if node.id in largest else None)
    return found
