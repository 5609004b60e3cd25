"""Size a plan again, with days on which it failed among its typical days."""

import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import chain, zip_longest

import numpy as np

from domes_core.model.lines import ROOM, LineCandidate
from domes_core.model.problem import Problem, make_problem
from domes_core.results.plan import Plan
from domes_core.results.year_check import YearCheck, by_hour, with_extra_days
from domes_core.scenario.schema import DAYS, HOURS
from domes_core.search import tasks
from domes_core.search.evolution.loop import evolve
from domes_core.search.methods.choose import plan_of
from domes_core.search.state import Budget, SearchState
from domes_core.sizing import pricing
from domes_core.sizing.pinned import layout_in, line_sizes_in, offering, sizes_in
from domes_core.sizing.solution import Decisions
from domes_core.studies.full_year.least_sizes import LeastSizes
from domes_core.workers.executor import Executor

HEADROOM = 0.02
"""If a typical day itself fails, the plan fits it so tightly that more days cannot help. Lines then gain this share,
but not those whose flow is known for every hour, nor those with standard sizes, whose steps are far larger."""
SEARCH_SHARE = 0.2
"""Of the time that is left: for finding another layout, if the plan's own cannot grow enough."""


def days_to_add(plan: Plan, check: YearCheck, most: int) -> list[int]:
    """Up to `most` days that are not typical days yet. Meeting the worst failures mostly mends the others too.

    First comes the worst hour of each failing node. Then, in turns, the days on which a store ran out, and the days
    that fail most. If none of these is new, the days that lead up to the failures are taken.
    """
    worst = [f.worst_hour // HOURS + 1 for f in sorted(check.failures, key=lambda f: -f.peak_kw)]
    ranks: list[Iterable[int]] = [check.run_up_days]
    for hourly in by_hour(check.failures).values():
        kwh: dict[int, float] = {}
        for hour, kw in hourly.items():
            kwh[hour // HOURS + 1] = kwh.get(hour // HOURS + 1, 0.0) + kw
        ranks.append(sorted(kwh, key=kwh.__getitem__, reverse=True))
    taken, failing = {*plan.days, None}, check.failing_days
    in_turns = chain.from_iterable(zip_longest(*ranks))
    before = ((day - 1 - back) % DAYS + 1 for back in range(1, DAYS) for day in failing)
    new = [day for day in chain(worst, in_turns) if day not in taken] or [day for day in before if day not in taken]
    return sorted(list(dict.fromkeys(new))[:most])


def resized(
    plan: Plan,
    days: list[int],
    least: LeastSizes,
    executor: Executor,
    deadline: float,
    seed: int,
    cancelled: Callable[[], bool],
    headroom: float = 0.0,
) -> Plan:
    """The plan's layout with these days and least sizes, or else the best found from it. Raises as `solve` does."""
    scenario = with_extra_days(plan.scenario, days)
    problem = make_problem(scenario, plan.year, scenario.time.with_extra_days(plan.day_map), plan.co2_cap_t)
    problem = offering(problem, plan)
    problem = _no_thinner(problem, plan, least.line_kw, headroom)
    design_kw = problem.rules.design_kw
    design_kw = design_kw | {place: max(kw, design_kw.get(place, 0.0)) for place, kw in least.own_kw.items() if kw}
    problem = replace(problem, rules=replace(problem.rules, design_kw=design_kw))
    layout, now = layout_in(problem, plan), time.monotonic()
    run = SearchState(problem, executor, Budget(now, deadline - now, cancelled=cancelled))
    if any(unit.on is not None for unit in plan.units):
        run.start(run.offer, tasks.price_on_all_days, run.shared_problem, layout, sizes_in(problem, plan)[0])
    else:
        run.start(run.offer, pricing.price, run.shared_problem, Decisions(layout, {}, line_sizes_in(problem, plan)))
    run.drain()
    if run.decided is not None and run.decided.on:
        run.start(run.offer, pricing.price, run.shared_problem, _with_own_choices(run.decided, problem, plan))
        run.drain()
    if run.best is None and not run.over:
        left_s = run.left_s
        budget = Budget(
            time.monotonic(), SEARCH_SHARE * left_s, cancelled=cancelled, grace_s=(1 - SEARCH_SHARE) * left_s
        )
        run = SearchState(problem, executor, budget)
        evolve(run, seed, (layout,))
        run.drain()
    run.abandon()
    return replace(plan_of(run), lower_bound=None, convergence=())


def _with_own_choices(decided: Decisions, problem: Problem, plan: Plan) -> Decisions:
    """The plan's standard sizes, and its states on the days that it had. The search spent far more on both."""
    on = {s: states.copy() for s, states in decided.on.items()}
    for s, unit in zip(sizes_in(problem, plan)[0], plan.units, strict=True):
        if unit.on is not None:
            on[s][np.isin(problem.days, plan.days)] = unit.on[np.isin(plan.days, problem.days)]
    return Decisions(decided.layout, on, line_sizes_in(problem, plan))


def _no_thinner(problem: Problem, plan: Plan, known_kw: dict[int, float], headroom: float) -> Problem:
    """A line that shrank to fit the new operation would fail on days that it served before."""
    kw = {}
    for r, line in zip(sizes_in(problem, plan)[1], plan.lines, strict=True):
        with_room_kw = (1 + headroom * (line.size is None)) * max(line.forward_kw.max(), line.backward_kw.max())
        kw[r] = max(line.capacity_kw, known_kw.get(r, with_room_kw))
    routes = (_at_least(route, kw[r]) if r in kw else route for r, route in enumerate(problem.routes))
    return replace(problem, routes=tuple(routes))


def _at_least(route: LineCandidate, kw: float) -> LineCandidate:
    if route.sizes:
        return route.limited_to(tuple(s for s in route.sizes if min(kw, route.most) <= ROOM * s.capacity_kw))
    return replace(route, least=min(max(route.least, kw), route.most))
