"""An edited workbook back into the district that it came from, with each fault named by sheet and cell."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import get_args

from domes_core.errors import Fault, ScenarioError
from domes_core.importers.maps.layers import counted
from domes_core.importers.suggestions import followed
from domes_core.importers.workbook.changes import Change, sheet_changes, totals
from domes_core.importers.workbook.merge import Merged, complete, merged, paired
from domes_core.importers.workbook.places import misplaced, same_district
from domes_core.importers.workbook.sheets import Book, Sheet, part_of, read_book
from domes_core.importers.workbook.write import name_of, rows_of, words_of
from domes_core.scenario.checks.doubts import LARGEST, Doubted, new_doubts
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.checks.schema_faults import STAND_IN, fit_schema
from domes_core.scenario.columns import used_columns
from domes_core.scenario.description import described
from domes_core.scenario.edits.catalogue_edits import Group, move_in_futures
from domes_core.scenario.schema import Node, Scenario
from domes_core.timeseries.estimates import following

_MOST_LINES, _MOST_NAMED = 50, 5


@dataclass(frozen=True)
class Preview:
    """What a workbook would do to a district."""

    scenario: Scenario
    summary: list[str]
    changes: list[Change]
    totals: dict[str, tuple[float, float]]
    warnings: list[str]
    absurd: list[Fault]
    """Figures that the planner must confirm first."""
    foreign: bool
    """It is another district's, so its sheets replace this one's."""
    outdated: bool
    """The district has changed since the export, and could be set back by taking the whole workbook."""


def read_workbook(data: bytes, name: str, base: Scenario) -> tuple[Scenario, list[str]]:
    """`base` with the workbook's changes, and lines that say what they are. An absurd figure is refused."""
    found = preview_workbook(data, name, base)
    if found.absurd:
        mend = "Check its unit. If it is right, import the workbook in the app, which asks."
        raise ScenarioError(replace(fault, mend=mend) for fault in found.absurd)
    lines = [*found.summary, *map(str, found.changes[:_MOST_LINES])]
    if len(found.changes) > _MOST_LINES:
        lines.append(f"And {len(found.changes) - _MOST_LINES:,} more.")
    lines += [f"{what}: {old:,.1f} -> {new:,.1f}" for what, (old, new) in found.totals.items() if old != new]
    return found.scenario, [*lines, *(f"Warning: {warning}" for warning in found.warnings)]


def preview_workbook(data: bytes, name: str, base: Scenario, *, whole: bool = False) -> Preview:
    """Only what was changed in the workbook since its export is taken, unless `whole`. Raises all faults at once."""
    faults: list[Fault] = []
    book = read_book(data, name, faults)
    exported, foreign = book.exported, _is_foreign(book, base)
    merges, outdated = [], False
    for sheet in book.sheets:
        current = rows_of(base, sheet.group)
        origin = rows_of(exported, sheet.group) if exported else [] if foreign else current
        complete(sheet, origin, exact=exported is not None)
        faults += _too_large(sheet, origin)
        outdated |= origin != current and not foreign
        merges.append(merged(sheet, current if whole or foreign else origin, current))
    sheets = [one.sheet for one in merges]
    _drop_loose_streets(sheets, base)
    scenario = _checked(sheets, base, (exported or base).nodes if not foreign or exported else (), faults)
    if not foreign:
        scenario = _with_estimates(scenario, exported if whole and exported else base)
    scenario, on_futures = _without_lost_factors(described(scenario), base)
    counts, changes = zip(*(sheet_changes(sheet.title, base, scenario) for sheet in sheets), strict=True)
    doubted = [(one.doubt.absurd, _doubt_at(one, sheets)) for one in new_doubts(base, scenario)]
    warnings = [*_about_origin(book, base, foreign), *_about_both(merges, base), *_about_series(base, scenario)]
    return Preview(
        scenario,
        [*counts, *on_futures],
        [change for some in changes for change in some],
        totals(base, scenario),
        [*warnings, *_some([str(fault) for absurd, fault in doubted if not absurd])],
        [fault for absurd, fault in doubted if absurd],
        foreign,
        outdated,
    )


def _is_foreign(book: Book, base: Scenario) -> bool:
    if book.exported:
        return not same_district(book.exported.nodes, base.nodes)
    rows = [row for sheet in book.sheets if sheet.group == "nodes" for row in sheet.rows]
    nodes = []
    for row in rows:
        lon, lat = row.get(("lon",)), row.get(("lat",))
        if isinstance(lon, int | float) and isinstance(lat, int | float) and abs(lon) <= 180 and abs(lat) <= 90:
            nodes.append(Node(id=row["id",], lon=lon, lat=lat))
    swapped = [node.model_copy(update={"lon": node.lat, "lat": node.lon}) for node in nodes if abs(node.lon) <= 90]
    return not same_district(nodes, base.nodes) and not (swapped and same_district(swapped, base.nodes))


def _too_large(sheet: Sheet, origin: Sequence[dict]) -> Iterator[Fault]:
    pairs = paired(sheet.group, sheet.rows, origin)
    for position, row in enumerate(sheet.rows):
        old = origin[pairs[position]] if position in pairs else {}
        for key in [key for key, value in row.items() if isinstance(value, int | float) and abs(value) > LARGEST]:
            if row[key] != old.get(key):
                yield Fault(sheet.cell_for(position, key), "The number is far too large.", "Check it, and its unit.")
                row[key] = old.get(key, 1)


def _drop_loose_streets(sheets: list[Sheet], base: Scenario) -> None:
    """Streets drawn since the export go with a node that the workbook deletes, as they would on the map."""
    by_group = {sheet.group: sheet for sheet in sheets}
    if (nodes := by_group.get("nodes")) and (streets := by_group.get("streets")):
        gone = {node.id for node in base.nodes} - {row["id",] for row in nodes.rows}
        rows = zip(streets.lines, streets.rows, strict=True)
        kept = [(line, row) for line, row in rows if line or not gone & {row["from",], row["to",]}]
        streets.lines, streets.rows = [line for line, _ in kept], [row for _, row in kept]


def _checked(sheets: list[Sheet], base: Scenario, placed: Sequence[Node], faults: list[Fault]) -> Scenario:
    """`placed` are the nodes that the workbook began with. Faults that the district had before are let pass."""
    document = base.model_dump(by_alias=True, exclude_defaults=True, exclude={sheet.group for sheet in sheets})
    scenario, misfits = fit_schema(document | {sheet.group: part_of(sheet, faults) for sheet in sheets})
    if scenario is not None:
        scenario = scenario.model_copy(update={"tables": base.tables})
        unplaced = {fault.node for fault in misfits if fault.path[-1:] in (("lon",), ("lat",))}
        known_places = [*placed, *base.nodes] if same_district(placed, base.nodes) and placed else placed
        astray = [fault for fault in misplaced(scenario.nodes, known_places) if fault.node not in unplaced]
        unplaced |= {fault.node for fault in astray}
        stretched = {i for i, street in enumerate(scenario.streets) if unplaced & {street.start, street.end}}
        known = {str(fault) for fault in find_faults(base)}
        misfits += astray + [
            fault
            for fault in find_faults(_without_lost_factors(scenario, base)[0])
            if str(fault) not in known
            and STAND_IN not in str(fault)
            and not (fault.code == "line_loses_all" and fault.street in stretched)
        ]
    taken = {fault.place for fault in faults}
    faults += [fault for misfit in misfits if (fault := _located(misfit, sheets)).place not in taken]
    if faults or scenario is None:
        raise ScenarioError(dict.fromkeys(faults))
    return scenario


def _with_estimates(scenario: Scenario, before: Scenario) -> Scenario:
    old, scenario = {node.id: node for node in before.nodes}, following(before, scenario)
    nodes = tuple(followed(old[node.id], node, scenario.weather) if node.id in old else node for node in scenario.nodes)
    return scenario.model_copy(update={"nodes": nodes})


def _without_lost_factors(scenario: Scenario, base: Scenario) -> tuple[Scenario, list[str]]:
    """The workbook has no futures, so their factors on what it removes could not be mended there."""
    said = []
    for group in get_args(Group):
        for name in [name for name in getattr(base, group) if name not in getattr(scenario, group)]:
            before, scenario = scenario, move_in_futures(scenario, group, name, None)
            if scenario.futures != before.futures:
                said.append(f"Futures: the factors on {name} go, since it is no longer among the {group}.")
    return scenario, said


def _located(fault: Fault, sheets: list[Sheet]) -> Fault:
    """A fault of the scenario, at its cell if it has one."""
    for sheet in (sheet for sheet in sheets if len(fault.path) > 1 and sheet.group == fault.path[0]):
        entry = fault.path[1]
        position = entry if isinstance(entry, int) else sheet.position_of(entry)
        if position is not None and sheet.lines[position]:
            return replace(fault, place=sheet.cell_for(position, fault.path[2:]), node=None, street=None)
    return fault


def _doubt_at(one: Doubted, sheets: list[Sheet]) -> Fault:
    owner, problem = one.owner, one.doubt.problem
    fault = _located(Fault(owner, problem, "", path=one.path), sheets)
    return fault if fault.place == owner else replace(fault, place=f"{fault.place} ({owner})")


def _about_origin(book: Book, base: Scenario, foreign: bool) -> Iterator[str]:
    source = f"'{book.district}'" if book.district else "elsewhere"
    if foreign:
        yield (
            f"This is another district's workbook: it was exported from {source}, whose nodes are not those of"
            f" '{base.name}'. Its sheets replace what this district has."
        )
        return
    if book.district and book.district.split() != base.name.split():
        yield f"This workbook was exported from {source}, and this district is '{base.name}'."
    if book.exported is None:
        yield (
            "This workbook does not say what it held when it was exported, so every cell that differs from the district"
            " is taken. That undoes what was changed in the district since. Check the changes, or export it anew."
        )


def _about_both(merges: list[Merged], base: Scenario) -> Iterator[str]:
    for one in merges:
        title, group = one.sheet.title, one.sheet.group
        cells = [f"{name_of(group, row)} ({words_of(base, key) if key else 'deleted'})" for row, key in one.overruled]
        if cells:
            yield f"{title} changed in both the district and the workbook, where the workbook wins: {_listed(cells)}."
        if one.lost:
            names = _listed([name_of(group, row) for row in one.lost])
            yield f"{title} changed in the workbook, which the district has deleted since and stay deleted: {names}."


def _about_series(base: Scenario, scenario: Scenario) -> Iterator[str]:
    dropped = base.tables.columns.keys() & set(used_columns(base)) - set(used_columns(scenario))
    if dropped:
        yield f"Nothing follows {counted(len(dropped), 'hourly column')} any longer: {_listed(sorted(dropped))}."


def _listed(names: list[str]) -> str:
    more = f", and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def _some(lines: list[str]) -> list[str]:
    more = [f"And {counted(len(lines) - _MOST_NAMED, 'more unusual figure')}."] if len(lines) > _MOST_NAMED else []
    return [*lines[:_MOST_NAMED], *more]
