"""Run one method of search to its end, with the bounds that go with it, and say why if there is no plan."""

from dataclasses import dataclass, field

import numpy as np

from domes_core.bounds import branching
from domes_core.errors import Fault, InfeasibleError, NoPlanFoundError
from domes_core.results.plan import Plan
from domes_core.scenario.wording import figure
from domes_core.search.evolution.loop import evolve
from domes_core.search.methods.exact import solve_exactly
from domes_core.search.methods.paper import follow_paper
from domes_core.search.settings import PaperSettings
from domes_core.search.state import SearchState
from domes_core.sizing import shortfall

METHODS = ("evolution", "paper", "exact")


@dataclass(frozen=True)
class Method:
    name: str = "evolution"
    seed: int = 0
    prove: bool = False
    paper: PaperSettings = field(default_factory=PaperSettings)


def search(run: SearchState, method: Method) -> None:
    """Leave the best plan in `run`."""
    schedule = run.settings.schedule
    share = schedule.bound_share if run.executor.slots == 1 else schedule.bound_share_beside
    seconds = np.inf if run.repeatable else share * run.left_s
    if run.problem.co2_cap_t is not None:
        run.start(run.raise_least_co2, branching.least_co2_t, run.shared_problem, seconds)
    if method.prove or method.name == "exact":
        splits = schedule.most_splits if method.prove else 0
        run.start(run.raise_bound, branching.least_cost, run.shared_problem, seconds, splits, not run.repeatable)
    if method.name == "exact":
        solve_exactly(run, method.seed)
    elif method.name == "paper":
        follow_paper(run, method.seed, method.paper)
    else:
        evolve(run, method.seed)
    run.drain()
    if run.best is None and run.closest is None and method.name != "evolution" and not run.over:
        run.start(run.take_diagnosis, shortfall.diagnose, run.shared_problem, run.left_s)
        run.drain()
        if run.cap_refuted:  # Only to report how low CO2 can go.
            run.evaluations = 0
            evolve(run, method.seed)


def plan_of(run: SearchState) -> Plan:
    """The run's best plan, or the error that says why it has none."""
    if (plan := run.result()) is not None:
        return plan
    cap_t = run.problem.co2_cap_t
    mend = "Raise the cap, or allow more renewables, stores or clean plants."
    lowest = "" if run.closest is None else f" The lowest CO2 found is {run.closest.co2_t:,.1f} t."
    if cap_t is not None and run.cap_refuted:
        floor = f" None can emit less than {run.least_co2_t:,.1f} t." if run.least_co2_t > cap_t else ""
        problem = f"No plan can keep to {figure(cap_t)} t a year.{floor}{lowest}"
        raise InfeasibleError([Fault("CO2 cap (co2_cap_t)", problem, mend)])
    if cap_t is not None and lowest:
        raise NoPlanFoundError(f"No plan within the CO2 cap of {figure(cap_t)} t was found.{lowest} {mend}")
    if run.budget.cancelled():
        raise NoPlanFoundError("The search was cancelled before it had found a plan.")
    raise NoPlanFoundError("No plan was found in time. Allow more time, or use fewer typical days.")
