"""What it costs to feed more or less into a network, with its plants sized and run anew.

It is a small linear program in which all of the network's plant sites are one place. It leaves out minimum loads, the
rules for a design and any CO2 cap, and serves only for the differences between two loads.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import combinations

import numpy as np

from domes_core.model.candidate_index import candidate_index
from domes_core.model.linear import LinearTerms, scaled
from domes_core.model.lp_builder import LpBuilder
from domes_core.model.lp_units import add_source, add_store
from domes_core.model.problem import UnitCandidate
from domes_core.studies.own_supply import Pricing

_STEPS = np.array([1 / 64, 1 / 16, 1 / 4, 1 / 2, 1])
"""Shares of the way from the plan's load down to none, and up to the most that could connect."""
_SHORT_EUR_KWH = 50.0
"""Far above any cost of energy, so that the program supplies all that it can."""


class SupplyCurve:
    """EUR a year by the kWh that are fed in, for a load of a given hourly shape."""

    def __init__(
        self,
        prices: Pricing,
        network: str,
        nodes: Collection[str],
        shape_kw: np.ndarray,
        loads_kwh: tuple[float, float],
        choices: int,
    ) -> None:
        """`loads_kwh` are the plan's and the most. Up to so many `choices` of which plants to build are tried."""
        self.prices, self.network, self.nodes, problem = prices, network, nodes, prices.problem
        self.weight = problem.weight[:, None]
        self.base_kwh, most_kwh = loads_kwh[0], max(*loads_kwh, 1.0)
        self._unit_kwh = most_kwh
        self._shape_kw = shape_kw / (self.weight * shape_kw).sum()
        self._lp, self._drawn = LpBuilder(), defaultdict[str, LinearTerms](list)
        self._sites = self._serving()
        self._sizes = np.array([self._add(site) for site in self._sites], int)
        self._balance()
        self._program = self._lp.program()
        below, above = self.base_kwh * (1 - _STEPS), self.base_kwh + (most_kwh - self.base_kwh) * _STEPS
        loads = np.unique([*below, self.base_kwh, *above])
        self._typical_kwh = self.base_kwh * (1 - _STEPS[0]) or most_kwh * _STEPS[-2]
        self._best = np.inf
        self._hourly = np.zeros(shape_kw.shape)
        self._curves = [self._curve(built, loads) for built, _ in zip(self._choices(), range(choices), strict=False)]
        if not self.base_kwh and not any(site.required for site in self._sites):
            self._curves.append((np.zeros(1), np.zeros(1)))
        self.per_kwh = self._slope(most_kwh)
        """EUR for one more kWh."""

    def cost(self, kwh: float) -> float:
        """It is infinite for more than the plants can make."""
        if kwh <= 1e-6 * self._unit_kwh and not any(site.required for site in self._sites):
            return 0.0
        costs = (np.interp(kwh, *curve) for curve in self._curves if len(curve[0]) and kwh <= curve[0][-1] * 1.000001)
        return float(min(costs, default=np.inf))

    def change(self, kwh: float) -> float:
        """What so much more than the plan's load costs, or if negative, so much less."""
        base_kwh = min(self.base_kwh, max((curve[0][-1] for curve in self._curves if len(curve[0])), default=0.0))
        return self.cost(max(base_kwh + kwh, 0.0)) - self.cost(base_kwh)

    def surcharge(self, kw: np.ndarray) -> float:
        """What a load costs more than as many kWh of the curve's shape: a sharp peak more, and a steady load less."""
        return float((self._hourly * (kw - self._shape_kw * (self.weight * kw).sum())).sum())

    def _slope(self, most_kwh: float) -> float:
        step = (most_kwh - self.base_kwh) * _STEPS[0] or self.base_kwh * _STEPS[0]
        near = self.base_kwh or self._typical_kwh
        for low, high in ((near, near + step), (near - step, near), (step / 2, step)):
            if low > 0 and np.isfinite(self.cost(high)):
                return (self.cost(high) - self.cost(low)) / (high - low)
        return 0.0

    def _serving(self) -> list[UnitCandidate]:
        """The plants that make or store the carrier, or what those need and cannot buy."""
        problem, index = self.prices.problem, candidate_index(self.prices.problem)
        there = [problem.sites[s] for node in self.nodes for s in index.sites_at[self.prices.position[node]]]
        wanted = {self.network}
        for _ in there:
            making = (site.technology for site in there if wanted.intersection(site.technology.outputs))
            wanted |= {c for technology in making for c in technology.takes if c not in problem.markets}
        self._balanced = wanted
        return [site for site in there if wanted.intersection(site.technology.outputs)]

    def _add(self, site: UnitCandidate) -> np.ndarray:
        lp, technology, shape = self._lp, site.technology, self._shape_kw.shape
        node = self.prices.plan.scenario.nodes[site.node].id
        size = lp.columns("size", (), site.cost_per_size, site.least, site.most)
        drawn: dict[str, LinearTerms] = defaultdict(list)
        if technology.source:
            drawn[technology.rated] = scaled(add_source(lp, technology.source, size), -1)
        elif technology.store:
            rows = add_store(lp, self.prices.problem, technology.store, [(size, 1.0)], rough=True)
            drawn[technology.rated] = rows.drawn
        elif conversion := technology.conversion:
            fuels = [c for c in conversion.inputs if c in self._balanced or self._price(node, c) is not None]
            needs = all(c in self._balanced or self._price(node, c) is not None for c in technology.auxiliary)
            upper = np.where(conversion.runs & needs, np.inf, 0)
            loads = {fuel: lp.columns("load", shape, upper=upper) for fuel in fuels}
            lp.rows("most_load", shape, [*((load, 1.0) for load in loads.values()), (size, -1.0)], upper=0)
            for fuel, load in loads.items():
                for carrier, kw in conversion.per_kw(fuel).items():
                    drawn[carrier].append((load, kw))
        if not technology.store:
            lp.add_cost(scaled(drawn[technology.rated], -technology.cost_per_kwh * self.weight))
        for carrier, terms in drawn.items():
            if carrier in self._balanced:
                self._drawn[carrier] += terms
            elif carrier in technology.outputs:
                lp.add_cost(scaled(terms, self.weight * self.prices.worth(node, carrier)))
            elif (price := self._price(node, carrier)) is not None:
                lp.add_cost(scaled(terms, self.weight * price))
        return size

    def _price(self, node: str, carrier: str) -> np.ndarray | None:
        market = self.prices.market(node, carrier)
        return None if market is None else market.import_price

    def _balance(self) -> None:
        lp, shape, load_kw = self._lp, self._shape_kw.shape, self._shape_kw * self._unit_kwh
        pumping = float((self.prices.problem.pumping_price(self.network) * load_kw).sum())
        self._load = lp.columns("supplied", (), pumping - _SHORT_EUR_KWH * self._unit_kwh)
        self._drawn[self.network].append((self._load, load_kw))
        for node in self.nodes:
            if (market := self.prices.market(node, self.network)) and market.import_price is not None:
                bought = lp.columns("import", shape, self.weight * market.import_price, upper=market.most_import_kw)
                lp.rows("peak", shape, [(bought, 1.0), (lp.columns("peak", (), market.peak_charge), -1.0)], upper=0)
                self._drawn[self.network].append((bought, -1.0))
        rows = {carrier: lp.rows("balance", shape, terms, 0, 0) for carrier, terms in self._drawn.items()}
        self._rows = rows[self.network]
        for site in self._sites:  # What must run may have to be thrown away, as the plan does through other plants.
            if site.required and site.technology.source and site.technology.rated in rows:
                lp.add_to(rows[site.technology.rated], [(lp.columns("surplus", shape), 1.0)])

    def _choices(self) -> Iterator[frozenset[int]]:
        """The plants that the plan has, and then what differs least from that. Each costs something at any size."""
        ids = [node.id for node in self.prices.plan.scenario.nodes]
        planned = {(unit.node, unit.technology) for unit in self.prices.plan.units}
        free = [i for i, s in enumerate(self._sites) if not s.required and (s.fixed_cost or s.least)]
        built = frozenset(i for i in free if (ids[self._sites[i].node], self._sites[i].technology.name) in planned)
        yield built
        if built != frozenset(free):
            yield frozenset(free)
        for count in (1, 2):
            yield from (built.symmetric_difference(others) for others in combinations(free, count))

    def _curve(self, built: frozenset[int], loads_kwh: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The loads that these plants can supply, and their costs."""
        there = np.array([i in built or s.required or not (s.fixed_cost or s.least) for i, s in enumerate(self._sites)])
        least, most = (there * [getattr(site, end) for site in self._sites] for end in ("least", "most"))
        self._program.set_bounds(self._sizes, least, most)
        fixed = sum(site.annual_cost(0) for site, is_there in zip(self._sites, there, strict=True) if is_there)
        points = {}
        for kwh in loads_kwh:
            self._program.set_bounds(self._load, 0, kwh / self._unit_kwh)
            solved = self._program.solve_with_care()
            if solved.values is None or solved.duals is None:
                break
            supplied = float(solved.values[self._load]) * self._unit_kwh
            cost = points[supplied] = fixed + solved.objective + _SHORT_EUR_KWH * supplied
            if supplied < kwh * (1 - 1e-6):
                break
            if np.isclose(kwh, self._typical_kwh) and cost < self._best:
                self._best, self._hourly = cost, -solved.duals[self._rows]
        return np.array(list(points)), np.array(list(points.values()))
