"""The prices, tariffs and costs that a scenario states, as the report's tables, with the digits that it gives."""

import calendar
from collections import defaultdict
from typing import Any

import pandas as pd

from domes_core.results.hourly import annual_sum, hourly
from domes_core.results.plan import Plan
from domes_core.scenario.schema import DAYS, HOURS, Asset, Hourly, Network, Period, Scenario, Tariff
from domes_core.scenario.sizes.table import rows_of
from domes_core.scenario.wording import size_unit
from domes_core.views.text import label

_MOST_NAMED = 8
_PRICE, _LOSS = "Cost (€/m)", "Standing loss (W/m)"


def input_tables(plan: Plan) -> dict[str, pd.DataFrame]:
    """What is not stated is None, so that a column that nothing uses is left out."""
    scenario = plan.scenario

    def rate(source: Hourly | None) -> str | None:
        if isinstance(source, str):
            mean = annual_sum(plan, hourly(plan, source)) / (DAYS * HOURS)
            return f"{float(f'{mean:.3g}'):,.10g} on average"
        return None if source is None else f"{source:,.10g}"

    def prices(terms: Tariff | Period) -> dict[str, Any]:
        return {"Bought at (€/kWh)": rate(terms.import_price), "Sold at (€/kWh)": rate(terms.export_price)}

    def tariff(terms: Tariff) -> dict[str, Any]:
        return prices(terms) | {
            "Peak charge (€/kW a year)": rate(terms.peak_charge),
            "Most bought (kW)": rate(terms.max_import_kw),
            "Most sold (kW)": rate(terms.max_export_kw),
        }

    def asset(part: Asset) -> dict[str, Any]:
        grant = rate(100 * part.grant_share or None)
        return {"Lifetime (years)": part.lifetime_years, "Upkeep (% a year)": 100 * part.om_share, "Grant (%)": grant}

    own = _own_tariffs(scenario)
    everywhere = [(name, "All" if own else None, carrier) for name, carrier in scenario.carriers.items()]
    rows = {
        "Prices": [
            {"carrier": name, **tariff(c)}
            | {"CO₂ bought (kg/kWh)": rate(c.import_co2), "CO₂ credited (kg/kWh)": rate(c.export_co2)}
            for name, c in scenario.carriers.items()
        ],
        "Nodes with terms of their own": [{"carrier": name, "Nodes": at, **tariff(t)} for name, at, t in own],
        "Time-of-use prices, of which the last that applies wins": [
            {"carrier": name, "Nodes": at, **_when(period), **prices(period)}
            for name, at, terms in [*everywhere, *own]
            for period in terms.periods
        ],
        "Technologies": [
            {"technology": name, "Cost by size": f"{t.cost_per_size:,g} €/{size_unit(t)}"}
            | {"Fixed cost (€)": t.fixed_cost, **asset(t)}
            | {"Also takes (kW per kW)": ", ".join(f"{kw:g} {c}" for c, kw in t.also_takes.items()) or None}
            for name, t in scenario.technologies.items()
        ],
        "Networks": [
            {"carrier": name, "Cost (€/m)": "By size" if n.sizes else rate(n.cost_per_m)}
            | {"Cost by size (€/kW/m)": None if n.sizes else rate(n.cost_per_kw_m)}
            | {"Standing loss (W/m)": rate(n.loss_w_m or None), **asset(n)}
            for name, n in scenario.networks.items()
        ],
        "Standard sizes": [
            row | {_PRICE: rate(row[_PRICE]), _LOSS: rate(round(row[_LOSS], 2))} for row in _sizes(scenario)
        ],
        "Surfaces, service lines and pumps": [
            {"carrier": name, "Item": item, "Figure": figure}
            for name, n in scenario.networks.items()
            for item, figure in _extras(n)
        ],
        "Grid connections on offer": [
            {"Node": node.id, "carrier": name, "Fixed cost (€)": c.fixed_cost}
            | {"Cost by size (€/kW)": rate(c.cost_per_kw), "Most (kW)": rate(c.max_kw), **asset(c)}
            for node in scenario.nodes
            for name, c in node.connections.items()
        ],
    }
    return {title: pd.DataFrame(table) for title, table in rows.items()}


def size_table(scenario: Scenario) -> pd.DataFrame:
    """Every network's sizes, unrounded. A cable has its current rating, which a long line may not reach."""
    return pd.DataFrame(_sizes(scenario))


def _sizes(scenario: Scenario) -> list[dict[str, Any]]:
    return [
        {
            "carrier": name,
            "Size": row.name,
            _PRICE: row.cost_per_m,
            "Capacity (kW)": row.capacity_kw,
            _LOSS: row.loss_w_m,
        }
        for name, network in scenario.networks.items()
        for row in rows_of(network, 0.0)
    ]


def _extras(network: Network) -> list[tuple[str, str]]:
    found = [(f"Surface: {surface}", f"{eur_m:,.10g} €/m more") for surface, eur_m in network.surfaces.items()]
    if service := network.service:
        found.append(("Service line", f"{service.fixed_cost:,.10g} € and {service.cost_factor:g} times the price"))
    if pumps := network.pumps:
        found.append((f"Pumps: {pumps.carrier}", f"{100 * pumps.share:g} % of what is fed in"))
    return found


def _own_tariffs(scenario: Scenario) -> list[tuple[str, str | None, Tariff]]:
    """Carrier, nodes and tariff, with the nodes that share one together."""
    groups = defaultdict(list)
    for node in scenario.nodes:
        for name, tariff in node.tariffs.items():
            groups[name, tariff].append(node.id)
    return [
        (name, ", ".join(ids[:_MOST_NAMED]) + f" and {len(ids) - _MOST_NAMED} more" * (len(ids) > _MOST_NAMED), tariff)
        for (name, tariff), ids in groups.items()
    ]


def _when(period: Period) -> dict[str, str]:
    months = ", ".join(calendar.month_abbr[month] for month in period.months)
    hours = f"{period.from_hour:02d}:00 to {period.to_hour:02d}:00"
    return {"Hours": hours, "Days": label(period.days), "Months": months or "All"}
