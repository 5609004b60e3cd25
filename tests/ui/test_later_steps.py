"""Typed numbers, meters and workbooks in the app: nothing wrong gets in unseen, and earlier work stays."""

import threading

import pytest
from streamlit.runtime.context import ContextProxy

from domes_core.importers.maps import overpass as client
from domes_core.importers.maps.overpass import POLICY
from domes_core.scenario.edits import catalogue_edits, node_edits, series_edits
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft
from domes_core.workspace.open_district import Selection
from tests.importers.maps.samples import HOUSES, STREETS, district, geojson, overpass
from tests.importers.maps.test_overpass import AREA
from tests.importers.series.weather_files import hours, pvgis_json
from tests.importers.workbook.book import Book
from tests.ui.tab import Tab, app_test  # noqa: F401

B1 = Selection(("B1",))
GAS = ("technologies", Selection(), {"section:Technologies": "Carriers and prices", "open:carrier": "gas"})
PRICE = "Buying price (€/kWh)"
TOWN = district({"a.json": geojson(HOUSES + STREETS)}).scenario


@pytest.fixture
def tab(tmp_path):
    return Tab(tmp_path, TOWN)


def meter(kw):
    return ("meter.csv", "\n".join(["Time,Load [kW]", *(f"{t},{kw(t)}" for t, *_ in hours(1))]).encode(), "text/csv")


def test_a_price_with_a_comma_is_read_and_one_that_is_odd_or_absurd_is_not_saved_unseen(tab):
    def price():
        return tab.workspace.load(tab.id)[0].carriers["gas"].import_price

    tab.show(*GAS)
    tab.enter(PRICE, "0,11")
    assert (price(), tab.said("error"), tab.said("warning")) == (0.11, "", "")
    for text, words in {"11 ct": "no number", "1e308": "far too large", "nan": "no number", "11": "cannot be"}.items():
        tab.enter(PRICE, text)
        assert (price(), tab.find("text_input", PRICE).value, words in tab.said("error")) == (0.11, "0.11", True)
    tab.press("Use 11 anyway")
    assert (price(), tab.said("error")) == (11, "")
    tab.enter(PRICE, "1,1")
    assert (price(), "is unusual" in tab.said("warning")) == (1.1, True)


def test_a_demand_that_could_be_two_numbers_is_asked_about(tab, monkeypatch):
    def heat():
        return tab.opened.scenario.nodes[0].demand["heat"].annual_mwh

    before = heat()
    tab.show("demand", B1, {})
    for text, words in {"1e308": "far too large", "-1": "below 0", "12,632": "could be 12632 or 12.632"}.items():
        tab.enter("Heat (MWh)", text)
        assert (heat(), words in tab.said("error")) == (before, True)
    tab.press("Use 12.632")
    assert heat() == 12.632
    tab.enter("Heat (MWh)", "20.500")
    monkeypatch.setattr(ContextProxy, "locale", "de-DE")
    tab.enter("Heat (MWh)", "30.500")
    assert (heat(), "could be 30.5 or 30500" in tab.said("error")) == (20.5, True)


def test_a_stored_absurd_figure_opens_with_a_warning_and_stops_no_other_edit(tab):
    dear = catalogue_edits.update(
        series_edits.set_annual(TOWN, ["B1"], "heat", 1e6), "carriers", "gas", import_price=11
    )
    tab.opened.apply(lambda _: dear)
    tab.show("district", Selection(), {})
    assert "Node B1, heat: A demand of" in tab.said("warning") and "Carrier gas: A price of 11" in tab.said("warning")
    tab.show("demand", B1, {})
    tab.enter("Electricity (MWh)", "5")
    assert tab.opened.scenario.nodes[0].demand["electricity"].annual_mwh == 5


def test_an_estimate_follows_the_floor_area_on_district_as_on_demand(tab):
    edited = []
    for view in (("district", B1, {"node_tab": "Details"}), ("demand", B1, {})):
        tab.show(*view)
        tab.enter("Floor area (m²)", "500")
        edited.append(tab.opened.scenario)
        tab.opened.undo()
    assert edited[0] == edited[1]
    assert edited[0].nodes[0].demand != TOWN.nodes[0].demand


def test_an_upload_on_demand_asks_for_the_carrier_and_shows_the_kwh(tab):
    def again():
        """A dialog stays open only while its button counts as pressed."""
        tab.press("Upload hourly profile")

    tab.show("demand", B1, {})
    again()
    tab.app.file_uploader[0].set_value(meter(lambda t: 30 if (t.month, t.day, t.hour) == (5, 5, 5) else 1))
    again()
    assert "One reading of 30 times" in tab.said("warning")
    tab.app.file_uploader[0].set_value(meter(lambda _: 1.442))
    again()
    assert "12,632 kWh" in tab.said("markdown")
    assert (tab.find("selectbox", "It is the demand for").value, tab.find("button", "Use this profile").disabled) == (
        None,
        True,
    )
    tab.find("selectbox", "It is the demand for").set_value("electricity")
    again()
    assert "then 12,632 kWh" in tab.said("info")
    tab.find("button", "Use this profile").click()
    again()
    demand = tab.opened.scenario.nodes[0].demand
    assert (demand["heat"], demand["electricity"].shape) == (TOWN.nodes[0].demand["heat"], "meter")


def test_a_meter_below_zero_cannot_be_confirmed_until_that_is_settled(tab):
    tab.show("import_data", B1, {"import:tab": "Meters and prices"})
    tab.app.file_uploader[0].set_value(meter(lambda t: -1 if t.hour == 12 else 2))
    tab.run()
    tab.enter("It is the demand for", "electricity", "selectbox")
    assert ("below 0 in 365 hours" in tab.said("error"), tab.find("button", "Use as demand").disabled) == (True, True)
    tab.enter("Count those hours as 0", True, "checkbox")
    tab.press("Use as demand")
    assert tab.opened.scenario.tables.columns["meter"].sum() == 2 * 23 * 365


def test_a_file_stays_while_another_tab_is_open(tab):
    files = {
        "Map files": [("a.json", geojson(HOUSES), "application/json")],
        "Weather": ("town.json", pvgis_json().encode(), "application/json"),
        "Meters and prices": meter(lambda _: 2),
        "Workbook": ("a.xlsx", Book(TOWN).saved(), "application/octet-stream"),
    }
    for title, file in files.items():
        tab.show("import_data", B1, {"import:tab": title})
        tab.app.file_uploader[-1].set_value(file)
        tab.run()
    tab.show("import_data", B1, {"import:tab": "Map files"})
    wanted = {"Create the district", "Use this weather", "Use as demand", "Apply the changes"}
    assert (wanted - {button.label for button in tab.app.button}, tab.opened.scenario) == (set(), TOWN)
    tab.press("Use this weather")
    tab.opened.apply(lambda scenario: node_edits.update_nodes(scenario, ["B1"], exchange=["steam"]))
    tab.show("district", Selection(), {})
    assert ("town.json" in tab.said("caption"), "synthetic" in tab.said("caption")) == (True, False)


def test_a_workbook_shows_its_changes_and_asks_before_what_is_absurd_or_another_s(tab):
    def upload(book):
        tab.app.file_uploader[0].set_value(("a.xlsx", book.saved(), "application/octet-stream"))
        tab.run()
        assert tab.find("button", "Apply the changes").disabled

    tab.show("import_data", Selection(), {"import:tab": "Workbook"})
    upload(Book(read_draft(EXAMPLES["six_nodes"])))
    assert "another district's workbook" in tab.said("warning")
    book = Book(TOWN)
    book.put("Carriers", 4, "import_price", 11)
    upload(book)
    was = f"{TOWN.carriers['gas'].import_price:g}"
    assert tab.app.dataframe[0].value.values.tolist() == [["Carriers", "gas", "Buying price (EUR/kWh)", was, "11"]]
    assert tab.opened.scenario == TOWN
    tab.app.checkbox[0].check()
    tab.run()
    tab.press("Apply the changes")
    assert tab.opened.scenario.carriers["gas"].import_price == 11
    tab.press("Undo")
    assert tab.opened.scenario == TOWN


def test_a_hanging_request_for_an_area_leaves_the_page_free_and_can_be_cancelled(tab, monkeypatch):
    arrived, hung_up = threading.Event(), threading.Event()
    with overpass() as server:
        server.answer = lambda handler: (arrived.set(), handler.rfile.read(1), hung_up.set())
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("DOMES_OVERPASS_URL", server.url)
        monkeypatch.setattr(client, "URL", server.url)
        tab.show("import_data", Selection(), {"import:tab": "OpenStreetMap", "import:corners": AREA})
        assert POLICY in tab.said("info")
        tab.press("Get buildings and streets")
        assert arrived.wait(60)
        tab.press("Cancel")
        assert hung_up.wait(60)
    assert not tab.find("button", "Get buildings and streets").disabled
    assert (tab.said("error"), len(tab.workspace.districts()), tab.opened.scenario) == ("", 1, TOWN)
