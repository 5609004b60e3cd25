"""What the shape of a network's streets says about every plan: how much a line can carry, and where paths can run."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from domes_core.model.candidate_index import candidate_index
from domes_core.model.problem import Place, Problem

Arc = tuple[int, int]
"""A street, and the end that it is left from."""


def is_closed(problem: Problem, place: Place) -> bool:
    """Whether all that is made at this place is used there."""
    index = candidate_index(problem)
    return problem.keeps_to_itself(place) or not (index.leaving.get(place) or index.arriving.get(place))


def most_drawn_kw(problem: Problem, place: Place, look_on: bool = True) -> float:
    """No plan uses or sells more here in any hour. A converter draws no more than its output can be used for."""
    index, (node, carrier) = candidate_index(problem), place
    kw = float(problem.demand_kw[place].max()) if place in problem.demand_kw else 0.0
    if (g := index.gate_at.get(place)) is not None and problem.market(g).export_price is not None:
        kw += problem.gates[g].most
    for site in (problem.sites[s] for s in index.sites_at.get(node, ())):
        technology, size = site.technology, site.most
        if carrier in technology.takes:
            if look_on and technology.conversion and is_closed(problem, (node, technology.rated)):
                size = min(size, most_drawn_kw(problem, (node, technology.rated), look_on=False))
            kw += technology.most_input_kw(carrier, size)
    return kw


class Streets:
    """Those that are open to one network."""

    def __init__(self, problem: Problem, carrier: str) -> None:
        self.problem, self.carrier = problem, carrier
        self.routes = {route.street: route for route in problem.routes if route.carrier == carrier}
        """One for each street. Its two directions cost and lose the same."""
        self.ends: dict[int, dict[int, int]] = defaultdict(dict)
        """By node and street: the other end."""
        for street, route in self.routes.items():
            self.ends[route.start][street], self.ends[route.end][street] = route.end, route.start

    def _peeled(self, kept: set[int]) -> tuple[list[tuple[int, int, int]], dict[int, dict[int, int]]]:
        """Take off dead ends, but for the `kept` nodes: each with its street and its neighbour, and what is left."""
        left = {node: dict(ends) for node, ends in self.ends.items()}
        peeled, waiting = [], list(left)
        while waiting:
            node = waiting.pop()
            if node not in kept and len(left[node]) == 1:
                street, neighbour = left[node].popitem()
                del left[neighbour][street]
                peeled.append((node, street, neighbour))
                waiting.append(neighbour)
        return peeled, left

    def most_sent_kw(self) -> dict[Arc, float]:
        """No flow runs round a loop. So a line carries at most all that can be drawn and lost on the network.

        In a dead end where nothing can feed in, that is what lies beyond it, and nothing comes back.
        """
        problem, carrier = self.problem, self.carrier
        feeding = {site.node for site in problem.sites if carrier in site.technology.outputs}
        gates = (g for g, gate in enumerate(problem.gates) if gate.carrier == carrier)
        feeding |= {problem.gates[g].node for g in gates if problem.market(g).import_price is not None}
        peeled, left = self._peeled({node for node in feeding if not problem.keeps_to_itself((node, carrier))})
        drawn_kw = {node: most_drawn_kw(problem, (node, carrier)) for node in self.ends}
        lost_kw = {
            street: max([route.standing_kw, *(size.standing_kw for size in route.sizes)]) * route.correction.max()
            for street, route in self.routes.items()
        }
        most_kw: dict[Arc, float] = {}
        for node, street, neighbour in peeled:
            sent_kw = (drawn_kw.pop(node) + lost_kw.pop(street)) / self.routes[street].efficiency.min()
            most_kw[street, neighbour], most_kw[street, node] = sent_kw, 0.0
            drawn_kw[neighbour] += sent_kw
        arrives = float(np.prod([self.routes[street].efficiency.min() for street in lost_kw]))
        all_kw = (sum(drawn_kw.values()) + sum(lost_kw.values())) / arrives if arrives > 0 else np.inf
        return most_kw | {(street, node): all_kw for node, ends in left.items() for street in ends}

    def links(self, roots: set[int]) -> Iterator[tuple[int, int, Arc]]:
        """The ways from one root or junction to the next, each with its last arc. Dead ends do not count."""
        left = self._peeled(roots)[1]
        stops = {node for node, ends in left.items() if node in roots or len(ends) > 2}
        for start in sorted(stops):
            for street, node in left[start].items():
                last = street, start
                while node not in stops:
                    onward, further = next(way for way in left[node].items() if way[0] != last[0])
                    last, node = (onward, node), further
                if node != start:
                    yield start, node, last
