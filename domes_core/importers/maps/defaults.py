"""What an imported district gets so that it can be optimised at once: prices, plants, and hours for its demand."""

import math
from collections.abc import Sequence

from domes_core.importers.maps.buildings import Place
from domes_core.importers.maps.demands import demands_of
from domes_core.scenario.edits.catalogue import PEAK_MARGIN, PV_KWP_PER_ROOF_M2, STORE_HOURS, catalogue
from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.schema import Converter, Scenario, Site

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


def starting_point() -> Scenario:
    """The catalogue, with electricity at every building in place of a cable grid to design."""
    start = catalogue()
    return changed(
        start,
        carriers=start.carriers | {"electricity": changed(start.carriers["electricity"], everywhere=True)},
        technologies=start.technologies | {"building_heat_pump": _BUILDING_HEAT_PUMP},
        networks={"heat": start.networks["heat"]},
    )


def equip(scenario: Scenario, places: Sequence[Place]) -> tuple[Scenario, list[str]]:
    """Give the nodes, one for each place, their demand and the plants that may stand there.

    Buildings get no unit with an on/off state and no store: those slow the search most, and go to the plant sites.
    """
    demands, peaks = demands_of(scenario, places)
    total_kw = sum(peak.get("heat", 0.0) for peak in peaks)
    nodes = []
    for node, place, demand, peak in zip(scenario.nodes, places, demands, peaks, strict=True):
        sizes = {}
        if "heat" in peak:
            sizes = dict.fromkeys(("boiler", "building_heat_pump"), PEAK_MARGIN * peak["heat"])
        if place.role == "plant_site":
            sizes = {
                "boiler": PEAK_MARGIN * total_kw,
                "heat_pump": total_kw,
                "chp": total_kw / 2,
                "heat_store": STORE_HOURS * total_kw,
            }
        if "electricity" in demand and place.roof_area_m2:
            sizes["pv"] = PV_KWP_PER_ROOF_M2 * place.roof_area_m2
        sites = {
            name: Site(max_size=round(size, 1) if name == "pv" else math.ceil(size)) for name, size in sizes.items()
        }
        exchange = ("electricity",) if place.role == "plant_site" else ()
        sites = {name: site for name, site in sites.items() if site.max_size}
        nodes.append(node.model_copy(update={"demand": demand, "technologies": sites, "exchange": exchange}))
    return scenario.model_copy(update={"nodes": tuple(nodes)}), []
