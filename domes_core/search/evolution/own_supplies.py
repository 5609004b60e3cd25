"""Hand the search for the buildings' own best supplies to the workers, a class and then a batch at a time."""

from collections import deque
from collections.abc import Callable
from functools import partial
from random import Random
from typing import Any

from domes_core.model.candidate_index import candidate_index
from domes_core.model.problem import Layout, Problem
from domes_core.search.evaluation import Evaluation, OwnSupplies
from domes_core.search.evolution.own_supply import Need, Shortlist, classes, is_slow, shortlist, supply
from domes_core.search.state import SearchState
from domes_core.search.statistics import timed
from domes_core.sizing.solution import PricedIslands

NAME = "own_supply"


class OwnSupplySearch:
    def __init__(self, run: SearchState, shared: Problem, rng: Random) -> None:
        """`shared` is the executor's stand-in for the problem."""
        self.run, self.shared, self.rng = run, shared, rng
        self.found: dict[Need, Evaluation] = {}
        self.priced: PricedIslands = {}
        self._settled: set[tuple[int, frozenset[int]]] = set()
        self.unused = 0
        """How many of them no layout has been given yet."""
        self.applies = False
        """Whether any building can supply itself, and has a choice."""
        self._under_way = 0
        self._waiting: deque[Callable[[], None]] = deque()
        self._waiting.append(partial(self._start, self._take_classes, classes, run.settings.own_supply))

    @property
    def busy(self) -> bool:
        return bool(self._waiting or self._under_way)

    @property
    def leads(self) -> bool:
        """One worker keeps at it while the others see to the networks, whose design waits for what it finds."""
        return bool(self._waiting) and not self._under_way and (self.run.repeatable or self.run.executor.slots > 1)

    def start(self) -> bool:
        if not self._waiting:
            return False
        self._waiting.popleft()()
        return True

    def _start(self, then: Callable[[Any], None], task: Callable[..., Any], *arguments: Any) -> None:
        def take(answer: tuple[Any, float] | None) -> None:
            self._under_way -= 1
            result, seconds = answer or (None, 0.0)
            self.run.statistics.count([NAME], seconds, tried=True, evaluated=True)
            if result:
                then(result)

        self._under_way += 1
        self.run.start(take, timed, task, self.shared, *arguments)

    def _queue(self, then: Callable[[Any], None], task: Callable[..., Any], *arguments: Any) -> None:
        self._waiting.append(partial(self._start, then, task, *arguments, self.rng.getrandbits(32), self.run.settings))

    def _take_classes(self, offers: list[list[list[Need]]]) -> None:
        self.applies = True
        for first, *others in offers:
            self._queue(partial(self._take_shortlist, first, others), shortlist, first[len(first) // 2], None)

    def _take_shortlist(self, needs: list[Need], others: list[list[Need]], chosen: Shortlist) -> None:
        """The largest class shows the `others` where to look."""
        settings = self.run.settings.own_supply
        count = settings.batch if chosen.slow else settings.quick_batch
        for first in range(0, len(needs) if chosen.plants else 0, count):
            self._queue(self._take_supplies, supply, needs[first : first + count], chosen)
        for other in others:
            self._queue(partial(self._take_shortlist, other, []), shortlist, other[len(other) // 2], chosen)

    def _take_supplies(self, answer: tuple[OwnSupplies, PricedIslands]) -> None:
        supplies, priced = answer
        self.found = self.found | dict(supplies)  # Tasks under way keep what they were told.
        self.priced.update(priced)
        self._settled.update((node, found.layout.sites) for (node, _), found in supplies.items())
        self.unused += len(supplies)

    def unsettled(self, problem: Problem, layout: Layout, parent: Layout) -> int:
        """How many buildings a child gives stores or on/off units that are not known as their best supply."""
        if not self.applies:
            return 0
        index, count = candidate_index(problem), 0
        for node in {problem.sites[s].node for s in layout.sites ^ parent.sites}:
            built = layout.sites.intersection(index.sites_at[node]) - index.substations
            count += (node, built) not in self._settled and any(is_slow(problem, s) for s in built)
        return count
