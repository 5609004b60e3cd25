"""Which of a district's runs a page opens on. One that was cut short never hides a better one."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from domes_core.jobs.runs import Run, Status
from domes_core.scenario.cases import AS_IT_STANDS, FROM_SCRATCH, RETROFIT, same_inputs
from domes_core.scenario.schema import Scenario
from domes_core.workspace.records import WorkspaceError

Solved = Callable[[Run], Scenario]
_SAME_COST = 1e-4


def has_plan(status: Status) -> bool:
    return status.state == "done" and bool(status.best)


def cut_short(run: Run, status: Status) -> bool:
    """Whether a cancel, a fault or the time limit ended it while its search could still improve."""
    starved = (status.best or {}).get("converged") is False and not status.front and not run.settings.hold
    return run.cancelled or bool(status.problems) or starved


def fails_to_hold(run: Run, status: Status) -> bool:
    """Whether it was to make a plan hold all year, and did not get there."""
    return bool(run.settings.hold) and not (status.best or {}).get("holds", not cut_short(run, status))


def dearer_by(status: Status, other: Status) -> float | None:
    """The share by which its plan costs more than the other's, if both costs are of the same hours."""
    one, two = status.best or {}, other.best or {}
    if "year_cost" in one and "year_cost" in two:
        key = "year_cost"
    elif one.get("days") == two.get("days"):
        key = "annual_cost"
    else:
        return None
    return (one[key] - two[key]) / abs(two[key]) if two[key] else None


def bettered_by(run: Run, listed: Sequence[Run], solved: Solved = Run.scenario) -> Run | None:
    """If it was cut short: the best earlier run of the same inputs that has a cheaper plan, or more points."""
    status = run.status()
    if not has_plan(status) or not cut_short(run, status) or run.settings.hold:
        return None
    ranked = []
    for other in listed[listed.index(run) + 1 :]:
        if has_plan(its := other.status()) and bool(its.front) == bool(status.front):
            lead = (len(its.front) - len(status.front), dearer_by(status, its) or 0.0)
            ranked += [(lead, other)] * (lead > (0, _SAME_COST))
    for _, other in sorted(ranked, key=lambda pair: pair[0], reverse=True):
        with suppress(WorkspaceError):
            if same_inputs(solved(run), solved(other)):
                return other
    return None


def default_run(listed: Sequence[Run], solved: Solved = Run.scenario) -> Run | None:
    """The newest plan of the district as it is stated, unless that was cut short of an earlier one."""
    done = [run for run in listed if has_plan(run.status())]
    for run in done:
        aside = run.settings.case in (AS_IT_STANDS, FROM_SCRATCH) and not run.settings.hold
        if not aside and not fails_to_hold(run, run.status()):
            return bettered_by(run, done, solved) or run
    return next(iter(done), None)


def comparisons(listed: Sequence[Run]) -> list[list[Run]]:
    """The three runs of each comparison, the newest first."""
    return [run.batch for run in listed if run.settings.case == RETROFIT]


def ran_through(cases: Sequence[Run]) -> bool:
    return not cases[-1].cancelled and not cases[-1].status().active


def default_comparison(listed: Sequence[Run]) -> list[Run]:
    """The newest that ran to its end, or else the newest, or none."""
    found = comparisons(listed)
    return next(filter(ran_through, found), found[0] if found else [])
