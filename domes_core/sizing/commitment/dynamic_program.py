"""The cheapest sequence of on/off states around one store, by dynamic programming over its content."""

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


def schedule_alone(curves: Curves) -> Schedule:
    """With no store, each hour is on its own."""
    cost = curves.cost[0]
    return Schedule(cost.min(axis=0).sum(axis=1), cost.argmin(axis=0), np.zeros(cost.shape[1:]))


def schedule(curves: Curves, limits: StoreLimits) -> Schedule:
    store, size, days = limits.store, limits.size, len(limits.start)
    slowest, fastest = -store.discharge_rate * size, store.charge_rate * size
    # From here on the hour comes first and the day last, which keeps the inner loops long.
    corners, corner_cost, slope = (np.moveaxis(a, 3, 0) for a in (curves.draw_kw, curves.cost, curves.slope))
    base = corner_cost - slope * corners
    base, slope = np.ascontiguousarray(base[:, :-1]), np.ascontiguousarray(slope[:, :-1])

    def over_rate(draw_kw: np.ndarray) -> np.ndarray:
        return limits.penalty * np.maximum(np.maximum(draw_kw - fastest, slowest - draw_kw), 0)

    def cost_of(hour: int | slice, draw_kw: np.ndarray) -> np.ndarray:
        """By combination, for draws of the shape (move, day)."""
        return (base[hour][..., None, :] + slope[hour][..., None, :] * draw_kw).max(axis=-4) + over_rate(draw_kw)

    half = np.linspace(0, 1, MOVES // 2 + 1)
    even = store.draw_kw(
        np.concatenate(
            [
                half * np.maximum(store.added_kwh(slowest), -size),
                half[1:] * np.minimum(store.added_kwh(fastest), size),
            ]
        )
    )
    even = np.broadcast_to(even[:, None], (len(even), days))
    inner, inner_cost = (a[:, 1:-1].reshape(HOURS, -1, days) for a in (corners, corner_cost))
    moves = store.added_kwh(np.concatenate([np.broadcast_to(even, (HOURS, *even.shape)), inner], axis=1))
    move_cost = np.concatenate([cost_of(slice(None), even).min(axis=1), inner_cost + over_rate(inner)], axis=1)

    cell = size / (LEVELS - 1)
    first = np.arange(days) * (LEVELS + 1)

    def options(hour: int, content: np.ndarray, future: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For contents (level, day): each move's own cost, its cost to the day's end, and where it leads."""
        least, most = limits.least[:, hour], limits.most[:, hour]
        kept = content * store.keeps[:, hour]
        exact = np.stack([least - kept, most - kept])
        exact_cost = cost_of(hour, store.draw_kw(exact).reshape(-1, days)).min(axis=0).reshape(exact.shape)
        reached = np.concatenate([moves[hour][:, None] + kept, exact + kept])
        held = np.minimum(np.maximum(reached, least), most)
        own = abs(reached - held) * limits.penalty
        own[:-2] += move_cost[hour][:, None]
        own[-2:] += exact_cost
        position = np.minimum(held / cell, LEVELS - 1)
        below = position.astype(np.intp)
        position -= below
        below += first
        return own, own + future[below] + position * np.diff(future)[below], reached

    futures = np.zeros((HOURS, days, LEVELS + 1))
    grid = np.linspace(0, size, LEVELS)[:, None]
    for hour in range(HOURS - 1, 0, -1):
        futures[hour - 1, :, :-1] = options(hour, grid, futures[hour].ravel())[1].min(axis=0).T

    content, cost, each = limits.start, np.zeros(days), np.arange(days)
    draw_kw, combination = np.zeros((days, HOURS)), np.zeros((days, HOURS), int)
    for hour in range(HOURS):
        own, total, reached = options(hour, content[None], futures[hour].ravel())
        best = total[:, 0].argmin(axis=0)
        cost += own[best, 0, each]
        draw_kw[:, hour] = store.draw_kw(reached[best, 0, each] - content * store.keeps[:, hour])
        combination[:, hour] = cost_of(hour, draw_kw[None, :, hour])[:, 0].argmin(axis=0)
        content = np.clip(reached[best, 0, each], limits.least[:, hour], limits.most[:, hour])
    return Schedule(cost, combination, draw_kw)
