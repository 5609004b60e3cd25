"""From a district, through a run, to its plan."""

from playwright.sync_api import expect

from domes_core.jobs import runs
from domes_core.results.files import read_plan
from domes_core.scenario.edits import node_edits
from domes_core.scenario.edits.catalogue import catalogue
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft
from domes_core.scenario.schema import Time
from domes_core.ui.text import euros
from domes_core.views.colours import VERMILION

HOSTILE = '<img src=x onerror=alert(1)> {% "é" }}'
MARKUP = "**a** :red[b] :smile: :material/add: $c$ [d](e) www.f.invalid g@h.invalid -> -- &amp; a_1 {{'i'}} `j` \\k"


def button(app, name):
    return app.page.get_by_role("button", name=name, exact=True)


def shown(locator):
    """Without the invisible joiners that keep Streamlit from finding markup."""
    return locator.inner_text().replace("\u2060", "")


def run_until_there_is_a_plan(app):
    app.go("Optimise")
    button(app, "Optimise").click()
    expect(app.map.locator(".node .plant").first).to_be_visible()


def stop(app):
    (run,) = runs.runs_of(app.server.workspace, app.server.workspace.preferences()["district"])
    run.cancel()
    button(app, "See the plan").wait_for()
    return read_plan(run.plan_folder)


def test_from_the_first_visit_to_pipes_and_plants_on_the_results_map(app, context):
    page = app.open().page
    expect(app.map.locator(".node")).to_have_count(36)
    assert app.iframe.bounding_box()["height"] > 500
    expect(page.get_by_text("The weather is synthetic")).to_be_visible()
    app.go("Results")
    expect(page.get_by_text("There is no plan for this district yet.")).to_be_visible()

    app.go("Optimise")
    app.fill("Time limit (s)", 600)
    button(app, "Optimise").click()
    expect(page.get_by_text("Best so far")).to_be_visible()
    page.reload()
    pipes = f'path.line[stroke="{VERMILION}"]'
    expect(app.map.locator(pipes).first).to_be_attached()
    page.get_by_role("button", name="Cancel").click()
    plan = stop(app)

    app.go("Results")
    expect(page.get_by_test_id("stMetricValue").first).to_have_text(euros(plan.annual_cost))
    expect(app.map.locator(pipes)).to_have_count(sum(line.carrier == "heat" for line in plan.lines))
    expect(app.map.locator("path.line")).to_have_count(len(plan.lines))
    expect(app.map.locator(".node .plant")).to_have_count(len(plan.units))
    expect(page.get_by_text("vs. reference").first).to_be_visible()
    expect(page.get_by_text("The weather is synthetic")).to_be_attached()
    expect(page.get_by_text("The scenario has changed since")).to_have_count(0)
    assert plan.units
    assert context.outside == []

    app.go("District")
    app.place("Junction", (100, 400))
    app.go("Results")
    expect(page.get_by_text("The scenario has changed since")).to_be_visible()
    expect(app.map.locator(".node")).to_have_count(36)


def test_names_stay_text_everywhere(app):
    six = read_draft(EXAMPLES["six_nodes"])
    six = six.model_copy(update={"name": MARKUP, "description": MARKUP, "time": Time(typical_days=2)})
    page = app.open(node_edits.change_id(six, "3", HOSTILE)).page
    app.click(app.pixel_of("5"))
    app.fill("Name", HOSTILE)
    expect(page.get_by_role("heading", level=4)).to_have_text(f"{HOSTILE} (5)")
    expect(app.map.locator('.node[data-id="5"] .name')).to_have_text(HOSTILE)
    page.mouse.move(*app.on_page(app.pixel_of(HOSTILE)))
    expect(app.map.locator(".card b")).to_have_text(f"Residential ({HOSTILE})")
    app.click(app.pixel_of(HOSTILE))
    expect(page.get_by_role("heading", level=4)).to_have_text(f"Residential ({HOSTILE})")
    app.fill("Name", MARKUP)
    expect(app.map.locator(".node.selected .name")).to_have_text(MARKUP)
    app.settle()
    assert shown(page.get_by_role("heading", level=4)) == f"{MARKUP} ({HOSTILE})"

    run_until_there_is_a_plan(app)
    stop(app)
    app.go("Results")
    expect(page.locator(".ytick", has_text=f"{HOSTILE} (5)").first).to_be_attached()
    expect(app.map.locator('.node[data-id="5"] .name')).to_have_text(HOSTILE)
    assert shown(page.get_by_role("heading", level=3)) == MARKUP
    assert MARKUP in shown(page.get_by_test_id("stMain")).removeprefix(MARKUP)
    assert [frame.locator('img[src="x"], a[href*=invalid]').count() for frame in page.frames] == [0, 0]


def test_a_district_that_cannot_be_optimised_says_what_to_mend(app):
    app.open(catalogue())
    app.go("Optimise")
    expect(app.page.get_by_text("Add at least one building")).to_be_visible()
    expect(button(app, "Optimise")).to_be_disabled()
