import numpy as np
import pytest

from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import load_scenario
from domes_core.scenario.schema import Demand, Node, Scenario, Tables, Time
from domes_core.timeseries.typical_days import cluster_days, day_map
from domes_core.timeseries.year import hourly_year


def homes(*daily_kw, **fields):
    columns = {f"c{number}": np.repeat(np.asarray(days, dtype=float), 24) for number, days in enumerate(daily_kw)}
    nodes = [Node(id=name, lon=0, lat=0, demand={"heat": Demand(shape=name)}) for name in columns]
    scenario = Scenario(format=1, nodes=nodes, tables=Tables(columns, fields.pop("given", None)), **fields)
    return scenario, hourly_year(scenario)


def test_two_seasons_and_a_peak():
    """The middle level of each season stands for it. Without the peak day, 50 kW would shrink to 11."""
    days = np.array([10, 11, 12] * 60 + [50] + [1, 2, 3] * 61 + [2])
    represented = days[np.array(cluster_days(*homes(days), 2)) - 1]
    assert represented.tolist() == [11] * 180 + [50] + [2] * 184


def test_the_peak_is_the_districts():
    first, second = np.ones(365), np.ones(365)
    first[[10, 30]], second[[20, 30]] = (9, 7), (9, 7)
    assert cluster_days(*homes(first, second), 1).count(31) == 1


def test_a_given_map_is_taken_exactly_and_365_days_are_themselves():
    assert day_map(*homes(np.arange(365), given=(5,) * 365)) == (5,) * 365
    assert day_map(*homes(np.ones(365), time=Time(typical_days=365))) == tuple(range(1, 366))


@pytest.mark.parametrize("daily_kw", [(), (np.ones(365),), (np.zeros(365),)])
def test_one_day_is_enough_when_nothing_varies(daily_kw):
    assert day_map(*homes(*daily_kw)) == (1,) * 365


@pytest.mark.parametrize("count", [1, 7, 100, 363])
def test_any_count_with_many_meters(count):
    days = cluster_days(*homes(*np.random.default_rng(0).random((40, 365))), count)
    assert len(set(days)) == count + 1
    assert all(days[day - 1] == day for day in days)


def check_totals_and_peaks(scenario):
    year = hourly_year(scenario)
    days = np.array(cluster_days(scenario, year, 10)) - 1
    assert len(set(days)) == 12
    for carrier in ("heat", "electricity"):
        total = sum(year.demand_kw(node.demand[carrier]) for node in scenario.nodes if node.demand).reshape(365, 24)
        assert total[days].max() == total.max()
        assert total[days].sum() == pytest.approx(total.sum(), rel=0.01)
    sun = year.values("pv_yield").reshape(365, 24)
    assert sun[days].sum() == pytest.approx(sun.sum(), rel=0.01)


@pytest.mark.parametrize("name", ["padova", "six_nodes"])
def test_the_examples_keep_their_totals_and_peaks(name):
    check_totals_and_peaks(load_scenario(EXAMPLES[name]))


def test_real_weather_keeps_its_totals_and_peaks(shared):
    check_totals_and_peaks(load_scenario(shared / "districts/padova.yaml"))
