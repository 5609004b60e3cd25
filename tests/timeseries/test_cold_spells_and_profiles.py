"""The design temperature, holidays, standard load profiles, stated peaks, and estimates by age and climate."""

import warnings
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from domes_core.errors import ScenarioError
from domes_core.importers import suggestions
from domes_core.importers.following import settled
from domes_core.importers.series.weather import read_weather, with_weather
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.edits import series_edits
from domes_core.scenario.edits.catalogue import catalogue
from domes_core.scenario.edits.node_edits import changed, update_nodes
from domes_core.scenario.rules import design_peaks_kw
from domes_core.scenario.schema import Carrier, Demand, Node, Scenario, Tables
from domes_core.timeseries import estimates
from domes_core.timeseries.profiles import BUILDING_TYPES, profile
from domes_core.timeseries.standard_profiles import standard_profile
from domes_core.timeseries.summaries import Loads
from domes_core.timeseries.typical_days import day_map
from domes_core.timeseries.weather import (
    MONTH_DAYS,
    MONTH_OF_DAY,
    air_temperature_c,
    coldest_two_days_c,
    typical_weather,
)
from domes_core.timeseries.year import hourly_year
from domes_core.workspace.districts import Workspace
from domes_core.workspace.open_district import OpenDistrict

FRANCONIA = (10.0, 49.9)


def house(weather=None, **demand):
    heat = Demand(**{"profile": "single_house_heat", "annual_mwh": 20} | demand)
    node = Node(id="a", lon=10, lat=49.9, floor_area_m2=100, demand={"heat": heat})
    weather = weather or typical_weather(*FRANCONIA)
    return Scenario(format=1, weather=weather, carriers={"heat": Carrier(import_price=0.1)}, nodes=(node,))


def heat_kw(scenario):
    return hourly_year(scenario).demand_kw(scenario.nodes[0].demand["heat"])


def reference_year(region):
    name = f"TRY2010_{region:02}_Jahr.dat"
    return read_weather((files("demandlib") / "vdi" / "resources_weather" / name).read_bytes(), name)


@pytest.mark.parametrize(
    ("place", "design_c"), [(FRANCONIA, -12), (FRANCONIA, -24), ((25, 65), -32), ((147, -43), -2), ((12, 42), -3)]
)
def test_the_cold_spell_reaches_the_design_temperature_on_working_days_and_keeps_the_normals(place, design_c):
    weather = changed(typical_weather(*place), design_temperature_c=design_c)
    daily_c = air_temperature_c(weather).reshape(365, 24).mean(axis=1)
    assert (daily_c[1:] + daily_c[:-1]).min() / 2 == approx(design_c, abs=1e-6)
    assert daily_c.argmin() % 7 < 5
    assert np.bincount(MONTH_OF_DAY, daily_c) / MONTH_DAYS == approx(weather.temperature_c, abs=1e-3)


def test_a_new_district_gets_its_countrys_ways_and_one_without_the_keys_keeps_its_hours():
    german, danish = typical_weather(*FRANCONIA), typical_weather(10.2, 56.15)
    assert (german.design_temperature_c, german.standard_profiles, danish.standard_profiles) == (-11, True, False)
    assert german.holidays == (1, 89, 92, 121, 130, 141, 276, 359, 360)  # Easter is on 1 April.
    assert 276 not in danish.holidays and 359 in danish.holidays
    assert typical_weather(-30, 40).holidays == ()
    stored = changed(german, design_temperature_c=None, holidays=(), standard_profiles=False)
    assert 20_000 / heat_kw(house(stored)).max() == approx(1432.4049185)
    assert coldest_two_days_c(air_temperature_c(stored)) > -5


@pytest.mark.parametrize("kind", BUILDING_TYPES)
@pytest.mark.parametrize("standard", [False, True])
def test_the_design_day_is_the_peak_and_a_typical_day(kind, standard):
    scenario = house(changed(typical_weather(*FRANCONIA), standard_profiles=standard), profile=f"{kind}_heat")
    year, peak_day = hourly_year(scenario), heat_kw(scenario).argmax() // 24
    assert year.columns["air_temperature_c"].reshape(365, 24)[peak_day].min() < -11
    assert peak_day + 1 in day_map(scenario, year)


def test_the_design_load_flattens_cold_days_and_keeps_their_heat():
    air_c = air_temperature_c(typical_weather(*FRANCONIA))
    free, held = (profile("single_house_heat", air_c, (), design_c).reshape(365, 24) for design_c in (None, -11))
    assert held.sum(axis=1) == approx(free.sum(axis=1))
    assert held[120:270] == approx(free[120:270])
    assert held.max() < 0.7 * free.max()


@pytest.mark.parametrize("make", [profile, standard_profile])
@pytest.mark.parametrize("name", ["offices_electricity", "offices_heat"])
def test_a_holiday_is_a_sunday(make, name):
    days = make(name, np.full(8760, 5.0), (10,)).reshape(365, 24)
    assert days[9] == approx(days[13])
    assert days[9].sum() < 0.97 * days[8].sum()


def test_standard_heat_follows_the_published_curve_in_any_cold_and_leaves_warnings_alone():
    def curve(c):  # The BDEW's for a house in Germany, out of the wind.
        return 3.0469695 / (1 + (-37.1833141 / (c - 40)) ** 5.6727847) + 0.1163157

    filters, air_c = list(warnings.filters), np.repeat([-30.0, -10, 0, 12, 45], 73 * 24)
    daily = standard_profile("single_house_heat", air_c, ()).reshape(365, 24).sum(axis=1)[40::73]
    assert daily / daily[2] == approx([curve(c) / curve(0) for c in (-20, -10, 0, 12, 39)], rel=5e-3)
    assert warnings.filters == filters


def test_standard_electricity_is_the_published_table_an_hour_earlier_in_summer():
    table = pd.read_csv(files("demandlib") / "bdew" / "bdew_data" / "g25.csv", header=[0, 1])
    january, july = (table[month, "WT"].to_numpy().reshape(24, 4).sum(axis=1) for month in ("Januar", "Juli"))
    days = standard_profile("shop_electricity", np.zeros(8760), ()).reshape(365, 24)
    scale = january[0] / days[1, 0]
    assert scale * days[1] == approx(january)
    assert scale * days[190] == approx(np.roll(july, -1))


@pytest.mark.parametrize("peak_kw", [20_000 / 8760, 4, 11, 60, 5000])
def test_a_stated_peak_is_met_in_any_weather_and_the_hours_follow_the_weather(peak_kw):
    before = series_edits.set_peak(house(), ["a"], "heat", peak_kw)
    after = with_weather(before, reference_year(13))
    for scenario in (before, after):
        kw, demand = heat_kw(scenario), scenario.nodes[0].demand["heat"]
        assert (kw.max(), kw.sum(), Loads(scenario).peak_kw(demand)) == approx((peak_kw, 20_000, peak_kw))
        assert not demand.diversified
    if peak_kw > 3:
        assert heat_kw(after).argmax() == heat_kw(with_weather(house(), reference_year(13))).argmax()
        assert heat_kw(after).argmax() != heat_kw(before).argmax()


def test_a_stated_peak_is_the_buildings_own_so_simultaneity_does_not_raise_it():
    mean = changed(house(), simultaneity=0.5, carriers={"heat": Carrier()})
    stated = series_edits.set_peak(mean, ["a"], "heat", 11)
    assert design_peaks_kw(mean, hourly_year(mean).demand_kw) == {("a", "heat"): 2 * heat_kw(mean).max()}
    assert design_peaks_kw(stated, hourly_year(stated).demand_kw) == {}


def test_a_peak_below_the_mean_or_beside_a_series_is_refused():
    with pytest.raises(ScenarioError, match=r"at least the mean, 2\.28 kW"):
        series_edits.set_peak(house(), ["a"], "heat", 2)
    both = house(profile=None, shape="air_temperature_c", full_load_hours=2000)
    assert [fault.problem for fault in find_faults(both)] == ["A series has its own full-load hours."]


def test_the_frozen_shape_of_an_earlier_import_stays_until_the_weather_is_replaced():
    shape = np.where(np.arange(8760) < 1500, 1.0, 0.0)
    stored = changed(
        house(profile=None, shape="single_house_heat_1500h"), tables=Tables({"single_house_heat_1500h": shape})
    )
    assert heat_kw(stored) == approx(shape * 20_000 / 1500)
    after = with_weather(stored, reference_year(13))
    assert after.nodes[0].demand["heat"] == Demand(profile="single_house_heat", annual_mwh=20, full_load_hours=1500)
    assert "single_house_heat_1500h" not in after.tables.columns


def test_a_weather_file_keeps_the_planners_choices_and_says_when_it_is_milder():
    typed = house(changed(typical_weather(*FRANCONIA), design_temperature_c=-14, holidays=(6,)))
    after = with_weather(typed, reference_year(12))
    assert (after.weather.design_temperature_c, after.weather.holidays) == (-14, (6,))
    assert any("no reserve for a harder winter" in note for note in hourly_year(after).notes)
    assert with_weather(house(), reference_year(15)).weather.design_temperature_c == -17


def test_the_reference_climate_is_potsdams():
    potsdam = with_weather(house(), reference_year(4)).weather
    assert estimates.degree_days(potsdam) == approx(estimates.REFERENCE_DEGREE_DAYS, abs=1)


def test_an_estimate_follows_age_and_climate_and_a_typed_total_does_not(tmp_path):
    def steady(degree_days):
        return changed(typical_weather(*FRANCONIA), temperature_c=(15 - degree_days / 365,) * 12)

    def mwh():
        return opened.scenario.nodes[0].demand["heat"].annual_mwh

    reference = estimates.REFERENCE_DEGREE_DAYS
    opened = OpenDistrict.create(Workspace(tmp_path), suggestions.estimate_demand(house(steady(reference)), ["a"]))
    assert mwh() == approx(14)  # 100 m2 at 140 kWh, of which 2.1 MWh are hot water.
    opened.apply(lambda s: changed(s, weather=steady(reference / 2)))
    assert mwh() == approx(2.1 + 11.9 / 2)
    opened.apply(lambda s: update_nodes(s, ["a"], construction_year=2005))
    assert mwh() == approx(2.1 + 11.9 / 2 * 44 / 161, abs=1e-3)
    opened.apply(lambda s: series_edits.set_annual(s, ["a"], "heat", mwh()))
    opened.apply(lambda s: changed(s, weather=steady(reference)))
    assert mwh() == approx(2.1 + 11.9 / 2 * 44 / 161, abs=1e-3)


def test_largest_sizes_follow_an_estimate_that_follows_the_age():
    bare = changed(catalogue(), nodes=house().nodes, weather=house().weather)
    old = suggestions.allow_usual(suggestions.estimate_demand(bare, ["a"]), ["a"])
    new = settled(old, update_nodes(old, ["a"], construction_year=2020))
    before, after = (scenario.nodes[0].technologies["boiler"].max_size for scenario in (old, new))
    assert after < 0.5 * before
