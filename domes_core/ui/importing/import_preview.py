"""Layers on their way to a district: the choices beside a preview, and the button that confirms it."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import streamlit as st

from domes_core.errors import DomesError, Fault, UnclearError
from domes_core.ui import page_frame, state
from domes_core.ui.importing import weather_choice
from domes_core.ui.map import maps
from domes_core.ui.map.scenes import district_scene
from domes_core.ui.text import label, number, plain
from domes_core.ui.widgets import catalogue_choice, fields
from domes_core.ui.widgets.fields import hold

if TYPE_CHECKING:
    from streamlit.delta_generator import DeltaGenerator

    from domes_core.importers.maps.attributes import Column
    from domes_core.importers.maps.district import Imported
    from domes_core.importers.maps.layers import Layer

T = TypeVar("T")
_MOST_FAULTS = 20
_MOST_DRAWN = 6_000
_ASKED = {"decimal": "Numbers", "overlaps": "Shapes on one another", "doubtful": "Absurd figures"}
_PLACED = ("A coordinate system", "Local metres")


def kept(name: str, key: object, compute: Callable[[], T]) -> T:
    """`compute()`, worked out again only when the key changes."""
    slot = f"import:kept:{name}"
    if slot not in st.session_state or st.session_state[slot][0] != key:
        st.session_state[slot] = (key, compute())
    return st.session_state[slot][1]


def _without_flags(text: str) -> str:
    return re.sub(r" \(--[a-z-]+[^()]*\)", "", text)


def show_error(error: DomesError) -> None:
    """Without the flags that a place names for the command line."""
    faults = getattr(error, "faults", [error])
    for fault in faults[:_MOST_FAULTS]:
        st.error(plain(_without_flags(str(fault))))
    if len(faults) > _MOST_FAULTS:
        st.caption(f"And {len(faults) - _MOST_FAULTS:,} more.")


def show(layers: Sequence[Layer], source: str, name: str, panel: DeltaGenerator, main: DeltaGenerator) -> None:
    """`source` tells one set of layers from the next, so that no choice is carried over to other files."""
    from domes_core.importers.maps.building_rows import Answers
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
        weather = weather_choice.show(key)
        catalogue, chosen = catalogue_choice.choose("Catalogue", catalogue_choice.BY_PLACE, "import:catalogue")
        with st.expander("Columns"):
            columns = _columns(buildings, streets, key)
        asked = fields.Asked()
        with st.expander("Estimates and gaps"):
            answers = Answers(**{option: answer for option, (_, answer) in _answers(key).items()})
            choices = Choices(columns=columns, answers=answers, catalogue=catalogue, **placing, **_options(key, asked))
        for option, (words, _) in _answers(key).items():
            with st.container(horizontal=True, vertical_alignment="center"):
                st.caption(plain(f"{_ASKED[option]}: {words}."))
                st.button(
                    "Ask again",
                    f"{key}:again:{option}",
                    on_click=_forget,
                    args=(key, option),
                    type="tertiary",
                )
    with main:
        if not asked.sound:
            st.info("Mend the figure under Estimates and gaps.")
            return
        if unplaced and not placing:
            st.warning(plain(f"{unplaced[0].title} does not say where on Earth it is. Say so on the left."))
            return
        if not chosen:
            st.info("Choose the catalogue's file on the left.")
            return
        try:
            identity = (source, [layer and layers.index(layer) for layer in (buildings, streets, plants)], choices)
            with st.spinner("Joining the streets and buildings"):
                imported = kept(
                    "district",
                    (identity, weather),
                    lambda: import_district(buildings, streets, plants, choices, weather),
                )
        except UnclearError as question:
            _ask(question, key)
            return
        except DomesError as error:
            show_error(error)
            return
        _confirm(imported, name, key)
        with st.container():
            for warning in imported.warnings:
                st.warning(plain(_without_flags(warning)))
        _map(imported)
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
    with left:
        lat = fields.typed("Origin (° north)", None, -85, 85, help=hint, key=f"{key}:lat")
    with right:
        lon = fields.typed("Origin (° east)", None, -180, 180, key=f"{key}:lon")
    return {} if lat is None or lon is None else {"origin": (lon, lat)}


def _stated(key: str) -> dict[str, Column | None]:
    """The columns that the planner has chosen, by field. The others are guessed anew from what is left."""
    return st.session_state.setdefault(f"{key}:stated", {})


def _answers(key: str) -> dict[str, tuple[str, str]]:
    """For each question that has been answered, the answer in words and as a value."""
    return st.session_state.setdefault(f"{key}:answers", {})


def _forget(key: str, option: str) -> None:
    _answers(key).pop(option, None)


def _state(key: str, field: str, column: Column | None) -> None:
    """A column is read as one thing, so any other field lets go of it."""
    stated = _stated(key)
    stated |= {other: None for other, held in stated.items() if column and held and held.name == column.name}
    stated[field] = column


def _ask(question: UnclearError, key: str) -> None:
    from domes_core.importers.maps.attributes import Column, stated_column

    kind, _, field = question.option.partition(":")
    widget = f"{key}:question:{question}"

    def answer() -> None:
        if (chosen := st.session_state.get(widget)) is None:
            return
        del st.session_state[widget]
        if not field:
            _answers(key)[kind] = (question.choices[chosen], chosen)
        else:
            _state(key, field, stated_column(chosen) if kind == "unit" else Column(chosen) if chosen else None)

    st.warning(plain(_without_flags(str(question))))
    st.radio(
        "Your answer", question.choices, None, lambda choice: plain(question.choices[choice]), widget, on_change=answer
    )


def _columns(buildings: Layer, streets: Layer | None, key: str) -> dict[str, Column | None]:
    from domes_core.importers.maps.attributes import FIELDS, guess_columns
    from domes_core.importers.maps.existing_lines import EXISTING_LINE

    stated = _stated(key)
    if (pipes := stated.get(EXISTING_LINE)) and not (streets and pipes.name in streets.columns):
        del stated[EXISTING_LINE]
    own = {field: column for field, column in stated.items() if field in FIELDS}
    columns = kept("guesses", (key, own), lambda: guess_columns(buildings, own)[0])
    for field, known in FIELDS.items():
        _column(key, field, known.label, buildings, columns.get(field), known.units, "No column")
    if streets:
        _column(
            key,
            EXISTING_LINE,
            "Existing pipes",
            streets,
            stated.get(EXISTING_LINE),
            ("kW", "MW", "W"),
            "As the file says",
        )
    return dict(stated)


def _column(
    key: str, field: str, words: str, layer: Layer, now: Column | None, units: Sequence[str], none: str
) -> None:
    from domes_core.importers.maps.attributes import Column

    name_key, unit_key = f"{key}:{field}", f"{key}:{field}:unit"

    def choose(*, with_unit: bool) -> None:
        name = st.session_state[name_key]
        _state(key, field, Column(name, st.session_state[unit_key] or None if with_unit else None) if name else None)
        if not name and none != "No column":
            del _stated(key)[field]

    left, right = st.columns([3, 2])
    hold(name_key, now.name if now else "")
    names = dict.fromkeys(["", *layer.columns, now.name if now else ""])
    left.selectbox(
        words, names, format_func=lambda name: name or none, key=name_key, on_change=choose, kwargs={"with_unit": False}
    )
    if now and len(units) > 1:
        hold(unit_key, now.unit or "")
        right.selectbox(
            f"Unit of {words.lower()}",
            ["", *units],
            format_func=lambda unit: unit or "As found",
            label_visibility="hidden",
            key=unit_key,
            on_change=choose,
            kwargs={"with_unit": True},
        )


def _options(key: str, asked: fields.Asked) -> dict[str, Any]:
    from domes_core.importers.maps.routing import GAP_M

    return {
        "floors": asked.optional(
            "Floors, where not given",
            None,
            1,
            100,
            placeholder="Guess",
            help="Demand is estimated from footprint, floors and use.",
            key=f"{key}:floors-assumed",
        ),
        "gap_m": asked.number(
            "Close gaps up to (m)", GAP_M, 0, 50, help="Between a loose end and a street.", key=f"{key}:gap"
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
            | {"Address": node.address, "Built in": node.construction_year, "Present heating": node.present_heating}
            | {f"{label(carrier)} (MWh a year)": demand.annual_mwh for carrier, demand in node.demand.items()}
            | {"Estimated": ", ".join(carrier for carrier, demand in node.demand.items() if demand.estimated)}
            | {"Hours": ", ".join(label(demand.profile or demand.shape or "") for demand in node.demand.values())}
            for node in imported.scenario.nodes
            if node.role == "building"
        ]
        filled = [
            column for column in dict.fromkeys(c for row in rows for c in row) if any(row.get(column) for row in rows)
        ]
        box.dataframe([{column: row.get(column) for column in filled} for row in rows], hide_index=True)
