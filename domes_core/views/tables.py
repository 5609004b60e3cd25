"""A plan as tables with unrounded numbers. The page, the report and every export read these."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import pandas as pd

from domes_core.results import energy
from domes_core.results.costs import charges, grants, purchases, trades
from domes_core.results.economics import delivered_costs
from domes_core.results.hourly import annual_sum, hourly
from domes_core.results.lines import lost_kw, pump_kw
from domes_core.results.plan import Plan
from domes_core.scenario.edits.node_edits import role_of
from domes_core.scenario.geometry import street_lengths_m
from domes_core.scenario.wording import size_unit
from domes_core.views.colours import carrier_colours, technology_colours
from domes_core.views.text import label, number, state_of

HEADINGS = {
    "from_node": "From",
    "to_node": "To",
    "existing_size": "Of which existing",
    "capacity_kw": "Capacity (kW)",
    "existing_kw": "Of which existing (kW)",
    "length_m": "Length (m)",
    "two_way": "Two-way",
    "investment_eur": "Investment (€)",
    "investment_after_grants_eur": "Investment after grants (€)",
    "annual_cost_eur": "Annual cost (€)",
    "energy_mwh": "Energy (MWh a year)",
    "co2_t": "CO₂ (t a year)",
    "output_mwh": "Output (MWh a year)",
    "full_load_hours": "Full-load hours",
    "full_cycles": "Full cycles",
    "sent_mwh": "Sent (MWh a year)",
    "lost_mwh": "Lost (MWh a year)",
    "pump_mwh": "Pumps (MWh a year)",
    "lost_percent": "Lost (%)",
    "demand_mwh": "Demand (MWh a year)",
    "bought_mwh": "Bought (MWh a year)",
    "sold_mwh": "Sold (MWh a year)",
    "delivered_mwh": "Delivered (MWh a year)",
    "density_mwh_m": "Linear density (MWh/m a year)",
    "self_sufficiency_percent": "Self-sufficiency (%)",
    "cost_eur_mwh": "Cost delivered (€/MWh)",
}
INDICATOR_NOTES = {
    "Carriers": "Self-sufficiency is the share of the district's use that is not bought. The cost delivered shares out "
    "the whole annual cost: a carrier bears its trade, lines, pumps and stores, and a plant's cost and fuel follow "
    "its outputs by energy.",
    "Networks": "Delivered is what nodes take out of the network. Linear density is that for each metre of line.",
    "Technologies": "Output is of the carrier that the size measures, or what a store gives back.",
}


def heading(column: str) -> str:
    return HEADINGS.get(column) or label(column)


def in_words(table: pd.DataFrame) -> pd.DataFrame:
    """For reading: headings with units, and rounded numbers as text. Columns that are empty are left out."""

    def cell(column: str, value: Any) -> str:
        if isinstance(value, str):
            return label(value) if column in ("carrier", "technology") else value
        return "" if pd.isna(value) else number(value) if abs(value) >= 0.01 else "0"

    return pd.DataFrame({heading(c): [cell(c, v) for v in table[c]] for c in table if table[c].notna().any()})


def naming_grants(table: pd.DataFrame, plan: Plan) -> pd.DataFrame:
    """For reading: a table of plants or lines whose heading says so if grants have been taken off."""
    return table.rename(columns={"investment_eur": "investment_after_grants_eur"}) if grants(plan) else table


def _frame(rows: list[tuple], **columns: type) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=list(columns)).astype(columns)


def nodes(plan: Plan) -> pd.DataFrame:
    """A row for each demand, and one for each node that has none."""
    rows = [
        (node.id, node.name, role_of(node), *demand)
        for node in plan.scenario.nodes
        for demand in [(c, annual_sum(plan, hourly(plan, d)) / 1e3) for c, d in node.demand.items()] or [("", math.nan)]
    ]
    return _frame(rows, node=str, name=str, role=str, carrier=str, demand_mwh=float)


def plants(plan: Plan) -> pd.DataFrame:
    """Plants and stores, in the order of `plan.units`."""
    names = {node.id: node.name for node in plan.scenario.nodes}
    rows = [
        (
            *(u.node, names[u.node], u.technology, state_of(u.size, u.existing_size), u.size, u.existing_size),
            size_unit(plan.scenario.technologies[u.technology]),
            *(energy.rated_output_kwh(plan, u) / 1e3, paid.investment, paid.annual_cost),
        )
        for u, paid in zip(plan.units, purchases(plan), strict=False)
    ]
    return _frame(
        rows, node=str, name=str, technology=str, state=str, size=float, existing_size=float, unit=str,
        output_mwh=float, investment_eur=float, annual_cost_eur=float,
    )  # fmt: skip


def lines(plan: Plan) -> pd.DataFrame:
    """In the order of `plan.lines`. Only where a network has standard sizes are there `size` and `runs`."""
    lengths_m = street_lengths_m(plan.scenario)
    rows = [
        (
            *(n.carrier, n.start, n.end, plan.scenario.networks[n.carrier].bidirectional),
            *(state_of(n.capacity_kw, n.existing_kw), n.capacity_kw, n.existing_kw, lengths_m[n.street]),
            *(annual_sum(plan, kw) / 1e3 for kw in (n.forward_kw + n.backward_kw, lost)),
            *(paid.investment, paid.annual_cost),
        )
        for n, lost, paid in zip(plan.lines, lost_kw(plan), purchases(plan)[len(plan.units) :], strict=False)
    ]
    table = _frame(
        rows, carrier=str, from_node=str, to_node=str, two_way=bool, state=str, capacity_kw=float, existing_kw=float,
        length_m=float, sent_mwh=float, lost_mwh=float, investment_eur=float, annual_cost_eur=float,
    )  # fmt: skip
    if any(network.sizes for network in plan.scenario.networks.values()):
        table.insert(5, "size", pd.Series([line.size or "" for line in plan.lines], dtype=str))
        table.insert(6, "runs", pd.Series([line.runs for line in plan.lines], dtype=int))
    return table


def totals(plan: Plan) -> pd.DataFrame:
    """A row for each technology and each network that the plan has."""
    lengths_m, found = street_lengths_m(plan.scenario), defaultdict(list)
    parts = [(label(u.technology), size_unit(plan.scenario.technologies[u.technology]), u.size) for u in plan.units]
    parts += [(f"{label(line.carrier)} lines", "m", lengths_m[line.street]) for line in plan.lines]
    for (item, unit, size), paid in zip(parts, purchases(plan), strict=False):
        found[item, unit].append((size, paid.investment))
    rows = [
        (item, len(some), sum(size for size, _ in some), unit, sum(paid for _, paid in some))
        for (item, unit), some in found.items()
    ]
    return _frame(rows, item=str, number=int, size=float, unit=str, investment_eur=float)


@dataclass(frozen=True)
class CostItem:
    """A part of the annual cost: capital, or else energy bought or sold."""

    words: str
    colour: str
    capital: bool
    annual_cost: float
    investment: float | None = None
    energy_mwh: float | None = None
    co2_t: float | None = None


_CHARGED = {"peak": "peak charge", "carbon": "carbon price", "running": "upkeep by the kWh"}
_TRADED = {"import": "bought", "export": "sold", "pumps": "for pumps"}


def cost_items(plan: Plan) -> list[CostItem]:
    """Capital first, and each group from the largest down."""
    plant_colours, colours = technology_colours(plan.scenario), carrier_colours(plan.scenario)
    groups = defaultdict(list)
    for paid in purchases(plan):
        groups[paid.kind, paid.name].append(paid)
    items = [
        CostItem(
            label(name) + {"unit": "", "line": " network", "connection": " connection"}[kind],
            (plant_colours if kind == "unit" else colours)[name],
            True,
            sum(paid.annual_cost for paid in group),
            sum(paid.investment for paid in group),
        )
        for (kind, name), group in groups.items()
    ]
    for t in (trade for trade in trades(plan) if trade.energy_kwh > 0):
        words = f"{label(t.carrier)} {_TRADED[t.direction]}"
        items.append(CostItem(words, colours[t.carrier], False, t.cost, None, t.energy_kwh / 1e3, t.co2_t))
    for c in charges(plan):
        words = f"{label(c.carrier)}: {_CHARGED[c.kind]}"
        items.append(CostItem(words, colours[c.carrier], False, c.cost))
    return sorted(items, key=lambda item: (not item.capital, -item.annual_cost))


def costs(plan: Plan) -> pd.DataFrame:
    rows = [
        (
            i.words,
            "capital and upkeep" if i.capital else "operating",
            i.annual_cost,
            i.investment,
            i.energy_mwh,
            i.co2_t,
        )
        for i in cost_items(plan)
    ]
    return _frame(rows, item=str, kind=str, annual_cost_eur=float, investment_eur=float, energy_mwh=float, co2_t=float)


def indicators(plan: Plan) -> dict[str, pd.DataFrame]:
    """The tables that have rows, by the titles of `INDICATOR_NOTES`."""
    tables = {"Carriers": _carriers(plan), "Networks": _networks(plan), "Technologies": _technologies(plan)}
    return {title: table for title, table in tables.items() if len(table)}


def _carriers(plan: Plan) -> pd.DataFrame:
    flows, prices, rows = energy.balance(plan), delivered_costs(plan), []
    for name in dict.fromkeys(flow.carrier for flow in flows):
        mwh = {flow.kind: flow.kwh / 1e3 for flow in flows if flow.carrier == name}
        own = None if plan.scenario.carriers[name].import_price is None else energy.self_sufficiency(flows, name)
        price = 1e3 * prices[name] if name in prices else None
        rows.append((name, mwh.get("demand"), mwh.get("bought"), mwh.get("sold"), own and 100 * own, price))
    return _frame(
        rows, carrier=str, demand_mwh=float, bought_mwh=float, sold_mwh=float, self_sufficiency_percent=float,
        cost_eur_mwh=float,
    )  # fmt: skip


def _networks(plan: Plan) -> pd.DataFrame:
    rows = [
        (
            *(name, use.length_m, use.delivered_kwh / 1e3, use.lost_kwh / 1e3),
            _ratio(100 * use.lost_kwh, use.delivered_kwh + use.lost_kwh),
            _ratio(use.delivered_kwh / 1e3, use.length_m),
        )
        for name, use in energy.network_use(plan).items()
    ]
    table = _frame(
        rows, carrier=str, length_m=float, delivered_mwh=float, lost_mwh=float, lost_percent=float, density_mwh_m=float
    )
    pumped = {name: annual_sum(plan, kw) / 1e3 for name, kw in pump_kw(plan).items()}
    return table.assign(pump_mwh=table["carrier"].map(pumped)) if pumped else table


def _technologies(plan: Plan) -> pd.DataFrame:
    rows = []
    for name, spec in plan.scenario.technologies.items():
        if units := [unit for unit in plan.units if unit.technology == name]:
            size, kwh = sum(unit.size for unit in units), sum(energy.rated_output_kwh(plan, unit) for unit in units)
            use = (None, _ratio(kwh, size)) if spec.stores else (_ratio(kwh, size), None)
            rows.append((name, size, size_unit(spec), kwh / 1e3, *use))
    return _frame(
        rows, technology=str, size=float, unit=str, output_mwh=float, full_load_hours=float, full_cycles=float
    )


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole > 1e-6 else None
