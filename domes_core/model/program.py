"""A linear or mixed-integer program held by HiGHS, with its status read strictly."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy import sparse

_Status = highspy.HighsModelStatus
AGGREGATOR = 1 << 12
"""A rule of HiGHS's presolve."""
TRICKLE_KW = 1e-3
Bases = dict[tuple[int, ...], Any]
"""By the shape of a program: the basis of the last that was solved."""


@dataclass(frozen=True, eq=False)
class SolveResult:
    """What one solve gave. `values` is None unless it holds a feasible point."""

    values: np.ndarray | None
    objective: float
    bound: float
    """No feasible point has a lower objective; infinite if there is none."""
    duals: np.ndarray | None = None

    @property
    def infeasible(self) -> bool:
        return self.bound == np.inf


class Program:
    """Minimises `cost @ x + offset`. Bounds can be changed between solves, which then start warm."""

    def __init__(
        self,
        cost: np.ndarray,
        bounds: tuple[np.ndarray, np.ndarray],
        matrix: sparse.csr_array,
        row_bounds: tuple[np.ndarray, np.ndarray],
        integer: np.ndarray,
        offset: float = 0.0,
    ) -> None:
        self.highs: Any = highspy.Highs()  # Its type stubs lag behind it.
        self.integer = integer.copy()
        # After a restart, HiGHS 1.16 can cut off the optimum and call a dearer solution proven.
        self.configure(output_flag=False, threads=1, mip_allow_restart=False)
        status = self.highs.passModel(
            matrix.shape[1],
            matrix.shape[0],
            matrix.nnz,
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            offset,
            cost,
            *bounds,
            *row_bounds,
            matrix.indptr.astype(np.int32),
            matrix.indices.astype(np.int32),
            matrix.data,
            integer.astype(np.int32),
        )
        if status == highspy.HighsStatus.kError:
            raise ValueError("HiGHS refused the model")

    def configure(self, **options: Any) -> None:
        for name, value in options.items():
            if self.highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise ValueError(f"HiGHS refused the option {name}={value!r}")

    def set_bounds(self, columns: np.ndarray, lower: np.ndarray | float, upper: np.ndarray | float) -> None:
        lower, upper = (np.broadcast_to(b, columns.shape).astype(float).ravel() for b in (lower, upper))
        self.highs.changeColsBounds(columns.size, columns.astype(np.int32).ravel(), lower, upper)

    def set_costs(self, columns: np.ndarray, cost: np.ndarray) -> None:
        self.highs.changeColsCost(columns.size, columns.astype(np.int32).ravel(), cost.astype(float).ravel())

    def set_integer(self, columns: np.ndarray, integer: bool) -> None:
        self.integer[columns] = integer
        kinds = np.full(columns.size, integer, dtype=np.uint8)
        self.highs.changeColsIntegrality(columns.size, columns.astype(np.int32).ravel(), kinds)

    def add_rows(self, matrix: sparse.csr_array, lower: np.ndarray, upper: np.ndarray) -> None:
        starts, columns = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
        self.highs.addRows(len(lower), lower, upper, matrix.nnz, starts, columns, matrix.data)

    def add_binaries(self, count: int) -> np.ndarray:
        """New columns that cost nothing."""
        columns = len(self.integer) + np.arange(count)
        self.highs.addVars(count, np.zeros(count), np.ones(count))
        self.integer = np.append(self.integer, np.zeros(count, bool))
        self.set_integer(columns, True)
        return columns

    def basis(self) -> tuple[np.ndarray, np.ndarray]:
        """Which columns, and which rows, are basic."""
        columns, rows = np.zeros(self.highs.getNumCol(), bool), np.zeros(self.highs.getNumRow(), bool)
        if self.highs.getNumNz():
            basic = self.highs.getBasicVariables()[1]
            columns[basic[basic >= 0]] = True
            rows[-1 - basic[basic < 0]] = True
        return columns, rows

    def set_basis(self, columns: np.ndarray, rows: np.ndarray) -> None:
        """Start near this basis. It may be singular, or have too many or too few members."""
        status = np.array([highspy.HighsBasisStatus.kNonbasic, highspy.HighsBasisStatus.kBasic], dtype=object)
        basis = highspy.HighsBasis()
        basis.col_status, basis.row_status = (status[basic.astype(int)].tolist() for basic in (columns, rows))
        basis.alien = True
        self.highs.setBasis(basis)

    def share_basis(self, bases: Bases) -> None:
        """Solve from the basis of a program of the same shape, such as the house next door's, and leave this one's."""
        shape = self.highs.getNumCol(), self.highs.getNumRow(), self.highs.getNumNz()
        if shape in bases:
            self.highs.setBasis(bases[shape])
        if self.solve().values is not None:
            bases[shape] = self.highs.getBasis()

    def warm_up(self, shut: np.ndarray, balances: np.ndarray, demand: np.ndarray) -> None:
        """Leave a basis for the next solve: that with the columns `shut` at zero, and a trickle more demand.

        The trickle makes every line of a tree carry something. The prices at its idle nodes would else be arbitrary.
        """
        shut, balances = np.unique(shut), balances.astype(np.int32)
        lower, upper = self.highs.getCols(shut.size, shut.astype(np.int32))[3:5]
        self.set_bounds(shut, 0, 0)
        self.highs.changeRowsBounds(balances.size, balances, demand + TRICKLE_KW, demand + TRICKLE_KW)
        if self.solve().values is None:
            self.highs.clearSolver()
        self.set_bounds(shut, lower, upper)
        self.highs.changeRowsBounds(balances.size, balances, demand, demand)

    def refactor(self) -> None:
        """Have the next solve work out its values afresh from the present basis."""
        basis = self.highs.getBasis()
        self.highs.clearSolver()
        self.highs.setBasis(basis)

    @property
    def seconds_used(self) -> float:
        return self.highs.getRunTime()

    def watch(self, on_solution: Callable[[np.ndarray], None], on_bound: Callable[[float], None]) -> None:
        """Follow a mixed-integer solve."""
        highest = -np.inf

        def note_bound(event: Any) -> None:
            nonlocal highest
            if highest < event.data_out.mip_dual_bound < np.inf:
                highest = event.data_out.mip_dual_bound
                on_bound(highest)

        self.highs.cbMipImprovingSolution.subscribe(lambda event: on_solution(np.array(event.data_out.mip_solution)))
        self.highs.cbMipInterrupt.subscribe(note_bound)

    def start_from(self, columns: np.ndarray, values: np.ndarray) -> None:
        """Give a mixed-integer solve good values for its integers, in place of the costly search for them."""
        self.highs.setSolution(columns.size, columns.astype(np.int32).ravel(), values.astype(float).ravel())
        self.configure(**{f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost")})

    def give_up_above(self, objective: float) -> None:
        """End a mixed-integer solve that is past its root, has a solution, and cannot get below this."""

        def decide(event: Any) -> None:
            state = event.data_out
            event.interrupt(
                state.mip_node_count > 0 and objective < state.mip_dual_bound <= state.mip_primal_bound < np.inf
            )

        self.highs.cbMipInterrupt.subscribe(decide)

    def solve(self, seconds: float = np.inf) -> SolveResult:
        mixed = bool(self.integer.any())
        # With this rule, HiGHS 1.15 and 1.16 can call a dearer solution of a MILP proven.
        self.configure(presolve_rule_off=AGGREGATOR if mixed else 0)
        # An LP's limit counts the time of all earlier solves too; a MILP's does not.
        self.configure(time_limit=max(float(seconds), 0.0) + (0.0 if mixed else self.seconds_used))
        self.highs.run()
        status, info = self.highs.getModelStatus(), self.highs.getInfo()
        if status == _Status.kInfeasible:
            return SolveResult(None, np.inf, np.inf)
        optimal = status in (_Status.kOptimal, _Status.kModelEmpty)
        feasible = info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
        bound = info.mip_dual_bound if mixed else info.objective_function_value if optimal else -np.inf
        if not (optimal or (mixed and feasible)):
            return SolveResult(None, np.inf, bound if np.isfinite(bound) else -np.inf)
        solution = self.highs.getSolution()
        duals = None if mixed else np.array(solution.row_dual)
        return SolveResult(np.array(solution.col_value), info.objective_function_value, bound, duals)

    def solve_with_care(self, seconds: float = np.inf) -> SolveResult:
        """Try again cold and without presolve: a warm start can fail, and presolve can wrongly say "infeasible"."""
        deadline = time.monotonic() + seconds
        outcome = self.solve(seconds)
        if outcome.values is None and self.highs.getModelStatus() not in (_Status.kTimeLimit, _Status.kSolutionLimit):
            self.highs.clearSolver()
            self.configure(presolve="off", simplex_dual_edge_weight_strategy=-1, simplex_scale_strategy=2)
            outcome = self.solve(deadline - time.monotonic())
            self.configure(presolve="choose")
        return outcome
