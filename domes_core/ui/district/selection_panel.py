"""The side panel for what is selected on the District map. A field changes all of the selection at once."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st

from domes_core.importers import suggestions
from domes_core.scenario.edits import drawing, node_edits, series_edits
from domes_core.scenario.frontage import Frontage
from domes_core.scenario.geometry import geodesic_length_m, street_paths
from domes_core.scenario.schema import LATEST_YEAR, Node, Part, Route, Scenario, Street
from domes_core.ui import page_frame, state
from domes_core.ui.district import network_fields
from domes_core.ui.map import editor
from domes_core.ui.map.scenes import demand_words, site_words
from domes_core.ui.text import count, label, node_label, number, plain, size_unit, street_label
from domes_core.ui.widgets import doubts, fault_words, fields, forms, tariff_panel

_BUILD = ("allowed", "forced", "forbidden")
_BUILD_HELP = (
    "Allowed leaves it to the search. Forced builds it whatever it costs. Forbidden adds nothing to what exists."
)
_ACCESS = {"none": "No connection", "exists": "Connected", "optional": "May be connected, at a cost"}


def _form(key: str, parts: Sequence[Part], edit: Callable[..., Scenario]) -> forms.Form:
    return forms.Form(key, parts[0], edit, parts[1:])


def _name(form: forms.Form, words: str) -> None:
    options: dict[str, Any] = {"key": f"{form.key}:name", "placeholder": "Mixed" if form.mixed("name") else None}
    fields.field(st.text_input, words, form.value("name") or "", form.setter("name"), **options)


def _build(form: forms.Form, words: str) -> None:
    options: dict[str, Any] = {"key": f"{form.key}:build", "format_func": label, "help": _BUILD_HELP}
    fields.choice(words, form.value("build"), _BUILD, form.setter("build"), **options)


def show() -> None:
    scenario, selection = state.scenario(), state.selection()
    ids = set(selection.nodes)
    nodes = [node for node in scenario.nodes if node.id in ids]
    streets = [scenario.streets[i] for i in selection.streets]
    if len(nodes) + len(streets) == 1:
        title = node_label(nodes[0]) if nodes else street_label(streets[0])
    else:
        title = " and ".join(count(len(some), word) for some, word in ((nodes, "node"), (streets, "street")) if some)
    with st.container(horizontal=True, vertical_alignment="top", gap="xsmall", wrap=False):
        st.markdown(f"#### {plain(' '.join(title.splitlines()))}", width="stretch")
        st.button("Done", on_click=state.select, type="tertiary", icon=":material/close:")
    problems = st.container()  # Always there, so that the fields below keep the focus as problems come and go.
    for fault in [f for f in editor.faults() if f.node in ids or f.street in selection.streets][:3]:
        about = fault_words.subject(fault)
        problems.error(plain(f"{about}{': ' if about else ''}{fault.problem} {fault_words.mend(fault)}"))
    with problems:
        doubts.standing(ids)
    both = st.tabs(["Nodes", "Streets"]) if nodes and streets else [st.container(key="selected")] * 2
    if nodes:
        with both[0]:
            _nodes(scenario, nodes)
    if streets:
        with both[1]:
            _streets(scenario, selection.streets, streets)
    st.button("Delete", on_click=editor.delete_selection, icon=":material/delete:")


def _nodes(scenario: Scenario, nodes: list[Node]) -> None:
    ids = tuple(node.id for node in nodes)
    key = f"nodes:{hash(ids)}"
    form = _form(key, nodes, partial(node_edits.update_nodes, ids=ids))
    _name(form, "Name")
    if scenario.streets and set(ids) & set(drawing.without_street(scenario)):
        connect = partial(drawing.connect_to_streets, ids=ids)
        fields.button("Connect to nearest street", connect, width="stretch")
    if buildings := [node for node in nodes if node_edits.role_of(node) == "building"]:
        words = demand_words(nodes[0]) if len(nodes) == 1 else []
        if lacking := sum(not node.demand for node in buildings):
            words.append("No demand yet." if len(nodes) == 1 else f"{count(lacking, 'building')} without demand yet.")
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption("  \n".join(map(plain, words)) or count(len(buildings), "building"), width="stretch")
            page_frame.go_button("Set demand", "Demand")
        _scale(buildings, key)
    if set(ids) & set(drawing.idle_connections(scenario)):
        st.warning("This grid connection connects nothing. Under Grid, choose what is traded here.")
    network_fields.connections(scenario, nodes, key)
    plants, grid, details = st.tabs(["Plants", "Grid", "Details"], key="node_tab", on_change="rerun")
    if plants.open:
        with plants:
            _plants(scenario, nodes, key)
    if grid.open:
        with grid:
            _grid(scenario, nodes, key)
    if details.open:
        with details:
            _details(nodes, form)


def _scale(buildings: list[Node], key: str) -> None:
    carriers = list(dict.fromkeys(carrier for node in buildings for carrier in node.demand))
    if len(buildings) < 2 or not carriers:
        return
    box = st.expander("Scale demand", key="scaling", on_change="rerun")
    if not box.open:
        return
    with box:
        left, right = st.columns(2)
        carrier = left.selectbox("Demand", carriers, format_func=label, key=f"{key}:scaled")
        ids = [node.id for node in buildings]
        with right:
            fields.number(
                "Scale by",
                None,
                lambda scenario, factor: series_edits.scale_demand(scenario, ids, carrier, factor),
                key=f"{key}:scale",
                max_value=100.0,
                placeholder="Such as 0.8",
                help="A factor on each building's own figure. Enter applies it once, and Undo takes it back.",
            )
        mwh = (series_edits.annual_mwh(state.scenario(), n.demand[carrier]) for n in buildings if carrier in n.demand)
        st.caption(f"Together now {number(sum(filter(None, mwh)))} MWh a year.")


def _plants(scenario: Scenario, nodes: list[Node], key: str) -> None:
    present = list(dict.fromkeys(name for node in nodes for name in node.technologies))
    for name in present:
        having = [node for node in nodes if name in node.technologies]
        ids, sites = [node.id for node in having], [node.technologies[name] for node in having]
        title = (
            site_words(scenario, name, sites[0]) if len(nodes) == 1 else f"{label(name)}, at {count(len(ids), 'node')}"
        )
        with st.expander(plain(title), key=f"site:{name}"):
            unit = size_unit(scenario.technologies[name]) if name in scenario.technologies else "kW"
            form = _form(f"{key}:site:{name}", sites, partial(node_edits.set_site, ids=ids, technology=name))
            left, right = st.columns(2)
            with left:
                _build(form, "Build")
                form.number(f"Least ({unit})", "min_size", "The least size if it is built, with what exists.")
            with right:
                form.number(f"Existing ({unit})", "existing_size", "What stands there today. It is free, and stays.")
                form.number(f"Largest ({unit})", "max_size", "The largest size, with what exists.")
            if any(site.existing_size for site in sites):
                years: dict[str, Any] = {"optional": True, "whole": True, "min_value": 1900, "max_value": LATEST_YEAR}
                with left:
                    form.number("Put in (year)", "installed_year", "A pathway counts its lifetime from then.", **years)
                with right:
                    form.number("Works until (year)", "until_year", "For a pathway. It wins over the age.", **years)
            doubts.of_sites(ids, name)
            form.check("The largest size follows the demand", "follows_demand", "Typing a largest size turns this off.")
            remove = partial(node_edits.remove_site, ids=ids, technology=name)
            fields.button("Remove", remove, key=f"{key}:remove:{name}", type="tertiary")

    def allow(scenario: Scenario, name: str) -> Scenario:
        lacking = [node.id for node in nodes if name not in node.technologies]
        return node_edits.set_site(scenario, lacking, name, max_size=100.0)

    if absent := [name for name in scenario.technologies if any(name not in node.technologies for node in nodes)]:
        options = {"format_func": label, "placeholder": "Choose one", "help": "It starts with a largest size of 100."}
        fields.choice("Allow a plant or store", None, absent, allow, key=f"{key}:allow", **options)


def _grid(scenario: Scenario, nodes: list[Node], key: str) -> None:
    ids = [node.id for node in nodes]
    listed = [name for node in nodes for name in (*node.exchange, *node.connections)]
    carriers = dict.fromkeys([*node_edits.grid_carriers(scenario), *listed])
    if not carriers:
        st.caption("No carrier is traded over a grid connection. Give one a price on the Technologies page.")
    for carrier in carriers:
        access = fields.common(node_edits.access_of(node, carrier) for node in nodes)
        fields.choice(
            plain(f"{label(carrier)} grid"),
            access,
            _ACCESS,
            partial(
                lambda scenario, chosen, carrier: node_edits.set_access(scenario, ids, carrier, chosen), carrier=carrier
            ),
            key=f"{key}:access:{carrier}",
            format_func=_ACCESS.get,
            help="Whether it can be bought and sold here.",
        )
        if access == "optional":
            connections = [node.connections[carrier] for node in nodes]
            form = _form(
                f"{key}:grid:{carrier}", connections, partial(node_edits.set_connection, ids=ids, carrier=carrier)
            )
            left, right = st.columns(2)
            with left:
                form.number("Fixed cost (€)", "fixed_cost", "Paid once if the connection is made.")
                form.number("Lifetime (years)", "lifetime_years", "The cost is paid off over this time.")
                form.number("Limit (kW)", "max_kw", "Most import or export.", optional=True, placeholder="None")
            with right:
                form.number("Cost (€/kW)", "cost_per_kw", "Paid once for each kW of the connection.")
                form.percent("Upkeep (%)", "om_share", "Each year, of the investment.", most=None)
                form.percent("Grant (%)", "grant_share", "The share of the investment that a grant pays.")
    tariff_panel.own_tariffs(scenario, nodes, key)


def _text(form: forms.Form, words: str, name: str, hint: str) -> None:
    options: dict[str, Any] = {"key": f"{form.key}:{name}", "placeholder": "Mixed" if form.mixed(name) else None}
    fields.field(st.text_input, words, form.value(name) or "", form.setter(name), help=hint, **options)


def _details(nodes: list[Node], form: forms.Form) -> None:
    fields.choice(
        "Kind",
        fields.common(node_edits.role_of(node) for node in nodes),
        ("building", "plant_site", "grid_connection", "junction"),
        lambda scenario, role: drawing.set_role(scenario, [node.id for node in nodes], role),
        key=f"{form.key}:role",
        format_func=label,
        disabled=all(node.demand for node in nodes),
        help="A grid connection can trade with the public grid. The others only differ in how they are drawn. "
        "A node with demand is a building.",
    )
    left, right = st.columns(2)
    with left:
        ids = [node.id for node in nodes]
        area = _form(form.key, nodes, lambda old, floor_area_m2: suggestions.set_floor_area(old, ids, floor_area_m2))
        area.number("Floor area (m²)", "floor_area_m2", "Estimated demands follow it.", optional=True)
    with right:
        form.number("Roof area (m²)", "roof_area_m2", "The largest PV can be worked out from it.", optional=True)
    with left:
        form.number("Built in", "construction_year", "For the record: it never changes a plan.", optional=True)
    with right:
        _text(form, "Present heating", "present_heating", "For the record. Enter a plant that exists under Plants.")
    if len(nodes) > 1:
        return
    _text(form, "Address", "address", "Street and number.")
    if nodes[0].footprint:
        hint = "The outline from the imported map. It moves with the building."
        fields.button("Remove the footprint", partial(form.edit, footprint=""), help=hint, type="tertiary")
    with left:
        form.number("Latitude (°)", "lat", "North of the equator.", min_value=-90.0, max_value=90.0)
    with right:
        form.number("Longitude (°)", "lon", "East of Greenwich.", min_value=-180.0, max_value=180.0)

    def rename(key: str = f"{form.key}:id") -> None:
        if state.apply(lambda scenario: node_edits.change_id(scenario, nodes[0].id, st.session_state[key])):
            state.select((st.session_state[key].strip(),))

    fields.hold(f"{form.key}:id", nodes[0].id)
    st.text_input("Id", key=f"{form.key}:id", on_change=rename, help="How files and messages name this node.")


def _streets(scenario: Scenario, positions: tuple[int, ...], streets: list[Street]) -> None:
    key = f"streets:{hash((positions, *((street.start, street.end) for street in streets)))}"
    form = _form(key, streets, partial(node_edits.update_streets, positions=positions))
    paths = street_paths(scenario)
    drawn_m = sum(geodesic_length_m(paths[i]) for i in positions)
    left, right = st.columns(2)
    with left:
        _name(form, "Street name")
    with right:
        hint = f"{number(drawn_m)}, as drawn" if len(streets) == 1 else "As drawn"
        form.number("Length (m)", "length_m", "Empty takes the length on the map.", optional=True, placeholder=hint)
    if any(street.length_m is not None for street in streets):
        st.caption(f"{number(drawn_m)} m on the map. A typed length stays when the street is moved.")
    if standing := state.derived("frontage", Frontage).buildings_on(positions):
        st.button(f"Select the {count(len(standing), 'building')} here", on_click=state.select, args=(standing,))
    network_fields.digging(scenario, positions, key)
    for carrier in dict.fromkeys([*scenario.networks, *(name for street in streets for name in street.lines)]):
        routes = [street.lines.get(carrier, Route()) for street in streets]
        form = _form(
            f"{key}:line:{carrier}", routes, partial(node_edits.set_route, positions=positions, carrier=carrier)
        )
        with st.container(border=True, gap="xsmall"):
            _build(form, plain(f"{label(carrier)} line"))
            left, right = st.columns(2)
            with left:
                form.number("Existing (kW)", "existing_kw", "A line that is there today. It is free, and stays.")
            with right:
                form.number("Cost factor", "cost_factor", "Above 1 for hard digging, below for easy.")
    reverse = partial(node_edits.reverse_streets, positions=positions)
    hint = "An existing one-way line flows from the street's first node to its second."
    fields.button("Reverse direction", reverse, icon=":material/swap_horiz:", help=hint)
