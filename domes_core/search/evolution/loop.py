"""The default search: a steady-state genetic algorithm over layouts, above a level that sizes and runs each one.

Layouts compete on the screening LP's cost with whole on/off states. The best are priced by the model, and only that
cost decides which plan is returned.
"""

from collections import deque
from collections.abc import Callable
from functools import partial
from random import Random

import numpy as np

from domes_core.errors import Fault
from domes_core.model.problem import Layout, Problem, make_problem
from domes_core.scenario.schema import HOURS
from domes_core.search import tasks
from domes_core.search.evaluation import Evaluation, evaluate, refine
from domes_core.search.evolution import operators, proposals
from domes_core.search.evolution.finalists import Finalists
from domes_core.search.evolution.population import Population
from domes_core.search.evolution.reroute import reroute
from domes_core.search.state import SearchState
from domes_core.sizing.solution import Decisions
from domes_core.timeseries.typical_days import cluster_days

MOST_DAYS = 24
"""With more typical days than this, layouts are evaluated on `FEWER_DAYS` and priced on all."""
FEWER_DAYS = 12
SMALL_BINARIES, SMALL_FLOWS = 120, 20_000
"""Up to these, the whole MILP runs beside the search: it may well prove the optimum."""
MOST_GROWTH = 24
"""A child may be twice as bulky as its parent, and this much more. Bulkier ones would hold up a worker for long."""
EQUIPPING = ((0.12, 2), (0.2, 4), (0.35, 4), (0.5, 8))
"""At these shares of the budget, so many more buildings get plants with on/off states, which are slow to evaluate."""
MOST_CLONES = 30
"""Children in a row that bring nothing new, after which the search attends to its workers."""
PATIENCE = 600
"""The search ends after several times this many attempts without a better layout: more in a larger district."""


def _rerouted(problem: Problem, parent: Evaluation, seed: int, seconds: float) -> Evaluation | None:
    layout = reroute(problem, parent, Random(seed))
    return None if layout == parent.layout else evaluate(problem, layout, parent, np.inf, seed, seconds)


def evolve(run: SearchState, seed: int, starts: tuple[Layout, ...] = ()) -> None:
    """Search until the budget ends or nothing improves. `starts` are tried first; two spare the first guesses."""
    search = _Evolution(run, seed, starts)
    search.loop()
    if run.over and not run.proven and search.finalists.saving_missed > 0.01:
        run.notes.append("The search ended before it could price a layout that looks cheaper. Allow it more time.")


class _Evolution:
    def __init__(self, run: SearchState, seed: int, starts: tuple[Layout, ...]) -> None:
        self.run, self.rng, problem = run, Random(seed), run.problem
        self.problem, self.shared = problem, run.shared_problem
        if len(problem.days) > MOST_DAYS:
            fewer = cluster_days(problem.scenario, problem.year, FEWER_DAYS)
            self.problem = make_problem(problem.scenario, problem.year, fewer, problem.co2_cap_t)
            if problem.co2_price:
                self.problem = self.problem.steered(problem.co2_price)
            self.shared = run.executor.share(self.problem)
        self.population = Population(self.problem)
        guesses = proposals.first_guesses(self.problem, self.rng) if len(starts) < 2 else ()
        self.guesses = deque(dict.fromkeys([*starts, *guesses]))
        self.guessing = len(self.guesses)
        self.seen: set[Layout] = set(self.guesses)
        self.urgent: deque[Callable[[], None]] = deque()
        self.attempts = self.improved_at = 0
        self.polished: set[object] = set()
        self.prompted: set[object] = set()
        self.pruning = 0
        """Guesses whose network is yet to be evaluated without the branches that do not pay."""
        self.finalists = Finalists(run, self.population)
        self.equipping = list(EQUIPPING)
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
        stale = self.attempts > 2 * self.improved_at + PATIENCE * (3 + len(self.problem.sites) // 20)
        if stale and self.equipping:
            self.equipping[0] = (0.0, self.equipping[0][1])
        return stale and not (self.guessing or self.urgent or (self.equipping and self.population.members))

    @property
    def _reserve_s(self) -> float:
        return min(self.finalists.needed_s, 0.35 * self.run.budget.seconds)

    @property
    def _seconds(self) -> float:
        """How long a task may take."""
        run = self.run
        if run.repeatable or not self.population.members:
            return np.inf if run.repeatable else run.left_s
        return min(max(run.left_s - self._reserve_s, 0.3 * run.left_s), 0.4 * run.budget.seconds)

    def _start_next(self) -> bool:
        run, members = self.run, self.population.members
        if self.guesses:
            run.evaluations += 1
            layout = self.guesses.popleft()
            run.start(self._take_guess, evaluate, self.shared, layout, None, np.inf, self._seed(), self._seconds)
        elif self.urgent:
            self.urgent.popleft()()
        elif not self.tried_whole and self._is_small():
            self.tried_whole = True
            run.start(
                self._take_whole,
                tasks.solve_mixed,
                run.shared_problem,
                None,
                run.limits(0.85 if run.executor.slots > 1 else 0.5),
            )
        elif members and self.equipping and run.spent >= self.equipping[0][0]:
            self._try(proposals.equip(self.problem, members[0], self.equipping.pop(0)[1], self.rng), members[0])
        elif members:
            return run.spent < 1 and any(self._breed() for _ in range(MOST_CLONES))
        else:
            self.attempts += not run.busy
            return False
        return True

    def _is_small(self) -> bool:
        problem = self.run.problem
        steps = len(problem.days) * HOURS
        parts = len(problem.sites) + len(problem.routes)
        states = steps * sum(site.technology.switched for site in problem.sites)
        return parts + states <= SMALL_BINARIES and parts * steps <= SMALL_FLOWS

    def _take_whole(self, solved: tasks.Solved | None) -> None:
        if solved is not None:
            self.run.offer_solved(solved)
            self.run.raise_bound(solved.bound)
            if self.run.refuted and not any(member.supplied for member in self.population.members):
                self._diagnose()

    def _seed(self) -> int:
        return self.rng.getrandbits(32)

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

        if not self._try(operators.prune(self.problem, guess, self.rng), guess, take):
            self.pruning -= 1

    def _diagnose(self) -> None:
        if not self.diagnosed:
            self.diagnosed = True
            self.run.start(self._take_diagnosis, tasks.diagnose, self.run.shared_problem, self.run.limits(1).seconds)

    def _take_diagnosis(self, answer: list[Fault] | Decisions | None) -> None:
        self.run.take_diagnosis(answer)
        if isinstance(answer, Decisions):
            self.guesses.append(answer.layout)
            self.guessing += 1

    def _breed(self) -> bool:
        """Start one task on a good layout, unless the child that comes up is a clone."""
        run, rng, population = self.run, self.rng, self.population
        parent = population.pick(rng, 0.25 + 0.5 * min(run.spent, 1))
        self.attempts += 1
        roll = rng.random()
        if roll < 0.04 + 0.15 * run.spent**2 and parent.merged("on"):
            self._polish(refine, parent)
            return True
        if roll > 0.85 and len(population.members) > 1:
            layout = operators.cross(self.problem, parent, rng.choice(population.members), rng)
        else:
            layout = operators.mutate(self.problem, parent, rng)
        return self._try(layout, parent)

    def _try(self, layout: Layout, parent: Evaluation, then: Callable[[Evaluation | None], None] | None = None) -> bool:
        """Evaluate a child, unless it is a clone. The result is partly luck, so now and then a clone gets a go."""
        run, population = self.run, self.population
        clone = layout in self.seen and (layout == parent.layout or self.rng.random() > 0.02)
        if clone or population.bulk(layout) > 2 * population.bulk(parent.layout) + MOST_GROWTH:
            return False
        self.seen.add(layout)
        run.evaluations += 1
        best = population.members[0]
        bar = max(parent.cost, best.cost + 0.003 * (1 - run.spent) * abs(best.cost))
        bar -= population.expected_gap(parent, layout)
        then = then or partial(self._take, parent)
        run.start(then, evaluate, self.shared, layout, parent, bar, self._seed(), self._seconds)
        return True

    def _move(self, move: Callable[[Problem, Evaluation, Random], Layout], evaluation: Evaluation) -> None:
        self._try(move(self.problem, evaluation, self.rng), evaluation)

    def _prompt(
        self, move: Callable[[Problem, Evaluation, Random], Layout], cause: frozenset, evaluation: Evaluation
    ) -> None:
        """Try a move at once, the first time that there is this cause for it."""
        if cause and cause not in self.prompted:
            self.prompted.add(cause)
            self.urgent.append(partial(self._move, move, evaluation))

    def _polish(self, task: Callable[..., Evaluation | None], evaluation: Evaluation) -> None:
        self.run.evaluations += 1
        self.run.start(partial(self._take, None), task, self.shared, evaluation, self._seed(), self._seconds)

    def _take(self, parent: Evaluation | None, evaluation: Evaluation | None) -> None:
        if evaluation is None:
            return
        population = self.population
        if parent is not None:
            population.learn(parent, evaluation)
        if not population.members or evaluation.cost < population.members[0].cost - 1e-5 * abs(evaluation.cost):
            self.improved_at = self.attempts
        population.add(evaluation)
        self.seen.add(evaluation.layout)
        if evaluation is population.members[0]:
            self._prompt(proposals.buffer, proposals.switched_outputs(self.problem, evaluation), evaluation)
        if not self._opening:
            # Second plants make a layout slow to evaluate and to price, so they wait for the outline of the networks.
            best = population.members[0]
            self._prompt(proposals.pair, proposals.partners(self.problem, best.layout), best)
        if evaluation in population.members[:3] and evaluation.cost < population.members[0].cost + 0.02 * abs(
            evaluation.cost
        ):
            sites, routes = self.problem.sites, self.problem.routes
            units = frozenset(
                s for s in evaluation.layout.sites if sites[s].technology.switched or sites[s].technology.store
            )
            ends = frozenset(evaluation.merged("drawn"))
            for task, key, applies in (
                (
                    _rerouted,
                    ends,
                    evaluation is population.members[0]
                    and any(not routes[r].required for r in evaluation.layout.routes),
                ),
                (refine, units, evaluation.merged("on")),
            ):
                if applies and key not in self.polished:
                    self.polished.add(key)
                    self.urgent.append(partial(self._polish, task, evaluation))
                    break
