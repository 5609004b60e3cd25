"""Annual demand from a building's type, floor area and age, and the climate."""

import numpy as np

from domes_core.scenario.columns import PROFILES
from domes_core.scenario.schema import Demand, Node, Scenario, Weather
from domes_core.timeseries.profiles import BUILDING_TYPES
from domes_core.timeseries.weather import MONTH_DAYS

FLOOR_M2 = {
    "residential": 2000, "single_house": 140, "offices": 2000, "school": 3000, "university": 5000, "shop": 800,
    "restaurant": 300, "hotel": 3000, "hospital": 15000,
}  # fmt: skip
"""Assumed, where the floor area is not known."""
HEATING_BELOW_C = 15.0
REFERENCE_DEGREE_DAYS = 2278.0
"""Of the DWD's test reference year for Potsdam, Germany's reference climate. The types' defaults hold there."""
_LOAD_W_M2 = ((2009, 37), (2002, 44), (1995, 66), (1984, 98), (1978, 114), (1, 161))
"""From each year of construction on: the heat load of a house of 150 to 199 m2, after DIN EN 15378."""
_SPACE_HEATING = {"single_house": 0.85, "residential": 0.8, "restaurant": 0.7, "hotel": 0.65, "hospital": 0.65}
_USUAL_SPACE_HEATING = 0.9
"""Assumed shares of the heat. The rest is hot water, which follows neither age nor climate."""
_ROUNDING_MWH = 0.011


def degree_days(weather: Weather) -> float:
    """From the monthly means."""
    return float(MONTH_DAYS @ (HEATING_BELOW_C - np.array(weather.temperature_c)).clip(0))


def heat_factor(kind: str, construction_year: int | None, weather: Weather | None) -> float:
    """On a type's default, which is for a building from before 1978, or of unknown age, in the reference climate."""
    age = next(load for since, load in _LOAD_W_M2 if (construction_year or 1) >= since) / _LOAD_W_M2[-1][1]
    climate = degree_days(weather) / REFERENCE_DEGREE_DAYS if weather else 1.0
    share = _SPACE_HEATING.get(kind, _USUAL_SPACE_HEATING)
    return 1 + share * (age * climate - 1)


def estimated_mwh(profile: str, node: Node, weather: Weather | None) -> float:
    kind, _, use = profile.rpartition("_")
    area_m2 = FLOOR_M2[kind] if node.floor_area_m2 is None else node.floor_area_m2
    factor = heat_factor(kind, node.construction_year, weather) if use == "heat" else 1.0
    return round(area_m2 * getattr(BUILDING_TYPES[kind], f"{use}_kwh_m2") * factor / 1000, 3)


def following(before: Scenario, after: Scenario) -> Scenario:
    """`after`, with the estimates of heat following a change of the climate or of a building's age.

    Only those do that were the estimate until then. One from a file's peak or its kWh per m2 stays.
    """
    same_climate = (before.weather and before.weather.temperature_c) == (after.weather and after.weather.temperature_c)
    earlier = {node.id: node for node in before.nodes}

    def followed(node: Node) -> Node:
        old = earlier.get(node.id)
        if old is None or (same_climate and old.construction_year == node.construction_year):
            return node
        demands = {
            carrier: demand.model_copy(update={"annual_mwh": estimated_mwh(str(demand.profile), node, after.weather)})
            for carrier, demand in node.demand.items()
            if demand == old.demand.get(carrier) and _is_estimate(demand, old, before.weather)
        }
        return node.model_copy(update={"demand": node.demand | demands})

    nodes = tuple(map(followed, after.nodes))
    return after if nodes == after.nodes else after.model_copy(update={"nodes": nodes})


def _is_estimate(demand: Demand, node: Node, weather: Weather | None) -> bool:
    name = demand.profile or ""
    if not (demand.estimated and demand.annual_mwh and name in PROFILES and name.endswith("_heat")):
        return False
    return abs(demand.annual_mwh - estimated_mwh(name, node, weather)) < _ROUNDING_MWH
