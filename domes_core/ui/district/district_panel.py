"""The side panel when nothing is selected: the district's size, its problems, and its own settings."""

import calendar
from collections import Counter, defaultdict
from functools import partial
from statistics import fmean
from typing import Any

import streamlit as st

from domes_core.scenario.columns import AIR_TEMPERATURE
from domes_core.scenario.description import described
from domes_core.scenario.edits import drawing, node_edits
from domes_core.scenario.frontage import Frontage
from domes_core.scenario.geometry import geodesic_length_m, street_lengths_m
from domes_core.scenario.schema import Role, Scenario
from domes_core.timeseries.weather import typical_weather
from domes_core.timeseries.year import hourly_year
from domes_core.ui import page_frame, state
from domes_core.ui.demand import weather_fields
from domes_core.ui.map import editor
from domes_core.ui.text import count, label, number, plain
from domes_core.ui.widgets import doubts, fields
from domes_core.ui.widgets.fault_words import worded

_MOST_PROBLEMS = 5
_FAR_WEATHER_KM = 100


def show() -> None:
    scenario = state.scenario()
    roles = Counter(node_edits.role_of(node) for node in scenario.nodes)
    with st.container(horizontal=True, wrap=False):
        st.metric("Buildings", f"{roles['building']:,}")
        st.metric("Plant sites", f"{roles['plant_site']:,}")
        st.metric("Streets", f"{number(sum(state.derived('lengths', street_lengths_m)) / 1000)} km")
    _next_step(scenario)
    doubts.standing()
    _by_street()
    page_frame.assumptions(described(scenario), notes())
    for title, content in (
        ("Description", _description),
        ("Weather", _weather),
        ("Add by coordinates", _by_coordinates),
    ):
        box = st.expander(title, key=f"district:{title}", on_change="rerun")
        if box.open:
            with box:
                content(scenario)


def notes() -> tuple[str, ...]:
    """What is assumed about the open district's hourly data."""
    if editor.faults():
        tables = state.scenario().tables
        weather = None if AIR_TEMPERATURE in tables.columns else state.scenario().weather
        return (*tables.notes, *([f"The weather is synthetic. {weather.source}"] if weather else []))
    return state.derived("notes", lambda scenario: hourly_year(scenario).notes)


def _next_step(scenario: Scenario) -> None:
    if not scenario.nodes:
        st.info(
            "**Draw your district**\n1. Find the place with the map's search box.\n"
            "2. Place buildings, a plant site and a grid connection.\n"
            "3. Draw the streets that pipes and cables may follow.\n"
            "4. Give the buildings their demand, and allow technologies."
        )
        return
    faults = editor.faults()
    if faults:
        st.markdown(f"**{count(len(faults), 'problem')} to mend**")
    for i, fault in enumerate(faults[:_MOST_PROBLEMS]):
        with st.container(gap=None):
            st.error(plain(worded(fault)))
            if fault.node is not None or fault.street is not None:
                where = ([fault.node], []) if fault.node is not None else ([], [fault.street])
                st.button("Show on the map", key=f"fault:{i}", on_click=editor.reveal, args=where, type="tertiary")
    if len(faults) > _MOST_PROBLEMS:
        st.caption(f"And {len(faults) - _MOST_PROBLEMS:,} more. The map marks each building that has one.")
    kept = {node.id for node in scenario.nodes if node_edits.role_of(node) != "junction"}
    if alone := [node for node in drawing.without_street(scenario) if node in kept]:
        st.warning(f"On no street: {count(len(alone), 'node')}. No pipe or cable can reach there.")
        if scenario.streets:
            connect = partial(drawing.connect_to_streets, ids=alone)
            fields.button("Connect to nearest street", connect, width="stretch")
    if unused := drawing.idle_connections(scenario):
        st.warning(f"Nothing is traded at {count(len(unused), 'grid connection')}.")
        st.button("Show on the map", key="idle-connections", on_click=editor.reveal, args=(unused,), type="tertiary")
    if weather := scenario.weather:
        away_km = geodesic_length_m([(weather.lon, weather.lat), (scenario.nodes[0].lon, scenario.nodes[0].lat)]) / 1000
        if away_km > _FAR_WEATHER_KM:
            st.warning(f"The weather is that of a place {number(away_km)} km away. Change it under Weather, below.")
    if idle := [node.id for node in scenario.nodes if node.role == "building" and not node.demand]:
        st.warning(f"Without demand yet: {count(len(idle), 'building')}.")
        page_frame.go_button("Set demand", "Demand")
    elif not faults and any(node.demand for node in scenario.nodes):
        page_frame.go_button("Next: find the best plan", "Optimise", primary=True)


def _by_street() -> None:
    frontage, standing = state.derived("frontage", Frontage), defaultdict[str, list[str]](list)
    for node in frontage.street_of:
        standing[frontage.street_name(node)].append(node)

    def select() -> None:
        editor.reveal(standing.get(st.session_state["by_street"], ()))

    if names := sorted(filter(None, standing), key=str.casefold):
        options: dict[str, Any] = {"key": "by_street", "on_change": select, "placeholder": "Choose a street"}
        st.selectbox("Select buildings by street", names, None, **options)


def _description(scenario: Scenario) -> None:
    fields.field(
        st.text_area,
        "Sources and assumptions",
        scenario.description,
        lambda scenario, text: scenario.model_copy(update={"description": text}),
        key="description",
        height=180,
        help="Shown with the district and with its results.",
    )


def _weather(scenario: Scenario) -> None:
    def change(scenario: Scenario, **changes: object) -> Scenario:
        weather = scenario.weather and node_edits.changed(scenario.weather, **changes)
        return scenario.model_copy(update={"weather": weather})

    def estimate(scenario: Scenario) -> Scenario:
        centre = (round(fmean(getattr(node, axis) for node in scenario.nodes), 4) for axis in ("lon", "lat"))
        return scenario.model_copy(update={"weather": typical_weather(*centre)})

    def set_month(scenario: Scenario, value: float, name: str, month: int) -> Scenario:
        values = getattr(scenario.weather, name)
        return change(scenario, **{name: (*values[:month], value, *values[month + 1 :])})

    st.caption("A synthetic year is made from these monthly normals, for whatever the district's series lack.")
    fields.button("Estimate for this place", estimate, disabled=not scenario.nodes)
    if (weather := scenario.weather) is None:
        return
    weather_fields.show(weather)
    fields.field(st.text_input, "Source", weather.source, lambda s, text: change(s, source=text), key="weather:source")
    left, right = st.columns(2)
    with left:
        fields.number(
            "Latitude (°)", weather.lat, lambda s, lat: change(s, lat=lat), key="weather:lat", min_value=-90.0
        )
    with right:
        fields.number(
            "Longitude (°)", weather.lon, lambda s, lon: change(s, lon=lon), key="weather:lon", min_value=-180.0
        )
    for column, name, unit, least in (
        (left, "temperature_c", "°C", None),
        (right, "irradiation_kwh_m2", "kWh/m²", 0.0),
    ):
        for month, value in enumerate(getattr(weather, name)):
            with column:
                words = f"{calendar.month_abbr[month + 1]} {'air' if least is None else 'sun'} ({unit})"
                edit = partial(set_month, name=name, month=month)
                fields.number(words, value, edit, key=f"weather:{name}:{month}", min_value=least)
    fields.button("Remove the normals", lambda s: s.model_copy(update={"weather": None}))


def _by_coordinates(scenario: Scenario) -> None:
    roles: tuple[Role, ...] = ("building", "plant_site", "grid_connection", "junction")
    with st.form("typed", border=False, enter_to_submit=False):
        role = st.selectbox("Kind", roles, format_func=label, key="typed:role")
        left, right = st.columns(2)
        with left:
            lat = fields.typed("Latitude (° north)", None, -85, 85, key="typed:lat")
        with right:
            lon = fields.typed("Longitude (° east)", None, -180, 180, key="typed:lon")
        if not st.form_submit_button("Add"):
            return
        if lat is None or lon is None:
            st.error("Give both the latitude and the longitude.")
            return
    editor.add_node(role, (lon, lat))
    editor.reveal(state.selection().nodes)
    st.rerun()
