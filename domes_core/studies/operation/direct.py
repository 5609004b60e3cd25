"""What a building buys, makes and sells with no choice. No model holds it, so a town of own plants is run at once."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from domes_core.model.market import Market
from domes_core.model.problem import Place, Problem, UnitCandidate
from domes_core.sizing.pieces import fold_units


def followers(problem: Problem, wanted: set[int]) -> list[int]:
    """Those of the wanted units of a pinned problem that alone meet a demand, whatever their size."""
    sites = tuple(replace(site, most=np.inf if s in wanted else -np.inf) for s, site in enumerate(problem.sites))
    return list(fold_units(replace(problem, sites=sites), problem.everything, problem.demand_kw)[1])


class Direct:
    """Converters that follow a demand on what can be bought without limit, and the places that then only trade."""

    def __init__(self, whole: Problem) -> None:
        self.whole, self.demand_kw = whole, dict(whole.demand_kw)
        """The demands that are left to meet."""
        self.kw: dict[tuple, np.ndarray] = {}
        """The flows taken out, as in `Flows.kw`."""
        self.lacking_kw: dict[Place, np.ndarray] = {}
        self.served: dict[int, Place] = {}
        """By converter: whose demand it follows."""
        self.cost = self.co2_t = 0.0
        """Of the year's trade that is taken out."""
        self.sites, self.gates = set[int](), set[int]()
        self._open = {
            (gate.node, gate.carrier): g
            for g, gate in enumerate(whole.gates)
            if gate.required and "import" in whole.market(g).unlimited
        }
        self._follow()
        if whole.co2_cap_t is None:  # A cap counts every kWh in its one row.
            self._trade()

    def _follow(self) -> None:
        sites = self.whole.sites
        buying = {s for s, site in enumerate(sites) if all((site.node, c) in self._open for c in site.technology.takes)}
        for s in followers(self.whole, buying):
            site, conversion = sites[s], sites[s].technology.conversion
            assert conversion
            place = self.served[s] = site.node, conversion.rated
            asked_kw = self.demand_kw.pop(place)
            made_kw = self.kw["site", s, "output", conversion.rated] = np.minimum(asked_kw, site.most)
            self.lacking_kw[place] = asked_kw - made_kw
            for carrier, share in conversion.per_kw(conversion.inputs[0]).items():
                if carrier != conversion.rated:
                    drawn_kw = self.kw["site", s, "input", carrier] = share * made_kw
                    self.demand_kw[site.node, carrier] = self.demand_kw.get((site.node, carrier), 0.0) + drawn_kw
            self.sites.add(s)

    def _trade(self) -> None:
        whole, touching = self.whole, defaultdict[Place, dict[int, UnitCandidate]](dict)
        for s, site in enumerate(whole.sites):
            for carrier in () if s in self.sites else site.technology.carriers:
                touching[site.node, carrier][s] = site
        joined = whole.joined(whole.everything.routes)
        for place, g in self._open.items():
            market, units, carrier = whole.market(g), touching[place], place[1]
            busy = place not in joined and carrier not in whole.rules.min_share and (units or place in self.demand_kw)
            if not (busy and _leaves_no_choice(market, list(units.values()))):
                continue
            net_kw: Any = self.demand_kw.pop(place, 0.0)
            for s, site in units.items():
                assert site.technology.source
                made_kw = self.kw["site", s, "output", carrier] = site.most * site.technology.source.available
                net_kw = net_kw - made_kw
            for side in market.sides.values():
                kw = self.kw[side.name, g, carrier] = np.maximum(side.sign * net_kw, 0)
                kwh = side.sign * whole.weight[:, None] * kw
                self.cost += float((kwh * side.price).sum())
                self.co2_t += float((kwh * side.co2).sum()) / 1000
            self.sites.update(units)
            self.gates.add(g)


def _leaves_no_choice(market: Market, units: list[UnitCandidate]) -> bool:
    """Whether it is cheapest to let these units give all they can, and to trade the difference."""
    bought, sold = market.import_price, market.export_price
    if market.peak_charge or bought is None or (sold is not None and (sold > bought).any()):
        return False
    return all(
        (source := unit.technology.source)
        and sold is not None
        and "export" in market.unlimited
        and (not source.curtailable or sold.min() >= unit.technology.cost_per_kwh)
        for unit in units
    )
