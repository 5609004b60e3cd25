"""Evaluate a layout: screen it with a linear program and, if it may be good, choose its on/off states.

Parts of a district that nothing joins are evaluated apart, so a child reuses all that it shares with its parent.
"""

import time
from collections.abc import Collection, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from random import Random

import numpy as np

from domes_core.model.candidate_index import candidate_index
from domes_core.model.lines import LineSize
from domes_core.model.lp_builder import Basis
from domes_core.model.problem import Layout, Place, Problem
from domes_core.search.settings import DEFAULTS, EvaluationSettings, SearchSettings
from domes_core.sizing.commitment.blocks import Effort, commit
from domes_core.sizing.islands import Island, islands
from domes_core.sizing.on_site import fold_trade
from domes_core.sizing.pieces import fold_units
from domes_core.sizing.screening.screening_lp import Assumed, ScreeningLp, ScreeningResult
from domes_core.sizing.screening.trees import TINY_KW, Point
from domes_core.sizing.solution import Decisions


@dataclass(frozen=True, eq=False)
class IslandCost:
    """What is known of an island. Costs are estimates, in EUR a year."""

    relaxed: float
    """With on/off states left open."""
    cost: float
    supplied: bool = True
    feasible: bool = True
    co2_t: float = 0.0
    sizes: dict[int, float] = field(default_factory=dict)
    on: Mapping[int, np.ndarray] = field(default_factory=dict)
    drawn: dict[Point, np.ndarray] = field(default_factory=dict)
    """Only for carriers that have a line here."""
    prices: dict[Point, np.ndarray] = field(default_factory=dict)
    """Only if there is a line here."""
    relaxed_basis: Basis = field(default_factory=dict)
    basis: Basis = field(default_factory=dict)
    line_sizes: dict[int, LineSize] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A layout with a cost for each of its islands."""

    by_island: dict[Island, IslandCost]
    own: "OwnSupplies" = field(default_factory=dict)
    """What a parent tells its children of the buildings' own best supplies."""

    def knowing(self, own: "OwnSupplies") -> "Evaluation":
        told = copy(self)
        vars(told).update(own=own, layout=self.layout)
        return told

    @cached_property
    def layout(self) -> Layout:
        return Layout.union(island.layout for island in self.by_island)

    @cached_property
    def cost(self) -> float:
        return sum(island_cost.cost for island_cost in self.by_island.values())

    @property
    def gap(self) -> float:
        """What whole on/off states add to the relaxed cost."""
        return self.cost - sum(island_cost.relaxed for island_cost in self.by_island.values())

    @property
    def feasible(self) -> bool:
        return all(island_cost.feasible for island_cost in self.by_island.values())

    @property
    def co2_t(self) -> float:
        return sum(island_cost.co2_t for island_cost in self.by_island.values())

    @property
    def supplied(self) -> bool:
        return all(island_cost.supplied for island_cost in self.by_island.values())

    def nearest(self, island: Island) -> IslandCost:
        """The cost of the island that shares most plants with this one, if it has enough to gain from that."""
        if len(island.layout.sites) <= 2 or not self.by_island:
            return IslandCost(0.0, 0.0)
        sites = island.layout.sites
        return self.by_island[max(self.by_island, key=lambda i: (len(i.layout.sites & sites), len(i.layout.sites)))]

    def merged(self, name: str) -> dict:
        """One of the islands' mappings, over all islands."""
        return {
            key: value for island_cost in self.by_island.values() for key, value in getattr(island_cost, name).items()
        }

    @property
    def decisions(self) -> Decisions:
        return Decisions(self.layout, self.merged("on"), self.merged("line_sizes"), self.merged("drawn"))


OwnSupplies = Mapping[tuple[int, frozenset[str]], Evaluation]
"""By node, and the carriers that it needs and no line brings: the cheapest way found to meet those on the spot."""


def evaluate(
    problem: Problem,
    layout: Layout,
    parent: Evaluation | None,
    cutoff: float,
    seed: int,
    seconds: float,
    settings: SearchSettings = DEFAULTS,
    demands: Collection[Place] | None = None,
) -> Evaluation | None:
    """The layout's evaluation for all demands or for these, or None if even its relaxed cost is not below `cutoff`."""
    deadline = time.monotonic() + seconds
    parent = parent or Evaluation({})
    sizes = parent.merged("sizes")
    known = {island: cost for e in (*parent.own.values(), parent) for island, cost in e.by_island.items()}
    by_island: dict[Island, IslandCost] = {}
    screened: list[tuple[Island, ScreeningResult]] = []
    for island in islands(problem, layout, demands):
        if island in known:
            by_island[island] = known[island]
        elif (plain := without_solver(problem, island)) is not None:
            by_island.update([plain])
        elif (
            result := _screen(problem, island, sizes, parent.nearest(island).relaxed_basis, deadline, settings)
        ) is not None:
            screened.append(result)
        else:
            return None
    if sum(v.relaxed for v in by_island.values()) + sum(estimate.cost for _, estimate in screened) >= cutoff:
        return None
    for island, relaxed in screened:
        best: ScreeningResult | None = relaxed
        if relaxed.supplied and _switched(problem, island.layout):
            effort = Effort((), seed, deadline, _changed_nodes(problem, parent, layout), settings.commitment)
            best = _with_states(problem, island, relaxed, parent, effort, settings.evaluation)
        if best is None:
            return None
        by_island.update(
            [_island_cost(problem, island, IslandCost(relaxed.cost, relaxed.cost, relaxed_basis=relaxed.basis), best)]
        )
    return Evaluation(by_island)


def without_solver(problem: Problem, island: Island) -> tuple[Island, IslandCost] | None:
    """The cost of an island whose plants only follow its demand or the weather, and which trades the rest."""
    layout, sites = island.layout, problem.sites
    if layout.routes or not all(problem.gates[g].required for g in layout.gates):
        return None
    demand_kw, followed = fold_units(problem, layout, {place: problem.demand_kw[place] for place in island.demands})
    traded = fold_trade(problem, replace(layout, sites=layout.sites.difference(followed)), demand_kw)
    sizes = {s: unit.size for s, unit in followed.items()}
    sizes |= {trade.site: trade.size for trade in traded.values() if trade.site is not None}
    if len(traded) < len(demand_kw) or len(sizes) < len(layout.sites):
        return None
    sizes = {s: size for s, size in sizes.items() if size > TINY_KW or sites[s].required}
    cost = sum(sites[s].annual_cost(size) for s, size in sizes.items())
    cost += sum(unit.running_cost for unit in followed.values()) + sum(t.operating_cost for t in traded.values())
    if len(sizes) < len(layout.sites):
        island = replace(island, layout=replace(layout, sites=frozenset(sizes)))
    return island, IslandCost(cost, cost, co2_t=sum(trade.co2_t for trade in traded.values()), sizes=sizes)


def _switched(problem: Problem, layout: Layout) -> list[int]:
    return [s for s in sorted(layout.sites) if problem.sites[s].technology.switched]


def _changed_nodes(problem: Problem, parent: Evaluation, layout: Layout) -> frozenset[int] | None:
    """Where the layout differs from its parent's, and the plant sites, which feel every change."""
    if not parent.by_island:
        return None
    routes = [problem.routes[r] for r in layout.routes ^ parent.layout.routes]
    nodes = {problem.sites[s].node for s in layout.sites ^ parent.layout.sites}
    return frozenset(nodes.union(candidate_index(problem).hubs, *((route.start, route.end) for route in routes)))


def _screen(
    problem: Problem,
    island: Island,
    sizes: Mapping[int, float],
    basis: Basis,
    deadline: float,
    settings: SearchSettings,
) -> tuple[Island, ScreeningResult] | None:
    """The relaxed estimate, and the island without what that leaves unused."""
    estimate = ScreeningLp(problem, island, Assumed(sizes)).solve(basis, deadline)
    if estimate is None or not _switched(problem, island.layout):
        return None if estimate is None else (island, estimate)
    # A store or a flexible plant may be of no use until the units beside it have to keep their minimum load.
    sites, hubs = problem.sites, candidate_index(problem).hubs
    units = _switched(problem, estimate.used)
    beside = {(n, c) for s in units for c in sites[s].technology.outputs for n in (sites[s].node, *hubs)}
    backups = {s for s in island.layout.sites if sites[s].technology.inputs and not sites[s].technology.switched}
    kept = estimate.used.sites | {s for s in backups if (sites[s].node, sites[s].technology.outputs[0]) in beside}
    touched = {c for s in units for c in sites[s].technology.carriers}
    afar = [
        s for s in sorted(backups - kept) if sites[s].technology.store and sites[s].technology.outputs[0] in touched
    ]
    kept |= {s for s in afar if s in sizes or len(afar) <= settings.evaluation.most_idle_stores}
    lean = replace(estimate.used, sites=kept)
    if lean != island.layout or any(s not in sizes for s in _switched(problem, lean)):
        island = replace(island, layout=lean)
        screening = ScreeningLp(problem, island, Assumed(estimate.sizes | dict(sizes)))
        estimate = screening.solve(estimate.basis, deadline)
    return None if estimate is None else (island, estimate)


def _with_states(
    problem: Problem,
    island: Island,
    relaxed: ScreeningResult,
    parent: Evaluation,
    effort: Effort,
    settings: EvaluationSettings,
) -> ScreeningResult | None:
    """Start from the parent's states and sizes, as far as they go."""
    units, on = _switched(problem, island.layout), parent.merged("on")
    familiar = all(s in on for s in units)
    start, options = relaxed, []
    for free in (frozenset(), effort.focus or frozenset()):
        inherited = {s: on[s] for s in units if s in on and problem.sites[s].node not in free}
        if inherited:
            screening = ScreeningLp(problem, island, Assumed(relaxed.sizes, relaxed.drawn, inherited))
            kept = screening.solve({**relaxed.basis, **parent.nearest(island).basis}, effort.deadline)
            if kept is not None and kept.supplied:
                start, options = kept, [kept] * (len(inherited) == len(units))
                break
    effort = replace(effort, steps=(settings.known_step if familiar else settings.new_step,))
    found = commit(problem, island, start, parent.merged("sizes"), effort)
    return min([*options, *([found] if found else [])], key=lambda estimate: estimate.cost, default=None)


def _island_cost(
    problem: Problem, island: Island, before: IslandCost, estimate: ScreeningResult
) -> tuple[Island, IslandCost]:
    used = estimate.used
    networks = {problem.routes[r].carrier for r in used.routes}
    worth_warming = len(used.sites) > 2 or bool(used.routes)
    return replace(island, layout=used), IslandCost(
        relaxed=min(before.relaxed, estimate.cost),
        cost=estimate.cost,
        supplied=estimate.supplied,
        feasible=estimate.feasible,
        co2_t=estimate.co2_t,
        sizes={s: size for s, size in estimate.sizes.items() if s in used.sites},
        on={s: states for s, states in estimate.on.items() if s in used.sites},
        drawn={point: kw for point, kw in estimate.drawn.items() if point.carrier in networks},
        prices=estimate.prices if networks else {},
        relaxed_basis=before.relaxed_basis if worth_warming else {},
        basis=estimate.basis if estimate.on else {},
        line_sizes=estimate.line_sizes,
    )


def refine(
    problem: Problem, evaluation: Evaluation, seed: int, seconds: float, settings: SearchSettings = DEFAULTS
) -> Evaluation:
    """Spend more on the states and sizes at a few nodes of a good layout: go on from them, or start afresh nearby."""
    rng, deadline, own = Random(seed), time.monotonic() + seconds, settings.evaluation
    by_island = dict(evaluation.by_island)
    nodes = sorted({problem.sites[s].node for s in evaluation.merged("on")})
    focus = frozenset(rng.sample(nodes, min(len(nodes), own.most_refined))).union(candidate_index(problem).hubs)
    for island, island_cost in evaluation.by_island.items():
        if not any(problem.sites[s].node in focus for s in island_cost.on):
            continue
        afresh = rng.random() < own.afresh
        free = {s for s in island_cost.on if afresh and problem.sites[s].node in focus and rng.random() < own.forget}
        on = {s: states for s, states in island_cost.on.items() if s not in free}
        # Sizes that suit longer runs are a step too far for the search below.
        if not afresh and rng.random() < own.longer_runs:
            unit = rng.choice([s for s in sorted(on) if problem.sites[s].node in focus])
            on[unit] = np.maximum(on[unit], np.roll(on[unit], 1, axis=1) * np.roll(on[unit], -1, axis=1))
        screening = ScreeningLp(problem, island, Assumed(island_cost.sizes, island_cost.drawn or None, on))
        start = screening.solve(island_cost.basis, deadline)
        spread = rng.choice(own.size_spreads)
        guess = {s: size * rng.lognormvariate(0, spread * (s in free)) for s, size in island_cost.sizes.items()}
        step = rng.uniform(*own.refining_steps)
        effort = Effort((step, step / 2), rng.getrandbits(32), deadline, focus, settings.commitment)
        found = None if start is None else commit(problem, island, start, guess, effort)
        if start is not None and not free and (found is None or start.cost < found.cost):
            found = start
        if found is not None and found.cost < island_cost.cost:
            del by_island[island]
            by_island.update([_island_cost(problem, island, island_cost, found)])
    return Evaluation(by_island)
