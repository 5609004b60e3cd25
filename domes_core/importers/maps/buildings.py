"""Rows of a buildings file to what is known of each building, with an estimate where its demand is not."""

from dataclasses import dataclass, field

import numpy as np
import shapely

from domes_core.importers.maps.attributes import unused_numbers
from domes_core.importers.maps.building_rows import HOUSE_M2, Rows
from domes_core.importers.maps.column_names import sounds_like_heat
from domes_core.importers.maps.column_values import numbers, year_of
from domes_core.importers.maps.layers import counted
from domes_core.importers.maps.routing import Spot
from domes_core.importers.maps.uses import HALLS, JUNCTION, NO_DEMAND, PART, PLANT, TRADE
from domes_core.timeseries.profiles import BUILDING_TYPES

_LARGEST_SHED_M2 = 60
"""Cadastres list sheds and garages as buildings for trade."""
_SUPPLY = "supply/capacity-kwp"
"""THERMOS marks a plant site by it."""
_SMALLEST_M2 = 10
_LARGEST_HOUSE_M2, _LARGEST_HOUSE_MWH, _LARGEST_HOUSE_KW = 400, 60, 30


@dataclass(frozen=True)
class Need:
    """What is known or estimated of one demand. At least one of the two figures is there."""

    annual_mwh: float | None
    peak_kw: float | None = None
    estimated: bool = False
    by_type: bool = False
    """The total is its type's default, before any allowance for age and climate."""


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
    shape: shapely.Geometry | None = None
    construction_year: int | None = None
    address: str = ""
    present_heating: str = ""


def middles(shapes: np.ndarray) -> list[Spot]:
    """Each shape's centroid, or a point inside it if that is outside."""
    centres = shapely.centroid(shapes)
    outside = ~shapely.intersects(shapes, centres)
    centres[outside] = shapely.point_on_surface(shapes[outside])
    return [(x, y) for x, y in shapely.get_coordinates(centres).round(3).tolist()]


def read_places(rows: Rows, *, electricity: bool) -> list[Place]:
    """A place for each row. What was assumed is added to the notes and warnings of `rows`."""
    values, areas, footprints = dict(rows.values), rows.floor_m2, rows.footprint_m2
    roofs = np.where(np.isnan(values["roof_area"]), footprints, values["roof_area"])
    values["heat"] = np.where(np.isnan(values["heat"]), values["heat_peak"] * values["full_load_hours"], values["heat"])
    guessed_area = {key: rows.per_area(key) & (rows.assumed | np.isnan(areas)) for key in ("heat", "electricity")}
    places, bare = _described(rows), 0
    for i, (place, use) in enumerate(zip(places, rows.uses, strict=True)):
        place.roof_area_m2 = _known(roofs[i].round(2))
        if place.role != "building":
            continue
        place.floor_area_m2 = _known(np.maximum(areas[i].round(1), 0.1))
        given = {key: (values[key][i] / 1000, values[f"{key}_peak"][i]) for key in ("heat", "electricity")}
        place.kind = use if use in BUILDING_TYPES else _home(areas[i], *given["heat"])
        place.kind = "offices" if use in (*HALLS, TRADE) else place.kind
        idle = use in (NO_DEMAND, PART) or (use == TRADE and footprints[i] < _LARGEST_SHED_M2)
        for carrier, (annual_mwh, peak_kw) in given.items():
            if annual_mwh > 0 or (np.isnan(annual_mwh) and peak_kw > 0):
                estimated = bool(np.isnan(annual_mwh) or guessed_area[carrier][i])
                place.needs[carrier] = Need(_known(annual_mwh), _known(peak_kw) or None, estimated)
            elif annual_mwh == 0 or peak_kw == 0 or idle:
                continue
            elif carrier == "heat" or (electricity and place.floor_area_m2):
                per_m2 = getattr(BUILDING_TYPES[place.kind], f"{carrier}_kwh_m2")
                per_m2 = HALLS[use][carrier != "heat"] if use in HALLS else per_m2
                annual_mwh = max(round((place.floor_area_m2 or HOUSE_M2) * per_m2 / 1000, 2), 0.01)
                place.needs[carrier] = Need(annual_mwh, estimated=True, by_type=True)
                bare += not place.floor_area_m2
    if _SUPPLY in rows.layer.columns:
        supplies = np.flatnonzero(numbers(rows.layer, _SUPPLY, lenient=True) > 0)
        places += [Place(places[i].at, PLANT, name=places[i].name) for i in supplies]
    _account(rows, places, bare)
    return places


def _described(rows: Rows) -> list[Place]:
    """With all that the file says in words."""
    keys = ("id", "name", "address", "street", "house_number", "construction_year", "present_heating")
    places = []
    for at, shape, use, *texts in zip(
        middles(rows.shapes), rows.shapes, rows.uses, *map(rows.texts, keys), strict=True
    ):
        id_, name, address, street, number, year, heating = texts
        address = address or (street and f"{street} {number}".strip())
        place = Place(at, use if use in (PLANT, JUNCTION) else "building", id_, name or address, shape=shape)
        place.address, place.construction_year, place.present_heating = address, year_of(year), heating
        places.append(place)
    return places


def _account(rows: Rows, places: list[Place], bare: int) -> None:
    notes = rows.notes
    if bare:
        notes.append(f"With no demand, area or footprint: {counted(bare, 'building')}, each taken as {HOUSE_M2:g} m².")
    if guessed := [place for place in places if "heat" in place.needs and place.needs["heat"].by_type]:
        undated = sum(place.construction_year is None for place in guessed)
        older = f" Taken as built before 1978: {counted(undated, 'building')} of unknown age." if undated else ""
        notes.append(f"Estimated heat follows the climate and the year of construction.{older}")
    if tiny := sum(bool(p.needs) and (p.floor_area_m2 or _SMALLEST_M2) < _SMALLEST_M2 for p in places):
        notes.append(f"Under {_SMALLEST_M2} m², and perhaps sheds or slivers to delete: {counted(tiny, 'building')}.")
    if idle := sum(place.role == "building" and not place.needs for place in places):
        notes.append(f"Without demand, such as garages and sheds: {counted(idle, 'building')}.")
    rows.warnings += [f"Column '{c.name}' was read, but its name {c.doubt}." for c in rows.columns.values() if c.doubt]
    passed = [name for name in unused_numbers(rows.layer, rows.columns) if sounds_like_heat(name)]
    if passed and not {"heat", "heat_peak"} & rows.columns.keys():
        names = ", ".join(f"'{name}'" for name in passed[:5]) + ", ..." * (len(passed) > 5)
        rows.warnings.append(f"Heat is estimated: no column was taken for a year's demand, not even {names}.")


def _known(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


def _home(floor_m2: float, annual_mwh: float, peak_kw: float) -> str:
    """A house or a block, by the first of these figures that is known."""
    sizes = (floor_m2 / _LARGEST_HOUSE_M2, annual_mwh / _LARGEST_HOUSE_MWH, peak_kw / _LARGEST_HOUSE_KW, 0)
    return "residential" if next(size for size in sizes if not np.isnan(size)) > 1 else "single_house"
