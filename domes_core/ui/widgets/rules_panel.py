"""A council's rules, and what each plant, carrier and roof counts for under them."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from domes_core.scenario.edits import catalogue_edits, node_edits
from domes_core.scenario.rules import renewable_share
from domes_core.scenario.schema import Node, Scenario, Technology
from domes_core.ui import state
from domes_core.ui.text import label, plain, size_unit
from domes_core.ui.widgets import fields, forms


def show() -> None:
    scenario = state.scenario()
    form = forms.Form("district", scenario, node_edits.changed)
    with st.expander("Rules"):
        hint = (
            "In a building, a plant that runs only on fossil carriers is neither built nor enlarged. What exists stays."
        )
        form.check("No new fossil plants in buildings", "no_new_fossil_in_buildings", hint)
        if scenario.no_new_fossil_in_buildings:
            fossil = ", ".join(label(name) for name, carrier in scenario.carriers.items() if carrier.fossil)
            st.caption(plain(f"Marked as fossil under Carriers and prices: {fossil or 'none, so nothing is banned'}."))
        hint = (
            "What many buildings need at once, as a share of their design peaks. A building's own plants and service "
            "line are sized to its generated profile's peak over this. At 100 % they get no margin."
        )
        form.percent("Simultaneity (%)", "simultaneity", hint)
        for name, network in scenario.networks.items():
            own = forms.Form(f"network:{name}", network, partial(catalogue_edits.update, group="networks", name=name))
            st.markdown(f"**{plain(label(name))} network**")
            hint = "Of what its plant sites make or buy in a year. Waste heat counts. 0 sets no rule."
            own.percent("Least renewable share (%)", "min_renewable_share", hint)
            hint = "Each plant site can feed in its highest load with its largest plant out. Stores are no backup."
            own.check("Backup for the largest plant", "backup", hint)


def of_carrier(form: forms.Form) -> None:
    with st.expander("Under the rules"):
        form.check("Fossil", "fossil", "The rule against new fossil plants in buildings bans what runs on this alone.")
        hint = "Of what a plant site buys and feeds into this carrier's network as it is."
        form.percent("Renewable share when bought (%)", "renewable_share", hint)


def of_plant(form: forms.Form, plant: Technology) -> None:
    def set_share(scenario: Scenario, percent: float | None) -> Scenario:
        return form.edit(scenario, renewable_share=None if percent is None else float(f"{percent / 100:.12g}"))

    with st.expander("Running cost and rules"):
        cost, left, right = forms.row(3)
        with cost:
            hint = "For each kWh of the output that its size measures, besides what it takes: wear, ash, chemicals."
            form.number("Running cost (€/kWh)", "cost_per_kwh", hint)
        if plant.stores:
            return
        with left:
            usual = renewable_share(plant.model_copy(update={"renewable_share": None}))
            fields.number(
                "Renewable share (%)",
                None if plant.renewable_share is None else float(f"{100 * plant.renewable_share:.12g}"),
                set_share,
                key=f"{form.key}:renewable_share",
                optional=True,
                max_value=100.0,
                placeholder=f"{100 * usual:g}, the default",
                help="How much of its output counts as renewable or waste energy in a network's share.",
            )
        if plant.free_yield is not None:
            with right:
                hint = "What it takes of a node's usable roof, which PV and solar heat then share. 0 takes none."
                form.number(f"Roof taken (m² per {size_unit(plant)})", "roof_m2", hint)


def usable_roof(nodes: Sequence[Node]) -> None:
    ids, roofs = tuple(node.id for node in nodes), {node.usable_roof_m2 for node in nodes}
    fields.number(
        "Usable roof (m²)",
        fields.common(roofs),
        lambda scenario, area_m2: node_edits.update_nodes(scenario, ids, usable_roof_m2=area_m2),
        key=f"sites:{hash(ids)}:usable_roof",
        optional=True,
        placeholder="Mixed" if len(roofs) > 1 else "No limit",
        help="What PV and solar heat may cover together at each node.",
    )
