"""The ways to colour a map's buildings and streets, each with its legend. No text here is escaped yet."""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from domes_core.results.margins import GRADES, StreetMargins
from domes_core.results.plan import Plan
from domes_core.results.supply import main_demand, supplies, supply_networks
from domes_core.scenario.edits.series_edits import annual_mwh
from domes_core.scenario.frontage import Frontage
from domes_core.scenario.geometry import street_lengths_m
from domes_core.scenario.schema import Scenario
from domes_core.scenario.wording import size_in_runs
from domes_core.views import colours, zoning
from domes_core.views.text import in_sentence, label, number

Key = TypeVar("Key", str, int)
MANY_BUILDINGS = 30
"""With more, a disc for each one's plants would hide their colours."""
_KINDS = (colours.VERMILION, colours.BLUE, colours.YELLOW, colours.GREEN, colours.SKY, colours.WINE, colours.NEUTRAL)
_DENSITIES_KWH_M = (500, 1000, 1500, 2500)
_YEARS = (1949, 1979, 1995, 2010)


class Class(NamedTuple):
    """An entry of a legend."""

    label: str
    colour: str
    dark: str
    """Its colour in the dark theme."""


@dataclass(frozen=True)
class Paint:
    """`nodes` and `streets` give positions in `classes`, by id and by position. What they leave out stays grey."""

    classes: Sequence[Class]
    nodes: Mapping[str, int] = field(default_factory=dict)
    streets: Mapping[int, int] = field(default_factory=dict)
    node_words: Mapping[str, str] = field(default_factory=dict)
    street_words: Mapping[int, str] = field(default_factory=dict)
    """Both are a line more in a tooltip."""
    note: str = ""
    """Above the classes, such as their unit."""


class Colouring(NamedTuple):
    """An entry of the map's list. It is painted only once it is chosen."""

    title: str
    paint: Callable[[], Paint | None]


def by_figure(values: Mapping[str, float], unit: str, breaks: Sequence[float] | None = None) -> Paint:
    """Buildings by a figure, in up to five classes. By default each holds about as many, between round breaks."""
    classes, found = _ranked(values, breaks)
    return Paint(classes, found, node_words={node: f"{number(v)} {unit}" for node, v in values.items()}, note=unit)


def _ranked(
    values: Mapping[Key, float], breaks: Sequence[float] | None = None, words: Callable[[float], str] = number
) -> tuple[list[Class], dict[Key, int]]:
    if not values:
        return [], {}
    if breaks is None:
        fifths = np.quantile(list(values.values()), (0.2, 0.4, 0.6, 0.8))
        rounded = {float(f"{value:.2g}") for value in fifths}
        breaks = sorted(value for value in rounded if min(values.values()) < value <= max(values.values()))
    marks: list[str] = [words(value) for value in breaks]
    labels = [f"About {words(next(iter(values.values())))}"]
    if marks:
        labels = [f"Under {marks[0]}", *(f"{low} to {high}" for low, high in pairwise(marks)), f"{marks[-1]} or more"]
    return _ramp(labels), {key: bisect_right(breaks, value) for key, value in values.items()}


def _ramp(labels: Sequence[str]) -> list[Class]:
    """What is much stands out: dark on the light ground, and bright on the dark."""
    steps = np.linspace(0, len(colours.RAMP) - 1, len(labels)).round().astype(int) if len(labels) > 1 else [2]
    return [
        Class(words, colours.RAMP[i], colours.mixed(colours.RAMP[-1 - i], "#ffffff", 0.12))
        for words, i in zip(labels, steps, strict=True)
    ]


def district_colourings(scenario: Scenario) -> list[Colouring]:
    """Those that need no plan, after the plain map. A district with nothing to colour has none."""
    found = of_scenario(scenario)
    return [Colouring("No colouring", lambda: None), *found] if found else []


def of_scenario(scenario: Scenario) -> list[Colouring]:
    main, nodes = main_demand(scenario), scenario.nodes
    needed = sorted(dict.fromkeys(carrier for node in nodes for carrier in node.demand), key=lambda c: c != main)
    found = [Colouring(f"{label(carrier)} demand", partial(_demand, scenario, carrier)) for carrier in needed]
    if any(node.construction_year for node in nodes):
        found.append(Colouring("Age", partial(_age, scenario)))
    if any(node.present_heating for node in nodes):
        found.append(Colouring("Present heating", partial(_present_heating, scenario)))
    if main and scenario.streets:
        found.append(Colouring(f"{label(main)} a metre of street", partial(_density, scenario, main)))
    return found


def _demands_mwh(scenario: Scenario, carrier: str) -> dict[str, float]:
    needing = (node for node in scenario.nodes if carrier in node.demand)
    return {node.id: mwh for node in needing if (mwh := annual_mwh(scenario, node.demand[carrier])) is not None}


def _demand(scenario: Scenario, carrier: str) -> Paint:
    classes, found = _ranked(_demands_mwh(scenario, carrier))
    return Paint(classes, found, note="MWh a year")


def _age(scenario: Scenario) -> Paint:
    years = {node.id: node.construction_year for node in scenario.nodes if node.construction_year}
    spans = (f"{low} to {high - 1}" for low, high in pairwise(_YEARS))
    classes = _ramp([f"Since {_YEARS[-1]}", *reversed(list(spans)), f"Before {_YEARS[0]}"])
    found = {node: len(_YEARS) - bisect_right(_YEARS, year) for node, year in years.items()}
    return Paint(classes, found, node_words={node: f"Built in {year}" for node, year in years.items()})


def _present_heating(scenario: Scenario) -> Paint:
    said = {node.id: label(words) for node in scenario.nodes if (words := node.present_heating.strip())}
    counts = Counter(said.values()).most_common()
    if len(counts) > len(_KINDS):
        counts[len(_KINDS) - 1 :] = [("Other", sum(n for _, n in counts[len(_KINDS) - 1 :]))]
    at = {words: i for i, (words, _) in enumerate(counts)}
    classes = [Class(f"{w} ({n:,})", ink, colours.on_dark(ink)) for (w, n), ink in zip(counts, _KINDS, strict=False)]
    return Paint(classes, {node: at.get(words, len(counts) - 1) for node, words in said.items()}, node_words=said)


def densities_kwh_m(scenario: Scenario, carrier: str) -> dict[int, float]:
    """By street: the year's demand of the buildings on its block, over the block's length. Service lines have none."""
    frontage, kwh, metres = Frontage(scenario), defaultdict[int, float](float), defaultdict[int, float](float)
    for node, mwh in _demands_mwh(scenario, carrier).items():
        if node in frontage.street_of:
            kwh[frontage.block[frontage.street_of[node]]] += 1000 * mwh
    for s, length_m in enumerate(street_lengths_m(scenario)):
        metres[frontage.block[s]] += length_m
    blocks = {s: block for s, block in frontage.block.items() if block in kwh or not frontage.service[s]}
    return {s: kwh[block] / metres[block] for s, block in blocks.items() if metres[block]}


def _density(scenario: Scenario, carrier: str) -> Paint:
    values = {street: kwh for street, kwh in densities_kwh_m(scenario, carrier).items() if kwh}
    classes, found = _ranked(values, _DENSITIES_KWH_M)
    words = {street: f"{number(kwh)} kWh of {in_sentence(carrier)} a metre" for street, kwh in values.items()}
    return Paint(classes, streets=found, street_words=words, note="kWh a year, between two crossings")


def _supply_words(kind: str, name: str) -> str:
    words = {"network": f"{label(name)} network", "own": f"Own {in_sentence(name)}", "bought": f"{label(name)} bought"}
    return words[kind]


def supply(plan: Plan, carrier: str, words: Callable[[str, str], str] = _supply_words) -> Paint:
    """The connected buildings have their network's full colour, and the others a pale one of their own plant.

    `words` names a `network`, an `own` plant, or a carrier that is `bought`.
    """
    networks, plants = colours.carrier_colours(plan.scenario), colours.technology_colours(plan.scenario)
    kinds = {
        node: (0, one.network) if one.network else (1, one.plant or "") for node, one in supplies(plan, carrier).items()
    }
    counts = sorted(Counter(kinds.values()).items(), key=lambda entry: (entry[0][0], -entry[1]))
    classes, names = [], []
    for (own, name), how_many in counts:
        if own:
            names.append(words("own", name) if name else words("bought", carrier))
            inks = own_supply_colours(plants.get(name, colours.NEUTRAL))
        else:
            names.append(words("network", name))
            inks = networks[name], colours.on_dark(networks[name])
        classes.append(Class(f"{names[-1]} ({how_many:,})", *inks))
    at = {kind: i for i, (kind, _) in enumerate(counts)}
    found = {node: at[kind] for node, kind in kinds.items()}
    return Paint(classes, found, node_words={node: names[i] for node, i in found.items()})


def own_supply_colours(colour: str) -> tuple[str, str]:
    return colours.mixed(colour, colours.LIGHT_GROUND, 0.62), colours.mixed(colour, colours.DARK_GROUND, 0.58)


def supplied_demands(scenario: Scenario) -> list[str]:
    """The demands whose supply is worth a colouring."""
    main = main_demand(scenario)
    return list(dict.fromkeys(supply_networks(scenario).values())) or ([main] if main else [])


def line_sizes(plan: Plan, network: str) -> Paint:
    lines = [line for line in plan.lines if line.carrier == network]
    if not all(line.size for line in lines):
        classes, found = _ranked({line.street: line.capacity_kw for line in lines})
        return Paint(classes, streets=found, note="kW")
    sizes = sorted({(line.capacity_kw, size_in_runs(line.size, line.runs)) for line in lines})
    step = math.ceil(len(sizes) / len(colours.RAMP))
    runs = [sizes[first : first + step] for first in range(0, len(sizes), step)]
    at = {kw: i for i, run in enumerate(runs) for kw, _ in run}
    classes = _ramp([" to ".join(dict.fromkeys([run[0][1], run[-1][1]])) for run in runs])
    return Paint(classes, streets={line.street: at[line.capacity_kw] for line in lines})


def grades(margins: StreetMargins) -> Paint:
    """Each street in its grade, and its buildings with it."""
    classes = [Class(words, *inks) for words, inks in zip(GRADES, colours.GRADE_COLOURS, strict=True)]
    graded = [(one, one.margin.grade, zoning.in_brief(one.margin)) for one in margins.stretches if one.margin]
    return Paint(
        classes,
        {node: grade for one, grade, _ in graded for node in one.buildings},
        {street: grade for one, grade, _ in graded for street in one.streets},
        {node: f"Its street: {GRADES[grade].lower()}" for one, grade, _ in graded for node in one.buildings},
        {street: words for one, _, words in graded for street in one.streets},
    )
