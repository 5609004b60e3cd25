"""What a council reads first: what to do, why, and six figures."""

from collections.abc import Sequence
from dataclasses import dataclass

from domes_core.business.case import BusinessCase
from domes_core.business.households import Household, typical
from domes_core.business.variants import district_renewable_share, sources_kwh
from domes_core.results.costs import grants, investment
from domes_core.results.plan import Plan
from domes_core.results.reference import reference_case
from domes_core.scenario.edits.substations import substations
from domes_core.scenario.geometry import street_lengths_m
from domes_core.scenario.wording import size_unit
from domes_core.views.business import households as bills
from domes_core.views.business import operator
from domes_core.views.business.language import Language
from domes_core.views.rules import unstated_shares

_MOST_NAMED = 4


@dataclass(frozen=True)
class Recommendation:
    advice: str
    paragraphs: list[str]
    figures: list[tuple[str, str]]
    """Words and value."""


def recommendation(
    plan: Plan, network: str | None, case: BusinessCase | None, households: Sequence[Household], say: Language
) -> Recommendation:
    share = district_renewable_share(plan, network) if network else None
    climate = [(say("district_co2"), say.with_unit(plan.co2_t, "t"))]
    climate += [] if share is None else [(say("col.renewable"), say.percent(share))]
    if case is None:
        money = [
            (say("col.district_investment"), say.round_money(investment(plan) + grants(plan))),
            (say("col.annual_cost"), say.round_money(plan.annual_cost)),
        ]
        advice = say("advice.no_network", network=say.name(network)) if network else say("advice.own_plants")
        return Recommendation(advice, [_plants(plan, say), _against_reference(plan, say)], money + climate)
    figures = [(words, value) for words, value, _ in operator.figures(case, say)[:2]]
    if (house := typical(households)) and house.cost is not None:
        figures.append((say("typical_bill"), say.money(round(house.cost, -1))))
    better, compared = bills.better_off(households)
    if compared:
        figures.append((say("better_off"), say("count_of", some=say.number(better), all=say.number(compared))))
    advice, why = _advice(case, households, say)
    paragraphs = [
        _network(case, households, say),
        f"{operator.verdict(case, say)} {why}",
        _against_reference(plan, say),
    ]
    return Recommendation(advice, paragraphs, figures + climate)


def _advice(case: BusinessCase, households: Sequence[Household], say: Language) -> tuple[str, str]:
    """A network is worth building if some price leaves both the operator and its customers no worse off."""
    savings = [house.saving for house in households if house.bill is not None]
    covered = "advice.pursue" if case.npv > -0.5 else "advice.raise"
    if not savings or None in savings:
        return say("advice.no_choice" if case.npv > -0.5 else "advice.gap"), ""
    margin = sum(saving or 0.0 for saving in savings) + (case.price - case.break_even_price) * case.sold_kwh
    if covered == "advice.pursue" and sum(saving or 0.0 for saving in savings) < -0.5:
        covered = "advice.lower"
    why = say("advice.saves" if margin >= 0 else "advice.costs", money=say.round_money(abs(margin)))
    return say(covered if margin >= 0 else "advice.does_not_pay"), why


def _network(case: BusinessCase, households: Sequence[Household], say: Language) -> str:
    plan, lengths_m = case.plan, street_lengths_m(case.plan.scenario)
    length_m = sum(lengths_m[line.street] for line in plan.lines if line.carrier == case.network)
    counts = {"some": say.number(case.sales.customers), "all": say.number(max(len(households), case.sales.customers))}
    words = say("plan.network", length=say.with_unit(length_m, "m"), mwh=say.number(case.sold_kwh / 1e3), **counts)
    fed = sources_kwh(plan, case.network)
    parts = [
        f"{say.name(name)} ({say.percent(fed[name] / sum(fed.values()))})"
        for name in sorted(fed, key=fed.__getitem__, reverse=True)
    ]
    said = [words, say("plan.sources", sources=say.listed(parts[:_MOST_NAMED]))] if parts else [words]
    if unstated := unstated_shares(plan, case.network):
        said.append(say("not_renewable", names=say.listed([say.name(name) for name in unstated])))
    return " ".join(said)


def _plants(plan: Plan, say: Language) -> str:
    scenario, parts = plan.scenario, []
    for name in (name for name in scenario.technologies if name not in substations(scenario)):
        if (added := sum(u.size - u.existing_size for u in plan.units if u.technology == name)) > 1e-3:
            parts.append(f"{say.name(name)} ({say.with_unit(added, size_unit(scenario.technologies[name]))})")
    return say("plan.plants", plants=say.listed(parts)) if parts else say("plan.nothing")


def _against_reference(plan: Plan, say: Language) -> str:
    reference = reference_case(plan)
    if reference.gaps or not reference.plants:
        return ""
    saved, avoided = reference.annual_cost - plan.annual_cost, reference.co2_t - plan.co2_t
    return say(
        "plan.reference",
        plants=say.listed([say.name(name) for name in dict.fromkeys(name for _, name in reference.plants)]),
        cost=say("less" if saved >= 0 else "more", amount=say.round_money(abs(saved))),
        co2=say("less" if avoided >= 0 else "more", amount=say.with_unit(abs(avoided), "t")),
    )
