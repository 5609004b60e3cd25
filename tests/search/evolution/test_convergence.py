from types import SimpleNamespace

import numpy as np

from domes_core.search.evolution import loop
from domes_core.search.evolution.convergence import Convergence
from domes_core.search.methods.choose import plan_of
from tests.cases import UNAIDED, problem_of, random_district, run_inline, scheduled


def watched(history, now_s, evaluations):
    """A run of 100 s, whose window is then 20 s and 10 evaluations."""
    settings = scheduled(window_share=0.2, window_s=5, window_evaluations=10, window_gain=1e-3)
    run = SimpleNamespace(settings=settings, repeatable=False, best=True, budget=SimpleNamespace(seconds=100))
    run.problem = SimpleNamespace(sites=())
    convergence = Convergence(run)
    for run.elapsed_s, run.evaluations, cost in history:
        convergence.improve(cost)
    run.elapsed_s, run.evaluations = now_s, evaluations
    return convergence.reached


def test_it_ends_when_a_whole_window_gains_too_little():
    crumbs = [(1, 1, 2000), (5, 5, 1000), (20, 20, 999.5)]
    assert watched(crumbs, 26, 26)
    assert not watched(crumbs, 24, 26)
    assert not watched([*crumbs, (22, 22, 998)], 26, 26)


def test_a_slow_machine_is_not_taken_for_convergence():
    assert not watched([(1, 1, 2000), (5, 5, 1000)], 60, 14)


def test_a_plan_says_whether_its_search_converged():
    problem = problem_of(random_district(0, nodes=3, switched=False))
    impatient = scheduled(small_binaries=-1, patience=20, patience_per_site=0)
    assert plan_of(run_inline(problem, "evolution", np.inf, impatient)).converged is True
    assert plan_of(run_inline(problem, "evolution", 3, UNAIDED)).converged is False


def test_a_search_that_could_not_price_its_best_layout_has_not_converged(monkeypatch):
    trials = SimpleNamespace(finalists=SimpleNamespace(saving_missed=0.05))
    monkeypatch.setattr(loop, "_Evolution", lambda *_: SimpleNamespace(loop=lambda: True, trials=trials))
    run = SimpleNamespace(over=True, proven=False, settings=UNAIDED, notes=[])
    loop.evolve(run, 0)
    assert (run.converged, len(run.notes)) == (False, 1)
