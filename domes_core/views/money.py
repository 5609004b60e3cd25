"""Charts of what a plan costs (Fig. 7 and 11)."""

from collections.abc import Sequence

import plotly.graph_objects as go

from domes_core.results.plan import Plan
from domes_core.results.reference import Reference
from domes_core.views.bars import bar, figure, stacked
from domes_core.views.colours import ACCENT, NEUTRAL
from domes_core.views.tables import cost_items
from domes_core.views.text import CAPITAL, euros, number, shortened


def cost_split(plan: Plan) -> go.Figure:
    """Each part of the annual cost. What is sold points the other way."""
    items = [item for item in cost_items(plan) if abs(item.annual_cost) > 1e-3]
    colours = [item.colour for item in items]
    bars = [
        bar(words, [i.annual_cost / 1e3 * (i.capital == capital) for i in items], colours, "k€")
        for capital, words in ((True, CAPITAL), (False, "Operating cost"))
    ]
    rows = [f"{shortened(i.words, 30)}{' (capital, upkeep)' * i.capital}, {euros(i.annual_cost)}" for i in items]
    return stacked(bars, rows, "k€ a year", legend=False)


def cost_against_reference(plan: Plan, reference: Reference) -> go.Figure:
    costs = {
        "Operating cost": (plan.operating_cost / 1e3, reference.operating_cost / 1e3),
        CAPITAL: (plan.capital_cost / 1e3, reference.capital_cost / 1e3),
    }
    return against_reference(costs, "k€ a year")


def co2_against_reference(plan: Plan, reference: Reference) -> go.Figure:
    return against_reference({"CO₂": (plan.co2_t, reference.co2_t)}, "t a year")


def search_progress(plan: Plan) -> go.Figure:
    """The convergence of a finished search, with the lower bound where there is one."""
    chart = convergence(plan.convergence, 0, 280)
    if plan.lower_bound is not None:
        line = {"color": NEUTRAL, "dash": "dash"}
        chart.add_hline(plan.lower_bound / 1e3, line=line, annotation_text="No plan costs less")
    return chart


def convergence(points: Sequence[Sequence[float]], elapsed_s: float, height: int = 170) -> go.Figure:
    """The best annual cost over the time of the search."""
    seconds, costs = [point[0] for point in points], [point[1] / 1e3 for point in points]
    line = {"shape": "hv", "color": ACCENT}
    x, y = [*seconds, max(elapsed_s, seconds[-1])], [*costs, costs[-1]]
    trace = go.Scatter(
        x=x,
        y=y,
        mode="lines+markers",
        line=line,
        marker={"size": 4},
        hovertemplate="%{y:,.1f} k€ at %{x:.0f} s<extra></extra>",
    )
    return figure([trace], height, xaxis={"title": "Seconds", "rangemode": "tozero"}, yaxis_title="k€ a year")


def against_reference(parts: dict[str, tuple[float, float]], unit: str) -> go.Figure:
    """Two stacked bars. Each part has its value in the plan and in the reference."""
    rows = ["Plan", "Reference"]
    bars = [
        bar(name, values, colour, unit, text=[number(value) for value in values])
        for (name, values), colour in zip(parts.items(), (ACCENT, NEUTRAL), strict=False)
    ]
    return stacked(bars, rows, unit, legend=len(parts) > 1, row_px=32)
