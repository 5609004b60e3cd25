"""Charts of what a plan builds (Fig. 6 and 10)."""

from collections import defaultdict

import numpy as np
import plotly.graph_objects as go

from domes_core.results.plan import Plan
from domes_core.scenario.edits.substations import substations
from domes_core.scenario.geometry import street_lengths_m
from domes_core.scenario.wording import size_in_runs, size_unit
from domes_core.views.bars import LEGEND, bar, compares, figure, marker, stacked
from domes_core.views.colours import carrier_colours, technology_colours
from domes_core.views.text import chart_text, count, label, node_labels, number, shortened

_MOST_NODES = 25
_LARGEST_NODES = 10
"""Of more than the most, so many have a bar of their own."""
_MOST_NAMED_LINES = 48
_MOST_LINES = 300
"""More share their bars: each would be less than a pixel wide, and thousands take seconds to draw."""


def capacity_charts(plan: Plan) -> dict[str, go.Figure]:
    """All that have more than one bar, by their titles, which are not yet escaped."""
    charts = {
        "Capacity by technology": capacity_by_technology(plan) if plan.units else None,
        "Length of the networks": length_by_network(plan) if plan.lines else None,
        "Plants by node": capacity_by_node(plan, stores=False),
        "Stores by node": capacity_by_node(plan, stores=True),
    }
    for carrier in dict.fromkeys(line.carrier for line in plan.lines):
        charts[f"{label(carrier)} lines"] = capacity_by_line(plan, carrier)
    return {title: chart for title, chart in charts.items() if chart is not None and compares(chart)}


def capacity_by_technology(plan: Plan) -> go.Figure:
    """Each technology's total size, with what exists hatched."""
    scenario, colours = plan.scenario, technology_colours(plan.scenario)
    sizes: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for unit in plan.units:
        sizes[unit.technology][0] += unit.existing_size
        sizes[unit.technology][1] += unit.size - unit.existing_size
    names = [name for name in scenario.technologies if name in sizes]
    rows = [f"{label(name)}, {number(sum(sizes[name]))} {size_unit(scenario.technologies[name])}" for name in names]
    units = "kW, kWp, kWh or m²" if any(scenario.technologies[name].saved_share for name in names) else "kW, kWp or kWh"
    return _existing_and_new(rows, [sizes[name] for name in names], [colours[name] for name in names], units)


def length_by_network(plan: Plan) -> go.Figure:
    lengths_m, colours = street_lengths_m(plan.scenario), carrier_colours(plan.scenario)
    totals: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for line in plan.lines:
        totals[line.carrier][0 if line.existing_kw else 1] += lengths_m[line.street]
    rows = [f"{label(name)}, {number(sum(total))} m" for name, total in totals.items()]
    return _existing_and_new(rows, list(totals.values()), [colours[name] for name in totals], "m")


def capacity_by_node(plan: Plan, *, stores: bool) -> go.Figure | None:
    """The plants, or the stores, at the nodes that have the most. The other nodes share the last bar.

    A substation or a renovation measure makes nothing, and is left out.
    """
    scenario, colours = plan.scenario, technology_colours(plan.scenario)
    passing = {*substations(scenario), *(name for name, plant in scenario.technologies.items() if plant.saved_share)}
    units = [
        u for u in plan.units if scenario.technologies[u.technology].stores == stores and u.technology not in passing
    ]
    if not units:
        return None
    totals: dict[str, float] = defaultdict(float)
    for unit in units:
        totals[unit.node] += unit.size
    ranked = sorted(totals, key=totals.__getitem__, reverse=True)
    names = node_labels(scenario)
    rows = [names[node] for node in ranked]
    if len(rows) > _MOST_NODES:
        rows[_LARGEST_NODES:] = [f"{len(rows) - _LARGEST_NODES:,} other nodes"]
    row_of = {node: min(rank, len(rows) - 1) for rank, node in enumerate(ranked)}
    bars = []
    for name, technology in scenario.technologies.items():
        existing, new = [0.0] * len(rows), [0.0] * len(rows)
        for unit in (unit for unit in units if unit.technology == name):
            existing[row_of[unit.node]] += unit.existing_size
            new[row_of[unit.node]] += unit.size - unit.existing_size
        for values, words in ((existing, f"{label(name)}, existing"), (new, label(name))):
            if max(values) > 1e-6:
                bars.append(bar(words, values, colours[name], size_unit(technology), hatched=values is existing))
    return stacked(bars, rows, "kWh" if stores else "kW or kWp", legend=True)


def capacity_by_line(plan: Plan, carrier: str) -> go.Figure:
    """Fig. 6a and 10a: every line of a network, the largest first. They are named only where there is room."""
    lines = sorted((line for line in plan.lines if line.carrier == carrier), key=lambda line: -line.capacity_kw)
    names = [f"{line.start} to {line.end}" for line in lines]
    nodes = node_labels(plan.scenario)
    sizes = [f" ({size_in_runs(line.size, line.runs)})" * bool(line.size) for line in lines]
    parts = {"Existing": [n.existing_kw for n in lines], "New": [n.capacity_kw - n.existing_kw for n in lines]}
    groups = np.array_split(np.arange(len(lines)), min(len(lines), _MOST_LINES))
    words = [
        f"{count(len(group), 'line')}, on average"
        if len(group) > 1
        else f"{nodes[lines[group[0]].start]} to {nodes[lines[group[0]].end]}{sizes[group[0]]}"
        for group in groups
    ]
    bars = [
        go.Bar(
            name=state,
            x=[float(group.mean()) for group in groups],
            y=(means_kw := [float(np.mean([kw[i] for i in group])) for group in groups]),
            width=[len(group) for group in groups] if len(lines) > _MOST_LINES else None,
            marker=marker(carrier_colours(plan.scenario)[carrier], state == "Existing"),
            hovertext=[
                chart_text(f"{what}: {number(v)} kW {state.lower()}") for what, v in zip(words, means_kw, strict=True)
            ],
            hoverinfo="text",
        )
        for state, kw in parts.items()
        if max(kw) > 1e-6
    ]
    named = len(lines) <= _MOST_NAMED_LINES
    ticks = {"tickvals": list(range(len(lines))), "ticktext": [chart_text(shortened(name, 18)) for name in names]}
    axis = {**ticks, "tickangle": -90, "tickfont": {"size": 10}} if named else {"showticklabels": False}
    return figure(
        bars,
        280,
        barmode="relative",
        bargap=0.2 if named else 0,
        showlegend=any(parts["Existing"]),
        legend=LEGEND,
        xaxis={**axis, "title": f"{count(len(lines), 'line')}, the largest first"},
        yaxis={"title": "kW", "tickformat": ",~r"},
    )


def _existing_and_new(rows: list[str], values: list[list[float]], colours: list[str], unit: str) -> go.Figure:
    bars = [
        bar(name, [pair[i] for pair in values], colours, "", hatched=i == 0)
        for i, name in enumerate(("Existing", "New"))
    ]
    hatching = " (hatched: existing)" if any(pair[0] for pair in values) else ""
    return stacked(bars, rows, unit + hatching, legend=False)
