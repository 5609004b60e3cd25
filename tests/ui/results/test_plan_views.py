"""The map and the charts of a small plan that is written out by hand."""

import numpy as np

from domes_core.jobs.outline import outline
from domes_core.results.plan import Line, Plan, Unit
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft
from domes_core.timeseries.year import Year
from domes_core.ui.map.scenes import plan_scene
from domes_core.ui.results import plan_map
from domes_core.views import capacity
from tests.hand_plan import HOUSE, hand_plan

IDLE = np.zeros((1, 24))
UNITS = [("6", "boiler", 400, 100), ("2", "boiler", 50, 50), ("2", "pv", 25, 0), ("6", "heat_store", 600, 0)]
LINES = [("heat", 5, "6", "4", 400, 0), ("heat", 6, "4", "5", 100, 100), ("electricity", 5, "4", "6", 25, 0)]
PLAN = Plan(
    read_draft(EXAMPLES["six_nodes"]),
    Year({}),
    (1,) * 365,
    tuple(Unit(*unit, {}, {}) for unit in UNITS),
    tuple(Line(*line, IDLE, IDLE) for line in LINES),
    (),
    0,
    0,
    0,
)


def bars(figure):
    return {bar.name: list(bar.x) for bar in figure.data}


def test_the_map_shows_which_way_a_line_flows_and_what_is_new():
    scene = plan_scene(PLAN.scenario, outline(PLAN))
    lanes = [
        (lane["name"], lane["flow"], lane["state"]) for street in scene["streets"] for lane in street.get("lanes", ())
    ]
    assert lanes == [("heat", -1, "new"), ("electricity", 0, "new"), ("heat", 1, "existing")]
    assert scene["nodes"][5]["rows"] == ["Boiler: 400 kW, enlarged from 100", "Heat store: 600 kWh, new"]


def test_bars_keep_what_exists_apart_from_what_is_new():
    assert bars(capacity.capacity_by_technology(PLAN)) == {"Existing": [0, 150, 0], "New": [25, 300, 600]}
    assert bars(capacity.length_by_network(PLAN)) == {"Existing": [80, 0], "New": [70, 70]}
    assert bars(capacity.capacity_by_node(PLAN, stores=True)) == {"Heat store": [600]}
    assert bars(capacity.capacity_by_node(PLAN, stores=False)) == {
        "PV": [0, 25],
        "Boiler, existing": [100, 50],
        "Boiler": [300, 0],
    }


def test_an_hours_arrows_point_the_way_of_the_flow():
    """The street is drawn from the house, so both flows run against it. The sun shines before noon."""
    plan = hand_plan()
    morning, afternoon = (plan_map.scene(plan, plan.scenario.networks, True, (100, hour)) for hour in (11, 12))
    power, cold = morning["streets"][0]["lanes"]
    assert (power["flow"], cold["flow"], power["width"] < cold["width"]) == (-1, -1, True)
    assert f"Power in this hour: 10 kW towards Caffè ({HOUSE})" in morning["streets"][0]["rows"]
    assert "Panels in this hour: gives 50 kW of power" in morning["nodes"][0]["rows"]
    assert "Panels in this hour: idle" in afternoon["nodes"][0]["rows"]
