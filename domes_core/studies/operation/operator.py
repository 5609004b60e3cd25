"""Run a fixed model: take guessed on/off states, let the model object to them, and mend those hours with the MILP.

In the first linear program a guessed state may bend, at a price far above any saving and far below that of failing.
Where none bends, no other states would fail less. Where one does, a MILP chooses the states of the hours around it.
"""

import time
from collections.abc import Mapping

import numpy as np
from scipy import sparse

from domes_core.errors import DomesError
from domes_core.model.program import Program, SolveResult
from domes_core.scenario.schema import HOURS
from domes_core.sizing.no_loops import Switches, conflicts
from domes_core.sizing.pricing import on_columns
from domes_core.studies.operation.fixed_model import FixedModel
from domes_core.studies.operation.flows import NOTHING_KW

BENDING = 0.01
"""What changing a state costs for each kW of its unit, against a kWh of unmet demand."""
WINDOWS = ((2, 5), (8, 12), (24, 24))
"""Hours before and after a bent state that the MILP takes in: first few, then more while that helps."""
MOST_NODES = 100
MOST_ROUNDS = 5
NOISE_KWH = 1e-4
States = Mapping[int, np.ndarray]
"""By unit: 0 or 1 in each hour."""


class Operator:
    """Solves one model, each time from where it left off. A solution is a value for each of the model's columns."""

    def __init__(self, model: FixedModel) -> None:
        self.model, problem = model, model.frame.problem
        self._units = on_columns(model)
        self.on = np.array([at.ravel() for at in self._units.values()], int).reshape(-1, model.steps)
        self.guess = np.zeros(self.on.shape)
        sizes = np.array([problem.sites[s].most for s in self._units])
        self.bending = BENDING * model.unmet_price * sizes[:, None] * np.repeat(problem.weight, HOURS)
        self.noise = NOISE_KWH * model.unmet_price
        self.objective = model.cost + model.failure
        self.upper = model.upper.copy()
        """With the flows that had to be shut against waste."""
        self.integer = np.zeros(len(model.cost), bool)
        rows = model.row_lower, model.row_upper
        self.program = Program(self.objective, (model.lower, self.upper), model.matrix, rows, self.integer)
        self.program.configure(simplex_dual_edge_weight_strategy=1)
        self.integer[self.on] = True
        self.by_column = sparse.csc_array(model.matrix)

    def relaxed(self, guess: States) -> np.ndarray:
        """The cheapest solution near these states, which may bend. What was shut for an earlier guess is open again."""
        self.guess = np.array([guess[s].ravel() for s in self._units]).reshape(self.on.shape)
        self._open()
        return self.bend()

    def run(self, guess: States) -> np.ndarray:
        """The solution with whole states that has the least failure found, and then the least cost."""
        values, attempt = self.relaxed(guess), 0
        while (bent := self.bent(values)).any():
            attempt += 1
            if attempt <= MOST_ROUNDS:
                values = self._mend(values.copy())
                self.guess = values[self.on].round()
                self.program.set_bounds(self.on, self.guess, self.guess)
                shut = np.count_nonzero(self.upper)
                outcome = self._solve()
                if outcome.values is not None:
                    # The MILP may have leant on waste that is now shut.
                    worse = _matters(self._failing(values), self._failing(outcome.values), self.noise)
                    if not worse or shut == np.count_nonzero(self.upper):
                        values = outcome.values
                        break
            else:  # A unit can always stand still.
                self.upper[self.on[bent]] = 0
            values = self.bend()
        values = values.copy()
        values[self.on] = values[self.on].round()
        return values

    def least_failure(self) -> np.ndarray | None:
        """With cost left aside and states left open: the solution that fails least, if even that one fails."""
        self._open()
        self.program.set_bounds(self.on, 0, self.upper[self.on])
        self._minimise(self.model.failure)
        # Shutting a loop is a guess, so it may add to a failure, but not be the proof of one.
        least = self.solve() if self.fails(_values(self.program.solve_with_care())) else None
        self._minimise(self.objective)
        return least

    def exact(self, gap: float, deadline: float, start: np.ndarray | None = None) -> np.ndarray | None:
        """From the MILP of all hours: the cheapest solution that does not fail, or else the one that fails least.

        There is none if the time runs out before either is known. `start` is a solution that fails.
        """
        model = self.model
        found, hopeless = self._mixed(model.cost, np.where(model.failure > 0, 0, model.upper), gap, deadline, None)
        if hopeless:
            return self._mixed(model.failure, model.upper, gap, deadline, start)[0]
        return None if found is None or self.fails(found) else found

    def _mixed(
        self, objective: np.ndarray, upper: np.ndarray, gap: float, deadline: float, best: np.ndarray | None
    ) -> tuple[np.ndarray | None, bool]:
        """The best solution with the MILP's states, and whether the MILP has none. It learns of loops as it goes."""
        model = self.model
        rows = model.row_lower, model.row_upper
        program = Program(objective, (model.lower, upper), model.matrix, rows, self.integer)
        program.configure(mip_rel_gap=gap)
        if best is not None:
            program.highs.setSolution(len(best), np.arange(len(best), dtype=np.int32), best)
        switches, ranked = Switches(model, program), np.where(model.failure > 0, model.failure, objective)
        while (outcome := program.solve_with_care(deadline - time.monotonic())).values is not None:
            found = self.run({s: outcome.values[at].round() for s, at in self._units.items()})
            if best is None or ranked @ found < ranked @ best:
                best = found
            near = ranked @ best <= outcome.objective + max(gap * abs(outcome.objective), 1e-9)
            if near or not switches.forbid(outcome.values):
                break
        return best, outcome.infeasible

    def fails(self, values: np.ndarray) -> bool:
        return bool(values[self.model.failure > 0].max(initial=0) > NOTHING_KW)

    def bent(self, values: np.ndarray) -> np.ndarray:
        """By unit and hour: whether it is neither on nor off."""
        return abs(values[self.on] - values[self.on].round()) > 1e-9

    def bend(self) -> np.ndarray:
        """Solve with the states free to leave the last guess, at a price."""
        cost = (self.bending * (1 - 2 * self.guess)).ravel()
        self.program.highs.changeColsCost(self.on.size, self.on.astype(np.int32).ravel(), cost)
        self.program.set_bounds(self.on, 0, self.upper[self.on])
        return self.solve()

    def solve(self) -> np.ndarray:
        """Solve `program` as it stands."""
        return _values(self._solve())

    def _open(self) -> None:
        shut = np.flatnonzero(self.upper != self.model.upper)
        self.upper[shut] = self.model.upper[shut]
        self.program.set_bounds(shut, 0, self.upper[shut])

    def _minimise(self, objective: np.ndarray) -> None:
        self.program.highs.changeColsCost(len(objective), np.arange(len(objective), dtype=np.int32), objective)

    def _solve(self) -> SolveResult:
        """The linear program, shutting the weakest flow of each loop that burns energy."""
        model, refactored = self.model, False
        while (outcome := self.program.solve_with_care()).values is not None:
            activity = model.matrix @ outcome.values
            excess = np.maximum(activity - model.row_upper, model.row_lower - activity).max(initial=0)
            if excess > 1e-6 and not refactored:  # Undoing presolve along a store's hours can lose digits.
                refactored = True
                self.program.refactor()
            elif loops := conflicts(model, outcome.values):
                weakest = np.unique([columns[outcome.values[columns].argmin()] for columns in loops])
                self.upper[weakest] = 0
                self.program.set_bounds(weakest, 0, 0)
            else:
                break
        return outcome

    def _mend(self, values: np.ndarray) -> np.ndarray:
        """Make the bent states whole, from the first to the last. Outside each window, all flows are held."""
        for step in np.flatnonzero(self.bent(values).any(axis=0)).tolist():
            on = values[self.on[:, step]]
            if abs(on - on.round()).max() <= 1e-9:
                continue
            whole = False
            for before, after in WINDOWS:
                mended = self._window(values, max(step - before, 0), min(step + after + 1, self.model.steps), whole)
                if mended is None:
                    continue
                columns, found = mended
                had = self._failing(values[columns], columns)
                has = self._failing(found, columns)
                if whole and has.sum() > had.sum() - self.noise:
                    break
                values[columns] = found
                if not (self.model.stores and (whole or _matters(had, has, self.noise))):
                    break
                if whole and has[0] <= self.noise:  # For a surplus alone, the widest costs too much.
                    break
                whole = True
        return values

    def _failing(self, values: np.ndarray, columns: np.ndarray | slice = slice(None)) -> np.ndarray:
        """The price of what is lacking, and that of the surplus."""
        price, lacking = self.model.failure[columns], self.model.lacking[columns]
        return np.array([price[lacking] @ values[lacking], price[~lacking] @ values[~lacking]])

    def _window(self, values: np.ndarray, first: int, end: int, whole: bool) -> tuple[np.ndarray, np.ndarray] | None:
        """The columns of these hours, and their values from the MILP, which starts at `values` if they are `whole`."""
        model = self.model
        free = (model.step >= first) & (model.step < end)
        for at in model.store_columns(slice(first // HOURS, (end - 1) // HOURS + 1)):
            free[at] = True
        rows = np.unique(self.by_column[:, np.flatnonzero(free)].indices)
        free[model.rising] = True
        columns, touched = np.flatnonzero(free), model.matrix[rows]
        held = touched @ np.where(free, 0, values)
        lower = np.where(np.isin(columns, model.rising), values[columns], model.lower[columns])
        program = Program(
            self.objective[columns],
            (lower, self.upper[columns]),
            touched[:, columns],
            (model.row_lower[rows] - held, model.row_upper[rows] - held),
            self.integer[columns],
            -self.objective[columns] @ values[columns],
        )
        program.configure(
            mip_max_nodes=MOST_NODES,
            mip_abs_gap=max(0.005 * abs(model.cost[columns]) @ (values[columns] - lower.clip(0)), self.noise),
            mip_rel_gap=0.01,
            mip_allow_restart=False,
            mip_heuristic_run_feasibility_jump=False,
            mip_heuristic_run_rins=False,
            mip_heuristic_run_rens=False,
            mip_heuristic_run_root_reduced_cost=False,
            mip_pscost_minreliable=0,
        )
        if whole:
            program.highs.setSolution(len(columns), np.arange(len(columns), dtype=np.int32), values[columns])
        if (found := program.solve_with_care().values) is None:
            return None
        return columns, np.where(self.integer[columns], found.round(), found)


def _matters(had: np.ndarray, has: np.ndarray, noise: float) -> bool:
    """Whether more is lacking, or most of the surplus is new. A surplus that is there anyway is not worth much work."""
    return bool(has.sum() > had.sum() + noise and (has[0] > had[0] + noise or has[1] > 2 * had[1] + noise))


def _values(outcome: SolveResult) -> np.ndarray:
    if outcome.values is None:
        raise DomesError("The solver failed while it ran the plan at its sizes, so the plan could not be checked.")
    return outcome.values
