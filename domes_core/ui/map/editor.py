"""The District map: what it shows, and what each of its messages does."""

import gc
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import streamlit as st

from domes_core.errors import Fault
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.checks.supply import unsupplied
from domes_core.scenario.description import described
from domes_core.scenario.edits import drawing, node_edits
from domes_core.scenario.geometry import Point
from domes_core.scenario.schema import Role, Scenario
from domes_core.timeseries.weather import typical_weather
from domes_core.ui import state
from domes_core.ui.map import maps
from domes_core.ui.map.scenes import district_scene, with_colourings
from domes_core.views.colourings import district_colourings
from domes_core.workspace.open_district import Selection


def faults() -> list[Fault]:
    """What keeps the open district from being optimised."""
    return state.derived("faults", lambda scenario: [*find_faults(scenario), *unsupplied(scenario)])


@cache
def _spare_the_libraries() -> None:
    """A large district's edits often set off Python's collector, which takes 0.1 s to walk the imported modules."""
    gc.collect()
    gc.freeze()


def show() -> None:
    opened = state.district()
    found = faults()
    editor = {
        "nodes": opened.selection.nodes,
        "streets": opened.selection.streets,
        "undo": bool(opened.past),
        "redo": bool(opened.future),
        "table": bool(st.session_state.get("building_table")),
        "focus": st.session_state.get("map_focus"),
    }
    scene = state.derived("district_scene", lambda scenario: district_scene(scenario, found))
    title = st.session_state.get("district_colouring")
    memory = state.derived("district_paints", lambda _: dict[str | None, maps.Scene]())
    if title not in memory:
        memory[title] = with_colourings(district_colourings(opened.scenario), title)
    maps.show(scene | memory[title] | {"editor": editor}, key="editor", on_message=receive)
    _spare_the_libraries()


def reveal(nodes: Sequence[str] = (), streets: Sequence[int] = ()) -> None:
    """Select things, and bring them into view if they are outside it."""
    scenario = state.scenario()
    streets = [i for i in streets if i < len(scenario.streets)]
    state.select(tuple(nodes), tuple(streets))
    ids = {*nodes, *(end for i in streets for end in (scenario.streets[i].start, scenario.streets[i].end))}
    places = [(node.lat, node.lon) for node in scenario.nodes if node.id in ids]
    st.session_state["map_focus"] = {
        "number": st.session_state.get("map_focus", {}).get("number", 0) + 1,
        "places": places,
    }


def delete_selection() -> None:
    selection = state.selection()
    state.apply(lambda scenario: node_edits.delete(scenario, selection.nodes, selection.streets))


def add_node(role: Role, point: Point) -> None:
    """Place a node and select it."""
    opened = state.district()
    if state.apply(lambda old: described(drawing.place_node(_located(old, point), role, point)), only_adds=True):
        opened.selection = Selection(_nodes(opened.scenario, [point[::-1]]))


def receive(message: maps.Message) -> None:
    opened = state.district()
    if message["district"] != opened.id:
        return
    match message["action"]:
        case "select":
            scenario = opened.scenario
            opened.selection = Selection(_nodes(scenario, message["nodes"]), _streets(scenario, message["streets"]))
        case "place":
            add_node(message["role"], _point(message["at"]))
        case "street":
            points = [_point(at) for at in message["points"]]
            state.apply(lambda scenario: drawing.draw_street(_located(scenario, points[0]), points), only_adds=True)
        case "move":
            places = {node: _point(at) for name, at in message["places"] for node in _nodes(opened.scenario, [name])}
            state.apply(lambda scenario: drawing.move_nodes(scenario, places))
        case "bends":
            path = [_point(at) for at in message["bends"]]
            state.apply(
                lambda scenario: node_edits.update_streets(scenario, _streets(scenario, [message["street"]]), path=path)
            )
        case "colour":
            st.session_state["district_colouring"] = message["title"]
        case "table":
            st.session_state["building_table"] = message["open"]
        case "delete":
            delete_selection()
        case "undo":
            state.undo()
        case "redo":
            state.redo()


def _located(scenario: Scenario, point: Point) -> Scenario:
    """The first thing drawn in a district settles where its weather is, unless the planner has given the weather."""
    weather = scenario.weather
    if scenario.nodes or scenario.tables.columns or (weather and weather != typical_weather(weather.lon, weather.lat)):
        return scenario
    return scenario.model_copy(update={"weather": typical_weather(*point)})


def _point(at: Sequence[float]) -> Point:
    return round(at[1], 7), round(at[0], 7)


def _nodes(scenario: Scenario, names: Iterable[Any]) -> tuple[str, ...]:
    """The map names a node by its id, or by its place if it has not yet been told the id."""
    ids = {node.id for node in scenario.nodes}
    found = (name if isinstance(name, str) else drawing.node_at(scenario, _point(name)) for name in names)
    return tuple(dict.fromkeys(node for node in found if node is not None and node in ids))


def _streets(scenario: Scenario, names: Iterable[Any]) -> tuple[int, ...]:
    """The map names a street by its position and its ends. An earlier edit may have changed the position."""
    ends = [(street.start, street.end) for street in scenario.streets]
    return tuple(
        dict.fromkeys(
            position if ends[position : position + 1] == [(start, end)] else ends.index((start, end))
            for position, start, end in names
            if (start, end) in ends
        )
    )
