"""The report's first four pages, which a councillor reads, and its annex by street name."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from domes_core.business.case import BusinessCase
from domes_core.business.households import typical
from domes_core.exports.business import BusinessParts
from domes_core.results.plan import Plan
from domes_core.studies.business.households import mean_cost_per_kwh
from domes_core.views.business import annex, households, operator, risks, sources, variants
from domes_core.views.business.language import Language, Table
from domes_core.views.business.recommendation import recommendation

_CHART_PX = (700, 120)
_AXIS_PX = 52


def council(parts: BusinessParts, say: Language) -> dict[str, Any]:
    """What `council.html` shows. All text is plain."""
    plan, case, bills, found = parts.plan, parts.case, parts.households, parts.variants
    customers = [house for house in bills if house.bill is not None]
    compared = dict.fromkeys(name for house in customers for name in house.alternative_plants)
    return {
        "lead": recommendation(plan, parts.network, case, bills, say),
        "variants": found
        and {
            "sentence": variants.sentence(found, plan, say),
            "table": variants.table(found, parts.terms, mean_cost_per_kwh, say),
            "bars": _bars([(variants.title(found, v, say), v.plan.annual_cost) for v in found.variants if v.plan], say),
        },
        "households": case
        and (house := typical(bills))
        and {
            "sentence": households.verdict(bills, case.price, say),
            "title": households.typical_title(bills, say),
            "bars": _bars(households.three_ways(house, say), say),
            "worst": households.worst_table(plan, bills, say),
        },
        "money": case and _money(case, say),
        "district_costs": _district_costs(plan, say),
        "risk_table": case and risks.table(case, say),
        "warnings": risks.warnings(plan, case, say),
        "assumptions": sources.table(plan, case, compared, say),
        "annex": [
            annex.plant_table(plan, say),
            *annex.street_tables(plan, say),
            *([operator.cash_flow_table(case, say)] if case else []),
        ],
        "customers": annex.household_tables(plan, bills, say),
    }


def _money(case: BusinessCase, say: Language) -> dict[str, Any]:
    return {
        "sentences": " ".join(
            [operator.who_owns(case, say), operator.verdict(case, say), operator.loan_sentence(case, say)]
        ),
        "figures": operator.figures(case, say)[2:],
        "investment": operator.investment_table(case, say),
        "costs": operator.cost_table(case, say),
        "so_far": _columns(operator.cash_so_far(case), say),
        "sign_up": operator.sign_up_table(case, say),
        "sign_up_sentence": operator.sign_up_sentence(case, say),
    }


def _district_costs(plan: Plan, say: Language) -> Table:
    costs = {"district_costs.capital": plan.capital_cost, "district_costs.operating": plan.operating_cost}
    rows = [(say(key), say.number(cost)) for key, cost in (costs | {"total": plan.annual_cost}).items()]
    return Table(say("district_costs"), ["", say("money_a_year")], rows, strong=[2])


def _bars(costs: Sequence[tuple[str, float]], say: Language) -> list[tuple[str, float, str]]:
    """Words, the share of the longest bar in percent, and the value."""
    most = max((cost for _, cost in costs), default=0)
    return [(words, round(100 * max(cost, 0) / max(most, 1e-9), 1), say.round_money(cost)) for words, cost in costs]


def _columns(values: np.ndarray, say: Language) -> dict[str, Any]:
    """One column a year, as shapes for an SVG."""
    (width, height), low, high = _CHART_PX, min(values.min(), 0), max(values.max(), 0)
    unit, scale = (say("million"), 1e6) if high - low >= 5e6 else (say("thousand"), 1e3)
    step = min(m * 10.0**e for e in range(13) for m in (1, 2, 5) if (high - low) / (m * 10.0**e) <= 7)
    each_px, every = (width - _AXIS_PX) / len(values), 1 if len(values) <= 31 else 5

    def y(value: float) -> float:
        return round(8 + (height - 8) * (high - value) / max(high - low, 1), 1)

    return {
        "title": say("so_far", unit=unit),
        "size": (width, height + 18),
        "left": _AXIS_PX,
        "grid": [(y(v), say.stated(v / scale)) for v in step * np.arange(np.ceil(low / step), high // step + 1)],
        "width": round(0.8 * each_px, 1),
        "columns": [
            (
                round(_AXIS_PX + year * each_px, 1),
                y(max(v, 0)),
                round(abs(y(v) - y(0)), 1),
                v < 0,
                "" if year % every else year,
            )
            for year, v in enumerate(values.tolist())
        ],
    }
