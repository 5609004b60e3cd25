"""What could go wrong for the operator, and what the figures rest on."""

from dataclasses import replace

from domes_core.business.accounts import Accounts
from domes_core.business.case import BusinessCase
from domes_core.results.plan import Plan
from domes_core.scenario.catalogues.paper_costs import paper_costs_note
from domes_core.views.business.language import Language, Table

DEARER = 0.2
LESS_SOLD = 0.15
RATE_STEP = 0.02


def outcomes(case: BusinessCase) -> dict[str, Accounts]:
    """One thing changed at a time, at the case's own price. What is built, and how it runs, stay."""
    items, running, sales, rate = case.books.items(), case.books.running, case.sales, case.accounts.rate
    terms = case.assumptions.model_copy(update={"price": case.price})
    dearer = [replace(item, price=item.price * (1 + DEARER)) for item in items]
    load = 1 - LESS_SOLD * (1 - running.idle_share)
    flows = {key: getattr(running, key) * load for key in ("energy", "by_products", "wear")}
    thrifty = replace(running, idle_share=running.idle_share / load, **flows)
    found = {
        "planned": Accounts(items, running, sales, terms, rate),
        "building": Accounts(dearer, running, sales, terms, rate),
        "energy": Accounts(items, replace(running, energy=running.energy * (1 + DEARER)), sales, terms, rate),
        "demand": Accounts(items, thrifty, replace(sales, kwh=sales.kwh * (1 - LESS_SOLD)), terms, rate),
        "interest": Accounts(items, running, sales, terms, rate + RATE_STEP),
    }
    return found | ({"grants": case.accounts_if(price=case.price, grant_share=0.0)} if case.grants else {})


def table(case: BusinessCase, say: Language) -> Table:
    sizes = {"dearer": say.percent(DEARER), "less": say.percent(LESS_SOLD), "points": say.stated(100 * RATE_STEP)}
    rows = [
        [say(f"risk.{key}", **sizes), say.bare_price(accounts.break_even_price), say.number(accounts.npv / 1e3)]
        for key, accounts in outcomes(case).items()
    ]
    head = ["", f"{say('break_even')} ({say.price_unit})", f"{say('npv')} ({say('thousand')})"]
    return Table(say("risk_table", price=say.price(case.price)), head, rows, strong=[0])


def warnings(plan: Plan, case: BusinessCase | None, say: Language) -> list[str]:
    scenario, found = plan.scenario, []
    if case:
        terms = case.assumptions
        unstated = [
            key
            for key in ("planning_share", "contingency_share", "staff_cost", "administration_cost")
            if not getattr(terms, key)
        ]
        if unstated:
            found.append(say("warn.unstated", what=say.listed([say(f"what.{key}") for key in unstated])))
        if case.grants > case.gap_before_grants + 0.5 and terms.price is not None:
            found.append(say("warn.grant", gap=say.round_money(case.gap_before_grants)))
        if (cover := case.financing.least_cover) is not None and cover < 1:
            found.append(say("warn.loan"))
        if (left := case.accounts.worth(case.accounts.rows["residual_value"])) > 0.5:
            found.append(say("warn.residual", money=say.round_money(left), years=terms.years))
        if any(n.existing_kw for n in plan.lines if n.carrier == case.network) or any(
            u.existing_size for u in case.books.owned.plants
        ):
            found.append(say("warn.existing"))
    if paper_costs_note(scenario):
        found.append(say("warn.paper"))
    if check := plan.year_check:
        totals = {"money": say.round_money(check.annual_cost), "co2": say.with_unit(check.co2_t, "t")}
        found.append(say("warn.holds", **totals) if check.holds else say("warn.fails"))
    else:
        found.append(say("warn.unchecked"))
    return found
