"""When a measure pays, in one year and on a path. Interest is 0, and 100 days of the year are cold."""

from dataclasses import replace

import numpy as np
import pytest

from domes_core.bounds.branching import least_cost
from domes_core.errors import AuditError
from domes_core.results.audit import audit
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.edits.renovation import default_measure, offer_renovation
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft
from domes_core.scenario.schema import Time
from domes_core.studies.full_year.check import check_year
from tests.cases import UNAIDED, allows, converter, district, problem_of, sizes, solved
from tests.studies.pathway.districts import folded, whole

LOAD = np.r_[np.full(100 * 24, 12.0), np.full(265 * 24, 2.0)]
"""10 kW of space heat, and 2 kW of hot water."""


def homes(cost_m2, scales=(1,), **top):
    """Saving 40 % spares 9,600 kWh at 0.1, and 4 kW of boiler at 10 a year: 1,000 a year, or 200 per m² in 20 years."""
    walls = {"kind": "renovation", "carrier": "heat", "saves": 0.4, "cost_per_size": cost_m2, "lifetime_years": 20}
    nodes = {
        f"h{i}": {
            "demand": {"heat": {"shape": "load", "annual_mwh": scale * LOAD.sum() / 1000}},
            "technologies": allows(boiler=50, walls=100),
        }
        for i, scale in enumerate(scales)
    }
    return district(
        nodes,
        columns={"load": LOAD},
        days=(1,) * 100 + (200,) * 265,
        carriers={"gas": {"import_price": 0.1, "everywhere": True}, "heat": {}},
        technologies={"boiler": converter("gas", "heat", cost=100, lifetime_years=10), "walls": walls},
        **top,
    )


UNRENOVATED = 0.1 * LOAD.sum() + 120


@pytest.mark.parametrize("how", [{}, {"method": "evolution", "evaluations": 40, "tuning": UNAIDED}])
def test_a_measure_pays_below_200_eur_a_square_metre_and_lowers_the_peak(how):
    assert sizes(solved(homes(201), **how)) == pytest.approx({("h0", "boiler"): 12})
    plan = solved(homes(199), **how)
    assert sizes(plan) == pytest.approx({("h0", "boiler"): 8, ("h0", "walls"): 100})
    assert plan.annual_cost == pytest.approx(UNRENOVATED - 5)


def test_each_building_saves_its_own_share_in_the_model_the_bound_and_the_full_year():
    scenario = homes(300, scales=(1, 2))
    plan = solved(scenario)
    assert sizes(plan) == pytest.approx({("h0", "boiler"): 12, ("h1", "boiler"): 16, ("h1", "walls"): 100})
    assert plan.annual_cost == pytest.approx(3 * UNRENOVATED - 500)
    assert least_cost(problem_of(scenario), np.inf, 0, False) <= plan.annual_cost * (1 + 1e-9)
    check = check_year(plan, workers=1)
    assert check.holds and check.annual_cost == pytest.approx(plan.annual_cost)


def test_the_audit_refuses_half_a_measure_and_a_saving_that_is_not_its_share():
    plan = solved(homes(100))
    boiler, walls = plan.units
    with pytest.raises(AuditError, match="below its least size"):
        audit(replace(plan, units=(boiler, replace(walls, size=50))))
    with pytest.raises(AuditError, match="does not save its share"):
        audit(replace(plan, units=(boiler, replace(walls, output_kw={"heat": walls.output_kw["heat"] + 1}))))


@pytest.mark.parametrize("planned", [whole, folded])
def test_a_path_renovates_when_gas_has_risen_and_the_larger_home_first(planned):
    """It costs 1,700 a year, and saves 1,000 or 1,100, or with dear gas 1,960 or 2,156. One home a stage may get it."""
    dear = {"import_prices": {"gas": 2}, "max_renovations_a_year": 0.1}
    path = planned(homes(340, scales=(1, 1.1), stages=[{"year": 2030}, {"year": 2040, **dear}, {"year": 2050, **dear}]))
    assert [(work.year, work.node) for work in path.works if work.name == "walls"] == [(2040, "h1"), (2050, "h0")]


def test_measures_may_not_save_more_than_all_or_what_is_not_needed():
    scenario = homes(100)
    walls, node = scenario.technologies["walls"], scenario.nodes[0]
    more = {"roof": changed(walls, saves=0.7), "odd": changed(walls, carrier="gas")}
    node = changed(node, technologies=node.technologies | allows(roof=100, odd=100))
    faults = find_faults(changed(scenario, technologies=scenario.technologies | more, nodes=(node,)))
    assert [fault.path[-1] for fault in faults] == ["roof", "odd"] and "110 %" in faults[0].problem


def test_the_defaults_follow_age_and_type_and_lower_the_design_peak():
    village = read_draft(EXAMPLES["village"])
    flats, house = village.nodes[:2]
    found = [default_measure(changed(house, construction_year=year)) for year in (1900, 1975, 1990)]
    assert [(m.saves, m.cost_per_size) for _, m in found] == [(0.44, 297), (0.41, 242), (0.19, 239)]
    assert default_measure(changed(house, construction_year=2005)) is None
    assert default_measure(flats)[1].cost_per_size == 121
    alone = changed(village, nodes=(flats,), streets=(), time=Time(typical_days=1))
    before, after = (sizes(solved(scenario)) for scenario in (alone, offer_renovation(alone)))
    assert after[flats.id, "insulation_flats_to_1978"] == 1100
    assert 0.59 < after[flats.id, "heat_pump"] / before[flats.id, "heat_pump"] < 0.7
