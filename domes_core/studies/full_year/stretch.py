"""A run of real days, cut out of a pinned problem that has all 365 (see `sizing.pinned`)."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from domes_core.model.problem import Problem
from domes_core.scenario.schema import DAYS
from domes_core.sizing.islands import Island
from domes_core.studies.operation.branches import FoldedProblem
from domes_core.studies.operation.flows import Flows
from domes_core.timeseries.year import Year

EVERY_DAY = tuple(range(1, DAYS + 1))


@dataclass(frozen=True, eq=False)
class Stretch:
    """Days in a row for a part of the district, and what ties them to the rest of the year."""

    island: Island
    first: int
    """Counted from 0. A stretch may pass New Year."""
    days: int
    levels_kwh: Mapping[int, np.ndarray]
    """By store: its content at each midnight, one more than there are days. The first and last bind, but not in a
    whole year, which closes on itself. The others are a guess."""
    open_end: bool = False
    """The last content is free."""
    peaks_kw: Mapping[int, float] = field(default_factory=dict)
    """By gate: the highest import that is paid for anyway."""
    co2_budget_t: float | None = None
    cap_price: float = 0.0
    """EUR a tonne that the CO2 cap costs the plan at the margin."""
    least_above_kwh: Mapping[str, float] = field(default_factory=dict)
    """As in `FoldedProblem`."""

    @property
    def dates(self) -> np.ndarray:
        return (self.first + np.arange(self.days)) % DAYS

    @property
    def whole_year(self) -> bool:
        return self.days == DAYS


@dataclass(frozen=True, eq=False)
class Operated:
    """How a stretch runs."""

    flows: Flows
    cramped: np.ndarray
    """For its start and its end: whether it would fail less if a store held more or less there."""
    doubtful: np.ndarray
    """For its start and its end: whether whole states fail there, so that another content might help."""


class _RealDays(FoldedProblem):
    """Its days are numbered from 1, and each counts once."""

    @cached_property
    def weight(self) -> np.ndarray:
        return np.ones(len(self.days))


def problem_on(problem: Problem, stretch: Stretch) -> FoldedProblem:
    """The stretch's days and demands. The dates after it are mapped to its last day, and mean nothing."""
    demand_kw = {place: problem.demand_kw[place] for place in sorted(stretch.island.demands)}
    # Part of a year should save what CO2 it cheaply can, even within its budget: another part may need that.
    co2_price = 0.0 if stretch.whole_year else 0.9 * stretch.cap_price
    part = _picked(replace(problem, demand_kw=demand_kw).steered(co2_price), stretch.dates, {})
    day_map = tuple(min(day, stretch.days) for day in EVERY_DAY)
    kept = {entry.name: getattr(part, entry.name) for entry in fields(part)}
    kept["least_above_kwh"] = dict(stretch.least_above_kwh)
    return replace(_RealDays(**kept), day_map=day_map, co2_cap_t=stretch.co2_budget_t)


def repeats(problem: Problem, day_map: tuple[int, ...]) -> bool:
    """Whether every day of the year is the same as the day that represents it, in all that the equations read."""
    hourly: dict[int, Any] = {}
    _picked(problem, np.arange(DAYS), hourly)
    arrays, rows = (value for value in hourly.values() if isinstance(value, np.ndarray)), np.array(day_map) - 1
    return all(np.allclose(array, array[rows], rtol=1e-9, atol=0) for array in arrays)


def _picked(value: Any, rows: np.ndarray, done: dict[int, Any]) -> Any:
    """A copy with these rows of every hourly array in it. What was shared stays shared."""
    if id(value) not in done:
        if isinstance(value, np.ndarray):
            done[id(value)] = value[rows]
        elif isinstance(value, dict):
            return {key: _picked(item, rows, done) for key, item in value.items()}
        elif isinstance(value, tuple):
            return tuple(_picked(item, rows, done) for item in value)
        elif is_dataclass(value) and not isinstance(value, Year | type):
            changes = {entry.name: _picked(getattr(value, entry.name), rows, done) for entry in fields(value)}
            done[id(value)] = replace(value, **changes)
    return done.get(id(value), value)
