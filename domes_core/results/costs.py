"""What a plan costs and emits, from its sizes and flows and the scenario's own figures."""

from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from domes_core.results.hourly import annual_sum, hourly, on_days
from domes_core.results.lines import line_prices, pump_kw
from domes_core.results.plan import Exchange, Plan
from domes_core.scenario.schema import Asset
from domes_core.scenario.tariffs import Terms, all_terms


def annual_share(interest_rate: float, asset: Asset) -> float:
    """EUR a year for each EUR of the price: the annuity of Eq. 3 after any grant, and operation and maintenance."""
    growth = (1 + interest_rate) ** min(asset.lifetime_years, 1000)
    annuity = interest_rate * growth / (growth - 1) if growth > 1 + 1e-9 else 1 / asset.lifetime_years
    return annuity * (1 - asset.grant_share) + asset.om_share


@dataclass(frozen=True)
class Purchase:
    """One investment of a plan."""

    kind: str
    """`unit`, `line` or `connection`."""
    name: str
    """The technology or the carrier."""
    investment: float
    """After any grant."""
    annual_cost: float
    grant: float = 0.0
    upkeep: float = 0.0
    """The part of the annual cost that is operation and maintenance."""


def purchases(plan: Plan) -> list[Purchase]:
    """Eq. 2. What exists is free, and enlarging it pays for the added size alone."""
    return list(_purchases(plan))


@lru_cache(maxsize=2)
def _purchases(plan: Plan) -> list[Purchase]:
    scenario = plan.scenario
    found: list[tuple[str, str, float, Asset]] = []
    for unit in plan.units:
        plant = scenario.technologies[unit.technology]
        price = plant.cost_per_size * (unit.size - unit.existing_size) + (0 if unit.existing_size else plant.fixed_cost)
        found.append(("unit", unit.technology, price, plant))
    for line, price in zip(plan.lines, line_prices(plan), strict=True):
        found.append(("line", line.carrier, price, scenario.networks[line.carrier]))
    nodes = {node.id: node for node in scenario.nodes}
    for exchange in plan.exchanges:
        if exchange.connection_kw is not None:
            offer = nodes[exchange.node].connections[exchange.carrier]
            price = offer.fixed_cost + offer.cost_per_kw * exchange.connection_kw
            found.append(("connection", exchange.carrier, price, offer))
    rate = scenario.interest_rate
    return [
        Purchase(kind, name, p * (1 - a.grant_share), p * annual_share(rate, a), p * a.grant_share, p * a.om_share)
        for kind, name, p, a in found
    ]


def investment(plan: Plan) -> float:
    """EUR to be paid at the start."""
    return sum(purchase.investment for purchase in purchases(plan))


def grants(plan: Plan) -> float:
    """EUR that grants pay beyond `investment`."""
    return sum(purchase.grant for purchase in purchases(plan))


@dataclass(frozen=True)
class Trade:
    """A year's imports of one carrier, or its exports, whose cost and CO2 are negative."""

    carrier: str
    direction: str
    """`import`, `export`, or `pumps` for what a network's pumps buy over their own meters."""
    energy_kwh: float
    cost: float
    co2_t: float


def by_terms(plan: Plan, carrier: str) -> list[tuple[Terms, list[Exchange]]]:
    """The plan's exchanges of one carrier, with those on the same terms together."""
    own = {node.id: node.tariffs.get(carrier) for node in plan.scenario.nodes}
    groups = defaultdict(list)
    for exchange in (exchange for exchange in plan.exchanges if exchange.carrier == carrier):
        groups[own[exchange.node]].append(exchange)
    terms = all_terms(plan.scenario, carrier, plan.year.values) if groups else {}
    return [(terms[tariff], exchanges) for tariff, exchanges in groups.items()]


def trades(plan: Plan) -> list[Trade]:
    """Eq. 5 and 30, at each node's own prices. `charges` come on top."""
    found = []
    for name, carrier in plan.scenario.carriers.items():
        groups = by_terms(plan, name)
        for direction, sign in (("import", 1), ("export", -1)):
            if groups and getattr(carrier, f"{direction}_price") is not None:
                flows = [sum(getattr(e, f"{direction}_kw") for e in group) for _, group in groups]
                prices = [on_days(plan, getattr(terms, f"{direction}_price")) for terms, _ in groups]
                kw = np.sum(flows, axis=0)
                cost = sign * annual_sum(plan, np.multiply(flows, prices).sum(axis=0))
                co2_kg = sign * annual_sum(plan, kw * hourly(plan, getattr(carrier, f"{direction}_co2")))
                found.append(Trade(name, direction, annual_sum(plan, kw), cost, co2_kg / 1000))
    return found + _pumping(plan)


def _pumping(plan: Plan) -> list[Trade]:
    scenario, drawn = plan.scenario, dict[str, np.ndarray]()
    for network, kw in pump_kw(plan).items():
        pumps = scenario.networks[network].pumps
        assert pumps
        drawn[pumps.carrier] = drawn.get(pumps.carrier, 0.0) + kw
    found = []
    for name, kw in drawn.items():
        price = all_terms(scenario, name, plan.year.values)[None].import_price
        assert price is not None
        cost = annual_sum(plan, kw * on_days(plan, price).clip(0))
        co2_kg = annual_sum(plan, kw * hourly(plan, scenario.carriers[name].import_co2).clip(0))
        found.append(Trade(name, "pumps", annual_sum(plan, kw), cost, co2_kg / 1000))
    return found


@dataclass(frozen=True)
class Charge:
    """What a carrier costs in a year besides its price."""

    carrier: str
    kind: str
    """`peak`, `carbon`, or `running` for the plants' cost of each kWh that they make of it."""
    cost: float


def charges(plan: Plan) -> list[Charge]:
    """Each node's highest import at its peak charge, the CO2 at the carbon price, and the plants' cost by the kWh."""
    traded, found = trades(plan) if plan.scenario.carbon_price else [], []
    for name in plan.scenario.carriers:
        peaks = sum(terms.peak_charge * e.import_kw.max() for terms, group in by_terms(plan, name) for e in group)
        carbon = plan.scenario.carbon_price * sum(trade.co2_t for trade in traded if trade.carrier == name)
        running = sum(
            plant.cost_per_kwh * annual_sum(plan, unit.output_kw[name])
            for unit in plan.units
            if (plant := plan.scenario.technologies[unit.technology]).cost_per_kwh and plant.rated_carrier == name
        )
        costs = {"peak": peaks, "carbon": carbon, "running": running}
        found += [Charge(name, kind, float(cost)) for kind, cost in costs.items() if cost]
    return found


def operating_cost(plan: Plan) -> float:
    return sum(trade.cost for trade in trades(plan)) + sum(charge.cost for charge in charges(plan))
