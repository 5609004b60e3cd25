"""One way from a plant to every node: along the plan's lines as far as they go, and then the shortest."""

import heapq
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from domes_core.groups import groups
from domes_core.model.lines import LineCandidate
from domes_core.results.hourly import annual_sum
from domes_core.results.plan import Line
from domes_core.results.supply import TRACE, net_taken_kw
from domes_core.studies.own_supply import Pricing


@dataclass(eq=False)
class Branch:
    """A node, with the street over which it is reached. A plant that starts a tree has none."""

    node: str
    root: str
    parent: "Branch | None" = None
    street: int = -1
    line: Line | None = None
    """If the plan builds one there."""
    children: list["Branch"] = field(default_factory=list)
    depth: int = 0


class StreetTree:
    """A tree for each of the plan's networks of one carrier, and for each plant site that none of them can reach."""

    def __init__(self, prices: Pricing, network: str) -> None:
        self.prices, self.network, plan = prices, network, prices.plan
        self.routes: dict[int, LineCandidate] = {r.street: r for r in prices.problem.routes if r.carrier == network}
        """By street, where a line is allowed. Both directions cost the same."""
        self.lines = {line.street: line for line in plan.lines if line.carrier == network}
        self.branches: dict[str, Branch] = {}
        """By node, each after its parent."""
        self.sources: dict[str, list[str]] = {}
        """By root: the nodes that feed its network."""
        self._leaving: dict[str, list[tuple[int, str]]] = defaultdict(list)
        for s in self.routes:
            street = plan.scenario.streets[s]
            self._leaving[street.start].append((s, street.end))
            self._leaving[street.end].append((s, street.start))
        taken = {node: annual_sum(plan, kw) for (node, c), kw in net_taken_kw(plan).items() if c == network}
        feeding = sorted((node for node, kwh in taken.items() if kwh < -TRACE), key=taken.__getitem__)
        part = groups(feeding, [(line.start, line.end) for line in self.lines.values()])
        for number in dict.fromkeys(part[node] for node in feeding):
            sources = [node for node in feeding if part[node] == number]
            self._plant(sources[0], sources)
        self._grow(self.sources, built=True)
        self._grow(list(self.branches), built=False)
        sites, buildings = self._possible_sources()
        for some in (sites, *([node] for node in buildings)):
            fresh = [node for node in some if node not in self.branches]
            for node in fresh:
                self._plant(node, [node])
            self._grow(fresh, built=False)

    def _plant(self, root: str, sources: list[str]) -> None:
        self.branches[root], self.sources[root] = Branch(root, root), sources

    def _grow(self, starts: Iterable[str], *, built: bool) -> None:
        heap: list[tuple[float, int, str, str]] = []

        def reach_from(node: str, cost: float) -> None:
            for s, end in self._leaving[node]:
                if end not in self.branches and (s in self.lines or not built):
                    route = self.routes[s]
                    heapq.heappush(heap, (cost + route.fixed_cost + 1e-6 * route.length_m, s, node, end))

        for node in starts:
            reach_from(node, 0.0)
        while heap:
            cost, s, node, end = heapq.heappop(heap)
            if end not in self.branches:
                parent, line = self.branches[node], self.lines[s] if built else None
                self.branches[end] = Branch(end, parent.root, parent, s, line, depth=parent.depth + 1)
                parent.children.append(self.branches[end])
                reach_from(end, cost)

    def _possible_sources(self) -> tuple[list[str], list[str]]:
        """The plant sites that could feed the network, and the buildings, those with the largest plant first."""
        problem, nodes = self.prices.problem, self.prices.plan.scenario.nodes
        most_kw: dict[int, float] = defaultdict(float)
        for site in problem.sites:
            if self.network in site.technology.outputs and not site.technology.store:
                most_kw[site.node] += site.most
        for g, gate in enumerate(problem.gates):
            if gate.carrier == self.network and problem.market(g).import_price is not None:
                most_kw[gate.node] += float(problem.market(g).most_import_kw.max())
        ranked = [
            nodes[n]
            for n in sorted(most_kw, key=most_kw.__getitem__, reverse=True)
            if not problem.keeps_to_itself((n, self.network)) and nodes[n].connect.get(self.network) != "never"
        ]
        users = [node.id for node in ranked if self.prices.carrier in node.demand]
        return [node.id for node in ranked if self.prices.carrier not in node.demand], users
