"""All stages as one mixed-integer program."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from domes_core.model.build import add_equations
from domes_core.model.frame import Frame
from domes_core.model.problem import Layout, Place, Problem
from domes_core.model.program import Program
from domes_core.results.plan import Plan
from domes_core.scenario.schema import HOURS
from domes_core.scenario.stages import pace_limits
from domes_core.studies.pathway import branches
from domes_core.studies.pathway.branches import Outline
from domes_core.studies.pathway.core import Core
from domes_core.studies.pathway.folded import Folded
from domes_core.studies.pathway.ledger import LEAST_SIZE, Ledger, value
from domes_core.studies.pathway.stage_problems import StageProblems, Step
from domes_core.studies.pathway.supplies import supplies

CO2 = "co2_cap_t"
MOST_STATES = 300
"""With more on/off states than this over all stages, they are fractions here, and made whole stage by stage."""
MOST_FEEDERS = 6
"""So many buildings that feed a network may get the full model."""


def flows(stages: StageProblems, outline: Outline) -> int:
    """How many hourly flows of plants and lines the program would have."""
    parts = sum(len(outline.routes) + sum(s.node in outline.nodes for s in p.sites) for p in stages.problems)
    return parts * len(stages.problems[0].days) * HOURS


def outline_of(stages: StageProblems, guide: Plan | None) -> Outline:
    """The full model is for plant sites, and for buildings that feed the guide's network or have no plain supply."""
    problems, nodes = stages.problems, stages.scenario.nodes
    core = {n for n, node in enumerate(nodes) if node.connections or (node.technologies and not node.demand)}
    feeding = {n for n, carrier in branches.feeders(guide) if carrier not in problems[-1].markets} - core
    core |= feeding if len(feeding) <= MOST_FEEDERS else set()
    while True:
        sources = {place for problem in problems for place in _sources(problem, core)}
        outline = branches.outline(problems[-1], frozenset(core), sources, guide)
        reached = outline.roots.union(outline.above)
        left = {p[0] for problem in problems for p in problem.demand_kw if not supplies(problem, p, reached)} - core
        if not left:
            return outline
        core |= left


def _sources(problem: Problem, nodes: set[int]) -> set[Place]:
    made = {
        (s.node, c) for s in problem.sites if s.node in nodes and not s.technology.store for c in s.technology.outputs
    }
    bought = {(gate.node, gate.carrier) for g, gate in enumerate(problem.gates) if "import" in problem.market(g).sides}
    return made | bought


class PathProgram:
    """`margin` is the share by which lines are oversized, and caps on money and CO2 lowered, against its short cuts."""

    def __init__(
        self, stages: StageProblems, outline: Outline, sizes_kw: Mapping[int, float] | None = None, margin: float = 0.0
    ) -> None:
        self.stages, self.outline, self.margin = stages, outline, margin
        self.ledger = ledger = Ledger(stages)
        frames = [Frame(self._cut_down(problem), problem.everything) for problem in stages.problems]
        self.folded = Folded(ledger, outline, frames, sizes_kw or {})
        self._folded_choices = len(ledger.binary)
        self.excess: dict[tuple[str, int], int] = {}
        """By limit and stage: a column for going beyond it, held at zero unless a failure is to be explained."""
        for t, frame in enumerate(frames):
            frame.lp, frame.layout = ledger.lp, self._layout(frame.problem)
            add_equations(frame)
            ledger.lp.add_cost(
                [(columns, stages.calendar.worth(t, t) * np.asarray(x)) for columns, x in frame.operating]
            )
            ledger.binary += [int(c) for key in frame.binary for c in frame.columns[key].ravel()]
            if frame.problem.co2_cap_t is not None:
                self.excess[CO2, t] = int(frame.columns["excess_co2",])
        self.core = Core(ledger, frames)
        for t in range(len(frames)):
            for key, limit in pace_limits(stages.scenario, t).items():
                self.excess[key, t] = ledger.column(0, 0)
                most = limit * (1 - margin * (key == "max_investment"))
                ledger.require([*ledger.used[key, t], (self.excess[key, t], -1.0)], upper=most)
        columns, costs = zip(*ledger.costs, (ledger.one, 0.0), strict=True)
        ledger.lp.add_cost([(np.array(columns), np.array(costs))])
        self.whole_states = self.core.state_columns().size <= MOST_STATES

    def _cut_down(self, problem: Problem) -> Problem:
        cap_t = problem.co2_cap_t
        demand_kw = {place: kw for place, kw in problem.demand_kw.items() if place[0] in self.outline.nodes}
        return replace(problem, demand_kw=demand_kw, co2_cap_t=cap_t and cap_t - self.margin * abs(cap_t))

    def _layout(self, problem: Problem) -> Layout:
        nodes, places = self.outline.nodes, self.folded.fed | problem.joined(self.outline.routes)
        gates = (g for g, gate in enumerate(problem.gates) if gate.node in nodes or (gate.node, gate.carrier) in places)
        sites = (s for s, site in enumerate(problem.sites) if site.node in nodes)
        return Layout(frozenset(sites), self.outline.routes, frozenset(gates))

    def core_choices(self) -> np.ndarray:
        """The columns of what the full model builds."""
        return np.setdiff1d(np.array(self.ledger.binary[self._folded_choices :], int), self.core.state_columns())

    def program(self, cost: Mapping[int, float] | None = None) -> Program:
        """Minimise the discounted cost, or another `cost` by column."""
        objective, bounds, matrix, row_bounds = self.ledger.lp.arrays()
        if cost is not None:
            objective[:] = 0
            objective[list(cost)] = list(cost.values())
        integer = np.zeros(len(objective), bool)
        integer[self.ledger.binary] = True
        integer[self.core.state_columns()] = self.whole_states
        return Program(objective, bounds, matrix, row_bounds, integer)

    def read(self, values: np.ndarray) -> tuple[Sequence[Step], dict[int, float]]:
        """What each stage builds, and by route the sizes that the branches turn out to need."""
        steps = [Step() for _ in self.stages.problems]
        for key, standing in self.ledger.plants.items():
            sizes = [value(plant.size, values) * (value(plant.built, values) > 0.5) for plant in standing]
            for t, size in enumerate(sizes):
                site = self.ledger.sites[t].get(key)
                if site and size and (max(sizes[t:]) > 1.01 * LEAST_SIZE or site.required):
                    steps[t].sizes[key] = size
        self.core.read(values, steps, self.whole_states, self.margin)
        return steps, self.folded.read(values, steps, self.margin)
