"""The scenario's hourly inputs on a plan's typical days, and their sums over the year."""

from functools import lru_cache

import numpy as np

from domes_core.results.plan import Plan
from domes_core.scenario.schema import DAYS, HOURS, CarnotCorrection, Demand, Hourly


def hourly(plan: Plan, source: Hourly | Demand | CarnotCorrection) -> np.ndarray:
    """One of the scenario's hourly inputs, on the plan's typical days."""
    if isinstance(source, CarnotCorrection):
        supply_k, source_k = (hourly(plan, t) + 273.15 for t in (source.carnot.supply_c, source.carnot.source_c))
        return supply_k / np.maximum((supply_k - source_k) * (-1) ** source.carnot.cooling, source.carnot.min_lift_k)
    if isinstance(source, int | float):
        return np.full((len(_calendar(plan)[0]), HOURS), float(source))
    return on_days(plan, plan.year.demand_kw(source) if isinstance(source, Demand) else plan.year.values(source))


def on_days(plan: Plan, values: np.ndarray) -> np.ndarray:
    """The plan's typical days out of 8,760 values."""
    return values.reshape(DAYS, HOURS)[_calendar(plan)[0] - 1]


def annual_sum(plan: Plan, values: np.ndarray) -> float:
    """The year's total of an hourly array, each typical day counted for the days that it represents."""
    return float(_calendar(plan)[1] @ values.sum(axis=1))


def _calendar(plan: Plan) -> tuple[np.ndarray, np.ndarray]:
    return _days_and_weights(tuple(plan.day_map))


@lru_cache(maxsize=8)
def _days_and_weights(day_map: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
    return np.unique(day_map, return_counts=True)
