"""The ways in which a building can meet a demand through its own converters, one feeding the next."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from domes_core.model.candidate_index import candidate_index
from domes_core.model.problem import Place, Problem

PriceAt = Callable[[Place], np.ndarray | None]
"""EUR a year for a kW in each hour, or None where the carrier cannot be had."""


@dataclass(frozen=True, eq=False)
class Chain:
    """Converters that follow a demand, sized for its peak. With none, the carrier itself comes from outside."""

    sites: tuple[int, ...]
    annual_cost: float
    """Of the converters, without what they take."""
    drawn_kw: dict[str, np.ndarray]
    """By carrier: what comes from outside the building. A by-product is negative."""
    sizes: tuple[float, ...] = ()
    """Of the `sites`."""

    @cached_property
    def taken_kw(self) -> dict[str, np.ndarray]:
        return {carrier: kw for carrier, kw in self.drawn_kw.items() if kw.max() > 0}

    def cost(self, node: int, price_at: PriceAt) -> float:
        """A year of it. By-products count as nothing."""
        cost = self.annual_cost
        for carrier, kw in self.taken_kw.items():
            price = price_at((node, carrier))
            cost += np.inf if price is None else float(np.vdot(price, kw))
        return cost


@lru_cache(maxsize=2)
def chains_of(problem: Problem) -> dict[Place, list[Chain]]:
    """By demand."""
    return {place: list(_chains(problem, place, kw, {place[1]})) for place, kw in problem.demand_kw.items()}


def chains_with(problem: Problem, place: Place, measures: Mapping[int, float]) -> list[Chain]:
    """For what is left of a demand after these renovation measures, each a site with its size."""
    kw, spared_kw = problem.demand_kw[place], 0.0
    for s, size in measures.items():
        measure = problem.sites[s].technology
        kw, spared_kw = kw - size * measure.standby(place[1]), spared_kw + size * measure.firm[place[1]]
    return list(_chains(problem, place, kw.clip(0), {place[1]}, spared_kw)) if measures else chains_of(problem)[place]


def _chains(
    problem: Problem, place: Place, kw: np.ndarray, passed: set[str], spared_kw: float = 0.0
) -> Iterator[Chain]:
    node, carrier = place
    yield Chain((), 0.0, {carrier: kw})
    for s in candidate_index(problem).makers[place]:
        site, conversion = problem.sites[s], problem.sites[s].technology.conversion
        assert conversion
        for fuel in (fuel for fuel in conversion.inputs if fuel not in passed):
            taken = conversion.input_kw(carrier, kw, fuel)
            if not np.isfinite(taken).all():
                continue
            made = {c: gains[fuel] * taken + conversion.offset_kw[c] * (kw > 0) for c, gains in conversion.gain.items()}
            load = made[conversion.rated]
            design_kw = (problem.rules.design_kw.get(place, 0.0) - spared_kw) * (carrier == conversion.rated)
            size = max(float(load.max()), site.least, design_kw)
            if size > site.most * (1 + 1e-9):
                continue
            besides = {c: -made[c] for c in made if c != carrier} | {
                c: a * load for c, a in conversion.auxiliary.items()
            }
            running = site.technology.cost_per_kwh * float(problem.weight @ load.sum(axis=1))
            for before in _chains(problem, (node, fuel), taken, passed | {fuel}):
                drawn = besides | {c: more + besides.get(c, 0.0) for c, more in before.drawn_kw.items()}
                cost = before.annual_cost + site.annual_cost(size) + running
                yield Chain((*before.sites, s), cost, drawn, (*before.sizes, size))


def ways_to_join(problem: Problem, place: Place, network: str) -> list[Chain]:
    """The chains that meet a demand from a network. One whose carrier can be bought is only used as it is."""
    if (place[0], network) in problem.unconnected:
        return []
    through = network in candidate_index(problem).chained
    return [chain for chain in chains_of(problem)[place] if network in chain.taken_kw and (through or not chain.sites)]


def market_price(problem: Problem, place: Place) -> np.ndarray | None:
    """A `PriceAt` that knows only what can be bought on the spot."""
    g = candidate_index(problem).gate_at.get(place)
    price = None if g is None else problem.market(g).import_price
    return None if price is None else price * problem.weight[:, None]


def simplest_way(problem: Problem, place: Place, network: str) -> Chain | None:
    """The way to join that looks cheapest while the network has no price yet."""

    def rank(chain: Chain) -> tuple[int, float]:
        def price_at(at: Place) -> np.ndarray:
            price = market_price(problem, at)
            return 0 * problem.demand_kw[place] if price is None else price

        return len(chain.sites), chain.cost(place[0], price_at)

    return min(ways_to_join(problem, place, network), key=rank, default=None)
