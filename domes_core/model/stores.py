"""Stores, linked from day to day across the year: Eq. 15-23."""

import numpy as np
import pandas as pd
import xarray as xr

from domes_core.model.frame import Frame, Group, Linear
from domes_core.model.technologies import Store
from domes_core.scenario.schema import DAYS, HOURS


def add_stores(frame: Frame, group: Group, store: Store) -> None:
    """Eq. 15-18. `change` is the intra-day state after each hour; before the first, it is zero."""
    charge, discharge = frame.flow(group, "input", store.carrier), frame.flow(group, "output", store.carrier)
    frame.require("charge_rate", group.name, charge - store.charge_rate * group.size <= 0)
    frame.require("discharge_rate", group.name, discharge - store.discharge_rate * group.size <= 0)
    frame.inflows[store.carrier].append((discharge - charge, [site.node for site in group.parts]))

    keeps = store.keeps
    change = frame.flow(group, "change", lower=-np.inf)
    before = (1 * change).shift(hour=1).fillna(0)
    added = frame.total(store.added([(charge, 1.0)], [(discharge, 1.0)]))
    frame.require("store_balance", group.name, change - frame.hourly(keeps) * before - added == 0)
    _link_days(frame, group, change, keeps)


def _link_days(frame: Frame, group: Group, change: Linear, keeps: np.ndarray) -> None:
    """Eq. 19-23: each midnight follows from the one before, round the year, and the content stays within the size.

    If all days are alike, the mean of any solution's midnights is a solution too, so one midnight stands for all.
    """
    problem = frame.problem
    rows = problem.day_row if len(problem.days) > 1 else problem.day_row[:1]
    dates = pd.RangeIndex(len(rows), name="date")

    def on_each_date(daily: Linear) -> Linear:
        return (1 * daily).isel(day=rows).assign_coords(day=dates.to_numpy()).rename(day="date")

    midnight = frame.variable((group.name, "midnight"), [group.index, dates])
    kept = midnight * xr.DataArray(keeps.prod(axis=1)[rows], coords=[dates])
    last = on_each_date(change.isel(hour=HOURS - 1, drop=True))
    frame.require("day_link", group.name, midnight.roll(date=-1) - kept - last == 0)

    if len(problem.days) == DAYS:
        start = (1 * midnight).assign_coords(date=problem.days).rename(date="day")
        content = change + start * frame.hourly(keeps.cumprod(axis=1))
        frame.require("store_full", group.name, content - group.size <= 0)
        frame.require("store_empty", group.name, content >= 0)
        return
    highest = frame.variable((group.name, "highest"), [group.index, frame.time[0]])
    lowest = frame.variable((group.name, "lowest"), [group.index, frame.time[0]], lower=-np.inf, upper=0)
    frame.require("highest_change", group.name, change - highest <= 0)
    frame.require("lowest_change", group.name, change - lowest >= 0)
    frame.require("store_full", group.name, midnight + on_each_date(highest) - group.size <= 0)
    frame.require("store_empty", group.name, kept + on_each_date(lowest) >= 0)
