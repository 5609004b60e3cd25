"""Whether a plan pays its district against the reference case, and what each kWh of demand costs in it."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from domes_core.results.costs import charges, investment, purchases, trades
from domes_core.results.energy import demand_kwh
from domes_core.results.hourly import annual_sum
from domes_core.results.plan import Plan
from domes_core.results.reference import Reference

HORIZON_YEARS = 20


@dataclass(frozen=True)
class Appraisal:
    """A plan against the reference case, in EUR, for all of the district's owners together."""

    extra_investment: float
    running_saving: float
    """A year, on energy and upkeep."""
    net_present_value: float

    @property
    def payback_years(self) -> float | None:
        """Without interest or replacements. None if the running costs never win the extra investment back."""
        if self.extra_investment <= 0 <= self.running_saving:
            return 0.0
        return self.extra_investment / self.running_saving if self.running_saving > 0 else None


def present_value_factor(interest_rate: float, years: float) -> float:
    """What 1 EUR at the end of each year is worth today."""
    return (1 - (1 + interest_rate) ** -years) / interest_rate if interest_rate > 1e-9 else years


def appraise(plan: Plan, reference: Reference) -> Appraisal | None:
    """None if the reference leaves a demand out.

    The net present value discounts the saving in annual cost. Annuities make that the same as replacing what wears
    out before the horizon, and crediting the years that are left in what outlives it.
    """
    if reference.gaps:
        return None
    upkeep = sum(purchase.upkeep for purchase in purchases(plan))
    return Appraisal(
        round(investment(plan) - reference.investment, 2),
        round(reference.operating_cost + reference.upkeep - plan.operating_cost - upkeep, 2),
        (reference.annual_cost - plan.annual_cost) * present_value_factor(plan.scenario.interest_rate, HORIZON_YEARS),
    )


def delivered_costs(plan: Plan) -> dict[str, float]:
    """EUR for each kWh of demand, by carrier. Times the demands, they add up to the annual cost.

    A carrier bears its trade, lines, pumps, connections and stores. A plant's cost and fuel are shared among its
    outputs by energy. Whatever serves no demand, such as power that is only sold, is spread evenly over all demand.
    """
    demands = {carrier: kwh for carrier, kwh in demand_kwh(plan).items() if kwh > 0}
    if not demands:
        return {}
    direct: dict[str, float] = defaultdict(float)
    bought = purchases(plan)
    for purchase in bought[len(plan.units) :]:
        direct[purchase.name] += purchase.annual_cost
    for trade in trades(plan):
        direct[trade.carrier] += trade.cost
    for charge in charges(plan):
        direct[charge.carrier] += charge.cost
    for network in plan.scenario.networks:
        for pumps in trades(replace(plan, lines=tuple(n for n in plan.lines if n.carrier == network), exchanges=())):
            cost = pumps.cost + plan.scenario.carbon_price * pumps.co2_t
            direct[pumps.carrier] -= cost
            direct[network] += cost
    plants = []
    for unit, purchase in zip(plan.units, bought, strict=False):
        store = plan.scenario.technologies[unit.technology].stores
        taken = {} if store else {c: kwh for c, kw in unit.input_kw.items() if (kwh := annual_sum(plan, kw)) > 1e-3}
        made = {carrier: max(annual_sum(plan, kw), 1e-9) for carrier, kw in unit.output_kw.items()}
        plants.append((purchase.annual_cost, taken, made))
    useful = set(demands)
    for _ in plan.scenario.carriers:
        useful |= {carrier for _, taken, made in plants if useful & set(made) for carrier in taken}
    at = {carrier: i for i, carrier in enumerate(sorted(useful))}
    kwh_used, costs = np.diag([demands.get(c, 0.0) for c in at]), np.array([direct[c] for c in at])
    for annual_cost, taken, made in plants:
        for fuel in useful & set(taken):
            kwh_used[at[fuel], at[fuel]] += taken[fuel]
        for carrier in useful & set(made):
            share = made[carrier] / sum(made[c] for c in made if c in useful)
            costs[at[carrier]] += share * annual_cost
            for fuel, kwh in taken.items():
                kwh_used[at[carrier], at[fuel]] -= share * kwh
    prices = np.linalg.solve(kwh_used, costs)
    rest = (plan.annual_cost - sum(prices[at[c]] * kwh for c, kwh in demands.items())) / sum(demands.values())
    return {carrier: float(prices[at[carrier]] + rest) for carrier in demands}
