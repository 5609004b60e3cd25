"""The default search: a steady-state genetic algorithm over layouts, above a level that sizes and runs each one.

Layouts compete on the screening LP's cost with whole on/off states. The best are priced by the model, and only that
cost decides which plan is returned.
"""

import time
from collections import deque
from collections.abc import Callable
from functools import partial
from random import Random
from typing import Any

import numpy as np

from domes_core.errors import Fault
from domes_core.model.problem import Layout, Problem, make_problem
from domes_core.scenario.schema import HOURS
from domes_core.search import tasks
from domes_core.search.evaluation import Evaluation, evaluate, refine
from domes_core.search.evolution import operators, proposals
from domes_core.search.evolution.finalists import Finalists
from domes_core.search.evolution.network_design import redesign, worth_designing
from domes_core.search.evolution.operators import Operator
from domes_core.search.evolution.population import Population
from domes_core.search.evolution.reroute import reroute
from domes_core.search.state import SearchState
from domes_core.search.statistics import timed
from domes_core.sizing import shortfall
from domes_core.sizing.solution import Decisions
from domes_core.timeseries.typical_days import cluster_days

Then = Callable[[Evaluation | None], None]


def evolve(run: SearchState, seed: int, starts: tuple[Layout, ...] = ()) -> None:
    """Search until the budget ends or nothing improves. `starts` are tried first; two spare the first guesses."""
    search = _Evolution(run, seed, starts)
    search.loop()
    if run.over and not run.proven and search.finalists.saving_missed > run.settings.schedule.noted_saving:
        run.notes.append("The search ended before it could price a layout that looks cheaper. Allow it more time.")


def _name(operator: Callable[..., Any]) -> str:
    return (operator.func if isinstance(operator, partial) else operator).__name__


class _Evolution:
    def __init__(self, run: SearchState, seed: int, starts: tuple[Layout, ...]) -> None:
        self.run, self.rng, problem = run, Random(seed), run.problem
        self.settings, self.schedule, self.breeding = run.settings, run.settings.schedule, run.settings.breeding
        self.problem: Problem = problem
        self.shared = run.shared_problem
        if len(problem.days) > self.schedule.most_days:
            fewer = cluster_days(problem.scenario, problem.year, self.schedule.fewer_days)
            self.problem = make_problem(problem.scenario, problem.year, fewer, problem.co2_cap_t)
            if problem.co2_price:
                self.problem = self.problem.steered(problem.co2_price)
            self.shared = run.executor.share(self.problem)
        self.population = Population(self.problem, self.settings.population)
        guesses = proposals.first_guesses(self.problem, self.rng, self.settings) if len(starts) < 2 else ()
        self.guesses = deque(dict.fromkeys([*starts, *guesses]))
        self.guessing = len(self.guesses)
        self.seen: set[Layout] = set(self.guesses)
        self.urgent: deque[Callable[[], object]] = deque()
        self.attempts = self.improved_at = 0
        self.polished: set[object] = set()
        self.prompted: set[object] = set()
        self.pruning = 0
        """Guesses whose network is yet to be evaluated without the branches that do not pay."""
        self.finalists = Finalists(run, self.population)
        self.equipping = list(self.schedule.equipping)
        self.diagnosed = self.tried_whole = False

    def loop(self) -> None:
        run = self.run
        while not run.over:
            ending = self._ending()
            while run.has_room and (self.finalists.start(self._opening, ending) or (not ending and self._start_next())):
                pass
            if ending and not run.busy:
                return
            run.step()

    @property
    def _opening(self) -> bool:
        return bool(self.guessing or self.pruning)

    def _ending(self) -> bool:
        """Whether all that is left is to price the best layout."""
        run = self.run
        if run.repeatable and run.spent >= 1:
            return True
        if (run.best or run.closest) and run.left_s < self._reserve_s:
            return True
        patience = self.schedule.patience + self.schedule.patience_per_site * len(self.problem.sites)
        stale = self.attempts > 2 * self.improved_at + patience
        if stale and self.equipping:
            self.equipping[0] = (0.0, self.equipping[0][1])
        return stale and not (self.guessing or self.urgent or (self.equipping and self.population.members))

    @property
    def _reserve_s(self) -> float:
        return min(self.finalists.needed_s, self.schedule.most_reserve * self.run.budget.seconds)

    @property
    def _seconds(self) -> float:
        """How long a task may take."""
        run = self.run
        if run.repeatable or not self.population.members:
            return np.inf if run.repeatable else run.left_s
        seconds = max(run.left_s - self._reserve_s, self.schedule.least_task_share * run.left_s)
        return min(seconds, self.schedule.most_task_share * run.budget.seconds)

    def _start_next(self) -> bool:
        run, members = self.run, self.population.members
        if self.guesses:
            run.statistics.count(["first_guess"], 0, tried=True)
            self._start(["first_guess"], self._take_guess, evaluate, self.guesses.popleft(), None, np.inf)
        elif self.urgent:
            self.urgent.popleft()()
        elif not self.tried_whole and self._is_small():
            self.tried_whole = True
            share = self.schedule.milp_share if run.executor.slots > 1 else self.schedule.milp_share_alone
            run.start(self._take_whole, tasks.solve_mixed, run.shared_problem, None, run.limits(share))
        elif members and self.equipping and run.spent >= self.equipping[0][0]:
            self._try([partial(proposals.equip, self.equipping.pop(0)[1])], members[0])
        elif members:
            return run.spent < 1 and any(not self._ending() and self._breed() for _ in range(self.breeding.most_clones))
        else:
            self.attempts += not run.busy
            return False
        return True

    def _start(self, names: list[str], then: Then, task: Callable[..., Evaluation | None], *arguments: Any) -> None:
        """Have a worker evaluate something, and credit the result to these operators."""
        run, members = self.run, self.population

        def take(answer: tuple[Evaluation | None, float] | None) -> None:
            evaluation, seconds = answer or (None, 0.0)
            improved = evaluation is not None and members.beaten_by(evaluation, self.schedule.least_gain)
            run.statistics.count(names, seconds, evaluated=True, improved=improved)
            if improved:
                self.improved_at = self.attempts
            then(evaluation)

        run.evaluations += 1
        seed = self.rng.getrandbits(32)
        run.start(take, timed, task, self.shared, *arguments, seed, self._seconds, self.settings)

    def _is_small(self) -> bool:
        problem = self.run.problem
        steps = len(problem.days) * HOURS
        parts = len(problem.sites) + len(problem.routes)
        states = steps * sum(site.technology.switched for site in problem.sites)
        return parts + states <= self.schedule.small_binaries and parts * steps <= self.schedule.small_flows

    def _take_whole(self, solved: tasks.Solved | None) -> None:
        if solved is not None:
            self.run.offer_solved(solved)
            self.run.raise_bound(solved.bound)
            if self.run.refuted and not any(member.supplied for member in self.population.members):
                self._diagnose()

    def _take_guess(self, evaluation: Evaluation | None) -> None:
        self._take(None, evaluation)
        self.guessing -= 1
        if evaluation is not None and evaluation.feasible and evaluation.merged("drawn"):
            self.pruning += 1
            self.urgent.append(partial(self._prune, evaluation))
        if not self.guessing and not any(member.supplied for member in self.population.members):
            if not self.diagnosed:
                self.guesses.append(proposals.everything(self.problem, self.rng))
                self.guessing += 1
            self._diagnose()

    def _prune(self, guess: Evaluation) -> None:
        def take(evaluation: Evaluation | None) -> None:
            self.pruning -= 1
            self._take(guess, evaluation)

        if not self._try([operators.prune], guess, take):
            self.pruning -= 1

    def _diagnose(self) -> None:
        if not self.diagnosed:
            self.diagnosed = True
            self.run.start(
                self._take_diagnosis, shortfall.diagnose, self.run.shared_problem, self.run.limits(1).seconds
            )

    def _take_diagnosis(self, answer: list[Fault] | Decisions | None) -> None:
        self.run.take_diagnosis(answer)
        if isinstance(answer, Decisions):
            self.guesses.append(answer.layout)
            self.guessing += 1

    def _breed(self) -> bool:
        """Start one task on a good layout, unless the child that comes up is a clone."""
        run, rng, population, breeding = self.run, self.rng, self.population, self.breeding
        parent = population.pick(rng, run.spent)
        self.attempts += 1
        roll = rng.random()
        refining = np.interp(run.spent**2, (0, 1), (breeding.first_refining, breeding.last_refining))
        if roll < refining and parent.merged("on"):
            self._polish(refine, parent)
            return True
        if rng.random() < breeding.redesigning and worth_designing(self.problem, parent, self.settings):
            self.attempts += self.schedule.redesign_attempts
            self._polish(redesign, parent)
            return True
        if roll > 1 - breeding.crossover and len(population.members) > 1:
            return self._try([partial(operators.crossover, rng.choice(population.members))], parent)
        return self._try(operators.draw_operators(rng, self.settings), parent)

    def _try(self, moves: list[Operator], parent: Evaluation, then: Then | None = None) -> bool:
        """Evaluate the child that these operators make, unless it is a clone or too bulky."""
        run, population, breeding = self.run, self.population, self.breeding
        names, began = [_name(move) for move in moves], time.perf_counter()
        layout = operators.vary(self.problem, parent, moves, self.rng, self.settings)
        run.statistics.count(names, time.perf_counter() - began, tried=True)
        clone = layout in self.seen and (layout == parent.layout or self.rng.random() > breeding.clone_retry)
        if clone or population.bulk(layout) > 2 * population.bulk(parent.layout) + breeding.most_growth:
            return False
        self.seen.add(layout)
        best = population.members[0]
        cutoff = max(parent.cost, best.cost + breeding.tolerance * (1 - run.spent) * abs(best.cost))
        cutoff -= population.expected_gap(parent, layout)
        self._start(names, then or partial(self._take, parent), evaluate, layout, parent, cutoff)
        return True

    def _prompt(self, move: Operator, cause: frozenset, evaluation: Evaluation) -> None:
        """Try an operator at once, the first time that there is this cause for it."""
        if cause and cause not in self.prompted:
            self.prompted.add(cause)
            self.urgent.append(partial(self._try, [move], evaluation))

    def _polish(self, task: Callable[..., Evaluation | None], evaluation: Evaluation) -> None:
        self.run.statistics.count([task.__name__], 0, tried=True)
        self._start([task.__name__], partial(self._take, None), task, evaluation)

    def _take(self, parent: Evaluation | None, evaluation: Evaluation | None) -> None:
        if evaluation is None:
            return
        population = self.population
        if parent is not None:
            population.learn(parent, evaluation)
        population.add(evaluation)
        self.seen.add(evaluation.layout)
        best = population.members[0]
        if evaluation is best:
            self._prompt(proposals.buffer, proposals.switched_outputs(self.problem, best), best)
        if not self._opening:
            # Second plants make a layout slow to evaluate and to price, so they wait for the outline of the networks.
            self._prompt(proposals.pair, proposals.partners(self.problem, best.layout), best)
        near = evaluation.cost < best.cost + self.breeding.polished_within * abs(evaluation.cost)
        if near and evaluation in population.members[: self.breeding.polished_members]:
            self._queue_polishing(evaluation, evaluation is best)

    def _queue_polishing(self, evaluation: Evaluation, leads: bool) -> None:
        """Redesign and reroute the best layout once for each set of plants and users, and refine states likewise."""
        sites, routes, layout = self.problem.sites, self.problem.routes, evaluation.layout
        units = frozenset(s for s in layout.sites if sites[s].technology.switched or sites[s].technology.store)
        for task, key, applies in (
            (redesign, layout.sites, leads and worth_designing(self.problem, evaluation, self.settings)),
            (
                reroute,
                frozenset(evaluation.merged("drawn")),
                leads and any(not routes[r].required for r in layout.routes),
            ),
            (refine, units, evaluation.merged("on")),
        ):
            if applies and (task, key) not in self.polished:
                self.polished.add((task, key))
                self.urgent.append(partial(self._polish, task, evaluation))
                return
