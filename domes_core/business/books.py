"""A plan's costs, shared out between the operator and everybody else. They add up to its annual cost."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from domes_core.business.ownership import Ownership
from domes_core.results.costs import Purchase, purchases
from domes_core.results.economics import delivered_costs
from domes_core.results.hourly import annual_sum, hourly, on_days
from domes_core.results.lines import line_prices, lost_kw, pump_kw, taken_kw
from domes_core.results.plan import Plan, Unit
from domes_core.scenario.business import Business
from domes_core.scenario.schema import DAYS, HOURS, Asset
from domes_core.scenario.sizes.table import service_streets
from domes_core.scenario.tariffs import all_terms

Group = Literal["plant", "mains", "service", "substation", "connection"]
WITH_CUSTOMERS: tuple[Group, ...] = ("service", "substation")
"""These are built as the customers join."""


@dataclass(frozen=True)
class Item:
    """What the operator buys of one technology or carrier."""

    group: Group
    name: str
    price: float
    """EUR before any grant."""
    lifetime_years: float
    upkeep_share: float
    grant_share: float


@dataclass(frozen=True)
class Running:
    """The operator's first year with every customer connected, in EUR."""

    energy: float
    """With peak charges, pumping and any carbon price."""
    by_products: float
    wear: float
    """The plants' cost by the kWh."""
    co2_t: float
    idle_share: float
    """Of what is fed in: the mains' loss, which stays however few join."""
    idle_peak_share: float
    """The same in the hour of the peak."""


class Prices:
    """What a flow of a carrier costs a node, by the plan's own prices."""

    def __init__(self, plan: Plan) -> None:
        self.plan, scenario = plan, plan.scenario
        self.nodes = {node.id: node for node in scenario.nodes}
        self._terms = {name: all_terms(scenario, name, plan.year.values) for name in scenario.carriers}

    @cached_property
    def _delivered(self) -> dict[str, float]:
        return delivered_costs(self.plan)

    def of(self, node: str | None, carrier: str, kw: np.ndarray, selling: bool = False) -> tuple[float, float]:
        """EUR and tonnes a year, both positive. What has no market is worth what it costs the district."""
        plan, spec = self.plan, self.plan.scenario.carriers[carrier]
        terms = self._terms[carrier][None if node is None else self.nodes[node].tariffs.get(carrier)]
        price = terms.export_price if selling else terms.import_price
        if not kw.any():
            return 0.0, 0.0
        if price is None:
            traded = selling and terms.import_price is not None
            return 0.0 if traded else annual_sum(plan, kw) * self._delivered.get(carrier, 0.0), 0.0
        prices, co2 = on_days(plan, price), hourly(plan, spec.export_co2 if selling else spec.import_co2)
        if node is None:  # The pumps' own meters.
            prices, co2 = prices.clip(0), co2.clip(0)
        co2_t = annual_sum(plan, kw * co2) / 1000
        peak = 0.0 if selling or node is None else terms.peak_charge * float(kw.max())
        return annual_sum(plan, kw * prices) + peak + plan.scenario.carbon_price * co2_t, co2_t

    def wear(self, units: Iterable[Unit]) -> float:
        plants = ((unit, self.plan.scenario.technologies[unit.technology]) for unit in units)
        return sum(p.cost_per_kwh * annual_sum(self.plan, unit.output_kw[p.rated_carrier]) for unit, p in plants)


def net_intake_kw(units: Iterable[Unit]) -> dict[tuple[str, str], np.ndarray]:
    """By node and carrier: what these units take, less what they give."""
    net: dict[tuple[str, str], np.ndarray] = {}
    for unit in units:
        for sign, flows in ((1, unit.input_kw), (-1, unit.output_kw)):
            for carrier, kw in flows.items():
                net[unit.node, carrier] = net.get((unit.node, carrier), 0.0) + sign * kw
    return net


class Books:
    """The operator trades on its own meter where nobody else at a node touches the carrier.

    Elsewhere it pays the node for what its plants take, at the node's own price, and is paid for what they give.
    """

    def __init__(self, plan: Plan, owned: Ownership, terms: Business) -> None:
        self.plan, self.owned, self.prices = plan, owned, Prices(plan)
        self.own_cost: dict[str | None, float] = defaultdict(float)
        """EUR a year that each node bears besides the network's bill. Under None, the other networks' lines."""
        self._plants = [unit for unit in plan.units if unit in owned.plants]
        self._meters = self._own_meters()
        paid = purchases(plan)
        self.unit_purchases: dict[Unit, Purchase] = dict(zip(plan.units, paid, strict=False))
        self._fixed = self._lines_and_connections(iter(paid[len(plan.units) :]))
        self.running = self._run(terms)

    def items(self, sign_up: float = 1.0) -> list[Item]:
        """With fewer customers there are fewer service pipes and substations, and the plants follow the peak."""
        scenario, idle = self.plan.scenario, self.running.idle_peak_share
        found = [
            (group, name, price * (sign_up if group in WITH_CUSTOMERS else 1), asset)
            for group, name, price, asset in self._fixed
        ]
        for unit in self.plan.units:
            plant = scenario.technologies[unit.technology]
            if unit in self.owned.substations:
                bought = self.unit_purchases[unit]
                found.append(("substation", unit.technology, (bought.investment + bought.grant) * sign_up, plant))
            elif unit in self.owned.plants:
                least = min(self.prices.nodes[unit.node].technologies[unit.technology].min_size, unit.size)
                size = max(unit.size * (1 - (1 - idle) * (1 - sign_up)), least, unit.existing_size)
                price = plant.cost_per_size * (size - unit.existing_size) + plant.fixed_cost * (not unit.existing_size)
                found.append(("plant", unit.technology, price, plant))
        sums: dict[tuple[Group, str, float, float, float], float] = defaultdict(float)
        for group, name, price, asset in found:
            sums[group, name, asset.lifetime_years, asset.om_share, asset.grant_share] += price
        order = ("plant", "connection", "mains", "service", "substation")
        items = [Item(key[0], key[1], price, *key[2:]) for key, price in sums.items() if price > 1e-6]
        return sorted(items, key=lambda item: (order.index(item.group), item.name))

    def _own_meters(self) -> set[tuple[str, str]]:
        plan, owned = self.plan, self.owned
        shared = {(node.id, carrier) for node in plan.scenario.nodes for carrier in node.demand}
        shared |= {*net_intake_kw(unit for unit in plan.units if unit not in owned.plants)}
        shared |= {(end, line.carrier) for line in plan.lines for end in (line.start, line.end)}
        mains = {(site, carrier) for site in owned.sites for carrier in owned.carriers}
        return mains | ({*net_intake_kw(self._plants)} - shared)

    def _is_service(self) -> list[bool]:
        """For each line, whether it only leads to one customer."""
        leads_in, customers = service_streets(self.plan.scenario), {c.node for c in self.owned.customers}
        customers -= self.owned.sites
        return [leads_in[line.street] and bool({line.start, line.end} & customers) for line in self.plan.lines]

    def _lines_and_connections(self, paid: Iterable[Purchase]) -> list[tuple[Group, str, float, Asset]]:
        plan, found = self.plan, list[tuple[Group, str, float, Asset]]()
        for line, price, service, purchase in zip(
            plan.lines, line_prices(plan), self._is_service(), paid, strict=False
        ):
            if line.carrier in self.owned.carriers:
                found.append(
                    ("service" if service else "mains", line.carrier, price, plan.scenario.networks[line.carrier])
                )
            else:
                self.own_cost[None] += purchase.annual_cost
        for exchange, purchase in zip((e for e in plan.exchanges if e.connection_kw is not None), paid, strict=True):
            if (exchange.node, exchange.carrier) in self._meters:
                offer = self.prices.nodes[exchange.node].connections[exchange.carrier]
                found.append(("connection", exchange.carrier, purchase.investment + purchase.grant, offer))
            else:
                self.own_cost[exchange.node] += purchase.annual_cost
        return found

    def _run(self, terms: Business) -> Running:
        plan, owned, prices = self.plan, self.owned, self.prices
        energy = by_products = co2_t = 0.0
        for unit, purchase in self.unit_purchases.items():
            if unit not in owned.plants and unit not in owned.substations:
                self.own_cost[unit.node] += purchase.annual_cost + prices.wear([unit])
        for exchange in plan.exchanges:
            cost, emitted = prices.of(exchange.node, exchange.carrier, exchange.import_kw)
            earned, credited = prices.of(exchange.node, exchange.carrier, exchange.export_kw, selling=True)
            if (exchange.node, exchange.carrier) in self._meters:
                energy, by_products, co2_t = energy + cost, by_products + earned, co2_t + emitted - credited
            else:
                self.own_cost[exchange.node] += cost - earned
        for (node, carrier), kw in net_intake_kw(self._plants).items():
            if (node, carrier) not in self._meters:
                cost, emitted = prices.of(node, carrier, kw.clip(0))
                earned, credited = prices.of(node, carrier, (-kw).clip(0), selling=True)
                if terms.by_product_price is not None:
                    earned = terms.by_product_price * annual_sum(plan, (-kw).clip(0))
                energy, by_products, co2_t = energy + cost, by_products + earned, co2_t + emitted - credited
                self.own_cost[node] += earned - cost
        for network, kw in pump_kw(plan).items():
            pumps = plan.scenario.networks[network].pumps
            assert pumps
            cost, emitted = prices.of(None, pumps.carrier, kw)
            if network in owned.carriers:
                energy, co2_t = energy + cost, co2_t + emitted
            else:
                self.own_cost[None] += cost
        wear = prices.wear(unit for unit in plan.units if unit in owned.plants or unit in owned.substations)
        return Running(energy, by_products, wear, co2_t, *self._idle_shares())

    def _idle_shares(self) -> tuple[float, float]:
        plan, network = self.plan, self.owned.network
        lines = zip(plan.lines, lost_kw(plan), self._is_service(), strict=True)
        losses = [(kw, service) for line, kw, service in lines if line.carrier == network]
        mains_kwh = sum(annual_sum(plan, kw) for kw, service in losses if not service)
        fed_kwh = sum(c.kwh for c in self.owned.customers) + sum(annual_sum(plan, kw) for kw, _ in losses)
        fed_kw = -sum(np.minimum(kw, 0) for (_, carrier), kw in taken_kw(plan).items() if carrier == network)
        return mains_kwh / fed_kwh, min(mains_kwh / (DAYS * HOURS) / max(float(np.max(fed_kw)), 1e-9), 1.0)
