"""Lower bounds on cost and CO2 that hold for every layout."""

import time
from dataclasses import dataclass, replace

import numpy as np

from domes_core.bounds.cuts import cuts_of_map
from domes_core.bounds.hour_groups import HourGroups
from domes_core.bounds.pooled import Cut, FleetName, Ranges, Relaxation, Span
from domes_core.model.lp_builder import Basis
from domes_core.model.problem import Problem
from domes_core.workers.process import announce

WORTH_SPLITTING = 1e-3
"""A range is split while its fleet dodges more than this share of the bound."""
SWITCHING = 0.15
"""About what having to switch adds to the cost of a unit's size."""
SPLITS_PER_MAP = 8
"""The map is solved again after so many splits at most."""
MAP_SHARE = 0.85
"""Of the time that is left, for the map. The rest is for solving the branches with its cuts."""


@dataclass(frozen=True, eq=False)
class _Branch:
    """All plans whose fleets' largest units lie within some ranges."""

    ranges: Ranges
    bound: float
    basis: Basis
    cuts: int | None = None
    """How many were known when it was solved. Until then, it has its parent's bound."""
    halves: tuple[Ranges, ...] = ()


def least_co2_t(problem: Problem, seconds: float) -> float:
    """No plan emits less."""
    return Relaxation(problem, {}, least_co2=True).lp.solve({}, seconds)[0].bound


def least_cost(problem: Problem, seconds: float, most_splits: int, tell: bool = False) -> float:
    """No plan costs less; infinite if there is none. With `tell`, each better bound is announced.

    The relaxation is weak where a unit may be far larger than it is built, since it then pays a small part of its
    fixed cost and no-load input. So the size of each fleet's largest unit is split into ranges, which together cover
    every plan. The lowest bound of any branch is the answer, and that branch is worked on next. Each is solved with
    the pooled half, which is quick. Now and then the map is solved too, and gives rows that hold in all branches.
    With no splits, there is no map.
    """
    deadline = time.monotonic() + seconds
    cuts: list[Cut] = []
    mapped: list[Ranges] = []
    prices: dict[str, np.ndarray] = {}

    def solved(branch: _Branch) -> _Branch:
        relaxation = Relaxation(problem, branch.ranges)
        relaxation.add_cuts(cuts)
        outcome, basis = relaxation.lp.solve(branch.basis, deadline - time.monotonic())
        bound = max(outcome.bound + relaxation.offset, branch.bound)
        if outcome.duals is not None and not cuts:
            prices.update(relaxation.prices(outcome.duals))
        values, least_gain = outcome.values, WORTH_SPLITTING * abs(bound)
        halves = () if values is None else _halves(relaxation, branch.ranges, values, least_gain)
        return _Branch(branch.ranges, bound, basis, len(cuts), halves)

    branches = [solved(_Branch({}, -np.inf, {}))]
    told, splits, unmapped, map_s = -np.inf, 0, 0, 0.0
    while True:
        lowest, now = min(branches, key=lambda branch: branch.bound), time.monotonic()
        if tell and told < lowest.bound:
            announce(told := lowest.bound)
        if not most_splits or lowest.bound == np.inf or now > deadline:
            return lowest.bound
        spare_s = MAP_SHARE * (deadline - now)
        may_map = lowest.ranges not in mapped and len(mapped) <= most_splits / SPLITS_PER_MAP and map_s < spare_s
        branches.remove(lowest)
        if lowest.cuts != len(cuts):
            branches.append(solved(lowest))
        elif lowest.halves and splits < most_splits and (unmapped < SPLITS_PER_MAP or not may_map):
            branches += [_Branch(half, lowest.bound, lowest.basis) for half in lowest.halves]
            splits, unmapped = splits + 1, unmapped + 1
        elif may_map:
            found = cuts_of_map(problem, lowest.ranges, HourGroups(problem, prices), now + spare_s)
            if found and not cuts:  # The first cut outweighs all splits so far, and one solve brings it to every plan.
                branches, splits = [_Branch({}, lowest.bound, {})], 0
            else:
                branches.append(replace(lowest, bound=np.inf) if found is None else lowest)
            cuts += found or []
            mapped.append(lowest.ranges)
            unmapped, map_s = 0, time.monotonic() - now
        else:
            return lowest.bound


def _halves(relaxation: Relaxation, ranges: Ranges, values: np.ndarray, least_gain: float) -> tuple[Ranges, ...]:
    """Split the range of the fleet that seems to dodge most of its fixed cost, no-load input and minimum load."""
    options: list[tuple[float, FleetName, Span, Span]] = []
    for name, fleet in relaxation.fleets.items():
        span, high = ranges.get(name, Span()), float(fleet.most.max())
        size, count = float(values[fleet.size]), float(values[fleet.count])
        if size < 1e-6 or count > 2:
            continue
        fixed = min(site.fixed_cost for site in fleet.sites) * max(1 - count, 0)
        stake = SWITCHING * fleet.sites[0].cost_per_size * size * fleet.technology.switched
        if fleet.technology.min_load and span.fewest < 2 <= min(span.most, len(fleet.sites)):
            options.append((fixed + stake, name, span._replace(most=1), span._replace(fewest=2)))
        elif stake and size <= high * (1 + 1e-6):
            middle = min(max(size, 1.25 * span.low), (span.low + high) / 2) if span.low else min(1.2 * size, 0.8 * high)
            upper = span._replace(low=middle, fewest=max(span.fewest, 1))
            options.append((fixed + stake * (1 - span.low / high), name, span._replace(high=middle), upper))
        elif not span.fewest:
            options.append((fixed, name, Span(0, 0, 0, 0), span._replace(fewest=1)))
    gain, name, *spans = max(options, default=(0.0, FleetName("", ()), Span(), Span()))
    return tuple({**ranges, name: span} for span in spans) if gain > least_gain else ()
