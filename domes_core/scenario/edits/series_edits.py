"""Changes to a district's demands, hourly series and typical days."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from domes_core.errors import ScenarioError, refuse
from domes_core.scenario.checks.references import column_faults
from domes_core.scenario.columns import AIR_TEMPERATURE, PROFILES, WEATHER_COLUMNS, used_columns
from domes_core.scenario.description import described, with_meter, with_new_columns
from domes_core.scenario.edits.catalogue_edits import checked_name, free_name
from domes_core.scenario.edits.node_edits import changed, map_nodes
from domes_core.scenario.schema import DAYS, HOURS, Demand, Node, Part, Scenario
from domes_core.scenario.wording import node_fault

_NAMES_A_COLUMN = {
    "import_price", "export_price", "import_co2", "export_co2", "availability", "correction", "supply_c", "source_c",
    "loss_correction", "shape", "max_import_kw", "max_export_kw",
}  # fmt: skip
_FROZEN = re.compile(rf"({'|'.join(PROFILES)})_(\d{{3,4}})h")


def set_demand(
    scenario: Scenario, ids: Collection[str], carrier: str, demand: Callable[[Node], Demand | None]
) -> Scenario:
    """Give each node the demand that `demand` returns for it. A building that loses its demand stays a building."""

    def change(node: Node) -> Node:
        new = demand(node)
        if new == node.demand.get(carrier):
            return node
        demands = {name: entry for name, entry in {**node.demand, carrier: new}.items() if entry is not None}
        return changed(node, demand=demands, role=node.role if demands else "building")

    return map_nodes(scenario, ids, change)


def set_annual(scenario: Scenario, ids: Collection[str], carrier: str, annual_mwh: float | None) -> Scenario:
    """The year's total, at the nodes that have this demand. None takes a series as it is, in kW."""

    def demand(node: Node) -> Demand | None:
        if (old := node.demand.get(carrier)) is None:
            return None
        if annual_mwh is None and old.shape is None:
            mend = "Give it in MWh, or choose No demand as its pattern."
            raise ScenarioError([node_fault(node, carrier, "A building type needs the annual demand.", mend)])
        return changed(old, annual_mwh=annual_mwh, estimated=False)

    return set_demand(scenario, ids, carrier, demand)


def scale_demand(scenario: Scenario, ids: Collection[str], carrier: str, factor: float) -> Scenario:
    """Each node's own total, and every hour with it, times a factor. It is then no longer an estimate that follows."""

    def demand(node: Node) -> Demand | None:
        if (old := node.demand.get(carrier)) is None or (mwh := annual_mwh(scenario, old)) is None:
            return old
        return changed(old, annual_mwh=round(factor * mwh, 6), estimated=False)

    return set_demand(scenario, ids, carrier, demand)


def set_peak(scenario: Scenario, ids: Collection[str], carrier: str, peak_kw: float | None) -> Scenario:
    """Each building's own peak, where its demand is generated. None leaves the peak to the profile."""

    def demand(node: Node) -> Demand | None:
        if (old := node.demand.get(carrier)) is None or old.profile is None:
            return old
        if peak_kw is None:
            return changed(old, full_load_hours=None)
        kwh = 1000 * (old.annual_mwh or 0)
        if not 0 < peak_kw <= kwh <= peak_kw * DAYS * HOURS:
            problem = f"A peak of {peak_kw:g} kW does not fit {kwh:,.0f} kWh a year."
            mend = f"Give at least the mean, {kwh / (DAYS * HOURS):.3g} kW, or change the annual demand first."
            raise ScenarioError([node_fault(node, carrier, problem, mend)])
        return changed(old, full_load_hours=min(kwh / peak_kw, DAYS * HOURS))

    return set_demand(scenario, ids, carrier, demand)


def unfrozen(scenario: Scenario) -> Scenario:
    """Earlier imports kept a profile with a stated peak as a column, which no weather moves. Generate those again."""
    frozen = {name: found for name in scenario.tables.columns if (found := _FROZEN.fullmatch(name))}
    for name, found in frozen.items():
        kw = scenario.tables.columns[name]
        if kw.max() != 1 or kw.min() < 0 or abs(kw.sum() - int(found[2])) > 1:
            continue
        generated = {"shape": None, "profile": found[1], "full_load_hours": float(kw.sum())}
        nodes = []
        for node in scenario.nodes:
            own = {c: changed(d, **generated) for c, d in node.demand.items() if d.shape == name and d.annual_mwh}
            nodes.append(node.model_copy(update={"demand": node.demand | own}) if own else node)
        scenario = scenario.model_copy(update={"nodes": tuple(nodes)})
        if name not in used_columns(scenario):
            scenario = _with_columns(scenario, {k: v for k, v in scenario.tables.columns.items() if k != name})
    return scenario


def mark_estimated(scenario: Scenario, ids: Collection[str], carrier: str, estimated: bool) -> Scenario:
    def demand(node: Node) -> Demand | None:
        return changed(node.demand[carrier], estimated=estimated) if carrier in node.demand else None

    return set_demand(scenario, ids, carrier, demand)


def annual_mwh(scenario: Scenario, demand: Demand) -> float | None:
    """The stated total, or else that of its series. None if it has neither."""
    measured = scenario.tables.columns.get(demand.shape or "")
    if demand.annual_mwh is not None or measured is None:
        return demand.annual_mwh
    kwh = float(measured.sum())
    return round(kwh / 1000, 6) if 0 <= kwh < np.inf else None


def use_series(scenario: Scenario, ids: Collection[str], carrier: str, column: str) -> Scenario:
    """Let demands follow a column. Each keeps its annual total, and among several also that of its own meter."""

    def demand(node: Node) -> Demand:
        old = node.demand.get(carrier, Demand())
        mwh = annual_mwh(scenario, old) if len(ids) > 1 and old.shape != column else old.annual_mwh
        return changed(old, shape=column, profile=None, annual_mwh=mwh, full_load_hours=None)

    return set_demand(scenario, ids, carrier, demand)


def use_meter(scenario: Scenario, ids: Collection[str], carrier: str, name: str, kw: np.ndarray) -> Scenario:
    """Add a measured year as a column. One building takes it as it is; several keep their annual totals."""
    if (below := int((kw < 0).sum())) > 0:
        problem = f"It is below 0 in {below:,} hours, which a demand cannot be."
        raise refuse(f"Series {name}", problem, "Give consumption alone, without what was fed in.")
    column = free_name(checked_name(name, ()), [*scenario.tables.columns, *WEATHER_COLUMNS])
    scenario = use_series(put_columns(with_meter(scenario), {column: kw}), ids, carrier, column)
    return set_annual(scenario, ids, carrier, None) if len(ids) == 1 else scenario


def put_columns(scenario: Scenario, columns: Mapping[str, np.ndarray]) -> Scenario:
    """Add columns to the series. One whose name is there already takes its place."""
    for name, values in columns.items():
        if len(values) != DAYS * HOURS:
            raise refuse(f"Series {name}", f"It has {len(values):,} values.", "Give 8,760, one for each hour.")
    scenario = unfrozen(scenario) if AIR_TEMPERATURE in columns else scenario
    return _with_columns(with_new_columns(scenario, set(columns)), {**scenario.tables.columns, **columns})


def rename_column(scenario: Scenario, old: str, new: str) -> Scenario:
    """Everything that follows the column goes on following it."""
    new = checked_name(new, scenario.tables.columns.keys() - {old})

    def renamed(value: Any, key: str = "") -> Any:
        if isinstance(value, Part):
            return value.model_copy(update={name: renamed(held, name) for name, held in vars(value).items()})
        if isinstance(value, dict):
            return {name: renamed(held) for name, held in value.items()}
        if key == "nodes":
            return tuple(map(renamed, value))
        return new if key in _NAMES_A_COLUMN and value == old else value

    columns = {new if name == old else name: values for name, values in scenario.tables.columns.items()}
    return _unless_missed(scenario, _with_columns(renamed(scenario), columns), old)


def remove_column(scenario: Scenario, name: str) -> Scenario:
    """Only one that nothing needs, or that the weather can stand in for."""
    columns = {key: values for key, values in scenario.tables.columns.items() if key != name}
    return _unless_missed(scenario, _with_columns(scenario, columns), name)


def set_typical_days(scenario: Scenario, count: int | None) -> Scenario:
    """Cluster the year, instead of following a day map."""
    time = changed(scenario.time, typical_days=count, day_map=None)
    return changed(scenario, time=time, tables=replace(scenario.tables, day_map=None))


def set_day_map(scenario: Scenario, day_map: Sequence[int]) -> Scenario:
    if len(day_map) != DAYS or not all(1 <= day <= DAYS for day in day_map):
        raise refuse("Day map", "It does not cover the year.", "Give 365 days, each from 1 to 365.")
    name = "day-map.csv" if scenario.series == "days.csv" else "days.csv"
    time = changed(scenario.time, typical_days=None, day_map=scenario.time.day_map or name)
    return changed(scenario, time=time, tables=replace(scenario.tables, day_map=tuple(day_map)))


def set_time(scenario: Scenario, **changes: Any) -> Scenario:
    """Which days are added to the typical ones."""
    time = changed(scenario.time, **changes)
    return changed(scenario, time=changed(time, extra_days=sorted(set(time.extra_days))))


def _with_columns(scenario: Scenario, columns: dict[str, np.ndarray]) -> Scenario:
    series = (scenario.series or "series.csv") if columns else None
    return described(changed(scenario, series=series, tables=replace(scenario.tables, columns=columns)))


def _unless_missed(before: Scenario, after: Scenario, column: str) -> Scenario:
    known = {fault.path for fault in column_faults(before)}
    if missing := [fault.place for fault in column_faults(after) if fault.path not in known]:
        more = f" and {len(missing) - 1:,} more" if len(missing) > 1 else ""
        raise refuse(f"Series {column}", f"It is needed by {missing[0]}{more}.", "Choose another series there first.")
    return after
