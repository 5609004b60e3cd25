from dataclasses import astuple

import numpy as np
import pytest

from domes_core.scenario.edits.catalogue import catalogue
from domes_core.scenario.edits.node_edits import update_nodes
from domes_core.scenario.schema import Carnot, CarnotCorrection, Demand, Tables
from domes_core.timeseries import summaries
from domes_core.timeseries.year import hourly_year
from tests.full_district import full_district

FULL = full_district()


def test_totals_are_those_that_the_optimiser_gets():
    scenario = update_nodes(FULL, ["hub"], demand={"heat": Demand(shape="load", annual_mwh=26.28)})
    loads = summaries.Loads(scenario)
    totals = loads.totals_kw(scenario.nodes)
    assert totals["heat"][:2] == pytest.approx([3, 6])
    assert totals["electricity"] == pytest.approx(hourly_year(FULL).demand_kw(FULL.nodes[1].demand["electricity"]))
    assert (loads.annual_mwh(Demand(shape="load")), loads.peak_kw(Demand(shape="load"))) == (13.14, 2)


def test_a_demand_with_a_fault_hides_no_other():
    scenario = update_nodes(FULL, ["hub"], demand={"gas": Demand(shape="spare"), "cooling": Demand(shape="gone")})
    assert set(summaries.Loads(scenario).totals_kw(scenario.nodes)) == {"heat", "electricity"}


def test_errors_when_one_day_of_ten_times_the_demand_is_left_out():
    real = np.repeat([1.0] * 364 + [10.0], 24)
    missed = 9 / 365**0.5 / 10
    assert astuple(summaries.errors(real, (1,) * 365)) == pytest.approx((-9 / 374, -0.9, missed, missed))
    assert astuple(summaries.errors(real, (1,) * 364 + (365,))) == (0, 0, 0, 0)


def test_days_in_another_order_have_the_same_duration_curve():
    found = summaries.errors(np.repeat([1.0] * 364 + [10.0], 24), (365,) + (1,) * 364)
    assert (found.duration_curve, found.hourly) == (0, pytest.approx(0.9 * (2 / 365) ** 0.5))


def test_the_chp_s_efficiencies_at_least_and_full_load():
    loads, shares = summaries.part_load(catalogue().technologies["chp"], "gas", 100, {"electricity": 1, "heat": 1})
    gas_kw = np.array([74.55, 104.55]) / 0.41
    assert loads[[0, -1]] == pytest.approx([0.7, 1])
    assert shares["electricity"][[0, -1]] == pytest.approx([70, 100] / gas_kw)
    assert shares["heat"][[0, -1]] == pytest.approx((0.51 * gas_kw - 7.29) / gas_kw)


def test_the_heat_pump_s_cop():
    carnot = summaries.hourly_values(FULL, CarnotCorrection(carnot=Carnot(supply_c=76.85, source_c=6.85)))
    assert carnot == pytest.approx(np.full(8760, 5))
    _, shares = summaries.part_load(catalogue().technologies["heat_pump"], "electricity", 100, {"heat": 5})
    assert shares["heat"][-1] == pytest.approx(100 / (22.1 / 0.56))
    assert summaries.hourly_values(FULL, CarnotCorrection(carnot=Carnot(supply_c=1.5, source_c="load"))) is None


def test_a_chiller_s_lift_is_from_its_supply_up_and_never_below_the_least():
    chiller = Carnot(supply_c=6.85, source_c=34.85, cooling=True)
    assert summaries.hourly_values(FULL, CarnotCorrection(carnot=chiller))[0] == pytest.approx(280 / 28)
    winter = Carnot(supply_c=6.85, source_c=0, cooling=True, min_lift_k=14)
    assert summaries.hourly_values(FULL, CarnotCorrection(carnot=winter))[0] == pytest.approx(280 / 14)


def test_the_week_of_prices_begins_on_a_monday_of_its_month():
    def noons(node, month):
        return summaries.week_in(summaries.prices(FULL, "electricity", node)["import_price"], month)[12::24].tolist()

    assert noons(None, 11) == pytest.approx([0.4] * 5 + [0.22] * 2)
    assert noons(None, 10) == pytest.approx([0.22] * 7)
    assert noons(FULL.nodes[0], 7) == [0.25] * 5 + [0.15] * 2
    assert list(summaries.prices(FULL.model_copy(update={"tables": Tables()}), "electricity", None)) == ["export_price"]
