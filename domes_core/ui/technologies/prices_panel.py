"""The district's carriers with their prices and emission factors, and its terms of comparison."""

from functools import partial

import streamlit as st

from domes_core.scenario.edits import catalogue_edits, tariff_edits
from domes_core.scenario.edits.catalogue import catalogue_of
from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.schema import Carrier, Scenario
from domes_core.ui import state
from domes_core.ui.technologies import catalogue_panel
from domes_core.ui.text import count, label, plain
from domes_core.ui.widgets import fault_filters, fields, forms, rules_panel, tariff_panel

_COLUMNS = [0.75, 2.1, 1.5]
_NO_PRICE = "Give it a buying or selling price first."


def carriers() -> None:
    scenario = state.scenario()
    left, middle, right = st.columns(_COLUMNS, gap="medium")

    def add(wanted: str, like: Carrier) -> None:
        new = catalogue_edits.free_name(wanted, [*state.scenario().carriers, *state.scenario().networks])
        forms.add("carrier", new, lambda scenario: catalogue_edits.add_carrier(scenario, new, like))

    with left:
        name = forms.browse("Carrier", forms.labelled(scenario.carriers), "carrier") if scenario.carriers else None
        hint = "A form of energy, such as cooling, wood or hydrogen."
        new = ("New carrier", Carrier())
        st.button("New", on_click=add, args=new, icon=":material/add:", width="stretch", help=hint)
        if name is None:
            _add_standard_carrier(scenario)
            return
        carrier = scenario.carriers[name]
        copy = (f"{' '.join(name.split())} copy", carrier)
        st.button("Copy", on_click=add, args=copy, icon=":material/content_copy:", width="stretch")
        remove = partial(catalogue_edits.remove_carrier, name=name)
        hint = "Its network, grid connections and tariffs go too. Undo brings them back."
        fields.button("Remove", remove, key=f"remove:{name}", icon=":material/delete:", width="stretch", help=hint)
        _add_standard_carrier(scenario)
    form = forms.Form(f"carrier:{name}", carrier, partial(_set_terms, name=name))
    with middle, st.container(key="panel"):
        forms.name_field("carrier", name, label(name), catalogue_edits.rename_carrier, "All that uses it follows.")
        prices, periods, limits = st.tabs(["Prices and CO₂", "Time of use", "Peak charge and limits"])
    traded = carrier.import_price is not None or carrier.export_price is not None
    with periods:
        st.caption("In a period's hours, its price takes the place of the usual one." if traded else _NO_PRICE)
        tariff_panel.periods(scenario, name, None, carrier, form.key)
    with limits:
        tariff_panel.charge_and_limits(form, carrier)
        st.caption(
            "For terms that differ at a node, select it on the District map and open Grid." if traded else _NO_PRICE
        )
    with prices:
        hint = "What the district pays. It may be below 0. Upload hourly prices on the Import page."
        form.hourly("Buying price", "€/kWh", "import_price", hint, start=0.1, none="Cannot be bought")
        hint = "What the district earns. It may never be above the buying price of the same hour."
        form.hourly("Selling price", "€/kWh", "export_price", hint, start=0.0, none="Cannot be sold")
        form.hourly("CO₂ emitted", "kg/kWh", "import_co2", "For each kWh that is bought.", start=0.0)
        form.hourly("CO₂ credited", "kg/kWh", "export_co2", "For each kWh that is sold.", start=0.0)
        hint = "As for a fuel that is delivered to the door. Otherwise it is traded only at grid connections."
        form.check("Traded at every node", "everywhere", hint)
        rules_panel.of_carrier(form)
    with right:
        forms.problems(partial(fault_filters.of_carrier, name))
        tariff_panel.price_chart(scenario, name, None, 220)
        _about_carrier(scenario, name, carrier)
        catalogue_panel.source_note("carriers", name, carrier)


def _add_standard_carrier(scenario: Scenario) -> None:
    lacking = [
        name
        for name in catalogue_of(scenario).everything.carriers
        if catalogue_edits.free_name(name, scenario.carriers) == name
    ]
    catalogue_panel.standard_picker("carriers", "carrier", lacking)


def _set_terms(scenario: Scenario, name: str, **changes: object) -> Scenario:
    after = tariff_edits.set_tariff(scenario, name, None, **changes)
    if after.nodes != scenario.nodes or after.carriers[name].periods != scenario.carriers[name].periods:
        state.notify("That price also went from the periods and from the nodes' own tariffs. Undo brings it back.")
    return after


def _about_carrier(scenario: Scenario, name: str, carrier: Carrier) -> None:
    st.markdown("#### In this district")
    gates = sum(name in node.exchange or name in node.connections for node in scenario.nodes)
    if carrier.import_price is None and carrier.export_price is None:
        st.markdown("It has no price, so all of it must be made and used in the district.")
    elif carrier.everywhere or gates:
        st.markdown(f"It is traded at {'every node' if carrier.everywhere else count(gates, 'grid connection')}.")
    else:
        st.warning("It has a price, but no grid connection. Add one on the District map, or trade it at every node.")
    users = [label(key) for key, plant in scenario.technologies.items() if name in catalogue_edits.carriers_of(plant)]
    needing = sum(name in node.demand for node in scenario.nodes)
    st.markdown(
        f"- Needed by {count(needing, 'building')}\n- Technologies: {plain(', '.join(users) or 'none')}\n"
        f"- {'It has a network' if name in scenario.networks else 'It has no network'}"
        + "".join(f"\n- {plain(' '.join(line.splitlines()))}" for line in tariff_panel.summary(scenario, name))
    )


def economics() -> None:
    scenario = state.scenario()
    left, right, rules = st.columns(3, gap="large")
    with rules:
        rules_panel.show()
    form = forms.Form("district", scenario, changed)
    with left:
        st.markdown("#### Interest and CO₂")
        form.percent("Interest rate (% a year)", "interest_rate", "Turns each investment into a cost for each year.")
        hint = "The plan may emit no more than this, after credits for what is sold."
        form.number("CO₂ cap (t a year)", "co2_cap_t", hint, optional=True, min_value=None, placeholder="None")
        hint = "Paid on each tonne that is emitted, after credits for what is sold. It is part of the annual cost."
        form.number("Carbon price (€ per t of CO₂)", "carbon_price", hint)
        forms.problems(fault_filters.of_carbon_price)
    with right:
        st.markdown("#### Reference case")
        st.caption("The district's savings are measured against each building supplying itself, with no network.")
        forms.problems(fault_filters.of_reference)
        made = [carrier for plant in scenario.technologies.values() for carrier in plant.conversions]
        for carrier in dict.fromkeys([*scenario.reference, *made]):
            bought = scenario.carriers.get(carrier, Carrier()).import_price is not None
            choices = {"": "Buying it" if bought else "The simplest plant that makes it"}
            choices |= {
                name: label(name) for name, plant in scenario.technologies.items() if carrier in plant.conversions
            }

            def choose(scenario: Scenario, name: str, carrier: str = carrier) -> Scenario:
                return catalogue_edits.set_reference(scenario, carrier, name or None)

            hint = "A plant is sized to each building's peak."
            words = plain(f"{label(carrier)} comes from")
            forms.pick(words, scenario.reference.get(carrier, ""), choices, choose, f"reference:{carrier}", help=hint)
