"""The Import page: a tab for each source. Each shows what it would do before anything is changed."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from domes_core.errors import DomesError
from domes_core.paths import ASSETS
from domes_core.ui import page_frame, state
from domes_core.ui.importing import import_preview, series_import
from domes_core.ui.importing.import_preview import kept, show_error
from domes_core.ui.map import maps
from domes_core.ui.text import file_stem, number, plain

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def show() -> None:
    st.html(ASSETS / "map" / "import.css")
    state.messages()
    contents: dict[str, Callable[[], None]] = {
        "Map files": _files,
        "OpenStreetMap": _area,
        "Weather": partial(_for_open_district, series_import.weather_tab),
        "Meters and prices": partial(_for_open_district, series_import.meters_tab),
        "Workbook": partial(_for_open_district, _workbook),
    }
    for tab, content in zip(
        st.tabs(list(contents), key="import:tab", on_change="rerun"), contents.values(), strict=True
    ):
        if tab.open:
            with tab:
                content()


def _for_open_district(content: Callable[[], None]) -> None:
    st.caption(f"For the open district: **{plain(state.scenario().name.strip())}**")
    content()


def _files() -> None:
    from domes_core.importers.maps.map_files import read_files

    left, right = st.columns([1, 2.3], gap="medium")
    panel = left.container(key="import-panel")
    files = panel.file_uploader(
        "Buildings, streets and plant sites",
        accept_multiple_files=True,
        help="Choose them all at once. A Shapefile needs its .shp, .shx, .dbf and .prj, or a zip of them.",
    )
    if not files:
        right.info(
            "**Make a new district from your files**\n"
            "1. Choose the buildings and the streets: GeoJSON, GeoPackage, Shapefile, KML, OSM XML, or tables of nodes"
            " and pipes. Any coordinate system will do.\n"
            "2. Check the preview. Streets are made to meet, buildings are joined to them, and missing demand is"
            " estimated.\n"
            "3. Create the district. It has default prices and plants, so you can optimise it at once.\n\n"
            "No files? Draw an area under **OpenStreetMap**."
        )
        return
    source = "/".join(file.file_id for file in files)
    try:
        if len({file.name for file in files}) < len(files):
            raise DomesError("Two of the files have the same name. Remove one.")
        layers = kept("layers", source, lambda: read_files({file.name: file.getvalue() for file in files}))
    except DomesError as error:
        with right:
            show_error(error)
        return
    import_preview.show(layers, source, "Imported district", panel, right)


def _area() -> None:
    from domes_core.importers.maps import overpass

    left, right = st.columns([1, 2.3], gap="medium")
    panel = left.container(key="import-panel")
    corners: list[tuple[float, float]] = st.session_state.setdefault("import:corners", [])
    if layers := st.session_state.get("import:fetched"):
        panel.button(
            "Draw another area", icon=":material/arrow_back:", on_click=st.session_state.pop, args=("import:fetched",)
        )
        import_preview.show(layers, str(corners), "District from OpenStreetMap", panel, right)
        return

    def draw(message: maps.Message) -> None:
        corners[:] = [(float(lon), float(lat)) for lat, lon in message["corners"]]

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
            pressed = st.button("Get buildings and streets", type="primary", disabled=not size_km2)
            st.caption(f"The area covers {number(size_km2)} km². The limit is {overpass.MOST_KM2:g} km².")
            if pressed:
                with st.spinner("Asking OpenStreetMap. This can take a minute."):
                    st.session_state["import:fetched"] = overpass.fetch_area(corners)
                st.rerun()
        except DomesError as error:
            show_error(error)
        st.caption(
            "Data © OpenStreetMap contributors, under the Open Database Licence. The area is sent to their server."
        )


def _workbook() -> None:
    from domes_core.importers.workbook.read import read_workbook
    from domes_core.importers.workbook.write import write_workbook

    scenario = state.scenario()
    left, right = st.columns([1, 2.3], gap="medium")
    with left:
        st.markdown("Edit the buildings, streets, technologies and prices in Excel, and bring them back.")
        name, content = f"{file_stem(scenario)}.xlsx", partial(write_workbook, scenario)
        st.download_button("Export the workbook", content, name, _XLSX, icon=":material/download:", on_click="ignore")
        used = st.session_state.setdefault("import:workbooks", 0)
        file = st.file_uploader("The edited workbook", type="xlsx", key=f"import:workbook:{used}")
    with right:
        if file is None:
            if st.session_state.pop("import:applied", False):
                st.success("The workbook is applied. Undo, on the District page, takes it back.")
                page_frame.go_button("See the district", "District")
            else:
                st.info(
                    "You see what the workbook changes before it is applied. Each fault is named by sheet and cell."
                )
            return
        try:
            read = partial(read_workbook, file.getvalue(), file.name, scenario)
            edited, changes = kept("workbook", (file.file_id, state.district().id, state.district().revision), read)
        except DomesError as error:
            st.markdown("**Nothing was changed.** Mend these in the workbook, and choose it again.")
            show_error(error)
            return

        def apply() -> None:
            if state.apply(lambda _: edited):
                state.select()
                st.session_state.update({"import:workbooks": used + 1, "import:applied": True})

        st.markdown("\n".join(f"- {plain(change)}" for change in changes))
        st.button("Apply the changes", type="primary", on_click=apply, disabled=edited == scenario)
