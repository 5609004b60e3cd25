"""A plan's own problem: what it builds is there, and only the operation is left to choose."""

from dataclasses import replace
from typing import TypeVar

from domes_core.model.buildable import Buildable
from domes_core.model.problem import Layout, Problem
from domes_core.results.plan import Plan
from domes_core.sizing.screening.screening_lp import TINY_KW

Part = TypeVar("Part", bound=Buildable)


def sizes_in(problem: Problem, plan: Plan) -> tuple[dict[int, float], dict[int, float], dict[int, float]]:
    """The sizes of the plan's units, lines and paid connections, by their positions in the problem."""
    ids = [node.id for node in problem.scenario.nodes]
    sites = {(ids[site.node], site.technology.name): s for s, site in enumerate(problem.sites)}
    routes = {(route.carrier, route.street, ids[route.start]): r for r, route in enumerate(problem.routes)}
    gates = {(ids[gate.node], gate.carrier): g for g, gate in enumerate(problem.gates)}
    return (
        {sites[unit.node, unit.technology]: unit.size for unit in plan.units},
        {routes[line.carrier, line.street, line.start]: line.capacity_kw for line in plan.lines},
        {gates[e.node, e.carrier]: e.connection_kw for e in plan.exchanges if e.connection_kw is not None},
    )


def layout_in(problem: Problem, plan: Plan) -> Layout:
    """What the plan builds, with every connection that costs nothing."""
    sites, routes, gates = sizes_in(problem, plan)
    free = (g for g, gate in enumerate(problem.gates) if gate.required)
    return Layout(frozenset(sites), frozenset(routes), frozenset(gates).union(free))


def capital_cost(problem: Problem, plan: Plan) -> float:
    """EUR a year for the plan's sizes, by the coefficients that the model has for them."""
    families = zip((problem.sites, problem.routes, problem.gates), sizes_in(problem, plan), strict=True)
    return float(sum(parts[at].annual_cost(size) for parts, sizes in families for at, size in sizes.items()))


def pinned(problem: Problem, plan: Plan) -> Problem:
    """The problem cut down to the plan's parts, each at exactly its size and free, so `everything` is its one layout.

    `problem` may be on other days, or of a changed scenario with the same nodes and streets. Sites and routes are in
    the order of the plan's units and lines. A paid connection stays not `required`, which is what gives it a limit.
    """
    sites, routes, gates = sizes_in(problem, plan)
    return replace(
        problem,
        sites=tuple(replace(_at(problem.sites[s], size), required=True) for s, size in sites.items()),
        routes=tuple(replace(_at(problem.routes[r], kw), required=True, forced=False) for r, kw in routes.items()),
        gates=tuple(
            _at(gate, gates[g]) if g in gates else gate
            for g, gate in enumerate(problem.gates)
            if gate.required or g in gates
        ),
    )


def loosened(problem: Problem) -> Problem:
    """A line that may grow, if only by a hair, joins its tree's one balance in the screening LP."""
    return replace(problem, routes=tuple(replace(route, most=route.most + TINY_KW) for route in problem.routes))


def _at(part: Part, size: float) -> Part:
    return replace(part, existing=size, least=size, most=size, cost_per_size=0.0, fixed_cost=0.0)
