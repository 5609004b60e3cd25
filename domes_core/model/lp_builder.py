"""Write a program straight into sparse arrays, in milliseconds."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any

import numpy as np
from scipy import sparse

from domes_core.model.linear import LinearTerms
from domes_core.model.program import Program, SolveResult

Basis = Mapping[Hashable, np.ndarray]
"""By block of columns or rows: which were basic.

It warms up any later program that has blocks of the same names, or else blocks of the same lengths throughout.
"""
Bounds = tuple[np.ndarray, np.ndarray]


def _spread(value: Any, shape: tuple[int, ...], dtype: type = float) -> np.ndarray:
    spread: np.ndarray = np.empty(shape, dtype)
    spread[...] = value
    return spread.ravel()


class LpBuilder:
    """Blocks of columns and rows. Each is known by the `subject` at the time it was added, and by its name."""

    def __init__(self) -> None:
        self.subject: Hashable = None
        self._width, self._height = 1, 0  # HiGHS gives no solution for a program without columns.
        self._columns: list[tuple[np.ndarray, ...]] = [(np.zeros(1),) * 3]
        self._rows: list[tuple[np.ndarray, ...]] = [(np.empty(0), np.empty(0))]
        self._entries: list[tuple[np.ndarray, ...]] = [(np.empty(0), np.empty(0, int), np.empty(0, int))]
        self._costs: LinearTerms = []
        self._blocks: dict[tuple[bool, Hashable, Hashable], slice] = {}

    def columns(
        self, name: Hashable, shape: tuple[int, ...] = (), cost: Any = 0.0, lower: Any = 0.0, upper: Any = np.inf
    ) -> np.ndarray:
        self._columns.append(tuple(_spread(value, shape) for value in (cost, lower, upper)))
        first, self._width = self._width, self._width + len(self._columns[-1][0])
        self._blocks[False, self.subject, name] = slice(first, self._width)
        return np.arange(first, self._width).reshape(shape)

    def rows(
        self, name: Hashable, shape: tuple[int, ...], terms: LinearTerms, lower: Any = -np.inf, upper: Any = np.inf
    ) -> np.ndarray:
        """Add constraints. With the shape (), all terms are summed into one."""
        self._rows.append((_spread(lower, shape), _spread(upper, shape)))
        first, self._height = self._height, self._height + len(self._rows[-1][0])
        self._blocks[True, self.subject, name] = slice(first, self._height)
        rows = np.arange(first, self._height).reshape(shape)
        self.add_to(rows, terms)
        return rows

    def add_to(self, rows: np.ndarray, terms: LinearTerms) -> None:
        """Add terms to constraints that are there. `rows` broadcasts against them, and may name a row many times."""
        for columns, coefficient in terms:
            full = np.broadcast_shapes(rows.shape, np.shape(columns), np.shape(coefficient))
            self._entries.append((_spread(coefficient, full), _spread(rows, full, int), _spread(columns, full, int)))

    def add_cost(self, terms: LinearTerms) -> None:
        self._costs += terms

    def vector(self, terms: LinearTerms) -> np.ndarray:
        """Their coefficient for each column."""
        vector = np.zeros(self._width)
        for columns, coefficient in terms:
            np.add.at(vector, *np.broadcast_arrays(columns, coefficient))
        return vector

    def arrays(self) -> tuple[np.ndarray, Bounds, sparse.csr_array, Bounds]:
        """The cost, the columns' bounds, the matrix, and the rows' bounds."""
        cost, lower, upper = (np.concatenate(parts) for parts in zip(*self._columns, strict=True))
        row_lower, row_upper = (np.concatenate(parts) for parts in zip(*self._rows, strict=True))
        data, rows, columns = (np.concatenate(parts) for parts in zip(*self._entries, strict=True))
        matrix = sparse.csr_array((data, (rows, columns)), shape=(self._height, self._width))
        matrix.eliminate_zeros()
        return cost + self.vector(self._costs), (lower, upper), matrix, (row_lower, row_upper)

    def program(self) -> Program:
        return Program(*self.arrays(), np.zeros(self._width, bool))

    def solve(
        self, start: Basis, seconds: float, shut: Callable[[np.ndarray], np.ndarray] = lambda values: np.empty(0, int)
    ) -> tuple[SolveResult, Basis]:
        """Solve with the settings that suit these programs, and with HiGHS's own if those fail.

        `shut` names columns of a solution that must be zero. The program is solved again until there are none.
        """
        program = self.program()
        program.configure(presolve="off", simplex_scale_strategy=0, simplex_dual_edge_weight_strategy=1)
        lengths = [block.stop - block.start for block in self._blocks.values()]
        if self._blocks.keys().isdisjoint(start):
            alike = lengths == [len(basic) for basic in start.values()]
            start = dict(zip(self._blocks, start.values(), strict=True)) if alike else {}
        if start:
            basic = np.zeros(self._width, bool), np.ones(self._height, bool)
            for key, block in self._blocks.items():
                if key in start:
                    basic[key[0]][block] = start[key]
            program.set_basis(*basic)
        outcome = program.solve(seconds)
        if outcome.values is None:
            seconds -= program.seconds_used
            program = self.program()
            outcome = program.solve(seconds)
        while outcome.values is not None and (columns := shut(outcome.values)).size:
            program.set_bounds(columns, 0, 0)
            outcome = program.solve_with_care(seconds - program.seconds_used)
        if outcome.values is None:
            return outcome, {}
        basic = program.basis()
        return outcome, {key: basic[key[0]][block] for key, block in self._blocks.items()}
