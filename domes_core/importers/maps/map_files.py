"""Map files to layers. The content decides the format, never the name, and no file leads to another or an address."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

import shapely

from domes_core.errors import Fault, ScenarioError, refuse
from domes_core.importers.maps.gdal_files import read_geopackage, read_shapefile
from domes_core.importers.maps.layers import Layer, check_layer, check_points
from domes_core.importers.maps.map_text import read_geojson, read_kml
from domes_core.importers.maps.node_tables import read_node_tables
from domes_core.importers.maps.osm import read_osm
from domes_core.reading import limits
from domes_core.reading.archives import read_zip
from domes_core.reading.encoding import PACKED, decode
from domes_core.reading.xml_text import parse_xml

_SIDECARS = (".shx", ".dbf", ".prj", ".cpg")
_SUFFIXES = (".gpkg", ".shp", ".geojson", ".json", ".kml", ".kmz", ".osm", ".csv", ".tsv", ".xlsx", ".zip")
_WORKBOOK = "xl/workbook.xml"
_FORMATS = "Choose GeoJSON, a GeoPackage, a Shapefile, KML, OSM XML, or a table of nodes or pipes."


@dataclass
class _Taken:
    """What one import has taken in so far, since many files within the limits add up to more."""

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


def read_path(path: Path) -> list[Layer]:
    """The layers of a file, with a Shapefile's companions, or of the map files in a folder."""
    try:
        if path.is_dir():
            paths = [file for file in sorted(path.iterdir()) if file.is_file() and _worth_trying(file.name)]
            if not paths:
                raise refuse(str(path), "There is no map file in this folder.", _FORMATS)
        elif not path.is_file():
            raise refuse(str(path), "There is no such file.", "Check its path.")
        elif path.suffix.lower() in (".shp", *_SIDECARS):
            twins = [file for file in sorted(path.parent.iterdir()) if file.stem.lower() == path.stem.lower()]
            paths = [file for file in twins if file.suffix.lower() in (".shp", *_SIDECARS)]
        else:
            paths = [path]
        limits.check_size(str(path), sum(file.stat().st_size for file in paths), limits.MAP_BYTES, limits.CUT_OUT)
        return read_files({file.name: file.read_bytes() for file in paths})
    except OSError as error:
        raise refuse(str(path), f"It cannot be read: {error.strerror}.", "Check its path and rights.") from None


def read_files(files: Mapping[str, bytes]) -> list[Layer]:
    """The layers of these files. One that cannot be read is a fault, unless it only came along in an archive."""
    limits.check_size("The import", sum(map(len, files.values())), limits.MAP_BYTES, limits.CUT_OUT)
    layers, taken = [], _Taken()
    for name in files:
        layers += _read(name, files, taken, zipped=False)
        taken.check()
    if not layers:
        raise refuse(", ".join(files), "It holds no points, footprints or lines.", "Check that it was exported whole.")
    return layers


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
        inside = read_zip(data, name, most_bytes=limits.MAP_BYTES, wanted=_worth_unpacking)
        taken.unpacked_bytes += sum(map(len, inside.values()))
        if _WORKBOOK not in inside:
            if zipped:
                raise refuse(name, "It is an archive within an archive.", "Unpack the outer one.")
            return _archive(name, {path.replace("\\", "/"): content for path, content in inside.items()}, taken)
    layers = _layers(name, data, stem, files)
    taken.add(layers)
    return layers


def _layers(name: str, data: bytes, stem: str, files: Mapping[str, bytes]) -> list[Layer]:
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
        raise refuse(name, "OpenStreetMap's PBF format cannot be read.", "Export the area as OSM XML, or draw it.")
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
        layers = [layer.noting(f"Passed over in {name}: {fault.place}. {fault.problem}") for layer in layers]
    return layers
