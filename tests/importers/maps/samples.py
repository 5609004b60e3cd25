"""Small districts, written as the files that planners bring. Places are metres east and north of one point."""

import io
import json
import threading
import zipfile
from contextlib import contextmanager
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs

import numpy as np
import pyogrio
import pyproj
import shapely
from shapely import LineString, box

from domes_core.importers.maps.district import Choices, import_district
from domes_core.importers.maps.layers import as_columns, candidates, likely, pick
from domes_core.importers.maps.map_files import read_files
from domes_core.scenario.catalogues.standard import standard

LON, LAT = 9.85, 50.27
LOCAL = f"+proj=aeqd +lon_0={LON} +lat_0={LAT} +ellps=WGS84"

HOUSES = [
    (box(15, 10, 25, 20), {"name": "Bäckerei", "use": "shop", "floors": 2}),
    (box(60, -30, 80, -10), {"name": "Schule", "use": "school", "floors": 3}),
]
"""Footprints of 100 and 400 m2, 15 and 20 m from the nearest street. By hand: 200 x 0.144 + 1,200 x 0.128 MWh."""
HEAT_MWH = 182.4
STREETS = [(LineString([(0, 0), (100, 0)]), {"name": "High"}), (LineString([(40, -30), (40, 30)]), {"name": "Cross"})]


@cache
def _transformer(start, end):
    return pyproj.Transformer.from_crs(start, end, always_xy=True)


def placed(shape, crs="EPSG:4326"):
    for step in ((LOCAL, "EPSG:4326"), ("EPSG:4326", crs)):
        shape = shapely.transform(shape, _transformer(*step).transform, include_z=shape.has_z, interleaved=False)
    return shape


def geojson(features, system="EPSG:4326", **members):
    listed = [
        {"type": "Feature", "geometry": shape and placed(shape, system).__geo_interface__, "properties": values}
        for shape, values in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed, **members}, ensure_ascii=False).encode()


def write(path, features, crs, *, stated=True, **options):
    """A GeoPackage layer or a Shapefile."""
    columns = as_columns([values for _, values in features])
    data = [np.array(cells, dtype=object if isinstance(cells[0], str) else None) for cells in columns.values()]
    shapes = [placed(shape, crs) for shape, _ in features]
    kind = "Unknown" if path.suffix == ".gpkg" else shapes[0].geom_type
    pyogrio.raw.write(
        path, shapely.to_wkb(shapes), data, list(columns), crs=crs if stated else None, geometry_type=kind, **options
    )
    return path


def kml(folders):
    def mark(shape, values):
        points = " ".join(f"{x},{y},12" for x, y in shapely.get_coordinates(placed(shape)).tolist())
        drawn = f"<LineString><coordinates>{points}</coordinates></LineString>"
        if shape.area:
            ring = drawn.replace("LineString", "LinearRing")
            drawn = f"<Polygon><outerBoundaryIs>{ring}</outerBoundaryIs></Polygon>"
        data = "".join(f'<Data name="{key}"><value>{v}</value></Data>' for key, v in values.items() if key != "name")
        return f"<Placemark><name>{values['name']}</name><ExtendedData>{data}</ExtendedData>{drawn}</Placemark>"

    body = "".join(
        f"<Folder><name>{name}</name>{''.join(mark(*feature) for feature in features)}</Folder>"
        for name, features in folders.items()
    )
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'.encode()


def osm(features=None, extra=""):
    """Ways are numbered from 1, and nodes from 1 in the order that they are met."""
    if features is None:
        features = [(s, {"building": v["use"], "building:levels": v["floors"], "name": v["name"]}) for s, v in HOUSES]
        features += [(shape, values | {"highway": "residential"}) for shape, values in STREETS]
    nodes, ways = {}, []
    for number, (shape, tags) in enumerate(features, 1):
        points = map(tuple, shapely.get_coordinates(placed(shape)).tolist())
        stops = "".join(f'<nd ref="{nodes.setdefault(point, len(nodes) + 1)}"/>' for point in points)
        said = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
        ways.append(f'<way id="{number}">{stops}{said}</way>')
    lines = [f'<node id="{number}" lat="{lat}" lon="{lon}"/>' for (lon, lat), number in nodes.items()]
    head = '<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6" generator="Overpass API">'
    return "\n".join([head, *lines, *ways, extra, "</osm>"]).encode()


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def district(layers, **choices):
    """From layers, or from files by name."""
    layers = read_files(layers) if isinstance(layers, dict) else layers
    buildings = pick(layers, "buildings")
    streets = pick(layers, "streets") if candidates(layers, "streets") else None
    plants = next(iter(likely(layers, "plants", by_name_only=True)), None)
    return import_district(buildings, streets, plants, Choices(**{"catalogue": standard("paper")} | choices))


@contextmanager
def overpass():
    """A server on loopback. `server.answer(handler)` writes each reply, and `server.asked` lists the requests."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
            server.asked.append((self.headers["User-Agent"], form["data"][0]))
            server.answer(self)

        def do_GET(self):
            server.fetched.append(self.path)
            self.reply(404, b"")

        def reply(self, status, body, length=None):
            self.send_response(status)
            self.send_header("Content-Type", "application/osm3s+xml" if status == 200 else "text/html")
            self.send_header("Content-Length", str(length or len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.asked, server.fetched, server.answer = [], [], lambda handler: handler.reply(200, osm())
    server.url = f"http://127.0.0.1:{server.server_port}"
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    try:
        yield server
    finally:
        server.shutdown()
        server.server_close()
