"""Charts of plans side by side. Each plan comes with its name, which is not yet escaped."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import accumulate
from typing import Any

import plotly.graph_objects as go

from domes_core.results.comparison import replacement
from domes_core.results.like_for_like import Totals, own_totals
from domes_core.results.plan import Plan
from domes_core.scenario.geometry import street_lengths_m
from domes_core.scenario.wording import size_unit
from domes_core.views.bars import bar, stacked
from domes_core.views.colours import ACCENT, NEUTRAL, carrier_colours, technology_colours
from domes_core.views.tables import cost_items
from domes_core.views.text import CAPITAL, label, number, shortened

Plans = Mapping[str, Plan]
_Sizes = dict[tuple[str, str], list[float]]
"""For each name and its unit, what exists and what is new."""
_OUTSIDE: dict[str, Any] = {"textposition": "outside", "cliponaxis": False}
_OPERATION = "Operation, whole year"
_MOST_STEPS = 12
_LONGEST_LABEL = 30


def _totals(plans: Iterable[Plan], totals: Sequence[Totals] | None) -> Sequence[Totals]:
    """Those given, in the order of the plans; or else each plan's own."""
    return totals or [own_totals(plan) for plan in plans]


def costs(plans: Plans, totals: Sequence[Totals] | None = None) -> go.Figure:
    """The annual cost, and beyond it, hatched, what paying for the existing parts would add."""
    parts = [
        ("Operating cost", [one.operating_cost for one in _totals(plans.values(), totals)], ACCENT, False),
        (CAPITAL, [plan.capital_cost for plan in plans.values()], NEUTRAL, False),
        ("What exists, if paid for", [replacement(plan).annual_cost for plan in plans.values()], NEUTRAL, True),
    ]
    bars = [bar(name, [v / 1e3 for v in eur], colour, "k€", hatched=hatched) for name, eur, colour, hatched in parts]
    for paid in bars[:2]:
        paid.update(text=[number(v) for v in paid.x], textposition="inside", textangle=0, textfont_color="white")
    figure = stacked([part for part in bars if any(part.x)], list(plans), "k€ a year", legend=True, row_px=30)
    return figure.update_layout(uniformtext={"minsize": 10, "mode": "hide"})


def co2(plans: Plans, totals: Sequence[Totals] | None = None) -> go.Figure:
    values = [one.co2_t for one in _totals(plans.values(), totals)]
    emitted = bar("CO₂", values, ACCENT, "t", text=[number(value) for value in values], textangle=0)
    return stacked([emitted], list(plans), "t a year", legend=False, row_px=30)


def cost_steps(first: Plan, second: Plan, totals: Sequence[Totals] | None = None) -> list[tuple[str, float, str]]:
    """Words, k€ and colour of each change from one annual cost to the other. The smallest share the last step.

    Of the whole year's operation, only the sum is known.
    """
    changes: dict[str, float] = defaultdict(float)
    colours = {}
    for sign, plan, total in zip((-1, 1), (first, second), _totals((first, second), totals), strict=True):
        if total.whole_year:
            changes[_OPERATION] += sign * total.operating_cost / 1e3
            colours[_OPERATION] = ACCENT
        for item in (item for item in cost_items(plan) if item.capital or not total.whole_year):
            changes[item.words] += sign * item.annual_cost / 1e3
            colours[item.words] = item.colour
    ranked = sorted((words for words in changes if abs(changes[words]) > 1e-6), key=lambda words: -abs(changes[words]))
    steps = [(shortened(words, _LONGEST_LABEL), changes[words], colours[words]) for words in ranked[:_MOST_STEPS]]
    rest = [changes[words] for words in ranked[_MOST_STEPS:]]
    return sorted(steps, key=lambda step: -step[1]) + [("All else", sum(rest), NEUTRAL)] * bool(rest)


def waterfall(plans: Plans, totals: Sequence[Totals] | None = None) -> go.Figure:
    """From the annual cost of the first of two plans to that of the second."""
    (first_name, first), (second_name, second) = plans.items()
    steps = cost_steps(first, second, totals)
    start, end = (one.annual_cost / 1e3 for one in _totals((first, second), totals))
    levels = list(accumulate([start, *(change for _, change, _ in steps)]))
    rows = [(first_name, start, ACCENT), *steps, (second_name, end, ACCENT)]
    names, values, colours = (list(column) for column in zip(*rows, strict=True))
    text = [number(values[0]), *(f"{'+' * (v > 0)}{number(v)}" for v in values[1:-1]), number(values[-1])]
    bars = bar("Annual cost", values, colours, "k€", base=[0, *levels[:-1], 0], text=text, **_OUTSIDE)
    figure = stacked([bars], names, "k€ a year", legend=False, row_px=24).update_layout(barmode="overlay", margin_r=40)
    low, span = min(levels), max(levels) - min(levels)
    if low > span > 0:  # From zero, the steps would be too small to see.
        figure.update_xaxes(range=[low - span / 3, low + 1.05 * span], title_text="k€ a year (the axis is cut)")
    return figure


def plant_sizes(plans: Plans) -> go.Figure | None:
    def sizes(plan: Plan) -> _Sizes:
        totals: _Sizes = defaultdict(lambda: [0.0, 0.0])
        for unit in plan.units:
            total = totals[unit.technology, size_unit(plan.scenario.technologies[unit.technology])]
            total[0] += unit.existing_size
            total[1] += unit.size - unit.existing_size
        return totals

    colours = {k: v for plan in plans.values() for k, v in technology_colours(plan.scenario).items()}
    return _paired(plans, sizes, colours, "kW, kWp or kWh")


def line_lengths(plans: Plans) -> go.Figure | None:
    def lengths(plan: Plan) -> _Sizes:
        totals: _Sizes = defaultdict(lambda: [0.0, 0.0])
        lengths_m = street_lengths_m(plan.scenario)
        for line in plan.lines:
            totals[line.carrier, "m"][0 if line.existing_kw else 1] += lengths_m[line.street]
        return totals

    colours = {k: v for plan in plans.values() for k, v in carrier_colours(plan.scenario).items()}
    return _paired(plans, lengths, colours, "m")


def _paired(plans: Plans, measure: Callable[[Plan], _Sizes], colours: dict[str, str], unit: str) -> go.Figure | None:
    """A bar for each plan, in a group for each technology or carrier."""
    measured = {name: measure(plan) for name, plan in plans.items()}
    groups = list(dict.fromkeys(group for sizes in measured.values() for group in sizes))
    if not groups:
        return None
    rows = [(group, name, sizes.get(group, [0.0, 0.0])) for group in groups for name, sizes in measured.items()]
    paint = [colours[group[0]] for group, _, _ in rows]
    places = [i + 0.5 * (i // len(plans)) for i in range(len(rows))]
    existing, new = (
        bar(words, [pair[i] for _, _, pair in rows], paint, "", hatched=i == 0).update(y=places, width=0.92)
        for i, words in enumerate(("Existing", "New"))
    )
    new.update(text=[f"{number(sum(pair))} {group[1]}" for group, _, pair in rows], **_OUTSIDE)
    names = [f"{shortened(label(group[0]), _LONGEST_LABEL)}, {name}" for group, name, _ in rows]
    figure = stacked([existing, new], names, unit + " (hatched: existing)" * any(existing.x), legend=False, row_px=30)
    return figure.update_yaxes(tickvals=places).update_layout(margin_r=60)
