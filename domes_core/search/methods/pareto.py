"""The front between cost and CO2, by the epsilon-constraint method (Eq. 31)."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from domes_core.model.problem import Problem
from domes_core.results.plan import Plan, Progress
from domes_core.search.evolution.loop import evolve
from domes_core.search.methods.choose import plan_of
from domes_core.search.state import Budget, SearchState
from domes_core.sizing import pricing
from domes_core.sizing.solution import Decisions
from domes_core.workers.executor import Executor

STEEP = 30
"""The cleanest plan is sought at a price on CO2 that makes it this many times the cheapest plan's whole cost."""
SPARE = 0.1
"""Of one point's time: what is kept back for a last look at the cheapest plan."""
SAME = 1e-6
"""Relative difference below which two points count as one."""


@dataclass(frozen=True, eq=False)
class _Point:
    plan: Plan
    decided: Decisions


def undominated(plans: list[Plan]) -> list[Plan]:
    """From the cheapest to the cleanest, each cleaner than all that are cheaper."""
    front: list[Plan] = []
    for plan in sorted(plans, key=lambda plan: (plan.annual_cost, plan.co2_t)):
        if not front or plan.co2_t < front[-1].co2_t - SAME * (abs(plan.co2_t) + 1):
            if front and plan.annual_cost <= front[-1].annual_cost + 1e-9 * abs(plan.annual_cost):
                front.pop()
            front.append(plan)
    return front


class Front:
    """The two ends come first. The points between go from clean to cheap, since a cleaner plan meets a looser cap."""

    def __init__(
        self, problem: Problem, executor: Executor, budget: Budget, seed: int, on_progress: Callable[[Progress], None]
    ) -> None:
        self.problem, self.executor, self.budget, self.on_progress = problem, executor, budget, on_progress
        self.seed = seed
        self.plans: list[Plan] = []
        self.layouts = 0

    def trace(self, points: int) -> list[Plan]:
        run = self._search(self.problem, points + 1, [])
        cheapest = self._keep(plan_of(run), run)
        if points == 1 or self._stopped():
            return undominated(self.plans)

        plan = cheapest.plan
        co2_price = STEEP * (abs(plan.capital_cost) + abs(plan.operating_cost) + 1) / max(abs(plan.co2_t), 1e-3)
        run = self._search(self.problem.steered(co2_price), max(points / 2, 1), [cheapest])
        cleanest = run.result()
        if cleanest is None or cleanest.co2_t >= plan.co2_t - SAME * (abs(plan.co2_t) + 1):
            return undominated(self.plans)
        cleaner = self._keep(cleanest, run)

        caps_t = np.linspace(cleanest.co2_t, plan.co2_t, points)[1:-1].tolist()
        for done, cap_t in enumerate(caps_t):
            if self._stopped():
                break
            capped = replace(self.problem, co2_cap_t=cap_t)
            run = self._search(capped, len(caps_t) - done + SPARE, [cheapest, cleaner], cleaner.decided)
            if (found := run.result()) is not None:
                cleaner = self._keep(found, run)
        if cleaner.plan.annual_cost < plan.annual_cost and not self._stopped():
            run = self._search(self.problem, 1, [cleaner], cleaner.decided)
            if (found := run.result()) is not None:
                self._keep(found, run)
        return undominated(self.plans)

    def _stopped(self) -> bool:
        return self.budget.cancelled() or time.monotonic() > self.budget.started + self.budget.seconds

    def _search(
        self, problem: Problem, shares: float, near: list[_Point], sure: Decisions | None = None
    ) -> SearchState:
        """Search in one of `shares` parts of the time that is left. `sure` is known to meet the problem's cap."""
        whole, now = self.budget, time.monotonic()
        left_s = whole.started + whole.seconds - now
        budget = replace(whole, started=now, seconds=left_s / shares, grace_s=left_s * (1 - 1 / shares))
        run = SearchState(problem, self.executor, budget, self._report)
        if sure is not None:
            run.start(run.offer, pricing.price, run.shared_problem, sure)
        evolve(run, self.seed, tuple(point.decided.layout for point in near))
        run.abandon()
        self.layouts += run.evaluations
        return run

    def _report(self, progress: Progress | None = None) -> None:
        front = tuple(undominated(self.plans))
        best = front[0] if front else None if progress is None else progress.best
        elapsed_s = time.monotonic() - self.budget.started
        layouts = self.layouts + (progress.layouts if progress else 0)
        self.on_progress(Progress(elapsed_s, self.budget.seconds, layouts, best, front))

    def _keep(self, plan: Plan, run: SearchState) -> _Point:
        assert run.decided is not None
        self.plans.append(plan)
        self._report()
        return _Point(plan, run.decided)
