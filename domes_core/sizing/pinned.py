"""A plan's own problem: what it builds is there, and only the operation is left to choose."""

from dataclasses import replace
from typing import TypeVar

from domes_core.model.buildable import Buildable
from domes_core.model.lines import LineCandidate, LineSize, compile_lines
from domes_core.model.problem import Layout, Problem
from domes_core.model.rules import Rules
from domes_core.model.sampler import Sampler
from domes_core.results.plan import Line, Plan
from domes_core.sizing.screening.screening_lp import TINY_KW

Part = TypeVar("Part", bound=Buildable)


def sizes_in(problem: Problem, plan: Plan) -> tuple[dict[int, float], dict[int, float], dict[int, float]]:
    """The sizes of the plan's units, lines and paid connections, by their positions in the problem."""
    ids = [node.id for node in problem.scenario.nodes]
    sites = {(ids[site.node], site.technology.name): s for s, site in enumerate(problem.sites)}
    gates = {(ids[gate.node], gate.carrier): g for g, gate in enumerate(problem.gates)}
    return (
        {sites[unit.node, unit.technology]: unit.size for unit in plan.units},
        {r: line.capacity_kw for r, line in _lines_in(problem, plan).items()},
        {gates[e.node, e.carrier]: e.connection_kw for e in plan.exchanges if e.connection_kw is not None},
    )


def layout_in(problem: Problem, plan: Plan) -> Layout:
    """What the plan builds, with every connection that costs nothing."""
    sites, routes, gates = sizes_in(problem, plan)
    free = (g for g, gate in enumerate(problem.gates) if gate.required)
    return Layout(frozenset(sites), frozenset(routes), frozenset(gates).union(free))


def line_sizes_in(problem: Problem, plan: Plan) -> dict[int, LineSize]:
    """The standard sizes of the plan's lines, as far as the problem offers them."""
    return {
        r: size
        for r, line in _lines_in(problem, plan).items()
        for size in problem.routes[r].sizes
        if (size.name, size.runs) == (line.size, line.runs)
    }


def _lines_in(problem: Problem, plan: Plan) -> dict[int, Line]:
    ids = [node.id for node in problem.scenario.nodes]
    routes = {(route.carrier, route.street, ids[route.start]): r for r, route in enumerate(problem.routes)}
    return {routes[line.carrier, line.street, line.start]: line for line in plan.lines}


def offering(problem: Problem, plan: Plan) -> Problem:
    """The problem with every standard size of the plan on offer. Lower demands alone would offer fewer runs."""
    offered = line_sizes_in(problem, plan)
    lacking = {r: line.capacity_kw for r, line in _lines_in(problem, plan).items() if line.size and r not in offered}
    if not lacking:
        return problem
    scenario, kw = problem.scenario, max(lacking.values())
    wider = compile_lines(scenario, Sampler(problem.year, problem.day_map), dict.fromkeys(scenario.networks, kw), kw)
    return replace(problem, routes=tuple(wider[r] if r in lacking else own for r, own in enumerate(problem.routes)))


def capital_cost(problem: Problem, plan: Plan) -> float:
    """EUR a year for the plan's sizes, by the coefficients that the model has for them."""
    problem = offering(problem, plan)
    (sites, routes, gates), standard = sizes_in(problem, plan), line_sizes_in(problem, plan)
    return float(
        sum(problem.sites[s].annual_cost(size) for s, size in sites.items())
        + sum(standard[r].annual_cost if r in standard else problem.routes[r].annual_cost(routes[r]) for r in routes)
        + sum(problem.gates[g].annual_cost(kw) for g, kw in gates.items())
    )


def pinned(problem: Problem, plan: Plan) -> Problem:
    """The problem cut down to the plan's parts, each at exactly its size and free, so `everything` is its one layout.

    `problem` may be on other days, or of a changed scenario with the same nodes and streets. Sites and routes are in
    the order of the plan's units and lines. A paid connection stays not `required`, which is what gives it a limit.
    Of the rules, only a least renewable share is kept: the others are about sizes.
    """
    problem = offering(problem, plan)
    (sites, routes, gates), standard = sizes_in(problem, plan), line_sizes_in(problem, plan)
    return replace(
        problem,
        rules=Rules(min_share=problem.rules.min_share, users=problem.rules.users),
        sites=tuple(replace(_at(problem.sites[s], size), required=True) for s, size in sites.items()),
        routes=tuple(_laid(problem.routes[r], kw, standard.get(r)) for r, kw in routes.items()),
        gates=tuple(
            _at(gate, gates[g]) if g in gates else gate
            for g, gate in enumerate(problem.gates)
            if gate.required or g in gates
        ),
    )


def loosened(problem: Problem) -> Problem:
    """A line that may grow, if only by a hair, joins its tree's one balance in the screening LP."""
    return replace(problem, routes=tuple(replace(route, most=route.most + TINY_KW) for route in problem.routes))


def _laid(route: LineCandidate, kw: float, size: LineSize | None) -> LineCandidate:
    """A standard size leaves its capacity and its standing loss, and nothing to choose."""
    standing_kw = size.standing_kw if size else route.standing_kw
    return replace(_at(route, kw), required=True, forced=False, sizes=(), standing_kw=standing_kw)


def _at(part: Part, size: float) -> Part:
    return replace(part, existing=size, least=size, most=size, cost_per_size=0.0, fixed_cost=0.0)
