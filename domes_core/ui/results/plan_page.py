"""The Results page: a plan in words and a few numbers, on the map, and in detail."""

import re
from contextlib import suppress
from functools import partial
from pathlib import Path

import streamlit as st

from domes_core.errors import DomesError, ScenarioError
from domes_core.exports import files
from domes_core.exports.studies import stored_studies
from domes_core.jobs import runs, standing
from domes_core.jobs.runs import Run
from domes_core.results.plan import Plan
from domes_core.results.year_check import STORED
from domes_core.scenario.catalogues.paper_costs import paper_costs_note
from domes_core.scenario.schema import Scenario
from domes_core.ui import page_frame, state, stored_plans
from domes_core.ui.optimise import run_words
from domes_core.ui.optimise.run_panel import in_progress, is_outdated, solved
from domes_core.ui.results import business_panel, ordering_panel, overview, plan_tabs
from domes_core.ui.text import plain
from domes_core.ui.widgets import fields, front_panel, year_panel
from domes_core.views.answer import Answer, answer, assumptions
from domes_core.views.text import file_stem

_FRONT = "Cost against CO₂"


def show() -> None:
    heading = st.container(horizontal=True, vertical_alignment="center")
    with heading:
        st.subheader(plain(state.scenario().name), anchor=False, width="stretch")
        run = _pick_run()
    state.messages()
    if run is None:
        st.info("There is no plan for this district yet.")
        page_frame.go_button("Find the best plan", "Optimise", primary=True)
        return
    try:
        folder = front_panel.plan_folder(run)
        found = _read(str(folder), run, (folder / STORED).exists())
    except DomesError as error:
        st.error(plain(f"This plan cannot be shown. {error}"))
        return
    plan = found.plan
    with heading:
        _downloads(folder, plan)
    with st.container():
        if is_outdated(run):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.warning("The scenario has changed since this plan was found. It is shown as it was then.")
                page_frame.go_button("Find a new plan", "Optimise")
                st.button("Open that version as a copy", on_click=state.open_new, args=(plan.scenario,))
        if note := paper_costs_note(plan.scenario):
            st.caption(f":orange[:material/warning:] {note} That is on Technologies, under Catalogue.")
    with st.container(key="answer"):
        st.markdown(plain(found.sentences))
        year_panel.verdict(run, folder, plan)
    questions = plan_tabs.QUESTIONS
    for tab, question in zip(st.tabs(list(questions), on_change="rerun", key="plan-questions"), questions, strict=True):
        if tab.open:
            with tab:
                if question == plan_tabs.BUILD:
                    overview.show(run, found)
                _tabs(question, run, folder, found, state.scenario())
    page_frame.assumptions(plan.scenario, assumptions(plan))


@st.cache_resource(max_entries=8, show_spinner="Reading and auditing the plan")
def _read(folder: str, _run: Run, checked: bool) -> Answer:
    """`checked` has it read again once the year's check has come."""
    return answer(_run.titled(stored_plans.read(folder), Path(folder)))


def _pick_run() -> Run | None:
    statuses = {run: run.status() for run in runs.runs_of(state.workspace(), state.district().id)}
    for going in [run for run, status in statuses.items() if status.active][:1]:
        with st.container(width="content"):
            in_progress(going)
    finished = [(run, s) for run, s in statuses.items() if s.state == "done" and s.best]
    done = {run_words.title(run, s, finished[0][1]): run for run, s in finished}
    if (default := standing.default_run(list(done.values()), solved)) is None:
        return None
    return _chosen(done, default)


def _chosen(done: dict[str, Run], default: Run) -> Run:
    """The address holds the run that was chosen, and its front's point, so that a reload or a link keeps them."""
    asked = st.query_params.to_dict()
    titles = {run.folder.name: title for title, run in done.items()}

    def choose() -> None:
        if chosen := done.get(st.session_state["plan-run"]):
            st.query_params["plan"] = chosen.folder.name
            st.query_params.pop("point", None)

    fields.hold("plan-run", titles.get(asked.get("plan", ""), titles[default.folder.name]))
    run = done[st.selectbox("Plan", done, key="plan-run", on_change=choose, label_visibility="collapsed", width=400)]
    if run.folder.name == asked.get("plan") and re.fullmatch("[0-9]{1,4}", asked.get("point", "")):
        front_panel.start_at(run, int(asked["point"]))
    if (point := front_panel.chosen(run, run.status())) or "point" in asked:
        st.query_params.update(plan=run.folder.name, point=str(point))
    return run


def _downloads(folder: Path, plan: Plan) -> None:
    with st.popover("Export", icon=":material/download:"):
        for suffix, form in files.FORMATS.items():
            data, name = partial(_file, folder, plan, state.scenario(), suffix), file_stem(plan.scenario) + suffix
            st.download_button(form.words, data, name, form.media_type, on_click="ignore", width="stretch")
            if suffix == ".html":
                german, name = partial(data, "de"), f"{file_stem(plan.scenario)}-de{suffix}"
                words = "The report in German"
                st.download_button(words, german, name, form.media_type, on_click="ignore", width="stretch")


def _file(folder: Path, plan: Plan, district: Scenario, suffix: str, language: str = "en") -> bytes:
    """Made at the click, so that it has the studies that have ended since the page was drawn."""
    studies: list[object] = [*stored_studies(folder, plan), business_panel.terms_for(plan, district)]
    with suppress(ScenarioError):  # The tab says why. The file then has the sizes of the plan's own scenario.
        studies.append(ordering_panel.bill_for(plan, district))
    if suffix in files.MAPS:
        from domes_core.studies.zoning.streets import all_margins

        studies += all_margins(plan)
    return files.contents(plan, suffix, studies, language)


@st.fragment
def _tabs(question: str, run: Run, folder: Path, found: Answer, district: Scenario) -> None:
    now = state.scenario()
    if (now.networks, now.business) != (district.networks, district.business):  # The downloads and the map follow them.
        st.rerun()
    shown = plan_tabs.QUESTIONS[question]
    if question == plan_tabs.BUILD and run.status().front:
        front: plan_tabs.Panel = lambda run, folder, found: front_panel.details(run, found.plan)  # noqa: E731
        shown = {_FRONT: front} | shown
    if len(shown) == 1:
        next(iter(shown.values()))(run, folder, found)
        return
    for tab, fill in zip(
        st.tabs(list(shown), on_change="rerun", key=f"plan-tabs:{question}"), shown.values(), strict=True
    ):
        if tab.open:
            with tab:
                fill(run, folder, found)
