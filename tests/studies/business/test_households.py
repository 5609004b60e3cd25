"""Each building's year, by hand. `tests/business/village.py` has the plan, and the annuity is 1.21 / 2.1."""

from dataclasses import replace

import pytest
from pytest import approx

from domes_core import business_case, household_bills
from domes_core.business.households import worse_off
from domes_core.scenario.edits.node_edits import update_nodes
from domes_core.views.business import colourings
from domes_core.views.business.households import verdict
from domes_core.views.business.language import Language
from tests.business.village import village_plan

ANNUITY = 1.21 / 2.1
TARIFF = {"years": 2, "price": 0.132, "connection_fee": 4000, "standing_charge": 500, "capacity_charge": 25}


def test_the_bill_against_the_own_best_supply_and_today():
    """House a's boiler would cost 10,000 EUR, with 100 of upkeep and 8,760 of gas. House b's costs 20,000."""
    a, b, c = bills = household_bills(business_case(village_plan(), **TARIFF))
    assert a.cost == approx(0.132 * 87_600 + 500 + 25 * 10 + 4000 * ANNUITY)
    assert (a.alternative, a.alternative_plants) == (approx(10_000 * ANNUITY + 100 + 8760), ("boiler",))
    assert (a.today, a.today_assumed) == (approx(8860), True)
    assert (a.saving, b.saving) == approx((3.94, -240.55), abs=0.01)
    assert (c.node, c.cost, c.saving, c.alternative) == ("c", None, None, approx(7500 * ANNUITY + 75 + 4380))
    assert worse_off(bills) == [b]
    assert verdict(bills, 0.132, Language()).startswith("At 13.20\xa0ct/kWh, 1 of 2 customers pay no more")


def test_the_map_colours_the_customers_by_what_they_lose_or_gain():
    bills = household_bills(business_case(village_plan(), **TARIFF))
    for today, expected in (
        (False, ["Up to 10 % less (1)", "Up to 10 % more (1)"]),
        (True, ["Over 10 % more (2)"] * 2),
    ):
        paint = colourings.savings(bills, 0.132, Language(), today=today)
        assert [paint.classes[i].label for i in paint.nodes.values()] == expected
    paint = colourings.bills(bills, 0.132, Language())
    assert (paint.nodes["a"] < paint.nodes["b"], "c" in paint.nodes) == (True, False)
    assert paint.node_words["a"].startswith("On the network 14,618\xa0€")


def test_a_building_that_owns_its_substation_pays_for_it_besides():
    a, *_ = household_bills(business_case(village_plan(), years=2, price=0.1, substations="building"))
    assert (a.bill, a.besides, a.cost) == approx((8760, 4000 * ANNUITY, 8760 + 4000 * ANNUITY))


@pytest.mark.parametrize("more", [{}, {"substations": "building"}, {"connection_fee": 900, "capacity_charge": 30}])
def test_at_the_break_even_price_the_buildings_pay_the_plans_cost(more):
    plan = village_plan(20)
    paid = (h.alternative if h.cost is None else h.cost for h in household_bills(business_case(plan, **more)))
    assert sum(paid) == approx(plan.annual_cost)


@pytest.mark.parametrize(("words", "plant"), [("Erdgas", "boiler"), ("Heizöl", "oil_boiler"), ("a stove", None)])
def test_todays_plant_is_what_the_building_states(words, plant):
    plan = village_plan(catalogue="germany")
    plan = replace(plan, scenario=update_nodes(plan.scenario, ["a"], present_heating=words))
    a, *_ = household_bills(business_case(plan))
    assert (a.today_plant, a.today_assumed, a.today is None) == (plant, False, plant is None)
