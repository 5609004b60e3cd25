"""Does the plan hold all year? The verdict under a plan's headline, and the tab "Full year"."""

import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import pandas as pd
import streamlit as st

from domes_core.jobs import runs
from domes_core.jobs.runs import Run, Settings
from domes_core.jobs.study_jobs import StudyJob
from domes_core.results.plan import Plan
from domes_core.results.year_check import (
    NOT_SHOWN,
    STORED,
    YearCheck,
    hours_csv,
    quick_to_check,
    read_check,
    with_extra_days,
)
from domes_core.ui import page_frame, state
from domes_core.ui.text import count, file_stem, plain
from domes_core.ui.widgets import charts
from domes_core.views import year

POLL_S = 1.5
HOLD_LIMIT_S = 900
"""It ends as soon as the plan holds. Each round costs a check."""


@st.cache_resource(max_entries=8, show_spinner=False)
def _read(folder: Path, fingerprint: str, written_ns: int, _plan: Plan) -> YearCheck | None:
    return read_check(folder, _plan)


def _stored(folder: Path, plan: Plan) -> YearCheck | None:
    try:
        return _read(folder, plan.fingerprint, (folder / STORED).stat().st_mtime_ns, plan)
    except OSError:
        return None


def unasked(plan: Plan) -> bool:
    """Whether its check starts without a click."""
    return os.environ.get("DOMES_YEAR_CHECK") != "on request" and quick_to_check(plan.scenario)


def verdict(run: Run, plan_folder: Path, plan: Plan) -> None:
    """Starts the check if none is stored or running, unless the app was told to wait for a click."""
    job = StudyJob(plan_folder, "year")
    with st.container(key="year-verdict"):
        status = job.status()  # Before the check is looked for, which is stored before its study job ends.
        if (check := _stored(plan_folder, plan)) is not None:
            kept = check.holds and not (check.over_cap_t or check.missed_shares)
            colour, icon = ("green", "check_circle") if kept else ("orange", "warning")
            st.markdown(f":{colour}[:material/{icon}:] {plain(year.verdict(check))}")
            return
        if status.state == "none" and unasked(plan):
            job.start(state.workspace())
            status = job.status()
        if status.active:
            if plan.scenario.must_hold:
                st.caption(NOT_SHOWN)
            _progress(job)
            return
        with st.container(horizontal=True, vertical_alignment="center"):
            said = NOT_SHOWN if plan.scenario.must_hold else "The plan has not been checked on the full year."
            st.caption(plain(" ".join([said, *status.problems])))
            st.button("Check it", on_click=job.start, args=(state.workspace(),), type="tertiary")


@st.fragment(run_every=POLL_S)
def _progress(job: StudyJob) -> None:
    status = job.status()
    if not status.active:
        st.rerun()
    doing = f"{status.share:.0%}" if status.state == "running" else status.text
    waiting(f"Checking whether the plan holds all year: {plain(doing)}", [job])


def waiting(words: str, jobs: Sequence[StudyJob]) -> None:
    """A line that says how far these checks are, and lets the planner stop them."""

    def cancel() -> None:
        for job in jobs:
            state.attempt(job.cancel)

    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f":gray[:material/hourglass_top: {words}]", width="content")
        st.button("Cancel the check", on_click=cancel, disabled=all(job.cancelled for job in jobs), type="tertiary")


def tab(run: Run, plan_folder: Path, plan: Plan) -> None:
    if (check := _stored(plan_folder, plan)) is None:
        st.info("The results appear here once the plan has been checked on the full year.")
        st.caption(year.METHOD)
        return
    left, right = st.columns([1.3, 1], gap="large")
    with left:
        st.markdown(f"**{plain(year.verdict(check))}**")
        if sentences := year.failure_sentences(check):
            st.markdown("\n".join(f"- {plain(sentence)}" for sentence in sentences))
        for note in check.notes:
            st.warning(plain(note))
        _extra_days(plan, check)
        if not check.holds:
            _actions(run, plan_folder, plan, check)
    with right:
        _table(year.totals(check))
    if not check.holds:
        st.markdown("**When it fails**")
        charts.show(year.failure_chart(check), "year-failures")
        _table(year.places(check.failures))
    st.markdown("**If the largest plant fails**")
    st.markdown(plain(" ".join(year.outage_sentences(check))))
    if check.outage and check.outage.lost:
        _table(year.places(check.outage.lost))
    st.caption(year.METHOD)


def _actions(run: Run, plan_folder: Path, plan: Plan, check: YearCheck) -> None:
    opened = state.district()
    busy = any(other.status().active for other in runs.runs_of(opened.workspace, opened.id)[:1])
    hint = "Adds the worst days to the typical days and sizes the plan again, until no hour fails. This plan is kept."
    with st.container(horizontal=True):
        if st.button(
            "Make it hold", type="primary", disabled=busy, help="Another run is in progress." if busy else hint
        ):
            settings = Settings(time_limit_s=HOLD_LIMIT_S, seed=run.settings.seed, workers=run.settings.workers)
            if state.attempt(partial(runs.start_holding, opened.workspace, opened.id, plan_folder, settings)):
                st.switch_page(page_frame.script("Optimise"))
            st.rerun()
        name = f"{file_stem(plan.scenario)}-failing-hours.csv"
        st.download_button("Every failing hour (CSV)", partial(hours_csv, check), name, "text/csv", on_click="ignore")


def _extra_days(plan: Plan, check: YearCheck) -> None:
    if check.added_days:
        st.markdown(plain(year.added_sentence(check)))
    days = set(plan.scenario.time.extra_days).difference(state.scenario().time.extra_days)
    hint = "Later plans for this district are then sized for these days too."
    if days and st.button(f"Add the {count(len(days), 'extra day')} to the district", help=hint):
        state.apply(partial(with_extra_days, days=days), only_adds=True)
        st.rerun()


def _table(table: pd.DataFrame) -> None:
    st.table(table.map(plain), hide_index=True, border="horizontal")
