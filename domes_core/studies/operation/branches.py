"""Substations and one-way lines that lead to nothing but demand. Their flows are no choice, so no model holds them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from domes_core.model.problem import Place, Problem
from domes_core.scenario.schema import HOURS
from domes_core.sizing.pieces import fold_branches
from domes_core.studies.operation.direct import Direct, followers

ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class FoldedProblem(Problem):
    """A pinned problem whose demands have moved up to where their branches begin."""

    branch_loss_kw: dict[Place, np.ndarray] = field(default_factory=dict)
    """The part of a demand that is the standing loss of the branches there."""
    least_above_kwh: dict[str, float] = field(default_factory=dict)
    """By network with a least renewable share: the renewable kWh beyond it that these days owe the others."""


@dataclass(frozen=True, eq=False)
class _Link:
    """A line or a converter of a branch. Its kW are those that it takes in."""

    taken: tuple
    given: tuple | None
    """The keys of its flows, as in `Flows.kw`."""
    start: Place
    end: Place
    gain: np.ndarray
    loss_kw: Any
    """For the standing loss from here on, which is served first."""
    useful_kw: np.ndarray
    """For the buildings, as far as its size allows."""


def _steady(factor: np.ndarray) -> Any:
    """A number, if it is the same in every hour. That spares each line of a town the arrays of a year."""
    return factor if np.ptp(factor) else float(factor.flat[0])


class Branches:
    """The folding of `sizing.pieces` for parts that may be too small. The buildings share what is lacking pro rata."""

    def __init__(self, whole: Problem) -> None:
        self.whole, self.direct = whole, Direct(whole)
        self._rest = replace(whole, demand_kw=self.direct.demand_kw)
        self._asked: dict[Place, Any] = defaultdict(float, self._rest.demand_kw)
        """By place: its own demand, and what its branches can take for theirs."""
        self._loss: dict[Place, Any] = defaultdict(float)
        self._links: list[_Link] = []
        """From the leaves up."""
        self.units = self._fold_units()
        sites, gates = (
            whole.everything.sites - self.units - self.direct.sites,
            whole.everything.gates - self.direct.gates,
        )
        self.layout = replace(whole.everything, sites=sites, gates=gates)
        self.layout = replace(self.layout, routes=self.layout.routes - self._fold_lines())
        ends = {link.end for link in self._links}
        self._roots = [place for place in self._asked if place not in ends]
        kept = {entry.name: getattr(whole, entry.name) for entry in fields(whole)}
        none = np.zeros((len(whole.days), HOURS))
        losses = {place: none + self._loss[place] for place in self._roots if np.any(self._loss[place])}
        kept["demand_kw"] = {place: self._asked[place] + self._loss[place] for place in self._roots}
        self.problem = FoldedProblem(**kept, branch_loss_kw=losses)

    def _fold_units(self) -> frozenset[int]:
        """A converter stays if it needs two carriers, or vies for one with its own building: then there is a choice."""
        whole, simple = self._rest, set()
        for s, site in enumerate(whole.sites):
            takes = site.technology.takes
            if len(takes) == 1 and takes[0] not in whole.markets and (site.node, takes[0]) not in whole.demand_kw:
                simple.add(s)
        for s in (folded := followers(whole, simple)):
            site, conversion = whole.sites[s], whole.sites[s].technology.conversion
            assert conversion
            (fuel,), made = conversion.inputs, conversion.rated
            kw = np.minimum(self._asked[site.node, made], site.most) * conversion.per_kw(fuel)[fuel]
            keys = ("site", s, "input", fuel), ("site", s, "output", made)
            self._add(_Link(*keys, (site.node, fuel), (site.node, made), conversion.gain[made][fuel], 0.0, kw))
        return frozenset(folded)

    def _fold_lines(self) -> frozenset[int]:
        """A line stays if it cannot even carry the standing loss, and so do those that lead to it."""
        whole, folded, stuck = self.whole, set[int](), set[Place]()
        routes = tuple(replace(route, most=np.inf) for route in whole.routes)
        for r in fold_branches(replace(whole, routes=routes, demand_kw={}), self.layout)[2]:
            route = whole.routes[r]
            start, end = (route.start, route.carrier), (route.end, route.carrier)
            lost = self._loss[end] + route.standing_kw * _steady(route.correction)
            loss_kw = lost / _steady(route.efficiency) if np.any(lost) else 0.0
            if end in stuck or np.max(loss_kw) > route.most:
                stuck.add(start)
            else:
                kw = np.minimum(self._asked[end] / route.efficiency, route.most - loss_kw)
                self._add(_Link(("route", r, "forward"), None, start, end, route.efficiency, loss_kw, kw))
                folded.add(r)
        return frozenset(folded)

    def _add(self, link: _Link) -> None:
        self._links.append(link)
        asked = self._asked.get(link.start)
        self._asked[link.start] = link.useful_kw if asked is None else asked + link.useful_kw
        self._loss[link.start] = self._loss[link.start] + link.loss_kw

    def unfold(
        self, unmet_kw: Mapping[Place, np.ndarray], dates: np.ndarray
    ) -> tuple[dict[tuple, np.ndarray], dict[Place, np.ndarray]]:
        """From what the folded problem lacks on these dates: the flows taken out, and what buildings lack, if any."""

        def on_dates(kw: Any) -> Any:
            return kw[dates] if np.ndim(kw) else kw

        def share(kw: np.ndarray, place: Place) -> Any:
            asked = on_dates(self._asked[place])
            part = np.divide(kw, asked, out=np.ones(kw.shape), where=asked > 0).clip(0, 1)
            return 1.0 if part.min() > 1 - ROUNDING else part

        served = {p: share(self._asked[p][dates] - unmet_kw.get(p, 0), p) for p in self._roots}
        flows: dict[tuple, np.ndarray] = {}
        for link in reversed(self._links):
            useful_kw = link.useful_kw[dates] * served[link.start]
            flows[link.taken], given_kw = useful_kw + on_dates(link.loss_kw), useful_kw * link.gain[dates]
            served[link.end] = share(given_kw, link.end)
            if link.given:
                flows[link.given] = given_kw
        lacking_kw = {p: kw[dates] * (1 - served[p]) for p, kw in self._rest.demand_kw.items() if np.ndim(served[p])}
        return flows, lacking_kw | {place: kw[dates] for place, kw in self.direct.lacking_kw.items() if kw.any()}
