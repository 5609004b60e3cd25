import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as some
from pydantic import ValidationError

from domes_core.errors import ScenarioError
from domes_core.scenario.edits import drawing, node_edits
from domes_core.scenario.edits.catalogue import catalogue
from domes_core.scenario.files.load_save import pack, unpack
from domes_core.scenario.geometry import street_lengths_m
from domes_core.scenario.schema import Route, Site
from domes_core.workspace.districts import Workspace
from domes_core.workspace.open_district import OpenDistrict

EMPTY = catalogue()
STEP_M = 111.319
"""A thousandth of a degree along the equator."""


def at(x, y):
    return round(x / 1000, 7), round(y / 1000, 7)


def drawn(*streets, scenario=EMPTY):
    for points in streets:
        scenario = drawing.draw_street(scenario, [at(*point) for point in points])
    return scenario


def shape(scenario):
    """Each street's points, in thousandths of a degree."""
    places = {node.id: (node.lon, node.lat) for node in scenario.nodes}
    paths = ([places[street.start], *street.path, places[street.end]] for street in scenario.streets)
    return sorted([(round(lon * 1000, 3), round(lat * 1000, 3)) for lon, lat in path] for path in paths)


def test_a_street_with_bends_has_nodes_only_at_its_ends():
    scenario = drawn([(0, 0), (1, 0), (1, 1), (2, 1)])
    assert shape(scenario) == [[(0, 0), (1, 0), (1, 1), (2, 1)]]
    assert len(scenario.nodes) == 2
    assert street_lengths_m(scenario) == [pytest.approx(2 * STEP_M + 110.574, abs=0.01)]


def test_streets_that_cross_are_both_split():
    scenario = drawn([(0, 0), (2, 0)], [(1, -1), (1, 1)])
    assert shape(scenario) == [[(0, 0), (1, 0)], [(1, -1), (1, 0)], [(1, 0), (1, 1)], [(1, 0), (2, 0)]]
    assert len(scenario.nodes) == 5


def test_a_split_shares_out_the_typed_length_and_keeps_what_exists():
    scenario = node_edits.update_streets(drawn([(0, 0), (4, 0)]), [0], length_m=400, name="Via Roma")
    scenario = drawn([(1, 1), (1, 0)], scenario=node_edits.set_route(scenario, [0], "heat", existing_kw=70))
    assert [street.length_m for street in scenario.streets] == [pytest.approx(100), pytest.approx(300), None]
    assert [street.lines for street in scenario.streets] == [{"heat": Route(existing_kw=70)}] * 2 + [{}]
    assert [street.name for street in scenario.streets] == ["Via Roma", "Via Roma", ""]


def test_a_street_that_ends_on_a_bend_turns_it_into_a_junction():
    scenario = drawn([(0, 0), (1, 0), (1, 1)], [(2, 0), (1, 0)])
    assert shape(scenario) == [[(0, 0), (1, 0)], [(1, 0), (1, 1)], [(2, 0), (1, 0)]]


def test_drawing_over_a_street_adds_only_what_is_new():
    first = drawn([(0, 0), (1, 0.3), (2, 0)])
    assert drawn([(2, 0), (1, 0.3), (0, 0)], scenario=first) == first
    assert sum(street_lengths_m(drawn([(0, 0), (2, 0)], [(1, 0), (3, 0)]))) == pytest.approx(3 * STEP_M, abs=0.01)


def test_a_ring_and_a_street_that_crosses_itself_leave_no_street_from_a_node_to_itself():
    ring = drawn([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])
    knot = drawn([(0, 0), (2, 0), (2, 1), (1, 1), (1, -1)])
    assert all(street.start != street.end for street in (*ring.streets, *knot.streets))
    assert sum(street_lengths_m(ring)) == pytest.approx(2 * STEP_M + 2 * 110.574, abs=0.02)
    crossing = drawing.node_at(knot, at(1, 0))
    assert sum(crossing in (street.start, street.end) for street in knot.streets) == 4


def test_a_street_joins_a_building_that_it_passes_through():
    scenario = drawn([(0, 0), (2, 0)], scenario=drawing.place_node(EMPTY, "building", at(1, 0)))
    assert shape(scenario) == [[(0, 0), (1, 0)], [(1, 0), (2, 0)]]
    assert drawing.without_street(scenario) == []


def test_a_node_takes_the_place_of_a_junction_but_not_of_a_building():
    scenario = drawing.place_node(drawn([(0, 0), (1, 0)]), "grid_connection", at(1, 0))
    assert [(node.role, node.exchange) for node in scenario.nodes] == [
        (None, ()),
        ("grid_connection", ("electricity",)),
    ]
    assert drawing.place_node(scenario, "building", at(1, 0)) == scenario


def test_service_lines_run_straight_to_the_street_and_not_to_each_other():
    scenario = drawn([(0, 0), (4, 0)])
    for point in [(3, 1), (1, 1), (1.2, 2), (5, 0)]:
        scenario = drawing.place_node(scenario, "building", at(*point))
    assert shape(drawing.connect_to_streets(scenario, [node.id for node in scenario.nodes])) == [
        [(0, 0), (1, 0)],
        [(1, 0), (1, 1)],
        [(1, 0), (1.2, 0)],
        [(1.2, 0), (1.2, 2)],
        [(1.2, 0), (3, 0)],
        [(3, 0), (3, 1)],
        [(3, 0), (4, 0)],
        [(4, 0), (5, 0)],
    ]


def test_moving_both_ends_takes_the_bends_along():
    scenario = drawn([(0, 0), (1, 1), (2, 0)])
    start, end = (node.id for node in scenario.nodes)
    assert shape(drawing.move_nodes(scenario, {start: at(0, 5), end: at(2, 5)})) == [[(0, 5), (1, 6), (2, 5)]]
    assert shape(drawing.move_nodes(scenario, {start: at(0, 5)})) == [[(0, 5), (1, 1), (2, 0)]]


def test_a_junction_dropped_on_a_node_merges_and_on_a_street_joins_it():
    scenario = drawn([(0, 0), (2, 0)], [(1, 2), (1, 1)])
    loose = drawing.node_at(scenario, at(1, 1))
    assert len(drawing.move_nodes(scenario, {loose: at(2, 0)}).nodes) == 3
    assert shape(drawing.move_nodes(scenario, {loose: at(1, 0)})) == [
        [(0, 0), (1, 0)],
        [(1, 0), (2, 0)],
        [(1, 2), (1, 0)],
    ]


def test_streets_follow_a_new_id_which_must_be_free():
    scenario = node_edits.change_id(drawn([(0, 0), (1, 0)]), "1", "Town hall")
    assert (scenario.nodes[0].id, scenario.streets[0].start) == ("Town hall", "Town hall")
    with pytest.raises(ScenarioError, match="Another node has the id 2"):
        node_edits.change_id(scenario, "Town hall", "2")


def test_the_largest_size_always_holds_what_exists():
    scenario = node_edits.set_site(drawing.place_node(EMPTY, "building", at(0, 0)), ["1"], "boiler", existing_size=80)
    assert scenario.nodes[0].technologies == {"boiler": Site(max_size=80, existing_size=80)}
    with pytest.raises(ScenarioError, match="at least 80"):
        node_edits.set_site(scenario, ["1"], "boiler", max_size=50)
    with pytest.raises(ValidationError):
        node_edits.set_site(scenario, ["1"], "boiler", min_size=np.nan)


POINTS = some.builds(at, some.integers(0, 3), some.integers(0, 3)) | some.builds(
    at, some.floats(0, 3), some.floats(0, 3)
)
AMOUNTS = some.floats(0, 1e6)
TEXTS = some.text(max_size=8) | some.sampled_from(["no", "1e3", "007", "~", '<img src=x> {% "é" }}'])
BUILDS = some.sampled_from(["allowed", "forced", "forbidden"])


def any_edit(scenario):
    def edit(function, **arguments):
        return some.builds(partial, some.just(function), **arguments)

    roles = some.sampled_from(["building", "plant_site", "grid_connection", "junction"])
    choices = [
        edit(drawing.place_node, role=roles, point=POINTS),
        edit(drawing.draw_street, points=some.lists(POINTS, min_size=2, max_size=5)),
    ]
    if scenario.nodes:
        node = some.sampled_from([node.id for node in scenario.nodes])
        ids, plant, grid = (
            some.lists(node, min_size=1, max_size=3),
            some.sampled_from(["pv", "chp"]),
            some.just("electricity"),
        )
        choices += [
            edit(drawing.move_nodes, places=some.dictionaries(node, POINTS, min_size=1, max_size=2)),
            edit(drawing.connect_to_streets, ids=ids),
            edit(node_edits.delete, ids=ids),
            edit(node_edits.change_id, old=node, new=TEXTS),
            edit(node_edits.update_nodes, ids=ids, name=TEXTS, roof_area_m2=some.none() | AMOUNTS),
            edit(node_edits.set_site, ids=ids, technology=plant, existing_size=AMOUNTS, build=BUILDS),
            edit(node_edits.remove_site, ids=ids, technology=plant),
            edit(
                node_edits.set_access, ids=ids, carrier=grid, access=some.sampled_from(["none", "exists", "optional"])
            ),
            edit(node_edits.set_connection, ids=ids, carrier=grid, fixed_cost=AMOUNTS),
        ]
    if scenario.streets:
        positions = some.lists(some.integers(0, len(scenario.streets) - 1), min_size=1, max_size=3)
        choices += [
            edit(node_edits.delete, positions=positions),
            edit(node_edits.reverse_streets, positions=positions),
            edit(node_edits.update_streets, positions=positions, length_m=AMOUNTS, path=some.lists(POINTS, max_size=2)),
            edit(
                node_edits.set_route, positions=positions, carrier=some.just("heat"), existing_kw=AMOUNTS, build=BUILDS
            ),
        ]
    return some.one_of(choices)


@settings(max_examples=25, deadline=None, derandomize=True, database=None)
@given(some.data())
def test_any_edits_save_and_reload_equal_and_undo_restores_each_step(data):
    with tempfile.TemporaryDirectory() as folder:
        workspace = Workspace(Path(folder))
        opened = OpenDistrict(workspace, workspace.create(drawn([(0, 0), (1, 1), (3, 1)])))
        steps = [opened.scenario]
        for _ in range(12):
            try:
                opened.apply(data.draw(any_edit(opened.scenario)))
            except ScenarioError:
                assert opened.scenario == steps[-1]
            if opened.scenario != steps[-1]:
                steps.append(opened.scenario)
            assert workspace.load(opened.id)[0] == opened.scenario
            ids = {node.id for node in opened.scenario.nodes}
            assert len(ids) == len(opened.scenario.nodes)
            assert all(len({street.start, street.end} & ids) == 2 for street in opened.scenario.streets)
        assert unpack(pack(opened.scenario)) == opened.scenario
        for step in reversed(steps[:-1]):
            opened.undo()
            assert workspace.load(opened.id)[0] == opened.scenario == step
        for _ in steps:
            opened.redo()
        assert workspace.load(opened.id)[0] == steps[-1]
