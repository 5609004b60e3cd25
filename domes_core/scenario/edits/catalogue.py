"""The standard carriers, technologies and networks, where their figures come from, and how large to allow them."""

from functools import cache
from typing import Any, NamedTuple

import yaml

from domes_core.paths import ASSETS
from domes_core.scenario.edits import catalogue_edits
from domes_core.scenario.edits.catalogue_edits import Group
from domes_core.scenario.schema import Network, Part, Scenario
from domes_core.scenario.sizes.table import generated_sizes

GROUPS: tuple[Group, ...] = ("carriers", "technologies", "networks")

PEAK_MARGIN = 2.0
"""Assumed: the largest plant over the peak that it may serve, so that other weather or demand still fits."""
STORE_HOURS = 4
"""Assumed: the largest store, in hours of the peak."""
PV_KWP_PER_ROOF_M2 = 0.1
"""Assumed: half of a roof is usable, at 0.2 kWp a square metre."""
PIPE_PRICES = "Prices are the defaults of topotherm (Lambert et al., 2024)."
CABLE_PRICES = (
    "Prices are eDisGo's for towns, after the dena distribution grid study of 2012, with the cable's part assumed to "
    "grow with its cross-section."
)


class Origin(NamedTuple):
    """What the catalogue says of an entry, besides its figures."""

    about: str
    source: str
    year: int | None
    """Of the prices, or where the source states none, of the source. None for an entry that has no figures."""


class _Contents(NamedTuple):
    everything: Scenario
    start: dict[Group, list[str]]
    origins: dict[tuple[Group, str], Origin]


@cache
def _contents() -> _Contents:
    document: dict[str, Any] = yaml.safe_load((ASSETS / "catalogue.yaml").read_text(encoding="utf-8"))
    start = document.pop("start")
    origins = {
        (group, name): Origin(entry.pop("about", ""), entry.pop("source", ""), entry.pop("year", None))
        for group in GROUPS
        for name, entry in document[group].items()
    }
    return _Contents(Scenario.model_validate(document), start, origins)


def full_catalogue() -> Scenario:
    """Every standard entry, as a scenario with no nodes and no weather."""
    return _contents().everything


def catalogue() -> Scenario:
    """What a new district starts with: the paper's Tables 6-10."""
    everything, start, _ = _contents()
    parts: dict[str, Any] = {
        group: {name: getattr(everything, group)[name] for name in names} for group, names in start.items()
    }
    return everything.model_copy(update=parts)


def origin(group: Group, name: str) -> Origin | None:
    return _contents().origins.get((group, name))


def add_standard(scenario: Scenario, group: Group, name: str, new_name: str | None = None) -> Scenario:
    """Add an entry, and the carriers that it needs. A carrier or network that the district has stays as it is."""
    standard = full_catalogue()
    if group == "technologies":
        technology = standard.technologies[name]
        return catalogue_edits.add_technology(scenario, new_name or name, technology, standard.carriers)
    needed: tuple[Group, ...] = ("carriers", group)
    for each in needed:
        if name not in getattr(scenario, each):
            scenario = catalogue_edits.put(scenario, each, name, getattr(standard, each)[name])
    return scenario


def provenance(group: Group, name: str, part: Part) -> str:
    """Where a district's entry has its figures from, or "" if the catalogue knows of none. Not yet escaped."""
    if isinstance(part, Network) and part.sizes:
        generated = any(spec and part.sizes == generated_sizes(spec) for spec in (part.pipe, part.cable))
        return (CABLE_PRICES if part.cable else PIPE_PRICES) + " Check them against a quote." if generated else ""
    found = origin(group, name)
    if found is None or not found.source:
        return ""
    standard = getattr(full_catalogue(), group)[name]
    if isinstance(part, Network) and part.pipe is None and part.cable is None:
        standard = standard.model_copy(update={"pipe": None, "cable": None})
    if part == standard:
        return f"{found.about} Figures of {found.year}. {found.source}".strip()
    return f"{found.about} These figures differ from the catalogue's, which are of {found.year}. {found.source}".strip()
