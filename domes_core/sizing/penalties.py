"""What it costs to break a rule, in the programs that may break one."""

from functools import lru_cache

from domes_core.model.problem import Problem
from domes_core.scenario.schema import DAYS


@lru_cache(maxsize=4)
def shortfall_prices(problem: Problem) -> tuple[float, float]:
    """EUR a year for each kW that is short in one hour, and for each tonne of CO2 above the cap.

    Both are well above what meeting them could cost, and leaving demand unmet never pays for the CO2 that it saves.
    """
    dearest = problem.dearest_size + max((market.peak_charge for market in problem.all_markets), default=0.0)
    bought = [(m.import_price, m.import_co2) for m in problem.all_markets if m.import_price is not None]
    price = max((abs(price).max() for price, _ in bought), default=0.0)
    tonnes = max((abs(co2).max() for _, co2 in bought), default=0.0) / 1000
    penalty = 20 * max(dearest, DAYS * price, 1.0)
    if problem.co2_cap_t is None or not tonnes:
        return penalty, penalty
    return 5 * penalty, penalty / (tonnes * problem.weight.max())
