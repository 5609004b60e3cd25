"""The task in which a worker solves the program of all stages, and prices its stages one by one."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from domes_core.results.pathway.check import over_limits
from domes_core.results.plan import Plan
from domes_core.studies.pathway import branches
from domes_core.studies.pathway.branches import Outline
from domes_core.studies.pathway.pricing import price_stage
from domes_core.studies.pathway.program import PathProgram, flows, outline_of
from domes_core.studies.pathway.solving import solve
from domes_core.studies.pathway.stage_problems import SiteKey, StageProblems, Step

MARGINS = (1e-4, 0.02)
"""The second is tried if a stage cannot be priced within its limits."""
ROUNDS = 2
"""Each prices the branches at the sizes that the round before found them to need."""
SETTLED = 2e-3
"""No further round is made once the lines cost what they were priced at, within this share."""
MOST_FLOWS = 400_000


@dataclass(frozen=True, eq=False)
class Scheduled:
    plans: tuple[Plan, ...] = ()
    """One for each stage, or none."""
    bound: float = -np.inf
    """No path has a lower discounted cost. Only the whole program gives one."""
    infeasible: bool = False
    """The program has no solution."""


def schedule_whole(stages: StageProblems, seconds: float, seed: int) -> Scheduled:
    """With every plant and line in the full model."""
    model = PathProgram(stages, branches.whole(stages.problems[0]))
    outcome = solve(model, seconds, seed)
    if outcome.values is None:
        return Scheduled(infeasible=outcome.infeasible)
    return Scheduled(_priced(stages, model.read(outcome.values)[0], set(), seed), outcome.bound)


def schedule_folded(stages: StageProblems, guide: Plan | None, seconds: float, seed: int) -> Scheduled:
    """With the networks on the trees of the guide, a plan for the last stage. `seconds` is for the solver."""
    outline, deadline = outline_of(stages, guide), time.monotonic() + seconds
    if flows(stages, outline) > MOST_FLOWS:
        return Scheduled()
    sizes_kw, routes = dict(outline.guide_kw), stages.problems[0].routes
    for margin in MARGINS:
        steps: Sequence[Step] = ()
        for _ in range(ROUNDS if guide else 1):
            model = PathProgram(stages, outline, sizes_kw, margin)
            left_s = max(deadline - time.monotonic(), 0.1 * seconds)
            outcome = solve(model, left_s / (2 if guide else 1), seed)
            if outcome.values is None:
                break
            steps, needed_kw = model.read(outcome.values)
            priced, true = (
                sum(routes[r].annual_cost(kw.get(r, 0.0)) for r in needed_kw) for kw in (sizes_kw, needed_kw)
            )
            sizes_kw |= needed_kw
            if abs(priced - true) <= SETTLED * true or time.monotonic() > deadline:
                break
        if not steps:
            return Scheduled(infeasible=outcome.infeasible and margin == MARGINS[0])
        free = _renewables(stages, outline, guide) if margin == MARGINS[0] else set()
        if plans := _priced(stages, steps, free, seed):
            return Scheduled(plans)
    return Scheduled()


def _renewables(stages: StageProblems, outline: Outline, guide: Plan | None) -> set[SiteKey]:
    """The guide's renewables on buildings, which the program leaves out. Each stage builds what pays in it."""
    nodes = stages.scenario.nodes
    built = {(unit.node, unit.technology) for unit in guide.units} if guide else set()
    return {
        (site.node, site.technology.name)
        for site in stages.problems[-1].sites
        if site.technology.source and site.node not in outline.nodes and not site.least
        if (nodes[site.node].id, site.technology.name) in built
    }


def _priced(stages: StageProblems, steps: Sequence[Step], free: set[SiteKey], seed: int) -> tuple[Plan, ...]:
    plans: tuple[Plan, ...] = ()
    for stage, step in zip(stages.scenario.stages, steps, strict=True):
        plan = price_stage(stages, plans, step, free if stage.max_investment is None else set(), seed)
        if plan is None or any(over_limits(stages.scenario, len(plans), plan)):
            return ()
        plans = (*plans, plan)
    return plans
