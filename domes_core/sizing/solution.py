"""What travels between the search and the workers that hold the model."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from domes_core.model.lines import LineSize
from domes_core.model.problem import Layout, Problem
from domes_core.results.plan import Exchange, Line, Plan, Unit
from domes_core.sizing.islands import Island


@dataclass(frozen=True, eq=False)
class Decisions:
    """All the binary variables of a plan."""

    layout: Layout
    on: Mapping[int, np.ndarray]
    line_sizes: Mapping[int, LineSize] = field(default_factory=dict)
    """By line. Pricing takes a larger one where it must, and chooses for a line that has none."""
    drawn: Mapping[Any, np.ndarray] = field(default_factory=dict)
    """What the screening LP expects each point of a network to draw. It only makes pricing quicker."""


@dataclass(frozen=True, eq=False)
class Solution:
    """A plan without its scenario, and not yet audited."""

    decided: Decisions
    units: tuple[Unit, ...]
    lines: tuple[Line, ...]
    exchanges: tuple[Exchange, ...]
    capital_cost: float
    operating_cost: float
    co2_t: float

    @property
    def cost(self) -> float:
        return self.capital_cost + self.operating_cost

    def meets(self, cap_t: float | None) -> bool:
        return cap_t is None or self.co2_t <= cap_t + 1e-7 * (abs(cap_t) + 1)

    def plan(self, problem: Problem) -> Plan:
        """A plan that a price on CO2 led to is the cheapest for its CO2, which therefore stands as its cap."""
        figures = {name: value for name, value in vars(self).items() if name != "decided"}
        figures["operating_cost"] -= problem.co2_price * self.co2_t
        cap_t = self.co2_t if problem.co2_price else problem.co2_cap_t
        return Plan(problem.scenario, problem.year, problem.day_map, **figures, co2_cap_t=cap_t)


PricedIslands = dict[Island, Solution]
