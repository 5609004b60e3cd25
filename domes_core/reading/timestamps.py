"""When each row of a table is, by what its own cells say."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from domes_core.errors import ask, refuse
from domes_core.reading.cells import Date, TimeOfDay, clean, kind, read_date, read_numbers, read_time, split_stamp
from domes_core.reading.summer_time import DAY_S, HOUR_S, wall_seconds
from domes_core.reading.table import Table

ANY_YEAR = 2001
"""Stands in where a file names no year. It has no 29 February."""
STEPS_AN_HOUR = (1, 2, 3, 4, 6, 12, 20, 30, 60)
YEAR_LENGTHS = tuple(hours * steps for steps in STEPS_AN_HOUR for hours in (8760, 8784))
DATE_ORDERS = {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"}

_EPOCH = datetime.date(1970, 1, 1).toordinal()
_PARTS = {
    "year": "year|yyyy|yr|jahr|anno|année|año|ano",
    "month": "month|mm|mo|monat|mese|mois|mes",
    "day": "day|dd|dy|tag|giorno|jour|d[ií]a",
    "hour": r"hour( ending)?|he|hh|hr|stunde|or[ae]|heure|hora|uur|period[oe]?|settlement ?period|interval",
    "minute": "minute|min|minuto",
}
_TIME_WORD = re.compile(
    r"(elapsed|simulation|unix)?[ _]?(time(stamp|step)?|date(time)?|zeit(stempel)?|datum|mess_datum|data|tempo|epoch"
    r"|hours?( of( the)? year)?|hoy|stunde|seconds?|minutes?)[ _]*(\W.*|s|sec|min|h|utc)?",
    re.IGNORECASE,
)
_NUMBERED_STEP = re.compile(rf"({_PARTS['hour']}|[hqpv]|value|wert|kwh?)?[ _]?\d+h?", re.IGNORECASE)
_ZONE_TITLE = re.compile(r"time ?zone|zeitzone|(times?|stamps?) (are )?in\b", re.IGNORECASE)
_END = re.compile(r"(?<![a-z])(end(e|ing)?|bis|to|tot|until|fine|fin|hasta)(?![a-z])", re.IGNORECASE)
_START = re.compile(r"(?<![a-z])(start\w*|begin\w*|von|van|from|inizio|début|desde)(?![a-z])", re.IGNORECASE)


@dataclass
class Stamps:
    seconds: np.ndarray
    """What the file's clock shows, counted from 1970."""
    used: set[int]
    """The columns that they came from."""
    side: str | None = None
    """`start` or `end`, if the file says which end of its step a stamp marks."""
    utc_offsets_s: np.ndarray | None = None
    dated: bool = True
    """False if the year is only `ANY_YEAR`."""
    notes: list[str] = field(default_factory=list)


def read_stamps(table: Table, dates: str | None = None) -> Stamps | None:
    """None if the table has none. `dates` is one of `DATE_ORDERS`."""
    if dates is not None and dates not in DATE_ORDERS:
        raise ask(table.place, f"'{dates}' is no order of dates.", "Give dmy, mdy or ymd.", "dates", DATE_ORDERS)
    found = _from_text(table, dates) or _from_parts(table) or _from_count(table)
    if found and found.utc_offsets_s is None:
        said = " ".join(table.label(column) for column in sorted(found.used))
        said += "".join(f" {line}" for line in map(" ".join, table.titles) if _ZONE_TITLE.search(line))
        zone = re.search(r"(?<![a-z])(?:utc|gmt)(?![a-z])\s*([+-]\d\d?)?(?::(\d\d))?", said, re.IGNORECASE)
        if zone:
            minutes = int(zone[2] or 0) * (-1 if (zone[1] or "").startswith("-") else 1)
            found.utc_offsets_s = np.full(len(table), HOUR_S * int(zone[1] or 0) + 60 * minutes)
    return found


def evenly(table: Table) -> Stamps:
    """For a table without stamps, whose rows make a year from 1 January."""
    leap = len(table) % 8784 == 0
    step = HOUR_S * (8784 if leap else 8760) // len(table)
    notes = ["It has no time stamps: its rows were taken in order, from 1 January at 00:00, in standard time."]
    return Stamps(_new_year(ANY_YEAR + 3 * leap) + step * np.arange(len(table)), set(), "start", None, False, notes)


def by_day(table: Table, dates: str | None, decimal: str | None) -> tuple[Stamps, np.ndarray] | None:
    """The stamps and values of a table with a row a day and a column a step, or None for any other table."""
    column = _date_column(table)
    if column is None or len(table.columns) < 25:
        return None
    days, times, dated = _dates_and_times(table, column, dates)
    if any(time and time.seconds for time in times) or len(set(days.tolist())) < len(days) / 2:
        return None
    after = [c for c in range(len(table.columns)) if c != column][:: -1 if column > 20 else 1]
    labels = {c: read_time(split_stamp(table.header[c])[1] or "?") for c in after}
    slots = [c for c in after if labels[c]] or [c for c in after if _NUMBERED_STEP.fullmatch(table.header[c])]
    slots = slots or [c for c in after if table.kinds[c] == "number" and not table.header[c]]
    steps = next((steps for steps in STEPS_AN_HOUR if len(slots) in (24 * steps, 25 * steps)), None)
    if steps is None and sum(map(bool, labels.values())) > 20:
        problem = f"It has a row a day with {len(slots)} times of day, which are not a whole day."
        raise refuse(table.place, problem, "Give 24, 48 or 96 columns of values.")
    if steps is None:
        return None
    step = HOUR_S // steps
    clock = [time.seconds for c in slots if (time := labels[c])]
    side = "end" if clock and clock[0] == step else "start"
    starts = (np.array(clock) - step * (side == "end")) % DAY_S if clock else step * np.arange(len(slots))
    slots += [c for c in after if c > max(slots) and not table.header[c] and any(map(str.strip, table.columns[c]))]
    cells = [cell for row in zip(*(table.columns[c] for c in slots), strict=True) for cell in row]
    lines = np.repeat(table.lines, len(slots)).tolist()
    flat = Table(table.place, ["values"], [cells], ["number"], lines, separator=table.separator)
    rows = checked_numbers(flat, 0, decimal).reshape(len(table), len(slots))
    seconds, values = [], []
    for day, row, line in zip(days.tolist(), rows, table.lines, strict=True):
        count = int(np.flatnonzero(~np.isnan(row)).max(initial=-1)) + 1
        wall = wall_seconds(day, np.arange(count), count, step) if count != len(starts) or not clock else None
        if wall is None and (count > len(starts) or (not clock and count > 24 * steps)):
            problem = f"It has {count} values, but a day has {24 * steps} steps, and the clocks did not go back then."
            raise refuse(f"{table.place}, line {line}", problem, "With decimal commas, separate by ;.")
        seconds.append(day + starts[:count] if wall is None else wall)
        values.append(row[:count])
    notes = [f"It has a row a day, with {24 * steps} values in each."]
    return Stamps(np.concatenate(seconds), {column}, "start", None, dated, notes), np.concatenate(values)


def checked_numbers(table: Table, column: int, decimal: str | None) -> np.ndarray:
    """A column's numbers. A cell with digits that are no number is refused, and not taken for a gap."""
    values = table.numbers([column], decimal)[column]
    for row in np.flatnonzero(np.isnan(values)).tolist():
        if re.search(r"\d", cell := table.columns[column][row]) and kind(cell) != "blank":
            problem = f"'{cell[:40]}' in column '{table.name(column)}' is not a number like the others."
            raise refuse(f"{table.place}, line {table.lines[row]}", problem, "Correct it, or leave the cell empty.")
    return values


def _date_column(table: Table) -> int | None:
    def is_date(column: int) -> bool:
        cells = [clean(table.columns[column][row]) for row in (0, len(table) // 2, -1)]
        if table.kinds[column] == "number":  # Such as 20230131, or 2023013123.
            named = not table.header[column] or _TIME_WORD.fullmatch(table.header[column]) or column == 0
            return bool(named) and all(len(cell) >= 8 and split_stamp(cell)[0] != cell for cell in cells)
        return table.kinds[column] == "date"

    found = [column for column in range(len(table.columns)) if is_date(column)]
    found = [column for column in found if len(set(table.columns[column])) > 1] or found
    return next((column for column in found if not _END.search(table.header[column])), found[0] if found else None)


def _from_text(table: Table, order: str | None) -> Stamps | None:
    column = _date_column(table)
    if column is None:
        return None
    days, times, dated = _dates_and_times(table, column, order)
    used = {column, *(c for c, held in enumerate(table.kinds) if held in ("date", "time"))}
    said = table.header[column]
    if not any(time and time.seconds for time in times):
        clocks = [c for c, held in enumerate(table.kinds) if held == "time"]
        clocks = clocks or [c for c in _named(table, "hour|time|zeit|uhrzeit") if _is_clock(table.columns[c])]
        if not clocks:
            return _from_positions(table, days, used, dated)
        clock = next((c for c in clocks if not _END.search(table.header[c])), clocks[0])
        times = [_time(table, clock, row, clean(cell)) for row, cell in enumerate(table.columns[clock])]
        said = table.header[clock] + " start" * (len(clocks) > 1)
        used.add(clock)
    known = [time or TimeOfDay(0) for time in times]
    seconds = days + np.array([time.seconds for time in known])
    offsets = [time.utc_offset_s for time in known]
    if 2 * sum(time.is_range for time in known) > len(known):
        said, offsets = "start", [None]
    side = "start" if _START.search(said) else "end" if _END.search(said) else None
    closing = _closing_midnights(days, seconds)
    seconds[closing] += DAY_S
    if closing.size or (side is None and any(time.seconds == DAY_S for time in known)):
        side = "end"
    if None in offsets and set(offsets) != {None}:
        row = offsets.index(None)
        problem = f"'{table.columns[column][row]}' has no time zone, but other stamps have."
        raise refuse(f"{table.place}, line {table.lines[row]}", problem, "Write all stamps in one way.")
    return Stamps(seconds, used, side, None if None in offsets else np.array(offsets), dated)


def _closing_midnights(days: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """The rows stamped 00:00 that come after the evening of their own date, and so mean 24:00."""
    onwards = 1 if np.median(np.diff(seconds, append=seconds[-1])) >= 0 else -1
    earlier = np.roll(seconds, onwards) - days
    midnights = seconds == days
    rows = np.flatnonzero(midnights & (earlier >= DAY_S - HOUR_S) & (earlier < DAY_S))
    return rows if 2 * len(rows) > midnights.sum() and len(set(days.tolist())) > 1 else rows[:0]


def _is_clock(cells: Sequence[str]) -> bool:
    """Times written as 13.45."""
    return all(re.fullmatch(r"\d\d?\.[0-5]\d", cell.strip()) for cell in cells[:100])


def _time(table: Table, column: int, row: int, text: str) -> TimeOfDay:
    if (time := read_time(split_stamp(text)[1] or text)) is None:
        problem = f"'{table.columns[column][row][:40]}' in column '{table.name(column)}' has no time of day."
        raise refuse(f"{table.place}, line {table.lines[row]}", problem, "Write it as 13:45, or remove the row.")
    return time


def _dates_and_times(table: Table, column: int, order: str | None) -> tuple[np.ndarray, list[TimeOfDay | None], bool]:
    """The start of each row's day in seconds, its time if the cell has one, and whether the year is given."""
    dates, times = [], []
    for row, cell in enumerate(table.columns[column]):
        date_text, time_text = split_stamp(clean(cell))
        if (date := read_date(date_text)) is None:
            problem = f"'{cell[:40]}' in column '{table.name(column)}' is not a date."
            raise refuse(f"{table.place}, line {table.lines[row]}", problem, "Correct it, or remove the row.")
        dates.append(date)
        times.append((read_time(time_text) or _time(table, column, row, "")) if time_text else None)
    distinct = list(dict.fromkeys(dates))
    days = _days(table, column, dates, distinct, order)
    dated = any(date.parts[0 if date.settled else 2] for date in distinct)
    return DAY_S * np.array([days[date] for date in dates]), times, dated


def _days(table: Table, column: int, dates: list[Date], distinct: list[Date], order: str | None) -> dict[Date, int]:
    """Days since 1970, in the one order of day and month that gives a run of real dates."""
    leap = any(date.parts in ((0, 2, 29), (29, 2, 0), (2, 29, 0)) for date in distinct)
    open_dates = [date for date in distinct if not date.settled]
    orders = [order] if order else list(DATE_ORDERS) if open_dates else ["ymd"]
    tried = {name: [_day(date, name, ANY_YEAR + 3 * leap) for date in distinct] for name in orders}
    fitting = {name: [day for day in days if day is not None] for name, days in tried.items() if None not in days}
    if not fitting:
        row = dates.index(distinct[min(tried.values(), key=lambda days: days.count(None)).index(None)])
        problem = f"'{table.columns[column][row]}' is not a real date, in the order of day and month that the rest has."
        raise refuse(f"{table.place}, line {table.lines[row]}", problem, "Write all dates in one way, as 2023-01-31.")
    spans = {name: max(days) - min(days) for name, days in fitting.items()}
    best = {tuple(days): name for name, days in fitting.items() if spans[name] < 2 * min(spans.values()) + 1}
    if len(best) > 1:
        row = dates.index(open_dates[0])
        problem = f"'{table.columns[column][row]}' may have the day or the month first."
        choices = {name: DATE_ORDERS[name] for name in best.values()}
        raise ask(f"{table.place}, line {table.lines[row]}", problem, "Write dates as 2023-01-31.", "dates", choices)
    days = next(iter(best))
    if 0 < len(open_dates) < len(distinct) and len(set(np.sign(np.diff(days))) - {0}) > 1:
        problem = (
            "Its dates are written in two ways and jump back and forth: a spreadsheet may have swapped days and months."
        )
        raise refuse(table.place, problem, "Use the file as it was exported, or write all dates as 2023-01-31.")
    return dict(zip(distinct, days, strict=True))


def _day(date: Date, order: str, any_year: int) -> int | None:
    parts = dict(zip("ymd" if date.settled else order, date.parts, strict=True))
    year = parts["y"] or any_year
    try:
        year += 0 if year > 99 else 2000 if year < 70 else 1900
        return datetime.date(year, parts["m"], parts["d"]).toordinal() - _EPOCH
    except ValueError:
        return None


def _named(table: Table, names: str) -> list[int]:
    names = "|".join(_PARTS.get(name, name) for name in names.split("|"))
    pattern = re.compile(rf"({names})\s*([\[(].*)?", re.IGNORECASE)
    return [c for c, title in enumerate(table.header) if table.kinds[c] == "number" and pattern.fullmatch(title)]


def _whole(table: Table, column: int) -> np.ndarray:
    values = np.fmax(*(read_numbers(table.columns[column], mark) for mark in ".,"))
    if (bad := np.flatnonzero((values != values.round()) | (np.abs(values) > 1e6))).size:
        problem = f"'{table.columns[column][bad[0]]}' in column '{table.name(column)}' is not a whole number."
        raise refuse(f"{table.place}, line {table.lines[bad[0]]}", problem, "Correct it, or remove the row.")
    return values.astype(np.int64)


def _from_positions(table: Table, days: np.ndarray, used: set[int], dated: bool) -> Stamps:
    """Dates, with the steps of each day numbered or just in order."""
    _, which, counts = np.unique(days, return_inverse=True, return_counts=True)
    usual = int(np.bincount(counts).argmax())
    if usual % 24 or usual // 24 not in STEPS_AN_HOUR:
        problem = f"It has {'one value' if usual == 1 else f'{usual} values'} a day, and no times of day."
        mend = "Give a value for each hour or less. With only totals, enter the annual demand and a building type."
        raise refuse(table.place, problem, mend)
    step, notes = DAY_S // usual, []
    by_date, firsts = np.argsort(which, kind="stable"), np.cumsum(counts) - counts
    if numbered := _named(table, "hour|time|zeit")[:1]:
        positions = _whole(table, numbered[0])
        positions -= positions.min() > 0
    else:
        positions = np.zeros(len(days), dtype=np.int64)
        positions[by_date] = np.arange(len(days)) - np.repeat(firsts, counts)
        notes = ["It has dates but no times: the rows of each day were taken in order, from midnight."]
    seconds = days + step * positions
    for day in np.flatnonzero(counts != usual).tolist():
        rows = by_date[firsts[day] : firsts[day] + counts[day]]
        in_order = np.array_equal(np.sort(positions[rows]), np.arange(len(rows)))
        if in_order and (wall := wall_seconds(int(days[rows[0]]), positions[rows], len(rows), step)) is not None:
            seconds[rows] = wall
        elif not numbered:
            problem = f"This day has {len(rows)} rows and the others {usual}, with no times to say which are missing."
            raise refuse(f"{table.place}, line {table.lines[rows[0]]}", problem, "Add a column with the time of day.")
    return Stamps(seconds, {*used, *numbered}, "start", None, dated, notes)


def _from_parts(table: Table) -> Stamps | None:
    """From a column each for month, day and hour, and perhaps year and minute."""
    columns = {part: found[0] for part in _PARTS if (found := _named(table, part))}
    if not {"month", "day", "hour"} <= columns.keys():
        return None
    parts = {part: _whole(table, column) for part, column in columns.items()}
    years = parts.get("year", np.zeros(len(table), dtype=np.int64))
    dates = [
        Date(ymd, True) for ymd in zip(years.tolist(), parts["month"].tolist(), parts["day"].tolist(), strict=True)
    ]
    known = _days(table, columns["day"], dates, list(dict.fromkeys(dates)), None)
    days = DAY_S * np.array([known[date] for date in dates])
    if "minute" not in parts or not np.ptp(parts["minute"]):
        return _from_positions(table, days, set(columns.values()), "year" in parts)
    # Where hours count from 1, the minutes count within the hour that ends then.
    hours = parts["hour"] - (parts["hour"].min() > 0)
    side = "end" if parts["minute"].max() == 60 else None
    return Stamps(days + HOUR_S * hours + 60 * parts["minute"], set(columns.values()), side, None, "year" in parts)


def _from_count(table: Table) -> Stamps | None:
    """From a first column that counts: seconds since 1970, a spreadsheet's days, time elapsed, or rows."""
    if table.kinds.count("number") < 2 or table.kinds[0] != "number" or len(table) < 3:
        return None
    count = min((read_numbers(table.columns[0], mark) for mark in ".,"), key=_unevenness)
    steps = np.diff(count)
    step = abs(float(np.median(steps)))
    named = _TIME_WORD.fullmatch(table.header[0])
    even = np.isclose(np.abs(steps), step, rtol=0.05).mean()
    if not step > 0 or even < (0.5 if named else 0.99) or not (named or abs(np.sign(steps).mean()) > 0.99):
        return None
    if not named and table.header[0] and not re.fullmatch(r"(?i)t|h|n[or]?\.?|#|id|index|row|step", table.header[0]):
        return None
    if 25_000 < count.min() < 75_000 and step < 0.05:
        seconds = 60 * np.round((count - 25_569) * 1440).astype(np.int64)
        return Stamps(seconds, {0}, notes=["Its stamps were read as a spreadsheet's day numbers."])
    if 3e8 < count.min() < 4e12:
        seconds = (count / (1000 if count.min() > 1e11 else 1)).astype(np.int64)
        return Stamps(
            seconds, {0}, None, np.zeros(len(count), dtype=int), notes=["Its stamps count from 1970, in UTC."]
        )
    units = {"seconds": (1, "s|sec|seconds?"), "minutes": (60, "min|minutes?"), "hours": (HOUR_S, "h|hours?|stunde")}
    label = table.label(0).lower()
    unit = next(
        (name for name, (_, words) in units.items() if re.search(rf"(?<![a-z])({words})(?![a-z])", label)), None
    )
    if unit is None and step == 1 and len(table) in YEAR_LENGTHS and even == 1:
        stamps = evenly(table)
        stamps.seconds, stamps.used = stamps.seconds[:: int(np.sign(steps[0]))], {0}
        return stamps
    unit = unit or (
        "seconds" if step > 60 else "hours" if step < 1 or (step == 1 and 8700 < count.max() < 8785) else None
    )
    if unit is None:
        return None
    seconds = np.round(count * units[unit][0]).astype(np.int64)
    side = "end" if count.min() == step else "start"
    notes = [f"Its first column was read as {unit} since 1 January at 00:00, in standard time."]
    leap = np.ptp(seconds) >= 8783 * HOUR_S
    return Stamps(_new_year(ANY_YEAR + 3 * leap) + seconds, {0}, side, None, False, notes)


def _unevenness(count: np.ndarray) -> float:
    return np.inf if np.isnan(count).any() else float(np.ptp(np.diff(count)))


def _new_year(year: int) -> int:
    return DAY_S * (datetime.date(year, 1, 1).toordinal() - _EPOCH)
