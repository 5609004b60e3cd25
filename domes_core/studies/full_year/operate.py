"""Run one stretch: guess the on/off states, let the model object to them, and mend those hours with the MILP.

In the first linear program a guessed state may bend, at a price far above any saving and far below that of failing.
Where none bends, no other states would fail less. Where one does, a MILP chooses the states of the hours around it.
"""

import numpy as np
from scipy import sparse

from domes_core.errors import DomesError
from domes_core.model.problem import Problem
from domes_core.model.program import Program, SolveResult
from domes_core.results.audit import TOLERANCE
from domes_core.scenario.schema import HOURS
from domes_core.sizing.no_loops import conflicts
from domes_core.sizing.pricing import on_columns
from domes_core.studies.full_year.guess_states import guess_states
from domes_core.studies.full_year.stretch import Operated, Stretch, problem_on
from domes_core.studies.full_year.stretch_model import StretchModel

BENDING = 0.01
"""What changing a state costs for each kW of its unit, against a kWh of unmet demand."""
WINDOWS = ((2, 5), (8, 12), (24, 24))
"""Hours before and after a bent state that the MILP takes in: first few, then more while that helps."""
MOST_NODES = 100
MOST_ROUNDS = 5
NOISE_KWH = 1e-4


def operate(problem: Problem, stretch: Stretch) -> Operated:
    """The stretch's operation with the least failure found, and then the least cost."""
    part = problem_on(problem, stretch)
    return _Operator(StretchModel(part, stretch), guess_states(part, stretch)).run()


class _Operator:
    def __init__(self, model: StretchModel, guess: dict[int, np.ndarray]) -> None:
        self.model, sites = model, model.frame.problem.sites
        columns = on_columns(model)
        self.on = np.array([at.ravel() for at in columns.values()], int).reshape(-1, model.steps)
        self.guess = np.array([guess[s].ravel() for s in columns]).reshape(self.on.shape)
        self.bending = BENDING * model.unmet_price * np.array([sites[s].most for s in columns])[:, None]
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

    def run(self) -> Operated:
        model, attempt = self.model, 0
        outcome = self._bend()
        while (bent := self._bent(values := _values(outcome))).any():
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
                        break
            else:  # A unit can always stand still.
                self.upper[self.on[bent]] = 0
            outcome = self._bend()
        values = _values(outcome).copy()
        values[self.on] = values[self.on].round()
        levels = {s: np.maximum(values[midnight[: model.stretch.days]], 0) for s, (midnight, _) in model.stores.items()}
        return Operated(model.flows(values), levels, *self._cramped(values))

    def _bent(self, values: np.ndarray) -> np.ndarray:
        return abs(values[self.on] - values[self.on].round()) > 1e-9

    def _bend(self) -> SolveResult:
        cost = (self.bending * (1 - 2 * self.guess)).ravel()
        self.program.highs.changeColsCost(self.on.size, self.on.astype(np.int32).ravel(), cost)
        self.program.set_bounds(self.on, 0, self.upper[self.on])
        return self._solve()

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
        for step in np.flatnonzero(self._bent(values).any(axis=0)).tolist():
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
        price = self.model.failure[columns]
        lacking = price >= self.model.unmet_price
        return np.array([price[lacking] @ values[lacking], price[~lacking] @ values[~lacking]])

    def _window(self, values: np.ndarray, first: int, end: int, whole: bool) -> tuple[np.ndarray, np.ndarray] | None:
        """The columns of these hours, and their values from the MILP, which starts at `values` if they are `whole`."""
        model = self.model
        free = (model.step >= first) & (model.step < end)
        days = slice(first // HOURS, (end - 1) // HOURS + 1)
        for midnight, change in model.stores.values():
            free[change[days]] = free[midnight[days][1:]] = True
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

    def _cramped(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """`Operated.cramped` and `Operated.doubtful`, by setting the first contents free, and then the last."""
        model, cramped, doubtful = self.model, np.zeros(2, bool), np.zeros(2, bool)
        if model.end_rows and model.failure @ values > self.noise:
            loose = _values(self._bend())
            for side, near in enumerate((model.step < HOURS / 2, model.step >= model.steps - HOURS / 2)):
                doubtful[side] = model.failure[near] @ (values - loose)[near] > self.noise
                for s, rows in model.end_rows.items():
                    self.program.highs.changeRowBounds(rows[side], 0, model.frame.problem.sites[s].most)
                freed = _values(self._solve())
                cramped[side], loose = model.failure @ (loose - freed) > 10 * self.noise, freed
        sizes = np.array([model.frame.problem.sites[s].most for s in model.stores])
        cramped[1] |= (values[model.missed].sum(axis=1) > 0.5 * TOLERANCE * (1 + sizes)).any()
        return cramped, doubtful


def _matters(had: np.ndarray, has: np.ndarray, noise: float) -> bool:
    """Whether more is lacking, or most of the surplus is new. A surplus that is there anyway is not worth much work."""
    return bool(has.sum() > had.sum() + noise and (has[0] > had[0] + noise or has[1] > 2 * had[1] + noise))


def _values(outcome: SolveResult) -> np.ndarray:
    if outcome.values is None:
        raise DomesError("The solver failed on a part of the year, so the plan could not be checked.")
    return outcome.values
