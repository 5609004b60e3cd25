"""The Results page and the report, on a plan worked out by hand whose names are hostile."""

import pytest
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from domes_core.exports.files import FORMATS, export
from domes_core.scenario.edits.node_edits import update_nodes
from domes_core.ui.results.plan_tabs import QUESTIONS
from domes_core.views import colourings
from domes_core.views.colours import GRADE_COLOURS
from tests.browser.results import open_plan, open_tab
from tests.cases import solved
from tests.exports.hand_studies import hand_check, hand_sweep
from tests.hand_plan import COLD, HOUSE, HUB, TANK, bare_plan, hand_plan
from tests.street_cases import lanes

PAINTED = """([x, y]) => {
  const canvas = document.querySelector(".leaflet-ground-pane canvas"), box = canvas.getBoundingClientRect();
  const [...rgb] = canvas.getContext("2d").getImageData(x - box.x, y - box.y, 1, 1).data.slice(0, 3);
  return "#" + rgb.map((part) => part.toString(16).padStart(2, "0")).join("");
}"""


def results(app, plan):
    open_plan(app, plan, hand_check(plan)).go("Results")
    expect(app.page.get_by_role("tab", name="Capacities")).to_be_attached()
    app.settle()
    return app.page


def text_of(page):
    """Without the invisible joiners that keep Streamlit from finding markup."""
    return page.get_by_test_id("stMain").text_content().replace("\u2060", "")


def each_tab(page):
    for name in [name for tabs in QUESTIONS.values() for name in tabs][1:]:
        open_tab(page, name)
        assert page.get_by_test_id("stException").all_inner_texts() == []
        yield name, text_of(page)


def test_the_map_has_layers_details_and_hours(app):
    page = results(app, hand_plan())
    shown = ["44.5 k€", "72 t", "123.2 k€", "179.4 k€", "4.6 years", "11.36 %"]
    expect(page.get_by_test_id("stMetricValue")).to_have_text(shown)
    for kind in ("path.line.new", "path.line.existing", "path.arrow", ".node .plant.enlarged"):
        expect(app.map.locator(kind)).to_have_count(1)

    app.click(app.pixel_of(HUB))
    details = page.locator(".st-key-details")
    expect(details).to_contain_text("100 kW, enlarged from 40, for 12.0 k€")
    expect(details.get_by_role("heading")).to_have_text(HUB)
    app.settle()
    app.click(app.pixel(11.0005, 45))
    expect(details).to_contain_text("Carries 876 MWh a year, and loses 88 MWh")
    expect(details).to_contain_text("DN 40")

    page.get_by_text("Flows by the hour").click()
    expect(app.map.locator("path.arrow")).to_have_count(2)
    page.get_by_role("slider", name="Day").press("End")
    expect(app.map.locator(".node .plant.idle")).to_have_count(1)
    page.get_by_role("slider", name="Hour").press("ArrowLeft")
    expect(app.map.locator(".node .plant.idle")).to_have_count(0)

    page.get_by_role("button", name="Power lines").click()
    expect(app.map.locator("path.line")).to_have_count(1)
    page.get_by_role("button", name="Plants", exact=True).click()
    expect(app.map.locator(".node .plant")).to_have_count(0)


def test_names_stay_text_in_every_tab_and_every_format_downloads(app):
    page = results(app, hand_plan())
    expect(page.locator(".ytick", has_text=TANK).first).to_be_attached()
    texts = dict(each_tab(page))
    assert f"{COLD} network" in texts["Costs"]
    assert f"{COLD}1007888810" in texts["Indicators"]
    assert "30 kWh of demand goes unmet in 2 hours" in texts["Costs"]
    assert "If the largest plant fails" in texts["Full year"]
    assert "DN 40110020046,400" in texts["To order"]

    open_tab(page, "To order")
    app.fill("Supply (°C)", 50)
    expect(page.get_by_test_id("stAlert")).to_contain_text("the water would carry nothing")
    app.settle()
    app.fill("Supply (°C)", 56)
    expect(page.get_by_test_id("stTable").filter(visible=True).first).to_contain_text("DN 80")
    app.settle()
    assert app.saved().networks[COLD].pipe.supply_c == 56
    assert "has changed since" not in text_of(page)
    assert [frame.locator('img[src="x"]').count() for frame in page.frames] == [0, 0]
    page.get_by_role("button", name="Export").click()
    for suffix, form in FORMATS.items():
        with page.expect_download() as download:
            page.get_by_role("button", name=form.words).click()
        assert download.value.suggested_filename == f"1-1-script-script-alert-1-script{suffix}"
        assert download.value.path().stat().st_size > 1000
        if suffix == ".xlsx":
            with download.value.path().open("rb") as file:
                book = CalamineWorkbook.from_filelike(file)
            assert "Does it hold all year" in book.sheet_names
            assert any("DN 80" in row for row in book.get_sheet_by_name("To order").to_python())


@pytest.mark.slow
def test_a_plan_that_builds_nothing_has_every_tab(app):
    page = results(app, bare_plan())
    assert all("Build nothing new." in text for _, text in each_tab(page))


def test_the_report_draws_offline_and_fits_the_paper(context, tmp_path):
    export(plan := hand_plan(), path := tmp_path / "report.html", studies=[hand_check(plan), hand_sweep(plan)])
    page = context.new_page()
    page.set_content(path.read_text(encoding="utf-8"))
    page.locator("body[data-drawn]").wait_for()
    assert page.locator(".js-plotly-plot").count() == page.locator("[data-chart]").count() > 10
    assert page.locator("h1").inner_text() == HUB + HOUSE
    expect(page.locator(".ytick", has_text=TANK).first).to_be_attached()
    assert [page.locator(kind).count() for kind in (".map .line", ".map .plant", "img")] == [2, 3, 0]
    a4_px = round((210 - 2 * 12) / 25.4 * 96)
    page.emulate_media(media="print")
    page.set_viewport_size({"width": a4_px, "height": 1000})
    assert page.evaluate("document.documentElement.scrollWidth") <= a4_px


def test_the_map_fits_paints_footprints_and_says_why(app):
    plan = solved(update_nodes(lanes(), ["a", "c"], footprint="POLYGON ((-15 -5, 15 -5, 15 25, -15 25, -15 -5))"))
    open_plan(app, plan).go("Results")
    expect((page := app.page).get_by_role("tab", name="Capacities")).to_be_attached()
    app.settle()
    (left, _), (right, _) = app.pixel_of("plant"), app.pixel_of("c")
    assert 0 < left < left + 0.6 * app.iframe.bounding_box()["width"] < right < app.iframe.bounding_box()["width"]
    expect(app.map.locator(".street-name")).to_have_count(2)

    def roofs():
        return [app.evaluate(PAINTED, (x + 12, y - 20)) for x, y in map(app.pixel_of, "ac")]

    assert roofs() == [one.colour for one in colourings.supply(plan, "heat").classes]
    app.map.get_by_label("Colour by").select_option("Where a network pays")
    expect(app.map.locator(".colouring")).to_contain_text("Very unlikely")
    app.settle()
    assert roofs() == [GRADE_COLOURS[0][0], GRADE_COLOURS[3][0]]
    x, y = app.pixel_of("c")
    app.click((x + 12, y - 20))
    expect(page.locator(".st-key-details")).to_contain_text("the network would cost 135")
