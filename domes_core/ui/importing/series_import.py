"""The Import page's tabs for meters, prices and weather: upload, look, confirm."""

from collections.abc import Iterable
from functools import partial
from pathlib import PurePath
from typing import Any

import numpy as np
import streamlit as st

from domes_core.errors import ScenarioError
from domes_core.importers.series.meters import Reading, read_meter
from domes_core.importers.series.prices import PRICES, price_notes, with_prices
from domes_core.importers.series.pvgis import fetch_weather
from domes_core.importers.series.reference_years import reference_year
from domes_core.importers.series.time_zones import clocks_of, place_of
from domes_core.importers.series.units import UNITS
from domes_core.importers.series.weather import WeatherYear, district_weather, read_weather, with_weather
from domes_core.reading.resample import SIDES, clock_name
from domes_core.scenario.columns import AIR_TEMPERATURE, IRRADIANCE, PV_YIELD, used_columns
from domes_core.scenario.edits.node_edits import role_of
from domes_core.scenario.schema import Scenario
from domes_core.timeseries.holidays import country_at
from domes_core.timeseries.solar import azimuth_deg, tilt_deg
from domes_core.timeseries.weather import coldest_two_days_c
from domes_core.ui import state
from domes_core.ui.demand import meter_preview
from domes_core.ui.text import count, label, node_label, number, plain
from domes_core.ui.widgets import curves, doubts, fields
from domes_core.ui.widgets.series_questions import answered
from domes_core.views.colours import ACCENT, ORANGE, VERMILION
from domes_core.workspace.open_district import Edit

_OFFSETS_H = sorted([*range(-12, 15), -3.5, 3.5, 4.5, 5.5, 5.75, 6.5, 9.5])
_AS_FOUND: dict[str, Any] = {"index": None, "placeholder": "As found"}


def meters_tab() -> None:
    """A meter's readings become a building's demand, and prices a carrier's price."""
    left, right = st.columns([1, 2], gap="medium")
    with left:
        file = st.file_uploader("Meter readings or prices", key=_key("meter"), help="CSV, text or Excel, as it came.")
        if file is None:
            with right:
                _idle("meter", "Upload twelve months of a meter's readings, or of prices, in steps of an hour or less.")
            return
        questions = st.container()
        options = _meter_options(file.file_id)
        with questions:
            reading = answered(partial(_read_meter, file.getvalue(), file.name), file.file_id, **options)
            if reading is None:
                return
            if len(reading.columns) > 1 and f"answer:{file.file_id}:column" not in st.session_state:
                st.selectbox("Column", reading.columns, key=f"column:{file.file_id}", **_AS_FOUND)
    try:
        values, notes = reading.year_values(), reading.year_notes()
    except ScenarioError as error:
        with right:
            st.error(plain(str(error)))
            if reading.unit.quantity in ("power", "energy"):
                st.markdown(f"It holds **{number(np.nansum(reading.values))} kWh**.")
            _notes(reading.notes)
        return
    with right:
        if reading.unit.quantity == "other":
            st.error(plain(f"'{reading.column}' is in {reading.unit.name}, which is neither energy nor a price."))
            return
        if not state.scenario().carriers:
            st.info("Add a carrier on the Technologies page first.")
        elif reading.unit.quantity == "price":
            _prices(values, file.file_id, questions)
        else:
            _demand(values, PurePath(file.name).stem, reading.column, file.file_id, questions)
        _notes(notes)


def _read_meter(data: bytes, name: str, **options: Any) -> Reading:
    reading = read_meter(data, name, **options)
    if reading.hours.years():
        reading.year_notes()  # Asks which year.
    return reading


def _meter_options(file_id: str) -> dict[str, Any]:
    options: dict[str, Any] = clocks_of(state.scenario())
    with st.expander("Unit, stamps and time zone"):
        options["unit"] = st.selectbox("Unit", UNITS, key=f"unit:{file_id}", **_AS_FOUND)
        sides = {"format_func": SIDES.__getitem__, "key": f"stamps:{file_id}", **_AS_FOUND}
        options["stamps"] = st.selectbox("A time stamp marks", SIDES, **sides)
        if (likely := options.get("utc_offset_h")) is not None:
            offsets = sorted({*_OFFSETS_H, likely})
            hint = "For stamps that name no zone. Summer time is recognised from the stamps."
            zones: dict[str, Any] = {"format_func": clock_name, "key": f"zone:{file_id}", "help": hint}
            options["utc_offset_h"] = st.selectbox("Its winter time is", offsets, offsets.index(likely), **zones)
    return options | {"column": st.session_state.get(f"column:{file_id}")}


def _demand(kw: np.ndarray, name: str, column: str, file_id: str, form: Any) -> None:
    scenario = state.scenario()
    used = meter_preview.consumption(kw, file_id)
    curves.show([curves.Curve(column[:60], kw, ACCENT)], curves.view_picker("meter"), "kW", "import-meter", 240)
    buildings = {node.id: node_label(node) for node in scenario.nodes if role_of(node) == "building"}
    with form:
        if not buildings:
            st.info("Draw or import a building first.")
            return
        demanded = {carrier for node in scenario.nodes for carrier in node.demand}
        carriers = sorted(scenario.carriers, key=lambda carrier: carrier not in demanded)
        carrier = st.selectbox("It is the demand for", carriers, None, label, placeholder="Choose a carrier")
        selected = [id_ for id_ in state.selection().nodes if id_ in buildings]
        ids = st.multiselect("Of the buildings", buildings, selected, buildings.__getitem__, help=meter_preview.SEVERAL)
        done = f"{name} is now the {carrier} demand of {count(len(ids), 'building')}."
        _confirm("Use as demand", "meter", meter_preview.edit(ids, carrier, name, used, file_id), done)


def _prices(eur_per_kwh: np.ndarray, file_id: str, form: Any) -> None:
    scenario = state.scenario()
    with form:
        carriers = sorted(scenario.carriers, key=lambda name: scenario.carriers[name].import_price is None)
        first, second = st.columns(2)
        carrier = first.selectbox("It is the price of", carriers, format_func=label)
        key = second.selectbox("For", PRICES, format_func=PRICES.__getitem__)
        hint = "Network charges, levies and taxes, which a market price does not include."
        added = fields.typed("Add to every hour, €/kWh", 0, -10, 10, help=hint)
        prices = eur_per_kwh + (added or 0)
        done = f"The price of {PRICES[key].lower()} {carrier} now follows the file."

        def edit(before: Scenario) -> Scenario:
            return with_prices(before, carrier, key, prices)[0]

        usable = added is not None and doubts.accepted(edit(scenario), f"absurd:{file_id}")
        _confirm("Use as price", "meter", edit if usable else None, done)
    st.markdown(f"A mean of **{prices.mean():.4f} €/kWh**, from {prices.min():.3f} to {prices.max():.3f}.")
    curves.show([curves.Curve("Price", prices, ACCENT)], curves.view_picker("price"), "€/kWh", "import-price", 240)
    for note in price_notes(scenario, carrier, key):
        st.info(plain(note))
    if hours := with_prices(scenario, carrier, key, prices)[1]:
        lowered = "The selling price will be lowered to the buying price in those hours."
        st.warning(f"In {count(hours, 'hour')} selling would pay more than buying costs. {lowered}")


def weather_tab() -> None:
    """A weather file, or a typical year from PVGIS, becomes the district's weather."""
    scenario = state.scenario()
    left, right = st.columns([1, 2], gap="medium")
    with left:
        hint = "PVGIS (CSV or JSON), EPW, a DWD test reference year, or a table of temperature and irradiance."
        file = st.file_uploader("Weather file", key=_key("weather"), help=hint)
        weather = _fetched() if file is None else _uploaded(file.getvalue(), file.name, file.file_id)
        if weather is None:
            if file is None:
                with right:
                    measured = {AIR_TEMPERATURE, PV_YIELD} & scenario.tables.columns.keys()
                    now = "comes from its hourly series" if measured else "is synthetic"
                    _idle("weather", f"This district's weather {now}. Upload a year of weather, or fetch one.")
            return
        if (angles := _angles(weather)) is None:
            return
        try:
            columns, notes = district_weather(scenario, weather, **angles)
        except ScenarioError as error:
            st.error(plain(str(error)))
            return
        done = f"The weather is now from {weather.name}."
        _confirm("Use this weather", "weather", lambda old: with_weather(old, weather, **angles), done)
    with right:
        _weather_preview(columns)
        sources = any(plant.free_yield is not None for plant in scenario.technologies.values())
        if PV_YIELD not in used_columns(scenario) and sources:
            st.warning(plain(f"No plant follows {PV_YIELD} yet. Choose it on the Technologies page."))
        _notes([f"It was read as {weather.source}.", *weather.notes, *notes])


def _uploaded(data: bytes, name: str, file_id: str) -> WeatherYear | None:
    year = st.session_state.get(f"year:{file_id}")
    weather = answered(partial(read_weather, data, name), file_id, year=year)
    if weather and weather.years:
        words: dict[str, Any] = {"format_func": lambda which: "The last twelve months" if which == "last" else which}
        st.selectbox("Year", weather.years, None, key=f"year:{file_id}", placeholder="The latest", **words)
    return weather


def _fetched() -> WeatherYear | None:
    place = place_of(state.scenario())
    key = f"fetched:{_key('weather')}:{place}"
    hint = "Sends the district's coordinates to the European Commission's PVGIS service."
    if st.button("Fetch a typical year from PVGIS", disabled=place is None, help=hint) and place:
        try:
            with st.spinner("Asking PVGIS"):
                st.session_state[key] = fetch_weather(*place)
        except ScenarioError as error:
            st.error(plain(str(error)))
    if place and country_at(*place) == "DE":
        hint = "That of 2010 for the district's climate region. It comes with DOMES, so nothing is sent."
        if st.button("Take the DWD's test reference year", help=hint):
            try:
                st.session_state[key] = reference_year(*place)
            except ScenarioError as error:
                st.error(plain(str(error)))
    return st.session_state.get(key)


def _angles(weather: WeatherYear) -> dict[str, Any] | None:
    """None while a field holds no angle."""
    if not {"horizontal", "plane" if weather.panel else "horizontal"} & weather.series.keys():
        return {}
    lat = (weather.place or place_of(state.scenario()) or (0, 45))[1]
    tilt, azimuth = weather.panel or (round(tilt_deg(lat)), azimuth_deg(lat))
    first, second = st.columns(2)
    with first:
        given = {"tilt": fields.typed("PV tilt, °", tilt, 0, 90, help="0 is flat, 90 upright.")}
    with second:
        given["azimuth"] = fields.typed("PV orientation, °", azimuth, 0, 360, help="90 is east, 180 south, 270 west.")
    if None in given.values():
        return None
    return {} if "pv" in weather.series and tuple(given.values()) == (tilt, azimuth) else given


def _weather_preview(columns: dict[str, np.ndarray]) -> None:
    facts = []
    if (air_c := columns.get(AIR_TEMPERATURE)) is not None:
        facts.append(f"A mean of **{air_c.mean():.1f} °C**, from {air_c.min():.0f} to {air_c.max():.0f}.")
        facts.append(f"The two coldest days average **{coldest_two_days_c(air_c):.1f} °C**.")
    if IRRADIANCE in columns:
        facts.append(f"**{columns[IRRADIANCE].sum() / 1000:,.0f} kWh/m²** on the horizontal.")
    if PV_YIELD in columns:
        facts.append(f"PV yields **{columns[PV_YIELD].sum():,.0f} kWh/kWp**.")
    st.markdown(" ".join(facts))
    year, day = st.columns([3, 2])
    if air_c is not None:
        with year:
            curves.show(
                [curves.Curve("Air temperature", air_c, VERMILION)], "Year", "°C", "import-air", 260, peaks=False
            )
    if PV_YIELD in columns:
        mean_day = curves.Curve("PV on a mean day", columns[PV_YIELD].reshape(-1, 24).mean(axis=0), ORANGE)
        with day:
            figure = curves.against(np.arange(24) + 0.5, [mean_day], "Hour of the day", "kW per kWp", 260)
            st.plotly_chart(figure.update_xaxes(dtick=6), key="import-pv", config={"displayModeBar": False})


def has_file(tab: str) -> bool:
    """`tab` is `meter` or `weather`."""
    return st.session_state.get(_key(tab)) is not None


def _key(tab: str) -> str:
    """The uploader's, which changes to empty it once its file has been used."""
    return f"upload:{tab}:{st.session_state.get(f'used:{tab}', 0)}"


def _confirm(words: str, tab: str, edit: Edit | None, done: str) -> None:
    used = st.session_state.get(f"used:{tab}", 0)

    def pressed() -> None:
        if edit and st.session_state.get(f"used:{tab}", 0) == used and state.apply(edit):
            st.session_state[f"used:{tab}"] = used + 1
            st.session_state[f"done:{tab}"] = (state.scenario(), done)

    st.button(words, type="primary", on_click=pressed, disabled=edit is None)


def _idle(tab: str, words: str) -> None:
    """What was just imported, while it is the last edit; or else what to do."""
    made, done = st.session_state.get(f"done:{tab}", (None, ""))
    if made is state.scenario():
        st.success(plain(done))
        st.button("Undo", key=f"undo:{tab}", on_click=state.undo)
    else:
        st.info(words)


def _notes(notes: Iterable[str]) -> None:
    st.caption("\n".join(["**How it was read**", *(f"- {plain(note)}" for note in notes)]))
