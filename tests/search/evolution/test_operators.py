"""Each operator on one small street: what it can do with any seed, and that it does nothing else."""

from dataclasses import replace
from functools import partial
from itertools import pairwise
from random import Random

import numpy as np
import pytest

from domes_core.model.problem import Layout
from domes_core.search.evaluation import evaluate
from domes_core.search.evolution import operators
from domes_core.search.evolution.equip import equip
from domes_core.search.evolution.reroute import reroute
from domes_core.search.layout_editor import LayoutEditor, NothingToChangeError
from domes_core.search.settings import DEFAULTS, Equipment
from tests.cases import (
    GAS,
    UNAIDED,
    allows,
    converter,
    daily,
    district,
    hours,
    needs,
    problem_of,
    random_district,
    run_inline,
)
from tests.pipe_cases import one_street, piped

PROBLEM = problem_of(
    district(
        {
            "hub": {"technologies": allows(plant=99)},
            "a": {"demand": needs("heat", 10), "technologies": allows(boiler=20, pump=20)},
            "b": {"demand": needs("heat", 10), "technologies": allows(boiler=20, pump=20)},
            "far": {"technologies": allows(plant=99), "connections": {"heat": {"fixed_cost": 1}}},
        },
        streets=[("hub", "a", 10), ("a", "b", 1000), ("b", "far", 10), ("hub", "b", 2000)],
        carriers=GAS | {"heat": {"import_price": daily(9)}},
        technologies={
            "plant": converter("gas", "heat", 1, 1),
            "boiler": converter("gas", "heat", 0.5, 1, fixed_cost=20),
            "pump": converter("gas", "heat", 0.8, 1),
        },
        networks={"heat": {"cost_per_m": 1, "users_feed_in": False}},
    )
)
"""A house costs 510 with a boiler, 310 with a pump, and 250 and its line from a plant."""
IDS = [node.id for node in PROBLEM.scenario.nodes]
NAMES = (
    [f"{IDS[site.node]}.{site.technology.name}" for site in PROBLEM.sites],
    [f"{IDS[route.start]}-{IDS[route.end]}" for route in PROBLEM.routes],
    ["" if gate.required else "grid" for gate in PROBLEM.gates],
)
ALONE, ONE, BOTH = "a.boiler b.boiler", "b.boiler hub-a hub.plant", "a-b hub-a hub.plant"


def parent(words):
    layout = Layout(*(frozenset(i for i, n in enumerate(names) if n in ["", *words.split()]) for names in NAMES))
    return evaluate(PROBLEM, layout, None, np.inf, 0, np.inf)


def in_words(layout):
    parts = zip(NAMES, (layout.sites, layout.routes, layout.gates), strict=True)
    return " ".join(sorted(filter(None, (names[i] for names, built in parts for i in built))))


def children(operator, words):
    start = parent(words)
    return {in_words(operators.vary(PROBLEM, start, [operator], Random(seed))) for seed in range(60)} - {words}


CHILDREN = {
    "connect": (ONE, {BOTH, "a-b b.boiler hub-a hub.plant"}),
    "cut": (BOTH, {"a.pump b.pump", "b.pump hub-a hub.plant"}),
    "add_line": (ONE, {"a-b b.boiler hub-a hub.plant", "a.pump b.boiler"}),  # The second turns the line round.
    "thin": (ALONE, {"a.pump b.pump", "a.boiler b.pump", "a.pump b.boiler"}),
    "swap_site": (
        "a.boiler b.pump",
        {"a.pump b.pump", "a.boiler b.boiler", "a.pump b.boiler b.pump", "a.boiler a.pump b.pump"},
    ),
    "toggle_technology": (ALONE, {"a.pump b.pump", "a.boiler a.pump b.boiler b.pump"}),
    "regrow": ("hub-a hub-b hub.plant", {BOTH}),
    "toggle_gate": (ALONE, {"a.boiler b-a b.boiler far-b grid"}),
    "follow_prices": (BOTH, {"b.pump hub-a hub.plant", "a.pump b.pump"}),  # The second doubts the price.
}


def test_every_operator_has_a_weight_and_a_test():
    names = {operator.__name__ for operator in operators.OPERATORS}
    assert (
        names
        == DEFAULTS.operators.weights.keys()
        == {*CHILDREN, "toggle_site", "move_hub", "add_profitable", "downsize"}
    )


@pytest.mark.parametrize("name", CHILDREN)
def test_an_operator_makes_these_children_and_no_others(name):
    start, expected = CHILDREN[name]
    assert children(getattr(operators, name), start) == expected


def test_toggle_site_builds_a_plant_with_its_line_or_removes_one():
    expected = {"a.boiler a.pump b.boiler", "a.pump b.boiler", "a.boiler b.boiler hub-a hub.plant"}
    assert children(operators.toggle_site, ALONE) >= expected


def test_move_hub_feeds_the_network_from_another_plant_site():
    assert any("far.plant" in child and "hub.plant" not in child for child in children(operators.move_hub, BOTH))


def test_add_profitable_builds_only_what_beats_the_networks_price():
    """Bought heat costs 9, so every plant pays. At the plant's 1, none does."""
    assert any("b.pump" in child for child in children(operators.add_profitable, "b-a far-b grid"))
    assert not any("pump" in child or "boiler" in child for child in children(operators.add_profitable, BOTH))


def test_downsize_keeps_an_existing_pipe_by_adding_a_peak_boiler():
    """A new pipe costs 200 and loses 1 kW more. The boiler makes the 3 kWh that the old one lacks for 9 - 3."""
    user = {"demand": needs("heat", "peaky"), "technologies": allows(boiler=20)}
    more = {
        "technologies": {"boiler": converter("gas", "heat", 1 / 3)},
        "columns": {"peaky": hours((0, 1, 12), rest=5)},
    }
    problem = problem_of(one_street(user, {"lines": {"heat": {"existing_kw": 10}}}, **more))
    start = evaluate(problem, replace(problem.everything, sites=frozenset({0})), None, np.inf, 0, np.inf)
    layouts = {operators.vary(problem, start, [operators.downsize], Random(seed)) for seed in range(9)}
    best = min(evaluate(problem, layout, start, np.inf, 0, np.inf).cost for layout in layouts)
    assert (start.cost, best) == pytest.approx((200 + 127 + 48, 127 + 24 + 6))


def test_downsize_walks_the_network_once_however_many_buildings_it_relieves(monkeypatch):
    """Once for each took minutes in a town, and overran the time limit."""
    users = {f"h{i}": {"demand": needs("heat", 1), "technologies": allows(boiler=20)} for i in range(12)}
    streets = [(start, end, 100) for start, end in pairwise(["hub", *users])]
    problem = problem_of(piped(users, streets, technologies={"boiler": converter("gas", "heat", 1 / 3)}))
    outwards = frozenset(r for r, route in enumerate(problem.routes) if route.start < route.end)
    layout = replace(problem.everything, sites=frozenset({0}), routes=outwards)
    start, calls = evaluate(problem, layout, None, np.inf, 0, np.inf), []
    monkeypatch.setattr(operators, "attach", lambda editor, sites: calls[-1].append(len(sites)))
    for seed in range(9):
        calls.append([])
        operators.vary(problem, start, [operators.downsize], Random(seed))
    assert max(map(len, calls)) == 1
    assert max(map(sum, calls)) > 1


def test_crossover_mixes_the_buildings_of_two_parents():
    mixed = children(partial(operators.crossover, parent("a.pump b.pump")), ALONE)
    assert mixed == {"a.pump b.boiler", "a.boiler b.pump", "a.pump b.pump"}


def test_equip_offers_what_is_asked_for_and_takes_away_what_comes_out_small():
    assert equip(PROBLEM, parent(ALONE), Equipment(2, switched=True, stores=True), 0, np.inf) is None
    assert in_words(equip(PROBLEM, parent(ALONE), Equipment(1, plain=True), 0, np.inf).layout) == "a.pump b.boiler"
    assert equip(PROBLEM, parent(ALONE), Equipment(2, plain=True), 0, np.inf).cost == pytest.approx(2 * 310)


def test_reroute_finds_the_shorter_way():
    assert in_words(reroute(PROBLEM, parent("hub-a hub-b hub.plant"), 0, np.inf).layout) == BOTH


def test_an_operator_that_does_not_apply_says_so_and_a_broken_one_is_not_swallowed():
    start = parent(ALONE)
    with pytest.raises(NothingToChangeError):
        operators.cut(LayoutEditor(PROBLEM, start.layout, Random(0)), start)
    with pytest.raises(IndexError):
        operators.vary(PROBLEM, start, [lambda editor, _: editor.problem.sites[99]], Random(0))


def test_the_statistics_account_for_every_evaluation_and_follow_the_weights():
    weights = dict.fromkeys(DEFAULTS.operators.weights, 0) | {"toggle_site": 1}
    tuning = replace(
        UNAIDED,
        operators=replace(DEFAULTS.operators, weights=weights),
        breeding=replace(DEFAULTS.breeding, mutations=(1,)),
    )
    run = run_inline(problem_of(random_district(0, switched=False)), "evolution", 30, tuning)
    records = run.statistics.operators
    assert records.keys() & weights.keys() == {"toggle_site"}
    assert sum(record.evaluated for name, record in records.items() if name != "own_supply") == run.evaluations
    assert all(r.tried >= r.evaluated >= r.improved and r.seconds > 0 for r in records.values())
    assert records["first_guess"].improved >= 1
