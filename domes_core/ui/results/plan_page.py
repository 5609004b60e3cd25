"""The Results page: a plan in words and a few numbers, on the map, and in detail."""

from contextlib import suppress
from functools import partial
from pathlib import Path

import streamlit as st

from domes_core.errors import DomesError, ScenarioError
from domes_core.exports import files
from domes_core.exports.studies import stored_studies
from domes_core.jobs import runs, standing
from domes_core.jobs.runs import Run
from domes_core.results.energy import balance
from domes_core.results.files import read_plan
from domes_core.results.plan import Plan
from domes_core.results.year_check import STORED
from domes_core.scenario.catalogues.paper_costs import paper_costs_note
from domes_core.scenario.schema import Scenario
from domes_core.ui import page_frame, state
from domes_core.ui.map import maps
from domes_core.ui.optimise import run_words
from domes_core.ui.optimise.run_panel import in_progress, is_outdated, solved
from domes_core.ui.results import ordering_panel, plan_map, plan_tabs
from domes_core.ui.text import plain
from domes_core.ui.widgets import front_panel, year_panel
from domes_core.views import flows
from domes_core.views.answer import Answer, answer, assumptions
from domes_core.views.text import day_label, file_stem, label

_PLANTS = ""
"""The layer of the plants. The others are named after their carriers, and no carrier has this name."""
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
    st.markdown(plain(found.sentences))
    year_panel.verdict(run, folder, plan)
    questions = plan_tabs.QUESTIONS
    for tab, question in zip(st.tabs(list(questions), on_change="rerun", key="plan-questions"), questions, strict=True):
        if tab.open:
            with tab:
                if question == plan_tabs.BUILD:
                    _overview(run, found)
                _tabs(question, run, folder, found, state.scenario())
    page_frame.assumptions(plan.scenario, assumptions(plan))


@st.cache_resource(max_entries=8, show_spinner="Reading and auditing the plan")
def _read(folder: str, _run: Run, checked: bool) -> Answer:
    """`checked` has it read again once the year's check has come."""
    return answer(_run.titled(read_plan(folder), Path(folder)))


def _pick_run() -> Run | None:
    statuses = {run: run.status() for run in runs.runs_of(state.workspace(), state.district().id)}
    for going in [run for run, status in statuses.items() if status.active][:1]:
        with st.container(width="content"):
            in_progress(going)
    finished = [(run, s) for run, s in statuses.items() if s.state == "done" and s.best]
    done = {run_words.title(run, s, finished[0][1]): run for run, s in finished}
    if (default := standing.default_run(list(done.values()), solved)) is None:
        return None
    return done[st.selectbox("Plan", done, list(done.values()).index(default), label_visibility="collapsed", width=400)]


def _downloads(folder: Path, plan: Plan) -> None:
    with st.popover("Export", icon=":material/download:"):
        for suffix, form in files.FORMATS.items():
            data, name = partial(_file, folder, plan, state.scenario(), suffix), file_stem(plan.scenario) + suffix
            st.download_button(form.words, data, name, form.media_type, on_click="ignore", width="stretch")


def _file(folder: Path, plan: Plan, district: Scenario, suffix: str) -> bytes:
    """Made at the click, so that it has the studies that have ended since the page was drawn."""
    studies: list[object] = [*stored_studies(folder, plan)]
    with suppress(ScenarioError):  # The tab says why. The file then has the sizes of the plan's own scenario.
        studies.append(ordering_panel.bill_for(plan, district))
    return files.contents(plan, suffix, studies)


def _overview(run: Run, found: Answer) -> None:
    left, right = st.columns([2.4, 1])
    picked = st.session_state.get(f"picked:{run.folder.name}", {})
    with right:
        if picked:
            _details(run, found.plan, picked)
        else:
            _headlines(found)
            if run.status().front:
                front_panel.beside_map(run, found.plan)
    with left:
        _map(run, found.plan, picked)


def _headlines(found: Answer) -> None:
    with st.container(horizontal=True, key="headlines"):
        for line in found.headlines:
            note = "against the reference" if line.change else None
            st.metric(line.words, line.shown, line.change, "inverse", delta_description=note, help=plain(line.meaning))


def _pick(run: Run, message: maps.Message) -> None:
    picked = {key: message[key] for key in ("node", "street") if message.get(key) is not None}
    if message.get("district", run.folder.name) == run.folder.name:
        st.session_state[f"picked:{run.folder.name}"] = picked


def _details(run: Run, plan: Plan, picked: dict) -> None:
    if "node" in picked:
        title, groups = plan_map.node_details(plan, picked["node"])
    else:
        title, groups = plan_map.street_details(plan, picked["street"])
        groups |= ordering_panel.street_details(plan, picked["street"])
    with st.container(height=460, key="details", gap="xsmall"):
        with st.container(horizontal=True, wrap=False):
            st.markdown(f"#### {plain(title)}", width="stretch")
            st.button("Close", on_click=_pick, args=(run, {}), type="tertiary", icon=":material/close:")
        for heading, rows in groups.items():
            st.markdown("  \n".join([f"**{plain(heading)}**", *map(plain, rows)]))
        if not groups:
            st.caption("The plan has nothing here.")


def _map(run: Run, plan: Plan, picked: dict) -> None:
    layers = {name: f"{label(name)} lines" for name in plan.scenario.networks} | {_PLANTS: "Plants"}
    with st.container(horizontal=True, vertical_alignment="center"):
        shown = st.pills(
            "Layers",
            layers,
            selection_mode="multi",
            default=list(layers),
            format_func=lambda name: plain(layers[name]),
            label_visibility="collapsed",
            key=f"layers:{run.folder.name}",
        )
        by_hour = st.toggle("Flows by the hour")
    with st.container():
        moment = _moment(plan) if by_hour else None
    scene = plan_map.scene(plan, shown, _PLANTS in shown, moment)
    for node in scene["nodes"]:
        if node["id"] == picked.get("node"):
            node["selected"] = True
    if "street" in picked:
        scene["streets"][picked["street"]]["selected"] = True
    maps.show(scene | {"district": run.folder.name, "pick": True}, key="plan", on_message=partial(_pick, run))


def _moment(plan: Plan) -> tuple[int, int]:
    """It starts on the peak day of the network with the most lines."""
    carriers = [line.carrier for line in plan.lines]
    busiest = max(carriers, key=carriers.count, default="")
    left, right = st.columns(2, gap="large")
    with left:
        day = plan_tabs.day_slider(flows.peak_day(plan, balance(plan), busiest), "map-day")
    hint = f"This day runs as the typical day {day_label(plan.day_map[day - 1])}. Idle lines and plants are pale."
    return day, right.slider("Hour", 0, 23, 12, format="%02d:00", key="map-hour", help=hint)


@st.fragment
def _tabs(question: str, run: Run, folder: Path, found: Answer, district: Scenario) -> None:
    if state.scenario().networks != district.networks:  # The downloads and the map's details follow the pipes.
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
