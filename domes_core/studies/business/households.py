"""Each building's bill, beside its own best supply and what it has today."""

from functools import lru_cache

from domes_core.business.case import BusinessCase
from domes_core.business.households import Household, bill_of
from domes_core.business.ownership import served_demand
from domes_core.business.today import todays_supply
from domes_core.results.plan import Plan
from domes_core.studies.own_supply import building_costs

_today = lru_cache(maxsize=4)(todays_supply)


def household_bills(case: BusinessCase) -> list[Household]:
    """One for each building that needs what the network supplies, connected or not, at the case's tariff."""
    books, owned, carrier = case.books, case.books.owned, served_demand(case.plan.scenario, case.network)
    if carrier is None:
        return []
    customers, today = {customer.node: customer for customer in owned.customers}, _today(case.plan, carrier)
    operators: dict[str, float] = {}
    for unit in owned.substations:
        cost = books.unit_purchases[unit].annual_cost + books.prices.wear([unit])
        operators[unit.node] = operators.get(unit.node, 0.0) + cost
    found = []
    for node, own in building_costs(case.plan, carrier).items():
        bill, besides = None, 0.0
        if node in customers:
            bill = bill_of(customers[node], case.assumptions, case.price, case.accounts.rate)
            besides = (
                _at_a_site(case, node, carrier) if node in owned.sites else own.local_cost - operators.get(node, 0)
            )
        now = today[node]
        found.append(
            Household(
                node, own.demand_kwh, bill, besides, own.own_cost, own.own_plants, now.cost, now.plant, now.assumed
            )
        )
    return found


def _at_a_site(case: BusinessCase, node: str, carrier: str) -> float:
    """What a building that houses the operator's plants pays for its own."""
    books, owned = case.books, case.books.owned
    own = [u for u in case.plan.units if u.node == node and carrier in u.output_kw]
    own = [unit for unit in own if unit not in owned.plants | owned.substations]
    fuels = ((fuel, kw) for unit in own for fuel, kw in unit.input_kw.items() if fuel not in (*owned.carriers, carrier))
    paid = sum(books.unit_purchases[unit].annual_cost for unit in own) + books.prices.wear(own)
    return paid + sum(books.prices.of(node, fuel, kw)[0] for fuel, kw in fuels)


def mean_cost_per_kwh(plan: Plan, carrier: str) -> float:
    """What the plan's supply of a carrier costs, over all buildings and with nobody's margin."""
    costs = building_costs(plan, carrier).values()
    return sum(own.cost for own in costs) / sum(own.demand_kwh for own in costs)
