"""The figures of a scenario that are hard to believe. They are no faults: a stored scenario opens all the same."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from domes_core.errors import KeyPath
from domes_core.scenario.checks import plausibility
from domes_core.scenario.checks.networks import made_cold, wrong_way
from domes_core.scenario.checks.plausibility import Bounds, Doubt, figure
from domes_core.scenario.schema import Demand, Node, Scenario, Tariff
from domes_core.scenario.wording import node_title

LARGEST = 1e12
"""No figure that a planner enters is larger, whatever its unit."""
_ODD_LEAP, _ABSURD_LEAP = 20, 200
_CO2 = Bounds("An emission factor", "kg/kWh", (0, 1.3), (-5, 5))
_NO_LEAST_SIZE = Doubt(
    False,
    "It is forced without a least size, so a plan may pay its fixed cost and build nothing. Give it a least size.",
)
_Found = Iterator[tuple[KeyPath, Doubt | None]]


@dataclass(frozen=True)
class Doubted:
    owner: str
    """In words, such as `Node 3, heat`."""
    path: KeyPath
    doubt: Doubt
    node: str | None = None

    def __str__(self) -> str:
        return f"{self.owner}: {self.doubt.problem}"


def doubts(scenario: Scenario) -> list[Doubted]:
    """The absurd ones first."""
    totals_kwh = _totals_kwh(scenario)
    found = [
        Doubted(", ".join(map(str, (node_title(node.id), *keys[1:2]))), ("nodes", position, *keys), doubt, node.id)
        for position, node in enumerate(scenario.nodes)
        for keys, doubt in _node(scenario, node, totals_kwh)
        if doubt
    ]
    for name, carrier in scenario.carriers.items():
        factors = {key: getattr(carrier, key) for key in ("import_co2", "export_co2")}
        emissions = [((key,), _CO2.doubt(kg)) for key, kg in factors.items() if isinstance(kg, float)]
        for keys, doubt in (*_tariff(scenario, carrier), *emissions):
            if doubt:
                found.append(Doubted(f"Carrier {name}", ("carriers", name, *keys), doubt))
    for name, network in scenario.networks.items():
        if network.pipe and (problem := wrong_way(network.pipe, made_cold(scenario, name))):
            found.append(Doubted(f"Network {name}", ("networks", name, "pipe", "supply_c"), Doubt(True, problem)))
    return sorted(found, key=lambda one: not one.doubt.absurd)


def new_doubts(before: Scenario, after: Scenario) -> list[Doubted]:
    """Those that an edit brings. The absurd ones first."""
    found = doubts(after)
    doubted = {one.path for one in found}
    known = {(str(one), one.path[2:]) for one in doubts(before)} if found else set()
    found = [one for one in found if (str(one), one.path[2:]) not in known]
    found += [one for one in _leaps(before, after) if one.path not in doubted]
    return sorted(found, key=lambda one: not one.doubt.absurd)


def _leaps(before: Scenario, after: Scenario) -> Iterator[Doubted]:
    """Where no floor area is known, only the figure before shows that kWh were given for MWh."""
    old, old_kwh, new_kwh = {node.id: node for node in before.nodes}, _totals_kwh(before), _totals_kwh(after)
    for position, node in enumerate(after.nodes):
        for carrier, demand in node.demand.items():
            earlier = old[node.id].demand.get(carrier) if node.id in old else None
            if node.floor_area_m2 or demand.estimated or not earlier or not (was := _mwh(earlier, old_kwh)):
                continue
            if (times := _mwh(demand, new_kwh) / was) > _ODD_LEAP:
                now = f"A demand of {figure(times * was)} MWh a year"
                doubt = Doubt(times > _ABSURD_LEAP, f"{now} is {figure(times)} times the {figure(was)} MWh before.")
                path = ("nodes", position, "demand", carrier, "annual_mwh")
                yield Doubted(f"{node_title(node.id)}, {carrier}", path, doubt, node.id)


def _totals_kwh(scenario: Scenario) -> dict[str, float]:
    return {name: float(np.nansum(values)) for name, values in scenario.tables.columns.items()}


def _mwh(demand: Demand, totals_kwh: dict[str, float]) -> float:
    return totals_kwh.get(demand.shape or "", 0) / 1000 if demand.annual_mwh is None else demand.annual_mwh


def _node(scenario: Scenario, node: Node, totals_kwh: dict[str, float]) -> _Found:
    if node.floor_area_m2:
        yield ("floor_area_m2",), plausibility.floor_area(node.floor_area_m2, _area_m2(node.footprint))
    if node.roof_area_m2:
        yield ("roof_area_m2",), plausibility.roof_area(node.roof_area_m2)
    for carrier, demand in node.demand.items():
        # An estimate is as likely as the area that it comes from.
        area_m2 = None if demand.estimated else node.floor_area_m2
        yield ("demand", carrier, "annual_mwh"), plausibility.demand(_mwh(demand, totals_kwh), area_m2, carrier)
    for name, site in node.technologies.items():
        if site.build == "forced" and site.max_size and not (site.min_size or site.existing_size):
            yield ("technologies", name, "min_size"), _NO_LEAST_SIZE
    for carrier, tariff in node.tariffs.items():
        yield from _tariff(scenario, tariff, ("tariffs", carrier))


def _tariff(scenario: Scenario, tariff: Tariff, owner: KeyPath = ()) -> _Found:
    for key in ("import_price", "export_price"):
        price = getattr(tariff, key)
        if isinstance(price, float):
            yield (*owner, key), plausibility.price(price)
        elif price in scenario.tables.columns:
            yield (*owner, key), plausibility.prices(scenario.tables.columns[price])
        for position, period in enumerate(tariff.periods):
            if (price := getattr(period, key)) is not None:
                yield (*owner, "periods", position, key), plausibility.price(price)


@lru_cache(maxsize=50_000)
def _area_m2(footprint: str) -> float | None:
    if not footprint:
        return None
    import shapely

    shape = shapely.from_wkt(footprint, on_invalid="ignore")
    return None if shape is None else shape.area
