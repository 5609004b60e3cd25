"""A town to time the pages on: `python -m benchmarks.town PLAN DIR` repeats a solved district up to 5,000 buildings.

The copies stand side by side, each with its own plants and lines, so the town's plan needs no search. It is audited
when it is read. Buildings without a footprint get a square.
"""

import math
import sys
from dataclasses import replace
from pathlib import Path

from domes_core.results.files import ARCHIVE, archive, read_plan
from domes_core.results.plan import Exchange, Line, Plan, Unit
from domes_core.scenario.frontage import street_name
from domes_core.scenario.geometry import street_lengths_m
from domes_core.scenario.schema import Node, Street

BUILDINGS = 5000
SQUARE = "POLYGON ((-6 -6, 6 -6, 6 6, -6 6, -6 -6))"


def town(plan: Plan) -> Plan:
    one = plan.scenario
    copies = math.ceil(BUILDINGS / sum(bool(node.demand) for node in one.nodes))
    width, height = (1.05 * (max(at) - min(at)) for at in zip(*((n.lon, n.lat) for n in one.nodes), strict=True))
    nodes, streets = list[Node](), list[Street]()
    units, lines, exchanges = list[Unit](), list[Line](), list[Exchange]()

    def add(k: int) -> None:
        row, column = divmod(k, math.ceil(math.sqrt(copies)))
        east, north = column * width, row * height

        def node(n: Node) -> Node:
            footprint = n.footprint or SQUARE * bool(n.demand)
            return n.model_copy(
                update={"id": f"{n.id}-{k}", "lon": n.lon + east, "lat": n.lat + north, "footprint": footprint}
            )

        def street(s: Street) -> Street:
            path = s.path and tuple((lon + east, lat + north) for lon, lat in s.path)
            name = f"{s.name} {k + 1}" if street_name(s) else s.name
            return s.model_copy(update={"start": f"{s.start}-{k}", "end": f"{s.end}-{k}", "path": path, "name": name})

        first = len(streets)
        nodes.extend(map(node, one.nodes))
        streets.extend(
            street(s).model_copy(update={"length_m": m}) for s, m in zip(one.streets, lengths_m, strict=True)
        )
        units.extend(replace(unit, node=f"{unit.node}-{k}") for unit in plan.units)
        exchanges.extend(replace(trade, node=f"{trade.node}-{k}") for trade in plan.exchanges)
        lines.extend(
            replace(n, street=first + n.street, start=f"{n.start}-{k}", end=f"{n.end}-{k}") for n in plan.lines
        )

    lengths_m = street_lengths_m(one)
    for k in range(copies):
        add(k)
    scenario = one.model_copy(update={"name": "Town", "nodes": tuple(nodes), "streets": tuple(streets)})
    totals = (copies * total for total in (plan.capital_cost, plan.operating_cost, plan.co2_t))
    return Plan(scenario, plan.year, plan.day_map, tuple(units), tuple(lines), tuple(exchanges), *totals)


if __name__ == "__main__":
    source, folder = map(Path, sys.argv[1:])
    folder.mkdir(parents=True, exist_ok=True)
    (folder / ARCHIVE).write_bytes(archive(town(read_plan(source))))
