"""The Compare page's checks of the whole year, for plans whose typical days differ."""

from collections.abc import Sequence
from pathlib import Path

import streamlit as st

from domes_core.jobs.study_jobs import StudyJob
from domes_core.results.like_for_like import Totals, like_for_like
from domes_core.results.plan import Plan
from domes_core.results.year_check import read_check
from domes_core.ui import state
from domes_core.ui.text import plain
from domes_core.ui.widgets import year_panel

Stored = tuple[Path, Plan]
_WHY = "The plans have different typical days, so their costs are compared in the whole year."


def totals(plans: Sequence[Stored]) -> list[Totals] | None:
    return like_for_like([plan for _, plan in plans], [read_check(*one) for one in plans])


def wait_for(plans: Sequence[Stored]) -> None:
    """Starts the checks that are missing, unless the app was told to wait for a click, and says how far they are."""
    jobs = [StudyJob(folder, "year") for folder, plan in dict(plans).items() if not read_check(folder, plan)]
    if not jobs:
        st.rerun()
    if all(year_panel.unasked(plan) for _, plan in plans):
        _start([job for job in jobs if job.status().state == "none"])
    statuses = [job.status() for job in jobs]
    if active := [job for job, status in zip(jobs, statuses, strict=True) if status.active]:
        _progress(active)
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(plain(" ".join([_WHY, *dict.fromkeys(words for status in statuses for words in status.problems)])))
        st.button("Compare in the whole year", on_click=_start, args=(jobs,))


def _start(jobs: Sequence[StudyJob]) -> None:
    for job in jobs:
        job.start(state.workspace())


@st.fragment(run_every=year_panel.POLL_S)
def _progress(jobs: Sequence[StudyJob]) -> None:
    statuses = [job.status() for job in jobs]
    if not all(status.active for status in statuses):
        st.rerun()
    share = sum(status.share for status in statuses) / len(statuses)
    year_panel.waiting(f"{_WHY} Running them through it: {share:.0%}", jobs)
