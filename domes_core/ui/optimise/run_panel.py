"""The Optimise page: start a run, watch it, and stop it."""

from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from domes_core.errors import DomesError
from domes_core.jobs import runs, standing
from domes_core.jobs.runs import Run, Settings, Status
from domes_core.scenario.cases import in_case, same_inputs
from domes_core.scenario.schema import Scenario
from domes_core.ui import page_frame, state, stored_plans
from domes_core.ui.district import district_panel
from domes_core.ui.map import editor, maps
from domes_core.ui.map.scenes import Scene, plan_scene
from domes_core.ui.optimise import run_settings, run_words
from domes_core.ui.text import euros, number, plain
from domes_core.ui.widgets import charts, doubts, fields, front_panel, year_panel
from domes_core.ui.widgets.fault_words import worded
from domes_core.workspace.records import WorkspaceError

_MOST_PROBLEMS = 5


def show() -> None:
    run = _latest()
    watching = run is not None and run.status().active
    st.fragment(_page, run_every=1 if watching else None)(watching)


def is_outdated(run: Run) -> bool:
    """Whether the open district differs from the one that the run solved, in more than its name and description."""
    try:
        then = solved(run)
    except WorkspaceError:
        return True
    return not same_inputs(in_case(state.scenario(), run.settings.case), then)


@st.cache_resource(
    max_entries=8, show_spinner=False, hash_funcs={Run: lambda run: (str(run.folder), run.status().active)}
)
def solved(run: Run) -> Scenario:
    return run.scenario()


def _listed() -> list[Run]:
    return runs.runs_of(state.workspace(), state.district().id)


def _latest() -> Run | None:
    return next(iter(_listed()), None)


def _last_settings() -> Settings:
    """Of the last run that the planner set up. Make it hold has a time limit of its own."""
    return next((run.settings for run in _listed() if not run.settings.hold), Settings())


@st.fragment(run_every=2)
def in_progress(run: Run) -> None:
    """A badge for as long as the run lasts. The page is then drawn anew, with its plan."""
    if not run.status().active:
        st.rerun()
    st.badge("A run is in progress", color="orange")


def going(run: Run) -> Run:
    """The run of its batch whose turn it is."""
    return next((other for other in run.batch if other.status().active), run)


def with_lacks(scene: Scene, status: Status) -> Scene:
    """Marks the nodes that are why no plan exists."""
    lacking = status.lacking
    return scene | {"nodes": [n | {"problem": lacking[n["id"]]} if n["id"] in lacking else n for n in scene["nodes"]]}


def obstacles() -> list[str]:
    """What must be mended before the open district can be solved."""
    found = [worded(fault) for fault in editor.faults()]
    if not found and not any(node.demand for node in state.scenario().nodes):
        return ["No building has a demand yet. Set one on the Demand page."]
    return found


def _page(watching: bool) -> None:
    run = _latest()
    status = run.status() if run else None
    if watching != (status is not None and status.active) or state.has_news():
        st.rerun()
    if run and watching:
        run = going(run)
        status = run.status()
    then = _solved_if_known(run) if run and (watching or not is_outdated(run)) else None
    left, right = st.columns([2.4, 1])
    with left:
        if run and status and then:
            built = status.front[front_panel.chosen(run, status)] if status.front else status.best
            maps.show(with_lacks(plan_scene(then, built), status), key="live")
        else:
            maps.show(plan_scene(state.scenario(), None), key="live")
    with right, st.container(key="panel"):
        if run and status and watching:
            _progress(run, status)
        else:
            if run and status and then:
                _outcome(run, status)
            _start(_last_settings(), again=bool(then and status and (status.state == "done" or status.out_of_time)))
        page_frame.assumptions(state.scenario(), district_panel.notes())


def _solved_if_known(run: Run) -> Scenario | None:
    with suppress(WorkspaceError):
        return solved(run)
    return None


def cancel_button(run: Run, **looks: Any) -> None:
    st.button("Cancel", on_click=state.callback(run.cancel), disabled=run.cancelled, icon=":material/stop:", **looks)


def _progress(run: Run, status: Status) -> None:
    st.progress(*run_words.progress(run, status))
    cancel_button(run, width="stretch")
    show_problems(status.problems)
    if status.ahead:
        st.caption("It starts by itself, even if you close the tab, and only then does its time limit begin.")
        return
    if status.front:
        _front(run, status)
    else:
        _best(status, "Best so far, a year")
    kept = "the points" if run.settings.points else "the best plan"
    st.caption(f"Cancel keeps {kept} so far. The run goes on if you leave this page or close the tab.")


def _front(run: Run, status: Status) -> None:
    st.markdown(f"**{len(status.front)} of {run.settings.points} points.** Click one to see its plan.")
    front_panel.picker(run, status, None, height=220, steps=False)


def _best(status: Status, words: str) -> None:
    if status.best:
        with st.container(horizontal=True, wrap=False):
            st.metric(words, euros(status.best.get("year_cost", status.best["annual_cost"])))
            st.metric("CO₂ a year", f"{number(status.best.get('year_co2_t', status.best['co2_t']))} t")
    if len(status.convergence) > 1:
        charts.show(charts.convergence(status.convergence, status.elapsed_s), "convergence")


def _outcome(run: Run, status: Status) -> None:
    if run.damaged:
        st.warning("The file with this run's settings was damaged. Its result does not need it.")
    if status.front:
        _ending(run, status)
        _front(run, status)
        if not (run.cancelled or status.problems) and len(status.front) < (run.settings.points or 0):
            st.caption("The search found no other plan that is cheaper or cleaner. With more time, it may.")
        page_frame.go_button("See the front", "Results", primary=True)
    elif status.state == "done":
        _ending(run, status)
        if status.best and status.best.get("gap") is not None:
            st.markdown(run_words.proof(status.best["gap"]))
        elif run.settings.prove:
            st.markdown("The run proved no gap. Allow more time.")
        _best(status, "Annual cost")
        folder = front_panel.plan_folder(run)
        with suppress(DomesError):  # Results says why a plan cannot be read.
            year_panel.verdict(run, folder, stored_plans.read(folder))
        with st.container(horizontal=True):
            page_frame.go_button("See the plan", "Results", primary=True)
            if standing.cut_short(run, status) and not (run.cancelled or status.problems):
                _go_on(run, "Search", primary=False)
    elif run.cancelled:
        st.info("The run was cancelled before it had found a plan.")
    else:
        st.markdown("**The last run found no plan**")
        show_problems(status.problems)
        if status.out_of_time:
            _go_on(run, "Go on", primary=True)


def _go_on(run: Run, verb: str, *, primary: bool) -> None:
    opened, words = state.district(), f"{verb} for up to {run_words.duration(runs.longer_s(run.settings))}"
    hint = "Starts the same search again, with more time. It ends sooner once it finds nothing cheaper."
    if st.button(words, type="primary" if primary else "secondary", help=hint):
        state.attempt(partial(runs.start_longer, opened.workspace, opened.id, run))
        st.rerun()


def _ending(run: Run, status: Status) -> None:
    words, show = run_words.closing(run, status), st.info if standing.cut_short(run, status) else st.success
    if earlier := standing.bettered_by(run, _listed(), solved):
        words += f" {run_words.bettered(run, earlier)}"
    (st.warning if earlier or status.problems or standing.fails_to_hold(run, status) else show)(plain(words))
    for note in status.notes:
        st.caption(plain(note))


def show_problems(problems: list[str]) -> None:
    for problem in problems[:_MOST_PROBLEMS]:
        st.error(plain(problem))
    if len(problems) > _MOST_PROBLEMS:
        with st.expander(f"{len(problems) - _MOST_PROBLEMS:,} more"):
            st.text("\n\n".join(problems[_MOST_PROBLEMS:]))


def _start(last: Settings, *, again: bool) -> None:
    opened, problems = state.district(), obstacles()
    with st.container():
        if problems:
            st.markdown("**Mend this first**")
            show_problems(problems)
        elif not again:
            st.markdown("Find the plants, stores, pipes and cables that meet the demand at the lowest annual cost.")
    doubts.of_sites()
    front = run_settings.goal(last)
    button = st.container()
    settings = run_settings.ask(last, front=front)
    looks: dict[str, Any] = {"type": "secondary" if again else "primary", "width": "stretch", "key": "optimise"}
    if button.button("Optimise", disabled=bool(problems) or settings is None, **looks) and settings and not problems:
        if refused := fields.take_refusal(run_settings.CAP):
            state.notify(f"The run was not started, because the CO₂ cap that you typed was not saved. {refused}")
        else:
            state.attempt(partial(runs.start, opened.workspace, opened.id, opened.scenario, settings))
        st.rerun()
