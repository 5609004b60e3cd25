from pytest import approx

from domes_core.studies.own_supply import building_costs
from tests.cases import solved
from tests.hand_plan import HOUSE, hand_plan
from tests.street_cases import lanes, lanes_plan


def test_each_building_has_its_own_best_supply_and_its_share_of_the_plan():
    plan = lanes_plan()
    found = building_costs(plan)
    assert {node: (one.network, one.own_plants) for node, one in found.items()} == {
        "a": ("mains", ("boiler",)),
        "b": ("mains", ("boiler",)),
        "c": (None, ("boiler",)),
    }
    assert [one.own_cost for one in found.values()] == approx([1180, 840, 670])
    assert [one.local_cost for one in found.values()] == approx([100, 100, 670])
    assert [one.cost for one in found.values()] == approx([100 + 1150 * 2 / 3, 100 + 1150 / 3, 670])
    assert sum(one.cost for one in found.values()) == approx(plan.annual_cost)


def test_a_building_that_must_connect_still_has_an_own_supply_at_its_own_tariff():
    house = {"connect": {"mains": "must"}, "tariffs": {"gas": {"import_price": 2 / 365, "peak_charge": 3}}}
    found = building_costs(solved(lanes(c=house)))["c"]
    assert (found.network, found.own_cost) == ("mains", approx(500 + 5 * (10 + 48 + 3)))


def test_a_building_without_a_plant_of_its_own_has_none():
    """It bears the chiller, its 219 MWh of power at the public price, the pipe and its tank."""
    found = building_costs(hand_plan())[HOUSE]
    assert (found.own_cost, found.cost) == (
        None,
        approx(23_200 * 0.05 / (1 - 1.05**-20) + 240 + 219_000 * 0.2, rel=1e-6),
    )
