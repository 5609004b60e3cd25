"""The district's hourly series, and the upload of a building's measured year."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from domes_core.errors import ScenarioError, refuse
from domes_core.importers.series.meters import Reading, read_meter
from domes_core.importers.series.time_zones import clocks_of
from domes_core.importers.series.units import PRICE_UNITS, UNITS
from domes_core.scenario.columns import AIR_TEMPERATURE, WEATHER_COLUMNS, available_columns, used_profiles, uses
from domes_core.scenario.edits import series_edits
from domes_core.scenario.files.series_csv import read_series, write_series
from domes_core.scenario.schema import Scenario
from domes_core.timeseries import summaries
from domes_core.ui import state
from domes_core.ui.demand import meter_preview
from domes_core.ui.text import count, plain
from domes_core.ui.widgets import curves, doubts, fault_filters, fields, forms
from domes_core.ui.widgets.series_questions import answered
from domes_core.views.colours import ACCENT

_MOST_FAULTS = 5
_UNITS = [unit for unit in UNITS if unit not in PRICE_UNITS]


def show() -> None:
    scenario = state.scenario()
    names, given = available_columns(scenario), scenario.tables.columns
    left, right = st.columns([2.2, 1], gap="medium")
    with right, st.container(key="panel"):
        st.markdown("#### Hourly series")
        st.caption(
            "A series has a value for each hour of the year. Any demand, price, emission factor, yield or "
            f"temperature can follow one. Yours replace the generated weather if named {', '.join(WEATHER_COLUMNS)}."
        )
        with st.container(horizontal=True):
            if st.button("Upload series", icon=":material/upload:"):
                _upload_table()
            if given:
                st.download_button("Download", partial(write_series, given), "series.csv", on_click="ignore")
        forms.problems(fault_filters.of_series)
        name = _open(names) if names else None
        if name is not None and name in given:
            forms.name_field("series", name, name, series_edits.rename_column, "All that uses it follows.")
            fields.button(
                "Remove", partial(series_edits.remove_column, name=name), key=f"remove:{name}", icon=":material/delete:"
            )
        elif name is not None:
            st.caption("It is generated from the monthly normals under Weather on the District page.")
    with left:
        if name is None:
            st.info("There are no series yet. Upload some, or place a building to get the weather of its place.")
            return
        st.dataframe(
            state.derived("series_table", _table), hide_index=True, row_height=30, height=37 + 30 * min(len(names), 7)
        )
        view = curves.view_picker("series")
        if (values := given[name] if name in given else summaries.hourly_values(scenario, name)) is not None:
            curves.show([curves.Curve(name, values, ACCENT)], view, "", "series", 290)


def _open(names: list[str]) -> str:
    key, current = f"series:{hash(tuple(names))}", st.session_state.get("open:series")
    current = current if current in names else names[0]
    fields.hold(key, current)
    st.selectbox("Series", names, key=key, on_change=lambda: forms.reveal("series", st.session_state[key]))
    return current


def _table(scenario: Scenario) -> pd.DataFrame:
    users: dict[str, list[str]] = defaultdict(list)
    for use in uses(scenario):
        if isinstance(use.value, str):
            users[use.value].append(f"{use.location.owner}: {use.words}")
    if used_profiles(scenario):
        users[AIR_TEMPERATURE].append("Demand by building type")
    rows = []
    for name in available_columns(scenario):
        origin = "Generated"
        if name in scenario.tables.columns:
            gaps = int((~np.isfinite(scenario.tables.columns[name])).sum())
            origin = f"Yours, with {count(gaps, 'gap')}" if gaps else "Yours"
        more = f"; and {len(users[name]) - 2:,} more" if len(users[name]) > 2 else ""
        rows.append((name, origin, "; ".join(users[name][:2]) + more or "Nothing"))
    return pd.DataFrame(rows, columns=["Series", "Origin", "Used by"])


def _refused(error: ScenarioError) -> None:
    for fault in error.faults[:_MOST_FAULTS]:
        st.error(plain(str(fault)))


@st.dialog("Upload series", width="medium")
def _upload_table() -> None:
    file = st.file_uploader("A CSV file: a row of names, then a row for each of the 8,760 hours from 1 January")
    st.caption(
        "Values are taken as they are, so give kW, €/kWh, kg/kWh or °C. "
        "The Import page reads meter, price and weather files as they come."
    )
    if file is None:
        return
    try:
        tables = read_series(file.getvalue(), file.name)
    except ScenarioError as error:
        _refused(error)
        return
    for note in tables.notes:
        st.caption(plain(note))
    names = st.multiselect("Columns to take", tables.columns, list(tables.columns))
    if replaced := [name for name in names if name in available_columns(state.scenario())]:
        st.warning(plain(f"These take the place of the series of the same name: {', '.join(replaced)}."))
    put = partial(series_edits.put_columns, columns={name: tables.columns[name] for name in names})
    usable = names and doubts.accepted(put(state.scenario()), f"absurd:{file.file_id}")
    if st.button("Add", type="primary", disabled=not usable):
        forms.add("series", names[0], put)
        st.rerun()


@st.dialog("Upload an hourly profile", width="large")
def upload_meter(ids: Sequence[str], carriers: Sequence[str]) -> None:
    """Read a meter's file, show how it was read, and make it the demand of these buildings."""
    file = st.file_uploader("A year of meter readings with their times, or 8,760 hourly values in kW")
    if file is None:
        return
    names = forms.labelled(carriers)
    left, right = st.columns(2)
    carrier = left.selectbox("It is the demand for", names, None, names.__getitem__, placeholder="Choose a carrier")
    unit = right.selectbox("Unit in the file", _UNITS, None, placeholder="As the file says")
    read = partial(_read_year, file.getvalue(), file.name)
    if (reading := answered(read, file.file_id, unit=unit, **clocks_of(state.scenario()))) is None:
        return
    kw, notes = reading.year_values(), reading.year_notes()
    used = meter_preview.consumption(kw, file.file_id)
    st.caption(plain(" ".join(notes)))
    curves.show([curves.Curve("Meter", kw, ACCENT)], "Year", "kW", "meter", 190)
    if len(ids) > 1:
        st.caption(meter_preview.SEVERAL)
    use = meter_preview.edit(ids, carrier, PurePath(file.name).stem, used, file.file_id)
    if st.button("Use this profile", type="primary", disabled=use is None) and use:
        state.apply(use)
        st.rerun()


def _read_year(data: bytes, name: str, **options: Any) -> Reading:
    reading = read_meter(data, name, **options)
    if reading.unit.quantity not in ("power", "energy"):
        raise refuse(name, f"Its values are in {reading.unit.name}.", "A demand needs power or energy.")
    reading.year_values()  # Asks which year, or refuses less than one.
    return reading
