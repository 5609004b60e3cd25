"""A run in words."""

import math

from domes_core.jobs.queue import waiting_words
from domes_core.jobs.runs import Run, Settings, Status
from domes_core.ui.text import count, euros, label


def kind(settings: Settings) -> str:
    """Its case if it is part of a comparison, and else its method."""
    if settings.hold:
        return "Made to hold" + (f", {label(settings.case).lower()}" if settings.case else "")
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
    what = "Settings lost" if run.damaged else kind(run.settings) + ", recovered" * bool(status.problems)
    return f"{what} · {outcome} · {run.started:%d %b %Y, %H:%M:%S}"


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
