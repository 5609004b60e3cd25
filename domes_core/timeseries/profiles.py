"""Hourly heat, electricity and cooling profiles by building type, from air temperature. The year begins on a Monday.

The hours of use, and all about cooling, are assumptions. For the paper's six types, the other parameters are set so
that peak over mean demand in Padova's weather comes close to its Table 4.
"""

from dataclasses import dataclass

import numpy as np

from domes_core.scenario.schema import DAYS, HOURS


@dataclass(frozen=True)
class BuildingType:
    """A kind of building, with its default demand per square metre of floor and year."""

    label: str
    heat_kwh_m2: float
    electricity_kwh_m2: float
    cooling_kwh_m2: float
    """Assumed, for a building that is cooled throughout in a summer like northern Italy's."""
    source: str
    """Of the heat and the electricity."""


def _tm46(label: str, category: str, fuel_kwh_m2: float, power_kwh_m2: float, cooling_kwh_m2: float) -> BuildingType:
    source = f"CIBSE TM46 (2008), typical UK {category}; heat is its fuel at an assumed efficiency of 85 %."
    return BuildingType(label, round(0.85 * fuel_kwh_m2), power_kwh_m2, cooling_kwh_m2, source)


_ASSUMED = "An assumption, for an existing building in a temperate climate."

BUILDING_TYPES: dict[str, BuildingType] = {
    "residential": BuildingType("Apartment block", 100, 35, 20, _ASSUMED),
    "single_house": BuildingType("Single house", 140, 30, 15, _ASSUMED),
    "offices": _tm46("Offices", "general office", 120, 95, 50),
    "school": _tm46("School", "school", 150, 40, 15),
    "university": _tm46("University", "university campus", 240, 80, 40),
    "shop": _tm46("Shop", "large non-food shop", 170, 70, 60),
    "restaurant": _tm46("Restaurant", "restaurant", 370, 90, 70),
    "hotel": _tm46("Hotel", "hotel", 330, 105, 55),
    "hospital": _tm46("Hospital", "hospital", 420, 90, 80),
}


@dataclass(frozen=True)
class _Habits:
    activity: str
    """How busy each hour of a working day is, from 0 to 9."""
    heated: tuple[int, int]
    """From and until which hour it is kept warm."""
    weekend: tuple[float, float]
    """Use on Saturday and Sunday, against a working day."""
    heating_below_c: float
    setback: float
    """Heating while out of use, against heating in use."""
    warm_up: float
    """Extra heating in the first hour of use."""
    hot_water_k: float
    """Mean hot water demand, as the kelvin of cold that would need as much heat."""
    standby: float
    """Electricity while out of use, against the busiest hour."""
    cooling: float
    """Extra electricity for each 10 K above 22 degrees C."""
    summer_break_days: int = 0


_HABITS = {
    "residential": _Habits("211112454333444345799753", (6, 23), (1.05, 1.05), 14.5, 0.35, 0.5, 0.75, 0.13, 0.38),
    "single_house": _Habits("100001464222332235899742", (6, 22), (1.1, 1.1), 15, 0.35, 0.55, 0.6, 0.15, 0.15),
    "offices": _Habits("000000026899879986310000", (7, 18), (0, 0), 12, 0.04, 0.55, 0.03, 0.1, 0.35),
    "school": _Habits("000000038999876421000000", (6, 16), (0, 0), 15, 0.15, 0.6, 0.2, 0.14, 0.05, 56),
    "university": _Habits("000000025899889987531000", (7, 19), (0.2, 0), 13.5, 0.1, 0.45, 0.1, 0.1, 0.38, 21),
    "shop": _Habits("000000025899999999973000", (7, 20), (1, 0.5), 15, 0.38, 0.25, 0.35, 0.24, 0.23),
    "restaurant": _Habits("100000012357996446899863", (8, 24), (1.05, 1), 15.5, 0.45, 0.35, 1.3, 0.25, 0.17),
    "hotel": _Habits("321112479755554456899864", (5, 24), (1, 1), 15.5, 0.65, 0.2, 2.0, 0.12, 0.45),
    "hospital": _Habits("111112468999888765443221", (5, 22), (0.7, 0.65), 17, 0.85, 0.1, 3.0, 0.5, 0.25),
}


@dataclass(frozen=True)
class _Cooling:
    above_c: float
    """The felt outdoor temperature above which an empty building needs cooling."""
    gains_k: float
    """People, equipment and lights in the busiest hour, as the kelvin of warmth that would need as much cooling."""
    setback: float
    """Cooling while out of use, against cooling in use."""
    process_k: float = 0.0
    """Servers, cold rooms and the like, which need cooling all year, in the same measure."""


_COOLING = {
    "residential": _Cooling(22, 2, 0.5),
    "single_house": _Cooling(23, 2, 0.4),
    "offices": _Cooling(21, 6, 0.1, 0.15),
    "school": _Cooling(22, 5, 0.05),
    "university": _Cooling(21, 5, 0.15, 0.2),
    "shop": _Cooling(20, 6, 0.15, 0.2),
    "restaurant": _Cooling(20, 6, 0.15, 0.3),
    "hotel": _Cooling(20, 3, 0.7, 0.2),
    "hospital": _Cooling(18, 3, 0.9, 1.0),
}
_LEAST_COOLED_SHARE = 0.05
"""Of the year's hours. Where fewer are warm enough, a stated cooling demand falls in this many, the warmest."""
_SUN_K = 2 * np.sin((np.arange(HOURS) - 7.5) * np.pi / 13).clip(0)
"""Sunshine through the windows, by the hour of the day."""


def profile(
    name: str, air_temperature_c: np.ndarray, holidays: tuple[int, ...] = (), design_c: float | None = None
) -> np.ndarray:
    """A profile such as `hotel_heat`: 8,760 values with a mean of 1.

    `holidays` (1-365) are Sundays. With a design temperature, no building heats above its design load.
    """
    kind, _, use = name.rpartition("_")
    habits = _HABITS[kind]
    in_use = _in_use(habits, air_temperature_c, holidays)
    if use == "cooling":
        shape = _cooling(habits, _COOLING[kind], air_temperature_c, in_use)
    elif use == "heat":
        shape = _heat(habits, air_temperature_c, in_use, design_c)
    else:
        shape = _electricity(habits, air_temperature_c, in_use)
    return shape / shape.mean()


def too_cool_for(name: str, air_temperature_c: np.ndarray) -> bool:
    """Whether this is a cooling profile in weather that hardly calls for any."""
    kind, _, use = name.rpartition("_")
    if use != "cooling":
        return False
    habits = _HABITS[kind]
    excess_k = _excess_k(habits, _COOLING[kind], air_temperature_c, _in_use(habits, air_temperature_c))
    return bool((excess_k > 0).mean() < _LEAST_COOLED_SHARE)


def _in_use(habits: _Habits, air_c: np.ndarray, holidays: tuple[int, ...] = ()) -> np.ndarray:
    """For each hour, how much its day is used. The summer break ends with August, or with January in the south."""
    days = np.resize([1.0] * 5 + list(habits.weekend), DAYS)
    days[[day - 1 for day in holidays]] = habits.weekend[1]
    daily_c = air_c.reshape(DAYS, HOURS).mean(axis=1)
    summer_ends = 31 if daily_c[:31].mean() > daily_c[181:212].mean() else 243
    days[np.arange(summer_ends - habits.summer_break_days, summer_ends)] *= 0.3
    return np.repeat(days, HOURS)


def _activity(habits: _Habits, in_use: np.ndarray) -> np.ndarray:
    return np.tile([int(digit) / 9 for digit in habits.activity], DAYS) * in_use


def _felt_c(air_c: np.ndarray) -> np.ndarray:
    """The outdoor temperature as a building feels it: part at once, and part through its mass over a day or two."""
    weights = np.exp(-np.arange(72) / 18)
    slow = np.convolve(np.concatenate([air_c[-71:], air_c]), weights / weights.sum(), mode="valid")
    return 0.4 * air_c + 0.6 * slow


def _heat(habits: _Habits, air_c: np.ndarray, in_use: np.ndarray, design_c: float | None) -> np.ndarray:
    start, end = habits.heated
    hour = np.arange(HOURS)
    warm = ((start <= hour) & (hour < end)) * (1 + habits.warm_up * np.exp(-np.abs(hour - start) / 2))
    heating = habits.setback + np.minimum(in_use, 1) * np.tile(np.maximum(warm - habits.setback, 0), DAYS)
    taps = 0.15 + _activity(habits, in_use)
    cold_k = (habits.heating_below_c - _felt_c(air_c)).clip(0)
    rooms = heating * cold_k
    if design_c is not None:
        rooms = _within_design_load(rooms, cold_k, habits.heating_below_c - design_c)
    return rooms + habits.hot_water_k * taps / taps.mean()


def _within_design_load(load_k: np.ndarray, cold_k: np.ndarray, design_k: float) -> np.ndarray:
    """Radiators are sized to hold the rooms warm at the design temperature, so on cold days they run longer instead.

    Each day keeps its heat. The limit rises a little with the cold, so that the peak is on the coldest working day.
    """
    days, daily_k = load_k.reshape(DAYS, HOURS), cold_k.reshape(DAYS, HOURS).mean(axis=1)
    limit = 0.85 * max(design_k, daily_k.max()) + 0.15 * daily_k
    mean = days.mean(axis=1)
    kept = ((limit - mean) / np.maximum(days.max(axis=1) - mean, 1e-9)).clip(0, 1)
    return (mean[:, None] + kept[:, None] * (days - mean[:, None])).ravel()


def _electricity(habits: _Habits, air_c: np.ndarray, in_use: np.ndarray) -> np.ndarray:
    activity = _activity(habits, in_use)
    felt_c = _felt_c(air_c)
    lights_and_pumps = 0.12 * ((15 - felt_c) / 15).clip(0, 1)
    cooling = habits.cooling * ((felt_c - 22) / 10).clip(0)
    return habits.standby + (1 - habits.standby) * activity + (lights_and_pumps + cooling) * (0.2 + 0.8 * activity)


def _excess_k(habits: _Habits, cooling: _Cooling, air_c: np.ndarray, in_use: np.ndarray) -> np.ndarray:
    """How far the weather and the gains put a building above the point at which it needs cooling."""
    return _felt_c(air_c) + np.tile(_SUN_K, DAYS) + cooling.gains_k * _activity(habits, in_use) - cooling.above_c


def _cooling(habits: _Habits, cooling: _Cooling, air_c: np.ndarray, in_use: np.ndarray) -> np.ndarray:
    start, end = habits.heated
    hour = np.arange(HOURS)
    open_hours = np.minimum(in_use, 1) * np.tile((start <= hour) & (hour < end), DAYS)
    excess_k = _excess_k(habits, cooling, air_c, in_use)
    # The margin leaves a load even if the warmest hours are all alike.
    too_cool_k = min(float(np.quantile(excess_k, 1 - _LEAST_COOLED_SHARE)) - 0.01, 0)
    return (cooling.setback + (1 - cooling.setback) * open_hours) * (excess_k - too_cool_k).clip(0) + cooling.process_k
