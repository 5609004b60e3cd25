"""What may be built where: a table of nodes by technologies, and edits for many nodes at once."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from domes_core.importers import suggestions
from domes_core.scenario.columns import PV_YIELD, SOLAR_HEAT_YIELD
from domes_core.scenario.edits import node_edits
from domes_core.scenario.edits.catalogue import PEAK_MARGIN, STORE_HOURS
from domes_core.scenario.schema import Node, Scenario
from domes_core.timeseries.profiles import BUILDING_TYPES
from domes_core.ui import page_frame, state
from domes_core.ui.text import count, label, node_label, plain, size_unit
from domes_core.ui.widgets import doubts, fault_filters, fields, forms, rules_panel

_SHOWN = {"Largest size": "max_size", "Existing size": "existing_size", "Least size": "min_size", "Build": "build"}
_HINTS = {
    "max_size": "The largest size, with what exists. The search chooses up to this. Empty means not allowed.",
    "existing_size": "What stands there today. It is free, and stays.",
    "min_size": "The least size if it is built, with what exists.",
    "build": "Allowed leaves it to the search. Forced builds it whatever it costs. Forbidden adds nothing.",
}
_BUILD = ("allowed", "forced", "forbidden")
_RULES = (
    f"Assumed: PV gets {suggestions.KWP_PER_ROOF_M2[PV_YIELD]:g} kWp and solar heat "
    f"{suggestions.KWP_PER_ROOF_M2[SOLAR_HEAT_YIELD]:g} per m² of roof, or of floor area over {suggestions.STOREYS} "
    f"storeys. A plant gets {PEAK_MARGIN:g} times the design peak, a store {STORE_HOURS} hours of it, and a seasonal "
    f"store {suggestions.SEASONAL_SHARE:.0%} of the year's: the building's own, or at a plant site the district's. "
    "A source such as waste heat gets the mean demand: type what it can really give. "
    "These sizes follow the demand until you type one."
)


def show() -> None:
    scenario = state.scenario()
    if not scenario.nodes:
        st.info("There are no buildings or plant sites yet. Place some on the map, then allow technologies here.")
        page_frame.go_button("Draw the district", "District", primary=True)
        return
    if not scenario.technologies:
        st.info("There are no technologies yet. Add some under Plants and stores.")
        return
    left, right = st.columns([2.6, 1], gap="medium")
    with left:
        groups = state.derived("node_groups", _groups)
        with st.container(horizontal=True, vertical_alignment="center"):
            nodes = groups[st.selectbox("Rows", groups, label_visibility="collapsed", width=250)]
            options: dict[str, Any] = {"required": True, "label_visibility": "collapsed", "key": "site_value"}
            attribute = _SHOWN[st.segmented_control("Cells", _SHOWN, default="Largest size", **options) or "Build"]
        _table(scenario, nodes, attribute)
        st.caption(f"{_HINTS[attribute]} Type in a cell, or paste from a spreadsheet.")
    with right, st.container(key="panel"):
        _bulk(scenario, nodes)


def _groups(scenario: Scenario) -> dict[str, list[Node]]:
    roles = [(node, node_edits.role_of(node)) for node in scenario.nodes]
    groups = {
        "Buildings and plant sites": [n for n, role in roles if role in ("building", "plant_site") or n.technologies],
        "Buildings": [node for node, role in roles if role == "building"],
        "Plant sites": [node for node, role in roles if role == "plant_site"],
    }
    for node in groups["Buildings"]:
        if kind := suggestions.type_of(node):
            groups.setdefault(f"Type: {BUILDING_TYPES[kind].label}", []).append(node)
    return {name: nodes for name, nodes in groups.items() if nodes} | {"Every node": list(scenario.nodes)}


def _cell(node: Node, technology: str, attribute: str) -> Any:
    return getattr(node.technologies[technology], attribute) if technology in node.technologies else None


def _text(node: Node, technology: str, attribute: str) -> str | None:
    value = _cell(node, technology, attribute)
    return value if attribute == "build" else fields.cell_text(value)


def _set_typed(scenario: Scenario, attribute: str, cells: Mapping[tuple[str, str], str | None]) -> Scenario:
    values = cells if attribute == "build" else {place: fields.cell_number(text) for place, text in cells.items()}
    return set_cells(scenario, attribute, values)


def set_cells(scenario: Scenario, attribute: str, cells: Mapping[tuple[str, str], Any]) -> Scenario:
    """Set one attribute for pairs of node and technology. An emptied largest size allows nothing beyond what exists."""
    nodes = {node.id: node for node in scenario.nodes}
    alike: dict[tuple[str, Any], list[str]] = {}
    for (id_, technology), value in cells.items():
        site = nodes[id_].technologies.get(technology)
        if value == _cell(nodes[id_], technology, attribute):
            continue
        if value is None and site and attribute != "max_size":
            value = type(site).model_fields[attribute].default
        elif value is None and site and site.existing_size:
            scenario = node_edits.set_site(scenario, [id_], technology, max_size=site.existing_size, min_size=0)
            continue
        alike.setdefault((technology, value), []).append(id_)
    for (technology, value), ids in alike.items():
        if value is None:
            scenario = node_edits.remove_site(scenario, ids, technology)
            continue
        new = [id_ for id_ in ids if technology not in nodes[id_].technologies]
        if new and attribute in ("min_size", "build"):
            scenario = suggestions.allow(scenario, new, technology)
        scenario = node_edits.set_site(scenario, ids, technology, **{attribute: value})
    return scenario


def _table(scenario: Scenario, nodes: list[Node], attribute: str) -> None:
    ids, selected = [node.id for node in nodes], set(state.selection().nodes)
    names = {f"technology {i}": name for i, name in enumerate(scenario.technologies)}
    columns = {
        "ticked": pd.Series([id_ in selected for id_ in ids]),
        "Node": pd.Series([node_label(node) for node in nodes]),
    }
    config: dict[str, Any] = {
        "ticked": st.column_config.CheckboxColumn("", width=36, pinned=True),
        "Node": st.column_config.TextColumn(disabled=True, pinned=True),
    }
    for column, name in names.items():
        columns[column] = pd.Series([_text(node, name, attribute) for node in nodes], dtype="string")
        if attribute == "build":
            config[column] = st.column_config.SelectboxColumn(label(name), options=_BUILD)
        else:
            title = f"{label(name)} ({size_unit(scenario.technologies[name])})"
            config[column] = fields.number_column(title)

    # The table lays what was typed over its data. It starts afresh when anything else changes what it should show.
    memory = st.session_state.setdefault("site_table", {"number": 0, "shows": None})
    if memory["shows"] != (scenario, selected, ids, attribute):
        memory.update(number=memory["number"] + 1, shows=(scenario, selected, ids, attribute))
    key = f"sites:{memory['number']}"

    def changed() -> None:
        rows = {ids[int(row)]: typed for row, typed in st.session_state[key]["edited_rows"].items()}
        cells = {(id_, names[c]): value for id_, typed in rows.items() for c, value in typed.items() if c in names}
        # The browser also reports earlier cells again. Those must not bring back what has just been undone.
        shown = {node.id: node for node in nodes}
        cells = {(id_, name): v for (id_, name), v in cells.items() if v != _text(shown[id_], name, attribute)}
        ticks = {id_: typed["ticked"] for id_, typed in rows.items() if "ticked" in typed}
        if any(tick != (id_ in selected) for id_, tick in ticks.items()):
            state.select(tuple(id_ for id_ in ids if ticks.get(id_, id_ in selected)))
        alone = state.scenario() is scenario
        state.apply(partial(_set_typed, attribute=attribute, cells=cells))
        now = {node.id: node for node in state.scenario().nodes}
        as_typed = alone and all(
            id_ in now and _text(now[id_], name, attribute) == v for (id_, name), v in cells.items()
        )
        memory["shows"] = (state.scenario(), set(state.selection().nodes), ids, attribute) if as_typed else None

    height = 37 + 30 * min(len(ids), 16)
    options: dict[str, Any] = {"hide_index": True, "placeholder": "", "row_height": 30, "height": height}
    st.data_editor(pd.DataFrame(columns), column_config=config, key=key, on_change=changed, **options)


def _bulk(scenario: Scenario, rows: list[Node]) -> None:
    with st.container():
        if not any(node.demand for node in scenario.nodes):
            st.info("Give the buildings their demand first: the suggested sizes follow from it.")
            page_frame.go_button("Set demand", "Demand", primary=True)
        elif bare := suggestions.lacking(scenario.nodes):
            st.info(f"Nothing may be built yet at {count(len(bare), 'node')}.")
            usual = partial(suggestions.allow_usual, ids=bare)
            fields.button("Allow the usual technologies", usual, type="primary", width="stretch", help=_RULES)
    selected = set(state.selection().nodes)
    ticked = [node for node in rows if node.id in selected]
    nodes = ticked or rows
    ids = tuple(node.id for node in nodes)
    title = f"{count(len(ids), 'ticked row')}" if ticked else f"All {count(len(ids), 'row')}"
    with st.container(horizontal=True, vertical_alignment="top", gap="xsmall", wrap=False):
        words = node_label(nodes[0]) if len(nodes) == 1 else title
        st.markdown(f"#### {plain(' '.join(words.splitlines()))}", width="stretch")
        if ticked:
            st.button("Untick", on_click=state.select, type="tertiary", icon=":material/close:")
    names = forms.labelled(scenario.technologies)
    name = st.selectbox("Technology", names, format_func=names.__getitem__, key=f"bulk:{hash(tuple(names))}")
    key, unit = f"sites:{hash(ids)}:{name}", size_unit(scenario.technologies[name])

    def setter(attribute: str) -> fields.Setter:
        return lambda scenario, value: set_cells(scenario, attribute, {(id_, name): value for id_ in ids})

    places = [*forms.row(2), *forms.row(2)]
    for place, (words, attribute) in zip(places, _SHOWN.items(), strict=True):
        values = {_cell(node, name, attribute) for node in nodes}
        options: dict[str, Any] = {"key": f"{key}:{attribute}", "help": _HINTS[attribute]}
        options["placeholder"] = "Mixed" if len(values) > 1 else "Not allowed"
        with place:
            if attribute == "build":
                fields.choice(words, fields.common(values), _BUILD, setter(attribute), format_func=label, **options)
            else:
                words = f"{words.split()[0]} ({unit})"
                fields.number(words, fields.common(values), setter(attribute), optional=True, **options)
    doubts.of_sites({node.id for node in rows})
    with st.container(horizontal=True):
        fields.button("Suggest sizes", partial(suggestions.allow, ids=ids, name=name), help=_RULES)
        hint = "What exists stays. Set its existing size to 0 first to remove that too."
        fields.button("Do not allow", lambda scenario: setter("max_size")(scenario, None), help=hint)
    roofs = {node.roof_area_m2 for node in nodes}
    fields.number(
        "Roof area (m²)",
        fields.common(roofs),
        lambda scenario, area_m2: node_edits.update_nodes(scenario, ids, roof_area_m2=area_m2),
        key=f"sites:{hash(ids)}:roof",
        optional=True,
        placeholder="Mixed" if len(roofs) > 1 else "Unknown",
        help="Of each node; at a plant site, the land for solar plants. Suggest sizes works out their largest size.",
    )
    rules_panel.usable_roof(nodes)
    forms.problems(fault_filters.of_sites)
