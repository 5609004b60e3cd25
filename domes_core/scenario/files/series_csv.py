"""The tables beside a scenario: its hourly series and its day map."""

import csv
import io
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from domes_core.errors import Fault, ScenarioError, refuse
from domes_core.reading.cells import clean
from domes_core.reading.resample import YEAR_H, to_hours
from domes_core.reading.table import Table, read_table
from domes_core.reading.timestamps import YEAR_LENGTHS, Stamps, evenly, read_stamps
from domes_core.scenario.schema import DAYS, HOURS, Tables

_LEAP_DAY = slice(59 * HOURS, 60 * HOURS)
_ENERGY = re.compile(r"(?<![a-z/])(?<!per[ _])[kmg]?wh(?![a-z])", re.IGNORECASE)


@lru_cache(maxsize=4)
def read_series(data: bytes, name: str) -> Tables:
    """The columns of numbers, read-only, with NaN where a cell holds none."""
    table = read_table(data, f"Series (series: {name})", lengths=YEAR_LENGTHS, named=True)
    if table.misfit:
        raise table.misfit
    if twice := [title for title, count in Counter(table.header).items() if title and count > 1]:
        mend = "Begin with a row that gives each column its own name."
        raise refuse(table.place, f"Several columns are called '{twice[0]}'.", mend)
    named = [c for c, title in enumerate(table.header) if title or not any(table.header)]
    found = table.numbers(c for c in named if table.kinds[c] not in ("date", "time"))
    found = {column: values for column, values in found.items() if not np.isnan(values).all()}
    if not found:
        mend = "Separate columns with , or ; and leave units to the header."
        raise refuse(table.place, "It has no column of numbers.", mend)
    found, notes = _year(table, found)
    columns = {table.name(column): np.ascontiguousarray(values) for column, values in found.items()}
    for values in columns.values():
        values.flags.writeable = False
    said = (note if note.startswith(table.place) else f"Series {name}: {note}" for note in table.notes + notes)
    return Tables(columns, notes=tuple(said))


def _year(table: Table, found: dict[int, np.ndarray]) -> tuple[dict[int, np.ndarray], list[str]]:
    """Hourly rows from 1 January stay as they are. Any others are read like a meter's."""
    try:
        stamps = read_stamps(table)
    except ScenarioError:
        if "date" in table.kinds:
            raise
        stamps = None  # Its columns of numbers only had the names of a date's parts.
    if len(table) in (YEAR_H, YEAR_H + HOURS) and (stamps is None or _in_order(stamps)):
        if len(table) == YEAR_H:
            return found, []
        found = {column: np.delete(values, _LEAP_DAY) for column, values in found.items()}
        return found, ["It covers a leap year: 29 February was left out."]
    if stamps is None and len(table) not in YEAR_LENGTHS:
        mend = "Give a row of column names, then one row for each of the 8,760 hours from 1 January, or time stamps."
        raise refuse(table.place, f"It has {len(table):,} rows below its header.", mend)
    columns = [column for column in found if stamps is None or column not in stamps.used] or list(found)
    values = np.column_stack([found[column] for column in columns])
    amounts = [bool(_ENERGY.search(table.label(column))) for column in columns]
    hours = to_hours(stamps or evenly(table), values, table.place, amounts=amounts)
    year, notes = hours.year()
    if hours.step_s < 3600:
        notes.append("Each hour is the mean of its steps, or their sum in a column whose name has kWh, MWh or Wh.")
    return dict(zip(columns, year.T, strict=True)), [*hours.notes, *notes]


def _in_order(stamps: Stamps) -> bool:
    """Whether each row is within summer time's and a stamp's reach of its own hour of the year."""
    times = stamps.seconds[12:-12].astype("datetime64[s]")
    hours = (times - times[:1].astype("datetime64[Y]")).astype(int) / 3600
    late = hours - np.arange(12, len(hours) + 12)
    return bool(np.abs(late).max() <= 2 and np.ptp(late) <= 1)


def write_series(columns: Mapping[str, np.ndarray]) -> bytes:
    """CSV that reads back to exactly the same floats."""
    header = io.StringIO()
    csv.writer(header, lineterminator="\r\n").writerow(columns)
    rows = np.column_stack(list(columns.values())).astype(float).tolist()
    return "\n".join([header.getvalue()[:-2], *(",".join(map(repr, row)) for row in rows), ""]).encode()


def read_day_map(data: bytes, name: str) -> tuple[int, ...]:
    """For each day of the year, the day that represents it."""
    place = f"Day map (time.day_map: {name})"
    table = read_table(data, place, lengths=(DAYS,))
    if table.misfit:
        raise table.misfit
    titles = [re.sub(r"[\s-]+", "_", title.lower()) for title in table.header]
    if not {"day", "represented_by"} <= set(titles):
        raise refuse(place, "It lacks the column `day` or `represented_by`.", "Name both in its first row.")
    faults, days = [], {}
    for number, row in enumerate(zip(*table.columns, strict=True), 1):
        pair = [clean(row[titles.index(title)]) for title in ("day", "represented_by")]
        day, by = (int(match[1]) if (match := re.fullmatch(r"\+?(\d{1,3})([.,]0+)?", cell)) else 0 for cell in pair)
        if not (1 <= day <= DAYS and 1 <= by <= DAYS):
            problem = f"Row {number} below the header has day '{pair[0]}' represented by '{pair[1]}'."
            faults.append(Fault(place, problem, "Give whole numbers from 1 to 365."))
        elif day in days:
            faults.append(Fault(place, f"Day {day} is listed twice.", "List each day once."))
        days[day] = by
    if missing := [day for day in range(1, DAYS + 1) if day not in days]:
        more = f", and so are {len(missing) - 1} more" if len(missing) > 1 else ""
        faults.insert(0, Fault(place, f"Day {missing[0]} is missing{more}.", "List each day from 1 to 365."))
    if faults:
        raise ScenarioError(faults[:10])
    return tuple(days[day] for day in range(1, DAYS + 1))


def write_day_map(day_map: Sequence[int]) -> bytes:
    return ("day,represented_by\n" + "".join(f"{day},{by}\n" for day, by in enumerate(day_map, 1))).encode()
