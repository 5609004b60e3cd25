"""Solve the map once, and keep what it teaches as one row for the pooled half: Benders' cut.

Give each row of the map a price of the right sign, and take price times slack off the map's cost. What is left is no
more than that cost in any plan, and its least value is quick to find. So any prices give a valid row, and the duals of
the whole relaxation give the best one.
"""

import time
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from domes_core.bounds.hour_groups import HourGroups
from domes_core.bounds.pooled import Cut, Ranges, Relaxation
from domes_core.bounds.spatial import Map
from domes_core.model.problem import Problem
from domes_core.model.program import Program

ROUGHLY = 2e-4
"""Duals this near to the optimum will do, and take a third less time."""
ROUNDING = 1e-6
"""A price of this many EUR is the solver's tolerance."""
SIZING_GAP = 1e-3
"""Of the relaxation's cost: the choice of standard sizes is left at this gap."""
SIZING_NODES = 2000


@dataclass(frozen=True, eq=False)
class _Arrays:
    cost: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    matrix: sparse.csr_array
    row_lower: np.ndarray
    row_upper: np.ndarray


def _least(price: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> float:
    """Of price times value, between bounds."""
    best = np.where(price > 0, lower, upper)
    counts = np.isfinite(best) | (abs(price) > ROUNDING)
    return float(price[counts] @ best[counts])


def cuts_of_map(problem: Problem, ranges: Ranges, groups: HourGroups, deadline: float) -> list[Cut] | None:
    """Rows that hold within any ranges, and are tight within these. None if no plan lies within these."""
    relaxation = Relaxation(problem, ranges)
    chart = Map(relaxation, groups)
    program = relaxation.lp.program()
    cost, bounds, matrix, row_bounds = relaxation.lp.arrays()
    lp = _Arrays(cost, *bounds, matrix, *row_bounds)
    program.configure(solver="ipm", run_crossover="off", presolve="off", ipm_optimality_tolerance=ROUGHLY)
    if program.solve(deadline - time.monotonic()).infeasible:
        return None if relaxation.lp.program().solve_with_care(deadline - time.monotonic()).infeasible else []
    solution = program.highs.getSolution()
    if not solution.dual_valid:
        return []
    duals, values = np.array(solution.row_dual), np.array(solution.col_value)
    duals *= np.isfinite(np.where(duals > 0, lp.row_lower, lp.row_upper))
    width, height = chart.first_column, chart.first_row

    def cut(prices: np.ndarray, least: float, on_sites: np.ndarray) -> Cut:
        floor = least + _least(prices[height:], lp.row_lower[height:], lp.row_upper[height:]) + chart.offset
        return Cut((prices[height:] @ lp.matrix[height:])[:width] + on_sites, floor)

    left = lp.cost - duals[height:] @ lp.matrix[height:]
    cuts = [cut(duals, _least(left[width:], lp.lower[width:], lp.upper[width:]), np.zeros(width))]
    if any(len(chosen) > 1 for network in chart.networks for chosen in network.choices):
        kept = _sizing_rows(chart, values, len(duals))
        prices = np.where(kept, 0, duals)
        left = lp.cost - prices @ lp.matrix
        left[:width] *= np.isin(np.arange(width), lp.matrix[kept].indices)
        least = _least_with_whole_sizes(lp, chart, kept, left, abs(lp.cost @ values), deadline)
        cuts.append(cut(prices, least, left[:width]))
    return [each for each in cuts if np.isfinite(each.floor)]


def _sizing_rows(chart: Map, values: np.ndarray, height: int) -> np.ndarray:
    """The rows of sites, lines and forests, with each network's flows in the one group in which they are highest."""
    kept = np.arange(height) >= chart.first_row
    kept[np.array(chart.ties, int)] = False
    for fleet in chart.pooled.fleets.values():
        kept[fleet.site_rows] = True
    for network in chart.networks:
        if network.sent:
            kept[np.delete(network.flow_rows, values[np.array(network.sent)].sum(axis=0).argmax(), axis=1)] = False
    return kept


def _least_with_whole_sizes(
    lp: _Arrays, chart: Map, kept: np.ndarray, cost: np.ndarray, total: float, deadline: float
) -> float:
    """A mix of two standard sizes is far cheaper than the size between them, so here each line takes one or none."""
    whole = np.zeros(len(cost), bool)
    whole[np.concatenate([chosen for network in chart.networks for chosen in network.choices])] = True
    cost = np.where(abs(cost) > ROUNDING, cost, 0)
    program = Program(cost, (lp.lower, lp.upper), lp.matrix[kept], (lp.row_lower[kept], lp.row_upper[kept]), whole)
    program.configure(mip_rel_gap=0.0, mip_abs_gap=SIZING_GAP * total, mip_max_nodes=SIZING_NODES)
    return program.solve(deadline - time.monotonic()).bound
