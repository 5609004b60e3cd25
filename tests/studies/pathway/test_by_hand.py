"""Paths worked by hand. Without interest, a path costs the sum of its years. `street_case` has the prices."""

import pytest

import domes_core
from domes_core.errors import InfeasibleError, NoPlanFoundError, ScenarioError
from domes_core.results.costs import investment
from domes_core.studies.pathway.explain import explain
from domes_core.studies.pathway.search import PathSearch
from domes_core.studies.pathway.stage_problems import stage_problems
from domes_core.studies.runner import StudyRunner
from tests.cases import GAS, InlineExecutor, allows, converter, district, house, needs, random_district, sizes, solved
from tests.studies.pathway.districts import dived, folded, home, in_turn, street_case, whole

TWO = [{"year": 2030}, {"year": 2040}]
EACH_WAY = pytest.mark.parametrize("planned", [whole, folded, dived])


def laid(path):
    return [{f"{n.start}-{n.end}": n.size for n in plan.lines if not n.existing_kw} for plan in path.plans]


def chain():
    return street_case({"a": home(2029), "b": home(2039)}, [("hub", "a", 100), ("b", "a", 100)], TWO)


@EACH_WAY
def test_the_first_stage_lays_the_pipe_that_the_last_needs(planned):
    """A year of 100 m costs 500 small and 600 big. Home b burns gas for ten years, and then joins through a."""
    path = planned(chain())
    assert laid(path) == [{"hub-a": "big"}, {"a-b": "small"}]
    assert path.plans[0].lines[0].forward_kw.max() == pytest.approx(10)
    assert path.discounted_cost == pytest.approx(10 * (600 + 1200 + 1000) + 10 * (600 + 500 + 2400))
    assert [investment(plan) for plan in path.plans] == pytest.approx([12_000, 10_000])
    assert path.residual_value == pytest.approx(5000)


def test_stage_by_stage_the_small_pipe_leaves_the_second_home_to_a_pump():
    path = in_turn(chain())
    assert laid(path) == [{"hub-a": "small"}, {}]
    assert path.discounted_cost == pytest.approx(10 * (500 + 1200 + 1000) + 10 * (500 + 1200 + 5000))


def two_streets(a, b, limit_m=100, **top):
    stages = [stage | {"max_new_line_m": limit_m} for stage in TWO]
    return street_case({"a": home(a), "b": home(b)}, [("hub", "a", 100), ("hub", "b", 100)], stages, **top)


@EACH_WAY
@pytest.mark.parametrize(("a", "b", "order"), [(2029, 2035, ["hub-a", "hub-b"]), (2035, 2029, ["hub-b", "hub-a"])])
def test_a_boilers_last_year_decides_the_order_of_two_streets(planned, a, b, order):
    path = planned(two_streets(a, b))
    assert [next(iter(lines)) for lines in laid(path)] == order
    assert path.discounted_cost == pytest.approx(10 * (1700 + 1000) + 10 * 2 * 1700)


@EACH_WAY
def test_a_home_is_reached_before_its_boiler_dies_or_else_gets_a_pump(planned):
    """Both die by 2040, so one pipe comes ten years early, for 500 a year.

    If both die by 2030, one needs a pump, and joins ten years later although the pump is not paid off.
    """
    assert planned(two_streets(2035, 2035)).discounted_cost == pytest.approx(10 * 2500 + 10 * 3400)
    path = planned(two_streets(2029, 2029))
    assert [work.name for work in path.works if work.name == "pump"] == ["pump"]
    assert path.discounted_cost == pytest.approx(10 * (1700 + 5000) + 10 * (2 * 1700 + 3000))


@EACH_WAY
def test_a_line_that_exists_is_replaced_once_it_is_too_small(planned):
    there = {"lines": {"mains": {"existing_kw": 10}}}
    path = planned(street_case({"a": home(2029), "b": home(2039)}, [("hub", "a", 100, there), ("a", "b", 100)], TWO))
    assert [investment(plan) for plan in path.plans] == pytest.approx([0, 12_000 + 10_000])


@EACH_WAY
def test_a_network_grows_outwards_at_its_pace(planned):
    """Each home joins as its boiler dies. The second pipe is big for the third home, and the first is two runs."""
    stages = [{"year": year, "max_new_line_m": 150} for year in (2030, 2040, 2050)]
    homes = {"a": home(2029), "b": home(2039), "c": home(2049)}
    path = planned(street_case(homes, [("hub", "a", 100), ("a", "b", 100), ("b", "c", 100)], stages))
    assert [work.investment for work in path.works if work.kind == "line"] == pytest.approx([24_000, 12_000, 10_000])


def boiler_house(site, stages, life=10, **top):
    boiler = converter("gas", "heat", cost=100, fixed_cost=1000, lifetime_years=life)
    return house({"boiler": boiler}, needs("heat", 10), allowed=allows(boiler=site), carriers=GAS, stages=stages, **top)


def test_a_plant_that_a_stage_built_is_bought_again_when_it_has_worn_out():
    """2,000 in 2030 and in 2040, of which the annuities of five years are left in 2045. Gas costs 240 a year."""
    path = whole(boiler_house(20, [{"year": year} for year in (2030, 2035, 2040)], interest_rate=0.05))
    assert [investment(plan) for plan in path.plans] == pytest.approx([2000, 0, 2000])
    residual = 2000 * (1 - 1.05**-5) / (1 - 1.05**-10)
    assert path.residual_value == pytest.approx(residual)
    gas = 240 * sum(1.05**-year for year in range(1, 16))
    assert path.discounted_cost == pytest.approx(2000 + 2000 / 1.05**10 - residual / 1.05**15 + gas)


@pytest.mark.parametrize(
    ("age", "bought"), [({"installed_year": 2021}, [0, 2000]), ({"installed_year": 2020}, [2000] * 2), ({}, [0, 0])]
)
def test_its_age_gives_a_plant_its_last_year(age, bought):
    path = whole(boiler_house({"max_size": 20, "existing_size": 10, **age}, TWO))
    assert [investment(plan) for plan in path.plans] == pytest.approx(bought)


def test_an_enlargement_goes_with_its_plant_and_is_paid_in_full():
    path = whole(boiler_house({"max_size": 20, "existing_size": 6, "until_year": 2035}, TWO, life=20))
    assert [investment(plan) for plan in path.plans] == pytest.approx([400, 2000])
    assert path.discounted_cost == pytest.approx(400 + 2000 / 2 + 20 * 240)


def test_a_stage_has_its_own_prices_costs_demand_and_emissions():
    later = {"import_prices": {"gas": 3}, "technology_costs": {"boiler": 0.5}, "demands": {"heat": 2}}
    scenario = boiler_house(20, [{"year": 2030}, {"year": 2040, "co2_factors": {"gas": 0.25}, **later}])
    gas = scenario.carriers["gas"].model_copy(update={"import_co2": 0.2})
    first, second = whole(scenario.model_copy(update={"carriers": scenario.carriers | {"gas": gas}})).plans
    assert (second.operating_cost, investment(second)) == pytest.approx((6 * 240, 1500))
    assert (first.co2_t, second.co2_t) == pytest.approx((17.52, 8.76))


def test_two_networks_may_flow_against_each_other_and_a_connection_is_paid_once():
    nodes = {
        "a": {
            "demand": needs("cold", 5),
            "technologies": allows(boiler=20),
            "connections": {"fuel": {"cost_per_kw": 40}},
        },
        "b": {"demand": needs("heat", 10), "technologies": allows(fridge=20)},
    }
    scenario = district(
        nodes,
        streets=[("a", "b", 10)],
        carriers=GAS | {"cold": {}, "fuel": {"import_price": 0}},
        technologies={"boiler": converter("fuel", "heat"), "fridge": converter("gas", "cold")},
        networks={name: {"cost_per_kw_m": 1, "lifetime_years": 20} for name in ("heat", "cold")},
        stages=[{"year": 2030}, {"year": 2040, "demands": {"heat": 2}}, {"year": 2050}],
    )
    path = whole(scenario)
    assert [investment(plan) for plan in path.plans] == pytest.approx([20 * 40 + 200 + 50, 0, 0], abs=1e-3)
    assert {(n.carrier, n.start) for n in path.plans[2].lines} == {("heat", "a"), ("cold", "b")}


def searched(scenario, cancelled=None, report=None):
    runner = StudyRunner(60, 1, report, cancelled)
    runner._started = InlineExecutor()
    return PathSearch(stage_problems(scenario), runner, 0).run()


@pytest.mark.parametrize("limit", [{}, {"max_investment": 1e9}])
def test_one_stage_with_nothing_retiring_is_the_ordinary_plan(limit):
    scenario = random_district(3, nodes=3, switched=False)
    staged = domes_core.Scenario.model_validate(dict(scenario) | {"stages": [{"year": 2030, **limit}]})
    ordinary, path = solved(scenario), searched(staged)
    assert path.plans[0].annual_cost == pytest.approx(ordinary.annual_cost, rel=1e-5)
    assert path.discounted_cost == pytest.approx(ordinary.annual_cost / 1.05, rel=1e-5)


def test_an_ordinary_plan_passes_over_stages_and_last_years():
    assert sizes(solved(chain())) == {("hub", "plant"): 100, ("a", "boiler"): 10, ("b", "boiler"): 10}


def without_pumps(scenario, until_year=2050, **last):
    nodes = [node.model_dump() for node in scenario.nodes]
    for node in nodes[1:]:
        del node["technologies"]["pump"]
        node["technologies"]["boiler"]["until_year"] = until_year
    stages = [scenario.stages[0], scenario.stages[1].model_copy(update=last)]
    return domes_core.Scenario.model_validate(dict(scenario) | {"nodes": nodes, "stages": stages})


def test_a_target_beyond_the_pace_names_the_stage_and_the_limit():
    scenario = without_pumps(two_streets(2050, 2050), co2_cap_t=0.0, max_new_line_m=40.0)
    with pytest.raises(InfeasibleError) as raised:
        searched(scenario)
    (fault,) = raised.value.faults
    assert (fault.place, fault.path) == ("Stage 2040 (stages, entry 2.max_new_line_m)", ("stages", 1, "max_new_line_m"))
    assert "CO2 cap of 0 t" in fault.problem and "about 60 m more" in fault.problem
    (unproven,) = explain(stage_problems(scenario), False, None, 60)
    assert unproven.path == fault.path and "no path that was found" in unproven.problem


def test_too_little_money_and_a_share_out_of_reach_are_named_too():
    poor = without_pumps(two_streets(2050, 2050), 2035, max_investment=4000.0)
    problems = {fault.path[-1]: fault.problem for fault in explain(stage_problems(poor), True, None, 60)}
    assert "Its demand" in problems["max_investment"] and "6,000 EUR more" in problems["max_investment"]
    dirty = without_pumps(two_streets(2050, 2050), 2035, min_renewable_shares={"mains": 0.5})
    (fault,) = explain(stage_problems(dirty), True, None, 60)
    assert fault.path == ("stages", 1, "min_renewable_shares") and "at any pace" in fault.problem


def test_a_cancel_keeps_the_best_whole_path(monkeypatch):
    monkeypatch.setattr("domes_core.studies.pathway.search.SMALL_PARTS", 0)
    said = [""]
    path = searched(chain(), lambda: "best path" in said[-1], lambda _, text: said.append(text))
    assert path.discounted_cost == pytest.approx(63_000) and "cancelled" in path.notes[0]
    with pytest.raises(NoPlanFoundError, match="cancelled"):
        searched(chain(), lambda: True)


@pytest.mark.parametrize(
    ("stages", "words"),
    [
        ([], "no stages"),
        (TWO[::-1], "Stage 2030 .* follows the stage of 2040"),
        ([{"year": 2030, "co2_factors": {"gaz": 1}}], "no carrier 'gaz'.*gas"),
        ([{"year": 2030, "min_renewable_shares": {"heat": 1}}], "no network 'heat'"),
    ],
)
def test_bad_stages_are_refused(stages, words):
    with pytest.raises(ScenarioError, match=words):
        domes_core.pathway(boiler_house(20, stages))
