"""What an imported district gets so that it can be optimised at once: prices, plants, and hours for its demand."""

import math
from collections.abc import Sequence

from domes_core.errors import refuse
from domes_core.importers import joining, suggestions
from domes_core.importers.maps.buildings import Place
from domes_core.importers.maps.demands import demands_of
from domes_core.scenario.catalogues.standard import PAPER, Catalogue
from domes_core.scenario.edits.catalogue import PEAK_MARGIN, PV_KWP_PER_ROOF_M2, STORE_HOURS
from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.edits.substations import substations
from domes_core.scenario.schema import Converter, Demand, Node, Scenario, Site

_BUILDING_HEAT_PUMP = Converter.model_validate(
    {
        "kind": "converter",
        "input": "electricity",
        "outputs": {
            "heat": {"slope": 0.45, "correction": {"carnot": {"supply_c": 60, "source_c": "air_temperature_c"}}}
        },
        "rated_on": "heat",
        "cost_per_size": 700,
        "fixed_cost": 5000,
        "lifetime_years": 20,
    }
)
SOURCES = (
    "Prices, plants and pipes are defaults from Dal Cin et al. (doi:10.1016/j.apenergy.2024.124702), and the building"
    " heat pump is assumed: replace them with local figures. Each building buys electricity and gas from the grids."
)


def starting_point(catalogue: Catalogue) -> Scenario:
    """The catalogue, with electricity at every building in place of a cable grid to design."""
    start = catalogue.start
    if lacking := [name for name in ("heat", "electricity") if name not in start.carriers]:
        problem = f"It has no carrier called {lacking[0]}, which the buildings need."
        raise refuse(f"Catalogue {catalogue.title}", problem, "Rename that carrier, and save the catalogue again.")
    start = changed(
        start,
        carriers=start.carriers | {"electricity": changed(start.carriers["electricity"], everywhere=True)},
        networks={name: network for name, network in start.networks.items() if name != "electricity"},
    )
    if catalogue.key != PAPER:
        return start
    technologies = start.technologies | {"building_heat_pump": _BUILDING_HEAT_PUMP}
    return changed(start, technologies=technologies, description=SOURCES)


def heat_network(start: Scenario) -> str:
    """The carrier of the pipes that bring heat."""
    heated = Node(id="probe", lon=0, lat=0, demand={"heat": Demand()})
    return next(iter(substations(start.model_copy(update={"nodes": (heated,)})).values()), "heat")


def _with_usual_plants(scenario: Scenario) -> Scenario:
    ids = [node.id for node in scenario.nodes if node.demand or node.role == "plant_site"]
    scenario = suggestions.allow_usual(scenario, ids)
    for substation, mains in list(substations(scenario).items())[:1]:
        scenario = joining.with_existing_substations(scenario, mains, substation)
    return scenario


def _with_papers_plants(scenario: Scenario, peaks: Sequence[dict[str, float]]) -> Scenario:
    total_kw = sum(peak.get("heat", 0.0) for peak in peaks)
    nodes = []
    for node, peak in zip(scenario.nodes, peaks, strict=True):
        sizes = {}
        if "heat" in peak:
            sizes = dict.fromkeys(("boiler", "building_heat_pump"), PEAK_MARGIN * peak["heat"])
        if node.role == "plant_site":
            sizes = {
                "boiler": PEAK_MARGIN * total_kw,
                "heat_pump": total_kw,
                "chp": total_kw / 2,
                "heat_store": STORE_HOURS * total_kw,
            }
        if "electricity" in node.demand and node.roof_area_m2:
            sizes["pv"] = PV_KWP_PER_ROOF_M2 * node.roof_area_m2
        sites = {
            name: Site(max_size=round(size, 1) if name == "pv" else math.ceil(size), follows_demand=bool(node.demand))
            for name, size in sizes.items()
        }
        exchange = ("electricity",) if node.role == "plant_site" else ()
        sites = {name: site for name, site in sites.items() if site.max_size}
        nodes.append(node.model_copy(update={"technologies": sites, "exchange": exchange}))
    return scenario.model_copy(update={"nodes": tuple(nodes)})


def equip(scenario: Scenario, places: Sequence[Place]) -> tuple[Scenario, list[str]]:
    """Give the nodes, one for each place, their demand and the plants that may stand there."""
    demands, peaks = demands_of(scenario, places)
    nodes = [node.model_copy(update={"demand": demand}) for node, demand in zip(scenario.nodes, demands, strict=True)]
    scenario = scenario.model_copy(update={"nodes": tuple(nodes)})
    return _with_papers_plants(scenario, peaks) if scenario.catalogue == PAPER else _with_usual_plants(scenario), []
