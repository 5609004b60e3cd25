"""The tasks in which a worker solves the model."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from domes_core.model.build import model_for
from domes_core.model.problem import Layout, Problem, UnitCandidate
from domes_core.scenario.schema import HOURS
from domes_core.search.evaluation import evaluate
from domes_core.sizing import pricing
from domes_core.sizing.commitment.blocks import Effort, commit
from domes_core.sizing.islands import islands
from domes_core.sizing.no_loops import Switches, burning_stores
from domes_core.sizing.screening.screening_lp import Assumed, ScreeningLp
from domes_core.sizing.solution import Decisions, Solution
from domes_core.workers.process import announce

FEW_STATES = 120
"""In a layout's MILP with up to this many on/off states, finding a good solution takes most of HiGHS's time."""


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
    return pricing.price(problem, Decisions(layout, on))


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
    screened, whole = problem.waste_pays, True
    if tell:
        program.watch(
            lambda values: announce(pricing.decisions(model, values)), lambda b: announce(b) if whole else None
        )
    deadline = min(deadline, time.monotonic() + limits.solver_seconds)
    switches, best, bound = Switches(model, program), None, -np.inf
    while True:  # Each round is a relaxation of the next, so every bound holds until a store is left out.
        outcome = program.solve_with_care(deadline - time.monotonic())
        bound, values = max(bound, outcome.bound if whole else bound), outcome.values
        found = None if values is None else pricing.price(problem, pricing.decisions(model, values), values)
        if found is not None and (best is None or _rank(problem, found) < _rank(problem, best)):
            best = found
        if values is None or time.monotonic() > deadline:
            return Solved(best, bound)
        if found and found.meets(problem.co2_cap_t) and found.cost <= outcome.objective + 1e-9 * abs(found.cost):
            return Solved(best, bound)
        if not screened and (stores := burning_stores(model, values)):
            screened, left = True, replace(limits, seconds=deadline - time.monotonic())
            for s in _only_for_burning(problem, layout, stores, left):
                whole = False
                program.set_bounds(pricing.size_column(model, s), 0, 0)
        if not switches.forbid(values):
            return Solved(best, bound)


def _only_for_burning(problem: Problem, layout: Layout | None, stores: set[UnitCandidate], limits: Limits) -> list[int]:
    """Those of the stores that would not be built if they lost nothing in charging and discharging.

    Kept from doing both at once, such a store would take turns from hour to hour, still to be rid of a surplus.
    """
    ideal = {}
    for technology in {site.technology for site in stores}:
        assert technology.store
        store = replace(technology.store, charge_efficiency=1.0, discharge_efficiency=1.0)
        ideal[technology] = replace(technology, store=store)
    sites = tuple(replace(site, technology=ideal.get(site.technology, site.technology)) for site in problem.sites)
    limits = replace(limits, seconds=limits.seconds / 2, cutoff=np.inf, to_beat=np.inf)
    found = solve_mixed(replace(problem, sites=sites), layout, limits).found
    built = {(unit.node, unit.technology) for unit in found.units} if found else None
    return [
        s
        for s, site in enumerate(problem.sites)
        if site in stores and built is not None and not site.least and not site.required
        if (problem.scenario.nodes[site.node].id, site.technology.name) not in built
    ]


def _rank(problem: Problem, found: Solution) -> tuple[bool, float]:
    return not found.meets(problem.co2_cap_t), found.cost
