"""A scenario stated in oemof.solph and solved by the same HiGHS: a rival in the benchmark, and a cross-check.

    pip install -c constraints.txt -e ".[benchmark]"
    python -m benchmarks.framework SCENARIO --out DIR --time-limit S

DIR/summary.json holds `annual_cost` and `lower_bound`, each null if there is none. The cost is HiGHS's objective: the
plan is neither audited nor priced again. Exit status: 0 with a plan, 4 without, 2 for a scenario that is refused.

solph has components for investment with a fixed cost, for a minimum load on a size that is itself chosen, and for
stores on a sequence of typical days. The rest is added as Pyomo constraints: no-load offsets that do not grow with the
size, the year's closed cycle and Eq. 22-23, one direction for a one-way line, `users_feed_in`, and the CO2 cap. Only
the data (`Problem`) is shared with DOMES, so the cross-check covers the equations and not how that data is prepared.
"""

# ruff: noqa: E402
import time

STARTED = time.monotonic()  # The time limit covers the imports too.

import argparse
import json
import math
import os
import sys
import tempfile
import warnings
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NoReturn

import highspy
import numpy as np
import pandas as pd
import pyomo.environ as pyomo
from oemof import solph
from oemof.network import Node
from oemof.solph.components._generic_storage import GenericInvestmentStorageBlock
from oemof.tools.debugging import ExperimentalFeatureWarning, SuspiciousUsageWarning

from domes_core.errors import DomesError, Fault, NoPlanFoundError, ScenarioError
from domes_core.model.buildable import Buildable
from domes_core.model.lines import LineCandidate
from domes_core.model.problem import Gate, Place, Problem, UnitCandidate, make_problem
from domes_core.model.technologies import Conversion
from domes_core.scenario.files.load_save import load_scenario
from domes_core.scenario.schema import DAYS, HOURS
from domes_core.timeseries.typical_days import day_map
from domes_core.timeseries.year import hourly_year

Edge = tuple[Node, Node]
CLOSING_S = 0.3
"""Kept back from the time limit, to write the summary and end the process."""


def refuse_what_is_not_stated(problem: Problem) -> None:
    """Raise a ScenarioError for all that would make this a different problem."""
    lacking = []
    for technology in dict.fromkeys(site.technology for site in problem.sites):
        name, conversion, store = technology.name, technology.conversion, technology.store
        if conversion and len(conversion.inputs) > 1:
            lacking.append((name, "a converter with several inputs"))
        if conversion and not conversion.runs.all():
            lacking.append((name, "a rated output whose correction falls to zero"))
        if store and np.ptp(store.keeps, axis=1).any():
            lacking.append((name, "a store whose loss changes within a day"))
        if store and len(problem.days) == DAYS:
            lacking.append((name, "a store on 365 distinct days"))
    lacking += [(t.name, "an auxiliary input") for t in problem.technologies if t.auxiliary]
    real = {route.carrier for route in problem.routes if route.sizes or route.standing_kw}
    real |= {*problem.pumps, *(carrier for _, carrier in problem.unconnected)}
    lacking += [(carrier, "standard sizes, standing loss, pumps or buildings that stay apart") for carrier in real]
    lacking += [
        (t.name, "a cost for each kWh, or a council's rules")
        for t in problem.technologies
        if t.cost_per_kwh or problem.rules
    ]
    if lacking:
        raise ScenarioError(
            Fault(f"technologies.{name}", f"The oemof.solph model does not state {what}.", "Use another scenario.")
            for name, what in lacking
        )


class StoreBlock(GenericInvestmentStorageBlock):
    """solph's stores, with Eq. 22-23 in place of its bounds on each of the 8,760 hours, and a year that closes."""

    def _add_storage_limit_constraints(self) -> None:
        order = self.parent_block().es.tsa_parameters[0]["order"]
        days, midnight = sorted(set(order)), self.inter_storage_content
        self.highest = pyomo.Var(self.INVESTSTORAGES, days, within=pyomo.NonNegativeReals)
        self.lowest = pyomo.Var(self.INVESTSTORAGES, days, within=pyomo.NonPositiveReals)
        self.limits = pyomo.ConstraintList()
        for store in self.INVESTSTORAGES:
            self.limits.add(midnight[store, DAYS] == midnight[store, 0])
            for day in days:
                for hour in range(1, HOURS + 1):
                    self.limits.add(self.intra_storage_delta[store, 0, day, hour] <= self.highest[store, day])
                    self.limits.add(self.intra_storage_delta[store, 0, day, hour] >= self.lowest[store, day])
            for date, day in enumerate(order):
                kept = (1 - store.loss_rate[day * HOURS]) ** HOURS
                self.limits.add(midnight[store, date] + self.highest[store, day] <= self.total[store, 0])
                self.limits.add(kept * midnight[store, date] + self.lowest[store, day] >= 0)


class Store(solph.components.GenericStorage):
    def constraint_group(self) -> type:
        return StoreBlock


class District:
    """A problem as a solph model. Time runs through the typical days, one after the other."""

    def __init__(self, problem: Problem) -> None:
        refuse_what_is_not_stated(problem)
        self.problem = problem
        self.buses: dict[Place, solph.Bus] = {}
        self.constant_cost = 0.0
        self.same_size: list[tuple[Edge, Edge]] = []
        self.with_offsets: list[tuple[UnitCandidate, Conversion, Node]] = []
        self.line_flows: dict[Place, list[tuple[int, Edge]]] = defaultdict(list)
        self.co2_kg: list[tuple[Edge, np.ndarray]] = []
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ExperimentalFeatureWarning)  # Typical days.
            warnings.simplefilter("ignore", SuspiciousUsageWarning)  # A yes-or-no investment without a fixed cost.
            self.system = solph.EnergySystem(
                timeindex=pd.date_range("2025", periods=len(problem.days) * HOURS + 1, freq="h"),
                tsa_parameters={"timesteps_per_period": HOURS, "order": problem.day_row.tolist()},
            )
            self.system.timeincrement = list(self.system.timeincrement)  # Much quicker to index than a Series.
            for place, kw in problem.demand_kw.items():
                flow = solph.Flow(nominal_capacity=1, fix=kw.ravel())
                self.system.add(solph.components.Sink(f"demand {place}", inputs={self._bus(*place): flow}))
            for s, site in enumerate(problem.sites):
                self.system.add(self._unit(f"site {s}", site))
            self.lines = [self._add_line(r, route) for r, route in enumerate(problem.routes)]
            for g, gate in enumerate(problem.gates):
                self._add_gate(g, gate)
            self.model = solph.Model(self.system)
        self.model.objective.expr += self.constant_cost
        self.model.added = pyomo.ConstraintList()
        self._require_offsets()
        self._require_line_rules()
        self._require_co2_cap()
        invest = self.model.InvestmentFlowBlock
        for one, other in self.same_size:
            solph.constraints.equate_variables(self.model, invest.total[*one, 0], invest.total[*other, 0])

    def _bus(self, node: int, carrier: str) -> solph.Bus:
        if (node, carrier) not in self.buses:
            self.buses[node, carrier] = solph.Bus(f"bus {node} {carrier}")
            self.system.add(self.buses[node, carrier])
        return self.buses[node, carrier]

    def _investment(self, part: Buildable, yes_or_no: bool = False) -> solph.Investment:
        """The whole size is bought and what exists refunded, as solph ignores `existing` on an on/off flow."""
        size = {"minimum": part.least, "maximum": part.most, "ep_costs": part.cost_per_size}
        if part.required:
            self.constant_cost += part.fixed_cost - part.cost_per_size * part.existing
        elif yes_or_no or part.fixed_cost or part.least:
            return solph.Investment(**size, nonconvex=True, offset=part.fixed_cost)
        return solph.Investment(**size)

    def _unit(self, label: str, site: UnitCandidate) -> Node:
        technology, size = site.technology, self._investment(site)
        bus = {carrier: self._bus(site.node, carrier) for carrier in technology.carriers}
        if source := technology.source:
            flow = solph.Flow(size, **{"maximum" if source.curtailable else "fix": source.available.ravel()})
            return solph.components.Source(label, outputs={bus[source.carrier]: flow})
        if store := technology.store:
            return Store(
                label,
                inputs={bus[store.carrier]: solph.Flow(solph.Investment())},
                outputs={bus[store.carrier]: solph.Flow(solph.Investment())},
                nominal_capacity=size,
                invest_relation_input_capacity=store.charge_rate,
                invest_relation_output_capacity=store.discharge_rate,
                inflow_conversion_factor=store.charge_efficiency,
                outflow_conversion_factor=store.discharge_efficiency,
                loss_rate=1 - store.keeps.ravel(),
            )
        conversion = technology.conversion
        (fuel,) = conversion.inputs
        rated = solph.Flow(
            size, minimum=conversion.min_load, nonconvex=solph.NonConvex() if conversion.switched else None
        )
        flows = {
            "inputs": {bus[fuel]: solph.Flow()},
            "outputs": {bus[c]: rated if c == conversion.rated else solph.Flow() for c in technology.outputs},
        }
        if any(kw.any() for kw in conversion.offset_kw.values()):
            unit = Node(label, **flows)
            self.with_offsets.append((site, conversion, unit))
            return unit
        slopes = {bus[c]: gains[fuel].ravel() for c, gains in conversion.gain.items()}
        return solph.components.Converter(label, **flows, conversion_factors=slopes)

    def _add_line(self, r: int, route: LineCandidate) -> Edge:
        """A converter for each direction. Returns the flow that carries the investment."""
        directions = [(route.start, route.end, self._investment(route, yes_or_no=r in self.problem.opposite))]
        if route.two_way:
            directions.append((route.end, route.start, solph.Investment(maximum=route.most)))
        sent = []
        for start, end, size in directions:
            sender, receiver = self._bus(start, route.carrier), self._bus(end, route.carrier)
            line = solph.components.Converter(
                f"route {r} from {start}",
                inputs={sender: solph.Flow(size)},
                outputs={receiver: solph.Flow()},
                conversion_factors={receiver: route.efficiency.ravel()},
            )
            self.system.add(line)
            self.line_flows[start, route.carrier].append((-1, (sender, line)))
            self.line_flows[end, route.carrier].append((1, (line, receiver)))
            sent.append((sender, line))
        if route.two_way:
            self.same_size.append((sent[0], sent[1]))
        return sent[0]

    def _add_gate(self, g: int, gate: Gate) -> None:
        market, bus = self.problem.market(g), self._bus(gate.node, gate.carrier)
        if market.peak_charge or market.unlimited != set(market.sides) or self.problem.waste_pays:
            raise ValueError("Peak charges, limits on trade and negative prices are not stated here.")
        edges: list[Edge] = []
        for _, sign, price, co2, _ in market.sides.values():
            size = None if gate.required else solph.Investment() if edges else self._investment(gate)
            flow = solph.Flow(size, variable_costs=sign * price.ravel())
            if sign > 0:
                trader = solph.components.Source(f"import {g}", outputs={bus: flow})
            else:
                trader = solph.components.Sink(f"export {g}", inputs={bus: flow})
            self.system.add(trader)
            edges.append((flow.input, flow.output))
            self.co2_kg.append((edges[-1], sign * co2.ravel()))
        if not gate.required and len(edges) == 2:
            self.same_size.append((edges[0], edges[1]))

    def _require_offsets(self) -> None:
        """Eq. 9. solph's OffsetConverter does not fit: its offsets are shares of the size."""
        model, block = self.model, self.model.InvestNonConvexFlowBlock
        for site, conversion, unit in self.with_offsets:
            (source,), rated = unit.inputs, (unit, self.buses[site.node, conversion.rated])
            for carrier, gains in conversion.gain.items():
                gain, offset_kw = gains[conversion.inputs[0]].ravel(), conversion.offset_kw[carrier].ravel()
                for t in model.TIMESTEPS:
                    made = gain[t] * model.flow[source, unit, t] + offset_kw[t] * block.status[*rated, t]
                    model.added.add(model.flow[unit, self.buses[site.node, carrier], t] == made)
            if rated in block.OFFSET_INVEST_NON_CONVEX_FLOWS:
                for t in model.TIMESTEPS:
                    model.added.add(block.status[*rated, t] <= block.invest_status[*rated, 0])

    def _require_line_rules(self) -> None:
        """Eq. 28, and users that never send more than they receive."""
        model = self.model
        for one, other in self.problem.opposite.items():
            if one < other:
                built = sum(model.InvestmentFlowBlock.invest_status[*self.lines[r], 0] for r in (one, other))
                model.added.add(built == 1 if self.problem.routes[one].forced else built <= 1)
        for place, flows in self.line_flows.items():
            if self.problem.keeps_to_itself(place):
                for t in model.TIMESTEPS:
                    model.added.add(sum(sign * model.flow[*edge, t] for sign, edge in flows) >= 0)

    def _require_co2_cap(self) -> None:
        model = self.model
        if self.problem.co2_cap_t is not None and self.co2_kg:
            emitted_t = sum(
                float(kg[t]) * model.tsam_weighting[t] / 1000 * model.flow[*edge, t]
                for edge, kg in self.co2_kg
                for t in model.TIMESTEPS
            )
            model.added.add(emitted_t <= self.problem.co2_cap_t)


@dataclass
class Summary:
    """The best cost and bound so far, in EUR a year."""

    annual_cost: float | None = None
    lower_bound: float | None = None

    def note(self, cost: float = math.inf, bound: float = -math.inf) -> None:
        if math.isfinite(cost):
            self.annual_cost = cost
        if math.isfinite(bound):
            self.lower_bound = bound


def solve(problem: Problem, folder: Path, summary: Summary, deadline: float = math.inf, **options: Any) -> None:
    """Keep `summary` up to date until `deadline` on the monotonic clock. `options` are HiGHS's.

    The model reaches HiGHS as an LP file in `folder`. `Model.solve` would tell nothing before HiGHS returns, and could
    not take the time of the handover off the limit.
    """
    file = str(folder / "model.lp")
    District(problem).model.write(file)
    highs: Any = highspy.Highs()
    for name, value in ({"output_flag": False} | options).items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refused the option {name}={value!r}")
    if highs.readModel(file) == highspy.HighsStatus.kError:
        raise ValueError("HiGHS refused the model")
    highs.setOptionValue("time_limit", max(deadline - time.monotonic(), 0.0))
    highs.cbMipImprovingSolution.subscribe(lambda event: summary.note(cost=event.data_out.objective_function_value))
    highs.cbMipInterrupt.subscribe(lambda event: summary.note(bound=event.data_out.mip_dual_bound))
    if highs.run() == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS failed: {highs.modelStatusToString(highs.getModelStatus())}")
    info = highs.getInfo()
    if info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible):
        summary.note(cost=info.objective_function_value)
    if info.mip_node_count >= 0:
        summary.note(bound=info.mip_dual_bound)
    elif highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        summary.note(bound=info.objective_function_value)


def main() -> NoReturn:
    parser = argparse.ArgumentParser(description="Solve a DOMES scenario with oemof.solph and HiGHS.")
    parser.add_argument("scenario", type=Path)
    parser.add_argument("--out", type=Path, required=True, help="folder for summary.json")
    parser.add_argument("--time-limit", type=float, default=60.0, help="wall time of the whole command, in seconds")
    parser.add_argument("--log", action="store_true", help="show the log of HiGHS")
    arguments = parser.parse_args()
    if not 0 < arguments.time_limit < math.inf:
        parser.error("--time-limit needs a number of seconds above zero")
    deadline, summary = STARTED + arguments.time_limit - CLOSING_S, Summary()

    def work(folder: Path) -> None:
        scenario = load_scenario(arguments.scenario)
        year = hourly_year(scenario)
        problem = make_problem(scenario, year, day_map(scenario, year), scenario.co2_cap_t)
        solve(problem, folder, summary, deadline, threads=2, output_flag=arguments.log)

    # Building has no time limit and HiGHS can overrun its own, so both run in a thread that is not waited for.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        job = ThreadPoolExecutor(1).submit(work, Path(folder))
        wait([job], timeout=max(deadline - time.monotonic(), 0.0))
        try:
            if job.done():
                job.result()
        except DomesError as error:
            print(error, file=sys.stderr)
            sys.exit(error.exit_status)
    best = asdict(summary)
    arguments.out.mkdir(parents=True, exist_ok=True)
    (arguments.out / "summary.json").write_text(json.dumps(best, indent=2) + "\n")
    print(json.dumps(best), flush=True)
    os._exit(NoPlanFoundError.exit_status if best["annual_cost"] is None else 0)


if __name__ == "__main__":
    main()
