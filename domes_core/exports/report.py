"""A plan as one HTML file, which holds its own charts and asks for nothing from outside."""

import json
import re
from pathlib import Path

import jinja2
import plotly.graph_objects as go
from markupsafe import Markup, escape
from plotly.offline import get_plotlyjs

from domes_core.errors import refuse
from domes_core.exports.council import council
from domes_core.exports.inputs import input_tables
from domes_core.exports.studies import Extras
from domes_core.exports.svg_map import WIDTH, svg_map
from domes_core.results.energy import balance
from domes_core.results.pathway.path import Pathway
from domes_core.results.plan import Plan
from domes_core.views import flows, money, ordering, pathway, tables
from domes_core.views.answer import about_reference, answer, assumptions, limits
from domes_core.views.business.language import Language
from domes_core.views.capacity import capacity_charts
from domes_core.views.text import chart_text, day_label, label

FORMAT = 1


def report(plan: Plan, more: Extras, language: str = "en") -> bytes:
    """The council's pages and their annex. In English, the technical annex follows."""
    if more.pathway:
        return _roadmap(more.pathway, language)
    say, english = Language(language, more.business.terms.currency), language == "en"
    page = _template("report.html").render(
        format=FORMAT,
        scenario=plan.scenario,
        say=say,
        council=council(more.business, say),
        map=svg_map(plan, say),
        technical=_relabelled(_technical(plan, more), say.currency) if english else "",
        plotly=Markup(get_plotlyjs()) if english else "",
    )
    return page.encode()


def _roadmap(path: Pathway, language: str) -> bytes:
    """In place of the pages for one plan, which would take all that earlier stages built as free."""
    if language != "en":
        raise refuse("Language (--language)", "A pathway's report is only written in English.", "Leave it out.")
    say, maps = Language(language, path.scenario.business.currency), list(map(svg_map, path.plans))
    stages = [(year, pathway.stage_words(path, t), maps[t]) for t, year in enumerate(path.years)]
    body = _template("roadmap.html").render(
        path=path,
        say=say,
        technical=True,
        section=pathway.section(path),
        stages=stages,
        inputs=input_tables(path.plans[-1]),
    )
    parts = {"council": None, "technical": _relabelled(body, say.currency), "plotly": Markup(get_plotlyjs())}
    return (
        _template("report.html").render(format=FORMAT, scenario=path.scenario, say=say, map=maps[0], **parts).encode()
    )


def _template(name: str) -> jinja2.Template:
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    environment.filters |= {"chart": _chart, "in_words": tables.in_words}
    return environment.get_template(name)


def _relabelled(page: str, currency: str) -> Markup:
    """The technical views all write euros. In a chart the sign is escaped as JSON, inside an attribute."""
    if currency == "€":
        return Markup(page)
    in_chart, in_text = escape(json.dumps(chart_text(currency))[1:-1]), escape(currency)

    def labelled(text: str, label: str) -> str:
        return re.sub(r"(\b[kM])?(?:€|\\u20ac)", lambda found: f"{found[1]} {label}" if found[1] else label, text)

    parts = re.split(r'(data-chart="[^"]*")', page)
    return Markup("".join(labelled(part, in_chart if i % 2 else in_text) for i, part in enumerate(parts)))


def _technical(plan: Plan, more: Extras) -> str:
    found = answer(plan)
    costs = {"Where the annual cost goes": money.cost_split(plan)}
    if not found.reference.gaps:
        costs["Annual cost against the reference"] = money.cost_against_reference(plan, found.reference)
        costs["CO₂ against the reference"] = money.co2_against_reference(plan, found.reference)
    search = {"The best annual cost while the search ran": money.search_progress(plan)} if plan.convergence else {}
    studies, order = more.study_sections(), more.order_section()
    for caption in ordering.BY_LINE.values():
        order.tables.pop(caption, None)
    return _template("technical.html").render(
        scenario=plan.scenario,
        answer=found,
        reference=about_reference(plan, found.reference),
        capacities=capacity_charts(plan),
        costs=costs,
        cost_table=tables.costs(plan),
        operation=_operation(plan),
        indicators=tables.indicators(plan),
        indicator_notes=tables.INDICATOR_NOTES,
        search=search,
        assumptions=assumptions(plan),
        inputs=input_tables(plan),
        limits=limits(plan),
        verdict=studies[0].paragraphs[0] if more.check else "",
        sections=[*studies, order],
    )


def _chart(figure: go.Figure) -> str:
    """As JSON, which the template escapes into an attribute."""
    figure.update_layout(template="plotly_white", width=WIDTH, font={"color": "#24303b"})
    return figure.to_json()


def _operation(plan: Plan) -> dict[str, go.Figure]:
    terms = balance(plan)
    charts = {"A year's energy, from source to use": flows.sankey(plan, terms)} if terms else {}
    for carrier in dict.fromkeys(flow.carrier for flow in terms):
        charts[f"{label(carrier)} through the year"] = flows.year_balance(plan, terms, carrier)
        if any((flow.carrier, flow.kind) == (carrier, "demand") for flow in terms):
            day = flows.peak_day(plan, terms, carrier)
            title = f"{label(carrier)} on {day_label(day)}, the day of its peak"
            charts[title] = flows.day_balance(plan, terms, carrier, day)
        if (content := flows.store_content(plan, carrier)) is not None:
            charts[f"{label(carrier)} in store"] = content
    return charts
