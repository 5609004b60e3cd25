"""Take out of a layout what is no choice, and cut the rest into pieces that the model prices one by one."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from domes_core.groups import groups
from domes_core.model.lines import ROOM, Carried, LineSize
from domes_core.model.problem import Layout, Place, Problem
from domes_core.sizing.islands import Island, islands

MOST_PARTS = 300
"""Sites and routes in a piece, unless one island has more."""


@dataclass(frozen=True, eq=False)
class Followed:
    """A converter that alone meets a demand, so that its size and flows are no choice."""

    size: float
    input_kw: dict[str, np.ndarray]
    output_kw: np.ndarray
    running_cost: float
    """EUR a year by the kWh, without what it takes."""


def fold_units(
    problem: Problem, layout: Layout, demand_kw: Mapping[Place, np.ndarray], any_input: bool = True
) -> tuple[dict[Place, np.ndarray], dict[int, Followed]]:
    """Take out the converters that only follow a demand, such as substations, and move that demand to their inputs.

    Returns the demands that are left, and what was taken out. Without `any_input`, a converter stays unless it takes
    something that cannot be bought.
    """
    sites, left, folded = problem.sites, dict(demand_kw), {}
    fed = problem.joined(layout.routes) | {(problem.gates[g].node, problem.gates[g].carrier) for g in layout.gates}
    touching: dict[Place, set[int]] = defaultdict(set)
    for s in layout.sites:
        for carrier in sites[s].technology.carriers:
            touching[sites[s].node, carrier].add(s)
    waiting = sorted(left)
    for place in waiting:
        if place in fed or place not in left or len(touching[place]) != 1:
            continue
        (s,) = touching[place]
        site, conversion = sites[s], sites[s].technology.conversion
        if not conversion or conversion.switched or len(conversion.inputs) > 1 or tuple(conversion.gain) != place[1:]:
            continue
        kw, (fuel,) = left[place], conversion.inputs
        size = max(float(kw.max()), site.least, problem.rules.design_kw.get(place, 0.0))
        if size > site.most or kw[~conversion.runs].any():
            continue
        if any_input or not problem.markets.keys() >= set(site.technology.takes):
            taken = {c: share * kw for c, share in conversion.per_kw(fuel).items() if c != conversion.rated}
            running_cost = site.technology.cost_per_kwh * float(problem.weight @ kw.sum(axis=1))
            folded[s] = Followed(size, taken, left.pop(place), running_cost)
            for carrier, drawn in taken.items():
                left[site.node, carrier] = left.get((site.node, carrier), 0.0) + drawn
                touching[site.node, carrier].remove(s)
                waiting.append((site.node, carrier))
    return left, folded


def _active(problem: Problem, layout: Layout) -> set[Place]:
    """Where more happens than a demand being met from a line."""
    active = {(problem.sites[s].node, c) for s in layout.sites for c in problem.sites[s].technology.carriers}
    return active | {(problem.gates[g].node, problem.gates[g].carrier) for g in layout.gates} | problem.unconnected


def fold_idle(
    problem: Problem, layout: Layout, sizes: Mapping[int, LineSize]
) -> tuple[Problem, Layout, dict[int, Carried]]:
    """Take out the networks that nothing can feed, and that lose nothing by standing there."""
    routes, active = problem.routes, _active(problem, layout)
    ends = {r: ((routes[r].start, routes[r].carrier), (routes[r].end, routes[r].carrier)) for r in layout.routes}
    network = groups((), ends.values())
    live = {network[place] for place in active & network.keys() if place not in problem.no_feed_in}
    live |= {network[ends[r][0]] for r in layout.routes if routes[r].stands_to_lose}
    folded = {
        r: route.carry_in(sizes.get(r, route.fitting(route.least)) if route.sizes else None, 0 * route.efficiency)
        for r in sorted(layout.routes)
        if network[ends[r][0]] not in live
        for route in [routes[r]]
    }
    if not folded:
        return problem, layout, {}
    on_line = problem.joined(folded) - problem.unconnected
    design_kw = {place: kw for place, kw in problem.rules.design_kw.items() if place not in on_line}
    problem = replace(problem, rules=replace(problem.rules, design_kw=design_kw))
    return problem, replace(layout, routes=layout.routes.difference(folded)), folded


def fold_branches(
    problem: Problem, layout: Layout, sizes: Mapping[int, LineSize] | None = None, two_way: bool = False
) -> tuple[Problem, Layout, dict[int, Carried]]:
    """Take out the one-way lines that lead to nothing but demand, and move that demand upstream with their losses.

    Such a line's flow is no choice. Returns what is left, and each line taken out, from the leaves up. A line keeps
    its standard size among `sizes` if that carries the flow. With `two_way`, such lines are taken out too.
    """
    routes, demand_kw = problem.routes, dict(problem.demand_kw)
    active = _active(problem, layout)
    lines: dict[Place, set[int]] = defaultdict(set)
    for r in sorted(layout.routes):
        for node in (routes[r].start, routes[r].end):
            lines[node, routes[r].carrier].add(r)
    folded = {}
    leaves = [place for place, ends in lines.items() if len(ends) == 1]
    for leaf in leaves:
        for r in list(lines[leaf]):
            route, backward = routes[r], routes[r].start == leaf[0]
            upstream = route.end if backward else route.start, leaf[1]
            if (not two_way if route.two_way else backward) or leaf in active or upstream in active:
                continue
            beyond_kw, size = demand_kw.get(leaf, 0 * route.efficiency), (sizes or {}).get(r)
            carried = route.carry_in(size, beyond_kw) if size else None
            if not (carried and size and carried.peak_kw <= ROOM * size.capacity_kw):
                carried = route.carry(beyond_kw)
            if carried.peak_kw <= ROOM * route.most:
                folded[r] = replace(carried, backward=True) if backward else carried
                lines[leaf].remove(r)
                demand_kw.pop(leaf, None)
                demand_kw[upstream] = demand_kw.get(upstream, 0.0) + carried.drawn_kw
                lines[upstream].remove(r)
                if len(lines[upstream]) == 1:
                    leaves.append(upstream)
    return problem.with_demands(demand_kw), replace(layout, routes=layout.routes.difference(folded)), folded


def pieces(problem: Problem, layout: Layout) -> Iterator[tuple[Problem, Layout]]:
    """Whole islands, by rising demand, each piece with the problem cut down to its own demands.

    An island with a store is a piece of its own. The others come a few hundred parts at a time.
    """
    batches: list[list[Island]] = [[]]
    parts = 0
    for island in sorted(islands(problem, layout), key=lambda i: sum(problem.demand_kw[p].sum() for p in i.demands)):
        alone = any(problem.sites[s].technology.store for s in island.layout.sites)
        if batches[-1] and (alone or parts >= MOST_PARTS):
            batches.append([])
            parts = 0
        batches[-1].append(island)
        parts += MOST_PARTS if alone else len(island.layout.sites) + len(island.layout.routes)
    for batch in batches:
        busy = [i for i in batch if i.demands or i.layout.sites or i.layout.routes]
        demand_kw = {place: problem.demand_kw[place] for island in busy for place in sorted(island.demands)}
        yield problem.with_demands(demand_kw), Layout.union(island.layout for island in busy)
