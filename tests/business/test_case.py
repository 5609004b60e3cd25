"""The operator's figures, against sums worked by hand. `village.py` has the plan."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from domes_core import ScenarioError, business_case
from domes_core.business import finance
from domes_core.business.accounts import Accounts, Sales
from domes_core.business.books import Item, Running
from domes_core.scenario.business import Business
from domes_core.scenario.cases import same_inputs
from domes_core.scenario.edits.catalogue_edits import rename_carrier
from domes_core.scenario.files.load_save import pack, unpack
from tests.business.village import FUEL, SOLD_KWH, village, village_plan
from tests.cases import random_district, solved
from tests.hand_plan import COLD, bare_plan, hand_plan

EVERYTHING = {
    "years": 12, "connection_fee": 2000, "standing_charge": 300, "capacity_charge": 20, "planning_share": 0.1,
    "contingency_share": 0.05, "grant_share": 0.3, "staff_cost": 900, "administration_cost": 400, "tariff_rise": 0.02,
    "energy_price_rise": 0.04, "cost_rise": 0.03, "loan_share": 0.6, "loan_years": 15, "joining_years": 3,
}  # fmt: skip


def test_the_plain_case():
    """At 25 ct: 87,600 - 18,396 - 1,000 = 68,204 a year. 90,000 x^2 = 68,204 (x + 1) gives x = 1.32833."""
    case = business_case(village_plan(), price=0.25, years=2)
    assert (case.network, case.investment, case.sold_kwh) == ("mains", approx(90_000), approx(SOLD_KWH))
    by_group = {outlay.group: outlay.investment for outlay in case.outlays()}
    assert by_group == approx({"plant": 50_000, "mains": 20_000, "service": 10_000, "substation": 10_000})
    assert case.cash_flow == approx([-90_000, 68_204, 68_204])
    assert case.npv == approx(-90_000 + 68_204 / 1.1 + 68_204 / 1.21)
    assert case.irr == approx(0.32833, abs=1e-5)
    assert case.payback_years == approx(90_000 / 68_204)
    assert case.funding_gap == 0
    assert case.break_even_price == approx((90_000 * 1.21 / 2.1 + 19_396) / SOLD_KWH)


def test_the_value_that_sophena_gives_for_vdi_2067():
    item, idle = Item("plant", "any", 10_000, 8, 0, 0), Running(0, 0, 0, 0, 0, 0)
    accounts = Accounts([item], idle, Sales(1, 1, 1), Business(years=20, cost_rise=0.03), 0.02)
    assert accounts.annuities["capital"] == approx(1657.44, abs=0.005)


def test_a_grant_with_planning_and_contingency():
    """90,000 x 1.15 = 103,500, of which 40 % is 41,400. At 10 ct a year leaves 15,644, worth 27,150.74 in all."""
    terms = {"price": 0.1, "years": 2, "planning_share": 0.1, "contingency_share": 0.05, "grant_share": 0.4}
    case = business_case(village_plan(), **terms)
    assert (case.investment, case.grants) == approx((103_500, 41_400))
    assert case.cash_flow == approx([-62_100, 15_644, 15_644])
    assert (case.funding_gap, case.gap_before_grants) == approx((34_949.26, 76_349.26), abs=0.01)
    assert case.payback_years is None


def test_the_whole_tariff_with_staff_and_price_rises():
    """Year 1: 70,080 + 2 x 500 + 40 x 25 = 72,080 comes in. Fuel, and 1,000 + 3,000 + 600, go out."""
    tariff = {"price": 0.2, "connection_fee": 4000, "standing_charge": 500, "capacity_charge": 25}
    rises = {"tariff_rise": 0.1, "energy_price_rise": 0.5, "cost_rise": 0.2}
    case = business_case(village_plan(), years=2, staff_cost=3000, administration_cost=600, **tariff, **rises)
    assert case.cash_flow == approx([-82_000, 72_080 - FUEL - 4600, 79_288 - 27_594 - 5520])
    levelled = {"capital": 108_900, "demand": FUEL * 2.6, "operation": 4000 * 2.3, "other": 600 * 2.3, "proceeds": 0}
    assert case.cost_per_kwh == approx({group: cost / 2.1 / SOLD_KWH for group, cost in levelled.items()})


def test_a_replacement_and_residual_values():
    """Over 3 years the plant is bought again in year 2 for 60,500, and half is left. Of the rest, a quarter is."""
    rows = business_case(village_plan(4, plant_years=2), years=3, cost_rise=0.1, grant_share=0.5).accounts.rows
    assert rows["replacements"] == approx([0, 0, -60_500, 0])
    assert rows["residual_value"] == approx([0, 0, 0, 30_250 + 10_000])
    assert rows["grants"] == approx([45_000, 0, 0, 0])


def test_a_lifetime_that_ends_within_a_year():
    again, left = finance.renewals(2.5, 0, 6, 0)
    assert (again.tolist(), left) == ([0, 0, 0, 1, 0, 1, 0], approx(0.6))


def test_a_loan():
    """Half of 90,000 at 20 % over 2 years takes 45,000 x 1.44 / 2.2 = 29,454.55 a year."""
    loan = business_case(village_plan(), price=0.25, years=2, loan_share=0.5, loan_rate=0.2, loan_years=2).financing
    assert loan.owners_cash_flow == approx([-45_000, 38_749.45, 38_749.45], abs=0.01)
    assert loan.least_cover == approx(68_204 / 29_454.55)
    assert loan.owners_irr == approx(0.45352, abs=1e-5)


def test_a_loan_that_outlasts_the_period_is_paid_off_at_its_end():
    loan = business_case(village_plan(), years=2, loan_share=1, loan_rate=0, loan_years=10).financing
    assert loan.payments == approx([0, 9000, 81_000])


def test_customers_who_join_over_two_years():
    """Half of the service pipes and substations wait a year. The plant first makes 22 of its 42 kW."""
    case = business_case(village_plan(), price=0.25, years=2, joining_years=2, connection_fee=1000)
    first = 43_800 - FUEL * 22 / 42 - 1000
    assert case.cash_flow == approx([-80_000 + 1000, first - 10_000 + 1000, 68_204 + 5000])
    assert case.investment == approx(90_000)


def test_buildings_can_own_their_substations():
    case = business_case(village_plan(), substations="building", years=2)
    assert case.investment == approx(80_000)
    assert case.books.own_cost["a"] == approx(4000 * 1.21 / 2.1)


def test_sign_up():
    """With half: a plant of 22 kW for 30,000, the main, and 10,000 more. The value is linear in the share."""
    case = business_case(village_plan(), price=0.25, years=2)
    half = case.sign_up[1]
    assert (half.share, half.investment) == (0.5, approx(60_000))
    assert half.break_even_price == approx((60_000 * 1.21 / 2.1 + 600 + 9636) / 175_200)
    always, with_all = 30_000 * 1.21 / 2.1 + 200 + 876, 87_600 - 60_000 * 1.21 / 2.1 - 800 - 17_520
    assert case.least_sign_up == approx(always / with_all)
    assert business_case(village_plan(), price=0.1, years=2).least_sign_up is None


def test_at_the_break_even_price_the_cash_flow_is_worth_nothing():
    plan = village_plan(7, plant_years=4.5)
    even = business_case(plan, price=0.01, **EVERYTHING).break_even_price
    case = business_case(plan, price=even, **EVERYTHING)
    assert sum(money / 1.1**year for year, money in enumerate(case.cash_flow)) == approx(0, abs=1e-6)
    assert (case.npv, case.irr) == approx((0, 0.1), abs=1e-6)
    assert business_case(plan, **EVERYTHING).price == approx(even)


@pytest.mark.parametrize(
    ("flow", "rate"),
    [
        ([-100, 110], 0.1),
        ([-100, 50], -0.5),
        ([-100, -5], None),
        ([0, 5], None),
        ([-100, 230, -132], None),
        ([0, 0], None),
    ],
)
def test_a_rate_of_return_is_given_only_where_there_is_one(flow, rate):
    assert finance.rate_of_return(np.array(flow, float)) == approx(rate)


def test_payback_counts_from_when_the_sum_stays_above_zero():
    assert finance.payback_years(np.array([-10.0, 20, -30, 40])) == 2.5


def costs_in_all(case):
    return sum(case.accounts.annuities.values()) + sum(case.books.own_cost.values())


@pytest.mark.parametrize("owner", ["operator", "building"])
def test_the_operators_and_the_households_costs_add_up_to_the_plans(owner):
    plan = village_plan(20)
    assert costs_in_all(business_case(plan, substations=owner)) == approx(plan.annual_cost)


@pytest.mark.parametrize("network", ["heat", "electricity"])
def test_they_add_up_with_a_chp_two_networks_and_a_carbon_price(network):
    scenario = random_district(3, switched=False)
    networks = {name: n.model_copy(update={"lifetime_years": 20}) for name, n in scenario.networks.items()}
    plan = solved(scenario.model_copy(update={"networks": networks, "carbon_price": 40}))
    case = business_case(plan, network=network)
    assert case.books.running.by_products > 0
    assert costs_in_all(case) == approx(plan.annual_cost)


def test_a_network_without_substations_whose_plant_shares_its_site():
    """The chiller takes 219,000 kWh at 20 ct. The panels also feed the house, so they are not the operator's."""
    case = business_case(hand_plan())
    assert (case.network, case.investment, case.sold_kwh) == (COLD, approx(22_000), approx(90 * 8760))
    assert case.books.running.energy == approx(43_800)
    assert costs_in_all(case) == approx(hand_plan().annual_cost)


@pytest.mark.parametrize(
    ("plan", "changes", "words"),
    [
        (bare_plan, {}, "has a customer"),
        (village_plan, {"network": "main"}, "mains"),
        (village_plan, {"price": -1}, "business.price"),
        (village_plan, {"price": float("nan")}, "business.price"),
        (village_plan, {"years": 0}, "business.years"),
        (village_plan, {"grant_share": 40}, "5 % is 0.05"),
        (village_plan, {"prise": 1}, "price"),
    ],
)
def test_bad_input_is_named(plan, changes, words):
    with pytest.raises(ScenarioError, match=words):
        business_case(plan(), **changes)


def test_a_scenario_keeps_its_assumptions_and_its_plan():
    stated = village(business={"network": "mains", "price": 0.25, "years": 2})
    assert unpack(pack(stated)).business == stated.business
    assert same_inputs(stated, village())
    assert rename_carrier(stated, "mains", "water").business.network == "water"
    assert business_case(replace(village_plan(), scenario=stated)).cash_flow == approx([-90_000, 68_204, 68_204])
