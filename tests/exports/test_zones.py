"""The GIS layers of the street case by hand: two buildings on Main Street are connected, and one on Far Lane is not."""

import pyogrio
import shapely
from pytest import approx
from typer.testing import CliRunner

import domes_core
from domes_core.cli import app
from domes_core.scenario.edits.node_edits import update_nodes
from tests.cases import solved
from tests.street_cases import lanes, lanes_plan


def test_the_command_writes_streets_buildings_and_zones_that_do_not_overlap(tmp_path):
    domes_core.write_plan(lanes_plan(), tmp_path)
    path = tmp_path / "map.gpkg"
    assert CliRunner().invoke(app, ["export", str(tmp_path), "--out", str(path)]).exit_code == 0
    streets, buildings, zones = (pyogrio.read_dataframe(path, layer=n) for n in ("streets", "buildings", "zones"))
    assert streets[["street", "buildings", "length_m"]].values.tolist() == [
        ["Main Street", 2, 200],
        ["Far Lane", 1, 300],
    ]
    assert streets.margin_eur.tolist() == approx([670, -135])
    assert buildings.connected.tolist() == [True, True, False]
    assert zones.groupby("grade").demand_mwh.sum().to_dict() == approx({"Very likely": 262.8, "Very unlikely": 43.8})
    for shape, grade in zip(buildings.geometry, buildings.grade, strict=True):
        assert zones[zones.contains(shape.centroid)].grade.tolist() == [grade]
    assert shapely.union_all(zones.geometry).area == approx(shapely.area(zones.geometry.to_numpy()).sum())


def test_a_building_is_exported_with_its_footprint():
    plan = solved(update_nodes(lanes(), ["a"], footprint="POLYGON ((0 0, 20 0, 20 30, 0 30, 0 0))"))
    layer = domes_core.to_geodataframes(plan, studies=[domes_core.street_margins(plan)])["buildings"]
    assert layer.to_crs(32632).area.tolist() == approx([600, 100, 100], rel=0.01)


def test_every_investment_is_after_grants_and_has_its_grant_beside_it():
    """220 m of the one size cost 440, of which the grant pays 40 %."""
    sizes = [{"name": "Only", "capacity_kw": 50, "cost_per_m": 2}]
    plan = solved(lanes(far={"build": "forbidden"}, network={"sizes": sizes, "grant_share": 0.4}))
    layers = domes_core.to_geodataframes(plan)
    columns = ["investment_eur", "grant_eur", "order_investment_eur", "order_grant_eur"]
    assert layers["lines"][columns].sum().tolist() == approx([264, 176, 264, 176])
    assert layers["plants"].grant_eur.sum() == 0
