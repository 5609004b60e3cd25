"""Edits that let buildings join a network, with whatever that takes: a substation for their peak, and a street."""

import math
from collections import defaultdict
from collections.abc import Collection

from domes_core.errors import refuse
from domes_core.importers import suggestions
from domes_core.scenario.connecting import links
from domes_core.scenario.edits import drawing
from domes_core.scenario.edits.catalogue_edits import entry
from domes_core.scenario.edits.node_edits import changed, map_nodes
from domes_core.scenario.edits.substations import Chains, split_off_network
from domes_core.scenario.schema import Connect, Node, Route, Scenario


def is_equipped(scenario: Scenario, node: Node, network: str) -> bool:
    """Whether the building can use the network's carrier, as it is or through converters that are allowed there."""
    made = (carrier for makes in links(scenario, node, network).values() for carrier in makes)
    return network in node.demand or not node.demand.keys().isdisjoint(made)


def set_connect(scenario: Scenario, ids: Collection[str], network: str, choice: Connect) -> Scenario:
    """Say whether buildings must, may or will never connect. Those that have no use for the network are left alone."""
    entry(scenario, "networks", network)
    ids, chains = set(ids), Chains(scenario, network)
    chosen = [node for node in scenario.nodes if node.id in ids]
    users = [node for node in chosen if chains.to(node) is not None]
    stated = [node for node in chosen if network in node.connect and choice != "must"]
    if not users and not stated:
        problem = f"None of these buildings has a demand that the {network} network could meet."
        raise refuse("Connection", problem, "Give them their demand first.")
    if choice != "never":
        scenario = _equipped(scenario, [node for node in users if not is_equipped(scenario, node, network)], chains)
        if scenario.streets:
            scenario = drawing.connect_to_streets(scenario, [node.id for node in users])

    def change(node: Node) -> Node:
        choices = {**node.connect, network: choice}
        return changed(node, connect={key: said for key, said in choices.items() if (key, said) != (network, "may")})

    return map_nodes(scenario, [node.id for node in (*users, *stated)], change)


def _equipped(scenario: Scenario, nodes: list[Node], chains: Chains) -> Scenario:
    lacking = defaultdict(list)
    for node in nodes:
        for name in chains.to(node) or ():
            lacking[name].append(node.id)
    for name, ids in lacking.items():

        def permitted(node: Node, name: str = name) -> Node:
            site = node.technologies[name]
            site = changed(site, build="allowed") if site.build == "forbidden" else site
            return changed(node, technologies=node.technologies | {name: site})

        scenario = map_nodes(suggestions.allow(scenario, ids, name), ids, permitted)
    return scenario


def through_substations(scenario: Scenario, carrier: str) -> Scenario:
    """Buildings join the network through a substation."""
    scenario, mains, substation = split_off_network(scenario, carrier)
    users = [node.id for node in scenario.nodes if carrier in node.demand]
    return with_existing_substations(suggestions.allow(scenario, users, substation), mains, substation)


def with_existing_substations(scenario: Scenario, mains: str, substation: str) -> Scenario:
    """A building that an existing line serves has its substation already."""
    carrier, sizes = scenario.technologies[substation].rated_carrier, suggestions.Sizes(scenario)
    arriving_kw: dict[str, float] = defaultdict(float)
    for street in scenario.streets:
        for end in (street.end, street.start)[: 1 + scenario.networks[mains].bidirectional]:
            arriving_kw[end] += street.lines.get(mains, Route()).existing_kw

    def served(node: Node) -> Node:
        site = node.technologies[substation]
        kw = min(math.ceil(sizes.design_kw(node.demand[carrier])), arriving_kw[node.id], site.max_size)
        if not kw or node.connect.get(mains) == "never":
            return node
        return changed(node, technologies=node.technologies | {substation: changed(site, existing_size=kw)})

    users = (node.id for node in scenario.nodes if carrier in node.demand and substation in node.technologies)
    return map_nodes(scenario, [user for user in users if arriving_kw[user]], served)
