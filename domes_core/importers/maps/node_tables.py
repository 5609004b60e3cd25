"""Tables of nodes with coordinates, and of the pipes between them, to layers."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from domes_core.errors import Fault, ScenarioError, refuse
from domes_core.importers.maps.layers import WGS84, Layer, check_layer, words
from domes_core.reading.cells import clean, kind
from domes_core.reading.rows import Row, find_separator, sheet_rows, split_lines, text_lines
from domes_core.reading.spreadsheets import read_sheets
from domes_core.reading.table import Table

_AXIS = r"^((position|pos|coord\w*|koord\w*|utm|point) )?{}( ?(position|pos|coord\w*|koord\w*|wert))?( m)?$"
_END = r"^((node|knoten) )?({})( ?(node|knoten))?( id)?$"
_HEADS = {
    "lon": r"^(lon|lng|long|longitude|langengrad)\b",
    "lat": r"^(lat|latitude|breitengrad)\b",
    "x": _AXIS.format("x") + r"|^(easting|east|rechtswert|ostwert)\b",
    "y": _AXIS.format("y") + r"|^(northing|north|hochwert|nordwert)\b",
    "from": _END.format("from|start|begin|beginning|source|von|anfangs?|u|node ?1"),
    "to": _END.format("to|end|ending|target|nach|bis|ende|v|node ?2"),
    "length_m": r"^(pipe |street )?(length|len|lange|laenge|longueur|lunghezza|distance)\b",
}
_SUM = re.compile(r"\W*(grand )?(total\w{0,2}|sum|summe|gesamt)\b", re.IGNORECASE)
_UNIT = re.compile(r"|[\[(].*[\])]|-|°|deg|[km]?(m|wh?)[2²]?(/a)?", re.IGNORECASE)
_MOST_TITLES = 50
_METRES = {"km": 1000.0, "ft": 0.3048, "cm": 0.01, "mm": 0.001}


def read_node_tables(data: bytes, name: str) -> list[Layer]:
    """A CSV file is one layer, and a spreadsheet has one for each sheet of nodes or pipes."""
    if not data.startswith(b"PK"):
        lines, notes = text_lines(data, name)
        marks = dict.fromkeys([find_separator(lines, name), *";\t|,"])
        readings = ((mark, split_lines(lines, mark, name)) for mark in marks)
        return [_layer(_table(readings, name, notes), name, name.rsplit(".", 1)[0])]
    layers = []
    faults: list[Fault] = []
    for title, sheet in read_sheets(data, name).items():
        place = f"{name}, sheet {title}"
        try:
            layers.append(_layer(_table([(";", sheet_rows(sheet, place))], place, []), name, title))
        except ScenarioError as error:
            faults += error.faults
    if not layers:
        raise ScenarioError(faults) if faults else refuse(name, "It has no sheets.", "Save it again as .xlsx or CSV.")
    for fault in faults:
        layers = [layer.noting(f"Passed over {fault.place}. {fault.problem}") for layer in layers]
    return layers


def _known_heads(heads: Sequence[str]) -> dict[str, int]:
    said = [" ".join(words(head)) for head in heads]
    matches = {key: [i for i, text in enumerate(said) if re.search(pattern, text)] for key, pattern in _HEADS.items()}
    return {key: columns[0] for key, columns in matches.items() if columns}


def _keys(found: dict[str, int]) -> list[int]:
    """The columns of a pipe's ends or of a node's coordinates, if there are any."""
    pairs = (("from", "to"), ("lon", "lat"), ("x", "y"))
    return next(([found[a], found[b]] for a, b in pairs if a in found and b in found), [])


def _table(readings: Iterable[tuple[str, list[Row]]], place: str, notes: list[str]) -> Table:
    """The rows below the header, by the first separator that shows one.

    The header is found by its names, since ids may be text or numbers in any mix.
    """
    top: list[Row] = []
    for separator, rows in readings:
        top = top or rows[:_MOST_TITLES]
        for start, row in enumerate(rows[:_MOST_TITLES], 1):
            if _keys(_known_heads(list(map(clean, row)))):
                body = {line: cells for line, cells in enumerate(rows[start:], start + 1) if cells != row}
                return _body(Table(place, list(map(clean, row)), [], [], [], separator=separator, notes=notes), body)
    widest = max(top, key=lambda row: sum(kind(cell) == "text" for cell in row), default=[])
    problem = f"It has neither coordinates nor the ends of pipes. Its columns are: {', '.join(widest)[:200]}."
    raise refuse(place, problem, "Name them x and y, or lon and lat; and for pipes, from and to.")


def _body(table: Table, rows: dict[int, list[str]]) -> Table:
    """Fill the table with these rows, by their lines, less a row of units, comments, totals and a footer."""
    width, found = len(table.header), _known_heads(table.header)
    rows = {
        line: row + [""] * (width - len(row))
        for line, row in rows.items()
        if any(map(clean, row)) and not re.match(r"#(\s|$)", row[0])
    }
    if rows and all(_UNIT.fullmatch(clean(cell)) for cell in rows[min(rows)]):
        table.units = rows.pop(min(rows))
    keys = _keys(found)
    ends = Counter(clean(row[key]) for row in rows.values() for key in keys)

    def is_footer(row: list[str]) -> bool:
        if _SUM.match(row[0]) or not any(map(clean, row[1:])):
            return True
        joined = "from" in found and any(ends[clean(row[key])] > 1 for key in keys if clean(row[key]))
        return not joined and ("from" not in found or len(rows) > 1) and "number" not in map(kind, row)

    while rows and is_footer(rows[line := next(reversed(rows))]):
        table.notes.append(
            f"{table.place}: line {line} was left out, as a footer: '{' '.join(rows.pop(line)).strip()[:40]}'."
        )
    if not rows:
        raise refuse(table.place, "It has no rows below its header.", "Export it again.")
    for line, row in rows.items():
        if any(map(clean, row[width:])):
            mend = "Give each row a cell for each column. With decimal commas, separate by ;."
            raise refuse(f"{table.place}, line {line}", f"It has more cells than the header's {width}.", mend)
    table.lines = list(rows)
    table.columns = [[row[column] for row in rows.values()] for column in range(width)]
    table.kinds = ["number" if "number" in map(kind, set(cells)) else "text" for cells in table.columns]
    return table


def _layer(table: Table, file: str, name: str) -> Layer:
    heads = [" ".join(table.label(column).split()) for column in range(len(table.columns))]
    if twice := next((head for head in heads if heads.count(head) > 1), None):
        raise refuse(table.place, f"Two columns are called '{twice}'.", "Rename one.")
    check_layer(table.place, len(table), len(heads))
    found = _known_heads(table.header)
    rows = tuple(f"line {line}" for line in table.lines)
    notes = tuple(table.notes)
    layer = Layer(file, name, "links", np.full(len(table), None), {}, notes=notes, rows=rows)
    if {"from", "to"} <= found.keys():
        columns: dict[str, list[Any]] = {end: list(map(_label, table.columns[found[end]])) for end in ("from", "to")}
        if "length_m" in found:
            factor = next((_METRES[word] for word in words(heads[found["length_m"]]) if word in _METRES), 1.0)
            columns["length_m"] = _cells(table, found["length_m"], factor)
        return replace(layer, columns=columns)
    axes = _keys(found)
    columns, doubts = {}, {}
    for column, head in enumerate(heads):
        if column in axes:
            continue
        columns[head] = list(map(_label, table.columns[column]))
        if table.kinds[column] == "number" and not {"id", "node", "knoten", "name"} & set(words(head)):
            try:
                columns[head] = _cells(table, column)
            except ScenarioError as error:
                doubts[head] = error
    crs = WGS84 if axes[0] == found.get("lon") else None
    return replace(layer, kind="places", shapes=_points(table, axes), columns=columns, crs=crs, doubts=doubts)


def _label(cell: str) -> str:
    """Text with plain blanks. An id that was saved as 7.0 is 7."""
    return re.sub(r"^(\d+)\.0$", r"\1", " ".join(clean(cell).split()))


def _cells(table: Table, column: int, factor: float = 1.0) -> list[Any]:
    """Numbers, and the text of the cells that hold none."""
    values = factor * table.numbers([column])[column]
    return [clean(cell) if np.isnan(v) else float(v) for cell, v in zip(table.columns[column], values, strict=True)]


def _points(table: Table, axes: Sequence[int]) -> np.ndarray:
    values = table.numbers(axes)
    for column in axes:
        for row in np.flatnonzero(np.isnan(values[column]))[:1]:
            place = f"{table.place}, line {table.lines[row]}, column {table.name(column)}"
            raise refuse(place, f"'{table.columns[column][row][:40]}' is not a coordinate.", "Give each node both.")
    return shapely.points(values[axes[0]], values[axes[1]])
