"""The two studies of the paper's section 5: the number of typical days (Fig. 13), and a and b (Fig. 14)."""

import time
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import replace
from itertools import product

import numpy as np

from domes_core.errors import NoPlanFoundError
from domes_core.model.build import is_large, model_for
from domes_core.model.problem import Problem
from domes_core.results.plan import Plan
from domes_core.results.what_if import NOT_REACHED, DaysStudy, DaysTrial, Outcome, SettingsStudy, SettingsTrial
from domes_core.scenario.cases import same_inputs
from domes_core.scenario.schema import DAYS, HOURS, Scenario, Time
from domes_core.search import tasks
from domes_core.search.evaluation import evaluate, refine
from domes_core.search.evolution.loop import evolve
from domes_core.search.inputs import problem_of
from domes_core.search.methods.choose import plan_of
from domes_core.search.methods.paper import follow_paper
from domes_core.search.settings import PaperSettings
from domes_core.sizing import pricing
from domes_core.sizing.pinned import layout_in, line_sizes_in
from domes_core.sizing.solution import Decisions, Solution
from domes_core.studies.runner import Report, Rule, StudyRunner, check_settings
from domes_core.studies.what_if.inputs import Inputs, PlanOutcome
from domes_core.studies.what_if.variants import FAILED, operate
from domes_core.timeseries.typical_days import cluster_days

COUNTS = (2, 4, 6, 10, 15, 20)
POPULATIONS = (5, 10, 20)
TOLERANCES = (0.01, 0.005, 0.001)
"""Those of Fig. 14."""
REFINEMENTS = 3
"""Rounds of work on the on/off states of each sized layout."""
LEAST_GENERATIONS = 2
"""The paper's method cannot stop before it has made so many."""


def study_days(
    scenario: Scenario,
    counts: Iterable[int] = COUNTS,
    *,
    plan: Plan | None = None,
    time_limit_s: float = 300.0,
    seed: int = 0,
    workers: int | None = None,
    on_progress: Report | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> DaysStudy:
    """Size and run one layout on each number of typical days, with and without the peak days.

    As in the paper, the layout is that of the scenario's best plan: `plan`, or else one that is searched for first.
    """
    counts = sorted(set(counts))
    sound = bool(counts) and all(isinstance(count, int) and 1 <= count <= DAYS for count in counts)
    check_settings(
        time_limit_s,
        workers,
        (sound, "Typical days (--days)", "Give whole numbers from 1 to 365."),
        _own(scenario, plan),
    )
    with closing(StudyRunner(time_limit_s, workers, on_progress, cancelled)) as runner:
        first, given = 0.0 if plan else 0.25, plan
        if plan is None:
            run = runner.run(
                problem_of(scenario, None), first * runner.left_s, (0, first), "Finding a plan", grace=True
            )
            evolve(run, seed)
            run.abandon()
            plan = plan_of(run)
        runner.report(first, "Choosing the typical days")
        inputs = {key: _on_days(plan, *key) for key in product(counts, (False, True)) if not runner.stopped}
        trials = {
            key: DaysTrial(
                typical_days=key[0], peak_days=key[1], days=len(set(inputs[key].day_map)) if key in inputs else None
            )
            for key in product(counts, (False, True))
        }
        each_s = runner.left_s * min(2 * runner.slots / len(trials), 0.5)
        work = {key: (runner.share(plan), one, trials[key], seed, each_s) for key, one in inputs.items()}
        for done, (key, evaluation) in enumerate(runner.each(_try_days, work), 1):
            trials[key] = evaluation or trials[key].model_copy(update={"outcome": FAILED})
            runner.report(first + (1 - first) * done / len(work), f"Sizing on other days: {done} of {len(work)}")
        return DaysStudy(
            fingerprint=given.fingerprint if given else "",
            annual_cost=plan.annual_cost,
            trials=tuple(trials.values()),
            notes=runner.notes(all(evaluation.outcome != NOT_REACHED for evaluation in trials.values())),
        )


def _own(scenario: Scenario, plan: Plan | None) -> Rule:
    return plan is None or same_inputs(scenario, plan.scenario), "Plan", "Give a plan of this scenario, or none."


def _on_days(plan: Plan, count: int, peak_days: bool) -> Inputs:
    tables = replace(plan.scenario.tables, day_map=None)
    update = {"time": Time(typical_days=count, peak_days=peak_days), "tables": tables}
    scenario = plan.scenario.model_copy(update=update)
    return Inputs(scenario, plan.year, cluster_days(scenario, plan.year, count), plan.co2_cap_t)


def _peak_days(plan: Plan) -> set[int]:
    """For each carrier whose highest total demand the plan's days miss, the day on which it comes."""
    totals: dict[str, np.ndarray] = {}
    for node in plan.scenario.nodes:
        for carrier, demand in node.demand.items():
            totals[carrier] = totals.get(carrier, 0.0) + plan.year.demand_kw(demand).reshape(DAYS, HOURS)
    rows = np.array(plan.days) - 1
    return {int(kw.argmax()) // HOURS + 1 for kw in totals.values() if kw[rows].max() < kw.max()}


def _try_days(best: Plan, inputs: Inputs, evaluation: DaysTrial, seed: int, seconds: float) -> DaysTrial:
    """A task for a worker. Its clock leaves out the check of the peak."""
    began, problem = time.monotonic(), inputs.problem()
    found = _sized(problem, best, seed, seconds)
    update: dict[str, object] = {"seconds": time.monotonic() - began}
    if found is None or not found.meets(problem.co2_cap_t):
        note = "No sizes were found with which this layout keeps every rule on these days."
        return evaluation.model_copy(update=update | {"outcome": Outcome(note=note)})
    plan = found.plan(problem)
    update |= {"outcome": PlanOutcome.of(plan).outcome, "meets_peak": True}
    if peaks := _peak_days(plan):
        day_map = Time(extra_days=tuple(peaks)).with_extra_days(plan.day_map)
        on_peaks = operate(plan, replace(inputs, day_map=day_map, co2_cap_t=None), seconds).outcome
        meets = {"priced": True, "short": False}.get(on_peaks.state)
        update |= {"meets_peak": meets, "peak_note": on_peaks.note}
    return evaluation.model_copy(update=update)


def _sized(problem: Problem, best: Plan, seed: int, seconds: float) -> Solution | None:
    """The lower level of the default search, which without on/off states or standard sizes is the model's optimum."""
    layout, deadline = layout_in(problem, best), time.monotonic() + seconds
    standard = line_sizes_in(problem, best)
    if not (standard or any(problem.sites[s].technology.switched for s in layout.sites)):
        return pricing.price(problem, Decisions(layout, {}))
    evaluation = evaluate(problem, layout, None, np.inf, seed, seconds)
    for step in range(REFINEMENTS):
        evaluation = evaluation and refine(problem, evaluation, seed + step, deadline - time.monotonic())
    decided = [evaluation.decisions] if evaluation and evaluation.supplied else []
    if decided and standard:  # Screening does not see that a store or a peak plant keeps a line small. The plan may.
        decided.append(replace(decided[0], line_sizes=standard))
    priced = filter(None, (pricing.price(problem, one) for one in decided))
    found = min(priced, key=lambda one: (not one.meets(problem.co2_cap_t), one.cost), default=None)
    return found or tasks.solve_mixed(problem, layout, tasks.Limits(deadline - time.monotonic(), gap=2e-3)).found


def study_settings(
    scenario: Scenario,
    populations: Iterable[int] = POPULATIONS,
    tolerances: Iterable[float] = TOLERANCES,
    *,
    plan: Plan | None = None,
    time_limit_s: float = 300.0,
    seed: int = 0,
    workers: int | None = None,
    on_progress: Report | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> SettingsStudy:
    """Run the paper's method with each number of individuals, a, and each tolerance, b, from the quickest up.

    With `plan`, a plan of this scenario, the runs keep its CO2 cap and the study can be stored beside it.
    Raises NoPlanFoundError early on if the district is too large for even the quickest to finish in the time given.
    """
    grid = list(product(sorted(set(populations)), sorted(set(tolerances), reverse=True)))
    check_settings(
        time_limit_s,
        workers,
        (bool(grid), "Settings (--population, --tolerance)", "Give at least one of each."),
        (all(isinstance(a, int) and a >= 2 for a, _ in grid), "Population (--population)", "Give at least 2."),
        (all(0 <= b <= 1 for _, b in grid), "Tolerance (--tolerance)", "Give a share from 0 to 1, such as 0.001."),
        _own(scenario, plan),
    )
    with closing(StudyRunner(time_limit_s, workers, on_progress, cancelled)) as runner:
        problem = problem_of(scenario, plan.co2_cap_t if plan else None)
        _refuse_if_too_large(runner, problem, grid[0][0], seed, time_limit_s)
        trials, effort = [], np.cumsum([0, *(a for a, _ in grid)]) / sum(a for a, _ in grid)
        for (a, b), start, end in zip(grid, effort, effort[1:], strict=False):
            trials.append(SettingsTrial(population=a, tolerance=b))
            if runner.stopped:
                continue
            # A few runs that finish say more than many that are cut short.
            seconds = runner.left_s * min(4 * (end - start) / (1 - start), 1)
            run = runner.run(problem, seconds, (start, end), f"The paper's method with a = {a}, b = {b:g}", grace=False)
            follow_paper(run, seed, PaperSettings(population=a, tolerance=b))
            run.abandon()
            best = run.result()
            outcome = Outcome(note="The method found no plan.") if best is None else Outcome.of(best)
            update = {"seconds": run.elapsed_s, "evaluations": run.evaluations, "finished": not run.over}
            trials[-1] = trials[-1].model_copy(update=update | {"outcome": outcome})
        runner.report(1, "Done")
        notes = []
        if (cut := sum(not evaluation.finished for evaluation in trials)) and not runner.cancelled():
            notes.append(
                f"The district is too large for the paper's method in {time_limit_s:.0f} s: {cut} of {len(trials)} runs"
                " could not finish. Such a run says nothing about a and b. Allow more time, or try fewer settings."
            )
        fingerprint = plan.fingerprint if plan else ""
        return SettingsStudy(fingerprint=fingerprint, trials=tuple(trials), notes=tuple(notes) or runner.notes(not cut))


def _build_model(problem: Problem) -> None:
    if not is_large(problem):
        model_for(problem)


def _refuse_if_too_large(
    runner: StudyRunner, problem: Problem, population: int, seed: int, time_limit_s: float
) -> None:
    """Time a few individuals. That also starts the workers, which the first run would otherwise be charged for."""
    runner.report(0, "Timing the paper's method on this district")
    list(runner.each(_build_model, {slot: (runner.share(problem),) for slot in range(runner.slots)}))
    sample = max(2, runner.slots)
    allowed_s = runner.left_s * min(sample / (LEAST_GENERATIONS * population), 0.5) / 2
    run = runner.run(problem, runner.left_s, (0, 0), "Timing the paper's method on this district", grace=False)
    run.budget = replace(run.budget, cancelled=lambda: runner.cancelled() or run.elapsed_s > allowed_s)
    follow_paper(run, seed, PaperSettings(population=sample, generations=0))
    if run.over and not runner.cancelled():
        raise NoPlanFoundError(
            f"This district is too large for the paper's method in {time_limit_s:.0f} s: {sample} individuals took over"
            f" {max(allowed_s, 0):.0f} s, and each run needs at least {LEAST_GENERATIONS * population}."
            " Allow more time, or study a smaller district or fewer typical days."
        )
