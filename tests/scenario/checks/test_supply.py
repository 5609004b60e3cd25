import pytest

from domes_core.scenario.checks.supply import unsupplied
from domes_core.scenario.files.load_save import read_draft

LINE = "streets.0.lines.heat"
SITE = "nodes.0.technologies.boiler"
BACKWARDS = {"streets.0.from": "home", "streets.0.to": "hub"}
HUB_IS_A_USER = {"nodes.0.demand.heat": {"shape": "load"}}
PUMP_AT_HOME = {"nodes.0.technologies": {}, "nodes.1.technologies.pump.max_size": 9}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"streets": []}, "it is on no street. Connect it"),
        ({"networks.heat": ...}, "Add a network for heat, or allow boiler or pump there."),
        ({f"{LINE}.build": "forbidden"}, "Allow a line for heat on street hub-home"),
        ({**BACKWARDS, f"{LINE}.existing_kw": 5}, "Reverse street home-hub"),
        ({f"{SITE}.build": "forbidden"}, "neither bought nor made"),
        ({f"{SITE}.max_size": 0}, "neither bought nor made"),
        ({"carriers.gas.everywhere": False}, "neither bought nor made"),
        ({"nodes.0.technologies": {"tank": {"max_size": 9}}}, "neither bought nor made"),
        (HUB_IS_A_USER, "may not feed the network"),
        ({**PUMP_AT_HOME, "nodes.0.exchange": []}, "Bring power to its pump"),
        ({**PUMP_AT_HOME, "carriers.power.import_price": ...}, "Bring power to its pump"),
    ],
)
def test_a_building_that_nothing_reaches(two_nodes, changes, words):
    (fault,) = unsupplied(two_nodes.load(changes))
    assert (fault.node, fault.place) == ("home", "Node home (demand.heat)")
    assert words in str(fault)


@pytest.mark.parametrize(
    "changes",
    [
        BACKWARDS,
        {f"{LINE}.build": "forbidden", f"{LINE}.existing_kw": 5},
        {**BACKWARDS, f"{LINE}.existing_kw": 5, "networks.heat.bidirectional": True},
        {f"{SITE}.build": "forbidden", f"{SITE}.existing_size": 1},
        {"streets": [], "nodes.1.demand.heat.annual_mwh": 0},
        {"streets": [], "nodes.1.demand.heat": {"shape": "nothing"}},
        {**HUB_IS_A_USER, "networks.heat.users_feed_in": True},
        {"carriers.gas.everywhere": False, "technologies.boiler.input": ["gas", "power"]},
        PUMP_AT_HOME,
        {**PUMP_AT_HOME, "nodes.0.exchange": [], "nodes.0.connections.power": {}},
        {**PUMP_AT_HOME, "nodes.0.exchange": [], "nodes.1.technologies.pv.max_size": 1},
    ],
)
def test_no_false_alarm(two_nodes, changes):
    assert unsupplied(two_nodes.load(changes)) == []


def test_a_user_passes_on_what_it_receives(two_nodes):
    scenario = two_nodes.load()
    far = scenario.nodes[1].model_copy(update={"id": "far"})
    onward = scenario.streets[0].model_copy(update={"start": "home", "end": "far"})
    longer = scenario.model_copy(update={"nodes": (*scenario.nodes, far), "streets": (*scenario.streets, onward)})
    assert unsupplied(longer) == []
    assert [fault.node for fault in unsupplied(longer.model_copy(update={"streets": (onward,)}))] == ["home", "far"]


def test_a_draft_with_unknown_names(two_nodes):
    draft = read_draft(two_nodes.write({"streets.0.to": "x", "nodes.1.technologies.y.max_size": 1}))
    assert [fault.node for fault in unsupplied(draft)] == ["home"]
