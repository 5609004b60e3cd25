"""The model's equations for a pinned problem, with sizes fixed and failure allowed at a price."""

from copy import copy

import numpy as np
from scipy import sparse

from domes_core.model.build import Model
from domes_core.model.problem import Layout, Place
from domes_core.scenario.schema import DAYS, HOURS
from domes_core.studies.operation.branches import FoldedProblem
from domes_core.studies.operation.failure_prices import (
    LOSS_AT_SOURCE,
    LOSS_ELSEWHERE,
    MISSED_SHARE,
    SURPLUS,
    failure_prices,
)
from domes_core.studies.operation.flows import Flows


class FixedModel(Model):
    """Minimise `(cost + failure) @ x`, within `lower` and `upper`, and with `matrix @ x` within the rows' bounds."""

    def __init__(
        self, problem: FoldedProblem, layout: Layout, cap_price: float = np.inf, more_columns: int = 0
    ) -> None:
        """`cap_price` is as for `failure_prices`. A subclass may ask for `more_columns`, after the model's own."""
        super().__init__(problem, layout)
        self.cap_price, self.steps = cap_price, len(problem.days) * HOURS
        self.stores = {
            s: (self.columns[group.name, "midnight"][i], self.columns[group.name, "change"][i])
            for group in self.frame.groups["site"]
            for i, s in enumerate(group.positions)
            if problem.sites[s].technology.store
        }
        """By store: the columns of its midnight contents, and of its changes within each day."""
        places, first = _short_of_loss(problem, layout), len(self.capital) + more_columns
        at = first + np.arange(len(places) * self.steps).reshape(-1, len(problem.days), HOURS)
        self.uncovered = dict(zip(places, at, strict=True))
        """By place: the columns of standing loss that nothing makes good."""
        shared = [c for c in problem.rules.min_share if ("renewable_share", c) in self.frame.rows]
        self.missed_share = first + at.size + np.arange(len(shared))
        """The columns, last of all, by which each network misses its least renewable share, in kWh a day."""
        more = 0, more_columns + at.size + len(shared)
        self.lower, self.upper, self.operating, self.co2_t = (
            np.pad(vector, more) for vector in (*self._bounds(layout)[:2], self.operating, self.co2_t)
        )
        for group in (group for groups in self.frame.groups.values() for group in groups):
            self.lower[self.columns[group.name, "size"]] = [candidate.most for candidate in group.parts]
        self.step = np.full(len(self.lower), -1)
        """By column: its hour, counted through all the days, if it has one."""
        self.rising = [int(self.columns["excess_co2",]), *self.missed_share.tolist()]
        """Columns for all the days together that break nothing by rising."""
        self.upper[self.rising] = np.inf
        for key, columns in self.columns.items():
            if columns.shape[1:] == self.frame.time:
                self.step[columns] = np.arange(self.steps).reshape(-1, HOURS)
            elif key[0] == "peak":
                self.rising += columns.tolist()
        self.step[at], self.upper[at] = np.arange(self.steps).reshape(-1, HOURS), np.inf
        self._price_failure(problem)

        kept = np.ones(self._matrix.shape[0], bool)
        kept[np.concatenate([np.empty(0, int), *self._needless_rows()])] = False
        self._row = np.cumsum(kept) - 1
        """Where each row of the model is among those that are kept."""
        self.matrix = self._matrix[kept]
        self.matrix.resize((self.matrix.shape[0], len(self.lower)))
        if places:
            entries = np.ones(at.size), (self._balance_rows(places).ravel(), at.ravel())
            self.matrix = self.matrix + sparse.csr_array(entries, shape=self.matrix.shape)
        self.row_lower, self.row_upper = (bound[kept] for bound in self._row_bounds)
        for carrier, column in zip(shared, self.missed_share, strict=True):
            row = self._row[self.frame.rows["renewable_share", carrier]]
            self.matrix = self.matrix + sparse.csr_array(([1.0], ([row], [column])), shape=self.matrix.shape)
            self.row_lower[row] = problem.least_above_kwh.get(carrier, 0.0) / DAYS

    def _needless_rows(self) -> list[np.ndarray]:
        """A line's fixed capacity is a bound on its flow already."""
        return [self._line_rows.ravel()]

    def _balance_rows(self, places: list[Place]) -> np.ndarray:
        """By place, day and hour."""
        return self._row[np.array([self.frame.balance[place] for place in places])]

    def _price_failure(self, problem: FoldedProblem) -> None:
        self.unmet_price, co2_penalty = failure_prices(problem, self.cap_price)
        self.cost, self.failure = self.operating.copy(), np.zeros(len(self.operating))
        self.cost[self.columns["excess_co2",]] = co2_penalty
        self.cost[self.missed_share] = MISSED_SHARE * self.unmet_price * DAYS
        self.lacking = np.ones(len(self.cost), bool)
        """By column: whether its failure, if it has any, is something other than a surplus."""
        for key, nodes in self.frame.parts.items():
            if key[0] in ("unmet", "surplus"):
                columns, unmet = self.columns[key], key[0] == "unmet"
                for place, at in zip(((n, key[1]) for n in nodes), columns, strict=True):
                    useful_kw = problem.demand_kw.get(place, 0.0) - problem.branch_loss_kw.get(place, 0.0)
                    self.upper[at] = useful_kw if unmet else self._forced_kw(*place)
                self.failure[columns] = (1 if unmet else SURPLUS) * self.unmet_price * problem.weight[:, None]
                self.lacking[columns] = unmet
        sites, gates = problem.sites, problem.gates
        sources = {(sites[s].node, c) for s in self.frame.layout.sites for c in sites[s].technology.outputs}
        sources |= {(gates[g].node, gates[g].carrier) for g in self.frame.layout.gates}
        for place, at in self.uncovered.items():
            factor = LOSS_AT_SOURCE if place in sources else LOSS_ELSEWHERE
            self.failure[at] = factor * self.unmet_price * problem.weight[:, None]

    def _forced_kw(self, node: int, carrier: str) -> np.ndarray:
        """The output that cannot be turned down. Only that can be a surplus."""
        kw = np.zeros((self.steps // HOURS, HOURS))
        for site in (self.frame.problem.sites[s] for s in self.frame.layout.sites):
            source = site.technology.source
            if site.node == node and source and source.carrier == carrier and not source.curtailable:
                kw += site.most * source.available
        return kw

    def under(self, problem: FoldedProblem) -> "FixedModel":
        """This model for a problem that differs in its prices and in the kW of its demands. Nothing is built again."""
        model, before = copy(self), self.frame.problem
        model.frame = copy(self.frame)
        model.frame.problem = problem
        model.operating, model.upper = self.operating.copy(), self.upper.copy()
        model.row_lower, model.row_upper = self.row_lower.copy(), self.row_upper.copy()
        for key, positions in self.frame.parts.items():
            if key[0] in ("import", "export"):
                sides = [problem.market(g).sides[key[0]] for g in positions]
                model.operating[self.columns[key]] = [s.sign * problem.weight[:, None] * s.price for s in sides]
            elif key[0] == "pumped":
                model.operating[self.columns[key]] = problem.pumping_price(key[1])
        if places := list(problem.demand_kw):
            rows, more_kw = self._balance_rows(places), [problem.demand_kw[p] - before.demand_kw[p] for p in places]
            model.row_lower[rows] = model.row_upper[rows] = self.row_lower[rows] + more_kw
        model._price_failure(problem)
        return model

    def store_columns(self, days: slice) -> list[np.ndarray]:
        """What must be free for the stores to run otherwise on these days, between the same midnights."""
        extremes = [at[:, days] for key, at in self.columns.items() if key[1:] in (("highest",), ("lowest",))]
        return [*extremes, *(change[days] for _, change in self.stores.values())]

    def flows(self, values: np.ndarray) -> Flows:
        """A solution, by the positions of the problem's parts."""
        family = {group.name: name for name, groups in self.frame.groups.items() for group in groups}
        values, hourly = np.where(values < 1e-9, 0.0, values), self.step >= 0
        kw = {
            (family.get(key[0], key[0]), int(position), *key[1:]): values[columns]
            for key, positions in self.frame.parts.items()
            if self.columns[key].shape[1:] == self.frame.time and key[1] not in ("change", "running_size")
            for position, columns in zip(positions, self.columns[key], strict=True)
        }
        kw |= {("uncovered", *place): values[columns] for place, columns in self.uncovered.items()}
        cost, co2_t = (
            np.bincount(self.step[hourly] // HOURS, (vector * values)[hourly], self.steps // HOURS)
            for vector in (self.operating, self.co2_t)
        )
        midnight_kwh = {s: values[midnight] for s, (midnight, _) in self.stores.items()}
        return Flows(kw, midnight_kwh, cost - self.frame.problem.co2_price * co2_t, co2_t)


def _short_of_loss(problem: FoldedProblem, layout: Layout) -> list[Place]:
    """Where standing loss may have to be made up. Not at a user that may not feed in, since its lines would take it."""
    joined = problem.joined(layout.routes) | (problem.branch_loss_kw.keys() & problem.demand_kw.keys())
    losing = {problem.routes[r].carrier for r in layout.routes if problem.routes[r].standing_kw}
    losing |= {carrier for _, carrier in joined.intersection(problem.branch_loss_kw)}
    return sorted(place for place in joined - problem.no_feed_in if place[1] in losing)
