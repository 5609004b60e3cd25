"""What an imported district gets so that it can be optimised at once: prices, plants, and hours for its demand."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from domes_core.importers.maps.buildings import Need, Place
from domes_core.scenario.edits.catalogue import PEAK_MARGIN, PV_KWP_PER_ROOF_M2, STORE_HOURS, catalogue
from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.schema import DAYS, HOURS, Converter, Demand, Node, Scenario, Site
from domes_core.timeseries.year import hourly_year

_PEAK_TOLERANCE = 1.05
"""Buildings whose full-load hours are within this factor share one shape."""
_FULL_LOAD_H = (200, DAYS * HOURS)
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
    demands, peaks, shapes = _demands(scenario, places)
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
    notes = []
    if shapes:
        scenario = scenario.model_copy(
            update={"tables": replace(scenario.tables, columns=scenario.tables.columns | shapes)}
        )
        notes.append(
            "Where the file gives both the annual and the peak demand, the hourly shape is generated to meet both and"
            " kept as a series. It does not follow a later change of weather."
        )
    return scenario.model_copy(update={"nodes": tuple(nodes)}), notes


def _demands(
    scenario: Scenario, places: Sequence[Place]
) -> tuple[list[dict[str, Demand]], list[dict[str, float]], dict[str, np.ndarray]]:
    """Each place's demands and their peaks in kW, and the series that they need."""
    names = sorted({f"{place.kind}_{carrier}" for place in places for carrier in place.needs})
    probe = Node(id="probe", lon=0, lat=0, demand={name: Demand(profile=name, annual_mwh=1) for name in names})
    year = hourly_year(scenario.model_copy(update={"nodes": (probe,), "streets": ()}))
    profiles = {name: year.columns[f"profile:{name}"] for name in names}
    hours = {name: float(shape.sum() / shape.max()) for name, shape in profiles.items()}
    demands: list[dict[str, Demand]] = [{} for _ in places]
    peaks: list[dict[str, float]] = [{} for _ in places]
    alike: dict[tuple[str, int], list[tuple[int, str, Need]]] = defaultdict(list)
    for i, place in enumerate(places):
        for carrier, need in place.needs.items():
            name = f"{place.kind}_{carrier}"
            annual_mwh = float(f"{need.annual_mwh or (need.peak_kw or 0) * hours[name] / 1000:.7g}")
            demands[i][carrier] = Demand(profile=name, annual_mwh=annual_mwh, estimated=need.estimated)
            peaks[i][carrier] = max(need.peak_kw or 0, 1000 * annual_mwh / hours[name])
            if need.annual_mwh and need.peak_kw:
                own_h = np.clip(1000 * annual_mwh / need.peak_kw, _FULL_LOAD_H[0], _FULL_LOAD_H[1])
                if step := round(math.log(own_h / hours[name], _PEAK_TOLERANCE)):
                    alike[name, step].append((i, carrier, need))
    shapes = {}
    for (name, _), members in alike.items():
        annual_mwh, peak_kw = np.sum([(need.annual_mwh or 0, need.peak_kw or 0) for *_, need in members], axis=0)
        wanted_h = float(np.clip(1000 * annual_mwh / peak_kw, *_FULL_LOAD_H))
        column = f"{name}_{wanted_h:.0f}h"
        shapes[column] = _with_full_load_hours(profiles[name], wanted_h)
        for i, carrier, _ in members:
            demands[i][carrier] = changed(demands[i][carrier], profile=None, shape=column)
    return demands, peaks, shapes


def _with_full_load_hours(profile: np.ndarray, hours: float) -> np.ndarray:
    """The profile, flattened or sharpened by a power until its sum is `hours` times its peak."""
    share = profile / profile.max()
    low, high = 0.0, 20.0
    for _ in range(30):
        power = (low + high) / 2
        low, high = (power, high) if (share**power).sum() > hours else (low, power)
    return (share**power).round(5)
