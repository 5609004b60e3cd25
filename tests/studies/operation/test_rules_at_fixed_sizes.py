"""A least renewable share and a cost for each kWh at fixed sizes, and what is run without a model."""

from functools import cache

import pytest
from pytest import approx

import domes_core as domes
from domes_core.model.problem import make_problem
from domes_core.results.files import summary
from domes_core.scenario.schema import Future
from domes_core.sizing.pinned import pinned
from domes_core.studies.full_year import run
from domes_core.studies.full_year.check import checked
from domes_core.studies.full_year.stretch import EVERY_DAY
from domes_core.studies.operation import direct
from domes_core.studies.operation.branches import Branches
from domes_core.studies.what_if import redispatch
from domes_core.studies.what_if.variants import inputs_in
from domes_core.views.answer import answer
from domes_core.views.year import verdict
from tests.cases import NOON, InlineExecutor, allows, converter, district, house, needs, solved
from tests.what_if_cases import inline  # noqa: F401
from tests.year_cases import GAS, days, there, year_of


def check(plan):
    return checked(plan, InlineExecutor(), lambda share, text: None, lambda: False)


@cache
def site(chips_kw):
    """10 kW, and 20 on 20 January. Heat costs 0.1 from gas, and 0.2 + 0.05 from chips, of which 60 % are asked for."""
    plants = {
        "gas": converter("gas", "heat"),
        "chips": converter("chips", "heat", renewable_share=1, cost_per_kwh=0.05),
    }
    hub = {"technologies": allows(gas=there(20), chips=there(chips_kw))}
    scenario = district(
        {"hub": hub, "a": {"demand": needs("heat", "need")}},
        streets=[("hub", "a", 1, {"lines": {"heat": {"existing_kw": 30}}})],
        columns={"need": year_of(10, (*days(20, 20), 20))},
        carriers=GAS | {"chips": {"import_price": 0.2, "everywhere": True}},
        technologies=plants,
        networks={"heat": {"min_renewable_share": 0.6}},
    )
    return solved(scenario)


@pytest.mark.parametrize("part_days", [1500, 300])
def test_the_real_year_keeps_the_share_though_gas_alone_is_cheaper(monkeypatch, part_days):
    monkeypatch.setattr(run, "PART_DAYS", part_days)
    found = check(site(7))
    assert found.annual_cost == approx(87_840 * (0.4 * 0.1 + 0.6 * 0.25))
    assert (found.renewable_shares, found.missed_shares) == ({"heat": approx(0.6)}, {})


def test_a_share_that_the_real_year_cannot_keep_is_named_and_no_demand_is_cut_for_it():
    found = check(site(6))
    assert (found.holds, found.renewable_shares) == (True, {"heat": approx(6 * 8760 / 87_840)})
    assert "Its heat network is 59.8 % renewable, below the least of 60 %." in verdict(found)


def test_a_what_if_keeps_the_share_or_says_that_it_cannot():
    plan = site(7)
    (bar,) = domes.sweep(plan, {"import_prices.gas": (0.5, 3)}).bars
    assert bar.low.fixed.annual_cost == approx(8760 * (4 * 0.05 + 6 * 0.25))
    assert bar.high.fixed.annual_cost == approx(8760 * (3 * 0.3 + 7 * 0.25))
    more = redispatch.operate(plan, inputs_in(plan, Future(demands={"heat": 1.4})), 1e4).outcome
    assert (more.state, more.fails) == ("under_share", True)
    assert "50.0 %" in more.note


def test_every_plan_shows_its_share():
    assert summary(site(7))["renewable_shares"] == [{"carrier": "heat", "share": approx(0.6)}]
    assert "runs on 60 % renewable and waste energy (the least allowed is 60 %)" in answer(site(7)).sentences


@pytest.mark.parametrize(("price", "sold_kw", "left"), [(0.05, 3, 0), (-0.05, 0, 1)])
def test_a_house_with_no_choice_needs_no_model_and_costs_what_the_model_finds(monkeypatch, price, sold_kw, left):
    """The pump takes 2 kW, or 3 on 20 January, when 1 kW of heat is lacking. With 1 kW for light, 6 of PV leave 3."""
    plants = {
        "pump": converter("power", "heat", 3, cost_per_kwh=0.01),
        "pv": {"kind": "renewable", "output": "power", "availability": "sun", "curtailable": True, "cost_per_size": 0},
    }
    plan = solved(
        house(
            plants,
            needs("heat", "need") | needs("power", 1),
            allowed=allows(pump=there(9), pv=there(6)),
            columns={"need": year_of(6, (*days(20, 20), 10)), "sun": NOON},
            carriers={"power": {"import_price": 0.3, "export_price": price, "everywhere": True}, "heat": {}},
        )
    )
    assert len(Branches(pinned(make_problem(plan.scenario, plan.year, EVERY_DAY), plan)).layout.sites) == left
    sold = price * 4 * (365 * sold_kw - bool(sold_kw))
    cost = 0.3 * 20 * (3 * 365 + 1) - sold + 0.01 * 24 * (6 * 365 + 3)
    found = [check(plan)]
    monkeypatch.setattr(direct, "followers", lambda problem, wanted: [])
    for each in (*found, check(plan)):
        assert (each.annual_cost, each.failures[0].energy_kwh) == approx((cost, 24))
        assert [(f.carrier, f.energy_kwh) for f in each.outage.lost] == [("heat", approx(240))]
