"""Run a plan, with its sizes fixed, at other prices, for other demands or on other days.

The plan's model is built once. Other prices change its costs alone, and other demands the bounds of its balances alone,
so each further case costs no more than its solves.
"""

import time
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace

import numpy as np

from domes_core.model.problem import Layout, Place, Problem
from domes_core.results.plan import Plan
from domes_core.results.rules import missed_shares, renewable_shares
from domes_core.results.what_if import Outcome
from domes_core.scenario.schema import HOURS
from domes_core.scenario.wording import figure, when
from domes_core.search.tasks import FEW_STATES
from domes_core.sizing.commitment.blocks import Effort, commit
from domes_core.sizing.islands import islands
from domes_core.sizing.pieces import pieces
from domes_core.sizing.pinned import loosened, pinned
from domes_core.sizing.screening.screening_lp import Assumed, ScreeningLp
from domes_core.studies.operation.branches import Branches, FoldedProblem
from domes_core.studies.operation.fixed_model import FixedModel
from domes_core.studies.operation.flows import NOTHING_KW, joined, with_flows
from domes_core.studies.operation.operator import Operator, States
from domes_core.studies.what_if.inputs import Inputs, PlanOutcome, decisions_of

SWEEPS = 3
Gaps = dict[tuple[str, str], np.ndarray]
"""By `unmet` or `surplus` and carrier: the district's kW in each hour."""
_last_built: dict[Hashable, FixedModel] = {}


def operate(plan: Plan, inputs: Inputs, seconds: float) -> PlanOutcome:
    """The cheapest operation found, audited; or by how much the plan fails."""
    deadline, problem = time.monotonic() + seconds, inputs.problem_for(plan)
    branches = Branches(pinned(problem, plan))
    held, found = decisions_of(branches.whole, plan).on, []
    failing = bool(_gaps(branches.unfold({}, np.arange(len(problem.days)))[1]))
    tied = [(branches.problem, branches.layout)] if problem.rules.min_share else None
    for piece, layout in tied or pieces(branches.problem, branches.layout):
        if not (piece.demand_kw or layout.sites or layout.routes):
            continue
        assert isinstance(piece, FoldedProblem)
        operator = Operator(_model(plan, piece, layout))
        values = operator.relaxed(held)
        if operator.fails(values) and (least := operator.least_failure()) is not None:
            values, failing = least, True
        elif not failing:
            if (cheapest := _cheapest(operator, held, values, deadline)) is None:
                note = "No way to switch its plants on and off was found in time. Allow more time."
                return PlanOutcome(Outcome(note=note))
            values, failing = cheapest, operator.fails(cheapest)
        found.append(operator.model.flows(values))
    run, unbalanced_kw = with_flows(plan, branches, joined(found, len(problem.days)))
    if gaps := _gaps(unbalanced_kw):
        return PlanOutcome(_failure(problem, gaps))
    if _over_t(run.co2_t, cap_t := inputs.co2_cap_t):
        note = f"The cleanest operation found emits {run.co2_t:,.1f} t of CO2 a year. The cap is {cap_t:,.1f} t."
        return PlanOutcome(Outcome(state="over_cap", co2_t=run.co2_t, note=note))
    paid = inputs.pay(run, problem)
    for carrier, asked in missed_shares(paid).items():
        note = f"At best {renewable_shares(paid)[carrier]:.1%} of its {carrier} is renewable. The least is {asked:.1%}."
        return PlanOutcome(Outcome(state="under_share", co2_t=run.co2_t, note=note.replace("%", " %")))
    return PlanOutcome.of(paid)


def _model(plan: Plan, piece: FoldedProblem, layout: Layout) -> FixedModel:
    """The one that was built last serves again, if only prices and the kW of demands have changed."""
    gates = tuple((gate.node, gate.carrier) for gate in piece.gates)
    key = plan, piece.day_map, piece.co2_cap_t, layout, frozenset(piece.demand_kw), piece.no_feed_in, gates
    if built := _last_built.get(key):
        return built.under(piece)
    _last_built.clear()
    return _last_built.setdefault(key, FixedModel(piece, layout))


def _over_t(co2_t: float, cap_t: float | None) -> float:
    return 0.0 if cap_t is None or co2_t <= cap_t + 1e-7 * (abs(cap_t) + 1) else co2_t - cap_t


def _cheapest(operator: Operator, held: States, relaxed: np.ndarray, deadline: float) -> np.ndarray | None:
    """The best solution with whole states, given the relaxed one near `held`. It fails only if all must.

    There is none if the time runs out before that is known.
    """
    model, few = operator.model, operator.on.size <= FEW_STATES

    def rank(values: np.ndarray) -> tuple[float, ...]:
        over_t = _over_t(model.co2_t @ values, model.frame.problem.co2_cap_t)
        return operator.fails(values) * model.failure @ values, over_t, model.cost @ values

    tried = [] if operator.bent(relaxed).any() else [operator.run(held)]
    if not few:
        better = _committed(model.frame.problem, model.frame.layout, held)
        if not tried or any((better[s] != held[s]).any() for s in held):
            tried.append(operator.run(better))
    best = min(tried, key=rank, default=None)
    failing = best is None or operator.fails(best)
    if failing or (few and operator.on.size):
        found = operator.exact(1e-7 if few else 2e-3, deadline, best if failing else None)
        return found if failing else min((values for values in (best, found) if values is not None), key=rank)
    return best


def _committed(problem: Problem, layout: Layout, held: States) -> States:
    """Better states, from the search's dynamic program. It takes no heed of the lines' capacities."""
    problem, states = loosened(problem), dict(held)
    sizes = {s: problem.sites[s].most for s in layout.sites}
    for island in islands(problem, layout):
        own = {s: on for s, on in held.items() if s in island.layout.sites}
        best = ScreeningLp(problem, island, Assumed(sizes, on=own)).solve() if own else None
        for sweep in range(SWEEPS):
            if best is None:
                break
            # No size can change, so no size earns a dual price.
            start = replace(best, capacity_dual={s: 0 * dual for s, dual in best.capacity_dual.items()})
            found = commit(problem, island, start, sizes, Effort((0.0,), sweep))
            if found is not None and found.cost < best.cost - 1e-7 * abs(best.cost):
                best = found
                states |= found.on
    return states


def _gaps(unbalanced_kw: dict[Place, np.ndarray]) -> Gaps:
    gaps: Gaps = defaultdict(lambda: np.zeros(1))
    for (_, carrier), signed in unbalanced_kw.items():
        for kind, kw in (("unmet", signed), ("surplus", -signed)):
            if kw.max() > NOTHING_KW:
                gaps[kind, carrier] = gaps[kind, carrier] + kw.clip(0)
    return gaps


def _failure(problem: Problem, gaps: Gaps) -> Outcome:
    def sentences() -> Iterator[str]:
        for (kind, carrier), kw in sorted(gaps.items(), reverse=True):
            row, hour = np.unravel_index(kw.argmax(), kw.shape)
            most = f"up to {figure(kw.max())} kW, on {when(int((problem.days[row] - 1) * HOURS + hour))}"
            total = f"{figure(problem.weight @ kw.sum(axis=1))} kWh"
            if kind == "unmet":
                yield f"At best it lacks {total} of {carrier} a year: {most}."
            else:
                yield f"At best {total} of renewable {carrier} a year has nowhere to go: {most}."

    short = any(kind == "unmet" for kind, _ in gaps)
    kwh = sum(problem.weight @ kw.sum(axis=1) for (kind, _), kw in gaps.items() if (kind == "unmet") == short)
    return Outcome(state="short" if short else "surplus", unbalanced_kwh=float(kwh), note=" ".join(sentences()))
