"""Which layouts the model prices, and when: one early, better ones now and then, and the best just before the end."""

import time
from collections import Counter
from functools import partial

import numpy as np

from domes_core.model.problem import Layout
from domes_core.search import tasks
from domes_core.search.evaluation import Evaluation
from domes_core.search.evolution.population import Population
from domes_core.search.state import SearchState
from domes_core.search.statistics import timed
from domes_core.sizing import pricing
from domes_core.sizing.solution import Decisions, PricedIslands, Solution


class Finalists:
    def __init__(self, run: SearchState, population: Population, islands: PricedIslands) -> None:
        self.run, self.population, self.settings = run, population, run.settings.finalists
        self._islands = islands
        self._same_days = population.problem is run.problem
        self._priced: set[Evaluation] = set()
        self._under_way = 0
        self._due = 0.0
        """The share of the budget after which the next is priced."""
        self._lowest = np.inf
        """The lowest estimate among the evaluations that gave a plan."""
        self._took_s, self._took_effort = 0.0, np.ones(2)

    @property
    def needed_s(self) -> float:
        """Time to keep for pricing the best layout."""
        growth = [(self._effort(member.layout) / self._took_effort).max() for member in self.population.members[:1]]
        return self.settings.time_margin * self._took_s * float(max([*growth, 1])) + self.settings.extra_s

    def _effort(self, layout: Layout) -> np.ndarray:
        """Two measures that the time to price a layout grows with: its plants on a line, and those beside another.

        A building's only plant is mostly folded away, and takes no time.
        """
        sites = self.population.problem.sites
        at_nodes = Counter(sites[s].node for s in layout.sites)
        beside_another = sum(count for count in at_nodes.values() if count > 1)
        bulk = self.population.bulk(layout)
        return np.array([bulk + self.settings.base_bulk, beside_another + self.settings.base_sites])

    @property
    def saving_missed(self) -> float:
        """By what share the best layout's estimate is below that of the best one priced."""
        estimates = [member.cost for member in self.population.members if member.feasible]
        return (
            (self._lowest - estimates[0]) / abs(self._lowest) if estimates and 0 < abs(self._lowest) < np.inf else 0.0
        )

    def start(self, opening: bool, ending: bool) -> bool:
        """Start pricing the best layout that is not priced yet, if that is due.

        While the search is `opening` with its guesses, one plan is enough: the lead changes faster than it is priced.
        """
        run, members = self.run, self.population.members
        missing_cap = run.best is None and not any(member.feasible for member in members)
        usable = [member for member in members if (member.supplied if missing_cap else member.feasible)]
        evaluation = next((member for member in usable if member not in self._priced), None)
        if evaluation is None or (self._under_way and not (ending and evaluation is usable[0])):
            return False
        gain = (self._lowest - evaluation.cost) / (abs(evaluation.cost) + 1)
        first = run.closest is None and not opening if missing_cap else run.best is None
        at_risk = (
            gain > self.settings.worth_securing
            and not run.repeatable
            and run.left_s < self.settings.securing_within * self.needed_s
        )
        due = at_risk or (gain > self.settings.worth_pricing and run.spent >= self._due)
        first = first or (gain > self.settings.worth_at_once and not missing_cap)
        if not (first or (gain > 1e-7 if ending else due and not opening)):
            return False
        self._priced.add(evaluation)
        self._under_way += 1
        then = partial(self._take, evaluation)
        if self._same_days:
            known = {island: self._islands[island] for island in evaluation.by_island if island in self._islands}
            run.start(then, timed, pricing.price, run.shared_problem, evaluation.decisions, None, known)
        else:
            run.start(
                then, timed, tasks.price_on_all_days, run.shared_problem, evaluation.layout, evaluation.merged("sizes")
            )
        return True

    def start_unscreened(self, layout: Layout) -> None:
        """Price a layout that has no on/off states, and no evaluation yet."""
        run = self.run

        def take(answer: tuple[Solution | None, float] | None) -> None:
            found = self._offer(layout, answer)
            if found is not None and run.meets_cap(found):
                self._lowest = min(self._lowest, found.cost)

        self._under_way += 1
        run.start(take, timed, pricing.price, run.shared_problem, Decisions(layout, {}))

    def _offer(self, layout: Layout, answer: tuple[Solution | None, float] | None) -> Solution | None:
        """Pass a plan on, and note how long it took with its audit."""
        (found, seconds), began = answer or (None, 0.0), time.monotonic()
        self._under_way -= 1
        self.run.offer(found)
        self._took_s = max(seconds + time.monotonic() - began, self.settings.memory * self._took_s)
        self._took_effort = self._effort(layout)
        return found

    def _take(self, evaluation: Evaluation, answer: tuple[Solution | None, float] | None) -> None:
        run, found = self.run, self._offer(evaluation.layout, answer)
        pause = (
            self.settings.repeatable_pause
            if run.repeatable
            else self.settings.pause_factor * self._took_s / run.executor.slots / run.budget.seconds
        )
        pause = (
            self.settings.first_pause
            if self._lowest == np.inf
            else max(pause, min(run.spent / 2, self.settings.most_pause))
        )
        # A count of evaluations may be far more than the time limit allows, so there the pause at most doubles it.
        self._due = run.spent + (min(pause, run.spent) if run.repeatable else pause)
        if found is not None and (run.meets_cap(found) or not evaluation.feasible):
            self._lowest = min(self._lowest, evaluation.cost)
        elif evaluation.feasible and self._same_days and evaluation in self.population.members[:1]:
            # The short cuts hid something. The model can still choose states for this layout itself.
            run.start(
                run.offer_solved,
                tasks.solve_mixed,
                run.shared_problem,
                evaluation.layout,
                run.limits(self.settings.rescue_share),
            )
