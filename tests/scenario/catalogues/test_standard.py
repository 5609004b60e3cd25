import pytest

from domes_core import api
from domes_core.errors import ScenarioError
from domes_core.scenario.catalogues.own import named_or_read, own_catalogue, without_district
from domes_core.scenario.catalogues.paper_costs import paper_costs_note
from domes_core.scenario.catalogues.standard import GROUPS, key_at, standard, titles
from domes_core.scenario.edits import catalogue_edits
from domes_core.scenario.edits.catalogue import add_standard, provenance
from domes_core.scenario.edits.node_edits import changed, set_site
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft, save_scenario
from domes_core.scenario.schema import Carrier, Tables

SIX, VILLAGE = (read_draft(EXAMPLES[name]) for name in ("six_nodes", "village"))
KWW = {  # EUR by kW, from Tables 5, 10, 12, 20, 23, 24, 26, 32 and 37. Table 20's 1 MW is on its published fit.
    "boiler": {10: 13_700, 20: 18_200, 30: 21_000, 60: 30_600, 100: 39_000},
    "heat_pump": {5: 19_800, 10: 29_200, 30: 60_000, 60: 108_000, 100: 155_000},
    "ground_heat_pump": {10: 46_500, 50: 159_500, 100: 277_000},
    "substation": {15: 10_950, 50: 14_875, 200: 29_000},
    "central_boiler": {500: 69_000, 1000: 113_400, 10_000: 590_000},
    "central_heat_pump": {300: 393_000, 1000: 1_110_000, 5000: 4_450_000},
    "waste_heat_pump": {300: 531_000, 1000: 1_300_000, 5000: 4_250_000},
    "sewage_heat_pump": {1000: 1_260_000, 5000: 5_950_000},
    "central_chp": {300: 305_100, 1000: 938_000, 5000: 4_210_000},
}
DANISH = {  # EUR/kW of 2025 in PyPSA's technology-data, and the sizes at which it is checked.
    "boiler": (407, 10, 100), "heat_pump": (1196, 10, 100), "biomass_boiler": (890, 10, 100), "pv": (1309, 10),
    "central_heat_pump": (1271, 1000), "central_boiler": (73, 1000), "wood_chip_boiler": (1141, 1000),
    "central_pv": (595, 1000),
}  # fmt: skip


def cost(key, name, size):
    plant = standard(key).everything.technologies[name]
    return plant.fixed_cost + plant.cost_per_size * size


@pytest.mark.parametrize("name", KWW)
def test_german_plants_cost_what_their_table_says(name):
    assert {kw: cost("germany", name, kw) for kw in KWW[name]} == pytest.approx(KWW[name], rel=0.15)


@pytest.mark.parametrize("key", ["denmark", "europe", "europe-cz"])
def test_danish_plants_cost_what_their_table_says_in_euros_of_2025(key):
    for name, (per_kw, *sizes) in DANISH.items():
        assert [cost(key, name, kw) / kw for kw in sizes] == pytest.approx([per_kw] * len(sizes), rel=0.15), name


@pytest.mark.parametrize("key", ["germany", "denmark", "europe"])
def test_a_metre_of_dn_32_is_the_mean_of_its_tables_ranges(key):
    (size,) = (size for size in standard(key).start.networks["district_heat"].sizes if size.dn == 32)
    assert size.cost_per_m == pytest.approx((500 + 800 + 580 + 1600) / 4, rel=0.01)


def test_prices_are_without_vat_and_a_plant_has_its_own():
    german, czech, polish = (standard(key).start.carriers for key in ("germany", "europe-cz", "europe-pl"))
    assert german["electricity"].import_price == pytest.approx(0.3835 / 1.19, abs=1e-4)
    assert german["plant_electricity"].import_price == pytest.approx(0.2175 * 19.02 / 20.08, abs=1e-4)
    assert (german["electricity"].import_co2, czech["plant_electricity"].import_co2) == (0.33, 0.401)
    assert polish["gas"] == standard("europe").start.carriers["gas"]
    assert "for lack of a national figure" in provenance("carriers", "gas", polish["gas"], "europe-pl")


@pytest.mark.parametrize(
    ("lon", "lat", "key"),
    [(9.86, 50.27, "germany"), (14.4, 50.1, "europe-cz"), (9.43, 54.78, "germany"), (9.42, 55.04, "denmark"),
     (10.75, 59.91, "europe-no"), (-74, 40.7, "europe"), (0, 0, "europe")],
)  # fmt: skip
def test_a_place_has_its_countrys_catalogue(lon, lat, key):
    assert key_at(lon, lat) == key


def test_every_country_is_sound_and_every_figure_has_its_source_and_year():
    for key in titles().keys() - {"paper"}:
        found = standard(key)
        assert own_catalogue(found.everything).start.technologies == found.everything.technologies
        for group in GROUPS:
            for name, part in getattr(found.everything, group).items():
                if part != Carrier():
                    assert len(found.origins[group, name].source) > 40
                    assert " 2025." in provenance(group, name, part, key)


def test_every_entry_can_be_added_to_a_district():
    scenario, everything = VILLAGE, standard("germany").everything
    for group in GROUPS:
        for name in getattr(everything, group).keys() - getattr(scenario, group).keys():
            scenario = add_standard(scenario, group, name)
    for name in scenario.technologies:
        scenario = set_site(scenario, ["P1"], name, max_size=100)
    assert scenario.technologies == everything.technologies
    assert "ground_temperature_c" in api.check(scenario).columns


def test_an_offices_file_keeps_its_figures_and_series_and_nothing_of_the_place(tmp_path):
    columns = {name: api.check(SIX).columns["pv_yield"] + 0.1 for name in ("spot", "meter")}
    office = catalogue_edits.update(changed(VILLAGE, tables=Tables(columns)), "carriers", "gas", import_price="spot")
    save_scenario(without_district(changed(office, interest_rate=0.03), "germany"), tmp_path / "ours.zip")
    start = named_or_read(str(tmp_path / "ours.zip")).start
    assert (start.carriers, start.technologies, start.interest_rate) == (office.carriers, office.technologies, 0.03)
    assert (start.nodes, start.weather, list(start.tables.columns)) == ((), None, ["spot"])
    assert start.catalogue == "germany (own)"


def test_what_is_no_catalogue_is_refused(tmp_path):
    (tmp_path / "empty.yaml").write_text("format: 1")
    save_scenario(changed(standard("germany").start, carriers={}), tmp_path / "broken.yaml")
    cases = {"france": "'france' is none", "empty.yaml": "no technologies", "broken.yaml": "gas", "no.zip": "no.zip"}
    for name, words in cases.items():
        with pytest.raises(ScenarioError, match=words):
            named_or_read(str(tmp_path / name) if "." in name else name)


def test_the_papers_costs_are_known_by_their_figures():
    renamed = catalogue_edits.rename_technology(changed(SIX, catalogue="germany"), "boiler", "Kessel")
    assert "heat pumps, boilers and heat pipes have the paper's costs" in paper_costs_note(renamed)
    quoted = catalogue_edits.update(SIX, "technologies", "heat_pump", cost_per_size=1400)
    assert "district's boilers and heat pipes have" in paper_costs_note(quoted)
    assert paper_costs_note(VILLAGE) == ""


def test_a_price_is_cited_by_its_statistic_and_country():
    source = standard("europe-cz").origins["carriers", "gas"].source
    assert source.startswith("Eurostat nrg_pc_202 for Czechia: households")
