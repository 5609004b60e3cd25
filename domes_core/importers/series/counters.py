"""A meter's register, which counts up, and the readings in it that are faults of the logger."""

import numpy as np

from domes_core.errors import ask
from domes_core.reading.summer_time import DAY_S

COUNTER = {"yes": "A register that counts up", "no": "The energy of each step"}
_LONGEST_SPIKE, _LONGEST_DIP = 3, 300
"""In readings."""


def as_register(
    values: np.ndarray, seconds: np.ndarray, stated: str | None, place: str, notes: list[str]
) -> np.ndarray | None:
    """The readings with gaps for those that leave the count and return to it. None if they are no register's."""
    if stated not in (None, *COUNTER):
        raise ask(place, f"'{stated}' does not say whether it counts up.", "Give yes or no.", "counter", COUNTER)
    order = np.argsort(seconds, kind="stable")
    order = order[~np.isnan(values[order])]
    readings = values[order]
    if stated == "no" or len(readings) < 3:
        return None
    steps = np.diff(readings[readings != 0])
    if stated is None and (steps < 0).sum() > 1 + (steps > 0).sum() / 4:
        return None
    if _restarts_daily(readings, seconds[order]):
        if stated is None:
            problem = "Its values rise through each day and then start again, as those of a daily counter do."
            raise ask(place, problem, "Say whether they count up.", "counter", COUNTER)
        mended = values.copy()
        steps = np.diff(readings)
        # Where it starts again at 0, the day's last step is lost. The one before stands in.
        steps = np.where(steps >= 0, steps, np.where(readings[1:] > 0, readings[1:], np.roll(steps, 1).clip(0)))
        mended[order] = np.r_[0, np.cumsum(steps)]
        return mended
    faulty = _faulty(readings)
    if stated is None and not _counts_up(readings[~faulty]):
        return None
    if faulty.any():
        notes.append(f"Readings that leave the register's count, such as 0, were taken as gaps: {faulty.sum():,}.")
    mended = values.copy()
    mended[order[faulty]] = np.nan
    return mended


def _counts_up(readings: np.ndarray) -> bool:
    steps = np.diff(readings)
    rises, falls = (steps > 0).sum(), (steps < 0).sum()
    if len(steps) < 3:
        return False
    far_from_zero = np.median(readings) > 100 * np.abs(steps).mean() and rises > 2
    if len(steps) <= 48:
        return bool(far_from_zero and not falls)
    return bool((rises > 0.1 * len(steps) or far_from_zero) and falls <= max(0.005 * rises, rises > 48))


def _restarts_daily(readings: np.ndarray, seconds: np.ndarray) -> bool:
    """Days that are all alike are a made-up pattern, and no counter."""
    falls = np.flatnonzero(np.diff(readings) < 0)
    if len(falls) < 3 or len(set(readings[falls].tolist())) < 3:
        return False
    daily = np.mean(np.abs(np.diff(seconds[falls]) - DAY_S) <= 3600) > 0.9
    rising = (np.diff(readings) > 0).mean() > 0.3
    return bool(daily and rising and np.median(readings[falls + 1] / np.maximum(readings[falls], 1e-9)) < 0.2)


def _faulty(readings: np.ndarray) -> np.ndarray:
    """Zeros, and runs below or above the count. A fall that stays is a new meter."""
    faulty = readings == 0
    rows = np.flatnonzero(~faulty)
    rest = readings[rows]
    if len(rest) > 1 and rest[0] <= 10 * np.diff(rest).max():
        faulty[: rows[0]] = False  # It does start at 0.
    for fall in np.flatnonzero(np.diff(rest) < 0).tolist():
        high, low = rest[fall], rest[fall + 1]
        before, after = rest[max(fall - _LONGEST_SPIKE, 0) : fall][::-1], rest[fall + 1 : fall + 2 + _LONGEST_DIP]
        spike = int((before <= low).argmax()) + 1 if (before <= low).any() else 0
        dip = int((after >= high).argmax())
        dip *= bool(dip and after[dip] - after[dip - 1] >= (high - low) / 2)
        if spike and not 0 < dip <= spike:
            faulty[rows[fall + 1 - spike : fall + 1]] = True
        else:
            faulty[rows[fall + 1 : fall + 1 + dip]] = True
    return faulty
