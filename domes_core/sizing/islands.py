"""Split a layout into the parts that can be evaluated apart."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from domes_core.groups import groups
from domes_core.model.problem import Layout, Place, Problem


@dataclass(frozen=True)
class Island:
    """Balances that plants and lines tie together: the demands among them, and what is built there."""

    demands: frozenset[Place]
    layout: Layout


def islands(problem: Problem, layout: Layout, demands: Collection[Place] | None = None) -> list[Island]:
    """A CO2 cap ties the whole district together. Gates that nothing uses share one island."""
    demands = problem.demand_kw if demands is None else demands
    if problem.co2_cap_t is not None:
        return [Island(frozenset(demands), layout)]
    sites, routes, gates = problem.sites, problem.routes, problem.gates
    home = {s: (sites[s].node, sites[s].technology.outputs[0]) for s in sorted(layout.sites)}
    ties = [((routes[r].start, routes[r].carrier), (routes[r].end, routes[r].carrier)) for r in layout.routes]
    ties += [(place, (place[0], carrier)) for s, place in home.items() for carrier in sites[s].technology.carriers]
    on_roof = {
        s: place for s, place in home.items() if sites[s].technology.roof_m2 and place[0] in problem.rules.roof_m2
    }
    first = {place[0]: place for place in on_roof.values()}
    ties += [(place, first[place[0]]) for place in on_roof.values()]
    group = groups(demands, ties)

    parts: dict[int | None, tuple[set, ...]] = defaultdict(lambda: (set(), set(), set(), set(), set()))
    for place in demands:
        parts[group[place]][0].add(place)
    for s, place in home.items():
        parts[group[place]][1].add(s)
    for r in sorted(layout.routes):
        parts[group[routes[r].start, routes[r].carrier]][2].add(r)
    for g in sorted(layout.gates):
        parts[group.get((gates[g].node, gates[g].carrier))][3].add(g)
    for r, kw in layout.limits:
        if r in layout.routes:
            parts[group[routes[r].start, routes[r].carrier]][4].add((r, kw))
    return [Island(frozenset(places), Layout(*map(frozenset, built))) for places, *built in parts.values()]
