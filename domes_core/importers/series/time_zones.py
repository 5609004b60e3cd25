"""Where a district is, the clock that its hours are on, and the time zone that its meters are likely to use."""

import datetime
import zoneinfo

from domes_core.scenario.schema import Scenario
from domes_core.timeseries.weather import clock_h


def place_of(scenario: Scenario) -> tuple[float, float] | None:
    """Longitude and latitude: those of its weather, which set its clock, or else of its first node."""
    anchor = scenario.weather or next(iter(scenario.nodes), None)
    return None if anchor is None else (anchor.lon, anchor.lat)


def clocks_of(scenario: Scenario) -> dict[str, float]:
    """The options of `read_meter` that put a local file on the scenario's clock."""
    place = place_of(scenario)
    return {"utc_offset_h": civil_offset_h(*place), "clock_h": clock_h(place[0])} if place else {}


def civil_offset_h(lon: float, lat: float) -> float:
    """How far the legal standard time of a place is ahead of UTC."""
    from tzfpy import get_tz

    try:
        zone = zoneinfo.ZoneInfo(get_tz(lon, lat))
    except (zoneinfo.ZoneInfoNotFoundError, ValueError):
        return clock_h(lon)
    offsets = (zone.utcoffset(datetime.datetime(datetime.date.today().year, month, 15)) for month in (1, 7))
    return min(offset.total_seconds() for offset in offsets if offset is not None) / 3600
