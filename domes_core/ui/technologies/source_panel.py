"""The district's catalogue: changing to another, with what that would change, and saving one's own."""

import streamlit as st

from domes_core.errors import DomesError
from domes_core.importers.recosting import with_catalogue
from domes_core.scenario.catalogues.own import without_district
from domes_core.scenario.catalogues.paper_costs import paper_costs_note
from domes_core.scenario.catalogues.standard import Catalogue, key_at, standard, titles
from domes_core.scenario.differences import input_differences
from domes_core.scenario.edits.catalogue import catalogue_of
from domes_core.scenario.files.load_save import pack
from domes_core.scenario.schema import Scenario
from domes_core.scenario.sizes.table import rows_of
from domes_core.ui import state
from domes_core.ui.text import count, file_stem, label, plain
from domes_core.ui.widgets import catalogue_choice

_KEY = "catalogue:change"
_FIGURES = {
    "import_price": "Buying price (€/kWh)", "export_price": "Selling price (€/kWh)", "import_co2": "CO₂ (kg/kWh)",
    "cost_per_size": "Cost (€ per unit of size)", "fixed_cost": "Fixed cost (€)", "cost_per_kwh": "Cost (€/kWh made)",
    "om_share": "Upkeep (share a year)", "lifetime_years": "Lifetime (years)", "cost_per_m": "Cost (€/m)",
    "cost_per_kw_m": "Cost (€ per kW and m)",
}  # fmt: skip


def show() -> None:
    scenario = state.scenario()
    left, right = st.columns([1, 2.2], gap="medium")
    with left, st.container(key="panel"):
        st.markdown(f"#### {plain(titles().get(scenario.catalogue, scenario.catalogue) or 'No catalogue named')}")
        if scenario.catalogue in titles():
            st.caption(plain(catalogue_of(scenario).start.description))
        if note := paper_costs_note(scenario):
            st.warning(note)
        chosen, _ = catalogue_choice.choose("Change to", "Choose a catalogue", _KEY)
        if scenario.nodes and (local := key_at(scenario.nodes[0].lon, scenario.nodes[0].lat)) != scenario.catalogue:
            words = f"For where it lies: {standard(local).title}"
            st.button(words, on_click=st.session_state.update, args=({_KEY: local},), type="tertiary")
        st.divider()
        _save(scenario)
    with right:
        if chosen:
            _preview(scenario, chosen)
        else:
            st.info("Choose a catalogue to see what it would change. Nothing changes until you confirm.")


def _save(scenario: Scenario) -> None:
    name = st.text_input("Name of your own catalogue", "Our catalogue").strip() or "Our catalogue"
    own, latest = without_district(scenario, name), state.district().latest
    st.download_button(
        "Save as a catalogue",
        lambda: pack(without_district(latest(), name)),
        f"{file_stem(own)}.zip",
        "application/zip",
        icon=":material/download:",
        on_click="ignore",
        help="Its technologies, networks, prices and terms. Start from the file under New, or in an import.",
    )


def _preview(scenario: Scenario, catalogue: Catalogue) -> None:
    try:
        after, kept = with_catalogue(scenario, catalogue)
    except DomesError as error:
        st.error(plain(str(error)))
        return

    def use() -> None:
        if state.apply(lambda now: with_catalogue(now, catalogue).scenario):
            st.session_state[_KEY] = ""
            state.notify(f"The catalogue is now {catalogue.title}. Undo brings the old figures back.")

    rows = changes(scenario, after)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Use this catalogue", on_click=use, type="primary", disabled=after == scenario)
        st.markdown(f"It changes {count(len(rows), 'figure')}, also those that you typed.", width="stretch")
    if scenario.nodes and after.networks.keys() != scenario.networks.keys():
        st.info("Buildings then join the network through a substation, and plant sites get plant-scale entries.")
    if kept:
        st.warning(plain(f"It has nothing like these, which keep their figures: {', '.join(map(label, kept))}."))
    if rows:
        st.dataframe(rows, hide_index=True, row_height=30, height=37 + 30 * min(len(rows), 15))


def changes(before: Scenario, after: Scenario) -> list[dict[str, str]]:
    """A row for each figure. An entry that comes or goes is one row, but a network's sizes have one each."""
    bare = {"nodes": (), "streets": (), "catalogue": ""}
    rows = [
        (label(found.place), _FIGURES.get(found.key) or label(found.key.replace(".", ", ")), found.first, found.second)
        for found in input_differences(before.model_copy(update=bare), after.model_copy(update=bare))
        if not found.key.startswith("sizes")
    ]
    for name, network in after.networks.items():
        old = {row.name: row.cost_per_m for row in rows_of(before.networks[name], 1)} if name in before.networks else {}
        rows += [
            (label(f"Network {name}"), f"{row.name} (€/m)", f"{old.get(row.name, 'none')}", f"{row.cost_per_m:g}")
            for row in rows_of(network, 1)
            if old.get(row.name) != row.cost_per_m
        ]
    return [dict(zip(("Entry", "Figure", "Now", "Then"), row, strict=True)) for row in rows]
