"""Hold the stages of a pathway together: nothing vanishes, is paid twice, or outlives its year.

It goes by the plans' own sizes and the pathway's scenario, and takes on trust nothing that a stage says exists.
"""

import math
from collections.abc import Iterator

from domes_core.errors import AuditError, Fault
from domes_core.results.audit import TOLERANCE, audit
from domes_core.results.costs import investment
from domes_core.results.pathway.path import Pathway, is_laid, street_of
from domes_core.results.plan import Line, Plan
from domes_core.scenario.connecting import open_sites
from domes_core.scenario.geometry import street_lengths_m
from domes_core.scenario.schema import LATEST_YEAR, Route, Scenario
from domes_core.scenario.stages import RENOVATIONS, at_stage, last_year, pace_limits, works_until

Broken = Iterator[tuple[str, str]]
"""Places, each with what is wrong there."""
_STATE = {"existing_size", "until_year", "installed_year"}
_FIGURES = (
    "carriers", "technologies", "networks", "interest_rate", "carbon_price", "tables", "simultaneity",
    "no_new_fossil_in_buildings",
)  # fmt: skip


def check_pathway(path: Pathway) -> None:
    """Audit each plan, and raise an AuditError that lists every rule that the stages break together."""
    if len(path.plans) != len(path.years):
        raise AuditError([Fault("the pathway", "it does not have one plan for each stage", "")])
    for plan in path.plans:
        audit(plan)
    if faults := broken_rules(path):
        raise AuditError(faults)


def broken_rules(path: Pathway) -> list[Fault]:
    """Of the stages that have a plan."""
    stock, faults = _Stock(path.scenario), []
    for t, (stage, plan) in enumerate(zip(path.scenario.stages, path.plans, strict=False)):
        own = at_stage(path.scenario, stage)
        broken = list(_inputs(own, plan))
        if not broken:
            broken = [*stock.plants(stage.year, own, plan), *stock.lines(plan), *stock.connections(plan)]
            broken += over_limits(path.scenario, t, plan)
        faults += [Fault(f"{place} in {stage.year}", problem, "") for place, problem in broken]
    return faults


def _above(value: float, limit: float) -> bool:
    return value > limit + TOLERANCE * (abs(limit) + 10)


def _differ(one: float, other: float) -> bool:
    return _above(one, other) or _above(other, one)


def laid_m(plan: Plan) -> float:
    lengths_m = street_lengths_m(plan.scenario)
    return sum(lengths_m[line.street] for line in plan.lines if is_laid(line))


def renovated(plan: Plan) -> set[str]:
    """The buildings that get a measure."""
    measures = {name for name, plant in plan.scenario.technologies.items() if plant.saved_share}
    return {u.node for u in plan.units if u.technology in measures and _above(u.size, u.existing_size)}


def over_limits(scenario: Scenario, t: int, plan: Plan) -> Broken:
    done = {"max_new_line_m": laid_m(plan), "max_investment": investment(plan), RENOVATIONS: len(renovated(plan))}
    for key, limit in pace_limits(scenario, t).items():
        if _above(done[key], limit):
            yield key, f"{done[key]:,.0f} is above the limit of {limit:,.0f}"


def _inputs(own: Scenario, plan: Plan) -> Broken:
    """But for what exists, a stage's plan is one for the stage's own figures."""

    def nodes(scenario: Scenario) -> list[object]:
        left_out = {"technologies": {"__all__": _STATE}, "connections": True}
        return [node.model_dump(exclude=left_out) for node in scenario.nodes]  # type: ignore[arg-type]

    for key in _FIGURES:
        if getattr(own, key) != getattr(plan.scenario, key):
            yield key, "the plan is not for this stage's figures"
    if nodes(own) != nodes(plan.scenario):
        yield "nodes", "the plan is not for this stage's demands and sites"
    if own.co2_cap_t is not None and _above(plan.co2_t, own.co2_cap_t):
        yield "the CO2", "it is above the stage's cap"


class _Stock:
    """What stands, as the stages go by."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.units = {
            (node.id, name): (site.existing_size, works_until(site, scenario.technologies[name]))
            for node in scenario.nodes
            for name, site in open_sites(scenario, node).items()
            if site.existing_size
        }
        """Each with its size and its last year."""
        self.laid: dict[tuple[int, str], Line] = {}
        self.connected: dict[tuple[str, str], float] = {}

    def plants(self, year: int, own: Scenario, plan: Plan) -> Broken:
        before, self.units = {key: unit for key, unit in self.units.items() if unit[1] >= year}, {}
        sites = {(node.id, name): site for node in plan.scenario.nodes for name, site in node.technologies.items()}
        for unit in plan.units:
            key, place = (unit.node, unit.technology), f"{unit.technology} at node {unit.node}"
            plant = own.technologies[unit.technology]
            size, until = before.pop(key, (None, last_year(year, plant)))
            if size is None and unit.existing_size:
                yield place, "it has outlived its last year, or was never built"
            elif size is not None and (not unit.existing_size or _above(size, unit.existing_size)):
                yield place, "what stands there is paid for again"
            elif size is not None and _above(unit.existing_size, size):
                yield place, "more is said to exist than was built"
            elif size is not None and min(works_until(sites[key], plant), LATEST_YEAR) != min(until, LATEST_YEAR):
                yield place, "its last year has changed"
            self.units[key] = unit.size, until
        for node, name in before:
            yield f"{name} at node {node}", "it has vanished before its last year"

    def lines(self, plan: Plan) -> Broken:
        scenario, lengths_m = self.scenario, street_lengths_m(plan.scenario)
        true_m = street_lengths_m(scenario)
        now = {(street_of(scenario, plan, line), line.carrier): line for line in plan.lines}
        for (s, carrier), line in now.items():
            place, route = f"{carrier} line {line.start}-{line.end}", scenario.streets[s].lines.get(carrier, Route())
            stated = plan.scenario.streets[line.street].lines.get(carrier, Route())
            if not math.isclose(lengths_m[line.street], true_m[s]) or stated.cost_factor != route.cost_factor:
                yield place, "its street is not the scenario's"
            if (before := self.laid.get((s, carrier))) is None:
                if (stated.existing_kw, stated.build) != (route.existing_kw, route.build):
                    yield place, "it was never laid, or may not be"
                if is_laid(line):
                    self.laid[s, carrier] = line
            elif is_laid(line):
                yield place, "it is laid and paid for a second time"
            elif _differ(line.capacity_kw, before.capacity_kw):
                yield place, "it is not the size that was laid"
            elif line.start != before.start and not scenario.networks[carrier].bidirectional:
                yield place, "it has turned round"
        today = [(s, c) for s, street in enumerate(scenario.streets) for c, r in street.lines.items() if r.existing_kw]
        for s, carrier in sorted({*today, *self.laid}.difference(now)):
            yield f"{carrier} line {scenario.streets[s].start}-{scenario.streets[s].end}", "it has vanished"

    def connections(self, plan: Plan) -> Broken:
        offers = {(node.id, c): offer for node in self.scenario.nodes for c, offer in node.connections.items()}
        stated = {(node.id, c): offer for node in plan.scenario.nodes for c, offer in node.connections.items()}
        now = {(e.node, e.carrier): e.connection_kw for e in plan.exchanges if e.connection_kw is not None}
        for key in sorted({*now, *self.connected}):
            place = f"{key[1]} connection at node {key[0]}"
            if key not in self.connected:
                if stated[key] != offers.get(key):
                    yield place, "it is not the one on offer"
            elif key not in now or _differ(now[key], self.connected[key]):
                yield place, "it has vanished, or is not the size that was built"
            elif stated[key].fixed_cost or stated[key].cost_per_kw:
                yield place, "it is paid for again"
        self.connected = now
