"""The report's map, as shapes for an SVG: it needs no tiles, and prints sharp."""

import math
from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from domes_core.results.plan import NO_SIZE, Plan, Unit
from domes_core.results.supply import main_demand
from domes_core.scenario.edits.node_edits import role_of
from domes_core.scenario.frontage import street_name
from domes_core.scenario.geometry import street_paths, unwrapped_lon
from domes_core.scenario.schema import Node, Scenario
from domes_core.scenario.wording import size_unit
from domes_core.views.business.language import Language
from domes_core.views.colourings import MANY_BUILDINGS, Paint, supply
from domes_core.views.colours import carrier_colours, technology_colours
from domes_core.views.text import capacity_words, label, node_label, node_labels, number, shortened, state_of

WIDTH, _MOST_HEIGHT, _MARGIN = 700, 500, 44
_METRES_A_DEGREE = 111_195
_MOST_LABELLED = 60
_MOST_STREET_NAMES, _LETTER_PX = 20, 5
_LEAST_HALF_PX = 1.5


def svg_map(plan: Plan, say: Language | None = None) -> dict[str, Any]:
    """Streets, lines as wide as their capacity, and plants as large as their size, with north up.

    Many buildings are coloured by their supply in place of their plants, and the roads out of town are cut off.
    """
    scenario, paint = plan.scenario, _supply(plan, say or Language())
    paths = [[(unwrapped_lon(scenario, lon), lat) for lon, lat in path] for path in street_paths(scenario)]
    nodes = [(unwrapped_lon(scenario, node.lon), node.lat) for node in scenario.nodes] or [(0, 0)]
    places = np.array([*nodes, *(point for path in paths for point in path)])
    if paint.nodes:
        built = (at for at, node in zip(nodes, scenario.nodes, strict=True) if role_of(node) != "junction")
        places = np.array([*built, *(point for line in plan.lines for point in paths[line.street])])
    stretch = _METRES_A_DEGREE * np.array([math.cos(math.radians(places[:, 1].mean())), -1])
    low, high = (places * stretch).min(axis=0), (places * stretch).max(axis=0)
    margin = _MARGIN / 2 if paint.nodes else _MARGIN
    px_m = float(((np.array([WIDTH, _MOST_HEIGHT]) - 2 * margin) / np.maximum(high - low, 50)).min())
    height = round((high - low)[1] * px_m + 2 * margin)

    def pixels(points: Any) -> np.ndarray:
        return (np.array(points) * stretch - (low + high) / 2) * px_m + (WIDTH / 2, height / 2)

    roomy = len(scenario.nodes) <= _MOST_LABELLED
    streets = [pixels(path) for path in paths]
    bar_m = max(m * 10**e for e in range(-1, 8) for m in (1, 2, 5) if m * 10**e * px_m <= 140)
    carriers, plants = carrier_colours(scenario), technology_colours(scenario)
    units = [unit for unit in plan.units if unit.size > NO_SIZE and unit.node not in paint.nodes]
    return {
        "width": WIDTH,
        "height": height + 16,
        "roomy": roomy,
        "streets": [_points(street) for street in streets],
        "street_names": _street_names(scenario, streets, height) if paint.nodes else [],
        "lines": _lines(plan, streets, 5 if roomy else 2.5),
        "nodes": _nodes(scenario, units, paint, pixels(nodes), px_m, roomy),
        "scale": {"px": round(bar_m * px_m, 1), "words": f"{number(bar_m)} m"},
        "supplies": [(one.label, one.colour) for one in paint.classes],
        "networks": [(label(line), carriers[line]) for line in dict.fromkeys(n.carrier for n in plan.lines)],
        "technologies": [(label(name), plants[name]) for name in dict.fromkeys(u.technology for u in units)],
        "retrofit": any(u.existing_size for u in units) or any(n.existing_kw for n in plan.lines),
    }


def _supply(plan: Plan, say: Language) -> Paint:
    carrier = main_demand(plan.scenario)
    if not carrier or sum(bool(node.demand) for node in plan.scenario.nodes) <= MANY_BUILDINGS:
        return Paint([])
    return supply(plan, carrier, lambda kind, name: say(f"map.supply.{kind}", name=say.name(name)))


def _street_names(scenario: Scenario, streets: list[np.ndarray], height: float) -> list[dict[str, Any]]:
    """Each long street's name once, on its piece nearest its middle, unless another name is in the way."""
    pieces = defaultdict(list)
    for street, path in zip(scenario.streets, streets, strict=True):
        for start, end in pairwise(path) if street_name(street) else ():
            if (start != end).any() and (abs(start + end - (WIDTH, height)) < (WIDTH - 80, height - 20)).all():
                pieces[shortened(street.name, 28)].append(((start + end) / 2, end - start))
    lengths = {name: sum(np.hypot(*step) for _, step in own) for name, own in pieces.items()}
    drawn: list[dict[str, Any]] = []
    for name in sorted(lengths, key=lambda name: -lengths[name])[:_MOST_STREET_NAMES]:
        middle = np.mean([at for at, _ in pieces[name]], axis=0)
        (x, y), (east, south) = min(pieces[name], key=lambda piece: np.hypot(*(piece[0] - middle)))
        half = _LETTER_PX * len(name) / 2
        if lengths[name] > 2 * half and all(math.dist((x, y), (o["x"], o["y"])) > half + o["half"] for o in drawn):
            angle = (math.degrees(math.atan2(south, east)) + 90) % 180 - 90
            drawn.append({"name": name, "x": round(x, 1), "y": round(y, 1), "angle": round(angle), "half": half})
    return drawn


def _points(points: Any) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def _lines(plan: Plan, streets: list[np.ndarray], spread_px: float) -> list[dict[str, Any]]:
    names = node_labels(plan.scenario)
    scenario, colours, drawn = plan.scenario, carrier_colours(plan.scenario), []
    widest = max((line.capacity_kw for line in plan.lines), default=0) or 1.0
    networks = list(dict.fromkeys(line.carrier for line in plan.lines))
    for line in plan.lines:
        path, state = streets[line.street], state_of(line.capacity_kw, line.existing_kw)
        width = (1 if state == "new" else 3) + spread_px * math.sqrt(line.capacity_kw / widest)
        along = (path[-1] - path[0]) / (np.hypot(*(path[-1] - path[0])) or 1)
        lane = (networks.index(line.carrier) - (len(networks) - 1) / 2) * (spread_px + 3)
        path = path + np.array([-along[1], along[0]]) * math.copysign(1, along.sum()) * lane
        path = path[:: 1 if line.start == scenario.streets[line.street].start else -1]
        steps = np.diff(path, axis=0)
        i, arrow = np.hypot(*steps.T).argmax(), ""
        if not scenario.networks[line.carrier].bidirectional and (length := np.hypot(*steps[i])) > 26:
            step, middle = steps[i] / length * (width / 2 + 3.5), path[i] + steps[i] / 2
            side = np.array([-step[1], step[0]])
            arrow = _points([middle - step / 2 + side, middle + step / 2, middle - step / 2 - side])
        title = f"{label(line.carrier)}, {names[line.start]} to {names[line.end]}: {capacity_words(line)}, {state}"
        shape = {"points": _points(path), "arrow": arrow, "width": round(width, 1), "state": state}
        drawn.append(shape | {"colour": colours[line.carrier], "title": title})
    return drawn


def _nodes(
    scenario: Scenario, units: list[Unit], paint: Paint, at: np.ndarray, px_m: float, roomy: bool
) -> list[dict[str, Any]]:
    colours, drawn, standing = technology_colours(scenario), [], defaultdict(list)
    measures = {name: size_unit(spec) for name, spec in scenario.technologies.items()}
    largest = {measures[u.technology]: u.size for u in sorted(units, key=lambda unit: unit.size)}
    for unit in units:
        standing[unit.node].append(unit)
    for node, (x, y) in zip(scenario.nodes, at.round(1).tolist(), strict=False):
        plants: list[dict[str, Any]] = []
        edge = 0.0
        for unit in standing[node.id]:
            name, state = unit.technology, state_of(unit.size, unit.existing_size)
            radius = round((3 if roomy else 1.5) + 7 * math.sqrt(unit.size / largest[measures[name]]), 1)
            title = f"{label(name)}: {number(unit.size)} {measures[name]}, {state}"
            plants.append({"x": edge + radius, "r": radius, "colour": colours[name], "state": state, "title": title})
            edge += 2 * radius + 1
        place = {"x": x, "y": y, "role": role_of(node), "title": node_label(node), "id": shortened(node.id, 10)}
        colour = paint.classes[paint.nodes[node.id]].colour if node.id in paint.nodes else ""
        outline = _outline(node, px_m) if colour else ""
        drawn.append(place | {"plants": plants, "row_px": edge, "colour": colour, "outline": outline})
    return drawn


def _outline(node: Node, px_m: float) -> str:
    """A path around the node: its footprint, or a square if that is not known or too small to be seen."""
    shape = shapely.from_wkt(node.footprint or None, on_invalid="ignore")
    rings = [shapely.get_coordinates(ring) * (px_m, -px_m) for ring in shapely.get_rings(shapely.get_parts(shape))]
    if not rings or max(abs(ring).max() for ring in rings) < _LEAST_HALF_PX:
        half = min(max(6 * px_m, _LEAST_HALF_PX), 4)
        rings = [half * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])]
    return "".join(f"M{_points(ring)}z" for ring in rings)
