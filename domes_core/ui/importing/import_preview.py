"""Layers on their way to a district: the choices beside a preview, and the button that confirms it."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import streamlit as st

from domes_core.errors import DomesError, Fault
from domes_core.ui import page_frame, state
from domes_core.ui.map import maps
from domes_core.ui.map.scenes import district_scene
from domes_core.ui.text import label, number, plain

if TYPE_CHECKING:
    from streamlit.delta_generator import DeltaGenerator

    from domes_core.importers.maps.attributes import Column
    from domes_core.importers.maps.district import Imported
    from domes_core.importers.maps.layers import Layer

T = TypeVar("T")
_MOST_FAULTS = 20
_MOST_DRAWN = 6_000
_PLACED = ("A coordinate system", "Local metres")


def kept(name: str, key: object, compute: Callable[[], T]) -> T:
    """`compute()`, worked out again only when the key changes."""
    slot = f"import:kept:{name}"
    if slot not in st.session_state or st.session_state[slot][0] != key:
        st.session_state[slot] = (key, compute())
    return st.session_state[slot][1]


def show_error(error: DomesError) -> None:
    """Without the flags that a place names for the command line."""
    faults = getattr(error, "faults", [error])
    for fault in faults[:_MOST_FAULTS]:
        st.error(plain(re.sub(r" \(--[a-z-]+[^()]*\)", "", str(fault))))
    if len(faults) > _MOST_FAULTS:
        st.caption(f"And {len(faults) - _MOST_FAULTS:,} more.")


def show(layers: Sequence[Layer], source: str, name: str, panel: DeltaGenerator, main: DeltaGenerator) -> None:
    """`source` tells one set of layers from the next, so that no choice is carried over to other files."""
    from domes_core.importers.maps.district import Choices, import_district

    with panel:
        buildings, streets, plants = _layers(layers, source)
        if buildings is None:
            main.info("Choose the layer of the buildings, or add a file of footprints or points.")
            return
        key = f"import:{source}:{layers.index(buildings)}"
        unplaced = [
            layer for layer in (buildings, streets, plants) if layer and not layer.crs and layer.kind != "links"
        ]
        placing = _placing(unplaced[0], key) if unplaced else {}
        alerts = st.container()
        with st.expander("Columns"):
            columns = _columns(buildings, key)
        with st.expander("Estimates and gaps"):
            choices = Choices(columns=columns, **placing, **_options(key))
    with main:
        if unplaced and not placing:
            st.warning(plain(f"{unplaced[0].title} does not say where on Earth it is. Say so on the left."))
            return
        try:
            identity = (source, [layer and layers.index(layer) for layer in (buildings, streets, plants)], choices)
            with st.spinner("Joining the streets and buildings"):
                imported = kept("district", identity, lambda: import_district(buildings, streets, plants, choices))
        except DomesError as error:
            show_error(error)
            return
        _confirm(imported, name, key)
        _map(imported)
    for warning in imported.warnings:
        alerts.warning(plain(warning))
    panel.caption("\n".join(f"- {plain(note)}" for note in (*imported.summary()[2:], *imported.notes)))
    with main:
        for credit in dict.fromkeys(layer.credit for layer in layers if layer.credit):
            st.caption(plain(credit))
        _table(imported)


def _layers(layers: Sequence[Layer], source: str) -> list[Layer | None]:
    from domes_core.importers.maps.layers import candidates, likely

    chosen: list[Layer | None] = []
    for role, words, nothing in (
        ("buildings", "Buildings", "Choose a layer"),
        ("streets", "Streets", "None"),
        ("plants", "Plant sites", "Assume one"),
    ):
        free = [layer for layer in layers if layer not in chosen]
        guesses = likely(free, role, by_name_only=role == "plants")
        options = [None, *(layers.index(layer) for layer in candidates(free, role))]
        names = {i: nothing if i is None else f"{layers[i].title} ({len(layers[i]):,})" for i in options}
        if len(options) == 1 or (role == "buildings" and len(options) == 2) or (layers[0].file == "OpenStreetMap"):
            chosen.append(guesses[0] if guesses else None)
            continue
        guess = options.index(layers.index(max(guesses, key=len))) if guesses else 0
        picked = st.selectbox(words, options, guess, names.__getitem__, key=f"import:{source}:{role}:{options}")
        chosen.append(None if picked is None else layers[picked])
    return chosen


def _placing(layer: Layer, key: str) -> dict[str, Any]:
    import shapely

    x, y = shapely.get_coordinates(layer.shapes[:1])[0]
    words = f"Its first point, x {x:.10g}, y {y:.10g}, is in"
    if (
        st.radio(plain(words), _PLACED, int(max(abs(x), abs(y)) < 10_000), horizontal=True, key=f"{key}:placed")
        == _PLACED[0]
    ):
        hint = "Its EPSG code. Whoever made the file knows it. EPSG:4326 is degrees of longitude and latitude."
        crs = st.text_input("Coordinate system", placeholder="EPSG:25832", help=hint, key=f"{key}:crs").strip()
        return {"crs": crs} if crs else {}
    left, right = st.columns(2)
    hint = "Where x 0, y 0 lies. It places the district on the map, and sets its weather."
    lat = left.number_input("Origin (° north)", -85.0, 85.0, None, format="%.5f", help=hint, key=f"{key}:lat")
    lon = right.number_input("Origin (° east)", -180.0, 180.0, None, format="%.5f", key=f"{key}:lon")
    return {} if lat is None or lon is None else {"origin": (lon, lat)}


def _columns(layer: Layer, key: str) -> dict[str, Column | None]:
    from domes_core.importers.maps.attributes import FIELDS, Column, choose_columns

    guesses = kept("guesses", key, lambda: choose_columns(layer, {}))
    options = [None, *layer.columns]
    columns: dict[str, Column | None] = {}
    for field, known in FIELDS.items():
        left, right = st.columns([3, 2])
        guess = options.index(guesses[field].name) if field in guesses else 0
        name = left.selectbox(known.label, options, guess, lambda name: name or "No column", key=f"{key}:{field}")
        columns[field] = None if name is None else Column(name)
        if name is not None and len(known.units or ()) > 1:
            units = [None, *(known.units or ())]
            unit = right.selectbox(
                f"Unit of {known.label.lower()}",
                units,
                format_func=lambda unit: unit or "Guess unit",
                label_visibility="hidden",
                key=f"{key}:{field}:{name}:unit",
            )
            columns[field] = Column(name, unit)
    return columns


def _options(key: str) -> dict[str, Any]:
    from domes_core.importers.maps.routing import GAP_M

    return {
        "floors": st.number_input(
            "Floors, where not given",
            1.0,
            100.0,
            None,
            1.0,
            "%g",
            placeholder="Guess",
            help="Demand is estimated from footprint, floors and use.",
            key=f"{key}:floors-assumed",
        ),
        "gap_m": st.number_input(
            "Close gaps up to (m)",
            0.0,
            50.0,
            GAP_M,
            1.0,
            "%g",
            help="Between a loose end and a street.",
            key=f"{key}:gap",
        ),
        "estimate_electricity": st.checkbox(
            "Estimate electricity too",
            True,
            help="For buildings with a floor area or footprint.",
            key=f"{key}:estimate",
        ),
        "credit": st.text_input(
            "Source of the data", help="Shown with the district and its results.", key=f"{key}:credit"
        ),
    }


def _confirm(imported: Imported, name: str, key: str) -> None:
    figures = imported.figures
    with st.container(horizontal=True, vertical_alignment="bottom", key="import-figures"):
        st.metric("Buildings", f"{figures['buildings']:,}", width="content")
        estimated = any(d.estimated for n in imported.scenario.nodes for c, d in n.demand.items() if c == "heat")
        words = "Heat a year, with estimates" if estimated else "Heat a year"
        st.metric(words, f"{number(figures['heat_mwh'])} MWh", width="content")
        hint = f"And {number(figures['service_m'])} m of service lines to the buildings."
        st.metric("Streets", f"{number(figures['street_m'])} m", help=hint, width="content")
        name = st.text_input("Name of the new district", name, key=f"{key}:title").strip() or name
        if st.button("Create the district", type="primary"):
            try:
                state.open_new(imported.scenario.model_copy(update={"name": name}))
            except OSError as error:
                st.error(plain(f"The district could not be saved: {error.strerror}."))
                return
            st.session_state.pop("import:fetched", None)
            st.switch_page(page_frame.script("District"))


def _map(imported: Imported) -> None:
    scenario = imported.scenario
    if len(scenario.nodes) > _MOST_DRAWN:
        st.info(f"With {len(scenario.nodes):,} nodes, the district is too large to preview on a map.")
        return
    cut_off = [Fault("", "No street leads here from a plant site.", "", node=node) for node in imported.cut_off]
    scene = kept("scene", imported, lambda: district_scene(scenario, cut_off))
    maps.show(scene | {"district": f"preview:{scenario.weather}:{len(scenario.nodes)}"}, key="preview")


def _table(imported: Imported) -> None:
    box = st.expander("The buildings, as they were read", key="import:table", on_change="rerun")
    if box.open:
        rows = [
            {"Id": node.id, "Name": node.name, "Floor area (m²)": node.floor_area_m2, "Roof (m²)": node.roof_area_m2}
            | {f"{label(carrier)} (MWh a year)": demand.annual_mwh for carrier, demand in node.demand.items()}
            | {"Estimated": ", ".join(carrier for carrier, demand in node.demand.items() if demand.estimated)}
            | {"Hours": ", ".join(label(demand.profile or demand.shape or "") for demand in node.demand.values())}
            for node in imported.scenario.nodes
            if node.role == "building"
        ]
        box.dataframe(rows, hide_index=True)
