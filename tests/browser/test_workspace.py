"""Districts are kept: over a refresh, a restart, two tabs, deletion, and a download."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from domes_core.jobs import run_process
from domes_core.scenario.edits import node_edits
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft, unpack
from tests.browser.driver import App, Server
from tests.faults import plan_at, prepared, script

SIX = read_draft(EXAMPLES["six_nodes"])


def press(app, name):
    app.page.get_by_role("button", name=name).click()


def double_click(app, name, first_is_done):
    """On a computer so quick that the page is drawn anew between the two clicks."""
    app.page.get_by_role("button", name=name).hover()
    for count in (1, 2):
        app.page.mouse.down(click_count=count)
        app.page.mouse.up(click_count=count)
        app.until(first_is_done)
        app.page.wait_for_timeout(400)
        app.settle()
    assert first_is_done(app.saved())


def names(app):
    return [entry.name for entry in app.server.workspace.districts()]


def test_an_edit_and_the_view_survive_a_refresh_and_a_restart(app):
    page = app.open(SIX).page
    app.drag((480, 330), (440, 300))
    app.place("Plant site", (300, 300))
    page.reload()
    app.settle()
    expect(app.map.locator(".node")).to_have_count(7)
    assert app.pixel_of("7") == pytest.approx((300, 300), abs=1.5)
    page.goto("about:blank")
    with Server(app.server.folder) as server:
        page.goto(f"{server.url}/optimise")  # As the server's first visit, a deep link skips app.py.
        app = App(page, server)
        app.go("District")
        expect(app.map.locator(".node.plant_site")).to_have_count(2)
        expect(page.get_by_role("link", name="app", exact=True)).to_have_count(0)


def test_two_tabs_never_overwrite_each_other(app, context):
    app.open(SIX)
    other = App(context.new_page(), app.server).open()
    app.place("Building", (300, 300))
    other.place("Building", (600, 300))
    expect(other.page.get_by_text("changed in another tab")).to_be_visible()
    assert len(app.saved().nodes) == 8

    app.fill("Name", "Mine")
    expect(app.page.get_by_text("your last edit was not saved over it")).to_be_visible()
    expect(app.map.locator(".node")).to_have_count(8)
    assert [node.name for node in app.saved().nodes[6:]] == ["", ""]
    press(app, "Keep mine as a copy")
    assert len(app.until(lambda scenario: scenario.nodes[6].name == "Mine").nodes) == 7
    assert len(names(app)) == 2


def test_new_rename_duplicate_delete_and_restore(app):
    app.open(SIX)
    press(app, "New")
    app.fill("Name of the district", "Harbour")
    expect(app.map.locator(".node")).to_have_count(0)
    expect(app.page.get_by_role("dialog")).to_have_count(0)
    app.place("Building", (300, 300))
    press(app, "Rename")
    app.fill("Name of the district", "Port")
    expect(app.page.get_by_role("dialog")).to_have_count(0)
    double_click(app, "Duplicate", lambda scenario: scenario.name == "Port, copy")
    double_click(app, "Delete district", lambda scenario: scenario.name == "Port")
    assert names(app) == [SIX.name, "Port"]
    press(app, "Restore")
    press(app, "Bring back")
    assert len(app.until(lambda scenario: scenario.name == "Port, copy").nodes) == 1
    app.choose("Open district", SIX.name)
    expect(app.map.locator(".node")).to_have_count(6)
    expect(app.page.get_by_text("no such district")).to_have_count(0)


def test_edits_on_demand_survive_a_click_elsewhere_and_ctrl_z_takes_them_back_after_a_reload(app):
    """The charts of 150 MWh would be on their way out of the browser's cache when they are needed again."""
    frames = []
    app.page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: frames.append(frame)))

    def heat_is(mwh):
        app.until(lambda scenario: scenario.nodes[2].demand["heat"].annual_mwh == mwh)
        app.rest()

    page = app.open(SIX).page
    app.click(app.pixel_of(SIX.nodes[2].id))
    app.settle()
    app.go("Demand")
    for mwh in (150, 170):
        app.fill("Heat (MWh)", mwh)
        heat_is(mwh)
    page.get_by_label("Heat (MWh)", exact=True).first.fill("150")
    app.go("Technologies")
    heat_is(150)
    expect(page.get_by_text("What may be built")).to_be_visible()
    assert frames
    assert not any(ForwardMsg.FromString(frame).ref_hash for frame in frames)

    app.go("Demand")
    page.reload()
    expect(page.get_by_role("button", name="Undo")).to_be_enabled()
    page.keyboard.press("Control+z")
    heat_is(170)
    expect(page.get_by_role("button", name="Redo")).to_be_enabled()
    page.keyboard.press("Control+y")
    heat_is(150)


def test_results_says_that_a_run_is_in_progress_only_while_it_is(app):
    app.open(plan_at(0.2).scenario)
    run = prepared(app.server.workspace, app.server.workspace.preferences()["district"])
    app.go("Results")
    expect(app.page.get_by_text("A run is in progress")).to_be_visible()
    with pytest.MonkeyPatch.context() as patch:
        script(patch, plan_at(0.2))
        run_process.work(run)
    expect(app.page.get_by_text("Build nothing new")).to_be_visible()
    expect(app.page.get_by_text("A run is in progress")).to_have_count(0)


def test_an_upload_says_what_is_wrong_and_a_download_loses_nothing(app, shared):
    folder = shared / "districts"
    app.open(SIX)
    press(app, "Upload")
    app.page.locator("input[type=file]").set_input_files(folder / "padova_retrofit.yaml")
    expect(app.page.get_by_text("did not come with the scenario").first).to_be_visible()
    app.page.locator("input[type=file]").set_input_files([folder / "hourly.csv", folder / "days.csv"])
    expect(app.map.locator(".node")).to_have_count(36)
    app.settle()
    app.click(app.pixel_of("9"))
    app.rest()
    app.page.get_by_label("Name", exact=True).fill("Tower")  # Not entered: the click leaves the field.
    press(app, "Download")
    with app.page.expect_download() as download:
        press(app, "Save the file")
    expected = node_edits.update_nodes(read_draft(folder / "padova_retrofit.yaml"), ["9"], name="Tower")
    assert unpack(download.value.path().read_bytes()) == expected


class Places(BaseHTTPRequestHandler):
    """Knows one place, and has no tiles."""

    def do_GET(self):
        self.server.asked.append(self.path)
        self.send_response(200 if "q=trento" in self.path else 503)
        self.send_header("Access-Control-Allow-Origin", "*")
        self.end_headers()
        if "q=trento" in self.path:
            self.wfile.write(json.dumps([{"display_name": "<b>Trento</b>", "lat": "46.07", "lon": "11.12"}]).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def places():
    with ThreadingHTTPServer(("127.0.0.1", 0), Places) as mock:
        mock.asked = []
        threading.Thread(target=mock.serve_forever, daemon=True).start()
        yield mock
        mock.shutdown()


def test_the_browser_of_these_tests_notes_a_host_that_is_not_named_as_loopback_and_cannot_reach_it(page, places):
    """To Chromium, any name that ends in .localhost is this machine."""
    url = f"http://other.localhost:{places.server_port}/?q=trento"
    page.goto(url.replace("other.localhost", "127.0.0.1"))
    places.asked.clear()
    assert page.evaluate("url => fetch(url).then(() => true, () => false)", url) is False
    assert ([path for path in places.asked if "trento" in path], page.context.outside) == ([], [url])
    page.context.outside.clear()


@pytest.mark.slow
def test_place_search_typed_coordinates_and_a_background_that_is_remembered(page, tmp_path, places):
    url = f"http://127.0.0.1:{places.server_port}"
    urls = {"DOMES_PLACE_SEARCH_URL": f"{url}/search", "DOMES_TILE_URL": url + "/{z}/{x}/{y}", "no_proxy": "127.0.0.1"}
    with Server(
        tmp_path, **urls, DOMES_AERIAL_URL=f"{url}/wms?LAYERS=dop_20", DOMES_AERIAL_CREDIT="<b>Survey"
    ) as server:
        app = App(page, server).open(SIX)

        def search(text):
            box = app.map.get_by_label("Go to a place or coordinates")
            box.fill(text)
            box.press("Enter")

        def centre():
            return pytest.approx(app.evaluate("Object.values(domes.map.getCenter())"), abs=1e-4)

        for text, place in {
            "48.1, 11.5": [48.1, 11.5],
            "48,2 11,6": [48.2, 11.6],
            "33.9° S 70.6 W": [-33.9, -70.6],
        }.items():
            search(text)
            assert centre() == place
        assert places.asked == []
        search("Trento")
        app.tool("<b>Trento</b>")
        assert centre() == [46.07, 11.12]
        search("Elsewhere")
        expect(app.map.get_by_text("Type coordinates instead")).to_be_visible()

        with page.expect_request(lambda asked: "layers=dop_20" in asked.url and "crs=EPSG%3A3857&bbox=" in asked.url):
            app.tool("Aerial")
        expect(app.map.locator(".leaflet-control-attribution")).to_have_text("<b>Survey")
        app.tool("Streets")
        expect(app.map.get_by_text("The background cannot be loaded")).to_be_visible()
        app.settle()
        page.reload()
        expect(app.map.locator(".leaflet-control-attribution")).to_contain_text("OpenStreetMap")
        page.goto("about:blank")
