"""The Import page: a tab for each source. Each shows what it would do before anything is changed."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from domes_core.errors import DomesError
from domes_core.paths import ASSETS
from domes_core.scenario.geometry import Point
from domes_core.ui import state
from domes_core.ui.importing import import_preview, series_import, workbook_import
from domes_core.ui.importing.import_preview import kept, show_error
from domes_core.ui.text import plain


def show() -> None:
    st.html(ASSETS / "map" / "import.css")
    state.messages()
    titles = ["Map files", "OpenStreetMap", "Weather", "Meters and prices", "Workbook"]
    files, area, weather, meters, workbook = st.tabs(titles, key="import:tab", on_change="rerun")
    if area.open:
        with area:
            _area()
    fetched = area.open and "import:fetched" in st.session_state
    # Streamlit forgets a field that is not drawn, so a closed tab is still drawn while it holds a file.
    contents: list[tuple[Any, object, Callable[[], None]]] = [
        (files, st.session_state.get("import:files"), partial(_files, preview=not fetched)),
        (weather, series_import.has_file("weather"), partial(_for_open_district, series_import.weather_tab)),
        (meters, series_import.has_file("meter"), partial(_for_open_district, series_import.meters_tab)),
        (workbook, workbook_import.has_file(), partial(_for_open_district, workbook_import.show)),
    ]
    for tab, has_file, content in contents:
        if tab.open or has_file:
            with tab:
                content()


def _for_open_district(content: Callable[[], None]) -> None:
    st.caption(f"For the open district: **{plain(state.scenario().name.strip())}**")
    content()


def _files(*, preview: bool) -> None:
    """The page has room for one preview, which an area from OpenStreetMap may need."""
    left, right = st.columns([1, 2.3], gap="medium")
    panel = left.container(key="import-panel")
    files = panel.file_uploader(
        "Buildings, streets and plant sites",
        accept_multiple_files=True,
        key="import:files",
        help="Choose them all at once. A Shapefile needs its .shp, .shx, .dbf and .prj, or a zip of them.",
    )
    if not files:
        right.info(
            "**Make a new district from your files**\n"
            "1. Choose the buildings and the streets: GeoJSON, GeoPackage, Shapefile, KML, CityGML, OpenStreetMap (.osm"
            " or .osm.pbf), or tables of nodes and pipes. Any coordinate system will do.\n"
            "2. Check the preview. Streets are made to meet, buildings are joined to them, and missing demand is"
            " estimated.\n"
            "3. Create the district. It has default prices and plants, so you can optimise it at once.\n\n"
            "No files? Draw an area under **OpenStreetMap**."
        )
        return
    source = "/".join(file.file_id for file in files)
    corners = _corners(panel) if any(file.name.lower().endswith(".pbf") for file in files) else []
    source += str(corners) if corners else ""
    try:
        if len({file.name for file in files}) < len(files):
            raise DomesError("Two of the files have the same name. Remove one.")
        layers = kept("layers", source, lambda: _read({file.name: file.getvalue() for file in files}, corners))
    except DomesError as error:
        with right:
            show_error(error)
        return
    if preview:
        import_preview.show(layers, source, "Imported district", panel, right)


def _corners(panel: Any) -> list[Point]:
    """Of the area to cut from a .pbf extract, which may be a whole region's."""
    corners = list(st.session_state.get("import:corners", ()))
    if len(corners) < 2:
        panel.caption("To take only a part of the extract, click its corners under **OpenStreetMap**, and come back.")
        return []
    return corners if panel.toggle("Only the area drawn under OpenStreetMap", True, key="import:cut") else []


def _read(files: dict[str, bytes], corners: list[Point]) -> list[Any]:
    from domes_core.importers.maps.map_files import read_files
    from domes_core.importers.maps.osm import within_area
    from domes_core.importers.maps.overpass import outline

    if not corners:
        return read_files(files)
    if len(files) > 1:
        raise DomesError("An area is cut from a .pbf extract alone. Remove the other files, or turn the area off.")
    return within_area(read_files(files, outline(corners)), outline(corners))


def _area() -> None:
    from domes_core.ui.importing import area_import

    area_import.show()
