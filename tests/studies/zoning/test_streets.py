import math

import pytest
from pytest import approx

from domes_core.errors import DomesError
from domes_core.results.margins import GRADES
from domes_core.studies.zoning.appraisal import appraisal
from domes_core.studies.zoning.streets import street_margins
from tests.cases import allows, solved
from tests.street_cases import lanes, lanes_plan


def by_name(plan):
    return {(one.name, one.built): one for one in street_margins(plan).stretches}


def test_a_streets_margin_is_that_by_hand():
    main, far = street_margins(lanes_plan()).stretches
    assert (main.name, main.built, main.buildings, main.connected, main.length_m) == (
        "Main Street",
        True,
        ("a", "b"),
        2,
        200,
    )
    assert main.demand_kwh == approx(30 * 8760)
    assert (main.margin.annual_eur, main.margin.share) == approx((720 + 550 - 400 - 200, 670 / 2020))
    assert (far.built, far.connected, far.margin.way_m) == (False, 0, 300)
    assert (far.margin.annual_eur, far.margin.share) == approx((465 - 600, -135 / 670))
    assert [GRADES[one.margin.grade] for one in (main, far)] == ["Very likely", "Very unlikely"]
    buildings = appraisal(lanes_plan(), "mains").of_building
    assert [buildings(node).annual_eur for node in "abc"] == approx([720, 550 - 200, 465 - 600])


SIZES = [
    {"name": "Thin", "capacity_kw": 12, "cost_per_m": 1, "loss_w_m": 2},
    {"name": "Thick", "capacity_kw": 32, "cost_per_m": 1.5, "loss_w_m": 3},
    {"name": "Trunk", "capacity_kw": 90, "cost_per_m": 3, "loss_w_m": 4},
]
CASES = {
    "as by hand": {},
    "no network pays": {"wood_fixed": 1000},
    "the main must grow": {"network": {"sizes": SIZES}},
    "losses and a price by the kW": {"network": {"cost_per_m": 1.5, "cost_per_kw_m": 0.02, "loss_per_m": 1e-4}},
    "the cheap plant is at its limit": {
        "network": {"cost_per_m": 1.4},
        "plant": allows(wood_boiler=30, peak_boiler=99),
    },
    "the plant exists": {"plant": allows(wood_boiler={"max_size": 50, "existing_size": 50})},
}


@pytest.mark.parametrize("case", CASES)
def test_a_margin_is_what_solving_again_with_the_street_forced_or_forbidden_changes(case):
    plan = solved(lanes(**CASES[case]))
    stretches = street_margins(plan).stretches
    assert len(stretches) == 2
    for stretch in stretches:
        changed = {
            "main" if stretch.name == "Main Street" else "far": {"build": "forbidden" if stretch.built else "forced"}
        }
        loss = solved(lanes(**CASES[case], **changed)).annual_cost - plan.annual_cost
        assert loss > 1
        assert stretch.margin.annual_eur == approx(loss if stretch.built else -loss, abs=2)


def test_a_forced_street_shows_its_loss_and_a_forbidden_one_has_no_margin():
    forced = by_name(solved(lanes(far={"build": "forced"})))["Far Lane", True]
    assert forced.margin.annual_eur == approx(465 - 600)
    assert by_name(solved(lanes(far={"build": "forbidden"})))["Far Lane", False].margin is None


def test_a_street_beyond_the_plants_limit_and_one_with_no_other_supply_have_no_finite_margin():
    found = by_name(solved(lanes(plant=allows(wood_boiler=31), a={"technologies": allows(substation=100)})))
    assert [one.margin.annual_eur for one in found.values()] == [math.inf, -math.inf]
    assert [one.margin.grade for one in found.values()] == [0, 3]


def test_only_a_network_that_buildings_may_choose_is_graded():
    with pytest.raises(DomesError, match="Give one of mains"):
        street_margins(lanes_plan(), "gas")
