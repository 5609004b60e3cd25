"""Whether a figure can be true, wherever it comes in: a file, the workbook or a typed field.

Each function gives None for an ordinary figure, and else a `Doubt`. What is absurd stops with a question, and what
is odd gets a warning. A stored scenario is never refused for either. The bounds are our own, and wide: a wrong unit
is out by a factor of 10 to 1,000, and must fall outside them, while an unusual building should not.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Doubt:
    """Why a figure is hard to believe."""

    absurd: bool
    """Otherwise it is only odd."""
    problem: str
    """A sentence with the figure and what is usual."""


@dataclass(frozen=True)
class Bounds:
    """What a quantity usually is, and what it can be at all."""

    what: str
    unit: str
    usual: tuple[float, float]
    possible: tuple[float, float]

    def doubt(self, value: float) -> Doubt | None:
        """None also for NaN, which stands for a figure that is not known."""
        low, high = self.usual
        if math.isnan(value) or low <= value <= high:
            return None
        absurd = not self.possible[0] <= value <= self.possible[1]
        usual = f"{figure(low)} to {figure(high)}" if low else f"up to {figure(high)}"
        verdict = "cannot be right" if absurd else "is unusual"
        return Doubt(absurd, f"{self.what} of {figure(value)} {self.unit} {verdict}: {usual} is usual.")


ANNUAL_MWH = Bounds("A demand", "MWh a year", (0, 100_000), (0, 10_000_000))
"""Of one node, which may be a works or a whole quarter."""
PEAK_KW = Bounds("A peak", "kW", (0, 50_000), (0, 5_000_000))
HEAT_KWH_M2 = Bounds("A demand", "kWh per m² of floor", (10, 600), (2, 3_000))
"""A passive house needs 15 for its rooms, and a swimming hall or a hospital some hundreds."""
OTHER_KWH_M2 = Bounds("A demand", "kWh per m² of floor", (2, 1_000), (0.2, 10_000))
FULL_LOAD_HOURS = Bounds("A use", "full-load hours a year", (400, 7_000), (50, 8_784))
FLOOR_M2 = Bounds("A floor area", "m²", (5, 300_000), (0.5, 5_000_000))
ROOF_M2 = Bounds("A roof area", "m²", (0, 200_000), (0, 2_000_000))
FLOORS = Bounds("A floor area", "times the footprint", (0.3, 30), (0.03, 170))
STOREYS = Bounds("A height", "floors", (0, 60), (0, 170))
PEAK_W_M2 = Bounds("A peak", "W per m² of floor", (3, 400), (0.3, 3_000))
MIDDLE_BUILDING_MWH = Bounds("For the middle building, a demand", "MWh a year", (0.5, 3_000), (0.2, 10_000))
"""This and the next two are for a file's buildings that have no area."""
MIDDLE_BUILDING_KW = Bounds("For the middle building, a peak", "kW", (0.5, 2_000), (0.1, 8_000))
OVER_MIDDLE_BUILDING = Bounds("A demand", "times the middle building's", (0, 100), (0, 700))
PRICE_EUR_KWH = Bounds("A price", "EUR/kWh", (-0.1, 0.8), (-1, 3))
"""A fixed price, or the mean of a series."""
HOURLY_PRICE_EUR_KWH = Bounds("An hour's price", "EUR/kWh", (-0.6, 5), (-20, 50))
DEAREST_HOUR_EUR_KWH = Bounds("A highest price", "EUR/kWh", (0.005, 5), (0.001, 50))
METER_KWH = Bounds("A demand", "kWh a year", (100, 100_000_000), (0, math.inf))
MEAN_AIR_C = Bounds("A mean air temperature", "°C", (-5, 30), (-60, 36))
PEAK_OVER_REST = Bounds("One reading", "times the largest of the rest", (0, 10), (0, 100))


def figure(value: float) -> str:
    """A number as a sentence gives it."""
    return f"{value:,.0f}" if 100 <= abs(value) < 1e12 else f"{value:.3g}"


def worst(doubts: Iterable[Doubt | None]) -> Doubt | None:
    """The first that is absurd, or else the first."""
    return max(filter(None, doubts), key=lambda doubt: doubt.absurd, default=None)


def demand(annual_mwh: float, floor_area_m2: float | None = None, carrier: str = "heat") -> Doubt | None:
    """A node's annual demand, by itself and against its floor area."""
    return worst([ANNUAL_MWH.doubt(annual_mwh), per_m2(annual_mwh, floor_area_m2, carrier)])


def per_m2(annual_mwh: float, floor_area_m2: float | None, carrier: str = "heat") -> Doubt | None:
    """No demand at all is ordinary, and so is any demand on an unknown area."""
    if not annual_mwh or not floor_area_m2:
        return None
    return (HEAT_KWH_M2 if carrier == "heat" else OTHER_KWH_M2).doubt(1000 * annual_mwh / floor_area_m2)


def full_load_hours(annual_mwh: float, peak_kw: float) -> Doubt | None:
    """A year's demand against its peak."""
    return FULL_LOAD_HOURS.doubt(1000 * annual_mwh / peak_kw) if annual_mwh and peak_kw else None


def floor_area(floor_area_m2: float, footprint_m2: float | None = None) -> Doubt | None:
    """A floor area, by itself and against the ground that the building covers. 0 says that there is none."""
    if not floor_area_m2:
        return None
    return worst([FLOOR_M2.doubt(floor_area_m2), FLOORS.doubt(floor_area_m2 / footprint_m2) if footprint_m2 else None])


def roof_area(roof_area_m2: float) -> Doubt | None:
    return ROOF_M2.doubt(roof_area_m2)


def price(eur_per_kwh: float) -> Doubt | None:
    """A buying or selling price of energy."""
    return PRICE_EUR_KWH.doubt(eur_per_kwh)


def prices(eur_per_kwh: np.ndarray) -> Doubt | None:
    """A series of prices: its mean, and its extremes."""
    known = eur_per_kwh[~np.isnan(eur_per_kwh)]
    if not known.size:
        return None
    extremes = (HOURLY_PRICE_EUR_KWH.doubt(float(value)) for value in (known.max(), known.min()))
    dearest = DEAREST_HOUR_EUR_KWH.doubt(float(np.abs(known).max())) if known.any() else None
    return worst([price(float(known.mean())), *extremes, dearest])


def one_reading(values: np.ndarray) -> Doubt | None:
    """A meter's few largest readings against the rest."""
    return PEAK_OVER_REST.doubt(_widest_gap(values)[0])


def outliers(values: np.ndarray) -> np.ndarray:
    """Which readings `one_reading` is about."""
    return np.abs(values) >= _widest_gap(values)[1]


def _widest_gap(values: np.ndarray) -> tuple[float, float]:
    """Among the largest hundredth, and at least two: the greatest ratio of one to the next below, and that one."""
    sizes = np.sort(np.abs(values[np.isfinite(values) & (values != 0)]))
    if len(sizes) < 12:
        return math.nan, math.inf
    top = sizes[-3 - len(sizes) // 100 :]
    ratios = top[1:] / top[:-1]
    return float(ratios.max()), float(top[1:][ratios.argmax()])
