"""The Import page's tab for OpenStreetMap: draw an area, wait for it or cancel, and preview it."""

import threading
import time
from collections.abc import Sequence
from concurrent.futures import Future

import streamlit as st

from domes_core.errors import DomesError
from domes_core.importers.maps import overpass
from domes_core.importers.services import Cancellation
from domes_core.scenario.geometry import Point
from domes_core.ui import state
from domes_core.ui.importing import import_preview
from domes_core.ui.map import maps
from domes_core.ui.text import number, plain

_ASKED = "import:request"


class _Request:
    """It waits in a thread of its own, so that the page goes on answering."""

    def __init__(self, corners: Sequence[Point]) -> None:
        self.corners, self.started = list(corners), time.monotonic()
        self.cancellation = Cancellation()
        self.layers: Future = Future()
        threading.Thread(target=self._fetch, daemon=True).start()

    def _fetch(self) -> None:
        try:
            self.layers.set_result(overpass.fetch_area(self.corners, self.cancellation))
        except Exception as error:
            self.layers.set_exception(error)


def show() -> None:
    left, right = st.columns([1, 2.3], gap="medium")
    panel = left.container(key="import-panel-area")
    corners: list[Point] = st.session_state.setdefault("import:corners", [])
    request, failure = st.session_state.get(_ASKED), None
    if request and request.layers.done():
        try:
            st.session_state["import:fetched"] = st.session_state.pop(_ASKED).layers.result()
        except DomesError as error:
            failure = error
    if layers := st.session_state.get("import:fetched"):
        panel.button(
            "Draw another area", icon=":material/arrow_back:", on_click=st.session_state.pop, args=("import:fetched", 0)
        )
        import_preview.show(layers, str(corners), "District from OpenStreetMap", panel, right)
        return

    def draw(message: maps.Message) -> None:
        corners[:] = [(float(lon), float(lat)) for lat, lon in message["corners"]]
        _cancel()

    with right:
        start = [(node.lat, node.lon) for node in state.scenario().nodes[:1]]
        area = {"corners": [(lat, lon) for lon, lat in corners], "start": start}
        scene = {"nodes": [], "streets": [], "legend": [], "district": "area", "background": "Streets", "area": area}
        maps.show(scene, key="area", on_message=draw)
    with panel:
        st.markdown(
            "**Make a new district from OpenStreetMap**\n1. Find the place with the map's search box.\n"
            "2. Click the area's corners in turn. Two clicks make a rectangle.\n3. Get its buildings and streets."
        )
        try:
            size_km2 = overpass.size_km2(overpass.outline(corners)) if len(corners) > 1 else 0
        except DomesError as error:
            size_km2, failure = 0, error
        waiting = _ASKED in st.session_state
        st.button(
            "Get buildings and streets",
            type="primary",
            disabled=waiting or not size_km2,
            on_click=_ask,
            args=(corners,),
        )
        st.caption(f"The area covers {number(size_km2)} km². The limit is {overpass.MOST_KM2:g} km².")
        with st.container():
            if waiting:
                _wait()
            elif failure:
                import_preview.show_error(failure)
        if overpass.server_url() == overpass.URL:
            st.info(plain(overpass.POLICY))
        st.caption(
            "Data © OpenStreetMap contributors, under the Open Database Licence. The area is sent to their server."
        )


def _ask(corners: Sequence[Point]) -> None:
    if _ASKED not in st.session_state:
        st.session_state[_ASKED] = _Request(corners)


def _cancel() -> None:
    if request := st.session_state.pop(_ASKED, None):
        request.cancellation.cancel()


@st.fragment(run_every=0.5)
def _wait() -> None:
    request = st.session_state.get(_ASKED)
    if request is None or request.layers.done():
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"Asking OpenStreetMap: {time.monotonic() - request.started:.0f} s", width="stretch")
        st.button("Cancel", on_click=_cancel, help="It can take a minute or two.")
