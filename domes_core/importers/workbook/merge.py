"""What was changed in a sheet since its export, laid over what has become of the district since."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from domes_core.importers.maps.layers import text_of
from domes_core.importers.workbook.sheets import Sheet
from domes_core.importers.workbook.write import Key, Row, fits_a_cell, naming, period_at, shown

_MOST_ALIKE = 50
"""Of rows with one name, as many are paired by their cells. Any further ones go by their order."""
_DERIVED = {("demand", "estimated"): "annual_mwh", ("technologies", "follows_demand"): "max_size"}
"""The marks that go when the planner types the figure that they speak of."""


@dataclass
class Merged:
    sheet: Sheet
    """With the rows that the district gets. One that the workbook lacks has line 0."""
    overruled: list[tuple[Row, Key]] = field(default_factory=list)
    """Changed in both, where the workbook wins. The key is empty for a row that it deletes."""
    lost: list[Row] = field(default_factory=list)
    """Changed in the workbook, and deleted in the district."""


def paired(group: str, rows: Sequence[Row], others: Sequence[Row]) -> dict[int, int]:
    """For each row that has one, the position of the same thing among the others, however both are sorted."""
    named: dict[tuple[str, ...], tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for side, some in enumerate((rows, others)):
        for position, row in enumerate(some):
            named[tuple(sorted(text_of(shown(row.get(key))) for key in naming(group)))][side].append(position)
    pairs = {}
    for own, theirs in named.values():
        if own and theirs and 1 < max(len(own), len(theirs)) <= _MOST_ALIKE:
            for _, i, j in sorted((_distance(rows[i], others[j]), i, j) for i in own for j in theirs):
                if i not in pairs and j in theirs:
                    pairs[i] = j
                    theirs.remove(j)
        else:
            pairs.update(zip(own, theirs, strict=False))
    return pairs


def _distance(row: Row, other: Row) -> int:
    return sum(key not in row or key not in other or not _same(row[key], other[key]) for key in row | other)


def _same(cell: Any, value: Any) -> bool:
    if isinstance(value, str):
        return text_of(cell) == shown(value).strip()
    if isinstance(cell, int | float) and isinstance(value, int | float):
        return math.isclose(cell, value, rel_tol=1e-14)
    return cell == value


def complete(sheet: Sheet, origin: Sequence[Row], *, exact: bool) -> None:
    """Give its rows back what they had in `origin` and a cell cannot hold: digits, characters and keys with no column.

    Unless `origin` is `exact`ly what was exported, it may have parts that the workbook never knew of, which go.
    """
    owners = {key[:depth] for key in sheet.columns for depth in range(len(key))}
    for position, before in paired(sheet.group, sheet.rows, origin).items():
        row, old = sheet.rows[position], origin[before]
        row.update({key: old[key] for key in row.keys() & old.keys() if _same(row[key], old[key])})
        unseen = {}
        for key in (key for key in old if key not in row):
            if key in sheet.columns:
                stays = _same("", old[key]) or not fits_a_cell(old[key])
            else:
                owner = next(key[:depth] for depth in reversed(range(len(key))) if key[:depth] in owners)
                emptied = not _under(row, owner) and any(k in sheet.columns for k in _under(old, owner))
                stays = not owner or (not emptied if exact else owner == key[:-1] and bool(_under(row, owner)))
            if stays and not _clashes(key, row):
                unseen[key] = old[key]
        row.update(unseen)
        for key in [key for key in row if (key[0], key[-1]) in _DERIVED and old.get(key)]:
            total = (*key[:-1], _DERIVED[key[0], key[-1]])
            if row.get(total) != old.get(total):
                del row[key]  # The planner's own figure.


def _under(row: Row, owner: Key) -> Row:
    return {key: value for key, value in row.items() if key[: len(owner)] == owner}


def _clashes(key: Key, others: Collection[Key]) -> bool:
    """A demand has a shape or a profile, and a key holds a value or further keys."""
    rival = {"shape": "profile", "profile": "shape"}.get(key[-1]) if key[0] == "demand" else None
    rival = "shape" if key[0] == "demand" and key[-1] == "full_load_hours" else rival
    if rival and (*key[:-1], rival) in others:
        return True
    return any(key != other and key[: len(other)] == other[: len(key)] for other in others)


def merged(sheet: Sheet, exported: Sequence[Row], current: Sequence[Row]) -> Merged:
    """The district's rows in their order, and then the workbook's new ones."""
    edited = {before: position for position, before in paired(sheet.group, sheet.rows, exported).items()}
    was = paired(sheet.group, current, exported)
    typed = sorted(set(range(len(sheet.rows))) - set(edited.values()))
    drawn = [position for position in range(len(current)) if position not in was]
    twins = paired(sheet.group, [current[i] for i in drawn], [sheet.rows[i] for i in typed])
    twin_of = {drawn[i]: typed[j] for i, j in twins.items()}
    result = Merged(replace(sheet, rows=[], lines=[]))

    def keep(row: Row, position: int | None) -> None:
        result.sheet.rows.append(row)
        result.sheet.lines.append(0 if position is None else sheet.lines[position])

    for position, now in enumerate(current):
        old = exported[was[position]] if position in was else {}
        own = edited.get(was[position]) if position in was else twin_of.get(position)
        if own is not None:
            keep(row := _row(old, sheet.rows[own], now), own)
            if now != old:
                result.overruled += [(now, k) for k in now | old if row.get(k) != now.get(k) != old.get(k)]
        elif not old:
            keep(now, None)
        elif now != old:
            result.overruled.append((now, ()))
    for position in sorted(set(typed) - set(twin_of.values())):
        keep(sheet.rows[position], position)
    gone = sorted(edited.keys() - was.values())
    result.lost = [sheet.rows[edited[before]] for before in gone if sheet.rows[edited[before]] != exported[before]]
    return result


def _row(old: Row, edited: Row, now: Row) -> Row:
    """Cell by cell, but for a part whose cells would not fit together: that is the workbook's as a whole."""
    if edited == old or now == old:
        return dict(now if edited == old else edited)
    row = dict(now)
    for part in dict.fromkeys(_part(key) for key in edited | old if edited.get(key) != old.get(key)):
        before, new, theirs = (_under(one, part) for one in (old, edited, now))
        mixed = {key: value for key, value in theirs.items() if key in new or key not in before}
        mixed |= {key: value for key, value in new.items() if value != before.get(key)}
        whole = not new or not theirs or part[-1] == "periods" or any(_clashes(key, mixed) for key in mixed)
        row = {key: value for key, value in row.items() if key not in theirs} | (new if whole else mixed)
    return row


def _part(key: Key) -> Key:
    """Such as one demand, one plant, or all periods of a tariff, whose numbers may have shifted."""
    return key[: period_at(key) or 2]
