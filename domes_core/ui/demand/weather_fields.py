"""Fields for what shapes generated demand: the design temperature, holidays, standard profiles and stated peaks."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from domes_core.scenario.columns import AIR_TEMPERATURE
from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.edits.series_edits import set_peak
from domes_core.scenario.schema import DAYS, Node, Scenario, Weather
from domes_core.timeseries.estimates import heat_factor
from domes_core.timeseries.holidays import country_at, public_holidays
from domes_core.timeseries.summaries import hourly_values
from domes_core.timeseries.weather import likely_design_c
from domes_core.timeseries.year import design_note
from domes_core.ui import state
from domes_core.ui.text import label, plain
from domes_core.ui.widgets import curves, fields


def _set(scenario: Scenario, value: Any, key: str) -> Scenario:
    return scenario.model_copy(update={"weather": scenario.weather and changed(scenario.weather, **{key: value})})


def show(weather: Weather) -> None:
    likely_c, design_c = likely_design_c(weather.temperature_c), weather.design_temperature_c
    fields.number(
        "Design temperature (°C)",
        design_c,
        partial(_set, key="design_temperature_c"),
        key="weather:design",
        optional=True,
        min_value=-60.0,
        max_value=35.0,
        placeholder=f"None. About {likely_c:g} is likely",
        help="The mean of the two coldest days that the heating must cope with. The synthetic year gets a cold spell "
        "that reaches it. A new district's is a guess from the normals: take the place's own from your standard.",
    )
    with st.container():
        scenario = state.scenario()
        if design_c is not None and (air_c := hourly_values(scenario, AIR_TEMPERATURE)) is not None:
            st.caption(design_note(design_c, air_c, AIR_TEMPERATURE in scenario.tables.columns))
    fields.field(
        st.checkbox,
        "German standard load profiles",
        weather.standard_profiles,
        partial(_set, key="standard_profiles"),
        key="weather:standard",
        help="Heat and electricity by building type follow the BDEW's profiles, which are means over many buildings.",
    )
    fields.field(
        st.multiselect,
        "Public holidays",
        list(dict.fromkeys(weather.holidays)),
        partial(_set, key="holidays"),
        key="weather:holidays",
        options=range(1, DAYS + 1),
        format_func=curves.date_of,
        placeholder="None",
        select_all=False,
        wrap=True,
        help="Demand by building type treats them as Sundays. Add those of your region.",
    )
    national = public_holidays(country_at(weather.lon, weather.lat))
    with st.container():
        if not set(national) <= set(weather.holidays):
            days = sorted({*national, *weather.holidays})
            fields.button("Add this country's holidays", partial(_set, value=days, key="holidays"))


def peaks(nodes: Sequence[Node], key: str) -> None:
    """A field for each demand that is generated."""
    ids = [node.id for node in nodes]
    carriers = dict.fromkeys(carrier for node in nodes for carrier, demand in node.demand.items() if demand.profile)
    with st.container():
        if not carriers:
            return
        with st.expander("Known peaks"):
            for carrier in carriers:
                demands = [node.demand[carrier] for node in nodes if carrier in node.demand]
                kws = {d.full_load_hours and round(1000 * (d.annual_mwh or 0) / d.full_load_hours, 3) for d in demands}

                def edit(scenario: Scenario, kw: float | None, carrier: str = carrier) -> Scenario:
                    return set_peak(scenario, ids, carrier, kw)

                fields.number(
                    plain(f"{label(carrier)} peak (kW)"),
                    fields.common(kws),
                    edit,
                    key=f"{key}:{carrier}:peak",
                    optional=True,
                    placeholder="Mixed" if len(kws) > 1 else "From the pattern",
                    help="Of each building. Its hours meet it in any weather. It scales with the annual demand.",
                )


def heat_words(kind: str, nodes: Sequence[Node]) -> str:
    """What age and climate make of a type's default heat."""
    years = {node.construction_year for node in nodes}
    shares = sorted({round(100 * heat_factor(kind, year, state.scenario().weather)) for year in years})
    span = f"{shares[0]}" + f" to {shares[-1]}" * (len(shares) > 1)
    return f"Age and climate make the heat {span} % of that."
