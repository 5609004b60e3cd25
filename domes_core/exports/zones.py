"""The map layers of where a network pays: buildings, graded streets, and the zones of each grade."""

from collections.abc import Sequence

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from domes_core.results.margins import GRADES, StreetMargins
from domes_core.results.plan import Plan
from domes_core.results.supply import supplies
from domes_core.scenario.frontage import Frontage
from domes_core.scenario.geometry import footprints, street_paths
from domes_core.views import colourings, zoning

REACH_M = 30
"""How far a zone reaches beyond its buildings, where no other begins."""
_POINT_M = 5
"""Half the side of the square that stands for a building without a footprint."""


def zone_layers(plan: Plan, graded: Sequence[StreetMargins]) -> dict[str, gpd.GeoDataFrame]:
    """With several networks, each layer has rows for each."""
    if not graded:
        return {}
    first = plan.scenario.nodes[0]
    metres = CRS(proj="aeqd", lon_0=first.lon, lat_0=first.lat, datum="WGS84")
    buildings = [_buildings(plan, margins, metres) for margins in graded]
    layers = {
        "buildings": [layer.to_crs(4326) for layer in buildings],
        "streets": [_streets(plan, margins) for margins in graded],
        "zones": [_zones(layer).to_crs(4326) for layer in buildings],
    }
    return {name: gpd.GeoDataFrame(pd.concat(parts, ignore_index=True)) for name, parts in layers.items()}


def _streets(plan: Plan, margins: StreetMargins) -> gpd.GeoDataFrame:
    paths, table = street_paths(plan.scenario), zoning.table(plan, margins, list(margins.stretches))
    table.insert(0, "network", margins.network)
    shapes = [shapely.MultiLineString([paths[s] for s in one.streets]) for one in margins.stretches]
    return gpd.GeoDataFrame(table, geometry=shapes, crs=4326)


def _buildings(plan: Plan, margins: StreetMargins, metres: CRS) -> gpd.GeoDataFrame:
    supplied, frontage = supplies(plan, margins.carrier), Frontage(plan.scenario)
    nodes, words = [n for n in plan.scenario.nodes if n.id in supplied], colourings.supply(plan, margins.carrier)
    grades = {node: GRADES[one.margin.grade] for node, one in margins.by_building.items() if one.margin}
    rows = [
        (
            *(margins.network, node.id, node.name, node.address, frontage.street_name(node.id)),
            *(supplied[node.id].demand_kwh / 1e3, words.node_words[node.id]),
            *(supplied[node.id].network == margins.network, grades.get(node.id, GRADES[-1])),
        )
        for node in nodes
    ]
    columns = dict.fromkeys(("network", "node", "name", "address", "street"), str)
    types = {**columns, "demand_mwh": float, "supply": str, "connected": bool, "grade": str}
    points = gpd.GeoSeries.from_xy([n.lon for n in nodes], [n.lat for n in nodes], crs=4326).to_crs(metres)
    outlines = gpd.GeoSeries(footprints(nodes), crs=4326).to_crs(metres).make_valid().buffer(0)
    shapes = outlines.where(outlines.area > 0, points.buffer(_POINT_M, cap_style="square"))
    whole = [shapely.multipolygons(shapely.get_parts(shape)) for shape in shapes]
    return gpd.GeoDataFrame(pd.DataFrame(rows, columns=list(types)).astype(types), geometry=whole, crs=metres)


def _zones(buildings: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Each spot within reach of a building has the grade of the nearest, so zones neither overlap nor leave gaps."""
    shapes, grades = buildings.geometry.to_numpy(), buildings["grade"].to_numpy()
    middles = shapely.point_on_surface(shapes)
    spots, owners = np.unique(shapely.get_coordinates(middles).round(1), axis=0, return_index=True)
    reach = shapely.union_all(shapely.buffer(shapes, REACH_M, quad_segs=3))
    cells = np.array([reach])
    if len(spots) > 1:
        cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(spots), extend_to=reach, ordered=True))
    near, taken, rows = shapely.STRtree(middles), shapely.Polygon(), []
    for grade in GRADES if len(spots) else ():
        area = shapely.union_all([*cells[grades[owners] == grade], *shapes[grades == grade]], grid_size=0.01)
        area = area.intersection(reach).difference(shapely.union_all(shapes[grades != grade])).difference(taken)
        taken = taken.union(area)
        for zone in shapely.get_parts(area):
            if len(some := buildings.iloc[near.query(zone, "intersects")].query("grade == @grade")):
                counts = len(some), int(some["connected"].sum()), some["demand_mwh"].sum()
                rows.append((some["network"].iloc[0], grade, *counts, zone.area / 1e4, zone))
    names = ["network", "grade", "buildings", "connected", "demand_mwh", "area_ha", "geometry"]
    return gpd.GeoDataFrame(rows, columns=names, crs=buildings.crs)
