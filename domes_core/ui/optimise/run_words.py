"""A run in words."""

import math

from domes_core.jobs.queue import waiting_words
from domes_core.jobs.runs import Run, Settings, Status
from domes_core.jobs.standing import cut_short, dearer_by, fails_to_hold
from domes_core.ui.text import count, euros, label, number

_HELD = "Made to hold"


def kind(settings: Settings) -> str:
    """Its case if it is part of a comparison, and else its method."""
    if settings.hold:
        return _HELD + (f", {label(settings.case).lower()}" if settings.case else "")
    if settings.case:
        return label(settings.case) + (", front" if settings.points else "")
    return "Front" if settings.points else label(settings.method)


def title(run: Run, status: Status, newest: Status | None = None) -> str:
    """For a list of finished runs. A cost on other days than the `newest` cannot be set against its cost."""
    best = status.best or {}
    cost = best.get("year_cost", best.get("annual_cost", 0))
    outcome = count(len(status.front), "point") if status.front else euros(cost)
    outlines = (best, (newest or status).best or {})
    if not status.front and len({"all" if "year_cost" in one else one.get("days") for one in outlines} - {None}) > 1:
        outcome += " in the whole year" if "year_cost" in best else " on other days"
    what = kind(run.settings)
    if fails_to_hold(run, status):
        what = what.replace(_HELD, "Does not hold yet")
    what = "Settings lost" if run.damaged else ", ".join(filter(None, [what, early_end(run, status)]))
    return f"{what} · {outcome} · {started(run)}"


def started(run: Run) -> str:
    return f"{run.started:%d %b %Y, %H:%M:%S}"


def early_end(run: Run, status: Status) -> str:
    """What cut it short, if anything did."""
    if not cut_short(run, status):
        return ""
    return "recovered" if status.problems else "cancelled" if run.cancelled else "out of time"


def closing(run: Run, status: Status) -> str:
    """How a run with a plan ended, and what that means for the plan."""
    kept = "The points so far are kept" if status.front else "The best plan so far is kept"
    if fails_to_hold(run, status):
        kept = "The plan that fails least is kept, but it does not hold all year"
    if status.problems:
        return " ".join([*status.problems, f"{kept}."])
    if run.cancelled:
        return f"Stopped. {kept}." + " A longer search may find a cheaper one." * (
            not status.front and not run.settings.hold
        )
    if fails_to_hold(run, status):
        return f"{kept}."
    if status.front:
        return "Done. Each point has passed its audit."
    converged = None if run.settings.hold else (status.best or {}).get("converged")
    if converged is False:
        return "The time ran out before the search had settled, so a cheaper plan may exist. This one is audited."
    return f"Done.{' The search had stopped finding cheaper plans.' * bool(converged)} The plan has passed its audit."


def bettered(run: Run, earlier: Run) -> str:
    """Why Results does not open on the newest run."""
    status, its = run.status(), earlier.status()
    if len(its.front) > len(status.front):
        return f"The front of {started(earlier)} has more points, so Results opens on that."
    dearer = number(100 * (dearer_by(status, its) or 0))
    return f"This plan costs {dearer} % more than that of {started(earlier)}, so Results opens on that one."


def duration(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 120 else f"{seconds / 60:,.0f} min"


def progress(run: Run, status: Status) -> tuple[float, str]:
    """The share of its time that an active run has used, and what it is doing."""
    settings = run.settings
    words = f"{status.elapsed_s:.0f} of {settings.time_limit_s:.0f} s, {count(status.layouts, 'layout')} looked at"
    if run.cancelled:
        words = "Stopping, and keeping what has been found"
    elif status.ahead:
        words = waiting_words(status.ahead)
    elif status.checking:
        words = f"{status.elapsed_s:.0f} of {settings.time_limit_s:.0f} s, making the plan hold in all 8,760 hours"
    elif not status.layouts:
        words = "Preparing the search"
    elif not status.best and not status.front:
        words += ", no plan yet"
    if len(batch := run.batch) > 1:
        words = f"{kind(settings)} ({batch.index(run) + 1} of {len(batch)}): {words[0].lower()}{words[1:]}"
    return min(status.elapsed_s / settings.time_limit_s, 1.0), words


def proof(gap: float) -> str:
    """Rounded up, so that it stays true."""
    return f"The plan is at most {math.ceil(1e4 * gap) / 100:.2f} % above the cheapest possible."


def settings(given: Settings) -> dict[str, str]:
    """Those that can change the plan."""
    values = {"method": given.method, "time_limit_s": given.time_limit_s, "seed": given.seed, "points": given.points}
    values |= vars(given.paper) if given.method == "paper" else {}
    return {
        key: value if isinstance(value, str) else f"{value:.10g}" for key, value in values.items() if value is not None
    }
