"""The ways in which a building can meet a demand in a stage, each worked out in full beforehand."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from domes_core.model.candidate_index import candidate_index
from domes_core.model.problem import Place, Problem
from domes_core.search.chains import Chain, chains_with

MOST_COMBINED = 3
"""With more measures than this in a building, each is weighed alone, and all together."""


@dataclass(frozen=True, eq=False)
class Supply:
    """Converters that follow a demand."""

    sizes: dict[str, float]
    """By technology."""
    operating_cost: float
    co2_t: float
    """Both without what comes from a network."""
    drawn_kw: dict[str, np.ndarray]
    """By network."""


def supplies(problem: Problem, place: Place, on_network: Container[Place]) -> list[Supply]:
    """Those with no on/off state and no by-product, from what can be bought on the spot or is `on_network`."""
    return [
        replace(supply, sizes=supply.sizes | {problem.sites[s].technology.name: size for s, size in measures.items()})
        for measures in _packages(problem, place)
        for chain in chains_with(problem, place, measures)
        for supply in _priced(problem, place[0], chain, on_network)
    ]


def _packages(problem: Problem, place: Place) -> list[dict[int, float]]:
    """The sets of renovation measures that are weighed, each site with its size."""
    here = {s: problem.sites[s] for s in candidate_index(problem).sites_at[place[0]]}
    here = {s: site for s, site in here.items() if site.technology.saved_share and site.technology.rated == place[1]}
    done = {s: site.least for s, site in here.items() if site.required}
    open_ = [s for s in here if s not in done]
    counts = range(len(open_) + 1) if len(open_) <= MOST_COMBINED else (0, 1, len(open_))
    return [done | {s: here[s].least for s in more} for count in counts for more in combinations(open_, count)]


def _priced(problem: Problem, node: int, chain: Chain, on_network: Container[Place]) -> Iterator[Supply]:
    sites = [problem.sites[s] for s in chain.sites]
    if any(site.technology.switched or len(site.technology.outputs) > 1 for site in sites):
        return
    cost = chain.annual_cost - sum(site.annual_cost(size) for site, size in zip(sites, chain.sizes, strict=True))
    co2_t, drawn, weight = 0.0, {}, problem.weight[:, None]
    for carrier, kw in chain.taken_kw.items():
        g = candidate_index(problem).gate_at.get((node, carrier))
        side = problem.market(g).sides.get("import") if g is not None and problem.gates[g].required else None
        if g is not None and side and (kw <= side.most_kw).all():
            cost += float((weight * kw * side.price).sum() + problem.market(g).peak_charge * kw.max())
            co2_t += float((weight * kw * side.co2).sum()) / 1000
        elif (node, carrier) in on_network and (node, carrier) not in problem.unconnected:
            drawn[carrier] = kw
        else:
            return
    yield Supply(
        {site.technology.name: size for site, size in zip(sites, chain.sizes, strict=True)}, cost, co2_t, drawn
    )
