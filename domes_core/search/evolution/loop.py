"""The default search: a steady-state genetic algorithm over layouts, above a level that sizes and runs each one.

Layouts compete on the screening LP's cost with whole on/off states. The best are priced by the model, and only that
cost decides which plan is returned.
"""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import replace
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
from domes_core.search.evolution.convergence import Convergence
from domes_core.search.evolution.equip import equip
from domes_core.search.evolution.finalists import Finalists
from domes_core.search.evolution.network_design import redesign, worth_designing
from domes_core.search.evolution.operators import Operator
from domes_core.search.evolution.own_supplies import OwnSupplySearch
from domes_core.search.evolution.own_supply import supply_best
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
    run.converged = search.loop()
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
        self.convergence, self.own = Convergence(run), OwnSupplySearch(run, self.shared, self.rng)
        self.finalists = Finalists(run, self.population, self.own.priced)
        fresh = not starts
        if fresh:
            starts = (next(proposals.first_guesses(self.problem, self.rng, self.settings)),)
            self._price_at_once(starts[0])
        self.guesses = deque(dict.fromkeys(starts))
        self.guessing = len(self.guesses) + (len(starts) < 2)
        self.seen: set[Layout] = set(self.guesses)
        if len(starts) < 2:
            run.start(self._take_guesses, proposals.guesses_from, self.shared, fresh, seed, self.settings)
        self.urgent: deque[Callable[[], object]] = deque()
        self.polished: set[object] = set()
        self.prompted: set[object] = set()
        self.aimed = 0
        """Aimed changes under way."""
        self.pruning = 0
        """Guesses whose network is yet to be evaluated without the branches that do not pay."""
        self.equipments, self.equipping = deque(self.schedule.equipping), False
        self.rerouting = 0
        self.diagnosed = self.tried_whole = False

    def _price_at_once(self, layout: Layout) -> None:
        """The first guess is each building on its own. Unless it has states to choose, it needs no screening."""
        if not any(self.problem.sites[s].technology.switched for s in layout.sites):
            self.finalists.start_unscreened(layout)

    def loop(self) -> bool:
        """Returns whether it ended by itself."""
        run, converged = self.run, False
        while not run.over:
            converged = converged or self._converged()
            ending = converged or self._out_of_budget()
            while run.has_room and (self.finalists.start(self._opening, ending) or (not ending and self._start_next())):
                pass
            if ending and not run.busy:
                break
            run.step()
        return converged or run.proven

    @property
    def _opening(self) -> bool:
        return bool(self.guessing or self.pruning)

    def _out_of_budget(self) -> bool:
        """Whether all that is left is to price the best layout."""
        run = self.run
        return (run.repeatable and run.spent >= 1) or bool((run.best or run.closest) and run.left_s < self._reserve_s)

    def _converged(self) -> bool:
        if not self.convergence.reached:
            return False
        pending = self.guessing or self.urgent or self.aimed or self.own.busy or self.own.unused
        return not (pending or (self.equipments and self.population.members))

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
            guess = self.guesses.popleft()
            self._start(["first_guess"], self._take_guess, evaluate, guess, None, self._hopeless(guess))
        elif members and self._own_supplies_due():
            self._use_own_supplies()
        elif self.own.leads and members and not self._opening and self.own.start():
            pass
        elif members and self._equipment_due():
            self._equip()
        elif self.urgent:
            self.urgent.popleft()()
        elif self.own.busy:
            return self.own.start()
        elif not self.tried_whole and self._is_small():
            self.tried_whole = True
            share = self.schedule.milp_share if run.executor.slots > 1 else self.schedule.milp_share_alone
            run.start(self._take_whole, tasks.solve_mixed, run.shared_problem, None, run.limits(share))
        elif members:
            return run.spent < 1 and any(self._breed() for _ in range(self.breeding.most_clones))
        else:
            self.convergence.attempts += not run.busy
            return False
        return True

    def _start(self, names: list[str], then: Then, task: Callable[..., Evaluation | None], *arguments: Any) -> None:
        """Have a worker evaluate something, and credit the result to these operators."""
        run, members = self.run, self.population

        def take(answer: tuple[Evaluation | None, float] | None) -> None:
            evaluation, seconds = answer or (None, 0.0)
            improved = evaluation is not None and members.beaten_by(evaluation, self.schedule.least_gain)
            run.statistics.count(names, seconds, evaluated=True, improved=improved)
            if evaluation is not None and improved:
                self.convergence.improve(evaluation.cost)
            then(evaluation)

        run.evaluations += 1
        seed = self.rng.getrandbits(32)
        run.start(take, timed, task, self.shared, *arguments, seed, self._seconds, self.settings)

    def _hopeless(self, guess: Layout) -> float:
        """The relaxed cost at which a guess is not worth its on/off states. Pruning may yet save a large network."""
        problem, members = self.problem, self.population.members
        small = len(self.population.index.users) < self.settings.routing.least_designed_users
        if not (
            small and members and members[0].feasible and any(problem.sites[s].technology.switched for s in guess.sites)
        ):
            return np.inf
        return members[0].cost + self.breeding.guess_tolerance * abs(members[0].cost)

    def _own_supplies_due(self) -> bool:
        """When all are found, and on the way whenever as many more are, in case the time runs out."""
        own = self.own
        return bool(own.unused) and (not own.busy or (2 * own.unused >= len(own.found) and not self.aimed))

    def _use_own_supplies(self) -> None:
        """Give them to the best layout, and in the end to the others too, whose networks are then designed again."""
        self.own.unused = 0
        if not self.own.busy:
            self.polished.clear()
        for member in self.population.members[: 1 if self.own.busy else None]:
            self.urgent.appendleft(partial(self._aim, supply_best, member))

    def _equipment_due(self) -> bool:
        """One after another, on a worker of their own if there are two."""
        alone = self.run.executor.slots == 1 and not self.run.repeatable
        routing = self.rerouting and len(self.equipments) == len(self.schedule.equipping)
        waiting = self._opening or self.own.busy or self.equipping or routing or (self.urgent and alone)
        return bool(self.equipments) and not waiting

    def _equip(self) -> None:
        def take(evaluation: Evaluation | None) -> None:
            self.aimed, self.equipping = self.aimed - 1, False
            self._take(None, evaluation)

        self.aimed, self.equipping = self.aimed + 1, True
        self._polish(equip, self.population.members[0], take, self.equipments.popleft())

    def _aim(self, move: Operator, parent: Evaluation) -> None:
        def take(evaluation: Evaluation | None) -> None:
            self.aimed -= 1
            self._take(parent, evaluation)

        self.aimed += 1
        if not self._try([move], parent, take):
            self.aimed -= 1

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

    def _take_guesses(self, layouts: list[Layout] | None) -> None:
        new = [layout for layout in dict.fromkeys(layouts or ()) if layout not in self.seen]
        self.seen.update(new)
        self.guesses += new
        self.guessing += len(new)
        self._take_guess(None)

    def _take_guess(self, evaluation: Evaluation | None) -> None:
        self._take(None, evaluation)
        self.guessing -= 1
        if evaluation is not None and evaluation.feasible and evaluation.merged("drawn"):
            self.pruning += 1
            self.urgent.appendleft(partial(self._prune, evaluation))
        if not self.guessing and not any(member.supplied for member in self.population.members):
            if not self.diagnosed:
                self.guesses.append(proposals.everything(self.problem, self.rng))
                self.guessing += 1
            self._diagnose()
        self._open()

    def _open(self) -> None:
        """Once the guesses are in, the best of them is polished."""
        if not self._opening and self.population.members:
            self._take(None, self.population.members[0])

    def _prune(self, guess: Evaluation) -> None:
        def take(evaluation: Evaluation | None) -> None:
            self.pruning -= 1
            self._take(guess, evaluation)
            self._open()

        if not self._try([operators.prune], guess, take):
            self.pruning -= 1
            self._open()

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
        self.convergence.attempts += 1
        roll = rng.random()
        refining = np.interp(run.spent**2, (0, 1), (breeding.first_refining, breeding.last_refining))
        if roll < refining and parent.merged("on"):
            self._polish(refine, parent)
            return True
        states = any(known.on for island, known in parent.by_island.items() if island.layout.routes)
        redesigning = breeding.redesigning_with_states if states else breeding.redesigning
        if rng.random() < redesigning and worth_designing(self.problem, parent, self.settings):
            self.convergence.attempts += self.schedule.redesign_attempts
            self._polish(redesign, parent)
            return True
        if states and self.schedule.equipping and rng.random() < breeding.equipping:
            self._polish(
                equip, parent, None, replace(rng.choice(self.schedule.equipping), scatter=breeding.equipping_scatter)
            )
            return True
        if roll > 1 - breeding.crossover and len(population.members) > 1:
            return self._try([partial(operators.crossover, rng.choice(population.members))], parent)
        return self._try(operators.draw_operators(rng, self.settings), parent)

    def _try(self, moves: list[Operator], parent: Evaluation, then: Then | None = None) -> bool:
        """Evaluate the child that these operators make, unless it is a clone or too bulky."""
        run, population, breeding = self.run, self.population, self.breeding
        names, began = [_name(move) for move in moves], time.perf_counter()
        parent = parent.knowing(self.own.found)
        layout = operators.vary(self.problem, parent, moves, self.rng, self.settings)
        run.statistics.count(names, time.perf_counter() - began, tried=True)
        clone = layout in self.seen and (layout == parent.layout or self.rng.random() > breeding.clone_retry)
        if clone or population.bulk(layout) > 2 * population.bulk(parent.layout) + breeding.most_growth:
            return False
        if self.own.unsettled(self.problem, layout, parent.layout) > breeding.most_unsettled:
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
            self.urgent.append(partial(self._aim, move, evaluation))

    def _polish(
        self, task: Callable[..., Evaluation | None], evaluation: Evaluation, then: Then | None = None, *more: Any
    ) -> None:
        self.run.statistics.count([task.__name__], 0, tried=True)
        self._start([task.__name__], then or partial(self._take, None), task, evaluation.knowing(self.own.found), *more)

    def _polish_aimed(self, task: Callable[..., Evaluation | None], evaluation: Evaluation) -> None:
        def take(found: Evaluation | None) -> None:
            self.aimed -= 1
            self.rerouting -= task is reroute
            if task is reroute and found is not None and found.cost < evaluation.cost:
                self.polished.discard((task, evaluation.layout.routes))  # Another layout with them gains too.
                if not (
                    worth_designing(self.problem, found, self.settings)
                    and self.population.beaten_by(found, self.schedule.window_gain)
                ):
                    self.polished.add((task, found.layout.routes))  # A large one may have run out of time.
            self._take(None, found)
            if self.population.members[0] is evaluation:
                self._queue_polishing(evaluation, True)

        self.aimed += 1
        self._polish(task, evaluation, take)

    def _take(self, parent: Evaluation | None, evaluation: Evaluation | None) -> None:
        if evaluation is None:
            return
        population = self.population
        if parent is not None:
            population.learn(parent, evaluation)
        population.add(evaluation)
        self.seen.add(evaluation.layout)
        best = population.members[0]
        if self._opening:
            return
        if evaluation is best:
            self._prompt(proposals.buffer, proposals.switched_outputs(self.problem, best), best)
        if not (self.own.busy or self.own.applies):
            # Second plants make a layout slow to evaluate and to price, so they wait for the outline of the networks.
            self._prompt(proposals.pair, proposals.partners(self.problem, best.layout), best)
        near = evaluation.cost < best.cost + self.breeding.polished_within * abs(evaluation.cost)
        if near and evaluation in population.members[: 1 if self.equipments else self.breeding.polished_members]:
            self._queue_polishing(evaluation, evaluation is best)

    def _queue_polishing(self, evaluation: Evaluation, leads: bool) -> None:
        """Redesign and reroute the best layout once for each set of plants or lines, and refine states likewise."""
        sites, routes, layout = self.problem.sites, self.problem.routes, evaluation.layout
        units = frozenset(s for s in layout.sites if sites[s].technology.switched or sites[s].technology.store)
        for task, key, applies in (
            (redesign, layout.sites, leads and worth_designing(self.problem, evaluation, self.settings)),
            (
                reroute,
                layout.routes,
                leads and any(not routes[r].required for r in layout.routes),
            ),
            (refine, units, evaluation.merged("on")),
        ):
            if applies and (task, key) not in self.polished:
                self.polished.add((task, key))
                self.rerouting += task is reroute
                self.urgent.append(partial(self._polish_aimed, task, evaluation))
                if task is not redesign:  # That and `reroute` are good at different networks, and run side by side.
                    return
