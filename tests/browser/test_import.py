"""From files, an area or a workbook, through a preview, to a district and its plan."""

import io

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from domes_core.jobs import runs
from domes_core.results.files import read_plan
from tests.browser.driver import App, Server
from tests.importers.maps.samples import HOUSES, STREETS, district, geojson, osm, overpass


def button(app, name):
    return app.page.get_by_role("button", name=name)


def open_tab(app, name=None):
    app.go("Import")
    if name:
        app.page.get_by_role("tab", name=name).click()


def upload(app, files):
    chosen = [{"name": name, "mimeType": "application/octet-stream", "buffer": data} for name, data in files.items()]
    app.page.locator("input[type=file]").set_input_files(chosen)


def create(app):
    button(app, "Create the district").click()
    button(app, "Next: find the best plan").wait_for()
    return app.saved()


@pytest.mark.parametrize("source", ["own", pytest.param("hamlet.osm", marks=pytest.mark.slow)])
def test_from_a_file_to_an_audited_plan_with_no_edit(app, request, source):
    data = osm() if source == "own" else (request.getfixturevalue("shared") / "files/gis" / source).read_bytes()
    buildings = 2 if source == "own" else 32
    page = app.open().page
    open_tab(app)
    upload(app, {"town.osm": data})
    expect(app.map.locator(".node.building")).to_have_count(buildings)
    expect(page.get_by_text("Heat a year, with estimates")).to_be_visible()
    assert len(app.server.workspace.districts()) == 1
    create(app)

    app.go("Optimise")
    page.get_by_role("button", name="Optimise", exact=True).click()
    expect(app.map.locator(".node .plant").first).to_be_visible()
    (run,) = runs.runs_of(app.server.workspace, app.server.workspace.preferences()["district"])
    run.cancel()
    button(app, "See the plan").click()
    for words in (
        "OpenStreetMap contributors",
        "weather is synthetic",
        f"Demand is estimated for {buildings} buildings",
    ):
        expect(page.get_by_text(words).first).to_be_attached()
    assert read_plan(run.plan_folder).units


@pytest.mark.slow
def test_it_asks_for_the_coordinate_system_and_takes_a_column(app):
    page = app.open().page
    open_tab(app)
    houses = [(shape, values | {"QH": 900}) for shape, values in HOUSES]
    upload(app, {"**a**.json": geojson(houses, "EPSG:25832"), "b.json": geojson(STREETS)})
    expect(page.get_by_text("**a**.json does not say where on Earth")).to_be_visible()
    app.fill("Coordinate system", "4326")
    expect(page.get_by_text("is not a place in WGS 84")).to_be_visible()
    expect(button(app, "Create the district")).to_have_count(0)
    app.fill("Coordinate system", "25832")
    expect(page.get_by_text("168 MWh")).to_be_visible()  # HEAT_MWH, in a climate that is 8 % milder.
    page.get_by_text("Columns", exact=True).click()
    app.choose("Heat a year", "QH")
    expect(page.get_by_text("Column 'QH' names no unit")).to_be_visible()
    app.choose("Unit of heat a year", "kWh")
    expect(page.get_by_text("1.8 MWh")).to_be_visible()
    app.fill("Name of the new district", "Mill Lane")
    scenario = create(app)
    assert (scenario.name, scenario.nodes[0].demand["heat"].annual_mwh) == ("Mill Lane", 0.9)


@pytest.mark.slow
def test_an_area_drawn_on_the_map(page, tmp_path):
    with overpass() as service:
        urls = {
            "DOMES_OVERPASS_URL": service.url,
            "DOMES_TILE_URL": service.url + "/{z}/{x}/{y}",
            "no_proxy": "127.0.0.1",
        }
        with Server(tmp_path, **urls) as server:
            app = App(page, server).open(district({"a.json": geojson(HOUSES[:1])}).scenario)
            open_tab(app, "OpenStreetMap")
            app.map.get_by_role("button", name="Clear").wait_for()
            app.click(app.pixel(9.8495, 50.2694), app.pixel(9.852, 50.2694), app.pixel(9.852, 50.2706))
            app.click(app.pixel(9.8495, 50.2706))
            app.settle()
            good, service.answer = service.answer, lambda handler: handler.reply(503, b"")
            button(app, "Get buildings and streets").click()
            expect(page.get_by_text("answered with error 503")).to_be_visible()
            service.answer = good
            button(app, "Get buildings and streets").click()
            expect(app.map.locator(".node.building")).to_have_count(2)
            assert "OpenStreetMap contributors" in create(app).description
            assert len(service.asked) == 2
            app.settle()  # A map that is still loading its scripts would report the server's end as an error.


def test_a_workbook_goes_out_and_comes_back(app):
    town = district({"a.json": geojson(HOUSES + STREETS)}).scenario
    page = app.open(town).page
    open_tab(app, "Workbook")
    with page.expect_download() as download:
        button(app, "Export the workbook").click()
    book = load_workbook(io.BytesIO(download.value.path().read_bytes()))

    def bring_back(heat_mwh):
        book["Buildings"]["H3"] = heat_mwh
        book.save(buffer := io.BytesIO())
        upload(app, {"a.xlsx": buffer.getvalue()})

    bring_back("much")
    expect(page.get_by_text("Sheet Buildings, cell H3")).to_be_visible()
    bring_back(77)
    expect(page.get_by_text("1 changed")).to_be_visible()
    assert app.saved() == town
    button(app, "Apply the changes").click()
    expect(page.get_by_text("The workbook is applied")).to_be_visible()
    assert 77 in [demand.annual_mwh for demand in app.saved().nodes[0].demand.values()]
