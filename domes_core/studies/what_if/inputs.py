"""What a plan is made for, and how it fares under other inputs."""

from dataclasses import dataclass, replace

import numpy as np

from domes_core.model.problem import Problem, make_problem
from domes_core.results.audit import audit
from domes_core.results.plan import Plan
from domes_core.results.what_if import Outcome
from domes_core.scenario.schema import Scenario
from domes_core.sizing.pinned import capital_cost, layout_in, line_sizes_in
from domes_core.sizing.solution import Decisions
from domes_core.timeseries.year import Year


@dataclass(frozen=True, eq=False)
class Inputs:
    """What a plan is made for."""

    scenario: Scenario
    year: Year
    day_map: tuple[int, ...]
    co2_cap_t: float | None

    def problem(self) -> Problem:
        return make_problem(self.scenario, self.year, self.day_map, self.co2_cap_t)

    def problem_for(self, plan: Plan) -> Problem:
        """The problem, with the connections that the plan pays for at nodes that need nothing any more."""
        problem, position = self.problem(), {node.id: n for n, node in enumerate(self.scenario.nodes)}
        paid = {(position[e.node], e.carrier) for e in plan.exchanges if e.connection_kw is not None}
        if not (idle := paid - {(gate.node, gate.carrier) for gate in problem.gates}):
            return problem
        pairs = zip(self.scenario.nodes, plan.scenario.nodes, strict=True)
        nodes = tuple(node.model_copy(update={"demand": own.demand}) for node, own in pairs)
        gates = replace(self, scenario=self.scenario.model_copy(update={"nodes": nodes})).problem().gates
        return replace(problem, gates=(*problem.gates, *(gate for gate in gates if (gate.node, gate.carrier) in idle)))

    def pay(self, plan: Plan, problem: Problem | None = None) -> Plan:
        """A plan that runs as these inputs ask, with its sizes paid at their prices. It is not audited yet.

        Its operating cost and CO2 stay the model's. `problem` saves calling `problem_for` again.
        """
        cost = capital_cost(problem or self.problem_for(plan), plan)
        return replace(plan, **vars(self), capital_cost=cost, lower_bound=None, convergence=(), sized_for_it=False)


@dataclass(frozen=True, eq=False)
class PlanOutcome:
    """An outcome, and the audited plan behind its cost."""

    outcome: Outcome
    plan: Plan | None = None

    @staticmethod
    def of(plan: Plan) -> "PlanOutcome":
        audit(plan)
        return PlanOutcome(Outcome.of(plan), plan)

    @property
    def cost(self) -> float:
        return np.inf if self.plan is None else self.plan.annual_cost


def decisions_of(problem: Problem, plan: Plan) -> Decisions:
    """The plan's layout, states and standard sizes. A day that is new to it runs as the day that stood for it."""
    ids = [node.id for node in problem.scenario.nodes]
    rows = np.searchsorted(plan.days, np.array(plan.day_map)[problem.days - 1])
    own = np.isin(problem.days, plan.days)
    rows[own] = np.searchsorted(plan.days, problem.days[own])
    states = {(unit.node, unit.technology): unit.on[rows] for unit in plan.units if unit.on is not None}
    keys = {s: (ids[site.node], site.technology.name) for s, site in enumerate(problem.sites)}
    gates = {(ids[gate.node], gate.carrier) for gate in problem.gates}  # A node that needs nothing any more has none.
    layout = layout_in(
        problem, replace(plan, exchanges=tuple(e for e in plan.exchanges if (e.node, e.carrier) in gates))
    )
    on = {s: states[key] for s, key in keys.items() if key in states}
    return Decisions(layout, on, line_sizes_in(problem, plan))
