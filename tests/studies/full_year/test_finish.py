"""`time.whole_year`: a search ends with a plan that holds, or says that it does not. Cases worked out by hand."""

import json
import sys
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import domes_core as domes
from domes_core import api
from domes_core.cli import main
from domes_core.results.year_check import NOT_SHOWN
from domes_core.scenario.schema import Time
from domes_core.studies.full_year import check as checks
from domes_core.studies.full_year import finish
from domes_core.studies.full_year.least_sizes import least_sizes
from domes_core.views.answer import answer, assumptions
from tests.cases import InlineExecutor, allows, converter, district, hours, needs, sizes, solved
from tests.pipe_cases import TABLE
from tests.year_cases import GAS, days, there, year_of


class Inline(InlineExecutor):
    def __init__(self, slots=1):
        pass

    def close(self):
        pass


@pytest.fixture(autouse=True)
def inline(monkeypatch):
    monkeypatch.setattr(api, "LocalExecutor", Inline)


def clustered(scenario, whole_year=True):
    """One typical day, which is a usual one, and no peak day."""
    time = Time(typical_days=1, peak_days=False, whole_year=whole_year)
    return scenario.model_copy(update={"time": time, "tables": replace(scenario.tables, day_map=None)})


def cold_house(most_kw=50):
    """10 kW, but 16 from 20 to 22 January. A kW of boiler costs 7, and a kWh 0.1 for gas and 0.01 for wear."""
    return district(
        {"a": {"demand": needs("heat", "need"), "technologies": allows(boiler=most_kw)}},
        columns={"need": year_of(10, (*days(20, 22), 16))},
        carriers=GAS,
        technologies={"boiler": converter("gas", "heat", 1.0, 7, cost_per_kwh=0.01)},
    )


def finished(plan, deadline=np.inf, cancelled=lambda: False):
    return finish.finished(plan, Inline(), deadline, 0, lambda plan: None, cancelled)


def counting(monkeypatch):
    runs, own = [], checks.YearRun
    monkeypatch.setattr(checks, "YearRun", lambda *arguments: runs.append(1) or own(*arguments))
    return runs


def test_a_boiler_is_sized_for_its_own_peak_with_one_check_and_no_more_days(monkeypatch, tmp_path):
    runs, seen = counting(monkeypatch), []
    plan = domes.solve(clustered(cold_house()), method="exact", time_limit_s=1e4, on_progress=seen.append)
    year_cost = 7 * 16 + 0.11 * (87_600 + 432)
    assert (sizes(plan), len(plan.days), len(runs)) == ({("a", "boiler"): approx(16)}, 1, 1)
    assert (plan.annual_cost, plan.lower_bound) == approx((7 * 16 + 0.11 * 87_600, 70 + 0.11 * 87_600))
    assert (plan.year_check.holds, plan.year_check.annual_cost) == (True, approx(year_cost))
    assert {progress.time_limit_s for progress in seen} == {1e4}
    assert seen[-1].checking
    assert replace(plan, co2_t=1.0).year_check is None

    domes.write_plan(plan, tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (summary["holds"], summary["year_cost"], summary["notes"]) == (True, approx(year_cost), [])
    assert summary["annual_cost"] == plan.annual_cost
    found = answer(domes.read_plan(tmp_path))
    # The reference is the same boiler, so on the same hours it costs the same, and there is nothing to pay back.
    assert (found.headlines[0].shown, found.headlines[0].change) == ("9,796 €", None)
    assert (found.appraisal.net_present_value, found.appraisal.extra_investment) == approx((0, 0), abs=0.01)
    assert [line.words for line in found.headlines if "District" in line.words] == []


@pytest.mark.parametrize("scenario", [clustered(cold_house(), False), cold_house()])
def test_without_it_or_beside_a_day_map_nothing_changes(scenario):
    time = scenario.time.model_copy(update={"whole_year": bool(scenario.time.day_map)})
    plan = domes.solve(scenario.model_copy(update={"time": time}), method="exact", time_limit_s=1e4)
    assert (sizes(plan), plan.year_check) == ({("a", "boiler"): approx(10)}, None)


@pytest.mark.parametrize("ending", [{"deadline": 0}, {"cancelled": lambda: True}])
def test_a_plan_that_was_not_checked_says_so(ending, tmp_path):
    plan = finished(solved(clustered(cold_house())), **ending)
    domes.write_plan(plan, tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (summary["holds"], summary["year_cost"], summary["notes"]) == (None, None, [NOT_SHOWN])
    assert any(NOT_SHOWN in note for note in assumptions(plan))


def test_the_command_says_when_no_plan_can_hold(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("domes_core.commands.solving.open_scenario", lambda path: clustered(cold_house(most_kw=12)))
    monkeypatch.setattr(sys, "argv", ["domes", "solve", "a", "--out", str(tmp_path), "--evaluations", "3"])
    with pytest.raises(SystemExit):
        main()
    said = capsys.readouterr().out
    assert "288 kWh of demand goes unmet in 72 hours" in said
    assert "It needs 16 kW of heat" in said
    assert json.loads((tmp_path / "summary.json").read_text())["holds"] is False


def test_only_the_pipe_that_is_too_thin_grows_and_backup_is_kept(monkeypatch):
    """b's pipe is all but full, and stays. On 20 January a needs 10 kW, so the plants must give 10 + 8.9 + 3 lost."""
    users = {
        name: {"demand": needs("heat", kw), "technologies": allows(substation=99)}
        for name, kw in (("a", "a"), ("b", 8.9))
    }
    scenario = district(
        {"hub": {"technologies": allows(plant=99, spare=99)}, "fork": {}} | users,
        streets=[("hub", "fork", 100), ("fork", "a", 100), ("fork", "b", 100)],
        columns={"a": year_of(4, (*days(20, 20), 10))},
        carriers=GAS | {"mains": {}},
        technologies={
            "plant": converter("gas", "mains", cost=1),
            "spare": converter("gas", "mains", 0.5, cost=1),
            "substation": converter("mains", "heat", cost=1, cost_per_kwh=0.01),
        },
        networks={"mains": {"sizes": [row | {"loss_w_m": 10} for row in TABLE], "backup": True}},
    )
    runs, found = counting(monkeypatch), solved(clustered(scenario))
    plan = finished(found)
    assert [{line.end: line.size for line in p.lines} for p in (found, plan)] == [
        {"fork": "M", "a": "S", "b": "S"},
        {"fork": "L", "a": "M", "b": "S"},
    ]
    own = {("a", "substation"): 10, ("b", "substation"): 8.9}
    assert sizes(plan) == approx({("hub", "plant"): 21.9, ("hub", "spare"): 21.9, **own})
    assert (plan.year_check.holds, plan.year_check.added_days, len(runs)) == (True, (20,), 1)
    running = 0.1 * (15.9 * 8760 + 144) + 0.01 * (12.9 * 8760 + 144)
    assert plan.year_check.annual_cost == approx(plan.capital_cost + running)


def test_with_a_store_the_days_of_most_energy_are_foreseen_though_their_peak_is_the_usual_one():
    """10 kW for half of each day, but all day on 20 and 21 January."""
    scenario = district(
        {"hub": {"technologies": allows(plant=99, tank=there(60))}, "a": {"demand": needs("heat", "need")}},
        streets=[("hub", "a", 1)],
        columns={"need": year_of(hours((0, 12, 10)), (*days(20, 21), 10))},
        carriers=GAS,
        technologies={
            "plant": converter("gas", "heat", cost=7),
            "tank": {"kind": "storage", "carrier": "heat", "cost_per_size": 1},
        },
        networks={"heat": {}},
    )
    least = least_sizes(solved(scenario))
    assert (least.days, least.met) == ([20, 21], False)


def test_a_town_is_not_checked_unasked_and_says_so(monkeypatch, tmp_path):
    runs = counting(monkeypatch)
    monkeypatch.setattr("domes_core.results.year_check.MOST_DEMANDS", 0)
    domes.write_plan(domes.solve(clustered(cold_house()), method="exact"), tmp_path)
    assert not runs and NOT_SHOWN in json.loads((tmp_path / "summary.json").read_text())["notes"]
