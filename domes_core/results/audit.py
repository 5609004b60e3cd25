"""Check a plan against its scenario, hour by hour, in plain array code that shares nothing with the model."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from domes_core.errors import AuditError, Fault
from domes_core.results import rules
from domes_core.results.costs import by_terms, operating_cost, purchases, trades
from domes_core.results.hourly import hourly, on_days
from domes_core.results.lines import passages
from domes_core.results.plan import Exchange, Line, Plan, Unit
from domes_core.results.waste import find_waste
from domes_core.scenario.connecting import open_sites
from domes_core.scenario.geometry import street_lengths_m
from domes_core.scenario.schema import DAYS, HOURS, Converter, Renewable, Renovation, Route, Storage
from domes_core.scenario.sizes.table import Row, rows_of
from domes_core.scenario.tariffs import rewards_waste
from domes_core.scenario.wording import when

TOLERANCE = 1e-6
"""Relative to the figures compared; ten times this in kW, kWh, EUR or tonnes is always let pass."""


def audit(plan: Plan, unbalanced_kw: Mapping[tuple[str, str], np.ndarray] | None = None) -> None:
    """Raise an AuditError that lists every rule the plan breaks.

    `unbalanced_kw` is owned up to, by node and carrier: demand that goes unmet, or if negative, a surplus.
    """
    auditor = _Auditor(plan)
    for place, kw in (unbalanced_kw or {}).items():
        auditor.entering[place].append(np.maximum(kw, 0))
        auditor.leaving[place].append(np.maximum(-kw, 0))
    auditor.check_parts()
    if not auditor.faults:  # The hourly checks take the parts for granted.
        auditor.check_operation()
        auditor.check_tariffs()
        for limit in rules.limits(plan) if plan.sized_for_it else ():
            auditor.at_most(*limit)
        auditor.check_totals()
    if auditor.faults:
        raise AuditError(auditor.faults)


def _unit_place(unit: Unit) -> str:
    return f"{unit.technology} at node {unit.node}"


def _line_place(line: Line) -> str:
    return f"{line.carrier} line {line.start}-{line.end}"


def _exchange_place(exchange: Exchange) -> str:
    return f"{exchange.carrier} trade at node {exchange.node}"


class _Auditor:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.scenario = plan, plan.scenario
        self.nodes = {node.id: node for node in plan.scenario.nodes}
        self.shape = (len(plan.days), HOURS)
        self.lengths_m = street_lengths_m(plan.scenario)
        self.faults: list[Fault] = []
        self.entering: dict[tuple[str, str], list[np.ndarray]] = defaultdict(list)
        self.leaving: dict[tuple[str, str], list[np.ndarray]] = defaultdict(list)
        """By node and carrier. They are added up one balance at a time, since a town's year takes gigabytes."""

    def expect(self, holds: object, place: str, problem: str) -> bool:
        if not holds:
            self.faults.append(Fault(f"Audit of {place}", f"{problem}.", ""))
        return bool(holds)

    def at_most(self, value: Any, limit: Any, place: str, problem: str, scale: float = 0.0) -> None:
        excess = np.asarray(value - limit)
        if (excess <= 10 * TOLERANCE).all():
            return
        wrong = ~(excess <= TOLERANCE * (10 + scale + np.maximum(abs(value), abs(limit))))
        if wrong.any():
            at = np.unravel_index(wrong.argmax(), wrong.shape)
            days = self.plan.days if wrong.shape == self.shape else range(1, DAYS + 1)
            moment = f" on {when(((days[at[0]] - 1) * HOURS + at[1]) % (DAYS * HOURS))}" if wrong.ndim == 2 else ""
            self.expect(False, place, f"{problem}{moment}, by {excess[at]:.6g}")

    def equal(self, value: Any, target: Any, place: str, problem: str, scale: float = 0.0) -> None:
        if (abs(np.asarray(value - target)) <= 10 * TOLERANCE).all():
            return
        self.at_most(value, target, place, problem, scale)
        self.at_most(target, value, place, problem, scale)

    def flows(self, arrays: list[np.ndarray], place: str) -> None:
        for kw in arrays:
            if self.expect(kw.shape == self.shape and np.isfinite(kw).all(), place, "a flow is not a number each hour"):
                self.at_most(0.0, kw, place, "a flow is negative")

    def check_parts(self) -> None:
        """Only what is allowed, within its limits and once; and all that exists or is forced."""
        plan = self.plan
        valid_days = len(plan.day_map) == DAYS and all(1 <= day <= DAYS for day in plan.day_map)
        if not self.expect(valid_days, "the typical days", "they do not cover the year"):
            return
        if given := self.scenario.tables.day_map:
            expected = self.scenario.time.with_extra_days(given)
            self.expect(plan.day_map == expected, "the typical days", "they are not those given")
        units = Counter((unit.node, unit.technology) for unit in plan.units)
        lines = Counter((line.street, line.carrier) for line in plan.lines)
        exchanges = Counter((exchange.node, exchange.carrier) for exchange in plan.exchanges)
        for unit in plan.units:
            self.expect(units[unit.node, unit.technology] == 1, _unit_place(unit), "it is listed twice")
            self._check_unit(unit)
        for line in plan.lines:
            self.expect(lines[line.street, line.carrier] == 1, _line_place(line), "its street has two such lines")
            self._check_line(line)
        for exchange in plan.exchanges:
            self.expect(
                exchanges[exchange.node, exchange.carrier] == 1, _exchange_place(exchange), "it is listed twice"
            )
            self._check_exchange(exchange)
        for node in self.scenario.nodes:
            for name, site in open_sites(self.scenario, node).items():
                if site.existing_size or (site.build == "forced" and site.max_size):
                    self.expect(units[node.id, name], f"{name} at node {node.id}", "it must be there, but is missing")
        for s, street in enumerate(self.scenario.streets):
            for carrier, route in street.lines.items():
                if route.existing_kw or route.build == "forced":
                    place = f"{carrier} line {street.start}-{street.end}"
                    self.expect(lines[s, carrier], place, "it must be there, but is missing")

    def _check_unit(self, unit: Unit) -> None:
        place, node = _unit_place(unit), self.nodes.get(unit.node)
        site = None if node is None else open_sites(self.scenario, node).get(unit.technology)
        if site is None or (site.build == "forbidden" and not site.existing_size):
            self.expect(False, place, "it is not allowed there")
            return
        most = site.existing_size if site.build == "forbidden" else site.max_size
        self.expect(unit.existing_size == site.existing_size, place, "its existing size is not the scenario's")
        self.at_most(unit.size, most, place, "it is above its largest size")
        self.at_most(min(max(site.existing_size, site.min_size), most), unit.size, place, "it is below its least size")
        spec = self.scenario.technologies[unit.technology]
        if isinstance(spec, Converter):
            inputs, outputs = {*spec.inputs, *spec.auxiliary}, set(spec.outputs)
        else:
            inputs, outputs = ({spec.carrier},) * 2 if isinstance(spec, Storage) else (set(), set(spec.makes))
        self.expect((inputs, outputs) == (set(unit.input_kw), set(unit.output_kw)), place, "its carriers are wrong")
        self.flows([*unit.input_kw.values(), *unit.output_kw.values()], place)
        if isinstance(spec, Converter) and spec.switched:
            whole = unit.on is not None and unit.on.shape == self.shape and np.isin(unit.on, (0, 1)).all()
            self.expect(whole, place, "it is not either on or off in each hour")
        if isinstance(spec, Storage):
            known = unit.midnight_kwh is not None and unit.midnight_kwh.shape == (DAYS,)
            self.expect(known, place, "its content is not given for each midnight")

    def _check_line(self, line: Line) -> None:
        place, network = _line_place(line), self.scenario.networks.get(line.carrier)
        street = self.scenario.streets[line.street] if 0 <= line.street < len(self.scenario.streets) else None
        if network is None or street is None or {street.start, street.end} != {line.start, line.end}:
            self.expect(False, place, "there is no such street or network")
            return
        route = street.lines.get(line.carrier, Route())
        if network.sizes:
            self._check_size(line, rows_of(network, self.lengths_m[line.street]), route.existing_kw)
        else:
            self.expect(line.size is None and line.runs == 1, place, "its network has no table of sizes")
            self.expect(line.existing_kw == route.existing_kw, place, "its existing capacity is not the scenario's")
        self.at_most(line.existing_kw, line.capacity_kw, place, "it is smaller than what exists")
        if route.build == "forbidden" and self.expect(route.existing_kw, place, "it is not allowed there"):
            self.at_most(line.capacity_kw, line.existing_kw, place, "it may not be enlarged")
        self.flows([line.forward_kw, line.backward_kw], place)
        if not network.bidirectional:
            self.expect(not route.existing_kw or line.start == street.start, place, "it reverses an existing line")
            self.at_most(line.backward_kw, 0.0, place, "it flows against its direction")

    def _check_size(self, line: Line, table: list[Row], existing_kw: float) -> None:
        """A size of the table, with parallel runs only past the largest. What exists is the smallest that serves."""
        place, largest_kw = _line_place(line), table[-1].capacity_kw
        row = next((row for row in table if row.name == line.size), None)
        if row is None or not (isinstance(line.runs, int) and line.runs >= 1):
            self.expect(False, place, "its size is not in the table")
            return
        self.equal(line.capacity_kw, line.runs * row.capacity_kw, place, "its capacity is not that of its size")
        self.expect(line.runs * row.capacity_kw > (line.runs - 1) * largest_kw, place, "fewer runs would serve")
        runs = math.ceil(existing_kw / largest_kw - 1e-9)
        there = next(row for row in table if runs * row.capacity_kw >= existing_kw * (1 - 1e-9))
        self.equal(line.existing_kw, runs * there.capacity_kw, place, "its existing capacity is not the scenario's")
        if existing_kw and line.capacity_kw <= line.existing_kw * (1 + 1e-9):
            self.expect((line.size, line.runs) == (there.name, runs), place, "it is not the size that exists")

    def _check_exchange(self, exchange: Exchange) -> None:
        place, name = _exchange_place(exchange), exchange.carrier
        node, carrier = self.nodes.get(exchange.node), self.scenario.carriers.get(name)
        if node is None or carrier is None:
            self.expect(False, place, "there is no such node or carrier")
            return
        self.flows([exchange.import_kw, exchange.export_kw], place)
        if exchange.connection_kw is None:
            self.expect(carrier.everywhere or name in node.exchange, place, "the node has no connection")
        elif self.expect(name in node.connections, place, "no connection is on offer there"):
            self.at_most(exchange.connection_kw, node.connections[name].max_kw or 1e300, place, "it is above its limit")
            for kw in (exchange.import_kw, exchange.export_kw):
                self.at_most(kw, exchange.connection_kw, place, "more flows than the connection carries")
        for price, kw in ((carrier.import_price, exchange.import_kw), (carrier.export_price, exchange.export_kw)):
            if price is None:
                self.at_most(kw, 0.0, place, "it trades without a price")

    def check_operation(self) -> None:
        plan = self.plan
        for unit in plan.units:
            spec = self.scenario.technologies[unit.technology]
            if isinstance(spec, Renewable):
                self._run_renewable(unit, spec)
            elif isinstance(spec, Converter):
                self._run_converter(unit, spec)
            elif isinstance(spec, Renovation):
                self._run_measure(unit, spec)
            else:
                self._run_store(unit, spec)
            for side, flows in ((self.leaving, unit.input_kw), (self.entering, unit.output_kw)):
                for carrier, kw in flows.items():
                    side[unit.node, carrier].append(kw)
        self._run_lines()
        for exchange in plan.exchanges:
            self.entering[exchange.node, exchange.carrier].append(exchange.import_kw)
            self.leaving[exchange.node, exchange.carrier].append(exchange.export_kw)
        demands = {(node.id, c): demand for node in self.scenario.nodes for c, demand in node.demand.items()}
        none = np.zeros(self.shape)
        for key in sorted({*self.entering, *self.leaving, *demands}):
            entering_kw = sum(self.entering[key], none)
            leaving_kw = sum(self.leaving[key], hourly(plan, demands[key]) if key in demands else none)
            self.equal(entering_kw, leaving_kw, f"{key[1]} at node {key[0]}", "the balance is off")

    def _run_renewable(self, unit: Unit, spec: Renewable) -> None:
        available, output = unit.size * hourly(self.plan, spec.availability), unit.output_kw[spec.output]
        self.at_most(output, available, _unit_place(unit), "it gives more than is available")
        if not spec.curtailable:
            self.at_most(available, output, _unit_place(unit), "it is curtailed")

    def _run_measure(self, unit: Unit, spec: Renovation) -> None:
        saved_kw = on_days(self.plan, rules.saved_kw(self.plan, self.nodes[unit.node], unit))
        self.equal(unit.output_kw[spec.carrier], saved_kw, _unit_place(unit), "it does not save its share")

    def _run_converter(self, unit: Unit, spec: Converter) -> None:
        place = _unit_place(unit)
        on = unit.on if spec.switched and unit.on is not None else np.ones(self.shape)
        for carrier, curve in spec.outputs.items():
            made = sum(curve.slope_of(c) * unit.input_kw[c] for c in spec.inputs) + curve.offset_kw * on
            expected = hourly(self.plan, curve.correction) * made
            self.equal(unit.output_kw[carrier], expected, place, f"its {carrier} does not follow from its input")
        load = unit.output_kw[spec.rated_on]
        for carrier, share in spec.auxiliary.items():
            self.equal(unit.input_kw[carrier], share * load, place, f"its {carrier} does not follow from its output")
        self.at_most(load, unit.size * on, place, "it runs above its size, or while off")
        self.at_most(spec.min_load * unit.size * on, load, place, "it runs below its minimum load")
        still = hourly(self.plan, spec.outputs[spec.rated_on].correction) == 0
        self.at_most(sum(unit.input_kw.values()) * still, 0.0, place, "it draws input while it cannot run")

    def _run_store(self, unit: Unit, spec: Storage) -> None:
        """Follow the content through all 8,760 hours."""
        place, charge, discharge = _unit_place(unit), unit.input_kw[spec.carrier], unit.output_kw[spec.carrier]
        self.at_most(charge, spec.charge_rate * unit.size, place, "it charges too fast")
        self.at_most(discharge, spec.discharge_rate * unit.size, place, "it discharges too fast")
        assert unit.midnight_kwh is not None
        rows = np.searchsorted(self.plan.days, self.plan.day_map)
        keeps = (1 - spec.loss_per_hour * hourly(self.plan, spec.loss_correction))[rows]
        added = (spec.charge_efficiency * charge - discharge / spec.discharge_efficiency)[rows]
        content = np.empty((DAYS, HOURS + 1))
        content[:, 0] = unit.midnight_kwh
        for hour in range(HOURS):
            content[:, hour + 1] = content[:, hour] * keeps[:, hour] + added[:, hour]
        self.at_most(content, unit.size, place, "it holds more than its size")
        self.at_most(0.0, content, place, "it holds less than nothing", unit.size)
        next_start = np.roll(unit.midnight_kwh, -1)
        self.equal(content[:, -1], next_start, place, "its content jumps at midnight", unit.size)

    def _run_lines(self) -> None:
        sent: dict[tuple[str, str], list[np.ndarray]] = defaultdict(list)
        received: dict[tuple[str, str], Any] = defaultdict(float)
        for passage in passages(self.plan):
            line = passage.line
            self.at_most(passage.sent_kw, line.capacity_kw, _line_place(line), "it carries more than its capacity")
            sent[passage.start, line.carrier].append(passage.sent_kw)
            received[passage.end, line.carrier] += passage.received_kw
        for (node, carrier), flows in sent.items():
            kw = sum(flows)
            self.leaving[node, carrier] += flows
            self.entering[node, carrier].append(received[node, carrier])
            place, demand = f"{carrier} at node {node}", self.nodes[node].demand.get(carrier)
            if self.nodes[node].connect.get(carrier) == "never":
                self.equal(kw, received[node, carrier], place, "it uses a network that it will not connect to")
            if demand and not self.scenario.networks[carrier].users_feed_in and self.plan.year.demand_kw(demand).any():
                self.at_most(kw, received[node, carrier], place, "a user feeds the network")

    def check_tariffs(self) -> None:
        """Trade keeps to its limits, and no energy is burnt."""
        plan = self.plan
        for terms, group in (pair for carrier in self.scenario.carriers for pair in by_terms(plan, carrier)):
            for side, most_kw in (("import", terms.max_import_kw), ("export", terms.max_export_kw)):
                for exchange in group if np.isfinite(most_kw).all() else ():
                    kw, problem = getattr(exchange, f"{side}_kw"), f"it is above its {side} limit"
                    self.at_most(kw, on_days(plan, most_kw), _exchange_place(exchange), problem)
        if plan.never_burns or (plan.waste_checked and rewards_waste(self.scenario, plan.year.values)):
            for waste in find_waste(plan):
                self.at_most(waste.kw, 0.0, waste.place, waste.problem)

    def check_totals(self) -> None:
        plan, traded = self.plan, trades(self.plan)
        turnover = sum(abs(trade.cost) for trade in traded)
        capital_cost = sum(purchase.annual_cost for purchase in purchases(plan))
        self.equal(plan.capital_cost, capital_cost, "the capital cost", "it does not follow from the sizes")
        running = operating_cost(plan)
        self.equal(plan.operating_cost, running, "the operating cost", "it does not follow from the flows", turnover)
        self.equal(plan.co2_t, sum(trade.co2_t for trade in traded), "the CO2", "it does not follow from the flows")
        if plan.co2_cap_t is not None:
            self.at_most(plan.co2_t, plan.co2_cap_t, "the CO2", "it is above the cap")
        if plan.lower_bound is not None:
            self.at_most(plan.lower_bound, plan.annual_cost, "the lower bound", "it is above the plan's cost")
