"""Design one network at its hourly prices: who connects, through which converters, and along which streets."""

import time
from bisect import bisect_left
from collections import defaultdict
from functools import cache, lru_cache
from random import Random

import numpy as np

from domes_core.model.problem import Place, Problem
from domes_core.search.chains import Chain, chains_of, market_price, ways_to_join
from domes_core.search.evaluation import Evaluation, evaluate
from domes_core.search.evolution.own_supply import demanded, install, plain_cost
from domes_core.search.evolution.tree_choice import NEEDED, Offer, Passing, Step, Tree
from domes_core.search.layout_editor import LayoutEditor
from domes_core.search.repair import repair
from domes_core.search.settings import DEFAULTS, SearchSettings
from domes_core.sizing.screening.trees import Point, make_zones

KEPT = 16
"""Networks whose users are remembered."""


def own_plants(editor: LayoutEditor, node: int, carrier: str) -> list[int]:
    sites = {s: editor.problem.sites[s].technology for s in editor.index.sites_at[node]}
    return [s for s, technology in sites.items() if technology.inputs and technology.outputs == (carrier,)]


@lru_cache(maxsize=KEPT)
def joinable(problem: Problem, network: str) -> dict[int, list[Place]]:
    """By node: the demands that the network could meet there."""
    found = defaultdict(list)
    for place in problem.demand_kw:
        if ways_to_join(problem, place, network):
            found[place[0]].append(place)
    return dict(found)


class NetworkDesign:
    """It lays a tree to every user, and keeps the branches that save more than they cost.

    `markup` is a factor on the network's prices. With `span`, the tree reaches every node, for swapping streets.
    """

    def __init__(
        self, editor: LayoutEditor, parent: Evaluation, carrier: str, markup: float, anew: bool, span: bool
    ) -> None:
        self.editor, self.problem, self.carrier, self.markup = editor, editor.problem, carrier, markup
        problem, self.prices, self.drawn = editor.problem, parent.merged("prices"), parent.merged("drawn")
        self.others, self.on_line = make_zones(problem, parent.layout), problem.joined(parent.layout.routes)
        self.others.weigh({})
        sources = editor.feeders(carrier, editor.sources(carrier))
        self.fed, self.users = editor.reach(carrier, sources), joinable(problem, carrier)
        self.served = {node for island in parent.by_island if island.layout.routes for node, _ in island.demands}
        if anew:
            editor.remove_routes(editor.routes_of(carrier))
            editor.limits_kw = {r: kw for r, kw in editor.limits_kw.items() if r in editor.routes}
        roots = [p.node for p in self.prices if p.carrier == carrier and not p.indoors and p.node in self.fed]
        self.needed = editor.sinks(carrier) | sources
        editor.join(
            carrier, editor.reach(carrier, roots), {*self.users, *self.needed, *editor.sources(carrier) & self.fed}
        )
        if span:
            editor.join(carrier, editor.reach(carrier, roots), range(len(problem.scenario.nodes)))
        self.zones = make_zones(problem, editor.layout())
        self.zones.weigh({})
        self.branches = [step for step in self.zones.branches if step.end.carrier == carrier]
        self.ways: dict[int, dict[Place, Chain]] = {}
        """By user: the demands that it would meet from the network."""
        self.own: dict[Place, list[int]] = {}
        """By demand: the plants that would meet it otherwise, where that is plain."""
        self.supplies = parent.own
        self.passing = cache(self._passing)

    def _price_at(self, place: Place) -> np.ndarray | None:
        """What a carrier costs without this network."""
        if place[1] != self.carrier and place in self.on_line and place not in self.problem.unconnected:
            return self.prices.get(self.others.root(Point(*place)))
        return market_price(self.problem, place)

    def _own_cost(self, place: Place) -> float:
        """Of its cheapest chain of converters without this network."""
        chains, index = chains_of(self.problem)[place], self.editor.index
        cost, i = min((chain.cost(place[0], self._price_at), i) for i, chain in enumerate(chains))
        own = chains[i].sites
        if cost < np.inf and not any(s in index.substations or self.problem.sites[s].technology.switched for s in own):
            self.own[place] = list(own)
        return cost

    def _rest_cost(self, node: int, left: frozenset[str]) -> float:
        """Of the demands that a user still meets on the spot."""
        if (node, left) in self.supplies:
            return self.supplies[node, left].cost
        return plain_cost(self.problem, (node, left))

    def _offer(self, node: int, price: np.ndarray) -> tuple[Offer, np.ndarray]:
        def price_at(place: Place) -> np.ndarray | None:
            return price if place[1] == self.carrier else self._price_at(place)

        gain, kw, ways = 0.0, 0 * price, self.ways.setdefault(node, {})
        for place in self.users[node]:
            own = self._own_cost(place)
            options = ways_to_join(self.problem, place, self.carrier)
            cost, i = min((chain.cost(node, price_at), i) for i, chain in enumerate(options))
            if cost < own:
                gain, kw, ways[place] = (
                    gain + min(own - cost, NEEDED),
                    kw + options[i].drawn_kw[self.carrier],
                    options[i],
                )
        needs = demanded(self.problem)[node]
        if ways and (alone := self.supplies.get((node, needs))):
            left = needs.difference(carrier for _, carrier in ways)
            gain -= sum(map(self._own_cost, ways)) + self._rest_cost(node, left) - alone.cost
        return Offer(float(kw.max()), gain, float((price * kw).sum())), kw

    def tree(self, most_choices: int) -> Tree:
        routes, offers = self.problem.routes, {}
        tied = {point.node for link in self.zones.links if link.route is not None for point in link[1:]}
        tied |= {
            end.node for r, _, end in self.branches if r is not None and routes[r].required and routes[r].stands_to_lose
        }
        tied |= {end.node for r, _, end in self.branches if r is not None and routes[r].forced}
        self.together = 1.0
        """The users' peak together, as a share of the sum of their peaks."""
        total = np.zeros(1)
        for _, _, end in self.branches:
            price = self.prices.get(self.zones.root(end))
            if end.node in self.users and price is not None:
                offers[end.node], kw = self._offer(end.node, self.markup * price)
                total = total + kw
            elif end.node in self.needed:
                offers[end.node] = Offer(float(abs(self.drawn.get(end, np.zeros(1))).max()), NEEDED, 0.0)
            if end.node in tied:
                offer = offers.get(end.node, Offer(0.0, 0.0, 0.0))
                offers[end.node] = offer._replace(gain=offer.gain + NEEDED)
        if peaks_kw := sum(offer.peak_kw for node, offer in offers.items() if self.ways.get(node)):
            self.together = float(total.max()) / peaks_kw
        self.peaks_kw = sum(offer.peak_kw for offer in offers.values())
        self.largest_kw = max((offer.peak_kw for offer in offers.values()), default=0.0)
        above = {end.node: (r, start.node) for r, start, end in self.branches if r is not None}
        return Tree(above, offers, self.passing, most_choices)

    def _passing(self, r: int, root: int) -> Passing:
        """A line that serves many users may carry more than its capacity in the sum of their peaks."""
        route, rise = self.problem.routes[r], 1 / float(self.problem.routes[r].efficiency.mean())
        price = self.prices.get(Point(root, self.carrier), np.zeros(1))
        loss_price, worst = self.markup * float((price * route.correction).sum()), float(route.correction.max())
        options = [(route.most, route.annual_cost(route.least), route.standing_kw)]
        if sizes := route.sizes:
            enough = bisect_left(sizes.capacities_kw, 2 * self.peaks_kw) + 1  # Twice, for the losses.
            columns = sizes.capacities_kw, sizes.annual_costs.tolist(), sizes.standing_kw.tolist()
            options = list(zip(*columns, strict=True))[:enough]
        steps: list[Step] = []
        for capacity_kw, cost, standing_kw in reversed(options):
            room_kw = capacity_kw / rise - standing_kw * worst
            room_kw += max(room_kw - self.largest_kw, 0) * (1 / self.together - 1)
            step = Step(room_kw, cost + loss_price * standing_kw, standing_kw * worst)
            if not steps or (step.annual_cost < steps[0].annual_cost and step.most_kw < steps[0].most_kw):
                steps.insert(0, step)
        return Passing(steps, [step.most_kw for step in steps], route.cost_per_size, route.least, rise)

    def swap_streets(self, tree: Tree, most_work: int, deadline: float = np.inf) -> None:
        problem, routes = self.problem, self.problem.routes
        linking = {routes[link.route].street for link in self.zones.links if link.route is not None}
        free = {r for r, route in enumerate(routes) if route.carrier == self.carrier and route.street not in linking}
        free -= {r for r in free if routes[r].required or routes[r].forced}
        lines = [
            (r, n, other)
            for n in sorted(tree.root)
            for r, other in self.editor.index.leaving[n, self.carrier]
            if r in free
        ]
        tree.swap_streets(lines, {r: problem.opposite.get(r, r) for r in free}, self.editor.rng, most_work, deadline)

    def adopt(self, tree: Tree) -> None:
        """Build the tree's choice. A user that joins loses its own plants, and one that leaves gets some."""
        editor, (lines, connected) = self.editor, tree.chosen()
        editor.remove_routes(r for r, _, _ in self.branches if r is not None)
        editor.routes |= lines
        for node, ways in self.ways.items():
            ways = ways if node in connected else {}
            wanted = {s for chain in ways.values() for s in chain.sites}
            for place, chain in ways.items():
                if node not in self.fed or not editor.sites.issuperset(chain.sites):
                    editor.remove_sites(own_plants(editor, *place))
            editor.remove_sites(
                s
                for s in editor.index.sites_at[node]
                if s in editor.index.substations and self.carrier in self.problem.sites[s].technology.takes and not ways
            )
            editor.sites |= wanted
            left = demanded(self.problem)[node].difference(carrier for _, carrier in ways)
            if (supply := self.supplies.get((node, left))) and bool(ways) != (node in self.served):
                install(editor, node, supply)
            for place in self.users[node]:
                if place not in ways and editor.sites.isdisjoint(own_plants(editor, *place)):
                    editor.sites.update(self.own.get(place, ()))


def worth_designing(problem: Problem, evaluation: Evaluation, settings: SearchSettings) -> list[str]:
    """The layout's networks that have standard sizes, or too many users for single moves to sort out."""
    lines = {problem.routes[r].carrier: problem.routes[r] for r in sorted(evaluation.layout.routes)}
    many = settings.routing.least_designed_users
    return [carrier for carrier, line in lines.items() if line.sizes or len(joinable(problem, carrier)) >= many]


def redesign(
    problem: Problem, parent: Evaluation, seed: int, seconds: float, settings: SearchSettings = DEFAULTS
) -> Evaluation | None:
    """The evaluation of a layout with one network designed with care: streets swapped, and many choices kept."""
    editor, routing = LayoutEditor(problem, parent.layout, Random(seed), settings), settings.routing
    carrier, began = editor.pick(worth_designing(problem, parent, settings)), time.monotonic()
    editor.drag, editor.noise = editor.pick(routing.reach_drags), editor.pick(routing.reach_noises)
    anew = editor.rng.random() < settings.operators.lay_anew
    design = NetworkDesign(editor, parent, carrier, 1.0, anew, span=True)
    stepped = any(problem.routes[r].sizes for r in editor.routes_of(carrier))
    tree = design.tree(1)
    deadline = began + routing.swap_share * seconds
    design.swap_streets(tree, routing.first_swap_work, deadline)
    shrink = max(len(tree.above) / routing.most_careful_nodes, 1)
    if stepped:
        tree.refine(max(round(routing.swap_choices / shrink), routing.quick_choices))
        design.swap_streets(tree, routing.most_swap_work, deadline)
    # With one choice, a branch that pays for itself stays even if it does not pay for the larger lines above it.
    tree.refine(max(round(routing.final_choices / shrink), routing.quick_choices))
    design.adopt(tree)
    layout = repair(editor)
    return None if layout == parent.layout else evaluate(problem, layout, parent, parent.cost, seed, seconds, settings)
