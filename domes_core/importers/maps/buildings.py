"""Rows of a buildings file to what is known of each building, with an estimate where its demand is not."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import shapely

from domes_core.importers.maps.attributes import (
    FIELDS,
    JUNCTION,
    NO_DEMAND,
    PLANT,
    Column,
    likely_unit,
    numbers,
    use_of,
)
from domes_core.importers.maps.layers import Layer, counted, text_of
from domes_core.importers.maps.routing import Spot
from domes_core.timeseries.profiles import BUILDING_TYPES

STOREY_M = 3.0
HOUSE_M2 = 150.0
"""The floor area assumed for a point of which nothing is known."""
_SMALLEST_M2 = 10
_LARGEST_HOUSE_M2, _LARGEST_HOUSE_MWH, _LARGEST_HOUSE_KW = 400, 60, 30


@dataclass(frozen=True)
class Need:
    """What is known or estimated of one demand. At least one of the two figures is there."""

    annual_mwh: float | None
    peak_kw: float | None = None
    estimated: bool = False


@dataclass
class Place:
    """A node in the making."""

    at: Spot
    role: str = "junction"
    id: str = ""
    name: str = ""
    kind: str = ""
    floor_area_m2: float | None = None
    roof_area_m2: float | None = None
    needs: dict[str, Need] = field(default_factory=dict)


def middles(shapes: np.ndarray) -> list[Spot]:
    """Each shape's centroid, or a point inside it if that is outside."""
    centres = shapely.centroid(shapes)
    outside = ~shapely.intersects(shapes, centres)
    centres[outside] = shapely.point_on_surface(shapes[outside])
    return [(x, y) for x, y in shapely.get_coordinates(centres).round(3).tolist()]


def read_places(
    layer: Layer, shapes: np.ndarray, columns: Mapping[str, Column], *, floors: float | None, electricity: bool
) -> tuple[list[Place], dict[str, Column], list[str]]:
    """A place for each row, the columns with the units that were used, and what was assumed."""
    notes: list[str] = []
    columns = dict(columns)
    shapes = shapely.make_valid(shapes)
    footprints = np.where(shapely.area(shapes) > 0, shapely.area(shapes), np.nan)
    values = {key: _quantity(layer, key, columns, notes) for key, known in FIELDS.items() if known.units}
    texts = {
        key: [text_of(cell) for cell in layer.columns[columns[key].name]] if key in columns else [""] * len(layer)
        for key in ("id", "name", "use")
    }
    uses = _uses(layer, texts["use"], notes)
    roofs = np.where(np.isnan(values["roof_area"]), footprints, values["roof_area"])
    ground = np.where(np.isnan(footprints), roofs, footprints)
    storeys = np.where(values["floors"] > 0, values["floors"], np.maximum((values["height"] / STOREY_M).round(), 1))
    assumed = np.isnan(storeys) & ~(values["floor_area"] > 0) & (ground > 0)
    usual, how = _usual_floors(storeys, ground, floors)
    areas = np.where(values["floor_area"] > 0, values["floor_area"], ground * np.where(assumed, usual, storeys))
    for carrier in ("heat", "electricity"):
        if carrier in columns and columns[carrier].unit == "kWh/m2":
            values[carrier] = values[carrier] * areas
    values["heat"] = np.where(
        np.isnan(values["heat"]), values["heat_peak"] * values["full_load_hours"] / 1000, values["heat"]
    )

    places, bare = [], 0
    for i, at in enumerate(middles(shapes)):
        use = uses[i]
        place = Place(at, use if use in (PLANT, JUNCTION) else "building", texts["id"][i], texts["name"][i])
        places.append(place)
        place.roof_area_m2 = _known(roofs[i].round(2))
        if place.role != "building":
            continue
        place.floor_area_m2 = _known(np.maximum(areas[i].round(1), 0.1))
        given = {carrier: (values[carrier][i], values[f"{carrier}_peak"][i]) for carrier in ("heat", "electricity")}
        place.kind = use if use in BUILDING_TYPES else _home(areas[i], *given["heat"])
        for carrier, (annual_mwh, peak_kw) in given.items():
            if annual_mwh > 0 or (np.isnan(annual_mwh) and peak_kw > 0):
                place.needs[carrier] = Need(_known(annual_mwh), _known(peak_kw) or None, bool(np.isnan(annual_mwh)))
            elif annual_mwh == 0 or peak_kw == 0 or use == NO_DEMAND:
                continue
            elif carrier == "heat" or (electricity and place.floor_area_m2):
                per_m2 = getattr(BUILDING_TYPES[place.kind], f"{carrier}_kwh_m2")
                annual_mwh = max(round((place.floor_area_m2 or HOUSE_M2) * per_m2 / 1000, 2), 0.01)
                place.needs[carrier] = Need(annual_mwh, estimated=True)
                bare += not place.floor_area_m2
    if assumed.any():
        notes.append(f"The number of floors is assumed for {counted(int(assumed.sum()), 'building')}: {how}.")
    if bare:
        notes.append(f"With no demand, area or footprint: {counted(bare, 'building')}, each taken as {HOUSE_M2:g} m².")
    if tiny := sum(bool(p.needs) and (p.floor_area_m2 or _SMALLEST_M2) < _SMALLEST_M2 for p in places):
        notes.append(f"Under {_SMALLEST_M2} m², and perhaps sheds or slivers to delete: {counted(tiny, 'building')}.")
    if idle := sum(place.role == "building" and not place.needs for place in places):
        notes.append(f"Without demand, such as garages and sheds: {counted(idle, 'building')}.")
    return places, columns, notes


def _known(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


def _quantity(layer: Layer, key: str, columns: dict[str, Column], notes: list[str]) -> np.ndarray:
    """A field's values in its first unit. The column is given the unit that was taken."""
    if (column := columns.get(key)) is None:
        return np.full(len(layer), np.nan)
    values = numbers(layer, column.name, column.unit or "", lenient=key in ("floors", "height"))
    unit = column.unit or likely_unit(key, values)
    if column.unit is None:
        notes.append(f"Column '{column.name}' names no unit. By the size of its values it was read as {unit}.")
        columns[key] = Column(column.name, unit)
    return values * (FIELDS[key].units or {})[unit]


def _uses(layer: Layer, texts: list[str], notes: list[str]) -> list[str]:
    """OpenStreetMap often says `building=yes`, and gives the use in another tag."""
    meanings = {text: use_of(text) for text in set(texts)}
    uses = [meanings[text] or "" for text in texts]
    for tag in ("amenity", "tourism", "shop", "office"):
        for i, value in enumerate(layer.columns.get(tag, ())):
            if text_of(value) and not uses[i]:
                use = use_of(tag if tag in ("shop", "office") else value)
                uses[i] = use if use in (*BUILDING_TYPES, NO_DEMAND) else ""
    unknown = Counter(
        text for text, use in zip(texts, uses, strict=True) if text and meanings[text] is None and not use
    )
    if unknown:
        examples = ", ".join(f"'{text[:30]}'" for text, _ in unknown.most_common(5))
        notes.append(
            f"Taken as homes, since their use is not known: {counted(unknown.total(), 'building')} ({examples})."
        )
    return uses


def _usual_floors(storeys: np.ndarray, ground_m2: np.ndarray, stated: float | None) -> tuple[np.ndarray, str]:
    if stated:
        return np.full(len(storeys), stated), f"{stated:g}"
    if np.isfinite(storeys).sum() >= 5:
        usual = float(np.nanmedian(storeys))
        return np.where(
            ground_m2 < 50, 1, usual
        ), f"{usual:g}, the median of the others, and 1 below 50 m² of footprint"
    return np.select([ground_m2 < 50, ground_m2 < 200], [1, 2], 3), "1 below 50 m² of footprint, 2 below 200 m², else 3"


def _home(floor_m2: float, annual_mwh: float, peak_kw: float) -> str:
    """A house or a block, by the first of these figures that is known."""
    sizes = (floor_m2 / _LARGEST_HOUSE_M2, annual_mwh / _LARGEST_HOUSE_MWH, peak_kw / _LARGEST_HOUSE_KW, 0)
    return "residential" if next(size for size in sizes if not np.isnan(size)) > 1 else "single_house"
