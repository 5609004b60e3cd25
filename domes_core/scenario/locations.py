"""Where in a scenario a fault lies: a key path for programs, and from it the place that a planner reads."""

from typing import NamedTuple

from domes_core.errors import Code, Fault, KeyPath
from domes_core.scenario.schema import Node, Street
from domes_core.scenario.wording import node_title

SECTIONS: dict[str | int, str] = {
    "carriers": "Carrier",
    "technologies": "Technology",
    "networks": "Network",
    "futures": "Future",
}
"""The groups whose entries have names, and the word for an entry."""


class Location(NamedTuple):
    """A field of a scenario, and the words for what it belongs to, such as `Node 3`."""

    owner: str
    path: KeyPath
    node: str | None = None
    street: int | None = None

    def at(self, *keys: str | int) -> "Location":
        return Location(self.owner, self.path + keys, self.node, self.street)

    def fault(self, code: Code, problem: str, mend: str) -> Fault:
        return Fault(f"{self.owner} ({key_text(self.path)})", problem, mend, self.node, self.street, code, self.path)


def of_entry(section: str, name: str | int) -> Location:
    return Location(f"{SECTIONS[section]} {name}", (section, name))


def of_node(position: int, node: Node) -> Location:
    return Location(node_title(node.id), ("nodes", position), node=node.id)


def of_street(position: int, street: Street) -> Location:
    return Location(f"Street {street.start}-{street.end}", ("streets", position), street=position)


def column_fault(name: str, code: Code, problem: str, mend: str, node: str | None = None) -> Fault:
    return Fault(f"Series (column {name})", problem, mend, node=node, code=code, path=("series", name))


def in_entry(path: KeyPath) -> bool:
    """Whether the path leads into one node, street, carrier, technology, network or future."""
    return len(path) > 1 and (path[0] in SECTIONS or path[0] in ("nodes", "streets"))


def own_keys(path: KeyPath) -> KeyPath:
    """The path from its entry on, or all of it if it lies in none."""
    return path[2:] if in_entry(path) else path


def key_text(path: KeyPath) -> str:
    """As `tariffs.gas.periods, entry 2.to_hour`."""
    steps = (f", entry {step + 1}" if isinstance(step, int) else f".{step}" for step in own_keys(path) or path[:1])
    return "".join(steps).removeprefix(".")
