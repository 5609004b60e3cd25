"""What can be wrong with a network's sizes, surfaces and pumps, and with who is to connect to it."""

from collections.abc import Iterator

from domes_core.errors import Fault
from domes_core.scenario.connecting import links
from domes_core.scenario.locations import Location, of_entry, of_node, of_street
from domes_core.scenario.schema import Cable, CarnotCorrection, Network, Pipe, Scenario, StandardSize
from domes_core.scenario.sizes import cables, pipes
from domes_core.scenario.wording import choose

_BOUNDS = {
    "roughness_mm": (0.0, 5.0),
    "max_velocity_m_s": (0.01, 100.0),
    "max_pressure_drop_pa_m": (0.01, 1e6),
    "insulation_w_m_k": (0.001, 100.0),
    "pump_efficiency": (0.01, 1.0),
    "voltage_kv": (0.1, cables.HIGHEST_KV),
    "power_factor": (0.01, 1.0),
    "max_voltage_drop": (1e-4, 1.0),
}
"""Where the equations and the tables hold."""
_LEAST_SPREAD_K = 0.1
_WARMEST_COOLING_C = 30
"""Water that comes back warmer than this has cooled no building."""


def network_faults(scenario: Scenario) -> Iterator[Fault]:
    for name, network in scenario.networks.items():
        entry = of_entry("networks", name)
        yield from _sizes(entry, network)
        if network.pumps:
            bought = [key for key, carrier in scenario.carriers.items() if carrier.import_price is not None]
            if network.pumps.carrier not in bought:
                problem = f"Its pumps run on '{network.pumps.carrier}', which is no carrier that can be bought."
                mend = choose(network.pumps.carrier, bought, "give that carrier an import_price")
                yield entry.at("pumps", "carrier").fault("unknown_name", problem, mend)
        unknown = set[str]()
        for position, street in enumerate(scenario.streets if network.surfaces else ()):
            if street.surface and street.surface not in network.surfaces and street.surface not in unknown:
                unknown.add(street.surface)
                problem = f"The {name} network has no price for the surface '{street.surface}'."
                mend = choose(street.surface, network.surfaces, "add it to the network's surfaces")
                yield of_street(position, street).at("surface").fault("unknown_name", problem, mend)
    yield from _connections(scenario)


def range_faults(entry: Location, spec: Pipe | Cable) -> Iterator[Fault]:
    """Figures for which no pipe or cable can be sized."""
    at = entry.at(type(spec).__name__.lower()).at
    for field, (least, most) in _BOUNDS.items():
        if not least <= (value := getattr(spec, field, least)) <= most:
            yield at(field).fault(
                "invalid_value", f"Nothing can be sized for {value:g}.", f"Give {least:g} to {most:g}."
            )
    if isinstance(spec, Pipe) and abs(spec.supply_c - spec.return_c) < _LEAST_SPREAD_K:
        problem = f"Supply and return are both at {spec.supply_c:.4g} °C, so the water would carry nothing."
        mend = "Put the supply above the return for heat, or below it for cooling."
        yield at("return_c").fault("conflict", problem, mend)


def made_cold(scenario: Scenario, carrier: str) -> bool | None:
    """Whether it is cold, if a plant with a Carnot COP makes it."""
    for plant in scenario.technologies.values():
        output = plant.conversions.get(carrier)
        if output and isinstance(output.correction, CarnotCorrection):
            return output.correction.carnot.cooling
    return None


def wrong_way(pipe: Pipe, cold: bool | None = None) -> str:
    """What is amiss if the temperatures make a heat network one for cooling, or the reverse. Else nothing."""
    chilled = pipe.supply_c < pipe.return_c
    both = f"A supply of {pipe.supply_c:g} °C {'below' if chilled else 'above'} a return of {pipe.return_c:g} °C"
    if chilled and (cold is False or pipe.return_c > _WARMEST_COOLING_C):
        return f"{both} makes this a cooling network. For heat, the supply is the warmer: lower the return first."
    if cold and pipe.supply_c > pipe.return_c:
        return f"{both} makes this a heat network. For cooling, the supply is the colder: raise the return first."
    return ""


def _sizes(entry: Location, network: Network) -> Iterator[Fault]:
    rows: dict[str, int] = {}
    for position, size in enumerate(network.sizes):
        row, called = entry.at("sizes", position), f"Row {position + 1}, '{size.name}',"
        if (first := rows.setdefault(size.name, position)) != position:
            yield row.at("name").fault("duplicate", f"{called} has the name of row {first + 1}.", "Give each its own.")
        yield from _size(row, called, network, size)
    if network.pipe and any(size.dn for size in network.sizes):
        yield from range_faults(entry, network.pipe)
    if network.cable and any(size.cross_section_mm2 for size in network.sizes):
        yield from range_faults(entry, network.cable)


def _size(row: Location, called: str, network: Network, size: StandardSize) -> Iterator[Fault]:
    if (size.dn and (size.cross_section_mm2 or network.cable)) or (size.cross_section_mm2 and network.pipe):
        yield row.fault(
            "conflict", f"{called} mixes pipes and cables.", "Give a pipe a dn, and a cable a cross-section."
        )
    elif size.capacity_kw is None and not (size.dn or size.cross_section_mm2):
        mend = "Give it in kW, or give the dn of a standard pipe or the cross-section of a standard cable."
        yield row.at("capacity_kw").fault("missing", f"{called} has no capacity.", mend)
    elif size.capacity_kw is None:
        key, known = "dn", [standard.dn for standard in pipes.SIZES]
        if not size.dn:
            key, known = "cross_section_mm2", [s.mm2 for s in cables.family(network.cable or Cable()).sizes]
        if (value := size.dn or size.cross_section_mm2) not in known:
            mend = f"Use one of {', '.join(map(str, known))}; or give its capacity in kW."
            yield row.at(key).fault("invalid_value", f"{called} has no standard size: {value}.", mend)


def _connections(scenario: Scenario) -> Iterator[Fault]:
    for position, node in enumerate(scenario.nodes):
        for name, choice in node.connect.items():
            field = of_node(position, node).at("connect", name)
            carrier = scenario.carriers.get(name)
            if name not in scenario.networks:
                mend = choose(name, scenario.networks, "add it under `networks`")
                yield field.fault("unknown_name", f"There is no network '{name}'.", mend)
            elif choice == "must" and name not in node.demand and not links(scenario, node, name):
                problem = f"It must connect to the {name} network, but has no use for {name}."
                yield field.fault("conflict", problem, "Allow a substation there, or do not make it connect.")
            elif choice == "must" and carrier and carrier.everywhere and carrier.import_price is not None:
                problem = f"It must connect to the {name} network, but can buy {name} without one."
                yield field.fault(
                    "conflict", problem, "Turn off the carrier's `everywhere`, or do not make it connect."
                )
