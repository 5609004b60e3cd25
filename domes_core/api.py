"""The calls that the app, the command line and Python programs share."""

import math
import os
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

from domes_core.errors import Fault, InfeasibleError, ScenarioError
from domes_core.model.problem import Problem, make_problem
from domes_core.results.plan import Plan, Progress
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.checks.supply import unsupplied
from domes_core.scenario.checks.tariffs import credit_faults
from domes_core.scenario.files.load_save import load_scenario
from domes_core.scenario.schema import Scenario
from domes_core.scenario.wording import figure, when
from domes_core.search.methods.choose import METHODS, Method, plan_of, search
from domes_core.search.methods.pareto import Front
from domes_core.search.settings import PaperSettings
from domes_core.search.state import Budget, SearchState
from domes_core.timeseries.typical_days import day_map
from domes_core.timeseries.year import Year, hourly_year
from domes_core.workers.dask_cluster import DaskExecutor
from domes_core.workers.executor import Executor, LocalExecutor, usable_cores


def load(path: str | os.PathLike[str]) -> Scenario:
    """Read and check a scenario file. A ScenarioError lists every fault."""
    return load_scenario(path)


def check(scenario: Scenario) -> Year:
    """The scenario's hourly inputs, unless it has faults or a building that nothing can supply."""
    if faults := find_faults(scenario):
        raise ScenarioError(faults)
    year = hourly_year(scenario)
    if faults := unsupplied(scenario):
        raise InfeasibleError(_with_peak(scenario, year, fault) for fault in faults)
    return year


def _with_peak(scenario: Scenario, year: Year, fault: Fault) -> Fault:
    _, position, _, carrier = fault.path
    kw = year.demand_kw(scenario.nodes[int(position)].demand[str(carrier)])
    lack = f"It lacks {figure(kw.sum())} kWh a year, and up to {figure(kw.max())} kW on {when(int(kw.argmax()))}."
    return replace(fault, problem=f"{fault.problem} {lack}")


def problem_of(scenario: Scenario, co2_cap_t: float | None, front: bool = False) -> Problem:
    year, cap_t = check(scenario), scenario.co2_cap_t if co2_cap_t is None else co2_cap_t
    if (front or cap_t is not None) and (faults := list(credit_faults(scenario, year.values))):
        raise ScenarioError(faults)
    return make_problem(scenario, year, day_map(scenario, year), cap_t)


def check_settings(time_limit_s: float, workers: int | None, *rules: tuple[bool, str, str]) -> None:
    rules += (
        (time_limit_s > 0, "Time limit (--time-limit)", "Give a number of seconds above zero."),
        (workers is None or workers >= 1, "Workers (--workers)", "Give at least 1."),
    )
    if faults := [Fault(name, "This value cannot be used.", mend) for holds, name, mend in rules if not holds]:
        raise ScenarioError(faults)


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
    with closing(_executor(2 if method == "exact" else workers, scheduler, time_limit_s)) as executor:
        budget = Budget(started, time_limit_s, evaluations, cancelled or (lambda: False))
        run = SearchState(problem_of(scenario, co2_cap_t), executor, budget, on_progress)
        search(run, Method(method, seed, prove, paper))
    return plan_of(run)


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
