"""The model's equations for a stretch of real days, with sizes fixed and failure allowed at a price."""

import numpy as np
from scipy import sparse

from domes_core.model.build import Model
from domes_core.model.problem import Problem
from domes_core.scenario.schema import HOURS
from domes_core.studies.full_year.stretch import Stretch, failure_prices

SURPLUS = 0.5
"""What a kWh with nowhere to go counts, against one that is lacking."""
MISSED_END = 100.0
"""What a kWh counts by which a store misses its last content."""
_OF_TYPICAL_DAYS = ("highest_change", "lowest_change", "store_full", "store_empty")
"""Eq. 22-23, which bound a store's content more tightly than real days need."""


class StretchModel(Model):
    """Minimise `(cost + failure) @ x`. After the model's own columns come two for each store's last content."""

    def __init__(self, part: Problem, stretch: Stretch) -> None:
        super().__init__(part, stretch.island.layout)
        self.stretch, self.steps = stretch, stretch.days * HOURS
        self.unmet_price, co2_penalty = failure_prices(part, stretch.cap_price)
        self.stores = {
            s: (self.columns[group.name, "midnight"][i], self.columns[group.name, "change"][i])
            for group in self.frame.groups["site"]
            for i, s in enumerate(group.positions)
            if part.sites[s].technology.store
        }
        """By store: the columns of its midnight contents, and of its changes within each day."""
        more = (0, 2 * len(self.stores))
        self.missed = len(self.capital) + np.arange(more[1]).reshape(-1, 2)
        self.lower, self.upper = (np.pad(bound, more) for bound in self._bounds(stretch.island.layout)[:2])
        self.cost = np.pad(self.operating, more)
        self.failure = np.zeros(len(self.cost))
        self.step = np.full(len(self.cost), -1)
        """By column: its hour of the stretch, if it has one."""
        self.rising = [int(self.columns["excess_co2",])]
        """Columns for the whole stretch that break nothing by rising."""
        self.cost[self.rising], self.upper[self.rising] = co2_penalty, np.inf
        self._bound_columns(part)
        self._gather_rows(part)

    def _bound_columns(self, part: Problem) -> None:
        for group in (group for groups in self.frame.groups.values() for group in groups):
            self.lower[self.columns[group.name, "size"]] = [candidate.most for candidate in group.parts]
        for key, variable in self.frame.variables.items():
            columns = self.columns[key]
            if "hour" in variable.dims:
                self.step[columns] = np.arange(self.steps).reshape(-1, HOURS)
            if key[0] == "peak":
                self.lower[columns] = [self.stretch.peaks_kw.get(g, 0.0) for g in variable.indexes["part"]]
                self.rising += columns.tolist()
            elif key[0] == "unmet":
                self.upper[columns] = [part.demand_kw[n, key[1]] for n in variable.indexes["part"]]
                self.failure[columns] = self.unmet_price
            elif key[0] == "surplus":
                self.upper[columns] = [self._forced_kw(part, n, key[1]) for n in variable.indexes["part"]]
                self.failure[columns] = SURPLUS * self.unmet_price
        self.step[self.missed], self.upper[self.missed] = self.steps - 1, np.inf
        self.failure[self.missed] = MISSED_END * self.unmet_price

    def _forced_kw(self, part: Problem, node: int, carrier: str) -> np.ndarray:
        """The output that cannot be turned down. Only that can be a surplus."""
        kw = np.zeros((self.stretch.days, HOURS))
        for site in (part.sites[s] for s in self.frame.layout.sites):
            source = site.technology.source
            if site.node == node and source and source.carrier == carrier and not source.curtailable:
                kw += site.most * source.available
        return kw

    def _gather_rows(self, part: Problem) -> None:
        """A whole year is the model's as it stands. In less, stores run from one given content to another."""
        stretch, dropped = self.stretch, [np.empty(0, int)]
        for name, constraint in self.frame.model.constraints.items():
            # A line's fixed capacity is a bound on its flow already.
            if name.startswith("line_capacity") or (name.startswith(_OF_TYPICAL_DAYS) and not stretch.whole_year):
                dropped.append(constraint.labels.values.ravel())
            elif name.startswith("day_link"):
                dropped.append(constraint.labels.isel(date=slice(stretch.days - stretch.open_end, None)).values.ravel())
        kept = ~np.isin(self._matrices.clabels, np.concatenate(dropped))
        own = self._matrix[kept]
        own.resize((own.shape[0], len(self.cost)))
        blocks = [(own, self._row_bounds[0][kept], self._row_bounds[1][kept])]
        self.end_rows: dict[int, np.ndarray] = {}
        """By store: the rows that give its first and last content."""
        for (s, (midnight, change)), (short, over) in zip(self.stores.items(), self.missed, strict=True):
            if not stretch.whole_year:
                site, (first, last) = part.sites[s], stretch.levels_kwh[s][[0, -1]]
                store = site.technology.store
                assert store
                decay = store.decay
                blocks.append(self._rows([(change, 1.0), (midnight[: stretch.days, None], decay)], 0.0, site.most))
                blocks.append(self._rows([(midnight[0], 1.0)], first, first))
            if not (stretch.whole_year or stretch.open_end):
                self.end_rows[s] = sum(len(lower) for _, lower, _ in blocks) + np.array([-1, 0])
                blocks.append(self._rows([(midnight[stretch.days], 1.0), (short, 1.0), (over, -1.0)], last, last))
        self.matrix = sparse.csr_array(sparse.vstack([matrix for matrix, _, _ in blocks]))
        self.row_lower, self.row_upper = (np.concatenate([block[side] for block in blocks]) for side in (1, 2))

    def _rows(self, terms: list[tuple], lower: float, upper: float) -> tuple[sparse.csr_array, np.ndarray, np.ndarray]:
        shape = np.shape(terms[0][0])
        columns, data = (np.stack([np.broadcast_to(term[i], shape) for term in terms], -1).ravel() for i in (0, 1))
        count = len(data) // len(terms)
        matrix = sparse.csr_array((data, columns, len(terms) * np.arange(count + 1)), shape=(count, len(self.cost)))
        return matrix, np.full(count, lower), np.full(count, upper)

    def flows(self, values: np.ndarray) -> dict[tuple, np.ndarray]:
        """The hourly variables, under keys such as `("site", 3, "input", "gas")` or `("unmet", 7, "heat")`."""
        family = {group.name: name for name, groups in self.frame.groups.items() for group in groups}
        values = np.where(values < 1e-9, 0.0, values)
        return {
            (family.get(key[0], key[0]), int(position), *key[1:]): values[columns]
            for key, variable in self.frame.variables.items()
            if "hour" in variable.dims and key[1] not in ("change", "running_size")
            for position, columns in zip(variable.indexes["part"], self.columns[key], strict=True)
        }
