"""Only what differs between two plans, A and B: as a map, and as a list."""

from domes_core.results.comparison import Change
from domes_core.scenario.differences import street_keys
from domes_core.scenario.schema import Scenario
from domes_core.ui.map.scenes import Scene, plan_scene
from domes_core.ui.text import label, node_label, number, size_unit, street_label
from domes_core.views.colours import NEUTRAL, carrier_colours, technology_colours

ONLY_A, ONLY_B, RESIZED = "Only in A", "Only in B", "In both, but changed"
_LOOKS = {ONLY_B: "new", ONLY_A: "existing", RESIZED: "enlarged"}
"""The map draws these states filled, hollow and half filled."""


def difference_scene(first: Scenario, second: Scenario, changes: list[Change]) -> Scene:
    both = _joined(first, second)
    scene = plan_scene(both, None)
    nodes = {node["id"]: node for node in scene["nodes"]}
    streets = dict(zip(street_keys(both), scene["streets"], strict=True))
    plants, lines = technology_colours(both), carrier_colours(both)
    names, kinds = {}, {}
    for change in changes:
        mark: Scene = {"name": change.name, "state": _LOOKS[_kind(change)]}
        if isinstance(change.place, str):
            shape, words, drawn = "plant", label(change.name), nodes[change.place]
            mark |= {"colour": plants[change.name], "size": 13}
            drawn.setdefault("plants", []).append(mark)
        else:
            shape, words, drawn = "line", f"{label(change.name)} line", streets[change.place]
            mark |= {"colour": lines[change.name], "width": 5, "flow": 0}
            drawn.setdefault("lanes", []).append(mark)
        in_a, in_b = _sizes(both, change)
        drawn["rows"] = [*drawn["rows"], f"{words}: {in_a} in A; {in_b} in B"]
        names[shape, words] = {"shape": shape, "colour": mark["colour"], "state": "new", "label": words}
        kinds[_kind(change), shape] = {
            "shape": shape,
            "colour": NEUTRAL,
            "state": mark["state"],
            "label": _kind(change),
        }
    return scene | {"legend": [*names.values(), *(kinds[key] for key in sorted(kinds))]}


def difference_table(first: Scenario, second: Scenario, changes: list[Change]) -> dict[str, list[str]]:
    """Plants and stores come first. Not yet escaped."""
    both = _joined(first, second)
    places: dict[object, str] = {node.id: node_label(node) for node in both.nodes}
    places |= dict(zip(street_keys(both), map(street_label, both.streets), strict=True))
    ranked = sorted(changes, key=lambda change: (not isinstance(change.place, str), -abs(change.second - change.first)))
    return {
        "Where": [places[change.place] for change in ranked],
        "What": [label(change.name) + ("" if isinstance(change.place, str) else " line") for change in ranked],
        "A": [_sizes(both, change)[0] for change in ranked],
        "B": [_sizes(both, change)[1] for change in ranked],
    }


def _kind(change: Change) -> str:
    return RESIZED if change.first and change.second else ONLY_A if change.first else ONLY_B


def _sizes(both: Scenario, change: Change) -> tuple[str, str]:
    unit = size_unit(both.technologies[change.name]) if isinstance(change.place, str) else "kW"
    sizes = zip(change.standard, (change.first, change.second), strict=True)
    first, second = (f"{name}{', ' * bool(name)}{number(size)} {unit}" if size else "none" for name, size in sizes)
    return first, second + ", reversed" * change.reversed


def _joined(first: Scenario, second: Scenario) -> Scenario:
    """The second scenario, and whatever only the first has."""
    ids, keys = {node.id for node in second.nodes}, set(street_keys(second))
    streets = (street for key, street in zip(street_keys(first), first.streets, strict=True) if key not in keys)
    parts: dict[str, object] = {
        "nodes": (*second.nodes, *(node for node in first.nodes if node.id not in ids)),
        "streets": (*second.streets, *streets),
    }
    for section in ("carriers", "technologies", "networks"):
        parts[section] = getattr(second, section) | getattr(first, section) | getattr(second, section)
    return second.model_copy(update=parts)
