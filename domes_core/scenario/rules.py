"""The terms of a council's rules: who counts, and by how much. The model and the audit each apply them on their own."""

from collections.abc import Callable

import numpy as np

from domes_core.scenario.connecting import links, open_sites
from domes_core.scenario.schema import CarnotCorrection, Demand, Node, Plant, Scenario
from domes_core.scenario.sizes.table import service_streets


def renewable_share(plant: Plant) -> float:
    """Of its output. Like Germany's heat planning act, the default counts all of a heat pump's."""
    if plant.renewable_share is not None:
        return plant.renewable_share
    lifts = (output.correction for output in plant.conversions.values())
    pumps_heat = any(isinstance(lift, CarnotCorrection) and not lift.carnot.cooling for lift in lifts)
    return float(pumps_heat or plant.free_yield is not None)


def share_unstated(scenario: Scenario, plant: Plant) -> bool:
    """Whether it counts as not renewable only by default, as a wood boiler does in a file that states no shares."""
    fossil = all(scenario.carriers[fuel].fossil for fuel in plant.takes)
    return plant.renewable_share is None and not renewable_share(plant) and not fossil


def output_per_size(plant: Plant, carrier: str) -> float:
    """The kW of a carrier that a converter is counted on for each kW of its size: the ratio of the slopes."""
    if carrier not in plant.conversions:
        return 0.0
    fuel = plant.takes[0]
    return plant.conversions[carrier].slope_of(fuel) / plant.conversions[plant.rated_carrier].slope_of(fuel)


def design_peaks_kw(scenario: Scenario, hourly_kw: Callable[[Demand], np.ndarray]) -> dict[tuple[str, str], float]:
    """By node and carrier, for what cannot be bought.

    A generated profile is a mean over many buildings, and one alone needs more. A metered shape or a stated peak
    is its own already, and gets none. Shared lines and plants follow the hours, which counts diversity once.
    """
    return {
        (node.id, carrier): float(hourly_kw(demand).max()) / scenario.simultaneity
        for node in (scenario.nodes if scenario.simultaneity < 1 else ())
        for carrier, demand in node.demand.items()
        if demand.diversified and demand.annual_mwh and scenario.carriers[carrier].import_price is None
    }


def own_design_kw(scenario: Scenario, node: Node, carrier: str, design_kw: float) -> float:
    """What a building's converters must add up to if it has no line: its design peak, as far as they may grow."""
    most = (
        (site.existing_size if site.build == "forbidden" else site.max_size)
        * output_per_size(scenario.technologies[name], carrier)
        for name, site in open_sites(scenario, node).items()
    )
    return min(design_kw, sum(most))


def service_design_kw(scenario: Scenario, peaks_kw: dict[tuple[str, str], float]) -> dict[tuple[int, str], float]:
    """By street and network: the least capacity of a new service line, which is the design peak that it serves."""
    nodes, found = {node.id: node for node in scenario.nodes}, {}
    for s, (street, leads_in) in enumerate(zip(scenario.streets, service_streets(scenario), strict=True)):
        for carrier in scenario.networks if leads_in and peaks_kw else ():
            needs = []
            for node in (nodes[street.start], nodes[street.end]):
                served = {carrier, *(made for makes in links(scenario, node, carrier).values() for made in makes)}
                if scenario.carriers[carrier].import_price is None and node.connect.get(carrier) != "never":
                    needs.append(sum(peaks_kw.get((node.id, name), 0.0) for name in sorted(served)))
            if any(needs):
                found[s, carrier] = max(needs)
    return found
