"""The preview asks what a file leaves open, and reads each column as one thing."""

import pytest
from streamlit.testing.v1 import AppTest

from tests.importers.series.weather_files import pvgis_json, pvgis_server

pytestmark = pytest.mark.usefixtures("reference_climate")


def page(columns):
    import streamlit as st

    from domes_core.importers.maps.map_files import read_files
    from domes_core.ui.importing import import_preview
    from tests.importers.maps.samples import HOUSES, geojson

    houses = [
        (shape, values | {name: cells[i] for name, cells in columns.items()})
        for i, (shape, values) in enumerate(HOUSES)
    ]
    layers = import_preview.kept("layers", "a", lambda: read_files({"a.json": geojson(houses)}))
    import_preview.show(layers, "a", "Town", *st.columns(2))


def preview(monkeypatch, **columns):
    monkeypatch.setattr("domes_core.ui.importing.import_preview._map", lambda _: None)
    return AppTest.from_function(page, args=(columns,), default_timeout=60).run()


def box(app, label):
    return next(widget for widget in app.selectbox if widget.label == label)


def test_correcting_a_guess_lets_go_of_the_wrong_one(monkeypatch):
    app = preview(monkeypatch, load=[30, 150])
    assert box(app, "Heat peak").value == "load"
    box(app, "Heat a year").set_value("load").run()
    assert (box(app, "Heat peak").value, app.metric[1].value) == ("", "180 MWh")
    box(app, "Heat peak").set_value("load").run()
    assert (box(app, "Heat a year").value, app.metric[1].label) == ("", "Heat a year, with estimates")


def test_questions_come_in_turn_and_hold_back_the_button(monkeypatch):
    app = preview(monkeypatch, heat_2019_mwh=[30, 150], heat_2021_mwh=[30_000, 150])
    assert (len(app.button), len(app.warning)) == (0, 1)
    app.radio[0].set_value("heat_2021_mwh").run()
    assert (len(app.button), "cannot be right" in app.warning[0].value, "--" in app.warning[0].value) == (
        0,
        True,
        False,
    )
    app.radio[0].set_value("estimate").run()
    assert (app.metric[1].value, "Estimates took their place" in app.warning[0].value) == ("179 MWh", True)
    next(button for button in app.button if button.label == "Ask again").click().run()
    assert (len(app.button), app.radio[0].value) == (0, None)


def weather_note(app):
    return next(caption.value for caption in app.caption if "The weather is" in caption.value)


def test_the_places_own_weather_is_fetched_only_when_chosen_and_only_once(monkeypatch):
    with pvgis_server([(500, ""), (200, pvgis_json())]) as server:
        monkeypatch.setenv("DOMES_PVGIS_URL", server.url)
        app = preview(monkeypatch)
        assert ("synthetic" in weather_note(app), len(server.asked)) == (True, 0)
        box(app, "Weather").set_value("pvgis").run()
        assert ("go on with the synthetic weather" in app.error[0].value, len(app.button)) == (True, 0)
        app.run()
        app.checkbox[0].uncheck().run()
        assert ("from PVGIS" in weather_note(app), len(server.asked)) == (True, 2)
    box(app, "Weather").set_value("dwd").run()
    assert "DWD test reference year" in weather_note(app)
