"""The best way for a building to meet its demands on the spot, with any of the plants and stores allowed there.

Such buildings are small problems of their own, and mostly alike. So the sets of plants are searched for one building of
each class, and the others are only sized for the sets that did best there.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from domes_core.model.candidate_index import candidate_index
from domes_core.model.problem import Layout, Problem
from domes_core.model.program import Bases
from domes_core.search.chains import Chain, chains_of, market_price
from domes_core.search.evaluation import Evaluation, IslandCost, OwnSupplies, evaluate, refine, without_solver
from domes_core.search.layout_editor import LayoutEditor
from domes_core.search.settings import DEFAULTS, OwnSupplySettings, SearchSettings
from domes_core.sizing.islands import Island, islands
from domes_core.sizing.pricing import price_island
from domes_core.sizing.solution import PricedIslands

MOST_REMEMBERED = 50_000
Need = tuple[int, frozenset[str]]
"""A node, and the carriers that it is to supply itself with."""
Plants = frozenset[str]
"""Names of technologies."""


@dataclass(frozen=True, eq=False)
class Pattern:
    """How one building runs its plants. Buildings with a like demand can run theirs in the same hours."""

    shape: np.ndarray
    on: dict[str, np.ndarray]
    share: float
    """Its cost, as a share of that of its plainest supply."""


@dataclass(frozen=True)
class Shortlist:
    """The sets of plants that are worth trying in a class of buildings, the best first."""

    plants: tuple[Plants, ...]
    steps: dict[Plants, Pattern]
    """The sets that led to the best, from that backwards."""
    slow: bool = False
    mean_kw: float = 0.0
    """Of the building that they were found for."""


@lru_cache(maxsize=2)
def demanded(problem: Problem) -> dict[int, frozenset[str]]:
    """By node."""
    found = defaultdict(set)
    for node, carrier in problem.demand_kw:
        found[node].add(carrier)
    return {node: frozenset(carriers) for node, carriers in found.items()}


def classes(problem: Problem, settings: OwnSupplySettings) -> list[list[list[Need]]]:
    """Alike needs: all of a building's demands, and those that a network would leave.

    For each offer of plants there are classes, the largest first, and each class is by rising demand.
    """
    if problem.co2_cap_t is not None:  # It ties all buildings together.
        return []
    index, chains, figures = candidate_index(problem), chains_of(problem), {}
    for node, carriers in demanded(problem).items():
        offered = [problem.sites[s] for s in index.sites_at[node] if s not in index.substations]
        bought = {
            c for c in problem.markets if (node, c) in index.gate_at and market_price(problem, (node, c)) is not None
        }
        ways = {c: [chain.taken_kw.keys() for chain in chains[node, c]] for c in carriers}
        left = (frozenset(c for c in carriers if not any(n in way for way in ways[c])) for n in sorted(index.chained))
        for need in dict.fromkeys((carriers, *left)) if len(offered) > 1 else ():
            if need and all(any(way <= bought for way in ways[c]) for c in need):
                kind = tuple((site.technology.name, site.required) for site in offered), tuple(sorted(need))
                kws = [problem.demand_kw[node, c] for c in sorted(need)]
                figures[node, need] = kind, [(float(problem.weight @ kw.sum(axis=1)), float(kw.max())) for kw in kws]
    band = settings.first_band
    while True:
        found: dict[Hashable, dict[Hashable, list[Need]]] = defaultdict(lambda: defaultdict(list))
        for key, (kind, sizes) in sorted(figures.items(), key=lambda item: sum(kwh for kwh, _ in item[1][1])):
            whole_kwh, load_band = sum(kwh for kwh, _ in sizes), max(band, settings.load_band)
            shape = [(round(math.log(kwh / kw + 1, load_band)), round(kwh / whole_kwh)) for kwh, kw in sizes]
            found[kind][round(math.log(whole_kwh + 1, band)), *shape].append(key)
        if sum(map(len, found.values())) <= settings.most_classes * len(found) or band > settings.widest_band:
            return [sorted(alike.values(), key=len, reverse=True) for alike in found.values()]
        band *= band


class _Building:
    """One need, as a problem of its own."""

    def __init__(self, problem: Problem, need: Need, seed: int, settings: SearchSettings) -> None:
        (node, carriers), index = need, candidate_index(problem)
        self.whole, self.need, self.seed, self.settings = problem, need, seed, settings
        self.demand_kw = {(node, c): problem.demand_kw[node, c] for c in sorted(carriers)}
        met = demanded(problem)[node] - carriers
        self.sites = {
            problem.sites[s].technology.name: s
            for s in index.sites_at[node]
            if s not in index.substations and met.isdisjoint(problem.sites[s].technology.carriers)
        }
        self.required = frozenset(name for name, s in self.sites.items() if problem.sites[s].required)
        gates = (index.gate_at.get((node, carrier)) for carrier in problem.markets)
        self.gates = frozenset(g for g in gates if g is not None and problem.gates[g].required)

    def layout(self, plants: Plants) -> Layout:
        return Layout(frozenset(self.sites[name] for name in plants | self.required), frozenset(), self.gates)

    def slow(self, plants: Plants) -> bool:
        return any(is_slow(self.whole, self.sites[name]) for name in plants | self.required)

    @property
    def shape(self) -> np.ndarray:
        return np.array([kw / kw.mean() for kw in self.demand_kw.values()])

    @property
    def mean_kw(self) -> float:
        return sum(float(kw.mean()) for kw in self.demand_kw.values())

    def pattern(self, evaluation: Evaluation) -> Pattern:
        on = {self.whole.sites[s].technology.name: states for s, states in evaluation.merged("on").items()}
        return Pattern(self.shape, on, evaluation.cost / (plain_cost(self.whole, self.need) or 1.0))

    def follow(self, plants: Plants, pattern: Pattern, priced: PricedIslands, bases: Bases) -> Evaluation | None:
        """Size these plants for the pattern's states. The model does that, so it need not price them again."""
        problem, by_island = self.whole, dict[Island, IslandCost]()
        for island in islands(problem, self.layout(plants), self.demand_kw):
            if (plain := without_solver(problem, island)) is not None:
                by_island.update([plain])
                continue
            names = {problem.sites[s].technology.name: s for s in island.layout.sites}
            on = {s: pattern.on.get(name) for name, s in names.items() if problem.sites[s].technology.switched}
            states = {s: 0 * self.shape[0] if hours is None else hours for s, hours in on.items()}
            if (found := price_island(problem, island, states, bases)) is None:
                return None
            priced[island], sizes = found, {names[unit.technology]: unit.size for unit in found.units}
            by_island[island] = IslandCost(found.cost, found.cost, co2_t=found.co2_t, sizes=sizes, on=states)
        return Evaluation({i: cost for i, cost in by_island.items() if i.demands or i.layout.sites})

    def run_like(
        self, plants: Plants, patterns: list[Pattern], priced: PricedIslands, bases: Bases
    ) -> Evaluation | None:
        """Follow the nearest pattern. If that does badly, choose states afresh, and add them to the patterns."""
        if not self.slow(plants):
            return self.evaluate(plants, np.inf)
        own, pattern = self.settings.own_supply, min(patterns, key=lambda other: abs(other.shape - self.shape).sum())
        found = self.follow(plants, pattern, priced, bases)
        same = abs(pattern.shape - self.shape).mean() < own.same_shape
        if not pattern.on or (found and (same or self.pattern(found).share < pattern.share + own.close)):
            return found
        if afresh := self.evaluate(plants, found.cost if found else np.inf):
            found = self.follow(plants, self.pattern(afresh), priced, bases) or afresh
        patterns += [self.pattern(found)] if found else []
        return found

    def evaluate(self, plants: Plants, cutoff: float) -> Evaluation | None:
        layout = self.layout(plants)
        run = partial(evaluate, seed=self.seed, seconds=np.inf, settings=self.settings, demands=self.demand_kw)
        found = run(self.whole, layout, None, cutoff)
        if found is not None and found.layout != layout:  # What is left may fall into other islands.
            found = run(self.whole, found.layout, found, np.inf)
        if found is None or not found.feasible or found.cost >= cutoff:
            return None
        return Evaluation({i: cost for i, cost in found.by_island.items() if i.demands or i.layout.sites})

    def plants_of(self, evaluation: Evaluation) -> Plants:
        return frozenset(self.whole.sites[s].technology.name for s in evaluation.layout.sites)

    def plainest(self) -> Plants:
        """For each demand, the cheapest converters that follow it."""

        def rank(node: int, chain: Chain) -> tuple[bool, bool, float]:
            cost = chain.cost(node, partial(market_price, self.whole))
            return cost == np.inf, any(self.whole.sites[s].technology.switched for s in chain.sites), cost

        best = (min(chains_of(self.whole)[place], key=partial(rank, place[0])) for place in self.demand_kw)
        return frozenset(self.sites) & {self.whole.sites[s].technology.name for chain in best for s in chain.sites}

    def first_guess(self) -> Plants:
        offered = {name: self.whole.sites[s].technology for name, s in self.sites.items()}
        return self.plainest() | {name for name, plant in offered.items() if plant.source and not plant.saved_share}

    def neighbours(self, plants: Plants) -> Iterator[Plants]:
        """One plant more or less, or in place of those that make the same, with a store for its output and without."""
        of = {name: self.whole.sites[s].technology for name, s in self.sites.items()}
        for name, technology in of.items():
            yield plants ^ {name}
            if technology.store:
                continue
            rivals = {other for other in plants if of[other].rated == technology.rated and not of[other].store}
            stores = [{other} for other in of if of[other].store and of[other].rated in technology.outputs]
            for more in (set(), *stores):
                yield (plants - rivals) | more | {name}
                if more and technology.switched:
                    yield plants | more | {name}


def shortlist(problem: Problem, need: Need, hint: Shortlist | None, seed: int, settings: SearchSettings) -> Shortlist:
    """The best sets of plants. There are none if the first guess has those anyway.

    `hint` comes from a class with the same plants on offer. A building of a like size only tries its steps.
    """
    building, own = _Building(problem, need, seed, settings), settings.own_supply
    first = building.first_guess()
    found: dict[Plants, Evaluation] = {}
    if hint and hint.steps and 1 / own.hint_reach < building.mean_kw / hint.mean_kw < own.hint_reach:
        for plants, pattern in hint.steps.items():
            if evaluation := building.run_like(plants, [pattern], {}, {}):
                found[plants] = evaluation
    if not (hinted := bool(found)):
        found = _descend(building, [first, building.plainest(), *list(hint.steps if hint else ())[:1]])
    if not found:
        return Shortlist((), {})
    best, *_ = ranked = sorted(found, key=lambda plants: found[plants].cost)
    near = found[best].cost + own.close * abs(found[best].cost)
    rivals = [p for p, e in found.items() if e.cost < near and not building.slow(p)]
    rivals = [p for p in rivals if not any(p < other and _free(building, other - p) for other in rivals)]
    kept = tuple(dict.fromkeys((best, *rivals)))
    if found[best].merged("on") and not hinted:
        found[best] = refine(problem, found[best], seed, np.inf, settings)
    plain = all(plants <= first and _free(building, first - plants) for plants in kept)
    steps = {plants: building.pattern(found[plants]) for plants in ranked}
    return Shortlist(
        () if plain else tuple(dict.fromkeys((*kept, first))), steps, building.slow(best), building.mean_kw
    )


def _descend(building: _Building, waiting: list[Plants]) -> dict[Plants, Evaluation]:
    """Go on to the best neighbour while that helps. Returns each set that led, and quick ones that came close."""
    found: dict[Plants, Evaluation] = {}
    tried, best, close = set[Plants](), None, building.settings.own_supply.close
    while waiting:
        for plants in (plants for plants in sorted(waiting, key=building.slow) if plants not in tried):
            tried.add(plants)
            lowest, quick = min((e.cost for e in found.values()), default=np.inf), not building.slow(plants)
            if evaluation := building.evaluate(plants, lowest + quick * close * abs(lowest) if found else np.inf):
                used = building.plants_of(evaluation)
                found[used] = min(found.get(used, evaluation), evaluation, key=lambda e: e.cost)
        leader = min(found, key=lambda plants: found[plants].cost, default=None)
        waiting, best = [] if leader is None or leader == best else list(building.neighbours(leader)), leader
    return found


@lru_cache(maxsize=MOST_REMEMBERED)
def plain_cost(problem: Problem, need: Need) -> float:
    """Of the plainest supply, with the renewables that pay."""
    if not need[1]:
        return 0.0
    building = _Building(problem, need, 0, DEFAULTS)
    found = building.evaluate(building.first_guess(), np.inf) or building.evaluate(building.plainest(), np.inf)
    return found.cost if found else 0.0


def is_slow(problem: Problem, s: int) -> bool:
    return problem.sites[s].technology.switched or problem.sites[s].technology.store is not None


def _free(building: _Building, plants: Plants) -> bool:
    """Whether these are renewables that cost nothing unless they pay."""
    sites = [building.whole.sites[building.sites[name]] for name in plants]
    return all(site.technology.source and not (site.fixed_cost or site.least) for site in sites)


def supply(
    problem: Problem, needs: Sequence[Need], chosen: Shortlist, seed: int, settings: SearchSettings
) -> tuple[OwnSupplies, PricedIslands]:
    """Each need's best among the shortlist, and what the model has priced on the way."""
    supplies, (leading, *others) = {}, chosen.plants
    patterns = [chosen.steps[leading]]
    priced: PricedIslands = {}
    bases: Bases = {}
    for need in needs:
        building = _Building(problem, need, seed, settings)
        best = building.run_like(leading, patterns, priced, bases)
        for plants in others:
            best = building.evaluate(plants, best.cost if best else np.inf) or best
        if best is not None:
            supplies[need] = best
    return supplies, priced


def install(editor: LayoutEditor, node: int, supply: Evaluation) -> None:
    """Put this supply in place of all that the node has for the same demands."""
    problem, index = editor.problem, editor.index
    met = demanded(problem)[node] - {carrier for island in supply.by_island for _, carrier in island.demands}
    editor.remove_sites(
        s
        for s in index.sites_at[node]
        if s not in index.substations and met.isdisjoint(problem.sites[s].technology.carriers)
    )
    editor.sites |= supply.layout.sites


def supply_best(editor: LayoutEditor, parent: Evaluation) -> None:
    """Give every building its best known supply for the demands that no line meets, unless it has a better one."""
    costs: dict[int, float] = defaultdict(float)
    apart: dict[int, set[str]] = defaultdict(set)
    for island, known in parent.by_island.items():
        for node in {node for node, _ in island.demands} if not island.layout.routes else ():
            apart[node].update(carrier for _, carrier in island.demands)
            costs[node] += known.cost
    for node, carriers in apart.items():
        best = parent.own.get((node, frozenset(carriers)))
        if best is not None and best.cost < costs[node]:
            install(editor, node, best)
