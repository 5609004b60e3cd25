"""The figures by which plans may be set side by side.

Each plan is found on typical days of its own, and an edit of a price can change them. Their errors can be larger than
the effect of the edit, so such plans are compared by what they cost in the whole year.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from domes_core.results.plan import Plan
from domes_core.results.year_check import YearCheck


@dataclass(frozen=True)
class Totals:
    """A plan's EUR and tonnes a year, on its typical days or in the whole year."""

    capital_cost: float
    annual_cost: float
    co2_t: float
    whole_year: bool = False
    unmet_kwh: float = 0.0
    """In the whole year. It costs nothing, which flatters the plan."""

    @property
    def operating_cost(self) -> float:
        return self.annual_cost - self.capital_cost


def own_totals(plan: Plan) -> Totals:
    return Totals(plan.capital_cost, plan.annual_cost, plan.co2_t)


def like_for_like(plans: Sequence[Plan], checks: Sequence[YearCheck | None]) -> list[Totals] | None:
    """Each plan's totals, all on the same hours. None while that needs a check of the year which is missing.

    Plans that were made to hold all year are known by that year's cost, so it is theirs here too.
    """
    same_days = len({plan.day_map for plan in plans}) == 1
    checked = [(plan, check) for plan, check in zip(plans, checks, strict=True) if check is not None]
    if len(checked) == len(plans) and (not same_days or all(plan.scenario.must_hold for plan in plans)):
        return [_of_year(plan, check) for plan, check in checked]
    return [own_totals(plan) for plan in plans] if same_days else None


def _of_year(plan: Plan, check: YearCheck) -> Totals:
    unmet_kwh = sum(failure.energy_kwh for failure in check.failures if failure.kind == "unmet")
    return Totals(plan.capital_cost, check.annual_cost, check.co2_t, True, unmet_kwh)
