"""A line's standard sizes. A town has a million of them, so each is worked out only when it is asked for."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, overload

import numpy as np

from domes_core.scenario.sizes.table import Row

ROOM = 1 + 1e-9
"""A flow that passes a capacity by less than this factor still fits."""


@dataclass(frozen=True)
class LineSize:
    """A standard size, or several runs of one, on a given street."""

    name: str
    runs: int
    capacity_kw: float
    annual_cost: float
    standing_kw: float


class _Table(NamedTuple):
    """What the streets of a network share."""

    names: list[str]
    runs: list[int]
    capacities_kw: list[float]
    prices: np.ndarray
    losses: np.ndarray


def _table(rows: Iterable[tuple[str, int, float, float, float]]) -> _Table:
    names, runs, capacities_kw, prices, losses = map(list, zip(*rows, strict=True))
    return _Table(names, runs, capacities_kw, np.array(prices, float), np.array(losses, float))


@lru_cache(maxsize=64)
def _with_runs(rows: tuple[Row, ...], most_runs: int) -> _Table:
    """Runs are laid in parallel only where fewer of the largest size would not do."""
    return _table(
        (row.name, runs, runs * row.capacity_kw, runs * row.cost_per_m, runs * row.loss_w_m)
        for runs in range(1, most_runs + 1)
        for row in rows
        if runs * row.capacity_kw > (runs - 1) * rows[-1].capacity_kw
    )


class StandardSizes(Sequence[LineSize]):
    """From the smallest up."""

    __slots__ = ("_digging", "_first", "_for_price", "_length_km", "_table")

    def __init__(self, table: _Table, first: int, for_price: float, digging: float, length_km: float) -> None:
        self._table, self._first = table, first
        self._for_price, self._digging, self._length_km = for_price, digging, length_km

    @classmethod
    def of(cls, sizes: Iterable[LineSize]) -> "StandardSizes":
        return cls(_table((s.name, s.runs, s.capacity_kw, s.annual_cost, s.standing_kw) for s in sizes), 0, 1, 0, 1)

    @classmethod
    def laid(
        cls, rows: tuple[Row, ...], span_kw: tuple[float, float], for_price: float, digging: float, length_m: float
    ) -> "StandardSizes":
        """Those that serve from the one flow to the other. `for_price` is the annual cost of each EUR a metre."""
        table = _with_runs(rows, max(math.ceil(span_kw[1] / rows[-1].capacity_kw), 1))
        return cls(table, bisect_left(table.capacities_kw, span_kw[0] / ROOM), for_price, digging, length_m / 1000)

    def __len__(self) -> int:
        return len(self._table.names) - self._first

    @overload
    def __getitem__(self, i: int) -> LineSize: ...
    @overload
    def __getitem__(self, i: slice) -> tuple[LineSize, ...]: ...
    def __getitem__(self, i: int | slice) -> LineSize | tuple[LineSize, ...]:
        if isinstance(i, slice):
            return tuple(self)[i]
        names, runs, capacities_kw, prices, losses = self._table
        i = range(self._first, len(names))[i]
        cost, standing_kw = self._for_price * float(prices[i]) + self._digging, self._length_km * float(losses[i])
        return LineSize(names[i], runs[i], capacities_kw[i], cost, standing_kw)

    def __iter__(self) -> Iterator[LineSize]:
        named = (column[self._first :] for column in self._table[:3])
        return map(LineSize, *named, self.annual_costs.tolist(), self.standing_kw.tolist())

    @property
    def capacities_kw(self) -> list[float]:
        return self._table.capacities_kw[self._first :]

    @property
    def annual_costs(self) -> np.ndarray:
        return self._for_price * self._table.prices[self._first :] + self._digging

    @property
    def standing_kw(self) -> np.ndarray:
        return self._length_km * self._table.losses[self._first :]

    def carrying(self, kw: float, loss_price: float) -> Iterator[LineSize]:
        """Those that carry this, cheapest first if a kW of standing loss costs so much a year."""
        table = self._table
        first = bisect_left(table.capacities_kw, kw / ROOM, self._first)
        costs = self._for_price * table.prices[first:] + loss_price * self._length_km * table.losses[first:]
        return (self[first - self._first + i] for i in costs.argsort(kind="stable").tolist())
