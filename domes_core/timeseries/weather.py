"""A synthetic weather year from monthly normals. Hours are local standard time, by the nearest 15th meridian."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from domes_core.errors import ScenarioError
from domes_core.scenario.locations import Location
from domes_core.scenario.schema import DAYS, HOURS, Weather
from domes_core.timeseries.holidays import country_at, public_holidays

MONTH_DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
MONTH_OF_DAY = np.repeat(np.arange(12), MONTH_DAYS)
_MID_MONTH = MONTH_DAYS.cumsum() - MONTH_DAYS / 2
_DAY = (np.arange(DAYS * HOURS) + 0.5) / HOURS
"""The middle of each hour, in days since the year began."""
_SOLAR_CONSTANT_W_M2 = 1361.0
_TWILIGHT_KWH_M2 = 3.0
"""What a month may get beyond the direct sun, such as in the polar night. It is left out if the sun never rises."""


def clock_h(lon: float) -> int:
    """How far a district's clock is ahead of UTC."""
    return round(lon / 15)


def sun_position(lon: float, lat: float, late_h: float = 0) -> tuple[np.ndarray, np.ndarray]:
    """Zenith, and azimuth from north, in degrees at the middle of each hour or `late_h` after; good to a degree."""
    season = 2 * np.pi * (_DAY - 80) / DAYS
    declination = np.radians(23.45) * np.sin(season)
    sundial_lead_min = 9.87 * np.sin(2 * season) - 7.53 * np.cos(season) - 1.5 * np.sin(season)
    hour_angle = np.radians(360 * (_DAY % 1 - 0.5) + lon + 15 * (late_h - clock_h(lon)) + sundial_lead_min / 4)
    sin_lat, cos_lat = math.sin(math.radians(lat)), math.cos(math.radians(lat))
    up = sin_lat * np.sin(declination) + cos_lat * np.cos(declination) * np.cos(hour_angle)
    north = cos_lat * np.sin(declination) - sin_lat * np.cos(declination) * np.cos(hour_angle)
    east = -np.cos(declination) * np.sin(hour_angle)
    return np.degrees(np.arccos(up.clip(-1, 1))), np.degrees(np.arctan2(east, north)) % 360


def top_of_atmosphere_w_m2() -> np.ndarray:
    """Sunlight above the air, on a plane that faces the sun."""
    return _SOLAR_CONSTANT_W_M2 * (1 + 0.033 * np.cos(2 * np.pi * _DAY / DAYS))


def typical_weather(lon: float, lat: float) -> Weather:
    """Rough normals for a latitude, to start a district with. They know nothing of coasts, deserts or altitude."""
    away = abs(lat)
    mean_c = np.interp(away, (0, 15, 25, 35, 45, 52, 60, 70, 90), (26.5, 26, 23, 17, 12.5, 9.5, 5, -2, -18))
    swing_c = np.interp(away, (0, 15, 25, 35, 45, 52, 60, 90), (0.5, 2.5, 6, 9, 10, 9, 11, 15)) * (
        1 if lat >= 0 else -0.65
    )
    winter = np.cos(2 * np.pi * (_MID_MONTH - 18) / DAYS)
    clearness = np.interp(away, (0, 25, 35, 45, 52, 90), (0.5, 0.58, 0.55, 0.48, 0.41, 0.41))
    clearness = clearness - 0.06 * min(1, away / 45) * math.copysign(1, lat) * winter
    normals, country = tuple((mean_c - swing_c * winter).round(1).tolist()), country_at(lon, lat)
    return Weather(
        lon=lon,
        lat=lat,
        temperature_c=normals,
        irradiation_kwh_m2=tuple((clearness * _monthly_sum(_above_air_w_m2(lon, lat)) / 1000).round(1).tolist()),
        source="A rough estimate from the latitude alone. Replace it with the place's own normals.",
        design_temperature_c=likely_design_c(normals),
        holidays=public_holidays(country),
        standard_profiles=country == "DE",
    )


def likely_design_c(normals: Sequence[float]) -> float:
    """An assumption: below the coldest month by a share of the year's range, which is larger where winters freeze."""
    coldest, warmest = min(normals), max(normals)
    share = np.interp(coldest, (-3, 1, 4, 10), (0.8, 0.68, 0.45, 0.35))
    return float(np.clip(round(coldest - max(share * (warmest - coldest), 3)), -60, 35))


def coldest_two_days_c(air_c: np.ndarray) -> float:
    """The lowest mean of two days in a row, which is what a design temperature is."""
    daily_c = air_c.reshape(DAYS, HOURS).mean(axis=1)
    return float((daily_c + np.roll(daily_c, 1)).min() / 2)


@lru_cache(maxsize=8)
def irradiance_w_m2(weather: Weather) -> np.ndarray:
    """Global horizontal irradiance: runs of clear and cloudy days that add up to each month's normal."""
    above_air = _above_air_w_m2(weather.lon, weather.lat)
    wanted = 1000 * np.array(weather.irradiation_kwh_m2)
    most = _monthly_sum(above_air)
    if (too_much := np.flatnonzero(wanted > most + 1000 * _TWILIGHT_KWH_M2)).size:
        month = too_much[0]
        problem = (
            f"Month {month + 1} has {wanted[month] / 1000:g} kWh/m2, but only {most[month] / 1000:.0f} reach"
            f" the top of the atmosphere at latitude {weather.lat:g}."
        )
        mend = "Give kWh/m2 a month on a horizontal plane, from January, and check that lon and lat are not swapped."
        field = Location("Weather", ("weather", "irradiation_kwh_m2"))
        raise ScenarioError([field.fault("invalid_value", problem, mend)])
    wanted = np.minimum(wanted, most)
    height = above_air / top_of_atmosphere_w_m2()
    clear_sky = 0.82 * above_air * (0.25 + 0.75 * np.exp(-0.08 / np.maximum(height, 1e-3)))
    sky = 2.6 * np.repeat(_sky(weather), HOURS) + 0.8 * _noise(DAYS * HOURS, 0.75, seed=3)

    def with_brightness(months: np.ndarray) -> np.ndarray:
        return clear_sky * (0.1 + 0.9 / (1 + np.exp(-sky - _each_hour(months))))

    low, high = np.full(12, -20.0), np.full(12, 20.0)
    for _ in range(24):
        middle = (low + high) / 2
        dark = _monthly_sum(with_brightness(middle)) < wanted
        low, high = np.where(dark, middle, low), np.where(dark, high, middle)
    values = with_brightness(low)
    return read_only(values * _each_hour(wanted / np.maximum(_monthly_sum(values), 1e-9)))


@lru_cache(maxsize=8)
def air_temperature_c(weather: Weather) -> np.ndarray:
    """Air temperature with warm and cold spells and a daily swing, at exactly each month's normal mean."""
    normals = np.array(weather.temperature_c)
    year_range = np.ptp(normals)
    coldness = (normals.max() - _between_months(normals)) / max(year_range, 1)
    spread_k = min(0.6 + 0.11 * year_range, 4.0) * (1 + 0.25 * coldness)
    spells = np.interp(_DAY, np.arange(DAYS) + 0.5, 2 * np.tanh(_noise(DAYS, 0.75, seed=1) / 2), period=DAYS)
    # Every year has a cold spell, wherever chance puts the others: plants are sized by it.
    spell = np.exp(-(((_DAY - _MID_MONTH[normals.argmin()] - 1) / 3) ** 2))
    spells = (1 - spell) * spells - 2.3 * spell

    sunshine_kwh_m2_day = np.minimum(_between_months(np.array(weather.irradiation_kwh_m2) / MONTH_DAYS), 9)
    clearness = np.interp(_DAY, np.arange(DAYS) + 0.5, np.tanh(_sky(weather)), period=DAYS)
    swing_k = (2.1 + 0.5 * sunshine_kwh_m2_day) * (1 + 0.45 * clearness)
    since_warmest = 2 * np.pi * (_DAY - 14.5 / HOURS)
    departures = spread_k * spells + swing_k * (np.cos(since_warmest) + 0.15 * np.cos(2 * since_warmest + 0.7))

    values = _at_monthly_means(departures, normals)
    if weather.design_temperature_c is not None:
        values = _with_cold_spells(values, int(normals.argmin()), weather.design_temperature_c)
    return read_only(values)


def _at_monthly_means(departures: np.ndarray, means: np.ndarray) -> np.ndarray:
    """With the smooth course added that gives each month its mean."""
    course = means.copy()
    for _ in range(40):
        values = departures + _between_months(course)
        course += means - _monthly_sum(values) / (MONTH_DAYS * HOURS)
    return values


def _with_cold_spells(air_c: np.ndarray, month: int, design_c: float) -> np.ndarray:
    """A spell in this month, just deep enough, and one of half the depth four weeks later. The months' means stay.

    Both are coldest from Wednesday to Thursday, when every building is in use.
    """
    thursday = 7 * round((_MID_MONTH[month] - 3) / 7) + 3
    away = [(_DAY - middle + DAYS / 2) % DAYS - DAYS / 2 for middle in (thursday, thursday + 28)]
    spells = _at_monthly_means(-np.exp(-((away[0] / 2.5) ** 2)) - 0.5 * np.exp(-((away[1] / 2.5) ** 2)), np.zeros(12))
    if coldest_two_days_c(air_c) <= design_c:
        return air_c
    low, high = 0.0, 200.0
    for _ in range(40):
        depth_k = (low + high) / 2
        low, high = (depth_k, high) if coldest_two_days_c(air_c + depth_k * spells) > design_c else (low, depth_k)
    return air_c + high * spells


def read_only(values: np.ndarray) -> np.ndarray:
    """Cached arrays are shared, so nobody may change them."""
    values.flags.writeable = False
    return values


def _above_air_w_m2(lon: float, lat: float) -> np.ndarray:
    return top_of_atmosphere_w_m2() * np.cos(np.radians(sun_position(lon, lat)[0])).clip(0)


def _sky(weather: Weather) -> np.ndarray:
    """How clear each day is, with the same run of days in the same season on both hemispheres."""
    return np.roll(_noise(DAYS, 0.4, seed=2), 0 if weather.lat >= 0 else DAYS // 2)


def _noise(count: int, persistence: float, seed: int) -> np.ndarray:
    """A first-order autoregressive series that wraps round the year, with mean 0 and deviation 1."""
    shocks = np.random.RandomState(seed).standard_normal(count)  # Unlike Generator, its stream never changes.
    series = sum(persistence**lag * np.roll(shocks, lag) for lag in range(30))
    return (series - np.mean(series)) / np.std(series)


def _monthly_sum(hourly: np.ndarray) -> np.ndarray:
    return np.bincount(MONTH_OF_DAY, hourly.reshape(DAYS, HOURS).sum(axis=1))


def _each_hour(monthly: np.ndarray) -> np.ndarray:
    return np.repeat(monthly, MONTH_DAYS * HOURS)


def _between_months(monthly: np.ndarray) -> np.ndarray:
    return np.interp(_DAY, _MID_MONTH, monthly, period=DAYS)
