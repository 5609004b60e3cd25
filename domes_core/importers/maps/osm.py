"""OpenStreetMap XML to a layer of buildings and one of streets."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from domes_core.errors import refuse
from domes_core.importers.maps.layers import (
    OSM_CREDIT,
    WGS84,
    Layer,
    as_columns,
    check_points,
    counted,
    sort_shapes,
    text_of,
)

Place = tuple[float, float]

MARGIN_DEGREES = 0.0004
"""Streets are kept this far beyond the area, about 30 to 45 m, for the buildings at its edge."""
_NO_STREETS = {"motorway", "motorway_link", "proposed", "construction", "abandoned", "razed", "raceway", "platform"}
_NO_STREETS |= {"corridor", "elevator", "via_ferrata", "bus_stop", "rest_area", "services"}
_BUILDING_TAGS = (
    "name", "building", "building:levels", "building:min_level", "height", "min_height", "amenity", "shop", "office",
    "tourism", "leisure", "man_made", "power", "location", "addr:street", "addr:housenumber", "start_date",
)  # fmt: skip
_STREET_TAGS = ("name", "highway", "bridge", "tunnel", "layer")


def is_street(tags: Mapping[str, Any]) -> bool:
    """Whether a pipe could follow it. Pavements and crossings would only double the street beside them."""
    kind = text_of(tags.get("highway"))
    beside = tags.get("footway") in ("sidewalk", "crossing", "traffic_island")
    return bool(kind) and kind not in _NO_STREETS and not beside and "yes" not in (tags.get("area"), tags.get("indoor"))


def is_building(tags: Mapping[str, Any]) -> bool:
    return text_of(tags.get("building")) not in ("", "no")


def read_osm(root: Element, name: str) -> list[Layer]:
    """Buildings cut by the edge of the extract are left out, and of a cut street the parts inside are kept."""
    if remark := (root.findtext("remark") or "").strip():
        raise refuse(name, f"The server did not finish it: {remark[:200]}", "Fetch it again, or a smaller area.")
    present = [item for item in root if item.get("action") != "delete" and item.get("visible") != "false"]
    places = {node.get("id"): _place(node, name) for node in present if node.tag == "node"}
    ways = {
        way.get("id"): [_place(stop, name) or places.get(stop.get("ref")) for stop in way.findall("nd")]
        for way in present
        if way.tag == "way"
    }
    buildings: list[tuple[Any, dict[str, Any]]] = []
    streets: list[tuple[Any, dict[str, Any]]] = []
    cut_buildings = cut_streets = points = 0
    for item in present:
        tags = {tag.get("k", "").strip(): tag.get("v", "").strip() for tag in item.findall("tag")}
        if item.tag in ("way", "relation") and is_building(tags) and tags.get("type") != "building":
            rings = _rings(item, ways)
            check_points(name, points := points + sum(map(len, rings)))  # Many relations may name one long way.
            if (footprint := _footprint(rings)) is None:
                cut_buildings += 1
                continue
            values = {key: tags.get(key) for key in _BUILDING_TAGS} | {"id": f"{item.tag[0]}{item.get('id')}"}
            if tags.get("layer", "").startswith("-") and tags.get("building:levels", "0") == "0":
                values["location"] = values["location"] or "underground"
            buildings.append((footprint, values))
        elif item.tag == "way" and is_street(tags):
            check_points(name, points := points + len(ways[item.get("id")]))
            if runs := list(_runs(ways[item.get("id")])):
                streets.append((shapely.MultiLineString(runs), {key: tags.get(key) for key in _STREET_TAGS}))
            else:
                cut_streets += 1
    layers = []
    for thing, found, cut in (("building", buildings, cut_buildings), ("street", streets, cut_streets)):
        notes = (f"Left out {counted(cut, thing)} cut off by the edge of the data.",) if cut else ()
        columns = {key: values for key, values in as_columns([row for _, row in found], name).items() if any(values)}
        for layer in sort_shapes(name, f"{thing}s", [shape for shape, _ in found], columns, WGS84):
            layers.append(replace(layer, notes=notes, credit=OSM_CREDIT))
    return layers


def within_area(whole: list[Layer], area: shapely.Polygon) -> list[Layer]:
    """The buildings whose middle is in the area, and the streets in and just around it."""
    around = area.buffer(MARGIN_DEGREES, join_style="mitre")
    layers = []
    for layer in whole:
        if layer.kind == "places":
            inside = shapely.contains(area, shapely.point_on_surface(layer.shapes))
        else:
            layer = replace(layer, shapes=shapely.intersection(layer.shapes, around))
            inside = shapely.length(layer.shapes) > 0
        if inside.any():
            layers.append(layer.only(np.flatnonzero(inside)))
    if not any(layer.kind == "places" for layer in layers):
        raise refuse("Area", "OpenStreetMap has no buildings there.", "Draw another area, or import your own file.")
    return layers


def _place(node: Element, name: str) -> Place | None:
    if node.get("lon") is None or node.get("lat") is None:
        return None
    try:
        lon, lat = float(node.attrib["lon"]), float(node.attrib["lat"])
    except ValueError:
        lon = lat = math.nan
    if not (abs(lon) <= 180 and abs(lat) <= 90):
        problem = f"'{node.attrib['lat'][:40]}', '{node.attrib['lon'][:40]}' is not a latitude and longitude."
        raise refuse(f"{name}, node {node.get('id')}", problem, "Export the file again.")
    return lon, lat


def _runs(stops: list[Place | None]) -> Iterator[list[Place | None]]:
    for known, group in groupby(stops, key=bool):
        if known and len(run := list(group)) > 1:
            yield run


def _rings(item: Element, ways: Mapping[str | None, list[Place | None]]) -> list[list[Place | None]]:
    members = [item.get("id")]
    if item.tag == "relation":
        members = [member.get("ref") for member in item.findall("member") if member.get("type") == "way"]
    return [ways.get(member, []) for member in members]


def _footprint(rings: list[list[Place | None]]) -> Any:
    """The area within a closed way, or within the rings of a relation, unless a part is missing."""
    if not rings or not all(len(ring) > 1 and all(ring) for ring in rings):
        return None
    lines = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(rings)))
    if not len(lines) or not shapely.is_closed(lines).all():
        return None
    area = shapely.build_area(shapely.node(shapely.multilinestrings(lines)))
    return None if area.is_empty else area
