"""Summer time, recognised in a file's own stamps by the hour that they skip or repeat."""

import datetime
import zoneinfo
from functools import lru_cache

import numpy as np

HOUR_S = 3600
DAY_S = 86400
_RULES = (
    "Europe/Berlin", "Europe/London", "Europe/Helsinki", "America/New_York", "Australia/Sydney", "Pacific/Auckland",
    "America/Santiago", "Asia/Jerusalem", "Africa/Cairo",
)  # fmt: skip
"""One zone for each rule of when the clocks change."""


def moment(seconds: float) -> datetime.datetime:
    return datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=float(seconds))


@lru_cache(maxsize=512)
def _changes(rule: str, year: int) -> tuple[tuple[int, bool], ...]:
    """The start of each hour that the clock skips (True) or shows twice (False)."""
    zone = zoneinfo.ZoneInfo(rule)
    first = round((datetime.datetime(year, 1, 1) - moment(0)).total_seconds())
    found = []
    for week in range(first, first + 52 * 7 * DAY_S, 7 * DAY_S):
        if zone.utcoffset(moment(week)) != zone.utcoffset(moment(week + 7 * DAY_S)):
            for hour in range(week - DAY_S, week + 8 * DAY_S, HOUR_S):
                before, after = (moment(hour).replace(tzinfo=zone, fold=fold).utcoffset() for fold in (0, 1))
                if before is not None and after is not None and before != after:
                    found.append((hour, after > before))
    return tuple(dict.fromkeys(found))


def wall_seconds(day: int, positions: np.ndarray, count: int, step: int) -> np.ndarray | None:
    """What the clock shows at the steps of a day of 23 or 25 hours. None if it is no such day."""
    if count * step not in (23 * HOUR_S, 25 * HOUR_S):
        return None
    for rule in _RULES:
        for hour, skips in _changes(rule, moment(day).year):
            if day <= hour < day + DAY_S and skips == (count * step < DAY_S):
                seconds = day + step * positions
                return seconds + HOUR_S * (seconds >= hour) if skips else seconds - HOUR_S * (seconds >= hour + HOUR_S)
    return None


def standard_time(seconds: np.ndarray, step: int, idle: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
    """Sorted stamps in standard time, and which rows to keep. None if they show no sign of summer time.

    `idle` marks rows of zeros, which some meters write for the hour that does not exist.
    """
    years = range(moment(seconds[0]).year - 1, moment(seconds[-1]).year + 1)
    best: tuple[int, list[tuple[int, bool]]] = (0, [])
    for rule in _RULES if step <= HOUR_S else ():
        for lag in (0, step):  # A stamp at the end of a step may be the step's start plus its length.
            changes = [(hour + lag, skips) for year in years for hour, skips in _changes(rule, year)]
            signs = [_sign(seconds, step, idle, hour, skips) for hour, skips in changes]
            if min(signs, default=0) >= 0 and sum(signs) > best[0]:
                best = (sum(signs), changes)
    if not best[0]:
        return None
    summer, keep = np.zeros(len(seconds), dtype=bool), np.ones(len(seconds), dtype=bool)
    again = np.r_[False, np.diff(seconds) == 0]
    for hour, skips in best[1]:
        within = (seconds >= hour) & (seconds < hour + HOUR_S)
        summer[seconds >= hour] = skips
        if skips:
            keep &= ~within
        else:
            summer[within] = ~again[within]
    return seconds - HOUR_S * summer, keep


def _sign(seconds: np.ndarray, step: int, idle: np.ndarray, hour: int, skips: bool) -> int:
    """How much the stamps speak for this change of the clock. Negative if they rule it out."""
    before, first, end, after = np.searchsorted(seconds, [hour - step, hour, hour + HOUR_S, hour + HOUR_S + step])
    if skips:
        return -1 if not idle[first:end].all() else int(first == end and first > before and after > end)
    twice = np.count_nonzero(np.diff(seconds[first:end]) == 0)
    return 2 * int(twice == HOUR_S // step and first - before < 2 and after - end < 2)
