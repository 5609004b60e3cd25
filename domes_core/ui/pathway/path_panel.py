"""Plan a pathway, and follow it through the years on the map and in charts."""

from functools import partial
from pathlib import Path

import streamlit as st

from domes_core.errors import DomesError
from domes_core.exports import files
from domes_core.jobs import pathway_job
from domes_core.jobs.adopt import adopt
from domes_core.jobs.runs import MOST_LIMIT_S
from domes_core.jobs.study_jobs import CANCELLED, StudyJob
from domes_core.results.costs import investment
from domes_core.results.pathway.files import SUMMARY, read_pathway
from domes_core.results.pathway.path import Pathway
from domes_core.results.plan import Plan
from domes_core.scenario.cases import same_inputs
from domes_core.scenario.schema import Scenario
from domes_core.ui import page_frame, state
from domes_core.ui.map import maps
from domes_core.ui.map.scenes import with_colourings
from domes_core.ui.pathway import stages_panel
from domes_core.ui.results import plan_colourings, plan_map
from domes_core.ui.text import count, plain
from domes_core.ui.widgets import charts, fields
from domes_core.views import pathway as views
from domes_core.views.section import Section
from domes_core.views.text import euros, file_stem, number

LIMIT_S = 180


def show() -> None:
    scenario, job = state.scenario(), pathway_job.job_of(state.workspace(), state.district().id)
    status, folder = job.status(), job.plan_folder / pathway_job.RESULT
    bar = st.container(horizontal=True, vertical_alignment="bottom")
    with st.container():
        if not scenario.stages:
            st.info("A pathway says what to build in which year, as today's plants wear out. It needs stages.")
            stages_panel.offer_defaults(primary=True)
        elif status.active:
            st.fragment(_watch, run_every=1)(job)
        for problem in status.problems[:3]:
            if problem == CANCELLED:
                st.info("It was cancelled before it had found a whole path.")
            else:
                st.error(plain(problem))
        if scenario.stages and (ageless := _ageless(scenario)):
            st.caption(f"Of the plants that exist, {ageless:,} have no age and never wear out. Give it on District.")
    with bar:
        if scenario.stages:
            _start(scenario, status.active)
    try:
        path, section = _read(folder, (folder / SUMMARY).stat().st_mtime_ns)
    except OSError:
        return
    except DomesError as error:
        st.error(plain(f"The last pathway cannot be shown. {error}"))
        return
    with bar, st.popover("Export", icon=":material/download:"):
        for suffix, form in files.FORMATS.items():
            if suffix != ".nc":
                data, name = partial(files.contents, path.plans[-1], suffix, [path]), file_stem(path.scenario) + suffix
                st.download_button(form.words, data, name, form.media_type, on_click="ignore", width="stretch")
    with st.container():
        if not same_inputs(scenario, path.scenario) or scenario.stages != path.scenario.stages:
            st.warning("The scenario has changed since this pathway was found. It is shown as it was then.")
    st.markdown(plain(section.paragraphs[0]))
    _years(path)
    shown = list(section.charts.items())
    for first in range(0, len(shown), 3):
        for column, (caption, chart) in zip(st.columns(3), shown[first : first + 3], strict=False):
            with column:
                st.markdown(f"**{plain(caption)}**")
                charts.show(chart, f"pathway:{caption}")
    for caption, table in section.tables.items():
        st.markdown(f"**{plain(caption)}**")
        st.table(table.map(plain).rename(columns=plain), hide_index=True, border="horizontal")
    page_frame.assumptions(path.scenario, section.paragraphs[1:])


def _ageless(scenario: Scenario) -> int:
    sites = (site for node in scenario.nodes for site in node.technologies.values() if site.existing_size)
    return sum(site.until_year is None and site.installed_year is None for site in sites)


def _start(scenario: Scenario, active: bool) -> None:
    asked, hint = fields.Asked(), "It may end sooner. Cancel keeps the best whole path so far."
    limit_s = asked.whole("Time limit (s)", LIMIT_S, 10, MOST_LIMIT_S, help=hint, key="pathway-limit", width=150)
    words = f"Plan the {count(len(scenario.stages), 'stage')}"
    if st.button(words, type="primary", disabled=active or not asked.sound) and asked.sound:
        state.attempt(partial(pathway_job.start, state.workspace(), state.district().id, scenario, limit_s))
        st.rerun()


def _watch(job: StudyJob) -> None:
    status = job.status()
    if not status.active:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(status.share, plain(status.text))
        hint = "The best whole path so far is kept."
        st.button("Cancel", on_click=state.callback(job.cancel), disabled=job.cancelled, help=hint)


@st.cache_resource(max_entries=4, show_spinner="Reading and checking the pathway")
def _read(folder: Path, written_ns: int) -> tuple[Pathway, Section]:
    path = read_pathway(folder)
    return path, views.section(path)


@st.fragment
def _years(path: Pathway) -> None:
    left, right = st.columns([2.4, 1])
    with left:
        year = path.years[0]
        if len(path.years) > 1:
            year = st.select_slider("Year", path.years, key=f"pathway-year:{path.years}", label_visibility="collapsed")
        t = path.years.index(year)
        plan = path.plans[t]
        by_supply = with_colourings(plan_colourings.of_plan(plan)[:1], None)
        maps.show(plan_map.scene(plan, plan.scenario.networks, True) | by_supply, key="pathway")
    with right, st.container(key="stage"):
        joined, buildings = views.connected(plan)
        st.markdown(f"#### In {year}")
        st.markdown(
            f"{joined:,} of {count(buildings, 'building')} connected, and {number(plan.co2_t)} t of CO₂ a year."
        )
        st.markdown(plain(f"{euros(investment(plan))} invested:"))
        st.markdown("\n".join(f"- {plain(words)}" for words in views.stage_words(path, t) or ["Nothing changes"]))
        hint = "As a district of its own, in which all that earlier stages built exists."
        if st.button("Open this stage in Results", help=hint) and state.attempt(partial(_open, plan)):
            st.switch_page(page_frame.script("Results"))


def _open(plan: Plan) -> None:
    if state.open_district(adopt(state.workspace(), plan)):
        state.notify(f"You now see the district {plan.scenario.name}. The District page lists the one you left.")
