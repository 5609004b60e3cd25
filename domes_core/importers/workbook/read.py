"""An edited workbook back into the scenario that it came from, with each fault named by sheet and cell."""

import io
import math
import re
import warnings
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any, get_args

from domes_core.errors import Fault, ScenarioError, refuse
from domes_core.importers.maps.layers import counted, text_of
from domes_core.importers.workbook.write import (
    ABOUT,
    FORMAT,
    NAME,
    SHEETS,
    Key,
    Row,
    key_of,
    key_text,
    nested,
    period_at,
    period_numbers,
    rows_of,
    shown,
)
from domes_core.reading import limits
from domes_core.reading.archives import plain_spreadsheet
from domes_core.reading.cells import clean, read_numbers
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.checks.schema_faults import STAND_IN, fit_schema
from domes_core.scenario.edits import months
from domes_core.scenario.edits.catalogue_edits import Group, move_in_futures
from domes_core.scenario.schema import Scenario, Unquoted

_UNREADABLE = ("It is damaged, has a password, or is no .xlsx file.", "Save it again as .xlsx.")
_MOST_ROWS, _MOST_COLUMNS = 200_000, 2_000
_TEXTS = {
    "id", "from", "to", "name", "path", "exchange", "input", "output", "carrier", "rated_on", "shape", "profile",
    "months", "address", "present_heating", "footprint",
}  # fmt: skip
_YES = {"yes", "true", "wahr", "ja", "vrai", "oui", "vero", "x"}
_NO = {"no", "false", "falsch", "nein", "faux", "non", "falso"}
_SWITCHES = {"estimated", "everywhere", "curtailable", "bidirectional", "users_feed_in", "cooling"}
_OWNERS = {
    "nodes": "Node",
    "streets": "Street",
    "technologies": "Technology",
    "carriers": "Carrier",
    "networks": "Network",
}


@dataclass
class _Sheet:
    title: str
    group: str
    columns: dict[Key, int] = field(default_factory=dict)
    lines: list[int] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    @property
    def naming(self) -> tuple[Key, ...]:
        """The columns that tell its rows apart."""
        return {"nodes": (("id",),), "streets": (("from",), ("to",))}.get(self.group, (NAME,))

    def name_of(self, row: Row) -> str:
        return "-".join(str(row.get(key, "")) for key in self.naming)

    def cell(self, line: int, column: int) -> str:
        from openpyxl.utils import get_column_letter

        return f"Sheet {self.title}, cell {get_column_letter(column)}{line}"

    def cell_for(self, position: int, path: str) -> str:
        """The cell of a key, or else the filled cell of that row whose key is most like it."""
        row = self.rows[position]
        for owner in {key[:place] for key in row if (place := period_at(key))}:
            found = re.match(rf"{re.escape('.'.join(owner))}, entry (\d+)", path)
            if found and (number := period_numbers(row, owner)[int(found[1]) - 1 :][:1]):
                path = ".".join((*owner, *number)) + path[found.end() :]
        path = path.partition(", entry")[0]

        def likeness(key: Key) -> tuple[bool, int, bool]:
            depth = sum(f"{path}.".startswith(".".join(key[:end]) + ".") for end in range(1, len(key) + 1))
            return ".".join(key) == path, depth, key in row

        return self.cell(self.lines[position], self.columns[max(self.columns, key=likeness)])


def read_workbook(data: bytes, name: str, base: Scenario) -> tuple[Scenario, list[str]]:
    """`base` with the workbook's sheets in place of its own parts, and what that changes."""
    faults: list[Fault] = []
    sheets = _sheets(data, name, faults)
    document = base.model_dump(by_alias=True, exclude_defaults=True, exclude={sheet.group for sheet in sheets})
    changes = []
    for sheet in sheets:
        changes.append(_compare(sheet, rows_of(base, sheet.group)))
        document[sheet.group] = _part(sheet, faults)
    scenario, misfits = fit_schema(document)
    if scenario is not None:
        scenario = scenario.model_copy(update={"tables": base.tables})
        scenario = _without_lost_factors(scenario, base, changes)
        known = {str(fault) for fault in find_faults(base)}
        moved = any(fault.place.endswith(("(lon)", "(lat)")) for fault in misfits)
        misfits += [
            fault
            for fault in find_faults(scenario)
            if str(fault) not in known
            and STAND_IN not in str(fault)
            and not (moved and fault.street is not None and fault.place.endswith("(length_m)"))
        ]
    taken = {fault.place for fault in faults}
    faults += [fault for misfit in misfits if (fault := _located(misfit, sheets)).place not in taken]
    if faults or scenario is None:
        raise ScenarioError(dict.fromkeys(faults))
    return scenario, changes


def _without_lost_factors(scenario: Scenario, base: Scenario, changes: list[str]) -> Scenario:
    """The workbook has no futures, so their factors on what it removes could not be mended there."""
    for group in get_args(Group):
        for name in [name for name in getattr(base, group) if name not in getattr(scenario, group)]:
            before, scenario = scenario, move_in_futures(scenario, group, name, None)
            if scenario.futures != before.futures:
                changes.append(f"Futures: the factors on {name} go, since it is no longer among the {group}.")
    return scenario


def _sheets(data: bytes, name: str, faults: list[Fault]) -> list[_Sheet]:
    if not data.startswith(b"PK"):
        raise refuse(name, *_UNREADABLE)
    data = plain_spreadsheet(data, name)
    values, formulas = (_load(data, name, computed) for computed in (True, False))
    stated = next(iter(values.get(ABOUT.casefold(), ())), ())[1:2]
    if stated and isinstance(stated[0], int | float) and stated[0] > FORMAT:
        raise refuse(f"Sheet {ABOUT}, cell B1", f"Workbook format {stated[0]} is unknown.", "Update DOMES.")
    sheets = [_Sheet(title, group) for title, group in SHEETS.items() if title.casefold() in values]
    if not sheets:
        problem = f"It has none of the sheets {', '.join(SHEETS)}."
        raise refuse(name, problem, "Export the district's workbook first, and edit that.")
    for sheet in sheets:
        _fill(sheet, values[sheet.title.casefold()], formulas[sheet.title.casefold()], faults)
    return sheets


def _load(data: bytes, name: str, computed: bool) -> dict[str, list[tuple[Any, ...]]]:
    """The cells of each sheet. If not `computed`, only whether each holds a formula, and otherwise its value."""
    from openpyxl import load_workbook

    wanted = {title.casefold() for title in (*SHEETS, ABOUT)}
    found: dict[str, list[tuple[Any, ...]]] = {}
    cells = 0
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            for sheet in load_workbook(
                io.BytesIO(data), read_only=True, data_only=computed, keep_links=False
            ).worksheets:
                if (title := sheet.title.strip().casefold()) not in wanted:
                    continue
                sheet.reset_dimensions()
                found[title] = []
                for line, row in enumerate(sheet.iter_rows()):
                    cells += max(len(row), 1)
                    limits.check_table(f"Sheet {sheet.title}", line + 1, 1)
                    limits.at_most(f"Sheet {sheet.title}", cells, limits.CELLS, "cells", "Clear the far cells.")
                    if any(cell.value is not None for cell in (row if line > _MOST_ROWS else row[_MOST_COLUMNS:])):
                        raise refuse(f"Sheet {sheet.title}", "It has too many rows or columns.", "Clear the far cells.")
                    found[title].append(tuple(_content(cell, computed) for cell in row[:_MOST_COLUMNS]))
    except ScenarioError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise.
        raise refuse(name, *_UNREADABLE) from None
    return found


def _content(cell: Any, computed: bool) -> Any:
    if not computed:
        return cell.data_type == "f"
    return "" if cell.value is None and cell.data_type == "str" else cell.value  # A formula that gives empty text.


def _fill(sheet: _Sheet, values: list[tuple[Any, ...]], formulas: list[tuple[Any, ...]], faults: list[Fault]) -> None:
    wanted = {key[0] for key in sheet.naming}
    head = next((i for i, row in enumerate(values[:30]) if wanted <= set(map(text_of, row))), None)
    if head is None:
        problem = f"The row of keys, with {' and '.join(sorted(wanted))}, is missing."
        raise refuse(f"Sheet {sheet.title}, cell A2", problem, "Copy row 2 from a new export.")
    for column, text in enumerate(map(text_of, values[head]), 1):
        if key_of(text) in sheet.columns:
            faults.append(Fault(sheet.cell(head + 1, column), f"'{text}' is the key of two columns.", "Keep one."))
        elif key_of(text):
            sheet.columns[key_of(text)] = column
    keys = {column: key for key, column in sheet.columns.items()}
    for line in range(head + 2, len(values) + 1):
        row = {}
        for column, (value, formula) in enumerate(zip(values[line - 1], formulas[line - 1], strict=True), 1):
            if column not in keys:
                continue
            try:
                if formula and value is None:
                    raise ValueError("Its formula has no value yet.", "Open the file in Excel and save it.")
                if text_of(value):
                    row[keys[column]] = _value(keys[column], value)
            except ValueError as error:
                faults.append(Fault(sheet.cell(line, column), *error.args))
        if row:
            sheet.lines.append(line)
            sheet.rows.append(row)


def _value(key: Key, value: Any) -> Any:
    if not isinstance(value, str | int | float):
        raise ValueError(
            f"It holds the date or time {value}.", "Format the cell as text or a number, and type it again."
        )
    if isinstance(value, str) and re.fullmatch(r"#(N/A|[A-Z/0]+[!?])", value):
        raise ValueError(f"It holds the error {value}.", "Mend its formula.")
    if key[-1] in _TEXTS:
        return text_of(value)
    if isinstance(value, bool) and key[-1] not in _SWITCHES:
        return str(value).upper()
    if not isinstance(value, str):
        return value
    text = clean(value)
    if key[-1] in _SWITCHES and text.casefold() in _YES | _NO:
        return text.casefold() in _YES
    if key[-1] in ("role", "build", "kind", "days"):
        return text.casefold().replace(" ", "_")
    by_point, by_comma = (float(read_numbers([text], mark)[0]) for mark in ".,")
    if "," in text and abs(by_point - by_comma) > 0:
        raise ValueError(f"'{text}' could be {by_point:g} or {by_comma:g}.", "Enter it as a number, not as text.")
    return next((number for number in (by_point, by_comma) if not math.isnan(number)), Unquoted(text))


def _compare(sheet: _Sheet, old_rows: list[Row]) -> str:
    """Say what changed. What did not is taken from the scenario, since a cell holds fewer digits and characters."""
    before: dict[str, list[Row]] = {}
    for row in old_rows:
        before.setdefault(sheet.name_of({key: text_of(shown(value)) for key, value in row.items()}), []).append(row)
    tally: Counter[str] = Counter()
    for row in sheet.rows:
        if not (same_name := before.get(sheet.name_of(row))):
            tally["added"] += 1
            continue
        old = same_name.pop(0)
        row.update({key: old[key] for key in row.keys() & old.keys() if _same(row[key], old[key])})
        for key in [key for key in row if key[0] == "demand" and key[-1] == "estimated" and old.get(key)]:
            total = (*key[:-1], "annual_mwh")
            if row.get(total) != old.get(total):
                del row[key]  # The planner's own figure.
        tally["changed"] += row != old
    tally["removed"] = sum(map(len, before.values()))
    said = ", ".join(f"{tally[what]:,} {what}" for what in ("changed", "added", "removed") if tally[what])
    return f"{sheet.title}: {counted(len(sheet.rows), 'row')}; {said or 'no change'}."


def _same(cell: Any, value: Any) -> bool:
    if isinstance(value, str):
        return text_of(cell) == shown(value).strip()
    return isinstance(cell, int | float) and math.isclose(cell, value, rel_tol=1e-14)


def _part(sheet: _Sheet, faults: list[Fault]) -> Any:
    """The sheet as the scenario file would hold it. Rows with no name of their own are faults, and are dropped."""
    parts = []
    first: dict[str, int] = {}
    for line, row in list(zip(sheet.lines, sheet.rows, strict=True)):
        name, place = sheet.name_of(row), sheet.cell(line, sheet.columns[sheet.naming[0]])
        if sheet.group != "streets" and (not name or name in first):
            problem = f"'{name}' is also in row {first[name]}." if name else f"The {sheet.naming[0][0]} is missing."
            faults.append(Fault(place, problem, "Give each row its own."))
            position = sheet.lines.index(line)
            del sheet.lines[position], sheet.rows[position]
            continue
        first[name] = line
        while True:
            try:
                parts.append(nested(row))
                break
            except ValueError as error:
                key = error.args[0]
                mend = "Clear it, or the cell it is part of."
                if key == ("path",):
                    mend = "Write bends as 11.89 45.41; 11.90 45.42."
                elif (at := period_at(key)) and key[at].isdigit() and key[-1] == "months":
                    mend = months.HOW
                elif at:
                    mend = "Number the periods in row 2, as in periods.1.from_hour."
                faults.append(Fault(sheet.cell(line, sheet.columns[key]), f"This is no valid {key_text(key)}.", mend))
                del row[key]
    return parts if sheet.group in ("nodes", "streets") else {part.pop("name"): part for part in parts}


def _located(fault: Fault, sheets: list[_Sheet]) -> Fault:
    """A fault of the scenario, at its cell if it has one."""
    for sheet in sheets:
        owner = f"{_OWNERS[sheet.group]} "
        if not fault.place.startswith(owner):
            continue
        if sheet.group == "streets" and fault.street is not None:
            position: int | None = fault.street
        else:
            named = (i for i, row in enumerate(sheet.rows) if fault.place.startswith(f"{owner}{sheet.name_of(row)} ("))
            position = next(named, None)
        if position is not None:
            rest = fault.place.removeprefix(f"{owner}{sheet.name_of(sheet.rows[position])}")
            path = rest.partition("(")[2].removesuffix(")")
            return replace(fault, place=sheet.cell_for(position, path), node=None, street=None)
    return fault
