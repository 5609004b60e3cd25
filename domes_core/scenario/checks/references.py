"""What can be wrong with a scenario that fits the schema: names that lead nowhere, and fields that disagree."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from domes_core.errors import Fault
from domes_core.scenario.checks.hourly import AIR_RANGE_C, hourly_faults
from domes_core.scenario.checks.networks import network_faults
from domes_core.scenario.checks.size import scenario_faults
from domes_core.scenario.checks.tariffs import tariff_faults
from domes_core.scenario.columns import AIR_TEMPERATURE, PROFILES, WEATHER_COLUMNS, available_columns, uses
from domes_core.scenario.locations import Location, of_entry, of_node, of_street
from domes_core.scenario.schema import DAYS, Converter, Node, Renewable, Scenario
from domes_core.scenario.wording import choose

_choose = lru_cache(maxsize=256)(choose)
"""One slip is often repeated at every node."""

_MOST_NODES_TO_SUGGEST_FOR = 20
_TIME = Location("Time", ("time",))


def find_faults(scenario: Scenario) -> list[Fault]:
    """Everything that makes the scenario bad input. A building that nothing can supply is `supply.unsupplied`."""
    checks = (structure_faults, column_faults, value_faults, day_map_faults)
    return [fault for check in checks for fault in check(scenario)]


def structure_faults(scenario: Scenario) -> Iterator[Fault]:
    """The faults that need neither the series nor the day map to be seen."""
    yield from scenario_faults(scenario)
    yield from _district(scenario)
    for name, technology in scenario.technologies.items():
        entry = of_entry("technologies", name)
        if isinstance(technology, Converter):
            yield from _converter(scenario, entry, technology)
        elif isinstance(technology, Renewable):
            yield from _carrier(scenario, technology.output, entry.at("output"))
        else:
            yield from _carrier(scenario, technology.carrier, entry.at("carrier"))
    for name, network in scenario.networks.items():
        entry = of_entry("networks", name)
        for fault in _carrier(scenario, name, entry):
            yield replace(fault, place=f"{entry.owner} (networks.{name})")
        if network.pipe and network.cable:
            yield entry.at("cable").fault("conflict", "It is both a pipe and a cable.", "Keep one of them.")
    yield from network_faults(scenario)
    yield from _reference(scenario)
    yield from tariff_faults(scenario)
    for position, node in enumerate(scenario.nodes):
        for check in (_demands, _sites, _measures, _trade):
            yield from check(scenario, of_node(position, node), node)
    yield from _streets(scenario)


def column_faults(scenario: Scenario) -> Iterator[Fault]:
    """Columns that are needed and missing."""
    known = tuple(available_columns(scenario))
    names = set(known)
    for use in uses(scenario):
        if isinstance(use.value, str) and use.value not in names:
            problem = f"The {use.words} names '{use.value}', but there is no column of numbers of that name."
            yield use.location.fault("unknown_name", problem, _mend_column(use.value, known))
    if AIR_TEMPERATURE not in names:
        for position, node in enumerate(scenario.nodes):
            if carrier := next((name for name, demand in node.demand.items() if demand.profile in PROFILES), None):
                problem = "Generated profiles follow the air temperature, which the scenario lacks."
                mend = f"Give the place's monthly normals under `weather`, or a column {AIR_TEMPERATURE} in the series."
                yield of_node(position, node).at("demand", carrier, "profile").fault("missing", problem, mend)
                break


def value_faults(scenario: Scenario) -> Iterator[Fault]:
    """Numbers, and values in the series, that cannot be. Generated columns are checked when they are made."""
    return hourly_faults(scenario, scenario.tables.columns)


def day_map_faults(scenario: Scenario) -> Iterator[Fault]:
    days, field = scenario.tables.day_map, _TIME.at("day_map")
    if days is None and scenario.time.day_map is not None:
        yield field.fault("missing", f"'{scenario.time.day_map}' is not loaded.", "Add it, or use typical_days.")
    if days is not None and (len(days) != DAYS or not all(1 <= day <= DAYS for day in days)):
        yield field.fault("invalid_value", "The day map does not cover the year.", "Give 365 days, each from 1 to 365.")


def _mend_column(name: str, known: tuple[str, ...]) -> str:
    if name in WEATHER_COLUMNS:
        return "Give the place's monthly normals under `weather`, or add the column to the series."
    if name in PROFILES:
        return f"Add the column to the series, or write `profile: {name}` to have it generated."
    if name.lstrip("-")[:1].isdigit() and name not in known:
        return _choose(name, known, "write a plain number such as 0.25, with no quotes and no unit")
    return _choose(name, known, "add the column to the file that `series` names")


def _carrier(scenario: Scenario, name: str, location: Location) -> Iterator[Fault]:
    if name not in scenario.carriers:
        mend = _choose(name, tuple(scenario.carriers), "add it under `carriers`")
        yield location.fault("unknown_name", f"There is no carrier '{name}'.", mend)


def _district(scenario: Scenario) -> Iterator[Fault]:
    if not scenario.nodes:
        yield Location("District", ("nodes",)).fault("missing", "It has no nodes.", "Add at least one building.")
    last = {node.id: position for position, node in enumerate(scenario.nodes)}
    for name, count in Counter(node.id for node in scenario.nodes).items():
        if count > 1:
            field = of_node(last[name], scenario.nodes[last[name]]).at("id")
            yield field.fault("duplicate", f"{count} nodes have the id '{name}'.", "Give each its own.")
    has_map = scenario.time.day_map is not None or scenario.tables.day_map is not None
    if scenario.time.typical_days is not None and has_map:
        yield _TIME.fault("conflict", "Both typical_days and day_map are given.", "Keep one of them.")
    if scenario.weather:
        for month, mean_c in enumerate(scenario.weather.temperature_c, 1):
            if not AIR_RANGE_C[0] <= mean_c <= AIR_RANGE_C[1]:
                problem = f"Month {month} has a mean of {mean_c:g} degrees C, which no place has."
                field = Location("Weather", ("weather", "temperature_c"))
                yield field.fault("invalid_value", problem, "Give degrees C, not kelvin or Fahrenheit.")
                break


def _converter(scenario: Scenario, entry: Location, converter: Converter) -> Iterator[Fault]:
    at = entry.at
    for carrier, count in Counter(converter.inputs).items():
        yield from _carrier(scenario, carrier, at("input"))
        if count > 1:
            yield at("input").fault("duplicate", f"'{carrier}' is listed {count} times.", "List it once.")
        if carrier in converter.outputs:
            mend = "Give one of them a carrier of its own, such as low-temperature heat."
            yield at("input").fault("conflict", f"'{carrier}' is both its input and its output.", mend)
    for carrier in converter.auxiliary:
        yield from _carrier(scenario, carrier, at("auxiliary", carrier))
        if carrier in converter.inputs or carrier in converter.outputs:
            problem = f"'{carrier}' is also its input or one of its outputs."
            yield at("auxiliary", carrier).fault("conflict", problem, "Count it in the slope instead.")
    for carrier, output in converter.outputs.items():
        yield from _carrier(scenario, carrier, at("outputs", carrier))
        for source in output.slope if isinstance(output.slope, dict) else ():
            if source not in converter.inputs:
                mend = choose(source, converter.inputs, "add it to `input`")
                problem = f"'{source}' is not one of its inputs."
                yield at("outputs", carrier, "slope").fault("unknown_name", problem, mend)
    if converter.rated_on not in converter.outputs:
        mend = choose(converter.rated_on, converter.outputs, "add it to `outputs`")
        problem = f"Its size is rated on '{converter.rated_on}', which it does not make."
        yield at("rated_on").fault("unknown_name", problem, mend)
        return
    for carrier in converter.inputs:
        if converter.outputs[converter.rated_on].slope_of(carrier) <= 0:
            problem = f"It makes no {converter.rated_on} from {carrier}, so its size would not limit what it takes."
            slope = at("outputs", converter.rated_on, "slope")
            yield slope.fault("invalid_value", problem, "Give a slope above 0 for each input.")


def _reference(scenario: Scenario) -> Iterator[Fault]:
    for carrier, name in scenario.reference.items():
        entry = Location("Reference case", ("reference", carrier))
        yield from _carrier(scenario, carrier, entry)
        makers = [key for key, plant in scenario.technologies.items() if carrier in plant.conversions]
        if name not in scenario.technologies:
            mend = choose(name, makers, "add it under `technologies`")
            yield entry.fault("unknown_name", f"There is no technology '{name}'.", mend)
        elif name not in makers and carrier in scenario.carriers:
            problem = f"'{name}' is not a converter that makes {carrier}."
            yield entry.fault("conflict", problem, choose("", makers, "remove the entry"))


def _demands(scenario: Scenario, location: Location, node: Node) -> Iterator[Fault]:
    for carrier, demand in node.demand.items():
        entry = location.at("demand", carrier)
        yield from _carrier(scenario, carrier, entry)
        if demand.shape is None and demand.profile is None:
            mend = "Give `profile`, such as residential_heat, or `shape`, a column of the series."
            yield entry.fault("missing", "Nothing says how the demand is spread over the year.", mend)
        elif demand.shape is not None and demand.profile is not None:
            yield entry.fault("conflict", "The demand has both a shape and a profile.", "Keep one of them.")
        elif demand.profile is not None and demand.annual_mwh is None:
            yield entry.at("annual_mwh").fault(
                "missing", "A generated profile needs the annual demand.", "Give it in MWh."
            )
        elif demand.shape is not None and demand.full_load_hours is not None:
            mend = "Remove them, or give a generated profile."
            yield entry.at("full_load_hours").fault("conflict", "A series has its own full-load hours.", mend)
        if demand.profile is not None and demand.profile not in PROFILES:
            mend = _choose(demand.profile, PROFILES, "name a column of the series under `shape`")
            yield entry.at("profile").fault("unknown_name", f"There is no profile '{demand.profile}'.", mend)


def _measures(scenario: Scenario, location: Location, node: Node) -> Iterator[Fault]:
    shares: dict[str, float] = {}
    for name in node.technologies:
        if (plant := scenario.technologies.get(name)) and plant.saved_share:
            entry, carrier = location.at("technologies", name), plant.rated_carrier
            shares[carrier] = shares.get(carrier, 0.0) + plant.saved_share
            if carrier not in node.demand:
                yield entry.fault("conflict", f"It saves {carrier}, which nobody needs here.", "Remove it.")
            elif shares[carrier] > 1 + 1e-9:
                problem = f"The measures here save {100 * shares[carrier]:g} % of the space heat together."
                yield entry.fault("conflict", problem, "Their shares add up: keep them to 100 %.")


def _sites(scenario: Scenario, location: Location, node: Node) -> Iterator[Fault]:
    for name, site in node.technologies.items():
        entry = location.at("technologies", name)
        if name not in scenario.technologies:
            mend = _choose(name, tuple(scenario.technologies), "add it under `technologies`")
            yield entry.fault("unknown_name", f"There is no technology '{name}'.", mend)
        if site.existing_size > site.max_size:
            problem = f"The existing size, {site.existing_size:g}, is above the largest size, {site.max_size:g}."
            yield entry.at("existing_size").fault("conflict", problem, "Raise max_size: it includes what exists.")
        if site.min_size > site.max_size:
            problem = f"The least size, {site.min_size:g}, is above the largest size, {site.max_size:g}."
            yield entry.at("min_size").fault("conflict", problem, "Lower min_size, or raise max_size.")
        if site.build == "forced" and site.max_size == 0:
            problem = "It is forced, but its largest size is 0."
            yield entry.at("build").fault("conflict", problem, "Raise max_size, or do not force it.")


def _trade(scenario: Scenario, location: Location, node: Node) -> Iterator[Fault]:
    if not node.exchange and not node.connections:
        return
    for name, count in Counter(node.exchange).items():
        if count > 1:
            yield location.at("exchange").fault("duplicate", f"'{name}' is listed {count} times.", "List it once.")
    traded = {"exchange": list(dict.fromkeys(node.exchange)), "connections": list(node.connections)}
    for key, name in ((key, name) for key, names in traded.items() for name in names):
        field = location.at(key)
        yield from _carrier(scenario, name, field)
        if (carrier := scenario.carriers.get(name)) is None:
            continue
        if carrier.import_price is None and carrier.export_price is None:
            mend = f"Give the carrier an import_price or export_price, or remove it from `{key}`."
            yield field.fault("conflict", f"'{name}' has no price, so it can be neither bought nor sold.", mend)
        if key == "connections" and name in node.exchange:
            mend = "Keep `exchange` if the connection exists, or `connections` if the plan must pay for it."
            yield field.at(name).fault("conflict", f"'{name}' is under both exchange and connections.", mend)
        elif key == "connections" and carrier.everywhere:
            problem = f"'{name}' is traded at every node, so nobody would pay for this connection."
            yield field.at(name).fault("conflict", problem, "Remove it, or turn off the carrier's `everywhere`.")


def _streets(scenario: Scenario) -> Iterator[Fault]:
    ids = dict.fromkeys(node.id for node in scenario.nodes)
    unknown = 0
    for position, street in enumerate(scenario.streets):
        at = of_street(position, street).at
        for key, name in (("from", street.start), ("to", street.end)):
            if name not in ids:
                unknown += 1
                options = ids if unknown <= _MOST_NODES_TO_SUGGEST_FOR else ()
                mend = choose(name, options, "add the node or remove the street")
                yield at(key).fault("unknown_name", f"There is no node '{name}'.", mend)
        if street.start == street.end:
            problem = f"It runs from node {street.start} to itself."
            yield at("to").fault("conflict", problem, "End it at another node, or remove it.")
        for name in street.lines:
            if name not in scenario.networks:
                mend = _choose(name, tuple(scenario.networks), "add it under `networks`")
                yield at("lines", name).fault("unknown_name", f"There is no network '{name}'.", mend)
