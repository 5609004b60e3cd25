"""`python -m scripts.screenshots` makes the pictures in `docs/images` from the bundled examples.

It solves them first. With `--folder`, the runs are kept there, and used again the next time.
"""

import argparse
import io
import tempfile
import time
from pathlib import Path

from PIL import Image

from domes_core.jobs import runs
from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft
from domes_core.scenario.schema import Scenario
from domes_core.workspace.districts import Workspace
from tests.browser.driver import ROOT, Server, chromium, watch

PAGES = {"editor": ("", 1), "result": ("results", 1), "compare": ("compare", 2)}
"""Each picture's address, and how many maps it waits for. `result` is of the village, the others of the retrofit."""


def village() -> Scenario:
    """Against gas boilers, not every street is worth a pipe."""
    example = read_draft(EXAMPLES["village"])
    about = example.description.replace("New fossil boilers are ruled out in its buildings. ", "")
    return changed(example, description=about, no_new_fossil_in_buildings=False, reference={"heat": "boiler"})


def solved_district(workspace: Workspace, scenario: Scenario, time_limit_s: float, *, compared: bool) -> str:
    kept = (entry.id for entry in workspace.districts() if entry.name == scenario.name)
    district = next(kept, None) or workspace.create(scenario)
    if not runs.runs_of(workspace, district):
        start = runs.start_comparison if compared else runs.start
        start(workspace, district, scenario, runs.Settings(time_limit_s=time_limit_s))
    for run in runs.runs_of(workspace, district):
        while (status := run.status()).active:
            time.sleep(1)
        if status.problems:
            raise SystemExit("\n".join(status.problems))
    return district


def photograph(folder: Path, out: Path, time_limit_s: float) -> None:
    out.mkdir(parents=True, exist_ok=True)
    with chromium() as browser, Server(folder) as server:
        if browser is None:
            raise SystemExit("This needs Chromium: put chromium on PATH, or `playwright install chromium`.")
        retrofit = solved_district(
            server.workspace, read_draft(EXAMPLES["padova_retrofit"]), time_limit_s, compared=True
        )
        houses = solved_district(server.workspace, village(), time_limit_s, compared=False)
        context = browser.new_context(viewport={"width": 1366, "height": 768}, color_scheme="light")
        watch(context)
        page = context.new_page()
        for name, (address, maps) in PAGES.items():
            page.goto(f"{server.url}/{address}?district={houses if name == 'result' else retrofit}")
            for i in range(maps):
                page.locator("[class*=st-key-map-] iframe").nth(i).content_frame.locator(".node").first.wait_for()
            page.locator("[data-test-script-state=notRunning]").wait_for()
            page.wait_for_load_state("networkidle")
            page.wait_for_timeout(2000)  # Charts draw themselves after the script has ended.
            picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
            picture.quantize(256, Image.Quantize.FASTOCTREE).save(out / f"{name}.png", optimize=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, help="keep the workspace and its runs here")
    parser.add_argument("--out", type=Path, default=ROOT / "docs" / "images")
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for each case")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        photograph((given.folder or Path(temporary)).resolve(), given.out, given.time_limit)


if __name__ == "__main__":
    main()
