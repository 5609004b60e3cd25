"""Changes to a district's nodes and streets. Each returns a new scenario, or raises and changes nothing."""

from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeVar

from domes_core.errors import Fault, ScenarioError
from domes_core.scenario.description import described
from domes_core.scenario.schema import Connection, Node, Part, Role, Route, Scenario, Site, Street
from domes_core.scenario.wording import node_title

P = TypeVar("P", bound=Part)


def changed(part: P, **changes: Any) -> P:
    """A copy with other values, which are checked."""
    return type(part).model_validate({**vars(part), **changes})


def role_of(node: Node) -> Role:
    """How a node is drawn."""
    if node.demand:
        return "building"
    if node.role not in (None, "junction"):
        return node.role
    if node.technologies:
        return "plant_site"
    return "grid_connection" if node.exchange or node.connections else "junction"


def grid_carriers(scenario: Scenario) -> tuple[str, ...]:
    """The carriers that are traded only where a node has a connection."""
    return tuple(
        name
        for name, carrier in scenario.carriers.items()
        if not carrier.everywhere and (carrier.import_price is not None or carrier.export_price is not None)
    )


def map_nodes(scenario: Scenario, ids: Collection[str], change: Callable[[Node], Node]) -> Scenario:
    ids = set(ids)
    nodes = tuple(change(node) if node.id in ids else node for node in scenario.nodes)
    return described(scenario.model_copy(update={"nodes": nodes}))


def map_streets(scenario: Scenario, positions: Collection[int], change: Callable[[Street], Street]) -> Scenario:
    positions = set(positions)
    streets = tuple(change(street) if i in positions else street for i, street in enumerate(scenario.streets))
    return scenario.model_copy(update={"streets": streets})


def update_nodes(scenario: Scenario, ids: Collection[str], **changes: Any) -> Scenario:
    return map_nodes(scenario, ids, lambda node: changed(node, **changes))


def update_streets(scenario: Scenario, positions: Collection[int], **changes: Any) -> Scenario:
    return map_streets(scenario, positions, lambda street: changed(street, **changes))


def change_id(scenario: Scenario, old: str, new: str) -> Scenario:
    """Give a node another id. Its streets follow."""
    new = new.strip()
    if new != old and (not new or any(node.id == new for node in scenario.nodes)):
        problem = f"Another node has the id {new}." if new else "The id is empty."
        raise ScenarioError([Fault(node_title(old), problem, "Give each node an id of its own.", node=old)])
    streets = tuple(rejoined(street, old, new) for street in scenario.streets)
    return update_nodes(scenario, [old], id=new).model_copy(update={"streets": streets})


def rejoined(street: Street, old: str, new: str) -> Street:
    """The street, ending at the node `new` where it ended at `old`."""
    ends = {end: new for end in ("start", "end") if getattr(street, end) == old}
    return changed(street, **ends) if ends else street


def delete(scenario: Scenario, ids: Collection[str] = (), positions: Collection[int] = ()) -> Scenario:
    """Remove nodes, the streets that end at them, and other streets."""
    ids, positions = set(ids), set(positions)
    streets = tuple(
        street
        for i, street in enumerate(scenario.streets)
        if i not in positions and street.start not in ids and street.end not in ids
    )
    nodes = tuple(node for node in scenario.nodes if node.id not in ids)
    return described(scenario.model_copy(update={"nodes": nodes, "streets": streets}))


def reverse_streets(scenario: Scenario, positions: Collection[int]) -> Scenario:
    """Swap the ends, and with them the flow of a one-way line that exists."""
    return map_streets(scenario, positions, lambda s: changed(s, start=s.end, end=s.start, path=s.path[::-1]))


def set_route(scenario: Scenario, positions: Collection[int], carrier: str, **changes: Any) -> Scenario:
    """Say what exists of a network along streets, whether it may be built there, or how dear that is."""

    def change(street: Street) -> Street:
        route = changed(street.lines.get(carrier, Route()), **changes)
        return changed(street, lines=_with(street.lines, carrier, None if route == Route() else route))

    return map_streets(scenario, positions, change)


def set_site(scenario: Scenario, ids: Collection[str], technology: str, **changes: Any) -> Scenario:
    """Allow, force or forbid a plant, or say what exists. The largest size grows to hold the other sizes."""

    def change(node: Node) -> Node:
        typed = {"follows_demand": False} if "max_size" in changes else {}
        site = changed(node.technologies.get(technology, Site(max_size=0)), **typed | changes)
        least = max(site.existing_size, site.min_size)
        if site.max_size < least and "max_size" in changes:
            problem = f"The largest size of {technology} includes what exists and its least size."
            raise ScenarioError([Fault(node_title(node.id), problem, f"Give at least {least:g}.", node=node.id)])
        site = changed(site, max_size=max(site.max_size, least))
        return changed(node, technologies=_with(node.technologies, technology, site))

    return map_nodes(scenario, ids, change)


def remove_site(scenario: Scenario, ids: Collection[str], technology: str) -> Scenario:
    return map_nodes(scenario, ids, lambda n: changed(n, technologies=_with(n.technologies, technology, None)))


def access_of(node: Node, carrier: str) -> str:
    """Whether a grid connection `exists` at the node, is `optional`, or there is `none`."""
    return "exists" if carrier in node.exchange else "optional" if carrier in node.connections else "none"


def set_access(scenario: Scenario, ids: Collection[str], carrier: str, access: str) -> Scenario:
    """The counterpart of `access_of`. A node that no longer trades the carrier loses its tariff for it."""
    everywhere = carrier in scenario.carriers and scenario.carriers[carrier].everywhere

    def change(node: Node) -> Node:
        if access_of(node, carrier) == access:
            return node
        others = tuple(name for name in node.exchange if name != carrier)
        connection = node.connections.get(carrier, Connection()) if access == "optional" else None
        exchange = (*others, carrier) if access == "exists" else others
        tariffs = node.tariffs if access != "none" or everywhere else _with(node.tariffs, carrier, None)
        connections = _with(node.connections, carrier, connection)
        return changed(node, exchange=exchange, connections=connections, tariffs=tariffs)

    return map_nodes(scenario, ids, change)


def set_connection(scenario: Scenario, ids: Collection[str], carrier: str, **changes: Any) -> Scenario:
    """Change the terms of an optional grid connection, at the nodes that have one."""

    def change(node: Node) -> Node:
        if carrier not in node.connections:
            return node
        return changed(
            node, connections=_with(node.connections, carrier, changed(node.connections[carrier], **changes))
        )

    return map_nodes(scenario, ids, change)


def _with(mapping: Mapping[str, P], key: str, value: P | None) -> dict[str, P]:
    """A copy in which the key has the value, or is gone if that is None."""
    return {name: entry for name, entry in {**mapping, key: value}.items() if entry is not None}
