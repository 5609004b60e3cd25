"""The full year, on cases worked out by hand."""

import json
import sys
from dataclasses import replace

import numpy as np
import pytest

from domes_core.cli import main
from domes_core.errors import NoPlanFoundError
from domes_core.results.files import read_plan, write_plan
from domes_core.results.year_check import read_check, write_check
from domes_core.search import tasks
from domes_core.sizing.pinned import pinned
from domes_core.studies.full_year import operate, run
from domes_core.studies.full_year.check import Holder, checked
from domes_core.views import year as words
from tests.cases import InlineExecutor, allows, converter, district, hours, needs, problem_of, sizes, solved
from tests.hand_plan import COLD, hand_plan
from tests.hand_plan import HOUSE as CAFE
from tests.year_cases import GAS, HOUSE, cold_spell_plan, days, there, year_of

BOILER = {"boiler": converter("gas", "heat")}
TANK = {"tank": {"kind": "storage", "carrier": "heat", "cost_per_size": 1}}


def check(plan, cancelled=lambda: False):
    return checked(plan, InlineExecutor(), lambda share, text: None, cancelled)


def hold(plan, found, seconds=1e4):
    return Holder(InlineExecutor(), seconds, lambda progress: None, lambda: False).hold(plan, found, 0)


def energy(failures):
    return {(f.kind, f.node): pytest.approx(f.energy_kwh, abs=1e-4) for f in failures}


@pytest.fixture
def no_outage(monkeypatch):
    """Saves building one more model."""
    monkeypatch.setattr("domes_core.studies.full_year.check._outage", lambda *arguments: None)


@pytest.fixture(scope="module")
def cold():
    return cold_spell_plan(), check(cold_spell_plan())


def test_a_cold_spell_that_the_typical_day_misses_is_found(cold):
    _, found = cold
    (failure,) = found.failures
    assert (failure.kind, failure.node, failure.carrier) == ("unmet", HOUSE, "heat")
    assert failure.hours == tuple(range(*days(20, 22)))
    assert failure.kw == pytest.approx((6,) * 72)
    assert (found.holds, found.failing_days) == (False, (20, 21, 22))
    assert (found.annual_cost, found.co2_t) == pytest.approx((70 + 8760, 17.52))
    assert "432 kWh of demand goes unmet in 72 hours" in words.verdict(found)
    assert (found.outage.day, found.outage.air_temperature_c) == (21, -9)
    assert energy(found.outage.lost) == {("unmet", HOUSE): 16 * 24}


def test_the_command_makes_it_hold(cold, tmp_path, monkeypatch, capsys):
    plan, found = cold
    write_plan(plan, tmp_path / "a")
    write_check(found, tmp_path / "a")
    for flags, status in ((["--hold"], 2), (["--hold", "--out", "a"], 2), (["--hold", "--out", "b"], 0)):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(sys, "argv", ["domes", "year", "a", "--workers", "1", *flags])
        with pytest.raises(SystemExit) as ended:
            main()
        assert ended.value.code == status
    assert "The plan holds in all 8,760 hours" in capsys.readouterr().out
    held = read_plan(tmp_path / "b")
    after = read_check(tmp_path / "b", held)
    assert sizes(held) == {(HOUSE, "boiler"): pytest.approx(16)}
    assert held.scenario.time.extra_days == after.added_days == (20, 21, 22)
    assert after.holds
    assert after.annual_cost == pytest.approx(7 * 16 + 0.1 * (87_600 + 432))


def test_a_plan_that_cannot_hold_or_not_in_time_says_so(cold):
    plan, found = cold
    same, after = hold(plan, found, seconds=1e-9)
    assert same is plan
    assert "The time ran out" in after.notes[0]
    same, after = hold(small := cold_spell_plan(most_kw=12), found)
    assert (same, after.holds) == (small, False)
    assert "It needs 16 kW of heat" in after.notes[0]


def test_a_check_can_be_cancelled(cold):
    with pytest.raises(NoPlanFoundError, match="stopped"):
        check(cold[0], lambda: True)


def test_a_stored_check_opens_for_its_own_plan_alone(cold, tmp_path):
    plan, found = cold
    write_check(found, tmp_path)
    assert read_check(tmp_path, plan) == found
    assert read_check(tmp_path, replace(plan, co2_t=1.0)) is None
    rows = (tmp_path / "year_hours.csv").read_text().splitlines()
    assert (len(rows), rows[1]) == (73, f"20,0,'{HOUSE},heat,unmet,6.0")
    stored = json.loads((tmp_path / "year.json").read_text())
    for damaged in (stored | {"format": 2}, stored | {"failures": [stored["failures"][0] | {"kw": []}]}, [], None):
        (tmp_path / "year.json").write_text(json.dumps(damaged))
        assert read_check(tmp_path, plan) is None


def test_typical_days_that_are_the_real_year_give_the_plan():
    """Without the chiller, the tank, which is empty at midnight, has nothing to give: 12 x 80 + 12 x 100 kWh."""
    plan = hand_plan()
    found = check(plan)
    assert found.holds
    assert (found.annual_cost, found.co2_t) == pytest.approx((plan.annual_cost, plan.co2_t), rel=1e-12)
    (lost,) = found.outage.lost
    assert (found.outage.technology, lost.node, lost.carrier) == ("chiller", CAFE, COLD)
    assert (lost.energy_kwh, lost.peak_kw) == pytest.approx((2160, 100))
    assert "the day of highest demand" in words.outage_sentences(found)[0]


def test_a_pinned_problem_costs_the_plans_operation():
    problem = pinned(problem_of(hand_plan().scenario), hand_plan())
    found = tasks.solve_mixed(problem, problem.everything, tasks.Limits()).found
    assert (found.capital_cost, found.operating_cost) == pytest.approx((0, 33_420))


@pytest.mark.usefixtures("no_outage")
@pytest.mark.slow
def test_a_store_is_filled_across_the_meeting_of_two_stretches_and_grows_for_the_whole_spell(monkeypatch):
    """Three days lack 2 kW each hour, 144 kWh, and the tank holds 100. The second stretch begins with them."""
    monkeypatch.setattr(run, "PART_DAYS", 365)
    monkeypatch.setattr(run, "LASTING_CYCLES", 0)
    own = allows(boiler=there(12), tank={"existing_size": 100, "max_size": 500})
    plan = solved(
        district(
            {"house": {"demand": needs("heat", "need"), "technologies": own}},
            columns={"need": year_of(10, (*days(183, 185), 14))},
            carriers=GAS,
            technologies=BOILER | TANK,
        )
    )
    empty = (replace(unit, midnight_kwh=np.zeros(365)) if unit.technology == "tank" else unit for unit in plan.units)
    found = check(plan := replace(plan, units=tuple(empty)))
    assert energy(found.failures) == {("unmet", "house"): 44}
    assert found.annual_cost == pytest.approx(0.1 * (87_600 + 4 * 72 - 44))
    held, after = hold(plan, found)
    assert after.holds
    assert sizes(held)["house", "tank"] == pytest.approx(144)


@pytest.mark.usefixtures("no_outage")
def test_a_seasonal_store_carries_summer_into_winter_and_starts_with_nothing_free(monkeypatch):
    """Panels give 30 kW on 100 summer days, of which the pit takes 20 x 2,400 kWh. Gas makes the other 15,600."""
    monkeypatch.setattr(run, "PART_DAYS", 365)
    panels = {"kind": "renewable", "output": "heat", "availability": "sun", "cost_per_size": 1}
    own = allows(boiler=there(10), panels=there(30), tank=there(100_000))
    scenario = district(
        {"house": {"demand": needs("heat", 10), "technologies": own}},
        columns={"sun": year_of(0, (*days(130, 229), 1))},
        carriers=GAS,
        technologies=BOILER | TANK | {"panels": panels},
    )
    found = check(solved(scenario))
    assert found.holds
    assert (found.typical_annual_cost, found.annual_cost) == pytest.approx((8760, 1560))


def test_a_surplus_is_not_burnt_in_a_line_or_a_battery():
    """At one noon the panels give 20 kW, not 10. The house takes 10 through its line, and the battery 2 / 0.5."""
    panels = {"kind": "renewable", "output": "power", "availability": "sun", "cost_per_size": 1}
    lossy = {"charge_efficiency": 0.5, "discharge_efficiency": 0.5, "charge_rate": 50, "discharge_rate": 50}
    scenario = district(
        {
            "roof": {"technologies": allows(panels=there(20), battery=there(2))},
            "house": {"demand": needs("power", 9), "exchange": ["power"]},
        },
        streets=[("roof", "house", 100, {"lines": {"power": {"existing_kw": 100}}})],
        columns={"sun": year_of(hours((12, 13, 0.5)), (2412, 2413, 1))},
        carriers={"power": {"import_price": 0.2}},
        technologies={
            "panels": panels,
            "battery": {"kind": "storage", "carrier": "power", "cost_per_size": 1, **lossy},
        },
        networks={"power": {"bidirectional": True, "loss_per_m": 0.001, "cost_per_kw_m": 1}},
    )
    found = check(solved(scenario))
    assert [(f.kind, f.node, f.hours, f.kw) for f in found.failures] == [
        ("surplus", "roof", (2412,), pytest.approx((6,)))
    ]
    assert found.outage is None


def test_only_a_real_shortfall_is_reported_whatever_states_are_guessed(monkeypatch):
    """For two hours each house needs 4 kW, below its boiler's least 10. A tank bridges that, and without one it lacks.

    The guess has both boilers on in those hours, and off in three others.
    """
    guess = year_of(1, (1000, 1003, 0)).reshape(365, 24)
    monkeypatch.setattr(operate, "guess_states", lambda part, stretch: dict.fromkeys(range(3), guess[stretch.dates]))
    scenario = district(
        {
            "bare": {"demand": needs("heat", "need"), "technologies": allows(boiler=there(20))},
            "buffered": {"demand": needs("heat", "need"), "technologies": allows(boiler=there(20), tank=there(8))},
        },
        columns={"need": year_of(15, (5000, 5002, 4))},
        carriers=GAS,
        technologies={"boiler": converter("gas", "heat", min_load=0.5)} | TANK,
    )
    found = check(solved(scenario))
    assert [(f.node, f.hours, f.kw) for f in found.failures] == [("bare", (5000, 5001), pytest.approx((4, 4)))]
    assert found.annual_cost == pytest.approx(0.1 * (2 * 15 * 8758 + 8))


@pytest.mark.usefixtures("no_outage")
def test_limits_peak_charges_and_thin_pipes_apply():
    """Once the flats need 30 kW and the shop 10, through a main of 24. Once a mill needs 25 and may buy 20."""
    pipes = [("hub", "fork", 10), ("fork", "main", 10), ("main", "flats", 10), ("main", "shop", 10)]
    scenario = district(
        {
            "hub": {"technologies": allows(boiler=there(100))},
            "fork": {},
            "main": {},
            "flats": {"demand": needs("heat", "flats")},
            "shop": {"demand": needs("heat", 10)},
            "mill": {"demand": needs("power", "mill"), "exchange": ["power"]},
        },
        streets=[(*p, {"lines": {"heat": {"existing_kw": 24 if p[1] == "main" else 50}}}) for p in pipes],
        columns={"flats": year_of(10, (100, 101, 30)), "mill": year_of(10, (200, 201, 25))},
        carriers=GAS | {"power": {"import_price": 0.2, "peak_charge": 50, "max_import_kw": 20}},
        technologies=BOILER,
        networks={"heat": {"cost_per_kw_m": 1}},
    )
    found = check(solved(scenario))
    assert energy(found.failures) == {("unmet", "flats"): 12, ("unmet", "shop"): 4, ("unmet", "mill"): 5}
    assert found.annual_cost == pytest.approx(0.1 * (20 * 8760 + 4) + 0.2 * (87_600 + 10) + 50 * 20)


def test_the_real_year_keeps_to_the_cap_if_it_can():
    """The cap allows 50,000 kWh of gas, and wood at twice the price makes the rest."""
    scenario = district(
        {"house": {"demand": needs("heat", "need"), "technologies": allows(boiler=there(20), stove=there(10))}},
        columns={"need": year_of(10, (*days(20, 20), 25))},
        carriers=GAS | {"wood": {"import_price": 0.2, "everywhere": True}},
        technologies=BOILER | {"stove": converter("wood", "heat")},
        co2_cap_t=10,
    )
    found = check(solved(scenario))
    assert (found.co2_t, found.over_cap_t) == (pytest.approx(10), 0)
    assert found.annual_cost == pytest.approx(0.1 * 50_000 + 0.2 * (37_600 + 15 * 24))
    assert (found.outage.technology, found.outage.day) == ("boiler", 20)
    assert energy(found.outage.lost) == {("unmet", "house"): 15 * 24}
