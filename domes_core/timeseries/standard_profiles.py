"""The German standard load profiles of the BDEW, from demandlib: those for gas as heat, and H25 and G25."""

import warnings

import numpy as np

from domes_core.scenario.schema import DAYS, HOURS
from domes_core.timeseries.holidays import YEAR, date_of

_HEAT = {
    "residential": "MFH", "single_house": "EFH", "offices": "GKO", "school": "GKO", "university": "GKO", "shop": "GHA",
    "restaurant": "GGA", "hotel": "GBH", "hospital": "GBH",
}  # fmt: skip
_HOMES = ("residential", "single_house")
_MEAN_AGE_CLASS = 11
"""The mix of old and new homes in all of Germany."""
_DAILY_MEANS_C = (-20, 39)
"""demandlib has no hours for a colder day, and its curve no value from 40 degrees."""
_SUMMER_TIME = slice(83 * HOURS + 2, 300 * HOURS + 2)
"""From the last Sunday of March to that of October."""


def has_standard(name: str) -> bool:
    return not name.endswith("_cooling")


def standard_profile(name: str, air_temperature_c: np.ndarray, holidays: tuple[int, ...]) -> np.ndarray:
    """For a profile such as `hotel_heat`: 8,760 values with a mean of 1, in standard time."""
    import pandas as pd
    from demandlib import bdew

    kind, _, use = name.rpartition("_")
    dates = [date_of(day) for day in holidays]
    # It calls parts of pandas that are on their way out. Its older `ElecSlp` even makes every later warning an error.
    with warnings.catch_warnings(action="ignore"):
        if use == "heat":
            daily_c = air_temperature_c.reshape(DAYS, HOURS).mean(axis=1).clip(*_DAILY_MEANS_C)
            by_clock = bdew.HeatBuilding(
                pd.date_range(str(YEAR), periods=DAYS * HOURS, freq="h"),
                holidays=dates,
                temperature=pd.Series(daily_c.repeat(HOURS)),
                shlp_type=_HEAT[kind],
                building_class=_MEAN_AGE_CLASS if kind in _HOMES else 0,
                wind_class=0,
            ).get_normalized_bdew_profile()
        else:
            quarters = pd.date_range(str(YEAR), periods=4 * DAYS * HOURS, freq="15min")
            by_clock = (bdew.H25 if kind in _HOMES else bdew.G25)(quarters, holidays=dates)
        values = np.array(by_clock, dtype=float).reshape(DAYS * HOURS, -1).mean(axis=1)
    values[_SUMMER_TIME] = np.roll(values, -1)[_SUMMER_TIME]
    return values / values.mean()
