"""The operator's money on a pathway: it invests when a stage builds, and sells to those who are connected by then."""

from collections import defaultdict
from typing import Any

import numpy as np

from domes_core.business import finance
from domes_core.business.accounts import Accounts
from domes_core.business.case import BusinessCase, case_of
from domes_core.results.pathway.path import Pathway, Work
from domes_core.scenario.business import Business
from domes_core.scenario.stages import Calendar

FORMAT = 1


class StagedAccounts(Accounts):
    """Year 0 is the start of the first stage, and the period is the pathway's. `cases` has None for no customer."""

    def __init__(self, path: Pathway, cases: list[BusinessCase | None], terms: Business) -> None:
        calendar = Calendar.of(path.scenario)
        years = calendar.years[-1] - calendar.years[0]
        self.terms, self.rate = terms.model_copy(update={"years": years}), calendar.interest_rate
        self.cases = cases

        def by_year(values: list[float]) -> np.ndarray:
            return np.r_[0, np.repeat(values, calendar.spans)]

        customers, self.sold_kwh, kw = (
            by_year([getattr(case.sales, key) if case else 0.0 for case in cases]) for key in ("customers", "kwh", "kw")
        )
        bought, by_products, wear = (
            by_year([getattr(case.books.running, key) if case else 0.0 for case in cases])
            for key in ("energy", "by_products", "wear")
        )
        tariff, energy, costs = (
            finance.price_index(rise, years) for rise in (terms.tariff_rise, terms.energy_price_rise, terms.cost_rise)
        )
        built: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(years + 1))
        for work in _operators(path, [case for case in cases if case]):
            price = work.investment + work.grant
            start, end = work.year - calendar.years[0], calendar.years[work.last_stage + 1] - calendar.years[0]
            then = price * (1 + terms.cost_rise) ** start
            paid = then * (1 + terms.planning_share + terms.contingency_share)
            built["investment"][start] -= paid
            built["grants"][start] += paid * (work.grant / price if terms.grant_share is None else terms.grant_share)
            built["upkeep"][start + 1 : end + 1] -= (
                work.upkeep if terms.upkeep_share is None else price * terms.upkeep_share
            )
            again, left = finance.renewals(work.lifetime_years, start, years, terms.cost_rise)
            if work.kind != "unit":  # A stage renews plants, but never lines.
                built["replacements"] -= price * again
                built["residual_value"][-1] += price * left
            elif end == years:
                built["residual_value"][-1] += then * max(1 - (years - start) / work.lifetime_years, 0)
        self._priced_kwh, trading = self.sold_kwh * tariff, np.maximum.accumulate(customers) > 0
        self._rows = {
            "investment": built["investment"],
            "grants": built["grants"],
            "connection_fees": terms.connection_fee * np.diff(customers, append=customers[-1]).clip(0),
            "standing_charges": terms.standing_charge * customers * tariff,
            "capacity_charges": terms.capacity_charge * kw * tariff,
            "sales": np.zeros(years + 1),
            "by_products": by_products * energy,
            "energy": -bought * energy,
            "upkeep": (built["upkeep"] - wear) * costs,
            "staff": -terms.staff_cost * costs * trading,
            "administration": -terms.administration_cost * costs * trading,
            "replacements": built["replacements"],
            "residual_value": built["residual_value"],
        }


def _operators(path: Pathway, cases: list[BusinessCase]) -> list[Work]:
    """What is the operator's in any stage is so from when it is built."""
    owners = [case.books.owned for case in cases]
    units = {(unit.node, unit.technology) for owned in owners for unit in (*owned.plants, *owned.substations)}
    carriers, sites = {c for owned in owners for c in owned.carriers}, {n for owned in owners for n in owned.sites}

    def is_own(work: Work) -> bool:
        if work.kind == "unit":
            return (work.node, work.name) in units
        return work.name in carriers if work.kind == "line" else work.node in sites

    return [work for work in path.works if is_own(work) and work.investment + work.grant > 0]


def staged_accounts(path: Pathway, terms: Business) -> StagedAccounts | None:
    """Of the network that the last stage with customers has. None if no stage has any."""
    last = next((case for plan in reversed(path.plans) if (case := case_of(plan, terms))), None)
    if last is None:
        return None
    terms = terms.model_copy(update={"network": last.network})
    return StagedAccounts(path, [case_of(plan, terms) for plan in path.plans], terms)


def summary(accounts: StagedAccounts) -> dict[str, Any]:
    """The pathway's `business.json`. What is sold is that of its last year."""
    return {
        "format": FORMAT,
        "network": accounts.terms.network,
        "investment": -float(accounts.rows["investment"].sum()),
        "grants": float(accounts.rows["grants"].sum()),
        "sold_kwh": float(accounts.sold_kwh[-1]),
        "price": accounts.price,
        "break_even_price": accounts.break_even_price,
        "npv": accounts.npv,
        "irr": finance.rate_of_return(accounts.cash_flow) if accounts.cash_flow.any() else None,
        "cash_flow": accounts.cash_flow.tolist(),
        "interest_rate": accounts.rate,
        "rows": {key: row.tolist() for key, row in accounts.rows.items()},
    }
