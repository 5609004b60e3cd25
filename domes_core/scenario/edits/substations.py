"""The converters between a network and its buildings: finding them, and putting them in."""

from collections import Counter
from collections.abc import Mapping

from domes_core.errors import refuse
from domes_core.scenario.edits import catalogue_edits
from domes_core.scenario.edits.catalogue import full_catalogue
from domes_core.scenario.edits.catalogue_edits import carriers_of, free_name, put, with_carrier
from domes_core.scenario.edits.network_edits import laid_as, set_laid_as
from domes_core.scenario.edits.node_edits import changed, role_of
from domes_core.scenario.schema import Carrier, Future, Node, Scenario

STANDARD = "substation"
"""Its name in the catalogue."""
_LEAST_EFFICIENCY = 0.9


def substations(scenario: Scenario) -> dict[str, str]:
    """The technologies that only hand a network's energy on to a demand, each with its network."""
    needed = {carrier for node in scenario.nodes for carrier in node.demand}
    made = {carrier for plant in scenario.technologies.values() for carrier in plant.makes}
    found = {}
    for name, plant in scenario.technologies.items():
        if len(plant.takes) == len(plant.conversions) == 1 and plant.rated_carrier in needed & {*plant.makes}:
            mains, output = plant.takes[0], plant.conversions[plant.rated_carrier]
            plain = output.correction == 1 and _LEAST_EFFICIENCY <= output.slope_of(mains) <= 1
            if plain and mains in scenario.networks and mains in made and mains not in needed:
                found[name] = mains
    return found


class Chains:
    """The fewest converters that lead from a network to a building's demand. Those that others use come first."""

    def __init__(self, scenario: Scenario, network: str) -> None:
        used = Counter(name for node in scenario.nodes if node.demand for name in node.technologies)
        converters = {name: plant for name, plant in scenario.technologies.items() if plant.conversions}
        ranked = sorted(converters, key=lambda name: (-used[name], len(converters[name].makes)))
        self._ways: dict[str, tuple[str, ...]] = {network: ()}
        reached = [network]
        for between in reached:
            for name in ranked:
                plant = converters[name]
                # A heat pump on a cold network may also be stated as giving that network its cold.
                if between in (*plant.takes, *plant.also_takes) or (network in plant.makes and used[name]):
                    for made in (made for made in plant.makes if made not in self._ways):
                        self._ways[made] = (*self._ways[between], name)
                        reached.append(made)

    def serves(self, node: Node) -> str | None:
        """The demand of the node to which they lead."""
        return next((carrier for carrier in self._ways if carrier in node.demand), None)

    def to(self, node: Node) -> tuple[str, ...] | None:
        """Empty if it needs the network's own carrier, and None if it has no use for the network."""
        return None if (carrier := self.serves(node)) is None else self._ways[carrier]


def used_directly(scenario: Scenario, carrier: str) -> bool:
    """Whether buildings take the network's own carrier, or will once they have a demand."""
    if any(node.demand for node in scenario.nodes):
        return any(carrier in node.demand for node in scenario.nodes)
    return carrier in scenario.reference


def split_off_network(scenario: Scenario, carrier: str) -> tuple[Scenario, str, str]:
    """Give the network a carrier of its own, with the plant sites on its side. Also the names of it and its substation.

    The substation is not yet allowed anywhere.
    """
    catalogue_edits.entry(scenario, "networks", carrier)
    if not used_directly(scenario, carrier):
        raise refuse(f"Network {carrier}", "No building takes its carrier directly.", "It needs no substations.")
    feeders = {node.id for node in scenario.nodes if _feeds(scenario, node, carrier)}
    scenario, mains, substation = _with_substation(scenario, carrier)
    scenario = set_laid_as(scenario, carrier, laid_as(scenario, carrier))
    scenario, names = _central_plants(scenario, carrier, mains, feeders, substation)
    if any(carrier in (*node.exchange, *node.connections) for node in scenario.nodes if node.id in feeders) or (
        scenario.carriers.get(carrier, Carrier()).everywhere
    ):
        scenario = put(scenario, "carriers", mains, scenario.carriers.get(carrier, Carrier()))
        scenario = _also_in_futures(scenario, ("import_prices", "export_prices", "co2_factors"), {carrier: mains})
    trade = catalogue_edits.rekeyed(("exchange", "connections", "tariffs"), carrier, mains)

    def moved(node: Node) -> Node:
        return changed(trade(node), technologies={names.get(key, key): s for key, s in node.technologies.items()})

    scenario = changed(scenario, nodes=tuple(moved(node) if node.id in feeders else node for node in scenario.nodes))
    return catalogue_edits.move_network(scenario, carrier, mains), mains, substation


def _feeds(scenario: Scenario, node: Node, carrier: str) -> bool:
    if carrier in node.demand:
        return node.role == "plant_site" and scenario.networks[carrier].users_feed_in
    return bool(node.demand) or role_of(node) != "building"


def _with_substation(scenario: Scenario, carrier: str) -> tuple[Scenario, str, str]:
    """One that was added from the catalogue, and still has no network, is taken as it is."""
    own = scenario.technologies.get(STANDARD)
    if own and own.makes == (carrier,) and len(own.takes) == 1 and own.takes[0] not in scenario.networks:
        return scenario, own.takes[0], STANDARD
    mains = free_name(f"district_{carrier}", [*scenario.carriers, *scenario.networks])
    standard = full_catalogue().technologies[STANDARD]
    plant = with_carrier(with_carrier(standard, standard.takes[0], mains), standard.rated_carrier, carrier)
    name = free_name(f"{carrier}_{STANDARD}" if own else STANDARD, scenario.technologies)
    return catalogue_edits.add_technology(scenario, name, plant, {}), mains, name


def _central_plants(
    scenario: Scenario, carrier: str, mains: str, feeders: set[str], substation: str
) -> tuple[Scenario, dict[str, str]]:
    """The plant sites' technologies work on `mains`. One that buildings have too is copied, under a new name."""
    concerned = [n for n, plant in scenario.technologies.items() if carrier in carriers_of(plant) and n != substation]
    central = {name for node in scenario.nodes if node.id in feeders for name in node.technologies} & {*concerned}
    local = {name for node in scenario.nodes if node.id not in feeders for name in node.technologies}
    names = {}
    for name in (name for name in concerned if name in central or not central):
        if name in local or name in scenario.reference.values() or not central:
            names[name] = free_name(f"central_{name}", scenario.technologies)
        plant = with_carrier(scenario.technologies[name], carrier, mains)
        scenario = put(scenario, "technologies", names.get(name, name), plant)
    return _also_in_futures(scenario, ("technology_costs",), names), names


def _also_in_futures(scenario: Scenario, groups: tuple[str, ...], copies: Mapping[str, str]) -> Scenario:
    """A copy has the factors of its original."""

    def copied(future: Future) -> Future:
        factors = {group: getattr(future, group) for group in groups if hasattr(future, group)}
        more = {g: held | {copies[key]: held[key] for key in held if key in copies} for g, held in factors.items()}
        return changed(future, **more)

    futures = {title: copied(future) for title, future in scenario.futures.items()}
    return changed(scenario, futures=futures, stages=tuple(map(copied, scenario.stages)))
