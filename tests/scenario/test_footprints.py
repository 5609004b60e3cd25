"""A footprint is kept in metres from its node."""

import pytest
import shapely

from domes_core.scenario.checks.schema_faults import fit_schema
from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.geometry import WGS84, footprints
from domes_core.scenario.schema import Node


def test_a_footprint_keeps_its_size_and_moves_with_its_node():
    node = Node(id="a", lon=11, lat=45, footprint="POLYGON ((-5 -4, 5 -4, 5 4, -5 4, -5 -4))")
    others = [changed(node, footprint=text) for text in ("", "POLYGON ((0 0, 1 1))")]
    here, there, *none = footprints([node, changed(node, lon=180, lat=60), *others])
    assert [WGS84.geometry_area_perimeter(shape)[0] for shape in (here, there)] == pytest.approx([80, 80], abs=0.01)
    assert shapely.get_coordinates(there.centroid)[0] == pytest.approx([180, 60])
    assert none == [None, None]
    assert len(footprints([])) == 0


def test_text_that_is_no_polygon_is_a_fault():
    (fault,) = fit_schema({"format": 1, "nodes": [{"id": "a", "lon": 1, "lat": 1, "footprint": "80 m2"}]})[1]
    assert "footprint" in fault.place
    assert "POLYGON ((" in str(fault)
