"""Where a plan burns energy: in a store that charges and discharges at once, or in a loop of lines."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from domes_core.results.plan import Plan
from domes_core.scenario.schema import HOURS, Storage

FLOWING_KW = 1e-5


@dataclass(frozen=True, eq=False)
class Waste:
    place: str
    problem: str
    kw: np.ndarray
    """The flow concerned, and zero in the hours that are sound."""


def find_waste(plan: Plan) -> Iterator[Waste]:
    for unit in plan.units:
        if isinstance(spec := plan.scenario.technologies[unit.technology], Storage):
            both = np.minimum(unit.input_kw[spec.carrier], unit.output_kw[spec.carrier])
            if both.max() > FLOWING_KW:
                yield Waste(f"{unit.technology} at node {unit.node}", "it charges and discharges at once", both)
    for carrier in plan.scenario.carriers:
        yield from _loops(plan, carrier)


def _loops(plan: Plan, carrier: str) -> Iterator[Waste]:
    """The outside grid is one more node, so that buying in order to sell is a loop too."""
    number: dict[str | None, int] = {None: 0} | {node.id: n for n, node in enumerate(plan.scenario.nodes, 1)}
    arcs = []
    for line in (line for line in plan.lines if line.carrier == carrier):
        place = f"{carrier} line {line.start}-{line.end}"
        start, end = number[line.start], number[line.end]
        arcs += [(start, end, line.forward_kw, place), (end, start, line.backward_kw, place)]
    for trade in (exchange for exchange in plan.exchanges if exchange.carrier == carrier):
        place, node = f"{carrier} trade at node {trade.node}", number[trade.node]
        arcs += [(0, node, trade.import_kw, place), (node, 0, trade.export_kw, place)]
    steps = len(plan.days) * HOURS
    flowing = np.array([kw.ravel() > FLOWING_KW for _, _, kw, _ in arcs], bool).reshape(len(arcs), steps)
    starts, ends = (np.array([arc[side] for arc in arcs], int) for side in (0, 1))
    # Only an arc on a loop of all that ever flows can be on one in some hour.
    ever = np.flatnonzero(flowing.any(axis=1))
    flowing[ever[~_on_loops(starts[ever], ends[ever], len(number))]] = False
    # Nor can one from a node that nothing enters in that hour, or to one that nothing leaves, as most trade is.
    entered, left = np.zeros((2, len(number), steps), bool)
    for start, end, hours in zip(starts, ends, flowing, strict=True):
        left[start] |= hours
        entered[end] |= hours
    arc, step = np.nonzero(flowing := flowing & entered[starts] & left[ends])
    if arc.size:
        flowing[arc, step] = _on_loops(starts[arc] * steps + step, ends[arc] * steps + step, len(number) * steps)
    for (_, _, kw, place), looping in zip(arcs, flowing, strict=True):
        if looping.any():
            yield Waste(place, "energy runs round a loop through it", kw * looping.reshape(kw.shape))


def _on_loops(starts: np.ndarray, ends: np.ndarray, nodes: int) -> np.ndarray:
    from scipy.sparse import csgraph, csr_array

    graph = csr_array((np.ones(starts.size), (starts, ends)), shape=(nodes, nodes))
    part = csgraph.connected_components(graph, connection="strong")[1]
    return part[starts] == part[ends]
