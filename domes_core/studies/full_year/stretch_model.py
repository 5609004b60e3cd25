"""The fixed model of a stretch of real days, whose stores run from one given content to another."""

import numpy as np
from scipy import sparse

from domes_core.studies.full_year.stretch import Stretch
from domes_core.studies.operation.branches import FoldedProblem
from domes_core.studies.operation.fixed_model import FixedModel

MISSED_END = 100.0
"""What a kWh counts by which a store misses its last content."""
_OF_TYPICAL_DAYS = ("highest_change", "lowest_change", "store_full", "store_empty")
"""Eq. 22-23, which bound a store's content more tightly than real days need."""


class StretchModel(FixedModel):
    """After the model's own columns come two for each store's last content. A whole year is the model as it stands."""

    def __init__(self, part: FoldedProblem, stretch: Stretch) -> None:
        self.stretch, layout = stretch, stretch.island.layout
        more = 2 * sum(part.sites[s].technology.store is not None for s in layout.sites)
        super().__init__(part, layout, stretch.cap_price, more)
        self.missed = len(self.capital) + np.arange(more).reshape(-1, 2)
        self.step[self.missed], self.upper[self.missed] = self.steps - 1, np.inf
        self.failure[self.missed] = MISSED_END * self.unmet_price
        for key, gates in self.frame.parts.items():
            if key[0] == "peak":
                self.lower[self.columns[key]] = [stretch.peaks_kw.get(g, 0.0) for g in gates]
        self._add_store_rows(part)

    def store_columns(self, days: slice) -> list[np.ndarray]:
        return [at for midnight, change in self.stores.values() for at in (midnight[days][1:], change[days])]

    def _needless_rows(self) -> list[np.ndarray]:
        stretch, dropped = self.stretch, super()._needless_rows()
        for (name, _), rows in self.frame.rows.items():
            if name in _OF_TYPICAL_DAYS and not stretch.whole_year:
                dropped.append(rows.ravel())
            elif name == "day_link":
                dropped.append(rows[:, stretch.days - stretch.open_end :].ravel())
        return dropped

    def _add_store_rows(self, part: FoldedProblem) -> None:
        stretch, blocks = self.stretch, [(self.matrix, self.row_lower, self.row_upper)]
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
