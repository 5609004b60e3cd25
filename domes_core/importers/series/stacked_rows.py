"""Tables in which several registers, meters or zones stand under one another, a row each for every step."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from domes_core.errors import ask, refuse
from domes_core.reading.cells import clean
from domes_core.reading.table import Table
from domes_core.reading.timestamps import Stamps

_TAKEN = re.compile(
    r"offtake|afname|pr[eé]l[eè]vement|preliev|prelevat|import|bezug|consum|verbrauch|soutirage|delivered"
    r"|(?<!\d)1\.(8|29)\.\d|\ba\+|\+a\b",
    re.IGNORECASE,
)
_GIVEN = re.compile(
    r"inje[ck]t|export|einspeis|immi?e?ss|feed.?in|produ[ck]|generat|erzeug|teruglever|received|(?<!\d)2\.(8|29)\.\d"
    r"|\ba-|-a\b",
    re.IGNORECASE,
)
_REACTIVE = re.compile(r"r[eé]a[ck]?tt?i|capaciti|inducti|blind|kvar", re.IGNORECASE)
_MOST = 200
_PLUS = " + "
"""Between the names of rows that are added up."""


def chosen_rows(table: Table, wanted: str | None, notes: list[str]) -> tuple[Table, list[str] | None]:
    """The rows of what is taken from the grid, and of those the `wanted`; and the register that each belongs to."""
    named = set(wanted.split(_PLUS)) if wanted is not None else set()
    registers = None
    for column, found in _labels(table).items():
        others = {name for name in found if _GIVEN.search(name) or _REACTIVE.search(name)}
        taken = {name for name in found - others if _TAKEN.search(name)}
        if taken and any(map(_GIVEN.search, found)) and not named & found:
            if unknown := found - taken - others - {""}:
                problem = f"It is not clear whether {_listed(unknown)} in column '{table.name(column)}' is demand."
                choices = [_PLUS.join(sorted(names)) for names in (taken, taken | unknown)]
                raise ask(table.place, problem, "Choose the rows to read.", "rows", [*choices, *sorted(found - {""})])
            table, registers = _only(table, column, taken, notes), column
            break
    if wanted is not None:
        labels = _labels(table)
        holder = next((c for c, found in labels.items() if wanted in found or named <= found), None)
        if holder is None:
            known = sorted({name for c, found in labels.items() if table.kinds[c] == "text" for name in found})
            if not known:
                raise refuse(table.place, f"No column has rows of '{wanted}'.", "Read all its rows.")
            raise ask(table.place, f"No column has rows of '{wanted}'.", "Choose others.", "rows", known)
        named = {wanted} if wanted in labels[holder] else named
        table = _only(table, holder, named, notes)
        registers = holder if len(named) > 1 else registers
    return table, None if registers is None else list(map(clean, table.columns[registers]))


def one_row_a_step(
    table: Table, column: int, stamps: Stamps, values: np.ndarray, registers: list[str] | None
) -> tuple[Stamps, np.ndarray]:
    """Add up the registers of a step, such as day and night. Ask where another column tells its rows apart."""
    seconds = stamps.seconds.tolist()
    keys = list(zip(seconds, registers or [""] * len(seconds), strict=True))
    if (distinct := len(set(keys))) < 0.9 * len(keys):
        others = {c: found for c, found in _labels(table).items() if c != column and c not in stamps.used}
        apart = {c: len(set(zip(keys, table.columns[c], strict=True))) for c in others}
        best = max(apart, key=lambda c: (apart[c], -len(others[c])), default=None)
        if best is not None and apart[best] - distinct > (len(keys) - distinct) / 4:
            problem = f"Each time has several rows, which '{table.name(best)}' tells apart: {_listed(others[best])}."
            names = sorted(others[best] - {""})
            choices = {name: name for name in names} | {_PLUS.join(names): "All, added up"}
            raise ask(table.place, problem, "Choose the rows to read.", "rows", choices)
    if len(set(seconds)) == distinct:
        return stamps, values
    seen: Counter[tuple[int, str]] = Counter()  # The hour that comes twice in autumn stays two hours.
    first: dict[tuple[int, int], int] = {}
    sums = np.full(len(values), np.nan)
    for row, key in enumerate(keys):
        seen[key] += 1
        at = first.setdefault((key[0], seen[key]), row)
        if not np.isnan(values[row]):
            sums[at] = values[row] + (0 if np.isnan(sums[at]) else sums[at])
    kept = list(first.values())
    offsets = None if stamps.utc_offsets_s is None else stamps.utc_offsets_s[kept]
    return replace(stamps, seconds=stamps.seconds[kept], utc_offsets_s=offsets), sums[kept]


def _labels(table: Table) -> dict[int, set[str]]:
    """The columns with a few values that come again and again."""
    found = {c: set(cells) for c, cells in enumerate(table.columns) if table.kinds[c] != "time"}
    most = min(_MOST, len(table) // 2)
    return {c: set(map(clean, cells)) for c, cells in found.items() if 1 < len(cells) <= most}


def _only(table: Table, column: int, names: set[str], notes: list[str]) -> Table:
    notes.append(f"Of column '{table.name(column)}', only the rows of {_listed(names)} were read.")
    kept = [row for row, cell in enumerate(table.columns[column]) if clean(cell) in names]
    columns = [[cells[row] for row in kept] for cells in table.columns]
    return replace(table, columns=list(columns), lines=[table.lines[row] for row in kept])


def _listed(names: set[str]) -> str:
    return ", ".join(f"'{name[:40]}'" for name in sorted(names)[:12]) + ", ..." * (len(names) > 12)
