"""A year of prices as a carrier's import or export price."""

import numpy as np

from domes_core.scenario.columns import uses
from domes_core.scenario.edits.catalogue_edits import free_name
from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.edits.series_edits import put_columns
from domes_core.scenario.edits.tariff_edits import hourly_prices, without_period_prices
from domes_core.scenario.schema import Scenario
from domes_core.timeseries.year import Year

PRICES = {"import_price": "Buying", "export_price": "Selling"}


def with_prices(scenario: Scenario, carrier: str, key: str, eur_per_kwh: np.ndarray) -> tuple[Scenario, int]:
    """The scenario with these prices as `key`, and the number of hours in which the selling price was lowered.

    It is lowered to the buying price wherever it is above it, since trading would otherwise earn without limit.
    The carrier's periods no longer set a price that is replaced, or they would hide the new one in their hours.
    """
    scenario = _put(scenario, carrier, key, eur_per_kwh)
    prices = hourly_prices(scenario, carrier, None, Year(scenario.tables.columns).values)
    buy, sell = map(prices.get, PRICES)
    if buy is None or sell is None or not (hours := int(np.sum(sell > buy))):
        return scenario, 0
    return _put(scenario, carrier, "export_price", np.minimum(buy, sell)), hours


def price_notes(scenario: Scenario, carrier: str, key: str) -> list[str]:
    """What a year of prices as `key` would replace, and where it would not hold. Not yet escaped."""
    notes, price = [], f"{PRICES[key].lower()} price"
    if any(getattr(period, key) is not None for period in scenario.carriers[carrier].periods):
        notes.append(f"The file takes the place of the time-of-use periods of the {price}.")
    own = [node for node in scenario.nodes if carrier in node.tariffs]
    if kept := [
        node.id
        for node in own
        if any(getattr(part, key) is not None for part in (node.tariffs[carrier], *node.tariffs[carrier].periods))
    ]:
        notes.append(f"A node's own {price} stays, as at node {kept[0]}.")
    return notes


def _put(scenario: Scenario, carrier: str, key: str, values: np.ndarray) -> Scenario:
    """A column from an earlier import is replaced, unless something else follows it too."""
    name = f"{carrier}_{key}"
    if getattr(scenario.carriers[carrier], key) != name or sum(use.value == name for use in uses(scenario)) > 1:
        name = free_name(name, scenario.tables.columns)
    carriers = scenario.carriers | {
        carrier: changed(without_period_prices(scenario.carriers[carrier], key), **{key: name})
    }
    return changed(put_columns(scenario, {name: values}), carriers=carriers)
