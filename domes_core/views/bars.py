"""What the charts of a plan are made of."""

import math
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from domes_core.views.text import chart_text, number, shortened

LEGEND = {"orientation": "h", "y": 1, "yanchor": "bottom", "traceorder": "normal"}


def figure(traces: Sequence[Any], height: int, **layout: Any) -> go.Figure:
    return go.Figure(
        list(traces), {"height": height, "margin": {"l": 0, "r": 10, "t": 4, "b": 0}, "dragmode": False, **layout}
    )


def marker(colour: Any, hatched: bool) -> dict[str, Any]:
    pattern = {"shape": "/", "size": 6, "solidity": 0.5, "fillmode": "replace"} if hatched else {}
    return {"color": colour, "line": {"width": 0}, "pattern": pattern}


def bar(name: str, values: Sequence[float], colour: Any, unit: str, *, hatched: bool = False, **more: Any) -> go.Bar:
    """One horizontal series, with a value for each row."""
    return go.Bar(
        name=chart_text(name),
        x=list(values),
        y=list(range(len(values))),
        orientation="h",
        marker=marker(colour, hatched),
        hovertext=[chart_text(f"{name}: {number(value)} {unit}") for value in values],
        hoverinfo="text",
        **more,
    )


def compares(chart: go.Figure) -> bool:
    """Whether it has more than one bar. A single one says no more than its figure."""
    return any(len(series.y) > 1 for series in chart.data)


def stacked(bars: list[go.Bar], rows: list[str], unit: str, *, legend: bool, row_px: int = 26) -> go.Figure:
    ticks = {"tickvals": list(range(len(rows))), "ticktext": [chart_text(shortened(row, 60)) for row in rows]}
    return figure(
        bars,
        60 + row_px * max(len(rows), 2) + (20 + 20 * math.ceil(len(bars) / 5)) * legend,
        barmode="relative",
        showlegend=legend,
        legend=LEGEND,
        xaxis={"title": {"text": unit, "standoff": 10}, "tickformat": ",~r"},
        yaxis={**ticks, "autorange": "reversed"},
    )
