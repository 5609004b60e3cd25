"""Look-ups into a problem's candidates: what stands at a node, and where a line leads."""

from collections import defaultdict
from functools import lru_cache

import numpy as np

from domes_core.model.problem import Place, Problem

UNABLE = 1e6
"""What a kWh counts as taking, from a plant that cannot make it in that hour."""
BASE_SHARES = (0.15, 0.3, 0.5)
"""Of a demand's peak: the sizes at which a plant for its base load is appraised."""


class CandidateIndex:
    """Look-ups into a problem's candidates."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.leaving: dict[Place, list[tuple[int, int]]] = defaultdict(list)
        """The routes that can take a carrier away from a node, each with where it leads."""
        self.arriving: dict[Place, list[tuple[int, int]]] = defaultdict(list)
        for r, route in enumerate(problem.routes):
            for start, end in ((route.start, route.end), (route.end, route.start))[: 1 + route.two_way]:
                self.leaving[start, route.carrier].append((r, end))
                self.arriving[end, route.carrier].append((r, start))
        self.networks = list(dict.fromkeys(route.carrier for route in problem.routes))
        self.cost_per_m = {}
        for carrier in self.networks:
            routes = [route for route in problem.routes if route.carrier == carrier]
            self.cost_per_m[carrier] = max(sum(r.fixed_cost for r in routes), 1) / max(
                sum(r.length_m for r in routes), 1
            )
        self.sites_at: dict[int, list[int]] = defaultdict(list)
        self.makers: dict[Place, list[int]] = defaultdict(list)
        """The converters that could make a carrier at a node."""
        for s, site in enumerate(problem.sites):
            self.sites_at[site.node].append(s)
            for carrier in site.technology.outputs if site.technology.conversion else ():
                self.makers[site.node, carrier].append(s)
        self.gate_at = {(gate.node, gate.carrier): g for g, gate in enumerate(problem.gates)}
        self.users = {node for node, _ in problem.demand_kw}
        self.required = problem.layout_of(lambda part: part.required)
        self.forced = [r for r, route in enumerate(problem.routes) if route.forced and not route.required]
        self.hubs = [n for n, sites in self.sites_at.items() if any(self._shares(s) for s in sites)]
        """Nodes with a converter whose output could go into a network."""
        unsold = {c for c in self.networks if c not in problem.markets or problem.markets[c].import_price is None}
        self.chained = frozenset(unsold)
        """The networks whose carrier cannot be bought, and which a building may therefore join through converters."""
        self.substations = frozenset(
            s
            for s, site in enumerate(problem.sites)
            if site.node in self.users and site.technology.conversion and not site.technology.switched
            if not unsold.isdisjoint(site.technology.takes)
        )
        """Any such converter."""
        self._alone: dict[Place, list[tuple[float, int]]] = {}
        self._partners: dict[tuple[Place, int], dict[int, float]] = {}

    def _shares(self, s: int) -> bool:
        site = self.problem.sites[s]
        places = [(site.node, carrier) for carrier in site.technology.outputs]
        return any(s in self.makers[p] and self.leaving[p] and not self.problem.keeps_to_itself(p) for p in places)

    def buys(self, g: int) -> bool:
        return self.problem.markets[self.problem.gates[g].carrier].import_price is not None

    def sells(self, g: int) -> bool:
        return self.problem.markets[self.problem.gates[g].carrier].export_price is not None

    def alone(self, place: Place) -> list[tuple[float, int]]:
        """A rough annual cost of meeting a demand with each converter on the spot, cheapest first."""
        if place not in self._alone:
            self._alone[place] = sorted((self._cost_alone(place, s), s) for s in self.makers[place])
        return self._alone[place]

    def partner(self, place: Place, s: int) -> dict[int, float]:
        """The converter, if any, that saves most by taking a demand's base or peaks from `s`, and how much."""
        if (place, s) not in self._partners:
            sites, kw, alone = self.problem.sites, self.problem.demand_kw[place], self._cost_alone(place, s)
            bases = [np.minimum(kw, share * kw.max()) for share in BASE_SHARES]
            margin_kw = max(self.problem.rules.design_kw.get(place, 0.0) - kw.max(), 0)
            costs = [
                (
                    self._cost(place, first, base)
                    + self._cost(place, second, kw - base)
                    + margin_kw * sites[second].cost_per_size,
                    other,
                )
                for other in self.makers[place]
                if other != s
                and other not in self.substations
                and not sites[other].technology.switched
                and sites[other].fixed_cost < alone
                for first, second in ((s, other), (other, s))
                for base in bases
            ]
            self._partners[place, s] = {other: alone - cost for cost, other in sorted(costs)[:1] if cost < alone}
        return self._partners[place, s]

    def _cost_alone(self, place: Place, s: int) -> float:
        kw, site = self.problem.demand_kw.get(place, np.zeros(1)), self.problem.sites[s]
        margin_kw = self.problem.rules.design_kw.get(place, 0.0) - max(kw.max(), site.least)
        return self._cost(place, s, kw) + site.cost_per_size * max(margin_kw, 0)

    def _cost(self, place: Place, s: int, kw: np.ndarray) -> float:
        problem, carrier, site = self.problem, place[1], self.problem.sites[s]
        conversion, weight = site.technology.conversion, problem.weight[:, None]
        assert conversion
        taken = {c: np.minimum(conversion.input_kw(carrier, kw, c), UNABLE * kw) * weight for c in conversion.inputs}
        prices = {c: problem.markets[c].import_price for c in taken if c in problem.markets}
        fuel = [(taken[c] * price).sum() for c, price in prices.items() if price is not None]
        fuel = [cost + site.technology.cost_per_kwh * (kw * weight).sum() for cost in fuel]
        for other, share in conversion.auxiliary.items():
            price = problem.markets[other].import_price if other in problem.markets else None
            fuel = [cost + (share * kw * weight * (1.0 if price is None else price)).sum() for cost in fuel]
        return float(
            min(fuel, default=min(kwh.sum() for kwh in taken.values())) + site.annual_cost(max(kw.max(), site.least))
        )


@lru_cache(maxsize=4)
def candidate_index(problem: Problem) -> CandidateIndex:
    return CandidateIndex(problem)
