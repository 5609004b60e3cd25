"""Values that cannot be, in any hour. What depends on a column that is not at hand is passed over."""

from collections.abc import Iterator, Mapping

import numpy as np

from domes_core.errors import Fault
from domes_core.scenario.checks.tariffs import resale_faults
from domes_core.scenario.columns import AIR_TEMPERATURE, used_profiles, uses
from domes_core.scenario.geometry import geodesic_length_m
from domes_core.scenario.locations import column_fault, of_entry, of_node, of_street
from domes_core.scenario.schema import DAYS, HOURS, CarnotCorrection, Hourly, Route, Scenario
from domes_core.scenario.wording import when

AIR_RANGE_C = (-75.0, 60.0)
Columns = Mapping[str, np.ndarray]


def hourly_faults(scenario: Scenario, columns: Columns) -> Iterator[Fault]:
    """Check every number-or-column field against `columns`."""
    named = [use for use in uses(scenario) if isinstance(use.value, str)]
    wanted = {str(use.value): use.location.node for use in reversed(named)}
    if used_profiles(scenario):
        wanted.setdefault(AIR_TEMPERATURE, None)
    whole = {}
    for name in (name for name in columns if name in wanted):
        if fault := _gap(name, columns[name], wanted[name]):
            yield fault
        else:
            whole[name] = columns[name]
    for check in (_least_values, _empty_shapes, _air, resale_faults, _lifts, _store_losses, _line_losses):
        yield from check(scenario, whole)


def _gap(name: str, values: np.ndarray, node: str | None) -> Fault | None:
    if len(values) != DAYS * HOURS:
        return column_fault(
            name, "invalid_value", f"It has {len(values):,} values.", "Give 8,760, one for each hour.", node=node
        )
    gaps = np.flatnonzero(~np.isfinite(values))
    if not gaps.size:
        return None
    more = f", nor in {gaps.size - 1:,} more" if gaps.size > 1 else ""
    problem = f"There is no number in row {gaps[0] + 1} below the header ({when(gaps[0])}){more}."
    return column_fault(name, "missing", problem, "Fill every hour of a column that is used.", node=node)


def _values(hourly: Hourly | None, columns: Columns) -> np.ndarray | None:
    """A column, or one value for a number."""
    if isinstance(hourly, str):
        return columns.get(hourly)
    return None if hourly is None else np.array([hourly])


def _at(values: np.ndarray, hour: int | np.intp) -> str:
    return f" on {when(int(hour))}" if values.size > 1 else ""


def _least_values(scenario: Scenario, columns: Columns) -> Iterator[Fault]:
    lowest = {name: values.min() for name, values in columns.items()}
    for use in uses(scenario):
        value = lowest.get(use.value) if isinstance(use.value, str) else use.value
        if use.least is None or value is None or value >= use.least:
            continue
        where = ""
        if isinstance(use.value, str):
            hour = int(columns[use.value].argmin())
            where = f" in row {hour + 1} of column '{use.value}' ({when(hour)})"
        problem = f"The {use.words} is {value:g}{where}."
        yield use.location.fault("invalid_value", problem, f"Make it {use.least:g} or more.")


def _empty_shapes(scenario: Scenario, columns: Columns) -> Iterator[Fault]:
    empty = {name for name, values in columns.items() if not values.any()}
    for position, node in enumerate(scenario.nodes if empty else ()):
        for carrier, demand in node.demand.items():
            if demand.annual_mwh and demand.shape in empty:
                problem = f"Column '{demand.shape}' is 0 all year, so it cannot be scaled to the annual demand."
                shape = of_node(position, node).at("demand", carrier, "shape")
                yield shape.fault("conflict", problem, "Choose another column, or a profile.")


def _air(scenario: Scenario, columns: Columns) -> Iterator[Fault]:
    air = columns.get(AIR_TEMPERATURE)
    if air is not None and AIR_TEMPERATURE in scenario.tables.columns and used_profiles(scenario):
        odd = np.flatnonzero((air < AIR_RANGE_C[0]) | (air > AIR_RANGE_C[1]))
        if odd.size:
            problem = f"The air is at {air[odd[0]]:g} degrees C in row {odd[0] + 1} ({when(odd[0])})."
            yield column_fault(AIR_TEMPERATURE, "invalid_value", problem, "Give degrees C, with no codes for gaps.")


def _lifts(scenario: Scenario, columns: Columns) -> Iterator[Fault]:
    for name, technology in scenario.technologies.items():
        for carrier, output in technology.conversions.items():
            if not isinstance(output.correction, CarnotCorrection):
                continue
            carnot = output.correction.carnot
            supply, source = _values(carnot.supply_c, columns), _values(carnot.source_c, columns)
            if supply is None or source is None or carnot.min_lift_k:
                continue
            supply, source = np.broadcast_arrays(supply, source)
            lift = source - supply if carnot.cooling else supply - source
            if lift[hour := lift.argmin()] <= 0:
                problem = (
                    f"The source is at {source[hour]:g} degrees C{_at(source, hour)} and the supply at"
                    f" {supply[hour]:g}, so the Carnot COP has no value."
                )
                move = "Lower supply_c below" if carnot.cooling else "Raise supply_c above"
                mend = f"{move} source_c, give a least lift (min_lift_k), or give the correction as a number or column."
                location = of_entry("technologies", name).at("outputs", carrier, "correction", "carnot")
                yield location.fault("conflict", problem, mend)


def _store_losses(scenario: Scenario, columns: Columns) -> Iterator[Fault]:
    for name, technology in scenario.technologies.items():
        if (store := technology.storing) is None or (factor := _values(store.loss_correction, columns)) is None:
            continue
        if (loss := store.loss_per_hour * factor.max()) > 1:
            problem = f"It would lose {loss:.0%} of its content in an hour{_at(factor, factor.argmax())}."
            mend = "Keep loss_per_hour times loss_correction at or below 1."
            yield of_entry("technologies", name).at("loss_correction").fault("conflict", problem, mend)


def _line_losses(scenario: Scenario, columns: Columns) -> Iterator[Fault]:
    losses = {
        name: network.loss_per_m * float(factor.max())
        for name, network in scenario.networks.items()
        if network.loss_per_m and (factor := _values(network.loss_correction, columns)) is not None
    }
    places = {node.id: (node.lon, node.lat) for node in scenario.nodes}
    open_route = Route()
    for position, street in enumerate(scenario.streets if losses else ()):
        if street.start not in places or street.end not in places:
            continue
        length_m = street.length_m
        if length_m is None:
            length_m = geodesic_length_m([places[street.start], *street.path, places[street.end]])
        for name, loss_per_m in losses.items():
            route = street.lines.get(name, open_route)
            if loss_per_m * length_m >= 1 and (route.build != "forbidden" or route.existing_kw):
                problem = f"Over its {length_m:,.0f} m, a line would lose all the {name} that it carries."
                mend = f"Check its length and its nodes' places, lower networks.{name}.loss_per_m, or forbid the line."
                yield of_street(position, street).at("length_m").fault("line_loses_all", problem, mend)
