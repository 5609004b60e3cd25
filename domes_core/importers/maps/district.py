"""Layers of buildings, streets and plant sites to a scenario that can be optimised, and an account of how."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count

import numpy as np
import shapely

from domes_core.errors import ScenarioError, refuse
from domes_core.importers.maps import defaults
from domes_core.importers.maps.attributes import FIELDS, PLUS, Column, choose_columns, guess_columns, unused_numbers
from domes_core.importers.maps.building_rows import OVERLAPS, Answers, read_rows
from domes_core.importers.maps.buildings import Place, middles, read_places
from domes_core.importers.maps.doubts import DOUBTFUL, check_rows
from domes_core.importers.maps.existing_lines import EXISTING_LINE, read_existing
from domes_core.importers.maps.layers import Layer, counted, text_of
from domes_core.importers.maps.osm import is_building, is_street
from domes_core.importers.maps.projection import Plane, on_one_plane
from domes_core.importers.maps.routing import GAP_M
from domes_core.importers.maps.street_graph import StreetGraph, along_lines, along_links, without_streets
from domes_core.reading import limits
from domes_core.scenario.catalogues.standard import Catalogue, key_at, standard
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.frontage import SERVICE_LINE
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
    answers: Answers = field(default_factory=Answers)
    catalogue: Catalogue | None = None
    """By default, that of the country in which it lies."""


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
    unused: list[str] = field(default_factory=list)
    """The columns of numbers, of the buildings and then of the streets, that were not read."""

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
            f"{FIELDS[key].label.lower()} from '{_short(column.name)}'"
            + (f" in {column.unit}" if column.unit not in (None, key) else "")
            for key, column in self.columns.items()
        ]
        lines += [f"Columns: {'; '.join(read)}."] if read else []
        return [*lines, f"Columns of numbers that were not used: {', '.join(self.unused)}."] if self.unused else lines


def _short(name: str) -> str:
    parts = name.split(PLUS)
    return PLUS.join([parts[0], "...", parts[-1]]) if len(parts) > 3 else name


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
    stated = {key: column for key, column in choices.columns.items() if key != EXISTING_LINE}
    linked = streets is not None and streets.kind == "links"
    rows = read_rows(
        buildings, footprints, choose_columns(buildings, stated), choices.answers, choices.floors, merge=not linked
    )
    check_rows(rows, choices.answers.doubtful, choices.floors, [key for key, c in stated.items() if c and c.unit])
    places = read_places(rows, electricity=choices.estimate_electricity)
    unused = unused_numbers(buildings, rows.columns)
    if plants:
        places += _plant_sites(plants, metres[-1])
    if not streets:
        layout = without_streets(places)
    else:
        existing = read_existing(streets, dict(choices.columns), choices.answers.decimal)
        if linked:
            roles_stated = any(place.role == "junction" for place in places)
            layout = along_links(places, buildings, streets, existing.kw, roles_stated=roles_stated)
        else:
            layout = along_lines(places, streets, metres[1], choices.gap_m, existing.kw)
        layout.point_existing_lines()
        layout.notes += existing.notes
        layout.warnings += existing.warnings
        read = {name: Column(name) for name in (*existing.used, "from", "to", "length_m", "layer")}
        unused += [f"{name} (streets)" for name in unused_numbers(streets, read)]
    if not any(place.needs for place in layout.places):
        raise refuse(buildings.title, "No building in it has any demand.", "Check the columns for use and demand.")
    notes = [*(note for layer in (buildings, *layers[1:]) for note in layer.notes), *rows.notes, *layout.notes]
    if renamed := _give_ids(layout.places):
        notes.append(f"{counted(renamed, 'node')} had the id of another, and got a new one.")
    catalogue = choices.catalogue or standard(key_at(plane.lon, plane.lat))
    start = defaults.starting_point(catalogue)
    scenario = _scenario(layout, plane, choices.name, start)
    scenario, said = defaults.equip(add_weather(scenario) if add_weather else scenario, layout.places)
    said.append(scenario.description if add_weather else _SYNTHETIC)
    said.append(f"Catalogue: {catalogue.title}. {start.description}")
    islands, cut_off = layout.cut_off() if streets else (0, [])
    if islands > 1:
        lost = f"No plant site can reach {counted(len(cut_off), 'building')}" if cut_off else "No building is cut off"
        layout.warnings.append(f"The streets form {islands} islands that do not meet. {lost}.")
    estimates = _estimates(layout.places)
    sources = ", ".join(dict.fromkeys(layer.file for layer in layers))
    credits = dict.fromkeys([*(layer.credit for layer in layers), choices.credit.strip()])
    description = (f"Imported from {sources}.", *credits, *estimates, start.description, scenario.description)
    scenario = scenario.model_copy(update={"description": " ".join(filter(None, description))})
    if faults := find_faults(scenario):
        raise ScenarioError(faults)
    figures = _figures(scenario, streets) | {"islands": islands, "footprint_m2": float(shapely.area(rows.shapes).sum())}
    notes = list(dict.fromkeys([*estimates, *notes, *said]))
    warnings = [*(warning for layer in layers for warning in layer.warnings), *rows.warnings, *layout.warnings]
    return Imported(scenario, figures, rows.columns, notes, warnings, [layout.places[i].id for i in cut_off], unused)


def _check(choices: Choices, buildings: Layer) -> None:
    if not 0 <= choices.gap_m <= 50:
        raise refuse("Largest gap (--gap-m)", f"It is {choices.gap_m:g} m.", "Give 0 to 50 m.")
    if choices.floors is not None and not 1 <= choices.floors <= 100:
        raise refuse("Floors (--floors)", f"They are {choices.floors:g}.", "Give 1 to 100.")
    for flag, known in (("decimal", (".", ",")), ("overlaps", OVERLAPS), ("doubtful", DOUBTFUL)):
        if (answer := getattr(choices.answers, flag)) not in (None, *known):
            raise refuse(f"Answer (--{flag})", f"'{answer}' is none.", f"Give {' or '.join(known)}")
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
    columns = guess_columns(layer, {})[0]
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


def _scenario(layout: StreetGraph, plane: Plane, name: str, start: Scenario) -> Scenario:
    places = layout.places
    spots = [*(place.at for place in places), *(bend for link in layout.links for bend in link.bends)]
    points = iter(plane.degrees(np.array(spots)).tolist())
    nodes = []
    keys = ("id", "name", "floor_area_m2", "roof_area_m2", "construction_year", "address", "present_heating")
    for place, footprint, (lon, lat) in zip(places, _footprints(places), points, strict=False):
        known = {key: getattr(place, key) for key in keys} | {"footprint": footprint}
        role = None if place.role == "junction" else place.role
        nodes.append(Node.model_validate(known | {"lon": lon, "lat": lat, "role": role}))
    mains = defaults.heat_network(start)
    streets = tuple(
        Street.model_validate(
            {"from": places[link.start].id, "to": places[link.end].id, "name": link.name, "length_m": link.length_m}
            | {"path": [next(points) for _ in link.bends]}
            | ({"lines": {mains: {"existing_kw": link.existing_kw}}} if link.existing_kw else {})
        )
        for link in layout.links
    )
    weather = typical_weather(round(plane.lon, 4), round(plane.lat, 4))
    parts = {"name": name.strip() or Choices.name, "weather": weather, "nodes": tuple(nodes), "streets": streets}
    return start.model_copy(update=parts | {"description": ""})


def _footprints(places: Sequence[Place]) -> list[str]:
    """As a node keeps them: in metres from its place, to a centimetre, less the points that add nothing."""
    shapes = shapely.simplify(shapely.buffer(np.array([place.shape for place in places], dtype=object), 0), 0.02)
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    moved = shapely.set_coordinates(shapes, (points - np.array([place.at for place in places])[owner]).round(2) + 0.0)
    texts = shapely.to_wkt(moved, rounding_precision=2)
    return [text.replace(", ", ",") if area > 0 else "" for text, area in zip(texts, shapely.area(moved), strict=True)]


def _estimates(places: Sequence[Place]) -> list[str]:
    total = sum(place.role == "building" for place in places)
    tally = Counter(
        ("floor area and use" if need.annual_mwh else "the peak", carrier)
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
