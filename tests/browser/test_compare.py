"""Methods, fronts and comparisons in the browser. The figures are worked out in `tests/retrofit.py`."""

import numpy as np
import pytest
from playwright.sync_api import expect

from domes_core.jobs import runs
from domes_core.scenario.edits import catalogue_edits
from domes_core.search.settings import PaperSettings
from domes_core.ui.text import euros
from tests.retrofit import HOSTILE, district, seasonal, seasonal_kw

VIEW = "() => [domes.map.getCenter().lat, domes.map.getCenter().lng, domes.map.getZoom()]"


def press(app, name):
    app.page.get_by_role("button", name=name, exact=True).or_(app.page.get_by_role("radio", name=name)).click()


def saved_runs(app):
    return runs.runs_of(app.server.workspace, app.server.workspace.preferences()["district"])


def twin(app, side):
    frame = app.page.locator(f".st-key-map-twin-{side} iframe")
    frame.content_frame.locator("body[data-settled=true]").wait_for(state="attached")
    return frame


def view_of(frame):
    return frame.element_handle().content_frame().evaluate(VIEW)


def assert_in_step(app, leader, follower, before):
    leader.element_handle().content_frame().wait_for_function(
        f"before => !domes.map._animatingZoom && String(({VIEW})()) !== String(before)", arg=before
    )
    assert view_of(follower) == pytest.approx(view_of(leader), abs=1e-5)


def compare(app):
    app.go("Compare")
    press(app, "Run the three cases")
    expect(app.page.get_by_text("of 3)")).to_be_visible()
    expect(app.page.get_by_label("Plan A")).to_be_visible()
    expect(app.page.get_by_role("button", name="Cancel")).to_have_count(0)


def test_one_click_compares_the_three_cases_on_maps_that_stay_in_step(app):
    page = app.open(district(home=HOSTILE, pump=HOSTILE)).page
    compare(app)
    expect(page.get_by_text("Against A")).to_have_text(
        "Against A, B costs 800 € more a year and emits the same CO₂. A pays nothing for what exists. "
        "With that paid for too, B costs 300 € less a year. As it stands: 87.6 k€ and 175 t a year."
    )
    figures = ["72.1 k€", "140 t", "40.0 k€", "32.0 k€", "72.9 k€", "140 t", "64.0 k€", "0 €"]
    expect(page.get_by_test_id("stMetricValue")).to_have_text(figures)

    left, right = twin(app, "a"), twin(app, "b")
    expect(left.content_frame.locator("path.line.existing")).to_have_count(1)
    expect(right.content_frame.locator("path.line.new")).to_have_count(1)
    before, box = view_of(left), left.bounding_box()
    page.mouse.move(box["x"] + 200, box["y"] + 60)
    page.mouse.down()
    page.mouse.move(box["x"] + 300, box["y"] + 120, steps=4)
    page.mouse.up()
    assert_in_step(app, left, right, before)
    before = view_of(right)
    right.content_frame.get_by_role("button", name="Zoom out").click()
    assert_in_step(app, right, left, before)
    assert view_of(left)[2] == before[2] - 1

    press(app, "What differs")
    differences = page.locator(".st-key-map-differences iframe").content_frame
    expect(differences.locator(".node .plant.enlarged")).to_have_count(1)
    expect(differences.locator(".node .plant")).to_have_count(1)
    app.choose("Plan A", f"As it stands · 87.6 k€ · {saved_runs(app)[2].started:%d %b %Y, %H:%M:%S}")
    expect(differences.locator(".node .plant.new")).to_have_count(1)
    expect(differences.locator(".legend")).to_contain_text(HOSTILE)
    for section in ("Cost and CO₂", "Capacities"):
        press(app, section)
        expect(page.locator(".ytick", has_text=HOSTILE[:14]).first).to_be_visible()
    press(app, "Fronts")
    expect(page.locator(".legendtext")).to_have_text(["A: As it stands", "B: From scratch", "Retrofit"])
    press(app, "Inputs")
    expect(page.get_by_text("differences in the inputs")).to_be_visible()
    assert page.locator('img[src="x"]').count() == 0


@pytest.mark.slow
def test_a_system_that_cannot_meet_its_demand_says_where(app):
    page = app.open(district(boiler_kw=70, home=HOSTILE)).page
    compare(app)
    warning = page.get_by_text("As it stands, the district cannot")
    assert warning.inner_text().replace("\u2060", "").endswith(f"Node {HOSTILE}")
    warning.click()
    expect(page.get_by_text("It needs 100 kW of heat")).to_contain_text("brings it 70 kW")
    expect(page.locator(".st-key-map-lacking iframe").content_frame.locator(".node.building.problem")).to_be_visible()
    expect(page.get_by_text("Against A, B costs 800 € more")).to_be_visible()


def test_a_front_survives_a_refresh_and_a_click_on_a_point_puts_its_plan_on_the_map(app):
    page = app.open(district()).page
    app.go("Optimise")
    press(app, "Cost against CO₂")
    app.fill("Points", 3)
    press(app, "Optimise")
    expect(page.get_by_text("of 3 points")).to_be_visible()
    page.reload()
    press(app, "See the front")

    chart = page.locator(".st-key-front-chart")
    expect(chart.locator(".annotation-text")).to_have_text(["256 €/t", "605 €/t"])
    expect(chart.get_by_text("As it stands")).to_be_visible()
    for point, cost, plants in ((1, "90.0 k€", 3), (2, "132.4 k€", 2), (0, "72.1 k€", 2), (1, "90.0 k€", 3)):
        app.settle()
        chart.locator(".trace").first.locator(".point").nth(point).click(force=True, delay=50)
        expect(page.get_by_test_id("stMetricValue").first).to_have_text(cost)
        expect(app.map.locator(".node .plant")).to_have_count(plants)
    expect(page.get_by_text("Capacities against CO₂")).to_be_attached()

    app.go("Compare")
    expect(page.get_by_text("Against A, B costs 15.5 k€ less")).to_be_visible()
    app.choose("Point of front B", "Point 3: 132.4 k€, 0 t")
    expect(page.get_by_text("Against A, B costs 44.8 k€ more")).to_be_visible()


@pytest.mark.slow
def test_the_papers_settings_and_the_proof_reach_the_run(app):
    page = app.open(district()).page
    app.go("Optimise")
    page.get_by_text("Prove how good the plan is").click()
    page.get_by_text("Advanced").click()
    app.choose("Method", "Paper")
    app.fill("Population", 12)
    app.fill("Generations", 3)
    app.fill("Mutation (%)", 20)
    press(app, "Optimise")
    expect(page.get_by_text("% above the cheapest possible")).to_be_visible()
    (run,) = saved_runs(app)
    paper = PaperSettings(population=12, generations=3, mutation_rate=0.2)
    assert run.settings == runs.Settings("paper", prove=True, paper=paper)


@pytest.mark.slow
def test_plans_of_different_typical_days_are_compared_in_the_whole_year(app):
    dearer = catalogue_edits.update(seasonal(), "carriers", "gas", periods=[{"days": "weekends", "import_price": 0.11}])
    page, workspace = app.open(dearer).page, app.server.workspace
    for scenario in (seasonal(), dearer):
        run = runs.start(workspace, workspace.preferences()["district"], scenario, runs.Settings(workers=1))
        app.until(lambda _, run=run: run.status().state == "done")
    app.go("Compare")
    expect(page.get_by_text("different typical days")).to_be_visible()
    expect(page.get_by_test_id("stMetricValue").first).to_have_text("…")
    page.get_by_role("button", name="Compare in the whole year").dblclick()
    expect(page.get_by_text("Running them through it")).to_be_visible()
    more = 0.01 * (seasonal_kw() - 40).clip(0).reshape(365, 24)[np.arange(365) % 7 >= 5].sum()
    expect(page.get_by_text("Against A")).to_contain_text(f"B costs {euros(more)} more a year")
    expect(page.get_by_text("Against A")).to_contain_text("all 8,760 hours")
    press(app, "Cost and CO₂")
    expect(page.get_by_text("Operation, whole year")).to_be_visible()
