"""A year of weather from a file, and into a scenario on the district's clock."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from domes_core.errors import ask, refuse
from domes_core.importers.series.meters import pick_column, stamps_of, value_columns, whole_year, without_codes
from domes_core.importers.series.time_zones import place_of
from domes_core.importers.series.weather_formats import (
    AIR,
    DIFFUSE,
    HORIZONTAL,
    OTHER_WEATHER,
    PLANE,
    PV,
    WeatherColumns,
    read_layout,
    sunshine_unit,
)
from domes_core.reading.resample import clock_name, to_hours
from domes_core.reading.timestamps import Stamps, checked_numbers
from domes_core.scenario.checks import plausibility
from domes_core.scenario.checks.hourly import AIR_RANGE_C
from domes_core.scenario.columns import AIR_TEMPERATURE, IRRADIANCE, PV_YIELD
from domes_core.scenario.edits.series_edits import unfrozen
from domes_core.scenario.geometry import geodesic_length_m
from domes_core.scenario.schema import HOURS, Scenario, Tables, Weather
from domes_core.timeseries import solar
from domes_core.timeseries.estimates import following
from domes_core.timeseries.weather import (
    MONTH_DAYS,
    MONTH_OF_DAY,
    air_temperature_c,
    clock_h,
    likely_design_c,
    read_only,
    sun_position,
)

NONE = "none"
"""As a column's name: the file does not have that quantity."""

_WORDS = {AIR: "air temperature", HORIZONTAL: "global horizontal irradiance", DIFFUSE: "diffuse irradiance"}
_WORDS |= {PLANE: "irradiance on the panels", PV: "PV yield"}
_RANGES = {AIR: (*AIR_RANGE_C, "degrees C"), PV: (-0.05, 1.3, "kW per kWp")}
_SUN_RANGE = (-50, 1600, "W/m2")
_FAR_KM = 100
_STATED = re.compile(r"\s*The weather is from .*?Hours are UTC\S*, with no summer time\.", re.DOTALL)


@dataclass(frozen=True, eq=False)
class WeatherYear:
    """8,760 hours of weather from 1 January, on the file's clock."""

    name: str
    source: str
    series: dict[str, np.ndarray]
    """Of `air` in degrees C; `horizontal`, `diffuse` and `plane` in W/m2; `pv` in kW per kWp: what the file has."""
    columns: dict[str, str]
    """The file's name for each of them."""
    place: tuple[float, float] | None
    utc_offset_h: float | None
    sample_h: float
    """How far into each hour the sunshine holds."""
    panel: solar.Angles | None
    """What `plane` and `pv` are for."""
    years: tuple[str, ...]
    """To choose from, if the file has several."""
    notes: tuple[str, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        """What is odd about its values, for the planner to see."""
        doubt = plausibility.MEAN_AIR_C.doubt(float(self.series[AIR].mean())) if AIR in self.series else None
        return (doubt.problem,) if doubt else ()


def read_weather(
    data: bytes,
    name: str,
    *,
    temperature: str | None = None,
    irradiance: str | None = None,
    stamps: str | None = None,
    dates: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    year: str | None = None,
) -> WeatherYear:
    """Read PVGIS, EPW, a DWD test reference year, or a table in which `temperature` and `irradiance` name columns.

    An UnclearError names the option that settles what the file leaves open.
    """
    layout = read_layout(data, name, sheet)
    table = layout.table
    times = stamps_of(table, dates)
    notes = [note for note in table.notes if layout.plain] + layout.notes
    parts = _settle(layout, times, {AIR: temperature, HORIZONTAL: irradiance}) if layout.plain else layout.parts
    names = {part: " + ".join(table.label(column) for column in columns) for part, columns in parts.items()}
    series, amounts = {}, []
    for part, columns in parts.items():
        values = np.sum([without_codes(checked_numbers(table, c, decimal), notes) for c in columns], axis=0)
        values[values >= layout.missing.get(part, np.inf)] = np.nan
        if np.isnan(values).all() and part not in (AIR, HORIZONTAL):
            continue
        is_sun = layout.plain and part in (HORIZONTAL, DIFFUSE)
        factor, adds_up = sunshine_unit(table, columns[0]) if is_sun else (1, False)
        series[part] = (
            _celsius(values, names[part], notes) if part == AIR else values * factor * layout.factors.get(part, 1)
        )
        amounts.append(adds_up)
    if not layout.plain:
        times.side, times.utc_offsets_s = times.side or "start", None
    hours = to_hours(times, np.column_stack(list(series.values())), name, amounts=amounts, side=stamps)
    years = tuple(hours.years())
    latest = next((which for which in reversed(years) if which.isdigit()), "last")
    whole, folded = whole_year(hours, year or latest, [names[part] for part in series])
    series = {part: _plausible(part, values, names[part], name) for part, values in zip(series, whole.T, strict=True)}
    if layout.plain:
        notes.append(f"It was read as {'; '.join(f'{_WORDS[part]} in column {names[part]!r}' for part in series)}.")
    notes += [note for note in hours.notes if layout.plain or not note.startswith(("It has steps", "Its stamps show"))]
    offset = hours.utc_offset_h if layout.plain else layout.utc_offset_h
    names = {part: names[part] for part in series}
    return WeatherYear(
        name,
        layout.source,
        series,
        names,
        layout.place,
        offset,
        layout.sample_h,
        layout.panel,
        years,
        (*notes, *folded),
    )


def _settle(layout: WeatherColumns, times: Stamps, wanted: dict[str, str | None]) -> dict[str, list[int]]:
    """One column of a plain table for each quantity that it has."""
    place, columns = layout.table.place, value_columns(layout.table, times)
    parts = {part: [c for c in found if c in columns.values()] for part, found in layout.parts.items()}
    for part, option in ((AIR, "temperature"), (HORIZONTAL, "irradiance")):
        if name := wanted[part]:
            parts[part] = [] if name == NONE else [columns[pick_column(place, columns, name, option)]]
            continue
        found = parts.get(part, [])
        others = {c for other, held in parts.items() if other != part for c in held}
        unknown = [] if found else [c for c in columns.values() if c not in others]
        if others:
            unknown = [c for c in unknown if _could_be(part, layout, c)]
        if len(found) > 1 or unknown:
            choices = {name: name for name, c in columns.items() if c in found + unknown} | {NONE: "It has none"}
            problem = f"It is not clear which column is the {_WORDS[part]}: {', '.join(list(choices)[:-1])}."
            mend = f"Choose one, or name it {AIR_TEMPERATURE if part == AIR else IRRADIANCE}."
            raise ask(place, problem, mend, option, choices)
    parts = {part: found for part, found in parts.items() if len(found) == 1}
    if not parts.keys() - {DIFFUSE}:
        mend = f"Name its columns {AIR_TEMPERATURE} and {IRRADIANCE}."
        raise refuse(place, "It has no air temperature, irradiance or PV yield.", mend)
    return parts


def _could_be(part: str, layout: WeatherColumns, column: int) -> bool:
    """Whether a column whose name says nothing has the values of sunshine, which is 0 at night, or of the air."""
    if OTHER_WEATHER.search(layout.table.label(column)):
        return False
    values = layout.table.numbers([column], ".")[column]
    values = layout.table.numbers([column], ",")[column] if np.isnan(values).mean() > 0.1 else values
    dark = (values <= 0.001 * np.nanmax(values, initial=0)).mean()
    return bool(
        0.25 < dark < 0.75 and (values < -5).mean() < 0.05 if part == HORIZONTAL else (values == 0).mean() < 0.25
    )


def _celsius(values: np.ndarray, label: str, notes: list[str]) -> np.ndarray:
    if re.search(r"(°\s?|deg\w*[ _]?|[\[(_])f\b|fahrenheit", label, re.IGNORECASE):
        notes.append("Its temperatures were converted from Fahrenheit.")
        return (values - 32) / 1.8
    if not (values < 180).any() and (values < 340).any():
        notes.append("Its temperatures were converted from kelvin.")
        return values - 273.15
    return values


def _plausible(part: str, values: np.ndarray, column: str, name: str) -> np.ndarray:
    least, most, unit = _RANGES.get(part, _SUN_RANGE)
    if (odd := values[(values < least) | (values > most)]).size:
        problem = f"Column '{column}' reaches {odd[0]:g}, which cannot be the {_WORDS[part]} in {unit}."
        raise refuse(name, problem, "Give the unit in the column's name, and leave a missing value's cell empty.")
    if part == AIR and (doubt := plausibility.MEAN_AIR_C.doubt(float(values.mean()))) and doubt.absurd:
        raise refuse(name, f"Column '{column}': {doubt.problem}", "Give its unit in the column's name, such as (°F).")
    if part == HORIZONTAL and not 400 < (total := values.sum() / 1000) < 3200:
        problem = f"Column '{column}' adds up to {total:,.0f} kWh/m2 a year, which no place on earth gets."
        raise refuse(name, problem, "Give global horizontal irradiance, with its unit in the column's name.")
    return read_only(values.copy() if part == AIR else values.clip(0) + 0.0)


def district_weather(
    scenario: Scenario, weather: WeatherYear, *, tilt: float | None = None, azimuth: float | None = None
) -> tuple[dict[str, np.ndarray], list[str]]:
    """The scenario's weather columns on the district's clock, and what was done to get them."""
    if not (0 <= (tilt or 0) <= 90 and 0 <= (azimuth or 0) <= 360):
        mend = "Give a tilt from 0 to 90 degrees, and an azimuth from 0 to 360, where 180 is south."
        raise refuse("PV panels", "The tilt or the azimuth is out of range.", mend)
    if (here := place_of(scenario) or weather.place) is None:
        mend = "Draw or import a building first."
        raise refuse(weather.name, "Neither it nor the district has a place, so the sun's course is not known.", mend)
    lon, lat = there = weather.place or here
    notes = []
    if (far_km := geodesic_length_m([here, there]) / 1000) > _FAR_KM:
        notes.append(f"The weather file is for {lat:.2f} N, {lon:.2f} E, which is {far_km:,.0f} km from the district.")
    shift, late_h = _shift(weather, there, here, notes)
    series = {part: np.roll(values, shift) for part, values in weather.series.items()}
    if HORIZONTAL not in series and PLANE in series and weather.panel:
        series[HORIZONTAL] = solar.horizontal_w_m2(lon, lat, series[PLANE], weather.panel, late_h).round(2)
        notes.append("Horizontal irradiance is estimated from the file's inclined plane.")
    columns = {
        name: series[part] for part, name in ((AIR, AIR_TEMPERATURE), (HORIZONTAL, IRRADIANCE)) if part in series
    }
    own = weather.panel or (solar.tilt_deg(lat), solar.azimuth_deg(lat))
    panel = (own[0] if tilt is None else tilt, own[1] if azimuth is None else azimuth)
    facing = f"at a tilt of {panel[0]:.0f} degrees and an azimuth of {panel[1]:.0f} (180 is south)"
    if PV in series and panel == own:
        columns[PV_YIELD] = series[PV]
        notes.append(
            f"PV yield is the file's own: {series[PV].sum():,.0f} kWh per kWp{f', {facing}' * bool(weather.panel)}."
        )
    elif HORIZONTAL in series:
        air_c = series[AIR] if AIR in series else _air_of(scenario, weather.name)
        angles = {"tilt": panel[0], "azimuth": panel[1], "late_h": late_h}
        pv = solar.pv_yield(lon, lat, series[HORIZONTAL], air_c, diffuse_w_m2=series.get(DIFFUSE), **angles).round(5)
        columns[PV_YIELD] = pv
        notes.append(f"PV yield is modelled: {pv.sum():,.0f} kWh per kWp a year, for unshaded panels {facing}.")
    elif PV in series:
        problem = "It has PV yield but no irradiance for a fixed plane, so the panels cannot be turned."
        raise refuse(weather.name, problem, "Leave the tilt and azimuth as they are.")
    if lacking := [
        words for name, words in ((AIR_TEMPERATURE, "air temperature"), (PV_YIELD, "sunshine")) if name not in columns
    ]:
        notes.append(f"The file has no {lacking[0]}: the district keeps its own.")
    notes.append(f"Hours are {clock_name(clock_h(here[0]))}, with no summer time.")
    return {name: read_only(values) for name, values in columns.items()}, notes


def with_weather(
    scenario: Scenario, weather: WeatherYear, *, tilt: float | None = None, azimuth: float | None = None
) -> Scenario:
    """The scenario with this weather in its series, and its source and clock in its description.

    `tilt` is from the horizontal and `azimuth` clockwise from north, in degrees. By default, panels face the equator.
    """
    columns, notes = district_weather(scenario, weather, tilt=tilt, azimuth=azimuth)
    stated = f"The weather is from {weather.name}, {weather.source}. {' '.join(notes)}"
    before, scenario = scenario, unfrozen(scenario) if AIR_TEMPERATURE in columns else scenario
    tables = scenario.tables
    changes = {
        "description": f"{_STATED.sub('', scenario.description)} {stated}".strip(),
        "tables": Tables(tables.columns | columns, tables.day_map, tables.notes),
    }
    if AIR_TEMPERATURE in columns and IRRADIANCE in columns and (here := place_of(scenario) or weather.place):
        air_c, sun = (np.bincount(MONTH_OF_DAY.repeat(HOURS), columns[name]) for name in (AIR_TEMPERATURE, IRRADIANCE))
        normals = tuple((air_c / (MONTH_DAYS * HOURS)).round(1).tolist())
        changes["weather"] = Weather(
            lon=here[0],
            lat=here[1],
            temperature_c=normals,
            irradiation_kwh_m2=tuple((sun / 1000).round(1).tolist()),
            source=f"{weather.name}, {weather.source}.",
            **_kept(scenario.weather, normals),
        )
    return following(before, scenario.model_copy(update=changes))


def _kept(old: Weather | None, normals: tuple[float, ...]) -> dict[str, Any]:
    """What no weather file states. A design temperature that was only estimated follows the new normals."""
    if old is None:
        return {}
    estimated = old.design_temperature_c == likely_design_c(old.temperature_c)
    design_c = likely_design_c(normals) if estimated else old.design_temperature_c
    return {"design_temperature_c": design_c, "holidays": old.holidays, "standard_profiles": old.standard_profiles}


def _air_of(scenario: Scenario, name: str) -> np.ndarray:
    if (given := scenario.tables.columns.get(AIR_TEMPERATURE)) is not None and np.isfinite(given).all():
        return given
    if scenario.weather is None:
        raise refuse(name, "PV yield needs the air temperature, and it has none.", f"Add a column {AIR_TEMPERATURE}.")
    return air_temperature_c(scenario.weather)


def _shift(
    weather: WeatherYear, there: tuple[float, float], here: tuple[float, float], notes: list[str]
) -> tuple[int, float]:
    """By how many hours to move the file, and how long after the middle of each hour its sunshine then holds.

    The file's stated zone decides, unless its sun is then in the wrong place.
    """
    offset = weather.utc_offset_h
    sample_h = weather.sample_h
    part = next((part for part in (HORIZONTAL, PLANE, PV) if part in weather.series), None)
    if part == HORIZONTAL or (part and offset is None):
        height = np.cos(np.radians(sun_position(*there)[0])).clip(0)
        # The zone in which the file's sunshine would be centred on solar noon.
        by_sun = clock_h(there[0]) + _middle_h(weather.series[part]) + sample_h - 0.5 - _middle_h(height)
        lead = (by_sun - (clock_h(there[0]) if offset is None else offset) + 12) % 24 - 12
        if offset is None:
            offset = clock_h(there[0]) + round(2 * lead) / 2
            notes.append(f"The file names no time zone: the sun's course shows it to be about {clock_name(offset)}.")
        elif abs(lead) > 0.65:
            notes.append(f"The file says {clock_name(offset)}, but its sun fits {clock_name(offset + round(lead))}.")
            offset += round(lead)
    elif offset is None:
        notes.append("The file names no time zone and has no sunshine to show it: the district's clock was assumed.")
        offset = clock_h(here[0])
    # A file from another longitude keeps its solar time.
    apart_h = round(((there[0] - here[0] + 180) % 360 - 180) / 15)
    shift = int(np.ceil(clock_h(here[0]) + apart_h - offset - 0.5))
    return (shift + 12) % 24 - 12, (sample_h - 0.5 - shift - offset + clock_h(there[0]) + 12) % 24 - 12


def _middle_h(sunshine: np.ndarray) -> float:
    """The hour of the day about which the sunshine is centred."""
    turn = np.exp(2j * np.pi * np.arange(HOURS) / HOURS)
    return float(np.angle(sunshine.reshape(-1, HOURS).sum(axis=0) @ turn) % (2 * np.pi) * HOURS / (2 * np.pi))
