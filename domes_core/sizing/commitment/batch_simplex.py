"""The dual simplex method on thousands of tiny programs at once.

Choosing on/off states needs the cost of every hour, in every combination of states, for every flow into a store.
Each is a program of a few rows; HiGHS spends far longer being called than solving one.
"""

import copy

import numpy as np

EPSILON = 1e-9


class BatchSimplex:
    """Programs `min cost @ x` with `matrix @ x = demand` and finite bounds, along the first axis.

    The first columns must be an identity matrix: they are the starting basis, and later hold its inverse.
    """

    def __init__(self, cost: np.ndarray, matrix: np.ndarray) -> None:
        count, rows, _ = matrix.shape
        self.cost, self.table = cost, matrix.copy()
        self.reduced = cost - np.einsum("bm,bmn->bn", cost[:, :rows], matrix)
        self.basis = np.tile(np.arange(rows), (count, 1))
        self.each = np.arange(count)[:, None]
        self.most_pivots = 4 * matrix.shape[2]

    def solve(self, demand: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
        """The optimal x, from the basis of the last solve."""
        self.lower, self.upper = lower, upper
        # Which way each variable may move: up from its lower bound, down from its upper, or not at all.
        self.way = np.where(self.reduced < 0, -1.0, 1.0) * (upper > lower)
        self.way[self.each, self.basis] = 0
        self.x = np.where(self.way < 0, upper, lower)
        self.x[self.each, self.basis] = 0
        inverse = self.table[:, :, : demand.shape[1]]
        basic = np.einsum("bmk,bk->bm", inverse, demand) - np.einsum("bmn,bn->bm", self.table, self.x)
        self.x[self.each, self.basis] = basic
        active = self.each[:, 0]
        for _ in range(self.most_pivots):
            at = active[:, None], self.basis[active]
            below, above = lower[at] - self.x[at], self.x[at] - upper[at]
            outside = np.maximum(below, above)
            row = outside.argmax(axis=1)
            wrong = np.flatnonzero(outside.max(axis=1) > 1e-7)
            if not wrong.size:
                break
            active, row = active[wrong], row[wrong]
            self._pivot(active, row, below[wrong, row] > 0)
        return self.x

    def curve(self, row: int, span: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The least cost as the demand of `row` rises by up to `span`: each corner's rise, cost and onward slope."""
        walker = copy.copy(self)
        for name in ("table", "reduced", "basis", "way", "x"):
            setattr(walker, name, getattr(self, name).copy())
        return walker._walk(row, span)

    def _walk(self, row: int, span: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        rises, costs, slopes = [np.zeros(len(span))], [(self.cost * self.x).sum(axis=1)], []
        active = self.each[:, 0]
        for _ in range(self.most_pivots):
            slopes.append(self.cost[:, row] - self.reduced[:, row])
            at = active[:, None], self.basis[active]
            pace = self.table[active, :, row]
            limits = np.where(pace > 0, self.upper[at], self.lower[at]) - self.x[at]
            steps = np.divide(limits, pace, out=np.full(pace.shape, np.inf), where=abs(pace) > EPSILON)
            left = span[active] - rises[-1][active]
            step = np.zeros(len(span))
            step[active] = np.minimum(np.maximum(steps.min(axis=1), 0), left)
            self.x[at] += pace * step[active, None]
            rises.append(rises[-1] + step)
            costs.append(costs[-1] + step * slopes[-1])
            going = np.flatnonzero(step[active] < left)
            if not going.size:
                break
            active, blocked = active[going], steps.argmin(axis=1)[going]
            self._pivot(active, blocked, pace[going, blocked] < 0)
        return np.array(rises), np.array(costs), np.array([*slopes, slopes[-1]])

    def _pivot(self, active: np.ndarray, row: np.ndarray, to_lower: np.ndarray) -> None:
        """In each active program, the basic variable of `row` leaves for its lower or upper bound."""
        each = np.arange(len(active))
        line = self.table[active, row]
        side = np.where(to_lower, 1.0, -1.0)
        pull = -side[:, None] * line * self.way[active]
        ratio = np.divide(abs(self.reduced[active]), pull, out=np.full(pull.shape, np.inf), where=pull > EPSILON)
        leaving = self.basis[active, row]
        entering = np.where(np.isfinite(ratio.min(axis=1)), ratio.argmin(axis=1), leaving)
        column = self.table[active, :, entering]
        pivot = line[each, entering]

        bound = np.where(to_lower, self.lower[active, leaving], self.upper[active, leaving])
        step = (self.x[active, leaving] - bound) / pivot
        self.x[active[:, None], self.basis[active]] -= step[:, None] * column
        self.x[active, entering] += step
        self.way[active, leaving] = side * (self.upper[active, leaving] > self.lower[active, leaving])
        self.way[active, entering] = 0
        self.basis[active, row] = entering

        line /= pivot[:, None]
        which, others = np.nonzero(column)  # Few rows hold the entering variable.
        self.table[active[which], others] -= column[which, others, None] * line[which]
        self.table[active, row] = line
        self.reduced[active] -= self.reduced[active, entering][:, None] * line
