"""What the families of equations share while a model is being built.

A variable is an array of columns, whose first axis is the part: a plant, a line, a gate or a node.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from domes_core.model.buildable import Buildable
from domes_core.model.linear import LinearTerms
from domes_core.model.lp_builder import LpBuilder
from domes_core.model.problem import Layout, Problem
from domes_core.scenario.schema import HOURS

Key = tuple[str, ...]
NodeTerms = list[tuple[np.ndarray, Any, Sequence[int]]]
"""Columns, their coefficients, and the node of each part."""


def each(values: Iterable[Any]) -> np.ndarray:
    """One value, or one array, for each part."""
    return np.array(list(values), float)


def all_hours(by_part: np.ndarray) -> np.ndarray:
    """What holds for a part in every hour, shaped to go with its flows."""
    return by_part[:, None, None]


@dataclass(eq=False)
class Group:
    """Candidates of one kind that share their equations."""

    name: str
    positions: list[int]
    parts: Sequence[Any]
    built: np.ndarray
    size: np.ndarray


class Frame:
    """A model under construction. It holds the candidates of `layout`, each of which may be built or not."""

    def __init__(self, problem: Problem, layout: Layout) -> None:
        self.problem = problem
        self.layout = layout
        self.lp = LpBuilder()
        self.time = (len(problem.days), HOURS)
        self.columns: dict[Key, np.ndarray] = {}
        self.parts: dict[Key, list[int]] = {}
        """By variable: the position of each of its parts."""
        self.binary: list[Key] = []
        self.rows: dict[tuple[str, str], np.ndarray] = {}
        """By the name of a constraint and its subject."""
        self.balance: dict[tuple[int, str], np.ndarray] = {}
        """By place: the rows of its balance."""
        self.groups: dict[str, list[Group]] = defaultdict(list)
        self.inflows: dict[str, NodeTerms] = defaultdict(list)
        """By carrier: what enters a balance."""
        self.capital: LinearTerms = []
        self.capital_offset = 0.0
        self.operating: LinearTerms = []
        self.co2_t: LinearTerms = []

    def variable(
        self,
        key: Key,
        parts: Sequence[int] | None,
        shape: tuple[int, ...] = (),
        lower: Any = 0.0,
        upper: Any = np.inf,
        binary: bool = False,
    ) -> np.ndarray:
        """A variable of this shape for each part, by default not negative, that can be looked up under `key`."""
        self.parts[key] = list(parts or ())
        self.columns[key] = self.lp.columns(key, shape if parts is None else (len(parts), *shape), 0.0, lower, upper)
        self.binary += [key] * binary
        return self.columns[key]

    def flow(self, group: Group, *key: str, **options: Any) -> np.ndarray:
        """A variable for each part and hour."""
        return self.variable((group.name, *key), group.positions, self.time, **options)

    def require(
        self,
        name: str,
        subject: str,
        terms: LinearTerms,
        lower: Any = -np.inf,
        upper: Any = np.inf,
        shape: tuple[int, ...] | None = None,
    ) -> np.ndarray:
        """Keep a sum within bounds. Unless a `shape` is given, there is a row for each column of the first term."""
        shape = np.shape(terms[0][0]) if shape is None else shape
        self.rows[name, subject] = self.lp.rows((name, subject), shape, terms, lower, upper)
        return self.rows[name, subject]

    def require_at(
        self, name: str, subject: str, nodes: Sequence[int], terms: NodeTerms, hourly: bool = True, **bounds: Any
    ) -> np.ndarray:
        """The same for the sum of the terms at each of these nodes."""
        rows = self.require(name, subject, [], shape=(len(nodes), *(self.time if hourly else ())), **bounds)
        row_of = {node: i for i, node in enumerate(nodes)}
        for columns, coefficient, places in terms:
            at = np.array([row_of.get(node, -1) for node in places], int)
            columns, coefficient = np.broadcast_arrays(columns, coefficient)
            self.lp.add_to(rows[at[at >= 0]], [(columns[at >= 0], coefficient[at >= 0])])
        return rows

    def candidates(self, family: str, subject: str, positions: list[int], parts: Sequence[Buildable]) -> Group:
        """Existence and size (Eq. 8, 10, 14, 26), and what they cost (Eq. 2)."""
        name, least, most = f"{family} {subject}", each(p.least for p in parts), each(p.most for p in parts)
        built = self.variable((name, "built"), positions, lower=each(p.required for p in parts), upper=1, binary=True)
        size = self.variable((name, "size"), positions, upper=most)
        self.require("largest_size", name, [(size, 1), (built, -most)], upper=0)
        if least.any():
            self.require("least_size", name, [(size, 1), (built, -least)], lower=0)
        self.capital += [(size, each(p.cost_per_size for p in parts)), (built, each(p.fixed_cost for p in parts))]
        self.capital_offset -= sum(part.cost_per_size * part.existing for part in parts)
        group = Group(name, positions, parts, built, size)
        self.groups[family].append(group)
        return group
