"""The tables of a plan's streets and buildings. A row that is ticked is shown on the map."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from domes_core.jobs.runs import Run
from domes_core.results.plan import Plan
from domes_core.results.supply import supply_networks
from domes_core.scenario.frontage import Frontage
from domes_core.ui.results import overview, plan_colourings
from domes_core.ui.text import label, node_label, plain
from domes_core.views import colourings, zoning

_STREET_COLUMNS = {
    "street": "Street", "built": "Built", "buildings": "Buildings", "connected": "Connected", "length_m": "Length (m)",
    "demand_mwh": "Demand (MWh a year)", "density_kwh_m": "kWh a metre", "margin_eur": "Margin (€ a year)",
    "grade": "Network", "remark": "Remark",
}  # fmt: skip


def streets(run: Run, plan: Plan) -> None:
    from domes_core.studies.zoning.streets import street_margins

    networks = list(supply_networks(plan.scenario))
    if not (networks and plan.scenario.streets):
        st.caption("This district has no streets, or no network of pipes that could meet a demand.")
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        network = st.selectbox("Network", networks, format_func=label, width=300) if networks[1:] else networks[0]
        if st.button("Show the grades on the map", icon=":material/map:"):
            overview.colour_by(plan_colourings.grades_title(plan, network))
            st.rerun()
    with st.spinner("Grading the streets"):
        margins = street_margins(plan, network)
    listed = zoning.listed(margins)
    table = zoning.table(plan, margins, listed)
    table = table if table["remark"].any() else table.drop(columns="remark")
    key = f"streets:{plan.fingerprint}:{network}"
    _list(table.rename(columns=_STREET_COLUMNS), key, lambda i: overview.pick(run, (), listed[i].streets, reveal=True))
    st.caption(" ".join([zoning.METHOD, *zoning.caveats(plan, network)]))


def buildings(run: Run, plan: Plan) -> None:
    from domes_core.studies.own_supply import building_costs

    if not (carriers := colourings.supplied_demands(plan.scenario)):
        st.caption("This district has no demand.")
        return
    carrier = st.selectbox("Demand", carriers, format_func=label, width=300) if carriers[1:] else carriers[0]
    costs, frontage = building_costs(plan, carrier), Frontage(plan.scenario)
    nodes, supplied = [node for node in plan.scenario.nodes if node.id in costs], colourings.supply(plan, carrier)
    rows = [costs[node.id] for node in nodes]
    columns = {
        "Building": [node_label(node) for node in nodes],
        "Street": [frontage.street_name(node.id) or None for node in nodes],
        "Supply": [supplied.node_words[node.id] for node in nodes],
        f"{label(carrier)} (MWh a year)": [one.demand_kwh / 1e3 for one in rows],
        "In the plan (€ a year)": [one.cost for one in rows],
        "In the plan (€/MWh)": [1e3 * one.cost / one.demand_kwh for one in rows],
        "Own best supply": [" and ".join(map(label, one.own_plants)) or None for one in rows],
        "On its own (€ a year)": [one.own_cost for one in rows],
    }
    table = pd.DataFrame(columns).dropna(axis="columns", how="all")
    _list(table, f"supplied:{plan.fingerprint}:{carrier}", lambda i: overview.pick(run, [nodes[i].id], reveal=True))
    st.caption(
        plain(
            "A connected building bears its substation, and each kWh that it takes at the network's average cost. "
            "That is no price, and it can be above its own supply's cost although its connection lowers the total."
        )
    )


def _list(table: pd.DataFrame, key: str, pick: Callable[[int], None]) -> None:
    def ticked() -> None:
        for row in st.session_state[key]["selection"]["rows"]:
            pick(row)
            st.session_state["map_outdated"] = True

    numbers = {name: st.column_config.NumberColumn(format="%,.0f") for name in table.select_dtypes(float)}
    options: dict[str, Any] = {"hide_index": True, "placeholder": "", "row_height": 30, "column_config": numbers}
    height = 37 + 30 * min(len(table), 12)
    st.dataframe(table, key=key, on_select=ticked, selection_mode="single-row", height=height, **options)
    if st.session_state.pop("map_outdated", False):
        st.rerun()
