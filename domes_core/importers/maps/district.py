"""Layers of buildings, streets and plant sites to a scenario that can be optimised, and an account of how."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count

import numpy as np
import shapely

from domes_core.errors import ScenarioError, refuse
from domes_core.importers.maps import defaults
from domes_core.importers.maps.attributes import FIELDS, Column, choose_columns
from domes_core.importers.maps.buildings import Place, middles, read_places
from domes_core.importers.maps.layers import Layer, counted, text_of
from domes_core.importers.maps.osm import is_building, is_street
from domes_core.importers.maps.projection import Plane, on_one_plane
from domes_core.importers.maps.routing import GAP_M
from domes_core.importers.maps.street_graph import SERVICE_LINE, StreetGraph, along_lines, along_links, without_streets
from domes_core.reading import limits
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.geometry import Point, street_lengths_m
from domes_core.scenario.schema import Node, Scenario, Street
from domes_core.timeseries.weather import typical_weather

_SYNTHETIC = "The weather is a synthetic year for this latitude. Import the place's own before you decide."


@dataclass(frozen=True)
class Choices:
    """What the planner may say beyond the files."""

    name: str = "Imported district"
    crs: str | None = None
    """For the files that state none."""
    origin: Point | None = None
    """For files in local metres: the longitude and latitude of x 0, y 0."""
    columns: Mapping[str, Column | None] = field(default_factory=dict)
    """By field, over the guesses. None reads no column for that field."""
    gap_m: float = GAP_M
    floors: float | None = None
    """For the buildings that give neither floors, height nor floor area."""
    estimate_electricity: bool = True
    credit: str = ""


@dataclass(frozen=True)
class Imported:
    """A district that has not been saved yet, with what to confirm."""

    scenario: Scenario
    figures: dict[str, float]
    columns: dict[str, Column]
    notes: list[str]
    warnings: list[str]
    cut_off: list[str]
    """The ids of the buildings that no street connects to a plant site."""

    def summary(self) -> list[str]:
        f = self.figures
        lines = [
            f"{counted(int(f['buildings']), 'building')}"
            + (f" with {f['footprint_m2']:,.0f} m² of footprint" if f["footprint_m2"] else "")
            + f", needing {f['heat_mwh']:,.1f} MWh of heat"
            + (f" and {f['electricity_mwh']:,.1f} MWh of electricity" if f["electricity_mwh"] else "")
            + " a year.",
            f"{counted(int(f['streets']), 'street')} of {f['street_m']:,.0f} m, and {f['service_m']:,.0f} m of service"
            f" lines. {counted(int(f['plant_sites']), 'plant site')}.",
        ]
        read = [
            f"{FIELDS[key].label.lower()} from '{column.name}'"
            + (f" in {column.unit}" if column.unit not in (None, key) else "")
            for key, column in self.columns.items()
        ]
        return [*lines, f"Columns: {'; '.join(read)}."] if read else lines


def import_district(
    buildings: Layer,
    streets: Layer | None = None,
    plants: Layer | None = None,
    choices: Choices | None = None,
    add_weather: Callable[[Scenario], Scenario] | None = None,
) -> Imported:
    """Nothing is written. A ScenarioError says what is wrong, or what has to be stated."""
    choices = choices or Choices()
    _check(choices, buildings)
    buildings = _tagged(buildings, "building", is_building)
    streets = streets and _tagged(streets, "highway", is_street)
    layers = [layer for layer in (buildings, streets, plants) if layer]
    plane, metres = on_one_plane(layers, choices.crs, choices.origin)
    buildings, footprints = _distinct(buildings, metres[0])
    places, columns, notes = read_places(
        buildings,
        footprints,
        choose_columns(buildings, choices.columns),
        floors=choices.floors,
        electricity=choices.estimate_electricity,
    )
    if plants:
        places += _plant_sites(plants, metres[-1])
    if not streets:
        layout = without_streets(places)
    elif streets.kind == "links":
        layout = along_links(places, buildings, streets, roles_stated=any(p.role == "junction" for p in places))
    else:
        layout = along_lines(places, streets, metres[1], choices.gap_m)
    if not any(place.needs for place in layout.places):
        raise refuse(buildings.title, "No building in it has any demand.", "Check the columns for use and demand.")
    notes = [*(note for layer in (buildings, *layers[1:]) for note in layer.notes), *notes, *layout.notes]
    if renamed := _give_ids(layout.places):
        notes.append(f"{counted(renamed, 'node')} had the id of another, and got a new one.")
    scenario = _scenario(layout, plane, choices.name)
    scenario, said = defaults.equip(add_weather(scenario) if add_weather else scenario, layout.places)
    said.append(scenario.description if add_weather else _SYNTHETIC)
    islands, cut_off = layout.cut_off() if streets else (0, [])
    if islands > 1:
        lost = f"No plant site can reach {counted(len(cut_off), 'building')}" if cut_off else "No building is cut off"
        layout.warnings.append(f"The streets form {islands} islands that do not meet. {lost}.")
    estimates = _estimates(layout.places)
    sources = ", ".join(dict.fromkeys(layer.file for layer in layers))
    credits = dict.fromkeys([*(layer.credit for layer in layers), choices.credit.strip()])
    description = (f"Imported from {sources}.", *credits, *estimates, defaults.SOURCES, scenario.description)
    scenario = scenario.model_copy(update={"description": " ".join(filter(None, description))})
    if faults := find_faults(scenario):
        raise ScenarioError(faults)
    figures = _figures(scenario, streets) | {"islands": islands, "footprint_m2": float(shapely.area(footprints).sum())}
    notes = list(dict.fromkeys([*estimates, *notes, *said]))
    return Imported(scenario, figures, columns, notes, layout.warnings, [layout.places[i].id for i in cut_off])


def _check(choices: Choices, buildings: Layer) -> None:
    if not 0 <= choices.gap_m <= 50:
        raise refuse("Largest gap (--gap-m)", f"It is {choices.gap_m:g} m.", "Give 0 to 50 m.")
    if choices.floors is not None and not 1 <= choices.floors <= 100:
        raise refuse("Floors (--floors)", f"They are {choices.floors:g}.", "Give 1 to 100.")
    limits.at_most(buildings.title, len(buildings), limits.BUILDINGS, "buildings", limits.CUT_OUT)


def _tagged(layer: Layer, tag: str, wanted: Callable[[Mapping[str, object]], bool]) -> Layer:
    """An export from OpenStreetMap holds fields, fences and benches beside its buildings and streets."""
    if not layer.credit or tag not in layer.columns:
        return layer
    rows = [dict(zip(layer.columns, row, strict=True)) for row in zip(*layer.columns.values(), strict=True)]
    kept = [i for i, row in enumerate(rows) if wanted(row)]
    if len(kept) in (0, len(layer)):
        return layer
    return layer.only(kept).noting(f"Left out {counted(len(layer) - len(kept), 'feature')} by the tag '{tag}'.")


def _distinct(layer: Layer, shapes: np.ndarray) -> tuple[Layer, np.ndarray]:
    """Without the rows that repeat another in shape and in every value."""
    first: dict[object, int] = {}
    for i, row in enumerate(zip(shapely.to_wkb(shapely.normalize(shapes)), *layer.columns.values(), strict=True)):
        first.setdefault(repr(row), i)
    if len(first) == len(layer):
        return layer, shapes
    kept = list(first.values())
    note = f"Dropped {counted(len(layer) - len(kept), 'building')} that stood in the file twice."
    return layer.only(kept).noting(note), shapes[kept]


def _plant_sites(layer: Layer, shapes: np.ndarray) -> list[Place]:
    columns = choose_columns(layer, {})
    ids, names = (layer.columns[columns[key].name] if key in columns else [""] * len(layer) for key in ("id", "name"))
    rows = zip(middles(shapely.make_valid(shapes)), ids, names, strict=True)
    return [Place(at, "plant_site", text_of(id_), text_of(name)) for at, id_, name in rows]


def _give_ids(places: Sequence[Place]) -> int:
    """Keep the file's ids, and number the rest as B1, P1 and J1. Returns how many were given twice."""
    taken, twice = set(), 0
    for place in places:
        if place.id in taken:
            place.id, twice = "", twice + 1
        elif place.id:
            taken.add(place.id)
    numbers = {letter: count(1) for letter in "BPJ"}
    for place in places:
        if not place.id:
            letter = place.role[0].upper()
            place.id = next(name for number in numbers[letter] if (name := f"{letter}{number}") not in taken)
    return twice


def _scenario(layout: StreetGraph, plane: Plane, name: str) -> Scenario:
    places = layout.places
    spots = [*(place.at for place in places), *(bend for link in layout.links for bend in link.bends)]
    points = iter(plane.degrees(np.array(spots)).tolist())
    nodes = []
    for place, (lon, lat) in zip(places, points, strict=False):
        known = {key: getattr(place, key) for key in ("id", "name", "floor_area_m2", "roof_area_m2")}
        role = None if place.role == "junction" else place.role
        nodes.append(Node.model_validate(known | {"lon": lon, "lat": lat, "role": role}))
    streets = tuple(
        Street.model_validate(
            {"from": places[link.start].id, "to": places[link.end].id, "name": link.name, "length_m": link.length_m}
            | {"path": [next(points) for _ in link.bends]}
        )
        for link in layout.links
    )
    weather = typical_weather(round(plane.lon, 4), round(plane.lat, 4))
    parts = {"name": name.strip() or Choices.name, "weather": weather, "nodes": tuple(nodes), "streets": streets}
    return defaults.starting_point().model_copy(update=parts | {"description": ""})


def _estimates(places: Sequence[Place]) -> list[str]:
    total = sum(place.role == "building" for place in places)
    tally = Counter(
        ("the peak" if need.peak_kw else "floor area and use", carrier)
        for place in places
        for carrier, need in place.needs.items()
        if need.estimated
    )
    carriers = defaultdict(list)
    for (way, carrier), how_many in tally.items():
        carriers[way, how_many].append(carrier)
    return [
        f"Annual {' and '.join(names)} demand was estimated from {way}"
        f" for {how_many:,} of {counted(total, 'building')}."
        for (way, how_many), names in carriers.items()
    ]


def _figures(scenario: Scenario, streets: Layer | None) -> dict[str, float]:
    roles = Counter(node.role for node in scenario.nodes)
    lengths = np.array(street_lengths_m(scenario))
    service = np.array([street.name == SERVICE_LINE for street in scenario.streets], dtype=bool)
    return {
        "buildings": roles["building"],
        "estimated": sum(any(demand.estimated for demand in node.demand.values()) for node in scenario.nodes),
        "plant_sites": roles["plant_site"],
        "streets": len(streets or ()),
        "street_m": float(lengths[~service].sum()),
        "service_m": float(lengths[service].sum()),
    } | {
        f"{carrier}_mwh": sum(node.demand[carrier].annual_mwh or 0 for node in scenario.nodes if carrier in node.demand)
        for carrier in ("heat", "electricity")
    }
