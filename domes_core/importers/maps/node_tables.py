"""Tables of nodes with coordinates, and of the pipes between them, to layers."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from domes_core.errors import Fault, ScenarioError, refuse
from domes_core.importers.maps.joined_tables import is_key
from domes_core.importers.maps.layers import WGS84, Layer, check_layer, filled, in_degrees, sort_shapes, words
from domes_core.reading.cells import clean, kind
from domes_core.reading.rows import Row, find_separator, is_unit, sheet_rows, split_lines, text_lines
from domes_core.reading.spreadsheets import read_sheets
from domes_core.reading.table import Table
from domes_core.reading.units import find_size, stated_unit

_AXIS = r"^((position|pos|coord\w*|koord\w*|utm|point) )?{}( ?(position|pos|coord\w*|koord\w*|wert))?( m)?$"
_END = r"^((node|knoten) )?({})( ?(node|knoten))?( id)?$"
_HEADS = {
    "lon": r"^(lon|lng|long|longitude|langengrad)\b",
    "lat": r"^(lat|latitude|breitengrad)\b",
    "x": _AXIS.format("x") + r"|^(easting|east|rechtswert|ostwert)\b",
    "y": _AXIS.format("y") + r"|^(northing|north|hochwert|nordwert)\b",
    "from": _END.format("from|start|begin|beginning|source|von|anfangs?|u|node ?1"),
    "to": _END.format("to|end|ending|target|nach|bis|ende|v|node ?2"),
    "shape": r"^(wkt|(the |wkt )?geom(etry|etrie)?( wkt)?|(geo )?shape|geojson)$",
    "length_m": r"^(pipe |street )?(length|len|lange|laenge|longueur|lunghezza|distance)\b",
}
_SUM = re.compile(r"\W*(grand )?(total\w{0,2}|sum|summe|gesamt)\b", re.IGNORECASE)
_MOST_TITLES = 50


def read_node_tables(data: bytes, name: str) -> list[Layer]:
    """A CSV file is one layer, and a spreadsheet has one for each sheet of nodes or pipes."""
    if not data.startswith(b"PK"):
        lines, notes = text_lines(data, name)
        marks = dict.fromkeys([find_separator(lines, name), *";\t|,"])
        readings = ((mark, split_lines(lines, mark, name)) for mark in marks)
        return _layers(_table(readings, name, notes), name, name.rsplit(".", 1)[0])
    layers = []
    faults: list[Fault] = []
    for title, sheet in read_sheets(data, name).items():
        place = f"{name}, sheet {title}"
        try:
            layers += _layers(_table([(";", sheet_rows(sheet, place))], place, []), name, title)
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
    """The columns of a pipe's ends, of a node's coordinates or of a shape, if there are any."""
    groups = (("from", "to"), ("lon", "lat"), ("x", "y"), ("shape",))
    return next(([found[key] for key in keys] for keys in groups if set(keys) <= found.keys()), [])


def _table(readings: Iterable[tuple[str, list[Row]]], place: str, notes: list[str]) -> Table:
    """The rows below the header, by the first separator that shows one.

    The header is found by its names, since ids may be text or numbers in any mix.
    """
    tried = []
    for separator, rows in readings:
        tried.append((separator, rows))
        if table := _below(
            rows,
            lambda heads: bool(_keys(_known_heads(heads))),
            Table(place, [], [], [], [], separator=separator, notes=notes),
        ):
            return table
    separator, rows = tried[0]
    if table := _below(
        rows,
        lambda heads: all(heads[1:3]) and len(heads) > 1 and any(map(is_key, heads)),
        Table(place, [], [], [], [], separator=separator, notes=notes),
    ):
        return table
    raise without_places(
        place, max(rows[:_MOST_TITLES], key=lambda row: sum(kind(c) == "text" for c in row), default=[])
    )


def without_places(place: str, heads: Iterable[str]) -> ScenarioError:
    problem = f"It has neither coordinates nor the ends of pipes. Its columns are: {', '.join(heads)[:200]}."
    mend = "Name them x and y, lon and lat, or WKT; and for pipes, from and to."
    return refuse(place, problem, f"{mend} Or import it with a map file that has the same column of ids (--table).")


def _below(rows: list[Row], is_header: Callable[[Row], bool], table: Table) -> Table | None:
    for start, row in enumerate(rows[:_MOST_TITLES], 1):
        if is_header(header := list(map(clean, row))):
            body = {line: cells for line, cells in enumerate(rows[start:], start + 1) if cells != row}
            return _body(replace(table, header=header), body)
    return None


def _body(table: Table, rows: dict[int, list[str]]) -> Table:
    """Fill the table with these rows, by their lines, less a row of units, comments, totals and a footer."""
    width, found = len(table.header), _known_heads(table.header)
    rows = {
        line: row + [""] * (width - len(row))
        for line, row in rows.items()
        if any(map(clean, row)) and not re.match(r"#(\s|$)", row[0])
    }
    if rows and all(cell in ("", "°", "deg", "km") or is_unit(cell) for cell in map(clean, rows[min(rows)])):
        table.units = rows.pop(min(rows))
    keys = _keys(found)
    ends = Counter(clean(row[key]) for row in rows.values() for key in keys)

    def is_footer(row: list[str]) -> bool:
        if "shape" in found and _shape(row[found["shape"]]) is not None:
            return False
        if not keys:
            return bool(_SUM.match(row[0])) or not any(map(clean, row[1:]))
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


def _layers(table: Table, file: str, name: str) -> list[Layer]:
    heads = [" ".join(table.label(column).split()) for column in range(len(table.columns))]
    if twice := next((head for head in heads if heads.count(head) > 1), None):
        raise refuse(table.place, f"Two columns are called '{twice}'.", "Rename one.")
    check_layer(table.place, len(table), len(heads))
    found = _known_heads(table.header)
    rows = tuple(f"line {line}" for line in table.lines)
    shapes = [_shape(cell) for cell in table.columns[found["shape"]]] if "shape" in found else []
    drawn = any(shape is not None for shape in shapes)
    keys = [found["shape"]] if drawn else _keys(found)
    columns = {head: _values(table, column, head) for column, head in enumerate(heads) if column not in keys}
    layer = Layer(file, name, "values", np.full(len(table), None), columns, notes=tuple(table.notes), rows=rows)
    if drawn:
        code = re.match(r"(?i)srid=(\d+)", clean(table.columns[keys[0]][0]))
        crs = f"EPSG:{code[1]}" if code else WGS84 if in_degrees(np.array(shapes, dtype=object)) else None
        layers = sort_shapes(file, name, shapes, columns, crs, rows)
        return [replace(one, notes=layer.notes + one.notes) for one in layers]
    if len(keys) < 2:
        return [layer]
    if {"from", "to"} <= found.keys():
        columns |= {end: list(map(_label, table.columns[found[end]])) for end in ("from", "to")}
        if "length_m" in found:
            del columns[head := heads[found["length_m"]]]
            if not (unit := find_size(head, "length")) and (stated := stated_unit(head)):
                raise refuse(table.place, f"'{stated[:40]}' is no unit of length that DOMES knows.", "Give metres.")
            columns["length_m"] = _cells(table, found["length_m"], unit.factor if unit else 1.0)
        return [replace(layer, kind="links")]
    points = _points(table, keys)
    return [
        replace(
            layer,
            kind="places",
            shapes=points,
            crs=WGS84 if keys[0] == found.get("lon") and in_degrees(points) else None,
        )
    ]


def _values(table: Table, column: int, head: str) -> list[Any]:
    """Ids stay text, and so do numbers whose decimal mark is open: that matters only if they are used."""
    if table.kinds[column] == "number" and not {"id", "node", "knoten", "name"} & set(words(head)):
        with suppress(ScenarioError):
            return filled(_cells(table, column))
    return filled(map(_label, table.columns[column]))


def _shape(cell: str) -> Any:
    """From WKT as QGIS writes it, or GeoJSON."""
    text = re.sub(r"(?i)^srid=\d+;", "", " ".join(clean(cell).split()))
    if len(re.findall("(?i)collection", text)) > 1 or text.count("[[[[["):
        return None  # Collections within collections could be nested without end.
    read = shapely.from_geojson if text.startswith("{") else shapely.from_wkt
    try:
        return read(text, on_invalid="ignore") if text.isascii() else None
    except (NotImplementedError, shapely.errors.ShapelyError):
        return None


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
