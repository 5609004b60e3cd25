"""Lines as they were drawn to streets that pipes can follow, in metres on a plane."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import shapely
from networkx.utils import UnionFind

from domes_core.reading import limits

Spot = tuple[float, float]

GAP_M = 2.0
_GRID_M = 0.01
_PAIRS_AT_ONCE = 5_000_000
_SAME_M = 0.5
"""A line this near another all along is its duplicate, and a place this near a street is on it."""
_SHORTEST_M = 1.0
"""Service lines that meet a street nearer than this to each other, or to its end, share a junction."""


@dataclass(frozen=True)
class Piece:
    """A street between two junctions. Pieces meet where their ends are equal."""

    points: tuple[Spot, ...]
    name: str = ""
    level: int = 0
    """Above 0 on a bridge, and below 0 in a tunnel."""
    existing_kw: float = 0.0

    @property
    def ends(self) -> tuple[Spot, Spot]:
        return self.points[0], self.points[-1]


@dataclass
class Streets:
    """A network while it is being mended."""

    pieces: list[Piece] = field(default_factory=list)
    duplicates: int = 0
    gaps: int = 0

    def lines(self) -> np.ndarray:
        return np.array([shapely.LineString(piece.points) for piece in self.pieces], dtype=object)

    def islands(self) -> UnionFind:
        parts = UnionFind()
        for piece in self.pieces:
            parts.union(*piece.ends)
        return parts

    def cut(self, cuts: Sequence[tuple[int, Spot]], merge_m: float) -> list[Spot]:
        """Split pieces where they are nearest to these places, and return the junction that each place got."""
        wanted = defaultdict(list)
        for number, (position, place) in enumerate(cuts):
            wanted[position].append((number, place))
        junctions: dict[int, Spot] = {}
        for position, places in wanted.items():
            piece = self.pieces[position]
            line = shapely.LineString(piece.points)
            along = shapely.line_locate_point(line, shapely.points([place for _, place in places]))
            feet = shapely.get_coordinates(shapely.line_interpolate_point(line, along)).round(3).tolist()
            stops = [(0.0, piece.points[0])]
            for i in np.argsort(along, kind="stable"):
                at_end = line.length - along[i] <= min(merge_m, along[i])
                if not at_end and along[i] - stops[-1][0] > merge_m:
                    stops.append((along[i], (feet[i][0], feet[i][1])))
                junctions[places[i][0]] = piece.points[-1] if at_end else stops[-1][1]
            bends_at = np.hypot(*np.diff(piece.points, axis=0).T).cumsum()[:-1]
            parts = []
            for (start_m, start), (end_m, end) in pairwise([*stops, (line.length, piece.points[-1])]):
                first, last = np.searchsorted(bends_at, (start_m + _GRID_M / 2, end_m - _GRID_M / 2))
                parts.append(replace(piece, points=(start, *piece.points[first + 1 : last + 1], end)))
            self.pieces[position] = parts[0]
            self.pieces += parts[1:]
        return [junctions[number] for number in range(len(cuts))]

    def join(self, places: Sequence[Spot]) -> list[Spot]:
        """Give each place a junction on the nearest street, not on a bridge or in a tunnel, and return those."""
        usable = [i for i, piece in enumerate(self.pieces) if piece.level == 0] or list(range(len(self.pieces)))
        nearest = shapely.STRtree(self.lines()[usable]).nearest(shapely.points(places))
        return self.cut([(usable[i], place) for i, place in zip(nearest, places, strict=True)], _SHORTEST_M)

    def simplify(self, kept: Collection[Spot]) -> None:
        """Make one piece of those that only continue each other, then split loops and second ways between two ends."""
        pieces = dict(enumerate(self.pieces))
        at: dict[Spot, list[int]] = defaultdict(list)
        for i, piece in pieces.items():
            for end in piece.ends:
                at[end].append(i)
        for spot, here in at.items():
            if len(here) != 2 or here[0] == here[1] or spot in kept:
                continue
            a, b = pieces[here[0]], pieces[here[1]]
            if (a.name == b.name or not (a.name and b.name)) and a.existing_kw == b.existing_kw:
                before = a.points if a.points[-1] == spot else a.points[::-1]
                after = b.points if b.points[0] == spot else b.points[::-1]
                pieces[here[0]] = Piece(before + after[1:], a.name or b.name, 0, a.existing_kw)
                del pieces[here[1]]
                at[after[-1]][at[after[-1]].index(here[1])] = here[0]
        self.pieces = list(pieces.values())
        seen, cuts = set(), []
        lines = self.lines()
        for i in np.argsort(shapely.length(lines), kind="stable").tolist():
            ends = frozenset(self.pieces[i].ends)
            shares = (1 / 3, 2 / 3) if len(ends) == 1 else (1 / 2,) if ends in seen else ()
            cuts += [(i, lines[i].interpolate(share, normalized=True).coords[0]) for share in shares]
            seen.add(ends)
        self.cut(cuts, 0.0)


def is_on(place: Spot, junction: Spot) -> bool:
    return np.hypot(place[0] - junction[0], place[1] - junction[1]) <= _SAME_M


def routable(
    shapes: np.ndarray,
    names: Sequence[str],
    levels: Sequence[int],
    gap_m: float = GAP_M,
    existing_kw: np.ndarray | None = None,
) -> Streets:
    """Drop duplicates, split lines where they cross on one level, and close the gaps at loose ends."""
    lines, owner = shapely.get_parts(shapes, return_index=True)
    real = (shapely.get_dimensions(lines) == 1) & (shapely.length(lines) > 2 * _GRID_M)
    lines, owner = lines[real], owner[real]
    _check_crossings(lines)
    level = np.asarray(levels)[owner]
    kw = np.zeros(len(lines)) if existing_kw is None else existing_kw[owner]
    doubled = _duplicates(lines, level + 1000 * (kw > 0))  # A pipe is not dropped for the street that it lies in.
    streets = Streets(duplicates=int(doubled.sum()))
    for height in np.unique(level[~doubled]).tolist():
        here = (level == height) & ~doubled
        parts = shapely.get_parts(shapely.union_all(lines[here], grid_size=_GRID_M))
        middles = shapely.line_interpolate_point(parts, 0.5, normalized=True)
        sources = shapely.STRtree(lines[here]).nearest(middles)
        capacities, laid = np.zeros(len(parts)), here & (kw > 0)
        on, pipe = shapely.STRtree(lines[laid]).query(middles, predicate="dwithin", distance=2 * _GRID_M)
        np.maximum.at(capacities, on, kw[laid][pipe])
        for part, source, capacity in zip(parts, owner[here][sources], capacities.tolist(), strict=True):
            points = tuple(map(tuple, shapely.get_coordinates(part).round(3).tolist()))
            streets.pieces.append(Piece(points, names[source], height, capacity))
    if streets.pieces:
        _close_gaps(streets, gap_m)
    return streets


def _check_crossings(lines: np.ndarray) -> None:
    """A few thousand lines can cross in millions of places, each of which would become a node."""
    points, line = shapely.get_coordinates(lines, return_index=True)
    straight = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]])
    tree, near, crossings = shapely.STRtree(straight), 0, 0
    step = max(8, _PAIRS_AT_ONCE // max(1, len(straight)))
    for first in range(0, len(straight), step):
        a, b = tree.query(straight[first : first + step])
        once = a + first < b
        a, b = a[once] + first, b[once]
        near += len(a)
        limits.at_most("Streets", near, limits.NEAR_PAIRS, "pairs of lines on top of each other", limits.CUT_OUT)
        crossings += int(shapely.crosses(straight[a], straight[b]).sum())
        limits.at_most("Streets", crossings, limits.NODES, "crossings", limits.CUT_OUT)


def _duplicates(lines: np.ndarray, level: np.ndarray) -> np.ndarray:
    """Which lines run within another that is at least as long. A bridge wins over its copy on the ground."""
    lengths = shapely.length(lines)
    outer, inner = shapely.STRtree(lines).query(shapely.buffer(lines, _SAME_M, quad_segs=2), predicate="contains")
    pairs = set(zip(outer.tolist(), inner.tolist(), strict=True))
    doubled = np.zeros(len(lines), dtype=bool)
    for a, b in sorted(pairs):
        if a == b or doubled[a]:
            continue
        if (b, a) in pairs:
            doubled[b] |= (abs(level[a]), lengths[a], -a) > (abs(level[b]), lengths[b], -b)
        else:
            doubled[b] |= level[a] == level[b] and lengths[b] > 4 * _SAME_M
    return doubled


def _close_gaps(streets: Streets, gap_m: float) -> None:
    """Join each loose end to the nearest street within reach, and to any other there that is still apart from it.

    The middle of a bridge or tunnel is out of reach from other levels. An end that lies on a street always joins it.
    """
    lines, parts, pieces = streets.lines(), streets.islands(), list(streets.pieces)
    degree = Counter(end for piece in pieces for end in piece.ends)
    tips = [(i, end) for i, piece in enumerate(pieces) for end in piece.ends]
    points = shapely.points([end for _, end in tips])
    tip, near = shapely.STRtree(lines).query(points, predicate="dwithin", distance=max(gap_m, 2 * _GRID_M))
    away = shapely.distance(points[tip], lines[near])
    closed: set[Spot] = set()
    cuts, carried = [], {}
    for k in np.argsort(away, kind="stable"):
        (own, end), other = tips[tip[k]], pieces[near[k]]
        touches = away[k] <= 2 * _GRID_M
        if end in other.ends or not (degree[end] == 1 or (touches and pieces[own].level != other.level)):
            continue
        nearer_end = min(other.ends, key=lambda spot: np.hypot(*np.subtract(spot, end)))
        at_end = np.hypot(*np.subtract(nearer_end, end)) <= gap_m
        if other.level not in (0, pieces[own].level) and not (at_end or touches):
            continue
        overshoot = set(other.ends) & set(pieces[own].ends) and lines[own].length <= 2 * gap_m
        if overshoot or (end in closed and parts[end] == parts[other.points[0]]):
            continue
        parts.union(end, other.points[0])
        closed |= {end, nearer_end} if at_end and degree[nearer_end] == 1 else {end}
        cuts.append((int(near[k]), end))
        carried[end] = min(pieces[own].existing_kw, other.existing_kw)
        streets.gaps += int(not touches)
    links = {tuple(sorted(pair)) for pair in zip((end for _, end in cuts), streets.cut(cuts, _SAME_M), strict=True)}
    moved = {a: b for a, b in sorted(links) if a != b and np.hypot(*np.subtract(a, b)) <= 2 * _GRID_M}
    streets.pieces += [
        Piece((a, b), existing_kw=max(carried.get(a, 0.0), carried.get(b, 0.0))) for a, b in sorted(links) if a != b
    ]
    if moved:
        _weld(streets, moved)


def _weld(streets: Streets, moved: dict[Spot, Spot]) -> None:
    """Make one junction of ends that differ only by rounding."""
    same = UnionFind()
    for pair in moved.items():
        same.union(*pair)
    welded = [replace(p, points=(same[p.points[0]], *p.points[1:-1], same[p.points[-1]])) for p in streets.pieces]
    streets.pieces = [piece for piece in welded if len(set(piece.points)) > 1]
