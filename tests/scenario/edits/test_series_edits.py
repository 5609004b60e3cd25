import re

import numpy as np
import pytest

from domes_core.errors import ScenarioError
from domes_core.scenario.edits import series_edits
from domes_core.scenario.edits.tariff_edits import set_tariff
from domes_core.scenario.schema import Demand, Time
from tests.full_district import full_district

FULL = full_district()
FLAT = np.full(8760, 2.0)


@pytest.mark.parametrize("old", ["load", "price"])
def test_a_column_is_renamed_wherever_it_is_named(old):
    renamed = series_edits.rename_column(FULL, old, "other")
    assert renamed.model_dump_json() == re.sub(f'"{old}"(?!:)', '"other"', FULL.model_dump_json())
    assert renamed.tables.columns["other"] is FULL.tables.columns[old]


def test_a_column_that_is_called_like_a_carrier_leaves_the_carrier_alone():
    assert series_edits.rename_column(series_edits.rename_column(FULL, "load", "heat"), "heat", "load") == FULL


def test_only_a_column_that_nothing_needs_is_removed():
    assert list(series_edits.remove_column(FULL, "spare").tables.columns) == ["load", "price"]
    with pytest.raises(ScenarioError, match="needed by Carrier electricity"):
        series_edits.remove_column(FULL, "price")
    measured = series_edits.put_columns(FULL, {"air_temperature_c": FLAT})
    assert series_edits.remove_column(measured, "air_temperature_c") == FULL
    with pytest.raises(ScenarioError, match="needed by Node home"):
        series_edits.remove_column(measured.model_copy(update={"weather": None}), "air_temperature_c")


def test_a_meter_is_one_building_s_demand_or_the_pattern_of_several():
    one = series_edits.use_meter(FULL, ["home"], "electricity", "load", FLAT)
    assert one.nodes[1].demand["electricity"] == Demand(shape="load 2")
    assert one.tables.columns["load"] is FULL.tables.columns["load"]
    two = series_edits.use_meter(FULL, ["hub", "home"], "electricity", "meter", FLAT)
    assert [node.demand["electricity"].annual_mwh for node in two.nodes[:2]] == [None, 14]
    with pytest.raises(ScenarioError, match="below 0"):
        series_edits.use_meter(FULL, ["home"], "heat", "meter", -FLAT)


def test_metered_buildings_keep_their_own_totals_when_several_get_one_meter():
    both = series_edits.use_meter(FULL, ["hub"], "heat", "own", FLAT)
    both = series_edits.use_meter(both, ["hub", "home"], "heat", "shared", 50 * FLAT)
    totals = [(node.demand["heat"].shape, node.demand["heat"].annual_mwh) for node in both.nodes[:2]]
    assert totals == [("shared", 17.52), ("shared", 13.14)]


def test_a_typed_total_is_no_estimate_and_a_type_needs_one():
    typed = series_edits.set_annual(FULL, ["home", "hub"], "electricity", 20)
    assert typed.nodes[1].demand["electricity"] == Demand(
        profile="shop_electricity", annual_mwh=20, full_load_hours=3500
    )
    assert typed.nodes[0].demand == {}
    with pytest.raises(ScenarioError, match="needs the annual demand"):
        series_edits.set_annual(FULL, ["home"], "electricity", None)


def test_a_building_without_demand_stays_a_building():
    scenario = FULL
    for carrier in ("heat", "electricity"):
        scenario = series_edits.set_demand(scenario, ["home"], carrier, lambda _: None)
    assert (scenario.nodes[1].demand, scenario.nodes[1].role) == ({}, "building")


def test_typical_days_and_a_day_map_exclude_each_other_and_keep_the_added_days():
    added = {"peak_days": False, "extra_days": (20, 200), "whole_year": True}
    clustered = series_edits.set_typical_days(FULL, 6)
    assert (clustered.time, clustered.tables.day_map) == (Time(typical_days=6, **added), None)
    mapped = series_edits.set_day_map(clustered, [7] * 365)
    assert (mapped.time, mapped.tables.day_map) == (Time(day_map="days.csv", **added), (7,) * 365)


def test_a_column_that_only_a_node_s_limit_follows_is_needed():
    limited = set_tariff(series_edits.put_columns(FULL, {"cap": FLAT}), "gas", ["home"], max_import_kw="cap")
    with pytest.raises(ScenarioError, match="needed by Node home"):
        series_edits.remove_column(limited, "cap")


def test_extra_days_are_kept_in_order_and_once():
    assert series_edits.set_time(FULL, extra_days=[9, 3, 9]).time.extra_days == (3, 9)
