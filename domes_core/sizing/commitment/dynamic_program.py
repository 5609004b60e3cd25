"""The cheapest sequence of on/off states around one store, by dynamic programming over its content."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from domes_core.model.technologies import Store
from domes_core.scenario.schema import HOURS

LEVELS = 21
"""Contents at which the cost of the rest of the day is known; between them it is interpolated."""
MOVES = 25
"""Evenly spaced changes of content that are tried, besides every corner of the cost curves."""


@dataclass(frozen=True, eq=False)
class Curves:
    """The cost of each hour against the power that the store draws, convex for each combination of states.

    The arrays have the shape (corner, combination, day, hour).
    """

    draw_kw: np.ndarray
    cost: np.ndarray
    slope: np.ndarray


@dataclass(frozen=True, eq=False)
class StoreLimits:
    """What a store may hold in each (day, hour), and how it starts each day."""

    store: Store
    size: float
    start: np.ndarray
    least: np.ndarray
    most: np.ndarray
    penalty: np.ndarray
    """By day: the price of a kWh outside these limits."""

    @property
    def reach_kw(self) -> float:
        """The draw that would fill it in one hour."""
        return float(self.store.draw_kw(self.size))


@dataclass(frozen=True, eq=False)
class Schedule:
    cost: np.ndarray
    """By day."""
    combination: np.ndarray
    draw_kw: np.ndarray
    estimate: float = 0.0
    """Of all days' cost, by the backward pass."""


def schedule_alone(curves: Curves) -> Schedule:
    """With no store, each hour is on its own."""
    cost = curves.cost[0]
    return Schedule(cost.min(axis=0).sum(axis=1), cost.argmin(axis=0), np.zeros(cost.shape[1:]))


def _corners(
    curves: Curves, fastest: float, slowest: float, cheapest: Callable[[np.ndarray], np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """By (hour, corner, day): the draws at which a combination's cost bends while it is the cheapest, and that cost.

    An hour with fewer such corners than another is filled up with those that are of no use.
    """
    days = curves.cost.shape[2]
    kw, cost = (np.moveaxis(a[1:-1], 3, 0).reshape(HOURS, -1, days) for a in (curves.draw_kw, curves.cost))
    useful = (slowest < kw) & (kw < fastest) & (cost <= cheapest(kw) + 1e-7 * abs(cost))
    useful &= np.moveaxis(np.diff(curves.draw_kw[:-1], axis=0) > 0, 3, 0).reshape(kw.shape)
    order = np.argsort(~useful, axis=1, kind="stable")[:, : useful.sum(axis=1).max(initial=0)]
    return np.take_along_axis(kw, order, 1), np.take_along_axis(cost, order, 1)


def schedule(curves: Curves, limits: StoreLimits, to_beat: float = np.inf) -> Schedule | None:
    """None if the backward pass already estimates `to_beat` or more."""
    store, size, days = limits.store, limits.size, len(limits.start)
    slowest, fastest = -store.discharge_rate * size, store.charge_rate * size
    # From here on the hour comes first and the day last, which keeps the inner loops long.
    corners, corner_cost, slope = (np.moveaxis(a, 3, 0) for a in (curves.draw_kw, curves.cost, curves.slope))
    base = corner_cost - slope * corners
    base, slope = np.ascontiguousarray(base[:, :-1, :, None]), np.ascontiguousarray(slope[:, :-1, :, None])

    def over_rate(draw_kw: np.ndarray) -> np.ndarray:
        return limits.penalty * np.maximum(np.maximum(draw_kw - fastest, slowest - draw_kw), 0)

    def by_combination(draw_kw: np.ndarray) -> np.ndarray:
        """For draws of the shape (hour, move, day)."""
        draw_kw = draw_kw[:, None]
        cost = base[:, 0] + slope[:, 0] * draw_kw
        for corner in range(1, base.shape[1]):
            np.maximum(cost, base[:, corner] + slope[:, corner] * draw_kw, out=cost)
        return cost

    def cheapest(draw_kw: np.ndarray) -> np.ndarray:
        return by_combination(draw_kw).min(axis=1)

    half = np.linspace(0, 1, MOVES // 2 + 1)
    down, up = np.maximum(store.added_kwh(slowest), -size), np.minimum(store.added_kwh(fastest), size)
    even = store.draw_kw(np.concatenate([half * down, half[1:] * up]))
    even = np.broadcast_to(even[:, None], (HOURS, len(even), days))
    inner, inner_cost = _corners(curves, even.max(), even.min(), cheapest)
    moves = store.added_kwh(np.concatenate([even, inner], axis=1))[:, :, None]
    move_cost = np.concatenate([cheapest(even), inner_cost + over_rate(inner)], axis=1)[:, :, None]

    cell, first = size / (LEVELS - 1), np.arange(days) * (LEVELS + 1)
    keeps, ends = np.broadcast_to(store.keeps, (days, HOURS)).T[:, None], np.stack([limits.least.T, limits.most.T], 1)
    futures = np.zeros((HOURS, days, LEVELS + 1))

    def onward(hour: int, reached: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The price of passing the limits with these contents, and the cost from there to the day's end."""
        held = np.minimum(np.maximum(reached, ends[hour, 0]), ends[hour, 1])
        passing = abs(reached - held)
        passing *= limits.penalty
        held *= 1 / cell
        below = np.minimum(held, LEVELS - 1, out=held).astype(np.intp)
        held -= below
        below += first
        future = futures[hour].ravel()
        held *= (future[1:] - future[:-1]).take(below)
        held += future.take(below)
        return passing, held

    # Besides the moves, every level may go straight to either limit.
    grid = np.linspace(0, size, LEVELS)[:, None] * keeps
    grid[0] = limits.start * keeps[0]
    straight = store.draw_kw(ends[:, :, None] - grid[:, None]).reshape(HOURS, -1, days)
    straight = (cheapest(straight) + over_rate(straight)).reshape(HOURS, 2, LEVELS, days)
    at_ends = np.zeros((HOURS, 2, days))
    for hour in range(HOURS - 1, -1, -1):
        reached = (moves[hour] + grid[hour]).reshape(-1, days)
        passing, total = onward(hour, np.concatenate([reached, ends[hour]]))
        at_ends[hour] = total[-2:]
        total += passing
        total = total[:-2].reshape(-1, LEVELS, days) + move_cost[hour]
        lowest = np.minimum(total.min(axis=0), (straight[hour] + at_ends[hour][:, None]).min(axis=0))
        if hour:
            futures[hour - 1, :, :-1] = lowest.T
    estimate = float(lowest[0].sum())
    if estimate >= to_beat:
        return None

    content, cost, each = limits.start, np.zeros(days), np.arange(days)
    draw_kw = np.zeros((HOURS, 1, days))
    for hour in range(HOURS):
        kept = content * keeps[hour, 0]
        reached = np.concatenate([moves[hour, :, 0] + kept, ends[hour]])
        own, total = onward(hour, reached)
        kw = store.draw_kw(ends[hour] - kept)
        own[:-2] += move_cost[hour, :, 0]
        own[-2:] += (base[hour] + slope[hour] * kw).max(axis=0).min(axis=0) + over_rate(kw)
        best = (own + total).argmin(axis=0)
        cost += own[best, each]
        draw_kw[hour, 0] = store.draw_kw(reached[best, each] - kept)
        content = np.minimum(np.maximum(reached[best, each], ends[hour, 0]), ends[hour, 1])
    return Schedule(cost, by_combination(draw_kw)[:, :, 0].argmin(axis=1).T, draw_kw[:, 0].T, estimate)
