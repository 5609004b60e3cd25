"""The trees along which a large district's networks can grow, and the lines that are more than a branch."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from domes_core.model.problem import Place, Problem
from domes_core.results.lines import taken_kw
from domes_core.results.plan import Plan

DRAG = 0.1
"""How much a metre of the way from the plant counts against a metre to be dug."""
MOST_LINKS = 40
"""Lines between the plant sites of one network that are modelled hour by hour."""


@dataclass(frozen=True, eq=False)
class Outline:
    """Which parts of a district get the full model. The rest is buildings with one supply each, on branches."""

    nodes: frozenset[int]
    routes: frozenset[int]
    above: dict[Place, tuple[int, int]]
    """For the far end of each branch: its route and its near end. A branch comes after the one that feeds it."""
    roots: frozenset[Place]
    """Where the branches leave the full model."""
    guide_kw: dict[int, float]
    """By route: its capacity in the guide."""


def whole(problem: Problem) -> Outline:
    return Outline(frozenset(range(len(problem.scenario.nodes))), problem.everything.routes, {}, frozenset(), {})


def feeders(guide: Plan | None) -> set[Place]:
    """Where a plan feeds its networks."""
    if guide is None:
        return set()
    position = {node.id: n for n, node in enumerate(guide.scenario.nodes)}
    return {(position[node], carrier) for (node, carrier), kw in taken_kw(guide).items() if kw.min() < -1e-3}


def outline(problem: Problem, nodes: frozenset[int], sources: set[Place], guide: Plan | None) -> Outline:
    """Trees from the sources to every node, along the guide's lines as far as those go."""
    ids = [node.id for node in problem.scenario.nodes]
    position = {(r.carrier, r.street, ids[r.start]): i for i, r in enumerate(problem.routes)}
    guide_kw = {position[n.carrier, n.street, n.start]: n.capacity_kw for n in (guide.lines if guide else ())}
    fed = feeders(guide) & sources
    takers = {(s.node, c) for s in problem.sites if not s.technology.store for c in s.technology.takes}
    takers = {place for place in (*takers, *problem.demand_kw) if place[0] in nodes}
    above: dict[Place, tuple[int, int]] = {}
    kept, roots = set[int](), set[Place]()
    for carrier in problem.scenario.networks:
        own = {r for r, route in enumerate(problem.routes) if route.carrier == carrier}
        starts = {p for p in fed if p[1] == carrier} or {p for p in sources if p[1] == carrier}
        links = _between(problem, own.intersection(guide_kw), starts)
        kept |= links if len(links) <= MOST_LINKS else set()
        starts |= problem.joined(kept & own)
        tree = _grown(problem, own, starts, guide_kw)
        forced = {r for r in own if problem.routes[r].forced and not problem.routes[r].existing}
        kept |= forced
        for place in sorted({p for p in takers if p[1] == carrier} | problem.joined(forced)):
            while place in tree:
                r, parent = tree.pop(place)
                kept.add(r)
                place = parent, carrier
        above |= tree
        roots |= starts | problem.joined(kept & own)
    return Outline(nodes, frozenset(kept), above, frozenset(roots), guide_kw)


def _between(problem: Problem, routes: set[int], ends: set[Place]) -> set[int]:
    """Those of the lines that are left when every branch that leads to none of the `ends` is cut off."""
    while True:
        degree = Counter(place for r in routes for place in problem.joined([r]))
        leaves = {r for r in routes if any(degree[p] == 1 and p not in ends for p in problem.joined([r]))}
        if not leaves:
            return routes
        routes = routes - leaves


def _grown(
    problem: Problem, routes: Iterable[int], starts: set[Place], guide_kw: dict[int, float]
) -> dict[Place, tuple[int, int]]:
    """Prim's algorithm, in which what exists or the guide has costs nothing to dig."""
    leaving = defaultdict(list)
    for r in sorted(routes):
        route = problem.routes[r]
        leaving[route.start].append((r, route.end))
        if route.two_way:
            leaving[route.end].append((r, route.start))
    tree, reached = {}, set()
    waiting = [(-1, 0.0, 0.0, node, -1, -1) for node, _ in sorted(starts)]
    while waiting:
        _, _, way_m, node, r, parent = heapq.heappop(waiting)
        if node in reached:
            continue
        reached.add(node)
        if r >= 0:
            tree[node, problem.routes[r].carrier] = r, parent
        for r, other in leaving[node]:
            route = problem.routes[r]
            new = not (route.existing or r in guide_kw)
            further_m = way_m + route.length_m
            heapq.heappush(waiting, (new, new * route.length_m + DRAG * further_m, further_m, other, r, node))
    return tree
