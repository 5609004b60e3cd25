"""Shrink a layout's networks to a few balances.

In a tree, flows follow from what the nodes draw, so a tree needs one balance, at its root: a kW drawn at a node
takes `loss_factor` kW there. That is exact on one-way lines. On two-way lines it is exact once the direction of each
flow is known, and loops are opened.
"""

import heapq
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from domes_core.model.lines import Carried
from domes_core.model.problem import Layout, Place, Problem
from domes_core.scenario.schema import HOURS

TINY_KW = 1e-6
CLEAR_SHARE = 0.01
"""Of a line's peak: the direction of a smaller flow is left in doubt."""


class Point(NamedTuple):
    """Where flows meet.

    A user that has a source but may not feed its network, or that will not connect, has a second point, `indoors`.
    """

    node: int
    carrier: str
    indoors: bool = False


class Step(NamedTuple):
    """A route taken from one point to another, or with no route, the way indoors."""

    route: int | None
    start: Point
    end: Point


@dataclass
class Zones:
    """The trees of a layout, each a zone named by its root, and the links between them."""

    problem: Problem
    limits_kw: dict[int, float]
    branches: list[Step] = field(default_factory=list)
    """From the roots down."""
    links: list[Step] = field(default_factory=list)
    """Their flows are left to the solver."""
    split: set[Place] = field(default_factory=set)
    _root: dict[Point, Point] = field(default_factory=dict)
    _loss_factor: dict[Point, np.ndarray] = field(default_factory=dict)
    _reach: dict[Point, float] = field(default_factory=dict)

    def point(self, node: int, carrier: str) -> Point:
        """Where a node's demand, units and trade attach."""
        return Point(node, carrier, (node, carrier) in self.split)

    def root(self, point: Point) -> Point:
        return self._root.get(point, point)

    def loss_factor(self, point: Point) -> np.ndarray | float:
        return self._loss_factor.get(point, 1.0)

    def most_kw(self, link: Step) -> float:
        return np.inf if link.route is None else self.limits_kw.get(link.route, self.problem.routes[link.route].most)

    def reach_cost(self, point: Point) -> float:
        """Annual cost of one more kW of new one-way line, from the root to here."""
        return self._reach.get(point, 0.0)

    def flows(
        self, drawn: Mapping[Point, np.ndarray], prices: Mapping[Point, np.ndarray] | None = None, every: bool = False
    ) -> tuple[dict[int, Carried], dict[Point, np.ndarray]]:
        """What each branch carries, in its cheapest size at the roots' `prices`, and what each root must supply.

        A branch that leads to no draw is left out, unless it must be there or `every` one is to be.
        """
        total, carried = dict(drawn), {}
        for r, start, end in reversed(self.branches):
            assert r is not None
            route, beyond_kw, loss_price = self.problem.routes[r], total.pop(end, None), 0.0
            if route.sizes or route.standing_kw:
                if beyond_kw is None or abs(beyond_kw).max() <= TINY_KW:
                    beyond_kw = 0 * route.efficiency if every or route.required or route.forced else None
                if prices and (price := prices.get(self.root(end))) is not None:
                    loss_price = float((price * route.correction).sum())
            if beyond_kw is not None:
                line = carried[r] = route.carry(beyond_kw, loss_price)
                total[start] = total[start] + line.drawn_kw if start in total else line.drawn_kw
        return carried, total

    def standing_losses(self, carried: Mapping[int, Carried]) -> dict[Point, np.ndarray]:
        """Those of these lines, at the points where they are missed."""
        losses: dict[Point, np.ndarray] = {}
        for r, line in carried.items():
            route = self.problem.routes[r]
            if line.lost_kw is not None:
                for point in (Point(node, route.carrier) for node, _ in route.loss_shares):
                    losses[point] = losses[point] + line.lost_kw if point in losses else line.lost_kw
        return losses

    def weigh(self, drawn: dict[Point, np.ndarray]) -> None:
        """Set each point's loss factor, with the directions that two-way lines would take if the points drew this."""
        routes = self.problem.routes
        two_way = any(routes[r].two_way for r, _, _ in self.branches if r is not None)
        carried = self.flows(drawn)[0] if two_way else {}
        for r, start, end in self.branches:
            assert r is not None
            route = routes[r]
            rise = 1 / route.efficiency
            if route.two_way and r in carried:
                rise = np.where(carried[r].entering_kw < 0, route.efficiency, rise)
            self._root[end] = self.root(start)
            self._loss_factor[end] = self.loss_factor(start) * rise
            self._reach[end] = self.reach_cost(start) + (0 if route.two_way or route.existing else route.cost_per_size)


def make_zones(problem: Problem, layout: Layout) -> Zones:
    zones = Zones(problem, dict(layout.limits))
    sources = {(problem.sites[s].node, c) for s in layout.sites for c in problem.sites[s].technology.outputs}
    gates = {(problem.gates[g].node, problem.gates[g].carrier) for g in layout.gates}
    sources |= gates
    by_carrier = defaultdict(list)
    for r in sorted(layout.routes):
        by_carrier[problem.routes[r].carrier].append(r)
    for carrier, routes in by_carrier.items():
        nodes = sorted({node for r in routes for node in (problem.routes[r].start, problem.routes[r].end)})
        split = [n for n in nodes if (n, carrier) in sources and problem.keeps_to_itself((n, carrier))]
        apart = {n for n in nodes if (n, carrier) in problem.unconnected}
        zones.split.update((n, carrier) for n in (*split, *apart))
        zones.links += [Step(None, Point(n, carrier), Point(n, carrier, True)) for n in split if n not in apart]
        feeding = {n for n in nodes if (n, carrier) in sources}.difference(split)
        if problem.routes[routes[0]].two_way:
            traded = [n for n in nodes if n in feeding and (n, carrier) in gates]
            _grow(zones, carrier, routes, traded, sorted(nodes, key=lambda n: n not in feeding))
        else:
            arriving: dict[int, int] = defaultdict(int)
            for r in routes:
                arriving[problem.routes[r].end] += 1
            feeding |= {problem.routes[r].end for r in routes if r in zones.limits_kw}
            _grow(zones, carrier, routes, [n for n in nodes if n in feeding or arriving[n] != 1], nodes)
    return zones


def unlikely_flows(
    problem: Problem, layout: Layout, drawn: Mapping[Point, np.ndarray]
) -> dict[tuple[int, str], np.ndarray]:
    """By two-way line and direction: the hours in which the trees do without it. They never use a loop."""
    routes, always = problem.routes, np.ones((len(problem.days), HOURS), bool)
    two_way = frozenset(r for r in layout.routes if routes[r].two_way)
    if not two_way:
        return {}
    zones = make_zones(problem, replace(layout, routes=two_way))
    used = {step.route for step in (*zones.branches, *zones.links)}
    found = {(r, way): always for r in two_way - used for way in ("forward", "backward")}
    feeding = {Point(problem.sites[s].node, c) for s in layout.sites for c in problem.sites[s].technology.outputs}
    feeding |= {Point(problem.gates[g].node, problem.gates[g].carrier) for g in layout.gates}
    feeding = {point for point in feeding if not problem.keeps_to_itself(point[:2])}
    feeding |= {link.end for link in zones.links if link.route is not None}
    carried = zones.flows(drawn)[0]
    for r, start, end in reversed(zones.branches):
        assert r is not None
        down, up = ("forward", "backward") if routes[r].end == end.node else ("backward", "forward")
        if end not in feeding:
            found[r, up] = always
            continue
        feeding.add(start)
        if r in carried:
            kw, clearly_kw = carried[r].entering_kw, CLEAR_SHARE * carried[r].peak_kw
            found[r, up], found[r, down] = kw > clearly_kw, kw < -clearly_kw
    return found


def _grow(zones: Zones, carrier: str, routes: list[int], roots: list[int], nodes: list[int]) -> None:
    """Grow shortest-path trees from the roots, then from any node still left. Other lines become links."""
    all_routes = zones.problem.routes
    leaving = defaultdict(list)
    for r in routes:
        route = all_routes[r]
        if route.most > route.existing and r not in zones.limits_kw:  # A tree cannot hold a flow within a limit.
            leaving[route.start].append((r, route.end))
            if route.two_way:
                leaving[route.end].append((r, route.start))
    root_of: dict[int, int] = {}
    taken = set()
    for seeds in (roots, *([n] for n in nodes)):
        seeds = [n for n in seeds if n not in root_of]
        root_of.update({n: n for n in seeds})
        queue = sorted((all_routes[r].length_m, r, n, other) for n in seeds for r, other in leaving[n])
        while queue:
            distance, r, parent, node = heapq.heappop(queue)
            if node not in root_of:
                root_of[node] = root_of[parent]
                taken.add(r)
                zones.branches.append(Step(r, Point(parent, carrier), Point(node, carrier)))
                for onward, other in leaving[node]:
                    heapq.heappush(queue, (distance + all_routes[onward].length_m, onward, node, other))
    for r in routes:
        route = all_routes[r]
        start, end = Point(route.start, carrier), Point(route.end, carrier)
        if r not in taken and root_of[route.start] != root_of[route.end]:
            zones.links += [Step(r, start, end), *([Step(r, end, start)] if route.two_way else [])]
