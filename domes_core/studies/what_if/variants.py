"""A plan under other inputs: with its sizes fixed, or optimised again."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Generic, TypeVar

import numpy as np

from domes_core.errors import InfeasibleError, NoPlanFoundError, ScenarioError
from domes_core.model.problem import Problem
from domes_core.results.plan import Plan
from domes_core.results.what_if import NOT_REACHED, Outcome
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.futures import in_future, run_alike
from domes_core.scenario.schema import Future
from domes_core.search.evolution.loop import evolve
from domes_core.search.methods.choose import plan_of
from domes_core.search.state import SearchState
from domes_core.sizing import pricing
from domes_core.studies.runner import StudyRunner
from domes_core.studies.what_if import redispatch
from domes_core.studies.what_if.inputs import Inputs, PlanOutcome, decisions_of

K = TypeVar("K")
FAILED = Outcome(note="An unexpected error kept this from being worked out.")


def inputs_in(plan: Plan, future: Future) -> Inputs | Outcome:
    """The plan's inputs in a future, on the same days and under the same CO2 cap, or why they are bad input."""
    try:
        scenario = in_future(plan.scenario, future)
        if faults := find_faults(scenario):
            raise ScenarioError(faults)
    except ScenarioError as error:
        return Outcome(state="bad_input", note=f"{error.faults[0].place}: {error.faults[0].problem}")
    added = {k: v for k, v in scenario.tables.columns.items() if k not in plan.scenario.tables.columns}
    return Inputs(scenario, replace(plan.year, columns=plan.year.columns | added), plan.day_map, plan.co2_cap_t)


def operate(plan: Plan, inputs: Inputs, seconds: float) -> PlanOutcome:
    """A task for a worker."""

    return redispatch.operate(plan, inputs, seconds)


class Variants(Generic[K]):
    """Some futures of one plan's scenario."""

    def __init__(self, runner: StudyRunner, plan: Plan, futures: Mapping[K, Future]) -> None:
        self.runner, self.stated, self.futures = runner, plan.scenario, dict(futures)
        self.inputs = {k: NOT_REACHED if runner.stopped else inputs_in(plan, future) for k, future in futures.items()}

    def fixed(self, plan: Plan, made_for: Future, span: tuple[float, float], text: str) -> dict[K, PlanOutcome]:
        """The plan in each future: its sizes stay, and its operation adapts."""
        runner, results, to_solve = self.runner, {}, {}
        for key, inputs in self.inputs.items():
            if isinstance(inputs, Outcome):
                results[key] = PlanOutcome(inputs)
            elif run_alike(self.stated, self.futures[key], made_for):
                results[key] = PlanOutcome.of(inputs.pay(plan))
            else:
                results[key], to_solve[key] = PlanOutcome(NOT_REACHED), inputs
        runner.report(span[0], text)
        if to_solve and not runner.stopped:
            each_s = (span[1] - span[0]) / (1 - span[0]) * runner.left_s * min(2 * runner.slots / len(to_solve), 0.7)
            work = {key: (runner.share(plan), inputs, each_s) for key, inputs in to_solve.items()}
            for done, (key, result) in enumerate(runner.each(operate, work), 1):
                results[key] = result or PlanOutcome(FAILED)
                runner.report(float(np.interp(done, (0, len(work)), span)), f"{text}: {done} of {len(work)}")
        return results

    def optimised(
        self,
        key: K,
        start: Plan,
        known: PlanOutcome,
        searching: Callable[[Problem], SearchState],
        seed: int,
        *,
        afresh: bool,
    ) -> PlanOutcome:
        """The cheaper of `known` and what a search from `start` finds. With `afresh`, it makes first guesses too."""
        inputs = self.inputs[key]
        if isinstance(inputs, Outcome) or self.runner.stopped:
            return PlanOutcome(inputs if isinstance(inputs, Outcome) else NOT_REACHED)
        run = searching(inputs.problem())
        decided = decisions_of(run.problem, known.plan or start)
        if known.plan is not None:  # Its states are sure to fit, and its sizes may yet improve.
            run.start(run.offer, pricing.price, run.shared_problem, decided)
        try:
            evolve(run, seed, (decided.layout,) * (1 if afresh else 2))
            found = PlanOutcome.of(plan_of(run))
        except InfeasibleError as error:
            found = PlanOutcome(Outcome(state="no_plan", note=f"{error.faults[0].place}: {error.faults[0].problem}"))
        except NoPlanFoundError as error:
            if run.closest is None:
                return PlanOutcome(NOT_REACHED)
            found = PlanOutcome(Outcome(note=str(error)))
        finally:
            run.abandon()
        return known if known.plan is not None and known.cost <= found.cost + 1e-9 * abs(known.cost) else found
