"""What the map says of the street case by hand."""

from domes_core.ui.map.scenes import with_colourings
from domes_core.ui.results import plan_colourings, reasons
from domes_core.views.colourings import densities_kwh_m
from tests.cases import solved
from tests.street_cases import lanes, lanes_plan


def legend(title):
    paint = with_colourings(plan_colourings.of_plan(lanes_plan()), title)["paint"]
    return {key: paint["classes"][i]["label"] for key, i in (paint["nodes"] or paint["streets"]).items()}


def test_a_click_says_why():
    plan = lanes_plan()
    assert reasons.of_node(plan, "a") == [
        "Connected: that saves the district 720 € a year against its own boiler, at 1,180 € a year."
    ]
    assert reasons.of_node(plan, "c") == [
        "Not connected: with 300 m of new line in the street, the network would cost 135 € a year more than its own "
        "boiler, at 670 € a year."
    ]
    assert reasons.of_street(plan, 0) == [
        "Built: Main Street brings the network to 2 buildings, for 670 € a year less than own supply."
    ]
    assert "connecting Far Lane would cost 135 € a year more" in reasons.of_street(plan, 2)[0]
    assert reasons.of_street(plan, 5) == reasons.of_node(plan, "c")


def test_what_the_planner_has_decided_is_given_as_the_reason():
    plan = solved(lanes(b={"connect": {"mains": "never"}}, c={"connect": {"mains": "must"}}))
    assert reasons.of_node(plan, "b") == ["Not connected: it is set to Will not connect."]
    assert reasons.of_node(plan, "c")[0].startswith("Connected because it must be: that costs the district 335 €")


def test_the_map_opens_on_the_supply_and_offers_the_other_colourings():
    assert legend(None) == {"a": "Mains network (2)", "b": "Mains network (2)", "c": "Own boiler (1)"}
    assert legend("Where a network pays") == {"a": "Very likely", "b": "Very likely", "c": "Very unlikely"}
    offered = plan_colourings.of_plan(lanes_plan())
    assert {"Cost of heat", "Heat demand", "Heat a metre of street", "Mains pipe size"} < {one.title for one in offered}
    assert all(one.paint().classes for one in offered)


def test_density_needs_no_plan():
    assert densities_kwh_m(lanes(), "heat") == {0: 30 * 8760 / 200, 1: 30 * 8760 / 200, 2: 5 * 8760 / 300}
