"""Assemble Eq. 1-31 into one model, for the whole problem or for one layout, and hand it to HiGHS."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property, lru_cache

import numpy as np
from scipy import sparse

from domes_core.model.balance import add_balance
from domes_core.model.frame import Frame
from domes_core.model.networks import add_lines
from domes_core.model.plants import add_converters, add_renewables
from domes_core.model.problem import Layout, Place, Problem
from domes_core.model.program import Program, SolveResult
from domes_core.model.rule_equations import add_rules
from domes_core.model.stores import add_stores
from domes_core.model.trade import add_trade
from domes_core.scenario.schema import HOURS

MOST_KEPT_FLOWS = 100_000
"""Up to this many hourly parts, the whole model is built once and cut down for each layout."""
UnlikelyFlows = Mapping[tuple[int, str], np.ndarray]
"""By two-way line and direction: the hours in which nothing is expected to flow that way."""


def _grouped(positions: Iterable[int], key: Callable[[int], str]) -> dict[str, list[int]]:
    groups = defaultdict(list)
    for position in sorted(positions):
        groups[key(position)].append(position)
    return groups


def add_equations(frame: Frame) -> None:
    problem, layout = frame.problem, frame.layout
    for name, positions in _grouped(layout.sites, lambda s: problem.sites[s].technology.name).items():
        group = frame.candidates("site", name, positions, [problem.sites[s] for s in positions])
        technology = group.parts[0].technology
        if technology.source:
            add_renewables(frame, group, technology.source)
        if technology.conversion:
            add_converters(frame, group, technology.conversion)
        if technology.store:
            add_stores(frame, group, technology.store)
        if technology.cost_per_kwh:
            made = frame.columns[group.name, "output", technology.rated]
            frame.operating.append((made, technology.cost_per_kwh * problem.weight[:, None]))
    for carrier, positions in _grouped(layout.routes, lambda r: problem.routes[r].carrier).items():
        add_lines(frame, frame.candidates("route", carrier, positions, [problem.routes[r] for r in positions]), carrier)
    for carrier, positions in _grouped(layout.gates, lambda g: problem.gates[g].carrier).items():
        add_trade(frame, carrier, positions)
    for carrier in problem.scenario.carriers:
        add_balance(frame, carrier)
    _add_co2_cap(frame)
    add_rules(frame)


def _add_co2_cap(frame: Frame) -> None:
    """Eq. 31. Like unmet demand, `excess_co2` is held at zero unless a failure is to be explained."""
    excess = frame.variable(("excess_co2",), None, upper=0)
    if frame.problem.co2_cap_t is not None:
        frame.require("co2_cap", "district", [(excess, -1), *frame.co2_t], upper=frame.problem.co2_cap_t)


class Model:
    """The equations as matrices. `columns` says where each variable is in a solution."""

    def __init__(self, problem: Problem, candidates: Layout) -> None:
        self.frame = frame = Frame(problem, candidates)
        add_equations(frame)
        self.columns = frame.columns
        _, self._column_bounds, self._matrix, self._row_bounds = frame.lp.arrays()
        self.capital, self.operating, self.co2_t = map(frame.lp.vector, (frame.capital, frame.operating, frame.co2_t))
        self._binary = frame.lp.vector([(frame.columns[key], 1.0) for key in frame.binary]) > 0
        del frame.lp  # It holds every entry a second time.

    @cached_property
    def _line_rows(self) -> np.ndarray:
        """For each line and direction, the rows that hold its flow within its capacity."""
        steps = len(self.frame.problem.days) * HOURS
        found = [rows.reshape(-1, steps) for (name, _), rows in self.frame.rows.items() if name == "line_capacity"]
        return np.vstack([np.empty((0, steps), int), *found])

    def _bounds(self, layout: Layout | None) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """With the layout's parts built and all else absent: lower and upper bounds, and which columns are left."""
        lower, upper = (bound.copy() for bound in self._column_bounds)
        present = np.ones(len(self.capital), bool)
        if layout is not None:
            for family, chosen in (("site", layout.sites), ("route", layout.routes), ("gate", layout.gates)):
                for group in self.frame.groups[family]:
                    absent = np.array([position not in chosen for position in group.positions])
                    lower[self.columns[group.name, "built"]] = 1
                    for key in (key for key in self.columns if key[0] == group.name):
                        present[self.columns[key][absent]] = False
        return np.where(present, lower, 0), np.where(present, upper, 0), present

    def _program(
        self, layout: Layout | None, cost: np.ndarray | None, skipped: np.ndarray
    ) -> tuple[Program, np.ndarray]:
        """With it, which of the model's rows it has."""
        lower, upper, present = self._bounds(layout)
        matrix = self._matrix @ sparse.diags_array(present * 1.0)
        matrix.eliminate_zeros()
        row_lower, row_upper = self._row_bounds
        rows = (np.diff(matrix.indptr) > 0) | (row_lower > 0) | (row_upper < 0)
        rows[skipped] = False
        program = Program(
            self.capital + self.operating if cost is None else cost,
            (lower, upper),
            matrix[rows],
            (row_lower[rows], row_upper[rows]),
            self._binary & present,
            self.frame.capital_offset if cost is None else 0.0,
        )
        return program, rows

    def program(self, layout: Layout | None = None, cost: np.ndarray | None = None) -> Program:
        """Minimise the annual cost (Eq. 1), or another `cost`, for one layout or over all."""
        return self._program(layout, cost, np.empty(0, int))[0]

    def _warm_up(self, program: Program, rows: np.ndarray, unlikely: UnlikelyFlows) -> None:
        shut, places = [], set[Place]()
        for group in self.frame.groups["route"]:
            for i, (r, route) in enumerate(zip(group.positions, group.parts, strict=True)):
                for way in (way for way in ("forward", "backward") if (r, way) in unlikely):
                    shut.append(self.columns[group.name, way][i][unlikely[r, way]])
                    places |= {(route.start, route.carrier), (route.end, route.carrier)}
        if shut:
            program.configure(simplex_scale_strategy=0)  # A third quicker on such programs.
            balances = np.concatenate([self.frame.balance[place].ravel() for place in sorted(places)])
            program.warm_up(np.concatenate(shut), np.cumsum(rows)[balances] - 1, self._row_bounds[0][balances])

    def solve_linear(
        self,
        layout: Layout | None,
        prepare: Callable[[Program], None],
        seconds: float,
        cost: np.ndarray | None = None,
        tighten: Callable[[Program, np.ndarray], bool] = lambda program, values: False,
        unlikely: UnlikelyFlows | None = None,
    ) -> SolveResult:
        """Solve with no integer variable, after `prepare` has set its bounds, and again while `tighten` changes them.

        A line's capacity binds in few hours, so those rows are added only as they are broken: several times faster.
        So is starting from the solution without the `unlikely` flows.
        """
        deadline, lazy = time.monotonic() + seconds, self._line_rows
        program, rows = self._program(layout, cost, lazy)
        program.set_integer(np.flatnonzero(program.integer), False)
        program.configure(simplex_dual_edge_weight_strategy=1)  # Devex
        prepare(program)
        lower, upper = self._row_bounds
        self._warm_up(program, rows, unlikely or {})
        waiting = np.zeros(len(lower), bool)
        waiting[lazy] = True
        batch, refactored = 4, False
        while (outcome := program.solve_with_care(deadline - time.monotonic())).values is not None:
            activity = self._matrix @ outcome.values
            excess = np.maximum(activity - upper, lower - activity)
            pressing = np.where(waiting, excess, 0)[lazy]
            worst = np.argsort(-pressing, axis=1)[:, :batch]
            broken = np.take_along_axis(lazy, worst, 1)[np.take_along_axis(pressing, worst, 1) > 1e-7]
            if broken.size:
                waiting[broken], batch = False, 2 * batch
                program.add_rows(self._matrix[broken], lower[broken], upper[broken])
            elif excess.max(initial=0) <= 1e-6 + 1e-11 * abs(outcome.values).max():
                if not tighten(program, outcome.values):
                    break
            elif refactored:
                return SolveResult(None, np.inf, -np.inf)
            else:  # Undoing presolve along a store's 365 days can lose digits, unnoticed by HiGHS.
                refactored = True
                program.refactor()
        return outcome


@lru_cache(maxsize=1)
def _whole_model(problem: Problem) -> Model:
    return Model(problem, problem.everything)


def is_large(problem: Problem) -> bool:
    return (len(problem.sites) + len(problem.routes)) * len(problem.days) * HOURS > MOST_KEPT_FLOWS


def model_for(problem: Problem, layout: Layout | None = None) -> Model:
    """A model that covers the layout, or every layout."""
    return Model(problem, layout) if layout is not None and is_large(problem) else _whole_model(problem)
