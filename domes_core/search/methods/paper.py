"""The two-level evolutionary algorithm of the paper's section 2.3, as it is written there."""

import math
from dataclasses import dataclass, replace
from functools import partial
from random import Random

from domes_core.model.problem import Layout
from domes_core.search import tasks
from domes_core.search.layout_editor import LayoutEditor
from domes_core.search.repair import repair
from domes_core.search.settings import PaperSettings
from domes_core.search.state import SearchState


@dataclass(frozen=True)
class _Individual:
    bits: tuple[bool, ...]
    """The starting representation: one bit for each synthesis variable that the planner has not fixed."""
    layout: Layout
    """The intermediate representation."""
    fitness: float
    """The annual cost of the optimal representation."""


def follow_paper(run: SearchState, seed: int, settings: PaperSettings) -> None:
    _Algorithm(run, seed, settings).iterate()


class _Algorithm:
    def __init__(self, run: SearchState, seed: int, settings: PaperSettings) -> None:
        self.run, self.rng, self.settings = run, Random(seed), settings
        problem = run.problem
        families = {"sites": problem.sites, "routes": problem.routes, "gates": problem.gates}
        self.genes = [
            (name, i) for name, parts in families.items() for i, part in enumerate(parts) if not part.required
        ]
        self.fitness: dict[Layout, float | None] = {}
        """Of every layout solved so far; None if it gave no plan."""

    def iterate(self) -> None:
        run, rng, settings = self.run, self.rng, self.settings
        parents: list[_Individual] = []
        for generation in range(settings.generations + 1):
            if parents:
                starts = [self._child(parents) for _ in range(settings.population)]
            else:  # Generation zero, and again for as long as no individual is feasible.
                starts = [tuple(rng.random() < 1 / 2 for _ in self.genes) for _ in range(settings.population)]
            worst = parents[-1].fitness if len(parents) == settings.population else math.inf
            parents = sorted([*parents, *self._evaluate(starts, worst)], key=lambda one: one.fitness)
            del parents[settings.population :]
            if run.over or run.cap_refuted or (run.repeatable and run.spent >= 1):
                return
            if generation and len(parents) == settings.population:
                best, worst = parents[0].fitness, parents[-1].fitness
                if worst - best < settings.tolerance * abs(best):
                    return

    def _child(self, parents: list[_Individual]) -> tuple[bool, ...]:
        """Uniform crossover of two starting representations, then mutation of each bit."""
        rng = self.rng
        mother, father = rng.sample(parents, 2) if len(parents) > 1 else parents * 2
        crossed = [rng.choice(pair) for pair in zip(mother.bits, father.bits, strict=True)]
        return tuple(bit != (rng.random() < self.settings.mutation_rate) for bit in crossed)

    def _repaired(self, bits: tuple[bool, ...]) -> Layout:
        editor = LayoutEditor(self.run.problem, None, Random(hash(bits)))
        for (family, position), bit in zip(self.genes, bits, strict=True):
            if bit:
                getattr(editor, family).add(position)
        return repair(editor)

    def _evaluate(self, starts: list[tuple[bool, ...]], worst: float) -> list[_Individual]:
        """Repair, remove clones, solve a MILP for each that is left, and remove those without a plan."""
        run = self.run
        unique: dict[Layout, tuple[bool, ...]] = {}
        for bits in starts:
            if run.over or (run.repeatable and run.spent >= 1):
                break
            layout = self._repaired(bits)
            unique.setdefault(layout, bits)
            if layout not in self.fitness:
                self.fitness[layout] = None
                run.evaluations += 1
                limits = self._limits(worst)
                run.start(partial(self._take, layout), tasks.solve_mixed, run.shared_problem, layout, limits)
            while not run.has_room and not run.over:
                run.step()
        run.drain()
        solved = ((bits, layout, self.fitness[layout]) for layout, bits in unique.items())
        return [_Individual(bits, layout, fitness) for bits, layout, fitness in solved if fitness is not None]

    def _limits(self, worst: float) -> tasks.Limits:
        """Selection would drop an individual above `worst`. Against the clock, only a possible best closes its gap."""
        run, settings = self.run, self.settings
        limits = tasks.Limits(gap=settings.milp_gap, cutoff=worst)
        if run.repeatable:
            return replace(limits, nodes=run.settings.schedule.repeatable_nodes)
        to_beat = math.inf if run.best is None else run.best.annual_cost - settings.milp_gap * abs(run.best.annual_cost)
        seconds = run.settings.schedule.solver_share * run.left_s - run.settings.schedule.closing_s
        return replace(limits, seconds=seconds, solver_seconds=settings.milp_time_limit_s, to_beat=to_beat)

    def _take(self, layout: Layout, solved: tasks.Solved | None) -> None:
        if solved is not None and solved.found is not None and self.run.meets_cap(solved.found):
            self.fitness[layout] = solved.found.cost
            self.run.offer(solved.found)
