"""The screening LP, the small simplex and the choice of states, each against the full model or another solver."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from benchmarks.districts import blocks, houses
from domes_core.model import build
from domes_core.results.audit import audit
from domes_core.scenario.schema import Time
from domes_core.search import tasks
from domes_core.search.evaluation import evaluate, refine
from domes_core.search.evolution import operators, proposals
from domes_core.search.layout_editor import LayoutEditor
from domes_core.search.repair import repair
from domes_core.sizing import pieces, pricing
from domes_core.sizing.commitment.batch_simplex import BatchSimplex
from domes_core.sizing.solution import Decisions
from tests.cases import allows, converter, daily, district, hours, needs, problem_of, random_district

TWO_DAYS = (1,) * 200 + (3,) * 165


@pytest.mark.parametrize("seed", range(4))
def test_the_screening_lp_agrees_with_the_model(seed):
    problem, rng = problem_of(random_district(seed, nodes=5, days=TWO_DAYS)), Random(seed)
    evaluation = evaluate(problem, proposals.everything(problem, rng), None, np.inf, 0, np.inf)
    compared = 0
    for _ in range(6):
        if evaluation.feasible:
            assert pricing.price(problem, evaluation.decisions).cost == approx(evaluation.cost, rel=2e-3)
            compared += 1
        evaluation = evaluate(
            problem,
            operators.vary(problem, evaluation, operators.draw_operators(rng), rng),
            evaluation,
            np.inf,
            0,
            np.inf,
        )
    assert compared >= 3


@pytest.mark.parametrize("seed", [2, 3])
def test_the_states_chosen_are_nearly_those_of_the_milp(seed):
    problem = problem_of(random_district(seed, nodes=3))
    evaluation = evaluate(problem, proposals.everything(problem, Random(0)), None, np.inf, 0, np.inf)
    assert evaluation.merged("on")
    evaluation = refine(problem, evaluation, 1, np.inf)
    best = tasks.solve_mixed(problem, evaluation.layout, tasks.Limits(gap=1e-3, nodes=50))
    assert best.bound * (1 - 1e-6) <= pricing.price(problem, evaluation.decisions).cost <= best.found.cost * 1.002


@pytest.mark.parametrize("cap_t", [None, 140])
def test_pricing_in_pieces_gives_the_same_plan(monkeypatch, cap_t):
    scenario = houses(24).model_copy(update={"time": Time(typical_days=2)})
    problem, rng = problem_of(scenario, cap_t), Random(0)
    editor = LayoutEditor(problem, list(proposals.first_guesses(problem, rng))[1], rng)
    editor.remove_routes(sorted(editor.routes)[-4:])
    decided = Decisions(repair(editor), {})
    whole = pricing.solve_model(build.model_for(problem), decided)
    monkeypatch.setattr(pieces, "MOST_PARTS", 3)
    cut = pricing.price(problem, decided)
    audit(cut.plan(problem))
    assert len(pieces.fold_branches(problem, decided.layout)[2]) > 20
    assert (cut.cost, len(cut.lines), len(cut.units)) == (approx(whole.cost), len(whole.lines), len(whole.units))


def test_every_unit_gets_states_even_if_their_shared_store_is_dropped():
    """Three units share one store, which makes two blocks. The first finds that the store does not pay."""
    boilers = {name: converter("gas", "heat", 1, 1, min_load=0.1) for name in "abc"}
    tank = {"kind": "storage", "carrier": "heat", "cost_per_size": 1, "fixed_cost": 1000}
    scenario = district(
        {"house": {"demand": needs("heat", 30), "technologies": allows(a=10, b=10, c=10, tank=10)}},
        carriers={"gas": {"import_price": daily(1), "everywhere": True}, "heat": {}},
        technologies=boilers | {"tank": tank},
    )
    problem = problem_of(scenario)
    evaluation = evaluate(problem, problem.everything, None, np.inf, 0, np.inf)
    assert len(evaluation.merged("on")) == 3
    assert pricing.price(problem, evaluation.decisions).cost == approx(720 + 30)


def test_buffering_adds_only_stores_that_take_what_a_switched_unit_beside_them_makes():
    stores = {
        name: {"kind": "storage", "carrier": carrier, "cost_per_size": 1}
        for name, carrier in (("tank", "heat"), ("holder", "gas"))
    }
    scenario = district(
        {
            name: {"demand": needs("heat", 30), "technologies": allows(**{boiler: 50}, tank=10, holder=10)}
            for name, boiler in (("a", "switched"), ("b", "switched"), ("c", "free"))
        },
        carriers={"gas": {"import_price": daily(1), "everywhere": True}, "heat": {}},
        technologies={"switched": converter("gas", "heat", min_load=0.1), "free": converter("gas", "heat"), **stores},
    )
    problem = problem_of(scenario)
    parent = evaluate(problem, next(proposals.first_guesses(problem, Random(0))), None, np.inf, 0, np.inf)
    added = [
        problem.sites[s]
        for s in operators.vary(problem, parent, [proposals.buffer], Random(0)).sites - parent.layout.sites
    ]
    assert sorted((site.node, site.technology.name) for site in added) == [(0, "tank"), (1, "tank")]


def test_pruning_a_network_to_every_house_keeps_some_and_saves_money():
    problem, rng = problem_of(houses(120).model_copy(update={"time": Time(typical_days=2)})), Random(0)
    whole = evaluate(problem, list(proposals.first_guesses(problem, rng))[1], None, np.inf, 0, np.inf)
    pruned = evaluate(problem, operators.vary(problem, whole, [operators.prune], rng), whole, np.inf, 0, np.inf)
    assert 0 < len(pruned.layout.routes) < len(whole.layout.routes)
    assert pruned.cost < whole.cost


def test_a_store_everywhere_at_most_doubles_those_on_a_network():
    problem, rng = problem_of(blocks(5, 4).model_copy(update={"time": Time(typical_days=2)})), Random(0)
    editor = LayoutEditor(problem, next(proposals.first_guesses(problem, rng)), rng)
    batteries, tanks = (
        [s for s, site in enumerate(problem.sites) if site.technology.name == name and site.node in editor.index.users]
        for name in ("battery", "heat_store")
    )
    counts = []
    for _ in range(4):
        editor.sites.update(operators._rationed(editor, batteries))
        counts.append(len(editor.sites.intersection(batteries)))
    assert counts == [2, 4, 8, 10]
    assert operators._rationed(editor, tanks) == tanks  # There is no heat network.


def test_the_same_switched_unit_is_buffered_anew_once_a_line_takes_its_output():
    scenario = district(
        {
            "a": {"demand": needs("heat", 30), "technologies": allows(switched=100)},
            "b": {"demand": needs("heat", 30), "technologies": allows(dear=50)},
        },
        streets=[("a", "b", 10)],
        carriers={"gas": {"import_price": daily(1), "everywhere": True}, "heat": {}},
        technologies={"switched": converter("gas", "heat", min_load=0.1), "dear": converter("gas", "heat", 0.5)},
        networks={"heat": {"cost_per_m": 1, "bidirectional": True}},
    )
    problem = problem_of(scenario)
    whole = problem.everything
    apart, joined = (
        evaluate(problem, layout, None, np.inf, 0, np.inf) for layout in (replace(whole, routes=frozenset()), whole)
    )
    assert proposals.switched_outputs(problem, apart) == {(0, "heat", False)}
    assert proposals.switched_outputs(problem, joined) == {(0, "heat", True)}


def test_a_second_plant_is_tried_where_it_saves_more_than_its_fixed_cost():
    """A kW costs 1 + 3 an hour from the boiler and 20 + 1 an hour from the pump, so the pump pays from 10 hours a day.

    With 3 kW all day and 10 kW in one hour, the pump alone costs 200 + 79. Left with the 3 kW it costs 60 + 72, and
    the boiler 7 + 21 and a fixed 15: 175 in all. At a tenth of that demand, the saving of 11.9 is below the 15.
    """
    peaky = hours((0, 1, 10), rest=3)
    shapes = {"peaky": peaky, "small": peaky / 10, "even": hours(rest=3)}
    scenario = district(
        {name: {"demand": needs("heat", name), "technologies": allows(pump=100, boiler=100)} for name in shapes},
        columns=shapes,
        carriers={
            "gas": {"import_price": daily(3), "everywhere": True},
            "power": {"import_price": daily(1), "everywhere": True},
            "heat": {},
        },
        technologies={
            "pump": converter("power", "heat", cost=20),
            "boiler": converter("gas", "heat", cost=1, fixed_cost=15),
        },
    )
    problem = problem_of(scenario)
    pumps = frozenset(s for s, site in enumerate(problem.sites) if site.technology.name == "pump")
    parent = evaluate(problem, replace(problem.everything, sites=pumps), None, np.inf, 0, np.inf)
    child = operators.vary(problem, parent, [proposals.pair], Random(0))
    assert [(problem.sites[s].node, problem.sites[s].technology.name) for s in child.sites - pumps] == [(0, "boiler")]
    assert parent.cost - evaluate(problem, child, parent, np.inf, 0, np.inf).cost == approx(279 - 175)
    assert not proposals.partners(problem, child)


def test_the_small_simplex_agrees_with_highs():
    noise = np.random.default_rng(0)
    count, rows, columns = 30, 3, 7
    slack = np.broadcast_to(np.hstack([np.eye(rows), -np.eye(rows)]), (count, rows, 2 * rows))
    matrix = np.concatenate([slack, noise.integers(-2, 3, (count, rows, columns))], axis=2)
    cost = np.hstack([np.full((count, 2 * rows), 50.0), noise.uniform(-2, 5, (count, columns))])
    lower = np.hstack([np.zeros((count, 2 * rows)), noise.integers(0, 2, (count, columns))])
    simplex = BatchSimplex(cost, matrix)
    for _ in range(2):  # The second solve starts from the first one's basis.
        upper = np.hstack(
            [np.full((count, 2 * rows), 1e3), lower[:, 2 * rows :] + noise.integers(0, 6, (count, columns))]
        )
        demand = noise.uniform(-8, 8, (count, rows))
        simplex.solve(demand, lower, upper)
        rises, costs, _ = simplex.curve(1, np.full(count, 12.0))
        for i in range(count):
            for rise in (0, 5, 12):
                bounds = np.column_stack([lower[i], upper[i]])
                expected = linprog(cost[i], A_eq=matrix[i], b_eq=demand[i] + [0, rise, 0], bounds=bounds).fun
                assert np.interp(rise, rises[:, i], costs[:, i]) == approx(expected, abs=1e-6)
