"""Drawing on the District map, with the mouse and the keyboard."""

import pytest
from playwright.sync_api import expect

from domes_core.scenario.edits import node_edits
from domes_core.scenario.edits.catalogue import catalogue
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft
from domes_core.scenario.schema import Connection, Route, Site
from tests.street_cases import lanes

SIX = read_draft(EXAMPLES["six_nodes"])


def view(app):
    return app.evaluate("[domes.map.getCenter(), domes.map.getZoom()]")


def degrees(scenario):
    ends = [end for street in scenario.streets for end in (street.start, street.end)]
    return sorted(ends.count(node.id) for node in scenario.nodes)


def middle(app, a, b):
    return tuple((p + q) / 2 for p, q in zip(app.pixel_of(a), app.pixel_of(b), strict=True))


def test_streets_snap_to_nodes_and_to_streets_and_split_them(app):
    app.open(catalogue())
    before = view(app)
    app.place("Building", (200, 200), (400, 400), (470, 300))
    app.place("Grid connection", (600, 200))
    app.street((205, 196), (300, 260), (500, 260), (596, 205))
    (street,) = app.saved().streets
    assert (street.start, street.end, len(street.path)) == ("1", "4", 2)

    app.tool("Street")
    app.click((403, 404), (400, 265))
    app.page.keyboard.press("Escape")
    app.settle()
    assert degrees(app.saved()) == [0, 1, 1, 1, 3]
    assert app.pixel_of(app.saved().nodes[-1].id) == pytest.approx((400, 260), abs=1.5)

    app.page.get_by_role("button", name="Done").click()
    app.page.get_by_role("button", name="Connect to nearest street").click()
    scenario = app.until(lambda scenario: 0 not in degrees(scenario))
    assert degrees(scenario) == [1, 1, 1, 1, 3, 3]
    assert scenario.weather.lat == pytest.approx(scenario.nodes[0].lat)
    assert view(app) == before


def test_twenty_quick_clicks_make_twenty_buildings_and_undo_takes_back_one_each(app):
    app.open(catalogue())
    pixels = [(150 + 60 * (i % 10), 200 + 80 * (i // 10)) for i in range(20)]
    app.place("Building", *pixels)
    assert [app.pixel(node.lon, node.lat) for node in app.saved().nodes] == [pytest.approx(p, abs=1.5) for p in pixels]
    expect(app.map.locator(".node.building")).to_have_count(20)
    for key in ["Control+z"] * 5 + ["Control+y", "Control+Shift+z"]:
        app.page.keyboard.press(key)
    app.settle()
    assert len(app.saved().nodes) == 17
    expect(app.map.locator(".node.building")).to_have_count(17)


def test_dragging_nodes_and_bends_and_undoing_it_all(app):
    app.open(SIX)
    before, (x, y) = view(app), app.pixel_of("5")
    app.drag((x, y), (x - 60, y + 50))
    app.settle()
    assert app.pixel_of("5") == pytest.approx((x - 60, y + 50), abs=2)

    x, y = middle(app, "1", "2")
    app.click((x - 40, y))
    app.settle()
    app.drag((x, y), (x, y - 50))
    (bend,) = app.until(lambda scenario: scenario.streets[0].path).streets[0].path
    assert app.pixel(*bend) == pytest.approx((x, y - 50), abs=2)
    app.settle()
    app.drag((x, y - 50), (x + 30, y - 80))
    (bend,) = app.until(lambda scenario: scenario.streets[0].path != (bend,)).streets[0].path
    assert app.pixel(*bend) == pytest.approx((x + 30, y - 80), abs=2)
    app.settle()
    app.click((x + 30, y - 80), button="right")
    app.until(lambda scenario: not scenario.streets[0].path)

    app.page.keyboard.press("Delete")
    app.until(lambda scenario: len(scenario.streets) == 6)
    for _ in range(5):
        app.tool("Undo")
    app.settle()
    assert app.saved() == SIX
    assert view(app) == before


def test_a_box_selects_many_and_the_panel_edits_them_all(app):
    app.open(SIX)
    (left, top), (right, bottom) = app.pixel_of("4"), app.pixel_of("3")
    app.tool("Box")
    app.drag((left - 25, top - 20), (right + 20, bottom + 20))
    expect(app.page.get_by_role("heading", name="4 nodes and 4 streets")).to_be_visible()
    app.page.get_by_text("Boiler, at 4 nodes").click()
    app.fill("Existing (kW)", 50)
    app.fill("Least (kW)", 60)
    app.fill("Largest (kW)", 500)
    app.choose("Build", "Forced")
    wanted = [Site(max_size=500, existing_size=50, min_size=60, build="forced")] * 4
    app.until(lambda scenario: [node.technologies["boiler"] for node in scenario.nodes[1:5]] == wanted)
    expect(app.map.locator(".node .plant.existing")).to_have_count(4)

    app.fill("Largest (kW)", 10)
    expect(app.page.get_by_text("Give at least 60.")).to_be_visible()
    expect(app.page.get_by_label("Largest (kW)", exact=True).filter(visible=True).first).to_have_value("500")

    app.page.get_by_role("tab", name="Streets").click()
    app.choose("Heat line", "Forbidden")
    app.until(lambda scenario: sum(s.lines == {"heat": Route(build="forbidden")} for s in scenario.streets) == 4)
    expect(app.map.locator("path.line.forbidden")).to_have_count(4)


def test_tabbing_through_the_panel_loses_no_value(app):
    app.open(SIX)
    app.click(app.pixel_of("6"))
    app.page.get_by_text("CHP: up to").click()
    app.page.get_by_label("Existing (kW)", exact=True).first.fill("20")
    app.page.get_by_label("Largest (kW)", exact=True).first.fill("25")
    expect(app.page.get_by_text("CHP: 20 kW exists")).to_be_visible()
    app.page.keyboard.type("0")
    app.click(app.pixel_of("2"))
    app.until(lambda scenario: scenario.nodes[5].technologies["chp"] == Site(max_size=250, existing_size=20))
    assert app.saved().nodes[1] == SIX.nodes[1]


def test_a_street_and_a_grid_connection_are_set_in_the_panel(app):
    app.open(SIX)
    app.click(middle(app, "1", "2"))
    app.fill("Length (m)", 91.5)
    app.fill("Existing (kW)", 300)
    app.fill("Cost factor", 1.5)
    app.page.get_by_role("button", name="Reverse direction").click()
    street = app.until(lambda scenario: scenario.streets[0].start == "2").streets[0]
    assert (street.length_m, street.lines) == (91.5, {"electricity": Route(existing_kw=300, cost_factor=1.5)})
    expect(app.map.locator("path.line.existing")).to_have_count(1)

    app.click(app.pixel_of("6"))
    app.page.get_by_role("tab", name="Grid").click()
    app.choose("Electricity grid", "May be connected, at a cost")
    app.fill("Fixed cost (€)", 9000)
    app.until(lambda scenario: scenario.nodes[5].connections == {"electricity": Connection(fixed_cost=9000)})
    app.page.get_by_role("tab", name="Details").click()
    app.fill("Id", "hub")
    expect(app.page.get_by_role("heading", name="hub")).to_be_visible()
    assert app.saved().streets[2].end == "hub"


def test_a_building_that_is_cut_off_is_marked_at_once(app):
    app.open(node_edits.update_nodes(SIX, ["5"], technologies={}))
    expect(app.map.locator(".node.problem")).to_have_count(0)
    app.click(middle(app, "3", "5"))
    app.page.keyboard.down("Shift")
    app.click(middle(app, "4", "5"))
    app.page.keyboard.up("Shift")
    app.page.keyboard.press("Delete")
    expect(app.map.locator(".node.problem")).to_have_attribute("data-id", "5")
    expect(app.page.get_by_text("needs heat, but nothing can supply it")).to_be_visible()
    app.page.get_by_role("button", name="Show on the map").first.click()
    app.page.get_by_role("button", name="Connect to nearest street").click()
    expect(app.map.locator(".node.problem")).to_have_count(0)


def test_a_drawn_area_ticks_the_table_and_a_paste_edits_the_district(app):
    app.open(lanes()).tool("Table")
    table = app.page.locator(".st-key-buildings")
    expect(table).to_contain_text("0 buildings selected")
    app.settle()
    (left, y), (right, _) = app.pixel_of("a"), app.pixel_of("b")
    app.tool("Area")
    app.page.mouse.move(*app.on_page((left - 30, y + 12)))
    app.page.mouse.down()
    for corner in ((left, y - 20), (right, y - 20), (right + 30, y + 12)):
        app.page.mouse.move(*app.on_page(corner))
    app.page.mouse.up()
    expect(table).to_contain_text("2 buildings selected")
    app.settle()

    grid = table.get_by_test_id("data-grid-canvas").bounding_box()
    app.page.mouse.click(grid["x"] + 18, grid["y"] + 35 + 2.5 * 28)
    expect(table).to_contain_text("3 buildings selected")
    app.settle()
    app.page.mouse.click(grid["x"] + 235, grid["y"] + 35 + 1.5 * 28, delay=50)
    expect(table.get_by_test_id("glide-cell-3-1")).to_have_attribute("aria-selected", "true")
    app.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    app.page.evaluate("navigator.clipboard.writeText('Inn\\tMain Street 2\\nFarm\\tFar Lane 1')")
    app.page.keyboard.press("Control+v")
    pasted = [("Inn", "Main Street 2"), ("Farm", "Far Lane 1")]
    app.until(lambda scenario: [(node.name, node.address) for node in scenario.nodes[-2:]] == pasted)
