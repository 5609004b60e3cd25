"""The variants of the lanes in `tests/street_cases.py`, by hand.

With wood the district pays 2,020. With gas at the plant, 29 x 30 + 2 x 100 + 2 x 220 + 670 = 2,180, since a wood boiler
is no part of that variant. With no network it pays 1,180 + 840 + 670 = 2,690.
"""

import json

import pytest
from pytest import approx

from domes_core import compare_variants, write_plan
from domes_core.business.variants import read_variants
from domes_core.commands.business import variants
from domes_core.scenario.business import Business
from domes_core.studies.business.households import mean_cost_per_kwh
from domes_core.views.business import variants as views
from tests.business.village import village_plan
from tests.cases import allows, solved
from tests.street_cases import lanes, lanes_plan

BOTH = allows(wood_boiler=1000, peak_boiler=1000)


def costs(found):
    return {variant.source or variant.kind: variant.plan and variant.plan.annual_cost for variant in found.variants}


def test_each_source_the_mix_and_no_network_are_stored_beside_the_plan(tmp_path, capsys):
    write_plan(plan := solved(lanes(plant=BOTH)), tmp_path)
    variants(tmp_path, workers=1)
    found = read_variants(tmp_path, plan)
    assert costs(found) == approx({"wood_boiler": 2020, "peak_boiler": 2180, "mix": 2020, "none": 2690})
    *_, gas, _, none = views.figures(found, Business(years=1), mean_cost_per_kwh)
    assert (gas["customers"], gas["main_share"], gas["investment"]) == approx((2, 1, 150 + 200 + 440 + 550))
    assert (gas["break_even_price"], gas["cost_per_kwh"]) == approx((1510 / 262_800, 2180 / 306_600))
    assert (none["customers"], none["break_even_price"]) == (0, None)
    assert "The cheapest for the district: Best mix (this plan)." in capsys.readouterr().out
    assert read_variants(tmp_path, village_plan()) is None
    stored = tmp_path / "business/variants.json"
    for damaged in ("{", "[]", json.dumps(json.loads(stored.read_text()) | {"format": 2})):
        stored.write_text(damaged)
        assert read_variants(tmp_path, plan) is None


def test_a_plan_without_a_network_is_set_against_one_for_everybody():
    """5,000 + 17 x 35 + 3 x 100 + 2 x 530 = 6,955."""
    found = compare_variants(solved(lanes(wood_fixed=5000)), workers=1)
    assert costs(found) == approx({"wood_boiler": 6955, "mix": 6955, "none": 2690})


@pytest.mark.parametrize(("cancelled", "note"), [(False, "impossible"), (True, "not_found")])
def test_a_variant_without_a_plan_says_why(cancelled, note):
    plan = lanes_plan() if cancelled else solved(lanes(a={"technologies": allows(substation=100)}))
    *_, none = compare_variants(plan, workers=1, cancelled=lambda: cancelled).variants
    assert (none.kind, none.plan, none.note) == ("none", None, note)
