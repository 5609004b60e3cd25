"""What a plan would lose without some of its lines, and what it would gain with more."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from domes_core.model.lines import ROOM
from domes_core.results.costs import purchases
from domes_core.results.hourly import annual_sum
from domes_core.results.lines import lost_kw
from domes_core.results.margins import Margin
from domes_core.results.plan import Plan
from domes_core.results.supply import net_taken_kw, supply_networks
from domes_core.studies.own_supply import building_costs, pricing
from domes_core.studies.zoning.street_tree import Branch, StreetTree
from domes_core.studies.zoning.supply_curve import SupplyCurve

_PROGRAM_DAYS = 240
"""All choices of plants that are tried have together at most so many days to run."""


class Load(NamedTuple):
    """Some buildings and the lines that lead to them, as seen from where those begin."""

    gain: float = 0.0
    """EUR a year: their own supply, less their substations and the lines. The network's energy is still to pay."""
    own_cost: float = 0.0
    kwh: float = 0.0
    peak_kw: float = 0.0
    buildings: int = 0
    helpless: int = 0
    """How many of them have no other supply."""


def total(loads: Iterable[Load]) -> Load:
    return Load._make(map(sum, zip(Load(), *loads, strict=True)))


class Appraisal:
    """Margins for one network of a plan. No layout is searched: all else stays where the plan has it."""

    def __init__(self, plan: Plan, network: str) -> None:
        self.plan, self.network, self.carrier = plan, network, supply_networks(plan.scenario)[network]
        self.prices, self.costs = pricing(plan, self.carrier), building_costs(plan, self.carrier)
        self.tree = StreetTree(self.prices, network)
        self.weight = self.prices.problem.weight[:, None]
        self.taken_kw = {node: kw for (node, c), kw in net_taken_kw(plan).items() if c == network}
        self.joining = {node: way for node in self.costs if (way := self._way_to_join(node))}
        """By building that could still connect: what its side then costs a year, and what it takes."""
        self.curves = self._curves()
        self.there: dict[str, Load] = {}
        """By node: what the plan's line to it supplies, with that line."""
        self.best: dict[str, Load] = {}
        """By node that has no line yet: the part of what lies there and beyond that would pay, with the line to it."""
        paid = purchases(plan)[len(plan.units) :]
        self._lines = {
            line.street: (purchase.annual_cost, lost)
            for line, purchase, lost in zip(plan.lines, paid, lost_kw(plan), strict=False)
            if line.carrier == network
        }
        for branch in reversed(self.tree.branches.values()):
            if branch.line:
                self.there[branch.node] = self._with_built(branch.street, branch.root, self._supplied(branch))
            elif branch.parent:
                self.best[branch.node] = self._with_new(branch, self._reached(branch, {}, ()))

    def _way_to_join(self, node: str) -> tuple[float, np.ndarray] | None:
        stated = self.plan.scenario.nodes[self.prices.position[node]].connect.get(self.network)
        if self.costs[node].network or stated == "never" or node not in self.tree.branches or node in self.tree.sources:
            return None
        chains = [chain for chain in self.prices.chains(node) if self.network in chain.taken_kw]
        ways = [(self.prices.cost_of(node, chain, self.network), chain.taken_kw[self.network]) for chain in chains]
        return min((way for way in ways if np.isfinite(way[0])), key=lambda way: way[0], default=None)

    def _curves(self) -> dict[str, SupplyCurve]:
        made: dict[str, np.ndarray] = defaultdict(lambda: 0 * self.weight * np.ones(24))
        for unit in self.plan.units:
            sign = self.plan.scenario.technologies[unit.technology].stores
            made[unit.node] += unit.output_kw.get(self.network, 0) - sign * unit.input_kw.get(self.network, 0)
        for trade in (trade for trade in self.plan.exchanges if trade.carrier == self.network):
            made[trade.node] += trade.import_kw - trade.export_kw
        more: dict[str, np.ndarray] = defaultdict(lambda: made[""].copy())
        for node, (_, kw) in self.joining.items():
            more[self.tree.branches[node].root] += kw
        for branch in self.tree.branches.values():
            if branch.parent and not branch.line:
                more[branch.root] += 2 * self.tree.routes[branch.street].standing_kw
        choices = max(_PROGRAM_DAYS // (max(len(self.plan.days), 12) * len(self.tree.sources) or 1), 2)
        curves = {}
        for root, sources in self.tree.sources.items():
            fed_kw = np.maximum(sum(made[node] for node in sources), 0)
            fed_kwh, more_kwh = annual_sum(self.plan, fed_kw), annual_sum(self.plan, more[root])
            shape_kw = fed_kw if fed_kwh else more[root] if more_kwh else fed_kw + 1
            loads_kwh = fed_kwh, fed_kwh + 1.25 * more_kwh
            curves[root] = SupplyCurve(self.prices, self.network, sources, shape_kw, loads_kwh, choices)
        return curves

    def _building(self, branch: Branch, local_cost: float, kw: np.ndarray) -> Load:
        own = self.costs[branch.node].own_cost
        gain = (own or 0.0) - local_cost - self.curves[branch.root].surcharge(kw)
        return Load(gain, own or 0.0, float((self.weight * kw).sum()), float(kw.max()), 1, own is None)

    def _supplied(self, branch: Branch) -> Load:
        """What the plan's network supplies at a node and beyond."""
        loads = [self.there[child.node] for child in branch.children if child.line]
        if branch.node in self.taken_kw and branch.node not in self.tree.sources[branch.root]:
            kw = self.taken_kw[branch.node]
            if branch.node in self.costs:
                loads.append(self._building(branch, self.costs[branch.node].local_cost, kw))
            else:
                loads.append(Load(kwh=annual_sum(self.plan, kw), peak_kw=float(kw.max())))
        return total(loads)

    def _with_built(self, street: int, root: str, load: Load) -> Load:
        cost, lost = self._lines[street]
        route = self.tree.routes[street]
        if route.existing:  # It stays, and so does its standing loss.
            lost = np.maximum(lost - route.standing_kw * route.correction, 0)
        gain = load.gain - cost - self.curves[root].surcharge(lost)
        return Load(gain, load.own_cost, load.kwh + float((self.weight * lost).sum()), load[3] + lost.max(), *load[4:])

    def _pays(self, branch: Branch, load: Load) -> bool:
        return load.gain > self.curves[branch.root].per_kwh * load.kwh

    def _reached(self, branch: Branch, wanted: dict[str, Load], buildings: Collection[str]) -> Load:
        """What a new line to a node would supply: the `wanted` branches and `buildings`, and all else that pays."""
        loads = [wanted[child.node] for child in branch.children if child.node in wanted]
        others = (self.best[child.node] for child in branch.children if child.node not in wanted and not child.line)
        loads += [load for load in others if self._pays(branch, load)]
        if (own := self._joined.get(branch.node)) and (branch.node in buildings or self._pays(branch, own)):
            loads.append(own)
        return loads[0] if len(loads) == 1 else total(loads)

    @cached_property
    def _joined(self) -> dict[str, Load]:
        return {node: self._building(self.tree.branches[node], *way) for node, way in self.joining.items()}

    def _with_new(self, branch: Branch, load: Load) -> Load:
        return self.with_line(branch.street, branch.root, load)

    def with_line(self, street: int, root: str, load: Load) -> Load:
        route, (hours, surcharge) = self.tree.routes[street], self._standing(root)
        arrives = self._arrives[street]
        cost, standing_kw = self._line_cost(street, load.peak_kw / arrives + route.standing_kw)
        kwh, kw = (load.kwh + standing_kw * hours) / arrives, (load.peak_kw + standing_kw) / arrives
        return Load(load.gain - cost - standing_kw * surcharge, load.own_cost, kwh, kw, *load[4:])

    @cached_property
    def _arrives(self) -> dict[int, float]:
        """By street: the year's mean share of what is sent."""
        per_m = self.plan.scenario.networks[self.network].loss_per_m * self._standing_hours[0] / 8760
        return {street: 1 - per_m * route.length_m for street, route in self.tree.routes.items()}

    @cached_property
    def _standing_hours(self) -> tuple[float, np.ndarray]:
        correction = next((route.correction for route in self.tree.routes.values()), 0 * self.weight)
        return float((self.weight * correction).sum()), correction

    def _standing(self, root: str) -> tuple[float, float]:
        """The kWh and the surcharge of a kW of standing loss."""
        return self._standing_hours[0], self._standing_surcharges[root]

    @cached_property
    def _standing_surcharges(self) -> dict[str, float]:
        return {root: curve.surcharge(self._standing_hours[1]) for root, curve in self.curves.items()}

    def _line_cost(self, street: int, kw: float) -> tuple[float, float]:
        """The annual cost and standing loss of the least line that carries this."""
        route = self.tree.routes[street]
        if not route.sizes:
            return route.annual_cost(max(kw, route.least)), route.standing_kw
        size = next((size for size in route.sizes if kw <= ROOM * size.capacity_kw), route.sizes[-1])
        return size.annual_cost, size.standing_kw

    def _upstream(self, starts: Iterable[tuple[Branch, Load]], sign: int) -> float:
        """What the plan's plants and lines cost more if these loads are added at its nodes, or with -1 taken away."""
        at: dict[Branch, tuple[float, float]] = defaultdict(lambda: (0.0, 0.0))
        levels: dict[int, set[Branch]] = defaultdict(set)
        for branch, load in starts:
            at[branch] = at[branch][0] + sign * load.kwh, at[branch][1] + sign * load.peak_kw
            levels[branch.depth].add(branch)
        cost, hours = 0.0, self._standing_hours[0]
        for depth in range(max(levels, default=0), 0, -1):
            for branch in levels[depth]:
                assert branch.parent
                kwh, kw = (value / self._arrives[branch.street] for value in at[branch])
                peak_kw, before = self._peaks[branch.street]
                after = self._line_cost(branch.street, peak_kw + kw)
                cost += after[0] - before[0]
                up_kwh, up_kw = at[branch.parent]
                at[branch.parent] = up_kwh + kwh + (after[1] - before[1]) * hours, up_kw + kw
                levels[depth - 1].add(branch.parent)
        return cost + sum(self.curves[root.node].change(at[root][0]) for root in levels[0])

    @cached_property
    def _peaks(self) -> dict[int, tuple[float, tuple[float, float]]]:
        peaks = {s: float(max(line.forward_kw.max(), line.backward_kw.max())) for s, line in self.tree.lines.items()}
        return {s: (kw, self._line_cost(s, kw)) for s, kw in peaks.items()}

    def without(self, branches: Collection[Branch]) -> Margin:
        """What the plan would lose without these lines of its own, and all that is supplied over them."""
        tops = set()
        for branch in branches:
            top = branch
            while top.parent and top.parent.line and self._only_leads_to(top.parent, top):
                top = top.parent
            tops.add(top)
        tops = {top for top in tops if tops.isdisjoint(_above(top, min(other.depth for other in tops)))}
        loads = [(top.parent, self.there[top.node]) for top in tops if top.parent]
        return _margin(total(load for _, load in loads), -self._upstream(loads, -1))

    def _only_leads_to(self, parent: Branch, child: Branch) -> bool:
        return parent.node not in self.taken_kw and not any(other.line for other in parent.children if other != child)

    def whole(self, root: str) -> Margin:
        """What the plan would lose without one of its networks."""
        branches = self.tree.branches
        load = total(self.there[child.node] for child in branches[root].children if child.line)
        in_tree = {branch.street for branch in branches.values()}
        for street, line in self.tree.lines.items():
            if street not in in_tree and line.start in branches and branches[line.start].root == root:
                load = self._with_built(street, root, load)
        return _margin(load, -self.curves[root].change(-load.kwh))

    def with_more(self, branches: Collection[Branch], buildings: Collection[str]) -> Margin:
        """What the plan would gain with lines to these nodes, the way there, these buildings, and all else that pays.

        It is no more than they would gain with the network at their door: others' gains along the way are not theirs.
        """
        way: set[Branch] = set()
        for branch in (*branches, *(self.tree.branches[node] for node in buildings)):
            while branch.parent and not branch.line and branch not in way:
                way.add(branch)
                branch = branch.parent
        wanted: dict[str, Load] = {}
        for branch in sorted(way, key=lambda branch: -branch.depth):
            wanted[branch.node] = self._with_new(branch, self._reached(branch, wanted, buildings))
        starts = [(b.parent, wanted[b.node]) for b in way if b.parent and b.parent not in way]
        unbuilt = {start for start, _ in starts if start.node not in self.taken_kw and not start.parent}
        starts = [(start, load) for start, load in starts if start not in unbuilt]
        starts += [(root, self._reached(root, wanted, ())) for root in unbuilt]
        passed = [self.tree.branches[node] for node in buildings if node not in wanted]
        starts += [(branch, self._joined[branch.node]) for branch in passed]
        way_m = sum(self.tree.routes[b.street].length_m for b in way if b.children or b.node not in self.costs)
        all_told = _margin(total(load for _, load in starts), self._upstream(starts, 1), way_m)
        chosen = set(branches)
        least = min((branch.depth for branch in chosen), default=0)
        tops = [branch for branch in chosen if chosen.isdisjoint(_above(branch, least))]
        if not tops:
            return all_told
        here = total(wanted[top.node] for top in tops)
        at_door = _margin(here, self.curves[tops[0].root].per_kwh * here.kwh)
        annual_eur, share = min(all_told.annual_eur, at_door.annual_eur), min(all_told.share, at_door.share)
        return Margin(annual_eur, share, here.buildings, way_m, bool(unbuilt))

    def with_spare(self, streets: Collection[int], root: str) -> float:
        """What lines cost that supply nobody."""
        load = total(self.with_line(street, root, Load()) for street in streets)
        return self.curves[root].per_kwh * load.kwh - load.gain

    def of_building(self, node: str) -> Margin | None:
        """What its connection saves, with the lines that only it needs. None if it cannot connect, or is a source."""
        branch = self.tree.branches.get(node)
        if branch and node in self.joining:
            return self.with_more([] if branch.line else [branch], [node])
        if not branch or node not in self.taken_kw or node in self.tree.sources[branch.root] or not branch.line:
            return None
        if not any(child.line for child in branch.children):
            return self.without([branch])
        load = self._building(branch, self.costs[node].local_cost, self.taken_kw[node])
        return _margin(load, -self._upstream([(branch, load)], -1))


def _above(branch: Branch, least_depth: int) -> Iterable[Branch]:
    while branch.parent and branch.depth > least_depth:
        branch = branch.parent
        yield branch


def _margin(load: Load, energy_cost: float, way_m: float = 0.0) -> Margin:
    annual_eur = np.inf if load.helpless else float(load.gain - energy_cost)
    share = annual_eur / load.own_cost if load.own_cost > 0 else float(np.copysign(np.inf, annual_eur))
    return Margin(annual_eur, share, load.buildings, way_m)


@lru_cache(maxsize=2)
def appraisal(plan: Plan, network: str) -> Appraisal:
    return Appraisal(plan, network)
