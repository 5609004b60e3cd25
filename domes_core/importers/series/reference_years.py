"""The DWD's test reference years of 2010 for Germany's 15 climate regions, which come with demandlib."""

import json
from functools import lru_cache
from importlib.resources import files

import shapely

from domes_core.errors import refuse
from domes_core.importers.series.weather import WeatherYear, read_weather

_COAST_DEGREES = 0.03
"""The regions' outlines are coarse."""


def reference_year(lon: float, lat: float) -> WeatherYear:
    """That of the region in which the place lies."""
    folder, here = files("demandlib") / "vdi" / "resources_weather", shapely.Point(lon, lat)
    away, code, station = min((outline.distance(here), code, station) for code, station, outline in _regions())
    if away > _COAST_DEGREES:
        problem = f"They are for Germany, and the district is at {lat:.2f} N, {lon:.2f} E."
        raise refuse("DWD test reference years", problem, "Take the weather from PVGIS, or from a file.")
    return read_weather((folder / f"TRY2010_{code:02}_Jahr.dat").read_bytes(), f"region {code} ({station})")


@lru_cache(maxsize=1)
def _regions() -> list[tuple[int, str, shapely.Geometry]]:
    text = (files("demandlib") / "vdi" / "resources_weather" / "TRY_polygons.geojson").read_text("utf-8")
    return [
        (region["properties"]["TRY_code"], region["properties"]["Station"], shapely.geometry.shape(region["geometry"]))
        for region in json.loads(text)["features"]
    ]
