"""How long an edit on the District map takes, at 36 and at 1,000 nodes: `python -m benchmarks.editor`.

The time runs in Chromium, from the mouse or key event until Python has saved and checked the edit, sent the district
back, and the map has painted it. The preview that the map shows at once does not count.
"""

import math
import statistics
import sys
import tempfile

from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft
from domes_core.scenario.schema import Node, Scenario, Street
from tests.browser.driver import App, Server, chromium, watch

SIZES = (36, 1000)
REPEATS = 9
MOST_S, MOST_RATIO = 0.3, 3.0

STOPWATCH = """() => {
  const begin = (event) => (window.began = event.timeStamp);
  for (const type of ["pointerup", "keydown"]) addEventListener(type, begin, true);
  new MutationObserver((changes) => {
    if (document.body.dataset.settled !== "true" || !changes.some((change) => change.oldValue === "false")) return;
    requestAnimationFrame(() => setTimeout(() => (window.took = performance.now() - window.began)));
  }).observe(document.body, { attributeFilter: ["data-settled"], attributeOldValue: true });
}"""


def district(size: int) -> Scenario:
    """A grid of junctions 60 m apart, each with one building that has two demands and five technologies."""
    base = read_draft(EXAMPLES["six_nodes"])
    side = math.ceil(math.sqrt(size / 2))
    nodes, ends = [], []
    for i in range(size // 2):
        lon, lat = 11.88 + 0.00077 * (i % side), 45.4 + 0.00054 * (i // side)
        nodes.append(Node(id=f"j{i}", lon=lon, lat=lat, exchange=() if i else ("electricity",)))
        nodes.append(base.nodes[1].model_copy(update={"id": f"b{i}", "lon": lon + 0.0003, "lat": lat + 0.0002}))
        ends += (
            [(f"j{i}", f"b{i}")] + [(f"j{i - 1}", f"j{i}")] * (i % side > 0) + [(f"j{i - side}", f"j{i}")] * (i >= side)
        )
    streets = tuple(Street.model_validate({"from": start, "to": end}) for start, end in ends)
    return base.model_copy(update={"nodes": tuple(nodes), "streets": streets})


def measure(app: App) -> dict[str, float]:
    """The median seconds of each kind of edit, with the whole district in view."""
    times: dict[str, list[float]] = {"place a building": [], "draw a street": [], "drag a node": [], "undo": []}

    def note(edit: str) -> None:
        wait = "async () => { while (!window.took) await new Promise((done) => setTimeout(done, 50)); return took }"
        times[edit].append(app.evaluate(wait) / 1000)
        app.settle()
        app.evaluate("window.took = 0")

    app.evaluate(STOPWATCH)
    for i in range(REPEATS + 1):
        y = 130 + 40 * i
        app.tool("Building")
        app.click((40, y))
        note("place a building")
        app.tool("Street")
        app.click((40, y), (100, y))
        app.page.keyboard.press("Enter")
        note("draw a street")
        app.tool("Select")
        app.drag((40, y), (20, y + 10))
        note("drag a node")
        app.page.keyboard.press("Control+z")
        note("undo")
    return {edit: statistics.median(seconds[1:]) for edit, seconds in times.items()}


def main() -> int:
    with chromium() as browser, tempfile.TemporaryDirectory() as folder, Server(folder) as server:
        if browser is None:
            sys.exit("This benchmark needs Chromium on PATH.")
        context = browser.new_context(viewport={"width": 1366, "height": 768})
        watch(context)
        app = App(context.new_page(), server)
        small, large = (measure(app.open(district(size))) for size in SIZES)
    print(f"{'Edit':18}{SIZES[0]:>6} nodes{SIZES[1]:>6} nodes   ratio")
    for edit in small:
        print(f"{edit:18}{small[edit]:10.3f} s{large[edit]:10.3f} s{large[edit] / small[edit]:8.1f}")
    met = all(large[edit] <= min(MOST_S, MOST_RATIO * small[edit]) for edit in small)
    print(f"Target, at most {MOST_S} s and {MOST_RATIO:g} times as long: {'met' if met else 'missed'}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
