"""The tabs of the Results page, by the question that they answer. Only the one that is open is worked out."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from domes_core.jobs.runs import Run
from domes_core.results.energy import balance
from domes_core.ui.results import business_panel, ordering_panel, plan_lists, what_if_panel
from domes_core.ui.text import plain
from domes_core.ui.widgets import charts, year_panel
from domes_core.ui.widgets.day_slider import day_slider
from domes_core.views import flows, money, tables, zoning
from domes_core.views.answer import Answer, about_reference, limits
from domes_core.views.capacity import capacity_charts
from domes_core.views.text import day_label, label, node_label


def titled(title: str, figure: go.Figure, key: str) -> None:
    st.markdown(f"**{plain(title)}**")
    charts.show(figure, key)


def _capacities(found: Answer) -> None:
    figures = list(capacity_charts(found.plan).items())
    if not (found.plan.units or found.plan.lines):
        st.caption("This plan has no plant, store or line.")
    elif len(table := tables.totals(found.plan)) and "Capacity by technology" not in dict(figures):
        _table(table)
    for first in range(0, len(figures), 2):
        for column, (title, figure) in zip(st.columns(2, gap="large"), figures[first:], strict=False):
            with column:
                titled(title, figure, f"capacity:{title}")


def _costs(found: Answer) -> None:
    plan, reference = found.plan, found.reference
    left, right = st.columns([1.6, 1], gap="large")
    with left:
        if len(tables.cost_items(plan)) > 1:
            titled("Where the annual cost goes", money.cost_split(plan), "cost-split")
        _table(tables.costs(plan))
    if not reference.gaps:
        with right:
            titled("Annual cost", money.cost_against_reference(plan, reference), "costs")
            if plan.co2_t or reference.co2_t:
                titled("CO₂", money.co2_against_reference(plan, reference), "co2")
            st.caption(plain(about_reference(plan, reference)))


def _balances(found: Answer) -> None:
    plan = found.plan
    nodes = {f"{i}": node for i, node in enumerate(plan.scenario.nodes)}
    where, what, when = st.columns([1, 1, 2], gap="large")
    place = where.selectbox(
        "Where", ["", *nodes], format_func=lambda i: node_label(nodes[i]) if i else "The whole district"
    )
    node = nodes[place].id if place else None
    terms = balance(plan, node)
    if not terms:
        st.caption("No energy flows here.")
        return
    carriers = list(dict.fromkeys(f.carrier for f in sorted(terms, key=lambda flow: flow.kind != "demand")))
    carrier = what.selectbox("Carrier", carriers, format_func=label)
    with when:
        day = day_slider(flows.peak_day(plan, terms, carrier), f"balance-day:{carrier}")
    left, right = st.columns([1.3, 1], gap="large")
    with left:
        titled(f"{label(carrier)} through the year", flows.year_balance(plan, terms, carrier), "year-balance")
    with right:
        typical = plan.day_map[day - 1]
        title = day_label(day) + f", as on the typical day {day_label(typical)}" * (typical != day)
        titled(title, flows.day_balance(plan, terms, carrier, day), "day-balance")
    if (content := flows.store_content(plan, carrier, node)) is not None:
        titled(f"{label(carrier)} in store", content, "store-content")
        st.caption("Drag across the chart to zoom in, and double-click to see the whole year again.")


def _sankey(found: Answer) -> None:
    titled("A year's energy, from source to use", flows.sankey(found.plan, balance(found.plan)), "sankey")
    st.caption("Losses are those of plants, stores and lines. Heat pumps and the like draw on their surroundings.")


def _indicators(found: Answer) -> None:
    for title, table in tables.indicators(found.plan).items():
        st.markdown(f"**{title}**", help=tables.INDICATOR_NOTES[title])
        _table(table)


def _search(found: Answer) -> None:
    if len(found.plan.convergence) > 1:
        titled("The best annual cost while the search ran", money.search_progress(found.plan), "search")
    st.markdown("\n".join(f"- {plain(limit)}" for limit in limits(found.plan)))


def _table(table: pd.DataFrame) -> None:
    shown = tables.in_words(table).map(plain)
    st.table(shown, hide_index=True, border="horizontal")


Panel = Callable[[Run, Path, Answer], None]
"""It takes the run, the folder of the plan that is shown, and that plan."""

BUILD, COSTS = "What to build", "What it costs"
QUESTIONS: dict[str, dict[str, Panel]] = {
    BUILD: {
        "Capacities": lambda run, folder, found: _capacities(found),
        zoning.TITLE: lambda run, folder, found: plan_lists.streets(run, found.plan),
        "Buildings": lambda run, folder, found: plan_lists.buildings(run, found.plan),
        "To order": lambda run, folder, found: ordering_panel.tab(found.plan),
    },
    COSTS: {
        "Costs": lambda run, folder, found: _costs(found),
        "Operator": lambda run, folder, found: business_panel.operator_tab(found.plan),
        "Households": lambda run, folder, found: business_panel.households_tab(found.plan),
        "Variants": lambda run, folder, found: business_panel.variants_tab(run, folder, found.plan),
    },
    "How it runs": {
        "Balances and stores": lambda run, folder, found: _balances(found),
        "Energy flows": lambda run, folder, found: _sankey(found),
        "Indicators": lambda run, folder, found: _indicators(found),
    },
    "How sure it is": {
        "Full year": lambda run, folder, found: year_panel.tab(run, folder, found.plan),
        "What if": lambda run, folder, found: what_if_panel.tab(run, folder, found.plan),
        "Search and limits": lambda run, folder, found: _search(found),
    },
}
"""A planner's questions, each with its tabs. Those of the first stand below the map."""
