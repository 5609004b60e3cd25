import numpy as np
import pytest

from domes_core.errors import ScenarioError
from domes_core.importers import suggestions
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.checks.supply import unsupplied
from domes_core.scenario.edits import catalogue_edits, node_edits, series_edits
from domes_core.scenario.edits.catalogue import catalogue, full_catalogue
from domes_core.scenario.schema import Carrier, Demand, Node, Site
from domes_core.timeseries.estimates import REFERENCE_DEGREE_DAYS
from domes_core.timeseries.weather import typical_weather
from domes_core.ui.technologies.sites_panel import set_cells

NODES = [
    Node(id=id_, lon=11, lat=45, role=role) for id_, role in (("a", "building"), ("b", "building"), ("p", "plant_site"))
]
BARE = node_edits.changed(catalogue(), nodes=NODES)


def totals(scenario):
    return {carrier: demand.annual_mwh for carrier, demand in scenario.nodes[0].demand.items()}


def sizes(node):
    return {name: site.max_size for name, site in node.technologies.items()}


def test_estimates_follow_the_type_and_the_area_and_typed_totals_stay():
    reference = node_edits.changed(typical_weather(11, 45), temperature_c=(15 - REFERENCE_DEGREE_DAYS / 365,) * 12)
    scenario = suggestions.set_type(node_edits.changed(BARE, weather=reference), ["a"], "residential")
    assert totals(scenario) == {"heat": 200, "electricity": 70}
    assert find_faults(scenario) == []
    scenario = series_edits.set_annual(scenario, ["a"], "electricity", 9)
    scenario = suggestions.set_type(suggestions.set_floor_area(scenario, ["a"], 100), ["a"], "single_house")
    assert totals(scenario) == {"heat": 14, "electricity": 9}
    assert suggestions.type_of(scenario.nodes[0]) == "single_house"
    assert totals(suggestions.estimate_demand(scenario, ["a"])) == {"heat": 14, "electricity": 3}


def test_a_type_keeps_a_meter_and_a_pattern_keeps_its_total():
    scenario = series_edits.use_meter(BARE, ["a"], "heat", "meter", np.ones(8760))
    assert suggestions.set_type(scenario, ["a"], "school").nodes[0].demand["heat"] == Demand(shape="meter")
    assert totals(suggestions.set_profile(scenario, ["a"], "heat", "school_heat")) == {"heat": 8.76}


def test_types_find_carriers_that_are_called_otherwise():
    scenario = catalogue_edits.rename_carrier(BARE, "electricity", "Power")
    scenario = catalogue_edits.rename_carrier(suggestions.set_type(scenario, ["b"], "shop"), "heat", "Wärme")
    assert set(totals(suggestions.set_type(scenario, ["a"], "shop"))) == {"Wärme", "Power"}


def test_usual_sizes_follow_the_roof_and_the_peak():
    scenario = series_edits.use_meter(BARE, ["a", "b"], "heat", "meter", np.full(8760, 10.0))
    scenario = node_edits.set_site(
        node_edits.update_nodes(scenario, ["a"], roof_area_m2=250), ["b"], "boiler", max_size=7
    )
    assert suggestions.lacking(scenario.nodes) == ["a", "p"]
    a, b, plant = suggestions.allow_usual(scenario, ["a", "b", "p"]).nodes
    assert sizes(a) == {"pv": 25, "boiler": 20, "heat_pump": 20, "heat_store": 40}
    assert sizes(b) == {"boiler": 7, "heat_pump": 20, "heat_store": 40}
    assert sizes(plant) == {"chp": 33, "boiler": 40, "heat_pump": 40, "heat_store": 80}  # 40 x 0.41 / 0.51 = 32.2


def test_neither_a_suggestion_nor_an_emptied_cell_removes_what_exists():
    scenario = node_edits.set_site(BARE, ["a"], "pv", existing_size=40, max_size=90)
    scenario = node_edits.set_site(node_edits.update_nodes(scenario, ["a"], roof_area_m2=100), ["b"], "pv", max_size=5)
    kept = {"pv": Site(max_size=40, existing_size=40)}
    assert suggestions.allow(scenario, ["a"], "pv").nodes[0].technologies == {
        "pv": Site(max_size=40, existing_size=40, follows_demand=True)
    }
    emptied = set_cells(scenario, "max_size", {("a", "pv"): None, ("b", "pv"): None})
    assert [node.technologies for node in emptied.nodes] == [kept, {}, {}]
    with pytest.raises(ScenarioError, match="at least 40"):
        set_cells(scenario, "max_size", {("a", "pv"): 10})


def test_sizes_of_the_whole_catalogue():
    scenario = series_edits.use_meter(
        node_edits.changed(full_catalogue(), nodes=NODES), ["a"], "heat", "m", np.full(8760, 10)
    )
    scenario = node_edits.update_nodes(scenario, ["a"], roof_area_m2=200)
    house, _, plant = suggestions.allow_usual(scenario, ["a", "p"]).nodes
    assert (sizes(house)["solar_thermal"], sizes(house)["ground_heat_pump"]) == (70, 20)
    assert sizes(plant)["pit_store"] == 44_000  # Half of 87,600 kWh.
    assert not {"pit_store", "waste_heat", "chiller"} & sizes(house).keys()
    assert not {"solar_thermal", "waste_heat"} & sizes(plant).keys()
    asked = suggestions.allow(suggestions.allow(scenario, ["p"], "waste_heat"), ["p"], "solar_thermal")
    assert sizes(asked.nodes[2]) == {"waste_heat": 10, "solar_thermal": 20}


@pytest.mark.parametrize("renamed", [False, True])
def test_cooling_comes_only_when_asked_for_and_with_a_chiller(renamed):
    scenario, power, cold = BARE, "electricity", "cooling"
    if renamed:
        power, cold = "Power", "Chilled water"
        scenario = catalogue_edits.rename_carrier(scenario, "electricity", power)
        scenario = catalogue_edits.put(scenario, "carriers", cold, Carrier())
    scenario = catalogue_edits.update(scenario, "carriers", power, everywhere=True)
    scenario = suggestions.allow_usual(suggestions.set_type(scenario, ["a"], "offices"), ["a"])
    assert cold not in totals(scenario)
    scenario = suggestions.add_cooling(scenario, ["a"])
    assert scenario.nodes[0].demand[cold] == Demand(profile="offices_cooling", annual_mwh=100, estimated=True)
    assert set(scenario.carriers) == {power, "gas", "heat", cold}
    assert find_faults(scenario) == unsupplied(scenario) == []
    assert suggestions.add_cooling(scenario, ["a"]) == scenario
    assert totals(suggestions.set_type(scenario, ["a"], "shop"))[cold] == 48
