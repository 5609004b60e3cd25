"""What the 8,760 hours ask of a plan's parts, as far as that can be said without running it."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from domes_core.model.lines import ROOM
from domes_core.model.problem import Place, Problem, make_problem
from domes_core.results.plan import Plan
from domes_core.results.year_check import NOTICED_KW
from domes_core.sizing.pieces import fold_branches, fold_units
from domes_core.sizing.pinned import layout_in, line_sizes_in, offering, sizes_in
from domes_core.studies.full_year.stretch import EVERY_DAY

MOST_DAYS = 8
SPELL_DAYS = 2
"""A store lets plants be sized to a day's energy, so this many days of the highest energy count as peak days."""


@dataclass(frozen=True)
class LeastSizes:
    own_kw: dict[Place, float]
    """By building that has no line, store or renewable for a demand: what its converters must add up to."""
    line_kw: dict[int, float]
    """By line that leads to nothing but demand: its highest flow."""
    days: list[int]
    """On which a network, or a part of it that has a choice, needs more than on any typical day."""
    met: bool
    """Whether the plan has all these sizes and days."""


def least_sizes(plan: Plan) -> LeastSizes:
    """Positions are those of the plan's problem on any days."""
    problem = offering(make_problem(plan.scenario, plan.year, EVERY_DAY), plan)
    layout, (unit_sizes, line_sizes, _) = layout_in(problem, plan), sizes_in(problem, plan)
    own_kw, small = _own_kw(problem, plan, unit_sizes)
    demand_kw, followed = fold_units(problem, layout, problem.demand_kw)
    layout = replace(layout, sites=layout.sites.difference(followed))
    rest, layout, branches = fold_branches(replace(problem, demand_kw=demand_kw), layout, line_sizes_in(problem, plan))
    line_kw = {r: branch.peak_kw for r, branch in branches.items()}
    thin = any(kw > ROOM * line_sizes[r] + NOTICED_KW / 10 for r, kw in line_kw.items())
    joined = rest.joined(layout.routes)
    days = _peak_days({place: kw for place, kw in rest.demand_kw.items() if place in joined}, plan)
    return LeastSizes(own_kw, line_kw, days, not (small or thin or days))


def _own_kw(problem: Problem, plan: Plan, sizes: dict[int, float]) -> tuple[dict[Place, float], bool]:
    """As far as the converters may grow; and whether any building has less."""
    layout = layout_in(problem, plan)
    helped = problem.joined(layout.routes) | {(problem.gates[g].node, problem.gates[g].carrier) for g in layout.gates}
    has_kw, most_kw = defaultdict[Place, float](float), defaultdict[Place, float](float)
    for s, size in sizes.items():
        site = problem.sites[s]
        for carrier in site.technology.outputs:
            if site.technology.conversion and carrier == site.technology.rated:
                has_kw[site.node, carrier] += size
                most_kw[site.node, carrier] += site.most
            else:  # A second output, too, follows its size only by the hour.
                helped.add((site.node, carrier))
    own_kw = {p: min(float(kw.max()), most_kw[p]) for p, kw in problem.demand_kw.items() if p not in helped}
    return own_kw, any(kw > has_kw[place] + NOTICED_KW / 10 for place, kw in own_kw.items())


def _peak_days(demand_kw: dict[Place, np.ndarray], plan: Plan) -> list[int]:
    """Of each place, and of each carrier's total. Those that the typical days miss by most come first."""
    totals: dict[str, Any] = defaultdict(float)
    for (_, carrier), kw in demand_kw.items():
        totals[carrier] = totals[carrier] + kw
    missed_kw: dict[int, float] = defaultdict(float)
    for kw in (*demand_kw.values(), *totals.values()):
        highest = kw.max(axis=1)
        if (more_kw := highest.max() - highest[np.array(plan.days) - 1].max()) > NOTICED_KW / 10:
            missed_kw[int(highest.argmax()) + 1] += more_kw
    stored = {carrier for unit in plan.units if unit.midnight_kwh is not None for carrier in unit.output_kw}
    spells = []
    for carrier in sorted(stored.intersection(totals)):
        kwh = totals[carrier].sum(axis=1)
        usual_kwh = kwh[np.array(plan.day_map) - 1]
        spells += [int(d) + 1 for d in np.argsort(-kwh, kind="stable")[:SPELL_DAYS] if kwh[d] > ROOM * usual_kwh[d]]
    return list(dict.fromkeys([*spells, *sorted(missed_kw, key=missed_kw.__getitem__, reverse=True)]))[:MOST_DAYS]
