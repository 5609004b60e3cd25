"""The cells of a layer's column as numbers, years or switches."""

import re
from typing import Any

import numpy as np

from domes_core.errors import ask, refuse
from domes_core.importers.maps.layers import Layer, text_of
from domes_core.reading.cells import Exact, kind, read_numbers

_WITH_UNIT = re.compile(r"([-+]?\d[\d.,' \u00a0\u202f]*?) ?([^\d\s.,+-][^,;]{0,15})")


def numbers(layer: Layer, name: str, decimal: str | None = None, *, lenient: bool = False) -> np.ndarray:
    """A column's values, with NaN where it is empty. With `lenient`, also where it holds no number of 0 or more.

    `decimal` is the mark in numbers that are stored as text, where they leave it open.
    """
    unit = unit_in_cells(layer, name)
    cells = [_figure(cell, unit) for cell in layer.columns[name]]
    values, by_comma = (read_numbers(cells, mark) for mark in ".,")
    if np.isnan(by_comma).sum() < np.isnan(values).sum():
        values = by_comma
    elif np.isnan(by_comma).sum() == np.isnan(values).sum():
        differing = np.flatnonzero((values != by_comma) & ~np.isnan(values) & ~np.isnan(by_comma))
        if decimal == ",":
            values = by_comma
        elif lenient:
            values = np.fmin(values, by_comma)
        elif differing.size and decimal is None:
            cell = cells[i := differing[0]]
            place, problem = f"{layer.title}, column {name}", f"'{cell}' may have a decimal or a thousands mark."
            choices = {",": f"{cell} is {by_comma[i]:g}", ".": f"{cell} is {values[i]:g}"}
            raise ask(place, problem, "Say which mark is the decimal one.", "decimal", choices)
    bad = ~((values >= 0) & (values < 1e15))
    for i in () if lenient else np.flatnonzero(bad):
        if kind(cells[i]) != "blank":
            problem = f"'{text_of(layer.columns[name][i])[:40]}' is not a number of 0 or more{unit and f', in {unit}'}."
            mend = "Correct it, leave it empty, or choose another column."
            raise refuse(f"{layer.title}, {layer.rows[i]}, column {name}", problem, mend)
    return np.where(bad, np.nan, values)


def unit_in_cells(layer: Layer, name: str) -> str:
    """What follows the number in its first cell."""
    first = next((cell for cell in layer.columns[name] if text_of(cell)), None)
    found = _WITH_UNIT.fullmatch(first.strip()[:60]) if isinstance(first, str) and kind(first) == "text" else None
    return found[2] if found else ""


def has_numbers(layer: Layer, name: str) -> bool:
    """Whether any of its first values is one, with or without a unit."""
    unit = unit_in_cells(layer, name)
    filled = (cell for cell in layer.columns[name] if text_of(cell))
    return any(kind(_figure(cell, unit)) == "number" for cell, _ in zip(filled, range(200), strict=False))


def year_of(cell: Any) -> int | None:
    """A year, or the middle of a period such as `1949-1957`."""
    years = [int(year) for year in re.findall(r"(?<!\d)(?:1\d|20)\d\d(?!\d)", text_of(cell)[:60])]
    return sum(years[:2]) // len(years[:2]) if years else None


def _figure(cell: Any, unit: str) -> str:
    """A cell as text, without this unit after it."""
    if isinstance(cell, float | int) and not isinstance(cell, bool) and cell == cell:
        return Exact(cell)
    text = text_of(cell)
    return text[: -len(unit)].strip() if unit and text.lower().endswith(unit.lower()) else text
