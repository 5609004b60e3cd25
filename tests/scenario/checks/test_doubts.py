import pytest

from domes_core.scenario.checks.doubts import doubts, new_doubts
from domes_core.scenario.edits import catalogue_edits, node_edits, series_edits
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft
from domes_core.scenario.schema import Period, Tariff
from tests.full_district import full_district

FULL = full_district()
"""Its home has 200 m² of floor on a footprint of 80 m², and a meter of 13.14 MWh of heat."""


def found(before, after):
    return [(one.path[2:], one.doubt.absurd) for one in new_doubts(before, after)]


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_raises_no_doubt(example):
    assert doubts(read_draft(EXAMPLES[example])) == []


def test_each_kind_of_figure_is_weighed():
    heat = ("demand", "heat", "annual_mwh")
    assert found(FULL, series_edits.set_annual(FULL, ["home"], "heat", 200)) == [(heat, False)]
    assert found(FULL, series_edits.put_columns(FULL, {"load": 1000 * FULL.tables.columns["load"]})) == [(heat, True)]
    assert found(FULL, node_edits.update_nodes(FULL, ["home"], floor_area_m2=20_000)) == [
        (("floor_area_m2",), True),
        (heat, True),
    ]
    own = {"gas": Tariff(periods=[Period(import_price=11)])}
    assert found(FULL, node_edits.update_nodes(FULL, ["home"], tariffs=own)) == [
        (("tariffs", "gas", "periods", 0, "import_price"), True)
    ]
    assert found(FULL, catalogue_edits.update(FULL, "carriers", "gas", import_co2=200)) == [(("import_co2",), True)]


@pytest.mark.parametrize(("mwh", "absurd"), [(1, []), (130, []), (400, [False]), (13_140, [True])])
def test_with_no_floor_area_a_demand_is_weighed_against_the_one_before(mwh, absurd):
    before = node_edits.update_nodes(FULL, ["home"], floor_area_m2=None)
    assert [
        is_absurd for _, is_absurd in found(before, series_edits.set_annual(before, ["home"], "heat", mwh))
    ] == absurd
