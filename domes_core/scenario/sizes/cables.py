"""Standard three-phase cables, and what a current does in them. `docs/ordering.md` gives each table's source."""

import math
from typing import NamedTuple

import numpy as np

from domes_core.scenario.schema import Cable

RUNS_A_TRENCH = 4
MOST_PATH_DROP = 0.1
"""The share of the voltage that lines in series may lose together."""
HIGHEST_KV = 36.0
"""The top of medium voltage. There is no table for more."""


class CableSize(NamedTuple):
    """A buried aluminium cable. Resistance and reactance are of one phase, at 20 degrees C and 50 Hz."""

    mm2: int
    rating_a: float
    resistance_ohm_km: float
    reactance_ohm_km: float


class Family(NamedTuple):
    name: str
    sizes: tuple[CableSize, ...]
    trench_eur_m: float
    cable_eur_m_mm2: float


LOW_VOLTAGE = Family(
    "NAYY",
    (
        CableSize(35, 123, 0.868, 0.085),
        CableSize(50, 142, 0.642, 0.083),
        CableSize(95, 215, 0.320, 0.082),
        CableSize(120, 245, 0.253, 0.080),
        CableSize(150, 275, 0.206, 0.080),
        CableSize(185, 313, 0.164, 0.080),
        CableSize(240, 364, 0.125, 0.080),
        CableSize(300, 419, 0.100, 0.088),
    ),
    100 - 9,
    9 / 150,
)
MEDIUM_VOLTAGE = Family(
    "NA2XS2Y",
    (
        CableSize(50, 158, 0.640, 0.145),
        CableSize(70, 220, 0.443, 0.132),
        CableSize(95, 252, 0.313, 0.132),
        CableSize(120, 283, 0.253, 0.119),
        CableSize(150, 319, 0.206, 0.116),
        CableSize(185, 362, 0.161, 0.117),
        CableSize(240, 421, 0.122, 0.112),
        CableSize(300, 471, 0.100, 0.097),
        CableSize(400, 535, 0.078, 0.094),
    ),
    140 - 20,
    20 / 185,
)


def family(cable: Cable) -> Family:
    return LOW_VOLTAGE if cable.voltage_kv <= 1 else MEDIUM_VOLTAGE


def amperes_per_kw(cable: Cable) -> float:
    return 1 / (math.sqrt(3) * cable.voltage_kv * cable.power_factor)


def drop_per_kw_m(size: CableSize, cable: Cable) -> float:
    """The share of the voltage that one run loses: sqrt(3) I (R cos phi + X sin phi) / U."""
    sine = math.sqrt(1 - cable.power_factor**2)
    ohm_m = (size.resistance_ohm_km * cable.power_factor + size.reactance_ohm_km * sine) / 1e3
    return math.sqrt(3) * amperes_per_kw(cable) * ohm_m / (1e3 * cable.voltage_kv)


def capacities_kw(cable: Cable, length_m: float) -> np.ndarray:
    """The most that one run of each size carries within its current rating and the voltage drop."""
    sizes = family(cable).sizes
    by_current = np.array([size.rating_a for size in sizes]) / amperes_per_kw(cable)
    drop = np.array([drop_per_kw_m(size, cable) for size in sizes]) * length_m * by_current
    return by_current / np.maximum(drop / cable.max_voltage_drop, 1)


def loss_kw(size: CableSize, runs: int, length_m: float, cable: Cable, kw: np.ndarray) -> np.ndarray:
    """3 I^2 R, with the current shared evenly among the runs."""
    return 3 * (kw * amperes_per_kw(cable)) ** 2 * size.resistance_ohm_km * length_m / runs / 1e6


def price_eur_m(size: CableSize, runs: int, cable: Cable) -> float:
    """For a metre of street: the digging, and every run."""
    prices = family(cable)
    return math.ceil(runs / RUNS_A_TRENCH) * prices.trench_eur_m + runs * size.mm2 * prices.cable_eur_m_mm2
