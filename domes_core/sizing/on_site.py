"""Balances that need no solver: a building that buys what it lacks, perhaps beside one renewable."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from domes_core.model.market import Market
from domes_core.model.problem import Layout, Place, Problem, UnitCandidate


@dataclass(frozen=True, eq=False)
class Traded:
    """What one place buys and sells, and the renewable that stands there, if any."""

    import_kw: np.ndarray
    export_kw: np.ndarray
    operating_cost: float
    co2_t: float
    site: int | None
    size: float
    output_kw: np.ndarray


def fold_trade(problem: Problem, layout: Layout, demand_kw: Mapping[Place, np.ndarray]) -> dict[Place, Traded]:
    """The demands at a free and unlimited gate that nothing else ties, each with its cheapest supply."""
    if problem.co2_cap_t is not None:
        return {}
    sites, rules, joined = problem.sites, problem.rules, problem.joined(layout.routes)
    touching: dict[Place, list[int]] = defaultdict(list)
    on_roof: dict[int, int] = defaultdict(int)
    for s in layout.sites:
        on_roof[sites[s].node] += bool(sites[s].technology.roof_m2)
        for carrier in sites[s].technology.carriers:
            touching[sites[s].node, carrier].append(s)
    folded = {}
    for g in sorted(layout.gates):
        gate = problem.gates[g]
        place = gate.node, gate.carrier
        if place not in demand_kw or place in joined or not gate.required:
            continue
        market, here = problem.market(g), touching[place]
        ruled = place in rules.design_kw or gate.carrier in rules.min_share or gate.carrier in rules.backup
        if ruled or market.peak_charge or "import" not in market.unlimited:
            continue
        if not here:
            folded[place] = _traded(problem, market, demand_kw[place], None, 0.0)
        elif len(here) == 1 and on_roof[gate.node] <= 1 and _sells_surplus(sites[here[0]], market):
            size = _best_size(problem, sites[here[0]], market, demand_kw[place])
            folded[place] = _traded(problem, market, demand_kw[place], here[0], size)
    return folded


def _sells_surplus(site: UnitCandidate, market: Market) -> bool:
    """Whether this is a renewable that does best to give all it can in every hour."""
    source, own_price = site.technology.source, site.technology.cost_per_kwh
    if source is None or "export" not in market.unlimited:
        return False
    return not source.curtailable or bool(market.sides["export"].price.min() >= own_price)


def _best_size(problem: Problem, site: UnitCandidate, market: Market, kw: np.ndarray) -> float:
    """A kWp saves the import price in the hours that are not covered yet, and else earns the export price."""
    technology, most = site.technology, site.most
    assert technology.source
    if technology.roof_m2 and site.node in problem.rules.roof_m2:
        most = min(most, problem.rules.roof_m2[site.node] / technology.roof_m2)
    available, buying, selling = technology.source.available, market.sides["import"], market.sides["export"]
    kwh, shining = available * problem.weight[:, None], available > 0
    lacking = site.cost_per_size - float(np.vdot(kwh, selling.price - technology.cost_per_kwh))
    covered_at = kw[shining] / available[shining]
    order = np.argsort(-covered_at)
    saved = np.cumsum((kwh * (buying.price - selling.price))[shining][order])
    size = most if lacking < 0 else np.append(covered_at[order], 0.0)[np.searchsorted(saved, lacking, side="right")]
    return float(max(min(size, most), site.least))


def _traded(problem: Problem, market: Market, kw: np.ndarray, s: int | None, size: float) -> Traded:
    weight, source = problem.weight[:, None], None if s is None else problem.sites[s].technology.source
    output_kw = size * source.available if source else 0 * kw
    flows = {"import": np.maximum(kw - output_kw, 0), "export": np.maximum(output_kw - kw, 0)}
    cost = 0.0 if s is None else problem.sites[s].technology.cost_per_kwh * float((weight * output_kw).sum())
    co2_t = 0.0
    for side in market.sides.values():
        kwh = weight * flows[side.name]
        cost += side.sign * float(np.vdot(kwh, side.price))
        co2_t += side.sign * float(np.vdot(kwh, side.co2)) / 1000
    return Traded(flows["import"], flows["export"], cost, co2_t, s, size, output_kw)
