"""A district, or what a plan builds in it, as the map draws it. Places are [latitude, longitude], as in Leaflet."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

from domes_core.errors import Fault
from domes_core.scenario.edits.node_edits import role_of
from domes_core.scenario.frontage import service_lines, street_name
from domes_core.scenario.geometry import Point, geodesic_length_m, street_paths, unwrapped_lon
from domes_core.scenario.schema import Node, Route, Scenario, Site, Street
from domes_core.ui.text import label, node_label, number, size_unit, street_label
from domes_core.views.colourings import MANY_BUILDINGS, Colouring, Paint
from domes_core.views.colours import NEUTRAL, carrier_colours, on_dark, technology_colours
from domes_core.views.text import state_of

Scene = dict[str, Any]
_ROLES = ("building", "plant_site", "grid_connection")
_FEW_NODES = 60
"""With more, service lines are drawn thin."""
_STATES = ("new", "enlarged", "existing", "forced", "forbidden")


def district_scene(scenario: Scenario, faults: Iterable[Fault] = ()) -> Scene:
    """The candidates, with what exists, what is forced or forbidden, and what is wrong."""
    plant_colours, line_colours = technology_colours(scenario), carrier_colours(scenario)
    nodes = [_described_node(scenario, node, plant_colours) for node in scenario.nodes]
    streets = _streets(scenario)
    for drawn, street in zip(streets, scenario.streets, strict=True):
        drawn["rows"] += [label(street.surface)] * bool(street.surface)
        for carrier, route in street.lines.items():
            drawn["rows"].append(f"{label(carrier)}: {_route_words(route)}")
            if route.existing_kw or route.build != "allowed":
                one_way = carrier in scenario.networks and not scenario.networks[carrier].bidirectional
                state = "existing" if route.existing_kw else route.build
                lane: Scene = {"name": carrier, "colour": line_colours.get(carrier, NEUTRAL), "state": state}
                lane |= {"width": 5 if route.existing_kw else 3, "flow": int(one_way and route.existing_kw > 0)}
                drawn.setdefault("lanes", []).append(lane)
    by_id = {node["id"]: node for node in nodes}
    for fault in faults:
        if fault.node in by_id:
            by_id[fault.node].setdefault("problem", fault.problem)
        elif fault.street is not None:
            streets[fault.street].setdefault("problem", fault.problem)
    return _scene(nodes, streets, roles=())


def plan_scene(scenario: Scenario, built: dict[str, Any] | None, *, coloured: bool = False) -> Scene:
    """A plan's outline: lines as wide as their capacity, and plants as large as their size.

    If the buildings are `coloured` and many, their own plants are only in their tooltips.
    """
    nodes = {node.id: _node(node) for node in scenario.nodes}
    streets = _streets(scenario)
    units, lines = (built["units"], built["lines"]) if built else ([], [])
    colours = technology_colours(scenario)
    largest: dict[str, float] = defaultdict(lambda: 1e-9)
    for unit in units:
        measure = size_unit(scenario.technologies[unit["technology"]])
        largest[measure] = max(largest[measure], unit["size"])
    bare = coloured and sum(node["role"] == "building" for node in nodes.values()) > MANY_BUILDINGS
    for unit in units:
        name, node = unit["technology"], nodes[unit["node"]]
        measure = size_unit(scenario.technologies[name])
        size = round(8 + 16 * math.sqrt(unit["size"] / largest[measure]))
        if not (bare and node["role"] == "building"):
            mark = {"name": name, "colour": colours[name], "state": _state(unit), "size": size}
            node.setdefault("plants", []).append(mark)
        node["rows"].append(f"{label(name)}: {_size_words(unit, measure)}")
    inks = {name: {"colour": colour, "dark": on_dark(colour)} for name, colour in carrier_colours(scenario).items()}
    widest = max((line["size"] for line in lines), default=0) or 1.0
    spread_px = 4.5 if len(streets) < 150 else 3
    for line in lines:
        name, street = line["carrier"], streets[line["street"]]
        flow = 0 if scenario.networks[name].bidirectional else 1 if line["start"] == street["from"] else -1
        width = round((2 if _state(line) == "new" else 3.5) + spread_px * math.sqrt(line["size"] / widest), 1)
        if "service" in street:
            width, flow = 1.5 if _state(line) == "new" else 3.5, 0
        lane = {"name": name, **inks[name], "state": _state(line), "width": width, "flow": flow}
        street.setdefault("lanes", []).append(lane)
        street["rows"].append(f"{label(name)}: {_size_words(line, 'kW')}")
    for node in nodes.values():
        node["at"] = (node["at"][0], unwrapped_lon(scenario, node["at"][1]))
    for street in (street for street in streets if "bends" in street):
        street["bends"] = [(lat, unwrapped_lon(scenario, lon)) for lat, lon in street["bends"]]
    return _scene(list(nodes.values()), streets, roles=_ROLES[bare:])


def with_colourings(colourings: Sequence[Colouring], title: str | None) -> Scene:
    """What a scene needs to offer these colourings, and to show the one with this title, or else the first."""
    if not colourings:
        return {}
    chosen = next((one for one in colourings if one.title == title), colourings[0])
    offered: Scene = {"colourings": [one.title for one in colourings], "colouring": chosen.title}
    return offered | painted(chosen.paint())


def painted(paint: Paint | None) -> Scene:
    if paint is None:
        return {}
    parts = {"nodes": paint.nodes, "streets": paint.streets, "note": paint.note}
    words = {"nodeWords": paint.node_words, "streetWords": paint.street_words}
    return {"paint": {"classes": [one._asdict() for one in paint.classes], **parts, **words}}


def _node(node: Node) -> Scene:
    role = role_of(node)
    drawn: Scene = {"id": node.id, "at": (node.lat, node.lon), "role": role, "title": node_label(node), "rows": []}
    if node.name:
        drawn["name"] = node.name
    if node.footprint:
        drawn["footprint"] = node.footprint
    if role != "grid_connection" and (node.exchange or node.connections):
        drawn["grid"] = True
    return drawn


def _described_node(scenario: Scenario, node: Node, colours: dict[str, str]) -> Scene:
    drawn = _node(node)
    drawn["rows"] += demand_words(node)
    candidates = []
    for name, site in node.technologies.items():
        if site.existing_size or site.build == "forced":
            state = "existing" if site.existing_size else "forced"
            drawn.setdefault("plants", []).append({"name": name, "colour": colours.get(name, NEUTRAL), "state": state})
            drawn["rows"].append(site_words(scenario, name, site))
        elif site.build == "allowed" and site.max_size:
            candidates.append(label(name))
    if candidates:
        drawn["rows"].append(f"May be built: {', '.join(candidates)}")
    for network, choice in node.connect.items():
        drawn["rows"].append(f"{label(network)} network: {'will not' if choice == 'never' else choice} connect")
    if traded := [*node.exchange, *node.connections]:
        drawn["rows"].append(f"Grid connection: {', '.join(map(label, traded))}")
    return drawn


def demand_words(node: Node) -> list[str]:
    return [
        f"{label(carrier)} demand: "
        + (
            f"as in the series {demand.shape}"
            if demand.annual_mwh is None
            else f"{number(demand.annual_mwh)} MWh a year"
        )
        + (", estimated" if demand.estimated else "")
        for carrier, demand in node.demand.items()
    ]


def site_words(scenario: Scenario, name: str, site: Site) -> str:
    unit = size_unit(scenario.technologies[name]) if name in scenario.technologies else ""
    words = [f"{number(site.existing_size)} {unit} exists"] if site.existing_size else []
    if site.build != "allowed":
        words.append(site.build)
    if site.build != "forbidden" and (site.max_size > site.existing_size or not words):
        words.append(f"up to {number(site.max_size)} {unit}")
    return f"{label(name)}: {', '.join(words)}"


def _route_words(route: Route) -> str:
    words = [f"{number(route.existing_kw)} kW exists"] if route.existing_kw else []
    words += [route.build] if route.build != "allowed" or not words else []
    words += [f"costs {route.cost_factor:g} times as much"] if route.cost_factor != 1 else []
    return ", ".join(words)


def _streets(scenario: Scenario) -> list[Scene]:
    parts = zip(scenario.streets, street_paths(scenario), service_lines(scenario), strict=True)
    crowded = len(scenario.nodes) > _FEW_NODES
    return [_street(street, tuple(path), service and crowded) for street, path, service in parts]


@lru_cache(maxsize=20_000)
def _length_words(path: tuple[Point, ...], length_m: float | None) -> str:
    return f"{number(geodesic_length_m(list(path)) if length_m is None else length_m)} m"


def _street(street: Street, path: tuple[Point, ...], service: bool) -> Scene:
    drawn: Scene = {
        "from": street.start,
        "to": street.end,
        "title": street_label(street),
        "rows": [_length_words(path, street.length_m)],
    }
    if name := street_name(street):
        drawn["name"] = name
    if service:
        drawn["service"] = True
    if street.path:
        drawn["bends"] = [(lat, lon) for lon, lat in street.path]
    return drawn


def _state(part: dict[str, Any]) -> str:
    return state_of(part["size"], part["existing"])


def _size_words(part: dict[str, Any], unit: str) -> str:
    state = f"enlarged from {number(part['existing'])}" if _state(part) == "enlarged" else _state(part)
    return ", ".join(filter(None, [part.get("standard"), f"{number(part['size'])} {unit}", state]))


def _scene(nodes: Sequence[Scene], streets: Sequence[Scene], *, roles: Sequence[str]) -> Scene:
    """Adds a legend of what is there. The editor's toolbar already explains the roles."""
    present = {node["role"] for node in nodes}
    legend: list[Scene] = [{"role": role, "label": label(role)} for role in roles if role in present]
    marks = {
        "line": [lane for street in streets for lane in street.get("lanes", ())],
        "plant": [plant for node in nodes for plant in node.get("plants", ())],
    }
    for shape, drawn in marks.items():
        for name, mark in {mark["name"]: mark for mark in drawn}.items():
            words = f"{label(name)} line" if shape == "line" else label(name)
            ink = {key: mark[key] for key in ("colour", "dark") if key in mark}
            legend.append({"shape": shape, **ink, "state": "new", "label": words})
    for shape, drawn in marks.items():
        states = {mark["state"] for mark in drawn}
        for state in (state for state in _STATES if state in states and states != {"new"}):
            legend.append({"shape": shape, "colour": NEUTRAL, "state": state, "label": f"{label(state)} {shape}"})
    return {"nodes": nodes, "streets": streets, "legend": legend}
