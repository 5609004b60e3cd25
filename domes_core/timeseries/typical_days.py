"""Typical days by k-medoids, with each carrier's peak day added (paper, 2.1.1 and 5.1).

A typical day is a real day and is never rescaled. So the medoids are chosen both to be like the days that they stand
for and to keep each series' annual total.
"""

from collections import defaultdict

import numpy as np

from domes_core.scenario.columns import uses
from domes_core.scenario.schema import DAYS, HOURS, Demand, Scenario
from domes_core.scenario.tariffs import hours_of
from domes_core.timeseries.year import Pattern, Year, pattern_of

DEFAULT_COUNT = 10
_WEIGHT_OF_TOTALS = 4.0
"""An error of 1 % in the annual totals counts as much as 4 % more distance between days and their medoids."""
_MOST_PASSES = 8

Series = list[tuple[np.ndarray, float]]
"""Hourly values, each with its weight."""


def day_map(scenario: Scenario, year: Year) -> tuple[int, ...]:
    """For each of the 365 days, the day (1-365) that represents it."""
    days = scenario.tables.day_map or cluster_days(scenario, year, scenario.time.typical_days or DEFAULT_COUNT)
    return scenario.time.with_extra_days(days)


def cluster_days(scenario: Scenario, year: Year, count: int) -> tuple[int, ...]:
    """A day map of `count` clusters, or fewer if fewer days differ, and a day of its own for each carrier's peak."""
    if count < 1:
        raise ValueError("At least one typical day is needed.")
    series, totals = _series(scenario, year)
    peaks = {int(total.argmax()) // HOURS for total in totals if _varies(total) and scenario.time.peak_days}
    days = np.arange(DAYS)
    others = np.setdiff1d(days, list(peaks))
    if count < len(others):
        days[others] = others[_cluster([item for item in series if _varies(item[0])], others, count)]
    return tuple((days + 1).tolist())


def _varies(values: np.ndarray) -> bool:
    """Whether any day differs from the first."""
    return bool((values.reshape(DAYS, HOURS) != values[:HOURS]).any())


def _series(scenario: Scenario, year: Year) -> tuple[Series, list[np.ndarray]]:
    """What the days are compared by, and each carrier's total demand.

    A total weighs 1, and so do its shapes together. Each column of a price, a network, or a technology that some
    node has weighs 1, and so do the periods of a tariff together.
    """
    shapes: dict[str, dict[Pattern, float]] = defaultdict(lambda: defaultdict(float))
    for node in scenario.nodes:
        for carrier, demand in node.demand.items():
            mwh = year.demand_kw(demand).sum() / 1000 if demand.annual_mwh is None else demand.annual_mwh
            if mwh > 0:
                shapes[carrier][pattern_of(demand)] += mwh
    series: Series = []
    totals = []
    for annual_mwh in shapes.values():
        alike: dict[tuple[str | None, str | None], np.ndarray] = {}
        for (s, p, hours), mwh in annual_mwh.items():
            kw = year.demand_kw(Demand(shape=s, profile=p, annual_mwh=mwh, full_load_hours=hours))
            alike[s, p] = alike.get((s, p), 0) + kw
        parts = list(alike.values())
        totals.append(total := np.sum(parts, axis=0))
        series += [(total, 1.0), *((part, part.sum() / total.sum()) for part in parts)]
    placed = {name for node in scenario.nodes for name in node.technologies}
    technologies = {name: technology for name, technology in scenario.technologies.items() if name in placed}
    traders = tuple(node.model_copy(update={"demand": {}}) for node in scenario.nodes if node.tariffs)
    supply_side = scenario.model_copy(update={"technologies": technologies, "nodes": traders})
    names = dict.fromkeys(use.value for use in uses(supply_side) if isinstance(use.value, str))
    series += [(year.columns[name], 1.0) for name in names]
    tariffs = [*scenario.carriers.values(), *(tariff for node in traders for tariff in node.tariffs.values())]
    for periods in dict.fromkeys(tariff.periods for tariff in tariffs):
        series += [(1.0 * hours_of(period), 1 / len(periods)) for period in periods]
    return series, totals


def _cluster(series: Series, days: np.ndarray, count: int) -> np.ndarray:
    """For each of `days`, the position among them of its medoid."""
    if not series:
        return np.zeros(len(days), dtype=int)
    points, shares = [], []
    for values, weight in series:
        by_day = values.reshape(DAYS, HOURS)[days]
        points.append((by_day - values.min()) * (np.sqrt(weight) / np.ptp(values)))
        shares.append(by_day.sum(axis=1) * (np.sqrt(weight) / np.abs(values).sum()))
    distance = _distances(np.hstack(points))
    medoids = _build(distance, count)
    daily = np.column_stack(shares) / np.sqrt(sum(weight for _, weight in series))
    if daily.shape[1] > 32:  # Many metered buildings: their main components are enough, and keep the swaps quick.
        left, size, _ = np.linalg.svd(daily, full_matrices=False)
        daily = left[:, :32] * size[:32]
    medoids = np.sort(_swap(distance, daily, medoids))
    return medoids[distance[:, medoids].argmin(axis=1)]


def _distances(points: np.ndarray) -> np.ndarray:
    """Euclidean, and rounded so that equal days are at 0 and the last bits of a machine's arithmetic decide nothing."""
    products = points @ points.T
    lengths = products.diagonal()
    return np.sqrt((lengths[:, None] + lengths - 2 * products).clip(0).round(9))


def _build(distance: np.ndarray, count: int) -> np.ndarray:
    """PAM's first phase: add the day that shortens the distances most, until there are enough."""
    medoids: list[int] = []
    nearest = np.full(len(distance), np.inf)
    while len(medoids) < count and nearest.any():
        medoids.append(int(np.minimum(distance, nearest).sum(axis=1).argmin()))
        nearest = np.minimum(nearest, distance[medoids[-1]])
    return np.array(medoids)


def _swap(distance: np.ndarray, daily: np.ndarray, medoids: np.ndarray) -> np.ndarray:
    """PAM's second phase: put the best day in each medoid's place, with the annual totals as part of the cost."""
    scale = distance[medoids].min(axis=0).sum()
    for _ in range(_MOST_PASSES if scale > 0 else 0):
        before = medoids.copy()
        for slot in range(len(medoids)):
            rest = np.delete(medoids, slot)
            nearest, standing_in = np.full(len(distance), np.inf), np.zeros_like(daily)
            if rest.size:
                nearest, standing_in = distance[rest].min(axis=0), daily[rest[distance[rest].argmin(axis=0)]]
            taken = (distance < nearest).astype(float)
            totals = standing_in.sum(axis=0) + taken.sum(axis=1)[:, None] * daily - taken @ standing_in
            cost = np.minimum(distance, nearest).sum(axis=1) / scale
            cost += _WEIGHT_OF_TOTALS * np.linalg.norm(totals - daily.sum(axis=0), axis=1)
            cost[nearest == 0] = np.inf
            if cost[best := cost.round(9).argmin()] < cost[medoids[slot]] - 1e-9:
                medoids[slot] = best
        if (medoids == before).all():
            break
    return medoids
