"""The reference case: each building on its own, buying what can be bought and making the rest in one simple plant."""

from dataclasses import dataclass

import numpy as np

from domes_core.results.costs import annual_share
from domes_core.results.hourly import annual_sum, hourly, on_days
from domes_core.results.plan import Plan
from domes_core.scenario.connecting import is_banned
from domes_core.scenario.rules import design_peaks_kw, output_per_size
from domes_core.scenario.schema import Node, Plant, Scenario
from domes_core.scenario.tariffs import all_terms
from domes_core.scenario.wording import node_title


@dataclass(frozen=True)
class Reference:
    """Costs are EUR a year, on the same typical days as the plan."""

    investment: float
    capital_cost: float
    operating_cost: float
    co2_t: float
    gaps: tuple[str, ...]
    """Demands that are left out because nothing simple can meet them. With any, savings mean nothing."""
    plants: tuple[tuple[str, str], ...] = ()
    """Each carrier that is made, with each technology that makes it somewhere."""
    upkeep: float = 0.0
    """The part of the capital cost that is operation and maintenance."""

    @property
    def annual_cost(self) -> float:
        return self.capital_cost + self.operating_cost


def _fuel(scenario: Scenario, plant: Plant) -> str | None:
    return next((c for c in plant.takes if scenario.carriers[c].import_price is not None), None)


def reference_plant(scenario: Scenario, node: Node, carrier: str, peak_kw: float) -> str | None:
    """The named technology. Else the plainest that makes this carrier alone: allowed here, and cheapest to install."""
    options = {
        name: plant
        for name, plant in scenario.technologies.items()
        if carrier in plant.conversions and _fuel(scenario, plant)
        if all(scenario.carriers[c].import_price is not None for c in plant.also_takes)
    }
    if carrier in scenario.reference:
        return scenario.reference[carrier] if scenario.reference[carrier] in options else None
    ranked = [
        (
            is_banned(scenario, plant),
            plant.switched,
            name not in node.technologies,
            plant.fixed_cost + plant.cost_per_size * peak_kw,
            name,
        )
        for name, plant in options.items()
        if len(plant.makes) == 1
    ]
    return min(ranked)[-1] if ranked else None


def reference_case(plan: Plan) -> Reference:
    """What the plan's district would cost with no network, no store and no choice. Plants are sized to their peak.

    Each building pays its own tariff, whatever the limits on what it may buy.
    """
    scenario = plan.scenario
    terms = {carrier: all_terms(scenario, carrier, plan.year.values) for carrier in scenario.carriers}
    investment = capital_cost = upkeep = operating_cost = co2_kg = 0.0
    gaps, design_kw = [], design_peaks_kw(scenario, plan.year.demand_kw)
    plants: dict[tuple[str, str], None] = {}
    for node in scenario.nodes:
        bought: dict[str, np.ndarray] = {}
        for carrier, demand in node.demand.items():
            fuel, kw = carrier, hourly(plan, demand)
            if not kw.any():
                continue
            if scenario.carriers[carrier].import_price is None or carrier in scenario.reference:
                name = reference_plant(scenario, node, carrier, kw.max()) or ""
                plant = scenario.technologies.get(name)
                supply = None if plant is None else _run(plan, plant, carrier, kw)
                if plant is None or supply is None:
                    gaps.append(f"{carrier} at {node_title(node.id, node.name or node.address)}")
                    continue
                fuel, kw, load_kw = supply
                plants[carrier, name] = None
                for other, share in plant.also_takes.items():
                    bought[other] = bought.get(other, 0.0) + share * load_kw
                operating_cost += plant.cost_per_kwh * annual_sum(plan, load_kw)
                size = max(
                    float(load_kw.max()), design_kw.get((node.id, carrier), 0.0) / output_per_size(plant, carrier)
                )
                price = plant.fixed_cost + plant.cost_per_size * size
                investment += price * (1 - plant.grant_share)
                capital_cost += price * annual_share(scenario.interest_rate, plant)
                upkeep += price * plant.om_share
            bought[fuel] = bought.get(fuel, 0.0) + kw
        for fuel, kw in bought.items():
            tariff = terms[fuel][node.tariffs.get(fuel)]
            assert tariff.import_price is not None
            operating_cost += annual_sum(plan, kw * on_days(plan, tariff.import_price)) + tariff.peak_charge * kw.max()
            co2_kg += annual_sum(plan, kw * hourly(plan, scenario.carriers[fuel].import_co2))
    operating_cost += scenario.carbon_price * co2_kg / 1000
    return Reference(investment, capital_cost, float(operating_cost), co2_kg / 1000, tuple(gaps), tuple(plants), upkeep)


def _run(plan: Plan, plant: Plant, carrier: str, demand_kw: np.ndarray) -> tuple[str, np.ndarray, np.ndarray] | None:
    """Fuel, hourly input and load of a plant that follows the demand, whatever its minimum load."""
    fuel = _fuel(plan.scenario, plant)
    curve, rated = plant.conversions[carrier], plant.conversions[plant.rated_carrier]
    on, correction = demand_kw > 0, hourly(plan, curve.correction)
    if fuel is None or not curve.slope_of(fuel) or (correction[on] == 0).any():
        return None
    input_kw = np.zeros_like(demand_kw)
    input_kw[on] = np.maximum(demand_kw[on] / correction[on] - curve.offset_kw, 0) / curve.slope_of(fuel)
    rated_kw = hourly(plan, rated.correction) * (rated.slope_of(fuel) * input_kw + rated.offset_kw * on)
    return fuel, input_kw, rated_kw
