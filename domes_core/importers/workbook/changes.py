"""What a workbook does to a district, cell by cell and in total."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from domes_core.importers.maps.layers import counted
from domes_core.importers.workbook.merge import paired
from domes_core.importers.workbook.write import SHEETS, name_of, rows_of, words_of
from domes_core.scenario.edits.node_edits import role_of
from domes_core.scenario.edits.series_edits import annual_mwh
from domes_core.scenario.geometry import geodesic_length_m
from domes_core.scenario.schema import Scenario

_LONGEST = 60


@dataclass(frozen=True)
class Change:
    sheet: str
    row: str
    """Its id, ends or name."""
    what: str
    old: str
    new: str

    def __str__(self) -> str:
        return f"{self.sheet}, {self.row}: {self.what}: {self.old} -> {self.new}"


def sheet_changes(title: str, before: Scenario, after: Scenario) -> tuple[str, list[Change]]:
    """A line that counts them, and each of them. Rows that come or go are first."""
    group = SHEETS[title]
    old_rows, rows = rows_of(before, group), rows_of(after, group)
    pairs = paired(group, rows, old_rows)
    removed = [old_rows[i] for i in sorted(set(range(len(old_rows))) - set(pairs.values()))]
    added = [row for i, row in enumerate(rows) if i not in pairs]
    changed = [(old_rows[j], rows[i]) for i, j in sorted(pairs.items()) if old_rows[j] != rows[i]]
    changes = [Change(title, name_of(group, row), "The whole row", "there", "removed") for row in removed]
    changes += [Change(title, name_of(group, row), "The whole row", "not there", "added") for row in added]
    for old, row in changed:
        keys = [key for key in old | row if old.get(key) != row.get(key)]
        for key in (key for key in keys if key[-1] != "estimated" or (*key[:-1], "annual_mwh") not in keys):
            changes.append(Change(title, name_of(group, row), words_of(after, key), _text(old, key), _text(row, key)))
    tally = {"changed": len(changed), "added": len(added), "removed": len(removed)}
    said = ", ".join(f"{rows:,} {what}" for what, rows in tally.items() if rows)
    return f"{title}: {counted(len(rows), 'row')}; {said or 'no change'}.", changes


def _text(row: dict[Any, Any], key: tuple[str, ...]) -> str:
    value = row.get(key)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None and key[-1] == "annual_mwh" and (*key[:-1], "shape") in row:
        return "as in its series"
    text = f"{value:.10g}" if isinstance(value, int | float) else "empty" if value is None else str(value)
    estimated = key[-1] == "annual_mwh" and row.get((*key[:-1], "estimated"))
    return text[:_LONGEST] + "..." * (len(text) > _LONGEST) + ", estimated" * bool(estimated)


def totals(before: Scenario, after: Scenario) -> dict[str, tuple[float, float]]:
    """The district's main figures, before and after."""
    old, new = _totals(before), _totals(after)
    return {name: (old.get(name, 0), new.get(name, 0)) for name in old | new if old.get(name) or new.get(name)}


def _totals(scenario: Scenario) -> dict[str, float]:
    found: dict[str, float] = {"Buildings": Counter(map(role_of, scenario.nodes))["building"]}
    for node in scenario.nodes:
        for carrier, demand in node.demand.items():
            name = f"{carrier[:1].upper()}{carrier[1:]} (MWh a year)"
            found[name] = found.get(name, 0) + (annual_mwh(scenario, demand) or 0)
    found["Floor area (m²)"] = sum(node.floor_area_m2 or 0 for node in scenario.nodes)
    places = {node.id: (node.lon, node.lat) for node in scenario.nodes}
    found["Streets (m)"] = sum(
        geodesic_length_m([places[one.start], *one.path, places[one.end]]) if one.length_m is None else one.length_m
        for one in scenario.streets
        if one.start in places and one.end in places
    )
    return found
