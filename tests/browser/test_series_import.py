import numpy as np
import pytest
from playwright.sync_api import expect

from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft
from tests.browser.driver import App, Server
from tests.importers.series.weather_files import SUN, hours, pvgis_json, pvgis_server


@pytest.fixture
def pvgis():
    with pvgis_server([]) as running:
        yield running


@pytest.fixture
def app_with_pvgis(page, pvgis, tmp_path):
    with Server(tmp_path, DOMES_PVGIS_URL=pvgis.url) as server:
        yield App(page, server)


def open_tab(app, name):
    app.open(read_draft(EXAMPLES["padova"])).go("Import")
    app.page.get_by_role("tab", name=name).click()
    return app.page.get_by_role("tabpanel").filter(visible=True)


def upload(panel, name, lines):
    file = {"name": name, "mimeType": "text/csv", "buffer": "\n".join(lines).encode()}
    panel.locator("input[type=file]").set_input_files(file)


def test_a_meter_becomes_a_demand_and_prices_a_price(app):
    panel = open_tab(app, "Meters")
    before = app.saved()
    lines = ["Zeit;Halle [kW];Markt [€/MWh]", *(f"{t:%d.%m.%Y %H:%M};2,5;{20 + t.hour * 10}" for t, *_ in hours(1))]
    upload(panel, "short.csv", lines[:721])
    app.choose("Column", "Halle [kW]")
    expect(panel.get_by_role("alert").filter(has_text="30 days are not a year")).to_be_visible()
    assert app.saved() == before

    upload(panel, "hall.csv", lines)
    expect(panel.get_by_text("It has several columns of numbers.")).to_be_visible()
    app.choose("Column", "Halle [kW]")
    expect(panel.get_by_text("21,900 kWh")).to_be_visible()
    app.choose("It is the demand for", "Heat")
    for tab in ("Weather", "Meters"):  # The file and the choices stay.
        app.page.get_by_role("tab", name=tab).click()
        app.rest()
    panel.get_by_role("combobox", name="Of the buildings").click()
    app.page.get_by_role("option").filter(has_text="(").first.click()
    app.page.keyboard.press("Escape")
    panel.get_by_role("button", name="Use as demand").click()
    after = app.until(lambda scenario: "hall" in scenario.tables.columns)
    (demand,) = [node.demand["heat"] for node in after.nodes if node not in before.nodes]
    assert (demand.shape, demand.annual_mwh, after.tables.columns["hall"].sum()) == ("hall", None, 21900)
    panel.get_by_role("button", name="Undo").click()
    app.until(lambda scenario: scenario == before)

    upload(panel, "market.csv", lines)
    app.choose("Column", "Markt [€/MWh]")
    expect(panel.get_by_text("In 1,095 hours selling would pay more")).to_be_visible()
    app.fill("Add to every hour, €/kWh", "0,1")
    expect(panel.get_by_text("0.2350 €/kWh")).to_be_visible()
    panel.get_by_role("button", name="Use as price").click()
    after = app.until(lambda scenario: scenario != before)
    prices = after.tables.columns[after.carriers["electricity"].import_price]
    assert prices[:24] == pytest.approx(0.12 + np.arange(24) / 100)


@pytest.mark.slow
def test_weather_is_fetched_on_request(app_with_pvgis, pvgis):
    panel = open_tab(app := app_with_pvgis, "Weather")
    expect(panel.get_by_text("weather is synthetic")).to_be_visible()
    before = app.saved()
    assert pvgis.asked == []
    pvgis.replies += [(400, '{"message": "Location over the sea"}'), (200, pvgis_json())]
    fetch = panel.get_by_role("button", name="Fetch a typical year from PVGIS").first
    fetch.click()
    expect(panel.get_by_text("Location over the sea")).to_be_visible()
    fetch.click()
    app.fill("PV orientation, °", 90)
    expect(panel.get_by_text("an azimuth of 90")).to_be_visible()
    assert app.saved() == before
    panel.get_by_role("button", name="Use this weather").click()
    columns = app.until(lambda scenario: scenario != before).tables.columns
    assert columns["irradiance_w_m2"] == pytest.approx(SUN)
    assert columns["pv_yield"].reshape(365, 24).sum(axis=0).argmax() < 12
    assert len(pvgis.asked) == 2
