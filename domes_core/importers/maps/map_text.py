"""GeoJSON and KML to layers. Links to other files and addresses are never followed."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import shapely
import shapely.geometry

from domes_core.errors import refuse
from domes_core.importers.maps.layers import (
    WGS84,
    Layer,
    as_columns,
    check_layer,
    check_points,
    in_degrees,
    sort_shapes,
)
from domes_core.reading import limits
from domes_core.reading.encoding import decode
from domes_core.reading.json_text import parse_json

_OWN_FIELDS = "candidate/user-fields"
"""THERMOS keeps a building's name, use and height under it."""
_BAD_SHAPE = (ValueError, TypeError, LookupError, AttributeError, OverflowError, shapely.errors.ShapelyError)


def read_geojson(data: bytes, name: str) -> list[Layer]:
    """GeoJSON is in degrees unless it names a system. One that names none and is not in degrees has none."""
    text, notes = decode(data, name)
    document = parse_json(text, name, "Export it again as GeoJSON.")
    features = [document] if document.get("type") == "Feature" else document.get("features")
    if not isinstance(features, list) or not all(isinstance(feature, dict) for feature in features):
        raise refuse(name, "It is JSON, but has no GeoJSON features.", "Export it as a GeoJSON FeatureCollection.")
    check_layer(name, len(features))
    shapes, records = [], []
    for feature in features:
        try:
            shapes.append(shapely.geometry.shape(feature["geometry"]))
        except _BAD_SHAPE:
            shapes.append(None)
        values = feature["properties"] if isinstance(feature.get("properties"), dict) else {}
        if isinstance(own := values.get(_OWN_FIELDS), dict):
            values = values | {f"{_OWN_FIELDS} {key}": value for key, value in own.items()}
        records.append({"id": feature["id"], **values} if "id" in feature else values)
    stated = re.search(r"(?i)epsg\D*(?:\d+\.[\d.]+:|0/)?(\d{4,6})", json.dumps(document.get("crs"))[:2000])
    crs = f"EPSG:{stated[1]}" if stated else WGS84 if in_degrees(np.array(shapes, dtype=object)) else None
    layers = sort_shapes(name, name.rsplit(".", 1)[0], shapes, as_columns(records, name), crs)
    return [replace(layer, notes=notes + layer.notes) for layer in layers]


def read_kml(root: Element, name: str) -> list[Layer]:
    """Each folder is a layer."""
    folders: dict[str, list[Element]] = defaultdict(list)
    for parent in root.iter():
        title = (parent.findtext("name") or "").strip() if parent.tag == "Folder" else ""
        for placemark in parent.findall("Placemark"):
            folders[title or name.rsplit(".", 1)[0]].append(placemark)
    if not folders and root.find(".//NetworkLink") is not None:
        raise refuse(name, "It only links to other files, which are not fetched.", "Export the data itself as KML.")
    limits.at_most(name, len(folders), limits.LAYERS, "layers", "Export only the folders that are needed.")
    check_layer(name, sum(map(len, folders.values())))
    check_points(name, sum((listed.text or "").count(",") for listed in root.iter("coordinates")) // 2)
    layers = []
    for title, placemarks in folders.items():
        records = [dict(_kml_values(placemark)) for placemark in placemarks]
        layers += sort_shapes(name, title, [_kml_shape(mark) for mark in placemarks], as_columns(records, name), WGS84)
    return layers


def _kml_values(placemark: Element) -> Iterator[tuple[str, str | None]]:
    yield "name", placemark.findtext("name")
    for data in placemark.iter("Data"):
        yield data.get("name", "").strip(), data.findtext("value")
    for data in placemark.iter("SimpleData"):
        yield data.get("name", "").strip(), data.text


def _kml_shape(placemark: Element) -> Any:
    def points(element: Element) -> list[tuple[float, float]]:
        text = re.sub(r" ?, ?", ",", " ".join((element.findtext(".//coordinates") or "").split()))
        return [(float(lon), float(lat)) for lon, lat, *_ in (point.split(",") for point in text.split())]

    try:
        parts = [shapely.Point(points(point)[0]) for point in placemark.iter("Point")]
        parts += [shapely.LineString(points(line)) for line in placemark.iter("LineString")]
        for area in placemark.iter("Polygon"):
            holes = [points(ring) for ring in area.findall("innerBoundaryIs/LinearRing")]
            parts.append(shapely.Polygon(points(area.findall("outerBoundaryIs")[0]), holes))
    except _BAD_SHAPE:
        return None
    return shapely.GeometryCollection(parts)
