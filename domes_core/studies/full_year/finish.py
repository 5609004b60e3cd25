"""The end of a search whose scenario asks for a plan that holds all year."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from domes_core.errors import InfeasibleError, NoPlanFoundError
from domes_core.model.problem import Problem
from domes_core.results.plan import Plan
from domes_core.studies.full_year.check import Holder, checked
from domes_core.studies.full_year.least_sizes import least_sizes
from domes_core.studies.full_year.resize import resized
from domes_core.workers.executor import Executor

SEARCH_SHARE, SEARCH_SHARE_WITH_STATES = 0.6, 0.4
FEW_WITH_STATES = 8
"""With more stores and on/off units on offer than this, the year is slow to run and seldom holds at once."""


def search_share(problem: Problem) -> float:
    """Of the time limit: what the search may take, so that the rest is left for the year."""
    count = sum(bool(site.technology.switched or site.technology.store) for site in problem.sites)
    return SEARCH_SHARE if count <= FEW_WITH_STATES else SEARCH_SHARE_WITH_STATES


def finished(
    found: Plan,
    executor: Executor,
    deadline: float,
    seed: int,
    report: Callable[[Plan], None],
    cancelled: Callable[[], bool],
) -> Plan:
    """The plan, grown until it holds, with its check. If the time runs out first, it has none, or one that fails."""
    plan = found

    def stopped() -> bool:
        report(plan)
        return cancelled()

    def over() -> bool:
        return stopped() or time.monotonic() >= deadline

    with suppress(NoPlanFoundError):
        if not over() and not (least := least_sizes(plan)).met:
            with suppress(InfeasibleError, NoPlanFoundError):  # The check then says where it fails.
                plan = resized(plan, least.days, least, executor, deadline, seed, stopped)
        if not over():
            check = checked(plan, executor, lambda share, text: None, over)
            holder = Holder(executor, deadline - time.monotonic(), lambda progress: None, stopped)
            plan, check = holder.hold(plan, check, seed)
            added = tuple(day for day in plan.scenario.time.extra_days if day not in found.scenario.time.extra_days)
            plan = replace(plan, checked=check.model_copy(update={"added_days": added}))
    # Least sizes only narrow the choice, so on the same days the bound stands.
    bound = found.lower_bound if plan.day_map == found.day_map else None
    bound = None if bound is None else min(bound, plan.annual_cost)
    return replace(plan, lower_bound=bound, convergence=found.convergence, converged=found.converged)
