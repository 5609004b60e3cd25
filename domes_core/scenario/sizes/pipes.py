"""Standard pipes, and the physics of the water in them. `docs/ordering.md` gives the source of each table."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from domes_core.scenario.schema import Pipe

SOIL_W_M_K, COVER_M, CLEARANCE_M = 1.2, 0.6, 0.2
"""The soil's conductivity, its depth above the casings, and the gap between the two."""
_TURBULENT_FROM = 2300


class PipeSize(NamedTuple):
    """A pre-insulated steel pipe of insulation series 2."""

    dn: int
    bore_mm: float
    steel_mm: float
    casing_mm: float
    price_eur_m: float
    """For a metre of trench with its two pipes, laid."""


SIZES = (
    PipeSize(20, 21.7, 26.9, 110, 390),
    PipeSize(25, 27.3, 33.7, 110, 400),
    PipeSize(32, 36.0, 42.4, 125, 430),
    PipeSize(40, 41.9, 48.3, 125, 464),
    PipeSize(50, 53.9, 60.3, 140, 498),
    PipeSize(65, 69.7, 76.1, 160, 537),
    PipeSize(80, 82.5, 88.9, 180, 602),
    PipeSize(100, 107.1, 114.3, 225, 670),
    PipeSize(125, 132.5, 139.7, 250, 754),
    PipeSize(150, 160.3, 168.3, 280, 886),
    PipeSize(200, 210.1, 219.1, 355, 1171),
    PipeSize(250, 263.0, 273.0, 450, 1184),
    PipeSize(300, 312.7, 323.9, 500, 1197),
    PipeSize(350, 344.4, 355.6, 560, 1401),
    PipeSize(400, 393.8, 406.4, 630, 1755),
    PipeSize(450, 444.6, 457.2, 710, 1980),  # The last two prices are that of DN 400, in proportion to the bore.
    PipeSize(500, 495.4, 508.0, 800, 2210),
)

_WATER = np.array(
    [  # Degrees C, kg/m3, kJ/kg, mPa s.
        (0, 999.8, 0.0, 1.791),
        (10, 999.7, 42.06, 1.306),
        (20, 998.2, 83.96, 1.001),
        (30, 995.6, 125.78, 0.797),
        (40, 992.2, 167.57, 0.653),
        (50, 988.0, 209.38, 0.547),
        (60, 983.2, 251.22, 0.466),
        (70, 977.7, 293.11, 0.404),
        (80, 971.8, 335.05, 0.354),
        (90, 965.3, 377.08, 0.314),
        (100, 958.3, 419.21, 0.282),
        (110, 950.9, 461.46, 0.255),
        (120, 943.1, 503.85, 0.232),
        (130, 934.8, 546.43, 0.213),
        (140, 926.1, 589.20, 0.197),
        (150, 917.0, 632.22, 0.182),
    ]
)


@dataclass(frozen=True)
class Water:
    density_kg_m3: float
    enthalpy_kj_kg: float
    viscosity_pa_s: float


def water(temperature_c: float) -> Water:
    """Saturated liquid water, from 0 to 150 degrees C."""
    steps_c, density, enthalpy, viscosity = _WATER.T
    return Water(
        float(np.interp(temperature_c, steps_c, density)),
        float(np.interp(temperature_c, steps_c, enthalpy)),
        math.exp(np.interp(temperature_c, steps_c, np.log(viscosity))) / 1e3,
    )


def carried_kj_kg(pipe: Pipe) -> float:
    """The heat or cold that a kilogram brings."""
    return abs(water(pipe.supply_c).enthalpy_kj_kg - water(pipe.return_c).enthalpy_kj_kg)


def velocity_m_s(flow_kg_s: np.ndarray, bore_m: np.ndarray, fluid: Water) -> np.ndarray:
    return flow_kg_s / (fluid.density_kg_m3 * math.pi / 4 * bore_m**2)


def friction_pa_m(flow_kg_s: np.ndarray, bore_m: np.ndarray, roughness_m: float, fluid: Water) -> np.ndarray:
    """Darcy-Weisbach, with Colebrook's friction factor, or 64/Re in laminar flow."""
    speed = velocity_m_s(flow_kg_s, bore_m, fluid)
    reynolds = fluid.density_kg_m3 * speed * bore_m / fluid.viscosity_pa_s
    rough, viscous = roughness_m / bore_m / 3.7, 2.51 / np.maximum(reynolds, _TURBULENT_FROM)
    inverse_root = np.full(np.shape(reynolds), 7.0)
    for _ in range(8):  # Each step cuts the error to a fifth or less.
        inverse_root = -2 * np.log10(rough + viscous * inverse_root)
    turbulent = fluid.density_kg_m3 * speed**2 / (2 * bore_m * inverse_root**2)
    return np.where(reynolds < _TURBULENT_FROM, 32 * fluid.viscosity_pa_s * speed / bore_m**2, turbulent)


def capacities_kw(pipe: Pipe) -> np.ndarray:
    """The most that a pair of each size carries with both of its pipes within both limits."""
    bore_m, limits = np.array([size.bore_mm for size in SIZES]) / 1e3, []
    for fluid in (water(pipe.supply_c), water(pipe.return_c)):
        # At a given friction, Colebrook's equation gives the velocity outright.
        kinematic = fluid.viscosity_pa_s / fluid.density_kg_m3
        scale = np.sqrt(2 * bore_m * pipe.max_pressure_drop_pa_m / fluid.density_kg_m3)
        turbulent = -2 * scale * np.log10(pipe.roughness_mm / 1e3 / bore_m / 3.7 + 2.51 * kinematic / bore_m / scale)
        laminar = pipe.max_pressure_drop_pa_m * bore_m**2 / (32 * fluid.viscosity_pa_s)
        changeover = _TURBULENT_FROM * kinematic / bore_m
        speed = np.where(turbulent >= changeover, turbulent, np.minimum(laminar, 0.999 * changeover))
        limits.append(np.minimum(speed, pipe.max_velocity_m_s) / velocity_m_s(np.ones(len(SIZES)), bore_m, fluid))
    return np.min(limits, axis=0) * carried_kj_kg(pipe)


def conductance_w_m_k(size: PipeSize, insulation_w_m_k: float) -> float:
    """Of one pipe of a buried pair: its insulation, the soil, and its neighbour's warmth, as resistances in series."""
    foam_mm = size.casing_mm - 2 * max(3.0, 0.011 * size.casing_mm)
    casing_m = size.casing_mm / 1e3
    depth_m, apart_m = COVER_M + casing_m / 2, CLEARANCE_M + casing_m
    insulation = math.log(foam_mm / size.steel_mm) / (2 * math.pi * insulation_w_m_k)
    soil = math.log(4 * depth_m / casing_m) / (2 * math.pi * SOIL_W_M_K)
    neighbour = math.log(1 + (2 * depth_m / apart_m) ** 2) / (4 * math.pi * SOIL_W_M_K)
    return 1 / (insulation + soil + neighbour)


def standing_loss_w_m(size: PipeSize, pipe: Pipe) -> float:
    """The heat that a pair loses, or that a cooling pair gains. It is negative where the ground helps."""
    above_ground_k = pipe.supply_c + pipe.return_c - 2 * pipe.ground_c
    sign = 1 if pipe.supply_c > pipe.return_c else -1
    return sign * above_ground_k * conductance_w_m_k(size, pipe.insulation_w_m_k)
