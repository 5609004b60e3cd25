import numpy as np
import pytest

from domes_core.errors import ScenarioError
from domes_core.scenario.columns import BUILDING_TYPE_NAMES, PROFILES
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import load_scenario
from domes_core.scenario.schema import Scenario, Tables
from domes_core.timeseries.profiles import BUILDING_TYPES, profile
from domes_core.timeseries.year import hourly_year

TABLE_4_PEAK_KW = {"2": (20, 30), "4": (45, 70), "9": (160, 350), "12": (75, 125), "28": (50, 110), "34": (30, 42)}


@pytest.fixture(scope="module")
def padova():
    return load_scenario(EXAMPLES["padova"])


def test_padova_has_the_papers_totals_and_nearly_its_peaks(padova):
    year = hourly_year(padova)
    for node in (node for node in padova.nodes if node.id in TABLE_4_PEAK_KW):
        demands = [node.demand[carrier] for carrier in ("electricity", "heat")]
        assert [year.demand_kw(d).sum() / 1000 for d in demands] == pytest.approx([d.annual_mwh for d in demands])
        assert [year.demand_kw(d).max() for d in demands] == pytest.approx(TABLE_4_PEAK_KW[node.id], rel=0.05)
    assert "synthetic" in year.notes[0]


def test_the_series_wins_and_only_used_columns_are_kept(padova):
    given = {"air_temperature_c": np.full(8760, 7.0), "pv_yield": np.full(8760, 0.1), "unused": np.ones(8760)}
    year = hourly_year(padova.model_copy(update={"tables": Tables(given, notes=("A note.",))}))
    assert {name for name in year.columns if not name.startswith("profile:")} == {"air_temperature_c", "pv_yield"}
    assert (year.values("air_temperature_c")[9], year.values("pv_yield")[9]) == (7, 0.1)
    assert year.notes[0] == "A note."
    assert "synthetic" not in " ".join(year.notes)


def test_pv_follows_the_series_own_sunshine(padova):
    sun = np.zeros(8760)
    sun[4332] = 800
    year = hourly_year(padova.model_copy(update={"tables": Tables({"irradiance_w_m2": sun})}))
    assert np.flatnonzero(year.values("pv_yield")).tolist() == [4332]


def test_a_fault_that_only_generated_weather_shows(padova):
    data = padova.model_dump()
    data["technologies"]["heat_pump"]["outputs"]["heat"]["correction"]["carnot"]["supply_c"] = 30
    with pytest.raises(ScenarioError, match=r"heat_pump .* Carnot"):
        hourly_year(Scenario.model_validate(data))


def test_a_missing_column_is_a_fault(padova):
    with pytest.raises(ScenarioError, match="pv_yield"):
        hourly_year(padova.model_copy(update={"weather": None}))


@pytest.mark.parametrize(("air_c", "words"), [(283.0, "283 degrees C"), (np.nan, "no number in row 1 ")])
def test_air_in_kelvin_or_with_gaps_is_a_fault(padova, air_c, words):
    with pytest.raises(ScenarioError, match=words):
        hourly_year(padova.model_copy(update={"tables": Tables({"air_temperature_c": np.full(8760, air_c)})}))


@pytest.mark.parametrize("air_c", [-30.0, 35.0])
def test_every_type_has_profiles_in_any_climate(air_c):
    assert tuple(BUILDING_TYPES) == BUILDING_TYPE_NAMES
    for name in PROFILES:
        shape = profile(name, np.full(8760, air_c))
        assert shape.min() >= 0 if name.endswith("_cooling") else shape.min() > 0
        assert shape.mean() == pytest.approx(1)


def test_a_school_rests_at_weekends_and_in_its_own_hemispheres_summer():
    north = 12 - 8 * np.cos(np.arange(8760) * 2 * np.pi / 8760)
    january, saturday, august = 14, 19, 217
    days = profile("school_electricity", north).reshape(365, 24).sum(axis=1)
    assert days[january] > 1.5 * max(days[saturday], days[august])
    days = profile("school_electricity", 24 - north).reshape(365, 24).sum(axis=1)
    assert days[august] > 1.5 * days[january]
