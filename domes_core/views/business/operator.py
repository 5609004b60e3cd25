"""The operator's figures as sentences, headlines and tables."""

import numpy as np

from domes_core.business.accounts import VDI_GROUPS
from domes_core.business.case import BusinessCase, Outlay
from domes_core.business.finance import rates_of_return
from domes_core.views.business.language import Language, Table

Figure = tuple[str, str, str]
"""Its words, its value, and what it means."""


def verdict(case: BusinessCase, say: Language) -> str:
    """Whether the network pays its operator, and at what price it would."""
    terms = case.assumptions
    values = {"even": say.price(case.break_even_price), "price": say.price(case.price), "years": terms.years}
    even = say("verdict.even" if case.break_even_price >= 0 else "verdict.free", **values)
    if terms.connection_fee or terms.standing_charge or terms.capacity_charge:
        even += " " + say("verdict.besides")
    if terms.price is None:
        return even
    outcome = "verdict.gains" if case.npv >= 0 else "verdict.gap"
    return f"{even} {say(outcome, npv=say.round_money(abs(case.npv)), **values)}"


def _rate_of_return(case: BusinessCase, say: Language) -> tuple[str, str]:
    if case.irr is not None:
        return say.percent(case.irr, 1), say("irr.meaning")
    if not (case.accounts.cash_flow < 0).any() or case.cash_flow[0] > 0:
        return say("irr.none"), say("irr.nothing_in")
    return say("irr.none"), say("irr.several" if rates_of_return(case.accounts.cash_flow) else "irr.never")


def figures(case: BusinessCase, say: Language) -> list[Figure]:
    years, paid_back = case.assumptions.years, case.payback_years
    basis = {"years": years, "rate": f"{say.stated(100 * case.accounts.rate)} %"}
    payback = say("payback.never", years=years) if paid_back is None else say.with_unit(paid_back, say("years"), 1)
    return [
        (say("break_even"), say.price(case.break_even_price), say("break_even.meaning", **basis)),
        (
            say("operator_investment"),
            say.round_money(case.investment),
            say("operator_investment.meaning", net=say.round_money(case.investment - case.grants)),
        ),
        (say("npv"), say.round_money(case.npv), say("npv.meaning", **basis)),
        (say("irr"), *_rate_of_return(case, say)),
        (say("payback"), payback, say("payback.meaning")),
        (
            say("funding_gap"),
            say.round_money(case.funding_gap),
            say("funding_gap.meaning", gap=say.round_money(case.gap_before_grants)),
        ),
    ]


def outlay_name(outlay: Outlay, say: Language) -> str:
    return say(f"group.{outlay.group}", name=say.name(outlay.name))


def investment_table(case: BusinessCase, say: Language) -> Table:
    """Without grants it has one column."""
    rows = [(outlay_name(o, say), o.investment, o.grant) for o in case.outlays()]
    rows.append((say("total"), case.investment, case.grants))
    width = 4 if case.grants else 2
    head = ["", say("before_grants" if case.grants else "money"), say("grants"), say("after_grants")]
    cells = [[words, *map(say.number, (price, grant, price - grant))][:width] for words, price, grant in rows]
    return Table(say("investment_table"), head[:width], cells, strong=[len(rows) - 1])


def cost_table(case: BusinessCase, say: Language) -> Table:
    yearly, each = case.accounts.annuities, case.cost_per_kwh
    rows = [
        (say(f"vdi.{group}"), yearly[group], each[group])
        for group in VDI_GROUPS
        if yearly[group] or group != "proceeds"
    ]
    rows.append((say("total"), sum(yearly.values()), sum(each.values())))
    cells = [(words, say.number(cost), say.bare_price(per_kwh)) for words, cost, per_kwh in rows]
    note = say("cost_table.note", sold=say.number(case.sold_kwh / 1e3))
    return Table(say("cost_table"), ["", say("money_a_year"), say.price_unit], cells, note, [len(rows) - 1])


def loan_sentence(case: BusinessCase, say: Language) -> str:
    loan = case.financing
    if loan.least_cover is None:
        return ""
    own = say("loan.no_return") if loan.owners_irr is None else say("loan.return", irr=say.percent(loan.owners_irr, 1))
    payment = float(loan.payments[1]) - loan.owed * (case.assumptions.years == 1)
    values = {"loan": say.round_money(loan.loan), "payment": say.round_money(payment)}
    return f"{say('loan', cover=say.number(loan.least_cover, 2), **values)} {own}"


def cash_so_far(case: BusinessCase) -> np.ndarray:
    """The residual value is no cash."""
    return (case.accounts.cash_flow - case.accounts.rows["residual_value"]).cumsum()


def cash_flow_table(case: BusinessCase, say: Language) -> Table:
    rows, flow = case.accounts.rows, case.accounts.cash_flow
    income = ("connection_fees", "standing_charges", "capacity_charges", "sales", "by_products")
    columns = {
        "flow.built": sum(rows[key] for key in ("investment", "grants", "replacements")),
        "flow.income": sum(rows[key] for key in income),
        "row.energy": rows["energy"],
        "flow.running": sum(rows[key] for key in ("upkeep", "staff", "administration")),
        "row.residual_value": rows["residual_value"],
        "flow.net": flow,
        "flow.so_far": flow.cumsum(),
    }
    if case.financing.loan:
        columns["flow.owners"] = case.financing.owners_cash_flow
    cells = [[str(year), *map(say.number, values)] for year, values in enumerate(zip(*columns.values(), strict=True))]
    return Table(
        say("cash_flow"), [say("year"), *map(say, columns)], cells, say("cash_flow.note", price=say.price(case.price))
    )


def sign_up_sentence(case: BusinessCase, say: Language) -> str:
    least, price = case.least_sign_up, say.price(case.price)
    if case.assumptions.price is None:
        return say("sign_up.no_tariff", price=say.price(case.accounts_if(0.7).break_even_price))
    if least is None or least == 0:
        return say("sign_up.never" if least is None else "sign_up.always", price=price)
    return say("sign_up.least", price=price, share=say.percent(least), all=say.number(case.sales.customers))


def sign_up_table(case: BusinessCase, say: Language) -> Table:
    points = case.sign_up
    rows = [
        [f"{say('break_even')} ({say.price_unit})", *(say.bare_price(p.break_even_price) for p in points)],
        [f"{say('operator_investment')} ({say('thousand')})", *(say.number(p.investment / 1e3) for p in points)],
        [f"{say('npv')} ({say('thousand')})", *(say.number(p.npv / 1e3) for p in points)],
    ]
    note = say("sign_up.note", price=say.price(case.price))
    return Table(say("sign_up"), [say("sign_up.joining"), *(say.percent(p.share) for p in points)], rows, note)


def who_owns(case: BusinessCase, say: Language) -> str:
    owned = case.books.owned
    key = "owns.substations" if owned.substations else "owns.lines"
    return say(key, network=say.name(case.network), count=say.number(case.sales.customers))
