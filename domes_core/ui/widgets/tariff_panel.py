"""Time-of-use periods, peak charges and limits: a carrier's, and those that some nodes have of their own."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from domes_core.scenario.edits import tariff_edits
from domes_core.scenario.edits.months import HOW, NAMES, months_text, read_months
from domes_core.scenario.edits.tariff_edits import PRICES, Ids
from domes_core.scenario.schema import HOURS, Carrier, Node, Period, Scenario, Tariff
from domes_core.timeseries import summaries
from domes_core.ui.text import count, label, node_label, number, plain
from domes_core.ui.widgets import charts, curves, fault_filters, fields, forms
from domes_core.views.colours import ACCENT, ORANGE

_DAYS = {"all": "Every day", "weekdays": "Mon to Fri", "weekends": "Sat and Sun"}
_MONTHS = dict(enumerate(NAMES, 1))
_WAYS = {"import_price": "Buying", "export_price": "Selling"}
_COLOURS = {"import_price": ACCENT, "export_price": ORANGE}
_LIMITS = {"import_price": ("max_import_kw", "bought"), "export_price": ("max_export_kw", "sold")}
_FIRST_LIMIT_KW = 1000.0
_INHERITED = "As the carrier"
_TIGHT: dict[str, Any] = {"vertical_alignment": "bottom", "gap": "xsmall"}


def periods(scenario: Scenario, carrier: str, ids: Ids, tariff: Tariff, key: str) -> None:
    """A row for each period. In a node's narrow panel, each is a card."""
    traded = scenario.carriers.get(carrier, Carrier())
    ways = [way for way in PRICES if any(getattr(part, way) is not None for part in (traded, *tariff.periods))]
    with st.container(gap="xsmall"):
        for position, period in enumerate(tariff.periods):
            edit = partial(tariff_edits.set_period, carrier=carrier, ids=ids, position=position)
            form = forms.Form(f"{key}:period:{position}", period, edit)
            if ids is None:
                places = list(st.columns([2, 1.3, 1.1, 1.8, *[1.7] * len(ways), 0.4], **_TIGHT))
            else:
                with st.container(border=True, gap="xsmall"):
                    days, remove_at = st.columns([5, 1], **_TIGHT)
                    places = [days, *st.columns(2, **_TIGHT), st.container()]
                    places += [*(st.columns(len(ways), **_TIGHT) if ways else ()), remove_at]
            _period(form, period, ways, places, "visible" if ids is not None or not position else "collapsed")
            with places[-1]:
                remove = partial(tariff_edits.remove_period, carrier=carrier, ids=ids, position=position)
                options = {"key": f"{form.key}:remove", "type": "tertiary", "help": f"Remove period {position + 1}"}
                fields.button(":material/delete:", remove, **options)
    if ways:  # A new period has no price yet, or it would hide those before it.
        new = Period(from_hour=22, to_hour=6) if tariff.periods else Period(from_hour=8, to_hour=20, days="weekdays")
        add = partial(tariff_edits.add_period, carrier=carrier, ids=ids, period=new)
        hint = "Hours with another price, such as a peak or a night rate. Where periods overlap, the last wins."
        fields.button("Add a period", add, key=f"{key}:add_period", icon=":material/add:", help=hint)


def _period(form: forms.Form, period: Period, ways: list[str], places: Sequence[Any], labels: str) -> None:
    days, first, last, months, *prices, _ = places
    with days:
        hint = "The days of the week on which it holds. 1 January counts as a Monday."
        forms.pick(
            "Days", period.days, _DAYS, form.setter("days"), f"{form.key}:days", help=hint, label_visibility=labels
        )
    for place, words, name, least, hint in (
        (first, "From (h)", "from_hour", 0.0, "The hour at which it begins, 0 to 23."),
        (last, "To (h)", "to_hour", 1.0, "The hour at which it ends, 1 to 24. From 22 to 6 is the night."),
    ):
        with place:
            limits: dict[str, Any] = {"min_value": least, "max_value": least + HOURS - 1, "label_visibility": labels}
            form.number(words, name, hint, whole=True, **limits)
    with months:
        fields.field(
            st.text_input,
            "Months",
            months_text(period.months),
            lambda scenario, text: form.edit(scenario, months=read_months(text)),
            key=f"{form.key}:months",
            placeholder="All year",
            help=f"The months in which it holds. {HOW}",
            label_visibility=labels,
        )
    for place, way in zip(prices, ways, strict=True):
        with place:
            hint = f"The {_WAYS[way].lower()} price in these hours. Empty leaves it as it is."
            options = {"optional": True, "min_value": None, "placeholder": "Same", "label_visibility": labels}
            form.number(f"{_WAYS[way].removesuffix('ing')} (€/kWh)", way, hint, **options)


def _mean_price(scenario: Scenario, way: str, carrier: Carrier) -> float:
    """What a node's own price starts from."""
    values = summaries.hourly_values(scenario, getattr(carrier, way) or 0.0)
    return 0.0 if values is None else float(f"{values.mean():.6g}")


def charge_and_limits(form: forms.Form, carrier: Carrier, *, own: bool = False) -> None:
    """Only in the directions in which the carrier is traded, or for which something is stated."""
    if carrier.import_price is not None or form.states("peak_charge"):
        hint = "Paid each year on the highest hourly purchase of each node that buys."
        empty = _INHERITED if own else "None"
        form.number("Peak charge (€ per kW a year)", "peak_charge", hint, optional=True, placeholder=empty)
    for way, (name, done) in _LIMITS.items():
        if getattr(carrier, way) is not None or form.states(name):
            hint = f"The most that can be {done} in an hour, at each node that trades. A series can vary it."
            none = _INHERITED if own else "No limit"
            form.hourly(f"{_WAYS[way]} limit", "kW", name, hint, start=_FIRST_LIMIT_KW, none=none, stacked=own)


def summary(scenario: Scenario, name: str) -> list[str]:
    """What a carrier's folded fields hold, so that none of it is overlooked."""
    carrier = scenario.carriers[name]
    lines = [count(len(carrier.periods), "time-of-use period")] if carrier.periods else []
    if carrier.peak_charge:
        lines.append(f"A peak charge of {carrier.peak_charge:,.10g} € per kW a year")
    for way, (key, _) in _LIMITS.items():
        if (limit := getattr(carrier, key)) is not None:
            most = f"by the series {limit}" if isinstance(limit, str) else f"to {number(limit)} kW"
            lines.append(f"{_WAYS[way]} is limited {most}")
    if own := [node for node in scenario.nodes if name in node.tariffs]:
        more = f" and {len(own) - 1:,} more" if len(own) > 1 else ""
        lines.append(f"A tariff of its own at {node_label(own[0])}{more}")
    return lines


def own_tariffs(scenario: Scenario, nodes: Sequence[Node], key: str) -> None:
    """A fold for each carrier that some of these nodes trade, or have a tariff for."""
    for name in dict.fromkeys([*scenario.carriers, *(name for node in nodes for name in node.tariffs)]):
        if some := [node for node in nodes if name in node.tariffs or tariff_edits.trades(scenario, node, name)]:
            box = st.expander(plain(f"{label(name)} tariff"), key=f"tariff:{name}", on_change="rerun")
            if box.open:
                with box:
                    if len(some) < len(nodes):
                        st.caption(f"For {count(len(some), 'node')} of the selection: the others do not trade it.")
                    _own_tariff(scenario, some, name, f"{key}:tariff:{name}")
            elif own := sum(name in node.tariffs for node in some):
                st.caption("It has its own." if len(nodes) == 1 else f"Their own at {count(own, 'node')}.")


def _own_tariff(scenario: Scenario, nodes: Sequence[Node], name: str, key: str) -> None:
    ids, carrier = [node.id for node in nodes], scenario.carriers.get(name, Carrier())
    tariff, *others = tariffs = [node.tariffs.get(name, Tariff()) for node in nodes]
    form = forms.Form(key, tariff, partial(tariff_edits.set_tariff, carrier=name, ids=ids), others)
    forms.problems(partial(fault_filters.of_export_price, name))
    for way in PRICES:
        if getattr(carrier, way) is not None or form.states(way):
            hint = "A price that is given here is free of the carrier's time-of-use periods."
            start = _mean_price(scenario, way, carrier)
            form.hourly(f"{_WAYS[way]} price", "€/kWh", way, hint, start=start, none=_INHERITED, stacked=True)
    charge_and_limits(form, carrier, own=True)
    if form.mixed("periods"):
        first = next(node for node, held in zip(nodes, tariffs, strict=True) if held.periods)
        st.caption("Their time-of-use periods differ.")
        share = partial(form.edit, periods=first.tariffs[name].periods)
        fields.button(plain(f"Give all those of {node_label(first)}"), share, key=f"{key}:share")
    else:
        periods(scenario, name, ids, tariff, key)
    if tariff.periods and not any(form.mixed(field) for field in ("periods", *PRICES)):
        price_chart(scenario, name, nodes[0], 170)
    if any(name in node.tariffs for node in nodes):
        remove = partial(tariff_edits.remove_tariff, carrier=name, ids=ids)
        fields.button("Back to the carrier's tariff", remove, key=f"{key}:remove", type="tertiary")


def price_chart(scenario: Scenario, carrier: str, node: Node | None, height: int) -> None:
    """Prices that vary: a week if there are periods, and else the year."""
    prices = summaries.prices(scenario, carrier, node)
    own = [node.tariffs[carrier]] if node and carrier in node.tariffs else []
    stated = [period for tariff in (scenario.carriers.get(carrier, Carrier()), *own) for period in tariff.periods]
    lines = [curves.Curve(f"{_WAYS[way]} price", values, _COLOURS[way]) for way, values in prices.items()]
    if lines and stated:
        _week(lines, next((period.months[0] for period in reversed(stated) if period.months), 1), carrier, height)
    elif any(np.ptp(line.values) for line in lines):
        curves.show(lines, "Year", "€/kWh", "prices", height, peaks=False)


def _week(lines: Sequence[curves.Curve], month: int, key: str, height: int) -> None:
    slot = st.container()
    weeks = [np.array([summaries.week_in(line.values, other) for line in lines]) for other in _MONTHS]
    if any((week != weeks[0]).any() for week in weeks):
        texts = {other: f"A week in {name}" for other, name in _MONTHS.items()}
        options: dict[str, Any] = {"key": f"price_month:{key}:{month}", "label_visibility": "collapsed"}
        month = st.selectbox("Month shown", texts, month - 1, format_func=texts.__getitem__, **options)
    with slot:
        shown = [line._replace(values=values) for line, values in zip(lines, weeks[month - 1], strict=True)]
        charts.show(_steps(shown, height), f"price_week:{key}")


def _steps(lines: Sequence[curves.Curve], height: int) -> Any:
    """From Monday to Sunday, each price held to the end of its hour."""
    hours = np.datetime64("2018-01-01T00:00") + np.arange(7 * HOURS + 1).astype("timedelta64[h]")
    held = [line._replace(values=np.append(line.values, line.values[-1])) for line in lines]
    chart = curves.against(hours, held, "", "€/kWh", height).update_traces(line_shape="hv")
    days = {"tickformat": "%a", "dtick": 86_400_000, "ticklabelmode": "period", "hoverformat": "%A, %H:00"}
    return chart.update_xaxes(type="date", title=None, **days)
