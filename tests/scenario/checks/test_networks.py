"""A bad table of sizes gets a fault that names its row."""

import pytest

from domes_core.errors import ScenarioError
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.checks.supply import unsupplied
from domes_core.scenario.files.load_save import load_scenario, save_scenario
from domes_core.scenario.schema import Network, Pipe
from domes_core.scenario.sizes.table import generated_sizes, rows_of
from tests.cases import needs
from tests.pipe_cases import TABLE, one_street, with_substations


@pytest.mark.parametrize(
    ("row", "key", "words"),
    [
        ({"name": "S", "capacity_kw": 99}, "name", "Row 4, 'S', has the name of row 1"),
        ({"name": "X"}, "capacity_kw", "Row 4, 'X', has no capacity"),
        ({"name": "X", "dn": 33}, "dn", "Row 4, 'X', has no standard size: 33"),
        ({"name": "X", "cross_section_mm2": 7}, "cross_section_mm2", "Row 4, 'X', has no standard size: 7"),
    ],
)
def test_a_row_that_cannot_be_used(row, key, words):
    (fault,) = find_faults(one_street(1, network={"sizes": [*TABLE, row | {"cost_per_m": 1}]}))
    assert fault.path == ("networks", "heat", "sizes", 3, key) and words in fault.problem


@pytest.mark.parametrize(("old", "new"), [("capacity_kw: 20", "capacity_kw: -20"), ("loss_w_m: 20", "loss_w_m: x")])
def test_a_value_that_does_not_fit(old, new, tmp_path):
    save_scenario(one_street(1), path := tmp_path / "case.yaml")
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(ScenarioError) as error:
        load_scenario(path)
    (fault,) = error.value.faults
    assert fault.path[:4] == ("networks", "heat", "sizes", 1) and "sizes, entry 2" in fault.place


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (one_street(1, {"surface": "pavd"}, network={"surfaces": {"paved": 1}}), "Did you mean 'paved'"),
        (one_street(1, network={"pumps": {"carrier": "heat"}}), "no carrier that can be bought"),
        (one_street({"connect": {"heat": "must"}}), "has no use for heat"),
        (one_street({"connect": {"hot": "never"}}), "no network 'hot'"),
        (one_street(1, network={"sizes": [TABLE[0] | {"dn": 25}], "pipe": {"supply_c": 50}}), "would carry nothing"),
    ],
)
def test_other_faults_of_a_network(scenario, words):
    (fault,) = find_faults(scenario)
    assert words in str(fault)


def test_a_choice_that_leaves_a_building_without_supply_is_named():
    (fault,) = unsupplied(one_street({"demand": needs("heat", 1), "connect": {"heat": "never"}}))
    assert "will not connect to the heat network" in fault.problem
    (fault,) = unsupplied(with_substations({"a": (1, {"connect": {"mains": "must"}})}, []))
    assert "it must connect, and no network reaches it" in fault.problem


def test_the_figures_behind_a_dn_never_change_since_stored_scenarios_rest_on_them():
    rows = {row.name: row for row in rows_of(Network(lifetime_years=1, sizes=generated_sizes(Pipe())), 1)}
    figures = [sum(row.capacity_kw for row in rows.values()), sum(row.loss_w_m for row in rows.values())]
    assert rows["DN 25"][1::2] == pytest.approx((39.4, 15.16), abs=0.01)
    assert figures == pytest.approx([188170.50209, 482.1895909], rel=1e-9)
