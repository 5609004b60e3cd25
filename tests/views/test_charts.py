"""Each chart's totals are those of the audited plan: one worked by hand, and some of random districts."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

from domes_core.results.audit import audit
from domes_core.results.costs import investment, trades
from domes_core.results.economics import delivered_costs
from domes_core.results.energy import balance, content_kwh, demand_kwh
from domes_core.results.hourly import annual_sum, hourly
from domes_core.scenario.geometry import street_lengths_m
from domes_core.views import capacity, flows, money, tables
from domes_core.views.answer import about_reference, answer
from tests.cases import random_district, solved
from tests.hand_plan import COLD, HOUSE, bare_plan, hand_plan


@cache
def plan_of(case):
    if isinstance(case, int):
        return solved(random_district(case, switched=False, days=(1,) * 100 + (101,) * 265))
    return {"hand": hand_plan, "bare": bare_plan}[case]()


@pytest.fixture(params=["hand", "bare", 1, 2])
def plan(request):
    audit(found := plan_of(request.param))
    return found


def total(figure, axis="x"):
    return sum(sum(trace[axis]) for trace in figure.data) if figure else 0


def series(figure):
    return {trace.name: np.array(trace.y) for trace in figure.data}


def test_capacity_bars_hold_every_plant_and_line(plan):
    sizes, lengths_m = sum(unit.size for unit in plan.units), street_lengths_m(plan.scenario)
    by_technology = capacity.capacity_by_technology(plan)
    assert total(by_technology) == approx(sizes)
    assert sum(by_technology.data[0].x) == approx(sum(unit.existing_size for unit in plan.units))
    assert sum(total(capacity.capacity_by_node(plan, stores=s)) for s in (False, True)) == approx(sizes, abs=1e-4)
    assert total(capacity.length_by_network(plan)) == approx(sum(lengths_m[line.street] for line in plan.lines))
    for carrier in {line.carrier for line in plan.lines}:
        kw = sum(line.capacity_kw for line in plan.lines if line.carrier == carrier)
        assert total(capacity.capacity_by_line(plan, carrier), "y") == approx(kw, abs=1e-4)


def test_a_towns_lines_share_their_bars():
    plan = hand_plan()
    line = replace(plan.lines[0], existing_kw=0.0)
    town = replace(plan, lines=tuple(replace(line, capacity_kw=float(kw)) for kw in range(1, 901)))
    (bars,) = capacity.capacity_by_line(town, line.carrier).data
    assert (len(bars.y), bars.y[0], bars.hovertext[0]) == (300, 899, "3 lines, on average: 899 kW new")
    assert np.dot(bars.y, bars.width) == 900 * 901 / 2


def test_costs_add_up_to_the_plans(plan):
    capital, operating = money.cost_split(plan).data
    assert [1e3 * sum(capital.x), 1e3 * sum(operating.x)] == approx([plan.capital_cost, plan.operating_cost], abs=0.01)
    sums = tables.costs(plan).sum(numeric_only=True)
    assert [sums.annual_cost_eur, sums.investment_eur, sums.co2_t] == approx(
        [plan.annual_cost, investment(plan), plan.co2_t]
    )
    reference = answer(plan).reference
    in_plan, in_reference = np.sum([bar.x for bar in money.cost_against_reference(plan, reference).data], axis=0)
    assert [1e3 * in_plan, 1e3 * in_reference] == approx([plan.annual_cost, reference.annual_cost])
    assert money.co2_against_reference(plan, reference).data[0].x == approx((plan.co2_t, reference.co2_t))
    assert sum(price * demand_kwh(plan)[c] for c, price in delivered_costs(plan).items()) == approx(plan.annual_cost)


def test_balances_close_each_day_and_hour_at_each_node(plan):
    for node in [None, *plan.scenario.nodes]:
        terms = balance(plan, node and node.id)
        for carrier in {flow.carrier for flow in terms}:
            year = series(flows.year_balance(plan, terms, carrier))
            assert sum(year.values()) == approx(np.zeros(365), abs=1e-3)
            assert sum(series(flows.day_balance(plan, terms, carrier, 200)).values()) == approx(np.zeros(24), abs=1e-4)
            demands = [n.demand[carrier] for n in ([node] if node else plan.scenario.nodes) if carrier in n.demand]
            assert -np.sum(year.get("Demand", 0)) == approx(sum(annual_sum(plan, hourly(plan, d)) for d in demands))


def test_the_sankey_diagram_loses_nothing(plan):
    trace = flows.sankey(plan, balance(plan)).data[0]
    link, count = trace.link, len(trace.node.label)
    into, out_of = (np.bincount(ends, link.value, count) for ends in (link.target, link.source))
    passed = (into > 0) & (out_of > 0)
    assert into[passed] == approx(out_of[passed], abs=1e-4)
    named = {word: [f" {word}<br>" in name for name in trace.node.label] for word in ("bought", "demand")}
    bought_kwh = sum(trade.energy_kwh for trade in trades(plan) if trade.direction == "import")
    assert 1e3 * out_of[named["bought"]].sum() == approx(bought_kwh, abs=0.01)
    assert 1e3 * into[named["demand"]].sum() == approx(sum(demand_kwh(plan).values()))


def test_stores_are_drawn_from_their_midnights(plan):
    drawn = [flows.store_content(plan, carrier) for carrier in plan.scenario.carriers]
    midnights = sum(trace.y[::24] for figure in drawn if figure for trace in figure.data)
    assert midnights == approx(sum(unit.midnight_kwh for unit in plan.units if unit.midnight_kwh is not None))


def test_the_hand_plans_flows():
    plan = hand_plan()
    year = {name: kwh.sum() for name, kwh in series(flows.year_balance(plan, balance(plan), "power")).items()}
    assert year == {"Panels": 180e3, "Bought": 180_600, "Demand": -87_600, "Chiller, input": -219e3, "Sold": -54e3}
    assert [series(flows.day_balance(plan, balance(plan), "power", d))["Panels"][0] for d in (65, 66)] == [0, 50]
    at_house = {flow.kind: flow.kwh for flow in balance(plan, HOUSE) if flow.carrier == COLD}
    assert at_house == approx({"received": 788_400, "demand": 788_400, "charged": 43_800, "discharged": 43_800})
    assert content_kwh(plan, plan.units[2])[[0, 1, 12, 23, 24]].tolist() == [0, 10, 120, 10, 0]


def test_the_hand_plans_indicators():
    carriers, networks, technologies = tables.indicators(hand_plan()).values()
    assert carriers.self_sufficiency_percent[0] == approx(100 * (1 - 180_600 / 306_600))
    assert networks.iloc[1].tolist() == approx([COLD, 100, 788.4, 87.6, 10, 7.884])
    assert technologies.full_load_hours[:2].tolist() == [1800, 8760]
    assert technologies.full_cycles[2] == 365


def test_the_hand_plans_answer():
    found = answer(hand_plan())
    assert found.sentences.startswith("Build 100 kWp of panels, 60 kW of chiller, 120 kWh of ")
    assert found.sentences.endswith("the district as a whole pays 14.4 k€ a year less and emits 42 t less CO₂.")
    shown = [headline.shown for headline in found.headlines]
    assert shown == ["44.5 k€", "72 t", "123.2 k€", "179.4 k€", "4.6 years", "11.36 %"]
    assert "pays nothing for what exists" in about_reference(found.plan)
    assert money.search_progress(found.plan).data[0].y[-1] == approx(found.plan.annual_cost / 1e3)
    assert answer(bare_plan()).sentences.startswith("Build nothing new.")
