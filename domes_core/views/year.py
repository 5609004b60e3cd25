"""The check of the full year, in words, a chart and tables. All text is plain."""

import datetime
from collections.abc import Sequence

import pandas as pd
import plotly.graph_objects as go

from domes_core.results.year_check import Failure, Outage, YearCheck, by_hour
from domes_core.scenario.schema import DAYS, HOURS, Carrier, Scenario
from domes_core.scenario.wording import node_title, when
from domes_core.views.bars import LEGEND, figure
from domes_core.views.colours import carrier_colours
from domes_core.views.rules import percent
from domes_core.views.section import Section
from domes_core.views.text import chart_text, count, day_label, euros, label, number

MOST_ROWS = 15
METHOD = (
    "The plan's sizes are fixed, and it is run through all 8,760 hours, with whole on/off states and with stores"
    " carried from day to day. Each hour's weather and demand are known in advance. What goes unmet costs nothing here."
)
_KINDS = {"unmet": "lacking", "surplus": "with nowhere to go"}
_NEW_YEAR = datetime.date(2023, 1, 1)


def _energy(kwh: float) -> str:
    return f"{number(kwh / 1000)} MWh" if kwh >= 1e4 else f"{number(kwh)} kWh"


def _noun(name: str) -> str:
    """For the middle of a sentence."""
    words = label(name)
    return words if words[1:2].isupper() else words[:1].lower() + words[1:]


def _place(part: Failure | Outage) -> str:
    return node_title(part.node, part.name)


def _change(real: float, typical: float) -> str:
    if not typical:
        return ""
    points = round(100 * (real - typical) / abs(typical), 1)
    return f"{points:+.1f} %" if points else "0.0 %"


def verdict(check: YearCheck) -> str:
    """One line."""
    if check.holds:
        said = "The plan holds in all 8,760 hours of the year."
    else:
        kinds = {kind: {h for f in check.failures if f.kind == kind for h in f.hours} for kind in _KINDS}
        kwh = {kind: _energy(sum(f.energy_kwh for f in check.failures if f.kind == kind)) for kind in _KINDS}
        parts = {
            "unmet": f"{kwh['unmet']} of demand goes unmet in {count(len(kinds['unmet']), 'hour')}",
            "surplus": f"{kwh['surplus']} has nowhere to go in {count(len(kinds['surplus']), 'hour')}",
        }
        said = f"The plan does not hold all year: {', and '.join(parts[kind] for kind in kinds if kinds[kind])}."
    over = f" Its CO₂ is {number(check.over_cap_t)} t above the cap." if check.over_cap_t else ""
    for carrier, least in check.missed_shares.items():
        share = percent(check.renewable_shares[carrier])
        over += f" Its {_noun(carrier)} network is {share} renewable, below the least of {percent(least)}."
    return f"{said} In the real year it costs {euros(check.annual_cost)}.{over}"


def totals(check: YearCheck) -> pd.DataFrame:
    rows = [
        ("Annual cost", euros(check.typical_annual_cost), euros(check.annual_cost)),
        ("CO₂", f"{check.typical_co2_t:,.1f} t", f"{check.co2_t:,.1f} t"),
    ]
    changes = [_change(check.annual_cost, check.typical_annual_cost), _change(check.co2_t, check.typical_co2_t)]
    if check.co2_cap_t is not None:
        rows.append(("CO₂ cap", f"{check.co2_cap_t:,.1f} t", "exceeded" if check.over_cap_t else "kept"))
        changes.append("")
    return pd.DataFrame(rows, columns=["Figure", "Typical days", "Real year"]).assign(Change=changes)


def failure_sentences(check: YearCheck) -> list[str]:
    """One for each kind and carrier."""
    said = []
    for (kind, carrier), hourly in by_hour(check.failures).items():
        kwh, worst = sum(hourly.values()), max(hourly, key=hourly.__getitem__)
        demand_kwh = check.demand_kwh.get(carrier) if kind == "unmet" else None
        share = f" ({number(100 * kwh / demand_kwh)} % of the demand)" if demand_kwh else ""
        said.append(
            f"{label(carrier)} {_KINDS[kind]}: {_energy(kwh)}{share} in {count(len(hourly), 'hour')},"
            f" at most {number(hourly[worst])} kW on {when(worst)}."
        )
    return said


def places(failures: Sequence[Failure]) -> pd.DataFrame:
    """The largest failures, and the others in one row."""
    rows = [
        (
            _place(f),
            f"{label(f.carrier)} {_KINDS[f.kind]}",
            f"{len(f.hours):,}",
            number(f.energy_kwh),
            number(f.peak_kw),
            when(f.worst_hour),
        )
        for f in failures[:MOST_ROWS]
    ]
    if rest := failures[MOST_ROWS:]:
        hours, kwh = len({hour for f in rest for hour in f.hours}), sum(f.energy_kwh for f in rest)
        rows.append((f"{len(rest):,} more", "", f"{hours:,}", number(kwh), number(max(f.peak_kw for f in rest)), ""))
    return pd.DataFrame(rows, columns=["Where", "What", "Hours", "Energy (kWh)", "Most (kW)", "Worst hour"])


def outage_sentences(check: YearCheck) -> list[str]:
    if (outage := check.outage) is None:
        return ["The plan has no plant that can be dispatched, so no outage was tried."]
    day = "the day of highest demand (the air temperature is not known)"
    if outage.air_temperature_c is not None:
        day = f"the coldest day ({outage.air_temperature_c:.1f} °C on average)"
    plant = f"{_noun(outage.technology)} of {number(outage.size_kw)} kW at {_place(outage)}"
    said = [f"The largest plant, the {plant}, fails for all of {day_label(outage.day)}, {day}."]
    for (_, carrier), hourly in by_hour(outage.lost).items():
        buildings = count(sum(f.carrier == carrier for f in outage.lost), "building")
        kwh, kw = _energy(sum(hourly.values())), number(max(hourly.values()))
        said.append(f"{kwh} of {_noun(carrier)} is lost, at most {kw} kW, in {buildings}.")
    anyway = [
        kw
        for (kind, _), hourly in by_hour(check.failures).items()
        for hour, kw in hourly.items()
        if kind == "unmet" and hour // HOURS + 1 == outage.day
    ]
    if not outage.lost:
        said.append("The other plants and the stores meet all demand.")
    elif anyway:
        said.append(f"Even with that plant, the day lacks {_energy(sum(anyway))}.")
    return said


def added_sentence(check: YearCheck) -> str:
    listed = f": {', '.join(map(day_label, check.added_days))}" if len(check.added_days) <= 6 else ""
    return f"It was sized again with {count(len(check.added_days), 'more real day')}{listed}."


def failure_chart(check: YearCheck) -> go.Figure:
    """Each failing hour by its date and time of day, larger where more kW fail."""
    colours = carrier_colours(Scenario(format=1, carriers=dict.fromkeys(check.demand_kwh, Carrier())))
    groups = by_hour(check.failures)
    largest = max((kw for hourly in groups.values() for kw in hourly.values()), default=1.0)
    traces = [
        go.Scatter(
            name=chart_text(name := f"{label(carrier)} {_KINDS[kind]}"),
            x=[str(_NEW_YEAR + datetime.timedelta(hour // HOURS)) for hour in hourly],
            y=[hour % HOURS for hour in hourly],
            mode="markers",
            marker={
                "color": colours.get(carrier),
                "symbol": "circle" if kind == "unmet" else "diamond-open",
                "size": [round(4 + 10 * (kw / largest) ** 0.5, 1) for kw in hourly.values()],
                "line": {"width": 0 if kind == "unmet" else 1},
            },
            hovertext=[chart_text(f"{name}: {number(kw)} kW on {when(hour)}") for hour, kw in hourly.items()],
            hoverinfo="text",
        )
        for (kind, carrier), hourly in groups.items()
    ]
    ends = [str(_NEW_YEAR + datetime.timedelta(days)) for days in (-3, DAYS + 2)]
    ticks = range(0, HOURS, 6)
    return figure(
        traces,
        300,
        showlegend=True,
        legend=LEGEND | {"itemsizing": "constant"},
        xaxis={"type": "date", "range": ends, "dtick": "M1", "tickformat": "%b", "ticklabelmode": "period"},
        yaxis={"range": [-1, HOURS], "tickvals": list(ticks), "ticktext": [f"{hour:02d}:00" for hour in ticks]},
    )


def section(check: YearCheck) -> Section:
    tables = {"Typical days and the real year": totals(check)}
    if check.failures:
        tables["Where it fails"] = places(check.failures)
    if check.outage and check.outage.lost:
        tables["Lost without the largest plant"] = places(check.outage.lost)
    paragraphs = [verdict(check), *check.notes, *[added_sentence(check)] * bool(check.added_days)]
    paragraphs += [*failure_sentences(check), " ".join(outage_sentences(check)), METHOD]
    return Section(
        "Does it hold all year?", paragraphs, {"When it fails": failure_chart(check)} if check.failures else {}, tables
    )
