"""From an imported village to its break-even price, one house's bill and the report."""

import re

import pytest
from playwright.sync_api import expect
from shapely import LineString, box

from domes_core import business_case, household_bills, read_plan
from domes_core.business.variants import Variant, Variants
from domes_core.exports.files import contents
from domes_core.jobs import runs
from domes_core.views.business.language import Language
from tests.browser.results import open_plan, open_tab
from tests.browser.test_import import button, create, upload
from tests.business.test_case import EVERYTHING
from tests.business.village import village_plan
from tests.cases import allows, solved
from tests.importers.maps.samples import osm
from tests.street_cases import lanes


def village():
    """Six blocks of flats, so close together that a network pays."""
    tags = {"building": "apartments", "building:levels": 4, "addr:street": "Mill Lane"}
    blocks = [(box(30 * i, 6, 30 * i + 25, 30), tags | {"addr:housenumber": i + 1}) for i in range(6)]
    return osm([*blocks, (LineString([(0, 0), (180, 0)]), {"name": "Mill Lane", "highway": "residential"})])


def metric(page, words):
    return page.get_by_test_id("stMetric").filter(has_text=words).get_by_test_id("stMetricValue")


def downloaded(app, words):
    with app.page.expect_download() as download:
        button(app, words).click()
    return download.value.path().read_text(encoding="utf-8")


def test_from_an_imported_village_to_a_price_a_bill_and_the_report(app):
    page, say = app.open().page, Language()
    app.go("Import")
    upload(app, {"village.osm": village()})
    expect(app.map.locator(".node.building")).to_have_count(6)
    create(app)
    app.go("Optimise")
    page.get_by_role("button", name="Optimise", exact=True).click()
    expect(app.map.locator(".node.plant_site .plant").first).to_be_visible()
    (run,) = runs.runs_of(app.server.workspace, app.server.workspace.preferences()["district"])
    run.cancel()
    button(app, "See the plan").click()
    plan = read_plan(run.plan_folder)

    open_tab(page, "Operator")
    expect(metric(page, "Break-even price")).to_have_text(say.price(business_case(plan).break_even_price))
    app.fill("Grant (%)", 40)
    app.fill("Unit price (ct/kWh)", 15)
    case = business_case(plan, grant_share=0.4, price=0.15)
    expect(metric(page, "Operator's net present value")).to_have_text(say.round_money(case.npv))
    expect(page.get_by_text("The scenario has changed")).to_have_count(0)

    open_tab(page, "Households")
    house = next(house for house in household_bills(case) if house.bill)
    app.choose("Building", say.node(next(node for node in plan.scenario.nodes if node.id == house.node)))
    expect(metric(page, "On the network")).to_have_text(f"{say.money(house.cost)} a year")

    button(app, "Export").click()
    german = downloaded(app, "The report in German")
    assert Language("de").price(case.break_even_price) in german
    assert "<td>Mill Lane</td>" in german


@pytest.mark.slow
def test_the_variants_and_the_operators_network_take_one_click_each(app):
    page = open_plan(app, solved(lanes(plant=allows(wood_boiler=1000, peak_boiler=1000)))).page
    app.go("Results")
    open_tab(page, "Variants")
    button(app, "Compare the variants").dblclick()
    expect(button(app, "Cancel")).to_be_visible()
    page.reload()
    open_tab(page, "Variants")
    expect(page.get_by_test_id("stTable").get_by_text("No network")).to_be_visible()
    app.fill("Unit price (ct/kWh)", 2)
    expect(button(app, "Find the operator's best network")).to_be_enabled()
    button(app, "Find the operator's best network").click()
    expect(page.get_by_text("the best network found earns its operator")).to_contain_text(re.compile(r"Customers\W+3"))
    button(app, "Export").click()
    assert "<td>Peak boiler</td>" in downloaded(app, "Report, to read or print")
    page.keyboard.press("Escape")
    button(app, "Open this plan").last.click()
    app.until(lambda scenario: scenario.name.endswith("Best for the operator"))


@pytest.mark.parametrize("language", ["de", pytest.param("en", marks=pytest.mark.slow)])
def test_the_councils_pages_fit_the_paper(page, language):
    plan = village_plan(20)
    found = Variants(plan.fingerprint, "mains", (Variant("source", "plant", plan), Variant("mix", plan=plan)))
    page.set_content(contents(plan, ".html", [business_case(plan, **EVERYTHING), found], language).decode())
    page.emulate_media(media="print")
    sizes = page.locator(".sheet").evaluate_all("all => all.map(sheet => [sheet.scrollWidth, sheet.scrollHeight])")
    width_px, height_px = (mm / 25.4 * 96 for mm in (210 - 2 * 12, 297 - 14 - 16))
    assert [width <= width_px and height <= height_px for width, height in sizes] == [True] * 4, sizes
