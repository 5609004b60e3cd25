"""Where streets run, how long they are, and where footprints lie."""

from collections.abc import Sequence

import numpy as np
from pyproj import Geod

from domes_core.scenario.schema import Node, Scenario, Street

Point = tuple[float, float]
"""Longitude and latitude."""

WGS84 = Geod(ellps="WGS84")
_measured: tuple[tuple[Node, ...], tuple[Street, ...], list[float]] = (), (), []


def street_paths(scenario: Scenario) -> list[list[Point]]:
    """Each street's points, from its `from` node over its bends to its `to` node."""
    places = {node.id: (node.lon, node.lat) for node in scenario.nodes}
    return [[places[street.start], *street.path, places[street.end]] for street in scenario.streets]


def geodesic_length_m(path: list[Point]) -> float:
    """Length along the ellipsoid, in place of the planar Eq. 4."""
    return WGS84.line_length([lon for lon, _ in path], [lat for _, lat in path])


def street_lengths_m(scenario: Scenario) -> list[float]:
    """Each street's stated length, or else its geodesic one. A page asks many times, so the last answer is kept."""
    global _measured
    nodes, streets, lengths_m = _measured
    if nodes is not scenario.nodes or streets is not scenario.streets:
        lengths_m = [
            geodesic_length_m(path) if street.length_m is None else street.length_m
            for street, path in zip(scenario.streets, street_paths(scenario), strict=True)
        ]
        _measured = scenario.nodes, scenario.streets, lengths_m
    return list(lengths_m)


def footprints(nodes: Sequence[Node]) -> np.ndarray:
    """Each node's footprint as a Shapely shape in longitude and latitude, or None."""
    import shapely

    shapes = shapely.from_wkt(np.array([node.footprint or None for node in nodes], dtype=object), on_invalid="ignore")
    metres, owners = shapely.get_coordinates(shapes, return_index=True)
    at = np.array([(node.lon, node.lat) for node in nodes]).reshape(-1, 2)[owners]
    lon, lat, _ = WGS84.fwd(at[:, 0], at[:, 1], np.degrees(np.arctan2(*metres.T)), np.hypot(*metres.T))
    return shapely.set_coordinates(shapes, np.column_stack([lon + 360 * np.round((at[:, 0] - lon) / 360), lat]))


def unwrapped_lon(scenario: Scenario, lon: float) -> float:
    """For drawing: past 180 degrees if the date line lies between here and the first node."""
    return lon + 360 * round((scenario.nodes[0].lon - lon) / 360) if scenario.nodes else lon
