from playwright.sync_api import expect

from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft


def test_one_click_gives_buildings_cooling_and_a_chiller(app):
    page = app.open(read_draft(EXAMPLES["six_nodes"])).page
    app.go("Demand")
    page.get_by_role("button", name="Select all buildings").click()
    page.get_by_role("button", name="Add cooling").click()
    scenario = app.until(lambda scenario: "cooling" in scenario.carriers)
    assert [node.demand["cooling"].annual_mwh for node in scenario.nodes if "chiller" in node.technologies] == [40] * 4
    expect(page.get_by_text("Cooling 160 MWh").first).to_be_visible()
    expect(page.get_by_role("button", name="Add cooling")).to_have_count(0)
