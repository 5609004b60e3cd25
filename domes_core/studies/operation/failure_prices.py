"""What it costs a plan of fixed sizes to fail."""

import numpy as np

from domes_core.model.problem import Problem

SURPLUS = 0.5
"""What a kWh with nowhere to go counts, against one that is lacking."""
MISSED_SHARE = 0.008
"""What a renewable kWh counts that a network's least share lacks: eight times the dearest price."""
LOSS_AT_SOURCE = 20.0
"""What a kWh of standing loss counts that nothing makes good: buildings go short first."""
LOSS_ELSEWHERE = 40.0
"""The same at a node that cannot feed its network, so that a plant which is too small is named where it stands."""


def failure_prices(problem: Problem, cap_price: float) -> tuple[float, float]:
    """EUR for a kWh of unmet demand, and for a tonne of CO2 above the budget.

    The first is far above any price or peak charge, and leaving demand unmet never pays for the CO2 that it saves.
    """
    sides = [side for market in problem.all_markets for side in market.sides.values()]
    dearest = max([0.01, *(float(abs(side.price).max()) for side in sides)])
    dearest = max([dearest, *(technology.cost_per_kwh for technology in problem.technologies)])
    tonnes = max([1e-9, *(float(abs(side.co2).max()) / 1000 for side in sides)])
    charge = max((market.peak_charge for market in problem.all_markets), default=0.0)
    return 1000 * dearest + 20 * charge, float(np.clip(2 * cap_price, 5 * dearest / tonnes, 100 * dearest / tonnes))
