"""A workbook's sheets as rows of keys and values, each of which knows its cell."""

import io
import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from domes_core.errors import Fault, KeyPath, ScenarioError, refuse
from domes_core.importers.maps.layers import text_of
from domes_core.importers.workbook.record import RECORD, recorded
from domes_core.importers.workbook.write import (
    ABOUT,
    FORMAT,
    NAME,
    SHEETS,
    Key,
    Row,
    key_of,
    key_text,
    name_of,
    naming,
    nested,
    period_at,
    period_numbers,
)
from domes_core.reading import limits
from domes_core.reading.archives import plain_spreadsheet
from domes_core.reading.cells import clean, read_numbers
from domes_core.scenario.checks.schema_faults import FIELDS
from domes_core.scenario.edits import months
from domes_core.scenario.schema import Scenario, Unquoted

_UNREADABLE = ("It is damaged, has a password, or is no .xlsx file.", "Save it again as .xlsx.")
_MOST_ROWS, _MOST_COLUMNS = 200_000, 2_000
_TEXTS = {
    "id", "from", "to", "name", "path", "exchange", "input", "output", "carrier", "rated_on", "shape", "profile",
    "months", "address", "present_heating", "footprint", "surface",
}  # fmt: skip
_YES = {"yes", "true", "wahr", "ja", "vrai", "oui", "vero", "x"}
_NO = {"no", "false", "falsch", "nein", "faux", "non", "falso"}
_SWITCHES = {"estimated", "everywhere", "curtailable", "bidirectional", "users_feed_in", "cooling", "service"}


class _Error(str):
    """What a formula gave in place of a value, such as #N/A."""


@dataclass
class Sheet:
    title: str
    group: str
    columns: dict[Key, int] = field(default_factory=dict)
    lines: list[int] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def position_of(self, name: str) -> int | None:
        return next((position for position, row in enumerate(self.rows) if row.get(NAME) == name), None)

    def cell(self, line: int, column: int) -> str:
        from openpyxl.utils import get_column_letter

        return f"Sheet {self.title}, cell {get_column_letter(column)}{line}"

    def cell_for(self, position: int, path: KeyPath) -> str:
        """The cell of a row's key, or else the filled cell of that row whose key is most like it."""
        row = self.rows[position]
        wanted: Key = ()
        for step in path:
            if isinstance(step, str):
                wanted += (step,)
            elif wanted[-1:] == ("periods",):
                wanted += tuple(period_numbers(row, wanted)[step : step + 1])

        def likeness(key: Key) -> tuple[bool, int, bool]:
            return key == wanted, sum(key[:end] == wanted[:end] for end in range(1, len(key) + 1)), key in row

        return self.cell(self.lines[position], self.columns[max(self.columns, key=likeness)])


@dataclass(frozen=True)
class Book:
    sheets: list[Sheet]
    district: str
    """The name of the district that it was exported from, if it says."""
    exported: Scenario | None
    """That district as it was then. Earlier versions did not record it."""


def read_book(data: bytes, name: str, faults: list[Fault]) -> Book:
    """Cells that cannot be read are added to `faults`, and left out. So are rows with no name of their own."""
    if not data.startswith(b"PK"):
        raise refuse(name, *_UNREADABLE)
    data = plain_spreadsheet(data, name)
    values, formulas = (_load(data, name, computed) for computed in (True, False))
    first, second = [*values.get(ABOUT.casefold(), []), (), ()][:2]
    if len(first) > 1 and isinstance(first[1], int | float) and first[1] > FORMAT:
        raise refuse(f"Sheet {ABOUT}, cell B1", f"Workbook format {first[1]} is unknown.", "Update DOMES.")
    sheets = [Sheet(title, group) for title, group in SHEETS.items() if title.casefold() in values]
    if not sheets:
        problem = f"It has none of the sheets {', '.join(SHEETS)}."
        raise refuse(name, problem, "Export the district's workbook first, and edit that.")
    for sheet in sheets:
        _fill(sheet, values[sheet.title.casefold()], formulas[sheet.title.casefold()], faults)
        _drop_unnamed(sheet, faults)
    exported = recorded(row[0] for row in values.get(RECORD.casefold(), ()) if row)
    return Book(sheets, exported.name if exported else text_of(second[0] if second else ""), exported)


def _load(data: bytes, name: str, computed: bool) -> dict[str, list[tuple[Any, ...]]]:
    """The cells of each sheet. If not `computed`, only whether each holds a formula, and otherwise its value."""
    from openpyxl import load_workbook

    wanted = {title.casefold() for title in (*SHEETS, ABOUT, RECORD)}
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
    if cell.data_type == "e":
        return _Error(cell.value)
    return "" if cell.value is None and cell.data_type == "str" else cell.value  # A formula that gives empty text.


def _fill(sheet: Sheet, values: list[tuple[Any, ...]], formulas: list[tuple[Any, ...]], faults: list[Fault]) -> None:
    """Sorting may have put the row of keys, and that of words, anywhere among the others."""
    wanted = {key[0] for key in naming(sheet.group)}
    heads = (i for i, row in enumerate(values) if wanted <= set(map(text_of, row)))
    head = max(heads, key=lambda i: sum(text_of(cell).split(".")[0] in FIELDS for cell in values[i]), default=None)
    if head is None:
        problem = f"The row of keys, with {' and '.join(sorted(wanted))}, is missing."
        raise refuse(f"Sheet {sheet.title}, cell A2", problem, "Copy row 2 from a new export.")
    for column, text in enumerate(map(text_of, values[head]), 1):
        if key_of(text) in sheet.columns:
            faults.append(Fault(sheet.cell(head + 1, column), f"'{text}' is the key of two columns.", "Keep one."))
        elif key_of(text):
            sheet.columns[key_of(text)] = column
    keys = {column: key for key, column in sheet.columns.items()}
    headings = _headings(sheet, values, head)
    for line in (i + 1 for i in range(len(values)) if i not in headings):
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


def _headings(sheet: Sheet, values: Sequence[tuple[Any, ...]], head: int) -> set[int]:
    """The positions of the rows that hold no thing: the keys, the words, and any titles that were typed above them."""

    def is_text(row: tuple[Any, ...]) -> bool:
        return all(cell is None or isinstance(cell, str) for cell in row)

    def is_words(position: int) -> bool:
        row, names = values[position], [(sheet.columns[key], key[0].capitalize()) for key in naming(sheet.group)]
        if position == head or not is_text(row):
            return False
        full = sum(bool(text_of(cell)) for cell in row) > max(0.8 * len(sheet.columns), 4)  # It may be reworded.
        return all(row[column - 1 : column] == (word,) for column, word in names) or (full and position < head)

    words = next(filter(is_words, range(len(values))), head)
    above = range(min(words, head))
    titles = all(is_text(values[i]) and sum(bool(text_of(cell)) for cell in values[i]) <= 1 for i in above)
    return {head, words, *(above if titles else ())}


def _drop_unnamed(sheet: Sheet, faults: list[Fault]) -> None:
    if sheet.group == "streets":
        return
    (key,) = naming(sheet.group)
    first: dict[str, tuple[int, Row]] = {}
    for line, row in zip(sheet.lines, sheet.rows, strict=True):
        name = name_of(sheet.group, row)
        if name and name not in first:
            first[name] = (line, row)
            continue
        problem = f"'{name}' is also in row {first[name][0]}." if name else f"The {key[0]} is missing."
        faults.append(Fault(sheet.cell(line, sheet.columns[key]), problem, "Give each row its own."))
    sheet.lines, sheet.rows = [line for line, _ in first.values()], [row for _, row in first.values()]


def _value(key: Key, value: Any) -> Any:
    if not isinstance(value, str | int | float):
        raise ValueError(
            f"It holds the date or time {value}.", "Format the cell as text or a number, and type it again."
        )
    if isinstance(value, _Error):
        raise ValueError(f"It holds the error {value}.", "Mend its formula.")
    if key[0] == "connect":
        return text_of(value).strip().casefold()
    if key[-1] in _TEXTS and key[0] not in ("surfaces", "auxiliary"):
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


def part_of(sheet: Sheet, faults: list[Fault]) -> Any:
    """The sheet as the scenario file would hold it."""
    parts = []
    for position, row in enumerate(sheet.rows):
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
                faults.append(Fault(sheet.cell_for(position, key), f"This is no valid {key_text(key)}.", mend))
                del row[key]
    return parts if sheet.group in ("nodes", "streets") else {part.pop("name"): part for part in parts}
