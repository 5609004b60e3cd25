"""A district on another catalogue's costs and prices. Its buildings, sizes, rules and own series stay."""

from typing import NamedTuple

from domes_core.importers import joining
from domes_core.importers.maps.defaults import SOURCES
from domes_core.scenario.catalogues.own import DESCRIPTION
from domes_core.scenario.catalogues.standard import GROUPS, Catalogue
from domes_core.scenario.columns import used_columns
from domes_core.scenario.edits import catalogue_edits
from domes_core.scenario.edits.catalogue import catalogue_of
from domes_core.scenario.edits.catalogue_edits import carriers_of, put, with_carrier
from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.edits.substations import substations, used_directly
from domes_core.scenario.rules import output_per_size
from domes_core.scenario.schema import Carrier, Demand, Node, Scenario, Tables, Technology

_PRICED = ("import_price", "export_price", "import_co2", "fossil", "renewable_share")
_PLANNERS_OWN = ("grant_share", "min_renewable_share", "backup", "bidirectional", "users_feed_in", "surfaces")
_CENTRAL, _PLANTS = "central_", "plant_"


class Recosted(NamedTuple):
    scenario: Scenario
    kept: list[str]
    """The technologies and networks for which the catalogue has no figures."""


def with_catalogue(scenario: Scenario, catalogue: Catalogue) -> Recosted:
    """Entries are matched by name and scale. Where the catalogue has substations, buildings then join through them."""
    new, description = catalogue.everything, _described(scenario, catalogue)
    if not scenario.nodes:
        parts = {key: getattr(catalogue.start, key) for key in (*GROUPS, "reference", "interest_rate", "simultaneity")}
        after = changed(scenario, **parts, catalogue=catalogue.key, description=description, futures=new.futures)
        return Recosted(_with_series(after, new), [])
    for mains, used in _served(catalogue.start).items():
        if used in scenario.networks and mains not in scenario.networks and used_directly(scenario, used):
            scenario = joining.through_substations(scenario, used)
    served, kept = _served(scenario), []
    for name, plant in scenario.technologies.items():
        if entry := _counterpart(scenario, name, plant, catalogue, served):
            entry = changed(entry, grant_share=plant.grant_share or entry.grant_share)
            scenario = put(_with_carriers(scenario, carriers_of(entry), new), "technologies", name, entry)
        else:
            kept.append(name)
    for name, network in scenario.networks.items():
        lines = new.networks.get(name) or new.networks.get(served.get(name, ""))
        if lines is None:
            kept.append(name)
            continue
        own = {key: getattr(network, key) for key in _PLANNERS_OWN} | {"pipe": network.pipe or lines.pipe}
        scenario = _with_carriers(scenario, (lines.pumps.carrier,) if lines.pumps else (), new)
        scenario = put(scenario, "networks", name, changed(lines, **own, cable=network.cable or lines.cable))
    for name, carrier in scenario.carriers.items():
        priced = new.carriers.get(name) or new.carriers.get(name.removeprefix(_PLANTS))
        if priced and priced != Carrier():
            figures = {key: getattr(priced, key) for key in _PRICED if _replaces(carrier, priced, key)}
            scenario = catalogue_edits.update(scenario, "carriers", name, **figures)
    return Recosted(_with_series(changed(scenario, catalogue=catalogue.key, description=description), new), kept)


def _replaces(own: Carrier, priced: Carrier, key: str) -> bool:
    """An hourly series is the planner's own, and whether a carrier is bought or sold at all is the district's."""
    return isinstance(getattr(own, key), int | float) and getattr(priced, key) is not None


def _served(scenario: Scenario) -> dict[str, str]:
    """The networks with substations, each with the carrier that buildings get from it."""
    needs = Node(id="probe", lon=0, lat=0, demand=dict.fromkeys(scenario.reference, Demand()))
    found = substations(scenario.model_copy(update={"nodes": (*scenario.nodes, needs)}))
    return {mains: scenario.technologies[name].rated_carrier for name, mains in found.items()}


def _counterpart(
    scenario: Scenario, name: str, plant: Technology, catalogue: Catalogue, served: dict[str, str]
) -> Technology | None:
    bare, entries = name.removeprefix(_CENTRAL).removeprefix("building_"), catalogue.everything.technologies
    feeds = [mains for mains in served if mains in (*plant.makes, plant.rated_carrier)]
    for entry in (entries[key] for key in (name, _CENTRAL * bool(feeds) + bare, bare) if key in entries):
        for mains in feeds if not _served(catalogue.start) else ():  # It has one entry for both scales.
            entry = with_carrier(entry, served[mains], mains)
        for carrier in carriers_of(entry):  # A plant on the district's own cables stays on them.
            common = carrier.removeprefix(_PLANTS)
            if common != carrier and common in scenario.networks:
                entry = with_carrier(entry, carrier, common)
        if _work(entry) == _work(plant):
            return _rated_like(entry, plant)
    return None


def _rated_like(entry: Technology, plant: Technology) -> Technology:
    """The district's sizes keep their meaning, as those of a CHP that it measures by its power."""
    rated = plant.rated_carrier.removeprefix(_PLANTS)
    own = next((made for made in entry.makes if made.removeprefix(_PLANTS) == rated), entry.rated_carrier)
    if own == entry.rated_carrier or not (ratio := output_per_size(entry, own)):
        return entry
    costs = {key: float(f"{getattr(entry, key) / ratio:.4g}") for key in ("cost_per_size", "cost_per_kwh")}
    return changed(entry, rated_on=own, **costs)


def _work(plant: Technology) -> tuple[object, ...]:
    """Equal for two that do the same, at whichever tariff."""
    return plant.stores, *({c.removeprefix(_PLANTS) for c in side} for side in (plant.takes, plant.makes))


def _with_carriers(scenario: Scenario, names: tuple[str, ...], source: Scenario) -> Scenario:
    lacking = {name: source.carriers.get(name, Carrier()) for name in names if name not in scenario.carriers}
    return changed(scenario, carriers=scenario.carriers | lacking) if lacking else scenario


def _with_series(scenario: Scenario, source: Scenario) -> Scenario:
    own = scenario.tables
    named = {name: source.tables.columns[name] for name in used_columns(scenario) if name in source.tables.columns}
    return changed(scenario, tables=Tables(named | own.columns, own.day_map, own.notes)) if named else scenario


def _described(scenario: Scenario, catalogue: Catalogue) -> str:
    """What DOMES said of the old costs goes. The planner's words stay, and may still speak of them."""
    text = scenario.description
    for old in (SOURCES, catalogue_of(scenario).start.description, DESCRIPTION.format(scenario.catalogue)):
        text = text.replace(old, "")
    return " ".join(filter(None, [text.strip(), catalogue.start.description]))
