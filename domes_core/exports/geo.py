"""A plan as GeoDataFrames, GeoPackage and GeoJSON, in WGS84."""

import json
import math
import tempfile
from collections.abc import Iterable
from pathlib import Path

import geopandas as gpd
import numpy as np
from shapely import LineString, Point

from domes_core.exports.pathway import add_years
from domes_core.exports.studies import Extras, extras
from domes_core.exports.zones import zone_layers
from domes_core.results.costs import purchases
from domes_core.results.plan import Line, Plan
from domes_core.scenario.geometry import street_paths
from domes_core.views import tables

FORMAT = 1
_SHAPES = {"lines": "LineString", "streets": "MultiLineString", "buildings": "MultiPolygon", "zones": "Polygon"}
_ORDERED = ("size", "dn", "cross_section_mm2", "runs", "investment_eur", "lost_mwh")
"""Columns of the bill of quantities, which `lines` has as `order_size` and so on."""


def to_geodataframes(plan: Plan, *, studies: Iterable[object] = ()) -> dict[str, gpd.GeoDataFrame]:
    """The layers `nodes`, `plants` and `lines`. A line is drawn from `from_node` to `to_node`.

    With what `street_margins` returns among the `studies`, there are also `buildings`, `streets` and `zones`.
    """
    return _layers(plan, extras(plan, studies))


def _layers(plan: Plan, more: Extras) -> dict[str, gpd.GeoDataFrame]:
    scenario, paths = plan.scenario, street_paths(plan.scenario)
    places = {node.id: Point(node.lon, node.lat) for node in scenario.nodes}

    def along(line: Line) -> LineString:
        return LineString(paths[line.street][:: 1 if line.start == scenario.streets[line.street].start else -1])

    nodes, plants, lines = tables.nodes(plan), tables.plants(plan), tables.lines(plan)
    grants = [purchase.grant for purchase in purchases(plan)]
    for table, first in ((plants, 0), (lines, len(plants))):
        table.insert(
            list(table).index("investment_eur") + 1, "grant_eur", np.array(grants[first:][: len(table)], float)
        )
    for column in _ORDERED:
        unsized = "" if column == "size" else math.nan
        lines[f"order_{column}"] = unsized if more.bill is None else more.bill.lines[column]
    shares = np.array([scenario.networks[line.carrier].grant_share for line in plan.lines], float)
    lines["order_grant_eur"] = lines["order_investment_eur"] * shares  # The bill has the prices before any grant.
    lines["order_investment_eur"] *= 1 - shares
    layers = {
        "nodes": (nodes, [places[node] for node in nodes["node"]]),
        "plants": (plants, [places[unit.node] for unit in plan.units]),
        "lines": (lines, [along(line) for line in plan.lines]),
    }
    if more.pathway:
        add_years({name: table for name, (table, _) in layers.items()}, plan, more.pathway)
    found = {name: gpd.GeoDataFrame(table, geometry=shapes, crs=4326) for name, (table, shapes) in layers.items()}
    return found | zone_layers(plan, more.margins)


def geopackage(plan: Plan, more: Extras) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plan.gpkg"
        for name, layer in _layers(plan, more).items():
            layer.to_file(
                path,
                layer=name,
                geometry_type=_SHAPES.get(name, "Point"),
                layer_metadata={"domes_format": str(FORMAT)},
                dataset_options={"VERSION": "1.2"},  # Older releases of QGIS warn of anything later.
            )
        return path.read_bytes()


def geojson(plan: Plan, more: Extras) -> bytes:
    """One collection, in which each feature names its `layer`."""
    features = [
        {"type": "Feature", "properties": {"layer": name, **found["properties"]}, "geometry": found["geometry"]}
        for name, layer in _layers(plan, more).items()
        for found in layer.iterfeatures()
    ]
    collection = {"type": "FeatureCollection", "name": plan.scenario.name, "domes_format": FORMAT, "features": features}
    return json.dumps(collection, allow_nan=False).encode()
