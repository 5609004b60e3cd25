"""The operator's money, year by year, from what it builds, runs and sells. No plan is needed here."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from domes_core.business import finance
from domes_core.business.books import WITH_CUSTOMERS, Item, Running
from domes_core.scenario.business import Business

VDI_GROUPS = {
    "capital": ("investment", "grants", "replacements", "residual_value"),
    "demand": ("energy",),
    "operation": ("upkeep", "staff"),
    "other": ("administration",),
    "proceeds": ("by_products",),
}
"""The cost groups of VDI 2067, each with its rows of the cash flow."""


@dataclass(frozen=True)
class Sales:
    """With every customer connected."""

    customers: float
    kwh: float
    kw: float


def connected_shares(terms: Business) -> np.ndarray:
    """Of the customers, in each year from 0."""
    first = 1 / terms.joining_years if terms.first_year_share is None else terms.first_year_share
    later = np.arange(terms.years) / (terms.joining_years - 1) if terms.joining_years > 1 else np.ones(terms.years)
    return np.r_[0, np.minimum(first + (1 - first) * later, 1)]


def as_assumed(item: Item, terms: Business) -> Item:
    """With the grant and upkeep that the assumptions put in place of its own."""
    stated = {key: share for key in ("grant_share", "upkeep_share") if (share := getattr(terms, key)) is not None}
    return replace(item, **stated)


def item_rows(item: Item, terms: Business) -> dict[str, np.ndarray]:
    """What one item takes and gives back. Service pipes and substations are built just before their customers join."""
    item, years = as_assumed(item, terms), terms.years
    there = connected_shares(terms) if item.group in WITH_CUSTOMERS else np.r_[0, np.ones(years)]
    built = item.price * np.diff(there, append=there[-1])
    first = built * (1 + terms.planning_share + terms.contingency_share) * (1 + terms.cost_rise) ** np.arange(years + 1)
    replacements, left = np.zeros(years + 1), np.zeros(years + 1)
    for year in np.flatnonzero(built).tolist():
        again, value = finance.renewals(item.lifetime_years, year, years, terms.cost_rise)
        replacements += built[year] * again
        left[-1] += built[year] * value
    return {
        "investment": -first,
        "grants": first * item.grant_share,
        "replacements": -replacements,
        "residual_value": left,
        "upkeep": -item.price * item.upkeep_share * there * finance.price_index(terms.cost_rise, years),
    }


class Accounts:
    """Rows are in EUR of each year, from year 0: what comes in is positive. They are before loans and taxes."""

    def __init__(
        self, items: Sequence[Item], running: Running, sales: Sales, terms: Business, rate: float, sign_up: float = 1.0
    ) -> None:
        self.terms, self.rate, years = terms, rate, terms.years
        connected = connected_shares(terms) * sign_up
        load = running.idle_share + (1 - running.idle_share) * connected
        tariff, energy, costs = (
            finance.price_index(rise, years) for rise in (terms.tariff_rise, terms.energy_price_rise, terms.cost_rise)
        )
        self.sold_kwh = sales.kwh * connected
        self._priced_kwh = self.sold_kwh * tariff
        each = [item_rows(item, terms) for item in items]
        built = {
            key: sum((rows[key] for rows in each), np.zeros(years + 1)) for key in (*VDI_GROUPS["capital"], "upkeep")
        }
        self._rows = {
            "investment": built["investment"],
            "grants": built["grants"],
            "connection_fees": terms.connection_fee * sales.customers * np.diff(connected, append=connected[-1]),
            "standing_charges": terms.standing_charge * sales.customers * connected * tariff,
            "capacity_charges": terms.capacity_charge * sales.kw * connected * tariff,
            "sales": np.zeros(years + 1),
            "by_products": running.by_products * load * energy,
            "energy": -running.energy * load * energy,
            "upkeep": built["upkeep"] - running.wear * load * costs,
            "staff": -terms.staff_cost * costs,
            "administration": -terms.administration_cost * costs,
            "replacements": built["replacements"],
            "residual_value": built["residual_value"],
        }

    def worth(self, flow: np.ndarray) -> float:
        return finance.present_value(flow, self.rate)

    @cached_property
    def break_even_price(self) -> float:
        """The first year's unit price at which the net present value is zero, with the fee and charges as they are."""
        return -sum(map(self.worth, self._rows.values())) / self.worth(self._priced_kwh)

    @property
    def price(self) -> float:
        return self.break_even_price if self.terms.price is None else self.terms.price

    @cached_property
    def rows(self) -> dict[str, np.ndarray]:
        return {key: row + 0.0 for key, row in (self._rows | {"sales": self.price * self._priced_kwh}).items()}

    @cached_property
    def cash_flow(self) -> np.ndarray:
        return np.sum(list(self.rows.values()), axis=0)

    @property
    def npv(self) -> float:
        return self.worth(self._priced_kwh) * (self.price - self.break_even_price)

    @property
    def annuities(self) -> dict[str, float]:
        """EUR a year by the cost groups of VDI 2067. Proceeds, which leave out the tariff, are negative."""
        factor = finance.annuity_factor(self.rate, self.terms.years)
        return {g: 0.0 - factor * sum(self.worth(self._rows[key]) for key in keys) for g, keys in VDI_GROUPS.items()}

    @property
    def cost_per_kwh(self) -> dict[str, float]:
        """The annuities over the annuity of the kWh sold."""
        kwh = self.worth(self.sold_kwh) * finance.annuity_factor(self.rate, self.terms.years)
        return {group: cost / kwh for group, cost in self.annuities.items()}


@dataclass(frozen=True, eq=False)
class Financing:
    """The loan, and what is left for the operator's owners."""

    loan: float
    payments: np.ndarray
    """Interest and repayment in each year, with any rest in the last."""
    owed: float
    """That rest."""
    owners_cash_flow: np.ndarray
    least_cover: float | None
    """The lowest ratio of a year's running surplus to its interest and repayment."""

    @property
    def owners_irr(self) -> float | None:
        return finance.rate_of_return(self.owners_cash_flow)


def financing(accounts: Accounts) -> Financing:
    terms, flow = accounts.terms, accounts.cash_flow
    loan = terms.loan_share * max(-float(flow[0]), 0.0)
    rate = accounts.rate if terms.loan_rate is None else terms.loan_rate
    regular, owed = finance.loan_payments(loan, rate, terms.loan_years, terms.years)
    payments = regular + owed * (np.arange(len(flow)) == terms.years)
    surplus = flow - sum(accounts.rows[key] for key in (*VDI_GROUPS["capital"], "connection_fees"))
    cover = float((surplus[regular > 0] / regular[regular > 0]).min()) if loan else None
    return Financing(loan, payments, owed, flow - payments + loan * (np.arange(len(flow)) == 0), cover)
