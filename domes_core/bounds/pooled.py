"""A small linear program that every plan of every layout satisfies, so that its optimum is a lower bound.

This half follows every hour but forgets where things are. `spatial` adds the other half, which knows every
place but only the means over a few groups of hours. Each function says why its rows hold for any plan.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import NamedTuple

import numpy as np

from domes_core.bounds.hour_groups import demand_shapes
from domes_core.bounds.streets import is_closed
from domes_core.model.buildable import Buildable
from domes_core.model.candidate_index import candidate_index
from domes_core.model.linear import LinearTerms, scaled
from domes_core.model.lp_builder import LpBuilder
from domes_core.model.lp_units import add_source, add_store
from domes_core.model.market import Market
from domes_core.model.problem import Gate, Problem, UnitCandidate
from domes_core.model.technologies import CompiledTechnology, Conversion
from domes_core.scenario.schema import HOURS


class FleetName(NamedTuple):
    technology: str
    at_root: tuple[bool, ...]
    """For each output."""
    node: int = -1
    """A renovation measure has coefficients of its own in each building."""


class Span(NamedTuple):
    """Between what sizes the largest unit of a fleet is, and how many units it has."""

    low: float = 0.0
    high: float = np.inf
    fewest: float = 0.0
    most: float = np.inf


Ranges = Mapping[FleetName, Span]


@dataclass(eq=False)
class Fleet:
    """The units of one technology that are alike in being at a network's root or not. They run as one."""

    sites: list[UnitCandidate]
    most: np.ndarray
    sizes: np.ndarray
    runs: np.ndarray
    """Whether each unit is built and ever runs."""
    size: np.ndarray
    count: np.ndarray
    """Both are of all units together."""
    site_rows: np.ndarray
    """Those about single units, which hold within any range."""
    inputs: dict[str, LinearTerms] = field(default_factory=dict)
    outputs: dict[str, LinearTerms] = field(default_factory=dict)
    on: LinearTerms = field(default_factory=list)

    @property
    def technology(self) -> CompiledTechnology:
        return self.sites[0].technology


class Cut(NamedTuple):
    """The map's cost, plus prices times the first columns, is at least the floor."""

    prices: np.ndarray
    floor: float


class Traded(NamedTuple):
    """The imports or the exports of the gates that share a market."""

    carrier: str
    sign: int
    nodes: list[int]
    columns: np.ndarray


def roots_of(problem: Problem, carrier: str) -> set[int]:
    """Where a network starts: where the carrier can be bought, or else the plant sites that can make it."""
    index = candidate_index(problem)
    bought = {gate.node for g, gate in enumerate(problem.gates) if gate.carrier == carrier and index.buys(g)}
    made = {site.node for site in problem.sites if carrier in site.technology.outputs}
    return bought or {node for node in made if (node, carrier) not in problem.demand_kw}


class Relaxation:
    def __init__(self, problem: Problem, ranges: Ranges, least_co2: bool = False) -> None:
        self.problem, self.lp = problem, LpBuilder()
        self.shape, self.weight = (len(problem.days), HOURS), problem.weight[:, None]
        self.money = 0.0 if least_co2 else 1.0
        """The weight of cost in the objective. CO2 has the rest."""
        self.offset = 0.0
        self.roots = {carrier: roots_of(problem, carrier) for carrier in problem.scenario.carriers}
        grouped: dict[FleetName, list[UnitCandidate]] = defaultdict(list)
        for site in problem.sites:
            at_root = tuple(site.node in self.roots[carrier] for carrier in site.technology.outputs)
            node = site.node if site.technology.saved_share else -1
            grouped[FleetName(site.technology.name, at_root, node)].append(site)
        self.fleets = {name: self._add_fleet(name, sites, ranges.get(name, Span())) for name, sites in grouped.items()}
        self.traded: list[Traded] = []
        self._add_trade()
        self._balances: dict[str, np.ndarray] = {}
        self.standing_kw: dict[str, np.ndarray] = {}
        """By carrier: the standing loss of all its lines."""
        for carrier in problem.scenario.carriers:
            self._add_balance(carrier)
            self._add_own_use(carrier)

    def add_cuts(self, cuts: list[Cut]) -> None:
        """Pay for the map what the dearest of these says. The last is in the objective, as so long a row is slow."""
        if cuts:
            self.lp.subject, last = "cuts", cuts[-1]
            columns, more = np.arange(len(last.prices)), self.lp.columns("more", (), 1.0)
            self.lp.add_cost([(columns, -last.prices)])
            self.offset += last.floor
            for i, (prices, floor) in enumerate(cuts[:-1]):
                self.lp.rows(i, (), [(more, 1.0), (columns, prices - last.prices)], lower=floor - last.floor)

    def prices(self, duals: np.ndarray) -> dict[str, np.ndarray]:
        """By carrier: what a kWh is worth in each hour."""
        return {carrier: duals[rows] / self.weight for carrier, rows in self._balances.items()}

    def _add_fleet(self, name: FleetName, sites: list[UnitCandidate], span: Span) -> Fleet:
        """The sums of the units' sizes, flows and contents obey the linear equations that each unit obeys."""
        lp, technology, shape = self.lp, sites[0].technology, (len(sites),)
        lp.subject = name
        each = {f.name: np.array([float(getattr(site, f.name)) for site in sites]) for f in fields(Buildable)}
        sizes = lp.columns("sizes", shape, self.money * each["cost_per_size"])
        built = lp.columns("built", shape, self.money * each["fixed_cost"], each["required"], 1)
        runs = lp.columns("runs", shape)
        self.offset -= self.money * each["cost_per_size"] @ each["existing"]
        site_rows = [
            lp.rows("runs", shape, [(runs, 1.0), (built, -1.0)], upper=0),
            lp.rows("largest", shape, [(sizes, 1.0), (built, -each["most"])], upper=0),
            lp.rows("least", shape, [(sizes, 1.0), (built, -each["least"])], lower=0),
        ]
        total, count = lp.columns("size", (), lower=span.low), lp.columns("count", (), 0, span.fewest, span.most)
        lp.rows("size", (), [(sizes, 1.0), (total, -1.0)], 0, 0)
        lp.rows("count", (), [(built, 1.0), (count, -1.0)], 0, 0)
        fleet = Fleet(sites, np.minimum(each["most"], span.high), sizes, runs, total, count, np.concatenate(site_rows))
        if span.high < np.inf:
            lp.rows("in_range", shape, [(sizes, 1.0), (built, -fleet.most)], upper=0)

        if source := technology.source:
            fleet.outputs[source.carrier] = add_source(lp, source, total)
        if technology.conversion:
            self._run_converters(fleet, technology.conversion, span)
        if store := technology.store:
            rows = add_store(lp, self.problem, store, [(total, 1.0)], rough=False)
            fleet.inputs[store.carrier], fleet.outputs[store.carrier] = rows.charge, rows.discharge
            # No store discharges in an hour in which it charges, so it still holds that charge when the hour is over.
            lp.rows("held", self.shape, rows.content + scaled(rows.charge, -store.charge_efficiency), lower=0)
        if technology.cost_per_kwh:
            lp.add_cost(scaled(fleet.outputs[technology.rated], self.money * technology.cost_per_kwh * self.weight))
        return fleet

    def _run_converters(self, fleet: Fleet, conversion: Conversion, span: Span) -> None:
        """`on` counts the units that run, each giving at most the largest size. Minimum load binds only a lone unit."""
        lp, runs = self.lp, np.where(conversion.runs, np.inf, 0)
        fleet.inputs = {c: [(lp.columns(("input", c), self.shape, upper=runs), 1.0)] for c in conversion.inputs}
        if conversion.switched:
            fleet.on = [(lp.columns("on", self.shape, upper=runs), 1.0)]
        for carrier, offset_kw in conversion.offset_kw.items():
            fleet.outputs[carrier] = conversion.made(carrier, fleet.inputs, fleet.on)
            if offset_kw.min() < 0:
                lp.rows(("output", carrier), self.shape, fleet.outputs[carrier], lower=0)
        load = fleet.outputs[conversion.rated]
        fleet.inputs |= {carrier: scaled(load, share) for carrier, share in conversion.auxiliary.items()}
        lp.rows("most_load", self.shape, [*load, (fleet.size, -1.0)], upper=0)
        if conversion.switched:
            lp.rows("enough_on", self.shape, load + scaled(fleet.on, -fleet.most.max()), upper=0)
            low, high = span.low, fleet.most.max()
            if conversion.min_load and min(span.most, len(fleet.sites)) == 1:
                share = conversion.min_load
                lp.rows("least_load", self.shape, load + scaled(fleet.on, -share * low), lower=0)
                unsure = [(fleet.size, -share), (fleet.count, share * high), *scaled(fleet.on, -share * high)]
                lp.rows("least_share", self.shape, load + unsure, lower=0)
            if low:  # While none is on, the largest unit's size is of no use.
                idle = [*load, (fleet.size, -1.0), *scaled(fleet.on, -low)]
                lp.rows("idle", self.shape, idle, upper=-low)
            lp.rows("on_if_built", self.shape, [*fleet.on, (fleet.count, -1.0)], upper=0)

    def _add_trade(self) -> None:
        problem = self.problem
        sharing: dict[Market, list[Gate]] = defaultdict(list)
        for g, gate in enumerate(problem.gates):
            sharing[problem.market(g)].append(gate)
        co2_t = [term for market, gates in sharing.items() for term in self._add_market(market, gates)]
        if problem.co2_cap_t is not None and self.money:
            self.lp.subject = "co2"
            self.lp.rows("cap", (), co2_t, upper=problem.co2_cap_t)

    def _add_market(self, market: Market, gates: list[Gate]) -> LinearTerms:
        """Trade at these gates together stays within the sum of their capacities, of their limits and of their peaks.

        Returns its tonnes of CO2.
        """
        lp, carrier, nodes = self.lp, gates[0].carrier, [gate.node for gate in gates]
        lp.subject = "trade", carrier, nodes[0]
        offers: LinearTerms = []
        for i, gate in enumerate(gates if not any(gate.required for gate in gates) else ()):
            per_kw = gate.cost_per_size + gate.fixed_cost / (gate.most or 1)
            offers.append((lp.columns(i, (), self.money * per_kw, upper=gate.most), -1.0))
        co2_t: LinearTerms = []
        for kind, sign, price, co2, most_kw in market.sides.values():
            tonnes = sign * self.weight * co2 / 1000
            cost = self.money * sign * self.weight * price + (1 - self.money) * tonnes
            upper = np.minimum(sum(gate.most for gate in gates), len(gates) * most_kw)
            if self.problem.waste_pays:  # No plan then buys in order to sell.
                upper = np.minimum(upper, self.problem.most_flow_kw[carrier])
            traded = lp.columns(kind, self.shape, cost, upper=upper)
            self.traded.append(Traded(carrier, sign, nodes, traded))
            co2_t.append((traded, tonnes))
            if offers:
                lp.rows(("connection", kind), self.shape, [(traded, 1.0), *offers], upper=0)
            if kind == "import" and market.peak_charge:
                peak = lp.columns("peak", (), self.money * market.peak_charge)
                lp.rows("peak", self.shape, [(traded, 1.0), (peak, -1.0)], upper=0)
        return co2_t

    def _add_balance(self, carrier: str) -> None:
        """Summed over all nodes, supply is demand plus the losses of the lines, which are not negative.

        Where loops are ruled out, no kWh passes a street twice, and that bounds the losses from above.
        """
        problem = self.problem
        self.lp.subject = "balance", carrier
        given: LinearTerms = [(t.columns, 1.0) for t in self.traded if (t.carrier, t.sign) == (carrier, 1)]
        taken: LinearTerms = [(t.columns, -1.0) for t in self.traded if (t.carrier, t.sign) == (carrier, -1)]
        for fleet in self.fleets.values():
            given += fleet.outputs.get(carrier, [])
            taken += scaled(fleet.inputs.get(carrier, []), -1)
        total = sum((kw for (_, c), kw in problem.demand_kw.items() if c == carrier), np.zeros(self.shape))
        streets = {route.street: route for route in problem.routes if route.carrier == carrier}.values()
        arrives = float(np.prod([route.efficiency.min() for route in streets]))
        least_kw = sum(route.standing_kw for route in streets if route.required or route.forced)
        most_kw = sum(max([r.standing_kw, *(size.standing_kw for size in r.sizes)]) * r.correction for r in streets)
        self.standing_kw[carrier] = standing = self.lp.columns("standing", lower=least_kw)
        lost: LinearTerms = [(standing, -route.correction) for route in list(streets)[:1]]
        exact = arrives == 1 and not np.any(most_kw)
        most = total if exact else np.inf
        self._balances[carrier] = self.lp.rows("balance", self.shape, given + taken + lost, total, most)
        for name, fleet in self.fleets.items():
            if fleet.on and carrier in fleet.outputs and total.any() and not self._closed(fleet, carrier):
                # While none of a fleet is on, the others meet all demand.
                others = given + scaled(fleet.outputs[carrier], -1) + scaled(fleet.on, total)
                self.lp.rows(("others", name), self.shape, others, lower=total)
        if not exact and (problem.waste_pays or arrives == 1):
            self.lp.rows("most_loss", self.shape, scaled(given, arrives) + taken, upper=total + most_kw)

    def _closed(self, fleet: Fleet, carrier: str) -> bool:
        return all(is_closed(self.problem, (site.node, carrier)) for site in fleet.sites)

    def _add_own_use(self, carrier: str) -> None:
        """Plants that cannot feed a network give no more than the demand of their nodes, plus what else takes it there.

        Demands of one shape are added up first, which keeps the rows short.
        """
        problem, lp = self.problem, self.lp
        for name, fleet in self.fleets.items():
            nodes = {site.node for site in fleet.sites}
            if carrier not in fleet.outputs or fleet.technology.store or not self._closed(fleet, carrier):
                continue
            lp.subject = "own_use", name, carrier
            used: LinearTerms = [
                (t.columns, 1.0) for t in self.traded if (t.carrier, t.sign) == (carrier, -1) and nodes & set(t.nodes)
            ]
            for other in self.fleets.values():
                if any(site.node in nodes for site in other.sites):
                    used += other.inputs.get(carrier, [])
            runs = {site.node: column for site, column in zip(fleet.sites, fleet.runs, strict=True)}
            for j, alike in enumerate(demand_shapes(problem, carrier)):
                if users := sorted(nodes.intersection(alike.peaks_kw)):
                    peak, peaks_kw = lp.columns(j), np.array([alike.peaks_kw[node] for node in users])
                    lp.rows(j, (), [(np.array([runs[node] for node in users]), peaks_kw), (peak, -1.0)], 0, 0)
                    used.append((peak, alike.shape))
            lp.rows("own_use", self.shape, fleet.outputs[carrier] + scaled(used, -1), upper=0)
