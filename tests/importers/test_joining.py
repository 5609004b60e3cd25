import pytest

from domes_core.errors import ScenarioError
from domes_core.importers import joining, suggestions
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.checks.supply import unsupplied
from domes_core.scenario.edits import drawing, node_edits
from domes_core.scenario.edits.catalogue import add_standard, catalogue
from domes_core.scenario.edits.substations import substations
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft
from domes_core.scenario.schema import Site
from tests.cases import GAS, POWER, allows, converter, daily, district, needs, sizes, solved
from tests.pipe_cases import piped, with_substations


def by_id(scenario):
    return {node.id: node for node in scenario.nodes}


def test_a_building_that_must_connect_gets_its_substation_and_its_street_and_then_connects():
    scenario = with_substations({"a": (5, {}), "b": (3, {"technologies": allows(boiler=99)})}, [("hub", "a", 100)])
    scenario = node_edits.update_nodes(scenario, ["b"], lon=11.0005, lat=45.005)  # 556 m off the street.
    assert ("b", "boiler") in sizes(solved(scenario))
    must = joining.set_connect(scenario, ["hub", "b"], "mains", "must")
    assert (by_id(must)["b"].technologies["substation"], by_id(must)["hub"].connect) == (
        Site(max_size=6, follows_demand=True),
        {},
    )
    built = sizes(solved(must))
    assert (built["b", "substation"], ("b", "boiler") in built) == (pytest.approx(3), False)
    may = joining.set_connect(must, ["b"], "mains", "may")
    assert (by_id(may)["b"].connect, may.streets) == ({}, must.streets)
    never = joining.set_connect(scenario, ["b"], "mains", "never")
    assert never == node_edits.update_nodes(scenario, ["b"], connect={"mains": "never"})
    with pytest.raises(ScenarioError, match="None of these buildings"):
        joining.set_connect(scenario, ["hub"], "mains", "must")


def test_a_forbidden_substation_is_allowed_and_a_cold_loop_brings_its_heat_pump():
    shut = {"technologies": allows(substation={"max_size": 0, "build": "forbidden"})}
    scenario = with_substations({"a": (5, shut)}, [("hub", "a", 100)])
    assert joining.set_connect(scenario, ["a"], "mains", "may").nodes[1].technologies == {
        "substation": Site(max_size=10, follows_demand=True)
    }
    loop = district(
        {"a": {"demand": needs("heat", 4)}},
        carriers=GAS | POWER | {"loop": {}},
        technologies={
            "boiler": converter("gas", "heat"),
            "pump": converter("power", "heat", 4, auxiliary={"loop": 0.75}),
        },
        networks={"loop": {}},
    )
    assert joining.set_connect(loop, ["a"], "loop", "must").nodes[0].technologies == {
        "pump": Site(max_size=8, follows_demand=True)
    }


def test_substations_add_their_own_price_to_the_plan_and_nothing_else():
    direct = piped({"a": 15, "b": 5}, [("hub", "a", 100), ("a", "b", 100)])
    through = joining.through_substations(direct, "heat")
    assert (list(through.networks), substations(through)) == (["district_heat"], {"substation": "district_heat"})
    price = 2 * 9500 + 20 * 98
    assert solved(through).annual_cost == pytest.approx(solved(direct).annual_cost + price * (1 / 25 + 0.005))
    with pytest.raises(ScenarioError, match="needs no substations"):
        joining.through_substations(through, "district_heat")


def test_what_exists_who_connects_and_what_is_bought_move_to_the_new_carrier():
    hub = {"technologies": allows(plant=500), "exchange": ["heat"], "tariffs": {"heat": {"max_import_kw": 4}}}
    home = {"demand": needs("heat", 5), "technologies": allows(plant=9), "connect": {"heat": "must"}}
    direct = piped(
        {"hub": hub, "a": home},
        [("hub", "a", 100, {"lines": {"heat": {"existing_kw": 10}}})],
        carriers={"heat": {"import_price": daily(0.5)}},
        futures={"f": {"technology_costs": {"plant": 2}, "network_costs": {"heat": 3}, "import_prices": {"heat": 4}}},
    )
    through = joining.through_substations(direct, "heat")
    hub, home = through.nodes
    assert (list(hub.technologies), hub.exchange, list(hub.tariffs)) == (
        ["central_plant"],
        ("district_heat",),
        [*hub.exchange],
    )
    assert home.technologies == {
        "plant": Site(max_size=9),
        "substation": Site(max_size=10, existing_size=5, follows_demand=True),
    }
    assert (home.connect, list(through.streets[0].lines)) == ({"district_heat": "must"}, ["district_heat"])
    future = through.futures["f"]
    assert (future.technology_costs["central_plant"], future.network_costs) == (2, {"district_heat": 3})
    assert future.import_prices["district_heat"] == 4
    assert solved(through).annual_cost == pytest.approx(4 * 12 + 2 * 24)  # 5 kW and 1 of loss, of which 4 are bought.


@pytest.mark.parametrize("name", [name for name in EXAMPLES if "village" not in name])  # Those have them already.
def test_every_example_stays_sound_with_substations(name):
    scenario = read_draft(EXAMPLES[name])
    for carrier in scenario.networks.keys() - {"electricity"}:
        scenario = joining.through_substations(scenario, carrier)
    assert find_faults(scenario) + unsupplied(scenario) == []
    assert len(substations(scenario)) == len(scenario.networks) - 1


@pytest.mark.parametrize("added", [False, True])
def test_what_is_drawn_later_gets_the_substation_or_the_central_plants(added):
    start = add_standard(catalogue(), "technologies", "substation") if added else catalogue()
    scenario = joining.through_substations(start, "heat")
    scenario = drawing.place_node(drawing.place_node(scenario, "building", (11, 45)), "plant_site", (11.001, 45))
    scenario = suggestions.allow_usual(suggestions.set_type(scenario, ["1"], "school"), ["1", "2"])
    school, site = (node.technologies for node in scenario.nodes)
    assert school.keys() == {"substation", "boiler", "heat_pump", "heat_store", "pv", "battery"}
    assert site.keys() == {"battery", *(f"central_{name}" for name in ("boiler", "chp", "heat_pump", "heat_store"))}
    assert site["central_boiler"] == school["boiler"] == school["substation"]


def test_the_catalogues_cooler_lets_a_chp_run_for_its_power():
    outputs = {"electricity": {"slope": 0.5}, "heat": {"slope": 0.5}}
    scenario = district(
        {"a": {"demand": needs("electricity", 98), "technologies": allows(chp=200, dry_cooler=200)}},
        carriers=GAS | {"electricity": {"import_price": daily(9), "everywhere": True}},
        technologies={"chp": converter("gas", "electricity", cost=1, outputs=outputs)},
    )
    plan = solved(add_standard(scenario, "technologies", "dry_cooler"))
    assert sizes(plan) == pytest.approx({("a", "chp"): 100, ("a", "dry_cooler"): 100})  # Its fans take 2 kW.
    assert plan.annual_cost == pytest.approx(100 + 200 * 24 + (3000 + 100 * 60) * (1 / 20 + 0.02))
