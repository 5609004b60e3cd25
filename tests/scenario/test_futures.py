import numpy as np
import pytest

from domes_core.scenario.cases import same_inputs
from domes_core.scenario.differences import Difference, input_differences
from domes_core.scenario.files.load_save import pack, unpack
from domes_core.scenario.futures import future_faults, future_of, in_future, values_of
from domes_core.scenario.schema import Future, Time
from domes_core.scenario.tariffs import terms
from domes_core.timeseries.year import hourly_year
from tests.cases import converter, district, hours, needs


def town(night_price=0.1, **more):
    night = {"from_hour": 0, "to_hour": 6, "import_price": night_price, "export_price": 0.01}
    own = {"power": {"import_price": 0.5, "periods": [{"from_hour": 20, "import_price": 0.7}]}}
    return district(
        {"a": {"demand": needs("power", "spot")}, "b": {"demand": needs("power", 3), "tariffs": own}},
        columns={"spot": hours((12, 24, 0.4), rest=0.2)},
        carriers={
            "power": {"import_price": "spot", "export_price": 0.02, "periods": [night], "everywhere": True},
            "cold": {},
        },
        technologies={"chiller": converter("power", "cold", cost=100, fixed_cost=1000)},
        networks={"cold": {"cost_per_m": 10, "cost_per_kw_m": 2}},
        **more,
    )


def test_columns_periods_and_a_nodes_own_prices_all_scale_and_are_stored():
    scenario = unpack(pack(in_future(town(), Future(import_prices={"power": 2}, export_prices={"power": 3}))))
    year = hourly_year(scenario)
    general, own = (terms(scenario, node, "power", year.values) for node in scenario.nodes)
    assert general.import_price[[0, 6, 12]] == pytest.approx([0.2, 0.4, 0.8])
    assert general.export_price[[0, 6]] == pytest.approx([0.03, 0.06])
    assert own.import_price[[0, 20]] == pytest.approx([1.0, 1.4])
    assert year.demand_kw(scenario.nodes[0].demand["power"])[0] == 0.2, "the column that it shares with a price stays"


def test_demands_costs_and_levels_change_and_nothing_else():
    future = Future(
        demands={"power": 1.5},
        technology_costs={"chiller": 0.5},
        network_costs={"cold": 2},
        interest_rate=0.07,
        carbon_price=80,
    )
    scenario = in_future(town(), future)
    year = hourly_year(scenario)
    assert np.array([year.demand_kw(n.demand["power"])[12] for n in scenario.nodes]) == pytest.approx([0.6, 4.5])
    assert {d.key: d.second for d in input_differences(town(), scenario) if not d.key.startswith("demand")} == {
        "interest_rate": "0.07",
        "carbon_price": "80",
        "cost_per_size": "50",
        "fixed_cost": "500",
        "cost_per_m": "20",
        "cost_per_kw_m": "4",
    }
    assert in_future(town(), Future()) == town()
    assert future_of(values_of(future)) == future


def test_names_that_lead_nowhere_are_faults():
    future = {"import_prices": {"powr": 2, "power": 2}, "export_prices": {"cold": 1}, "demands": {"cold": 2}}
    faults = list(future_faults(town(futures={"Odd": future})))
    keys = "import_prices.powr", "export_prices.cold", "demands.cold"
    assert [fault.place for fault in faults] == [f"Future Odd ({key})" for key in keys]
    assert "Did you mean 'power'?" in faults[0].mend


def test_futures_and_a_plans_own_extra_days_do_not_outdate_it():
    def with_days(*days):
        return town().model_copy(update={"time": Time(day_map="days.csv", extra_days=days)})

    assert same_inputs(town(futures={"Dear": {"carbon_price": 100}}), town())
    assert input_differences(town(futures={"Dear": {"carbon_price": 100}}), town()) == []
    assert same_inputs(with_days(5), solved=with_days(9, 5))
    assert not same_inputs(with_days(5, 9), solved=with_days(5))
    assert not same_inputs(town(carbon_price=1), with_days(5))


def test_a_changed_period_is_named():
    expected = Difference("Carrier power", "periods.1.import_price", "0.1", "0.15")
    assert input_differences(town(), town(night_price=0.15)) == [expected]
