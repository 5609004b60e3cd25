"""The standard carriers, technologies and networks, where their figures come from, and how large to allow them."""

from domes_core.scenario.catalogues.standard import EUROPE, GROUPS, PAPER, Catalogue, Origin, standard, titles
from domes_core.scenario.edits import catalogue_edits
from domes_core.scenario.edits.catalogue_edits import Group
from domes_core.scenario.schema import Network, Part, Scenario
from domes_core.scenario.sizes.table import generated_sizes

__all__ = ["GROUPS"]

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


def catalogue_of(scenario: Scenario) -> Catalogue:
    """The standard catalogue that suits it: its own, or for an office's that whose carriers it has."""
    if scenario.catalogue in titles():
        return standard(scenario.catalogue)
    alike = scenario.catalogue and standard(EUROPE).start.networks.keys() <= scenario.carriers.keys()
    return standard(EUROPE if alike else PAPER)


def full_catalogue(key: str = PAPER) -> Scenario:
    """Every entry, as a scenario with no nodes and no weather."""
    return standard(key).everything


def catalogue(key: str = PAPER) -> Scenario:
    """What a new district starts with."""
    return standard(key).start


def origin(group: Group, name: str, key: str = PAPER) -> Origin | None:
    return standard(key).origins.get((group, name))


def add_standard(scenario: Scenario, group: Group, name: str, new_name: str | None = None) -> Scenario:
    """Add an entry, and the carriers that it needs. A carrier or network that the district has stays as it is."""
    entries = catalogue_of(scenario).everything
    if group == "technologies":
        technology = entries.technologies[name]
        return catalogue_edits.add_technology(scenario, new_name or name, technology, entries.carriers)
    if group == "networks" and (pumps := entries.networks[name].pumps):
        scenario = add_standard(scenario, "carriers", pumps.carrier)
    needed: tuple[Group, ...] = ("carriers", group)
    for each in needed:
        if name not in getattr(scenario, each):
            scenario = catalogue_edits.put(scenario, each, name, getattr(entries, each)[name])
    return scenario


def provenance(group: Group, name: str, part: Part, key: str = PAPER) -> str:
    """Where a district's entry has its figures from, or "" if the catalogue knows of none. Not yet escaped."""
    found = origin(group, name, key)
    if isinstance(part, Network) and part.sizes and not (found and full_catalogue(key).networks[name].sizes):
        generated = any(spec and part.sizes == generated_sizes(spec) for spec in (part.pipe, part.cable))
        return (CABLE_PRICES if part.cable else PIPE_PRICES) + " Check them against a quote." if generated else ""
    if found is None or not found.source:
        return ""
    entry = getattr(full_catalogue(key), group)[name]
    if isinstance(part, Network) and part.pipe is None and part.cable is None:
        entry = entry.model_copy(update={"pipe": None, "cable": None})
    year = standard(key).price_year
    of = f"of {found.year}" + f", brought to {year}" * (year not in (None, found.year))
    if part == entry:
        return f"{found.about} Figures {of}. {found.source}".strip()
    return f"{found.about} These figures differ from the catalogue's, which are {of}. {found.source}".strip()
