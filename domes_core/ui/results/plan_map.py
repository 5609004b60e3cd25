"""The map of the Results page: its layers, the flows of one hour, and what a click on it tells."""

import math
from collections.abc import Collection
from functools import lru_cache

from domes_core.jobs.outline import outline
from domes_core.results.costs import grants
from domes_core.results.energy import balance, day_rows
from domes_core.results.plan import Plan
from domes_core.ui.map.scenes import Scene, plan_scene
from domes_core.views import tables
from domes_core.views.colours import NEUTRAL
from domes_core.views.flows import flow_label
from domes_core.views.text import capacity_words, euros, label, node_label, node_labels, number, street_label

_IDLE_KW = 1e-3


def scene(plan: Plan, networks: Collection[str], plants: bool, moment: tuple[int, int] | None = None) -> Scene:
    """With a `moment`, a day of the year and an hour, lines are as wide as their flow then, and point its way."""
    if moment is None:
        return dict(_still(plan, tuple(networks), plants))
    drawn = _built(plan, networks, plants)
    at, names = (day_rows(plan)[moment[0] - 1], moment[1]), node_labels(plan.scenario)
    lines = [line for line in plan.lines if line.carrier in networks]
    widest = max((line.capacity_kw for line in lines), default=0) or 1.0
    spread_px = 8 if len(drawn["streets"]) < 150 else 5
    for line in lines:
        street, kw = drawn["streets"][line.street], float(line.forward_kw[at] - line.backward_kw[at])
        way = 0 if abs(kw) < _IDLE_KW else 1 if (kw > 0) == (line.start == street["from"]) else -1
        lane = next(lane for lane in street["lanes"] if lane["name"] == line.carrier)
        lane |= {"flow": way, "state": "new" if way else "idle"}
        lane["width"] = round(1.5 + spread_px * math.sqrt(abs(kw) / widest), 1)
        words = f"{number(abs(kw))} kW towards {names[line.end if kw > 0 else line.start]}" if way else "no flow"
        street["rows"].append(f"{label(line.carrier)} in this hour: {words}")
    nodes = {node["id"]: node for node in drawn["nodes"]}
    for unit in plan.units if plants else ():
        node = nodes[unit.node]
        flows = [
            f"{verb} {number(kw[at])} kW of {carrier}"
            for verb, side in (("takes", unit.input_kw), ("gives", unit.output_kw))
            for carrier, kw in side.items()
            if kw[at] >= _IDLE_KW
        ]
        for mark in (mark for mark in node.get("plants", ()) if mark["name"] == unit.technology):
            mark["state"] = "new" if flows else "idle"
        node["rows"].append(f"{label(unit.technology)} in this hour: {', '.join(flows) or 'idle'}")
    drawn["legend"] = [entry for entry in drawn["legend"] if entry.get("colour") != NEUTRAL]  # New, existing and so on.
    return drawn


def _built(plan: Plan, networks: Collection[str], plants: bool) -> Scene:
    built = outline(plan)
    built["lines"] = [line for line in built["lines"] if line["carrier"] in networks]
    return plan_scene(plan.scenario, built | {"units": built["units"] if plants else []}, coloured=True)


_still = lru_cache(maxsize=4)(_built)


def node_details(plan: Plan, node_id: str) -> tuple[str, dict[str, list[str]]]:
    """A title, and rows of text under their headings. Nothing is escaped yet."""
    node = next(node for node in plan.scenario.nodes if node.id == node_id)
    groups: dict[str, list[str]] = {}
    for row in tables.plants(plan).to_dict("records"):
        if row["node"] == node_id:
            size = _size(
                plan, f"{number(row['size'])} {row['unit']}", row["existing_size"], row["state"], row["investment_eur"]
            )
            groups[label(row["technology"])] = [size]
    for flow in balance(plan, node_id):
        rows = groups.setdefault(f"{label(flow.carrier)} a year", [])
        rows.append(f"{flow_label(flow)}: {number(flow.kwh / 1e3)} MWh, up to {number(flow.kw.max())} kW")
    return node_label(node), groups


def street_details(plan: Plan, street: int) -> tuple[str, dict[str, list[str]]]:
    names = node_labels(plan.scenario)
    groups = {
        f"{label(line.carrier)} line, {number(row['length_m'])} m": [
            _size(plan, capacity_words(line), line.existing_kw, row["state"], row["investment_eur"]),
            "Two-way" if row["two_way"] else f"Flows from {names[line.start]} to {names[line.end]}",
            f"Carries {number(row['sent_mwh'])} MWh a year, and loses {number(row['lost_mwh'])} MWh",
        ]
        for line, row in zip(plan.lines, tables.lines(plan).to_dict("records"), strict=True)
        if line.street == street
    }
    return street_label(plan.scenario.streets[street]), groups


def _size(plan: Plan, size: str, existing: float, state: str, investment: float) -> str:
    words = f"enlarged from {number(existing)}" if state == "enlarged" else state
    price = f", for {euros(investment)}" + " after grants" * bool(grants(plan))
    return f"{size}, {words}" + price * (state != "existing")
