"""The figures and charts of a comparison and a front, against the sums in `tests/retrofit.py`."""

from dataclasses import replace

import pytest
from pytest import approx

from domes_core import api
from domes_core.jobs.outline import outline
from domes_core.results.comparison import Change, changes, replacement
from domes_core.scenario import cases
from domes_core.scenario.edits import node_edits
from domes_core.ui.compare.compare_scene import difference_scene, difference_table
from domes_core.ui.optimise import run_words
from domes_core.views import comparison, fronts
from domes_core.views.fronts import Baseline
from tests.retrofit import FRONT, district


@pytest.fixture(scope="module")
def plans():
    names = {"Stands": cases.AS_IT_STANDS, "Retrofit": cases.RETROFIT, "Scratch": cases.FROM_SCRATCH}
    return {
        name: api.solve(cases.in_case(district(), case), workers=1, time_limit_s=600) for name, case in names.items()
    }


@pytest.fixture(scope="module")
def front():
    return api.pareto(district(), points=3, workers=1, time_limit_s=600)


def pair(plans, *names):
    return {name: plans[name] for name in names}


def test_the_three_cases_and_what_exists_cost_what_they_do_by_hand(plans):
    assert [plan.annual_cost for plan in plans.values()] == approx([87_600, 72_080, 72_880])
    assert [replacement(plan).value for plan in plans.values()] == approx([32_000, 32_000, 0])
    assert [replacement(plan).annual_cost for plan in plans.values()] == approx([1_100, 1_100, 0])
    steps = comparison.cost_steps(plans["Stands"], plans["Retrofit"])
    assert [change for _, change, _ in steps] == approx([17.52, 2, -35.04])


def test_cost_and_co2_bars_add_up_to_each_plan(plans):
    operating, capital, existing = comparison.costs(plans).data
    totals = [1e3 * (one + other) for one, other in zip(operating.x, capital.x, strict=True)]
    assert totals == approx([plan.annual_cost for plan in plans.values()])
    assert existing.x == approx((1.1, 1.1, 0))
    assert comparison.co2(plans).data[0].x == approx((175.2, 140.16, 140.16))


@pytest.mark.parametrize("most", [12, 2])
def test_the_waterfall_leads_from_one_annual_cost_to_the_other(plans, monkeypatch, most):
    monkeypatch.setattr(comparison, "_MOST_STEPS", most)
    (bar,) = comparison.waterfall(pair(plans, "Stands", "Scratch")).data
    ends = [base + change for base, change in zip(bar.base, bar.x, strict=True)]
    assert len(ends) == 2 + min(5, most + 1)
    assert list(bar.base[1:-1]) == approx(ends[:-2])
    assert [ends[0], *ends[-2:]] == approx([87.6, 72.88, 72.88])


def test_paired_bars_keep_what_exists_apart(plans):
    both = pair(plans, "Retrofit", "Scratch")
    figure = comparison.plant_sizes(both)
    sizes = dict(zip(figure.layout.yaxis.ticktext, zip(*(bar.x for bar in figure.data), strict=True), strict=True))
    assert sizes == {
        "Boiler, Retrofit": approx((100, 0)),
        "Boiler, Scratch": approx((0, 60)),
        "Heat pump, Retrofit": approx((0, 40)),
        "Heat pump, Scratch": approx((0, 40)),
    }
    assert [bar.x for bar in comparison.line_lengths(both).data] == [(100, 0), (0, 100)]


def test_only_what_differs_is_drawn_and_listed(plans):
    a, b = plans["Stands"], plans["Scratch"]
    found = changes(a, b)
    assert sorted(zip(*difference_table(a.scenario, b.scenario, found).values(), strict=True)) == [
        ("Node home", "Heat pump", "none", "40 kW"),
        ("Node plant", "Boiler", "100 kW", "60 kW"),
        ("Street plant to home", "Heat line", "100 kW", "60 kW"),
    ]
    scene = difference_scene(a.scenario, b.scenario, changes(a, plans["Retrofit"]))
    assert [[plant["state"] for plant in node.get("plants", ())] for node in scene["nodes"]] == [[], ["new"]]
    assert "lanes" not in scene["streets"][0]
    assert changes(b, b) == []


def test_a_reversed_line_differs_and_a_deleted_node_is_still_drawn(plans):
    plan = plans["Scratch"]
    (line,) = plan.lines
    turned = replace(plan, lines=(replace(line, start=line.end, end=line.start),))
    assert changes(plan, turned) == [Change(("home", "plant", 1), "heat", line.capacity_kw, line.capacity_kw, True)]
    alone = replace(plan, scenario=node_edits.delete(plan.scenario, ["plant"]), units=(), lines=())
    scene = difference_scene(plan.scenario, alone.scenario, changes(plan, alone))
    assert {node["id"]: node["plants"][0]["state"] for node in scene["nodes"]} == dict.fromkeys(
        ("home", "plant"), "existing"
    )
    assert len(scene["streets"][0]["lanes"]) == 1


def test_the_front_shows_its_plans_its_baseline_and_the_cost_of_a_tonne(front):
    points = [outline(plan) for plan in front]
    figure = fronts.cost_against_co2(points, Baseline("As it stands", 87_600, 175.2), 0, height=300)
    line, baseline = figure.data
    assert [1e3 * cost for cost in line.y] == approx([cost for cost, _ in FRONT], rel=1e-4)
    assert list(line.x) == [plan.co2_t for plan in front] == approx([co2_t for _, co2_t in FRONT], abs=0.01)
    assert (baseline.x, baseline.y) == ((175.2,), (87.6,))
    assert [note.text for note in figure.layout.annotations] == ["256 €/t", "605 €/t"]  # 17,920 and 42,400 for 70.08 t
    assert fronts.overlaid([("A", points, "red"), ("B", points[:1], "blue")], 300).data[0].y == line.y


def test_capacities_against_co2_are_the_sums_of_each_plan(front):
    figure = fronts.capacities_against_co2(district(), [outline(plan) for plan in front], None, 300)
    assert {line.name: line.y for line in figure.data} == {
        "Boiler (kW)": approx((100, 100, 100)),
        "Heat pump (kW)": approx((40, 40, 0), abs=0.01),
        "Wood boiler (kW)": approx((0, 40, 100), abs=0.01),
    }


def test_a_proven_gap_is_never_rounded_down():
    assert "at most 1.24 % above" in run_words.proof(0.01231)
