"""Solve the program of all stages. On a large district, a dive first decides in which stage each branch is laid.

Under a limit on the pace, the relaxation lays a fraction of every line at once, and branch and bound is slow to get
from there to a network that grows from its plant.
"""

import time
from dataclasses import replace

import numpy as np

from domes_core.model.program import Program, SolveResult
from domes_core.studies.pathway.program import PathProgram

WHOLE_GAP, FOLDED_GAP = 1e-5, 2e-3
FEW_CHOICES = 100
"""Up to so many for the branches, there is no need to dive."""
BATCH, MOST_STEPS = 0.3, 25
"""Each step of the dive lays this share of the metres that are laid in part. A stage takes at most so many steps."""
WHOLE = 1e-6
_NOTHING = SolveResult(None, np.inf, -np.inf)


def solve(model: PathProgram, seconds: float, seed: int) -> SolveResult:
    """The bound is only valid for a program without branches."""
    deadline, stages = time.monotonic() + seconds, len(model.stages.problems)
    laid = np.array(list(model.folded.laid.values()), int).reshape(-1, stages)
    if laid.size <= FEW_CHOICES:
        return _mixed(model.program(), WHOLE_GAP, deadline, seed)
    lengths_m = np.array([model.stages.problems[0].routes[r].length_m for r in model.folded.laid])
    relaxed = model.program()
    relaxed.set_integer(np.flatnonzero(relaxed.integer), False)
    if (root := relaxed.solve_with_care(seconds)).values is None:
        return root
    chosen = _dive(relaxed, root.values, laid, lengths_m, deadline)

    relaxed.set_bounds(laid, chosen, chosen)
    plants = _dive_for_plants(relaxed, model.core_choices(), deadline + seconds / 3)

    def within(lower: np.ndarray | float, upper: np.ndarray | float, most_s: float, start: SolveResult) -> SolveResult:
        program = model.program()
        program.set_bounds(laid, lower, upper)
        for column, there in plants.items() if lower is chosen else ():
            program.set_bounds(np.array([column]), there, there)
        if start.values is not None:
            integer = np.flatnonzero(program.integer)
            program.start_from(integer, start.values[integer].round())
        outcome = _mixed(program, FOLDED_GAP, time.monotonic() + most_s, seed)
        return start if start.objective < outcome.objective else outcome

    # These very lines and plants, then any part of them or none, and only if that gives nothing, any lines at all.
    best = within(chosen, chosen, seconds / 3, _NOTHING)
    if chosen.any():
        best = within(0.0, chosen, min(seconds / 10, seconds - (deadline - time.monotonic())), best)
        best = min(best, within(0.0, 0.0, seconds / 6, _NOTHING), key=lambda outcome: outcome.objective)
    return best if best.values is not None else within(0.0, 1.0, max(deadline - time.monotonic(), seconds / 3), best)


def _dive(relaxed: Program, values: np.ndarray, laid: np.ndarray, lengths_m: np.ndarray, deadline: float) -> np.ndarray:
    """For each line and stage, whether it is there. A line comes after the one that feeds it."""

    def settle(columns: np.ndarray, there: np.ndarray | float) -> bool:
        nonlocal values
        relaxed.set_bounds(columns, there, there)
        if (found := relaxed.solve(deadline - time.monotonic()).values) is not None:
            values = found
        return found is not None

    for columns in laid.T:
        for _ in range(MOST_STEPS):
            share = values[columns]
            partly = np.flatnonzero((share > WHOLE) & (share < 1 - WHOLE))
            if not partly.size or time.monotonic() > deadline:
                break
            partly = partly[np.argsort(-share[partly].round(4), kind="stable")]
            laid_m, along_m = share[partly] @ lengths_m[partly], lengths_m[partly].cumsum()
            batch = columns[partly[: max(int((along_m <= BATCH * laid_m).sum()), 1)]]
            if (along_m[0] > laid_m and share[partly[0]] < 0.5) or not settle(batch, 1.0):
                relaxed.set_bounds(batch, 0, 1)
                if not settle(batch[:1], 0.0):
                    settle(batch[:1], 1.0)
        settle(columns, 1.0 * (values[columns] > 1 - WHOLE))
    return 1.0 * (values[laid] > 1 - WHOLE)


def _dive_for_plants(relaxed: Program, choices: np.ndarray, deadline: float) -> dict[int, float]:
    """Settle the plant sites' choices one by one, each the way that leaves the relaxation cheaper."""
    settled: dict[int, float] = {}
    values = relaxed.solve(deadline - time.monotonic()).values
    while values is not None and time.monotonic() < deadline:
        share = values[choices]
        if not (partly := np.flatnonzero((share > WHOLE) & (share < 1 - WHOLE))).size:
            return dict(zip(choices.tolist(), share.round().tolist(), strict=True))
        column, outcomes = choices[partly[share[partly].argmax()]].reshape(1), {}
        for there in (0.0, 1.0):
            relaxed.set_bounds(column, there, there)
            outcomes[there] = relaxed.solve(deadline - time.monotonic())
        there = min(outcomes, key=lambda there: outcomes[there].objective)
        relaxed.set_bounds(column, there, there)
        if (values := outcomes[there].values) is not None:
            settled[int(column[0])] = there
    return settled


def _mixed(program: Program, gap: float, deadline: float, seed: int) -> SolveResult:
    """With its integers then made exactly whole, so that nothing is built on the solver's tolerance."""
    program.configure(mip_rel_gap=gap, random_seed=seed % 2**31)
    outcome = program.solve_with_care(deadline - time.monotonic())
    if outcome.values is None:
        return outcome
    integer = np.flatnonzero(program.integer)
    program.set_bounds(integer, outcome.values[integer].round(), outcome.values[integer].round())
    program.set_integer(integer, False)
    exact = program.solve_with_care()
    return outcome if exact.values is None else replace(exact, bound=outcome.bound)
