"""An OpenStreetMap extract in the PBF format to layers, through the same steps as its XML."""

from typing import Any
from xml.etree.ElementTree import Element, SubElement

import shapely

from domes_core.errors import refuse
from domes_core.importers.maps.layers import Layer, check_points
from domes_core.importers.maps.osm import is_building, read_osm
from domes_core.reading import limits

_MARGIN_DEGREES = 0.002
_CUT_OUT = "Give the district's corners (--area LAT,LON,...), or take a smaller extract."


def read_pbf(data: bytes, name: str, area: shapely.Polygon | None) -> list[Layer]:
    """With an `area`, only the ways that come near it are kept, so the extract may be a whole region's."""
    import osmium

    def items(kinds: Any) -> Any:
        return osmium.FileProcessor(osmium.io.FileBuffer(data, "pbf"), kinds)

    west, south, east, north = area.buffer(_MARGIN_DEGREES).bounds if area else (-180, -90, 180, 90)
    root, kept, points = Element("osm"), set(), 0
    try:
        relations = [
            (relation.id, dict(relation.tags), [member.ref for member in relation.members if member.type == "w"])
            for relation in items(osmium.osm.RELATION).with_filter(osmium.filter.KeyFilter("building"))
        ]
        members = {way for *_, ways in relations for way in ways}
        ways = items(osmium.osm.NODE | osmium.osm.WAY).with_locations()
        for way in ways.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY)):
            if not (way.id in members or "building" in way.tags or "highway" in way.tags):
                continue
            stops = [(stop.lon, stop.lat) if stop.location.valid() else None for stop in way.nodes]
            if not any(stop and west <= stop[0] <= east and south <= stop[1] <= north for stop in stops):
                continue
            kept.add(way.id)
            limits.at_most(name, len(kept), limits.FEATURES, "buildings and streets", _CUT_OUT)
            check_points(name, points := points + len(stops))
            element = _element(root, "way", way.id, dict(way.tags))
            for stop in stops:
                SubElement(element, "nd", {"lon": repr(stop[0]), "lat": repr(stop[1])} if stop else {})
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise refuse(
            name, f"It is a damaged PBF file, or cut short ({str(error)[:100]}).", "Download it again."
        ) from None
    for number, tags, ways in relations:
        if is_building(tags) and kept.intersection(ways):
            element = _element(root, "relation", number, tags)
            for way in ways:
                SubElement(element, "member", type="way", ref=str(way))
    return read_osm(root, name)


def _element(root: Element, kind: str, number: int, tags: dict[str, str]) -> Element:
    element = SubElement(root, kind, id=str(number))
    for key, value in tags.items():
        SubElement(element, "tag", k=key, v=value)
    return element
