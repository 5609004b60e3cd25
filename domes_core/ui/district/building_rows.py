"""The columns of the table of buildings: what each shows, and the edit that typing into it makes."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from domes_core.errors import ScenarioError
from domes_core.importers import joining, suggestions
from domes_core.results.supply import main_demand, supply_networks
from domes_core.scenario.edits import series_edits
from domes_core.scenario.edits.node_edits import changed, map_nodes
from domes_core.scenario.schema import Demand, Node, Scenario
from domes_core.scenario.wording import node_fault
from domes_core.timeseries.profiles import BUILDING_TYPES
from domes_core.ui.text import label

Typed = Mapping[str, Any]
"""By node id. An emptied cell is None."""
_CONNECT = {"must": "Must", "may": "May", "never": "Will not"}


@dataclass(frozen=True)
class Column:
    title: str
    kind: type
    """`str`, `int` or `float`."""
    value: Callable[[Node], Any]
    edit: Callable[[Scenario, Typed], Scenario]
    options: tuple[str, ...] = ()


def columns(scenario: Scenario) -> dict[str, Column]:
    """In the order of their edits, so that a demand pasted beside a floor area wins over its estimate."""
    uses = {entry.label: kind for kind, entry in BUILDING_TYPES.items()}
    found = {
        "name": _plain("Name", "name", str),
        "address": _plain("Address", "address", str),
        "use": Column("Use", str, _use, partial(_by_choice, uses, suggestions.set_type), tuple(uses)),
        "year": _plain("Built in", "construction_year", int),
        "area": Column("Floor area (m²)", float, lambda node: node.floor_area_m2, _set_areas),
    }
    main, needed = main_demand(scenario), dict.fromkeys(c for node in scenario.nodes for c in node.demand)
    for i, carrier in enumerate(sorted(needed, key=lambda carrier: carrier != main)):
        title = f"{label(carrier)} (MWh)"
        found[f"demand {i}"] = Column(title, float, partial(_mwh, scenario, carrier), partial(_set_mwh, carrier))
    found["heating"] = _plain("Present heating", "present_heating", str)
    choices = {words: choice for choice, words in _CONNECT.items()}
    for i, name in enumerate(supply_networks(scenario)):
        edit = partial(_by_choice, choices, partial(_connect, name))
        found[f"network {i}"] = Column(f"Connect to {label(name)}", str, partial(_stated, name), edit, tuple(choices))
    return found


def set_cells(scenario: Scenario, table: Mapping[str, Column], cells: Mapping[tuple[str, str], Any]) -> Scenario:
    """All that was typed or pasted, by node id and column, as one edit."""
    for key, column in table.items():
        if typed := {node: value for (node, at), value in cells.items() if at == key}:
            scenario = column.edit(scenario, typed)
    return scenario


def _plain(title: str, field: str, kind: type) -> Column:
    def edit(scenario: Scenario, typed: Typed) -> Scenario:
        def value(node: Node) -> Any:
            return (typed[node.id] or "").strip() if kind is str else typed[node.id]

        return map_nodes(scenario, typed, lambda node: changed(node, **{field: value(node)}))

    return Column(title, kind, lambda node: getattr(node, field) or None, edit)


def _use(node: Node) -> str | None:
    return BUILDING_TYPES[kind].label if (kind := suggestions.type_of(node)) else None


def _stated(network: str, node: Node) -> str:
    return _CONNECT[node.connect.get(network, "may")]


def _connect(network: str, scenario: Scenario, ids: list[str], choice: Any) -> Scenario:
    return joining.set_connect(scenario, ids, network, choice)


def _by_choice(
    meanings: Mapping[str, str], edit: Callable[[Scenario, list[str], Any], Scenario], scenario: Scenario, typed: Typed
) -> Scenario:
    alike = defaultdict(list)
    for node, words in typed.items():
        if words in meanings:
            alike[meanings[words]].append(node)
    for choice, ids in alike.items():
        scenario = edit(scenario, ids, choice)
    return scenario


def _set_areas(scenario: Scenario, typed: Typed) -> Scenario:
    def change(node: Node) -> Node:
        return suggestions.followed(node, changed(node, floor_area_m2=typed[node.id]), scenario.weather)

    return map_nodes(scenario, typed, change)


def _mwh(scenario: Scenario, carrier: str, node: Node) -> float | None:
    return series_edits.annual_mwh(scenario, node.demand[carrier]) if carrier in node.demand else None


def _set_mwh(carrier: str, scenario: Scenario, typed: Typed) -> Scenario:
    """An emptied cell changes nothing. A building that lacks the demand gets the hours of its use."""
    use = next((use for use, name in suggestions.main_carriers(scenario).items() if name == carrier), None)

    def demand(node: Node) -> Demand | None:
        old = node.demand.get(carrier)
        if typed[node.id] is None:
            return old
        if old is None and not (use and (kind := suggestions.type_of(node))):
            mend = "Choose its use first, or give it a pattern on the Demand page."
            raise ScenarioError([node_fault(node, carrier, "It has no hourly pattern for this demand.", mend)])
        return changed(old or Demand(profile=f"{kind}_{use}"), annual_mwh=typed[node.id], estimated=False)

    return series_edits.set_demand(scenario, typed, carrier, demand)
