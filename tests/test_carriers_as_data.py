"""Carriers, networks and technologies that only a scenario file knows of, in cases worked out by hand."""

import json
import sqlite3
from contextlib import closing
from html import unescape

import numpy as np
import pytest
import xarray as xr
from pytest import approx
from python_calamine import CalamineWorkbook

import domes_core
from domes_core.results.audit import audit
from domes_core.results.energy import balance, content_kwh
from domes_core.results.files import read_plan, write_plan
from domes_core.scenario.edits.catalogue import full_catalogue
from domes_core.scenario.edits.node_edits import changed
from domes_core.ui.results import plan_map
from domes_core.views import capacity, flows
from domes_core.views.text import chart_text, label
from tests.cases import allows, converter, daily, district, hours, needs, sizes, solved

FILE = """
format: 1
interest_rate: 0
series: series.csv
time: {typical_days: 1}
carriers:
  FUEL: {import_price: 0.01}
  GOOD: {}
technologies:
  WELL: {kind: renewable, lifetime_years: 1, cost_per_size: 1, output: GOOD, availability: early, curtailable: true}
  WORKS: {kind: converter, lifetime_years: 1, cost_per_size: 10, input: FUEL, outputs: {GOOD: {slope: 0.5}},
    rated_on: GOOD}
  VAT: {kind: storage, lifetime_years: 1, cost_per_size: 0.1, carrier: GOOD}
networks:
  GOOD: {lifetime_years: 1, cost_per_m: 1, cost_per_kw_m: 0.01, loss_per_m: 0.002}
nodes:
  - {id: a, lon: 11, lat: 45, exchange: [FUEL], technologies: {WELL: {max_size: 10}, WORKS: {max_size: 99}}}
  - {id: b, lon: 11.001, lat: 45, demand: {GOOD: {shape: late}}, technologies: {VAT: {max_size: 999}}}
streets:
  - {from: a, to: b, length_m: 100}
"""
NAMES = {
    "plain": ("ammonia", "brine", "spring", "cracker", "brine_tank"),
    "odd": ("007", "Sole/盐水 <b>-5 °C</b>", "=SUM(A1) {% x", 'it\'s "[a]:*?" $1$', "null"),
}


@pytest.fixture(scope="module", params=NAMES)
def case(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("unknown")
    names = dict(zip(("FUEL", "GOOD", "WELL", "WORKS", "VAT"), NAMES[request.param], strict=True))
    text = FILE
    for word, name in names.items():
        text = text.replace(word, json.dumps(name, ensure_ascii=False))
    (folder / "a.yaml").write_text(text, encoding="utf-8")
    (folder / "series.csv").write_text("early,late\n" + ("1,0\n" * 12 + "0,16\n" * 12) * 365)
    scenario = domes_core.load(folder / "a.yaml")
    write_plan(solved(scenario), folder / "plan")
    return scenario, read_plan(folder / "plan"), *names.values()


def test_they_are_optimised(case):
    """Half the day needs 16 kW, so a line that loses a fifth sends 240 kWh a day. The well gives 120 of them, early.

    A kW of the works costs 10, and running it early needs 9.6 kWh more of the vat, at 0.96, and 1 for the line. So it
    runs all day at 5 kW, on 240 kWh of fuel. The line sends 15 kW early, of which the vat takes 144 kWh.
    """
    scenario, plan, _, good, well, works, vat = case
    assert sizes(plan) == approx({("a", well): 10, ("a", works): 5, ("b", vat): 144})
    assert [(line.carrier, line.capacity_kw) for line in plan.lines] == [(good, approx(15))]
    cost = 10 + 50 + 14.4 + 115 + 240 * 365 * 0.01
    assert plan.annual_cost == approx(cost)
    assert solved(scenario, "evolution", evaluations=30).annual_cost == approx(cost)


def test_they_are_drawn(case):
    _, plan, _, good, *plants = case
    scene = plan_map.scene(plan, [good], True, (1, 3))
    assert [(lane["name"], lane["flow"]) for lane in scene["streets"][0]["lanes"]] == [(good, 1)]
    marks = [entry for entry in scene["legend"] if entry.get("shape") == "plant"]
    assert {entry["label"] for entry in marks} == set(map(label, plants))
    assert len({entry["colour"] for entry in marks}) == 3
    assert sum(sum(bar.y) for bar in capacity.capacity_by_line(plan, good).data) == approx(plan.lines[0].capacity_kw)
    found = balance(plan)
    day = {bar.name: sum(bar.y) for bar in flows.day_balance(plan, found, good, 1).data}
    assert [day[chart_text(label(name))] for name in plants[:2]] == approx([120, 120])
    assert max(flows.store_content(plan, good).data[0].y) == approx(144)
    assert max(flows.sankey(plan, found).data[0].link.value) == approx(87.6)


def test_they_are_exported(case, tmp_path):
    _, plan, _, good, *plants = case
    for suffix in (".html", ".xlsx", ".gpkg", ".geojson", ".nc"):
        domes_core.export(plan, tmp_path / f"plan{suffix}")
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert all(label(name) in unescape(page) for name in (good, *plants))
    assert "<b>-5" not in page
    with CalamineWorkbook.from_path(tmp_path / "plan.xlsx") as book:
        cells = {
            cell for sheet in ("Plants", "Lines") for row in book.get_sheet_by_name(sheet).to_python() for cell in row
        }
    assert {good, *plants} <= cells
    with closing(sqlite3.connect(tmp_path / "plan.gpkg")) as database:
        assert {name for (name,) in database.execute("select technology from plants")} == set(plants)
        assert database.execute("select carrier, capacity_kw from lines").fetchall() == [(good, approx(15))]
    features = [found["properties"] for found in json.loads((tmp_path / "plan.geojson").read_bytes())["features"]]
    assert {found.get("technology") or found.get("carrier") for found in features} >= {good, *plants}
    arrays = xr.load_dataset(tmp_path / "plan.nc")
    assert set(arrays["unit_technology"].values) == set(plants)
    assert good in arrays["carrier"].values


def seasons(loss_per_hour, largest_store_kwh=1e6):
    """100 days of winter round the new year need 10 kW. The source gives only on the 100 days from 13 May."""
    days = (1,) * 50 + (51,) * 82 + (133,) * 100 + (51,) * 83 + (1,) * 50
    store = {"kind": "storage", "carrier": "heat", "cost_per_size": 0.01, "discharge_efficiency": 0.8}
    return district(
        {"a": {"demand": needs("heat", "winter"), "technologies": allows(sun=99, pit=largest_store_kwh, boiler=99)}},
        columns={"winter": np.repeat(10 * (np.array(days) == 1), 24), "summer": np.repeat(np.array(days) == 133, 24)},
        days=days,
        carriers={"heat": {}, "gas": {"import_price": 0.1, "everywhere": True}},
        technologies={
            "sun": {"kind": "renewable", "output": "heat", "availability": "summer", "cost_per_size": 20},
            "pit": store | {"loss_per_hour": loss_per_hour, "charge_rate": 1 / 150, "discharge_rate": 1 / 150},
            "boiler": converter("gas", "heat", cost=1),
        },
    )


@pytest.mark.parametrize("method", ["exact", "evolution"])
def test_a_summer_surplus_reaches_winter(method):
    """Winter's 24,000 kWh take 30,000 from the pit, gathered at 12.5 kW. With no pit, the boiler costs 2,410."""
    audit(plan := solved(seasons(0), method, evaluations=30))
    assert sizes(plan) == approx({("a", "sun"): 12.5, ("a", "pit"): 30_000})
    assert plan.annual_cost == approx(250 + 300)
    held = content_kwh(plan, next(unit for unit in plan.units if unit.technology == "pit"))[::24]
    assert held[[0, 50, 132, 232, 315]] == approx([15_000, 0, 0, 30_000, 30_000], abs=0.01)
    assert solved(seasons(0, largest_store_kwh=0), method, evaluations=30).annual_cost == approx(2410)


def test_a_seasonal_store_loses_heat_through_the_autumn():
    """At 0.01 % an hour, 2,400 hours keep 78.66 % and the autumn's 1,992 keep 81.94 %.

    Winter must begin with 12.5 x (1 / 0.7866 - 1) / 0.0001 = 33,910 kWh, so summer must end with 41,385. That takes
    41,385 x 0.0001 / (1 - 0.7866) = 19.39 kW. Eq. 22 bounds the content without the last day's loss, of under 100 kWh.
    """
    plan = solved(seasons(1e-4))
    sun, pit = sorted(plan.units, key=lambda unit: unit.size)
    assert (sun.size, content_kwh(plan, pit).max()) == approx((19.39, 41_385), rel=0.0005)
    assert 41_385 < pit.size < 41_485


def test_waste_heat_is_taken_up_to_each_hours_limit_and_the_rest_is_let_go():
    """The source gives 40 kW for 8 hours and 10 kW for 16. Of the 20 kW needed, the boiler makes 160 kWh a day."""
    source = changed(full_catalogue().technologies["waste_heat"], availability="share").model_dump()
    plan = solved(
        district(
            {"a": {"demand": needs("heat", 20), "technologies": allows(waste=40, boiler=99)}},
            columns={"share": hours((8, 16, 1), rest=0.25)},
            carriers={"heat": {}, "gas": {"import_price": daily(100), "everywhere": True}},
            technologies={"waste": source, "boiler": converter("gas", "heat", cost=1)},
        )
    )
    assert sizes(plan) == approx({("a", "waste"): 40, ("a", "boiler"): 10})
    assert plan.annual_cost == approx((50_000 + 40 * 75) * (1 / 20 + 0.05) + 10 + 160 * 100)


def test_the_standard_chiller_works_harder_in_the_heat():
    """Its COP is 0.3 x 279.15 / 30 = 2.79 at 36 degrees C. In a frost the lift counts as 15 K, which doubles that."""
    plan = solved(
        district(
            {"a": {"demand": needs("cooling", 100), "technologies": allows(chiller=200)}},
            columns={"air_temperature_c": hours((12, 24, 36), rest=-5)},
            carriers={"cooling": {}, "electricity": {"import_price": 0.2, "everywhere": True}},
            technologies={"chiller": full_catalogue().technologies["chiller"].model_dump()},
        )
    )
    assert plan.units[0].input_kw["electricity"][0, [0, 12]] == approx([100 / 5.583, 100 / 2.7915])
