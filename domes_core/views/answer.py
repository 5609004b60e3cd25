"""A plan in a few words and numbers, and what they rest on. No text here is escaped yet."""

from dataclasses import dataclass, replace

from domes_core.results.costs import grants, investment
from domes_core.results.economics import HORIZON_YEARS, Appraisal, appraise
from domes_core.results.plan import Plan
from domes_core.results.reference import Reference, reference_case
from domes_core.results.supply import supply_networks
from domes_core.results.year_check import NOT_SHOWN
from domes_core.scenario.catalogues.paper_costs import paper_costs_note
from domes_core.scenario.edits.substations import substations
from domes_core.scenario.geometry import street_lengths_m
from domes_core.scenario.schema import DAYS
from domes_core.scenario.wording import size_unit
from domes_core.views import rules
from domes_core.views.text import CAPITAL, count, euros, in_sentence, investment_words, number

_MOST_NAMED = 4


@dataclass(frozen=True)
class Headline:
    """One of the numbers that a result opens with."""

    words: str
    shown: str
    meaning: str
    change: str | None = None
    """Against the reference."""


@dataclass(frozen=True)
class Answer:
    plan: Plan
    reference: Reference
    appraisal: Appraisal | None
    sentences: str
    headlines: list[Headline]
    year_reference: Reference | None = None
    """In all 8,760 hours, for a plan that was made to hold. The headlines and the appraisal are then that year's."""


def answer(plan: Plan) -> Answer:
    reference = like = reference_case(plan)
    held, run = plan.held, plan
    if held:  # Like against like: the headline is the real year's, so its reference is too.
        like = reference_case(replace(plan, day_map=tuple(range(1, DAYS + 1))))
        run = replace(plan, operating_cost=held.annual_cost - plan.capital_cost)
    appraisal = appraise(run, like)
    shares = rules.share_sentences(plan, held.renewable_shares if held else None)
    sentences = " ".join([_builds(plan), *_left_out(plan), *shares, _saves(plan, like)])
    return Answer(plan, reference, appraisal, sentences, _headlines(plan, like, appraisal), like if held else None)


def _listed(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def _builds(plan: Plan) -> str:
    scenario, lengths_m, parts = plan.scenario, street_lengths_m(plan.scenario), []
    passing = substations(scenario)
    for name, spec in scenario.technologies.items():
        if (
            name not in passing
            and (added := sum(u.size - u.existing_size for u in plan.units if u.technology == name)) > 1e-3
        ):
            parts.append(f"{number(added)} {size_unit(spec)} of {in_sentence(name)}")
    if len(parts) > _MOST_NAMED + 1:
        parts[_MOST_NAMED:] = [f"{len(parts) - _MOST_NAMED} more kinds of plant"]
    for name in scenario.networks:
        grown = [n for n in plan.lines if n.carrier == name and n.capacity_kw > n.existing_kw * 1.001]
        if grown:
            how = "new or enlarged " * any(line.existing_kw for line in grown)
            parts.append(f"{number(sum(lengths_m[n.street] for n in grown))} m of {how}{in_sentence(name)} lines")
    grown_at = {u.node for u in plan.units if u.technology in passing and u.size > u.existing_size + 1e-3}
    if grown_at:
        parts.append(f"a substation in {count(len(grown_at), 'building')}")
    if connections := sum(exchange.connection_kw is not None for exchange in plan.exchanges):
        parts.append(count(connections, "grid connection"))
    return f"Build {_listed(parts)}." if parts else "Build nothing new."


def _left_out(plan: Plan) -> list[str]:
    """That no building joins a network is half the answer."""
    offered = supply_networks(plan.scenario) if plan.scenario.streets else {}
    laid = {line.carrier for line in plan.lines}
    return [f"The plan has no {in_sentence(name)} network." for name in offered if name not in laid]


def _saves(plan: Plan, reference: Reference) -> str:
    if reference.gaps:
        gaps = "; ".join(reference.gaps[:3]) + " and more" * (len(reference.gaps) > 3)
        return f"No savings are shown, because the reference cannot price every demand: {gaps}."
    totals = plan.held or plan
    saved, avoided = reference.annual_cost - totals.annual_cost, reference.co2_t - totals.co2_t
    cost = f"{euros(abs(saved))} a year {'less' if saved > 0 else 'more'}" if abs(saved) >= 1 else "the same"
    co2 = f"{number(abs(avoided))} t {'less' if avoided > 0 else 'more'}" if abs(avoided) >= 0.01 else "as much"
    return f"Against each building on its own, the district as a whole pays {cost} and emits {co2} CO₂."


def _headlines(plan: Plan, reference: Reference, appraisal: Appraisal | None) -> list[Headline]:
    def change(value: float, other: float) -> str | None:
        percent = round(100 * (value - other) / other, 1) if other > 0 and not reference.gaps else 0
        return f"{percent:+.1f} %" if percent else None

    cost = "Energy bought less energy sold, any charges, and the investment paid off over its lifetime, with upkeep."
    paid = "Paid once, for what is new. What exists is free."
    if granted := grants(plan):
        paid += f" Grants pay another {euros(granted)}."
    co2 = "Of the energy bought, less the credit for energy sold."
    totals = plan.held or plan
    if plan.held:
        cost += f" It is that of all 8,760 hours. On the typical days it is {euros(plan.annual_cost)}."
        co2 += " It is that of all 8,760 hours."
    found = [
        Headline("Annual cost", euros(totals.annual_cost), cost, change(totals.annual_cost, reference.annual_cost)),
        Headline("CO₂ a year", f"{number(totals.co2_t)} t", co2, change(totals.co2_t, reference.co2_t)),
        Headline(investment_words(granted), euros(investment(plan)), paid),
    ]
    if appraisal and max(abs(appraisal.extra_investment), abs(appraisal.running_saving)) >= 1:
        value = (
            f"All owners' saving in annual cost against the reference, over {HORIZON_YEARS} years at "
            f"{100 * plan.scenario.interest_rate:g} % interest. It allows for replacements and for the life left."
        )
        payback = (
            f"All owners together, and not a network's operator, whose payback is in the business case. "
            f"Their investment beyond the reference's ({euros(appraisal.extra_investment)}), over the yearly saving on "
            f"energy and upkeep ({euros(appraisal.running_saving)}). It leaves out interest and replacements."
        )
        years = appraisal.payback_years
        shown = f"{years:,.1f} years" if years else "At once" if years == 0 else "Never"
        if years is None and appraisal.extra_investment < 0:
            shown, payback = "Not applicable", "The plan is cheaper to build than the reference, and dearer to run."
        found += [
            Headline("District's net present value", euros(appraisal.net_present_value), value),
            Headline("District's payback", shown, payback),
        ]
    if plan.gap is not None:
        gap = "The plan costs at most this much more than the cheapest possible."
        found.append(Headline("Proven gap", f"{max(100 * plan.gap, 0):.2f} %", gap))
    return found


def key_figures(found: Answer) -> list[tuple[str, str, float, str]]:
    """Key, words, unrounded value and unit of each figure that this plan has."""
    plan, reference, appraisal = found.plan, found.reference, found.appraisal
    granted = grants(plan)
    rows = [
        ("annual_cost", "Annual cost", plan.annual_cost, "€ a year"),
        ("capital_cost", CAPITAL, plan.capital_cost, "€ a year"),
        ("operating_cost", "Operating cost", plan.operating_cost, "€ a year"),
        ("investment", investment_words(granted), investment(plan), "€"),
        ("grants", "Grants", granted or None, "€"),
        ("co2_t", "CO₂", plan.co2_t, "t a year"),
        ("co2_cap_t", "CO₂ cap", plan.co2_cap_t, "t a year"),
        ("lower_bound", "Lower bound on the annual cost", plan.lower_bound, "€ a year"),
        ("gap_percent", "Proven gap", plan.gap and 100 * plan.gap, "%"),
    ]
    if plan.held:
        rows.append(("year_cost", "Annual cost in all 8,760 hours", plan.held.annual_cost, "€ a year"))
    if appraisal:
        in_year = found.year_reference.annual_cost if found.year_reference else None
        rows += [
            ("reference_annual_cost", "Reference: annual cost", reference.annual_cost, "€ a year"),
            ("reference_year_cost", "Reference: annual cost in all 8,760 hours", in_year, "€ a year"),
            ("reference_investment", "Reference: investment, after any grants", reference.investment, "€"),
            ("reference_co2_t", "Reference: CO₂", reference.co2_t, "t a year"),
            (
                "net_present_value",
                "District's net present value",
                appraisal.net_present_value,
                f"€ over {HORIZON_YEARS} years",
            ),
            ("payback_years", "District's payback", appraisal.payback_years, "years"),
        ]
    return [(key, words, float(value), unit) for key, words, value, unit in rows if value is not None]


def assumptions(plan: Plan) -> list[str]:
    """What this plan's figures rest on, beside the scenario's description."""
    days = "all 365 days" if len(plan.days) == DAYS else count(len(plan.days), "typical day")
    basis = f"The plan's figures hold on {days}."
    if plan.held:
        basis = f"The headline figures are those of all 8,760 hours. The other figures hold on {days}."
    elif plan.scenario.must_hold and plan.year_check is None:
        basis += f" {NOT_SHOWN}"
    notes = [*plan.year.notes, basis, *rules.in_force(plan)]
    notes += filter(None, [paper_costs_note(plan.scenario)])
    if granted := grants(plan):
        notes.append(f"The plan's investments and annual costs are after grants, which pay {euros(granted)}.")
    if plan.scenario.carbon_price:
        notes.append(f"The annual cost includes a carbon price of {plan.scenario.carbon_price:,g} € a tonne.")
    if plan.co2_cap_t is not None:
        notes.append(f"CO₂ is capped at {number(plan.co2_cap_t)} t a year.")
    if estimated := sum(demand.estimated for node in plan.scenario.nodes for demand in node.demand.values()):
        notes.append(f"The annual total is an estimate for {count(estimated, 'demand')}.")
    return notes


def about_reference(plan: Plan, reference: Reference | None = None) -> str:
    """What the savings are counted against."""
    plants = (reference or reference_case(plan)).plants
    made = [
        f"its {in_sentence(carrier)} with a new {' or '.join(in_sentence(n) for c, n in plants if c == carrier)}"
        for carrier in dict(plants)
    ]
    words = "The reference is each building on its own. "
    words += f"It makes {_listed(made)}, and buys the rest." if made else "It buys all that it needs."
    if any(unit.existing_size for unit in plan.units) or any(line.existing_kw for line in plan.lines):
        return (
            f"{words} The plan pays nothing for what exists, so the district's savings include what that already saves."
        )
    return words


def _about_lines(plan: Plan) -> list[str]:
    linear = [in_sentence(name) for name, network in plan.scenario.networks.items() if not network.sizes]
    sized = [in_sentence(name) for name, network in plan.scenario.networks.items() if network.sizes]
    found = []
    if sized:
        found.append(
            f"The {_listed(sized)} lines are standard sizes, whose prices and standing losses are in the plan's "
            "figures. Temperatures are fixed, and pressures are no part of the search."
        )
    if linear or not sized:
        found.append(
            f"The search takes {f'the {_listed(linear)} ' if sized else ''}lines as kilowatts with linear costs. "
            "Standard pipes and cables are chosen afterwards, and their cost, loss and pumping are shown beside the "
            "plan's figures and are not in them."
        )
    return found


def limits(plan: Plan) -> list[str]:
    """What the method does not say."""
    return [
        "The plan has passed an audit of every hourly balance, size limit and cost.",
        *["It is the best that the search found. A cheaper plan may exist."] * (plan.lower_bound is None),
        "Demand, weather and prices repeat each year, and plants and stores are run with perfect foresight. The "
        "what-if studies try other prices, costs and demands.",
        "Sizes meet the demand of the days that were modelled, with no reserve. The full-year check runs them through "
        "all 8,760 hours, and through a failure of the largest plant.",
        *_about_lines(plan),
        "CO₂ is that of the energy bought and sold, and leaves out what building the plants emits.",
    ]
