"""The page Pathway, on its example."""

import re

from playwright.sync_api import expect

from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft

LINES = """() => {
  let drawn = 0;
  domes.map.eachLayer((layer) => (drawn += /^line /.test(layer.options.className)));
  return drawn;
}"""


def test_the_example_runs_a_cancel_keeps_its_path_and_the_slider_grows_the_network(app):
    page = app.open(read_draft(EXAMPLES["village_pathway"])).page
    app.go("Pathway")
    page.get_by_role("button", name="Plan the 4 stages").dblclick()
    expect(page.get_by_text("best path")).to_be_visible()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_text("By 2045 the pathway invests")).to_be_visible()
    page.reload()
    stage, seen = page.locator(".st-key-stage"), []
    for year in (2030, 2035, 2040, 2045):
        expect(stage).to_contain_text(f"In {year}")
        app.settle()
        page.wait_for_timeout(300)
        seen.append((app.evaluate(LINES), int(re.search(r"(\d+) of \d+ buildings", stage.inner_text())[1])))
        page.get_by_role("slider").press("ArrowRight")
    for counts in zip(*seen, strict=True):
        assert list(counts) == sorted(counts) and counts[0] < counts[-1]
    expect(page.get_by_test_id("stPlotlyChart")).to_have_count(6)

    page.get_by_role("button", name="Open this stage in Results").click()
    assert app.until(lambda scenario: scenario.name.endswith(", 2045")).stages == ()
