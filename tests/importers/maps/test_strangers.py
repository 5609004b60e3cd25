"""Map files past a limit, and files that try to lead to another file or an address."""

import gzip
import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from shapely import LineString, Point

from domes_core.errors import ScenarioError
from domes_core.importers.maps.map_files import read_files, read_path
from domes_core.importers.maps.projection import refuse_paths
from domes_core.importers.series.pvgis import fetch_weather
from domes_core.importers.series.weather_formats import read_layout
from domes_core.paths import APP_DIR
from domes_core.reading import limits
from tests.importers.maps.samples import HOUSES, STREETS, district, geojson, kml, osm, overpass, write, zipped
from tests.importers.series.weather_files import pvgis_server
from tests.importers.spoiling import samples
from tests.scenario.packing import within_memory, xlsx

NODES = b"id,lon,lat\na,9,50\nb,9,51\n"
WIDE = [(Point(i, 0), {f"column {i}": 1}) for i in range(5)]
GRID = [(LineString(ends), {}) for i in (10, 20, 30) for ends in ([(i, 0), (i, 40)], [(0, i), (40, i)])]
RELATION = '<relation id="1">' + '<member type="way" ref="1"/>' * 10 + '<tag k="building" v="yes"/></relation>'


def package(folder, script=""):
    for layer, features in {"Buildings": HOUSES, "Streets": STREETS}.items():
        write(folder / "a.gpkg", features, "EPSG:25832", layer=layer)
    with closing(sqlite3.connect(folder / "a.gpkg")) as database:
        database.executescript(script)
    return {"a.gpkg": (folder / "a.gpkg").read_bytes()}


def shapefile(folder, features=HOUSES, **options):
    write(folder / "a.shp", features, "EPSG:25832", **options)
    return {file.name: file.read_bytes() for file in folder.glob("a.*")}


@pytest.mark.parametrize(
    ("name", "figure", "place", "make"),
    [
        ("MAP_BYTES", 50, "The import", lambda _: {"a.csv": NODES, "b.csv": NODES}),
        ("MAP_BYTES", 1025, "a.kmz", lambda _: {"a.kmz": zipped({"a.csv": NODES + b"\n" * 1000})}),
        ("MAP_BYTES", 2050, "The import", lambda _: {n: zipped({"a.csv": NODES + b"\n" * 1000}) for n in "ab"}),
        ("MEMBERS", 2, "a.zip", lambda _: {"a.zip": zipped({"a.csv": NODES, "b.png": b""})}),
        ("LAYERS", 3, "The import", lambda _: {"a.zip": zipped({"a.csv": NODES, "b.csv": b"?"})}),
        ("LAYERS", 2, "a.kml", lambda _: {"a.kml": kml({"a": HOUSES, "b": STREETS})}),
        ("LAYERS", 2, "a.gpkg", package),
        ("FEATURES", 4, "a.gpkg", package),
        ("FEATURES", 2, "a.shp", shapefile),
        ("FEATURES", 2, "a.json", lambda _: {"a.json": geojson(HOUSES)}),
        ("FEATURES", 4, "a.kml", lambda _: {"a.kml": kml({"a": HOUSES, "b": STREETS})}),
        ("FEATURES", 2, "a.csv", lambda _: {"a.csv": NODES}),
        ("FEATURES", 4, "The import", lambda _: {"a.csv": NODES, "b.csv": NODES}),
        ("CELLS", 25, "a.json", lambda _: {"a.json": geojson(WIDE)}),
        ("CELLS", 50, "The import", lambda _: {"a.json": geojson(WIDE), "b.json": geojson(WIDE)}),
        ("MAP_POINTS", 10, "The import", lambda _: {"a.json": geojson(HOUSES)}),
        ("MAP_POINTS", 10, "a.kml", lambda _: {"a.kml": kml({"a": HOUSES})}),
        ("MAP_POINTS", 64, "a.osm", lambda _: {"a.osm": osm(extra=RELATION)}),
        ("MAP_POINTS", 14, "a.osm", lambda _: {"a.osm": osm()}),
        ("NESTING", 3, "a.osm", lambda _: {"a.osm": osm()}),
        ("VALUES", 42, "a.osm", lambda _: {"a.osm": osm()}),
    ],
)
def test_a_limit_on_map_files(monkeypatch, tmp_path, name, figure, place, make):
    files = make(tmp_path)
    monkeypatch.setattr(limits, name, figure)
    assert read_files(files)
    monkeypatch.setattr(limits, name, figure - 1)
    with pytest.raises(ScenarioError, match=f"^{place}: .*which is the limit"):
        read_files(files)


@pytest.mark.parametrize(
    ("name", "figure", "words"), [("BUILDINGS", 1, "buildings"), ("NODES", 8, "crossings"), ("NEAR_PAIRS", 3, "pairs")]
)
def test_a_limit_on_imports(monkeypatch, name, figure, words):
    monkeypatch.setattr(limits, name, figure)
    with pytest.raises(ScenarioError, match=f"more than {figure} {words}"):
        district({"a.json": geojson(HOUSES + GRID)})


def test_a_large_map_file_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAP_BYTES", 5_000_000)
    (tmp_path / "a.json").write_bytes(bytes(5_000_001))
    with within_memory(1), pytest.raises(ScenarioError, match="larger than 5 MB"):
        read_path(tmp_path / "a.json")


def test_weather_past_a_limit(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(limits, "REPLY_BYTES", 100)
    with pvgis_server([(200, " " * 101)]) as server:
        monkeypatch.setenv("DOMES_PVGIS_URL", server.url)
        with pytest.raises(ScenarioError, match="answer: It is larger"):
            fetch_weather(9, 50)
    monkeypatch.setattr(limits, "CELLS", 29)
    rows = [dict.fromkeys("abc", 1), *[{}] * 9]
    with pytest.raises(ScenarioError, match="29 cells"):
        read_layout(json.dumps({"outputs": {"hourly": rows}}).encode(), "a.json")
    monkeypatch.setattr(limits, "FILE_BYTES", 1)
    with pytest.raises(ScenarioError, match="is larger than"):
        read_layout(b"{}", "a.json")


def test_features_and_attributes_are_counted_before_they_are_built(monkeypatch):
    monkeypatch.setattr(limits, "FEATURES", 1)
    monkeypatch.setattr("domes_core.importers.maps.map_text.sort_shapes", None)
    monkeypatch.setattr("domes_core.importers.maps.map_text.as_columns", None)
    with pytest.raises(ScenarioError, match="features, which is the limit"):
        read_files({"a.json": geojson(HOUSES)})
    monkeypatch.setattr(limits, "VALUES", 2)
    with pytest.raises(ScenarioError, match="values, which is the limit"):
        read_files({"a.kml": b"<kml " + b" ".join(b'a%d=""' % i for i in range(9)) + b"/>"})


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda _: b'{"features": ' + b"[" * 100_000, "levels of nesting"),
        (lambda _: b"<kml>" + b"<Folder>" * 100_000, "levels of nesting"),
        (lambda _: b'<!DOCTYPE kml [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><kml>&b;</kml>', "entities"),
        (lambda _: b'<!DOCTYPE kml [<!ATTLIST a b CDATA "long">]><kml><a/></kml>', "defaults"),
        (lambda _: b'<kml xmlns="' + b"a" * 1000 + b'"/>', "namespaces"),
        (lambda _: gzip.compress(osm()), "packed with gzip"),
        (lambda _: xlsx({"A1": "lon", "B1": "lat", "XFD1048576": 1}), "which is the limit"),
        (lambda at: package(at, "ALTER TABLE Buildings ADD b AS (zeroblob(1000))")["a.gpkg"], "formula"),
        (lambda at: package(at, f"ALTER TABLE Buildings ADD b TEXT DEFAULT '{'b' * 1000}'")["a.gpkg"], "long default"),
    ],
)
def test_a_small_file_that_stands_for_a_huge_one(tmp_path, make, words):
    with pytest.raises(ScenarioError, match=words):
        read_files({"a": make(tmp_path)})


def test_shapes_and_rows_that_are_listed_twice(tmp_path):
    files = shapefile(tmp_path)
    files["a.shx"] += files["a.shx"][100:] * 10
    with pytest.raises(ScenarioError, match="lists more than it holds"):
        read_files(files)
    twin = "SELECT type, 'b', 'b', rootpage, 'CREATE TABLE b (c)' FROM sqlite_master WHERE name = 'Buildings'"
    with pytest.raises(ScenarioError, match="damaged"):
        read_files(package(tmp_path, f"PRAGMA writable_schema = ON; INSERT INTO sqlite_master {twin}"))


@pytest.fixture
def listener(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with overpass() as server:
        yield server
    assert server.fetched == []


@pytest.fixture
def canary(tmp_path):
    (tmp_path / "canary.csv").write_text("WKT,name\nPOINT (9 50),canary\n")
    return tmp_path / "canary.csv"


@pytest.mark.parametrize("ending", ["vrt", "gpkg", "shp", "geojson", "csv", "kml"])
def test_gdal_gets_no_virtual_source(listener, canary, ending):
    for source in (canary, f"/vsicurl/{listener.url}/a.csv"):
        layer = f"<OGRVRTLayer name='canary'><SrcDataSource>{source}</SrcDataSource></OGRVRTLayer>"
        pipeline = {"type": "gdal_streamed_alg", "command_line": f"gdal vector pipeline ! read {source}"}
        for text in (f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>", json.dumps(pipeline), str(source)):
            for start in (b"", b"SQLite format 3\0", b"\0\0\x27\x0a"):
                with pytest.raises(ScenarioError):
                    read_files({f"a.{ending}": start + text.encode()} | ({"a.shx": bytes(100)} if start else {}))


def test_a_files_name_is_no_source(listener, tmp_path):
    data = package(tmp_path)["a.gpkg"]
    for name in (f"/vsicurl/{listener.url}/b.gpkg", f"{listener.url}/b.gpkg", str(tmp_path / "b.gpkg")):
        assert [len(layer) for layer in read_files({name: data})] == [2, 2]
    assert os.listdir(tmp_path) == ["a.gpkg"]


def test_a_geopackage_is_read_without_its_virtual_tables(listener, canary, tmp_path):
    script = "PRAGMA writable_schema = ON;"
    for name, source in {"b": canary, "c": f"/vsicurl/{listener.url}/a.csv"}.items():
        script += (
            f"INSERT INTO sqlite_master VALUES ('table', '{name}', '{name}', 0,"
            f" 'CREATE VIRTUAL TABLE {name} USING VirtualOGR(''{source}'')');"
            f"INSERT INTO gpkg_contents (table_name, data_type, srs_id) VALUES ('{name}', 'features', 4326);"
            f"INSERT INTO gpkg_geometry_columns VALUES ('{name}', 'geometry', 'POINT', 4326, 0, 0);"
        )
    assert [layer.name for layer in read_files(package(tmp_path, script))] == ["Buildings", "Streets"]


def test_links_in_xml_are_not_followed(listener, canary):
    url = listener.url
    schema = f'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="a {url}/a.xsd"'
    links = f"<styleUrl>{url}/a#b</styleUrl><NetworkLink><Link><href>{url}/a.kml</href></Link></NetworkLink><include "
    links += f'xmlns="http://www.w3.org/2001/XInclude" href="{canary.as_uri()}" parse="text"/>'
    text = kml({"a": HOUSES}).decode().replace("<kml", f"<kml {schema}").replace("</name>", f"{links}</name>")
    assert read_files({"a.kml": text.encode()})[0].columns["name"] == ["Bäckerei", "Schule"]
    for hostile in (
        f'<!DOCTYPE kml [<!ENTITY % a SYSTEM "{url}/a.dtd"> %a;]>{text}',
        f'<FeatureCollection xmlns="http://www.opengis.net/gml" {schema}/>',
    ):
        with pytest.raises(ScenarioError, match=r"not read"):
            read_files({"a.kml": hostile.encode()})


@pytest.mark.parametrize(
    "definition",
    [
        "+proj=longlat +nadgrids={}",
        '+proj=longlat +nadgrids="a b{}"',
        "+proj=longlat +nadgrids=@null,{}",
        "+init={}:1",
        'EXTENSION["PROJ4_GRIDS","{}"]',
        'EXTENSION["PROJ4_GRIDS","a""{}"]',
        'PARAMETERFILE["a","{}"]',
        'PARAMETERFILE("a","{}")',
        "PARAMETERFILE[\u201ca\u201d,\u201c{}\u201d]",
        'GEOIDMODEL["PROJ {}"]',
    ],
)
def test_a_coordinate_system_names_grids_but_no_paths(definition):
    with pytest.raises(ScenarioError, match="refers to another file"):
        refuse_paths(definition.format("/a/b.gsb"), "a.prj")
    if "a b" not in definition and '""' not in definition and definition.isascii():
        refuse_paths(definition.format("b.gsb"), "a.prj")


def test_a_path_in_a_system_as_json_or_in_a_geopackage(canary, tmp_path):
    from pyproj import CRS

    system = CRS(f"+proj=utm +zone=32 +ellps=bessel +nadgrids={canary}")
    as_json = system.to_json().replace("nadgrids", "")
    with pytest.raises(ScenarioError, match="refers to another file"):
        district({"a.json": geojson(HOUSES, "EPSG:25832")}, crs=as_json)
    with pytest.raises(ScenarioError, match="refers to another file"):
        read_files(package(tmp_path, f"UPDATE gpkg_spatial_ref_sys SET definition = '{system.to_wkt()}'"))


def test_no_grid_is_downloaded_even_if_proj_is_told_to(listener, tmp_path):
    script = (
        "from tests.importers.maps.samples import *\n"
        "from domes_core.importers.maps.projection import on_one_plane\n"
        "layers = read_files({'a.csv': b'x,y\\n3560000,5570000\\n3560010,5570000\\n'})\n"
        "print(round(on_one_plane(layers, 'EPSG:31467', None)[0].lat, 1))"
    )
    told = {"PROJ_NETWORK": "ON", "PROJ_NETWORK_ENDPOINT": listener.url, "PROJ_USER_WRITABLE_DIRECTORY": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", script], cwd=APP_DIR, env=os.environ | told, capture_output=True)
    assert done.stdout.strip() == b"50.3", done.stderr


@pytest.mark.parametrize("with_cpg", [True, False])
def test_chinese_names_in_a_shapefile(tmp_path, with_cpg):
    names = ["人民医院", "第一中学"]
    features = [(shape, {"名称": name}) for (shape, _), name in zip(HOUSES, names, strict=True)]
    files = shapefile(tmp_path, features, encoding="gbk")
    if not with_cpg:
        del files["a.cpg"]
    (layer,) = read_files(files)
    assert layer.columns == {"名称": names}
    assert any("read as Chinese" in note for note in layer.notes) != with_cpg


def test_an_edited_workbook_is_held_to_the_limits(monkeypatch):
    text, read = samples()["sheet 2"]
    monkeypatch.setattr(limits, "ROWS", 1000)
    with pytest.raises(ScenarioError, match="more than 1,000 rows"):
        read(text.replace("</sheetData>", '<row r="5000"/></sheetData>'))
    with pytest.raises(ScenarioError, match="damaged"):
        read('<!DOCTYPE a [<!ENTITY a "b">]>' + text[text.index("<worksheet") :])
    monkeypatch.setattr(limits, "CELLS", 10_000)
    read(text)
    with pytest.raises(ScenarioError, match="more than 10,000 cells"):
        read(text.replace("</sheetData>", '<row r="900"><c r="XFD900"/></row></sheetData>'))
    monkeypatch.setattr(limits, "SPREADSHEET_BYTES", 1000)
    with pytest.raises(ScenarioError, match="unpacks to more"):
        read(text)
