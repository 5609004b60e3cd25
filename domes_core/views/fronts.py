"""Charts of a Pareto front (Fig. 12). A point is the outline of a plan, and a front lists them cheapest first."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import plotly.graph_objects as go

from domes_core.scenario.schema import Scenario
from domes_core.scenario.wording import size_unit
from domes_core.views.bars import LEGEND
from domes_core.views.colours import ACCENT, NEUTRAL, technology_colours
from domes_core.views.text import chart_text, euros, label, number

Point = Mapping[str, Any]
_PLOT_WIDTH_PX = 290
"""Of the plot beside the map of Results, in the narrowest window that the app is made for."""
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "star")


@dataclass(frozen=True)
class Baseline:
    """What a front is held against."""

    name: str
    annual_cost: float
    co2_t: float
    units: Sequence[Mapping[str, Any]] = ()


def cost_per_tonne(front: Sequence[Point]) -> list[float]:
    """EUR for each tonne avoided, from each point to the next."""
    return [(b["annual_cost"] - a["annual_cost"]) / (a["co2_t"] - b["co2_t"]) for a, b in pairwise(front)]


def cost_against_co2(
    front: Sequence[Point], baseline: Baseline | None, chosen: int, *, height: int, steps: bool = True
) -> go.Figure:
    """The front is the first trace. With `steps`, the cost per tonne stands between the points that have room."""
    trace = _front("Plans", front, ACCENT, "circle")
    trace.update(
        mode="lines+markers+text",
        text=[str(i + 1) for i in range(len(front))],
        textfont={"color": "white", "size": 11},
        marker={"size": [25 if i == chosen else 18 for i in range(len(front))], "opacity": 1},
        unselected={"marker": {"opacity": 1}, "textfont": {"color": "white"}},
    )
    figure = _plane([trace], height)
    if baseline:
        place = {"annual_cost": baseline.annual_cost, "co2_t": baseline.co2_t}
        mark = _front(baseline.name, [place], NEUTRAL, "diamond")
        figure.add_trace(mark.update(mode="markers+text", text=[baseline.name], textposition="middle left"))
    if steps and len(front) > 1:
        _label_steps(figure, front)
    return figure.update_layout(showlegend=False)


def _label_steps(figure: go.Figure, front: Sequence[Point]) -> None:
    """A label goes above its step and to the right, as near as it can without covering a point or a label."""
    xs, ys = ([value for trace in figure.data for value in trace[axis]] for axis in "xy")
    x_px, y_px = _PLOT_WIDTH_PX / (max(xs) - min(xs)), (figure.layout.height - 90) / (max(ys) - min(ys))
    taken = [(x * x_px, y * y_px, 10.0, 10.0) for x, y in zip(xs, ys, strict=True)]  # Centres and half sizes.
    for (a, b), price in zip(pairwise(front), cost_per_tonne(front), strict=True):
        x, y, text = (a["co2_t"] + b["co2_t"]) / 2, (a["annual_cost"] + b["annual_cost"]) / 2e3, f"{number(price)} €/t"
        half = 2.9 * len(text)
        for right, up in ((half + 12, 8), (half + 14, 20), (half + 14, 36), (half + 20, 52)):
            u, v = x * x_px + right, y * y_px + up
            if all(abs(u - p) > half + wide or abs(v - q) > 7 + high for p, q, wide, high in taken):
                taken.append((u, v, half, 7))
                leader = {"ax": right - half, "ay": -up, "arrowhead": 0, "arrowwidth": 1, "arrowcolor": NEUTRAL}
                figure.add_annotation(x=x, y=y, text=text, xanchor="left", font_size=12, **leader)
                break


def overlaid(fronts: Sequence[tuple[str, Sequence[Point], str]], height: int) -> go.Figure:
    """Several fronts, each with its name and colour. A single plan is a front of one point."""
    traces = [_front(*front, _SYMBOLS[i % len(_SYMBOLS)]) for i, front in enumerate(fronts)]
    return _plane(traces, height).update_layout(showlegend=True)


def capacities_against_co2(
    scenario: Scenario, front: Sequence[Point], baseline: Baseline | None, height: int
) -> go.Figure:
    """A line for each technology. The baseline's sizes are hollow marks."""
    totals = [_totals(point["units"]) for point in front]
    before, colours, traces = _totals(baseline.units if baseline else ()), technology_colours(scenario), []
    names = [name for name in scenario.technologies if any(name in sizes for sizes in (*totals, before))]
    for i, name in enumerate(names):
        words = chart_text(f"{label(name)} ({size_unit(scenario.technologies[name])})")
        marker = {"color": colours[name], "size": 9, "symbol": _SYMBOLS[i % len(_SYMBOLS)]}
        shared: dict[str, Any] = {"name": words, "legendgroup": str(i), "hoverinfo": "text"}
        sizes = [point.get(name, 0.0) for point in totals]
        hover = [f"{words}: {number(size)}" for size in sizes]
        co2_t = [point["co2_t"] for point in front]
        traces.append(go.Scatter(x=co2_t, y=sizes, mode="lines+markers", marker=marker, hovertext=hover, **shared))
        if baseline and name in before:
            hollow = marker | {"symbol": f"{marker['symbol']}-open", "line": {"width": 2}}
            shared |= {"hovertext": [f"{baseline.name}, {words}: {number(before[name])}"], "showlegend": False}
            traces.append(go.Scatter(x=[baseline.co2_t], y=[before[name]], mode="markers", marker=hollow, **shared))
    figure = _plane(traces, height).update_layout(showlegend=True)
    return figure.update_yaxes(title_text="Size (kW, kWp or kWh)", rangemode="tozero")


def _totals(units: Sequence[Mapping[str, Any]]) -> dict[str, float]:
    totals: dict[str, float] = defaultdict(float)
    for unit in units:
        totals[unit["technology"]] += unit["size"]
    return totals


def _front(name: str, front: Sequence[Point], colour: str, symbol: str) -> go.Scatter:
    hover = [f"{euros(point['annual_cost'])} and {number(point['co2_t'])} t a year" for point in front]
    for i, price in enumerate(cost_per_tonne(front), 1):
        hover[i] += f"<br>{number(price)} € a tonne avoided, from point {i}"
    return go.Scatter(
        name=chart_text(name),
        x=[point["co2_t"] for point in front],
        y=[point["annual_cost"] / 1e3 for point in front],
        mode="lines+markers" if len(front) > 1 else "markers",
        marker={"color": colour, "size": 12, "symbol": symbol},
        hovertext=hover,
        hoverinfo="text",
        cliponaxis=False,
    )


def _plane(traces: Sequence[go.Scatter], height: int) -> go.Figure:
    layout = {
        "height": height,
        "margin": {"l": 0, "r": 16, "t": 14, "b": 0},
        "dragmode": False,
        "legend": LEGEND,
        "xaxis": {"title": {"text": "CO₂ (t a year)", "standoff": 8}, "tickformat": ",~r", "fixedrange": True},
        "yaxis": {"title": {"text": "Annual cost (k€)"}, "tickformat": ",~r", "fixedrange": True},
    }
    return go.Figure(list(traces), layout)
