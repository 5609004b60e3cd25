"""Hand layouts to the workers, and take what they find into the population."""

import time
from collections.abc import Callable
from functools import partial
from random import Random
from typing import Any

import numpy as np

from domes_core.model.problem import Layout, Problem
from domes_core.search.evaluation import Evaluation, evaluate
from domes_core.search.evolution import operators
from domes_core.search.evolution.convergence import Convergence
from domes_core.search.evolution.finalists import Finalists
from domes_core.search.evolution.operators import Operator
from domes_core.search.evolution.own_supplies import OwnSupplySearch
from domes_core.search.evolution.own_supply import supply_best
from domes_core.search.evolution.population import Population
from domes_core.search.state import SearchState
from domes_core.search.statistics import timed

Then = Callable[[Evaluation | None], None]
Task = Callable[..., Evaluation | None]


def _name(operator: Callable[..., Any]) -> str:
    return (operator.func if isinstance(operator, partial) else operator).__name__


class Trials:
    def __init__(self, run: SearchState, problem: Problem, rng: Random) -> None:
        """`problem` is the run's, perhaps on fewer days."""
        self.run, self.problem, self.rng, self.settings = run, problem, rng, run.settings
        self.shared = run.shared_problem if problem is run.problem else run.executor.share(problem)
        self.population = Population(problem, run.settings.population)
        self.convergence, self.own = Convergence(run), OwnSupplySearch(run, self.shared, rng)
        self.finalists = Finalists(run, self.population, self.own.priced)
        self.seen: set[Layout] = set()
        self.on_taken: Callable[[Evaluation], None] = lambda evaluation: None

    @property
    def reserve_s(self) -> float:
        """Kept back for pricing the best layout."""
        return min(self.finalists.needed_s, self.settings.schedule.most_reserve * self.run.budget.seconds)

    @property
    def _seconds(self) -> float:
        """How long a task may take."""
        run, schedule = self.run, self.settings.schedule
        if run.repeatable or not self.population.members:
            return np.inf if run.repeatable else run.left_s
        seconds = max(run.left_s - self.reserve_s, schedule.least_task_share * run.left_s)
        return min(seconds, schedule.most_task_share * run.budget.seconds)

    def start(self, names: list[str], then: Then, task: Task, *arguments: Any) -> None:
        """Have a worker evaluate something, and credit the result to these operators."""
        run, least_gain = self.run, self.settings.schedule.least_gain

        def take(answer: tuple[Evaluation | None, float] | None) -> None:
            evaluation, seconds = answer or (None, 0.0)
            improved = evaluation is not None and self.population.beaten_by(evaluation, least_gain)
            run.statistics.count(names, seconds, evaluated=True, improved=improved)
            if evaluation is not None and improved:
                self.convergence.improve(evaluation.cost)
            then(evaluation)

        run.evaluations += 1
        run.start(take, timed, task, self.shared, *arguments, self.rng.getrandbits(32), self._seconds, self.settings)

    def child(self, moves: list[Operator], parent: Evaluation, then: Then | None = None) -> bool:
        """Evaluate the child that these operators make, unless it is a clone or too bulky."""
        run, population, breeding = self.run, self.population, self.settings.breeding
        names, began = [_name(move) for move in moves], time.perf_counter()
        parent = parent.knowing(self.own.found)
        layout = operators.vary(self.problem, parent, moves, self.rng, self.settings)
        run.statistics.count(names, time.perf_counter() - began, tried=True)
        clone = layout in self.seen and (layout == parent.layout or self.rng.random() > breeding.clone_retry)
        if clone or population.bulk(layout) > 2 * population.bulk(parent.layout) + breeding.most_growth:
            return False
        if moves != [supply_best] and self.own.unsettled(self.problem, layout, parent.layout) > breeding.most_unsettled:
            return False
        self.seen.add(layout)
        best = population.members[0]
        cutoff = max(parent.cost, best.cost + breeding.tolerance * (1 - run.spent) * abs(best.cost))
        cutoff -= population.expected_gap(parent, layout)
        self.start(names, then or partial(self.take, parent), evaluate, layout, parent, cutoff)
        return True

    def polish(self, task: Task, evaluation: Evaluation, *more: Any, then: Then | None = None) -> None:
        """Have a worker both change a layout and evaluate it."""
        self.run.statistics.count([task.__name__], 0, tried=True)
        self.start([task.__name__], then or partial(self.take, None), task, evaluation.knowing(self.own.found), *more)

    def take(self, parent: Evaluation | None, evaluation: Evaluation | None) -> None:
        if evaluation is not None:
            if parent is not None:
                self.population.learn(parent, evaluation)
            self.population.add(evaluation)
            self.seen.add(evaluation.layout)
            self.on_taken(evaluation)
