"""Map files to layers. The content decides the format, never the name, and no file leads to another or an address."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

import shapely

from domes_core.errors import Fault, ScenarioError, refuse
from domes_core.importers.maps.citygml import read_citygml
from domes_core.importers.maps.gdal_files import read_geopackage, read_shapefile
from domes_core.importers.maps.joined_tables import join
from domes_core.importers.maps.layers import Layer, check_layer, check_points
from domes_core.importers.maps.map_text import read_geojson, read_kml
from domes_core.importers.maps.node_tables import read_node_tables, without_places
from domes_core.importers.maps.osm import read_osm
from domes_core.importers.maps.osm_pbf import read_pbf
from domes_core.reading import formats, limits
from domes_core.reading.archives import read_zip
from domes_core.reading.encoding import PACKED, decode
from domes_core.reading.xml_text import parse_xml

_SIDECARS = (".shx", ".dbf", ".prj", ".cpg")
_SUFFIXES = (
    ".gpkg", ".shp", ".geojson", ".json", ".kml", ".kmz", ".gml", ".osm", ".pbf", ".csv", ".tsv", ".xlsx", ".zip",
)  # fmt: skip
_WORKBOOK = "xl/workbook.xml"
_FORMATS = "Choose GeoJSON, a GeoPackage, a Shapefile, KML, CityGML, OpenStreetMap, or a table of nodes or pipes."


@dataclass
class _Taken:
    """What one import has taken in so far, since many files within the limits add up to more."""

    area: shapely.Polygon | None = None
    """In degrees: what is wanted of an OpenStreetMap extract."""
    folders: dict[Layer, str] = field(default_factory=dict)
    unpacked_bytes: int = 0
    files: int = 0
    features: int = 0
    cells: int = 0
    points: int = 0

    def add(self, layers: list[Layer]) -> None:
        self.features += sum(map(len, layers))
        self.cells += sum(len(layer) * len(layer.columns) for layer in layers)
        self.points += sum(int(shapely.get_num_coordinates(layer.shapes).sum()) for layer in layers)

    def check(self) -> None:
        place = "The import"
        limits.check_size(place, self.unpacked_bytes, limits.MAP_BYTES, limits.CUT_OUT, unpacked=True)
        limits.at_most(place, self.files, limits.LAYERS, "map files", "Choose only the district's files.")
        check_layer(place, self.features)
        limits.at_most(place, self.cells, limits.CELLS, "cells", limits.CUT_OUT)
        check_points(place, self.points)


def read_path(path: Path, area: shapely.Polygon | None = None, tables: Sequence[Path] = ()) -> list[Layer]:
    """The layers of a file, with a Shapefile's companions, or of the map files in a folder; and `tables` joined."""
    try:
        if path.is_dir():
            paths = [file for file in sorted(path.iterdir()) if file.is_file() and _worth_trying(file.name)]
            if not paths:
                names = (file.name for file in path.iterdir())
                raise _other(names, str(path)) or refuse(str(path), "There is no map file in this folder.", _FORMATS)
        elif not path.is_file():
            raise refuse(str(path), "There is no such file.", "Check its path.")
        elif path.suffix.lower() in (".shp", *_SIDECARS):
            twins = [file for file in sorted(path.parent.iterdir()) if file.stem.lower() == path.stem.lower()]
            paths = [file for file in twins if file.suffix.lower() in (".shp", *_SIDECARS)]
        else:
            paths = [path]
        paths += tables
        limits.check_size(str(path), sum(file.stat().st_size for file in paths), limits.MAP_BYTES, limits.CUT_OUT)
        return read_files({file.name: file.read_bytes() for file in paths}, area)
    except OSError as error:
        raise refuse(
            str(error.filename or path), f"It cannot be read: {error.strerror}.", "Check its path and rights."
        ) from None


def read_files(files: Mapping[str, bytes], area: shapely.Polygon | None = None) -> list[Layer]:
    """The layers of these files. One that cannot be read is a fault, unless it only came along in an archive."""
    limits.check_size("The import", sum(map(len, files.values())), limits.MAP_BYTES, limits.CUT_OUT)
    layers, taken = [], _Taken(area)
    for name in files:
        layers += _read(name, files, taken, zipped=False)
        taken.check()
    if not layers:
        raise refuse(", ".join(files), "It holds no points, footprints or lines.", "Check that it was exported whole.")
    return _joined(_told_apart(layers, taken), files)


def _told_apart(layers: list[Layer], taken: _Taken) -> list[Layer]:
    """Layers of one name and kind get their folder before it, or else their file."""
    for prefix in (lambda layer: taken.folders.get(layer, ""), lambda layer: layer.file):
        names = Counter((layer.name.casefold(), layer.kind) for layer in layers)
        layers = [
            replace(layer, name=f"{prefix(layer)}/{layer.name}")
            if names[layer.name.casefold(), layer.kind] > 1 and prefix(layer)
            else layer
            for layer in layers
        ]
    return layers


def _joined(layers: list[Layer], files: Mapping[str, bytes]) -> list[Layer]:
    """A table that fits no layer is a fault, unless it only came along in an archive or a workbook."""
    tables, layers = ([layer for layer in layers if (layer.kind == "values") == wanted] for wanted in (True, False))
    for table in tables:
        if joined := join(layers, table):
            layers = joined
            continue
        refusal = without_places(table.title, table.columns)
        if not layers or (table.file in files and not any(layer.file == table.file for layer in layers)):
            raise refusal
        layers = [layer.noting(f"Passed over {table.title}. {refusal.faults[0].problem}") for layer in layers]
    return layers


def _other(names: Iterable[str], place: str) -> ScenarioError | None:
    """For a folder or an archive that holds only a format that is not read."""
    refusal = next(filter(None, (formats.other_format(b"", name) for name in names)), None)
    return refusal and ScenarioError([replace(refusal.faults[0], place=place)])


def _worth_trying(name: str) -> bool:
    return not PurePosixPath(name).name.startswith(".") and name.lower().endswith(_SUFFIXES + _SIDECARS)


def _worth_unpacking(path: str) -> bool:
    return path == _WORKBOOK or _worth_trying(path.replace("\\", "/"))


def _read(path: str, files: Mapping[str, bytes], taken: _Taken, zipped: bool) -> list[Layer]:
    data, name = files[path], PurePosixPath(path).name
    stem = path.rsplit(".", 1)[0].lower()
    if name.lower().endswith((*_SIDECARS, ".qmd", ".qix", ".sbn", ".sbx", ".shp.xml")):
        if name.lower().endswith(_SIDECARS) and not any(other.lower() == f"{stem}.shp" for other in files):
            taken.files += 1
            raise refuse(name, "It is a part of a Shapefile, but the .shp did not come.", "Choose all parts together.")
        return []
    taken.files += 1
    if data.startswith(b"PK"):
        listed: list[str] = []

        def wanted(member: str) -> bool:
            listed.append(member)
            return _worth_unpacking(member)

        inside = read_zip(data, name, most_bytes=limits.MAP_BYTES, wanted=wanted)
        if not inside and (refusal := _other(listed, name)):
            raise refusal
        taken.unpacked_bytes += sum(map(len, inside.values()))
        if _WORKBOOK not in inside:
            if zipped:
                raise refuse(name, "It is an archive within an archive.", "Unpack the outer one.")
            return _archive(name, {path.replace("\\", "/"): content for path, content in inside.items()}, taken)
    layers = _layers(name, data, stem, files, taken.area)
    taken.add(layers)
    if zipped and "/" in path:
        taken.folders |= dict.fromkeys(layers, path.rpartition("/")[0])
    return layers


def _layers(name: str, data: bytes, stem: str, files: Mapping[str, bytes], area: shapely.Polygon | None) -> list[Layer]:
    if not data.strip():
        raise refuse(name, "The file is empty.", "Export it again.")
    if data.startswith(b"SQLite format 3\0"):
        return read_geopackage(name, data)
    if data.startswith(b"\0\0\x27\x0a"):
        lowered = {other.lower(): content for other, content in files.items()}
        return read_shapefile(name, data, {end: lowered[stem + end] for end in _SIDECARS if stem + end in lowered})
    if data.startswith(b"PK"):
        return read_node_tables(data, name)
    if b"OSMHeader" in data[:32]:
        return read_pbf(data, name, area)
    if refusal := formats.other_format(data, name):
        raise refusal
    try:
        first = decode(data[:4096], name)[0].lstrip()[:1]
    except ScenarioError:
        if data.startswith(PACKED):
            raise
        raise refuse(name, "It is not a map file that DOMES knows.", _FORMATS) from None
    if first == "{":
        return read_geojson(data, name)
    if first != "<":
        return read_node_tables(data, name)
    root = parse_xml(data, name)
    if root.tag == "CityModel":
        return read_citygml(root, name)
    if root.tag == "FeatureCollection" or root.tag.startswith("AX_"):
        mend = "Open it in QGIS, and export the buildings as a GeoPackage or GeoJSON."
        raise refuse(name, "It is GML or NAS, which DOMES does not read, apart from CityGML.", mend)
    if root.tag not in ("osm", "kml"):
        raise refuse(name, f"It is XML of a kind that DOMES does not read ({root.tag[:40]}).", _FORMATS)
    return read_osm(root, name) if root.tag == "osm" else read_kml(root, name)


def _archive(name: str, inside: Mapping[str, bytes], taken: _Taken) -> list[Layer]:
    layers = []
    faults: list[Fault] = []
    for path in inside:
        try:
            layers += _read(path, inside, taken, zipped=True)
        except ScenarioError as error:
            faults += error.faults
        taken.check()
    if not layers:
        raise ScenarioError(faults) if faults else refuse(name, "There is no map file in it.", _FORMATS)
    for fault in faults:
        noted = [layer.noting(f"Passed over in {name}: {fault.place}. {fault.problem}") for layer in layers]
        taken.folders |= {new: taken.folders.pop(old, "") for old, new in zip(layers, noted, strict=True)}
        layers = noted
    return layers
