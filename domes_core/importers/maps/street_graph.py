"""Places and lines, or places and the pipes between them, to one network with a plant site."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any

import numpy as np
import shapely
from networkx import Graph, multi_source_dijkstra_path_length
from networkx.utils import UnionFind

from domes_core.errors import Fault, ScenarioError, refuse
from domes_core.importers.maps.buildings import Place
from domes_core.importers.maps.column_values import numbers
from domes_core.importers.maps.layers import Layer, counted, text_of
from domes_core.importers.maps.routing import Spot, is_on, routable
from domes_core.scenario.frontage import SERVICE_LINE
from domes_core.scenario.wording import choose

ASSUMED_SITE = "Plant site (assumed)"
_FAR_M = 100
_TOO_FAR_M = 2000
_NO = {"", "no", "false", "f", "n", "0", "none", "nein", "non", "building_passage"}
_NAME_COLUMNS = (
    "name", "nam", "street", "street name", "streetname", "str name", "road name", "strasse", "strassenname", "strname",
    "nom", "nome", "straatnaam", "candidate user fields name", "candidate name",
)  # fmt: skip
_SITE_NOTE = "The data name no plant site, so one is assumed near the middle of the demand. Move it to a real one."


@dataclass(frozen=True)
class Link:
    """A street between two places, which it names by their position."""

    start: int
    end: int
    name: str = ""
    bends: tuple[Spot, ...] = ()
    length_m: float | None = None
    existing_kw: float = 0.0


@dataclass
class StreetGraph:
    places: list[Place]
    links: list[Link] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def cut_off(self) -> tuple[int, list[int]]:
        """How many separate parts the streets form, and the buildings whose part has no plant site."""
        parts = UnionFind()
        for link in self.links:
            parts.union(link.start, link.end)
        count = len(list(parts.to_sets()))
        served = {parts[i] for i, place in enumerate(self.places) if place.role == "plant_site"}
        return count, [i for i, place in enumerate(self.places) if place.needs and parts[i] not in served]

    def point_existing_lines(self) -> None:
        """Turn each existing pipe to flow away from the plant site, however it was drawn. The way to it is by pipes."""
        if not any(link.existing_kw for link in self.links):
            return
        graph = Graph()
        graph.add_nodes_from(range(len(self.places)))
        graph.add_weighted_edges_from((link.start, link.end, 1 if link.existing_kw else 1e6) for link in self.links)
        sites = [i for i, place in enumerate(self.places) if place.role == "plant_site"]
        away = multi_source_dijkstra_path_length(graph, sites) if sites else {}
        for i, link in enumerate(self.links):
            if link.existing_kw and away.get(link.start, 0) > away.get(link.end, 0):
                self.links[i] = replace(link, start=link.end, end=link.start, bends=link.bends[::-1])


def _names(layer: Layer) -> list[str]:
    return [text_of(name) for name in layer.column(*_NAME_COLUMNS) or [""] * len(layer)]


def along_lines(
    places: list[Place], layer: Layer, shapes: np.ndarray, gap_m: float, existing_kw: np.ndarray
) -> StreetGraph:
    """Make the lines routable, and join each place to the nearest."""
    streets = routable(shapes, _names(layer), _levels(layer), gap_m, existing_kw)
    if not streets.pieces:
        raise refuse(layer.title, "None of its lines has any length.", "Check its coordinate system.")
    layout = StreetGraph(list(places))
    if streets.duplicates:
        layout.notes.append(f"Dropped {counted(streets.duplicates, 'line')} that only doubled another.")
    if streets.gaps:
        layout.notes.append(f"Closed {counted(streets.gaps, 'gap')} of up to {gap_m:g} m between streets.")
    junctions = streets.join([place.at for place in places])
    away_m = np.hypot(*np.subtract(junctions, [place.at for place in places]).T)
    if away_m.min() > _TOO_FAR_M:
        problem = f"Its nearest street is {away_m.min() / 1000:,.1f} km from the buildings."
        raise refuse(layer.title, problem, "Check that both files show one district, and their coordinate systems.")
    if far := int((away_m > _FAR_M).sum()):
        layout.warnings.append(
            f"More than {_FAR_M} m from any street: {counted(far, 'building')}, up to {away_m.max():,.0f} m."
        )
    streets.simplify(set(junctions))
    at: dict[Spot, int] = {}
    for i in np.argsort(away_m, kind="stable").tolist():
        if is_on(places[i].at, junctions[i]) and junctions[i] not in at:
            at[junctions[i]] = i
            places[i].at = junctions[i]

    def node(spot: Spot) -> int:
        if spot not in at:
            at[spot] = len(layout.places)
            layout.places.append(Place(spot))
        return at[spot]

    layout.links = [
        Link(node(p.points[0]), node(p.points[-1]), p.name, p.points[1:-1], None, p.existing_kw) for p in streets.pieces
    ]
    layout.links += [Link(node(spot), i, SERVICE_LINE) for i, spot in enumerate(junctions) if node(spot) != i]
    _assume_plant_site(layout)
    return layout


def _levels(layer: Layer) -> list[int]:
    def level(bridge: Any, tunnel: Any, stated: Any) -> int:
        digits = text_of(stated).removeprefix("+")
        height = int(digits) if digits.removeprefix("-").isdecimal() and len(digits) < 3 else 0
        return height or int(text_of(bridge).lower() not in _NO) or -int(text_of(tunnel).lower() not in _NO)

    nothing = [None] * len(layer)
    bridges = layer.column("bridge", "is bridge", "brucke", "bruecke", "pont", "ponte") or nothing
    tunnels = layer.column("tunnel", "is tunnel") or nothing
    # In files from CAD, `layer` is the name of a drawing layer and no height.
    stated = layer.column("layer") if layer.column("highway", "bridge", "tunnel") or layer.credit else None
    return [level(*row) for row in zip(bridges, tunnels, stated or nothing, strict=True)]


def along_links(
    places: list[Place], nodes: Layer, pipes: Layer, existing_kw: np.ndarray, *, roles_stated: bool
) -> StreetGraph:
    """Join the places as a table of pipes says."""
    position = {place.id: i for i, place in enumerate(places) if place.id}
    ids = Counter(place.id for place in places[: len(nodes)])
    faults = [
        Fault(nodes.title, f"{count} nodes have the id '{name}'.", "Give each its own.")
        for name, count in ids.items()
        if name and count > 1
    ]
    if not position:
        raise refuse(
            nodes.title, "It has no ids for the pipes to name.", "Choose the column of ids (--column id=NAME)."
        )
    lengths = numbers(pipes, "length_m") if "length_m" in pipes.columns else np.full(len(pipes), np.nan)
    layout = StreetGraph(list(places))
    seen: dict[frozenset[str], int] = {}
    columns = (pipes.columns["from"], pipes.columns["to"], lengths, _names(pipes), existing_kw.tolist())
    for row, *cells, length_m, name, kw in zip(pipes.rows, *columns, strict=True):
        ends = [text_of(cell) for cell in cells]
        if unknown := [end for end in ends if end not in position]:
            mend = choose(unknown[0], position if len(faults) < 20 else (), f"add it to {nodes.file}")
            faults.append(Fault(f"{pipes.title}, {row}", f"There is no node '{unknown[0]}'.", mend))
        elif ends[0] == ends[1]:
            faults.append(Fault(f"{pipes.title}, {row}", f"It runs from {ends[0]} to itself.", "Correct one end."))
        elif frozenset(ends) not in seen:
            seen[frozenset(ends)] = len(layout.links)
            stated = None if np.isnan(length_m) else float(length_m)
            layout.links.append(Link(position[ends[0]], position[ends[1]], name, (), stated, kw))
        elif kw > (first := layout.links[seen[frozenset(ends)]]).existing_kw:
            layout.links[seen[frozenset(ends)]] = replace(first, existing_kw=kw)
    if faults:
        raise ScenarioError(faults)
    if doubled := len(pipes) - len(layout.links):
        layout.notes.append(f"Dropped {counted(doubled, 'pipe')} between nodes that another already joins.")
    linked = sorted({end for link in layout.links for end in (link.start, link.end)})
    source = None if roles_stated else _find_junctions(layout)
    tree = shapely.STRtree(shapely.points([places[i].at for i in linked]))
    for i in sorted(set(range(len(places))) - set(linked)):
        if places[i].role != "junction":
            layout.links.append(Link(linked[tree.nearest(shapely.Point(places[i].at))], i, SERVICE_LINE))
    _assume_plant_site(layout, source)
    return layout


def _find_junctions(layout: StreetGraph) -> int | None:
    """Tell junctions from buildings where no column does, and return the junction that carries the most, if any.

    Such tables leave a junction's load empty, or give it the sum of the loads that it passes on.
    """
    neighbours = defaultdict(list)
    for link in layout.links:
        neighbours[link.start].append(link.end)
        neighbours[link.end].append(link.start)

    def load(i: int) -> float:
        need = layout.places[i].needs.get("heat")
        return 0.0 if need is None else need.peak_kw or (0.0 if need.estimated else need.annual_mwh or 0.0)

    def is_sum(i: int) -> bool:
        around = [load(other) for other in neighbours[i][:8] if load(other)]
        sums = (sum(some) for size in range(2, len(around) + 1) for some in combinations(around, size))
        return any(abs(total - load(i)) <= 0.002 * load(i) for total in sums)

    inner = [i for i, around in neighbours.items() if len(around) > 1 and layout.places[i].role == "building"]
    loaded = [i for i in inner if load(i)]
    passing = loaded if 2 * sum(map(is_sum, loaded)) > len(loaded) else []
    empty = [i for i in inner if not load(i) and not layout.places[i].floor_area_m2]
    source = max(passing, key=lambda i: (load(i), len(neighbours[i]) == 2), default=None)
    for i in passing + empty:
        place = layout.places[i]
        layout.places[i] = Place(place.at, "junction", place.id, place.name)
    if passing:
        layout.notes.append(
            f"Taken as junctions, since their load is what they pass on: {counted(len(passing), 'node')}."
            " A column 'type' with building, junction or plant would decide instead."
        )
    return source


def _assume_plant_site(layout: StreetGraph, junction: int | None = None) -> None:
    """Without a plant site, make one of the junction nearest the middle of the part with the most buildings."""
    places = layout.places
    if any(place.role == "plant_site" for place in places) or not any("heat" in place.needs for place in places):
        return
    if junction is None:
        parts = UnionFind()
        for link in layout.links:
            parts.union(link.start, link.end)
        users = [i for i, place in enumerate(places) if "heat" in place.needs]
        main = Counter(parts[i] for i in users).most_common(1)[0][0]
        users = [i for i in users if parts[i] == main]
        weights = [places[i].needs["heat"].annual_mwh or places[i].needs["heat"].peak_kw or 0.0 for i in users]
        middle = np.average([places[i].at for i in users], axis=0, weights=weights)
        options = [i for i, place in enumerate(places) if place.role == "junction" and parts[i] == main]
        junction = min(options or users, key=lambda i: np.hypot(*(places[i].at - middle)))
        if not options:
            places.append(Place((places[junction].at[0] + 10, places[junction].at[1] + 10)))
            layout.links.append(Link(len(places) - 1, junction, SERVICE_LINE))
            junction = len(places) - 1
    places[junction].role, places[junction].name = "plant_site", ASSUMED_SITE
    layout.notes.append(_SITE_NOTE)


def without_streets(places: Sequence[Place]) -> StreetGraph:
    warning = "There are no streets, so no pipe can be laid and each building stands alone. Import or draw streets."
    return StreetGraph([place for place in places if place.role != "junction"], warnings=[warning])
