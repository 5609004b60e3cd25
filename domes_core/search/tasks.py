"""The tasks that need linopy. They import it as they run, which spares the coordinating process."""

import time
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from domes_core.errors import Fault
from domes_core.model.problem import Layout, Problem
from domes_core.scenario.schema import HOURS
from domes_core.search.evaluation import evaluate
from domes_core.sizing.commitment.blocks import Effort, commit
from domes_core.sizing.islands import islands
from domes_core.sizing.screening.screening_lp import Assumed, ScreeningLp
from domes_core.sizing.solution import Decisions, Solution
from domes_core.workers.process import announce

FEW_STATES = 120
"""In a layout's MILP with up to this many on/off states, finding a good solution takes most of HiGHS's time."""


def price(problem: Problem, decided: Decisions) -> Solution | None:
    from domes_core.sizing import pricing

    return pricing.price(problem, decided)


def price_on_all_days(problem: Problem, layout: Layout, sizes: Mapping[int, float]) -> Solution | None:
    """Price a layout that was evaluated on fewer days than the problem has."""
    on: dict[int, np.ndarray] = {}
    for island in islands(problem, layout):
        if units := [s for s in island.layout.sites if problem.sites[s].technology.switched]:
            start = ScreeningLp(problem, island, Assumed(sizes)).solve()
            found = None if start is None else commit(problem, island, start, sizes, Effort((0.0,)))
            if found is None:
                return None
            on |= {s: found.on.get(s, np.zeros((len(problem.days), HOURS))) for s in units}
    return price(problem, Decisions(layout, on))


@dataclass(frozen=True)
class Limits:
    """When a mixed-integer solve stops."""

    seconds: float = np.inf
    """For the whole task."""
    solver_seconds: float = np.inf
    gap: float = 1e-6
    nodes: int | None = None
    seed: int = 0
    cutoff: float = np.inf
    """A plan that costs this much is of no use. The bound then holds only for cheaper plans."""
    to_beat: float = np.inf
    """Once no plan can be cheaper than this, any plan will do."""


@dataclass(frozen=True, eq=False)
class Solved:
    found: Solution | None
    bound: float
    """For the model that was solved; infinite if it has no solution."""


def solve_mixed(problem: Problem, layout: Layout | None, limits: Limits, tell: bool = False) -> Solved:
    """Solve one layout's MILP, or with no layout the whole one. With `tell`, announce each better plan and bound."""
    deadline = time.monotonic() + limits.seconds
    from domes_core.model.build import model_for
    from domes_core.sizing import pricing
    from domes_core.sizing.no_loops import Switches

    model = model_for(problem, layout)
    program = model.program(layout)
    program.configure(mip_rel_gap=limits.gap, mip_abs_gap=1e-7, random_seed=limits.seed % 2**31)
    program.configure(objective_bound=limits.cutoff)
    on = {s: columns for s, columns in pricing.on_columns(model).items() if layout and s in layout.sites}
    if layout and 0 < sum(columns.size for columns in on.values()) <= FEW_STATES:
        guess = evaluate(problem, layout, None, np.inf, limits.seed, np.inf)
        if guess is not None and guess.feasible:
            states = [guess.merged("on").get(s, 0 * columns) for s, columns in on.items()]
            program.start_from(np.array(list(on.values())), np.array(states))
    if limits.to_beat < np.inf:
        program.give_up_above(limits.to_beat)
    if limits.nodes is not None:
        program.configure(mip_max_nodes=limits.nodes)
    if tell:
        program.watch(lambda values: announce(pricing.decisions(model, values)), announce)
    deadline = min(deadline, time.monotonic() + limits.solver_seconds)
    switches = Switches(model, program) if problem.waste_pays else None
    best, bound = None, -np.inf
    while True:  # Each round is a relaxation of the next, so every bound holds.
        outcome = program.solve_with_care(deadline - time.monotonic())
        bound, values = max(bound, outcome.bound), outcome.values
        found = None if values is None else pricing.price(problem, pricing.decisions(model, values), values)
        if found is not None and (best is None or _rank(problem, found) < _rank(problem, best)):
            best = found
        if values is None or switches is None or time.monotonic() > deadline or not switches.forbid(values):
            return Solved(best, bound)


def _rank(problem: Problem, found: Solution) -> tuple[bool, float]:
    return not found.meets(problem.co2_cap_t), found.cost


def diagnose(problem: Problem, seconds: float) -> list[Fault] | Decisions | None:
    from domes_core.sizing import shortfall

    return shortfall.diagnose(problem, seconds)
