"""What every page has around it: the navigation, the styles, the district's name and its assumptions."""

from collections.abc import Iterable
from pathlib import Path

import streamlit as st
from streamlit.runtime.pages_manager import PagesManager

from domes_core.paths import APP_DIR, ASSETS
from domes_core.scenario.schema import Scenario
from domes_core.ui import state
from domes_core.ui.text import count, plain

_UNSEEN = '<i id="unseen"></i><style>.stElementContainer:has(#unseen) { display: none; }</style>'
"""So that a script takes no room on the page."""


def script(title: str) -> Path:
    return APP_DIR / "pages" / ("import_data.py" if title == "Import" else f"{title.lower()}.py")


def page(title: str, *, heading: bool = True) -> None:
    """Every page calls this first. With `heading`, it also shows the district's name and any messages."""
    if PagesManager.uses_pages_directory:
        # A deep link as the server's first visit skips app.py. Start again through it.
        PagesManager.uses_pages_directory = False
        st.rerun()
    st.set_page_config(page_title=f"{title} · DOMES", page_icon=str(ASSETS / "map" / "icon.svg"), layout="wide")
    st.logo(str(ASSETS / "map" / "logo.svg"), size="large")
    st.html(ASSETS / "map" / "app.css")
    st.html(
        f"{_UNSEEN}<script>{(ASSETS / 'page.js').read_text(encoding='utf-8')}</script>", unsafe_allow_javascript=True
    )
    state.refresh()
    if st.query_params.get("district") != state.district().id:
        st.query_params["district"] = state.district().id
    if heading:
        st.subheader(plain(state.scenario().name), anchor=False)
        state.messages()


def go_button(label: str, title: str, *, primary: bool = False) -> None:
    """A button that leads to another page."""
    if script(title).exists() and st.button(label, type="primary" if primary else "secondary"):
        st.switch_page(script(title))


def assumptions(scenario: Scenario, notes: Iterable[str]) -> None:
    """Where the district's data come from, and what is assumed."""
    if estimated := sum(any(demand.estimated for demand in node.demand.values()) for node in scenario.nodes):
        notes = (f"Demand is estimated for {count(estimated, 'building')}.", *notes)
    for text in (scenario.description, " ".join(notes)):
        if text:
            st.caption(plain(text))
