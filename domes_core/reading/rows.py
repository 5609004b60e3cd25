"""A file to rows of cells: its lines, what separates their cells, and the limits on both."""

import csv
import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TypeVar

from domes_core.errors import refuse
from domes_core.reading import limits
from domes_core.reading.cells import kind
from domes_core.reading.encoding import decode
from domes_core.reading.spreadsheets import Sheet
from domes_core.reading.units import find_unit, stated_unit

Row = list[str]
T = TypeVar("T")

LONE = "\0"
"""The separator of a table with one column."""
_UNIT = re.compile(r"[\[(].*[\])]|(in )?(\S{0,4}/)?(m[23²³]?|°\s?c|deg\s?c|%|[sh-])(/\S{1,4})?", re.IGNORECASE)


def is_unit(cell: str) -> bool:
    """Whether a cell holds a unit and no name, as those in a row of units do."""
    if _UNIT.fullmatch(cell):
        return True
    cell = cell.removeprefix("in ")
    if re.fullmatch(r"[^\s_\[(]{1,12}", cell) is None:
        return False
    return stated_unit(cell) == cell.lower() or (
        (unit := find_unit(cell)) is not None and len(cell) < len(unit.name) + 4
    )


def text_lines(data: bytes, place: str) -> tuple[list[str], list[str]]:
    """The lines with their ends, and a note if the encoding had to be assumed."""
    limits.check_size(place, len(data), limits.FILE_BYTES, "Keep only the rows and columns that are needed.")
    text, notes = decode(data, place)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    limits.check_table(place, text.count("\n"), 1)
    lines = re.findall(r"[^\n]*+\n|[^\n]+", text)
    longest = max(map(len, lines), default=0)
    limits.at_most(place, longest, limits.LINE_CHARACTERS, "characters in one line", "Save it again as CSV.")
    return lines, list(notes)


def sheet_rows(sheet: Sheet, place: str) -> list[Row]:
    rows = sheet.rows(place)
    if all(not any(row[1:]) for row in rows):
        lines = [row[0] for row in rows]
        if (separator := find_separator(lines, place)) in ",;\t":
            return split_lines(lines, separator, place)  # A CSV file that was opened with another separator.
    return rows


def sample(items: Sequence[T], most: int) -> Sequence[T]:
    """Spread over all of them, at a stride that is in step with no day."""
    stride = len(items) // most
    return items[:: stride + 1 - stride % 2]


def find_separator(lines: list[str], place: str) -> str:
    filled = [line.strip("\n ") for line in sample(lines, 100)]
    filled = [line for line in filled if re.search(r"\d", line)]
    filled = filled[len(filled) // 4 : len(filled) - len(filled) // 4]
    bare = [re.sub(r'"[^"]*"', "0", line) for line in filled]

    def most(found: Iterable[object]) -> bool:
        return 2 * sum(map(bool, found)) > len(bare)

    if mark := next((mark for mark in ";\t|" if most(mark in line for line in bare)), None):
        return mark
    if most(kind(line) == "number" for line in bare) and not any(_is_pair(line) for line in bare):
        return "," if _two_whole_numbers(lines, bare, place) else LONE
    if most(len(parts := line.split()) > 1 and all(_is_figure(part) for part in parts) for line in bare):
        return " "
    return "," if most("," in line for line in bare) or not most(len(line.split()) > 2 for line in bare) else " "


def _is_figure(part: str) -> bool:
    return not part.endswith(",") and kind(part) != "text"


def _is_pair(line: str) -> bool:
    """Two numbers, such as `1000,2.5`, among lines that might each be one."""
    return kind(line) != "number" and bool(re.fullmatch(r"[-+\d.eE]*[, ]+[-+\d.eE]*", line))


def _two_whole_numbers(lines: list[str], some: list[str], place: str) -> bool:
    """Whether lines such as `12,5` have two columns, and not a decimal comma."""
    if not all("," in line for line in some) or any(re.search(r",0\d", line) for line in some):
        return False
    words = [line for line in lines[:50] if kind(line) == "text"]
    if words:
        names = split_lines(words[-1:], ",", place)[0]
        return len(names) > 1 and not is_unit(names[-1].strip())
    firsts = [line.partition(",")[0].strip() for line in lines[1:21]]
    counted = all(re.fullmatch(r"\d{1,18}", first) for first in firsts) and {
        int(b) - int(a) for a, b in pairwise(firsts)
    } == {1}
    return counted or len(lines) in (366, 8761, 8785)  # The first row then holds names, which are numbers.


def split_lines(lines: list[str], separator: str, place: str) -> list[Row]:
    if separator == " ":
        # A date keeps its time, and a name its unit.
        cell = re.compile(r'"[^"]*"|\S+(?: \d\d?:\d\d\S*(?: [AP]M)?| [\[(]\S*[\])])?')
        return _within_limits(([found.strip('"') for found in cell.findall(line)] for line in lines), len(lines), place)
    # Counted first, because quotes can make one row of many lines.
    marks = sum(line.count(separator) for line in lines)
    limits.at_most(place, marks, limits.CELLS, "cells", "Keep only the rows and columns that are needed.")
    try:
        rows = _within_limits(csv.reader(lines, delimiter=separator, skipinitialspace=True), len(lines), place)
        if len(rows) < len(lines) - 50:  # A stray quote has swallowed lines.
            each = (next(csv.reader([line.rstrip("\n")], delimiter=separator), []) for line in lines)
            rows = _within_limits(each, len(lines), place)
    except csv.Error:
        raise refuse(place, "It cannot be read as a table.", "Check its quotes, and save it as CSV.") from None
    return rows


def _within_limits(rows: Iterable[Row], height: int, place: str) -> list[Row]:
    """Every row counts as wide as the widest, to which a table pads it."""
    kept, width = [], 0
    for row in rows:
        if len(row) > width:
            limits.check_table(place, height, width := len(row))
        kept.append(row)
    return kept
