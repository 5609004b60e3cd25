import numpy as np
import pytest
from pytest import approx

from domes_core.scenario.columns import BUILDING_TYPE_NAMES
from domes_core.scenario.edits.catalogue import add_standard
from domes_core.scenario.edits.node_edits import changed, update_nodes
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft
from domes_core.scenario.schema import Demand, Tables
from domes_core.timeseries.profiles import profile, too_cool_for
from domes_core.timeseries.solar import collector_w_m2
from domes_core.timeseries.weather import MONTH_OF_DAY, air_temperature_c, typical_weather
from domes_core.timeseries.year import TOO_COOL, hourly_year

SIX = read_draft(EXAMPLES["six_nodes"])
PADOVA_C = air_temperature_c(SIX.weather)


def months(hourly):
    return np.bincount(MONTH_OF_DAY.repeat(24), hourly) / hourly.sum()


@pytest.mark.parametrize("kind", BUILDING_TYPE_NAMES)
def test_cooling_falls_in_each_hemispheres_summer(kind):
    north = profile(f"{kind}_cooling", PADOVA_C)
    south = profile(f"{kind}_cooling", air_temperature_c(typical_weather(151, -34)))
    assert months(north)[4:9].sum() > 0.75
    assert months(south)[[10, 11, 0, 1, 2]].sum() > 2 / 3
    assert 11 <= north.reshape(365, 24).sum(axis=0).argmax() <= 20
    assert not too_cool_for(f"{kind}_cooling", PADOVA_C)


def test_offices_rest_at_weekends_and_a_hospital_needs_some_cooling_in_winter():
    offices = profile("offices_cooling", PADOVA_C)[: 52 * 168].reshape(52, 7, 24).sum(axis=(0, 2))
    assert offices[5:].max() < 0.3 * offices[:5].min()
    assert profile("hospital_cooling", PADOVA_C).min() > 0 == profile("residential_cooling", PADOVA_C).min()


@pytest.mark.parametrize(("lat", "warned"), [(45, False), (70, True), (-78, True)])
def test_a_cold_climate_keeps_the_stated_total_in_its_warmest_hours_and_says_so(lat, warned):
    demand = Demand(profile="residential_cooling", annual_mwh=10)
    scenario = changed(add_standard(SIX, "carriers", "cooling"), weather=typical_weather(11, lat))
    year = hourly_year(update_nodes(scenario, ["2"], demand={"cooling": demand}))
    kw, air_c = year.demand_kw(demand), year.values("air_temperature_c")
    assert kw.sum() == approx(10_000)
    assert air_c[kw > 0].min() > air_c.mean()
    assert (TOO_COOL in year.notes) == warned


def test_the_collector_curve_by_hand():
    """775 - 3.91 x 40 - 0.0081 x 1,600 = 605.64. At 200 W/m2 it would lose more than it gains."""
    assert collector_w_m2(np.array([1000, 1000, 200]), np.array([0, 40, 40])) == approx([775, 605.64, 0])


def test_solar_heat_and_the_ground_follow_the_weather():
    scenario = add_standard(add_standard(SIX, "technologies", "solar_thermal"), "technologies", "ground_heat_pump")
    year = hourly_year(scenario)
    heat = year.values("solar_heat_yield")
    # Of the 1,354 kWh/m2 on level ground, flat plates at 60 degrees C deliver about a third.
    assert 0.25 < 0.7 * heat.sum() / 1354 < 0.45
    assert months(heat)[6] > 4 * months(heat)[11]
    assert not heat.reshape(365, 24)[:, :4].any()
    assert year.values("ground_temperature_c") == approx(13.55, abs=0.05)
    south = hourly_year(changed(scenario, weather=typical_weather(151, -34))).values("solar_heat_yield")
    assert months(south)[11] > 1.5 * months(south)[5]

    sun = np.zeros(8760)
    sun[4332] = 800
    measured = Tables({"irradiance_w_m2": sun, "air_temperature_c": np.full(8760, 7.0)})
    year = hourly_year(scenario.model_copy(update={"tables": measured}))
    assert np.flatnonzero(year.values("solar_heat_yield")).tolist() == [4332]
    assert year.values("ground_temperature_c")[0] == 7
