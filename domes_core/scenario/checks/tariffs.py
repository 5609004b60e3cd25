"""Tariffs that lead nowhere, or under which trade alone would earn without limit."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress

import numpy as np

from domes_core.errors import Code, Fault
from domes_core.groups import groups
from domes_core.scenario.locations import of_entry, of_node
from domes_core.scenario.schema import DAYS, HOURS, Hourly, Node, Route, Scenario, Tariff
from domes_core.scenario.tariffs import Values, all_terms, trades_at
from domes_core.scenario.wording import choose, when

_PRICES = {"import_price": "bought", "export_price": "sold"}


def tariff_faults(scenario: Scenario) -> Iterator[Fault]:
    """A period or a node may change a price, but not open a trade that its carrier lacks."""
    for name, carrier in scenario.carriers.items():
        for key, problem, mend in _lacking(scenario, name, carrier):
            yield of_entry("carriers", name).at(key).fault("conflict", problem, mend)
    for position, node in enumerate(scenario.nodes):
        for name, tariff in node.tariffs.items():
            entry = of_node(position, node).at("tariffs", name)
            if name not in scenario.carriers:
                mend = choose(name, tuple(scenario.carriers), "add it under `carriers`")
                yield entry.fault("unknown_name", f"There is no carrier '{name}'.", mend)
                continue
            for key, problem, mend in _lacking(scenario, name, tariff):
                yield entry.at(key).fault("conflict", problem, mend)


def _lacking(scenario: Scenario, name: str, tariff: Tariff) -> Iterator[tuple[str, str, str]]:
    for key, traded in _PRICES.items():
        stated = {key: getattr(tariff, key) is not None}
        stated["periods"] = any(getattr(period, key) is not None for period in tariff.periods)
        if getattr(scenario.carriers[name], key) is None:
            for where in (where for where, given in stated.items() if given):
                mend = f"Give the carrier an {key}, which holds wherever no other is stated."
                yield where, f"It has a price at which {name} is {traded}, but {name} cannot be {traded}.", mend


def resale_faults(scenario: Scenario, columns: Mapping[str, np.ndarray]) -> Iterator[Fault]:
    """Hours in which a carrier sells for more than it costs, at one node or at two that a line could join."""

    def values(hourly: Hourly) -> np.ndarray:
        return columns[hourly] if isinstance(hourly, str) else np.full(DAYS * HOURS, float(hourly))

    for name, carrier in scenario.carriers.items():
        if carrier.import_price is not None and carrier.export_price is not None:
            with suppress(KeyError):  # A column that is not at hand.
                yield from _resale(scenario, name, values)


def _resale(scenario: Scenario, name: str, values: Values) -> Iterator[Fault]:
    carrier, per_kg = scenario.carriers[name], scenario.carbon_price / 1000
    buy, sell = {}, {}
    for tariff, terms in all_terms(scenario, name, values).items():
        assert terms.import_price is not None and terms.export_price is not None
        buy[tariff] = np.where(terms.max_import_kw > 0, terms.import_price, np.inf)
        sell[tariff] = np.where(terms.max_export_kw > 0, terms.export_price, -np.inf)
        if per_kg:
            buy[tariff] += per_kg * values(carrier.import_co2)
            sell[tariff] += per_kg * values(carrier.export_co2)
    for nodes in {frozenset(nodes): nodes for nodes in _joinable_traders(scenario, name)}.values():
        margin = np.max([sell[tariff] for tariff in nodes], axis=0) - np.min([buy[tariff] for tariff in nodes], axis=0)
        if margin[hour := int(margin.argmax())] <= 1e-12:
            continue
        seller, buyer = max(nodes, key=lambda t: sell[t][hour]), min(nodes, key=lambda t: buy[t][hour])
        at = {tariff: f" at node {nodes[tariff].id}" if (seller, buyer) != (None, None) else "" for tariff in nodes}
        moment = f" on {when(hour)}" if margin.min() < margin[hour] else ""
        problem = (
            f"It sells for {sell[seller][hour]:g} EUR/kWh{at[seller]}{moment} but costs {buy[buyer][hour]:g}{at[buyer]}"
            f"{', with the carbon price' * bool(per_kg)}, so buying it to sell it again would earn without limit."
        )
        mend = "Keep export_price at or below import_price in every hour."
        if seller != buyer:
            mend += " That holds between nodes that a line could join, too."
        own = next((nodes[tariff].id for tariff in (seller, buyer) if tariff is not None), None)
        code: Code = "resale_with_carbon_price" if per_kg else "resale"
        yield of_entry("carriers", name).at("export_price")._replace(node=own).fault(code, problem, mend)
        return


def _joinable_traders(scenario: Scenario, carrier: str) -> list[dict[Tariff | None, Node]]:
    """For each set of nodes that lines could join: one node that trades under each tariff."""
    nodes = [node for node in scenario.nodes if trades_at(scenario, node, carrier)]
    if not any(carrier in node.tariffs for node in nodes):
        return [{None: node} for node in nodes[:1]]
    routes = [(street, street.lines.get(carrier, Route())) for street in scenario.streets]
    ties = [(street.start, street.end) for street, route in routes if route.existing_kw or route.build != "forbidden"]
    group = groups((node.id for node in nodes), ties if carrier in scenario.networks else ())
    traders: dict[int, dict[Tariff | None, Node]] = defaultdict(dict)
    for node in nodes:
        traders[group[node.id]].setdefault(node.tariffs.get(carrier), node)
    return list(traders.values())


def credit_faults(scenario: Scenario, values: Values) -> Iterator[Fault]:
    """Under a CO2 cap or along a front, selling may not be credited with more CO2 than buying is charged."""
    for name, carrier in scenario.carriers.items():
        if carrier.import_price is None or carrier.export_price is None or not _joinable_traders(scenario, name):
            continue
        charged, credited = values(carrier.import_co2), values(carrier.export_co2)
        if credited[hour := int((credited - charged).argmax())] > charged[hour]:
            problem = (
                f"Selling it is credited with {credited[hour]:g} kg/kWh on {when(hour)} and buying it counts"
                f" {charged[hour]:g}, so buying it to sell it again would meet any CO2 cap."
            )
            mend = "Keep export_co2 at or below import_co2."
            yield of_entry("carriers", name).at("export_co2").fault("resale", problem, mend)
