"""What plants, lines and grid connections share: a size, and its cost."""

from dataclasses import dataclass

import numpy as np

from domes_core.scenario import schema


@dataclass(frozen=True, eq=False, kw_only=True)
class Buildable:
    """Something with a size that a plan may build. Costs are EUR a year."""

    existing: float
    least: float
    """Least size once built."""
    most: float
    required: bool
    """It exists or is forced, so every layout has it."""
    cost_per_size: float
    fixed_cost: float
    """Zero for what exists."""

    def annual_cost(self, size: float) -> float:
        return self.fixed_cost + self.cost_per_size * (size - self.existing)


def annuity(interest_rate: float, asset: schema.Asset) -> float:
    """Annual cost per EUR invested: Eq. 3 on what no grant pays, with operation and maintenance as in Eq. 2."""
    recovery = 1 / asset.lifetime_years
    if interest_rate:
        recovery = interest_rate / -float(np.expm1(-asset.lifetime_years * np.log1p(interest_rate)))
    return (1 - asset.grant_share) * recovery + asset.om_share
