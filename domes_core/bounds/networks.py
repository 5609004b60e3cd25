"""A network in the relaxation: its lines with their sizes and mean flows, and the forest that reaches its users."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from domes_core.bounds.hour_groups import HourGroups
from domes_core.bounds.pooled import Relaxation
from domes_core.bounds.streets import Arc, Streets
from domes_core.model.linear import LinearTerms, scaled
from domes_core.model.lines import LineCandidate
from domes_core.model.standard_sizes import LineSize

MOST_PATH_COLUMNS = 20_000
"""Beyond this many junctions times links between them, a loop of lines may count as reached without a root."""


def worth_laying(sizes: Sequence[LineSize], most_kw: float) -> list[LineSize]:
    """Without those that carry no more of `most_kw` than a smaller one, and neither cost nor lose less."""
    enough = next((size for size in sizes if size.capacity_kw >= most_kw), sizes[-1])
    return [
        size
        for size in sizes
        if size.capacity_kw <= enough.capacity_kw
        or size.annual_cost < enough.annual_cost
        or size.standing_kw < enough.standing_kw
    ]


class Network:
    def __init__(self, relaxation: Relaxation, groups: HourGroups, carrier: str) -> None:
        self.pooled, self.lp, self.groups = relaxation, relaxation.lp, groups
        self.streets = Streets(relaxation.problem, carrier)
        self.net: dict[int, LinearTerms] = defaultdict(list)
        """By node: what arrives, less what is sent and lost."""
        self.choices: list[np.ndarray] = []
        """The columns that say whether a line has a standard size."""
        self.sent: list[np.ndarray] = []
        self.flow_rows: list[np.ndarray] = []
        """Both have one for each group of hours."""
        self._arcs: dict[Arc, tuple[int, int]] = {}
        """Where each arc leads, and the column that says whether its line is built."""
        self._standing: LinearTerms = []
        if routes := [route for route in relaxation.problem.routes if route.carrier == carrier]:
            self._correction = groups.mean(routes[0].correction)
            self._best_hours = groups.best_hours(-routes[0].correction)
            self._add_lines(routes)
            self.lp.rows("standing", (), [*self._standing, (relaxation.standing_kw[carrier], -1.0)], 0, 0)

    def _add_lines(self, routes: list[LineCandidate]) -> None:
        """A line that need not be there and can carry nothing is left out. One way at most is built on a street."""
        most_kw, ways = self.streets.most_sent_kw(), defaultdict(list)
        for route in routes:
            ends = ((route.start, route.end), (route.end, route.start))[: 1 + route.two_way]
            arcs = [(start, end) for start, end in ends if most_kw[route.street, start] > 0]
            if arcs or route.required or route.forced:
                needed_kw = max((most_kw[route.street, start] for start, _ in arcs), default=0.0)
                ways[route.street].append((self._add_line(route, arcs, needed_kw), 1.0))
        for street, built in ways.items():
            if len(built) > 1:
                self.lp.rows(("one_way", street), (), built, float(self.streets.routes[street].forced), 1)

    def _add_line(self, route: LineCandidate, arcs: list[tuple[int, int]], needed_kw: float) -> np.ndarray:
        """Its capacity is at least its mean flow, and it loses at least its least share. Returns if it is built."""
        lp, name = self.lp, (route.street, route.start)
        built = lp.columns(("built", name), (), route.fixed_cost, float(route.required), 1)
        if route.sizes:
            sizes = worth_laying(route.sizes, needed_kw)
            chosen = lp.columns(
                ("chosen", name), (len(sizes),), [s.annual_cost - route.fixed_cost for s in sizes], 0, 1
            )
            lp.rows(("one_size", name), (), [(chosen, 1.0), (built, -1.0)], 0, 0)
            self.choices.append(chosen)
            capacity, standing = lp.columns(("capacity", name)), lp.columns(("standing", name))
            capacities_kw = np.minimum([size.capacity_kw for size in sizes], needed_kw)
            lp.rows(("largest", name), (), [(capacity, 1.0), (chosen, -capacities_kw)], 0, 0)
            lp.rows(("loss", name), (), [(standing, -1.0), (chosen, np.array([s.standing_kw for s in sizes]))], 0, 0)
            lost: LinearTerms = [(standing, 1.0)]
        else:
            capacity = lp.columns(("capacity", name), (), route.cost_per_size, route.least * route.required)
            largest_kw = min(route.most, max(needed_kw, route.least))
            lp.rows(("largest", name), (), [(capacity, 1.0), (built, -largest_kw)], upper=0)
            if route.least and not route.required:
                lp.rows(("least", name), (), [(capacity, 1.0), (built, -route.least)], lower=0)
            lost = [(built, route.standing_kw)]
        if route.stands_to_lose:
            self._standing += lost
            for node, share in route.loss_shares:
                self.net[node] += scaled(lost, -share * self._correction)
        flows = []
        for start, end in arcs:
            sent = lp.columns(("sent", route.street, start), self.groups.shape)
            self.net[start].append((sent, -1.0))
            self.net[end].append((sent, route.efficiency.flat[self._best_hours]))
            self.sent.append(sent)
            flows.append((sent, 1.0))
        if flows:  # In any one hour, it flows only one way.
            self.flow_rows.append(lp.rows(("capacity", name), self.groups.shape, [*flows, (capacity, -1.0)], upper=0))
        self._arcs |= {(route.street, start): (end, int(built)) for start, end in arcs}
        return built

    def add_forest(self, gates: set[int], plants: Mapping[int, list[int]]) -> np.ndarray:
        """The lines that are built hold a forest, which leads from the roots to all that they can send to.

        Roots are the `gates`, and the nodes at which one of the `plants` runs. Returns whether each node is reached.
        """
        lp, count = self.lp, len(self.pooled.problem.scenario.nodes)
        arcs = [arc for arc, (end, _) in self._arcs.items() if end not in gates]
        starts = np.array([start for _, start in arcs], int)
        ends, built = np.array([self._arcs[arc] for arc in arcs], int).reshape(-1, 2).T
        roots = np.array(sorted(gates.union(plants)), int)
        used, rooted = lp.columns("used", (len(arcs),)), lp.columns("rooted", roots.shape)
        for node, column in zip(roots, rooted, strict=True):
            if node not in gates:
                lp.rows(("rooted", node), (), [(column, 1.0), (np.array(plants[node]), -1.0)], upper=0)
        lines, line_of = np.unique(built, return_inverse=True)
        lp.add_to(lp.rows("built", lines.shape, [(lines, -1.0)], upper=0)[line_of], [(used, 1.0)])
        reached = lp.columns("reached", (count,), upper=1)
        entered = lp.rows("reached", (count,), [(reached, 1.0)], 0, 0)
        lp.add_to(entered[np.append(ends, roots)], [(np.append(used, rooted), -1.0)])
        column_of = dict(zip(arcs, used, strict=True))
        back = np.array([column_of.get((street, end), -1) for (street, _), end in zip(arcs, ends, strict=True)], int)
        fed = lp.rows("fed", used.shape, [(used, 1.0), (reached[starts], -1.0)], upper=0)
        lp.add_to(fed[back >= 0], [(back[back >= 0], 1.0)])
        links = [(start, end, column_of[arc]) for start, end, arc in self.streets.links(set(roots)) if arc in column_of]
        if links:
            self._add_paths(links + [(-1, node, column) for node, column in zip(roots, rooted, strict=True)], reached)
        return reached

    def _add_paths(self, links: list[tuple[int, int, int]], reached: np.ndarray) -> None:
        """A junction is reached only along a path from a root. A link's last arc is used only if all before it are."""
        lp, (starts, ends, last) = self.lp, np.array(links).T
        onward = starts >= 0
        junctions = np.union1d(starts[onward], ends)
        if len(junctions) * len(links) <= MOST_PATH_COLUMNS:
            paths = lp.columns("paths", (len(links), len(junctions)))
            lp.rows("on_forest", paths.shape, [(paths, 1.0), (last[:, None], -1.0)], upper=0)
            passing = lp.rows("path", (len(junctions),) * 2, [(reached[junctions], -np.eye(len(junctions)))], 0, 0)
            lp.add_to(passing[np.searchsorted(junctions, ends)], [(paths, 1.0)])
            lp.add_to(passing[np.searchsorted(junctions, starts[onward])], [(paths[onward], -1.0)])
