"""`python -m domes_core.jobs.run_process TICKET FOLDER...` waits for its turn, and solves the run in each folder."""

import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

from domes_core.errors import InfeasibleError, NoPlanFoundError
from domes_core.jobs import plan_backups, queue
from domes_core.jobs.job import REPORT_EVERY_S
from domes_core.jobs.outline import outline
from domes_core.jobs.runs import Run, Status
from domes_core.results.files import read_plan, write_front, write_plan
from domes_core.results.plan import Plan, Progress
from domes_core.workspace import records

SAVE_PATIENCE_S = 600
"""A result that the disk refuses is offered again for this long, or for the run's time limit if that is shorter."""


class _Reporter:
    """Stores the search's plans as they come, and says where it stands."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.keeper = plan_backups.Keeper(run.folder)
        self.status = Status("running")
        self.best: Plan | None = None
        self.front: tuple[Plan, ...] = ()
        self.reported = time.monotonic()

    @property
    def plans(self) -> list[Plan]:
        return list(self.front or filter(None, [self.best]))

    def __call__(self, progress: Progress) -> None:
        status = replace(self.status, elapsed_s=float(progress.elapsed_s), layouts=int(progress.layouts))
        status = replace(status, checking=progress.checking)
        if new_point := progress.front != self.front:
            self.front = progress.front
            status = replace(status, front=[outline(plan) for plan in self.front])
        if better := progress.best is not None and progress.best is not self.best:
            self.best = best = progress.best
            point = [status.elapsed_s, float(best.annual_cost)]
            points = status.convergence if progress.checking else [*status.convergence, point]
            status = replace(status, best=outline(best), convergence=points)
        self.status = status
        if self.run.removed:
            return
        self.keeper.keep(self.plans, status.convergence, urgent=new_point)
        if new_point or better or time.monotonic() - self.reported >= REPORT_EVERY_S:
            self.say(self.keeper.trouble)

    def say(self, trouble: OSError | None) -> None:
        problems = [f"The best plan cannot be saved for now: {records.trouble(trouble)}."] if trouble else []
        self.reported = time.monotonic()
        self.run.mention(replace(self.status, problems=problems))


def _search(run: Run, reporter: _Reporter) -> tuple[list[Plan], Callable[[], None]]:
    """The run's plan or points, and what stores anything that goes with them."""
    from domes_core import api

    settings = run.settings
    shared: dict[str, Any] = {"time_limit_s": settings.time_limit_s, "seed": settings.seed, "workers": settings.workers}
    shared |= {"on_progress": reporter, "cancelled": run.should_stop}
    if settings.hold:
        return _hold(run, (run.folder / settings.hold).resolve(), shared)
    if settings.points:
        return api.pareto(run.scenario(), points=settings.points, **shared), lambda: None
    plan = api.solve(run.scenario(), method=settings.method, prove=settings.prove, paper=settings.paper, **shared)
    return [plan], lambda: None


def _hold(run: Run, folder: Path, shared: dict[str, Any]) -> tuple[list[Plan], Callable[[], None]]:
    from domes_core.studies.full_year.check import make_it_hold

    plan, _ = make_it_hold(read_plan(folder), **shared)

    def store_more() -> None:
        scenario = run.scenario()
        days = scenario.time.model_copy(update={"extra_days": plan.scenario.time.extra_days})
        records.write_scenario(scenario.model_copy(update={"time": days}), run.folder)

    return [plan], store_more


def _solve(run: Run) -> Status:
    if run.should_stop():
        raise NoPlanFoundError("The run was cancelled before it had started.")
    reporter, problems = _Reporter(run), []
    run.report(reporter.status)  # Where nothing can be written, a search would be in vain.
    try:
        plans, store_more = _search(run, reporter)
    except Exception as error:
        refuted = isinstance(error, InfeasibleError | NoPlanFoundError) and not reporter.front
        if refuted or not reporter.plans:
            reporter.keeper.clear()
            raise
        plans, store_more, problems = reporter.plans, lambda: None, run.problems_of(error)
    try:
        _insist(run, reporter, lambda: _store(run, plans, store_more))
    except Exception as error:
        reporter.keeper.keep(plans, reporter.status.convergence, urgent=True)
        return run.salvaged(run.problems_of(error))
    reporter.keeper.clear()
    built, known = [outline(plan) for plan in plans], reporter.best.year.notes if reporter.best else ()
    notes = [note for note in plans[0].year.notes if note not in known] if reporter.best else []
    front = built if run.settings.points else []
    return replace(reporter.status, state="done", best=built[0], front=front, problems=problems, notes=notes)


def _store(run: Run, plans: list[Plan], store_more: Callable[[], None]) -> None:
    if run.settings.points:
        write_front(plans, run.front_folder)
        folders = [run.point_folder(point) for point in range(len(plans))]
    else:
        write_plan(plans[0], run.plan_folder)
        folders = [run.plan_folder]
    store_more()
    for folder in folders:
        plan_backups.copy_to_spare(folder)


def _insist(run: Run, reporter: _Reporter, write: Callable[[], None]) -> None:
    """Give the planner time to make room on the disk."""
    deadline = time.monotonic() + min(run.settings.time_limit_s, SAVE_PATIENCE_S)
    while not run.removed:
        try:
            return write()
        except OSError as error:
            if run.cancelled or time.monotonic() > deadline:
                raise
            reporter.say(error)
            time.sleep(4 * REPORT_EVERY_S)


def _failure(run: Run, error: Exception) -> Status:
    lacking: dict[str, str] = {}
    for fault in error.faults if isinstance(error, InfeasibleError) else ():
        if fault.node is not None:
            lacking[fault.node] = f"{lacking.get(fault.node, '')} {fault.problem}".strip()
    out_of_time = isinstance(error, NoPlanFoundError) and not run.cancelled
    return Status("failed", problems=run.problems_of(error), lacking=lacking, out_of_time=out_of_time)


def work(*batch: Run, ticket: Path | None = None) -> None:
    if batch[0].removed:
        return
    with ExitStack() as held:
        for run in batch:
            held.enter_context(run.lock())
            run.mention(Status("waiting"))
        if ticket:
            held.callback(queue.leave, ticket)
            queue.wait(ticket, batch[0].should_stop, lambda ahead: batch[0].mention(Status("waiting", ahead=ahead)))
        for run in batch:
            try:
                run.mention(_solve(run))
            except Exception as error:
                run.mention(_failure(run, error))


if __name__ == "__main__":
    work(*(Run(Path(folder)) for folder in sys.argv[2:]), ticket=Path(sys.argv[1]))
