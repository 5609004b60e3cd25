"""Whole standard sizes from a linear program: hold each line at its size, and step it up only where it must."""

from collections.abc import Mapping

import numpy as np

from domes_core.model.build import Model
from domes_core.model.lines import ROOM, LineSize
from domes_core.model.problem import Layout
from domes_core.model.program import Program
from domes_core.scenario.schema import HOURS
from domes_core.sizing.penalties import shortfall_prices

WHOLE = 1 - 1e-9


def size_columns(model: Model) -> dict[int, np.ndarray]:
    """By line that has standard sizes: the column of each."""
    return {
        r: columns[: len(route.sizes)]
        for group in model.frame.groups["route"]
        for r, route, columns in zip(
            group.positions, group.parts, model.columns.get((group.name, "chosen"), ()), strict=False
        )
    }


def chosen_sizes(model: Model, values: np.ndarray) -> dict[int, LineSize]:
    routes = model.frame.problem.routes
    return {r: routes[r].sizes[int(values[at].argmax())] for r, at in size_columns(model).items() if values[at].any()}


class SizeHolder:
    """A larger size stays open at the price of a shortfall, so that the program never has to be refuted.

    A line without a size is left open in the first round, and then gets the size that carries its flow.
    """

    def __init__(self, model: Model, layout: Layout, sizes: Mapping[int, LineSize], cost: np.ndarray) -> None:
        self.routes, self.cost = model.frame.problem.routes, cost
        self.penalty = HOURS * shortfall_prices(model.frame.problem)[0]
        """For a kW all year."""
        self.columns = {r: columns for r, columns in size_columns(model).items() if r in layout.routes}
        self.flows = {
            r: np.array([model.columns[key][i] for key in keys])
            for group in model.frame.groups["route"]
            for keys in [[key for key in ((group.name, "forward"), (group.name, "backward")) if key in model.columns]]
            for i, r in enumerate(group.positions)
            if r in self.columns
        }
        self.sizes = {r: sizes[r] for r in self.columns if sizes.get(r) in self.routes[r].sizes}

    def hold(self, program: Program) -> None:
        for r in self.sizes:
            self._hold(program, r)

    def _hold(self, program: Program, r: int) -> None:
        size, columns = self.sizes[r], self.columns[r]
        more_kw = np.array([other.capacity_kw - size.capacity_kw for other in self.routes[r].sizes])
        own = np.array([other == size for other in self.routes[r].sizes])
        program.set_bounds(columns, 0, own | (more_kw > 0))
        program.set_costs(columns, self.cost[columns] + self.penalty * more_kw.clip(0))

    def tighten(self, program: Program, values: np.ndarray) -> bool:
        """False once every line has one whole size."""
        changed = False
        for r, columns in self.columns.items():
            route, held, peak_kw = self.routes[r], self.sizes.get(r), float(values[self.flows[r]].max())
            if held is not None and values[columns[route.sizes.index(held)]] >= WHOLE:
                continue
            changed = True
            if held is None or (peak_kw > ROOM * held.capacity_kw and route.fitting(peak_kw) != held):
                self.sizes[r] = route.fitting(peak_kw)
                self._hold(program, r)
            else:  # A larger size was wanted for its standing loss, to be rid of a surplus or to make ends meet.
                self.sizes[r] = max(
                    (size for size, share in zip(route.sizes, values[columns], strict=True) if share > 0),
                    key=lambda size: size.capacity_kw,
                )
                program.set_bounds(columns, 0, np.array([size == self.sizes[r] for size in route.sizes]))
        return changed
