import pytest

from domes_core.errors import ScenarioError
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.edits import tariff_edits
from domes_core.scenario.edits.node_edits import set_access
from domes_core.scenario.schema import Period, Tariff
from tests.full_district import full_district

FULL = full_district()
HUB, HOME = FULL.nodes[:2]


def test_a_node_trades_what_has_a_price_and_reaches_it():
    assert [name for name in FULL.carriers if tariff_edits.trades(FULL, HUB, name)] == [
        "electricity",
        "gas",
        "hydrogen",
    ]
    assert [name for name in (*FULL.carriers, "steam") if tariff_edits.trades(FULL, HOME, name)] == ["gas"]


def test_a_field_changes_several_nodes_and_a_tariff_that_states_nothing_goes():
    both = tariff_edits.set_tariff(FULL, "gas", ["hub", "home"], import_price=-0.02)
    assert [node.tariffs.get("gas") for node in both.nodes] == [Tariff(import_price=-0.02)] * 2 + [None]
    assert both.carriers == FULL.carriers
    assert tariff_edits.set_tariff(both, "gas", ["hub", "home"], import_price=None) == FULL
    assert tariff_edits.remove_tariff(both, "gas", ["hub", "home"]) == FULL


def test_periods_keep_their_order():
    first, night = FULL.carriers["electricity"].periods
    added = tariff_edits.add_period(FULL, "electricity", None, Period(import_price=1))
    moved = tariff_edits.set_period(added, "electricity", None, 1, to_hour=7)
    after = tariff_edits.remove_period(moved, "electricity", None, 0).carriers["electricity"].periods
    assert after == (Period(from_hour=22, to_hour=7, import_price=0.09), Period(import_price=1))
    assert added.carriers["electricity"].periods[:2] == (first, night)
    with pytest.raises(ScenarioError, match="Period 3: It is no longer there"):
        tariff_edits.set_period(FULL, "electricity", None, 2, to_hour=7)


def test_a_carrier_that_can_no_longer_be_bought_has_no_buying_price_anywhere():
    scenario = tariff_edits.set_tariff(FULL, "electricity", None, import_price=None)
    (period,) = scenario.carriers["electricity"].periods
    own = scenario.nodes[0].tariffs["electricity"]
    assert (period.import_price, period.export_price) == (None, 0.02)
    assert (own.import_price, own.export_price, own.periods) == (None, 0.01, ())
    assert find_faults(scenario) == []


def test_a_tariff_goes_with_the_connection_and_stays_when_that_only_changes():
    assert list(set_access(FULL, ["hub"], "hydrogen", "none").nodes[0].tariffs) == ["electricity"]
    assert set_access(FULL, ["hub"], "hydrogen", "exists").nodes[0].tariffs == HUB.tariffs
