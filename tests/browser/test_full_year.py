"""The verdict on the full year, and making a plan hold, as a planner does it."""

from playwright.sync_api import expect

from tests.browser.results import open_plan, open_tab
from tests.year_cases import HOUSE, cold_spell_plan


def test_a_plan_is_checked_and_made_to_hold(app):
    open_plan(app, cold_spell_plan()).go("Results")
    page, verdict = app.page, app.page.locator(".st-key-year-verdict")
    page.get_by_role("button", name="Check it").click()
    expect(verdict).to_contain_text("432 kWh of demand goes unmet in 72 hours")
    app.settle()
    open_tab(page, "Full year")
    expect(page.locator(".scatterlayer .point")).to_have_count(72)
    expect(page.get_by_role("cell", name=f"Node {HOUSE}")).to_have_count(2)

    page.get_by_role("button", name="Make it hold").click()
    expect(verdict).to_contain_text("The plan holds in all 8,760 hours")
    app.go("Results")
    app.settle()
    expect(page.get_by_text("The scenario has changed")).to_have_count(0)
    open_tab(page, "Full year")
    page.get_by_role("button", name="Add the 3 extra days to the district").click()
    app.until(lambda scenario: scenario.time.extra_days == (20, 21, 22))
