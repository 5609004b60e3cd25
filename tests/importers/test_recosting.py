import pytest

from domes_core import api
from domes_core.importers import suggestions
from domes_core.importers.following import settled
from domes_core.importers.recosting import with_catalogue
from domes_core.scenario.catalogues.own import own_catalogue
from domes_core.scenario.catalogues.paper_costs import paper_costs_note
from domes_core.scenario.catalogues.standard import standard
from domes_core.scenario.edits import catalogue_edits, drawing, node_edits, series_edits
from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft
from domes_core.scenario.schema import Site
from tests.importers.workbook.book import Book

VILLAGE, GERMANY = read_draft(EXAMPLES["village"]), standard("germany")


def sites(scenario, node):
    return next(one.technologies for one in scenario.nodes if one.id == node)


def test_another_catalogue_changes_the_figures_and_keeps_the_planners_rules_and_grants():
    own = catalogue_edits.update(VILLAGE, "networks", "district_heat", backup=True, grant_share=0.4)
    danish, kept = with_catalogue(own, standard("denmark"))
    assert (danish.technologies, danish.carriers) == (
        standard("denmark").start.technologies,
        standard("denmark").start.carriers,
    )
    assert (danish.nodes, danish.networks, kept) == (own.nodes, own.networks, [])
    assert "Germany." not in danish.description
    assert with_catalogue(danish, GERMANY).scenario == own


@pytest.mark.parametrize("name", ["padova_retrofit", "six_nodes", "three_networks"])
def test_a_district_on_the_papers_costs_gets_substations_and_both_scales(name):
    after, _ = with_catalogue(read_draft(EXAMPLES[name]), GERMANY)
    api.check(after)
    assert paper_costs_note(after) == ""
    assert after.networks["district_heat"].sizes == GERMANY.start.networks["district_heat"].sizes
    assert after.technologies["boiler"] == GERMANY.start.technologies["boiler"]
    assert not after.carriers["electricity"].everywhere
    assert all("substation" in node.technologies for node in after.nodes if "heat" in node.demand)


def test_a_chp_is_still_measured_by_its_power():
    chp = with_catalogue(read_draft(EXAMPLES["six_nodes"]), GERMANY).scenario.technologies["chp"]
    assert (chp.rated_on, chp.cost_per_size) == ("electricity", pytest.approx(831 * 0.42 / 0.37, abs=0.1))


def test_the_papers_costs_serve_both_scales_and_what_it_lacks_is_named():
    after, kept = with_catalogue(VILLAGE, standard("paper"))
    api.check(after)
    central = after.technologies["central_heat_pump"]
    assert (central.cost_per_size, central.makes, kept) == (117, ("district_heat",), ["wood_chip_boiler"])
    assert "heat pipes" in paper_costs_note(after)


def test_an_offices_catalogue_is_taken_by_name():
    dear = catalogue_edits.update(changed(VILLAGE, name="Ours"), "technologies", "boiler", fixed_cost=20_000)
    after = with_catalogue(VILLAGE, own_catalogue(dear)).scenario
    assert (after.catalogue, after.technologies) == ("Ours", dear.technologies)


def test_the_first_node_brings_the_catalogue_of_where_it_lies_unless_one_was_chosen_or_edited():
    def placed(start):
        return settled(start, drawing.place_node(start, "building", (10.2, 56.15)))

    mean = standard("europe").start
    assert (placed(mean).catalogue, placed(mean).carriers) == ("denmark", standard("denmark").start.carriers)
    assert placed(GERMANY.start).catalogue == "germany"
    assert placed(catalogue_edits.update(mean, "carriers", "gas", import_price=1)).carriers["gas"].import_price == 1


def test_largest_sizes_follow_the_demand_until_they_are_typed():
    typed = settled(VILLAGE, node_edits.set_site(VILLAGE, ["B9"], "boiler", max_size=33))
    after = settled(typed, series_edits.set_annual(typed, ["B9"], "heat", 3540))
    assert sites(after, "B9")["boiler"] == Site(max_size=33)
    demand = next(node.demand["heat"] for node in after.nodes if node.id == "B9")
    design_kw = api.check(after).demand_kw(demand).max() / 0.62
    assert 2 * design_kw <= sites(after, "B9")["heat_pump"].max_size < 2.2 * design_kw
    assert sites(after, "P1")["central_boiler"].max_size > sites(VILLAGE, "P1")["central_boiler"].max_size
    assert sites(after, "B1") == sites(VILLAGE, "B1")
    assert sites(suggestions.allow(after, ["B9"], "boiler"), "B9")["boiler"] == sites(after, "B9")["heat_pump"]


def test_a_size_that_is_typed_in_a_workbook_stays():
    book = Book(VILLAGE)
    (line,) = (cell.row for cell in book.book["Buildings"]["A"] if cell.value == "B9")
    book.put("Buildings", line, "technologies.boiler.max_size", 33)
    after = settled(VILLAGE, book.read()[0])
    assert sites(after, "B9") == sites(VILLAGE, "B9") | {"boiler": Site(max_size=33)}


def test_pv_and_its_share_of_the_roof_follow_the_roof():
    bare = node_edits.update_nodes(VILLAGE, ["B9"], demand={}, technologies={}, roof_area_m2=100)
    before = suggestions.allow_usual(suggestions.set_type(bare, ["B9"], "single_house"), ["B9"])
    after = settled(before, node_edits.update_nodes(before, ["B9"], roof_area_m2=60))
    (house,) = (node for node in after.nodes if node.id == "B9")
    assert list(house.technologies) == ["boiler", "heat_pump", "substation", "pv"]
    assert (house.technologies["pv"].max_size, house.usable_roof_m2) == (6, 30)


def test_sizes_stay_while_the_demand_cannot_be_worked_out():
    assert settled(VILLAGE, changed(VILLAGE, weather=None)).nodes == VILLAGE.nodes
