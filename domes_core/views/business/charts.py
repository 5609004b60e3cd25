"""The operator's charts."""

import plotly.graph_objects as go

from domes_core.business.case import BusinessCase
from domes_core.views.bars import LEGEND, figure
from domes_core.views.business.language import Language
from domes_core.views.business.operator import cash_so_far
from domes_core.views.colours import ACCENT, NEUTRAL
from domes_core.views.text import chart_text

_HEIGHT = 280


def cash_flow(case: BusinessCase, say: Language) -> go.Figure:
    so_far = cash_so_far(case) / 1e3
    each = (case.accounts.cash_flow - case.accounts.rows["residual_value"]) / 1e3
    hover = "Year %{x}: %{y:,.0f}<extra></extra>"
    traces = [
        go.Bar(y=each, name="In the year, without the residual value", marker_color=NEUTRAL, hovertemplate=hover),
        go.Scatter(y=so_far, name=say("flow.so_far"), line_color=ACCENT, hovertemplate=hover),
    ]
    money = {"title": chart_text(say("thousand")), "tickformat": ",~r"}
    return figure(traces, _HEIGHT, legend=LEGEND, xaxis_title=say("year"), yaxis=money)


def sign_up(case: BusinessCase, say: Language) -> go.Figure:
    """The break-even price by the share that joins, and the tariff if one is stated."""
    shares = [100 * point.share for point in case.sign_up]
    prices = [say.price_factor * point.break_even_price for point in case.sign_up]
    hover = "%{x:.0f} %: %{y:.2f}<extra></extra>"
    traces = [go.Scatter(x=shares, y=prices, name=say("break_even"), line_color=ACCENT, hovertemplate=hover)]
    if case.assumptions.price is not None:
        line, price = {"color": NEUTRAL, "dash": "dash"}, [say.price_factor * case.price] * len(shares)
        traces.append(go.Scatter(x=shares, y=price, name="Unit price", mode="lines", line=line, hovertemplate=hover))
    axis = {"title": chart_text(say.price_unit), "rangemode": "tozero"}
    return figure(
        traces, _HEIGHT, showlegend=True, legend=LEGEND, xaxis_title=f"{say('sign_up.joining')} (%)", yaxis=axis
    )
