"""How a plan stands against a council's rules, from its own sizes and flows. The audit and the views read this."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from domes_core.results.hourly import annual_sum, hourly
from domes_core.results.plan import Plan, Unit
from domes_core.scenario import rules
from domes_core.scenario.schema import Node


class Limit(NamedTuple):
    """The value must be at most the limit."""

    value: Any
    limit: Any
    place: str
    problem: str


def renewable_shares(plan: Plan) -> dict[str, float]:
    """By network: the share of renewable and waste energy in what its plant sites make or buy, if they do any."""
    found = {carrier: _renewable_kwh(plan, carrier) for carrier in plan.scenario.networks}
    return {carrier: renewable / total for carrier, (renewable, total) in found.items() if total > 1e-3}


def missed_shares(plan: Plan) -> dict[str, float]:
    """By network whose renewable share is below the least that is asked for: that least share."""
    asked = {carrier: network.min_renewable_share for carrier, network in plan.scenario.networks.items()}
    return {c: asked[c] for c, share in renewable_shares(plan).items() if share < asked[c] - 1e-5}


def plant_site_flows(plan: Plan, carrier: str) -> list[tuple[np.ndarray, float]]:
    """The kW of all that the plant sites make or buy of a carrier, each with its renewable share."""
    scenario = plan.scenario
    users = {node.id for node in scenario.nodes if carrier in node.demand}
    flows = [
        (unit.output_kw[carrier], rules.renewable_share(plant))
        for unit in plan.units
        if carrier in (plant := scenario.technologies[unit.technology]).makes and unit.node not in users
    ]
    bought = scenario.carriers[carrier].renewable_share
    flows += [(e.import_kw, bought) for e in plan.exchanges if e.carrier == carrier and e.node not in users]
    return flows


def _renewable_kwh(plan: Plan, carrier: str) -> tuple[float, float]:
    """A year's renewable energy at the plant sites, and all their energy."""
    kwh = [(annual_sum(plan, kw), share) for kw, share in plant_site_flows(plan, carrier)]
    return sum(amount * share for amount, share in kwh), sum(amount for amount, _ in kwh)


def limits(plan: Plan) -> Iterator[Limit]:
    units: dict[str, list[Unit]] = defaultdict(list)
    for unit in plan.units:
        units[unit.node].append(unit)
    yield from _design_peaks(plan, units)
    for node in plan.scenario.nodes:
        if node.usable_roof_m2 is not None:
            each = [(plan.scenario.technologies[u.technology].roof_per_size_m2, u) for u in units[node.id]]
            most = max(node.usable_roof_m2, sum(m2 * unit.existing_size for m2, unit in each))
            yield Limit(sum(m2 * unit.size for m2, unit in each), most, f"node {node.id}", "its roof is too small")
    for carrier, network in plan.scenario.networks.items():
        if network.min_renewable_share:
            renewable, total = _renewable_kwh(plan, carrier)
            problem = "its renewable share is too low, in kWh"
            yield Limit(network.min_renewable_share * total, renewable, f"the {carrier} network", problem)
        for node in plan.scenario.nodes if network.backup else ():
            if carrier not in node.demand:
                yield from _backup(plan, carrier, [unit for unit in units[node.id] if carrier in unit.output_kw])


def saved_kw(plan: Plan, node: Node, unit: Unit) -> np.ndarray:
    """What a renovation measure saves in each of the 8,760 hours."""
    measure, done = plan.scenario.technologies[unit.technology], unit.size / node.technologies[unit.technology].max_size
    return done * measure.saved_share * plan.year.space_heat_kw(node.demand[measure.rated_carrier])


def _design_peaks(plan: Plan, units: dict[str, list[Unit]]) -> Iterator[Limit]:
    scenario, peaks_kw = plan.scenario, rules.design_peaks_kw(plan.scenario, plan.year.demand_kw)
    on_line = {(end, line.carrier) for line in plan.lines for end in (line.start, line.end)}
    for node in scenario.nodes:
        for carrier in node.demand:
            served = (node.id, carrier) in on_line and node.connect.get(carrier) != "never"
            if (node.id, carrier) in peaks_kw and not served:
                needed = rules.own_design_kw(scenario, node, carrier, peaks_kw[node.id, carrier])
                plants = ((unit.size, scenario.technologies[unit.technology]) for unit in units[node.id])
                has = sum(size * rules.output_per_size(plant, carrier) for size, plant in plants)
                for unit in units[node.id]:
                    if scenario.technologies[unit.technology].saved_share and carrier in unit.output_kw:
                        peak_hour = plan.year.demand_kw(node.demand[carrier]).argmax()
                        has += saved_kw(plan, node, unit)[peak_hour] / scenario.simultaneity
                yield Limit(needed, has, f"{carrier} at node {node.id}", "its plants are below its design peak")
    least_kw = rules.service_design_kw(scenario, peaks_kw)
    for line in plan.lines:
        if (line.street, line.carrier) in least_kw and not line.existing_kw:
            place = f"{line.carrier} line {line.start}-{line.end}"
            yield Limit(least_kw[line.street, line.carrier], line.capacity_kw, place, "it is below the design peak")


def _backup(plan: Plan, carrier: str, units: list[Unit]) -> Iterator[Limit]:
    load_kw = sum(unit.output_kw[carrier] - unit.input_kw.get(carrier, 0.0) for unit in units)
    standby_kw = {}
    for unit in units:
        plant = plan.scenario.technologies[unit.technology]
        if not plant.stores:
            free = plant.free_yield
            standby_kw[unit] = unit.size * (
                rules.output_per_size(plant, carrier) if free is None else hourly(plan, free)
            )
    for out in standby_kw:
        others_kw = sum(kw for unit, kw in standby_kw.items() if unit is not out)
        yield Limit(load_kw, others_kw, f"{out.technology} at node {out.node}", "it has too little backup")
