"""From an empty map to a plan, and the tables and uploads on the way."""

import pytest
from playwright.sync_api import expect

from domes_core.jobs import runs
from domes_core.results.files import read_plan
from domes_core.scenario.edits import catalogue_edits, node_edits, series_edits
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft
from domes_core.scenario.schema import Demand, Period
from domes_core.timeseries.estimates import heat_factor
from domes_core.ui.text import euros, number
from tests.full_district import HOSTILE, full_district

MARKUP = "**a** :red[b] $c$ [d](e) www.f.invalid %{y} <b>g</b>"


def rest(app):
    app.page.wait_for_timeout(250)
    app.rest()


def press(app, name):
    rest(app)
    app.page.get_by_role("button", name=name).filter(visible=True).first.click()
    rest(app)


def section(app, name):
    app.page.get_by_test_id("stButtonGroup").get_by_text(name, exact=True).click()
    rest(app)


def click_cell(app, x, row):
    """Tables are drawn on a canvas: `x` is in pixels from its left edge."""
    canvas = app.page.get_by_test_id("data-grid-canvas")
    canvas.wait_for()
    rest(app)
    box = canvas.bounding_box()
    app.page.mouse.click(box["x"] + x, box["y"] + 50 + 30 * row, delay=50)
    rest(app)


def type_in_cell(app, text):
    app.page.keyboard.press("Enter")
    app.page.locator("#portal textarea").fill(text)
    app.page.keyboard.press("Enter", delay=100)
    rest(app)


def cells(app):
    return app.page.get_by_test_id("data-grid-canvas").locator("td")


def shown(locator):
    return locator.inner_text().replace("\u2060", "")


def test_from_an_empty_map_to_a_plan(app):
    page = app.open().page
    press(app, "New")
    app.choose("Catalogue", "The paper's")
    app.fill("Name of the district", "Four buildings")
    app.until(lambda scenario: scenario.name == "Four buildings")
    expect(app.map.locator(".node")).to_have_count(0)
    app.settle()
    app.place("Building", (350, 200), (500, 200), (350, 400), (500, 400))
    app.place("Plant site", (650, 300))
    app.place("Grid connection", (200, 300))
    app.street((200, 300), (650, 300))
    app.street((350, 200), (350, 400))
    app.street((500, 200), (500, 400))
    app.until(lambda scenario: (len(scenario.nodes), len(scenario.streets)) == (8, 7))

    app.go("Demand")
    press(app, "Select the 4 buildings without demand")
    app.choose("Building type", "Apartment block")
    app.until(lambda scenario: sum(bool(node.demand) for node in scenario.nodes) == 4)
    app.fill("Floor area (m²)", 1500)
    block_mwh, school_mwh = (
        round(mwh * heat_factor(kind, None, app.saved().weather), 3)
        for kind, mwh in (("residential", 150), ("school", 192))
    )
    expect(page.get_by_text(f"Heat {number(4 * block_mwh)} MWh").first).to_be_visible()
    press(app, "Done")
    click_cell(app, 15, 3)
    expect(page.get_by_role("heading", name="Node 4")).to_be_visible()
    app.choose("Building type", "School")
    expect(page.get_by_label("Heat (MWh)", exact=True).first).to_have_value(f"{school_mwh:.10g}")
    app.fill("Heat (MWh)", 250)
    expect(page.get_by_text(f"Heat {number(3 * block_mwh + 250)} MWh")).to_be_visible()
    section(app, "Typical days")
    app.fill("Number of typical days", 2)
    app.until(lambda scenario: scenario.time.typical_days == 2)
    expect(page.get_by_text("Error of the typical days")).to_be_visible()

    press(app, "Next: Technologies")
    expect(page.get_by_text("needs heat, but nothing can supply it").first).to_be_visible()
    press(app, "Allow the usual technologies")
    expect(page.get_by_text("nothing can supply it")).to_have_count(0)
    press(app, "Next: Optimise")
    app.fill("Time limit (s)", 600)
    page.get_by_role("button", name="Optimise", exact=True).click()
    expect(app.map.locator(".node .plant").first).to_be_visible()
    (run,) = runs.runs_of(app.server.workspace, app.server.workspace.preferences()["district"])
    run.cancel()
    press(app, "See the plan")

    plan = read_plan(run.plan_folder)
    assert plan.scenario == app.saved()
    assert [node.demand["heat"].annual_mwh for node in plan.scenario.nodes[:4]] == [*[block_mwh] * 3, 250]
    expect(page.get_by_test_id("stMetricValue").first).to_have_text(euros(plan.annual_cost))
    expect(app.map.locator(".node .plant")).to_have_count(len(plan.units))
    expect(app.map.locator("path.line")).to_have_count(len(plan.lines))
    assert plan.units
    assert plan.lines


def test_the_table_of_sizes_saves_what_is_typed_and_follows_undo_and_refusals(app):
    def wind(scenario):
        return [getattr(node.technologies.get("wind"), "max_size", None) for node in scenario.nodes[:2]]

    app.open(full_district()).go("Technologies")
    click_cell(app, 70, 0)
    app.page.keyboard.press("ArrowRight")
    type_in_cell(app, "12")
    type_in_cell(app, "3,4")
    app.until(lambda scenario: wind(scenario) == [12, 3.4])
    press(app, "Undo")
    expect(cells(app).nth(10)).to_have_text("5")
    assert wind(app.saved()) == [12, 5]

    click_cell(app, 70, 0)
    app.page.keyboard.press("ArrowRight")
    app.page.keyboard.press("ArrowRight")
    type_in_cell(app, "1")
    expect(app.page.get_by_text("Give at least 20")).to_be_visible()
    expect(cells(app).nth(3)).to_have_text("100")

    app.fill("Largest (kW)", 70)
    app.until(lambda scenario: wind(scenario) == [70, 70])
    expect(cells(app).nth(10)).to_have_text("70")
    click_cell(app, 18, 1)
    expect(app.page.get_by_role("heading", name="Home (home)")).to_be_visible()
    press(app, "Do not allow")
    app.until(lambda scenario: wind(scenario) == [70, None])


def test_a_copied_technology_shows_a_wrong_coefficient_and_a_period_shows_in_the_week(app):
    page = app.open(read_draft(EXAMPLES["six_nodes"])).page
    app.go("Technologies")
    section(app, "Plants and stores")
    page.get_by_test_id("stRadio").get_by_text("Boiler").click()
    expect(page.get_by_text("it delivers 90 % of its input")).to_be_visible()
    press(app, "Copy")
    expect(page.get_by_label("Name", exact=True).first).to_have_value("Boiler copy")
    app.fill("Name", "Wood boiler")
    expect(page.get_by_test_id("stRadio").get_by_text("Wood boiler")).to_be_visible()
    rest(app)
    app.fill("Slope (%)", 850)
    expect(page.get_by_text("It delivers more than it takes")).to_be_visible()
    slopes = [app.saved().technologies[name].outputs["heat"].slope for name in ("boiler", "Wood boiler")]
    assert slopes == [0.9, 8.5]

    section(app, "Carriers and prices")
    page.get_by_role("tab", name="Time of use").click()
    press(app, "Add a period")
    app.fill("Buy (€/kWh)", -0.01)
    expect(page.get_by_text("buying it to sell it again")).to_be_visible()
    app.fill("Buy (€/kWh)", 0.4)
    expect(page.get_by_text("buying it to sell it again")).to_have_count(0)
    expect(page.locator(".xtick").get_by_text("Sat")).to_be_visible()
    app.fill("Months", "nov to jan")
    expect(page.get_by_label("Months", exact=True).first).to_have_value("Nov-Jan")
    peak = Period(from_hour=8, to_hour=20, days="weekdays", months=(11, 12, 1), import_price=0.4)
    assert app.saved().carriers["electricity"].periods == (peak,)


def test_an_uploaded_profile_becomes_a_building_s_demand(app):
    page = app.open(full_district()).page
    app.go("Demand")
    press(app, "Select all buildings")
    press(app, "Upload hourly profile")
    chooser = page.get_by_role("dialog").locator("input[type=file]")
    chooser.set_input_files({"name": "note.csv", "mimeType": "text/csv", "buffer": b"Nothing to read here."})
    expect(page.get_by_role("dialog").get_by_test_id("stAlertContentError").first).to_be_visible()
    rows = "\n".join(["East (kW),West (kW)", *["1.5,2.5", "1.5,7.5"] * 4380])
    chooser.set_input_files({"name": "meter.csv", "mimeType": "text/csv", "buffer": rows.encode()})
    app.choose("Column", "West (kW)")
    expect(page.get_by_text("43,800 kWh a year, with a peak of 7.5 kW")).to_be_visible()
    app.choose("It is the demand for", "Heat")
    press(app, "Use this profile")
    scenario = app.until(lambda scenario: scenario.nodes[1].demand["heat"] == Demand(shape="meter"))
    assert scenario.tables.columns["meter"].sum() == pytest.approx(43_800)


def test_names_stay_text(app):
    scenario = series_edits.set_day_map(node_edits.update_nodes(full_district(), ["home"], name=HOSTILE), [105] * 365)
    scenario = series_edits.set_time(scenario, extra_days=())
    scenario = catalogue_edits.rename_technology(scenario, "wind", HOSTILE)
    scenario = catalogue_edits.rename_carrier(scenario, "electricity", MARKUP)
    scenario = series_edits.rename_column(scenario, "load", HOSTILE)
    page = app.open(node_edits.changed(scenario, name=MARKUP)).page
    main = page.get_by_test_id("stMain")

    def check(*texts):
        rest(app)
        assert [text for text in texts if text not in shown(main)] == []
        assert main.locator('img[src="x"], a[href*=".invalid"], a[href=e], .katex').count() == 0

    app.go("Demand")
    expect(cells(app).filter(has_text=f"{HOSTILE} (home)")).to_have_count(1)
    click_cell(app, 15, 0)
    expect(page.get_by_role("heading", level=4)).to_have_text(f"{HOSTILE} (home)")
    expect(page.locator(".legendtext").get_by_text(MARKUP, exact=True)).to_be_visible()
    check(f"{MARKUP} pattern", f"{MARKUP} 14 MWh")
    section(app, "Typical days")
    expect(cells(app).filter(has_text=f"Series: {HOSTILE}")).to_have_count(1)
    expect(page.get_by_text("The typical days reach only")).to_be_visible()
    check(f"{MARKUP} peak of {HOSTILE} (home)")
    section(app, "Hourly series")
    expect(page.locator(".legendtext").first).to_have_text(HOSTILE)
    app.go("Technologies")
    expect(page.get_by_role("heading", level=4)).to_have_text(f"{HOSTILE} (home)")
    expect(cells(app).filter(has_text=f"{HOSTILE} (home)")).to_have_count(1)
    for name, text in (
        ("Plants and stores", HOSTILE),
        ("Networks", f"{MARKUP} network"),
        ("Carriers and prices", f"Technologies: {HOSTILE}"),
        ("Interest and CO₂", f"{MARKUP} comes from"),
    ):
        section(app, name)
        check(text)
