"""The report's map, on the street case by hand: a and b are connected, and c is not."""

import re

import numpy as np
import pytest

from domes_core.exports import svg_map
from domes_core.scenario.edits.node_edits import update_nodes
from domes_core.views.business.language import Language
from tests.cases import solved
from tests.street_cases import lanes, lanes_plan


@pytest.fixture
def many(monkeypatch):
    monkeypatch.setattr(svg_map, "MANY_BUILDINGS", 2)


def nodes_of(drawn):
    return {node["id"]: node for node in drawn["nodes"]}


def test_a_few_buildings_show_their_plants():
    drawn = svg_map.svg_map(lanes_plan())
    assert (drawn["supplies"], len(nodes_of(drawn)["c"]["plants"])) == ([], 1)


def test_many_buildings_show_their_supply_in_the_readers_language(many):
    drawn = svg_map.svg_map(lanes_plan(), Language("de"))
    (connected, full), (own, pale) = drawn["supplies"]
    assert (connected, own) == ("Am Netz: Mains (2)", "Eigene Anlage: Heizkessel (1)")
    nodes = nodes_of(drawn)
    assert [nodes[name]["colour"] for name in "abc"] == [full, full, pale]
    assert [name for name, node in nodes.items() if node["plants"]] == ["plant"]
    assert "Main Street" in [street["name"] for street in drawn["street_names"]]


def test_a_footprint_is_drawn_to_scale_with_north_up(many):
    plan = solved(update_nodes(lanes(), ["a"], footprint="POLYGON ((0 0, 20 0, 20 30, 0 30, 0 0))"))
    drawn = svg_map.svg_map(plan)
    px_m = drawn["scale"]["px"] / float(drawn["scale"]["words"].split()[0])
    corners = np.array(re.findall(r"(-?[\d.]+),(-?[\d.]+)", nodes_of(drawn)["a"]["outline"]), float) / px_m
    assert corners[2] == pytest.approx([20, -30], abs=0.2)
