"""The three methods and the bound against each other, on seeded random districts."""

import numpy as np
import pytest
from pytest import approx

from domes_core import load
from domes_core.bounds import branching
from domes_core.errors import InfeasibleError
from domes_core.model.program import Program
from domes_core.scenario.schema import Scenario
from domes_core.search import tasks
from domes_core.search.evolution import loop
from domes_core.search.methods.choose import plan_of
from domes_core.search.settings import PaperSettings
from domes_core.search.state import Budget, SearchState
from domes_core.sizing import pricing
from domes_core.sizing.solution import Decisions
from tests.cases import (
    UNAIDED,
    InlineExecutor,
    allows,
    converter,
    daily,
    district,
    hours,
    needs,
    problem_of,
    random_district,
    run_inline,
    scheduled,
    solved,
)
from tests.compatibility import record


@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in (1, 2, 3, 4, 5))])
def test_the_bound_never_exceeds_the_optimum_and_evolution_comes_near_it(seed):
    switched = seed % 4 == 1
    days = (1,) * 365 if switched else (1,) * 100 + (4,) * 265
    problem = problem_of(random_district(seed, nodes=2 if switched else 3, switched=switched, days=days))
    best = tasks.solve_mixed(problem, None, tasks.Limits(gap=1e-3)).found.plan(problem)
    assert 0.85 * best.annual_cost < branching.least_cost(problem, np.inf, 6) <= best.annual_cost * (1 + 1e-7)
    assert branching.least_co2_t(problem, np.inf) <= best.co2_t + 1e-6
    found = plan_of(run_inline(problem, "evolution", 400, UNAIDED)).annual_cost
    assert found == approx(best.annual_cost, rel=1e-3)


def test_a_solution_that_lost_digits_is_worked_out_again(monkeypatch):
    """HiGHS can call a point optimal that misses an equation by 2e-4, which would fail the audit."""
    solve, spoilt = Program.solve_with_care, []

    def once_inexact(program, seconds):
        outcome = solve(program, seconds)
        if not spoilt:
            spoilt.append(outcome)
            outcome.values[:] += 2e-4
        return outcome

    problem = problem_of(short_house(converter("gas", "heat", cost=1), allows(boiler=400)))
    monkeypatch.setattr(Program, "solve_with_care", once_inexact)
    assert pricing.price(problem, Decisions(problem.everything, {})).cost == approx(350 + 810, abs=1e-6)
    assert spoilt


def test_an_optimum_on_which_a_warm_solve_fails_is_not_lost():
    """oemof.solph finds the same cost."""
    plan = solved(random_district(1, nodes=3, switched=False, days=(1,) * 200 + (2,) * 165))
    assert plan.annual_cost == approx(103_093.67, abs=0.01)


def test_an_optimum_that_a_restart_of_highs_cuts_off_is_not_lost():
    """With restarts, HiGHS 1.16.1 calls 6,785.69 optimal. Without presolve it agrees on this figure."""
    scenario = load(record.HERE / "stored" / "format_1" / "scenario.yaml")
    document = scenario.model_dump(by_alias=True)
    document["technologies"]["chp"]["outputs"]["electricity"]["offset_kw"] = -0.5
    problem = problem_of(Scenario.model_validate(document | {"tables": scenario.tables}))
    assert tasks.solve_mixed(problem, None, tasks.Limits()).bound == approx(6627.16, abs=0.02)


def test_under_a_cap_too():
    scenario = random_district(1, nodes=3, switched=False)
    cleanest = plan_of(run_inline(problem_of(scenario).steered(1e5)))
    cap_t = (solved(scenario).co2_t + cleanest.co2_t) / 2
    capped = problem_of(scenario, cap_t)
    best = plan_of(run_inline(capped))
    assert best.co2_t <= cap_t * (1 + 1e-6)
    assert branching.least_cost(capped, np.inf, 6) <= best.annual_cost * (1 + 1e-7)
    assert plan_of(run_inline(capped, "evolution", 400, UNAIDED)).annual_cost == approx(best.annual_cost, rel=2e-3)


def test_the_papers_method_comes_near_the_optimum():
    problem = problem_of(random_district(0, nodes=3, switched=False))
    plan = plan_of(run_inline(problem, "paper", paper=PaperSettings(population=12, generations=12, milp_gap=1e-4)))
    assert plan.annual_cost == approx(plan_of(run_inline(problem)).annual_cost, rel=0.0055)
    costs = [cost for _, cost in plan.convergence]
    assert len(costs) > 1 and costs == sorted(costs, reverse=True)


@pytest.mark.parametrize(("settings", "generations"), [({"generations": 0}, 1), ({"tolerance": 10}, 2)])
def test_the_papers_method_stops_on_j_or_b(settings, generations):
    problem = problem_of(random_district(0, nodes=4, switched=False))
    run = run_inline(problem, "paper", paper=PaperSettings(population=4, **settings))
    assert 4 * (generations - 1) < run.evaluations <= 4 * generations


@pytest.mark.slow
def test_more_days_than_layouts_are_evaluated_on():
    scenario = random_district(2, nodes=3, days=tuple(1 + day % 5 for day in range(365)))
    direct = solved(scenario, "evolution", 40, tuning=UNAIDED)
    plan = solved(scenario, "evolution", 40, tuning=scheduled(small_binaries=-1, most_days=2, fewer_days=2))
    assert len(plan.days) == 5 and any(unit.on is not None for unit in plan.units)
    assert plan.annual_cost == approx(direct.annual_cost, rel=0.02)


def test_a_plan_says_so_if_a_better_layout_was_left_unpriced():
    """The first guess is priced, and the run is cancelled once the later guesses are in."""
    problem = problem_of(random_district(2))
    budget = Budget(0, np.inf, 1000, lambda: run.statistics.operators["first_guess"].improved > 1)
    run = SearchState(problem, InlineExecutor(), budget, settings=UNAIDED)
    loop.evolve(run, 0)
    finished = plan_of(run_inline(problem, "evolution", 12, UNAIDED))
    assert finished.annual_cost < 0.95 * run.result().annual_cost
    assert "Allow it more time" in run.result().year.notes[-1]
    assert not finished.year.notes


def test_better_layouts_are_priced_long_before_a_large_count_of_evaluations_is_spent():
    run = SearchState(
        problem_of(random_district(2)),
        InlineExecutor(),
        Budget(0, np.inf, 10**6, lambda: run.evaluations > 60),
        settings=UNAIDED,
    )
    loop.evolve(run, 0)
    assert len(run.result().convergence) > 1


def short_house(boiler, allowed):
    return district(
        {"9": {"name": "School", "demand": needs("heat", "d"), "technologies": allowed}},
        columns={"d": hours((7, 8, 350), rest=20)},
        days=(352,) * 365,
        carriers={"gas": {"import_price": daily(1), "import_co2": 1, "everywhere": True}, "heat": {}},
        technologies={"boiler": boiler, "spare": converter("gas", "heat")},
    )


@pytest.mark.parametrize("method", ["evolution", "exact", "paper"])
def test_a_shortfall_says_who_lacks_how_much_when_and_what_would_mend_it(method):
    with pytest.raises(InfeasibleError) as error:
        solved(short_house(converter("gas", "heat"), allows(boiler=120)), method, 20)
    (fault,) = error.value.faults
    assert fault.node == "9"
    assert "350 kW of heat on 18 December at 07:00" in fault.problem and "120 kW" in fault.problem
    assert "Allow spare there" in fault.mend and "max_size" in fault.mend


def test_a_minimum_load_that_cannot_be_kept_is_named():
    with pytest.raises(InfeasibleError, match="minimum load"):
        solved(short_house(converter("gas", "heat", min_load=0.5), allows(boiler=400)), "evolution", 20)


def test_a_surplus_with_nowhere_to_go_is_named():
    pv = {"kind": "renewable", "output": "power", "availability": 1, "cost_per_size": 1}
    nodes = {"roof": {"technologies": allows(pv={"max_size": 5, "existing_size": 5})}}
    with pytest.raises(InfeasibleError, match=r"roof.*5 kW of its renewable power has nowhere to go.*curtailable"):
        solved(district(nodes, carriers={"power": {}}, technologies={"pv": pv}), "evolution", 20)


@pytest.mark.parametrize("method", ["evolution", "exact", "paper"])
def test_a_cap_that_cannot_be_met_reports_the_lowest_co2(method):
    """(350 + 23 x 20) kWh a day at 1 kg are 295.65 t."""
    scenario = short_house(converter("gas", "heat"), allows(boiler=400)).model_copy(update={"co2_cap_t": 100.0})
    with pytest.raises(InfeasibleError, match=r"keep to 100 t.*lowest CO2 found is 295\.[67] t"):
        solved(scenario, method, 20)
