import pytest

from domes_core.scenario.schema import Storing


@pytest.mark.parametrize(
    ("name", "takes", "makes", "rated", "unit", "converts", "free_yield", "storing"),
    [
        ("pv", (), ("power",), "power", "kWp", [], "load", None),
        ("boiler", ("gas",), ("heat",), "heat", "kW", ["heat"], None, None),
        ("tank", ("heat",), (), "heat", "kWh", [], None, Storing("heat", 0.25, 0.9, 0.8, 0.5, 1.0)),
    ],
)
def test_every_kind_answers_the_same_questions(
    two_nodes, name, takes, makes, rated, unit, converts, free_yield, storing
):
    tank = {"discharge_rate": 0.25, "charge_efficiency": 0.9, "discharge_efficiency": 0.8}
    plant = two_nodes.load({f"technologies.tank.{key}": value for key, value in tank.items()}).technologies[name]
    assert (plant.takes, plant.makes, plant.rated_carrier, plant.size_unit) == (takes, makes, rated, unit)
    assert (list(plant.conversions), plant.free_yield, plant.storing) == (converts, free_yield, storing)
    assert (plant.stores, plant.switched) == (name == "tank", False)
