"""Puts a finished plan in front of the browser. The Results tests and the pages' benchmark share it."""

import time

from domes_core.jobs.outline import outline
from domes_core.jobs.runs import Run, Status
from domes_core.results.files import ARCHIVE, write_plan
from domes_core.results.year_check import write_check
from domes_core.scenario.files.load_save import write_atomically
from domes_core.ui.results.plan_tabs import QUESTIONS
from domes_core.workspace import records
from domes_core.workspace.districts import new_id

OPEN = """async (target) => {
  const began = performance.now(), name = target.textContent.trim();
  const all = (selector, test) => [...document.querySelectorAll(selector)].every(test);
  const view = [...document.querySelectorAll("[role=radio]")].indexOf(target);
  const panel = () => document.querySelector(`.st-key-compare-${view}, [id="${target.getAttribute("aria-controls")}"]`);
  const filled = () => panel()?.querySelector(".stElementContainer");
  const steps = {
    begun: () => (target.role === "tab" || view >= 0 ? filled() : document.title.startsWith(`${name} ·`)),
    ended: () => document.querySelector("[data-test-script-state=notRunning]"),
    loaded: () => !document.querySelector("[data-testid=stSkeleton]"),
    maps: () => all("[class*=st-key-map-] iframe", (frame) => frame.contentDocument?.body?.dataset.settled === "true"),
    charts: () => all("[data-testid=stPlotlyChart]", (box) => !box.offsetParent || box.querySelector(".main-svg")),
  };
  target.click();
  for (let calm = 0; calm < 3; ) {
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    const missing = Object.keys(steps).find((step) => !steps[step]());
    if (missing && performance.now() - began > 60000) throw new Error(`${name} was never drawn: ${missing}`);
    calm = missing ? 0 : calm + 1;
  }
  return (performance.now() - began) / 1000;
}"""
"""Clicks a page's link, a tab or a view of Compare, waits until all is painted, and gives the seconds that took."""


def open_tab(page, name):
    """Open a tab of Results, and before it the question under which it stands."""
    question = next(question for question, tabs in QUESTIONS.items() if name in tabs)
    for words in (question, name)[: len(QUESTIONS[question])]:
        tab = page.get_by_role("tab", name=words, exact=True)
        if tab.get_attribute("aria-selected") != "true":
            tab.evaluate(OPEN)


def open_plan(app, plan, check=None, stored=None):
    """Open the plan's district, with the plan as its one finished run. Without a `check`, Results starts one.

    A plan that is `stored` in a folder is copied from there.
    """
    app.open(plan.scenario)
    workspace = app.server.workspace
    run = Run(workspace.folder(workspace.preferences()["district"]) / "runs" / new_id())
    records.write_scenario(plan.scenario, run.folder)
    if stored:
        write_atomically(run.plan_folder / ARCHIVE, (stored / ARCHIVE).read_bytes())
    else:
        write_plan(plan, run.plan_folder)
    if check:
        write_check(check, run.plan_folder)
    run.report(Status("done", best=outline(plan)))
    records.write_record(run.folder / "run.json", {"started": time.time()})
    return app
