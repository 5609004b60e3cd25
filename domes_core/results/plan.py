"""A plan: what is built, how large, and how it runs. Hourly arrays have a row for each typical day."""

import hashlib
from dataclasses import dataclass, field

import numpy as np

from domes_core.results.year_check import YearCheck
from domes_core.scenario.schema import Scenario
from domes_core.timeseries.year import Year

NO_SIZE = 1e-3
"""A plant or store up to this size is none, and is not drawn. Only one that is forced can be in a plan."""


@dataclass(frozen=True, eq=False)
class Unit:
    """A plant or store that exists or is built. A store's input is its charge, and its output its discharge."""

    node: str
    technology: str
    size: float
    """Total, including `existing_size`."""
    existing_size: float
    input_kw: dict[str, np.ndarray] = field(repr=False)
    output_kw: dict[str, np.ndarray] = field(repr=False)
    on: np.ndarray | None = field(default=None, repr=False)
    """0 or 1, for a unit that has an on/off state."""
    midnight_kwh: np.ndarray | None = field(default=None, repr=False)
    """A store's content at the start of each of the 365 days."""


@dataclass(frozen=True, eq=False)
class Line:
    """A pipe or cable that exists or is built. A one-way line flows from `start` to `end`."""

    carrier: str
    street: int
    """Position in the scenario's list of streets."""
    start: str
    end: str
    capacity_kw: float
    """Total, including `existing_kw`."""
    existing_kw: float
    forward_kw: np.ndarray = field(repr=False)
    """Sent from `start`, before losses."""
    backward_kw: np.ndarray = field(repr=False)
    """Sent from `end`, before losses."""
    size: str | None = None
    """Its name in the network's table, if there is one. `existing_kw` is then the capacity of the size that exists."""
    runs: int = 1
    """How many of that size lie side by side."""


@dataclass(frozen=True, eq=False)
class Exchange:
    """What a node buys and sells of one carrier."""

    node: str
    carrier: str
    import_kw: np.ndarray = field(repr=False)
    export_kw: np.ndarray = field(repr=False)
    connection_kw: float | None = None
    """Capacity of a grid connection that the plan pays for."""


@dataclass(frozen=True, eq=False)
class Plan:
    """What to build and how to run it. Costs are EUR a year, and all figures hold on the typical days."""

    scenario: Scenario = field(repr=False)
    year: Year = field(repr=False)
    day_map: tuple[int, ...] = field(repr=False)
    """For each day of the year, the day (1-365) that represents it."""
    units: tuple[Unit, ...] = field(repr=False)
    lines: tuple[Line, ...] = field(repr=False)
    exchanges: tuple[Exchange, ...] = field(repr=False)
    capital_cost: float
    operating_cost: float
    co2_t: float
    co2_cap_t: float | None = None
    lower_bound: float | None = None
    """No plan of any layout costs less."""
    convergence: tuple[tuple[float, float], ...] = field(default=(), repr=False)
    """Seconds since the start and annual cost, for each better plan that the search found."""
    waste_checked: bool = field(default=True, repr=False)
    """False for a stored plan that does not say so: it may burn energy at negative prices, and still opens."""
    never_burns: bool = field(default=True, repr=False)
    """The same at all other prices."""
    sized_for_it: bool = field(default=True, repr=False)
    """False for a plan that is only run on these inputs. The rules for a design then do not apply."""
    checked: YearCheck | None = field(default=None, repr=False)
    """A changed copy of a plan inherits this, so read `year_check`."""
    converged: bool | None = field(default=None, repr=False)
    """Whether the search ended by itself, or was cut short by its budget or a cancel. None if that is not known."""

    @property
    def year_check(self) -> YearCheck | None:
        """How it fares in all 8,760 hours, if that was checked when it was found, or is stored beside it."""
        return self.checked if self.checked and self.checked.fingerprint == self.fingerprint else None

    @property
    def held(self) -> YearCheck | None:
        """Its check, if it was asked to hold all year and does. A headline then gives that year's figures."""
        check = self.year_check if self.scenario.must_hold else None
        return check if check and check.holds else None

    @property
    def fingerprint(self) -> str:
        """Tells this plan from another, and is the same after it has been stored."""
        sizes = [*(unit.size for unit in self.units), *(line.capacity_kw for line in self.lines)]
        figures = np.array([self.capital_cost, self.operating_cost, self.co2_t, *sizes, *self.day_map], "<f8")
        return hashlib.sha256(figures.tobytes()).hexdigest()[:16]

    @property
    def annual_cost(self) -> float:
        return self.capital_cost + self.operating_cost

    @property
    def gap(self) -> float | None:
        """By what share the plan can at most be dearer than the cheapest possible, where that is known."""
        return None if self.lower_bound is None or self.lower_bound <= 0 else self.annual_cost / self.lower_bound - 1

    @property
    def days(self) -> tuple[int, ...]:
        """The typical days in rising order: the rows of every hourly array."""
        return tuple(sorted(set(self.day_map)))


@dataclass(frozen=True)
class Progress:
    """Where a running search stands."""

    elapsed_s: float
    time_limit_s: float
    layouts: int
    """How many layouts have been looked at."""
    best: Plan | None
    """The best audited plan so far."""
    front: tuple[Plan, ...] = ()
    """The points of a Pareto front found so far, cheapest first."""
    checking: bool = False
    """Whether the search is over, and its plan is being made to hold all year."""
