"""An extract is cut to the area that was drawn, and a rate may have a decimal comma."""

import osmium
import pytest
from shapely import box
from streamlit.testing.v1 import AppTest

from domes_core.errors import DomesError
from domes_core.ui.importing import import_page
from tests.importers.maps.samples import osm, placed


def test_an_extract_is_cut_to_the_corners(tmp_path):
    xml = osm([(box(x, 0, x + 10, 10), {"building": "house"}) for x in (0, 30, 600)])
    with osmium.SimpleWriter(tmp_path / "a.osm.pbf") as writer:
        for item in osmium.FileProcessor(osmium.io.FileBuffer(xml, "osm")):
            writer.add(item)
    files = {"a.osm.pbf": (tmp_path / "a.osm.pbf").read_bytes()}
    west, south, east, north = placed(box(-20, -20, 60, 30)).bounds
    corners = [(west, south), (east, north)]
    assert [len(import_page._read(files, area)[0]) for area in ([], corners)] == [3, 2]
    with pytest.raises(DomesError, match="extract alone"):
        import_page._read(files | {"b.osm": xml}, corners)


def rate_page():
    import streamlit as st

    from domes_core.errors import ask
    from domes_core.ui.widgets.series_questions import answered

    def read(rate=None):
        if rate is None:
            raise ask("Prices", "They are in kroner.", "Give the rate.", "rate", {"0.1": "0.1"})
        return rate

    st.session_state["rate"] = answered(read, "file")


def test_an_exchange_rate_keeps_its_decimal_comma():
    app = AppTest.from_function(rate_page, default_timeout=60).run()
    assert app.text_input[0].set_value("0,134").run().session_state["rate"] == 0.134
