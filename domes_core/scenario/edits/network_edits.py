"""Changes to a network's sizes, and to the surfaces that it is dug into."""

from collections.abc import Collection, Sequence

from domes_core.errors import ScenarioError
from domes_core.scenario.checks.networks import made_cold, network_faults
from domes_core.scenario.edits.catalogue_edits import entry, put, update
from domes_core.scenario.edits.node_edits import changed, update_streets
from domes_core.scenario.schema import Cable, Network, Pipe, Scenario, StandardSize
from domes_core.scenario.sizes.table import generated_sizes

CHILLED_WATER = Pipe(supply_c=6, return_c=12)
USUAL_SURFACES = ("paved", "unpaved")


def laid_as(scenario: Scenario, name: str) -> Pipe | Cable:
    """What the network states. Else cables if it is two-way and its carrier is bought, and otherwise pipes."""
    network, carrier = _network(scenario, name), scenario.carriers.get(name)
    if stated := network.pipe or network.cable:
        return stated
    if any(size.dn for size in network.sizes):
        return Pipe()
    grid = network.bidirectional and carrier is not None and carrier.import_price is not None
    if any(size.cross_section_mm2 for size in network.sizes) or (grid and made_cold(scenario, name) is None):
        return Cable()
    return CHILLED_WATER if made_cold(scenario, name) else Pipe()


def set_laid_as(scenario: Scenario, name: str, spec: Pipe | Cable | None) -> Scenario:
    """A generated table that nobody has changed follows, as from low to medium voltage."""
    sizes = _network(scenario, name).sizes
    if spec and sizes == generated_sizes(laid_as(scenario, name)):
        sizes = generated_sizes(spec)
    pipe, cable = (spec, None) if isinstance(spec, Pipe) else (None, spec)
    return update(scenario, "networks", name, pipe=pipe, cable=cable, sizes=sizes)


def use_standard_sizes(scenario: Scenario, name: str, spec: Pipe | Cable | None = None) -> Scenario:
    """Every standard size at its list price, in place of any table that the network has."""
    spec = spec or laid_as(scenario, name)
    return set_sizes(set_laid_as(scenario, name, spec), name, generated_sizes(spec))


def set_sizes(scenario: Scenario, name: str, sizes: Sequence[StandardSize]) -> Scenario:
    """Refuses a table with a faulty row. Standard sizes bring the `pipe` or `cable` that they follow into view."""
    network = _network(scenario, name)
    if not (network.pipe or network.cable):
        if any(size.dn for size in sizes):
            network = changed(network, pipe=CHILLED_WATER if made_cold(scenario, name) else Pipe())
        elif any(size.cross_section_mm2 for size in sizes):
            network = changed(network, cable=Cable())
    after = put(scenario, "networks", name, changed(network, sizes=tuple(sizes)))
    if faults := [fault for fault in network_faults(after) if fault.path[:3] == ("networks", name, "sizes")]:
        raise ScenarioError(faults)
    return after


def surfaces_of(scenario: Scenario) -> list[str]:
    """The usual ones, and those that a network prices or a street has."""
    priced = [surface for network in scenario.networks.values() for surface in network.surfaces]
    return list(dict.fromkeys([*USUAL_SURFACES, *priced, *_in_streets(scenario)]))


def set_surface_price(scenario: Scenario, name: str, surface: str, eur_m: float | None) -> Scenario:
    """None takes the price away. While the network has any, the other surfaces of the streets add nothing."""
    prices = {**_network(scenario, name).surfaces, surface: eur_m}
    kept = {key: price for key, price in prices.items() if price is not None}
    if eur_m is None and not any(kept.values()):
        kept = {}
    return _all_priced(update(scenario, "networks", name, surfaces=kept))


def set_surface(scenario: Scenario, positions: Collection[int], surface: str) -> Scenario:
    """A new surface adds nothing until a network is given a price for it."""
    return _all_priced(update_streets(scenario, positions, surface=" ".join(surface.split())))


def _in_streets(scenario: Scenario) -> list[str]:
    return list(dict.fromkeys(street.surface for street in scenario.streets if street.surface))


def _all_priced(scenario: Scenario) -> Scenario:
    used = _in_streets(scenario)
    for name, network in scenario.networks.items():
        if network.surfaces and (lacking := [surface for surface in used if surface not in network.surfaces]):
            scenario = update(scenario, "networks", name, surfaces=network.surfaces | dict.fromkeys(lacking, 0.0))
    return scenario


def _network(scenario: Scenario, name: str) -> Network:
    network = entry(scenario, "networks", name)
    assert isinstance(network, Network)
    return network
