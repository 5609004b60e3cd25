"""Changes to the terms of trade: a carrier's own if `ids` is None, and else those of these nodes."""

from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Any, TypeVar

import numpy as np

from domes_core.errors import refuse
from domes_core.scenario.edits import catalogue_edits
from domes_core.scenario.edits.node_edits import changed, map_nodes
from domes_core.scenario.schema import Node, Period, Scenario, Tariff
from domes_core.scenario.tariffs import Values, terms, trades_at

T = TypeVar("T", bound=Tariff)
Ids = Collection[str] | None

PRICES = ("import_price", "export_price")


def trades(scenario: Scenario, node: Node, carrier: str) -> bool:
    """Whether the node buys or sells the carrier, or would with a connection that the plan may choose."""
    terms = scenario.carriers.get(carrier)
    if terms is None or (terms.import_price is None and terms.export_price is None):
        return False
    return trades_at(scenario, node, carrier)


def hourly_prices(scenario: Scenario, carrier: str, node: Node | None, values: Values) -> dict[str, np.ndarray]:
    """The hourly prices of each direction that is traded. One whose column `values` lacks is left out."""
    found = {}
    for key in PRICES:
        bare = dict.fromkeys({*PRICES, "max_import_kw", "max_export_kw"} - {key})
        alone = scenario.model_copy(update={"carriers": {carrier: changed(scenario.carriers[carrier], **bare)}})
        own = node and changed(node, tariffs={name: changed(held, **bare) for name, held in node.tariffs.items()})
        with suppress(KeyError):
            if (hourly := getattr(terms(alone, own, carrier, values), key)) is not None:
                found[key] = hourly
    return found


def set_tariff(scenario: Scenario, carrier: str, ids: Ids, **changes: Any) -> Scenario:
    """A carrier that loses a price loses it in its periods and at every node too."""
    scenario = _map(scenario, carrier, ids, lambda tariff: changed(tariff, **changes))
    for key in PRICES:
        if ids is None and key in changes and changes[key] is None:
            scenario = _end_trade(scenario, carrier, key)
    return scenario


def remove_tariff(scenario: Scenario, carrier: str, ids: Collection[str]) -> Scenario:
    """The nodes trade on the carrier's terms again."""
    return _map(scenario, carrier, ids, lambda _: Tariff())


def add_period(scenario: Scenario, carrier: str, ids: Ids, period: Period) -> Scenario:
    return _map(scenario, carrier, ids, lambda tariff: changed(tariff, periods=(*tariff.periods, period)))


def set_period(scenario: Scenario, carrier: str, ids: Ids, position: int, **changes: Any) -> Scenario:
    return _replace_period(scenario, carrier, ids, position, lambda period: (changed(period, **changes),))


def remove_period(scenario: Scenario, carrier: str, ids: Ids, position: int) -> Scenario:
    return _replace_period(scenario, carrier, ids, position, lambda _: ())


def without_period_prices(tariff: T, key: str) -> T:
    """Its periods no longer set this price. One that set no other goes."""
    periods = [
        changed(period, **{key: None})
        for period in tariff.periods
        if [name for name in PRICES if getattr(period, name) is not None] != [key]
    ]
    return changed(tariff, periods=periods)


def _end_trade(scenario: Scenario, carrier: str, key: str) -> Scenario:
    for ids in (None, [node.id for node in scenario.nodes if carrier in node.tariffs]):
        scenario = _map(scenario, carrier, ids, lambda held: changed(without_period_prices(held, key), **{key: None}))
    return scenario


def _replace_period(
    scenario: Scenario, carrier: str, ids: Ids, position: int, new: Callable[[Period], tuple[Period, ...]]
) -> Scenario:
    def change(tariff: Tariff) -> Tariff:
        periods = tariff.periods
        if position >= len(periods):
            raise refuse(f"Period {position + 1}", "It is no longer there.", "Undo brings it back.")
        return changed(tariff, periods=(*periods[:position], *new(periods[position]), *periods[position + 1 :]))

    return _map(scenario, carrier, ids, change)


def _map(scenario: Scenario, carrier: str, ids: Ids, change: Callable[[Tariff], Tariff]) -> Scenario:
    """A node's tariff that states nothing is not kept."""
    if ids is None:
        held = catalogue_edits.entry(scenario, "carriers", carrier)
        assert isinstance(held, Tariff)
        return catalogue_edits.put(scenario, "carriers", carrier, change(held))

    def at_node(node: Node) -> Node:
        tariffs = {**node.tariffs, carrier: change(node.tariffs.get(carrier, Tariff()))}
        if tariffs[carrier] == Tariff():
            del tariffs[carrier]
        return changed(node, tariffs=tariffs)

    return map_nodes(scenario, ids, at_node)
