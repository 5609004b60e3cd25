"""Groups of hours, over which the map's flows are averaged. Any grouping is valid; like hours make the bound tight."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from domes_core.model.problem import Problem
from domes_core.scenario.schema import HOURS

GROUPED_PARTS = 4500
"""Groups times sites and lines: a map of this size takes HiGHS about half a minute."""
FEWEST_GROUPS, MOST_GROUPS = 4, 24
MOST_PEAKS = 4
"""Hours that get a group of their own besides, because they size plants and lines."""
MOST_SHAPES = 12
"""Of a carrier's demands, by which hours are told apart."""


@dataclass(eq=False)
class Alike:
    """Demands that differ only by a factor."""

    shape: np.ndarray
    """None is above its peak times this."""
    peaks_kw: dict[int, float] = field(default_factory=dict)
    """By node."""


@lru_cache(maxsize=16)
def demand_shapes(problem: Problem, carrier: str) -> list[Alike]:
    found: dict[bytes, Alike] = {}
    for (node, c), kw in problem.demand_kw.items():
        if c == carrier and kw.any():
            shape = kw / kw.max()
            alike = found.setdefault(shape.round(6).tobytes(), Alike(shape))
            alike.shape, alike.peaks_kw[node] = np.maximum(alike.shape, shape), float(kw.max())
    return list(found.values())


def _features(problem: Problem, prices: Mapping[str, np.ndarray]) -> np.ndarray:
    """For each hour, its prices and demands, all as EUR an hour."""
    features = [np.zeros(problem.weight.size * HOURS)]
    for carrier, price in prices.items():
        demands = sorted((d.shape * sum(d.peaks_kw.values()) for d in demand_shapes(problem, carrier)), key=np.mean)
        total_kw = sum(kw.mean() for kw in demands)
        usual = np.minimum(price, np.quantile(price, 0.97))  # The dearest hours pay for sizes.
        features.append((usual * total_kw).ravel())
        features += [(kw * usual.mean() * np.sqrt(total_kw / kw.mean())).ravel() for kw in demands[-MOST_SHAPES:]]
    return np.column_stack(features)


def _clusters(features: np.ndarray, weight: np.ndarray, count: int) -> np.ndarray:
    """Cut the group that spreads most in two, across its longest axis, until there are enough."""
    groups = np.zeros(len(weight), int)
    for new in range(1, count):
        means = np.array([np.average(features[groups == g], 0, weight[groups == g]) for g in range(new)])
        apart = (features - means[groups]) * np.sqrt(weight)[:, None]
        hours = np.flatnonzero(groups == np.bincount(groups, (apart**2).sum(axis=1)).argmax())
        beyond = apart[hours] @ np.linalg.eigh(apart[hours].T @ apart[hours])[1][:, -1] > 1e-9
        if beyond.all() or not beyond.any():
            break
        groups[hours[beyond]] = new
    return groups


def _peak_hours(problem: Problem) -> list[int]:
    """Those of the most kW of demand. What can be bought seldom sizes a plant, and comes last."""
    peaks: dict[tuple[bool, int], float] = defaultdict(float)
    for (_, carrier), kw in problem.demand_kw.items():
        peaks[carrier in problem.markets, int(kw.argmax())] += kw.max()
    return [hour for _, hour in sorted(peaks, key=lambda peak: (peak[0], -peaks[peak]))[:MOST_PEAKS]]


class HourGroups:
    def __init__(self, problem: Problem, prices: Mapping[str, np.ndarray]) -> None:
        """`prices` say what a kWh of each carrier is worth in each hour."""
        weight = np.repeat(problem.weight, HOURS)
        count = np.clip(GROUPED_PARTS // (len(problem.sites) + len(problem.routes) + 1), FEWEST_GROUPS, MOST_GROUPS)
        groups = _clusters(_features(problem, prices), weight, count)
        peaks = _peak_hours(problem)
        groups[peaks] = count + np.arange(len(peaks))
        self.of = np.unique(groups, return_inverse=True)[1].reshape(-1, HOURS)
        """The group of each (day, hour)."""
        hours = np.bincount(self.of.ravel(), weight)
        self.shape = (len(hours),)
        self.share = weight.reshape(self.of.shape) / hours[self.of]
        """Of each hour in its group."""
        self.of_year = hours / hours.sum()

    def mean(self, values: np.ndarray | float) -> np.ndarray:
        return np.bincount(self.of.ravel(), (self.share * values).ravel())

    def best_hours(self, values: np.ndarray) -> np.ndarray:
        """For each group, the flat position of its highest value."""
        order = np.lexsort((values.ravel(), self.of.ravel()))
        return order[np.bincount(self.of.ravel()).cumsum() - 1]
