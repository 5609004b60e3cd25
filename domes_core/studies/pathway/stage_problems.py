"""The problems of all stages, with the same days and the same lines, and what is decided for each."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from domes_core.errors import Fault, InfeasibleError, ScenarioError
from domes_core.model.lines import compile_lines
from domes_core.model.problem import Place, Problem, make_problem
from domes_core.model.sampler import Sampler
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.checks.tariffs import credit_faults
from domes_core.scenario.locations import Location
from domes_core.scenario.rules import design_peaks_kw, service_design_kw
from domes_core.scenario.schema import Scenario, Stage
from domes_core.scenario.stages import Calendar, at_stage, stage_faults
from domes_core.search.inputs import check
from domes_core.timeseries.typical_days import day_map
from domes_core.timeseries.year import hourly_year

SiteKey = tuple[int, str]
"""A node's position and a technology."""


@dataclass(frozen=True, eq=False)
class StageProblems:
    """Each problem knows today's plants that still work, and nothing that the pathway builds."""

    scenario: Scenario
    calendar: Calendar
    problems: tuple[Problem, ...]
    """A route has the same position and sizes in all of them."""

    def until(self, last: int) -> "StageProblems":
        return replace(self, problems=self.problems[: last + 1], calendar=self._cut(last))

    def _cut(self, last: int) -> Calendar:
        return replace(self.calendar, years=self.calendar.years[: last + 2])


@dataclass(frozen=True)
class Laying:
    """A line that a stage lays or enlarges."""

    start: int
    capacity_kw: float


@dataclass(eq=False)
class Step:
    """What is decided for one stage."""

    sizes: dict[SiteKey, float] = field(default_factory=dict)
    """Of all plants that stand."""
    lines: dict[tuple[int, str], Laying] = field(default_factory=dict)
    """By street and carrier."""
    connections: dict[Place, float] = field(default_factory=dict)
    """Those that it builds."""
    on: dict[SiteKey, np.ndarray] = field(default_factory=dict)


def in_stage(stage: Stage, faults: tuple[Fault, ...]) -> list[Fault]:
    return [replace(fault, place=f"Stage {stage.year}, {fault.place}") for fault in faults]


def stage_problems(scenario: Scenario) -> StageProblems:
    """Raises ScenarioError for bad input, and InfeasibleError for a building that nothing can supply in some stage."""
    if not scenario.stages:
        mend = "List the years in which something can be built, such as `stages: [{year: 2030}, {year: 2040}]`."
        raise ScenarioError([Location("Pathway", ("stages",)).fault("missing", "It has no stages.", mend)])
    if faults := [*find_faults(scenario), *stage_faults(scenario)]:
        raise ScenarioError(faults)
    days, problems = day_map(scenario, hourly_year(scenario)), []
    for stage in scenario.stages:
        try:
            then = at_stage(scenario, stage)
            year = check(then)
            if then.co2_cap_t is not None and (faults := list(credit_faults(then, year.values))):
                raise ScenarioError(faults)
        except (ScenarioError, InfeasibleError) as error:
            raise type(error)(in_stage(stage, error.faults)) from error
        problems.append(make_problem(then, year, days, then.co2_cap_t))
    most_kw = {carrier: max(p.most_flow_kw[carrier] for p in problems) for carrier in scenario.carriers}
    largest_kw = max((route.most for p in problems for route in p.routes if route.sizes), default=0.0)
    design_kw: dict[tuple[int, str], float] = {}
    for problem in problems:
        design_kw |= {key: max(kw, design_kw.get(key, 0.0)) for key, kw in _service_kw(problem).items()}
    alike = tuple(widened(problem, most_kw, largest_kw, design_kw) for problem in problems)
    return StageProblems(scenario, Calendar.of(scenario), alike)


def _service_kw(problem: Problem) -> dict[tuple[int, str], float]:
    return service_design_kw(problem.scenario, design_peaks_kw(problem.scenario, problem.year.demand_kw))


def widened(
    problem: Problem, most_kw: dict[str, float], largest_kw: float, design_kw: Mapping[tuple[int, str], float]
) -> Problem:
    """With lines and grid connections as large as another stage may need them."""
    sample, nodes = Sampler(problem.year, problem.day_map), problem.scenario.nodes
    gates = tuple(
        gate if gate.required else replace(gate, most=nodes[gate.node].connections[c].max_kw or most_kw[c])
        for gate in problem.gates
        for c in [gate.carrier]
    )
    routes = compile_lines(problem.scenario, sample, most_kw, largest_kw, design_kw)
    return replace(problem, routes=routes, gates=gates, most_flow_kw=most_kw)
