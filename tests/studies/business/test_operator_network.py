"""The operator's best network in the lanes of `tests/street_cases.py`, by hand.

At the price `daily(x)`, house a pays 480 x and costs the operator 660 with its main. House b pays 240 x and costs 490,
and house c pays 120 x and costs 805. The plant's fixed cost is 200.
"""

import json

import pytest
from pytest import approx

from domes_core import ScenarioError, best_for_operator, business_case, read_plan
from domes_core.commands.business import operator
from domes_core.scenario.files.load_save import save_scenario
from tests.cases import allows, daily
from tests.street_cases import lanes, lanes_plan


def best(district, x, **more):
    return best_for_operator(district, price=daily(x), years=1, workers=1, **more)


def customers(plan):
    return "".join(unit.node for unit in plan.units if unit.technology == "substation")


@pytest.mark.parametrize(
    ("x", "more", "joined", "value"),
    [(1.9, {}, "a", 52), (8, {}, "abc", 4565), (1.9, {"standing_charge": 100}, "ab", 218)],
)
def test_it_connects_those_who_pay(x, more, joined, value):
    plan = best(lanes(), x, **more)
    assert (customers(plan), business_case(plan).yearly_value) == (joined, approx(value))


def test_below_its_cost_it_builds_nothing_though_the_district_would():
    assert (customers(best(lanes_plan(), 1)), customers(lanes_plan())) == ("", "ab")


def test_a_building_that_must_connect_does_so_at_a_loss():
    plan = best(lanes(c={"connect": {"mains": "must"}}), 2.5)
    assert (customers(plan), business_case(plan).yearly_value) == ("abc", approx(-55))


def test_the_command_leaves_out_a_building_that_has_no_plant_of_its_own(tmp_path, capsys):
    save_scenario(lanes(c={"technologies": allows(substation=100)}), tmp_path / "lanes.yaml")
    operator(tmp_path / "lanes.yaml", tmp_path / "best", daily(2.5), 1, workers=1)
    assert json.loads((tmp_path / "best/business.json").read_text())["yearly_value"] == approx(450)
    assert "1 building that the operator does not connect" in read_plan(tmp_path / "best").scenario.description
    assert "earns its operator 450 € a year" in capsys.readouterr().out


def test_it_needs_a_tariff():
    with pytest.raises(ScenarioError, match="State a unit price"):
        best_for_operator(lanes())
