"""The variants side by side, and the operator's best network beside the plan."""

from collections.abc import Callable
from dataclasses import replace

from domes_core.business.case import BusinessCase, case_of
from domes_core.business.ownership import served_demand
from domes_core.business.variants import Variant, Variants, district_renewable_share, sources_kwh
from domes_core.results.costs import grants, investment
from domes_core.results.energy import demand_kwh
from domes_core.results.plan import Plan
from domes_core.scenario.business import Business
from domes_core.scenario.rules import share_unstated
from domes_core.views.business.language import Language, Table

CostPerKwh = Callable[[Plan, str], float]
"""What a plan's buildings pay for a kWh of a carrier, on average and with nobody's margin."""


def title(found: Variants, variant: Variant, say: Language) -> str:
    own = variant.plan is not None and variant.plan.fingerprint == found.fingerprint
    if variant.kind == "source":
        bought = variant.source == found.network
        return say("variant.bought", name=say.name(variant.source)) if bought else say.name(variant.source)
    if variant.kind == "none":
        there = variant.plan is not None and any(line.carrier == found.network for line in variant.plan.lines)
        words = say("variant.no_new" if there else "variant.none")
    elif variant.kind == "mix":
        networks = [v for v in found.variants if v.kind != "none"]
        words = say("variant.mix" if cheapest(networks) in (variant, None) else "variant.found_mix")
    else:
        words = say("variant.operator")
    return f"{words} ({say('this_plan')})" if own else words


def cheapest(variants: list[Variant] | tuple[Variant, ...]) -> Variant | None:
    """Of those that keep the rules. A main source must be cheaper than the mix by more than a trifle."""
    costs = {v: v.plan.annual_cost * (1 + 1e-4 * (v.kind == "source")) for v in variants if v.plan and not v.note}
    return min(costs, key=costs.__getitem__, default=None)


def sentence(found: Variants, plan: Plan, say: Language) -> str:
    best = cheapest(found.variants)
    if best is None or best.plan is None:
        return ""
    words = [say("variants.cheapest", name=title(found, best, say))]
    if best.plan.fingerprint != plan.fingerprint:
        words.append(say("variants.cheaper", money=say.round_money(plan.annual_cost - best.plan.annual_cost)))
    emitting = {variant: variant.plan.co2_t for variant in found.variants if variant.plan}
    cleanest = min(emitting, key=emitting.__getitem__)
    if (
        cleanest.plan
        and best.plan.co2_t - cleanest.plan.co2_t > 0.5
        and cleanest.plan.annual_cost > best.plan.annual_cost
    ):
        more, less = cleanest.plan.annual_cost - best.plan.annual_cost, best.plan.co2_t - cleanest.plan.co2_t
        values = {"money": say.round_money(more), "tonnes": say.number(less), "each": say.money(more / less)}
        words.append(say("variants.cleanest", name=title(found, cleanest, say), **values))
    return " ".join(words)


def figures(found: Variants, terms: Business, per_kwh: CostPerKwh) -> list[dict[str, float | None]]:
    """For each variant, unrounded. One without a plan has none."""
    terms, rows = terms.model_copy(update={"network": found.network}), list[dict[str, float | None]]()
    for variant in found.variants:
        if (plan := variant.plan) is None:
            rows.append({})
            continue
        case, fed = case_of(plan, terms), sources_kwh(plan, found.network)
        demand = served_demand(plan.scenario, found.network) or found.network
        main = fed.get(variant.source, 0.0) / sum(fed.values()) if variant.kind == "source" and fed else None
        rows.append(
            {
                "customers": case.sales.customers if case else 0,
                "main_share": main,
                "investment": investment(plan) + grants(plan),
                "annual_cost": plan.annual_cost,
                "cost_per_kwh": per_kwh(plan, demand) if demand_kwh(plan).get(demand) else None,
                "break_even_price": case.break_even_price if case else None,
                "co2_t": plan.co2_t,
                "renewable_share": district_renewable_share(plan, found.network),
            }
        )
    return rows


def headings(say: Language) -> dict[str, str]:
    return {
        "customers": say("customers"),
        "main_share": say("col.main_share"),
        "investment": f"{say('col.district_investment')} ({say('thousand')})",
        "annual_cost": f"{say('col.annual_cost')} ({say('thousand')})",
        "cost_per_kwh": f"{say('col.cost_per_kwh')} ({say.price_unit})",
        "break_even_price": f"{say('col.break_even')} ({say.price_unit})",
        "co2_t": say("col.co2"),
        "renewable_share": say("col.renewable"),
    }


def table(found: Variants, terms: Business, per_kwh: CostPerKwh, say: Language) -> Table:
    def cell(key: str, value: float | None) -> str:
        if value is None:
            return ""
        if key in ("cost_per_kwh", "break_even_price"):
            return say.bare_price(value)
        return (
            say.percent(value)
            if key.endswith("share")
            else say.number(value / (1e3 if key in ("investment", "annual_cost") else 1))
        )

    head, rows, notes = headings(say), [], [say("variants.note")]
    for variant, row in zip(found.variants, figures(found, terms, per_kwh), strict=True):
        rows.append([title(found, variant, say), *(cell(key, row.get(key)) for key in head)])
        if variant.note:
            notes.append(say(f"variant.{variant.note}", name=rows[-1][0]))
    if unstated := [say.name(v.source) for v in found.variants if _unstated(v)]:
        notes.append(say("not_renewable", names=say.listed(unstated)))
    own = [
        i for i, variant in enumerate(found.variants) if variant.plan and variant.plan.fingerprint == found.fingerprint
    ]
    return Table(say("variants"), ["", *head.values()], rows, " ".join(notes), own)


def _unstated(variant: Variant) -> bool:
    scenario = variant.plan and variant.plan.scenario
    plant = scenario.technologies.get(variant.source) if scenario else None
    return bool(scenario and plant and share_unstated(scenario, plant))


def operator_table(plan: Plan, best: Plan, terms: Business, say: Language) -> Table:
    def row(words: str, plan: Plan, case: BusinessCase | None) -> list[str]:
        own = (
            (case.sales.customers, case.investment / 1e3, case.npv / 1e3, case.yearly_value / 1e3) if case else (0,) * 4
        )
        return [words, *map(say.number, (*own, plan.annual_cost / 1e3, plan.co2_t))]

    money = ("operator_investment", "npv", "col.yearly_value", "col.annual_cost")
    head = ["", say("customers"), *(f"{say(key)} ({say('thousand')})" for key in money), say("col.co2")]
    rows = [
        row(say(key), each, case_of(each, terms)) for key, each in (("variant.plan", plan), ("variant.operator", best))
    ]
    return Table(say("variant.operator"), head, rows)


def operator_sentence(best: Plan, terms: Business, say: Language) -> str:
    if (case := case_of(best, terms)) is None:
        return say("operator.none")
    values = {"count": say.number(case.sales.customers), "money": say.round_money(abs(case.yearly_value))}
    return say("operator.earns" if case.npv >= 0 else "operator.loses", price=say.price(case.price), **values)


def as_district(plan: Plan, title: str, terms: Business) -> Plan:
    """A variant's plan, named for the list of districts."""
    update = {"name": f"{plan.scenario.name}: {title}", "business": terms}
    return replace(plan, scenario=plan.scenario.model_copy(update=update))
