"""From any coordinate system to true metres around the district, and from there to degrees."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyproj
import shapely
from pyproj.exceptions import ProjError

from domes_core.errors import refuse
from domes_core.importers.maps.layers import WGS84, Layer
from domes_core.scenario.geometry import Point

_PLACE = "Coordinate system (--crs)"
_WIDEST_KM = 100
_MARGIN_DEGREES = 8
"""How far outside its stated area a system is still in common use, as UTM zone 32 is in all of Germany."""
_NAMES_A_FILE = re.compile(
    r"""(?:grids|init|file|model)\s*+=  \s*+ ([\w@.,:-]++ (?=\s|$|"\s*[\])]))?
      | (?:GRIDS["\u201d] | PARAMETERFILE\s*+[\[(] (?:\s*+"[^"]{0,200}")? )  (\s*+,\s*+"[\w@., -]*+"(?!"))?
      | GEOIDMODEL\s*+[\[(]  (\s*+"[^"/\\]{0,200}"(?!"))?""",
    re.IGNORECASE | re.VERBOSE,
)
"""Where PROJ takes a file's name. A group matches if a plain name follows."""


def refuse_paths(definition: str, place: str) -> None:
    """A definition may name a grid that PROJ has, but no path or address."""
    if not all(any(found.groups()) for found in _NAMES_A_FILE.finditer(definition)):
        raise refuse(place, "Its coordinate system refers to another file.", "Export it in a system with an EPSG code.")


@dataclass(frozen=True)
class Plane:
    """Metres east and north of a point. Within 50 km of it, lengths are true to 0.001 %."""

    lon: float
    lat: float

    def _projection(self) -> pyproj.Proj:
        return pyproj.Proj(proj="aeqd", lon_0=self.lon, lat_0=self.lat, ellps="WGS84")

    def metres(self, shapes: np.ndarray) -> np.ndarray:
        return shapely.transform(shapes, self._projection(), interleaved=False)

    def degrees(self, points: np.ndarray) -> np.ndarray:
        """Longitudes and latitudes, to a centimetre."""
        return np.column_stack(self._projection()(points[:, 0], points[:, 1], inverse=True)).round(7)


def on_one_plane(layers: Sequence[Layer], crs: str | None, origin: Point | None) -> tuple[Plane, list[np.ndarray]]:
    """Each layer's shapes in metres around the first. `crs` or `origin` places the layers that state no system."""
    if origin and not (abs(origin[0]) <= 180 and abs(origin[1]) <= 85):
        raise refuse("Place (--origin)", "It is not on the map.", "Give the latitude (to 85), then the longitude.")
    if crs and origin:
        raise refuse(_PLACE, "A place for local metres is given too (--origin).", "Keep one of them.")
    degrees = [_in_degrees(layer, layers, crs, origin) for layer in layers]
    lon, lat = np.quantile(shapely.get_coordinates(degrees[0]), 0.5, axis=0, method="lower")
    plane = Plane(float(lon), float(lat))
    metres = [plane.metres(shapes) for shapes in degrees]
    for layer, shapes in zip(layers, metres, strict=True):
        points, owner = shapely.get_coordinates(shapes, return_index=True)
        away_km = np.hypot(*points.T) / 1000
        if len(points) and away_km.max() > _WIDEST_KM:
            problem = f"It lies {away_km.max():,.0f} km from the middle of the buildings, too far for one district."
            mend = "Check the files' coordinate systems and the order of x and y, or remove what is far away."
            raise refuse(f"{layer.title}, {layer.rows[owner[away_km.argmax()]]}", problem, mend)
    return plane, metres


def _in_degrees(layer: Layer, all_layers: Sequence[Layer], crs: str | None, origin: Point | None) -> np.ndarray:
    if layer.kind == "links":
        return layer.shapes
    x, y = shapely.get_coordinates(layer.shapes)[0]
    if layer.crs is None and origin:
        if max(abs(x), abs(y)) > 1000 * _WIDEST_KM:
            raise refuse(
                _PLACE, f"{layer.title} is not in local metres: it has x {x:,.0f}, y {y:,.0f}.", "Name its system."
            )
        return shapely.transform(layer.shapes, Plane(*origin).degrees)
    if (definition := layer.crs or crs) is None:
        others = [other.crs for other in all_layers if other.crs and len(other.crs) < 20]
        guess = others[0] if others else f"{WGS84} for degrees" if abs(x) <= 180 and abs(y) <= 90 else "EPSG:25832"
        problem = f"{layer.title} does not say where on Earth it is. Its first point is x {x:.10g}, y {y:.10g}."
        mend = f"Name its system, such as {guess}. For local metres, give the place of x 0, y 0 (--origin LAT,LON)."
        raise refuse(_PLACE, problem, mend)
    refuse_paths(definition, layer.title)
    pyproj.network.set_network_enabled(False)  # Or the file's system would decide which grid PROJ downloads.
    try:
        system = pyproj.CRS(f"EPSG:{definition.strip()}" if definition.strip().isdigit() else definition.strip())
        refuse_paths(system.to_wkt(), layer.title)  # PROJJSON has other words for a file.
        to_degrees = pyproj.Transformer.from_crs(system, WGS84, always_xy=True)
    except ProjError:
        problem = f"'{definition[:60]}' is not a system that places {layer.title} on Earth."
        raise refuse(_PLACE, problem, "Use one with an EPSG code, such as EPSG:25832.") from None
    shapes = shapely.transform(layer.shapes, to_degrees.transform, interleaved=False)
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    west, south, east, north = system.area_of_use.bounds if system.area_of_use else (-180, -90, 180, 90)
    fits = (np.abs(points) <= (180, 90)).all(axis=1)
    fits &= (points[:, 1] >= south - _MARGIN_DEGREES) & (points[:, 1] <= north + _MARGIN_DEGREES)
    if west < east:
        fits &= (points[:, 0] >= west - _MARGIN_DEGREES) & (points[:, 0] <= east + _MARGIN_DEGREES)
    if not fits.all():
        x, y = shapely.get_coordinates(layer.shapes)[fits.argmin()]
        problem = f"x {x:.10g}, y {y:.10g} is not a place in {system.name}."
        mend = "Check the coordinate system, and the order of x and y."
        raise refuse(f"{layer.title}, {layer.rows[owner[fits.argmin()]]}", problem, mend)
    return shapes
