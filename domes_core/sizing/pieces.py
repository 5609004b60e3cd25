"""Cut a large layout into pieces that the model prices one by one, with the same result and far less memory."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from domes_core.model.problem import Layout, Place, Problem
from domes_core.sizing.islands import Island, islands

MOST_PARTS = 300
"""Sites and routes in a piece, unless one island has more."""


def fold_branches(problem: Problem, layout: Layout) -> tuple[Problem, Layout, dict[int, np.ndarray]]:
    """Take out the one-way lines that lead to nothing but demand, and move that demand upstream with their losses.

    Such a line's flow is no choice. Returns what is left, and the flow of each line taken out.
    """
    routes, demand_kw = problem.routes, dict(problem.demand_kw)
    active = {(problem.sites[s].node, c) for s in layout.sites for c in problem.sites[s].technology.carriers}
    active |= {(problem.gates[g].node, problem.gates[g].carrier) for g in layout.gates}
    lines: dict[Place, set[int]] = defaultdict(set)
    for r in sorted(layout.routes):
        for node in (routes[r].start, routes[r].end):
            lines[node, routes[r].carrier].add(r)
    sent = {}
    leaves = [place for place, ends in lines.items() if len(ends) == 1]
    for leaf in leaves:
        for r in list(lines[leaf]):
            route, upstream = routes[r], (routes[r].start, leaf[1])
            flow = demand_kw.get(leaf, 0.0) / route.efficiency
            if not (route.two_way or upstream == leaf or active & {leaf, upstream} or flow.max() > route.most):
                sent[r] = flow
                demand_kw.pop(leaf, None)
                demand_kw[upstream] = demand_kw.get(upstream, 0.0) + flow
                lines[upstream].remove(r)
                if len(lines[upstream]) == 1:
                    leaves.append(upstream)
    return replace(problem, demand_kw=demand_kw), replace(layout, routes=layout.routes.difference(sent)), sent


def pieces(problem: Problem, layout: Layout) -> Iterator[tuple[Problem, Layout]]:
    """Whole islands, a few hundred parts at a time, each with the problem cut down to its own demands."""
    batches: list[list[Island]] = [[]]
    parts = 0
    for island in islands(problem, layout):
        if parts >= MOST_PARTS:
            batches.append([])
            parts = 0
        batches[-1].append(island)
        parts += len(island.layout.sites) + len(island.layout.routes)
    for batch in batches:
        busy = [i for i in batch if i.demands or i.layout.sites or i.layout.routes]
        demand_kw = {place: problem.demand_kw[place] for island in busy for place in sorted(island.demands)}
        yield replace(problem, demand_kw=demand_kw), Layout.union(island.layout for island in busy)
