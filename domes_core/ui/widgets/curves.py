"""Charts of hourly series and of efficiencies."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from domes_core.scenario.schema import DAYS, HOURS
from domes_core.scenario.wording import when
from domes_core.ui.text import chart_text
from domes_core.ui.widgets import charts

VIEWS = ("Year", "Week", "Duration curve")
_MONDAY_MS = 1_514_764_800_000
"""1 January 2018: a year that begins on a Monday, as the generated profiles do, and has 365 days."""
_HOUR_MS = 3_600_000
_WEEK = 7 * HOURS


class Curve(NamedTuple):
    name: str
    values: np.ndarray
    colour: str
    dash: str = "solid"


def date_of(day: int) -> str:
    """A day of the year, counted from 1."""
    return when((day - 1) * HOURS).partition(" at ")[0]


def view_picker(key: str, first: str = VIEWS[0]) -> str:
    options: dict[str, Any] = {"default": first, "required": True, "label_visibility": "collapsed"}
    return st.segmented_control("View", VIEWS, key=f"view:{key}", **options) or first


def show(curves: Sequence[Curve], view: str, unit: str, key: str, height: int, *, peaks: bool = True) -> None:
    """Hourly series in one of the `VIEWS`. The week starts as the one with the highest hour."""
    if view == "Week":
        peak = int(np.argmax([curve.values for curve in curves]) % (DAYS * HOURS))
        slot = st.container()
        options: dict[str, Any] = {"format": "Week %d", "key": f"week:{key}", "label_visibility": "collapsed"}
        week = st.slider("Week of the year", 1, 53, peak // _WEEK + 1, **options)
        with slot:
            charts.show(_week(curves, week, unit, height - 50), key)
    elif view == "Year":
        charts.show(_year(curves, unit, height, peaks), key)
    else:
        charts.show(_duration(curves, unit, height), key)


def _year(curves: Sequence[Curve], unit: str, height: int, peaks: bool) -> go.Figure:
    days, traces = {"x0": _MONDAY_MS, "dx": HOURS * _HOUR_MS}, []
    for curve in curves:
        by_day = curve.values.reshape(DAYS, HOURS)
        traces.append(_line(curve._replace(values=by_day.mean(axis=1)), **days))
        if peaks:
            highest = curve._replace(name=f"{curve.name}, day's peak", values=by_day.max(axis=1))
            traces.append(_line(highest, opacity=0.3, **days))
    axis = {"type": "date", "tickformat": "%b", "dtick": "M1", "hoverformat": "%-d %B", "ticklabelmode": "period"}
    return figure(traces, height, axis, f"{unit}, day's mean" if unit else "Day's mean")


def _week(curves: Sequence[Curve], week: int, unit: str, height: int) -> go.Figure:
    start = min((week - 1) * _WEEK, DAYS * HOURS - _WEEK)
    hours = {"x0": _MONDAY_MS + start * _HOUR_MS, "dx": _HOUR_MS}
    traces = [_line(curve._replace(values=curve.values[start : start + _WEEK]), **hours) for curve in curves]
    return figure(traces, height, {"type": "date", "tickformat": "%-d %b", "hoverformat": "%-d %B, %H:00"}, unit)


def _duration(curves: Sequence[Curve], unit: str, height: int) -> go.Figure:
    hours = np.unique(np.r_[0:100, 100 : DAYS * HOURS : 10, DAYS * HOURS - 1])
    traces = [_line(curve._replace(values=np.sort(curve.values)[::-1][hours]), x=hours + 1) for curve in curves]
    return figure(traces, height, {"title": "Hours a year at or above this level", "tickformat": ","}, unit)


def against(x: np.ndarray, curves: Sequence[Curve], x_title: str, y_title: str, height: int) -> go.Figure:
    return figure([_line(curve, x=x) for curve in curves], height, {"title": x_title, "hoverformat": ".0f"}, y_title)


def _line(curve: Curve, **more: Any) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": chart_text(curve.name),
        "y": curve.values,
        "line": {"color": curve.colour, "dash": curve.dash, "width": 1.8},
        "hovertemplate": "%{y:,.3~r}",
        **more,
    }


def figure(traces: list[dict[str, Any]], height: int, xaxis: dict[str, Any], y_title: str) -> go.Figure:
    layout = {
        "height": height,
        "margin": {"l": 0, "r": 10, "t": 4, "b": 0},
        "dragmode": False,
        "hovermode": "x unified",
        "hoverlabel": {"namelength": -1},
        "showlegend": True,
        "legend": {"orientation": "h", "y": 1, "yanchor": "bottom"},
        "xaxis": xaxis,
        "yaxis": {"title": chart_text(y_title), "rangemode": "tozero", "tickformat": ",~r"},
    }
    return go.Figure(traces, layout)
