"""The numbers behind the Demand and Technologies pages: demand over the year, typical days' errors, efficiencies."""

import datetime
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from domes_core.errors import ScenarioError
from domes_core.scenario.columns import PROFILES, available_columns
from domes_core.scenario.edits.tariff_edits import hourly_prices
from domes_core.scenario.schema import (
    DAYS,
    HOURS,
    CarnotCorrection,
    Carrier,
    Converter,
    Demand,
    Hourly,
    Node,
    Scenario,
)
from domes_core.timeseries.year import Pattern, Year, hourly_year, pattern_of

_KELVIN = 273.15


class Loads:
    """The hourly demand of a district that may be unfinished. A demand that has a fault counts as none."""

    def __init__(self, scenario: Scenario) -> None:
        self._kw: dict[Pattern, np.ndarray] = {}
        years: dict[tuple[str | None, str | None], Year | None] = {}
        for shape, profile, hours in {pattern_of(d) for node in scenario.nodes for d in node.demand.values()}:
            if profile is None and shape is not None and (kw := scenario.tables.columns.get(shape)) is not None:
                if np.isfinite(kw).all() and kw.min() >= 0:
                    self._kw[shape, profile, hours] = kw
            elif (shape is None) != (profile is None) and (profile is None or profile in PROFILES):
                demand = Demand(shape=shape, profile=profile, full_load_hours=hours)
                if (shape, profile) not in years:
                    years[shape, profile] = _year(scenario, nodes=(Node(id="0", lon=0, lat=0, demand={"x": demand}),))
                if year := years[shape, profile]:
                    self._kw[shape, profile, hours] = year.demand_kw(demand)
        self._sums = {pattern: float(kw.sum()) for pattern, kw in self._kw.items()}
        self._peaks = {pattern: float(kw.max()) for pattern, kw in self._kw.items()}

    def _factor(self, demand: Demand) -> float:
        if not (total := self._sums.get(pattern_of(demand))):
            return 0.0
        return float(demand.shape is not None) if demand.annual_mwh is None else 1000 * demand.annual_mwh / total

    def annual_mwh(self, demand: Demand) -> float:
        if demand.annual_mwh is not None:
            return demand.annual_mwh
        return self._factor(demand) * self._sums.get(pattern_of(demand), 0) / 1000

    def peak_kw(self, demand: Demand) -> float:
        return self._factor(demand) * self._peaks.get(pattern_of(demand), 0)

    def totals_kw(self, nodes: Iterable[Node]) -> dict[str, np.ndarray]:
        """For each carrier that these nodes need, their sum in each hour."""
        factors: dict[tuple[str, Pattern], float] = {}
        for node in nodes:
            for carrier, demand in node.demand.items():
                if factor := self._factor(demand):
                    key = (carrier, pattern_of(demand))
                    factors[key] = factors.get(key, 0) + factor
        totals: dict[str, np.ndarray] = {}
        for (carrier, pattern), factor in factors.items():
            totals[carrier] = totals.get(carrier, 0) + factor * self._kw[pattern]
        return totals

    def peaks_held(self, nodes: Iterable[Node], day_map: tuple[int, ...]) -> list[tuple[float, Node, str]]:
        """For each demand, the share of its peak that the typical days reach, the least first."""
        shares = {key: represented(kw, day_map).max() / (self._peaks[key] or 1) for key, kw in self._kw.items()}
        found = [
            (float(shares[pattern_of(demand)]), node, carrier)
            for node in nodes
            for carrier, demand in node.demand.items()
            if self._factor(demand)
        ]
        return sorted(found, key=lambda entry: entry[0])


def _year(scenario: Scenario, **parts: object) -> Year | None:
    """The year of these parts alone, so that a fault elsewhere does not hide them."""
    bare: dict[str, object] = {"carriers": {}, "technologies": {}, "networks": {}, "nodes": (), "streets": ()}
    try:
        return hourly_year(scenario.model_copy(update=bare | parts))
    except ScenarioError:
        return None


def hourly_values(scenario: Scenario, source: Hourly | CarnotCorrection) -> np.ndarray | None:
    """8,760 values, or None if a fault keeps them from being known."""
    if isinstance(source, CarnotCorrection):
        supply_c, source_c = (hourly_values(scenario, t) for t in (source.carnot.supply_c, source.carnot.source_c))
        if supply_c is None or source_c is None:
            return None
        lift_k = np.maximum(
            source_c - supply_c if source.carnot.cooling else supply_c - source_c, source.carnot.min_lift_k
        )
        return (supply_c + _KELVIN) / lift_k if lift_k.all() else None
    if not isinstance(source, str):
        return np.full(DAYS * HOURS, source)
    if source not in available_columns(scenario):
        return None
    year = _year(scenario, carriers={"": Carrier(import_co2=source)})
    return year.values(source) if year else None


def prices(scenario: Scenario, carrier: str, node: Node | None) -> dict[str, np.ndarray]:
    """The hourly `import_price` and `export_price`, with periods and the node's tariff, as far as they are known."""

    def values(source: Hourly) -> np.ndarray:
        if (found := hourly_values(scenario, source)) is None:
            raise KeyError(source)
        return found

    return hourly_prices(scenario, carrier, node, values) if carrier in scenario.carriers else {}


def week_in(values: np.ndarray, month: int) -> np.ndarray:
    """The hours of a month's first whole week, from Monday. 1 January is a Monday."""
    first = datetime.date(2023, month, 1).timetuple().tm_yday - 1
    monday = first + -first % 7
    return values[monday * HOURS : (monday + 7) * HOURS]


def represented(values: np.ndarray, day_map: tuple[int, ...]) -> np.ndarray:
    """The year as the optimiser sees it: each day replaced by its typical day."""
    return values.reshape(DAYS, HOURS)[np.array(day_map) - 1].ravel()


def day_weights(day_map: tuple[int, ...]) -> list[tuple[int, int]]:
    """Each typical day, and how many days it stands for."""
    return sorted(Counter(day_map).items())


@dataclass(frozen=True)
class Errors:
    """Typical days against the real year, as shares."""

    total: float
    """Of the sum of the real year's absolute values."""
    peak: float
    duration_curve: float
    """Root mean square of the sorted hours' differences, over the peak."""
    hourly: float
    """The same, hour by hour."""


def errors(real: np.ndarray, day_map: tuple[int, ...]) -> Errors:
    typical, scale = represented(real, day_map), float(np.abs(real).max()) or 1.0
    return Errors(
        float(typical.sum() - real.sum()) / (float(np.abs(real).sum()) or 1.0),
        float(typical.max() - real.max()) / scale,
        float(np.sqrt(np.mean((np.sort(typical) - np.sort(real)) ** 2))) / scale,
        float(np.sqrt(np.mean((typical - real) ** 2))) / scale,
    )


def part_load(
    converter: Converter, source: str, size_kw: float, corrections: dict[str, float]
) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """Eq. 9 from the least load to full load: the loads, and each output over the input. NaN where it takes nothing."""
    loads = np.linspace(converter.min_load or 0.02, 1, 50)
    rated = converter.outputs[converter.rated_on]
    with np.errstate(divide="ignore", invalid="ignore"):
        input_kw = (loads * size_kw / corrections[converter.rated_on] - rated.offset_kw) / rated.slope_of(source)
    input_kw[~np.isfinite(input_kw) | (input_kw <= 0)] = np.nan
    return loads, {
        carrier: corrections[carrier] * (output.slope_of(source) + output.offset_kw / input_kw)
        for carrier, output in converter.outputs.items()
    }
