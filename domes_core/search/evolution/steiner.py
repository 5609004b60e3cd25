"""The cheapest tree of streets that joins given nodes: a Steiner tree.

The graph is reduced first. Then one neighbourhood after another is laid anew exactly, with the rest of the tree held,
as a multi-commodity flow on directed arcs, whose linear program is nearly always whole.
"""

import heapq
import time
from collections import defaultdict
from collections.abc import Iterable, Sequence, Set
from random import Random
from typing import NamedTuple

import numpy as np

from domes_core.groups import groups
from domes_core.model.lp_builder import LpBuilder
from domes_core.search.settings import RoutingSettings

WHOLE = 1e-6
LEAST_SAVING = 1e-9
"""As a share of what is replaced."""


class Edge(NamedTuple):
    start: int
    end: int
    cost: float
    parts: tuple[int, ...]
    """The caller's numbers for what it consists of."""


def steiner_tree(
    edges: Sequence[Edge],
    terminals: Iterable[int],
    rng: Random,
    settings: RoutingSettings,
    deadline: float = np.inf,
    known: Set[int] = frozenset(),
) -> set[int]:
    """The parts of a cheap tree. The terminals must be connected by the edges. `known` is a tree to go on from."""
    edges, left, fixed = reduced(edges, terminals)
    if len(left) > 1:
        search = _Search(edges, left, settings)
        resumed = search.start_from({node for edge in edges if known >= set(edge.parts) for node in edge[:2]})
        search.improve(rng, deadline, settings.neighbourhood_sizes[resumed:])  # The smallest have had their turn.
        fixed += [part for e in search.tree for part in edges[e].parts]
    return set(fixed)


def reduced(edges: Iterable[Edge], terminals: Iterable[int]) -> tuple[list[Edge], set[int], list[int]]:
    """A smaller graph with the same optimum, its terminals, and the parts that an optimal tree is known to have.

    Dead ends go, and a chain becomes one edge. A terminal takes its only edge, or its cheapest if that leads to
    another terminal.
    """
    left, fixed = set(terminals), list[int]()
    near: dict[int, dict[int, tuple[float, tuple[int, ...]]]] = defaultdict(dict)

    def link(a: int, b: int, cost: float, parts: tuple[int, ...]) -> None:
        if a != b and (b not in near[a] or cost < near[a][b][0]):
            near[a][b] = near[b][a] = cost, parts

    for edge in edges:
        link(*edge)
    waiting = sorted(near)
    while waiting and len(left) > 1:
        node = waiting.pop()
        ways = near.get(node, {})
        nearest = min(ways, key=lambda other: ways[other][0], default=None)
        if nearest is None or (len(ways) > 1 and nearest not in left if node in left else len(ways) > 2):
            continue
        for other in near.pop(node):
            del near[other][node]
            waiting.append(other)
        if node in left:
            left.remove(node)
            left.add(nearest)
            fixed += ways[nearest][1]
            waiting += near[nearest] if len(near[nearest]) < len(ways) + 2 else ()
            for other, way in ways.items():
                link(nearest, other, *way)
        elif len(ways) == 2:
            (a, first), (b, second) = ways.items()
            link(a, b, first[0] + second[0], first[1] + second[1])
    return [Edge(a, b, *way) for a, ways in near.items() for b, way in ways.items() if a < b], left, fixed


def exact_tree(edges: Sequence[Edge], terminals: Iterable[int], most_nodes: int) -> list[int] | None:
    """The parts of the cheapest tree, or of the best that so many nodes of branch and bound find."""
    edges, left, fixed = reduced(edges, terminals)
    if len(left) < 2:
        return fixed
    nodes, ends = np.unique([edge[:2] for edge in edges], return_inverse=True)
    tail, head = np.concatenate([ends.reshape(-1, 2), ends.reshape(-1, 2)[:, ::-1]]).T
    targets = np.searchsorted(nodes, sorted(left))
    root = targets[np.bincount(head)[targets].argmax()]
    targets = targets[targets != root]
    cost, lp = np.array([edge.cost for edge in edges] * 2), LpBuilder()
    built = lp.columns("built", cost.shape, cost / max(cost.mean(), 1e-300), upper=head != root)
    flow = lp.columns("flow", (len(targets), len(cost)), upper=np.where(tail == targets[:, None], 0, np.inf))
    arriving = (np.arange(len(nodes)) == targets[:, None]) - 1.0 * (np.arange(len(nodes)) == root)
    balance = lp.rows("balance", arriving.shape, [], arriving, arriving)
    lp.add_to(balance[:, head], [(flow, 1.0)])
    lp.add_to(balance[:, tail], [(flow, -1.0)])
    lp.rows("on_built", flow.shape, [(flow, 1.0), (built, -1.0)], upper=0)
    program = lp.program()
    program.configure(simplex_dual_edge_weight_strategy=1, mip_max_nodes=most_nodes)
    values = program.solve().values
    if values is not None and abs(values[built] - values[built].round()).max() > WHOLE:
        program.set_bounds(built[values[built] < WHOLE], 0, 0)
        program.set_integer(built, True)
        values = program.solve().values
    if values is None:
        return None
    return fixed + [part for a in np.flatnonzero(values[built].round()) for part in edges[a % len(edges)].parts]


class _Search:
    """`tree` holds positions among `edges`."""

    def __init__(self, edges: list[Edge], terminals: set[int], settings: RoutingSettings) -> None:
        self.edges, self.terminals, self.settings = edges, terminals, settings
        self.at: dict[int, list[tuple[int, int]]] = defaultdict(list)
        """By node: each edge, and where it leads."""
        for e, edge in enumerate(edges):
            self.at[edge.start].append((e, edge.end))
            self.at[edge.end].append((e, edge.start))
        self.tree = self._spanning(terminals)
        self._span_again()

    def _cost(self, edges: Iterable[int]) -> float:
        return sum(self.edges[e].cost for e in edges)

    def _spanning(self, nodes: set[int]) -> set[int]:
        """The minimum spanning tree of the shortest paths between these nodes (Mehlhorn), without its dead ends."""
        from scipy import sparse
        from scipy.sparse import csgraph

        start, end, cost = (
            np.array(column) for column in zip(*((e.start, e.end, e.cost) for e in self.edges), strict=True)
        )
        size = int(end.max()) + 1
        graph = sparse.csr_array((cost + np.finfo(float).tiny, (start, end)), shape=(size, size))
        distance, before, base = csgraph.dijkstra(graph, False, sorted(nodes), True, min_only=True)
        between = {(edge.start, edge.end): e for e, edge in enumerate(self.edges)}
        order = np.argsort(distance[start] + cost + distance[end], kind="stable")
        order = order[base[start[order]] != base[end[order]]]
        pairs, rank = np.unique(np.sort([base[start[order]], base[end[order]]], axis=0), axis=1, return_index=True)
        ranks = csgraph.minimum_spanning_tree(sparse.csr_array((rank + 1.0, tuple(pairs)), shape=(size, size))).data
        tree = set(order[ranks.astype(int) - 1].tolist())
        for node in [node for e in tree for node in self.edges[e][:2]]:
            while (last := int(before[node])) >= 0:
                tree.add(between[min(node, last), max(node, last)])
                node = last
        return self._pruned(tree)

    def _pruned(self, tree: set[int]) -> set[int]:
        leaves = [node for e in tree for node in self.edges[e][:2]]
        for node in leaves:
            ways = [(e, other) for e, other in self.at[node] if e in tree]
            if len(ways) == 1 and node not in self.terminals:
                tree.remove(ways[0][0])
                leaves.append(ways[0][1])
        return tree

    def start_from(self, nodes: set[int]) -> bool:
        """Take the cheapest tree through these nodes, if that is better."""
        if better := self._keep(self._spanning(self.terminals | nodes)):
            self._span_again()
        return better

    def _span_again(self) -> None:
        """Join the terminals and the tree's forks by their shortest paths, which reaches beyond any neighbourhood."""
        while True:
            forks = {node for node, ways in self.at.items() if sum(e in self.tree for e, _ in ways) > 2}
            if not self._keep(self._spanning(self.terminals | forks)):
                return

    def _keep(self, tree: set[int]) -> bool:
        better = bool(self._cost(tree - self.tree) < (1 - LEAST_SAVING) * self._cost(self.tree - tree))
        if better:
            self.tree = tree
        return better

    def improve(self, rng: Random, deadline: float, sizes: Sequence[int]) -> None:
        """Sweep the tree with neighbourhoods, of each size in turn."""
        left = self.settings.most_neighbourhoods
        for size in sizes:
            covered = set[int]()
            centres = sorted({node for e in self.tree for node in self.edges[e][:2]})
            for centre in rng.sample(centres, len(centres)):
                if centre in covered:
                    continue
                nodes, left = self._around(centre, size), left - 1
                self._lay_anew(set(nodes))
                if len(nodes) == len(self.at) or not left or time.monotonic() > deadline:
                    return
                covered.update(nodes[: int(self.settings.neighbourhood_core * len(nodes)) + 1])
            self._span_again()

    def _around(self, centre: int, size: int) -> list[int]:
        """The nearest nodes, until the pieces to be joined times the edges among them reach `size`."""
        found: dict[int, None] = {}
        queue, inner, pieces = [(0.0, centre)], 0, 0
        while queue and inner * pieces < size:
            distance, node = heapq.heappop(queue)
            if node not in found:
                found[node], pieces = None, pieces + (node in self.terminals)
                for e, other in self.at[node]:
                    inner += other in found
                    pieces += (e in self.tree) * (-1 if other in found else 1)
                    heapq.heappush(queue, (distance + self.edges[e].cost, other))
        return list(found)

    def _lay_anew(self, nodes: set[int]) -> None:
        inner = sorted({e for node in nodes for e, other in self.at[node] if other in nodes})
        held = self.tree.difference(inner)
        piece = groups(self.terminals, (self.edges[e][:2] for e in held))
        name = {node: -1 - piece[node] if node in piece else node for node in nodes}
        edges = [Edge(name[self.edges[e].start], name[self.edges[e].end], self.edges[e].cost, (e,)) for e in inner]
        found = exact_tree(edges, (n for n in name.values() if n < 0), self.settings.most_branchings)
        if found is not None:
            self._keep(self._pruned(held.union(found)))
