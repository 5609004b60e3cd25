"""Words and numbers as the planner sees them, and users' text made safe for whatever shows it."""

import html
import re
from functools import lru_cache

from domes_core.results.plan import Line
from domes_core.scenario.schema import HOURS, Node, Scenario, Street
from domes_core.scenario.wording import node_title, size_in_runs, when

_LABELS = {"pv": "PV", "chp": "CHP", "co2": "CO₂"}
CAPITAL = "Capital and upkeep"
"""A plan's `capital_cost`: the investment paid off over its lifetime, and the upkeep that is a share of it."""


def chart_text(text: str) -> str:
    """For Plotly's labels, legends and hover text, which read some HTML, `%{...}` and `$...$`."""
    return html.escape(text, quote=False).replace("%{", "&#37;{").replace("$", "&#36;")


@lru_cache(maxsize=1024)
def label(name: str) -> str:
    """A carrier, technology or role in words: `heat_pump` is "Heat pump". Not yet escaped."""
    words = " ".join(_LABELS.get(word, word) for word in name.split("_"))
    return words[:1].upper() + words[1:]


def in_sentence(name: str) -> str:
    """The same for the middle of a sentence: "heat pump", but "CHP"."""
    return name.replace("_", " ") if label(name)[1:] == name.replace("_", " ")[1:] else label(name)


def node_label(node: Node) -> str:
    """The one name of a node, on every page and in the report. Not yet escaped."""
    return node_title(node.id, node.name or node.address)


def node_labels(scenario: Scenario) -> dict[str, str]:
    """By id."""
    return {node.id: node_label(node) for node in scenario.nodes}


def street_label(street: Street) -> str:
    """Not yet escaped."""
    ends = f"{street.start} to {street.end}"
    return f"{street.name} ({ends})" if street.name else f"Street {ends}"


def state_of(size: float, existing: float) -> str:
    """Whether a plant or line is `new`, `enlarged` or `existing`."""
    if not existing:
        return "new"
    return "enlarged" if size > existing * 1.001 else "existing"


def capacity_words(line: Line) -> str:
    """Such as `DN 50, 242 kW`. Not yet escaped."""
    return ", ".join(filter(None, [size_in_runs(line.size, line.runs), f"{number(line.capacity_kw)} kW"]))


def day_label(day: int) -> str:
    """A day of the year, counted from 1, as `18 December`."""
    return when((day - 1) * HOURS).partition(" at ")[0]


def number(value: float) -> str:
    """Whole from 10 up, and two significant digits below."""
    return f"{value:,.0f}" if abs(value) >= 10 else f"{round(value, 6) + 0.0:.2g}".replace("1e+01", "10")


def euros(value: float) -> str:
    if abs(value) >= 1e6:
        return f"{value / 1e6:,.2f} M€"
    return f"{value / 1e3:,.1f} k€" if abs(value) >= 1e4 else f"{round(value):,} €"


def shortened(text: str, most: int) -> str:
    """Cut in the middle, because a label's end often tells it from the next."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-(most // 2) + 1 :]}"


def count(how_many: int, thing: str) -> str:
    return f"{how_many:,} {thing}{'' if how_many == 1 else 's'}"


def investment_words(grants: float) -> str:
    """The name of an investment from which these grants have been taken off."""
    return "Investment after grants" if grants else "Investment"


def file_stem(scenario: Scenario) -> str:
    """The district's name, fit for a file on any system. Its end is kept, which tells one plan from the next."""
    stem = re.sub(r"\W+", "-", scenario.name).strip("-").lower()
    return (stem if len(stem) <= 60 else f"{stem[:28]}-{stem[-31:]}") or "district"
