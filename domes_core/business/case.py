"""The business case of a plan's network: the figures that its operator and its lender ask for."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from domes_core.business import finance
from domes_core.business.accounts import Accounts, Financing, Sales, as_assumed, financing
from domes_core.business.assumptions import with_changes
from domes_core.business.books import Books
from domes_core.business.ownership import PLACE, network_of, ownership
from domes_core.errors import refuse
from domes_core.results.audit import audit
from domes_core.results.plan import Plan
from domes_core.scenario.business import Business

SIGN_UP_SHARES = (0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)


@dataclass(frozen=True)
class Outlay:
    """A part of the operator's first investment, in EUR at today's prices."""

    group: str
    name: str
    """The technology or carrier. Planning and contingency have none."""
    investment: float
    grant: float


@dataclass(frozen=True)
class SignUp:
    """The operator's figures if only a share of the plan's customers join."""

    share: float
    investment: float
    break_even_price: float
    npv: float
    """At the price of the whole case."""


class BusinessCase:
    """The operator's figures. Money is in EUR, and the cash flow is before loans and taxes."""

    def __init__(self, books: Books, assumptions: Business) -> None:
        self.plan, self.books, self.assumptions = books.plan, books, assumptions
        self.fingerprint, self.network = self.plan.fingerprint, books.owned.network
        customers = books.owned.customers
        self.sales = Sales(len(customers), sum(c.kwh for c in customers), sum(c.kw for c in customers))
        self.accounts = self.accounts_if()

    def accounts_if(self, sign_up: float = 1.0, **changes: Any) -> Accounts:
        terms, rate = self.assumptions.model_copy(update=changes), self.plan.scenario.interest_rate
        return Accounts(self.books.items(sign_up), self.books.running, self.sales, terms, rate, sign_up)

    def outlays(self, sign_up: float = 1.0) -> list[Outlay]:
        terms = self.assumptions
        items = [as_assumed(item, terms) for item in self.books.items(sign_up)]
        found = [Outlay(item.group, item.name, item.price, item.price * item.grant_share) for item in items]
        price, grant = sum(o.investment for o in found), sum(o.grant for o in found)
        extras = {"planning": terms.planning_share, "contingency": terms.contingency_share}
        return found + [Outlay(group, "", price * share, grant * share) for group, share in extras.items() if share]

    @property
    def investment(self) -> float:
        """Before any grant, with planning and contingency."""
        return float(sum(outlay.investment for outlay in self.outlays()))

    @property
    def grants(self) -> float:
        return float(sum(outlay.grant for outlay in self.outlays()))

    @property
    def sold_kwh(self) -> float:
        """A year, once all customers are connected."""
        return self.sales.kwh

    @property
    def price(self) -> float:
        return self.accounts.price

    @property
    def break_even_price(self) -> float:
        return self.accounts.break_even_price

    @property
    def cash_flow(self) -> list[float]:
        return self.accounts.cash_flow.tolist()

    @property
    def npv(self) -> float:
        return self.accounts.npv

    @property
    def yearly_value(self) -> float:
        """The net present value as an equal sum each year."""
        return self.npv * finance.annuity_factor(self.accounts.rate, self.assumptions.years)

    @cached_property
    def irr(self) -> float | None:
        return finance.rate_of_return(self.accounts.cash_flow)

    @property
    def payback_years(self) -> float | None:
        """The residual value is no cash, and does not count."""
        return finance.payback_years(self.accounts.cash_flow - self.accounts.rows["residual_value"])

    @property
    def funding_gap(self) -> float:
        """The further grant at the start that would bring the net present value up to zero."""
        return max(0.0, -self.npv)

    @property
    def gap_before_grants(self) -> float:
        return max(0.0, self.accounts.worth(self.accounts.rows["grants"]) - self.npv)

    @property
    def cost_per_kwh(self) -> dict[str, float]:
        return self.accounts.cost_per_kwh

    @cached_property
    def financing(self) -> Financing:
        return financing(self.accounts)

    @cached_property
    def sign_up(self) -> list[SignUp]:
        """Those who stay away are average customers, and the mains stay as they are."""
        found = []
        for share in SIGN_UP_SHARES:
            accounts, investment = (
                self.accounts_if(share, price=self.price),
                sum(o.investment for o in self.outlays(share)),
            )
            found.append(SignUp(share, investment, accounts.break_even_price, accounts.npv))
        return found

    @cached_property
    def least_sign_up(self) -> float | None:
        """The share of the customers below which the tariff no longer covers the cost. None if it never does."""
        from scipy.optimize import brentq

        def npv(share: float) -> float:
            return self.accounts_if(share, price=self.price).npv

        if self.npv <= 0:
            return 1.0 if self.npv > -0.005 else None
        return 0.0 if npv(1e-6) >= 0 else float(brentq(npv, 1e-6, 1, xtol=1e-9))


def case_of(plan: Plan, terms: Business) -> BusinessCase | None:
    """None if the plan's network has no customer."""
    owned = ownership(plan, terms)
    return None if owned is None else BusinessCase(Books(plan, owned, terms), terms)


def business_case(plan: Plan, /, **assumptions: Any) -> BusinessCase:
    """The business case of the plan's heat network, with these keys in place of those of the scenario's `business`."""
    audit(plan)
    terms = with_changes(plan.scenario.business, assumptions)
    if case := case_of(plan, terms):
        return case
    network = network_of(plan.scenario, terms, plan)
    problem = "The plan has no network." if network is None else f"In this plan, no {network} network has a customer."
    others = sorted({line.carrier for line in plan.lines} - {network})
    mend = f"Name another: {', '.join(others)}." if others else "Make buildings connect, and optimise again."
    raise refuse(PLACE, problem, mend)
