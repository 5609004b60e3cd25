"""Sources and stores in a program of `LpBuilder`: Eq. 7, and Eq. 15-23 in few rows."""

from dataclasses import dataclass

import numpy as np

from domes_core.model.linear import LinearTerms, scaled
from domes_core.model.lp_builder import LpBuilder
from domes_core.model.problem import Problem
from domes_core.model.technologies import Source, Store
from domes_core.scenario.schema import DAYS, HOURS

LEAKY = 0.7
"""In a rough program, a store that keeps less than this over a day starts every day at the same level."""


@dataclass(frozen=True, eq=False)
class StoreRows:
    drawn: LinearTerms
    """Charge less discharge."""
    charge: LinearTerms
    """In a rough program, a store without conversion losses has a negative charge where it discharges."""
    discharge: LinearTerms
    levels: np.ndarray
    """For each typical day, the columns of its lowest and highest first content, and of the last after the lowest."""
    content: LinearTerms
    """After each hour of the emptiest day, as Eq. 23 counts it."""


def add_source(lp: LpBuilder, source: Source, size: np.ndarray) -> LinearTerms:
    """Its output."""
    shape = source.available.shape
    output: LinearTerms = [(size, source.available)]
    if source.curtailable:
        output.append((lp.columns("curtailed", shape), -np.ones(shape)))
        lp.rows("output", shape, output, lower=0)
    return output


def add_store(
    lp: LpBuilder, problem: Problem, store: Store, size: LinearTerms, rough: bool, apart: bool = False
) -> StoreRows:
    """Follow the emptiest day that each typical day stands for, which starts at `low`. The fullest starts at `high`.

    `spare` is the content above the least that Eq. 23 allows, which makes that equation a bound. With `apart`,
    charge and discharge always have columns of their own.
    """
    keeps, over_day = store.keeps, store.decay[:, -1:]
    shape, count = keeps.shape, len(keeps)
    whole_year = count == DAYS and not rough
    spare = lp.columns("spare", shape, lower=-np.inf if whole_year else 0)
    if count == 1 or (rough and over_day.max() < LEAKY):
        low = high = np.full(count, lp.columns("level"))
        lp.rows("day_link", (count,), [(spare[:, -1], 1.0), (low, -1.0)], 0, 0)
    else:
        low, high = lp.columns("low", (count,)), lp.columns("high", (count,))
        row, above = problem.day_row, lp.columns("above_low", (DAYS,))
        carried: LinearTerms = [(above, over_day[row, 0]), (spare[row, -1], 1.0)]
        lp.rows("day_link", (DAYS,), [*carried, (np.roll(above, -1), -1.0), (np.roll(low[row], -1), -1.0)], 0, 0)
        lp.rows("below_high", (DAYS,), [(above, 1.0), (low[row], 1.0), (high[row], -1.0)], upper=0)

    before = np.column_stack([low, spare[:, :-1]])
    added: LinearTerms = [(spare, 1.0), (before, -keeps * np.where(np.arange(HOURS), 1, over_day))]
    added.append((low[:, None], -over_day * (1 - keeps)))
    netted = rough and store.round_trip == 1 and not apart
    charge, discharge, drawn = added, scaled(added, -1), added
    if not netted:
        charge, discharge = ([(lp.columns(name, shape), 1.0)] for name in ("charge", "discharge"))
        stored = store.added(charge, discharge)
        lp.rows("store_balance", shape, added + scaled(stored, -1), 0, 0)
        drawn = charge + scaled(discharge, -1)
    for name, flow, rate in (("charge", charge, store.charge_rate), ("discharge", discharge, store.discharge_rate)):
        if not (netted and rate >= 1):
            lp.rows(f"{name}_rate", shape, flow + scaled(size, -rate), upper=0)

    held: LinearTerms = [(spare, 1.0), (low[:, None], -over_day), (high[:, None], 1.0)]
    if whole_year:
        held = [(spare, 1.0), (low[:, None], store.decay - over_day)]
        lp.rows("store_empty", shape, held, lower=0)
    lp.rows("store_full", shape, held + scaled(size, -1), upper=0)
    lp.rows("full_at_midnight", (count,), [(high, 1.0), *scaled(size, -1)], upper=0)
    return StoreRows(
        drawn, charge, discharge, np.stack([low, high, spare[:, -1]]), held if whole_year else [(spare, 1.0)]
    )
