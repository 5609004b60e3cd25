"""The variables that outlast a stage: when something is built, what that costs over the path, and the limits on it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from domes_core.model.buildable import annuity
from domes_core.model.lp_builder import LpBuilder
from domes_core.model.problem import UnitCandidate
from domes_core.scenario.schema import Asset
from domes_core.scenario.stages import RENOVATIONS, last_year, works_until
from domes_core.studies.pathway.stage_problems import SiteKey, StageProblems

Sum = list[tuple[int, float]]
"""Columns, each with its coefficient."""
LEAST_SIZE = 1e-3
"""Of anything new, so that the next stage knows it to exist."""


def times(terms: Sum, factor: float) -> Sum:
    return [(column, factor * coefficient) for column, coefficient in terms]


def value(terms: Sum, values: np.ndarray) -> float:
    return float(sum(values[column] * coefficient for column, coefficient in terms))


@dataclass(eq=False)
class Standing:
    """A plant in one stage: whether it stands, and how large."""

    built: Sum = field(default_factory=list)
    size: Sum = field(default_factory=list)


class Ledger:
    """One program over all stages. Its objective is the discounted cost."""

    def __init__(self, stages: StageProblems) -> None:
        self.stages, self.calendar, self.lp = stages, stages.calendar, LpBuilder()
        self.binary: list[int] = []
        self.one = self.column(1, 1)
        self.costs: Sum = []
        self.used: dict[tuple[str, int], Sum] = defaultdict(list)
        """By the key of a limit and the stage: what counts against it."""
        self.plants: dict[SiteKey, list[Standing]] = {}
        self._renovated: dict[tuple[int, int], int] = {}
        self.sites = [{(s.node, s.technology.name): s for s in problem.sites} for problem in stages.problems]

    def column(self, lower: float = 0.0, upper: float = np.inf) -> int:
        return int(self.lp.columns(None, (), 0.0, lower, upper))

    def choice(self, lower: float = 0.0) -> int:
        self.binary.append(self.column(lower, 1))
        return self.binary[-1]

    def require(self, terms: Sum, lower: float = -np.inf, upper: float = np.inf) -> None:
        columns, coefficients = np.array([c for c, _ in terms], int), np.array([x for _, x in terms], float)
        self.lp.rows(None, (), [(columns, coefficients)], lower, upper)

    def buy(self, terms: Sum, annual_cost: float, asset: Asset, first: int, last: int | None = None) -> None:
        """Pay in the stage `first` for something of this annual cost that stands until `last`, or to the end."""
        share = annuity(self.stages.problems[first].scenario.interest_rate, asset)
        if annual_cost and share:
            last, price = self.calendar.final if last is None else last, annual_cost / share
            worth = asset.om_share * self.calendar.worth(first, last)
            worth += (share - asset.om_share) * self.calendar.paying_off(first, last, asset.lifetime_years)
            self.costs += times(terms, price * worth)
            self.used["max_investment", first] += times(terms, price * (1 - asset.grant_share))

    def steps(self, columns: Sequence[int], before: float = 0.0) -> list[Sum]:
        """By how much these columns, one for each stage, rise in each. They may not fall."""
        rises = [[(int(columns[0]), 1.0), (self.one, -before)]]
        for t in range(1, len(columns)):
            rises.append([(int(columns[t]), 1.0), (int(columns[t - 1]), -1.0)])
            self.require(rises[-1], lower=0)
        return rises

    def _is_renovated(self, node: int, t: int) -> int:
        """A building counts once in a stage, however many measures it gets."""
        if (node, t) not in self._renovated:
            self._renovated[node, t] = self.choice()
            self.used[RENOVATIONS, t].append((self._renovated[node, t], 1.0))
        return self._renovated[node, t]

    def plant(self, key: SiteKey, most: float = np.inf, grows: bool = True) -> list[Standing]:
        """A site through the stages: what exists, and then a new plant from any stage on, but one at a time.

        An enlargement goes with its plant. Unless it `grows`, only what exists today can be enlarged.
        """
        scenario, calendar = self.stages.scenario, self.calendar
        sites: list[UnitCandidate | None] = [found.get(key) for found in self.sites]
        asset, standing = scenario.technologies[key[1]], [Standing() for _ in sites]

        def add(first: int, last: int, built: int, room: float, stages: range) -> list[int]:
            added = [self.column(0, room) for _ in stages]
            for t, column in zip(stages, added, strict=True):
                self.buy([(column, 1.0)], self.sites[t][key].cost_per_size, asset, t, last)
                for later in standing[t : last + 1]:
                    later.size.append((column, 1.0))
            for later in standing[first : last + 1]:
                later.built.append((built, 1.0))
            for t, column in zip(stages, added, strict=True) if asset.saved_share else ():
                self.require([(self._is_renovated(key[0], t), room), (column, -1.0)], lower=0)
            if added:
                self.require([*((column, 1.0) for column in added), (built, -room)], upper=0)
            return added

        gone = 0
        if sites[0] is not None and sites[0].existing:
            gone = calendar.last_stage(works_until(scenario.nodes[key[0]].technologies[key[1]], asset)) + 1
            room = min(sites[0].most, most) - sites[0].existing
            add(0, gone - 1, self.one, room, range(gone * (room > 0)))
            for later in standing[:gone]:
                later.size.append((self.one, sites[0].existing))
        for t, site in enumerate(sites):
            if site is not None and t >= gone:
                built, last = self.choice(), calendar.last_stage(last_year(calendar.years[t], asset))
                self.buy([(built, 1.0)], site.fixed_cost, asset, t, last)
                room = min(site.most, max(most, LEAST_SIZE))
                first, *_ = add(t, last, built, room, range(t, (last if grows else t) + 1))
                self.require([(first, 1.0), (built, -min(max(site.least, LEAST_SIZE), room))], lower=0)
            if site is not None:
                self.require(standing[t].built, float(site.required), 1)
                if site.least > site.existing > 0:
                    self.require(standing[t].size, lower=site.least)
        self.plants[key] = standing
        return standing
