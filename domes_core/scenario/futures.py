"""A scenario as it would be in another future.

A parameter is one thing that a future can change, named as in the file: `import_prices.gas` or `interest_rate`.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from domes_core.errors import Fault, ScenarioError
from domes_core.scenario.locations import Location, column_fault, of_entry
from domes_core.scenario.schema import Demand, Future, Hourly, Network, Node, Part, Scenario, Tariff
from domes_core.scenario.wording import choose

FACTORS = ("import_prices", "export_prices", "demands", "technology_costs", "network_costs")
LEVELS = ("interest_rate", "carbon_price")
"""These replace the scenario's figure, where the others multiply it."""
_NOTHING_TO_CHANGE = {
    "import_prices": "No carrier '{}' has an import price.",
    "export_prices": "No carrier '{}' has an export price.",
    "demands": "No node has a demand for '{}'.",
    "technology_costs": "There is no technology '{}'.",
    "network_costs": "There is no network '{}'.",
    "co2_factors": "There is no carrier '{}'.",
    "min_renewable_shares": "There is no network '{}'.",
}
P = TypeVar("P", bound=Part)


def subjects(scenario: Scenario) -> dict[str, list[str]]:
    """For each of `FACTORS`, the carriers or technologies that it can apply to."""
    return {
        "import_prices": [name for name, carrier in scenario.carriers.items() if carrier.import_price is not None],
        "export_prices": [name for name, carrier in scenario.carriers.items() if carrier.export_price is not None],
        "demands": list(dict.fromkeys(name for node in scenario.nodes for name in node.demand)),
        "technology_costs": list(scenario.technologies),
        "network_costs": list(scenario.networks),
    }


def parameters(scenario: Scenario) -> list[str]:
    """Everything that a future of this scenario can change."""
    return [*(f"{group}.{name}" for group, names in subjects(scenario).items() for name in names), *LEVELS]


def values_of(future: Future) -> dict[str, float]:
    """What a future states, by parameter."""
    values = {f"{group}.{name}": factor for group in FACTORS for name, factor in getattr(future, group).items()}
    return values | {key: getattr(future, key) for key in LEVELS if getattr(future, key) is not None}


def future_of(values: Mapping[str, float]) -> Future:
    """The reverse of `values_of`. Raises pydantic's ValidationError for a value that cannot be."""
    fields: dict[str, Any] = {}
    for parameter, value in values.items():
        group, _, name = parameter.partition(".")
        fields[group] = value if group in LEVELS else fields.get(group, {}) | {name: value}
    return Future.model_validate(fields)


def future_faults(scenario: Scenario) -> Iterator[Fault]:
    """Names in the scenario's futures that lead nowhere."""
    known = subjects(scenario)
    for title, future in scenario.futures.items():
        yield from unknown_names(future, known, of_entry("futures", title), "future")


def unknown_names(future: Future, known: Mapping[str, list[str]], location: Location, word: str) -> Iterator[Fault]:
    """`known` has the names that each of its groups can take."""
    for group, names in known.items():
        for name in getattr(future, group):
            if name not in names:
                mend = choose(name, names, f"remove it from the {word}")
                yield location.at(group, name).fault("unknown_name", _NOTHING_TO_CHANGE[group].format(name), mend)


def run_alike(scenario: Scenario, one: Future, other: Future) -> bool:
    """Whether plants that are already built run the same in two futures. What they cost to build has no say in that."""

    def running_terms(future: Future) -> tuple[object, ...]:
        groups = future.import_prices, future.export_prices, future.demands
        carbon_price = scenario.carbon_price if future.carbon_price is None else future.carbon_price
        return carbon_price, [{name: factor for name, factor in group.items() if factor != 1} for group in groups]

    return running_terms(one) == running_terms(other)


def in_future(scenario: Scenario, future: Future, co2_factors: Mapping[str, float] | None = None) -> Scenario:
    """The scenario with the future's figures. A price that is a column becomes a new, scaled column of the series."""
    scaler = _Scaler(scenario, future)
    update = {
        "carriers": {
            name: scaler.scaled(scaler.tariff(name, c), (co2_factors or {}).get(name, 1), "import_co2", "export_co2")
            for name, c in scenario.carriers.items()
        },
        "nodes": tuple(map(scaler.node, scenario.nodes)),
        "technologies": {
            name: scaler.scaled(plant, future.technology_costs.get(name, 1), "cost_per_size", "fixed_cost")
            for name, plant in scenario.technologies.items()
        },
        "networks": {name: scaler.network(name, network) for name, network in scenario.networks.items()},
        **{key: getattr(future, key) for key in LEVELS if getattr(future, key) is not None},
    }
    return scenario.model_copy(update=update | {"tables": replace(scenario.tables, columns=scaler.columns)})


class _Scaler:
    def __init__(self, scenario: Scenario, future: Future) -> None:
        self.future = future
        self.columns = dict(scenario.tables.columns)
        self._names: dict[tuple[str, float], str] = {}

    def scaled(self, part: P, factor: float, *keys: str) -> P:
        if factor == 1:
            return part
        return part.model_copy(update={key: self._times(getattr(part, key), factor) for key in keys})

    def tariff(self, carrier: str, tariff: Tariff) -> Tariff:
        def priced(part: P) -> P:
            part = self.scaled(part, self.future.import_prices.get(carrier, 1), "import_price")
            return self.scaled(part, self.future.export_prices.get(carrier, 1), "export_price")

        return priced(tariff).model_copy(update={"periods": tuple(map(priced, tariff.periods))})

    def network(self, carrier: str, network: Network) -> Network:
        factor = self.future.network_costs.get(carrier, 1)
        update = {
            "sizes": tuple(self.scaled(size, factor, "cost_per_m") for size in network.sizes),
            "surfaces": {surface: factor * per_m for surface, per_m in network.surfaces.items()},
            "service": network.service and self.scaled(network.service, factor, "fixed_cost"),
        }
        scaled = self.scaled(network, factor, "cost_per_kw_m", "cost_per_m")
        return scaled if factor == 1 else scaled.model_copy(update=update)

    def node(self, node: Node) -> Node:
        demand = {name: self._demand(d, self.future.demands.get(name, 1)) for name, d in node.demand.items()}
        tariffs = {name: self.tariff(name, tariff) for name, tariff in node.tariffs.items()}
        return node.model_copy(update={"demand": demand, "tariffs": tariffs})

    def _demand(self, demand: Demand, factor: float) -> Demand:
        if demand.annual_mwh is None and demand.shape is not None and factor != 1:
            demand = demand.model_copy(update={"annual_mwh": float(self._column(demand.shape).sum()) / 1000})
        return self.scaled(demand, factor, "annual_mwh")

    def _times(self, value: Hourly | None, factor: float) -> Hourly | None:
        if not isinstance(value, str):
            return None if value is None else value * factor
        if (value, factor) not in self._names:
            name = f"{value}_times_{factor:g}"
            while name in self.columns:
                name += "_"
            self.columns[name] = self._column(value) * factor
            self._names[value, factor] = name
        return self._names[value, factor]

    def _column(self, name: str) -> Any:
        if name not in self.columns:
            problem = "It is generated from the weather, so a future cannot scale it as a price or a demand."
            raise ScenarioError([column_fault(name, "missing", problem, "Add the column to the series.")])
        return self.columns[name]
