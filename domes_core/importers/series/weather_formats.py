"""Which weather a file holds, in which columns, for which place and on which clock."""

import re
import unicodedata
from dataclasses import dataclass, field, replace

from domes_core.errors import refuse
from domes_core.importers.series.meters import series_table
from domes_core.reading import limits
from domes_core.reading.cells import read_numbers
from domes_core.reading.encoding import decode
from domes_core.reading.json_text import parse_json
from domes_core.reading.table import Table
from domes_core.reading.units import find_unit, stated_unit

AIR, HORIZONTAL, DIFFUSE, PLANE, PV = "air", "horizontal", "diffuse", "plane", "pv"

_LONGEST_HEAD = 20_000
_NUMBER = r"(-?\d+(?:[.,]\d+)?)"
_EPW_COLUMNS = {0: "year", 1: "month", 2: "day", 3: "hour", 6: "Dry bulb temperature", 13: "Global horizontal"}
_EPW_COLUMNS |= {15: "Diffuse horizontal"}
_NOT_AIR = r"dew|tau|wet|feucht|soil|boden|ground|water|wasser|module|cell|sky|supply|return|vorlauf|indoor|apparent"
_SUN = r"ghi|glob|^g\(h\)|^g(_?g?h)?\b|sw_?dwn|swgdn|ssrd|rsds|short.?wave|^sis\b|^fg_|^gre0"
_NAMES = {
    AIR: (r"temp(?!o\b)|^t(2m|a|air|amb|out|ext|_\w+)?\b|^tt_tu|dry.?bulb|^tre200|^tas\b", r"°\s?[cf]"),
    DIFFUSE: (r"dhi|diffus|^gd\(h\)|sw_diff|^fd_",),
    HORIZONTAL: (_SUN, r"irrad|strahlung|radia[tzc]|rayonnement|irragg|solar|insolation", r"w/m"),
    PV: (r"^pv\b|pv_yield|kwh?/kw",),
}
"""For each quantity, what its column may be called. A later pattern counts only if no column fits an earlier one."""
_NOT_HORIZONTAL = (
    r"dni|dhi|diffus|dire[ck]t|beam|normal|tilt|poa|plane|long|infra|cle?a?r.?sky|clear|^pv|extra|^etr|toa"
)
_UNLESS = {AIR: _NOT_AIR, HORIZONTAL: _NOT_HORIZONTAL + r"|illum|swtdn|sw_diff|reflect|net\b"}
_ABOUT = r"uncert|source|flag|\bcode|quali|^qn|(?<![a-z])(min|max|std)(?![a-z])"
OTHER_WEATHER = re.compile(
    rf"{_ABOUT}|{_NOT_AIR}|{_UNLESS[HORIZONTAL]}|wind|^w[sd]|hum|^rh|press|druck|^ps\b|rain|prec|snow|cloud|station"
    r"|^lat|^lon|zenith|azimuth|kw|price|demand|load",
    re.IGNORECASE,
)
"""Names that are neither air temperature nor global irradiance."""


@dataclass
class WeatherColumns:
    """A weather file's table, and what its format says about it."""

    table: Table
    source: str
    parts: dict[str, list[int]]
    """For each quantity, the columns that add up to it. For a plain table, those that might hold it."""
    place: tuple[float, float] | None = None
    utc_offset_h: float | None = None
    sample_h: float = 0.5
    """How far into each hour the sunshine holds."""
    panel: tuple[float, float] | None = None
    """Tilt, and azimuth from north, of the plane that `PLANE` and `PV` are for."""
    factors: dict[str, float] = field(default_factory=dict)
    missing: dict[str, float] = field(default_factory=dict)
    """The value from which on a number means that there is none."""
    plain: bool = False
    notes: list[str] = field(default_factory=list)


def read_layout(data: bytes, name: str, sheet: str | None = None) -> WeatherColumns:
    if re.match(rb"[^\x21-\x7e]*\{", data[:200]) or re.search(rb'\{\s*"inputs"\s*:', data[:500]):
        limits.check_size(name, len(data), limits.FILE_BYTES, "Give a few years at most.")
        return _pvgis_json(decode(data, name)[0], name)
    table = series_table(data, name, sheet)
    above = "\n".join(" ".join(row) for row in [*table.titles, table.header])[:_LONGEST_HEAD]
    header = _folded(table.header)
    if location := next(
        (row for row in [*table.titles, table.header] if row[0].upper() == "LOCATION" and len(row) > 8), None
    ):
        return _epw(table, location, above)
    if {"mm", "dd", "hh", "t", "b", "d"} <= set(header):
        return _reference_year(table, header, above)
    if "t2m" in header and {"g(h)", "g(i)", "gb(i)"} & set(header):
        return _pvgis_csv(table, above)
    return _plain(table)


def _folded(header: list[str]) -> list[str]:
    return [unicodedata.normalize("NFKC", title).lower() for title in header]


def _figure(text: str, pattern: str) -> float | None:
    match = re.search(rf"{pattern}[^\d\n-]*{_NUMBER}", text, re.IGNORECASE)
    return float(match[1].replace(",", ".")) if match else None


def _place(lon: float | None, lat: float | None) -> tuple[float, float] | None:
    return (lon, lat) if lon is not None and lat is not None and abs(lon) <= 180 and abs(lat) <= 90 else None


def _pvgis_csv(table: Table, above: str) -> WeatherColumns:
    patterns = ("longitude", "latitude", "time offset", "slope:", "azimuth:", r"\(kWp\)")
    lon, lat, offset, slope, aspect, kwp = (_figure(above, pattern) for pattern in patterns)
    return _pvgis(table, _place(lon, lat), offset, slope, aspect, kwp)


def _pvgis_json(text: str, name: str) -> WeatherColumns:
    document = parse_json(text, name, "Download it again.")
    try:
        rows = document["outputs"].get("tmy_hourly") or document["outputs"]["hourly"]
        header = sorted(rows[0], key=lambda key: not key.lower().startswith("time"))
        limits.check_table(name, len(rows), len(header))
        columns = [["" if row.get(key) is None else str(row[key]) for row in rows] for key in header]
        inputs = document["inputs"]
        location, fixed = inputs["location"], inputs.get("mounting_system", {}).get("fixed", {})
        figures = [location["longitude"], location["latitude"], location.get("irradiance_time_offset")]
        figures += [fixed.get(key, {}).get("value") for key in ("slope", "azimuth")]
        figures.append(inputs.get("pv_module", {}).get("peak_power"))
        lon, lat, offset, slope, aspect, kwp = (None if value is None else float(value) for value in figures)
    except (LookupError, TypeError, AttributeError, ValueError):
        problem = "It is JSON, but not a typical year or an hourly series from PVGIS."
        raise refuse(name, problem, "Give one of those, an EPW file, a test reference year or a table.") from None
    table = Table(name, header, list(columns), ["date", *["number"] * (len(header) - 1)], range(1, len(rows) + 1))  # type: ignore[list-item]
    return _pvgis(table, _place(lon, lat), offset, slope, aspect, kwp)


def _pvgis(
    table: Table,
    place: tuple[float, float] | None,
    offset_h: float | None,
    slope: float | None,
    aspect: float | None,
    kwp: float | None,
) -> WeatherColumns:
    at = {title: column for column, title in enumerate(_folded(table.header))}
    plane = ["g(i)"] if "g(i)" in at else ["gb(i)", "gd(i)", "gr(i)"]
    wanted = {AIR: ["t2m"], HORIZONTAL: ["g(h)"], DIFFUSE: ["gd(h)"], PLANE: plane, PV: ["p"]}
    parts = {part: [at[name] for name in names] for part, names in wanted.items() if set(names) <= at.keys()}
    if PV in parts and not kwp:
        problem = "It has PV power, but its title rows do not give the plant's nominal power."
        raise refuse(table.place, problem, "Use the file as PVGIS wrote it.")
    if not parts:
        raise refuse(
            table.place, "It has no air temperature, irradiance or PV power.", "Use the file as PVGIS wrote it."
        )
    for what, value, least, most in (
        ("time offset", offset_h, -1, 1),
        ("slope", slope, -90, 90),
        ("azimuth", aspect, -360, 360),
        ("nominal power", kwp, 0, 1e9),
    ):
        if value is not None and not least <= value <= most:
            raise refuse(table.place, f"Its {what} cannot be {value:g}.", "Use the file as PVGIS wrote it.")
    if offset_h is None:  # An hourly series has it in its stamps.
        minutes = re.search(r"(?::\d\d|\d:)(\d\d)(:00)?$", table.columns[0][0].strip())
        offset_h = int(minutes[1]) / 60 if minutes else 0
    panel = None if slope is None or aspect is None else (slope, (aspect + 180) % 360)
    source = "a PVGIS typical year" if HORIZONTAL in parts else "a PVGIS hourly series"
    layout = WeatherColumns(table, f"{source} (European Union)", parts, place, 0, offset_h, panel)
    layout.factors[PV] = 1 / (1000 * (kwp or 1))
    return layout


def _epw(table: Table, location: list[str], above: str) -> WeatherColumns:
    if len(table.columns) < 16:
        raise refuse(table.place, "Its rows have fewer columns than an EPW file's.", "Download it again.")
    header = [_EPW_COLUMNS.get(column, "") for column in range(len(table.columns))]
    figures = [cell for cell in location if cell][-4:]
    lat, lon, zone = read_numbers([*(cell.replace(",", ".") for cell in figures), "", ""][:3], ".").tolist()
    parts = {AIR: [6], HORIZONTAL: [13], DIFFUSE: [15]}
    layout = WeatherColumns(
        replace(table, header=header, units=[], misfit=None), "an EPW file", parts, _place(lon, lat)
    )
    layout.missing = {AIR: 99.9, HORIZONTAL: 9999, DIFFUSE: 9999}
    layout.utc_offset_h = zone if abs(zone) <= 14 else None
    if (offset_h := _figure(above, "irradiance time offset")) is not None:
        layout.utc_offset_h, layout.sample_h, layout.source = 0, offset_h % 1, "a PVGIS typical year (European Union)"
        if zone:
            layout.notes.append(f"Its header says UTC{zone:+g}, but PVGIS writes its rows in UTC.")
    return layout


def _reference_year(table: Table, header: list[str], above: str) -> WeatherColumns:
    """The German weather service's: B and D are direct and diffuse on the horizontal, and hours are CET."""
    east, north = _figure(above, r"rechtswert\s*:"), _figure(above, r"hochwert\s*:")
    if degrees := re.search(r"Lage:\s*(\d+)\D+(\d+)'N\D+(\d+)\D+(\d+)'O", above):
        place = _place(int(degrees[3]) + int(degrees[4]) / 60, int(degrees[1]) + int(degrees[2]) / 60)
    elif east and north:
        from pyproj import Transformer

        place = _place(*Transformer.from_crs(3034, 4326, always_xy=True).transform(east, north))
    else:
        place = None
    at = header.index
    parts = {AIR: [at("t")], HORIZONTAL: [at("b"), at("d")], DIFFUSE: [at("d")]}
    return WeatherColumns(table, "a DWD test reference year", parts, place, 1)


def _plain(table: Table) -> WeatherColumns:
    labels = {c: table.label(c).lower() for c, held in enumerate(table.kinds) if held == "number"}
    parts = {}
    for part, patterns in _NAMES.items():
        free = [c for c, label in labels.items() if not re.search(f"{_ABOUT}|{_UNLESS.get(part, '^$')}", label)]
        for pattern in patterns:
            if found := [c for c in free if re.search(pattern, labels[c])]:
                parts[part] = found
                break
    return WeatherColumns(table, "a table", parts, plain=True)


def sunshine_unit(table: Table, column: int) -> tuple[float, bool]:
    """The factor to W/m2 or Wh/m2, and whether the values are amounts in each step. A title may give the unit."""
    label = table.label(column)
    titles = [line for line in map(" ".join, table.titles) if line.startswith(f"{table.name(column)} ")]
    if unit := next(filter(None, map(find_unit, [label, *titles])), None):
        if unit.quantity.startswith(("power", "energy")):
            return 1000 * unit.factor, unit.quantity.startswith("energy")
    elif (stated := stated_unit(label)) and not re.match(r"(?i)w ?.?m", stated):
        problem = f"The unit '{stated[:40]}' of column '{table.name(column)}' is not one that DOMES can convert."
        raise refuse(table.place, problem, "Give irradiance in W/m2, and say so in the column's name.")
    return (1 / 3600, True) if label.lower() == "ssrd" else (1e4 / 3600, True) if "_LBERG" in label else (1, False)
