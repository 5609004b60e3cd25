"""What the families of equations share while a model is being built."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import linopy
import numpy as np
import pandas as pd
import xarray as xr

from domes_core.model.buildable import Buildable
from domes_core.model.linear import LinearTerms
from domes_core.model.problem import Layout, Problem
from domes_core.scenario.schema import HOURS

Linear = Any
"""A linopy variable or expression."""


@dataclass(eq=False)
class Group:
    """Candidates of one kind that share their equations, along the dimension `part`."""

    name: str
    positions: list[int]
    parts: Sequence[Any]
    built: linopy.Variable
    size: linopy.Variable

    @property
    def index(self) -> pd.Index:
        return pd.Index(self.positions, name="part")

    def each(self, values: Iterable[Any]) -> xr.DataArray:
        """One value for each part."""
        return xr.DataArray(np.array(list(values)), coords=[self.index])


class Frame:
    """A model under construction. It holds the candidates of `layout`, each of which may be built or not."""

    def __init__(self, problem: Problem, layout: Layout) -> None:
        self.problem = problem
        self.layout = layout
        self.model = linopy.Model(sparse=True)
        self.time = [pd.Index(problem.days, name="day"), pd.RangeIndex(HOURS, name="hour")]
        self.variables: dict[tuple[str, ...], linopy.Variable] = {}
        self.groups: dict[str, list[Group]] = defaultdict(list)
        self.inflows: dict[str, list[tuple[Linear, list[int]]]] = defaultdict(list)
        """By carrier: what enters a balance, and the node of each part."""
        self.capital: list[Linear] = []
        self.capital_offset = 0.0
        self.operating: list[Linear] = []
        self.co2_t: list[Linear] = []

    def hourly(self, values: np.ndarray) -> xr.DataArray:
        return xr.DataArray(values, coords=self.time)

    def total(self, terms: LinearTerms) -> Linear:
        """The sum of hourly variables, each times a number or an hourly array."""
        products = [variable * (self.hourly(factor) if np.ndim(factor) else factor) for variable, factor in terms]
        return sum(products[1:], products[0])

    def variable(
        self, key: tuple[str, ...], coords: Sequence[pd.Index], lower: Any = 0, **options: Any
    ) -> linopy.Variable:
        """A variable, by default not negative, that can be looked up under `key`."""
        variable = self.model.add_variables(lower, coords=list(coords), name=repr(key), **options)
        self.variables[key] = variable
        return variable

    def flow(self, group: Group, *key: str, **options: Any) -> linopy.Variable:
        """A variable for each part and hour."""
        return self.variable((group.name, *key), [group.index, *self.time], **options)

    def require(self, name: str, subject: str, constraint: Any) -> None:
        self.model.add_constraints(constraint, name=f"{name}[{subject}]")

    def candidates(self, family: str, subject: str, positions: list[int], parts: Sequence[Buildable]) -> Group:
        """Existence and size (Eq. 8, 10, 14, 26), and what they cost (Eq. 2)."""
        name = f"{family} {subject}"
        index = pd.Index(positions, name="part")

        def each(attribute: str) -> xr.DataArray:
            return xr.DataArray([float(getattr(part, attribute)) for part in parts], coords=[index])

        built = self.variable((name, "built"), [index], lower=each("required"), binary=True)
        size = self.variable((name, "size"), [index], upper=each("most"))
        self.require("largest_size", name, size - each("most") * built <= 0)
        if any(part.least for part in parts):
            self.require("least_size", name, size - each("least") * built >= 0)
        self.capital.append((each("cost_per_size") * size + each("fixed_cost") * built).sum())
        self.capital_offset -= sum(part.cost_per_size * part.existing for part in parts)
        group = Group(name, positions, parts, built, size)
        self.groups[family].append(group)
        return group


def by_node(terms: list[tuple[Linear, list[int]]], nodes: list[int]) -> Linear:
    """Sum hourly terms at each of `nodes`."""
    index = pd.Index(nodes, name="node")
    sums = []
    for term, places in terms:
        node = xr.DataArray(places, coords=[term.indexes["part"]], name="node")
        sums.append((1 * term).groupby(node).sum().reindex(node=index).fillna(0))
    return sum(sums[1:], sums[0])
