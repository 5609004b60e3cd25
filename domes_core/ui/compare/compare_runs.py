"""The Compare page's own runs: start the three cases, watch them, and say why one has no plan."""

from dataclasses import replace
from functools import partial

import streamlit as st

from domes_core.jobs import runs, standing
from domes_core.jobs.runs import Run, Settings, Status
from domes_core.scenario.cases import AS_IT_STANDS, has_existing
from domes_core.ui import state
from domes_core.ui.map import maps
from domes_core.ui.map.scenes import plan_scene
from domes_core.ui.optimise import run_panel, run_settings, run_words
from domes_core.ui.text import node_label, plain
from domes_core.ui.widgets import fields

NOTHING_EXISTS = (
    "Nothing exists in this district yet, so every plan is from scratch. To compare a retrofit, give plants and "
    "lines an existing size on the District page."
)
_MOST_NAMED = 6


def shown_comparison(listed: list[Run]) -> list[Run]:
    """The three runs of the comparison to show, or none. It says so if the newest was cancelled."""
    cases, newest = standing.default_comparison(listed), next(iter(standing.comparisons(listed)), [])
    if newest and newest[-1] == listed[0] and newest[-1].cancelled and not newest[-1].status().active:
        if cases != newest:
            st.info(f"The last comparison was cancelled, so you see that of {run_words.started(cases[0])}.")
        elif lacking := [run_words.kind(run.settings) for run in cases if not standing.has_plan(run.status())]:
            st.info(f"The comparison was cancelled, and has no plan for: {'; '.join(lacking)}.")
    return cases


def start_button(listed: list[Run]) -> None:
    opened, cases = state.district(), next(iter(standing.comparisons(listed)), [])
    last = cases[-1].settings if cases else Settings(workers=listed[0].settings.workers if listed else None)
    if run_panel.obstacles():
        why_not = "The district has a problem. The Optimise page says how to mend it."
    else:
        why_not = "" if has_existing(opened.scenario) else NOTHING_EXISTS
    busy = bool(listed) and listed[0].status().active
    pressed = st.button(
        "Run the three cases",
        type="secondary" if cases else "primary",
        disabled=busy or bool(why_not),
        help=why_not or "As it stands, as a retrofit, and designed from scratch: one after another.",
    )
    with st.popover("Settings", type="tertiary"):
        hint = "A large district needs longer, and a front about five times as long."
        asked = fields.Asked()
        limit_s = asked.whole("Time limit for each case (s)", last.time_limit_s, 5, runs.MOST_LIMIT_S, help=hint)
        hint = "Cost against CO₂, for the retrofit and from scratch."
        fronts = st.toggle("Trace their fronts", bool(last.points), help=hint)
    if pressed and not asked.sound:
        state.notify("Nothing was started. Mend the time limit, under Settings.")
    elif pressed:
        settings = replace(last, time_limit_s=limit_s, points=run_settings.FRONT_POINTS if fronts else None)
        state.attempt(partial(runs.start_comparison, opened.workspace, opened.id, opened.scenario, settings))
        st.rerun()


def watch(latest: Run) -> None:
    """Follow the run whose turn it is, and draw the page anew when it ends."""
    run = run_panel.going(latest)

    @st.fragment(run_every=1)
    def follow() -> None:
        if not (status := run.status()).active or state.has_news():
            st.rerun()
        with st.container(horizontal=True, vertical_alignment="center"):
            st.progress(*run_words.progress(run, status))
            run_panel.cancel_button(run)
        run_panel.show_problems(status.problems)

    follow()


def failures(cases: list[Run]) -> None:
    for run in cases:
        status = run.status()
        if not status.problems or run.cancelled or run_panel.is_outdated(run):
            continue
        if status.state == "done":
            st.warning(plain(f"{run_words.kind(run.settings)}: {' '.join(status.problems)} What it had found is kept."))
        elif run.settings.case == AS_IT_STANDS and status.lacking:
            _shortfall(run, status)
        else:
            with st.expander(f"{run_words.kind(run.settings)}: no plan was found", icon=":material/error:"):
                run_panel.show_problems(status.problems)


def _shortfall(run: Run, status: Status) -> None:
    scenario = run_panel.solved(run)
    names = {node.id: node_label(node) for node in scenario.nodes if node.id in status.lacking}
    where = ", ".join(list(names.values())[:_MOST_NAMED])
    if len(names) > _MOST_NAMED:
        where += f" and {len(names) - _MOST_NAMED:,} more"
    words = plain(f"As it stands, the district cannot balance supply and demand at {where}")
    expander = st.expander(words, icon=":material/warning:", key="shortfall", on_change="rerun")
    if expander.open:
        left, right = expander.columns([1.3, 1])
        with left:
            maps.show(run_panel.with_lacks(plan_scene(scenario, None), status), key="lacking")
        with right, st.container(height=380, border=False):
            st.text("\n\n".join(f"{name}: {status.lacking[node]}" for node, name in names.items()))
