"""Stamped rows to hourly means in standard time, and those to a scenario's year. Energy is conserved."""

import calendar
import datetime
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from domes_core.errors import ask, refuse
from domes_core.reading.summer_time import DAY_S, HOUR_S, moment, standard_time
from domes_core.reading.timestamps import ANY_YEAR, Stamps

YEAR_H = 8760
LONGEST_FILLED_H = 72
_LONGEST_LINE_H = 3
_MOST_FILLED = 0.05
_MOST_YEARS = 60
_MOST_STEPS = 30_000_000
SIDES = {"start": "The start of each step", "end": "The end of each step"}


@dataclass(frozen=True, eq=False)
class Hours:
    """The hourly means of some columns, from the first hour of a file to its last."""

    place: str
    start: datetime.datetime
    values: np.ndarray
    """A row an hour and a column a series. NaN in a gap that was not filled."""
    step_s: int
    utc_offset_h: float | None
    """Of the clock that the hours are on, if that is known."""
    dated: bool
    notes: tuple[str, ...]

    def when(self, hour: int) -> str:
        return _when(self.start + datetime.timedelta(hours=int(hour)), self.dated)

    def years(self) -> dict[str, int]:
        """The hour at which each year that it holds begins, if it holds more than one."""
        if len(self.values) <= self._length(0) + 24:
            return {}
        found = {}
        for year in range(self.start.year, self.start.year + len(self.values) // YEAR_H + 2):
            first = (datetime.datetime(year, 1, 1) - self.start) // datetime.timedelta(hours=1)
            first = 0 if -24 < first < 0 else first
            if first >= 0 and first + self._length(first) < len(self.values) + 24:
                found[str(year)] = first
        last = len(self.values) - YEAR_H
        last -= self._length(max(last - 24, 0)) - YEAR_H
        return found if any(abs(first - last) < 48 for first in found.values()) else found | {"last": max(last, 0)}

    def shortfall(self) -> str | None:
        """Why it is less than a year, if it is."""
        if len(self.values) > YEAR_H - 24:
            return None
        length = f"{len(self.values) / 24:,.0f} days" if len(self.values) > 48 else f"{len(self.values)} hours"
        return f"It is less than a year: {length} are not a year."

    def year(self, which: str | None = None) -> tuple[np.ndarray, list[str]]:
        """8,760 rows from 1 January, and what was done to get them. `which` is one of `years()`."""
        if problem := self.shortfall():
            raise refuse(self.place, problem, "Give twelve months in a row, from any month.")
        first, notes = 0, []
        if years := self.years():
            words = {name: "The last twelve months" if name == "last" else name for name in years}
            if which not in years:
                problem = f"It is more than a year: {len(self.values) / 24:,.0f} days from {self.when(0)}."
                raise ask(self.place, problem, "Choose one year, or cut the file to twelve months.", "year", words)
            first = years[which]
            notes.append(f"It is more than a year: the twelve months from {self.when(first)} were taken.")
        length = self._length(first)
        values = self.values[first : first + length]
        if not years and len(self.values) > length:
            notes.append(f"Its last {_span(HOUR_S * (len(self.values) - length))}, beyond a year, were left out.")
        start = self.start + datetime.timedelta(hours=first)
        if length > YEAR_H and len(values) <= YEAR_H:
            notes.append("It has 365 days with 29 February: the days after that were moved on by one.")
        elif length > YEAR_H:
            leap_day = np.array([(start + datetime.timedelta(hours=h)).strftime("%m%d") for h in range(len(values))])
            values = values[leap_day != "0229"]
            notes.append("It covers a leap year: 29 February was left out.")
        if (missing := YEAR_H - len(values)) > 0:
            values = np.concatenate([values, values[-24:][:missing]])
            notes.append(f"It is {_span(HOUR_S * missing)} less than a year: these were filled from the day before.")
        begins = start.replace(month=3, day=1, hour=0) if (start.month, start.day) == (2, 29) else start
        offset = (begins.replace(year=ANY_YEAR) - datetime.datetime(ANY_YEAR, 1, 1)) // datetime.timedelta(hours=1)
        if 24 <= offset <= YEAR_H - 24:
            notes.append(f"It starts on {self.when(first)}: each day keeps its date, so January comes first.")
        return np.roll(values, offset, axis=0), notes

    def _length(self, first: int) -> int:
        """The hours in the twelve months from this hour."""
        start = self.start + datetime.timedelta(hours=first)
        return YEAR_H + 24 * calendar.isleap(start.year + (start.month > 2))


def clock_name(utc_offset_h: float) -> str:
    return f"UTC{utc_offset_h:+g}" if utc_offset_h else "UTC"


def to_hours(
    stamps: Stamps,
    values: np.ndarray,
    place: str,
    *,
    amounts: Sequence[bool] | bool = False,
    register: bool = False,
    side: str | None = None,
    utc_offset_h: float | None = None,
    clock_h: float | None = None,
) -> Hours:
    """`values` has a column a series. `amounts` marks those that add up over an hour, as kWh do.

    A `register` counts up. `utc_offset_h` is the standard time of stamps that name no zone. `clock_h` is the clock
    to move to; it has no effect if the stamps' zone is not known.
    """
    if side is not None and side not in SIDES:
        raise ask(place, f"A stamp cannot mark the '{side}' of a step.", "Give start or end.", "stamps", SIDES)
    notes = list(stamps.notes)
    seconds, dated = _one_year(stamps, notes)
    if np.ptp(seconds) > _MOST_YEARS * 366 * DAY_S or not 0 < seconds.min() / DAY_S + 40_000 < 150_000:
        first, last = np.sort(seconds)[[0, -1]].astype("datetime64[s]")
        problem = f"Its stamps run from {first} to {last}."
        raise refuse(place, problem, "Check the first and last dates, and give a few years at most.")
    shown = np.array([seconds.min(), seconds.max()])
    if stamps.utc_offsets_s is not None:
        standard = int(stamps.utc_offsets_s.min())
        seconds, utc_offset_h = seconds - stamps.utc_offsets_s + standard, standard / HOUR_S
    elif not stamps.dated:
        utc_offset_h = None
    elif utc_offset_h is not None:
        notes.append(
            f"Its stamps name no time zone: local time, which is {clock_name(utc_offset_h)} in winter, was assumed."
        )
    seconds, values = _sorted(seconds, values, notes)
    if len(distinct := np.unique(seconds)) < 2:
        raise refuse(place, "It has fewer than two time stamps.", "Give a row for each hour, or for shorter steps.")
    step = _step(distinct, place)
    seconds, inclusive = _on_grid(seconds, step, dated, place, notes)
    shown = np.where(np.minimum(shown % step, -shown % step) < step / 10, step * np.round(shown / step), shown)
    ends = (int(seconds[0]), int(seconds[-1]))
    held = ~np.isnan(values).all(axis=1)
    if not held.any():
        raise refuse(place, "It has no numbers.", "Choose another column.")
    seconds, values = seconds[held], values[held]
    if dated and stamps.utc_offsets_s is None:
        if moved := standard_time(seconds, step, ~np.nan_to_num(values).any(axis=1)):
            shifts = (seconds - moved[0])[[0, -1]]
            ends = (ends[0] - int(shifts[0]), ends[1] - int(shifts[1]))
            order = np.flatnonzero(moved[1])[np.argsort(moved[0][moved[1]], kind="stable")]
            notes.append("Its stamps follow summer time, and were moved to standard time.")
            seconds, values = moved[0][order], values[order]
        elif ends[1] - ends[0] > 240 * DAY_S:
            notes.append("Its stamps show no change to summer time, and were taken as standard time.")
    seconds, values = _once(seconds, values, dated, place, notes)
    said = side or ("end" if inclusive else stamps.side)
    lengths = _lengths(seconds, step, said == "end")
    if register:
        lengths, values, seconds = np.diff(seconds), np.diff(values, axis=0), seconds[:-1]
        values[(values < 0) | (lengths[:, None] > LONGEST_FILLED_H * HOUR_S)] = np.nan
        notes.append("Its values count up like a meter's register: the differences between readings were taken.")
    else:
        at_end = (said or ("end" if shown[0] % DAY_S == lengths[0] and shown[1] % DAY_S == 0 else "start")) == "end"
        if at_end:
            lengths = _lengths(seconds, step, True)
            seconds, ends = seconds - lengths, (ends[0] - int(lengths[0]), ends[1])
        else:
            ends = (ends[0], ends[1] + int(lengths[-1]))
        if stamps.used:
            steps = " and ".join(_span(length) for length in np.unique(lengths))
            how = "marks" if said else "was taken to mark"
            notes.append(
                f"It has steps of {steps}, and each stamp {how} the {'end' if at_end else 'start'} of its step."
            )
    rates = values * np.where(amounts, HOUR_S / lengths[:, None], 1)
    shift = 0
    if utc_offset_h is not None and clock_h is not None:
        shift = round(HOUR_S * (clock_h - utc_offset_h))
        if shift:
            notes.append(f"Its hours were moved from {clock_name(utc_offset_h)} to {clock_name(clock_h)}.")
        utc_offset_h = clock_h
    start, hourly = _hourly(seconds, lengths, rates, ends, shift, dated, place, notes)
    return Hours(place, moment(start), hourly, step, utc_offset_h, dated, tuple(notes))


def _when(time: datetime.datetime, dated: bool) -> str:
    return f"{time.day} {time:%B}{f' {time.year}' * dated} at {time:%H:%M}"


def _span(seconds: float) -> str:
    size, word = (DAY_S, "day") if seconds > 3 * DAY_S else (HOUR_S, "hour") if seconds >= HOUR_S else (60, "minute")
    return f"{round(seconds / size, 2):,g} {word}{'s' * int(seconds != size)}"


def _one_year(stamps: Stamps, notes: list[str]) -> tuple[np.ndarray, bool]:
    """A typical year takes each month from another year. Put them into one."""
    seconds = stamps.seconds
    if np.ptp(seconds) < 400 * DAY_S or len(seconds) < YEAR_H:
        return seconds, stamps.dated
    step = int(np.abs(np.diff(seconds)).min()) if stamps.side == "end" or seconds[0] % DAY_S == HOUR_S else 0
    months = (seconds - step).astype("datetime64[s]").astype("datetime64[M]")
    if sorted(np.unique(months).astype(int) % 12) != list(range(12)):
        return seconds, stamps.dated
    within = seconds - months.astype("datetime64[s]").astype(np.int64)
    leap = ((months.astype(int) % 12 == 1) & (within - step >= 28 * DAY_S)).any()
    moved = np.datetime64(f"{ANY_YEAR + 3 * leap}-01") + (months.astype(int) % 12).astype("timedelta64[M]")
    notes.append("Its months come from different years, and were put together as one.")
    return moved.astype("datetime64[s]").astype(np.int64) + within, False


def _sorted(seconds: np.ndarray, values: np.ndarray, notes: list[str]) -> tuple[np.ndarray, np.ndarray]:
    steps = np.diff(seconds)
    if (steps < 0).sum() > (steps > 0).sum():
        seconds, values = seconds[::-1], values[::-1]
        notes.append("Its rows run from the newest to the oldest, and were turned round.")
    if (np.diff(seconds) < -HOUR_S).any():
        notes.append("Its rows are not in order of time, and were sorted.")
    order = np.argsort(seconds, kind="stable")
    return seconds[order], values[order]


def _step(distinct: np.ndarray, place: str) -> int:
    """The usual step, or the shortest if the file changes from one to another."""
    gaps = np.diff(distinct)
    gaps = np.maximum(60 * np.round(gaps / 60).astype(np.int64), 60) if np.median(gaps) > 45 else gaps
    steps, counts = np.unique(gaps, return_counts=True)
    step = int(steps[counts.argmax()])
    step = min([step, *(int(s) for s in np.unique(gaps[_steady(gaps)]) if step % s == 0)])
    if step > HOUR_S or HOUR_S % step:
        mend = (
            "Give steps of an hour, or that divide it. With only totals, enter the annual demand and a building type."
        )
        raise refuse(place, f"It has steps of {_span(step)}.", mend)
    return step


def _steady(gaps: np.ndarray) -> np.ndarray:
    """Which of the gaps between stamps belong to a day or more of equal steps."""
    run = np.r_[0, np.cumsum(np.diff(gaps) != 0)][: len(gaps)]
    return (np.bincount(run)[run] * gaps >= DAY_S) & (gaps <= HOUR_S)


def _on_grid(seconds: np.ndarray, step: int, dated: bool, place: str, notes: list[str]) -> tuple[np.ndarray, bool]:
    """Stamps at whole steps, and whether they were the last moment of a step, such as 00:59."""
    phases, counts = np.unique(seconds % step, return_counts=True)
    phase = int(phases[counts.argmax()]) if counts.max() > len(seconds) / 2 else 0
    # A spreadsheet that adds a step to each row drifts away from the first stamp, or starts a moment before midnight.
    drifts = seconds[0] % step == 0 or (
        -seconds[0] % DAY_S in (1, 60) and (seconds[-1] - seconds[0] + step) % DAY_S == 0
    )
    phase = 0 if drifts and min(phase, step - phase) <= step / 4 else phase
    inclusive = phase > 0 and step - phase in (1, 60) and phase > step / 2
    grid = step * np.round((seconds - phase) / step).astype(np.int64)
    if (off := np.flatnonzero(np.abs(seconds - phase - grid) > step / 4)).size:
        problem = f"The stamp {_when(moment(seconds[off[0]]), dated)} does not fit its steps of {_span(step)}."
        raise refuse(place, problem, "Give values at even steps.")
    if phase >= 60 and not inclusive:
        notes.append(f"Each stamp is {_span(phase)} into a step, and was taken to stand for that step.")
    return grid + step * inclusive, inclusive


def _once(
    seconds: np.ndarray, values: np.ndarray, dated: bool, place: str, notes: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    again = np.flatnonzero(np.diff(seconds) == 0) + 1
    differs = again[~np.isclose(values[again], values[again - 1], equal_nan=True).all(axis=1)]
    if differs.size:
        more = f", and so are {differs.size - 1:,} more stamps" if differs.size > 1 else ""
        problem = f"{_when(moment(seconds[differs[0]]), dated)} is given twice with different values{more}."
        raise refuse(place, problem, "Keep one row for each time, and give each meter a column of its own.")
    if again.size:
        notes.append(f"Rows that repeat another were left out: {again.size:,}.")
    return np.delete(seconds, again), np.delete(values, again, axis=0)


def _lengths(seconds: np.ndarray, step: int, at_end: bool) -> np.ndarray:
    """How long each row lasts: the step of the steady run that it is in or follows."""
    gaps = np.diff(seconds)
    steady = np.flatnonzero(_steady(gaps))
    if not steady.size:
        return np.full(len(seconds), step)
    run = np.maximum(np.searchsorted(steady, np.arange(len(gaps)), side="right") - 1, 0)
    lengths = np.minimum(gaps[steady[run]], gaps)
    return np.r_[lengths[0], lengths] if at_end else np.r_[lengths, lengths[-1]]


def _hourly(
    seconds: np.ndarray,
    lengths: np.ndarray,
    rates: np.ndarray,
    ends: tuple[int, int],
    shift: int,
    dated: bool,
    place: str,
    notes: list[str],
) -> tuple[int, np.ndarray]:
    """The start of the first hour, and the mean of each hour."""
    tick = int(np.gcd.reduce(np.r_[np.unique(lengths), HOUR_S, shift, np.unique(seconds % HOUR_S)]))
    first, last = min(ends[0], int(seconds[0])), max(ends[1], int(seconds[-1] + lengths[-1]))
    if (last - first) // tick * rates.shape[1] > _MOST_STEPS:
        problem = f"Its stamps run from {_when(moment(first), True)} to {_when(moment(last), True)}."
        raise refuse(place, problem, "Check the first and last dates, and give a few years at most.")
    grid = np.full(((last - first) // tick, rates.shape[1]), np.nan)
    ticks = lengths // tick
    at = np.repeat((seconds - first) // tick - (np.cumsum(ticks) - ticks), ticks) + np.arange(ticks.sum())
    grid[at] = np.repeat(rates, ticks, axis=0)
    said = [_fill(column, first, tick, dated) for column in grid.T]
    notes += list(dict.fromkeys(note for column in said for note in column))[:6]
    first += shift
    each, before = HOUR_S // tick, first % HOUR_S // tick
    after = -(before + len(grid)) % each
    if before and before + after == each and len(grid) >= YEAR_H * each:
        # A year that begins within an hour: its end completes that hour.
        return first - first % HOUR_S, np.roll(grid, before, axis=0).reshape(-1, each, grid.shape[1]).mean(axis=1)
    if before or after:
        is_year = len(grid) > (YEAR_H - 24) * each
        rest = "was filled in with the nearest value" if is_year else "counts as 0"
        notes.append(f"Its first or last hour is not whole: the rest of that hour {rest}.")
        grid = np.pad(grid, ((before, after), (0, 0)), "edge" if is_year else "constant")
    return first - first % HOUR_S, grid.reshape(-1, each, grid.shape[1]).mean(axis=1)


def _fill(values: np.ndarray, first: int, tick: int, dated: bool) -> list[str]:
    """Fill short gaps in place: along a line, or from the same time on the nearest days. Says what it did."""
    missing = np.isnan(values)
    edges = np.flatnonzero(np.diff(np.r_[False, missing, False])).reshape(-1, 2).tolist()
    day = DAY_S // tick
    leap_days = [
        gap for gap in edges if gap[1] - gap[0] == day and f"{moment(first + gap[0] * tick):%m%d%H}" == "022900"
    ]
    gaps = [(start, end) for start, end in edges if [start, end] not in leap_days]
    short = [(start, end) for start, end in gaps if (end - start) * tick <= LONGEST_FILLED_H * HOUR_S]
    if missing.all() or sum(end - start for start, end in short) > max(_MOST_FILLED * len(values), day):
        return []
    known, filled = np.flatnonzero(~missing), {"along a line": 0, "from the same hours of the nearest days": 0}
    line = np.interp(np.arange(len(values)), known, values[known]) if short else values
    given = values.copy()
    for start, end in short:
        values[start:end] = line[start:end]
        by_days = (end - start) * tick > _LONGEST_LINE_H * HOUR_S
        for at in range(start, end) if by_days else ():
            for days in range(1, 5):
                near = [given[i] for i in (at - days * day, at + days * day) if 0 <= i < len(given) and not missing[i]]
                if near:
                    values[at] = sum(near) / len(near)
                    break
        filled[list(filled)[by_days]] += end - start
    if not short:
        return []
    how = " and ".join(f"{_span(count * tick)} {words}" for words, count in filled.items() if count)
    share = np.abs(values[missing & ~np.isnan(values)]).sum() / max(np.nansum(np.abs(values)), 1e-300)
    where = _when(moment(first + short[0][0] * tick), dated)
    which = f"A gap on {where} was" if len(short) == 1 else f"{len(short):,} gaps, the first on {where}, were"
    return [f"{which} filled in: {how}. That is {100 * share:.2g} % of the total."]
