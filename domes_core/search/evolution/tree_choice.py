"""Which users of a tree to connect, and in which sizes: dynamic programming over the peak flow.

From the leaves up, each subtree keeps the choices that nothing beats in both peak and gain. Streets are then swapped in
and out of the tree while that helps. Everything here is a plain number, so that a pass takes milliseconds.
"""

import math
import time
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from operator import itemgetter
from random import Random
from typing import Any, NamedTuple

NEEDED = 1e9
"""The gain of a user that must be connected."""

NOTICED = 0.1
"""EUR a year. Beside `NEEDED`, less may be rounding."""

Choice = tuple[float, float, float, Any]
"""Peak kW, gain a year, the annual value of the energy, and what is chosen: nested pairs of lines and users."""
NOTHING: Choice = (0.0, 0.0, 0.0, None)
_PEAK, _GAIN = itemgetter(0), itemgetter(1)
Hung = tuple[int, int]
"""The line that a node hangs on, and the node at its other end."""


class Offer(NamedTuple):
    """What a user would draw, and save against its own best supply."""

    peak_kw: float
    gain: float
    value: float


class Step(NamedTuple):
    """A line's cost up to a flow."""

    most_kw: float
    annual_cost: float
    """With its standing loss."""
    standing_kw: float


class Passing(NamedTuple):
    """A line as this program sees it."""

    steps: Sequence[Step]
    """Rising in both flow and cost."""
    limits_kw: Sequence[float]
    cost_per_kw: float
    free_kw: float
    rise: float
    """What is sent for each kW that arrives."""


def _passed(choice: Choice, line: int, passing: Passing) -> Choice | None:
    """A choice as seen from above this line, unless it does not pay for it, or does not fit."""
    (peak_kw, gain, value, chosen), (steps, limits_kw, cost_per_kw, free_kw, rise) = choice, passing
    most_kw, cost, standing_kw = steps[bisect_left(limits_kw, peak_kw, 0, len(steps) - 1)]
    sent_kw = (peak_kw + standing_kw) * rise
    gain -= cost + (cost_per_kw * (sent_kw - free_kw) if sent_kw > free_kw else 0.0) + (rise - 1) * value
    fits = gain > 0 and (peak_kw <= most_kw or gain > NEEDED / 2)
    return (sent_kw, gain, rise * value, (chosen, line)) if fits else None


class Tree:
    """`passing(line, root)` describes a line. A choice names a line by its number and a user by `~node`."""

    def __init__(
        self, above: Mapping[int, Hung], offers: Mapping[int, Offer], passing: Callable[[int, int], Passing], most: int
    ) -> None:
        self.above, self.offers, self.passing = dict(above), offers, passing
        self.below: dict[int, list[int]] = defaultdict(list)
        self.root: dict[int, int] = {}
        for node, (_, parent) in above.items():  # From the roots down.
            self.below[parent].append(node)
            self.root[node] = self.root.setdefault(parent, parent)
        self.roots = sorted(set(self.root.values()))
        self.most, self.work = most, 0
        self._fronts: dict[int, list[Choice]] = {}
        self._solve(list(above)[::-1])

    def refine(self, most: int) -> None:
        """Solve again, keeping up to so many choices for each subtree."""
        self.most, order = most, list(self.roots)
        for node in order:
            order += self.below[node]
        self._solve(order[: len(self.roots) - 1 : -1])

    @property
    def gain(self) -> float:
        return sum(self._fronts[node][-1][1] for root in self.roots for node in self.below[root])

    def chosen(self) -> tuple[set[int], set[int]]:
        """The lines to build, and the users to connect."""
        waiting = [self._fronts[node][-1][-1] for root in self.roots for node in self.below[root]]
        found = set()
        while waiting:
            if isinstance(part := waiting.pop(), tuple):
                waiting += part
            elif part is not None:
                found.add(part)
        return {part for part in found if part >= 0}, {~part for part in found if part < 0}

    def _solve(self, nodes: Sequence[int]) -> None:
        """Each of these nodes' choices as seen from above its line. A node comes after those below it."""
        if self.most == 1:
            return self._solve_singly(nodes)
        for node in nodes:
            front = [NOTHING]
            if (offer := self.offers.get(node)) and offer.gain > 0:
                front = self._best([NOTHING, (*offer, ~node)])
            for child in self.below[node]:
                other = self._fronts[child]
                if front == [NOTHING]:
                    front = other
                elif other != [NOTHING]:
                    self.work += len(front) * len(other)
                    front = self._best([(p + q, g + h, v + w, (a, b)) for p, g, v, a in front for q, h, w, b in other])
            self._fronts[node] = self._through(self.above[node][0], self.root[node], front)

    def _solve_singly(self, nodes: Sequence[int]) -> None:
        """The same with one choice for each subtree, which needs no lists."""
        fronts = self._fronts
        for node in nodes:
            offer = self.offers.get(node)
            peak_kw, gain, value, chosen = (*offer, ~node) if offer and offer.gain > 0 else NOTHING
            for child in self.below[node]:
                q, h, w, other = fronts[child][0]
                if other is not None:
                    peak_kw, gain, value, chosen = peak_kw + q, gain + h, value + w, (chosen, other)
            line, found = self.above[node][0], None
            if chosen is not None:
                found = _passed((peak_kw, gain, value, chosen), line, self.passing(line, self.root[node]))
            fronts[node] = [found or NOTHING]
        self.work += len(nodes)

    def _through(self, line: int, root: int, front: list[Choice]) -> list[Choice]:
        self.work += len(front)
        if front == [NOTHING]:
            return front
        passing = self.passing(line, root)
        passed = (_passed(choice, line, passing) for choice in front if choice[-1] is not None)
        return self._best([NOTHING, *filter(None, passed)])

    def _best(self, choices: list[Choice]) -> list[Choice]:
        """Those that nothing beats, by rising peak. If there are too many, the best in each band of peaks."""
        best = max(choices, key=_GAIN)
        choices.sort(key=_GAIN, reverse=True)
        choices.sort(key=_PEAK)
        front, highest = [], best[1] - NEEDED / 2
        for choice in choices:
            if choice[1] > highest:
                front.append(choice)
                highest = choice[1]
        if len(front) <= self.most:
            return front
        band_kw = (front[-1][0] - front[0][0]) / (self.most - 1)
        return list({-((front[0][0] - choice[0]) // band_kw): choice for choice in front}.values())

    def swap_streets(
        self,
        lines: Sequence[tuple[int, int, int]],
        turned: Mapping[int, int],
        rng: Random,
        most_work: int,
        deadline: float = math.inf,
    ) -> None:
        """Hang a node on another of these lines, each (line, from, to), and drop a line above it, while that helps.

        `turned` has each line that may be dropped or turned round, with the line that then takes its place.
        """
        improved = True
        while improved:
            improved = False
            for line, start, end in rng.sample(lines, len(lines)):
                if self.work > most_work or time.monotonic() > deadline:
                    return
                if end in self.above and self.root.get(start) == self.root[end]:
                    improved |= self._swap(line, start, end, turned)

    def _swap(self, line: int, start: int, end: int, turned: Mapping[int, int]) -> bool:
        if self.above[end][0] == line or self.above.get(start, (0, None))[1] == end:
            return False
        over_start = set(self._way_up(start))
        if end in over_start:
            return False
        way = []
        for node in self._way_up(end):
            if node in over_start or self.above[node][0] not in turned:
                break
            way.append(node)
        before, best = self.gain, None
        for count in range(1, len(way) + 1):
            # Between two forks without a user, all lines go or stay together.
            if count > 1 and way[count - 1] not in self.offers and len(self.below[way[count - 1]]) == 1:
                continue
            hung = {end: (line, start)} | {b: (turned[self.above[a][0]], a) for a, b in pairwise(way[:count])}
            undo = self._hang(hung)
            if self.gain > before + NOTICED:
                before, best = self.gain, hung
            undo()
        if best:
            self._hang(best)
        return best is not None

    def _way_up(self, node: int) -> Iterator[int]:
        while node in self.above:
            yield node
            node = self.above[node][1]

    def _hang(self, hung: Mapping[int, Hung]) -> Callable[[], None]:
        """Hang these nodes anew. The last is the one whose line is dropped. Returns what undoes it."""
        was = {node: self.above[node] for node in hung}
        last = list(hung)[-1]
        self._relink(hung)
        left = list(self._way_up(was[last][1]))
        joined = list(self._way_up(last))
        shared = set(left).intersection(joined)
        stale = [node for node in left if node not in shared] + joined
        fronts = {node: self._fronts[node] for node in stale}
        self._solve(stale)

        def undo() -> None:
            self._relink(was)
            self._fronts |= fronts

        return undo

    def _relink(self, hung: Mapping[int, Hung]) -> None:
        for node, (line, parent) in hung.items():
            self.below[self.above[node][1]].remove(node)
            self.below[parent].append(node)
            self.above[node] = line, parent
