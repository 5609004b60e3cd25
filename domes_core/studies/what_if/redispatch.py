"""Run a plan, with its sizes fixed, at other prices, for other demands or on other days.

The plan's model is built once. Other prices change its costs alone, and other demands the bounds of its `unmet`
columns alone, so each further case costs no more than its solves.
"""

import time
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np

from domes_core.model.build import Model
from domes_core.model.problem import Layout, Problem
from domes_core.model.program import Program
from domes_core.results.plan import Plan
from domes_core.results.what_if import Outcome
from domes_core.scenario.schema import HOURS
from domes_core.scenario.wording import figure, when
from domes_core.search.tasks import FEW_STATES
from domes_core.sizing import pricing
from domes_core.sizing.commitment.blocks import Effort, commit
from domes_core.sizing.islands import islands
from domes_core.sizing.no_loops import solve_without_waste
from domes_core.sizing.penalties import shortfall_prices
from domes_core.sizing.pieces import pieces
from domes_core.sizing.pinned import loosened, pinned
from domes_core.sizing.screening.screening_lp import Assumed, ScreeningLp
from domes_core.sizing.solution import Decisions, Solution
from domes_core.studies.what_if.inputs import Inputs, PlanOutcome, decisions_of

NOTHING_KW = 1e-5
SWEEPS = 3
MOST_FLIPS = 12
"""Rounds in which states that do not fit are flipped."""
States = Mapping[int, np.ndarray]
Gaps = dict[tuple[str, str], np.ndarray]
"""By `unmet` or `surplus` and carrier: the district's kW in each hour."""


def operate(plan: Plan, inputs: Inputs, seconds: float) -> PlanOutcome:
    """The cheapest operation found, audited; or by how much the plan fails."""
    deadline = time.monotonic() + seconds
    stated, parts = _stated(plan, inputs.day_map, inputs.co2_cap_t)
    problem = replace(inputs.problem(), sites=stated.sites, routes=stated.routes, gates=stated.gates)
    held = decisions_of(stated, plan).on
    found: list[Solution | None] = []
    gaps: Gaps = defaultdict(lambda: np.zeros((len(problem.days), HOURS)))
    for piece, layout in parts:
        case = _Case(_model(piece, layout), problem, deadline)
        best, missed = case.run({s: on for s, on in held.items() if s in layout.sites}, inputs.day_map == plan.day_map)
        found.append(best)
        for key, kw in missed.items():
            gaps[key] += kw
    if gaps:
        return PlanOutcome(_failure(problem, gaps))
    if None in found:
        return PlanOutcome(Outcome(note="No way to switch its plants on and off was found in time. Allow more time."))
    run = inputs.pay(_with_flows(plan, [part for part in found if part is not None], len(problem.days)))
    if (cap_t := inputs.co2_cap_t) is not None and run.co2_t > cap_t + 1e-7 * (abs(cap_t) + 1):
        note = f"The cleanest operation found emits {run.co2_t:,.1f} t of CO2 a year. The cap is {cap_t:,.1f} t."
        return PlanOutcome(Outcome(state="over_cap", co2_t=run.co2_t, note=note))
    return PlanOutcome.of(run)


@lru_cache(maxsize=1)
def _stated(plan: Plan, day_map: tuple[int, ...], cap_t: float | None) -> tuple[Problem, list[tuple[Problem, Layout]]]:
    """The plan as a problem, and its pieces, which keep a large district's model small."""
    problem = pinned(Inputs(plan.scenario, plan.year, day_map, cap_t).problem(), plan)
    return problem, list(pieces(problem, problem.everything))


_model = lru_cache(maxsize=1)(Model)


class _Case:
    """A model that was built for other prices and demands, put to use for those of `problem`."""

    def __init__(self, model: Model, problem: Problem, deadline: float) -> None:
        self.model, self.layout, self.deadline = model, model.frame.layout, deadline
        before = model.frame.problem.demand_kw
        demand_kw = {place: problem.demand_kw.get(place, 0 * kw) for place, kw in before.items()}
        self.problem = replace(problem, demand_kw=demand_kw)
        self.excess = model.columns["excess_co2",].reshape(1)
        self.cost = model.operating.copy()
        self.cost[self.excess] = shortfall_prices(problem)[1]
        self.shift = np.zeros(len(self.cost))
        """What an `unmet` column holds when the new demand is met: the old demand less the new."""
        self.room = np.zeros(len(self.cost))
        """How far a column may rise above that, if a failure is to be measured."""
        weight = problem.weight[:, np.newaxis]
        for key, variable in model.frame.variables.items():
            if key[0] in ("import", "export", "unmet", "surplus"):
                for part, columns in zip(variable.indexes["part"], model.columns[key], strict=True):
                    if key[0] == "unmet":
                        self.shift[columns] = before[part, key[1]] - demand_kw[part, key[1]]
                        self.room[columns] = demand_kw[part, key[1]]
                    elif key[0] == "surplus":
                        self.room[columns] = np.inf
                    else:
                        side = problem.market(part).sides[key[0]]
                        self.cost[columns] = side.sign * weight * side.price
        self.slack = {key: columns for key, columns in model.columns.items() if key[0] in ("unmet", "surplus")}
        self.states = pricing.on_columns(model)

    def run(self, held: States, same_days: bool) -> tuple[Solution | None, Gaps]:
        """The best operation, or else what none can avoid. Neither, if time ran out."""
        if (self.shift.any() or not same_days) and (gaps := self._least_gaps()):
            return None, gaps
        tried = [self._priced(held)]
        few = sum(columns.size for columns in self.states.values()) <= FEW_STATES
        if self.states and not few:
            better = self._committed(held)
            if any((better[s] != held[s]).any() for s in held):
                tried.append(self._priced(better))
        if self.states and (few or not any(tried)):
            states, gaps = self._mixed(few)
            if gaps and not any(tried):
                return None, gaps
            tried.append(self._priced(states))
        cap_t = self.problem.co2_cap_t
        ranked = [(0 if f.meets(cap_t) else f.co2_t - (cap_t or 0), cost, f) for f, cost in filter(None, tried)]
        return min(ranked, key=lambda rank: rank[:2])[2] if ranked else None, {}

    def _meet_demand(self, program: Program, *, loose: bool = False) -> None:
        for columns in self.slack.values():
            program.set_bounds(columns, self.shift[columns], self.shift[columns] + (self.room[columns] if loose else 0))
        program.set_bounds(self.excess, 0, np.inf)

    def _priced(self, wanted: States | None) -> tuple[Solution, float] | None:
        """The operation with these states, or with the nearest that fit, and its cost with any penalty for CO2.

        Refuting states outright can take HiGHS minutes. So leaving one has a price, and those left are flipped.
        """
        if wanted is None:
            return None
        sites = self.problem.sites
        columns = np.concatenate([np.empty(0, int), *(at.ravel() for at in self.states.values())])
        on = np.concatenate([np.empty(0), *(wanted[s].ravel() for s in self.states)])
        penalty = np.repeat([sites[s].most + 1 for s in self.states], len(self.problem.days) * HOURS)
        penalty = penalty * shortfall_prices(self.problem)[0]
        cost, rounds = self.cost.copy(), iter(range(MOST_FLIPS))
        cost[columns] += penalty * (1 - 2 * on)

        def flip(program: Program, values: np.ndarray) -> bool:
            left = np.flatnonzero(abs(values[columns] - on) > 1e-9)
            if not left.size or next(rounds, None) is None:
                return False
            on[left], penalty[left] = 1 - on[left], 2 * penalty[left]
            at = columns[left].astype(np.int32)
            program.highs.changeColsCost(left.size, at, self.cost[at] + penalty[left] * (1 - 2 * on[left]))
            return True

        def hold(program: Program) -> None:
            self._meet_demand(program)
            program.set_bounds(columns, on, on)

        values = self.model.solve_linear(self.layout, self._meet_demand, np.inf, cost, flip).values
        if values is None or abs(values[columns] - on).max(initial=0) > 1e-9:
            return None
        if (
            self.problem.waste_pays
            and (values := solve_without_waste(self.model, self.layout, hold, self.cost).values) is None
        ):
            return None
        states = {s: values[at].round() for s, at in self.states.items()}
        return pricing.read_solution(self.model, Decisions(self.layout, states), values), float(self.cost @ values)

    def _committed(self, held: States) -> States:
        """Better states, from the search's dynamic program. It takes no heed of the lines' capacities."""
        problem, states = loosened(self.problem), dict(held)
        sizes = {s: problem.sites[s].most for s in self.layout.sites}
        for island in islands(problem, self.layout):
            own = {s: on for s, on in held.items() if s in island.layout.sites}
            best = ScreeningLp(problem, island, Assumed(sizes, on=own)).solve() if own else None
            for sweep in range(SWEEPS):
                if best is None:
                    break
                start = replace(
                    best, capacity_dual={s: 0 * capacity_dual for s, capacity_dual in best.capacity_dual.items()}
                )  # No size can change.
                found = commit(problem, island, start, sizes, Effort((0.0,), sweep))
                if found is not None and found.cost < best.cost - 1e-7 * abs(best.cost):
                    best = found
                    states |= found.on
        return states

    def _gap_cost(self) -> np.ndarray:
        """Each kWh of the year counts the same."""
        cost = np.zeros(len(self.cost))
        for columns in self.slack.values():
            cost[columns] = self.problem.weight[:, np.newaxis]
        return cost

    def _gaps(self, values: np.ndarray) -> Gaps:
        missed = {(key[0], key[1]): values[columns] - self.shift[columns] for key, columns in self.slack.items()}
        return {key: kw.sum(axis=0) for key, kw in missed.items() if kw.max() > NOTHING_KW}

    def _least_gaps(self) -> Gaps:
        """With the states left open, so that no operation misses by less."""
        outcome = self.model.solve_linear(
            self.layout, lambda program: self._meet_demand(program, loose=True), np.inf, self._gap_cost()
        )
        return {} if outcome.values is None else self._gaps(outcome.values)

    def _mixed(self, few: bool) -> tuple[States | None, Gaps]:
        """States from a MILP, or if it proves that there are none, the least that whole states miss by."""
        program = self.model.program(self.layout, self.cost)
        self._meet_demand(program)
        program.configure(mip_rel_gap=1e-7 if few else 2e-3)
        outcome = program.solve_with_care(self.deadline - time.monotonic())
        if outcome.values is not None:
            return {s: outcome.values[columns].round() for s, columns in self.states.items()}, {}
        if outcome.infeasible:
            program = self.model.program(self.layout, self._gap_cost())
            self._meet_demand(program, loose=True)
            outcome = program.solve_with_care(self.deadline - time.monotonic())
        return None, {} if outcome.values is None else self._gaps(outcome.values)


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


def _with_flows(plan: Plan, parts: list[Solution], days: int) -> Plan:
    """The plan's own sizes, and what of them exists, with the flows that were found."""
    units = {(unit.node, unit.technology): unit for part in parts for unit in part.units}
    lines = {(line.carrier, line.street): line for part in parts for line in part.lines}
    exchanges = {(exchange.node, exchange.carrier): exchange for part in parts for exchange in part.exchanges}
    none = np.zeros((days, HOURS))
    for paid in (exchange for exchange in plan.exchanges if exchange.connection_kw is not None):
        flows = exchanges.get((paid.node, paid.carrier)) or replace(paid, import_kw=none, export_kw=none)
        exchanges[paid.node, paid.carrier] = replace(flows, connection_kw=paid.connection_kw)
    return replace(
        plan,
        units=tuple(
            replace(units[u.node, u.technology], size=u.size, existing_size=u.existing_size) for u in plan.units
        ),
        lines=tuple(
            replace(lines[line.carrier, line.street], capacity_kw=line.capacity_kw, existing_kw=line.existing_kw)
            for line in plan.lines
        ),
        exchanges=tuple(exchanges.values()),
        waste_checked=True,
    )
