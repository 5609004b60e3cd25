"""Writes the example `village`: made-up streets and buildings, taken through the importer with the German catalogue."""

import json
from collections.abc import Sequence

import numpy as np
import shapely

from domes_core.importers.maps.district import Choices, import_district
from domes_core.importers.maps.layers import Layer
from domes_core.importers.maps.map_files import read_files
from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import save_scenario

ORIGIN = (10.2115, 49.9405)
STREETS = {
    "Main Street": [(0, 0), (110, 6), (220, 0), (330, -14)],
    "Church Lane": [(110, 6), (104, 130)],
    "School Lane": [(220, 0), (228, -120)],
    "Field Road": [(330, -14), (450, 40), (600, 60)],
}
SPACING_M = {"Field Road": 62}
LARGE = {  # The first building of a street's side: its name, use, floor area and MWh of heat.
    ("School Lane", 1): ("School", "school", 2600, 290),
    ("Church Lane", 1): ("Care home", "hotel", 2400, 380),
    ("Church Lane", -1): ("Inn", "restaurant", 600, 110),
    ("Main Street", 1): ("Flats", "apartments", 1100, 150),
}
PLANT = (-25, -20)
ABOUT = (
    "A made-up village in Franconia. Its streets, buildings and demands are assumed. The weather is a synthetic year "
    "and the hourly demands are generated. New fossil boilers are ruled out in its buildings."
)


def _layer(name: str, features: Sequence[tuple[str, object, object]]) -> Layer:
    rows = [{"type": "Feature", "geometry": {"type": k, "coordinates": at}, "properties": p} for k, at, p in features]
    return read_files({f"{name}.geojson": json.dumps({"type": "FeatureCollection", "features": rows}).encode()})[0]


def _degrees(point: object) -> list[float]:
    return (ORIGIN + np.array(point) / (111_320 * np.array([np.cos(np.radians(ORIGIN[1])), 1]))).round(7).tolist()


def _footprint(floor_m2: float, along: np.ndarray, away: np.ndarray) -> str:
    """A house has two floors, and a larger building three. Its node is 4 m behind its front."""
    area_m2 = floor_m2 / (2 if floor_m2 < 300 else 3)
    half_m = min(0.6 * area_m2**0.5, 11)
    back_m = area_m2 / (2 * half_m) - 4
    corners = [x * half_m * along + y * away for x, y in ((-1, -4), (1, -4), (1, back_m), (-1, back_m))]
    return shapely.to_wkt(shapely.Polygon(corners), rounding_precision=1)


def main() -> None:
    random, buildings, footprints = np.random.default_rng(1), [], []
    for street, points in STREETS.items():
        line, large = shapely.LineString(points), dict(LARGE)
        for along_m in np.arange(14 if street == "Main Street" else 40, line.length, SPACING_M.get(street, 27)):
            at, ahead = (np.array(line.interpolate(along_m + step).coords[0]) for step in (0, 1))
            for side in (1, -1):
                away = side * (ahead - at)[::-1] * (-1, 1)
                place = at + random.uniform(11, 15) * away
                floor_m2 = round(random.uniform(130, 260))
                house = ("", "house", floor_m2, round(floor_m2 * random.uniform(0.12, 0.19), 1))
                keys = ("name", "building", "floor_area_m2", "heat_mwh")
                stated = large.pop((street, side), house)
                buildings.append(("Point", _degrees(place), dict(zip(keys, stated, strict=True))))
                footprints.append(_footprint(stated[2], ahead - at, away))
    lines = [("LineString", list(map(_degrees, points)), {"name": name}) for name, points in STREETS.items()]
    plant = [("Point", _degrees(PLANT), {"name": "Heating plant"})]
    layers = _layer("buildings", buildings), _layer("streets", lines), _layer("plants", plant)
    village = import_district(*layers, Choices("Village, at German costs", estimate_electricity=False)).scenario
    costs = village.description[village.description.index("Costs are") :]
    outlines = iter(footprints)
    nodes = tuple(changed(node, footprint=next(outlines)) if node.demand else node for node in village.nodes)
    village = changed(village, nodes=nodes, description=f"{ABOUT} {costs}", no_new_fossil_in_buildings=True)
    save_scenario(changed(village, reference={"heat": "heat_pump"}), EXAMPLES["village"])


if __name__ == "__main__":
    main()
