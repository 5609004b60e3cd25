"""A scenario's nodes, streets, technologies, carriers and networks as an Excel workbook, a row each.

A column is a key of the scenario file, with dots for its levels. Row 1 says it in words, and row 2 is the key.
Time-of-use periods are numbered from 1, as in `periods.1.from_hour`. Any other key that holds a list has no column.
"""

import io
import json
import re
from collections.abc import Iterator
from typing import Any

from domes_core.errors import ScenarioError
from domes_core.importers.workbook.record import RECORD, record_of
from domes_core.scenario.columns import PROFILES
from domes_core.scenario.edits.months import read_months
from domes_core.scenario.schema import KINDS, Cable, Period, Pipe, Scenario

Key = tuple[str, ...]
Row = dict[Key, Any]

FORMAT = 1
ABOUT = "About"
SHEETS = {
    "Buildings": "nodes",
    "Streets": "streets",
    "Technologies": "technologies",
    "Carriers": "carriers",
    "Networks": "networks",
}
NAME: Key = ("name",)
UNCHANGED = "(as it was)"
"""In place of a text that is too long for a cell."""
_LONGEST_CELL = 32_000
_LISTS = {("exchange",), ("input",)}
_FIRST = {
    "nodes": "id name role lat lon floor_area_m2 roof_area_m2",
    "streets": "from to name length_m surface service",
    "technologies": "name kind cost_per_size fixed_cost lifetime_years om_share grant_share",
    "carriers": "name import_price export_price import_co2 export_co2 everywhere "
    "peak_charge max_import_kw max_export_kw",
    "networks": "name cost_per_m cost_per_kw_m loss_per_m lifetime_years om_share grant_share "
    "bidirectional users_feed_in",
}
_STAND_FOR_EMPTY = {"demand": ("estimated", False), "connections": ("fixed_cost", 0), "lines": ("build", "allowed")}
_ALWAYS = {
    ("pipe",): ("supply_c", Pipe().supply_c),
    ("cable",): ("voltage_kv", Cable().voltage_kv),
    ("service",): ("fixed_cost", 0),
}
"""A cell that says that the part is there, even if all its values are the defaults."""
_WORDS = {
    "lat": "latitude (°)", "lon": "longitude (°)", "floor_area_m2": "floor area (m²)", "roof_area_m2": "roof area (m²)",
    "full_load_hours": "full-load hours (for a stated peak)",
    "annual_mwh": "demand (MWh a year)", "profile": "generated profile", "shape": "series",
    "max_size": "largest size ({})", "existing_size": "existing size ({})", "min_size": "least size ({})",
    "exchange": "grid connection for", "length_m": "length (m; empty: along its path)", "path": "bends (lon lat; ...)",
    "existing_kw": "existing line (kW)", "cost_per_size": "cost (EUR per kW, kWp or kWh)",
    "fixed_cost": "fixed cost (EUR)", "lifetime_years": "lifetime (years)", "om_share": "upkeep (share a year)",
    "import_price": "buying price (EUR/kWh)", "export_price": "selling price (EUR/kWh)",
    "import_co2": "CO2 (kg/kWh)", "export_co2": "CO2 credit (kg/kWh)", "cost_per_m": "cost (EUR/m)",
    "cost_per_kw_m": "cost (EUR per kW and m)", "loss_per_m": "loss (share per m)", "slope": "kW out per kW in",
    "offset_kw": "offset (kW)", "min_load": "least load (share)", "supply_c": "supply (°C)", "source_c": "source (°C)",
    "cost_per_kw": "cost (EUR/kW)", "max_kw": "largest capacity (kW)", "grant_share": "grant (share)",
    "peak_charge": "peak charge (EUR per kW a year)", "max_import_kw": "buying limit (kW)",
    "max_export_kw": "selling limit (kW)", "from_hour": "from (hour, 0-23)", "to_hour": "to (hour, 1-24)",
    "months": "months (Nov-Feb or 1, 2; empty: all)", "min_lift_k": "least lift (K)", "return_c": "return (°C)",
    "ground_c": "ground (°C)", "max_velocity_m_s": "highest velocity (m/s)", "roughness_mm": "roughness (mm)",
    "max_pressure_drop_pa_m": "highest pressure drop (Pa/m)", "insulation_w_m_k": "insulation (W per m and K)",
    "pump_efficiency": "pump efficiency (share)", "voltage_kv": "voltage (kV)",
    "max_voltage_drop": "highest voltage drop (share)", "footprint": "footprint (WKT, m from the node)",
    "loss_w_m": "standing loss (W/m)", "service": "service line (yes or no; empty: if a building's only street)",
}  # fmt: skip
_BY_NAME = {
    "connect": "connects to the {} network (must, may or never)",
    "surfaces": "{} adds (EUR/m)",
    "auxiliary": "also takes {} (kW per kW)",
}
"""The words for keys that end in a name of the planner's."""
_CHOICES = {
    "role": ("building", "plant_site", "grid_connection", "junction"),
    "build": ("allowed", "forced", "forbidden"),
    "kind": tuple(KINDS),
    "profile": PROFILES,
    "days": ("all", "weekdays", "weekends"),
}
_HELP = (
    "Change cells, add, delete or sort rows, and import this file into the district that it came from. Only what you "
    "changed is taken.",
    "Row 2 of each sheet holds the keys of the scenario file. Keep it. To add a column, write its key there.",
    "An empty cell takes its default. To allow a plant, give its largest size; to remove it, clear its cells.",
    "Buildings also lists plant sites and junctions, because streets end at them.",
    "Time-of-use periods are numbered, and the last wins. A node's own tariff has the carrier's keys after its name: "
    "tariffs.electricity.import_price, or tariffs.electricity.periods.1.from_hour.",
    "A sheet or a column that you delete leaves that part of the district as it is. So are series, weather, "
    "typical days, futures and the networks' sizes left, which are not in this file.",
    "A hidden sheet holds a copy of all that was exported, by which your changes are told. It also holds what you "
    "delete here: mind that before you pass the file on.",
)


def key_text(key: Key) -> str:
    return ".".join(re.sub(r"([.\\])", r"\\\1", part) for part in key)


def key_of(text: str) -> Key:
    return tuple(re.sub(r"\\(.)", r"\1", part).strip() for part in re.findall(r"(?:\\.|[^.\\])+", text))


def naming(group: str) -> tuple[Key, ...]:
    """The columns that tell a sheet's rows apart."""
    return {"nodes": (("id",),), "streets": (("from",), ("to",))}.get(group, (NAME,))


def name_of(group: str, row: Row) -> str:
    return "-".join(str(row.get(key, "")) for key in naming(group))


def period_at(key: Key) -> int | None:
    """Where the period's number stands in the key of one of its cells."""
    place = 3 if key[0] == "tariffs" else 1
    return place if key[place - 1 : place] == ("periods",) and len(key) > place else None


def period_numbers(row: Row, owner: Key) -> list[str]:
    """Those of the periods under the key `owner` that have a cell in this row, in order."""
    numbers = {key[len(owner)] for key in row if period_at(key) == len(owner) and key[: len(owner)] == owner}
    return sorted(numbers, key=lambda number: (len(number), number))


def rows_of(scenario: Scenario, group: str) -> list[Row]:
    """One part of the scenario as its sheet shows it."""
    parts = getattr(scenario, group)
    named = parts.items() if isinstance(parts, dict) else ((None, part) for part in parts)
    return [
        ({NAME: name} if name is not None else {})
        | dict(_cells((), part.model_dump(by_alias=True, exclude_defaults=True)))
        for name, part in named
    ]


def _cells(key: Key, value: Any) -> Iterator[tuple[Key, Any]]:
    if isinstance(value, dict):
        if not value and len(key) == 2 and key[0] in _STAND_FOR_EMPTY:
            value = dict([_STAND_FOR_EMPTY[key[0]]])
        elif key in _ALWAYS:
            value = dict([_ALWAYS[key]]) | value
        for name, inner in value.items():
            yield from _cells((*key, name), inner)
    elif period_at((*key, "1")) == len(key):
        for number, period in enumerate(value, 1):
            yield from _cells((*key, str(number)), period or {"days": "all"})
    elif period_at(key) and key[-1] == "months":
        yield key, ", ".join(map(str, value))
    elif key == ("path",):
        yield key, "; ".join(f"{lon!r} {lat!r}" for lon, lat in value)
    elif key in _LISTS:
        names = [value] if isinstance(value, str) else list(value)
        simple = not any(re.search(r"[,;\[]", name) for name in names)
        yield key, ", ".join(names) if simple else json.dumps(names, ensure_ascii=False)
    else:
        yield key, value


def nested(row: Row) -> dict[str, Any]:
    """A row as the scenario file would hold it. Raises ValueError with the key whose cell cannot be read."""
    data: dict[str, Any] = {}
    for key, value in sorted(row.items(), key=lambda item: len(item[0])):
        try:
            if key == ("path",):
                value = [[float(part) for part in bend.split()] for bend in value.split(";") if bend.strip()]
            elif key in _LISTS:
                value = json.loads(value) if value[0] == "[" else re.findall(r"[^,;\s](?:[^,;]*[^,;\s])?", value)
                value = value[0] if key == ("input",) and len(value) == 1 else value
            elif place := period_at(key):
                if not re.fullmatch(r"[1-9][0-9]*", key[place]) or len(key) == place + 1:
                    raise ValueError
                value = list(read_months(value)) if key[-1] == "months" else value
            group = data
            for part in key[:-1]:
                group = group.setdefault(part, {})
            group[key[-1]] = value
        except (ValueError, TypeError, AttributeError, RecursionError, ScenarioError):
            raise ValueError(key) from None
    for owner in {key[:place] for key in row if (place := period_at(key))}:
        tariff = data["tariffs"][owner[1]] if len(owner) > 1 else data
        tariff["periods"] = [tariff["periods"][number] for number in period_numbers(row, owner)]
    return data


def _columns(scenario: Scenario, group: str, rows: list[Row]) -> list[Key]:
    """The keys in use, and empty columns for what a planner is likely to add."""
    first = [(key,) for key in _FIRST[group].split()]
    spare: list[Key] = []
    if group == "nodes":
        needed = [name for name in scenario.carriers if any(name in node.demand for node in scenario.nodes)]
        spare += [("demand", name, key) for name in needed or scenario.carriers for key in ("annual_mwh", "profile")]
        spare += [
            ("technologies", name, key) for name in scenario.technologies for key in ("max_size", "existing_size")
        ]
        spare += [("exchange",), *(("connect", name) for name in scenario.networks)]
    elif group == "carriers":
        most = max((len(carrier.periods) for carrier in scenario.carriers.values()), default=0)
        spare += [("periods", str(number), key) for number in range(1, most + 2) for key in Period.model_fields]
    elif group == "streets":
        spare += [("lines", name, key) for name in scenario.networks for key in ("existing_kw", "build", "cost_factor")]
    used = (key for row in rows for key, value in row.items() if fits_a_cell(value))
    keys = list(dict.fromkeys([*first, *spare, *used]))
    order = {head: i for i, head in enumerate(dict.fromkeys(key[:depth] for key in keys for depth in (1, 2)))}
    return sorted(keys, key=lambda key: (order[key[:1]], order[key[:2]]))


def words_of(scenario: Scenario, key: Key) -> str:
    plant = scenario.technologies.get(key[1]) if len(key) > 1 else None
    unit = "kW" if plant is None else plant.size_unit
    words = _WORDS.get(key[-1], key[-1].replace("_", " ")).replace("{}", unit)
    if len(key) == 2 and key[0] in _BY_NAME:
        words = _BY_NAME[key[0]].format(key[1].replace("_", " "))
    owners = [key[0]] if len(key) > 1 and key[:1] in (*_ALWAYS, ("pumps",)) else []
    if len(key) > 2 and key[0] != "periods":
        owners.append(key[1].replace("_", " ") + {"connections": " connection", "tariffs": " tariff"}.get(key[0], ""))
    if place := period_at(key):
        owners.append(f"period {key[place]}")
    words = f"{', '.join(owners)}: {words}" if owners else words
    return words[:1].upper() + words[1:]


def write_workbook(scenario: Scenario) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.datavalidation import DataValidation

    book = Workbook()
    book.remove(book.active)
    for title, group in SHEETS.items():
        sheet = book.create_sheet(title)
        rows = rows_of(scenario, group)
        keys = _columns(scenario, group, rows)
        for column, key in enumerate(keys, 1):
            letter = get_column_letter(column)
            head, code = _put(sheet, 1, column, words_of(scenario, key)), _put(sheet, 2, column, key_text(key))
            head.font, head.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="0B6E75")
            head.alignment, code.font = Alignment(wrap_text=True, vertical="top"), Font(size=8, color="5D6A76")
            sheet.column_dimensions[letter].width = 24 if key[-1] in ("name", "profile", "shape") else 15
            if key in (("id",), ("from",), ("to",)) or key[-1] == "months":
                sheet.column_dimensions[letter].number_format = "@"
            if key[-1] in _CHOICES:  # Offered and not enforced, since a list in a cell holds only 255 characters.
                options = [name for name in _CHOICES[key[-1]] if key[-1] != "profile" or name.endswith(key[1])]
                if options and len(listed := ",".join(options)) < 250:
                    menu = DataValidation(type="list", formula1=f'"{listed}"', allow_blank=True)
                    menu.add(f"{letter}3:{letter}{len(rows) + 1000}")
                    sheet.add_data_validation(menu)
            for line, row in enumerate(rows, 3):
                if fits_a_cell(row.get(key)):
                    cell = _put(sheet, line, column, row[key])
                    if key[-1] == "months":  # Or Excel would take 1,2 for a number and 1-3 for a date.
                        cell.number_format = "@"
        sheet.row_dimensions[1].height = 48
        sheet.freeze_panes = "B3"
        sheet.auto_filter.ref = f"A2:{get_column_letter(len(keys))}{len(rows) + 2}"  # It sorts below the keys.
    about = book.create_sheet(ABOUT)
    about.column_dimensions["A"].width = 110
    _put(about, 1, 2, FORMAT)
    for line, text in enumerate(("DOMES workbook format", scenario.name, scenario.description, "", *_HELP), 1):
        _put(about, line, 1, text).alignment = Alignment(wrap_text=True)
    record = book.create_sheet(RECORD)
    record.sheet_state = "veryHidden"
    for line, text in enumerate(record_of(scenario, SHEETS.values()), 1):
        _put(record, line, 1, text)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def fits_a_cell(value: Any) -> bool:
    return isinstance(value, str | int | float)


def shown(value: Any) -> Any:
    """What a cell can hold of a value."""
    if not isinstance(value, str):
        return value
    return UNCHANGED if len(value) > _LONGEST_CELL else re.sub(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]", " ", value)


def _put(sheet: Any, line: int, column: int, value: Any) -> Any:
    cell = sheet.cell(line, column, shown(value))
    if isinstance(value, str):
        cell.data_type, cell.number_format = "s", "@" if column <= 2 else "General"  # Never a formula.
        cell.quotePrefix = value.startswith(("=", "+", "-", "@"))
    return cell
