from pytest import approx

from domes_core.results.plan import Plan
from domes_core.results.reference import reference_case
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import load_scenario
from domes_core.timeseries.year import hourly_year
from tests.cases import allows, converter, daily, district, hours, needs


def reference(scenario, days=tuple(range(1, 366))):
    return reference_case(Plan(scenario, hourly_year(scenario), days, (), (), (), 0, 0, 0))


def test_the_papers_reference_over_the_whole_year():
    """Table 4 with 90 % boilers and the grid: 1,277.6 t as printed, and 782.6 kEUR at Table 10's prices."""
    found = reference(load_scenario(EXAMPLES["padova"]))
    assert found.co2_t == approx(1277.6, abs=0.05)
    assert found.operating_cost == approx(782_600, abs=50)


def test_the_acceptance_district(shared):
    scenario = load_scenario(shared / "districts/padova.yaml")
    assert reference(scenario).co2_t == approx(1277.6, abs=0.05)
    assert reference(scenario, scenario.tables.day_map).co2_t == approx(1259.0, abs=0.05)


def heated(**top):
    return district(
        {"house": {"demand": needs("heat", "d"), "technologies": allows(boiler=1)}},
        columns={"d": hours((0, 4, 10))},
        carriers={"gas": {"import_price": daily(1), "import_co2": 1}, "power": {"import_price": daily(3)}, "heat": {}},
        **top,
    )


PLANTS = {"boiler": converter("gas", "heat", 0.8, 2, fixed_cost=5), "pump": converter("power", "heat", 4, 1)}


def test_the_plant_that_the_building_may_have_is_sized_to_its_peak():
    found = reference(heated(technologies=PLANTS))
    assert (found.capital_cost, found.operating_cost, found.co2_t) == approx((25, 50, 50 * 0.365))


def test_a_named_technology_wins():
    assert reference(heated(technologies=PLANTS, reference={"heat": "pump"})).annual_cost == approx(10 + 30)


def test_a_demand_that_nothing_simple_meets_is_named():
    assert reference(heated(technologies={})).gaps == ("heat at Node house",)
