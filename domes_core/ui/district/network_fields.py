"""What a selection on the District map says of the networks: who connects, and what a street is like to dig."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from domes_core.importers import joining
from domes_core.scenario.edits import drawing, network_edits, node_edits
from domes_core.scenario.edits.substations import Chains
from domes_core.scenario.schema import Cable, Carrier, Connect, Node, Scenario
from domes_core.ui.text import label, plain
from domes_core.ui.widgets import fields, forms

_CONNECT = {"must": "Must connect", "may": "May connect", "never": "Will not connect"}
_CONNECT_HELP = (
    "May leaves it to the search. Must takes away the building's own plants for that demand, even those that exist. "
    "Either gives it the substation and the service line that it lacks. Lines may still pass one that will not."
)
_SERVICE = {"": "Automatic", "yes": "Yes", "no": "No"}


def connections(scenario: Scenario, nodes: Sequence[Node], key: str) -> None:
    """A field for each network that these buildings could join. The power grid has a tab of its own."""
    alone = set(drawing.without_street(scenario)) if scenario.streets else set()
    for name in scenario.networks:
        carrier, chains = scenario.carriers.get(name, Carrier()), Chains(scenario, name)
        grid = isinstance(network_edits.laid_as(scenario, name), Cable)
        offered = not grid and not (carrier.everywhere and carrier.import_price is not None)
        users = [node for node in nodes if name in node.connect or (offered and chains.to(node) is not None)]
        if not users:
            continue
        said = [
            node.connect.get(name) or (node.id not in alone and joining.is_equipped(scenario, node, name) and "may")
            for node in users
        ]
        fields.choice(
            plain(f"{label(name)} network"),
            fields.common(said) or None,
            _CONNECT,
            partial(_connect, ids=[node.id for node in users], network=name),
            key=f"{key}:connect:{name}",
            format_func=_CONNECT.get,
            placeholder="Mixed" if any(said) else "Cannot connect yet",
            help=_CONNECT_HELP,
        )


def _connect(scenario: Scenario, choice: Connect, ids: list[str], network: str) -> Scenario:
    return joining.set_connect(scenario, ids, network, choice)


def digging(scenario: Scenario, positions: Sequence[int], key: str) -> None:
    streets = [scenario.streets[i] for i in positions]

    def set_surface(scenario: Scenario, surface: str) -> Scenario:
        return network_edits.set_surface(scenario, positions, surface)

    def set_service(scenario: Scenario, said: str) -> Scenario:
        return node_edits.update_streets(scenario, positions, service=said == "yes" if said else None)

    left, right = st.columns(2)
    with left:
        surfaces = {"": "Not stated"} | {name: label(name) for name in network_edits.surfaces_of(scenario)}
        hint = "Price it, or add another, under Technologies, Networks."
        forms.pick("Surface", fields.common(s.surface for s in streets), surfaces, set_surface, f"{key}:dig", help=hint)
    with right:
        said = fields.common({None: "", True: "yes", False: "no"}[street.service] for street in streets)
        hint = "A network may have its own price for one. Automatic takes a building's only street as one."
        forms.pick("Service line", said, _SERVICE, set_service, f"{key}:service", help=hint)
