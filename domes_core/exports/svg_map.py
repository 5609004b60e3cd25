"""The report's map, as shapes for an SVG: it needs no tiles, and prints sharp."""

import math
from typing import Any

import numpy as np

from domes_core.results.plan import NO_SIZE, Plan
from domes_core.scenario.edits.node_edits import role_of
from domes_core.scenario.geometry import street_paths, unwrapped_lon
from domes_core.scenario.wording import size_unit
from domes_core.views.colours import carrier_colours, technology_colours
from domes_core.views.text import capacity_words, label, node_label, node_labels, number, shortened, state_of

WIDTH, _MOST_HEIGHT, _MARGIN = 700, 500, 44
_METRES_A_DEGREE = 111_195
_MOST_LABELLED = 60


def svg_map(plan: Plan) -> dict[str, Any]:
    """Streets, lines as wide as their capacity, and plants as large as their size, with north up."""
    scenario = plan.scenario
    paths = [[(unwrapped_lon(scenario, lon), lat) for lon, lat in path] for path in street_paths(scenario)]
    nodes = [(unwrapped_lon(scenario, node.lon), node.lat) for node in scenario.nodes] or [(0, 0)]
    places = np.array([*nodes, *(point for path in paths for point in path)])
    stretch = _METRES_A_DEGREE * np.array([math.cos(math.radians(places[:, 1].mean())), -1])
    low, high = (places * stretch).min(axis=0), (places * stretch).max(axis=0)
    px_m = float(((np.array([WIDTH, _MOST_HEIGHT]) - 2 * _MARGIN) / np.maximum(high - low, 50)).min())
    height = round((high - low)[1] * px_m + 2 * _MARGIN)

    def pixels(points: Any) -> np.ndarray:
        return (np.array(points) * stretch - (low + high) / 2) * px_m + (WIDTH / 2, height / 2)

    roomy = len(scenario.nodes) <= _MOST_LABELLED
    streets = [pixels(path) for path in paths]
    bar_m = max(m * 10**e for e in range(-1, 8) for m in (1, 2, 5) if m * 10**e * px_m <= 140)
    carriers, plants = carrier_colours(scenario), technology_colours(scenario)
    return {
        "width": WIDTH,
        "height": height + 16,
        "roomy": roomy,
        "streets": [_points(street) for street in streets],
        "lines": _lines(plan, streets, 5 if roomy else 2.5),
        "nodes": _nodes(plan, pixels(nodes), roomy),
        "scale": {"px": round(bar_m * px_m, 1), "words": f"{number(bar_m)} m"},
        "networks": [(label(line), carriers[line]) for line in dict.fromkeys(n.carrier for n in plan.lines)],
        "technologies": [(label(name), plants[name]) for name in dict.fromkeys(u.technology for u in plan.units)],
        "retrofit": any(u.existing_size for u in plan.units) or any(n.existing_kw for n in plan.lines),
    }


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


def _nodes(plan: Plan, at: np.ndarray, roomy: bool) -> list[dict[str, Any]]:
    scenario, colours, drawn = plan.scenario, technology_colours(plan.scenario), []
    measures = {name: size_unit(spec) for name, spec in scenario.technologies.items()}
    largest = {measures[u.technology]: max(u.size, 1e-9) for u in sorted(plan.units, key=lambda unit: unit.size)}
    for node, (x, y) in zip(scenario.nodes, at.round(1).tolist(), strict=False):
        plants: list[dict[str, Any]] = []
        edge = 0.0
        for unit in (unit for unit in plan.units if unit.node == node.id and unit.size > NO_SIZE):
            name, state = unit.technology, state_of(unit.size, unit.existing_size)
            radius = round((3 if roomy else 1.5) + 7 * math.sqrt(unit.size / largest[measures[name]]), 1)
            title = f"{label(name)}: {number(unit.size)} {measures[name]}, {state}"
            plants.append({"x": edge + radius, "r": radius, "colour": colours[name], "state": state, "title": title})
            edge += 2 * radius + 1
        place = {"x": x, "y": y, "role": role_of(node), "title": node_label(node), "id": shortened(node.id, 10)}
        drawn.append(place | {"plants": plants, "row_px": edge})
    return drawn
