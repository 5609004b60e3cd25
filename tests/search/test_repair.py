"""The paper's four rules, on the street hub - cross - house, with a lane cross - end - beyond."""

from random import Random

import pytest

from domes_core.model.problem import Layout
from domes_core.search.layout_editor import LayoutEditor
from domes_core.search.repair import repair
from tests.cases import allows, converter, district, needs, problem_of

MAIN = {("hub", "cross"), ("cross", "house")}


def repaired(sites, lines, own=True, lane=None):
    problem = problem_of(
        district(
            {
                "hub": {"technologies": allows(boiler=9, tank=9)},
                "cross": {},
                "house": {"demand": needs("heat", 1), "technologies": allows(boiler=9) if own else {}},
                "end": {"technologies": allows(boiler=9)},
                "beyond": {"technologies": allows(tank=9)},
            },
            streets=[("hub", "cross", 1), ("cross", "house", 1), ("cross", "end", 9, lane or {}), ("end", "beyond", 1)],
            carriers={"gas": {"import_price": 1, "everywhere": True}, "heat": {}},
            technologies={
                "boiler": converter("gas", "heat"),
                "tank": {"kind": "storage", "carrier": "heat", "cost_per_size": 1},
            },
            networks={"heat": {"cost_per_m": 1}},
        )
    )
    ids = [node.id for node in problem.scenario.nodes]
    site_names = [(ids[site.node], site.technology.name) for site in problem.sites]
    route_names = [(ids[route.start], ids[route.end]) for route in problem.routes]
    start = Layout(frozenset(map(site_names.index, sites)), frozenset(map(route_names.index, lines)), frozenset())
    layout = repair(LayoutEditor(problem, start, Random(0)))
    return {site_names[s] for s in layout.sites}, {route_names[r] for r in layout.routes}


def test_rule_1_removes_dead_ends_one_after_another():
    assert repaired({("hub", "boiler")}, MAIN | {("cross", "end"), ("end", "beyond")}) == ({("hub", "boiler")}, MAIN)


def test_rule_2_removes_a_network_that_serves_nobody():
    sites = {("hub", "boiler"), ("end", "boiler"), ("beyond", "tank")}
    assert repaired(sites, MAIN | {("end", "beyond")}) == ({("hub", "boiler")}, MAIN)


def test_rule_3_gives_an_isolated_user_a_plant():
    assert repaired(set(), set()) == ({("house", "boiler")}, set())


def test_rule_3_brings_a_line_where_no_plant_is_allowed():
    assert repaired(set(), set(), own=False) == ({("hub", "boiler")}, MAIN)


def test_rule_4_removes_isolated_plants():
    assert repaired({("hub", "boiler"), ("hub", "tank"), ("house", "boiler")}, set()) == ({("house", "boiler")}, set())


@pytest.mark.parametrize("route", [{"existing_kw": 1}, {"build": "forced"}])
def test_what_the_planner_fixed_stays(route):
    (line,) = repaired(set(), set(), lane={"lines": {"heat": route}})[1]
    assert set(line) == {"cross", "end"}
