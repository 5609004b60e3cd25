"""A meter's readings or a market's prices, as people save them, to hourly values."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from domes_core.errors import ask, refuse
from domes_core.importers.series.units import UNITS, Measure, find_unit
from domes_core.reading.cells import clean
from domes_core.reading.resample import Hours, to_hours
from domes_core.reading.summer_time import HOUR_S
from domes_core.reading.table import Table, read_table
from domes_core.reading.timestamps import YEAR_LENGTHS, Stamps, by_day, checked_numbers, evenly, read_stamps

_NO_VALUE = (-999, -999.9, -9999, -9999.9, -99999)
_PRICE_WORD = re.compile(r"price|preis|prezzo|prix|precio|preço|prijs|pris|tariff?|€|\beur\b", re.IGNORECASE)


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

    @property
    def values(self) -> np.ndarray:
        """Every hour of the file, with NaN in a gap that was not filled."""
        return self.hours.values[:, 0]

    def year_values(self) -> np.ndarray:
        """8,760 values from 1 January. Raises ScenarioError if the file is not a year."""
        return whole_year(self.hours, self.which_year, [self.column])[0][:, 0]

    def year_notes(self) -> tuple[str, ...]:
        """`notes`, and what `year_values` does to get a year."""
        return (*self.notes, *self.hours.year(self.which_year)[1])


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
) -> Reading:
    """Read one column. An UnclearError names the option that settles what the file leaves open.

    `utc_offset_h` is the standard time of stamps that name no zone, and `clock_h` the scenario's clock. Without them
    the hours stay in the file's own standard time.
    """
    table = read_table(data, name, lengths=YEAR_LENGTHS, sheet=sheet)
    notes = list(table.notes)
    if daily := by_day(table, dates, decimal):
        (times, values), chosen, names, position = daily, "every step of the day", [], None
    else:
        times = stamps_of(table, dates)
        columns = value_columns(table, times)
        chosen = _choose(table, columns, column, notes)
        names, position = list(columns), columns[chosen]
        values = checked_numbers(table, position, decimal)
    values = without_codes(values, notes)
    if np.isnan(values).all():
        raise refuse(name, f"Column '{chosen}' has no numbers.", "Choose another column.")
    found = _unit(table, position, unit, times, notes)
    hours = to_hours(
        times,
        values[:, None] * found.factor,
        name,
        amounts=found.quantity == "energy",
        register=found.quantity == "energy" and _counts_up(values, times),
        side=stamps,
        utc_offset_h=utc_offset_h,
        clock_h=clock_h,
    )
    notes += [*hours.notes, *_remarks(hours, found)]
    return Reading(chosen, tuple(names) or (chosen,), found, hours, tuple(notes), year)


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
        metered = [name for name in likely if (unit := find_unit(name)) and unit.quantity != "other"]
        likely = metered if len(metered) == 1 else likely
    if len(likely) > 1:
        problem = f"It has several columns of numbers: {_listed(likely)}."
        raise ask(table.place, problem, "Choose one.", "column", likely)
    if len(columns) > 1 and likely[0] != wanted:
        notes.append(f"Of its {len(columns)} columns of numbers, '{likely[0]}' was read.")
    return likely[0]


def _is_label(table: Table, column: int) -> bool:
    """A meter's number, or the rows' numbers."""
    cells = [clean(cell) for cell in table.columns[column]]
    if find_unit(table.label(column)) or not all(map(str.isdecimal, cells)):
        return False
    return len(set(cells)) == 1 or (len(cells[0]) < 12 and abs(int(cells[-1][:12]) - int(cells[0])) == len(cells) - 1)


def _unit(table: Table, column: int | None, given: str | None, stamps: Stamps, notes: list[str]) -> Measure:
    label = table.label(column) if column is not None else " ".join(table.header[:3])
    own = find_unit(label)
    if given is not None:
        if (unit := find_unit(given)) is None:
            raise ask(table.place, f"'{given}' is not a known unit.", f"Give one of {', '.join(UNITS)}.", "unit", UNITS)
        differs = f", though its header says {own.name}" if own and own != unit else ""
        notes.append(f"Its values were read as {unit.name}, as asked{differs}.")
        return unit
    # A column of its own may name the unit, and so may a title.
    texts = [c for c, held in enumerate(table.kinds) if held == "text"]
    cells = {cell for c in texts if len(found := set(table.columns[c])) < 10 for cell in found}
    for where, said in (("header", [label]), ("rows", cells), ("title", map(" ".join, table.titles))):
        units = set(filter(None, map(find_unit, said)))
        if len(units) == 1:
            unit = units.pop()
            notes.append(f"Its values were read as {unit.name}, going by its {where}.")
            if unit.quantity == "price" and not unit.name.startswith(("EUR", "ct")):
                notes.append("Its prices are not in euros, and were not converted.")
            return unit
        if units:
            problem = f"It names several units: {', '.join(sorted(unit.name for unit in units))}."
            raise ask(table.place, problem, f"Say which holds for '{label}'.", "unit", UNITS)
    if _PRICE_WORD.search(label):
        raise ask(table.place, f"'{label}' has no unit.", "Say whether it is per kWh or per MWh.", "unit", UNITS[-3:])
    if column is None:
        notes.append("It names no unit: kWh in each step was assumed, as is usual with a row a day.")
        return Measure("kWh", "energy")
    if len(steps := np.diff(np.unique(stamps.seconds))) and np.median(steps) < HOUR_S - 60:
        problem = f"'{label}' has no unit, and with steps of less than an hour kW and kWh give different totals."
        raise ask(table.place, problem, "Say which it is, or add it to the column's name.", "unit", UNITS)
    notes.append("It names no unit: kW, which is kWh in each hour, was assumed.")
    return Measure("kWh", "energy")


def _counts_up(values: np.ndarray, stamps: Stamps) -> bool:
    """Whether the values are a register's readings."""
    ordered = values[np.argsort(stamps.seconds, kind="stable")]
    steps = np.diff(ordered[~np.isnan(ordered)])
    return len(steps) > 48 and (steps > 0).mean() > 0.1 and (steps < 0).sum() <= 0.005 * (steps > 0).sum()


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
