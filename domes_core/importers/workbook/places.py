"""Whether a workbook's nodes lie where the district is."""

from collections.abc import Iterator, Sequence
from statistics import median

from domes_core.errors import Fault
from domes_core.scenario.geometry import Point, geodesic_length_m
from domes_core.scenario.locations import of_node
from domes_core.scenario.schema import Node

_SAME_PLACE_M = 100
_NEAR_M = 3_000
_FARTHEST_M = 100_000


def same_district(nodes: Sequence[Node], others: Sequence[Node]) -> bool:
    """At least half of the fewer nodes are in both, with their id and about their place."""
    places = {node.id: _at(node) for node in others}
    shared = sum(node.id in places and _apart_m(_at(node), places[node.id]) < _SAME_PLACE_M for node in nodes)
    return not nodes or (shared > 0 and 2 * shared >= min(len(nodes), len(others)))


def misplaced(nodes: Sequence[Node], before: Sequence[Node]) -> Iterator[Fault]:
    """The nodes that were not there `before`, and have their coordinates swapped or lie far from the rest."""
    known = {(node.id, _at(node)) for node in before}
    middle = _middle(nodes)
    middles = [_middle(before), middle] if before else [middle]
    for position, node in enumerate(nodes):
        if (node.id, _at(node)) in known:
            continue
        place, far_m = of_node(position, node).at("lat"), _apart_m(_at(node), middle)
        if abs(node.lon) <= 90 and any(_swapped(node, one) for one in middles):
            problem = f"The latitude is {node.lat:g} and the longitude {node.lon:g}, which seem to be swapped."
            yield place.fault("invalid_value", problem, "Swap them back.")
        elif far_m > _FARTHEST_M and len(nodes) > 1:
            wrong = "lat" if abs(node.lat - middle[1]) >= abs(node.lon - middle[0]) else "lon"
            problem = f"It puts node {node.id} {far_m / 1000:,.0f} km from the middle of the district."
            yield of_node(position, node).at(wrong).fault("invalid_value", problem, "Give degrees, as in other rows.")


def _swapped(node: Node, middle: Point) -> bool:
    as_given_m, swapped_m = (_apart_m(point, middle) for point in (_at(node), (node.lat, node.lon)))
    return as_given_m > _NEAR_M and swapped_m < min(as_given_m / 5, _FARTHEST_M)


def _at(node: Node) -> Point:
    return node.lon, node.lat


def _apart_m(one: Point, other: Point) -> float:
    return geodesic_length_m([one, other])


def _middle(nodes: Sequence[Node]) -> Point:
    """The place of the node nearest the median, which holds across the date line too."""
    if not nodes:
        return 0, 0
    lon, lat = median(node.lon for node in nodes), median(node.lat for node in nodes)
    return min(map(_at, nodes), key=lambda at: abs(at[0] - lon) + abs(at[1] - lat))
