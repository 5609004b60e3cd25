"""A figure's name says what is in it."""

import io
from dataclasses import replace

import pytest
from python_calamine import CalamineWorkbook

from domes_core.exports.files import contents
from domes_core.results.costs import purchases
from domes_core.results.plan import Plan
from domes_core.timeseries.year import hourly_year
from domes_core.ui.results.plan_map import node_details
from domes_core.views import comparison, money, tables, year
from domes_core.views.answer import about_reference, answer, assumptions, key_figures
from tests import cases
from tests.exports.hand_studies import hand_check
from tests.hand_plan import bare_plan, hand_plan
from tests.retrofit import district
from tests.street_cases import lanes, lanes_plan

PLAN = hand_plan()


def with_grant(plan):
    """A grant pays 30,000 of the panels' 100,000 EUR."""
    panels = plan.scenario.technologies["panels"].model_copy(update={"grant_share": 0.3})
    technologies = plan.scenario.technologies | {"panels": panels}
    plan = replace(plan, scenario=plan.scenario.model_copy(update={"technologies": technologies}), lower_bound=None)
    return replace(plan, capital_cost=sum(purchase.annual_cost for purchase in purchases(plan)))


@pytest.mark.parametrize(("cap_t", "word"), [(72.5, "exceeded"), (80, "kept")])
def test_a_broken_cap_is_exceeded(cap_t, word):
    check = hand_check(PLAN).model_copy(update={"co2_cap_t": cap_t})
    assert year.totals(check)["Real year"].iloc[-1] == word


def test_an_investment_says_when_grants_have_been_taken_off():
    found = answer(with_grant(PLAN))
    assert {line.words: line.shown for line in found.headlines}["Investment after grants"] == "93.2 k€"
    figures = {words: value for _, words, value, _ in key_figures(found)}
    assert (figures["Investment after grants"], figures["Grants"]) == pytest.approx((93_200, 30_000))
    assert any("after grants, which pay 30.0 k€" in note for note in assumptions(found.plan))
    assert "Investment" in [line.words for line in answer(PLAN).headlines]


def test_so_does_a_plant_on_the_map():
    node = next(unit.node for unit in PLAN.units if unit.technology == "panels")
    assert node_details(with_grant(PLAN), node)[1]["Panels"][0].endswith("70.0 k€ after grants")
    assert node_details(PLAN, node)[1]["Panels"][0].endswith("100.0 k€")


def test_so_does_the_heading_of_the_plants_in_the_workbook():
    plan = with_grant(PLAN)
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(contents(plan, ".xlsx"))).get_sheet_by_name("Plants").to_python()
    assert 70_000 in [row[sheet[0].index("Investment after grants (€)")] for row in sheet]


def test_the_annuity_with_its_upkeep_is_called_neither_investment_nor_capital_alone():
    found = answer(PLAN)
    charts = [
        money.cost_split(PLAN),
        money.cost_against_reference(PLAN, found.reference),
        comparison.costs({"A": PLAN}),
    ]
    for chart in charts:
        assert "Capital and upkeep" in [trace.name for trace in chart.data]
    assert set(tables.costs(PLAN).kind) == {"capital and upkeep", "operating"}
    assert ("capital_cost", "Capital and upkeep") in [row[:2] for row in key_figures(found)]


@pytest.mark.parametrize(("named", "words"), [({}, "heat pump"), ({"heat": "wood_boiler"}, "wood boiler")])
def test_the_reference_names_its_plant(named, words):
    scenario = district(reference=named)
    plan = Plan(scenario, hourly_year(scenario), (1,) * 365, (), (), (), 0, 0, 0)
    assert f"It makes its heat with a new {words}, and buys the rest." in about_reference(plan)


def test_a_reference_without_a_plant_names_none():
    assert about_reference(bare_plan()).endswith("It buys all that it needs.")


@pytest.mark.parametrize(
    ("fuel", "plant", "named"), [({}, {}, True), ({"fossil": True}, {}, False), ({}, {"renewable_share": 0}, False)]
)
def test_a_share_says_which_plant_counts_as_none_only_by_default(fuel, plant, named):
    scenario = cases.district(
        {"site": {"technologies": cases.allows(wood_boiler=20)}, "house": {"demand": cases.needs("heat", 10)}},
        streets=[("site", "house", 100)],
        carriers={"wood": {"import_price": 0.04, "everywhere": True, **fuel}, "heat": {}},
        technologies={"wood_boiler": cases.converter("wood", "heat", **plant)},
        networks={"heat": {"cost_per_m": 1, "lifetime_years": 1}},
    )
    sentences = answer(cases.solved(scenario)).sentences
    assert "runs on 0 % renewable" in sentences
    assert ("That counts none of the wood boiler, for which no share is stated." in sentences) == named


def test_the_answer_says_when_there_is_no_network():
    assert "The plan has no mains network." in answer(cases.solved(lanes(wood_fixed=10_000))).sentences
    assert "has no" not in answer(lanes_plan()).sentences
