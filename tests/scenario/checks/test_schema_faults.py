"""Misfits in tariffs, pipes, cables, futures and added days."""

import pytest

PERIODS = "carriers.power.periods"
OWN = "nodes.0.tariffs.power"
IN_PERIOD = "Carrier power (periods, entry 1"

MISFITS = [
    ({PERIODS: [{"from_hour": 24}]}, f"{IN_PERIOD}.from_hour)", "first hour is '24'. Give a whole hour from 0 to 23"),
    ({PERIODS: [{"to_hour": "20:00"}]}, f"{IN_PERIOD}.to_hour)", "midnight is 24"),
    ({PERIODS: [{"import_price": "load"}]}, f"{IN_PERIOD}.import_price)", "Give a number"),
    ({PERIODS: [{"import_prise": 1}]}, f"{IN_PERIOD}.import_prise)", "Did you mean 'import_price'?"),
    ({PERIODS: [{"months": [1, 13]}]}, f"{IN_PERIOD}.months, entry 2)", "month is '13'. Give a list of numbers from 1"),
    ({PERIODS: [{"days": "monday"}]}, f"{IN_PERIOD}.days)", "'weekdays'"),
    ({PERIODS: ["night"]}, f"{IN_PERIOD})", "The period is 'night'"),
    ({PERIODS: {"from_hour": 8}}, "Carrier power (periods)", "[{from_hour: 8"),
    ({OWN: {"import_co2": 1}}, "Node hub (tariffs.power.import_co2)", "not a key here"),
    ({OWN: {"peak_charge": -1}}, "Node hub (tariffs.power.peak_charge)", "0 or more"),
    ({OWN: {"periods": [{"month": [1]}]}}, "Node hub (tariffs.power.periods, entry 1.month)", "mean 'months'?"),
    ({"technologies.pv.grant_share": 30}, "Technology pv (grant_share)", "0.05 for 5 %"),
    ({"networks.heat.pipe": {"supply_c": "hot"}}, "Network heat (pipe.supply_c)", "supply temperature is 'hot'"),
    ({"networks.heat.pipe": True}, "Network heat (pipe)", "{} for the defaults"),
    ({"networks.power.cable": {"voltage": 10}}, "Network power (cable.voltage)", "Did you mean 'voltage_kv'?"),
    ({"time.extra_days": [366]}, "Scenario (time.extra_days, entry 1)", "days from 1 to 365"),
    ({"futures.Dear.import_prices.gas": "+20 %"}, "Future Dear (import_prices.gas)", "1.2 for 20 % more"),
    ({"futures.Dear.import_price.gas": 2}, "Future Dear (import_price)", "Did you mean 'import_prices'?"),
    ({"futures.Dear.demands": 2}, "Future Dear (demands)", "group of factors"),
]


@pytest.mark.parametrize(("changes", "place", "words"), MISFITS)
def test_a_misfit_is_named_once_and_hides_no_other_fault(two_nodes, changes, place, words):
    fault, other = two_nodes.faults(changes | {"streets.0.to": "nowhere"})
    assert (fault.place, other.place) == (place, "Street hub-nowhere (to)")
    assert words in str(fault)
