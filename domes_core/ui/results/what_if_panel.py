"""The tab "What if": the tornado chart, futures and regret, and the paper's two studies."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import streamlit as st

from domes_core.jobs.adopt import adopt
from domes_core.jobs.runs import MOST_LIMIT_S, Run
from domes_core.jobs.study_jobs import CANCELLED, StudyJob
from domes_core.results.plan import Plan
from domes_core.results.what_if import Futures, Study, read_candidate, read_studies
from domes_core.scenario.futures import future_faults, parameters
from domes_core.studies.what_if import default_parameters, paper_studies
from domes_core.ui import state
from domes_core.ui.results import futures_panel
from domes_core.ui.text import plain
from domes_core.ui.widgets import charts, fields, forms
from domes_core.views import what_if
from domes_core.views.what_if_words import parameter_label

LIMIT_S = 300
_MOST_ROWS = 30
"""A longer table scrolls."""


def tab(run: Run, plan_folder: Path, plan: Plan) -> None:
    if state.has_news():
        st.rerun()
    found = {study.kind: study for study in read_studies(plan_folder, plan)}
    start = Starter(run, plan_folder)
    st.markdown("##### What if one figure changes?")
    _sweep(start, plan, found.get("sweep"))
    st.markdown("##### Which plan suits several futures?")
    _futures(start, plan, found.get("futures"))
    st.markdown("##### The paper's two studies")
    with st.expander("How many typical days are enough?"):
        _days(start, found.get("days"))
    with st.expander("How do a and b affect the paper's method?"):
        _settings(start, found.get("settings"))


class Starter:
    """The button that starts a study, and its progress."""

    def __init__(self, run: Run, folder: Path, limit_s: int = LIMIT_S) -> None:
        self.settings, self.folder, self.limit_s = run.settings, folder, limit_s

    def key(self, name: str) -> str:
        return f"what-if:{name}:{self.folder}"

    def button(self, name: str, words: str, arguments: dict[str, Any], *, ready: bool = True) -> None:
        job, asked = StudyJob(self.folder, name), fields.Asked()
        hint = "For the whole study, which may end sooner. What is done by then is kept."
        limit_s = asked.whole("Time limit (s)", self.limit_s, 5, MOST_LIMIT_S, help=hint, key=self.key(name), width=150)
        shared = {"time_limit_s": limit_s, "seed": self.settings.seed, "workers": self.settings.workers}
        ready = ready and asked.sound
        # Not a callback, whose arguments would be those from before a figure that was typed just now.
        if st.button(words, disabled=job.status().active or not ready) and ready:
            job.start(state.workspace(), **arguments | shared)

    def progress(self, name: str) -> None:
        job = StudyJob(self.folder, name)
        status = job.status()
        with st.container():
            if status.active:
                st.fragment(_watch, run_every=1)(job)
            for problem in status.problems[:3]:
                if problem == CANCELLED:
                    st.info(f"{CANCELLED} What was finished earlier stays as it was.")
                else:
                    st.error(plain(problem))


def _watch(job: StudyJob) -> None:
    status = job.status()
    if not status.active:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(status.share, plain(status.text))
        hint = "A study that was finished earlier stays. Without one, what is done so far is kept."
        st.button(
            "Cancel", on_click=state.callback(job.cancel), disabled=job.cancelled, help=hint, key=f"cancel:{job.name}"
        )


def _row() -> Any:
    return st.container(horizontal=True, vertical_alignment="bottom")


def _table(table: pd.DataFrame) -> None:
    if len(table) > _MOST_ROWS:
        st.dataframe(table, hide_index=True)
    else:
        st.table(table.map(plain).rename(columns=plain), hide_index=True, border="horizontal")


def _show(study: Study, open_: Callable[[str], bool], left_out: tuple[str, ...] = ()) -> None:
    """The tables that are not `open_` are folded away."""
    section = what_if.section(study)
    st.markdown(plain(section.paragraphs[0]))
    for note in section.paragraphs[1:]:
        st.warning(plain(note))
    for column, (caption, chart) in zip(st.columns(len(section.charts) or 1), section.charts.items(), strict=False):
        with column:
            st.markdown(f"**{plain(caption)}**")
            charts.show(chart, f"what-if:{caption}")
    for caption, table in section.tables.items():
        if caption in left_out:
            continue
        if open_(caption):
            st.markdown(f"**{plain(caption)}**")
            _table(table)
        else:
            with st.expander(plain(caption)):
                _table(table)


def _sweep(start: Starter, plan: Plan, study: Study | None) -> None:
    words = forms.distinct({parameter: parameter_label(parameter) for parameter in parameters(plan.scenario)})
    with _row():
        hint = "Each goes down and up while all else stays. A carbon price of zero goes up to 100 €/t."
        chosen = st.multiselect(
            "Figures",
            words,
            format_func=words.__getitem__,
            placeholder="All that matter",
            help=hint,
            key=start.key("of"),
        )
        hint = "Of each figure as it is now: 20 % takes an interest rate of 5 % to 4 % and 6 %."
        asked = fields.Asked()
        change = asked.number("Down and up (%)", 20, 1, 100, help=hint, key=start.key("change"), width=150)
        hint = "Also search for the best plan under each change. That takes minutes, not seconds."
        again = st.toggle("Re-optimise", help=hint, key=start.key("again"))
        arguments = {"parameters": chosen or None, "change": change / 100, "reoptimise": again}
        start.button("sweep", "Try the changes", arguments, ready=asked.sound)
    start.progress("sweep")
    if study is None:
        st.caption(
            "See which price, cost or demand moves this plan's cost most. Its sizes stay, and its operation adapts."
        )
    else:
        _show(study, lambda caption: False)


def _futures(start: Starter, plan: Plan, study: Study | None) -> None:
    stated = state.scenario().futures
    futures = stated or default_parameters.suggested_futures(plan)
    whose = "These futures are saved with the district." if stated else "These futures are assumed: make them your own."
    st.caption(f"{whose} Rows with the same name make one future. Each gets a plan, which is then tried in all others.")
    saved = futures_panel.editor(futures)
    faults = list(future_faults(plan.scenario.model_copy(update={"futures": futures})))
    with st.container():
        for fault in faults[:3]:
            st.error(plain(f"This plan cannot be tried in a future. {fault}"))
    with _row():
        arguments = {"futures": {name: future.model_dump() for name, future in futures.items()}}
        start.button("futures", "Compare the futures", arguments, ready=saved and bool(futures) and not faults)
    start.progress("futures")
    if not isinstance(study, Futures):
        return
    current = dict(list(study.futures.items())[1:]) == futures
    if not current:
        st.warning("The futures have changed since they were compared. The comparison is shown as it was then.")
    _show(study, lambda caption: caption in (what_if.REGRETS, what_if.BUILT), (what_if.FUTURES,) * current)
    others = {number: candidate.future for number, candidate in enumerate(study.candidates) if number}
    if others:
        with _row():
            number = st.selectbox("Plan for", others, format_func=others.__getitem__, width=300)
            hint = "Adds a district with that future's figures, and shows its plan. This district stays as it is."
            if st.button("Open this plan", help=hint):
                state.attempt(partial(_open, start.folder, study, number))
                st.rerun()


def _open(folder: Path, study: Futures, number: int) -> None:
    if state.open_district(adopt(state.workspace(), read_candidate(folder, study, number))):
        state.notify(f"You now see the district {state.scenario().name}. The District page lists the one you left.")


def _pick(words: str, offered: tuple[Any, ...], usual: tuple[Any, ...], hint: str) -> list[Any]:
    return st.multiselect(words, offered, usual, help=hint, key=f"what-if:{words}")


def _days(start: Starter, study: Study | None) -> None:
    st.caption("This plan's layout is sized again on each number of days, with and without the days of peak demand.")
    with _row():
        offered = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 60)
        counts = _pick("Typical days", offered, paper_studies.COUNTS, "More days take longer.")
        start.button("days", "Study the days", {"counts": counts}, ready=bool(counts))
    start.progress("days")
    if study is not None:
        _show(study, lambda caption: True)


def _settings(start: Starter, study: Study | None) -> None:
    st.caption(
        "The paper's method solves a MILP for every layout, so only a district of a few nodes finishes in minutes."
    )
    with _row():
        offered = (2, 5, 10, 20, 40, 60, 80, 100, 120, 140)
        a = _pick("Individuals (a)", offered, paper_studies.POPULATIONS, "Layouts in a generation.")
        hint = "The method stops when the worst layout of a generation is within this share of the best."
        b = _pick("Tolerance (b)", (0.05, 0.02, *paper_studies.TOLERANCES), paper_studies.TOLERANCES, hint)
        start.button("settings", "Study a and b", {"populations": a, "tolerances": b}, ready=bool(a and b))
    start.progress("settings")
    if study is not None:
        _show(study, lambda caption: True)
