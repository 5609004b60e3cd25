"""Streets as a planner knows them: whole from one crossing to the next, and with the buildings that stand on them."""

from collections import defaultdict
from collections.abc import Iterable

from domes_core.groups import groups
from domes_core.scenario.schema import Scenario, Street
from domes_core.scenario.sizes.table import service_streets

SERVICE_LINE = "Service line"
"""The name that an import gives one."""


def street_name(street: Street) -> str:
    return "" if street.name == SERVICE_LINE else street.name


def service_lines(scenario: Scenario) -> list[bool]:
    """A street that has a name of its own is none, even if it leads to only one building."""
    return [one and not street_name(s) for s, one in zip(scenario.streets, service_streets(scenario), strict=True)]


class Frontage:
    """A scenario's streets are cut wherever a service line leaves them. Here they are known by their positions."""

    def __init__(self, scenario: Scenario) -> None:
        streets = scenario.streets
        self.service, self.names = service_lines(scenario), list(map(street_name, streets))
        self.mains_at: dict[str, list[int]] = defaultdict(list)
        services_at: dict[str, list[int]] = defaultdict(list)
        for i, street in enumerate(streets):
            for end in (street.start, street.end):
                (services_at if self.service[i] else self.mains_at)[end].append(i)
        joints = (self.mains_at.get(node.id, []) for node in scenario.nodes if not (node.demand or node.technologies))
        ties = [(at[0], at[1]) for at in joints if len(at) == 2 and self.names[at[0]] == self.names[at[1]]]
        self.block = groups(range(len(streets)), ties)
        """By street: a number that it shares with the others between the same two crossings."""
        self.street_of: dict[str, int] = {}
        """By building: the street that it stands on, or else its service line."""
        for node in (node for node in scenario.nodes if node.demand or node.role == "building"):
            own = services_at.get(node.id, [])
            ends = [node.id, *(end for i in own for end in (streets[i].start, streets[i].end))]
            near = [i for end in ends for i in self.mains_at.get(end, [])]
            if found := sorted(near, key=lambda i: not self.names[i]) or own:
                self.street_of[node.id] = found[0]

    def street_name(self, building: str) -> str:
        return self.names[self.street_of[building]] if building in self.street_of else ""

    def buildings_on(self, positions: Iterable[int]) -> tuple[str, ...]:
        wanted = set(positions)
        return tuple(node for node, street in self.street_of.items() if street in wanted)
