"""The buildings' demand: a table to select from, a panel that edits the selection, and charts."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from domes_core.importers import suggestions
from domes_core.scenario.columns import AIR_TEMPERATURE, PROFILES
from domes_core.scenario.edits import series_edits
from domes_core.scenario.edits.node_edits import role_of
from domes_core.scenario.schema import Demand, Node, Scenario
from domes_core.timeseries.profiles import BUILDING_TYPES, too_cool_for
from domes_core.timeseries.summaries import Loads, hourly_values
from domes_core.timeseries.year import TOO_COOL
from domes_core.ui import page_frame, state
from domes_core.ui.demand import series_panel, weather_fields
from domes_core.ui.text import count, label, node_label, number, plain
from domes_core.ui.widgets import curves, doubts, fault_filters, fields, forms
from domes_core.views.colours import NEUTRAL, carrier_colours

_TYPES = {kind: entry.label for kind, entry in BUILDING_TYPES.items()}


def show() -> None:
    scenario = state.scenario()
    buildings = [node for node in scenario.nodes if role_of(node) == "building"]
    if not buildings:
        st.info("There are no buildings yet. Place some on the map, then give them their demand here.")
        page_frame.go_button("Draw buildings", "District", primary=True)
        return
    selected = set(state.selection().nodes)
    chosen = [node for node in buildings if node.id in selected]
    loads = state.derived("loads", Loads)
    left, right = st.columns([2.2, 1], gap="medium")
    with left:
        _table(buildings, selected, loads)
        _charts(scenario, chosen, loads)
    with right, st.container(key="panel"):
        if chosen:
            _edit(scenario, chosen, loads)
        else:
            _start(buildings)


def _table(buildings: list[Node], selected: set[str], loads: Loads) -> None:
    ids = tuple(node.id for node in buildings)
    table, config = state.derived("demand_table", lambda _: _rows(buildings, loads))
    key = f"buildings:{state.district().id}:{hash(ids)}"
    rows = [row for row, id_ in enumerate(ids) if id_ in selected]
    if sorted(st.session_state.get(key, {}).get("selection", {}).get("rows", [])) != rows:
        st.session_state[key] = {"selection": {"rows": rows}}

    def select() -> None:
        state.select(tuple(ids[row] for row in st.session_state[key]["selection"]["rows"]))

    height = 37 + 30 * min(len(ids), 8)
    options: dict[str, Any] = {"hide_index": True, "placeholder": "", "row_height": 30, "height": height}
    st.dataframe(table, column_config=config, key=key, on_select=select, selection_mode="multi-row", **options)


def _rows(buildings: list[Node], loads: Loads) -> tuple[pd.DataFrame, dict[str, Any]]:
    columns: dict[str, Any] = {
        "Building": [node_label(node) for node in buildings],
        "Type": [_type_words(node) for node in buildings],
    }
    numbers = {"Floor (m²)": [node.floor_area_m2 for node in buildings]}
    for carrier, words in forms.labelled(dict.fromkeys(c for node in buildings for c in node.demand)).items():
        demands = [node.demand.get(carrier) for node in buildings]
        numbers[f"{words} (MWh)"] = [round(loads.annual_mwh(d), 1) if d else None for d in demands]
        numbers[f"{words} peak (kW)"] = [round(loads.peak_kw(d), 1) if d else None for d in demands]
    columns |= {title: pd.Series(values, dtype=float) for title, values in numbers.items()}
    config = {title: st.column_config.NumberColumn(format="%,.0f" if "m²" in title else "%,.1f") for title in numbers}
    return pd.DataFrame(columns), config


def _type_words(node: Node) -> str:
    if kind := suggestions.type_of(node):
        return _TYPES[kind] + (", and a series" if any(demand.shape for demand in node.demand.values()) else "")
    if not node.demand:
        return "No demand yet"
    return "Hourly series" if all(demand.shape for demand in node.demand.values()) else "Mixed"


def _charts(scenario: Scenario, chosen: list[Node], loads: Loads) -> None:
    district = state.derived("district_kw", lambda scenario: loads.totals_kw(scenario.nodes))
    if not district:
        st.caption("The year, a week and the duration curve show here once a building has a demand.")
        return
    own = loads.totals_kw(chosen)
    with st.container(horizontal=True, vertical_alignment="center"):
        view = curves.view_picker("demand")
        whole = not own or st.toggle("Show the whole district", key="whole_district")
    colours = carrier_colours(scenario)
    shown = district if whole else own
    summary = []
    for title, totals in (("Selected", own), ("Whole district", district)):
        words = [f"{label(c)} {number(kw.sum() / 1000)} MWh, peak {number(kw.max())} kW" for c, kw in totals.items()]
        if words:
            summary.append(f"**{title}, a year:** {plain(' · '.join(words))}")
    st.caption("  \n".join(summary))
    lines = [curves.Curve(label(carrier), kw, colours.get(carrier, NEUTRAL)) for carrier, kw in shown.items()]
    curves.show(lines, view, "kW", "demand", 240)


def _start(buildings: list[Node]) -> None:
    idle = tuple(node.id for node in buildings if not node.demand)
    st.markdown("#### Select buildings")
    st.markdown(
        "Tick them in the table, or select them on the District map. Then give them a type with their floor area "
        "or annual demand, or upload a meter's year."
    )
    if idle:
        words = f"Select the {count(len(idle), 'building')} without demand"
        st.button(words, on_click=state.select, args=(idle,), type="primary", width="stretch")
    everyone = tuple(node.id for node in buildings)
    st.button("Select all buildings", on_click=state.select, args=(everyone,), width="stretch")
    kinds: dict[str, list[str]] = {}
    for node in buildings:
        kinds.setdefault(_type_words(node), []).append(node.id)
    if len(kinds) > 1:

        def select() -> None:
            state.select(tuple(kinds.get(st.session_state["by_type"], ())))

        st.selectbox("Select by type", kinds, None, key="by_type", on_change=select, placeholder="Choose one")
    forms.problems(fault_filters.of_demand)
    doubts.standing(set(everyone))
    st.caption(
        "A type's hours are generated from the air temperature and assumed hours of use. "
        "Buildings of one type peak together, so the district's peak is on the high side."
    )


def _edit(scenario: Scenario, nodes: list[Node], loads: Loads) -> None:
    ids = tuple(node.id for node in nodes)
    key = f"demand:{hash(ids)}"
    title = node_label(nodes[0]) if len(nodes) == 1 else count(len(nodes), "building")
    with st.container(horizontal=True, vertical_alignment="top", gap="xsmall", wrap=False):
        st.markdown(f"#### {plain(' '.join(title.splitlines()))}", width="stretch")
        st.button("Done", on_click=state.select, type="tertiary", icon=":material/close:")
    members = set(ids)
    forms.problems(lambda fault: fault.node in members and fault_filters.of_demand(fault))
    doubts.standing(members)
    _type_and_area(nodes, ids, key)
    main = suggestions.main_carriers(scenario)
    cooling = main.get("cooling")
    always = [carrier for carrier in main.values() if carrier != cooling]
    listed = list(dict.fromkeys([*always, *(carrier for node in nodes for carrier in node.demand)]))
    for carrier in listed:
        use = next((use for use, name in main.items() if name == carrier), None)
        _carrier(scenario, nodes, carrier, use, loads, f"{key}:{carrier}")
    _estimates(nodes, listed, key)
    weather_fields.peaks(nodes, key)
    _about_cooling(scenario, nodes)
    with st.container(horizontal=True):
        if any(cooling not in node.demand for node in nodes):
            hint = (
                "Estimates it from the type and the floor area, and allows a chiller. "
                "Add a cooling network, a cold store or an absorption chiller on the Technologies page."
            )
            fields.button(
                "Add cooling", partial(suggestions.add_cooling, ids=ids), icon=":material/ac_unit:", help=hint
            )
        if scenario.carriers and st.button("Upload hourly profile", icon=":material/upload:"):
            series_panel.upload_meter(ids, list(dict.fromkeys([*listed, *scenario.carriers])))
        typed = any(d.profile and not d.estimated for n in nodes for d in n.demand.values())
        if typed:
            hint = "Replaces the annual demands by the type's default for the floor area."
            fields.button("Estimate from area", partial(suggestions.estimate_demand, ids=ids), help=hint)
    if others := [carrier for carrier in scenario.carriers if carrier not in (*listed, cooling)]:

        def add(scenario: Scenario, carrier: str) -> Scenario:
            profile = f"{suggestions.type_of(nodes[0]) or 'residential'}_electricity"
            return series_edits.set_annual(suggestions.set_profile(scenario, ids, carrier, profile), ids, carrier, 0)

        hint = "Such as gas for cooking. It starts at 0 MWh. Add carriers on the Technologies page."
        options = {"placeholder": "Choose a carrier", "help": hint}
        forms.pick("Another demand", None, forms.labelled(others), add, f"{key}:add", **options)


def _type_and_area(nodes: list[Node], ids: tuple[str, ...], key: str) -> None:
    kinds, areas = {suggestions.type_of(node) for node in nodes}, {node.floor_area_m2 for node in nodes}
    kind = fields.common(kinds)
    left, right = forms.row([1.4, 1])
    with left:
        forms.pick(
            "Building type",
            kind,
            _TYPES,
            lambda scenario, kind: suggestions.set_type(scenario, ids, kind),
            f"{key}:type",
            placeholder="Mixed" if len(kinds) > 1 else "Choose one",
            help="Sets the hourly pattern, and estimates the annual demand. What you typed or uploaded is kept.",
        )
    with right:
        guessed = kind and any(d.estimated for n in nodes for d in n.demand.values())
        unknown = f"{suggestions.FLOOR_M2[kind]:,} assumed" if kind and guessed else "Unknown"
        fields.number(
            "Floor area (m²)",
            fields.common(areas),
            lambda scenario, area_m2: suggestions.set_floor_area(scenario, ids, area_m2),
            key=f"{key}:area",
            optional=True,
            placeholder="Mixed" if len(areas) > 1 else unknown,
            help="Of each building, over all its storeys. Estimated demands follow it.",
        )
    with st.container():
        if kind:
            entry = BUILDING_TYPES[kind]
            figures = f"{entry.heat_kwh_m2:g} kWh of heat and {entry.electricity_kwh_m2:g} kWh of electricity"
            st.caption(
                plain(f"Default: {figures} per m² a year. {entry.source} {weather_fields.heat_words(kind, nodes)}")
            )


def _about_cooling(scenario: Scenario, nodes: list[Node]) -> None:
    profiles = {d.profile for node in nodes for d in node.demand.values() if d.profile and d.profile in PROFILES}
    profiles = {profile for profile in profiles if profile.endswith("_cooling")}
    with st.container():
        if not profiles:
            return
        air_c = hourly_values(scenario, AIR_TEMPERATURE)
        if air_c is not None and any(too_cool_for(profile, air_c) for profile in profiles):
            st.warning(TOO_COOL)
        defaults = sorted({BUILDING_TYPES[profile.rpartition("_")[0]].cooling_kwh_m2 for profile in profiles})
        per_m2 = f"{defaults[0]:g}" + f" to {defaults[-1]:g}" * (len(defaults) > 1)
        st.caption(
            f"Default cooling: {per_m2} kWh per m² a year, assumed for a summer like northern Italy's. "
            "Leave the present chillers' use out of the electricity."
        )


def _carrier(scenario: Scenario, nodes: list[Node], carrier: str, use: str | None, loads: Loads, key: str) -> None:
    ids = [node.id for node in nodes]
    demands = [node.demand[carrier] for node in nodes if carrier in node.demand]
    patterns = {"none": "No demand"}
    for profile in sorted(PROFILES, key=lambda profile: not profile.endswith(f"_{use}")):
        kind, _, its_use = profile.rpartition("_")
        patterns[f"profile:{profile}"] = _TYPES[kind] + ("" if its_use == use else f", as its {its_use}")
    patterns |= {f"series:{column}": f"Series: {column}" for column in scenario.tables.columns}

    def choose(scenario: Scenario, pattern: str) -> Scenario:
        source, _, name = pattern.partition(":")
        if source == "profile":
            return suggestions.set_profile(scenario, ids, carrier, name)
        if source == "series":
            return series_edits.use_series(scenario, ids, carrier, name)
        return series_edits.set_demand(scenario, ids, carrier, lambda _: None)

    left, right = forms.row([1.4, 1])
    with left:
        pattern = fields.common(_pattern(node.demand.get(carrier)) for node in nodes)
        hint = "How the demand is spread over the year: as in a type of building, or as in one of your series."
        forms.pick(plain(f"{label(carrier)} pattern"), pattern, patterns, choose, f"{key}:pattern", help=hint)
    with right:
        totals = {loads.annual_mwh(demand) for demand in demands}
        fields.number(
            f"{plain(label(carrier))} (MWh)",
            fields.common([demand.annual_mwh for demand in demands] or [None]),
            lambda scenario, mwh: series_edits.set_annual(scenario, ids, carrier, mwh),
            key=f"{key}:annual",
            optional=True,
            disabled=not demands,
            placeholder="Mixed" if len(totals) > 1 else "".join(f"{round(mwh, 3):.10g} in series" for mwh in totals),
            help="A year, for each building. Empty takes a series as it is, in kW.",
        )


def _estimates(nodes: list[Node], carriers: list[str], key: str) -> None:
    ids = [node.id for node in nodes]
    with st.container(horizontal=True):
        for carrier in (carrier for carrier in carriers if any(carrier in node.demand for node in nodes)):

            def mark(scenario: Scenario, estimated: bool, carrier: str = carrier) -> Scenario:
                return series_edits.mark_estimated(scenario, ids, carrier, estimated)

            value = all(node.demand[carrier].estimated for node in nodes if carrier in node.demand)
            words, hint = plain(f"{label(carrier)} estimated"), "An estimate follows the type and the floor area."
            fields.field(st.checkbox, words, value, mark, key=f"{key}:{carrier}:estimated", help=hint)


def _pattern(demand: Demand | None) -> str | None:
    if demand is None:
        return "none"
    if (demand.shape is None) == (demand.profile is None):
        return None
    return f"profile:{demand.profile}" if demand.shape is None else f"series:{demand.shape}"
