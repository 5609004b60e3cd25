"""CityGML, as in the German states' LoD1 and LoD2 models, to a layer of footprints."""

import re
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from domes_core.importers.maps.layers import Layer, as_columns, check_layer, check_points, sort_shapes

_TEXTS = {
    "name": "name",
    "function": ".//function",
    "yearOfConstruction": ".//yearOfConstruction",
    "street": ".//ThoroughfareName",
    "house number": ".//ThoroughfareNumber",
}


def read_citygml(root: Element, name: str) -> list[Layer]:
    """A building and its parts are one row. Its height and floors are the means over its ground."""
    buildings = list(root.iter("Building"))
    check_layer(name, len(buildings))
    check_points(name, sum((listed.text or "").count(" ") for listed in root.iter("posList")) // 3)
    shapes, records = [], []
    for building in buildings:
        parts = [part for part in building.iter("BuildingPart") if part.find(".//Polygon") is not None] or [building]
        grounds = [_ground(part) for part in parts]
        record: dict[str, Any] = {key: (building.findtext(path) or "").strip() or None for key, path in _TEXTS.items()}
        record["id"] = next((value for key, value in building.attrib.items() if key.endswith("}id")), None)
        for key in ("measuredHeight", "storeysAboveGround"):
            texts = [(part.findtext(key) or building.findtext(key) or "").strip() for part in parts]
            known = [(float(t), g.area) for t, g in zip(texts, grounds, strict=True) if re.fullmatch(r"\d+(\.\d*)?", t)]
            area = sum(weight for _, weight in known)
            record[key] = round(sum(value * weight for value, weight in known) / area, 2) if area else None
        for attribute in building:
            if attribute.tag.endswith("Attribute"):
                record.setdefault(attribute.get("name", ""), (attribute.findtext("value") or "").strip())
        shapes.append(shapely.union_all(grounds))
        records.append(record)
    return sort_shapes(name, name.rsplit(".", 1)[0], shapes, as_columns(records, name), _system(root))


def _ground(part: Element) -> Any:
    """Its ground surfaces, or else all of it as seen from above."""
    areas = []
    for polygon in [p for ground in part.iter("GroundSurface") for p in ground.iter("Polygon")] or part.iter("Polygon"):
        try:
            rings = [
                np.array("".join(f"{t} " for t in ring.itertext()).split(), dtype=float)
                for ring in polygon.iter("LinearRing")
            ]
            outer, *holes = (ring.reshape(-1, 3)[:, :2] for ring in rings)
            if np.isfinite(np.concatenate(rings)).all():
                areas.append(shapely.Polygon(outer, holes).buffer(0))
        except (ValueError, shapely.errors.ShapelyError):
            continue
    return shapely.union_all(areas)


def _system(root: Element) -> str | None:
    stated = next((element.attrib["srsName"] for element in root.iter() if "srsName" in element.attrib), "")[:200]
    if zone := re.search(r"ETRS89_UTM(\d\d)", stated):
        return f"EPSG:258{zone[1]}"
    code = re.search(r"(?i)epsg\D*(?:\d+\.[\d.]+:|0/)?(\d{4,5})", stated)
    return f"EPSG:{code[1]}" if code else None
