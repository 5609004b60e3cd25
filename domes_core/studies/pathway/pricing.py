"""From what is decided for a stage to its ordinary plan, priced by the model like any other."""

from collections.abc import Container
from dataclasses import replace

import numpy as np

from domes_core.model.lines import LineCandidate
from domes_core.model.problem import Problem, UnitCandidate, make_problem
from domes_core.results.pathway.path import NOISE
from domes_core.results.plan import Plan
from domes_core.scenario.schema import DAYS, HOURS
from domes_core.search.evaluation import evaluate
from domes_core.sizing.pricing import price
from domes_core.sizing.solution import Decisions
from domes_core.studies.pathway.handover import next_scenario, with_connections
from domes_core.studies.pathway.stage_problems import Laying, SiteKey, StageProblems, Step, widened


def next_problem(stages: StageProblems, earlier: tuple[Plan, ...]) -> Problem:
    """That of the stage after these plans."""
    own = stages.problems[len(earlier)]
    return make_problem(next_scenario(stages.scenario, earlier), own.year, own.day_map, own.co2_cap_t)


def price_stage(
    stages: StageProblems, earlier: tuple[Plan, ...], step: Step, free: Container[SiteKey], seed: int
) -> Plan | None:
    """The plants `free` are sized for this stage alone. The others are enlarged only where nothing else will do."""
    own = stages.problems[len(earlier)]
    largest_kw = max((laying.capacity_kw for laying in step.lines.values()), default=0.0)
    problem = widened(next_problem(stages, earlier), own.most_flow_kw, largest_kw, {})
    dearest = max((abs(s.price).max() for m in problem.all_markets for s in m.sides.values()), default=0.0)
    penalty = 2 * (DAYS * HOURS * float(dearest) + max((site.cost_per_size for site in problem.sites), default=0.0))
    keys = [(site.node, site.technology.name) for site in problem.sites]
    held = {
        s: key for s, key in enumerate(keys) if key not in free and (key in step.sizes or problem.sites[s].required)
    }
    sites = tuple(
        _held(site, step.sizes.get(keys[s], 0.0), penalty) if s in held else site
        for s, site in enumerate(problem.sites)
    )
    built = {
        g: min(kw, gate.most)
        for g, gate in enumerate(problem.gates)
        if (kw := step.connections.get((gate.node, gate.carrier)))
    }
    problem = replace(
        problem,
        sites=sites,
        routes=tuple(_laid(route, step.lines.get((route.street, route.carrier))) for route in problem.routes),
        gates=tuple(
            replace(gate, least=built[g], most=built[g]) if g in built else gate for g, gate in enumerate(problem.gates)
        ),
    )
    layout = problem.layout_of(lambda part: part.required)
    paid_for = {g for g, gate in enumerate(problem.gates) if not (gate.fixed_cost or gate.cost_per_size)}
    layout = replace(
        layout,
        sites=layout.sites.union(s for s, key in enumerate(keys) if key in free),
        gates=layout.gates.union(built, paid_for),
    )
    switched = [s for s in layout.sites if sites[s].technology.switched]
    if all(keys[s] in step.on for s in switched):
        line_sizes = {r: size for r in layout.routes for size in problem.routes[r].sizes}  # Each is held at one.
        decided = Decisions(layout, {s: step.on[keys[s]] for s in switched}, line_sizes)
    elif evaluation := evaluate(problem, layout, None, np.inf, seed, np.inf):
        decided = evaluation.decisions
    else:
        return None
    if (found := price(problem, decided)) is None or not found.meets(problem.co2_cap_t):
        return None
    least = {(problem.scenario.nodes[node].id, name): sites[s].least for s, (node, name) in held.items()}
    beyond = sum(unit.size - least.get((unit.node, unit.technology), unit.size) for unit in found.units)
    return with_connections(replace(found, capital_cost=found.capital_cost - penalty * beyond).plan(problem), earlier)


def _held(site: UnitCandidate, size: float, penalty: float) -> UnitCandidate:
    """At least this large, with a penalty on anything more."""
    least = min(size, site.most) if size > site.least + NOISE else site.least
    return replace(
        site,
        required=True,
        least=least,
        cost_per_size=site.cost_per_size + penalty,
        fixed_cost=site.fixed_cost - penalty * (least - site.existing),
    )


def _laid(route: LineCandidate, laying: Laying | None) -> LineCandidate:
    """Held at the size that is laid, or else at the one that exists."""
    if laying is not None and (route.two_way or route.start == laying.start):
        kw = laying.capacity_kw
    elif route.existing:
        kw = route.existing
    else:
        return route
    if route.sizes:
        size = min(route.sizes, key=lambda size: (abs(size.capacity_kw - kw), size.annual_cost))
        return replace(route.limited_to((size,)), required=True)
    return replace(route, required=True, least=kw, most=kw)
