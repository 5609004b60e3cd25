"""What a plan is made for, and how it fares under other inputs."""

from dataclasses import dataclass, replace

import numpy as np

from domes_core.model.problem import Problem, make_problem
from domes_core.results.audit import audit
from domes_core.results.costs import operating_cost, purchases, trades
from domes_core.results.plan import Plan
from domes_core.results.what_if import Outcome
from domes_core.scenario.schema import Scenario
from domes_core.sizing.pinned import layout_in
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

    def pay(self, plan: Plan) -> Plan:
        """The plan's sizes and flows at these prices. It is not audited yet."""
        plan = replace(plan, **vars(self), lower_bound=None, convergence=())
        return replace(
            plan,
            capital_cost=float(sum(purchase.annual_cost for purchase in purchases(plan))),
            operating_cost=float(operating_cost(plan)),
            co2_t=float(sum(trade.co2_t for trade in trades(plan))),
        )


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
    """The plan's layout and on/off states. A day that is new to it runs as the day that stood for it."""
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
    return Decisions(layout, {s: states[key] for s, key in keys.items() if key in states})
