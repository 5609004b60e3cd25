import pytest

from domes_core.scenario.schema import Node
from domes_core.scenario.wording import node_fault
from domes_core.views.text import node_label


@pytest.mark.parametrize(
    ("keys", "name"),
    [
        ({"id": "7"}, "Node 7"),
        ({"id": "Node_00259"}, "Node_00259"),
        ({"id": "7", "address": "Mill Lane 3"}, "Mill Lane 3 (7)"),
        ({"id": "7", "address": "Mill Lane 3", "name": "School"}, "School (7)"),
        ({"id": "School", "name": "School"}, "School"),
    ],
)
def test_a_building_has_one_name(keys, name):
    node = Node(lon=0, lat=0, **keys)
    assert node_label(node) == name
    assert "Node Node" not in node_fault(node, "demand", "", "").place
