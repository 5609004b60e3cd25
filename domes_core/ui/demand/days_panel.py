"""Which days stand for the year, and how far they are from it."""

from dataclasses import astuple, dataclass
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from domes_core.errors import ScenarioError
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.columns import used_columns
from domes_core.scenario.edits import series_edits
from domes_core.scenario.files.series_csv import read_day_map, write_day_map
from domes_core.scenario.schema import DAYS, Scenario
from domes_core.timeseries import summaries, typical_days
from domes_core.timeseries.year import hourly_year
from domes_core.ui import state
from domes_core.ui.text import count, label, node_label, plain
from domes_core.ui.widgets import curves, fault_filters, fields, forms
from domes_core.ui.widgets.fault_words import worded
from domes_core.views.colours import ACCENT, NEUTRAL

_LEAST_PEAK_HELD = 0.9
_ERRORS = {
    "Annual total": "The typical days' total against the real year's.",
    "Peak": "Their highest hour against the real year's.",
    "Duration curve": "Root mean square difference of the sorted hours, as a share of the peak.",
    "Hour by hour": "Root mean square difference in each hour of the year, as a share of the peak.",
}


@dataclass(frozen=True)
class _Days:
    day_map: tuple[int, ...]
    series: dict[str, tuple[np.ndarray, str]]
    """What the days should resemble, each with its unit."""


def show() -> None:
    scenario = state.scenario()
    days = state.derived("typical_days", _work_out)
    left, right = st.columns([2.2, 1], gap="medium")
    with left:
        if not any(node.demand for node in scenario.nodes):
            st.info("Give the buildings their demand first. The typical days are chosen to resemble it.")
        elif isinstance(days, str):
            st.error(plain(f"The typical days cannot be worked out yet. {days}"))
        elif days.series:
            _compare(scenario, days)
    with right, st.container(key="panel"):
        _settings(scenario, None if isinstance(days, str) else days.day_map)


def _work_out(scenario: Scenario) -> _Days | str:
    """The days, or what keeps them from being known."""
    if faults := find_faults(scenario):
        return worded(faults[0])
    try:
        year = hourly_year(scenario)
    except ScenarioError as error:
        return worded(error.faults[0])
    totals = state.derived("loads", summaries.Loads).totals_kw(scenario.nodes)
    series = {f"{words} demand": (totals[carrier], "kW") for carrier, words in forms.labelled(totals).items()}
    traders = tuple(node.model_copy(update={"demand": {}}) for node in scenario.nodes if node.tariffs)
    for name in used_columns(scenario.model_copy(update={"nodes": traders})):
        series[f"Series: {name}"] = (year.columns[name], "")
    return _Days(typical_days.day_map(scenario, year), series)


def _compare(scenario: Scenario, days: _Days) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        name = st.selectbox("Compare", days.series, label_visibility="collapsed", width=280)
        view = curves.view_picker("days", "Duration curve")
    real, unit = days.series[name]
    typical = summaries.represented(real, days.day_map)
    both = [curves.Curve("Real year", real, NEUTRAL), curves.Curve("Typical days", typical, ACCENT)]
    curves.show(both, view, unit, "days", 290, peaks=False)
    st.markdown("**Error of the typical days**")
    rows = [
        [name, *(round(100 * share, 1) + 0.0 for share in astuple(summaries.errors(values, days.day_map)))]
        for name, (values, _) in days.series.items()
    ]
    config = {title: st.column_config.NumberColumn(format="%.1f %%", help=hint) for title, hint in _ERRORS.items()}
    st.dataframe(pd.DataFrame(rows, columns=["Of", *_ERRORS]), column_config=config, hide_index=True, row_height=30)
    held = state.derived("loads", summaries.Loads).peaks_held(scenario.nodes, days.day_map)
    if short := [entry for entry in held if entry[0] < _LEAST_PEAK_HELD]:
        share, node, carrier = short[0]
        others = f" So it is with {count(len(short) - 1, 'other demand')}." if len(short) > 1 else ""
        words = f"The typical days reach only {share:.0%} of the {label(carrier)} peak of {node_label(node)}.{others}"
        st.warning(plain(f"{words} Its plants and lines may be too small on that day. Use more typical days."))
    elif held:
        st.caption(f"The typical days reach at least {int(100 * held[0][0] + 1e-9)} % of each building's own peak.")


def _keep_fixed(scenario: Scenario) -> Scenario:
    """The extra days stay out of the map, so that each can still be taken away."""
    without = series_edits.set_time(scenario, extra_days=())
    return series_edits.set_day_map(scenario, typical_days.day_map(without, hourly_year(without)))


def _added_days(scenario: Scenario, fixed: bool) -> None:
    form = forms.Form("time", scenario.time, series_edits.set_time)
    if fixed:
        st.caption("A day map is taken as it is, so no peak days are added.")
    else:
        hint = "The day of each carrier's highest demand stands for itself. Without it, plants may come out too small."
        form.check("Add the peak days", "peak_days", hint)
        hint = "Optimise ends by running the plan through all 8,760 hours, and enlarges it until none fails."
        form.check("Make each plan hold all year", "whole_year", hint)
    fields.field(
        st.multiselect,
        "Extra days",
        sorted(set(scenario.time.extra_days)),
        form.setter("extra_days"),
        key="time:extra_days",
        options=range(1, DAYS + 1),
        format_func=curves.date_of,
        placeholder="None",
        select_all=False,
        wrap=True,
        help="Days that stand for themselves, such as a cold spell. Making a plan hold all year suggests some.",
    )


def _settings(scenario: Scenario, day_map: tuple[int, ...] | None) -> None:
    fixed = scenario.tables.day_map is not None
    st.markdown("#### Typical days")
    st.caption("The search works on a few real days that stand for the year. More days are truer, and slower.")
    forms.problems(fault_filters.of_time)
    fields.number(
        "Number of typical days",
        scenario.time.typical_days,
        lambda scenario, days: series_edits.set_typical_days(scenario, None if days is None else round(days)),
        key="typical_days",
        optional=True,
        whole=True,
        min_value=1.0,
        max_value=float(DAYS),
        placeholder="Fixed by a day map" if fixed else f"{typical_days.DEFAULT_COUNT}, the default",
        help="Peak days and extra days are added to them. 365 takes every day as it is.",
    )
    if fixed:
        fields.button("Choose the days automatically", partial(series_edits.set_typical_days, count=None))
    elif day_map:
        hint = "They then stay the same when the demand changes, so that variants can be compared."
        fields.button("Keep these days fixed", _keep_fixed, help=hint)
    if day_map:
        rows = [(curves.date_of(day), weight) for day, weight in summaries.day_weights(day_map)]
        table = pd.DataFrame(rows, columns=["Typical day", "Days it stands for"])
        st.dataframe(table, hide_index=True, row_height=25, height=min(37 + 25 * len(rows), 250))
    with st.expander("Peak days and extra days"):
        _added_days(scenario, fixed)
    with st.expander("Day map as a file"):
        key = f"day_map:{st.session_state.get('day_maps', 0)}"

        def upload() -> None:
            if (file := st.session_state[key]) is not None:
                state.apply(lambda s: series_edits.set_day_map(s, read_day_map(file.getvalue(), file.name)))
                st.session_state["day_maps"] = st.session_state.get("day_maps", 0) + 1

        st.file_uploader("A CSV file with the columns day and represented_by, from 1 to 365", key=key, on_change=upload)
        if day_map:
            st.download_button("Download this day map", write_day_map(day_map), "days.csv", on_click="ignore")
