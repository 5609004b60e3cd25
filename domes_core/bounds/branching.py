"""Lower bounds on cost and CO2 that hold for every layout."""

import heapq
import time
from itertools import count

import numpy as np

from domes_core.bounds.pooled import FleetName, Ranges, Relaxation
from domes_core.bounds.spatial import add_map
from domes_core.model.problem import Problem
from domes_core.workers.process import announce

NARROW = 0.04
"""A range of sizes is not split once it is this narrow, relative to its upper end."""
Split = tuple[FleetName, float, float, float]
"""A fleet, and the lower end, the cut and the upper end of its range."""


def least_co2_t(problem: Problem, seconds: float) -> float:
    """No plan emits less."""
    return Relaxation(problem, {}, least_co2=True).lp.solve({}, seconds)[0].bound


def least_cost(problem: Problem, seconds: float, most_splits: int, tell: bool = False) -> float:
    """No plan costs less; infinite if there is none. With `tell`, each better bound is announced.

    The relaxation is weak where a unit may be far larger than it is built, since it then pays a small part of its
    fixed cost and no-load input. So the size of each fleet's largest unit is split into ranges, which together cover
    every plan. The lowest bound of any range is the answer, and that range is split next. With no splits, only the
    quick half of the relaxation is solved.
    """
    deadline, order = time.monotonic() + seconds, count()
    queue: list[tuple[float, int, Ranges, Split | None]] = []

    def add(ranges: Ranges, floor: float) -> None:
        relaxation = Relaxation(problem, ranges)
        add_map(relaxation)
        program = relaxation.lp.program()
        program.configure(solver="ipm")  # Six times faster here than the simplex method.
        outcome = program.solve_with_care(deadline - time.monotonic())
        split = None if outcome.values is None else _best_split(relaxation, ranges, outcome.values)
        heapq.heappush(queue, (max(outcome.bound + relaxation.offset, floor), next(order), ranges, split))

    pooled = Relaxation(problem, {})
    floor = pooled.lp.solve({}, seconds)[0].bound + pooled.offset
    if tell:
        announce(floor)
    if not most_splits:
        return floor
    add({}, floor)
    for _ in range(most_splits):
        bound, _, ranges, split = queue[0]
        if tell:
            announce(bound)
        if split is None or time.monotonic() > deadline:
            break
        heapq.heappop(queue)
        fleet, low, middle, high = split
        add({**ranges, fleet: (low, middle)}, bound)
        add({**ranges, fleet: (middle, high)}, bound)
    return queue[0][0]


def _best_split(relaxation: Relaxation, ranges: Ranges, values: np.ndarray) -> Split | None:
    """The fleet that dodges most of its fixed and no-load cost, and where to split its range."""
    options = []
    for name, fleet in relaxation.fleets.items():
        sites = fleet.sites
        low, high = ranges.get(name, (0.0, max(site.most for site in sites)))
        size = float(values[fleet.sizes].sum())
        stake = max(site.fixed_cost for site in sites)
        if sites[0].technology.switched:
            stake += 0.2 * sites[0].cost_per_size * size
        if stake and 1e-6 < size < (1 - NARROW) * high and high - low > NARROW * high:
            middle = min(1.25 * size, (size + high) / 2) if size > low else low + 0.3 * (high - low)
            options.append((stake * (1 - size / high), (name, low, middle, high)))
    return max(options)[1] if options else None
