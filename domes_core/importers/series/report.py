"""How a meter, price or weather file was read, in figures."""

from typing import Any

import numpy as np

from domes_core.errors import ScenarioError
from domes_core.importers.series.meters import Reading, pick_column, read_meter
from domes_core.importers.series.weather import WeatherYear, read_weather
from domes_core.importers.series.weather_formats import AIR, HORIZONTAL, PLANE, PV, read_layout
from domes_core.reading.resample import clock_name
from domes_core.reading.units import find_unit

_WEATHER_UNITS = {AIR: ("°C", 1), PV: ("kW/kWp", 1)}


def report(
    data: bytes, name: str, *, column: str | None = None, unit: str | None = None, **options: Any
) -> dict[str, Any]:
    """`sum`, `mean` and `peak` are of the hourly series, in `unit`."""
    layout = read_layout(data, name, options.get("sheet"))
    of_weather = {key: options.pop(key, None) for key in ("temperature", "irradiance")}
    of_meter = {key: options.pop(key, None) for key in ("rows", "counter", "doubtful", "rate")}
    is_weather = not layout.plain or any(of_weather.values())
    if layout.plain and AIR in layout.parts and HORIZONTAL in layout.parts and not unit:
        is_weather |= not column
        for part, key in ((AIR, "temperature"), (HORIZONTAL, "irradiance")):
            labels = [layout.table.label(c) for c in layout.parts[part]]
            if column in labels and (len(labels) > 1 or not find_unit(column or "")):
                is_weather, of_weather[key] = True, of_weather[key] or column
    if not is_weather:
        return _of_meter(read_meter(data, name, column=column, unit=unit, **options, **of_meter))
    return _of_weather(read_weather(data, name, **options, **of_weather), column, unit)


def _figures(values: np.ndarray) -> dict[str, Any]:
    known = values[~np.isnan(values)]
    if not known.size:
        return {"hours": 0, "sum": 0.0, "mean": None, "peak": None}
    return {"hours": len(known), "sum": float(known.sum()), "mean": float(known.mean()), "peak": float(known.max())}


def _clock(utc_offset_h: float | None) -> str:
    return "the file's standard time" if utc_offset_h is None else clock_name(utc_offset_h)


def _of_meter(reading: Reading) -> dict[str, Any]:
    hours, unit = reading.hours, reading.unit
    metered = unit.quantity in ("power", "energy")
    try:
        reading.year_values()
        notes = [*reading.notes, *(f"As a scenario's series: {n}" for n in hours.year(reading.which_year)[1])]
        is_year = True
    except ScenarioError as error:
        notes, is_year = list(dict.fromkeys([*reading.notes, error.faults[0].problem])), False
    return {
        "kind": "meter" if metered else unit.quantity,
        "column": reading.column,
        "unit": "kW" if metered else unit.name,
        **_figures(reading.values if metered else reading.values / unit.factor),
        "is_year": is_year,
        "start": hours.start.isoformat(" ", "minutes") if hours.dated else None,
        "clock": _clock(hours.utc_offset_h),
        "step_minutes": hours.step_s / 60,
        "columns": list(reading.columns),
        "notes": [*notes, *reading.warnings],
        "warnings": list(reading.warnings),
    }


def _of_weather(weather: WeatherYear, column: str | None, unit: str | None) -> dict[str, Any]:
    series = weather.series
    parts = {name: part for part, name in weather.columns.items()}
    aliases = {"air_temperature_c": AIR, "irradiance_w_m2": HORIZONTAL, "ghi": HORIZONTAL, "pv_yield": PV, "t2m": AIR}
    part = (aliases | {"g(h)": HORIZONTAL, "temperature": AIR}).get((column or "").lower(), "")
    if column and part not in series:
        part = parts[pick_column(weather.name, parts, column)]
    part = part or next(part for part in (HORIZONTAL, PV, PLANE, AIR) if part in series)
    shown, factor = _WEATHER_UNITS.get(part, ("kW/m2", 1e-3))
    ignored = [f"The unit {unit} was not used: the format fixes its own."] if unit else []
    return {
        "kind": "weather",
        "column": weather.columns[part],
        "unit": shown,
        **_figures(series[part] * factor),
        "is_year": True,
        "mean_temperature_c": float(series[AIR].mean()) if AIR in series else None,
        "irradiation_kwh_m2": float(series[HORIZONTAL].sum() / 1000) if HORIZONTAL in series else None,
        "pv_yield_kwh_kwp": float(series[PV].sum()) if PV in series else None,
        "place": weather.place and {"lon": weather.place[0], "lat": weather.place[1]},
        "clock": _clock(weather.utc_offset_h),
        "columns": list(parts),
        "notes": [f"It was read as {weather.source}.", *weather.notes, *ignored],
        "warnings": list(weather.warnings),
    }
