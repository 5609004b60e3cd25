"""Pipe sizes and who connects, from the page to the plan's map."""

from playwright.sync_api import expect

from domes_core.scenario.edits.catalogue_edits import update
from tests.browser.results import open_tab
from tests.pipe_cases import with_substations


def test_a_pipe_price_and_a_building_that_will_not_connect_shape_the_plan_on_the_map(app):
    scenario = with_substations({"a": (15, {}), "b": (12, {})}, [("hub", "a", 100), ("a", "b", 100)])
    page = app.open(update(scenario, "networks", "mains", sizes=(), cost_per_m=1)).page
    app.click(app.pixel_of("b"))
    app.choose("Mains network", "Will not connect")
    app.until(lambda saved: saved.nodes[2].connect == {"mains": "never"})

    app.go("Technologies")
    page.get_by_role("radio", name="Networks").click()
    page.get_by_role("button", name="Paste a supplier's list").click()
    pasted, use = page.get_by_label("The list, with its header").last, page.get_by_role("button", name="Use this list")
    rows = "Name;Capacity (kW);Price (€/m);Loss (W/m)\nThin;20;1,5;10\nThick;40;{};20"
    pasted.fill(rows.format("ask"))
    use.click()
    expect(page.get_by_text("row 2 (Thick)")).to_be_visible()
    assert app.saved().networks["mains"].sizes == ()
    pasted.fill(rows.format("2,5"))
    use.click()
    app.until(lambda saved: len(saved.networks["mains"].sizes) == 2)
    expect(page.get_by_role("dialog")).to_have_count(0)
    expect(page.get_by_label("Cost (€/m)", exact=True)).to_have_count(0)

    # At this price the thin pipe, which would do, is the dearer.
    app.rest()
    grid = page.locator(".st-key-size-table canvas").first
    box = grid.bounding_box()
    page.mouse.dblclick(box["x"] + box["width"] / 2, box["y"] + 48)
    cell = page.locator("#portal textarea")
    expect(cell).to_have_value("1.5")
    cell.fill("3,25")
    cell.press("Enter")
    app.until(lambda saved: saved.networks["mains"].sizes[0].cost_per_m == 3.25)

    app.go("Optimise")
    page.get_by_role("button", name="Optimise", exact=True).click()
    page.get_by_role("button", name="See the plan").click()
    expect(page.get_by_text("100 m of mains lines and a substation in 1 building")).to_be_visible()
    app.settle()
    (left, y), (right, _) = app.pixel_of("hub"), app.pixel_of("a")
    page.mouse.move(*app.on_page((0.7 * left + 0.3 * right, y)), steps=3)
    expect(app.map.get_by_text("Mains: Thick, 40 kW, new")).to_be_visible()
    open_tab(page, "To order")
    expect(page.get_by_text("1 size of pipe, for 250 €")).to_be_visible()
