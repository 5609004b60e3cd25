"""Imports and exports, with their cost and CO2: Eq. 5, 24-25 and 30, and the terms of real tariffs."""

import numpy as np

from domes_core.model.frame import Frame, all_hours, each


def add_trade(frame: Frame, carrier: str, positions: list[int]) -> None:
    """Trade one carrier at the given gates. A connection that is paid for bounds both directions (Eq. 24-25)."""
    problem = frame.problem
    offered = [g for g in positions if not problem.gates[g].required]
    group = frame.candidates("gate", carrier, offered, [problem.gates[g] for g in offered]) if offered else None
    weight = problem.weight[:, np.newaxis]
    for direction, (_, sign, _, co2, _) in problem.markets[carrier].sides.items():
        sides = [problem.market(g).sides[direction] for g in positions]
        traded = frame.variable((direction, carrier), positions, frame.time, upper=each(s.most_kw for s in sides))
        if group is not None:
            beyond = [(traded[np.isin(positions, offered)], 1), (all_hours(group.size), -1)]
            frame.require("connection_size", f"{carrier}, {direction}", beyond, upper=0)
        frame.inflows[carrier].append((traded, sign, [problem.gates[g].node for g in positions]))
        frame.operating.append((traded, sign * weight * each(side.price for side in sides)))
        frame.co2_t.append((traded, sign * weight * co2 / 1000))
        if direction == "import":
            _add_peak_charge(frame, carrier, positions, traded)


def _add_peak_charge(frame: Frame, carrier: str, positions: list[int], bought: np.ndarray) -> None:
    """Each gate pays once a year for its highest hourly import."""
    charges = each(frame.problem.market(g).peak_charge for g in positions)
    if charges.any():
        peak = frame.variable(("peak", carrier), np.compress(charges > 0, positions).tolist())
        frame.require("peak_import", carrier, [(bought[charges > 0], 1), (all_hours(peak), -1)], upper=0)
        frame.operating.append((peak, charges[charges > 0]))
