"""The columns that can be generated, and the places where a scenario names a column."""

from collections.abc import Iterator
from typing import NamedTuple

from domes_core.scenario.locations import Location, of_entry, of_node
from domes_core.scenario.schema import Hourly, Scenario

AIR_TEMPERATURE = "air_temperature_c"
IRRADIANCE = "irradiance_w_m2"
PV_YIELD = "pv_yield"
SOLAR_HEAT_YIELD = "solar_heat_yield"
GROUND_TEMPERATURE = "ground_temperature_c"
WEATHER_COLUMNS = (AIR_TEMPERATURE, IRRADIANCE, PV_YIELD, SOLAR_HEAT_YIELD, GROUND_TEMPERATURE)
"""What `weather:` generates when the series lacks it."""

BUILDING_TYPE_NAMES = (
    "residential",
    "single_house",
    "offices",
    "school",
    "university",
    "shop",
    "restaurant",
    "hotel",
    "hospital",
)
PROFILES = tuple(f"{kind}_{use}" for kind in BUILDING_TYPE_NAMES for use in ("heat", "electricity", "cooling"))

_PRICES = (("import_price", "import price", None), ("export_price", "export price", None))
_EMISSIONS = (("import_co2", "emission factor", None), ("export_co2", "emission credit", None))
_LIMITS = (("max_import_kw", "import limit", 0), ("max_export_kw", "export limit", 0))


class Use(NamedTuple):
    """A field that takes a number or a column."""

    location: Location
    words: str
    value: Hourly
    least: float | None = None


def available_columns(scenario: Scenario) -> list[str]:
    """Every column that the scenario may name."""
    return list(dict.fromkeys([*scenario.tables.columns, *(WEATHER_COLUMNS if scenario.weather else ())]))


def used_columns(scenario: Scenario) -> list[str]:
    """Every column that the scenario names."""
    return list(dict.fromkeys(use.value for use in uses(scenario) if isinstance(use.value, str)))


def used_profiles(scenario: Scenario) -> list[str]:
    return sorted({demand.profile for node in scenario.nodes for demand in node.demand.values() if demand.profile})


def uses(scenario: Scenario) -> Iterator[Use]:
    """Every field of the scenario that takes a number or a column."""
    for name, carrier in scenario.carriers.items():
        for key, words, least in (*_PRICES, *_EMISSIONS, *_LIMITS):
            if (value := getattr(carrier, key)) is not None:
                yield Use(of_entry("carriers", name).at(key), words, value, least)
    for name, technology in scenario.technologies.items():
        for keys, words, value, lowest in technology.hourly_fields():
            yield Use(of_entry("technologies", name).at(*keys), words, value, lowest)
    for name, network in scenario.networks.items():
        yield Use(of_entry("networks", name).at("loss_correction"), "factor on the loss", network.loss_correction, 0)
    for position, node in enumerate(scenario.nodes):
        for name, demand in node.demand.items():
            if demand.shape is not None:
                yield Use(of_node(position, node).at("demand", name, "shape"), "demand", demand.shape, 0)
        for name, tariff in node.tariffs.items():
            for key, words, least in (*_PRICES, *_LIMITS):
                if (value := getattr(tariff, key)) is not None:
                    yield Use(of_node(position, node).at("tariffs", name, key), words, value, least)
