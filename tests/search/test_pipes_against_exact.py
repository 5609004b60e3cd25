"""Standard pipes and substations on seeded villages: search, bound and short cuts against the whole MILP."""

from itertools import product
from random import Random

import numpy as np
import pytest
from pytest import approx

from domes_core.bounds.branching import least_cost
from domes_core.model import build
from domes_core.results.audit import audit
from domes_core.search.evaluation import evaluate
from domes_core.search.evolution import proposals
from domes_core.search.evolution.tree_choice import Offer, Passing, Step, Tree
from domes_core.search.methods.choose import plan_of
from domes_core.search.settings import PaperSettings
from domes_core.sizing import pricing
from domes_core.sizing.solution import Decisions
from tests.cases import UNAIDED, problem_of, run_inline
from tests.pipe_cases import random_village


@pytest.mark.parametrize("seed", [0, 1, 2, *(pytest.param(n, marks=pytest.mark.slow) for n in range(3, 12))])
def test_evolution_finds_the_optimum_and_the_bound_is_never_above_it(seed):
    """Some optima close a loop, or have a peak boiler, to save a size. Without the whole MILP beside it, the search can
    miss one that takes two such changes at once.
    """
    problem = problem_of(random_village(seed, cheap_boilers=seed % 2 == 1))
    best = plan_of(run_inline(problem))
    assert best.lower_bound == approx(best.annual_cost, rel=1e-5)
    assert least_cost(problem, np.inf, 4) <= best.annual_cost * (1 + 1e-7)
    found = plan_of(run_inline(problem, "evolution", 600, UNAIDED)).annual_cost
    assert found == approx(best.annual_cost, rel=5e-3)
    if found > best.annual_cost * (1 + 1e-5):
        assert plan_of(run_inline(problem, "evolution", 20)).annual_cost == approx(best.annual_cost, rel=1e-5)


@pytest.mark.slow
def test_the_papers_method_lays_standard_sizes():
    problem = problem_of(random_village(1, houses=2))
    plan = plan_of(run_inline(problem, "paper", paper=PaperSettings(population=12, generations=6, milp_gap=1e-6)))
    assert plan.annual_cost == approx(plan_of(run_inline(problem)).annual_cost, rel=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_screening_and_pricing_agree_folded_or_whole_and_with_sizes_given_or_not(seed):
    problem = problem_of(random_village(seed, houses=9))
    screened = evaluate(problem, list(proposals.first_guesses(problem, Random(0)))[1], None, np.inf, 0, np.inf)
    whole = pricing.solve_model(build.model_for(problem), screened.decisions)
    smallest = {r: problem.routes[r].sizes[0] for r in screened.layout.routes}
    others = [pricing.price(problem, Decisions(screened.layout, {}, sizes)) for sizes in ({}, smallest)]
    assert len(whole.lines) == 9 and whole.cost == approx(screened.cost, rel=1e-5)
    for found in (pricing.price(problem, screened.decisions), *others):
        audit(found.plan(problem))
        assert found.cost == approx(whole.cost, rel=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_the_tree_program_finds_the_best_of_all_sets_of_users(seed):
    rng, nodes = Random(seed), range(1, 9)
    above = {node: (node, rng.randrange(node)) for node in nodes}
    offers = {node: Offer(rng.uniform(1, 9), rng.uniform(-1, 9), 0.0) for node in nodes}
    steps = [Step(8, 2, 0.5), Step(16, 5, 1), Step(99, 11, 1.5)]

    def gain(users):
        peak, total = {node: offers[node].peak_kw * (node in users) for node in nodes}, 0.0
        for node in reversed(nodes):
            if peak[node]:
                step = next(step for step in steps if peak[node] <= step.most_kw)
                total += offers[node].gain * (node in users) - step.annual_cost
                peak[above[node][1]] = peak.get(above[node][1], 0) + peak[node] + step.standing_kw
        return total

    best = max(gain({n for n, taken in zip(nodes, bits, strict=True) if taken}) for bits in product((0, 1), repeat=8))
    tree = Tree(above, offers, lambda line, root: Passing(steps, [8, 16, 99], 0, 0, 1), 300)
    assert tree.gain == approx(best) == gain(tree.chosen()[1])


def test_swapping_streets_turns_a_branch_round_to_reach_it_by_a_shorter_way():
    """The tree 0-1-2-3 starts with a street that costs 9. Street 3 reaches its far end for 2."""
    costs = {0: 9, 1: 1, 2: 1, 3: 2, 11: 1, 12: 1}
    offers = dict.fromkeys((1, 2, 3), Offer(1, 10, 0))
    tree = Tree(
        {1: (0, 0), 2: (1, 1), 3: (2, 2)},
        offers,
        lambda line, root: Passing([Step(9, costs[line], 0)], [9], 0, 0, 1),
        1,
    )
    tree.swap_streets([(3, 0, 3)], {0: 10, 1: 11, 2: 12}, Random(0), 1000)
    assert (tree.gain, tree.chosen()) == (26, ({3, 12, 11}, {1, 2, 3}))
