"""A meter's readings or a market's prices, as people save them, to hourly values."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from domes_core.errors import ask, refuse
from domes_core.importers.series.counters import as_register
from domes_core.importers.series.doubts import DOUBTFUL, meter_warnings, price_warnings, without_outliers
from domes_core.importers.series.green_button import read_green_button
from domes_core.importers.series.stacked_rows import chosen_rows, one_row_a_step
from domes_core.importers.series.units import in_euros, unit_of
from domes_core.reading.cells import clean
from domes_core.reading.formats import other_format
from domes_core.reading.resample import Hours, to_hours
from domes_core.reading.table import Table, read_table
from domes_core.reading.timestamps import YEAR_LENGTHS, Stamps, by_day, checked_numbers, evenly, read_stamps
from domes_core.reading.units import Measure, find_unit, stated_unit

_NO_VALUE = (-999, -999.9, -9999, -9999.9, -99999)
_ABOUT = re.compile(r"status|quali|flag|code|temp|factor|cost|\((c|k|f|bar|m/s|hpa)\)", re.IGNORECASE)
_USE_WORD = re.compile(r"consum|demand|load|usage|verbrauch|bedarf|bezug|last|heat|wärme|offtake", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Reading:
    """One column of a file, hour by hour."""

    column: str
    columns: tuple[str, ...]
    """Every column that could be chosen."""
    unit: Measure
    """The file's unit."""
    hours: Hours
    """In kW, EUR/kWh, or the file's unit if that is neither."""
    notes: tuple[str, ...]
    """What was assumed and what was filled in."""
    which_year: str | None = None
    warnings: tuple[str, ...] = ()
    """What is odd about its values, for the planner to see."""

    @property
    def values(self) -> np.ndarray:
        """Every hour of the file, with NaN in a gap that was not filled."""
        return self.hours.values[:, 0]

    def year_values(self) -> np.ndarray:
        """8,760 values from 1 January. Raises ScenarioError if the file is not a year."""
        return whole_year(self.hours, self.which_year, [self.column])[0][:, 0]

    def year_notes(self) -> tuple[str, ...]:
        """`notes`, what `year_values` does to get a year, and the warnings."""
        return (*self.notes, *self.hours.year(self.which_year)[1], *self.warnings)


def whole_year(hours: Hours, which: str | None, names: list[str]) -> tuple[np.ndarray, list[str]]:
    """The year of `hours`, which must have no gap left."""
    values, notes = hours.year(which)
    for name, column in zip(names, values.T, strict=True):
        if missing := int(np.isnan(column).sum()):
            first = hours.when(int(np.isnan(hours.values[:, names.index(name)]).argmax()))
            problem = f"Column '{name}' is less than a year: {missing:,} hours are missing, the first on {first}."
            raise refuse(
                hours.place, problem, "Only gaps of up to three days, and 5 % in all, are filled. Add the rest."
            )
    return values, notes


def read_meter(
    data: bytes,
    name: str,
    *,
    column: str | None = None,
    unit: str | None = None,
    stamps: str | None = None,
    dates: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    year: str | None = None,
    utc_offset_h: float | None = None,
    clock_h: float | None = None,
    rows: str | None = None,
    counter: str | None = None,
    doubtful: str | None = None,
    rate: float | None = None,
) -> Reading:
    """Read one column. An UnclearError names the option that settles what the file leaves open.

    `utc_offset_h` is the standard time of stamps that name no zone, and `clock_h` the scenario's clock. Without them
    the hours stay in the file's own standard time.

    `rows` chooses one of the meters that stand under one another, `counter` says whether the values count up,
    `doubtful` what to do with absurd ones, and `rate` is in euros for one of a foreign currency.
    """
    if doubtful not in (None, *DOUBTFUL):
        raise ask(name, f"'{doubtful}' is nothing to do with a reading.", "Give gap or keep.", "doubtful", DOUBTFUL)
    table = series_table(data, name, sheet)
    notes = list(table.notes)
    table, registers = chosen_rows(table, rows, notes)
    if daily := by_day(table, dates, decimal):
        (times, values), chosen, names, position = daily, "every step of the day", [], None
    else:
        times = stamps_of(table, dates)
        columns = value_columns(table, times)
        chosen = _choose(table, columns, column, notes)
        names, position = list(columns), columns[chosen]
        times, values = one_row_a_step(table, position, times, checked_numbers(table, position, decimal), registers)
    values = without_codes(values, notes)
    if np.isnan(values).all():
        raise refuse(name, f"Column '{chosen}' has no numbers.", "Choose another column.")
    found, to_euros = in_euros(unit_of(table, position, unit, times, notes), rate, name, notes)
    counted = as_register(values, times.seconds, counter, name, notes) if found.quantity == "energy" else None
    metered = found.quantity in ("power", "energy")
    warnings: list[str] = []
    if metered:
        values = values if counted is None else counted
        values = without_outliers(values, times, name, doubtful, warnings, register=counted is not None)
    hours = to_hours(
        times,
        values[:, None] * found.factor * to_euros,
        name,
        amounts=found.quantity == "energy",
        register=counted is not None,
        side=stamps,
        utc_offset_h=utc_offset_h,
        clock_h=clock_h,
    )
    notes += [*hours.notes, *_remarks(hours, found)]
    if found.quantity == "price":
        warnings += price_warnings(hours, found.name, doubtful, unit_given=unit is not None or to_euros != 1)
    warnings += meter_warnings(hours) if metered else []
    return Reading(chosen, tuple(names) or (chosen,), found, hours, tuple(notes), year, tuple(warnings))


def series_table(data: bytes, name: str, sheet: str | None) -> Table:
    """The table in a file of any format that holds a series."""
    if refusal := other_format(data, name):
        raise refusal
    if re.match(rb"[^\x21-\x7e]*<\0?[?a-zA-Z][^\n]*>", data[:2000]) and b"</" in data[-200:].replace(b"\0", b""):
        return read_green_button(data, name)
    return read_table(data, name, lengths=YEAR_LENGTHS, sheet=sheet)


def stamps_of(table: Table, dates: str | None) -> Stamps:
    """The table's own stamps, or those of a year from 1 January if it has that many rows."""
    if table.misfit:
        raise table.misfit
    if found := read_stamps(table, dates):
        return found
    texts = [
        c for c, held in enumerate(table.kinds) if held == "text" and re.search(r"\d\D\d+\D\d", table.columns[c][0])
    ]
    if cell := next((table.columns[c][0] for c in texts if len(set(table.columns[c])) > 300), None):
        raise refuse(table.place, f"'{cell[:40]}' is not a date that can be read.", "Write dates as 2023-01-31 13:45.")
    if len(table) not in YEAR_LENGTHS:
        problem = f"It has no time stamps, and its {len(table):,} rows are not a year."
        mend = "Add a column of dates and times, or give 8,760 hours or 35,040 quarter-hours from 1 January."
        raise refuse(table.place, problem, mend)
    return evenly(table)


def value_columns(table: Table, stamps: Stamps) -> dict[str, int]:
    """The columns of numbers by name, without the stamps."""
    found = [c for c, held in enumerate(table.kinds) if held in ("number", "blank") and c not in stamps.used]
    found = [c for c in found if table.kinds[c] == "number" or table.header[c]]
    if not found:
        mend = "Give each value a cell of its own, and leave units to the header."
        raise refuse(table.place, "It has no column of numbers beside its time stamps.", mend)
    twice = Counter(table.label(c) for c in found)
    return {table.label(c) + f" (column {c + 1})" * (twice[table.label(c)] > 1): c for c in found}


def pick_column(place: str, columns: Mapping[str, object], wanted: str, option: str = "column") -> str:
    """The column with that name, or the only one with it in its name."""
    words = " ".join(wanted.casefold().split())
    folded = {name: " ".join(name.casefold().split()) for name in columns}
    for fits in (str.__eq__, lambda name, words: re.split(r"\s*\[", name)[0] == words, str.__contains__):
        found = [wanted] if wanted in columns else [name for name in columns if fits(folded[name], words)]
        if len(found) == 1:
            return found[0]
        if found:
            raise ask(place, f"Several columns match '{wanted}': {_listed(found)}.", "Choose one.", option, found)
    raise ask(
        place,
        f"It has no column of numbers '{wanted}'.",
        f"Choose from {_listed(list(columns))}.",
        option,
        list(columns),
    )


def without_codes(values: np.ndarray, notes: list[str]) -> np.ndarray:
    """With gaps for numbers such as -999, by which loggers mean that there is none."""
    coded = np.isin(values, _NO_VALUE)
    if not coded.any() or (values[~coded] < -500).any():
        return values
    notes.append(f"{values[coded][0]:g} was taken to mean that a value is missing.")
    return np.where(coded, np.nan, values)


def _listed(names: list[str]) -> str:
    return ", ".join(f"'{name}'" for name in names[:30]) + ", ..." * (len(names) > 30)


def _choose(table: Table, columns: dict[str, int], wanted: str | None, notes: list[str]) -> str:
    if wanted is not None:
        likely = [pick_column(table.place, columns, wanted)]
    else:
        likely = [name for name, c in columns.items() if table.kinds[c] == "number"] or list(columns)
        likely = [name for name in likely if not _is_label(table, columns[name])] or likely
        metered = [name for name in likely if _could_be_meant(name)]
        likely = metered if len(metered) == 1 else likely
    if len(likely) > 1:
        problem = f"It has several columns of numbers: {_listed(likely)}."
        raise ask(table.place, problem, "Choose one.", "column", likely)
    if len(columns) > 1 and likely[0] != wanted:
        notes.append(f"Of its {len(columns)} columns of numbers, '{likely[0]}' was read.")
    return likely[0]


def _could_be_meant(name: str) -> bool:
    """Energy, power or a price; or by its words a demand, in no unit or in one that is not known."""
    if unit := find_unit(name):
        return unit.quantity in ("power", "energy", "price")
    return bool(_USE_WORD.search(name) or stated_unit(name)) and not _ABOUT.search(name)


def _is_label(table: Table, column: int) -> bool:
    """A meter's number, or the rows' numbers."""
    cells = [clean(cell) for cell in table.columns[column]]
    if find_unit(table.label(column)) or not all(map(str.isdecimal, cells)):
        return False
    return len(set(cells)) == 1 or (len(cells[0]) < 12 and abs(int(cells[-1][:12]) - int(cells[0])) == len(cells) - 1)


def _remarks(hours: Hours, unit: Measure) -> list[str]:
    values, notes = hours.values[:, 0], []
    if problem := hours.shortfall():
        notes.append(problem)
    if hours.years():
        notes.append(f"It is more than a year: {len(values) / 24:,.0f} days.")
    if (gaps := np.flatnonzero(np.isnan(values))).size:
        notes.append(f"{gaps.size:,} hours have no value and were not filled, the first on {hours.when(gaps[0])}.")
    if unit.quantity in ("power", "energy") and (below := np.flatnonzero(values < 0)).size:
        notes.append(f"It is below 0 in {below.size:,} hours, the first on {hours.when(below[0])}.")
    return notes
