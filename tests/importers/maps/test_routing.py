"""Lines as people draw them become streets that meet. Lengths are worked out by hand."""

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import LineString, Point

from domes_core.scenario.frontage import SERVICE_LINE
from domes_core.scenario.geometry import street_lengths_m
from tests.importers.maps.samples import district, geojson

MAIN = [(0, 0), (100, 0)]


def routed(*lines, houses=((10, 10),), **choices):
    features = [(LineString(line[0]), line[1]) if type(line) is tuple else (LineString(line), {}) for line in lines]
    return district({"a.json": geojson([(Point(at), {}) for at in houses] + features)}, **choices)


CASES = {
    "a crossing": ([MAIN, [(50, -20), (50, 20)]], 140, 1),
    "a bridge": ([MAIN, ([(50, -20), (50, 20)], {"bridge": "yes"})], 140, 2),
    "a tunnel": ([MAIN, ([(50, -20), (50, 20)], {"TUNNEL": "T"})], 140, 2),
    "another level": ([MAIN, ([(50, -20), (50, 20)], {"highway": "primary", "layer": "-1"})], 140, 2),
    "no bridge": ([MAIN, ([(50, -20), (50, 20)], {"bridge": "no"})], 140, 1),
    "a drawing layer": ([(MAIN, {"layer": 1}), ([(50, -20), (50, 20)], {"layer": 2})], 140, 1),
    "a bridge that lands": ([MAIN, ([(50, 0), (50, 20)], {"bridge": "yes"}), [(0, 20), (100, 20)]], 220, 1),
    "an end below a bridge": ([(MAIN, {"bridge": "yes"}), [(50, 1), (50, 20)]], 119, 2),
    "an undershoot": ([MAIN, [(50, 1.5), (50, 20)]], 120, 1),
    "an overshoot": ([MAIN, [(50, -1), (50, 20)]], 121, 1),
    "a gap between ends": ([MAIN, [(101, 0), (150, 0)]], 150, 1),
    "a gap in a ring": ([[(0, 0), (100, 0), (100, 50), (0, 50)], [(0, 49), (0, 0)]], 300, 1),
    "too wide a gap": ([MAIN, [(105, 0), (150, 0)]], 145, 2),
    "a duplicate, reversed": ([MAIN, MAIN, MAIN[::-1]], 100, 1),
    "a duplicate, drawn again": ([MAIN, [(0, 0.2), (50, -0.2), (99.9, 0.2)]], 100, 1),
    "a part of another": ([MAIN, [(20, 0), (60, 0)]], 100, 1),
    "an overlap": ([MAIN, [(60, 0), (160, 0)]], 160, 1),
    "a roundabout": ([[(0, 0), (40, 0), (40, 40), (0, 40), (0, 0)]], 160, 1),
    "a line of no length": ([MAIN, [(5, 50), (5, 50)]], 100, 1),
}


@pytest.mark.parametrize("case", CASES)
def test_streets_are_made_routable(case):
    lines, length_m, islands = CASES[case]
    figures = routed(*lines).figures
    assert (figures["street_m"], figures["islands"]) == (pytest.approx(length_m, abs=0.05), islands)


def test_four_loose_ends_become_one_crossing():
    arms = [[(-0.3, 0), (-50, 0)], [(0, 0.3), (0, 50)], [(0.9, -0.6), (50, 0)], [(0.6, -0.9), (0, -50)]]
    assert routed(*arms).figures["islands"] == 1


def test_islands_are_reported_with_the_buildings_on_them():
    lines, houses = (MAIN, [(105, 0), (150, 0)]), [(10, 10), (30, 10), (140, 10)]
    imported = routed(*lines, houses=houses)
    assert imported.cut_off == ["B3"]
    assert imported.warnings == ["The streets form 2 islands that do not meet. No plant site can reach 1 building."]
    assert routed(*lines, houses=houses, gap_m=6).cut_off == []


def test_each_building_joins_its_nearest_street_but_no_tunnel():
    tunnel = ([(0, 12), (100, 12)], {"tunnel": "yes"})
    scenario = routed(MAIN, [(0, 50), (100, 50)], tunnel, houses=[(10, 10), (10.4, -7), (60, 45), (80, 0)]).scenario
    streets = list(zip(scenario.streets, street_lengths_m(scenario), strict=True))
    service = {street.end: (street.start, round(m, 1)) for street, m in streets if street.name == SERVICE_LINE}
    assert {end: length_m for end, (_, length_m) in service.items()} == {"B1": 10, "B2": 7, "B3": 5}
    assert service["B1"][0] == service["B2"][0]
    assert sum("B4" in (street.start, street.end) for street, _ in streets) == 2


spots = st.tuples(st.integers(0, 60), st.integers(0, 60)).map(lambda spot: (spot[0] / 2, spot[1] / 2))


@settings(max_examples=80, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(st.lists(spots, min_size=2, max_size=4, unique=True), st.booleans()), min_size=1, max_size=6),
    st.lists(spots, min_size=1, max_size=5, unique=True),
)
def test_any_scribble_gives_a_simple_graph_with_every_building_on_it(lines, houses):
    imported = routed(*((line, {"bridge": bridge}) for line, bridge in lines), houses=houses)
    graph = nx.Graph((street.start, street.end) for street in imported.scenario.streets)
    assert graph.number_of_edges() == len(imported.scenario.streets)
    assert set(graph) == {node.id for node in imported.scenario.nodes}
    assert imported.figures["buildings"] == len(houses)
    assert imported.figures["islands"] == nx.number_connected_components(graph) <= len(lines)
