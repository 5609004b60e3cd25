"""The one reader of tables: CSV, text and spreadsheets, in any encoding, with their titles and footers."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from domes_core.errors import ScenarioError, ask, refuse
from domes_core.reading.cells import Kind, clean, kind, read_numbers
from domes_core.reading.rows import LONE, Row, find_separator, is_unit, sample, sheet_rows, split_lines, text_lines
from domes_core.reading.spreadsheets import SPREADSHEETS, read_sheets

_TOTAL = re.compile(r"\W*(sub|grand )?(total\w{0,2}|sum|summe|somma|somme|suma|gesamt|average|mean|min|max)\b", re.I)
_LONGEST_TITLE = 1000
_FIGURES = ("number", "date", "time")


@dataclass
class Table:
    """The cells of a table's body as text, a column at a time."""

    place: str
    header: list[str]
    """Empty text where a column has no name."""
    columns: list[Sequence[str]]
    kinds: list[Kind]
    lines: Sequence[int]
    """For each row, its line in the file."""
    units: list[str] = field(default_factory=list)
    """From a row of units below the header, if there is one."""
    titles: list[Row] = field(default_factory=list)
    separator: str = ","
    has_commas: bool = True
    """False if no cell can hold one, which saves looking."""
    notes: list[str] = field(default_factory=list)
    misfit: ScenarioError | None = None
    """Set if a row has more cells than the header, or too few. Only a table with a row a day may."""

    def __len__(self) -> int:
        return len(self.lines)

    def name(self, column: int) -> str:
        return self.header[column] or f"column {column + 1}"

    def label(self, column: int) -> str:
        """Its name, with its unit if that has a row of its own."""
        return f"{self.name(column)} {self.units[column] if self.units else ''}".strip()

    def numbers(self, wanted: Iterable[int], decimal: str | None = None) -> dict[int, np.ndarray]:
        """NaN where a cell holds none. Each column has its own decimal mark, or if that is open, the others'."""
        if decimal not in (None, ".", ","):
            raise refuse(self.place, f"'{decimal}' is no decimal mark.", "Give . or ,")
        found, shared = {}, None
        for column in wanted:
            readings = self._readings(column, decimal)
            if len(readings) == 2 and not np.array_equal(readings["."], readings[","], equal_nan=True):
                shared = shared or self._shared_mark(column, readings)
                readings = {shared: readings[shared]}
            values = next(iter(readings.values()))
            found[column] = np.where(np.isfinite(values), values, np.nan)
        return found

    def _readings(self, column: int, decimal: str | None) -> dict[str, np.ndarray]:
        """The column by the decimal mark that reads more of its cells, or by both."""
        cells = self.columns[column]
        if decimal:
            return {decimal: read_numbers(cells, decimal)}
        if self._points_by_default:
            try:
                return {".": np.array(cells, dtype=float)}
            except ValueError:
                return {".": read_numbers(cells, ".")}
        readings = {mark: read_numbers(cells, mark) for mark in ".,"}
        fewest = min(np.isnan(values).sum() for values in readings.values())
        return {mark: values for mark, values in readings.items() if np.isnan(values).sum() == fewest}

    @cached_property
    def _points_by_default(self) -> bool:
        figures = [cells for cells, held in zip(self.columns, self.kinds, strict=True) if held in ("number", "blank")]
        if self.separator not in (",", LONE) or (self.has_commas and any("," in "".join(c) for c in figures)):
            return False
        # A lone column of 987 and 1.234 has no separator to show its convention.
        return self.separator == "," or not any(cell.isdigit() for cells in figures for cell in cells)

    def _shared_mark(self, column: int, readings: dict[str, np.ndarray]) -> str:
        others = [self._readings(other, None) for other, held in enumerate(self.kinds) if held == "number"]
        if len(marks := {mark for found in others if len(found) == 1 for mark in found}) == 1:
            return marks.pop()
        row = int(np.flatnonzero((readings["."] != readings[","]) & ~np.isnan(readings[","]))[0])
        cell = self.columns[column][row]
        problem = f"'{cell}' in row {row + 1} of column '{self.name(column)}' may have a decimal or a thousands mark."
        mend = "Save it with commas between columns, decimal points and no thousands marks."
        raise ask(self.place, problem, mend, "decimal", {mark: f"{cell} is {readings[mark][row]:g}" for mark in ".,"})


def read_table(
    data: bytes, place: str, *, lengths: Collection[int] = (), sheet: str | None = None, named: bool = False
) -> Table:
    """Find the table in a file. `lengths` are the likely numbers of rows: they tell gaps from stray empty rows.

    A table that should be `named` has its header in the first row if it has one row too many, whatever that holds.
    """
    if data.startswith(SPREADSHEETS):
        rows, notes = _chosen_sheet(data, place, sheet)
        separator = ";"
    else:
        lines, notes = text_lines(data, place)
        separator = find_separator(lines, place)
        rows = split_lines(lines, separator, place)
    table = _find_body(rows, place, lengths, separator, named)
    table.notes[:0] = notes
    table.has_commas = separator != "," or b'"' in data
    return table


def _chosen_sheet(data: bytes, place: str, wanted: str | None) -> tuple[list[Row], list[str]]:
    sheets = read_sheets(data, place)
    tallest = max((sheet.height for sheet in sheets.values()), default=0)
    if not tallest:
        return [], []
    long = [name for name, sheet in sheets.items() if sheet.height > tallest / 2]
    if wanted not in sheets and (wanted is not None or len(long) > 1):
        problem = f"It has no sheet '{wanted}'." if wanted else f"Several sheets hold a table: {', '.join(long)}."
        raise ask(place, problem, "Choose one sheet, or save it as a file of its own.", "sheet", long)
    name = wanted or long[0]
    notes = [f"Of its {len(sheets)} sheets, '{name}' was read."] if len(sheets) > 1 else []
    return sheet_rows(sheets[name], place), notes


class _Shape:
    """What the rows of the body look like."""

    def __init__(self, rows: Sequence[Row]) -> None:
        seen = [tuple(map(kind, row)) for row in rows]
        common = Counter(seen)
        self.kinds = list(max(common, key=lambda kinds: common[kinds] * sum(held in _FIGURES for held in kinds)))
        alike = [kinds for kinds in seen if len(kinds) == len(self.kinds)]
        for column, held in enumerate(self.kinds):
            if held == "blank":
                others = Counter(kinds[column] for kinds in alike[1:] if kinds[column] != "blank")
                self.kinds[column] = max(others, key=others.__getitem__, default="blank")
        self.figures = [column for column, held in enumerate(self.kinds) if held in _FIGURES]
        self.date = self.kinds.index("date") if "date" in self.kinds else None

    def fits(self, row: Row, share: float = 1) -> bool:
        if self.date is not None:
            return len(row) > max(self.date, 1 if len(self.figures) > 1 else 0) and kind(row[self.date]) == "date"
        kinds = [kind(row[column]) for column in self.figures if column < len(row)]
        if len(kinds) < len(self.figures) and (len(kinds) < 2 or "text" in kinds):
            return False
        good = sum(held != "text" for held in kinds)
        return good >= share * len(kinds) and not any(_TOTAL.match(cell) for cell in row[:2])


def _find_body(rows: list[Row], place: str, lengths: Collection[int], separator: str, named: bool) -> Table:
    filled = [line for line, row in enumerate(rows) if row and (row[0].strip() or any(map(str.strip, row)))]
    if not filled:
        raise refuse(place, "The file is empty.", "Give a row of column names, then the rows of numbers.")
    shape = _Shape([rows[line] for line in sample(filled, 40)])
    starts = (i for i in range(min(len(filled), 500)) if all(shape.fits(rows[line]) for line in filled[i : i + 3]))
    if not shape.figures or (first := next(starts, None)) is None:
        raise refuse(
            place, "It has no column of numbers.", "Separate columns with , or ; and leave units to the header."
        )
    last = next(i for i in reversed(range(len(filled))) if shape.fits(rows[filled[i]], 0.6))
    while first > 1 and shape.fits(rows[filled[first - 1]], 0.6) and _names(rows[filled[first - 2]], shape):
        first -= 1  # Its first row has a faulty cell.
    if last - first in lengths and shape.date is None:
        if (first or not named) and _is_sum(rows, filled[first : last + 1], shape):
            last -= 1
        elif first == 0 and all(clean(cell).isdigit() for cell in rows[filled[0]] if cell):
            first = 1  # The names are numbers.
        elif first and all(kind(cell) == "blank" for cell in rows[filled[first]]):
            first += 1  # A row of units, such as "-".
    elif last - first + 2 in lengths and first > 1 and shape.date is None and _has_digits(rows[filled[first - 1]]):
        first -= 1
    units: Row
    if named and len(filled) - 1 in lengths and shape.date is None and first <= 1 and last == len(filled) - 1:
        first, titles, header, units = 1, [], [cell.strip() for cell in rows[filled[0]]], []
    else:
        titles = [[clean(cell)[:_LONGEST_TITLE] for cell in rows[line]] for line in filled[:first]]
        header, units = _header(titles, shape)
    again = [rows[line] for line in filled[:first] if not shape.fits(rows[line])][-3:]
    body = [line for line in filled[first : last + 1] if rows[line] not in again]
    if shape.date is not None:
        body = [line for line in body if not _TOTAL.match(rows[line][0])]
    elif len(body) not in lengths:
        begins = (body[0], filled[first - 1] + 1 if first else 0)  # The empty rows are gaps, if that gives a year.
        body = next((list(range(line, body[-1] + 1)) for line in begins if body[-1] + 1 - line in lengths), body)
    table = _table([rows[line] for line in body], header, shape, place, [line + 1 for line in body])
    table.units = (units + [""] * len(table.header))[: len(table.header)] if units else []
    table.titles, table.separator = titles, separator
    if footer := [" ".join(rows[line]).strip() for line in filled[last + 1 :]]:
        table.notes.append(
            f"The lines below the table were left out, from line {filled[last + 1] + 1}: '{footer[0][:40]}'."
        )
    return table


def _has_digits(row: Row) -> bool:
    return all(re.search(r"\d", cell) for cell in row)


def _names(row: Row, shape: _Shape) -> bool:
    """Whether a row can be the header."""
    return 2 * len(set(row) - {""}) >= min(len(shape.figures), 24) and not shape.fits(row, 0.6)


def _is_sum(rows: list[Row], body: list[int], shape: _Shape) -> bool:
    """Whether the last row adds up the others."""
    column = shape.figures[-1]
    cells = [rows[line][column] for line in body if len(rows[line]) > column]
    readings = (read_numbers(cells, mark) for mark in ".,")
    return any(values[-1] and np.isclose(np.nansum(values[:-1]), values[-1], rtol=1e-3) for values in readings)


def _header(titles: list[Row], shape: _Shape) -> tuple[Row, Row]:
    """The names of the columns, and their units if those have a row of their own. The names leave `titles`."""
    units: Row = []
    for back in range(1, min(len(titles), 4) + 1):
        row = titles[-back]
        words = [row[column] for column, held in enumerate(shape.kinds[: len(row)]) if held == "number" and row[column]]
        if not re.search(r"\w", "".join(row)):
            continue
        above = titles[-back - 1] if back < len(titles) else []
        as_wide = len(above) >= len(row) and sum(map(bool, above)) >= sum(map(bool, row))
        if words and not units and as_wide and all(map(is_unit, words)):
            units = row
        elif 2 * sum(map(bool, row)) >= len(shape.figures) and len(row) >= min(len(shape.figures), 2):
            return titles.pop(-back), units
    return [], units


def _table(rows: list[Row], header: Row, shape: _Shape, place: str, lines: list[int]) -> Table:
    widths = set(map(len, rows))
    width = max(*widths, len(header))
    named = max((position for position, title in enumerate(header, 1) if title), default=0)
    expected = len(header) or len(shape.kinds)
    misfit = None
    for number, row in enumerate(rows if widths != {expected} else (), 1):
        short = len(row) < min(named, len(shape.kinds)) and any(row) and (shape.date is None or len(row) > 1)
        if short or any(map(str.strip, row[expected:])):
            problem = f"Row {number} below the header has {len(row)} cells, but the header has {expected}."
            mend = "Give each row a cell for each column. With decimal commas, separate by ;."
            misfit = refuse(f"{place}, line {lines[number - 1]}", problem, mend)
            break
    if widths != {width}:
        rows = [row + [""] * (width - len(row)) for row in rows]
    kinds: list[Kind] = [shape.kinds[column] if column < len(shape.kinds) else "blank" for column in range(width)]
    return Table(place, (header + [""] * width)[:width], list(zip(*rows, strict=True)), kinds, lines, misfit=misfit)
