"""Charts of how a plan runs: balances (Fig. 8), the content of stores, and the Sankey diagram."""

from collections import defaultdict
from typing import Any

import numpy as np
import plotly.graph_objects as go

from domes_core.results.energy import SUPPLIES, Flow, content_kwh, day_rows
from domes_core.results.plan import Plan
from domes_core.views.bars import LEGEND, figure, marker
from domes_core.views.colours import ACCENT, NEUTRAL, carrier_colours, technology_colours
from domes_core.views.text import chart_text, label, number, shortened

_SLATE = "#56616c"
_HOUR_MS = 3_600_000
_NEW_YEAR = "2023-01-01"
"""Of any year that has 365 days. It is never shown."""
_MONTHS = {"type": "date", "tickformat": "%b", "dtick": "M1", "ticklabelmode": "period"}
_WORDS = {
    "made": "{}",
    "discharged": "{}, discharge",
    "bought": "Bought",
    "received": "From the network",
    "demand": "Demand",
    "taken": "{}, input",
    "pumps": "Network pumps",
    "charged": "{}, charge",
    "sold": "Sold",
    "sent": "To the network",
    "lost": "Network losses",
}


def flow_label(flow: Flow) -> str:
    """Not yet escaped."""
    return _WORDS[flow.kind].format(label(flow.technology))


def peak_day(plan: Plan, flows: list[Flow], carrier: str) -> int:
    """The typical day with the carrier's highest hour of demand, or if it has none, of use."""
    uses = [flow for flow in flows if flow.carrier == carrier and flow.kind not in SUPPLIES]
    kw = [flow.kw for flow in uses if flow.kind == "demand"] or [flow.kw for flow in uses]
    return plan.days[int(np.sum(kw, axis=0).max(axis=1).argmax()) if kw else 0]


def year_balance(plan: Plan, flows: list[Flow], carrier: str) -> go.Figure:
    """Each day's energy, as on the typical day that represents it. Supply is above the axis, and use below."""
    rows = day_rows(plan)
    series = {flow: flow.kw.sum(axis=1)[rows] for flow in flows if flow.carrier == carrier}
    chart = _balance(plan, series, "kWh a day", x0=_NEW_YEAR, dx=24 * _HOUR_MS)
    return chart.update_layout(bargap=0, xaxis={**_MONTHS, "hoverformat": "%-d %B"})


def day_balance(plan: Plan, flows: list[Flow], carrier: str, day: int) -> go.Figure:
    """The hours of any day of the year, counted from 1."""
    row = day_rows(plan)[day - 1]
    chart = _balance(plan, {flow: flow.kw[row] for flow in flows if flow.carrier == carrier}, "kW")
    return chart.update_layout(bargap=0.1, xaxis={"title": "Hour of the day", "dtick": 3})


def _balance(plan: Plan, series: dict[Flow, np.ndarray], unit: str, **steps: Any) -> go.Figure:
    plants, carriers = technology_colours(plan.scenario), carrier_colours(plan.scenario)
    others = {"demand": NEUTRAL, "lost": _SLATE, "pumps": _SLATE, "sent": ACCENT, "received": ACCENT}
    bars = [
        go.Bar(
            name=chart_text(shortened(flow_label(flow), 40)),
            y=values if flow.kind in SUPPLIES else -values,
            marker=marker(
                plants.get(flow.technology) or others.get(flow.kind, carriers[flow.carrier]),
                flow.kind in ("charged", "sold", "sent", "pumps"),
            ),
            hovertemplate=f"%{{y:,.1f}} {unit}",
            **steps,
        )
        for flow, values in series.items()
    ]
    axis = {"title": f"{unit} (supply +, use \N{MINUS SIGN})", "tickformat": ",~r"}
    return figure(bars, 360, barmode="relative", showlegend=True, legend=LEGEND, hovermode="x unified", yaxis=axis)


def store_content(plan: Plan, carrier: str, node: str | None = None) -> go.Figure | None:
    """What the stores of a carrier hold through the year, added up by technology. None if there are none."""
    totals: dict[str, Any] = defaultdict(float)
    for unit in plan.units:
        if unit.midnight_kwh is not None and carrier in unit.output_kw and node in (None, unit.node):
            totals[unit.technology] += content_kwh(plan, unit)
    colours = technology_colours(plan.scenario)
    lines = [
        go.Scatter(
            name=chart_text(label(name)),
            x0=_NEW_YEAR,
            dx=_HOUR_MS,
            y=kwh,
            mode="lines",
            line={"color": colours[name], "width": 1},
            hovertemplate="%{y:,.1f} kWh on %{x|%-d %B at %H:%M}<extra></extra>",
        )
        for name, kwh in totals.items()
    ]
    days = [{"dtickrange": [None, "M1"], "value": "%-d %b"}, {"dtickrange": ["M1", None], "value": "%b"}]
    axes: dict[str, Any] = {"xaxis": {"type": "date", "tickformatstops": days}}
    axes["yaxis"] = {"title": "kWh", "tickformat": ",~r", "fixedrange": True}
    return figure(lines, 260, showlegend=True, legend=LEGEND, dragmode="zoom", **axes) if lines else None


def sankey(plan: Plan, flows: list[Flow]) -> go.Figure:
    """A year's energy in MWh, from what is bought or harvested to demand, sales and losses. Stores show their loss."""
    plants, carriers = technology_colours(plan.scenario), carrier_colours(plan.scenario)
    losses, ambient = ("lost", "Losses", NEUTRAL), ("ambient", "From the surroundings", NEUTRAL)
    links: dict[tuple[tuple[str, str, str], tuple[str, str, str]], float] = defaultdict(float)
    gain_mwh: dict[str, float] = defaultdict(float)
    made = {flow.carrier for flow in flows if flow.kind == "made"}
    for flow in flows:
        words, colour, mwh = label(flow.carrier), carriers[flow.carrier], flow.kwh / 1e3
        hub = (f"carrier {flow.carrier}", words if flow.carrier in made else f"{words} bought", colour)
        if flow.kind == "bought" and flow.carrier not in made:
            continue
        if flow.kind in ("lost", "charged", "discharged"):
            links[hub, losses] += -mwh if flow.kind == "discharged" else mwh
            continue
        other = (
            f"{flow.kind} {flow.carrier}",
            flow_label(flow) if flow.kind == "pumps" else f"{words} {flow.kind}",
            colour,
        )
        if flow.technology:
            other = (f"plant {flow.technology}", label(flow.technology), plants[flow.technology])
            gain_mwh[flow.technology] += mwh if flow.kind == "made" else -mwh
        links[(other, hub) if flow.kind in SUPPLIES else (hub, other)] += mwh
    for name, mwh in gain_mwh.items():
        if plan.scenario.technologies[name].conversions:
            plant = (f"plant {name}", label(name), plants[name])
            links[(ambient, plant) if mwh > 0 else (plant, losses)] += abs(mwh)
    links = {ends: mwh for ends, mwh in links.items() if mwh > 1e-6}
    nodes = list(dict.fromkeys(end for ends in links for end in ends))
    totals = [max(sum(mwh for ends, mwh in links.items() if ends[side] == n) for side in (0, 1)) for n in nodes]
    hubs = {f"carrier {carrier}" for carrier in made}  # Their figures would run into their neighbours'.
    trace = go.Sankey(
        valueformat=",.1f",
        valuesuffix=" MWh",
        textfont={"shadow": "none", "size": 12},
        node={
            "label": [
                chart_text(shortened(node[1], 24)) + f"<br>{number(mwh)} MWh" * (node[0] not in hubs)
                for node, mwh in zip(nodes, totals, strict=True)
            ],
            "color": [node[2] for node in nodes],
            "line": {"width": 0},
            "pad": 36,
            "thickness": 12,
        },
        link={
            "source": [nodes.index(start) for start, _ in links],
            "target": [nodes.index(end) for _, end in links],
            "value": list(links.values()),
            "color": [_faint((start if start[0].startswith("carrier") else end)[2]) for start, end in links],
        },
    )
    return figure([trace], 460, margin={"l": 4, "r": 4, "t": 20, "b": 20})


def _faint(colour: str) -> str:
    return "rgba({}, {}, {}, 0.3)".format(*bytes.fromhex(colour[1:]))
