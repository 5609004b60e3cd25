"""A pathway in words, charts and tables: its roadmap."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from domes_core.business.staged import StagedAccounts, staged_accounts
from domes_core.errors import ScenarioError
from domes_core.results.costs import investment
from domes_core.results.energy import balance
from domes_core.results.pathway.check import laid_m, renovated
from domes_core.results.pathway.path import Pathway, carried_cost
from domes_core.results.plan import Plan
from domes_core.results.rules import renewable_shares
from domes_core.results.supply import main_demand, supplies, supply_networks
from domes_core.scenario.stages import Calendar
from domes_core.views.bars import LEGEND, figure, marker
from domes_core.views.colours import NEUTRAL, carrier_colours, technology_colours
from domes_core.views.section import Section
from domes_core.views.text import chart_text, count, euros, label, number

TITLE = "Roadmap"
_LIMIT = {"symbol": "line-ew", "size": 34, "line": {"width": 3, "color": "#24303b"}}


def connected(plan: Plan) -> tuple[int, int]:
    """How many buildings are on a network for the main demand, and how many have that demand."""
    found = supplies(plan, carrier) if (carrier := main_demand(plan.scenario)) else {}
    return sum(supply.network is not None for supply in found.values()), len(found)


def verdict(path: Pathway) -> str:
    last, (joined, buildings) = path.plans[-1], connected(path.plans[-1])
    spent, until = sum(map(investment, path.plans)), Calendar.of(path.scenario).years[-1] - 1
    return (
        f"By {path.years[-1]} the pathway invests {euros(spent)}, lays {number(sum(map(laid_m, path.plans)))} m of"
        f" line and has {joined:,} of {count(buildings, 'building')} connected. The district then emits"
        f" {number(last.co2_t)} t of CO₂ a year. From {path.years[0]} to {until} it costs"
        f" {euros(path.discounted_cost)}, discounted, after a residual value of {euros(path.residual_value)}."
    )


def stage_words(path: Pathway, t: int) -> list[str]:
    """What a stage builds, and what has worn out since the stage before."""
    built: dict[tuple[str, str], list[float]] = defaultdict(list)
    for work in (work for work in path.works if work.year == path.years[t]):
        built[work.kind, work.name].append(work.size)
    words = []
    for (kind, name), sizes in built.items():
        unit = path.scenario.technologies[name].size_unit if kind == "unit" else "m" if kind == "line" else "kW"
        where = f" at {count(len(sizes), 'site')}" * (kind != "line")
        words.append(f"{label(name)}{f' {kind}' * (kind != 'unit')}: {number(sum(sizes))} {unit}{where}")
    before = [(unit.node, unit.technology) for unit in path.plans[t - 1].units]
    if not t:
        nodes = path.scenario.nodes
        before = [(n.id, name) for n in nodes for name, site in n.technologies.items() if site.existing_size]
    kept = {(unit.node, unit.technology) for unit in path.plans[t].units if unit.existing_size}
    gone = [name for node, name in before if (node, name) not in kept]
    return words + [f"{label(name)}: gone at {count(gone.count(name), 'site')}" for name in dict.fromkeys(gone)]


def _columns(path: Pathway, series: Mapping[str, tuple[Sequence[Any], str]], unit: str, **limits: Any) -> go.Figure:
    """Stacked by year. Each series has its values and colour, and each of the `limits` a value or None for a stage."""
    years = [str(year) for year in path.years]

    def hover(name: str, values: Sequence[Any]) -> dict[str, Any]:
        texts = [chart_text(f"{name}: {number(value or 0)} {unit}") for value in values]
        return {"name": chart_text(name), "x": years, "y": list(values), "hovertext": texts, "hoverinfo": "text"}

    traces: list[Any] = [go.Bar(marker=marker(c, False), **hover(n, v)) for n, (v, c) in series.items() if any(v)]
    traces += [
        go.Scatter(mode="markers", marker=_LIMIT, **hover(label(name), values))
        for name, values in limits.items()
        if any(value is not None for value in values)
    ]
    axis = {"title": {"text": unit}, "tickformat": ",~r", "rangemode": "tozero"}
    across = {"type": "category", "categoryorder": "array", "categoryarray": years, "range": [-0.5, len(years) - 0.5]}
    return figure(traces, 300, barmode="relative", showlegend=True, legend=LEGEND, xaxis=across, yaxis=axis)


def charts(path: Pathway) -> dict[str, go.Figure]:
    scenario, plans = path.scenario, path.plans
    plants, carriers = technology_colours(scenario), carrier_colours(scenario)
    spent: dict[str, tuple[list[float], str]] = {}
    for work in path.works:
        name = label(work.name) + f" {work.kind}s" * (work.kind != "unit")
        colour = (plants if work.kind == "unit" else carriers)[work.name]
        spent.setdefault(name, ([0.0] * len(plans), colour))[0][path.years.index(work.year)] += work.investment
    found = {"Investment": _columns(path, spent, "€", limit=[stage.max_investment for stage in scenario.stages])}
    networks = supply_networks(scenario)
    if demand := main_demand(scenario):
        made: dict[str, tuple[list[float], str]] = {}
        family = {demand, *(name for name, served in networks.items() if served == demand)}
        for t, plan in enumerate(plans):
            for flow in (f for f in balance(plan) if f.carrier in family and f.kind in ("made", "bought")):
                plant = scenario.technologies.get(flow.technology)
                if plant is None or family.isdisjoint(plant.takes):  # A substation only passes heat on.
                    name = label(flow.technology) + " (saved)" * bool(plant.saved_share) if plant else "Bought"
                    made.setdefault(name, ([0.0] * len(plans), plants.get(flow.technology, NEUTRAL)))[0][t] += (
                        flow.kwh / 1e3
                    )
        found[f"{label(demand)} by source"] = _columns(path, made, "MWh a year")
    emitted = {"Emitted": ([plan.co2_t for plan in plans], NEUTRAL)}
    found["CO₂"] = _columns(path, emitted, "t a year", cap=[plan.scenario.co2_cap_t for plan in plans])
    shares = [renewable_shares(plan) for plan in plans]
    for name in (name for name in networks if any(name in of_stage for of_stage in shares)):
        reached = {"Reached": ([100 * of_stage.get(name, 0.0) for of_stage in shares], carriers[name])}
        asked = [100 * plan.scenario.networks[name].min_renewable_share or None for plan in plans]
        found[f"Renewable share of the {label(name).lower()} network"] = _columns(path, reached, "%", target=asked)
    if networks:
        counts = [connected(plan) for plan in plans]
        buildings = {
            "Connected": ([joined for joined, _ in counts], carriers[next(iter(networks))]),
            "On their own": ([total - joined for joined, total in counts], NEUTRAL),
        }
        found["Buildings"] = _columns(path, buildings, "buildings")
    return found


def roadmap(path: Pathway) -> pd.DataFrame:
    rows = [
        {
            "Year": str(year),
            "Investment": euros(investment(plan)),
            "Line laid": f"{number(laid_m(plan))} m",
            "Connected": f"{connected(plan)[0]:,}",
            "Renovated": f"{len(renovated(plan)):,}",
            "Cost a year": euros(plan.annual_cost + carried_cost(path, t)),
            "CO₂ a year": f"{number(plan.co2_t)} t",
            "What changes": "; ".join(stage_words(path, t)) or "Nothing",
        }
        for t, (year, plan) in enumerate(zip(path.years, path.plans, strict=True))
    ]
    return pd.DataFrame(rows).drop(columns=[] if any(map(renovated, path.plans)) else ["Renovated"])


def business_words(accounts: StagedAccounts) -> str:
    words = (
        f"The network's operator invests {euros(-accounts.rows['investment'].sum())} before grants, and breaks even at"
        f" {100 * accounts.break_even_price:.1f} ct a kWh over the {accounts.terms.years} years."
    )
    if accounts.terms.price is not None:
        words += f" At {100 * accounts.price:.1f} ct, its net present value is {euros(accounts.npv)}."
    return words


def cash_flow(path: Pathway, accounts: StagedAccounts) -> go.Figure:
    years, flow = [path.years[0] + k for k in range(len(accounts.cash_flow))], accounts.cash_flow
    left = accounts.rows["residual_value"]
    traces = [
        go.Bar(name="Cash flow", x=years, y=flow - left, marker=marker(NEUTRAL, False)),
        go.Bar(name="Residual value", x=years, y=left, marker=marker(NEUTRAL, True)),
    ]
    return figure(traces, 300, barmode="relative", legend=LEGEND, yaxis={"title": {"text": "€"}, "tickformat": ",~r"})


def section(path: Pathway) -> Section:
    words, figures = [verdict(path)], charts(path)
    try:
        if accounts := staged_accounts(path, path.scenario.business):
            words.append(business_words(accounts))
            figures["The operator's cash flow"] = cash_flow(path, accounts)
    except ScenarioError as error:
        words.append(f"There is no business case. {error}")
    about = "The cost a year has the annuities and upkeep of all that the pathway has built so far, and the operation."
    return Section(TITLE, [" ".join(words), about, *path.notes], figures, {"The stages": roadmap(path)})
