"""The map in a page. Its base never changes: each run sends a scene as JSON, which `assets/map` draws."""

import json
import os
from collections.abc import Callable
from functools import cache
from typing import Any

import folium
import streamlit as st
import streamlit.components.v1 as components
from folium.template import Template
from streamlit_folium import st_folium

from domes_core.errors import DomesError
from domes_core.paths import ASSETS
from domes_core.ui import state
from domes_core.ui.map import aerial
from domes_core.ui.text import plain

Scene = dict[str, Any]
Message = dict[str, Any]

_START = (45.4085, 11.889)
"""Where an empty map opens when the tab has shown no other: at the example, in Padova."""
_LEAFLET = "https://unpkg.com/leaflet@1.9.4/dist"
_GEOMAN = "https://unpkg.com/@geoman-io/leaflet-geoman-free@2.20.2/dist"
LIBRARIES = {
    "leaflet.js": _LEAFLET,
    "leaflet.css": _LEAFLET,
    "leaflet-geoman.min.js": _GEOMAN,
    "leaflet-geoman.css": _GEOMAN,
}
"""Each file of `assets/vendor` that the map needs, and where it is on the internet if the build left it out."""


class _Show(folium.MacroElement):
    _template = Template(
        "{% macro script(this, kwargs) %}domes.show(map_div, JSON.parse('{{ this.json }}'));{% endmacro %}"
    )

    def __init__(self, scene: Scene) -> None:
        super().__init__()
        text = json.dumps(scene, separators=(",", ":"), check_circular=False).replace("\\", "\\\\")
        # st_folium rewrites what looks like one of its variables (a_1) or like a template ({{'a'}}).
        self.json = text.replace("_", r"\x5f").replace("'", r"\x27")

    def render(self, **kwargs: Any) -> str:
        """Nothing, because folium would read the planner's text as a template."""
        return ""


def show(scene: Scene, *, key: str, on_message: Callable[[Message], None] | None = None) -> None:
    """Draw a scene. `on_message` is called once, in order, for each edit made on the map."""
    acknowledged: dict[str, int] = st.session_state.setdefault("map_acknowledged", {})

    def receive() -> None:
        sent = st.session_state[key] or {}
        for message in sent.get("messages", ()):
            if message["number"] > acknowledged.get(sent["mount"], 0):
                try:
                    if message["action"] == "background":
                        state.workspace().prefer(background=message["name"])
                    elif message["action"] == "search":
                        st.session_state["map_found"] = {"mount": sent["mount"], **_search(message)}
                    elif on_message:
                        on_message(message)
                except Exception:  # Sending it again would only fail again, and hold up all that follow.
                    acknowledged[sent["mount"]] = message["number"]
                    raise
                acknowledged[sent["mount"]] = message["number"]

    try:
        imagery, trouble = aerial.source(), ""
    except DomesError as error:
        imagery, trouble = None, str(error)
    background = state.workspace().preferences().get("background")
    host = {
        "district": state.district().id,
        "acknowledged": acknowledged,
        "background": background if background == "Streets" or (background == "Aerial" and imagery) else "Plain",
        "aerial": imagery,
        "found": st.session_state.get("map_found"),
        "tileUrl": os.environ.get("DOMES_TILE_URL"),
    }
    group = folium.FeatureGroup()
    group.add_child(_Show(host | scene))
    with st.container(key=f"map-{key}"):
        base = _base(editor="editor" in scene, area="area" in scene)
        st_folium(
            base, key=key, width=None, returned_objects=[], feature_group_to_add=group, on_change=receive, render=False
        )
        if not _vendored():
            st.caption("The map's libraries are not installed, so they come from the internet. Install DOMES again.")
        if trouble:
            st.caption(plain(trouble))


def _search(message: Message) -> dict[str, Any]:
    from domes_core.importers.maps.place_search import find_places

    try:
        return {"number": message["number"], "places": find_places(message["text"], message["language"])}
    except DomesError as error:
        return {"number": message["number"], "problem": str(error)}


def _base(*, editor: bool, area: bool = False) -> folium.Map:
    base = folium.Map(
        _START, tiles=None, zoom_start=17, zoom_control=False, zoomSnap=0.05, inertia=False, maxZoom=22, minZoom=2
    )
    libraries = [name for name in LIBRARIES if editor or "geoman" not in name]
    links = _served("vendor", libraries) if _vendored() else [f"{LIBRARIES[name]}/{name}" for name in libraries]
    links += _served(
        "map", ["view.js", "ground.js", "labels.js", "host.js", *(["editor.js"] if editor else []), "map.css"]
    )
    links += _served("map", ["area.js"] if area else [])
    base.default_js = [(link, link) for link in links if ".css" not in link]
    base.default_css = [(link, link) for link in links if ".css" in link]
    return base


def _vendored() -> bool:
    return all((ASSETS / "vendor" / name).is_file() for name in LIBRARIES)


def _served(folder: str, files: list[str]) -> list[str]:
    """Streamlit serves the folder of any component that is declared, even if it is never shown."""
    component = _declare(folder, id(st.runtime.get_instance()) if st.runtime.exists() else 0)
    return [f"../{component}/{name}?v={(ASSETS / folder / name).stat().st_mtime_ns}" for name in files]


@cache
def _declare(folder: str, _server: int) -> str:
    return components.declare_component(folder, path=ASSETS / folder).name
