import re

import pytest

from domes_core.errors import ScenarioError
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.edits import catalogue_edits
from domes_core.scenario.edits.catalogue import catalogue
from domes_core.scenario.schema import Scenario
from tests.full_district import full_district

FULL = full_district()


@pytest.mark.parametrize("old", FULL.carriers)
def test_a_carrier_is_renamed_wherever_it_is_named(old):
    renamed = catalogue_edits.rename_carrier(FULL, old, " Other  name ")
    name = rf'"{old}"(?!:true|:false)'  # `cooling` is also a switch.
    assert renamed.model_dump_json() == re.sub(name, '"Other name"', FULL.model_dump_json())


@pytest.mark.parametrize("old", FULL.technologies)
def test_a_technology_is_renamed_wherever_it_is_named(old):
    renamed = catalogue_edits.rename_technology(FULL, old, "other")
    assert renamed.model_dump_json() == FULL.model_dump_json().replace(f'"{old}"', '"other"')


@pytest.mark.parametrize("name", ["", "  ", "chp", "CHP", "a\0"])
def test_a_name_that_is_empty_or_reads_like_another_is_refused(name):
    with pytest.raises(ScenarioError, match="Name: "):
        catalogue_edits.rename_technology(FULL, "pump", name)


def test_a_free_name_counts_on():
    assert catalogue_edits.free_name("Heat pump", ["heat_pump", "heat pump 2"]) == "Heat pump 3"


def test_a_removed_technology_leaves_the_nodes_and_the_reference():
    scenario = catalogue_edits.remove_technology(FULL, "pump")
    assert (list(scenario.nodes[1].technologies), scenario.reference) == (["wind"], {})
    assert scenario.futures["Dear"].technology_costs == {}
    with pytest.raises(ScenarioError, match="no longer among the technologies"):
        catalogue_edits.update(scenario, "technologies", "pump", fixed_cost=1)


def test_a_carrier_is_removed_only_when_nothing_needs_it():
    with pytest.raises(ScenarioError, match="use it: chp"):
        catalogue_edits.remove_carrier(FULL, "hydrogen")
    scenario = catalogue_edits.remove_carrier(catalogue_edits.set_inputs(FULL, "chp", ["gas"]), "hydrogen")
    assert scenario.nodes[0].connections == {}
    assert (list(scenario.nodes[0].tariffs), scenario.futures["Dear"].import_prices) == (["electricity"], {"gas": 1.5})
    assert find_faults(scenario) == []
    with pytest.raises(ScenarioError, match="node home"):
        catalogue_edits.remove_carrier(FULL.model_copy(update={"technologies": {}}), "heat")


def test_a_removed_network_leaves_the_streets_and_the_futures():
    scenario = catalogue_edits.remove_network(FULL, "heat")
    future = scenario.futures["Dear"]
    assert (scenario.streets[0].lines, future.network_costs, future.demands) == ({}, {}, {"heat": 0.9})


def test_slopes_follow_the_inputs():
    alone = catalogue_edits.set_inputs(FULL, "chp", ["hydrogen"]).technologies["chp"]
    assert (alone.input, alone.outputs["electricity"].slope) == ("hydrogen", 0.35)
    three = catalogue_edits.set_inputs(FULL, "chp", ["gas", "hydrogen", "cooling"]).technologies["chp"]
    assert three.outputs["electricity"].slope == {"gas": 0.4, "hydrogen": 0.35, "cooling": 0.4}
    one = catalogue_edits.set_slope(FULL, "chp", "heat", "gas", 0.45).technologies["chp"]
    assert one.outputs["heat"].slope == {"gas": 0.45, "hydrogen": 0.5}


def test_the_rating_and_the_reference_follow_the_outputs():
    chiller = catalogue_edits.move_output(FULL, "pump", "heat", "cooling")
    assert (chiller.technologies["pump"].rated_on, chiller.reference) == ("cooling", {})
    assert catalogue_edits.move_output(FULL, "chp", "electricity", None).technologies["chp"].rated_on == "heat"
    with pytest.raises(ScenarioError, match="needs an output"):
        catalogue_edits.move_output(FULL, "pump", "heat", None)
    with pytest.raises(ScenarioError, match="both take and make"):
        catalogue_edits.move_output(FULL, "pump", "heat", "electricity")


def test_a_standard_technology_brings_its_carriers():
    standard = catalogue()
    scenario = catalogue_edits.add_technology(
        Scenario(format=1), "boiler", standard.technologies["boiler"], standard.carriers
    )
    assert scenario.carriers == {name: standard.carriers[name] for name in ("gas", "heat")}
