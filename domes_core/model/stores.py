"""Stores, linked from day to day across the year: Eq. 15-23."""

import numpy as np

from domes_core.model.frame import Frame, Group, all_hours
from domes_core.model.linear import scaled
from domes_core.model.technologies import Store
from domes_core.scenario.schema import DAYS, HOURS


def add_stores(frame: Frame, group: Group, store: Store) -> None:
    """Eq. 15-18. `change` is the intra-day state after each hour; before the first, it is zero."""
    charge, discharge = frame.flow(group, "input", store.carrier), frame.flow(group, "output", store.carrier)
    size, nodes = all_hours(group.size), [site.node for site in group.parts]
    frame.require("charge_rate", group.name, [(charge, 1), (size, -store.charge_rate)], upper=0)
    frame.require("discharge_rate", group.name, [(discharge, 1), (size, -store.discharge_rate)], upper=0)
    frame.inflows[store.carrier] += [(discharge, 1, nodes), (charge, -1, nodes)]

    change = frame.flow(group, "change", lower=-np.inf)
    kept = np.roll(change, 1, axis=2), store.keeps * (np.arange(HOURS) > 0)
    added = store.added([(charge, 1.0)], [(discharge, 1.0)])
    frame.require("store_balance", group.name, [(change, 1), *scaled([kept, *added], -1)], 0, 0)
    _link_days(frame, group, change, store.decay)


def _link_days(frame: Frame, group: Group, change: np.ndarray, decay: np.ndarray) -> None:
    """Eq. 19-23: each midnight follows from the one before, round the year, and the content stays within the size.

    If all days are alike, the mean of any solution's midnights is a solution too, so one midnight stands for all.
    """
    problem, name = frame.problem, group.name
    rows = problem.day_row if len(problem.days) > 1 else problem.day_row[:1]
    midnight = frame.variable((name, "midnight"), group.positions, rows.shape)
    kept = midnight, decay[rows, -1]
    following = np.roll(midnight, -1, axis=1)
    frame.require("day_link", name, [(following, 1), *scaled([kept, (change[:, rows, -1], 1)], -1)], 0, 0)

    if len(problem.days) == DAYS:
        content = [(change, 1), (midnight[:, :, None], decay)]
        frame.require("store_full", name, [*content, (all_hours(group.size), -1)], upper=0)
        frame.require("store_empty", name, content, lower=0)
        return
    highest = frame.variable((name, "highest"), group.positions, frame.time[:1])
    lowest = frame.variable((name, "lowest"), group.positions, frame.time[:1], lower=-np.inf, upper=0)
    frame.require("highest_change", name, [(change, 1), (highest[:, :, None], -1)], upper=0)
    frame.require("lowest_change", name, [(change, 1), (lowest[:, :, None], -1)], lower=0)
    frame.require("store_full", name, [(midnight, 1), (highest[:, rows], 1), (group.size[:, None], -1)], upper=0)
    frame.require("store_empty", name, [kept, (lowest[:, rows], 1)], lower=0)
