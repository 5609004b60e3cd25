"""Keep a solution from burning energy to be rid of a surplus, or because a negative price pays for it.

The linear equations let a store charge and discharge at once, and let energy run round a loop of lines, which may
close through the outside grid. Ruling that out takes a binary variable for each flow and hour, so it is ruled out
only where it comes up: by shutting a flow in a linear program, and by adding the binaries in a mixed-integer one.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from domes_core.model.build import Model, UnlikelyFlows
from domes_core.model.problem import Layout, UnitCandidate
from domes_core.model.program import Program, SolveResult
from domes_core.scenario.schema import HOURS

FLOWING_KW = 1e-6
Loop = tuple[int, ...]
"""Flows that may not all run in one hour."""


class _Graph:
    """Every flow that can be part of a loop, as an arc between a node's balance and another, a store or the grid."""

    def __init__(self, model: Model) -> None:
        problem, self.steps = model.frame.problem, len(model.frame.problem.days) * HOURS
        arcs: list[tuple[object, object, np.ndarray, float]] = []
        for group in model.frame.groups["site"]:
            store = group.parts[0].technology.store
            if store and store.round_trip < 1:
                charge, discharge = (model.columns[group.name, side, store.carrier] for side in ("input", "output"))
                for i, site in enumerate(group.parts):
                    place = site.node, store.carrier
                    arcs.append((place, site, charge[i], store.charge_rate * site.most))
                    arcs.append((site, place, discharge[i], store.discharge_rate * site.most))
        for group in model.frame.groups["route"]:
            for i, route in enumerate(group.parts):
                start, end = (route.start, route.carrier), (route.end, route.carrier)
                arcs.append((start, end, model.columns[group.name, "forward"][i], route.most))
                if route.two_way:
                    arcs.append((end, start, model.columns[group.name, "backward"][i], route.most))
        for key, gates in model.frame.parts.items():
            if key[0] in ("import", "export"):
                for g, columns in zip(gates, model.columns[key], strict=True):
                    place, grid = (problem.gates[g].node, key[1]), key[1]
                    giver, taker = (grid, place) if key[0] == "import" else (place, grid)
                    arcs.append((giver, taker, columns, problem.most_flow_kw[key[1]]))
        number: dict[object, int] = {}
        self.start, self.end = (
            np.array([number.setdefault(arc[side], len(number)) for arc in arcs], int) for side in (0, 1)
        )
        self.vertices = len(number)
        self.columns = np.array([arc[2] for arc in arcs], int).reshape(len(arcs), self.steps)
        self.most_kw = np.array([arc[3] for arc in arcs])
        self.stores = {a: arc[1] for a, arc in enumerate(arcs) if isinstance(arc[1], UnitCandidate)}
        """By arc: the store that it charges."""

    def loops(self, values: np.ndarray) -> Iterator[tuple[Loop, int]]:
        """Some of the loops that run, each with its hour. If there is any, at least one."""
        flowing = values[self.columns] > FLOWING_KW
        ever = np.flatnonzero(flowing.any(axis=1))  # Only an arc on a loop of these can be on one in some hour.
        graph = sparse.csr_array((np.ones(len(ever)), (self.start[ever], self.end[ever])), shape=(self.vertices,) * 2)
        part = connected_components(graph, connection="strong")[1]
        flowing[ever[part[self.start[ever]] != part[self.end[ever]]]] = False
        arcs, steps = np.nonzero(flowing)
        start, end = (steps * self.vertices + ends[arcs] for ends in (self.start, self.end))
        size = self.steps * self.vertices
        if not arcs.size:
            return
        graph = sparse.csr_array((np.ones(len(arcs)), (start, end)), shape=(size, size))
        part = connected_components(graph, connection="strong")[1]
        inside = part[start] == part[end]
        leaving: dict[int, dict[int, int]] = defaultdict(dict)
        for arc, here, there in zip(arcs[inside].tolist(), start[inside].tolist(), end[inside].tolist(), strict=True):
            leaving[here][there] = arc
        done = set()
        for here, arcs_to in leaving.items():
            for there in (there for there in arcs_to if there > here and here in leaving[there]):
                done.add(part[here])
                yield (arcs_to[there], leaving[there][here]), here // self.vertices
        for here in leaving:
            if part[here] not in done:
                done.add(part[here])
                walked: dict[int, int] = {}
                while here not in walked:
                    there, walked[here] = next(iter(leaving[here].items()))
                    here = there
                yield tuple(walked.values())[list(walked).index(here) :], here // self.vertices


_graph = lru_cache(maxsize=1)(_Graph)


def conflicts(model: Model, values: np.ndarray) -> list[np.ndarray]:
    """Sets of columns that are all positive in this solution, and may not be."""
    graph = _graph(model)
    return [graph.columns[list(loop), step] for loop, step in graph.loops(values)]


def burning_stores(model: Model, values: np.ndarray) -> set[UnitCandidate]:
    """Those that charge and discharge at once in this solution."""
    graph = _graph(model)
    return {graph.stores[arc] for loop, _ in graph.loops(values) for arc in loop if arc in graph.stores}


def solve_without_waste(
    model: Model,
    layout: Layout | None,
    prepare: Callable[[Program], None],
    cost: np.ndarray | None = None,
    like: np.ndarray | None = None,
    tighten: Callable[[Program, np.ndarray], bool] = lambda program, values: False,
    unlikely: UnlikelyFlows | None = None,
) -> SolveResult:
    """`Model.solve_linear`, shutting the weakest flow of each loop: in the solution `like`, if there is one."""

    def shut(program: Program, values: np.ndarray) -> bool:
        if tighten(program, values):
            return True
        strength = values if like is None else like[: len(values)] + 1e-9 * values
        weakest = np.unique([columns[strength[columns].argmin()] for columns in conflicts(model, values)])
        if weakest.size:
            program.set_bounds(weakest, 0, 0)
        return bool(weakest.size)

    return model.solve_linear(layout, prepare, np.inf, cost, shut, unlikely)


class Switches:
    """The binary variables that have been added to one mixed-integer program."""

    def __init__(self, model: Model, program: Program) -> None:
        self._graph, self._program = _graph(model), program
        self._open: dict[int, np.ndarray] = {}
        self._forbidden: set[frozenset[int]] = set()

    def forbid(self, values: np.ndarray) -> bool:
        """Forbid each loop of this solution, in every hour. False if none is new."""
        new = {frozenset(loop) for loop, _ in self._graph.loops(values)} - self._forbidden
        self._forbidden |= new
        for loop in sorted(map(sorted, new)):
            self._require([(self._switch(arc), 1.0) for arc in loop], len(loop) - 1)
        return bool(new)

    def _switch(self, arc: int) -> np.ndarray:
        if arc not in self._open:
            self._open[arc] = self._program.add_binaries(self._graph.steps)
            self._require([(self._graph.columns[arc], 1.0), (self._open[arc], -self._graph.most_kw[arc])], 0)
        return self._open[arc]

    def _require(self, terms: list[tuple[np.ndarray, float]], at_most: float) -> None:
        steps = self._graph.steps
        columns = np.column_stack([columns for columns, _ in terms]).ravel()
        data = np.tile([coefficient for _, coefficient in terms], steps)
        rows = sparse.csr_array((data, columns, len(terms) * np.arange(steps + 1)))
        self._program.add_rows(rows, np.full(steps, -np.inf), np.full(steps, float(at_most)))
