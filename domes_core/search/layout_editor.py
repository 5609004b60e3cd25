"""A layout while it is being changed, and the ways along the streets."""

import heapq
from collections.abc import Callable, Iterable, Iterator, Sequence
from random import Random
from typing import TypeVar

import numpy as np

from domes_core.model.candidate_index import candidate_index
from domes_core.model.problem import Layout, Problem, UnitCandidate
from domes_core.search.settings import DEFAULTS, SearchSettings

T = TypeVar("T")


def can_run(site: UnitCandidate, has: dict[str, set[int]]) -> bool:
    """Whether a plant's node has one of its inputs, and all that it takes besides."""
    technology = site.technology
    fuelled = not technology.inputs or any(site.node in has[c] for c in technology.inputs)
    return fuelled and all(site.node in has[c] for c in technology.auxiliary)


class NothingToChangeError(Exception):
    """An operator does not apply to this layout."""


class LayoutEditor:
    """Sets of built candidates that can be edited. It always holds what is required."""

    def __init__(
        self, problem: Problem, layout: Layout | None, rng: Random, settings: SearchSettings = DEFAULTS
    ) -> None:
        self.problem, self.index, self.rng = problem, candidate_index(problem), rng
        layout = layout or self.index.required
        self.sites, self.routes, self.gates = set(layout.sites), set(layout.routes), set(layout.gates)
        self.settings, self.drag = settings, settings.routing.drag
        """How much a metre of any path counts, against the cost of building a metre."""
        self.noise = 0.0
        self.limits_kw = dict(layout.limits)
        self._bias: dict[int, float] = {}

    def layout(self) -> Layout:
        required = self.index.required
        routes = required.routes | self.routes
        limits = frozenset((r, kw) for r, kw in self.limits_kw.items() if r in routes)
        return Layout(required.sites | self.sites, routes, required.gates | self.gates, limits)

    def pick(self, options: Sequence[T]) -> T:
        if not options:
            raise NothingToChangeError
        return self.rng.choice(options)

    def remove_sites(self, sites: Iterable[int]) -> None:
        self.sites -= set(sites) - self.index.required.sites

    def remove_routes(self, routes: Iterable[int]) -> None:
        self.routes -= {r for r in routes if not (self.problem.routes[r].required or self.problem.routes[r].forced)}

    def routes_of(self, carrier: str) -> list[int]:
        return sorted(r for r in self.routes if self.problem.routes[r].carrier == carrier)

    def sources(self, carrier: str) -> set[int]:
        """Nodes where a plant or a gate could supply the carrier. Stores do not count."""
        sites = (self.problem.sites[s] for s in self.sites)
        made = {site.node for site in sites if carrier in site.technology.outputs and not site.technology.store}
        return made | self._gates(carrier, self.index.buys)

    def sinks(self, carrier: str) -> set[int]:
        """The `takers` that a line may serve."""
        return self.connectable(carrier, self.takers(carrier))

    def connectable(self, carrier: str, nodes: set[int]) -> set[int]:
        return nodes - {node for node, c in self.problem.unconnected if c == carrier}

    def takers(self, carrier: str) -> set[int]:
        """Nodes with demand, a converter or a gate that could take the carrier."""
        sites = (self.problem.sites[s] for s in self.sites)
        taken = {site.node for site in sites if carrier in site.technology.takes and not site.technology.store}
        needed = {node for node, c in self.problem.demand_kw if c == carrier}
        return taken | needed | self._gates(carrier, self.index.sells)

    def _gates(self, carrier: str, wanted: Callable[[int], bool]) -> set[int]:
        gates = self.problem.gates
        return {gates[g].node for g in self.gates if gates[g].carrier == carrier and wanted(g)}

    def feeders(self, carrier: str, nodes: Iterable[int]) -> set[int]:
        return {node for node in nodes if not self.problem.keeps_to_itself((node, carrier))}

    def reach(self, carrier: str, starts: Iterable[int], against: bool = False) -> set[int]:
        """All that built lines lead to from these nodes, or lead from if `against`."""
        ways = self.index.arriving if against else self.index.leaving
        found = set(starts)
        queue = list(found)
        for node in queue:
            for r, other in ways[node, carrier]:
                if r in self.routes and other not in found:
                    found.add(other)
                    queue.append(other)
        return found

    def firm(self) -> tuple[dict[str, set[int]], dict[str, set[int]]]:
        """By carrier: the nodes that can get it whatever the weather, and those among them that can pass it on."""
        problem = self.problem
        made = {carrier: self._gates(carrier, self.index.buys) for carrier in problem.scenario.carriers}
        waiting = [problem.sites[s] for s in self.sites if problem.sites[s].technology.conversion]
        while True:
            fed = {carrier: self.reach(carrier, self.feeders(carrier, nodes)) for carrier, nodes in made.items()}
            has = {carrier: nodes | self.connectable(carrier, fed[carrier]) for carrier, nodes in made.items()}
            ready = {site for site in waiting if can_run(site, has)}
            if not ready:
                return has, fed
            waiting = [site for site in waiting if site not in ready]
            for site in ready:
                for carrier in site.technology.outputs:
                    made[carrier].add(site.node)

    def renewables(self) -> list[int]:
        return [
            s for s, site in enumerate(self.problem.sites) if site.technology.source and not site.technology.saved_share
        ]

    def _weight(self, r: int) -> float:
        route = self.problem.routes[r]
        weight = self.drag * self.index.cost_per_m[route.carrier] * route.length_m + 1e-9
        if r in self.routes:
            return weight
        if self.noise and route.street not in self._bias:
            self._bias[route.street] = self.rng.lognormvariate(0, self.noise)
        return (weight + route.fixed_cost) * self._bias.get(route.street, 1.0)

    def paths(
        self, carrier: str, starts: Iterable[int], ends: set[int], against: bool = False, through: bool = True
    ) -> Iterator[tuple[float, int, list[int]]]:
        """Cost, end and routes of the cheapest way to each of `ends`, nearest first.

        If the caller builds a path before asking for the next, later paths branch off it.
        """
        ways = self.index.arriving if against else self.index.leaving
        distance = dict.fromkeys(starts, 0.0)
        last: dict[int, tuple[int, int]] = {}
        queue = [(0.0, node) for node in sorted(distance)]
        left = set(ends)
        while queue and left:
            so_far, node = heapq.heappop(queue)
            if so_far > distance[node]:
                continue
            if node in left:
                left.remove(node)
                steps, at = [], node
                while at in last:
                    steps.append((at, *last[at]))
                    at = last[at][1]
                new = [r for _, r, _ in steps if r not in self.routes]
                yield so_far, node, new
                if new and self.routes.issuperset(new):
                    for at, r, before in reversed(steps):
                        if (shorter := distance[before] + self._weight(r)) < distance[at]:
                            distance[at] = shorter
                            heapq.heappush(queue, (shorter, at))
                    so_far = distance[node]
            if through or node not in ends:
                for r, other in ways[node, carrier]:
                    if self.problem.opposite.get(r) not in self.routes:
                        further = so_far + self._weight(r)
                        if further < distance.get(other, np.inf):
                            distance[other], last[other] = further, (r, node)
                            heapq.heappush(queue, (further, other))

    def join(self, carrier: str, starts: Iterable[int], ends: Iterable[int]) -> None:
        """Build a tree from `starts` to every one of `ends` that can be reached: the nearest first."""
        for _, _, routes in self.paths(carrier, starts, set(ends)):
            self.routes.update(routes)

    def join_nearest(self, carrier: str, node: int, others: set[int], against: bool = False) -> bool:
        """Build the cheapest way from a node to one of the others, or from one of them if `against`."""
        path = next(self.paths(carrier, [node], others, against), None)
        if path is not None:
            self.routes.update(path[2])
        return path is not None

    def orient(self, carrier: str, roots: Iterable[int]) -> None:
        """Turn one-way lines so that they lead away from the roots."""
        queue = sorted(roots)
        seen = set(queue)
        for node in queue:
            for r, other in self.index.leaving[node, carrier]:
                opposite = self.problem.opposite.get(r)
                if other not in seen and (r in self.routes or opposite in self.routes):
                    self.routes.discard(opposite)
                    self.routes.add(r)
                    seen.add(other)
                    queue.append(other)
