"""Find the path with the lowest discounted cost, and keep the best whole one so far."""

import logging
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import closing
from dataclasses import replace

import numpy as np

from domes_core.errors import InfeasibleError, NoPlanFoundError
from domes_core.model.problem import Problem
from domes_core.results.pathway.check import check_pathway, over_limits
from domes_core.results.pathway.path import Pathway
from domes_core.results.plan import Plan
from domes_core.scenario.schema import Scenario
from domes_core.scenario.stages import pace_limits
from domes_core.search.methods.choose import Method, plan_of, search
from domes_core.search.state import POLL_S
from domes_core.studies.pathway import branches
from domes_core.studies.pathway.explain import explain
from domes_core.studies.pathway.handover import with_connections
from domes_core.studies.pathway.pricing import next_problem
from domes_core.studies.pathway.program import flows
from domes_core.studies.pathway.schedule import Scheduled, schedule_folded, schedule_whole
from domes_core.studies.pathway.stage_problems import StageProblems, in_stage, stage_problems
from domes_core.studies.runner import Report, StudyRunner, check_settings

TIME_LIMIT_S = 180.0
SMALL_FLOWS, SMALL_PARTS = 40_000, 400
"""Up to these two over all stages, the whole program is tried first."""
PROVEN = 1e-4
"""A path this near the bound ends the search."""
WHOLE_SHARE, FIRST_SHARE, GUIDE_SHARE, FOLDED_SHARE, IN_TURN_SHARE = 0.5, 0.2, 0.2, 0.4, 0.8
"""Of the time that is left when each begins."""
ON_TYPICAL_DAYS = "The stages are planned on the typical days, and not made to hold in all 8,760 hours."


def pathway(
    scenario: Scenario,
    *,
    time_limit_s: float = TIME_LIMIT_S,
    seed: int = 0,
    workers: int | None = None,
    on_progress: Report | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Pathway:
    """The cheapest checked path through the scenario's stages that is found in time, or before a cancel."""
    check_settings(time_limit_s, workers)
    with closing(StudyRunner(time_limit_s, workers, on_progress, cancelled)) as runner:
        return PathSearch(stage_problems(scenario), runner, seed).run()


class PathSearch:
    """The program of all stages runs in one worker, while the others search single years."""

    def __init__(self, stages: StageProblems, runner: StudyRunner, seed: int) -> None:
        self.stages, self.runner, self.seed, self.seconds = stages, runner, seed, runner.left_s
        self.best: Pathway | None = None
        self.bound, self.in_turn_cost = -np.inf, np.inf
        self.guide: Plan | None = None
        self.infeasible = False
        self._pending: list[Future] = []

    def run(self) -> Pathway:
        stages, runner = self.stages, self.runner
        single = len(stages.problems) == 1
        if single and not pace_limits(stages.scenario, 0):
            self._offer(tuple(filter(None, [self._search(0, stages.problems[0], runner.left_s, certain=True)])))
            return self._result()
        parts = sum(len(problem.sites) + len(problem.routes) for problem in stages.problems)
        if parts <= SMALL_PARTS and flows(stages, branches.whole(stages.problems[0])) <= SMALL_FLOWS:
            self._start(schedule_whole, WHOLE_SHARE * runner.left_s)
            self._wait("Planning all stages at once")
            if self.infeasible:
                self._explain(whole=True)
        if not self._done:
            self._start(schedule_folded, None, FIRST_SHARE * runner.left_s)
            last = stages.calendar.final
            self.guide = self._search(last, stages.problems[last], GUIDE_SHARE * runner.left_s, certain=True)
        if not self._done:
            if self.guide:
                self._start(schedule_folded, self.guide, FOLDED_SHARE * runner.left_s)
            self._plan_in_turn()
        self._wait("Choosing the year for each street and building")
        if self.best is None and self.infeasible:
            self._explain(whole=False)
        return self._result()

    @property
    def _proven(self) -> bool:
        return self.best is not None and self.best.discounted_cost - self.bound <= PROVEN * abs(self.bound) < np.inf

    @property
    def _done(self) -> bool:
        return self._proven or self.runner.stopped

    def _report(self, text: str) -> None:
        self._collect()
        best = "no whole path yet" if self.best is None else f"best path {self.best.discounted_cost:,.0f} EUR"
        self.runner.report(1 - self.runner.left_s / self.seconds, f"{text}, {best}")

    def _start(self, task: Callable[..., Scheduled], *arguments: object) -> None:
        self._pending.append(self.runner.submit(task, self.runner.share(self.stages), *arguments, self.seed))
        if self.runner.slots == 1:
            self._wait("Choosing the year for each street and building")

    def _wait(self, text: str) -> None:
        self._report(text)
        while self._pending and not self._done:
            wait(self._pending, POLL_S)
            self._report(text)

    def _collect(self) -> None:
        for future in [future for future in self._pending if future.done()]:
            self._pending.remove(future)
            if error := future.exception():
                logging.getLogger(__name__).error("One way to a path failed, and the others go on.", exc_info=error)
                continue
            found: Scheduled = future.result()
            self.bound, self.infeasible = max(self.bound, found.bound), self.infeasible or found.infeasible
            self._offer(found.plans)

    def _offer(self, plans: tuple[Plan, ...]) -> float:
        """Keep a whole path if it is the cheapest so far. A failed check is an error."""
        if len(plans) < len(self.stages.problems):
            return np.inf
        path = Pathway(self.stages.scenario, plans)
        if self.best is None or path.discounted_cost < self.best.discounted_cost:
            check_pathway(path)
            self.best = path
        return path.discounted_cost

    def _search(self, t: int, problem: Problem, seconds: float, certain: bool) -> Plan | None:
        """One stage as an ordinary plan. With `certain`, there is no path if this problem has no plan."""
        stage, text = self.stages.scenario.stages[t], f"Planning {self.stages.calendar.years[t]} on its own"
        run = self.runner.run(problem, seconds, (0, 0), text, grace=False)
        self._report(text)
        run.on_progress = lambda _: self._report(text)
        try:
            search(run, Method(seed=self.seed))
            return plan_of(run)
        except InfeasibleError as error:
            if certain and self.best is None:
                raise InfeasibleError(in_stage(stage, error.faults)) from error
            return None
        except NoPlanFoundError:
            return None
        finally:
            run.abandon()

    def _plan_in_turn(self) -> None:
        """Each stage for its own year alone. That knows no limit on the pace, and ends where it breaks one."""
        plans: tuple[Plan, ...] = ()
        for t in range(len(self.stages.problems)):
            if self._done:
                return
            seconds = IN_TURN_SHARE * self.runner.left_s / (len(self.stages.problems) - t)
            plan = self._search(t, next_problem(self.stages, plans), seconds, certain=not t)
            if plan is None or any(over_limits(self.stages.scenario, t, plan)):
                return
            plans = (*plans, with_connections(plan, plans))
        self.in_turn_cost = self._offer(plans)

    def _explain(self, whole: bool) -> None:
        self._report("Looking for the limit that is in the way")
        task = (self.runner.share(self.stages), whole, self.guide, 0.9 * self.runner.left_s)
        for _, faults in self.runner.each(explain, {0: task}):
            if faults and whole:
                raise InfeasibleError(faults)
            if faults:
                raise NoPlanFoundError("\n".join(map(str, faults)))

    def _result(self) -> Pathway:
        if self.best is None:
            if self.runner.cancelled():
                raise NoPlanFoundError("The search was cancelled before it had found a whole path.")
            raise NoPlanFoundError("No whole path was found. Allow more time, or use fewer stages or typical days.")
        notes = [ON_TYPICAL_DAYS] * self.stages.scenario.must_hold
        if self._proven:
            notes.append(f"No path is more than {100 * PROVEN:g} % cheaper.")
        elif self.runner.stopped and len(self.stages.problems) > 1:
            why = "The search was cancelled" if self.runner.cancelled() else "The time ran out"
            notes.append(f"{why}. This is the best whole path found by then.")
        if 1 < (dearer := self.in_turn_cost - self.best.discounted_cost) < np.inf:
            notes.append(f"Planning each stage for its own year alone would cost {dearer:,.0f} EUR more.")
        return replace(self.best, notes=tuple(notes))
