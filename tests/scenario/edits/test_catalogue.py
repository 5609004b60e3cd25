import pytest

from domes_core import api
from domes_core.scenario.checks.supply import unsupplied
from domes_core.scenario.edits import catalogue_edits
from domes_core.scenario.edits.catalogue import GROUPS, add_standard, catalogue, full_catalogue, origin, provenance
from domes_core.scenario.edits.node_edits import changed, set_site
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import load_scenario, read_draft, save_scenario
from domes_core.scenario.schema import Carrier, Network

ALL = full_catalogue()
SIX = read_draft(EXAMPLES["six_nodes"])
ENTRIES = [(group, name) for group in GROUPS for name in getattr(ALL, group)]


@pytest.mark.parametrize(("group", "name"), ENTRIES)
def test_every_entry_with_figures_shows_their_source_and_year(group, name):
    part, found = getattr(ALL, group)[name], origin(group, name)
    if part == Carrier():
        assert provenance(group, name, part) == ""
    else:
        assert len(found.source) > 40
        assert 2010 < found.year < 2030
        assert provenance(group, name, part).endswith(f"Figures of {found.year}. {found.source}")


def test_every_entry_can_be_added_to_a_district_which_is_then_sound_and_can_be_saved(tmp_path):
    scenario = SIX
    for group, name in reversed(ENTRIES):
        if name not in getattr(scenario, group):
            scenario = add_standard(scenario, group, name)
    for name in scenario.technologies:
        scenario = set_site(scenario, ["6"], name, max_size=100)
    assert (scenario.carriers, scenario.technologies) == (ALL.carriers, ALL.technologies)
    assert {"solar_heat_yield", "ground_temperature_c"} <= api.check(scenario).columns.keys()
    scenario = changed(scenario, networks=ALL.networks)
    assert save_scenario(scenario, tmp_path / "a.yaml") == scenario == load_scenario(tmp_path / "a.yaml")


def test_a_new_district_starts_with_the_papers_few():
    start = catalogue()
    assert list(start.carriers) == ["electricity", "gas", "heat"]
    assert (start.technologies, start.reference) == (SIX.technologies, {"heat": "boiler"})
    assert [bool(n.cable) for n in start.networks.values()] == [not n.pipe for n in start.networks.values()] == [1, 0]


def test_an_entry_brings_its_carriers_and_leaves_the_districts_own():
    own = catalogue_edits.update(SIX, "carriers", "electricity", import_price=0.5)
    chilled = add_standard(own, "technologies", "chiller", "Roof chiller")
    assert chilled.carriers == own.carriers | {"cooling": Carrier()}
    assert chilled.technologies["Roof chiller"] == ALL.technologies["chiller"]
    assert add_standard(own, "technologies", "biomass_boiler").carriers["biomass"].everywhere
    assert "cooling" in add_standard(own, "networks", "cooling").carriers
    assert add_standard(own, "networks", "electricity") == own


def test_a_source_is_not_credited_with_the_planners_own_figures():
    assert "differ" in provenance("technologies", "boiler", changed(ALL.technologies["boiler"], cost_per_size=99))
    assert "differ" not in provenance("networks", "heat", SIX.networks["heat"])
    assert provenance("networks", "steam", Network(lifetime_years=1)) == ""


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_are_sound_and_use_the_catalogue(name):
    scenario = load_scenario(EXAMPLES[name])
    assert unsupplied(scenario) == []
    source = full_catalogue(scenario.catalogue or "paper")
    assert "assumed" in scenario.description
    for group in GROUPS:
        for entry, part in getattr(scenario, group).items():
            unstated = {key for key in ("pipe", "cable") if getattr(part, key, None) is None}
            assert part.model_dump(exclude=unstated) == getattr(source, group)[entry].model_dump(exclude=unstated)
