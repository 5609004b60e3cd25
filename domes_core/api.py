"""The calls that the app, the command line and Python programs share."""

import math
import os
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial

from domes_core.results.plan import Plan, Progress
from domes_core.results.year_check import quick_to_check
from domes_core.scenario.files.load_save import load_scenario
from domes_core.scenario.schema import Scenario
from domes_core.search.inputs import check as check
from domes_core.search.inputs import check_settings, problem_of
from domes_core.search.methods.choose import METHODS, Method, plan_of, search
from domes_core.search.methods.pareto import Front
from domes_core.search.settings import PaperSettings
from domes_core.search.state import Budget, SearchState
from domes_core.studies.full_year.finish import finished, search_share
from domes_core.workers.dask_cluster import DaskExecutor
from domes_core.workers.executor import Executor, LocalExecutor, usable_cores


def load(path: str | os.PathLike[str]) -> Scenario:
    """Read and check a scenario file. A ScenarioError lists every fault."""
    return load_scenario(path)


def _executor(workers: int | None, scheduler: str | None, time_limit_s: float) -> Executor:
    return (
        LocalExecutor(workers or usable_cores())
        if scheduler is None
        else DaskExecutor(scheduler, min(time_limit_s, 10))
    )


def solve(
    scenario: Scenario,
    *,
    method: str = "evolution",
    time_limit_s: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    co2_cap_t: float | None = None,
    prove: bool = False,
    scheduler: str | None = None,
    evaluations: int | None = None,
    paper: PaperSettings | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Plan:
    """The cheapest audited plan found within the budget, or by the time `cancelled` returns true.

    With `time.whole_year`, part of the time goes to making it hold in all 8,760 hours: see its `year_check`.
    The time limit is 60 s by default, and none if `evaluations` is given. `docs/python.md` describes each argument.
    """
    started, paper = time.monotonic(), paper or PaperSettings()
    if time_limit_s is None:
        time_limit_s = 60.0 if evaluations is None else math.inf
    check_settings(
        time_limit_s,
        workers,
        (method in METHODS, "Method (--method)", f"Choose one of {', '.join(METHODS)}."),
        (co2_cap_t is None or math.isfinite(co2_cap_t), "CO2 cap (--co2-cap-t)", "Give a number of tonnes a year."),
        (evaluations is None or evaluations >= 1, "Evaluations (--evaluations)", "Give at least 1."),
        (paper.population >= 2, "Population (--population)", "Give at least 2."),
        (paper.generations >= 0, "Generations (--generations)", "Give 0 or more."),
        (paper.tolerance >= 0, "Tolerance (--tolerance)", "Give 0 or more."),
        (0 <= paper.mutation_rate <= 1, "Mutation rate (--mutation-rate)", "Give a share from 0 to 1."),
        (paper.milp_gap >= 0, "MILP gap (--milp-gap)", "Give 0 or more."),
        (paper.milp_time_limit_s > 0, "MILP time limit (--milp-time-limit)", "Give a number of seconds above zero."),
    )
    how, stop = Method(method, seed, prove, paper), cancelled or (lambda: False)
    start_workers = partial(_executor, 2 if method == "exact" else workers, scheduler, time_limit_s)
    budget = Budget(started, time_limit_s, evaluations, stop)
    if scenario.must_hold and quick_to_check(scenario):
        return _solve_to_hold(scenario, co2_cap_t, how, budget, start_workers, on_progress or (lambda progress: None))
    with closing(start_workers()) as executor:
        run = SearchState(problem_of(scenario, co2_cap_t), executor, budget, on_progress)
        search(run, how)
    return plan_of(run)


def _solve_to_hold(
    scenario: Scenario,
    co2_cap_t: float | None,
    how: Method,
    whole: Budget,
    start_workers: Callable[[], Executor],
    on_progress: Callable[[Progress], None],
) -> Plan:
    """The search takes its share of the time, and more only while it has no plan. The year takes the rest."""
    with ExitStack() as stack:
        executor = stack.enter_context(closing(start_workers()))
        problem = problem_of(scenario, co2_cap_t)
        seconds = whole.seconds * search_share(problem)
        # A MILP or a bound would take its time limit from the grace too, and be cut off with nothing.
        lenient = how.name == "evolution" and not how.prove and math.isfinite(seconds)

        def stop() -> bool:
            return whole.cancelled() or (run.best is not None and run.elapsed_s >= seconds)

        budget = replace(whole, seconds=seconds, cancelled=stop, grace_s=whole.seconds - seconds if lenient else 0.0)
        run: SearchState = SearchState(
            problem, executor, budget, lambda progress: on_progress(replace(progress, time_limit_s=whole.seconds))
        )
        search(run, how)
        found = plan_of(run)
        if run.busy:  # Only ending the workers ends what they are still doing.
            stack.close()
            executor = stack.enter_context(closing(start_workers()))

        def report(plan: Plan) -> None:
            on_progress(Progress(run.elapsed_s, whole.seconds, run.evaluations, plan, checking=True))

        return finished(found, executor, whole.started + whole.seconds, how.seed, report, whole.cancelled)


def pareto(
    scenario: Scenario,
    *,
    points: int = 5,
    time_limit_s: float = 300.0,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> list[Plan]:
    """Up to `points` audited plans, from the cheapest to the one with the least CO2 found. None is dominated."""
    started = time.monotonic()
    check_settings(
        time_limit_s,
        workers,
        (points >= 1, "Points (--points)", "Give at least 1."),
        (math.isfinite(time_limit_s), "Time limit (--time-limit)", "A front needs a finite time, to share it out."),
    )
    with closing(_executor(workers, scheduler, time_limit_s)) as executor:
        budget = Budget(started, time_limit_s, None, cancelled or (lambda: False))
        problem = problem_of(scenario, None, front=True)
        return Front(problem, executor, budget, seed, on_progress or (lambda progress: None)).trace(points)
