"""Improve where the lines run while every node draws what it did. That needs no solver."""

import time
from dataclasses import replace
from random import Random

import numpy as np

from domes_core.model.problem import Problem
from domes_core.search.evaluation import Evaluation, evaluate
from domes_core.search.evolution.network_design import worth_designing
from domes_core.search.evolution.steiner import Edge, steiner_tree
from domes_core.search.layout_editor import LayoutEditor
from domes_core.search.repair import remove_dead_ends
from domes_core.search.settings import DEFAULTS, SearchSettings
from domes_core.sizing.screening.trees import make_zones


def reroute(
    problem: Problem, evaluation: Evaluation, seed: int, seconds: float, settings: SearchSettings = DEFAULTS
) -> Evaluation | None:
    """The evaluation of a cheaper way to lay the same networks, if one is found."""
    editor = LayoutEditor(problem, evaluation.layout, Random(seed), settings)
    deadline = time.monotonic() + settings.routing.steiner_share * seconds
    for carrier in editor.index.networks:
        if any(not problem.routes[r].required for r in editor.routes_of(carrier)):
            swapping = carrier not in worth_designing(problem, evaluation, settings)  # Else `redesign` swaps streets.
            _Rerouter(editor, evaluation, carrier).run(deadline, swapping)
    layout = editor.layout()
    return (
        None if layout == evaluation.layout else evaluate(problem, layout, evaluation, np.inf, seed, seconds, settings)
    )


class _Rerouter:
    def __init__(self, editor: LayoutEditor, evaluation: Evaluation, carrier: str) -> None:
        self.editor, self.problem, self.carrier = editor, editor.problem, carrier
        self.drawn = {p: kw for p, kw in evaluation.merged("drawn").items() if p.carrier == carrier}
        self.prices = {p: price for p, price in evaluation.merged("prices").items() if p.carrier == carrier}
        self.layout = evaluation.layout
        self.others = editor.routes.difference(editor.routes_of(carrier))
        self.routes = frozenset(editor.routes_of(carrier))
        zones = make_zones(self.problem, replace(evaluation.layout, routes=self.routes))
        self.links = set(zones.links)
        self.roots = {start.node for _, start, _ in zones.branches} - {end.node for _, _, end in zones.branches}
        self.joined = {end.node for _, _, end in zones.branches if end in self.drawn}
        self.settings, self.work = editor.settings.routing, 0
        self.cost = self._cost(self.routes)

    def _cost(self, routes: frozenset[int]) -> float:
        """Of the lines and their losses; infinite if the zones are no longer the same."""
        self.work += len(routes) + self.settings.work_per_layout
        zones = make_zones(self.problem, replace(self.layout, routes=routes))
        carried, needed = zones.flows(self.drawn, self.prices)
        if set(zones.links) != self.links or any(p not in self.prices and kw.any() for p, kw in needed.items()):
            return np.inf
        lines = self.problem.routes
        cost = sum(carried[r].annual_cost if r in carried else lines[r].annual_cost(lines[r].least) for r in routes)
        return cost + sum((self.prices[p] * kw).sum() for p, kw in needed.items() if p in self.prices)

    def _try(self) -> bool:
        """Keep the editor's lines if they are the best so far."""
        self.editor.orient(self.carrier, self.roots)
        remove_dead_ends(self.editor)
        routes = frozenset(self.editor.routes_of(self.carrier))
        cost = self.cost if routes == self.routes else self._cost(routes)
        better = cost < self.cost - 1e-6
        if better:
            self.routes, self.cost = routes, cost
        return better

    def _lay_shortest(self, deadline: float) -> None:
        """The tree that costs least in trenches and standing loss, whatever flows."""
        editor, lines = self.editor, self.problem.routes
        loss_price = np.mean([price.sum() for price in self.prices.values()] or [0.0])
        reached, root = editor.reach(self.carrier, self.roots), min(self.roots)
        edges = [
            Edge(
                root if line.start in self.roots else line.start,
                root if line.end in self.roots else line.end,
                0.0 if line.required or line.forced else line.fixed_cost + max(loss_price, 0) * line.standing_kw,
                (r,),
            )
            for r, line in enumerate(lines)
            if line.carrier == self.carrier and self.problem.opposite.get(r, r) >= r
        ]
        built = {min(r, self.problem.opposite.get(r, r)) for r in self.routes}
        tree = steiner_tree(edges, {root, *self.joined & reached}, editor.rng, self.settings, deadline, built)
        editor.routes = self.others | self.routes
        editor.remove_routes(self.routes - {link.route for link in self.links})
        editor.routes |= {r for r in tree if self.problem.opposite.get(r) not in editor.routes}
        self._try()

    def run(self, deadline: float, swapping: bool) -> None:
        editor = self.editor
        if self.roots:
            self._lay_shortest(deadline)
        for _ in range(self.settings.fresh_trees if swapping else 0):
            editor.drag, editor.noise = editor.rng.choice(self.settings.regrow_drags), 0.0
            editor.routes = self.others | self.routes
            editor.remove_routes(self.routes)
            editor.join(self.carrier, self.roots, self.joined)
            self._try()
        editor.drag = self.settings.drag
        improved = swapping
        while improved and self.work < self.settings.most_work:
            improved, seen = False, set[int]()
            for r in editor.rng.sample(sorted(self.routes), len(self.routes)):
                if r in self.routes and r not in seen and self.work < self.settings.most_work:
                    improved |= self._exchange(r, seen)
        editor.routes = self.others | self.routes

    def _exchange(self, r: int, seen: set[int]) -> bool:
        """Take out the stretch that holds this line, and join what it fed by each other way in turn."""
        editor, carrier, route = self.editor, self.carrier, self.problem.routes[r]
        if route.required or route.forced or len(editor.index.arriving[route.end, carrier]) < 2:
            return False
        editor.routes = self.others | self.routes - {r}
        remove_dead_ends(editor)
        seen.update(self.routes - editor.routes)
        self.work += len(self.routes) // self.settings.lines_per_work
        fed = editor.reach(carrier, self.roots)
        lines = [self.problem.routes[other] for other in editor.routes_of(carrier)]
        cut_off = ({node for line in lines for node in (line.start, line.end)} | self.joined) - fed
        without = set(editor.routes)
        ways = [path for _, _, path in editor.paths(carrier, cut_off, fed, against=True, through=False)][
            : self.settings.ways
        ]
        ways += [path for _, _, path in editor.paths(carrier, fed, cut_off, through=False)][: self.settings.ways]
        for path in dict.fromkeys(frozenset(way) for way in ways):
            editor.routes = without | path
            if self._try():
                return True
        return False
