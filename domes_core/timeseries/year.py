"""A scenario's hourly inputs over the whole year, whether read from its series or generated."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from domes_core.errors import ScenarioError
from domes_core.scenario.checks.hourly import hourly_faults
from domes_core.scenario.checks.references import column_faults
from domes_core.scenario.columns import (
    AIR_TEMPERATURE,
    GROUND_TEMPERATURE,
    IRRADIANCE,
    PROFILES,
    PV_YIELD,
    SOLAR_HEAT_YIELD,
    used_columns,
    used_profiles,
)
from domes_core.scenario.schema import DAYS, HOURS, Demand, Hourly, Scenario, Weather
from domes_core.timeseries.profiles import profile, too_cool_for
from domes_core.timeseries.solar import COLLECTOR_FLUID_C, pv_yield, solar_heat_yield, tilt_deg
from domes_core.timeseries.standard_profiles import has_standard, standard_profile
from domes_core.timeseries.stated_peak import with_full_load_hours
from domes_core.timeseries.weather import air_temperature_c, coldest_two_days_c, irradiance_w_m2, read_only

SUMMER_DAYS = 30
TOO_COOL = (
    "This weather hardly calls for cooling, so the stated cooling demand falls in its few warmest hours, and in loads"
    " that run all year. Check that it is needed, or give it as a series."
)
_STANDARD = "Hourly heat and electricity given by building type follow the German standard load profiles (BDEW)."
_SOLAR: dict[str, tuple[Callable[[float, float, np.ndarray, np.ndarray], np.ndarray], str, str]] = {
    PV_YIELD: (pv_yield, "PV yield", "panels"),
    SOLAR_HEAT_YIELD: (solar_heat_yield, "Solar heat", f"flat-plate collectors at {COLLECTOR_FLUID_C:g} degrees C"),
}


Pattern = tuple[str | None, str | None, float | None]


def pattern_of(demand: Demand) -> Pattern:
    """Demands of one pattern differ only by a factor."""
    return demand.shape, demand.profile, demand.full_load_hours


@dataclass(frozen=True, eq=False)
class Year:
    """Every column that a scenario uses, 8,760 values each. A generated profile is the column `profile:NAME`."""

    columns: dict[str, np.ndarray]
    notes: tuple[str, ...] = ()
    """What a reader of the results must know, such as that the weather is synthetic."""

    def values(self, hourly: Hourly) -> np.ndarray:
        """A number or a column's name, as 8,760 values."""
        return self.columns[hourly] if isinstance(hourly, str) else np.full(DAYS * HOURS, float(hourly))

    def demand_kw(self, demand: Demand) -> np.ndarray:
        """The demand in each of the 8,760 hours."""
        shape = self.columns[demand.shape if demand.shape is not None else f"profile:{demand.profile}"]
        if demand.full_load_hours is not None:
            shape = with_full_load_hours(shape, demand.full_load_hours)
        if demand.annual_mwh is None:
            return shape
        return shape * (1000 * demand.annual_mwh / shape.sum()) if demand.annual_mwh else np.zeros_like(shape)

    def space_heat_kw(self, demand: Demand) -> np.ndarray:
        """What lies above the mean day of the days with the least demand, which is taken to be hot water."""
        days = self.demand_kw(demand).reshape(DAYS, HOURS)
        summer = days[np.argsort(days.sum(axis=1), kind="stable")[:SUMMER_DAYS]]
        return (days - summer.mean(axis=0)).clip(0).ravel()


def hourly_year(scenario: Scenario) -> Year:
    """The columns that a scenario uses, and the air temperature if it is known. The series wins over `weather`.

    Raises ScenarioError for a column that is missing, or that holds values which cannot be.
    """
    if faults := list(column_faults(scenario)):
        raise ScenarioError(faults)
    given = scenario.tables.columns
    used = used_columns(scenario)
    columns = {name: given[name] for name in used if name in given}
    profiles = [name for name in used_profiles(scenario) if name in PROFILES]
    if AIR_TEMPERATURE in given and (profiles or _whole(given[AIR_TEMPERATURE]) is not None):
        columns[AIR_TEMPERATURE] = given[AIR_TEMPERATURE]
    notes = list(scenario.tables.notes)
    if scenario.weather:
        generated, said = _from_weather(scenario, scenario.weather, used)
        columns |= generated
        notes += said
    if faults := list(hourly_faults(scenario, columns)):
        raise ScenarioError(faults)
    if profiles:
        air_c = _key(columns[AIR_TEMPERATURE])
        columns |= {f"profile:{name}": _profile(name, air_c, scenario.weather) for name in profiles}
        notes += _of_profiles(profiles, scenario.weather)
        if any(too_cool_for(name, columns[AIR_TEMPERATURE]) for name in profiles):
            notes.append(TOO_COOL)
    return Year(columns, tuple(notes))


def _is_standard(name: str, weather: Weather | None) -> bool:
    return weather is not None and weather.standard_profiles and has_standard(name)


def _of_profiles(names: list[str], weather: Weather | None) -> list[str]:
    standard = [name for name in names if _is_standard(name, weather)]
    notes = [_STANDARD] if standard else []
    if len(standard) < len(names):
        what = "cooling" if standard else "demand"
        notes.append(
            f"Hourly {what} given by building type is generated from air temperature and assumed hours of use."
        )
    return notes


def design_note(design_c: float, air_c: np.ndarray, measured: bool) -> str:
    """How the year's coldest days stand to the design temperature."""
    coldest_c = coldest_two_days_c(air_c)
    said = f"The two coldest days average {coldest_c:.1f} degrees C, and the design temperature is {design_c:g}."
    if measured and coldest_c > design_c + 1:
        return f"{said} Measured weather is taken as it is, so the plants have no reserve for a harder winter."
    return said


def _from_weather(scenario: Scenario, weather: Weather, used: list[str]) -> tuple[dict[str, np.ndarray], list[str]]:
    """The weather columns that are needed and that the series lacks, and what to say of them."""
    given = scenario.tables.columns
    columns, synthetic, notes = {}, [], []
    if AIR_TEMPERATURE not in given:
        columns[AIR_TEMPERATURE] = air_temperature_c(weather)
        if AIR_TEMPERATURE in used or used_profiles(scenario):
            synthetic.append("air temperature")
    if IRRADIANCE in used and IRRADIANCE not in given:
        columns[IRRADIANCE] = irradiance_w_m2(weather)
        synthetic.append("sunshine")
    derived = [name for name in (PV_YIELD, SOLAR_HEAT_YIELD, GROUND_TEMPERATURE) if name in used and name not in given]
    if (air_c := _whole(given.get(AIR_TEMPERATURE))) is None:
        air_c = air_temperature_c(weather)
    for name in (name for name in derived if name in _SOLAR):
        if (sun := _whole(given.get(IRRADIANCE))) is None:
            sun = irradiance_w_m2(weather)
            synthetic.append("sunshine")
        columns[name] = _solar_yield(name, weather.lon, weather.lat, _key(sun), _key(air_c))
        _, what, plant = _SOLAR[name]
        notes.append(
            f"{what} is modelled: {columns[name].sum():,.0f} kWh per kWp a year,"
            f" for unshaded {plant} that face the equator at a slope of {tilt_deg(weather.lat):.0f} degrees."
        )
    if GROUND_TEMPERATURE in derived:
        columns[GROUND_TEMPERATURE] = read_only(np.full(DAYS * HOURS, air_c.mean()))
        notes.append(f"The ground is assumed to stay at the air's annual mean, {air_c.mean():.1f} degrees C.")
    if synthetic:
        what = " and ".join(dict.fromkeys(synthetic))
        source = f" Source of the normals: {weather.source}" if weather.source else ""
        notes.insert(0, f"The weather is synthetic ({what}): generated from monthly normals, not measured.{source}")
    if weather.design_temperature_c is not None and (AIR_TEMPERATURE in used or used_profiles(scenario)):
        notes.append(design_note(weather.design_temperature_c, air_c, AIR_TEMPERATURE in given))
    return columns, notes


def _whole(values: np.ndarray | None) -> np.ndarray | None:
    return values if values is not None and len(values) == DAYS * HOURS and np.isfinite(values).all() else None


def _key(values: np.ndarray) -> bytes:
    return np.asarray(values, dtype=float).tobytes()


@lru_cache(maxsize=64)
def _profile(name: str, air_c: bytes, weather: Weather | None) -> np.ndarray:
    holidays, design_c = (weather.holidays, weather.design_temperature_c) if weather else ((), None)
    if _is_standard(name, weather):
        return read_only(standard_profile(name, np.frombuffer(air_c), holidays))
    return read_only(profile(name, np.frombuffer(air_c), holidays, design_c))


@lru_cache(maxsize=8)
def _solar_yield(name: str, lon: float, lat: float, sun_w_m2: bytes, air_c: bytes) -> np.ndarray:
    return read_only(_SOLAR[name][0](lon, lat, np.frombuffer(sun_w_m2), np.frombuffer(air_c)))
