"""What an import gets from a catalogue."""

import pytest

from domes_core import api
from domes_core.errors import ScenarioError
from domes_core.scenario.catalogues.own import own_catalogue
from domes_core.scenario.catalogues.standard import standard
from domes_core.scenario.edits import catalogue_edits
from tests.importers.maps.samples import HOUSES, STREETS, district, geojson

NODES = b"id,type,lon,lat,heat_mwh\nP,plant,7.1,51.2,\nA,house,7.101,51.2,200\nB,house,7.102,51.2,90\n"
FILES = {"n.csv": NODES, "p.csv": b"from,to,existing_kw\nA,P,500\nA,B,\n"}


def test_it_gets_its_countrys_entries_at_both_scales_and_its_pipes_on_the_networks_carrier():
    scenario = district(FILES, catalogue=None).scenario
    plant, served, other = scenario.nodes
    assert (scenario.catalogue, scenario.simultaneity, scenario.time.whole_year) == ("germany", 0.62, True)
    assert list(plant.technologies) == ["wood_chip_boiler", "central_heat_pump", "central_boiler", "central_heat_store"]
    assert list(served.technologies) == list(other.technologies) == ["boiler", "heat_pump", "substation"]
    assert [{c: line.existing_kw for c, line in s.lines.items()} for s in scenario.streets] == [
        {"district_heat": 500},
        {},
    ]
    design_kw = api.check(scenario).demand_kw(served.demand["heat"]).max() / 0.62
    assert served.technologies["substation"].existing_size == pytest.approx(design_kw, abs=1)
    assert other.technologies["substation"].existing_size == 0


def test_pv_has_half_of_the_roof():
    house = district({"a.json": geojson(HOUSES), "b.json": geojson(STREETS)}, catalogue=None).scenario.nodes[0]
    assert house.usable_roof_m2 == pytest.approx(house.roof_area_m2 / 2, abs=0.1)
    assert house.technologies["pv"].max_size == pytest.approx(house.usable_roof_m2 / 5, abs=0.1)


def test_an_offices_stores_and_switched_units_are_allowed_in_the_buildings_but_not_its_chp():
    plant, house, _ = district(FILES, catalogue=own_catalogue(standard("paper").start)).scenario.nodes
    assert list(house.technologies) == ["pv", "boiler", "heat_pump", "heat_store"]
    assert list(plant.technologies) == ["chp", "boiler", "heat_pump", "heat_store"]


def test_a_catalogue_without_heat_is_refused():
    renamed = catalogue_edits.rename_carrier(standard("germany").start, "heat", "warmth")
    with pytest.raises(ScenarioError, match="no carrier called heat"):
        district(FILES, catalogue=own_catalogue(renamed))
