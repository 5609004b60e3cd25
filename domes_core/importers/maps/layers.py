"""What every map file is read into, and which of its layers are the buildings, the streets and the plant sites."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from domes_core.errors import refuse
from domes_core.reading import limits
from domes_core.scenario.wording import choose

WGS84 = "EPSG:4326"
OSM_CREDIT = "Map data © OpenStreetMap contributors, under the Open Database Licence (openstreetmap.org/copyright)."

_LONGEST_NAME = 200
"""On more characters, the patterns that guess what a name means could take minutes."""
_MISSING = {"nan", "NaN", "NAN", "None", "NULL", "null", "<NA>", "<Null>", "<NULL>", "NaT", "N/A", "n/a", "#N/A", "#NV"}
_WIDEST_DEGREES = 1.0
_NAMES = {
    "buildings": "building gebaude gebaeude haus house edifici bati pand budov sink consumer demand node knoten",
    "streets": "street road highway strasse weg rue voie strad calle ulic pipe leitung trasse route edge",
    "plants": "source plant producer supply erzeuger heizwerk quelle chaufferie central",
}


@dataclass(frozen=True, eq=False)
class Layer:
    """Shapes of one kind, each with a row of values."""

    file: str
    name: str
    kind: str
    """`places` (points and footprints) or `lines`; or with no shapes, `links` between nodes or `values` to join."""
    shapes: np.ndarray
    columns: dict[str, list[Any]]
    crs: str | None = None
    notes: tuple[str, ...] = ()
    credit: str = ""
    rows: tuple[str, ...] = ()
    """Where each shape stands in its file, such as `line 7`."""
    warnings: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.shapes)

    @property
    def title(self) -> str:
        if "/" in self.name and self.name.endswith("/" + self.file.rsplit(".", 1)[0]):
            return f"{self.name.rpartition('/')[0]}/{self.file}"
        return self.file if self.file.rsplit(".", 1)[0] == self.name else f"{self.file}, layer {self.name}"

    def column(self, *names: str) -> list[Any] | None:
        """The first column with one of these names, however it is spelt."""
        known = {" ".join(words(name)): values for name, values in self.columns.items()}
        return next((known[name] for name in names if name in known), None)

    def only(self, kept: Iterable[int]) -> "Layer":
        kept = list(kept)
        columns = {name: [values[i] for i in kept] for name, values in self.columns.items()}
        return replace(self, shapes=self.shapes[kept], columns=columns, rows=tuple(self.rows[i] for i in kept))

    def noting(self, note: str) -> "Layer":
        return replace(self, notes=(*self.notes, note))


def words(text: object) -> list[str]:
    """The words of a name in plain lower case: `Wärme_kWh/a` and `floorArea` give two or three each."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", str(text)[:_LONGEST_NAME])
    return re.findall(r"[^\W_]+", re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced)).casefold())


def text_of(value: Any) -> str:
    """A cell as text. A missing value is empty, and a whole number has no decimals."""
    if value is None or value != value:
        return ""
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value).strip()


def filled(cells: Iterable[Any]) -> list[Any]:
    """With None for the words by which programs write an empty cell."""
    return [None if isinstance(cell, str) and cell.strip() in _MISSING else cell for cell in cells]


def in_degrees(shapes: np.ndarray) -> bool:
    """Whether coordinates that state no system are a district's longitudes and latitudes. Local metres spread wider."""
    points = shapely.get_coordinates(shapes)
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return True
    apart = np.abs((points - np.quantile(points, 0.5, axis=0, method="lower") + 180) % 360 - 180).max(axis=1)
    return bool((np.abs(points) <= (180, 90)).all() and np.median(apart) < _WIDEST_DEGREES)


def counted(how_many: int, thing: str) -> str:
    return f"{how_many:,} {thing}{'' if how_many == 1 else 's'}"


def check_layer(place: str, features: int, columns: int = 0) -> None:
    limits.at_most(place, features, limits.FEATURES, "features", limits.CUT_OUT)
    limits.check_table(place, features, columns)


def check_points(place: str, points: int) -> None:
    limits.at_most(place, points, limits.MAP_POINTS, "points", "Cut out the district first, or simplify its shapes.")


def as_columns(records: Sequence[Mapping[str, Any]], place: str = "Layer") -> dict[str, list[Any]]:
    names = dict.fromkeys(name for record in records for name in record)
    check_layer(place, len(records), len(names))
    return {name: [record.get(name) for record in records] for name in names}


def sort_shapes(
    file: str,
    name: str,
    shapes: Sequence[Any],
    columns: dict[str, list[Any]],
    crs: str | None,
    rows: tuple[str, ...] = (),
) -> list[Layer]:
    """A layer of places and one of lines, as far as there are any. Heights are dropped."""
    flat = np.empty(len(shapes), dtype=object)
    flat[:] = [_one_kind(shape) for shape in shapes]
    flat = shapely.force_2d(flat)
    points, owner = shapely.get_coordinates(flat, return_index=True)
    flat[owner[~np.isfinite(points).all(axis=1)]] = None
    dimensions = np.where(shapely.is_empty(flat), -1, shapely.get_dimensions(flat))
    credit = OSM_CREDIT if {"osm_id", "osmid", "@id", "osm_way_id"} & {key.lower() for key in columns} else ""
    rows = rows or tuple(f"feature {i + 1}" for i in range(len(flat)))
    columns = {key: filled(cells) for key, cells in columns.items()}
    whole = Layer(file, name, "places", flat, columns, crs, credit=credit, rows=rows)
    if broken := [rows[i] for i in np.flatnonzero(dimensions < 0)]:
        said = f"{whole.title}: left out {counted(len(broken), 'feature')} with no usable shape, such as {broken[0]}."
        whole = replace(whole, warnings=(said,))
    kinds = {"places": (dimensions == 0) | (dimensions == 2), "lines": dimensions == 1}
    return [replace(whole.only(np.flatnonzero(kept)), kind=kind) for kind, kept in kinds.items() if kept.any()]


def _one_kind(shape: Any) -> Any:
    """Of a mixed collection, the areas, or else the lines, or else the points."""
    if shape is None or shape.is_empty or shape.geom_type != "GeometryCollection":
        return shape
    parts = shapely.get_parts([_one_kind(part) for part in shape.geoms])
    dimensions = shapely.get_dimensions(parts)
    gather = (shapely.multipoints, shapely.multilinestrings, shapely.multipolygons)[dimensions.max()]
    return gather(parts[dimensions == dimensions.max()])


def candidates(layers: Iterable[Layer], role: str) -> list[Layer]:
    """The layers whose shapes could be the `buildings`, `streets` or `plants`."""
    return [layer for layer in layers if (layer.kind == "places") != (role == "streets")]


def likely(layers: Iterable[Layer], role: str, *, by_name_only: bool = False) -> list[Layer]:
    """The candidates that are named for the role. If none is, all that are not named for another."""

    def named(layer: Layer, role: str) -> bool:
        return any(word.startswith(tuple(_NAMES[role].split())) for word in words(layer.name))

    possible = candidates(layers, role)
    found = [layer for layer in possible if named(layer, role)]
    if role == "plants":
        found = [layer for layer in found if not named(layer, "buildings")]
    if found or by_name_only:
        return found
    return [layer for layer in possible if role != "buildings" or not named(layer, "plants")] or possible


def pick(layers: Sequence[Layer], role: str, wanted: str | None = None) -> Layer:
    """The layer of that name, or the one that must be meant. Where several could be, it asks."""
    place = f"{role.capitalize()} (--{role}-layer)"
    possible = candidates(layers, role)
    if not possible:
        files = ", ".join(dict.fromkeys(layer.file for layer in layers))
        shapes = "lines" if role == "streets" else "points or footprints"
        raise refuse(f"{role.capitalize()} (--{role})", f"There are no {shapes} in {files}.", "Choose another file.")
    if wanted is None:
        found = likely(layers, role)
    else:
        found = [layer for layer in possible if wanted.casefold() in (layer.name.casefold(), layer.file.casefold())]
    if not found:
        mend = choose(wanted or "", (layer.name for layer in possible), "choose another file")
        raise refuse(place, f"No layer '{wanted}' could be the {role}.", mend)
    if len(found) > 1:
        names = "; ".join(f"{layer.name} ({len(layer):,} in {layer.file})" for layer in found)
        raise refuse(place, f"Several layers could be the {role}: {names}.", "Name one.")
    return found[0]
