"""How long each page takes to draw: `python -m benchmarks.pages DIR...`, for folders that `domes solve` wrote.

The time runs from the click on a page's link or a tab of Results until the server has finished, every map and chart
is there, and Chromium has painted them. The first visit, which also loads libraries and audits the plan, is listed
apart from the median of the later ones. `--pictures DIR` keeps a screenshot of each, in light and dark.
Compare sets the plan against a copy of itself, so its lists of differences are empty.
A town's year is not checked first.
"""

import argparse
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from domes_core.jobs.runs import runs_of
from domes_core.results.files import read_plan
from domes_core.results.year_check import read_check
from domes_core.studies.full_year.check import check_year
from domes_core.ui.compare.compare_page import SECTIONS
from domes_core.ui.results.plan_tabs import QUESTIONS
from domes_core.workspace.districts import new_id
from tests.browser.driver import App, Server, chromium, listen
from tests.browser.results import OPEN, open_plan

PAGES = ("Demand", "Technologies", "Optimise", "District", "Results")
REPEATS = 3
MOST_S, MOST_TOWN_S, TOWN = 2.0, 4.0, 1000
"""A district with more buildings than `TOWN` has the longer time."""


def measure(app: App, repeats: int, pictures: Path | None) -> dict[str, list[float]]:
    page, times = app.page, {}
    targets = {title: page.get_by_role("link", name=title, exact=True) for title in PAGES}
    tabs = [name for question, under in QUESTIONS.items() for name in (question, *[*under][1:])]
    targets |= {f"Results: {tab}": page.get_by_role("tab", name=tab, exact=True) for tab in tabs[1:] + tabs[:1]}
    targets["Compare"] = page.get_by_role("link", name="Compare", exact=True)
    targets |= {f"Compare: {view}": page.get_by_role("radio", name=view) for view in [*SECTIONS][1:] + [*SECTIONS][:1]}
    (run,) = runs_of(app.server.workspace, app.server.workspace.preferences()["district"])
    shutil.copytree(run.folder, run.folder.with_name(new_id()))
    for visit in range(repeats + 1):
        for title, target in targets.items():
            times.setdefault(title, []).append(target.evaluate(OPEN))
            if pictures and not visit:
                if title.startswith("Results:"):
                    target.evaluate("tab => { tab.style.scrollMarginTop = '70px'; tab.scrollIntoView() }")
                page.wait_for_timeout(600)  # The Sankey diagram fades in.
                page.screenshot(path=f"{pictures}-{'-'.join(title.replace(':', '').lower().split()[:2])}.png")
    return times


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plans", nargs="+", type=Path, metavar="DIR")
    parser.add_argument("--pictures", type=Path, metavar="DIR")
    parser.add_argument("--repeats", type=int, default=REPEATS, help="later visits")
    arguments, missed = parser.parse_args(), False
    for plan in arguments.plans:
        found = read_plan(plan)
        town = sum(bool(node.demand) for node in found.scenario.nodes) > TOWN
        check = read_check(plan, found) or (None if town else check_year(found))
        times = {}
        for theme in ("light", "dark") if arguments.pictures else ("light",):
            with (
                tempfile.TemporaryDirectory() as folder,
                Server(folder, command=[sys.executable, "-m", "domes_core"]) as server,
                chromium(f"{folder}/new") as browser,
            ):
                if browser is None:
                    sys.exit("This benchmark needs Chromium on PATH.")
                listen(browser)
                (page := browser.new_page()).emulate_media(color_scheme=theme)
                app = open_plan(App(page, server), found, check, plan)
                pictures = arguments.pictures and arguments.pictures / f"{plan.name}-{theme}"
                times[theme] = measure(app, arguments.repeats if theme == "light" else 0, pictures)
        print(f"{plan.name:32}{'first':>8}{'later':>8}")
        rows = {title: (first, statistics.median(later)) for title, (first, *later) in times["light"].items()}
        for title, (first, later) in rows.items():
            print(f"{title:32}{first:6.2f} s{later:6.2f} s")
        most_s = MOST_TOWN_S if town else MOST_S
        for i, visits in enumerate(("First visits", "Later visits")):
            slow = [title for title, seconds in rows.items() if seconds[i] > most_s]
            print(f"{visits} within {most_s:g} s: {'missed by ' + ', '.join(slow) if slow else 'met'}", flush=True)
            missed |= bool(slow)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
