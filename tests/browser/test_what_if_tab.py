"""The tab "What if", on the plan with hostile names."""

from playwright.sync_api import expect

import domes_core as domes
from domes_core.jobs.runs import runs_of
from domes_core.results.what_if import write_study
from tests.browser.results import open_plan, open_tab
from tests.hand_plan import COLD, hand_plan
from tests.what_if_cases import inline  # noqa: F401


def test_a_sweep_runs_futures_are_edited_and_a_futures_plan_opens(app):
    plan, page, workspace = hand_plan(), app.page, app.server.workspace
    open_plan(app, plan)
    (run,) = runs_of(workspace, workspace.preferences()["district"])
    write_study(domes.compare_futures(plan, {COLD: {"technology_costs": {"panels": 3}}}), run.plan_folder)
    app.go("Results")
    open_tab(page, "What if")

    app.choose("Figures", "Panels investment")
    page.keyboard.press("Escape")
    app.rest()
    page.get_by_role("button", name="Try the changes").click()
    # A fifth of 100,000 EUR, at an annuity of 8.024 % and 1 % of upkeep.
    expect(page.locator(".textpoint")).to_have_text(["-20 %: -1,805 €", "+20 %: +1,805 €"])

    table = page.locator(".st-key-future-table").get_by_test_id("data-grid-canvas")
    table.scroll_into_view_if_needed()
    for _ in range(100):  # The table is drawn on a canvas, which misses clicks while it loads or the page moves.
        box = table.bounding_box()
        page.mouse.click(box["x"] + box["width"] - 40, box["y"] + 50, delay=50)
        page.wait_for_timeout(300)
        if page.locator("#portal textarea").count():
            break
    page.locator("#portal textarea").fill("80,0")
    page.keyboard.press("Enter", delay=100)
    assert app.until(lambda scenario: scenario.futures).futures["Power dearer"].import_prices == {"power": 1.8}
    expect(page.get_by_text("These futures are saved with the district.")).to_be_visible()
    page.reload()
    open_tab(page, "What if")
    expect(page.get_by_role("columnheader", name="Worst regret")).to_be_visible()
    expect(page.get_by_text("The scenario has changed")).to_have_count(0)
    assert page.locator('img[src="x"]').count() == 0

    page.get_by_role("button", name="Open this plan").click()
    assert app.until(lambda scenario: scenario.name.endswith(COLD)).technologies["panels"].cost_per_size == 3000
    expect(page.get_by_role("heading", name="onerror")).to_be_visible()
    expect(page.get_by_role("tab", name="How sure it is")).to_be_attached()
