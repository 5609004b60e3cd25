"""Edits that draw: placing and moving nodes, and streets that join whatever they touch or cross."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import count, pairwise

import numpy as np

from domes_core.errors import Fault, ScenarioError
from domes_core.scenario.edits.node_edits import changed, grid_carriers, map_nodes, rejoined, role_of
from domes_core.scenario.geometry import Point, geodesic_length_m
from domes_core.scenario.schema import Node, Role, Scenario, Street

TOUCH_M = 0.3
"""Things nearer than this are at the same place."""
SHORTEST_PIECE_M = 2.0
"""A service line goes to a node this near, rather than split a street beside it."""
METRES_PER_DEGREE = 111_320.0


def place_node(scenario: Scenario, role: Role, point: Point) -> Scenario:
    """Add a node. On a street it splits the street, on a junction it takes its place, and on others it does nothing."""
    drawing = _Drawing(scenario, point)
    node = drawing.nodes[drawing.join(point)]
    if role != "junction" and role_of(node) == "junction":
        exchange = grid_carriers(scenario) if role == "grid_connection" else ()
        drawing.nodes[node.id] = changed(node, role=role, exchange=exchange)
    return drawing.finished()


def set_role(scenario: Scenario, ids: Collection[str], role: Role) -> Scenario:
    """Make nodes what they are drawn as: a new grid connection trades, and one that becomes a junction stops."""

    def change(node: Node) -> Node:
        if role == "grid_connection" and not (node.demand or node.exchange or node.connections):
            return changed(node, role=role, exchange=grid_carriers(scenario))
        if role == "junction" and role_of(node) == "grid_connection":
            return changed(node, role=role, exchange=(), connections={}, tariffs={})
        return changed(node, role=role)

    return map_nodes(scenario, ids, change)


def idle_connections(scenario: Scenario) -> list[str]:
    """The nodes that are drawn as a grid connection, and at which nothing can be traded."""
    return [n.id for n in scenario.nodes if role_of(n) == "grid_connection" and not (n.exchange or n.connections)]


def node_at(scenario: Scenario, point: Point) -> str | None:
    return _Drawing(scenario, point).node_near(point)


def draw_street(scenario: Scenario, points: Sequence[Point]) -> Scenario:
    """Add a street over these points, in pieces between the nodes and streets that it meets."""
    if len(points) < 2:
        return scenario
    drawing = _Drawing(scenario, points[0])
    for start, end in pairwise(points):
        if drawing.distance(start, end) > TOUCH_M:
            for a, b in pairwise([drawing.join(stop) for stop in drawing.stops(start, end)]):
                drawing.link(a, b)
    old = {node.id for node in scenario.nodes}
    ends = {drawing.node_near(points[0]), drawing.node_near(points[-1])}
    for node in [node for node in drawing.nodes if node not in old and node not in ends]:
        drawing.make_bend(node)
    return drawing.finished()


def move_nodes(scenario: Scenario, places: Mapping[str, Point]) -> Scenario:
    """Move nodes. A street whose two ends move takes its bends along.

    One node dropped on a street joins it, and merges with a node there if either is a junction.
    """
    places = {node.id: _rounded(places[node.id]) for node in scenario.nodes if node.id in places}
    if not places:
        return scenario
    first, point = next(iter(places.items()))
    drawing = _Drawing(scenario, point)
    for i, street in enumerate(drawing.streets):
        if street.path and street.start in places and street.end in places:
            shift = np.subtract(places[street.start], drawing.place(street.start))
            drawing.streets[i] = changed(street, path=[_rounded(shift + bend) for bend in street.path])
    for node, (lon, lat) in places.items():
        drawing.nodes[node] = changed(drawing.nodes[node], lon=lon, lat=lat)
    if len(places) == 1:
        if other := drawing.node_near(point, but=first):
            drawing.merge(first, other)
        else:
            drawing.split_at(first, range(len(drawing.streets)))
    return drawing.finished()


def connect_to_streets(scenario: Scenario, ids: Collection[str]) -> Scenario:
    """Give each of these nodes that has no street a straight service line to the nearest one."""
    if not scenario.streets:
        raise ScenarioError([Fault("Streets", "There is no street to connect to.", "Draw one first.")])
    drawing = _Drawing(scenario, (scenario.nodes[0].lon, scenario.nodes[0].lat))
    segments = drawing.segments(range(len(drawing.streets)))
    pieces = {i: [i] for i in range(len(drawing.streets))}
    wanted = set(ids)
    for node in [node for node in without_street(scenario) if node in wanted]:
        distance, street, _, foot = segments.nearest(drawing.place(node))
        among = pieces[street]
        if distance > TOUCH_M:
            ends = [end for i in among for end in (drawing.streets[i].start, drawing.streets[i].end)]
            junction = drawing.node_near(foot, among=ends, within_m=SHORTEST_PIECE_M)
            if junction is None:
                junction = drawing.add_node(foot)
                among += drawing.split_at(junction, among)
            drawing.streets.append(_street(junction, node))
        elif added := drawing.split_at(node, among):
            among += added
    return drawing.finished()


def without_street(scenario: Scenario) -> list[str]:
    """The nodes at which no street ends."""
    ends = {end for street in scenario.streets for end in (street.start, street.end)}
    return [node.id for node in scenario.nodes if node.id not in ends]


def _rounded(point: Iterable[float]) -> Point:
    """To a centimetre."""
    lon, lat = point
    return round(float(lon), 7), round(float(lat), 7)


def _street(start: str, end: str, path: Sequence[Point] = ()) -> Street:
    return Street.model_validate({"from": start, "to": end, "path": path})


class _Segments:
    """The straight parts of some paths, in metres on a local plane."""

    def __init__(self, paths: Mapping[int, Sequence[Point]], scale: np.ndarray) -> None:
        rows = [(i, k, *a, *b) for i, path in paths.items() for k, (a, b) in enumerate(pairwise(path))]
        table = np.array(rows, dtype=float).reshape(-1, 6)
        self.scale = scale
        self.path, self.part = table[:, 0].astype(int), table[:, 1].astype(int)
        self.start = table[:, 2:4] * scale
        self.span = table[:, 4:6] * scale - self.start

    def feet(self, point: Point) -> tuple[np.ndarray, np.ndarray]:
        """For each segment, how far its nearest place is from the point, and that place."""
        offset = self.scale * point - self.start
        share = (offset * self.span).sum(axis=1) / np.maximum((self.span**2).sum(axis=1), 1e-12)
        along = share.clip(0, 1)[:, None] * self.span
        return np.hypot(*(offset - along).T), (self.start + along) / self.scale

    def nearest(self, point: Point) -> tuple[float, int, int, Point]:
        """The distance to the nearest path, which one it is, which of its parts, and the place on it."""
        distances, feet = self.feet(point)
        best = distances.argmin()
        return float(distances[best]), int(self.path[best]), int(self.part[best]), _rounded(feet[best])

    def crossings(self, start: Point, end: Point) -> list[float]:
        """Where the line from `start` to `end` crosses a segment, as shares of its length."""
        x, y = self.scale * end - self.scale * start
        offset = self.start - self.scale * start
        turn = x * self.span[:, 1] - y * self.span[:, 0]
        # A street that runs along the line, within the rounding of its coordinates, does not cross it.
        turn[np.abs(turn) <= TOUCH_M / 10 * math.hypot(x, y)] = np.nan
        share = (offset[:, 0] * self.span[:, 1] - offset[:, 1] * self.span[:, 0]) / turn
        theirs = (offset[:, 0] * y - offset[:, 1] * x) / turn
        return share[(share > 0) & (share < 1) & (theirs >= 0) & (theirs <= 1)].tolist()


class _Drawing:
    """A district's nodes and streets while one edit changes them."""

    def __init__(self, scenario: Scenario, near: Point) -> None:
        self.scenario = scenario
        self.nodes = {node.id: node for node in scenario.nodes}
        self.streets = list(scenario.streets)
        self.scale = METRES_PER_DEGREE * np.array([max(math.cos(math.radians(near[1])), 1e-6), 1.0])
        self.free_ids = (str(number) for number in count(1) if str(number) not in self.nodes)

    def finished(self) -> Scenario:
        return self.scenario.model_copy(update={"nodes": tuple(self.nodes.values()), "streets": tuple(self.streets)})

    def place(self, node: str) -> Point:
        return self.nodes[node].lon, self.nodes[node].lat

    def path(self, street: Street) -> list[Point]:
        return [self.place(street.start), *street.path, self.place(street.end)]

    def segments(self, positions: Iterable[int]) -> _Segments:
        return _Segments({i: self.path(self.streets[i]) for i in positions}, self.scale)

    def distance(self, a: Point, b: Point) -> float:
        return math.hypot(*(self.scale * np.subtract(a, b)))

    def node_near(
        self, point: Point, *, among: Iterable[str] | None = None, but: str = "", within_m: float = TOUCH_M
    ) -> str | None:
        ids = [node for node in (self.nodes if among is None else among) if node != but]
        if not ids:
            return None
        distances = np.hypot(*((np.array([self.place(node) for node in ids]) - point) * self.scale).T)
        return ids[distances.argmin()] if distances.min() <= within_m else None

    def add_node(self, point: Point) -> str:
        lon, lat = _rounded(point)
        node = Node(id=next(self.free_ids), lon=lon, lat=lat)
        self.nodes[node.id] = node
        return node.id

    def join(self, point: Point) -> str:
        """The node at this place, new if there was none, with every street that passes there ending at it."""
        node = self.node_near(point) or self.add_node(point)
        self.split_at(node, range(len(self.streets)))
        return node

    def split_at(self, node: str, positions: Iterable[int]) -> list[int]:
        """Split those streets that pass through the node, and return the positions of the added halves."""
        point, before = self.place(node), len(self.streets)
        segments = self.segments(i for i in positions if node not in (self.streets[i].start, self.streets[i].end))
        touching = segments.feet(point)[0] <= TOUCH_M
        for i, part in dict(zip(segments.path[touching], segments.part[touching], strict=True)).items():
            street = self.streets[i]
            if min(self.distance(point, self.place(end)) for end in (street.start, street.end)) <= TOUCH_M:
                continue
            head, tail = (
                [bend for bend in bends if self.distance(bend, point) > TOUCH_M]
                for bends in (street.path[:part], street.path[part:])
            )
            halves = [changed(street, end=node, path=head), changed(street, start=node, path=tail)]
            if street.length_m is not None:
                first, second = (geodesic_length_m(self.path(half)) for half in halves)
                length_m = street.length_m * (first / (first + second))
                halves = [
                    changed(halves[0], length_m=length_m),
                    changed(halves[1], length_m=street.length_m - length_m),
                ]
            if street.service:  # Only the half at the building still leads to it alone, and pays a fixed cost.
                outer = int(role_of(self.nodes[street.start]) == "building" != role_of(self.nodes[street.end]))
                halves[outer] = changed(halves[outer], service=None)
            self.streets[i] = halves[0]
            self.streets.append(halves[1])
        return list(range(before, len(self.streets)))

    def stops(self, start: Point, end: Point) -> list[Point]:
        """The ends of a straight line and, in order between them, the nodes and streets that it meets."""
        line = _Segments({0: [start, end]}, self.scale)
        span = line.span[0]
        places = np.array([self.place(node) for node in self.nodes]).reshape(-1, 2)
        offsets = places * self.scale - line.start
        shares = offsets @ span / (span @ span)
        on_line = (shares > 0) & (shares < 1) & (np.hypot(*(offsets - shares[:, None] * span).T) <= TOUCH_M)
        stops = [(share, _rounded(place)) for share, place in zip(shares[on_line], places[on_line], strict=True)]
        for share in self.segments(range(len(self.streets))).crossings(start, end):
            stops.append((share, _rounded((line.start[0] + share * span) / self.scale)))
        return [start, *(place for _, place in sorted(stops)), end]

    def between(self, a: str, b: str) -> list[Street]:
        return [street for street in self.streets if {street.start, street.end} == {a, b}]

    def link(self, a: str, b: str) -> None:
        """Add a straight street, unless there is one."""
        if a != b and all(street.path for street in self.between(a, b)):
            self.streets.append(_street(a, b))

    def make_bend(self, node: str) -> None:
        """Turn a junction between two plain streets into a bend of one, unless that would make a loop."""
        positions = [i for i, street in enumerate(self.streets) if node in (street.start, street.end)]
        if len(positions) != 2:
            return
        first, second = (self.streets[i] for i in positions)
        if first.end != node:
            first, second = second, first
        plain = all(street == _street(street.start, street.end, street.path) for street in (first, second))
        if not plain or not first.end == node == second.start:
            return
        if first.start != second.end and not self.between(first.start, second.end):
            self.streets[positions[0]] = _street(first.start, second.end, [*first.path, self.place(node), *second.path])
            del self.streets[positions[1]], self.nodes[node]

    def merge(self, a: str, b: str) -> None:
        """Make one node of two, if one is only a junction. A street between them goes."""
        gone, kept = (a, b) if role_of(self.nodes[a]) == "junction" else (b, a)
        if role_of(self.nodes[gone]) == "junction":
            self.streets = [rejoined(s, gone, kept) for s in self.streets if {s.start, s.end} != {a, b}]
            del self.nodes[gone]
