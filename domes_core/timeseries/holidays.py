"""The country of a place, and its public holidays as days of the year."""

import datetime
import warnings
from functools import lru_cache
from importlib.resources import files

YEAR = 2029
"""Like a scenario's year, it begins on a Monday and has 365 days."""


def date_of(day: int) -> datetime.date:
    return datetime.date(YEAR, 1, 1) + datetime.timedelta(day - 1)


@lru_cache(maxsize=32)
def country_at(lon: float, lat: float) -> str | None:
    """The ISO code, by the place's time zone. None at sea."""
    from tzfpy import get_tz

    zone = get_tz(lon, lat)
    rows = (line.split("\t") for line in files("tzdata").joinpath("zoneinfo/zone.tab").read_text("utf-8").splitlines())
    return next((row[0] for row in rows if row[2:3] == [zone]), None)


@lru_cache(maxsize=32)
def public_holidays(country: str | None) -> tuple[int, ...]:
    """The days (1-365) that are free in the whole country. One that is not known has none."""
    import holidays

    try:
        with warnings.catch_warnings(action="ignore"):  # Of lunar dates that it can only estimate.
            dates = list(holidays.country_holidays(country, years=YEAR)) if country else []
    except NotImplementedError:
        return ()
    return tuple(sorted(date.timetuple().tm_yday for date in dates if date.year == YEAR))
