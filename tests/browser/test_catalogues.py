"""A catalogue is changed after a preview, saved to a file, and starts a new district."""

from playwright.sync_api import expect

from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft
from tests.browser.test_demand_and_technologies import press, section


def test_a_catalogue_is_previewed_used_saved_and_started_from(app, tmp_path):
    page = app.open(read_draft(EXAMPLES["six_nodes"])).page
    app.go("Technologies")
    section(app, "Catalogue")
    expect(page.get_by_text("far below today's")).to_be_visible()
    press(app, "For where it lies: Europe: Italy")
    expect(page.get_by_text("join the network through a substation")).to_be_visible()
    assert app.saved().catalogue == ""
    press(app, "Use this catalogue")
    used = app.until(lambda scenario: scenario.catalogue == "europe-it")
    expect(page.get_by_text("far below today's")).to_have_count(0)
    with page.expect_download() as download:
        page.get_by_role("button", name="Save as a catalogue").click()
    download.value.save_as(tmp_path / "ours.zip")

    app.go("District")
    press(app, "New")
    app.choose("Catalogue", "From a file")
    page.get_by_role("dialog").locator("input[type=file]").set_input_files(tmp_path / "ours.zip")
    app.fill("Name of the district", "Harbour")
    new = app.until(lambda scenario: scenario.name == "Harbour")
    assert (new.catalogue, new.technologies, new.nodes) == ("Our catalogue", used.technologies, ())
