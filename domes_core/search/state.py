"""What every method of search shares: the budget, the best audited plan, and the tasks in flight."""

import logging
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from domes_core.errors import Fault, InfeasibleError
from domes_core.model.problem import Problem
from domes_core.results.audit import audit
from domes_core.results.plan import Plan, Progress
from domes_core.search import tasks
from domes_core.search.settings import DEFAULTS, SearchSettings
from domes_core.search.statistics import Statistics
from domes_core.sizing import pricing
from domes_core.sizing.solution import Decisions, Solution
from domes_core.workers.executor import Executor, WorkerLostError

POLL_S = 0.1
IN_FLIGHT = 8
"""Tasks under way at once when the run must be repeatable, whatever the number of workers."""
CLOSE_ENOUGH = 1e-6
"""A plan this near the lower bound ends the search."""
LOST = "A solver process was killed or ran out of memory. Its task was lost, and the search went on without it."


@dataclass(frozen=True)
class Budget:
    started: float
    """On the clock of `time.monotonic`."""
    seconds: float
    evaluations: int | None = None
    """If given, nothing but `seconds` running out depends on the clock."""
    cancelled: Callable[[], bool] = lambda: False
    grace_s: float = 0.0
    """Extra time, to find a first plan or to finish pricing the last."""


def _result(future: Future) -> Any:
    """A task that fails costs that task alone: the plans found so far have passed their audit."""
    error = future.exception()
    if error is not None and not isinstance(error, WorkerLostError):
        logging.getLogger(__name__).error("One task of the search failed, and the search goes on.", exc_info=error)
    return future.result() if error is None else None


class SearchState:
    def __init__(
        self,
        problem: Problem,
        executor: Executor,
        budget: Budget,
        on_progress: Callable[[Progress], None] | None = None,
        settings: SearchSettings = DEFAULTS,
    ) -> None:
        self.settings, self.statistics = settings, Statistics()
        self.problem, self.executor, self.budget, self.on_progress = problem, executor, budget, on_progress
        self.shared_problem = executor.share(problem)
        self.repeatable = budget.evaluations is not None
        self.evaluations = 0
        self.best: Plan | None = None
        self.lower_bound = -np.inf
        self.closest: Plan | None = None
        """Of the plans that miss the CO2 cap, the cleanest."""
        self.decided: Decisions | None = None
        """Behind the best plan."""
        self.least_co2_t = -np.inf
        """No plan emits less."""
        self.refuted = False
        """Whether it is proven that no plan exists."""
        self.converged: bool | None = None
        self.on_news: Callable[[Any], None] = self.raise_bound
        self.notes: list[str] = []
        """For whoever reads the plan."""
        self._objective = np.inf
        self._convergence: list[tuple[float, float]] = []
        self._tasks: deque[tuple[Future, Callable[[Any], None]]] = deque()
        self._reported = -np.inf

    @property
    def elapsed_s(self) -> float:
        return time.monotonic() - self.budget.started

    @property
    def left_s(self) -> float:
        return self.budget.seconds + self.budget.grace_s * (self.best is None) - self.elapsed_s

    @property
    def spent(self) -> float:
        """The share of the budget that is gone."""
        if self.budget.evaluations is not None:
            return self.evaluations / self.budget.evaluations
        return min(self.elapsed_s / max(self.budget.seconds, 1e-9), 1)

    @property
    def proven(self) -> bool:
        return self._objective - self.lower_bound <= CLOSE_ENOUGH * abs(self.lower_bound) < np.inf

    @property
    def cap_refuted(self) -> bool:
        cap_t = self.problem.co2_cap_t
        return cap_t is not None and (self.refuted or cap_t + 1e-6 * (abs(cap_t) + 1) < self.least_co2_t < np.inf)

    @property
    def over(self) -> bool:
        return self.elapsed_s >= self.budget.seconds + self.budget.grace_s or self.proven or self.budget.cancelled()

    @property
    def busy(self) -> int:
        return len(self._tasks)

    @property
    def has_room(self) -> bool:
        return self.busy < (IN_FLIGHT if self.repeatable else self.executor.slots)

    def limits(self, share: float) -> tasks.Limits:
        """For a MILP that may take this share of the time that is left."""
        return (
            tasks.Limits(nodes=self.settings.schedule.repeatable_nodes)
            if self.repeatable
            else tasks.Limits(share * self.left_s)
        )

    def start(self, then: Callable[[Any], None], function: Callable[..., Any], *arguments: Any) -> None:
        """Run a task, and later hand its result to `then`: None if it failed or its worker died."""
        self._tasks.append((self.executor.submit(function, *arguments), then))

    def step(self) -> None:
        """Take in finished tasks, after a brief wait for one. A repeatable run waits for the oldest, and takes that."""
        while True:
            awaited = [self._tasks[0]] if self.repeatable and self._tasks else list(self._tasks)
            done = wait([future for future, _ in awaited], POLL_S, FIRST_COMPLETED).done
            for news in self.executor.news():
                self.on_news(news)
            for future, then in awaited:
                if future in done:
                    self._tasks.remove((future, then))
                    if isinstance(future.exception(), WorkerLostError) and LOST not in self.notes:
                        self.notes.append(LOST)
                    then(_result(future))
            if self.elapsed_s > self._reported + 2 * POLL_S:
                self._report()
            if done or not (self.repeatable and awaited) or self.over:
                return

    def drain(self) -> None:
        while self.busy and not self.over:
            self.step()

    def abandon(self) -> None:
        """Leave the executor to the next run."""
        while self._tasks:
            self._tasks.pop()[0].cancel()

    def meets_cap(self, found: Solution) -> bool:
        return found.meets(self.problem.co2_cap_t)

    def offer(self, found: Solution | None) -> None:
        """Keep a plan if it is the cheapest so far, or the nearest to the cap. A failed audit is an error."""
        if found is None:
            return
        if self.meets_cap(found):
            if found.cost < self._objective - 1e-9 * abs(found.cost):
                plan = found.plan(self.problem)
                audit(plan)
                self.best, self.decided, self._objective = plan, found.decided, found.cost
                self._convergence.append((self.elapsed_s, plan.annual_cost))
                self._report()
        elif self.closest is None or found.co2_t < self.closest.co2_t:
            plan = replace(found.plan(self.problem), co2_cap_t=None)
            audit(plan)
            self.closest = plan

    def offer_solved(self, solved: tasks.Solved | None) -> None:
        self.offer(None if solved is None else solved.found)

    def raise_bound(self, bound: float | None) -> None:
        if bound == np.inf:
            self.refuted = True
        elif bound is not None:
            self.lower_bound = max(self.lower_bound, bound)

    def raise_least_co2(self, co2_t: float | None) -> None:
        self.least_co2_t = max(self.least_co2_t, -np.inf if co2_t is None else co2_t)

    def take_diagnosis(self, answer: list[Fault] | Decisions | None) -> None:
        """End the run if no plan can meet the demand, or price the one that came up."""
        if isinstance(answer, Decisions):
            self.start(self.offer, pricing.price, self.shared_problem, answer)
        elif isinstance(answer, list) and answer and self.best is None:
            raise InfeasibleError(answer)

    def _report(self) -> None:
        self._reported = self.elapsed_s
        if self.on_progress is not None:
            self.on_progress(Progress(self.elapsed_s, self.budget.seconds, self.evaluations, self.best))

    def result(self) -> Plan | None:
        if self.best is None:
            return None
        cost, bound = self.best.annual_cost, None
        if np.isfinite(self.lower_bound) and not self.problem.co2_price:
            # The solver's tolerance may put a bound a hair above the optimum. More than that fails the audit.
            bound = cost if cost < self.lower_bound <= cost + 1e-5 * (abs(cost) + 1) else float(self.lower_bound)
        year = replace(self.best.year, notes=(*self.best.year.notes, *self.notes))
        plan = replace(self.best, year=year, lower_bound=bound, convergence=tuple(self._convergence))
        plan = replace(plan, converged=True if self.proven else self.converged)
        if bound is not None:
            audit(plan)
        return plan
