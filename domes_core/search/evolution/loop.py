"""The default search: a steady-state genetic algorithm over layouts, above a level that sizes and runs each one.

Layouts compete on the screening LP's cost with whole on/off states. The best are priced by the model, and only that
cost decides which plan is returned.
"""

from collections import deque
from dataclasses import replace
from functools import partial
from itertools import takewhile
from random import Random

import numpy as np

from domes_core.errors import Fault
from domes_core.model.problem import Layout, Problem, make_problem
from domes_core.scenario.schema import HOURS
from domes_core.search import tasks
from domes_core.search.evaluation import Evaluation, evaluate, refine
from domes_core.search.evolution import operators, proposals
from domes_core.search.evolution.aims import Aims
from domes_core.search.evolution.equip import equip
from domes_core.search.evolution.network_design import redesign, worth_designing
from domes_core.search.evolution.trials import Trials
from domes_core.search.settings import SearchSettings
from domes_core.search.state import SearchState
from domes_core.sizing import shortfall
from domes_core.sizing.solution import Decisions
from domes_core.timeseries.typical_days import cluster_days


def evolve(run: SearchState, seed: int, starts: tuple[Layout, ...] = ()) -> None:
    """Search until the budget ends or nothing improves. `starts` are tried first; two spare the first guesses."""
    search = _Evolution(run, seed, starts)
    run.converged = search.loop()
    if run.over and not run.proven and search.trials.finalists.saving_missed > run.settings.schedule.noted_saving:
        run.notes.append("The search ended before it could price a layout that looks cheaper. Allow it more time.")
        run.converged = False


def prune(
    problem: Problem, guess: Evaluation, seed: int, seconds: float, settings: SearchSettings
) -> Evaluation | None:
    """The operator as a task: in a town it takes long, and the search has plans to audit meanwhile."""
    layout = operators.vary(problem, guess, [operators.prune], Random(seed), settings)
    return None if layout == guess.layout else evaluate(problem, layout, guess, guess.cost, seed, seconds, settings)


def _for_screening(run: SearchState) -> Problem:
    problem, schedule = run.problem, run.settings.schedule
    if len(problem.days) <= schedule.most_days:
        return problem
    days = cluster_days(problem.scenario, problem.year, schedule.fewer_days)
    fewer = make_problem(problem.scenario, problem.year, days, problem.co2_cap_t)
    return fewer.steered(problem.co2_price) if problem.co2_price else fewer


class _Evolution:
    def __init__(self, run: SearchState, seed: int, starts: tuple[Layout, ...]) -> None:
        self.run, self.rng, self.problem = run, Random(seed), _for_screening(run)
        self.settings, self.schedule, self.breeding = run.settings, run.settings.schedule, run.settings.breeding
        self.trials = trials = Trials(run, self.problem, self.rng)
        self.population, self.convergence, self.aims = trials.population, trials.convergence, Aims(trials)
        trials.on_taken = lambda evaluation: None if self._opening else self.aims.consider(evaluation)
        fresh = not starts
        if fresh:
            starts = (next(proposals.first_guesses(self.problem, self.rng, self.settings)),)
            # That is each building on its own. Unless it has states to choose, it needs no screening.
            # On many days, renewables that share a grid would make even that a large program.
            first = starts[0] if self.problem is run.problem else proposals.plainest(self.problem, self.rng)
            if not self._switched(first):
                trials.finalists.start_unscreened(first)
        self.guesses = deque(dict.fromkeys(starts))
        self.guessing = len(self.guesses) + (len(starts) < 2)
        trials.seen.update(starts)
        if len(starts) < 2:
            run.start(self._take_guesses, proposals.guesses_from, trials.shared, fresh, seed, self.settings)
        self.unpruned: list[Evaluation] = []
        self.pruning = 0
        """Guesses whose network is yet to be evaluated without the branches that do not pay."""
        self.diagnosed = self.tried_whole = False

    def loop(self) -> bool:
        """Returns whether it ended by itself."""
        run, finalists, converged = self.run, self.trials.finalists, False
        while not run.over:
            converged = converged or self._converged()
            ending = converged or self._out_of_budget()
            while run.has_room and (finalists.start(self._opening, ending) or (not ending and self._start_next())):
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
        late = (run.best or run.closest) and run.left_s < self.trials.reserve_s
        return bool((run.repeatable and run.spent >= 1) or late)

    def _converged(self) -> bool:
        return self.convergence.reached and not (self._opening or (self.population.members and self.aims.pending))

    def _start_next(self) -> bool:
        run, members = self.run, self.population.members
        if self.guesses:
            run.statistics.count(["first_guess"], 0, tried=True)
            guess = self.guesses.popleft()
            self.trials.start(["first_guess"], self._take_guess, evaluate, guess, None, self._hopeless(guess))
        elif self.unpruned:
            self._prune(self.unpruned.pop())
        elif self._opening:  # A worker that is left over finds the buildings' own supplies, and is soon free again.
            return self.trials.own.start()
        elif members and self.aims.start():
            pass
        elif members and self.trials.own.busy:
            return False
        elif not self.tried_whole and self._is_small():
            self.tried_whole = True
            share = self.schedule.milp_share if run.executor.slots > 1 else self.schedule.milp_share_alone
            run.start(self._take_whole, tasks.solve_mixed, run.shared_problem, None, run.limits(share))
        elif members:
            # In a town a clone takes seconds to make, so the time may run out among them.
            tries = takewhile(lambda _: not (run.over or self._out_of_budget()), range(self.breeding.most_clones))
            return run.spent < 1 and any(self._breed() for _ in tries)
        else:
            self.convergence.attempts += not run.busy
            return False
        return True

    def _switched(self, layout: Layout) -> bool:
        return any(self.problem.sites[s].technology.switched for s in layout.sites)

    def _hopeless(self, guess: Layout) -> float:
        """The relaxed cost at which a guess is not worth its on/off states. Pruning may yet save a large network."""
        members, small = (
            self.population.members,
            len(self.population.index.users) < self.settings.routing.least_designed_users,
        )
        if not (small and members and members[0].feasible and self._switched(guess)):
            return np.inf
        return members[0].cost + self.breeding.guess_tolerance * abs(members[0].cost)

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
        new = [layout for layout in dict.fromkeys(layouts or ()) if layout not in self.trials.seen]
        self.trials.seen.update(new)
        self.guesses += new
        self.guessing += len(new)
        self._take_guess(None)

    def _take_guess(self, evaluation: Evaluation | None) -> None:
        self.trials.take(None, evaluation)
        self.guessing -= 1
        if evaluation is not None and evaluation.feasible and evaluation.merged("drawn"):
            self.pruning += 1
            self.unpruned.append(evaluation)
        if not self.guessing and not any(member.supplied for member in self.population.members):
            if not self.diagnosed:
                self.guesses.append(proposals.everything(self.problem, self.rng))
                self.guessing += 1
            self._diagnose()
        self._open()

    def _open(self) -> None:
        """Once the guesses are in, the best of them is polished."""
        if not self._opening and self.population.members:
            self.aims.consider(self.population.members[0])

    def _prune(self, guess: Evaluation) -> None:
        def take(evaluation: Evaluation | None) -> None:
            self.trials.take(guess, evaluation)
            self.pruning -= 1
            self._open()

        self.trials.polish(prune, guess, then=take)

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
        if roll < refining and population.members[0].merged("on"):
            self.trials.polish(refine, population.members[0])
            return True
        states = any(known.on for island, known in parent.by_island.items() if island.layout.routes)
        redesigning = breeding.redesigning_with_states if states else breeding.redesigning
        if rng.random() < redesigning and worth_designing(self.problem, parent, self.settings):
            self.convergence.attempts += min(len(population.index.users), self.schedule.redesign_attempts)
            self.trials.polish(redesign, parent)
            return True
        if states and self.schedule.equipping and rng.random() < breeding.equipping:
            self.trials.polish(
                equip, parent, replace(rng.choice(self.schedule.equipping), scatter=breeding.equipping_scatter)
            )
            return True
        if roll > 1 - breeding.crossover and len(population.members) > 1:
            return self.trials.child([partial(operators.crossover, rng.choice(population.members))], parent)
        return self.trials.child(operators.draw_operators(rng, self.settings), parent)
