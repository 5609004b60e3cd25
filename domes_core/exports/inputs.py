"""The prices, tariffs and costs that a scenario states, as the report's tables, with the digits that it gives."""

import calendar
from collections import defaultdict
from typing import Any

import pandas as pd

from domes_core.results.hourly import annual_sum, hourly
from domes_core.results.plan import Plan
from domes_core.scenario.schema import DAYS, HOURS, Asset, Hourly, Period, Scenario, Tariff
from domes_core.scenario.wording import size_unit
from domes_core.views.text import label

_MOST_NAMED = 8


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
            for name, t in scenario.technologies.items()
        ],
        "Networks": [
            {"carrier": name, "Cost (€/m)": rate(n.cost_per_m), "Cost by size (€/kW/m)": rate(n.cost_per_kw_m)}
            | asset(n)
            for name, n in scenario.networks.items()
        ],
        "Grid connections on offer": [
            {"Node": node.id, "carrier": name, "Fixed cost (€)": c.fixed_cost}
            | {"Cost by size (€/kW)": rate(c.cost_per_kw), "Most (kW)": rate(c.max_kw), **asset(c)}
            for node in scenario.nodes
            for name, c in node.connections.items()
        ],
    }
    return {title: pd.DataFrame(table) for title, table in rows.items()}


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
