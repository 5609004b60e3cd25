import pytest

from domes_core.errors import ScenarioError
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.differences import input_differences
from domes_core.scenario.edits import catalogue_edits, drawing, network_edits, node_edits
from domes_core.scenario.edits.catalogue import catalogue, provenance
from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.schema import Cable, Pipe, StandardSize
from domes_core.scenario.sizes.table import rows_of, service_streets
from tests.full_district import full_district
from tests.pipe_cases import one_street

FULL = full_district()


def test_standard_pipes_follow_the_temperatures():
    wide = network_edits.use_standard_sizes(catalogue(), "heat")
    narrow = network_edits.set_laid_as(wide, "heat", Pipe(supply_c=70, return_c=55))
    before, after = (rows_of(scenario.networks["heat"], 100)[4] for scenario in (wide, narrow))
    assert (before.name, after.name, after.cost_per_m) == ("DN 50", "DN 50", 498)
    assert after.capacity_kw == pytest.approx(before.capacity_kw / 2, rel=0.03)  # Half the spread.
    assert after.loss_w_m == pytest.approx(before.loss_w_m * 105 / 90)  # Kelvin above the ground, in both pipes.
    assert "topotherm" in provenance("networks", "heat", narrow.networks["heat"])
    assert provenance("networks", "heat", one_street(5).networks["heat"]) == ""


def test_standard_cables_follow_the_voltage_unless_their_table_was_changed():
    low = network_edits.use_standard_sizes(catalogue(), "electricity")
    own = network_edits.set_sizes(low, "electricity", low.networks["electricity"].sizes[1:])
    raised = [network_edits.set_laid_as(scenario, "electricity", Cable(voltage_kv=10)) for scenario in (low, own)]
    assert [s.networks["electricity"].sizes[0].name for s in raised] == ["NA2XS2Y 50 mm²", "NAYY 50 mm²"]


def test_a_table_with_a_faulty_row_is_refused():
    first = StandardSize(name="A", dn=50, cost_per_m=1)
    for second, words in ((first, "Row 2, 'A', has the name"), (changed(first, name="B", dn=51), "Row 2, 'B', has no")):
        with pytest.raises(ScenarioError, match=words):
            network_edits.set_sizes(FULL, "heat", [first, second])


def test_no_street_is_left_with_a_surface_that_has_no_price():
    cobbled = network_edits.set_surface(FULL, [0], " old  cobbles")
    priced = network_edits.set_surface_price(cobbled, "cooling", "paved", 90)
    assert [priced.networks[name].surfaces for name in ("heat", "cooling", "electricity")] == [
        {"paved": 250, "old cobbles": 0},
        {"paved": 90, "old cobbles": 0},
        {},
    ]
    assert find_faults(priced) == []
    assert network_edits.set_surface_price(priced, "cooling", "paved", None) == cobbled


@pytest.mark.parametrize("reverse", [False, True])
def test_a_split_street_keeps_its_surface_and_stays_one_service_line(reverse):
    scenario = node_edits.reverse_streets(FULL, [0] * reverse)
    split = drawing.place_node(scenario, "junction", FULL.streets[0].path[0])
    assert [street.surface for street in split.streets] == ["paved"] * 2
    assert service_streets(split) == ["home" in (street.start, street.end) for street in split.streets]


def test_what_pumps_and_fans_run_on_is_not_removed_and_a_removed_network_leaves_the_buildings():
    with pytest.raises(ScenarioError, match="use it: chp, pump"):
        catalogue_edits.remove_carrier(FULL, "gas")
    bare = node_edits.update_nodes(changed(FULL, technologies={}), ["home"], demand={})
    with pytest.raises(ScenarioError, match="pumps of the heat network"):
        catalogue_edits.remove_carrier(bare, "gas")
    with pytest.raises(ScenarioError, match="besides"):
        catalogue_edits.set_inputs(FULL, "pump", ["gas"])
    assert catalogue_edits.remove_network(FULL, "heat").nodes[1].connect == {}


def test_a_changed_price_is_a_difference_under_its_sizes_name():
    sizes = FULL.networks["cooling"].sizes
    dearer = network_edits.set_sizes(FULL, "cooling", [sizes[0], changed(sizes[1], cost_per_m=700)])
    none = network_edits.set_sizes(FULL, "cooling", [])
    found = [(d.key, d.first, d.second) for s in (dearer, none) for d in input_differences(FULL, s) if "size" in d.key]
    assert found == [("sizes.DN 80.cost_per_m", "600", "700"), ("sizes", "Small, DN 80", "none")]
