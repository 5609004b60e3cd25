"""One district in every format gives one answer, and a stranger's file leads nowhere."""

import sqlite3
from contextlib import closing

import pytest
import shapely
from shapely import LineString, MultiLineString, Point, box

from domes_core.errors import ScenarioError
from domes_core.importers.maps.layers import pick
from domes_core.importers.maps.map_files import read_files, read_path
from domes_core.reading import limits
from tests.importers.maps.samples import HEAT_MWH, HOUSES, STREETS, district, geojson, kml, osm, overpass, write, zipped

pytestmark = pytest.mark.usefixtures("reference_climate")

FOLDERS = {"Buildings": HOUSES, "Streets": STREETS}


def package(folder, crs="EPSG:3857"):
    """The first layer is not the buildings, and Web Mercator stretches lengths by more than half."""
    for layer, features in {"plots": [(box(0, 0, 90, 90), {"id": 1})], **FOLDERS}.items():
        write(folder / "town.gpkg", features, crs, layer=layer)
    return {"town.gpkg": (folder / "town.gpkg").read_bytes()}


def shapefiles(folder, **options):
    for name, features in FOLDERS.items():
        write(folder / f"{name}.shp", features, "EPSG:25832", **options)
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def without(files, suffix):
    return {name: data for name, data in files.items() if not name.endswith(suffix)}


HIGH_AND_IN_PARTS = [(MultiLineString([[(0, 0, 5), (70, 0, 9)], [(100, 0, 5), (70, 0, 9)]]), {}), STREETS[1]]
UTM = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25832"}}
WAYS = {
    "geojson": lambda _: {"a.geojson": geojson(HOUSES), "b.geojson": geojson(STREETS)},
    "geojson, all in one": lambda _: {"a.json": geojson([*HOUSES, (None, {}), *STREETS])},
    "geojson, utf-16": lambda _: {"a.json": geojson(HOUSES + STREETS).decode().encode("utf-16")},
    "geojson, windows": lambda _: {"a.json": geojson(HOUSES + STREETS).decode().encode("cp1252")},
    "geojson, utm": lambda _: {"a.geojson": geojson(HOUSES + STREETS, "EPSG:25832", crs=UTM)},
    "geojson, 3d parts": lambda _: {"a.geojson": geojson(HOUSES + HIGH_AND_IN_PARTS)},
    "geopackage": package,
    "geopackage, northing first": lambda folder: package(folder, "EPSG:31467"),
    "geopackage, misnamed": lambda folder: {"town.csv": package(folder)["town.gpkg"]},
    "shapefile": shapefiles,
    "shapefile, no cpg": lambda folder: without(shapefiles(folder), ".cpg"),
    "shapefile, windows": lambda folder: shapefiles(folder, encoding="cp1252"),
    "shapefile, zipped": lambda folder: {
        "a.zip": zipped({f"Export/{n.upper()}": d for n, d in shapefiles(folder).items()} | {"__MACOSX/._a.shp": b"x"})
    },
    "kml": lambda _: {"a.kml": kml(FOLDERS)},
    "kmz": lambda _: {"a.kmz": zipped({"doc.kml": kml(FOLDERS), "icon.png": b"\x89PNG"})},
    "osm": lambda _: {"a.osm": osm()},
    "osm, latin-1": lambda _: {"a.osm": osm().decode().replace("UTF-8", "ISO-8859-1").encode("latin-1")},
}


@pytest.mark.parametrize("way", WAYS)
def test_every_format_gives_the_same_district(way, tmp_path):
    imported = district(WAYS[way](tmp_path))
    expected = {"buildings": 2, "footprint_m2": 500, "heat_mwh": HEAT_MWH, "street_m": 160, "service_m": 35}
    assert {key: imported.figures[key] for key in expected} == pytest.approx(expected, rel=1e-3)
    assert imported.figures["islands"] == 1
    bakery = imported.scenario.nodes[0]
    assert bakery.name == "Bäckerei"
    assert (bakery.lon, bakery.lat) == pytest.approx((9.850281, 50.270135), abs=2e-5)  # Datums agree to 2 m.
    assert ("OpenStreetMap contributors" in imported.scenario.description) == way.startswith("osm")


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
@pytest.mark.parametrize("way", ["shapefile", "geopackage", "geojson"])
def test_a_file_with_no_coordinate_system_is_asked_about(way, tmp_path):
    if way == "shapefile":
        files = without(shapefiles(tmp_path), ".prj")
    elif way == "geopackage":
        files = {"a.gpkg": write(tmp_path / "a.gpkg", HOUSES, "EPSG:25832", stated=False).read_bytes()}
    else:
        files = {"a.geojson": geojson(HOUSES, "EPSG:25832")}
    with pytest.raises(ScenarioError, match=r"--crs.*does not say where on Earth"):
        district(files)
    for wrong, words in (("EPSG:4326", "is not a place in WGS 84"), ("UTM", "is not a system")):
        with pytest.raises(ScenarioError, match=words):
            district(files, crs=wrong)
    with pytest.raises(ScenarioError, match="not in local metres"):
        district(files, origin=(9, 50))
    assert district(files, crs="25832").scenario.nodes[0].lat == pytest.approx(50.270135, abs=2e-6)


def test_streets_of_another_place_are_refused():
    for away_m, words in ((5_000, r"nearest street is 4\.9 km"), (500_000, "too far for one district")):
        far = geojson([(LineString([(away_m, 0), (away_m + 10, 0)]), {})])
        with pytest.raises(ScenarioError, match=words):
            district({"a.json": geojson(HOUSES), "b.json": far})


def test_layers_that_could_be_meant_are_asked_about():
    layers = read_files({"a.kml": kml({"North": HOUSES[:1], "South": HOUSES[1:]})})
    with pytest.raises(ScenarioError, match=r"--buildings-layer.*North \(1 in a.kml\); South"):
        pick(layers, "buildings")
    with pytest.raises(ScenarioError, match="Did you mean 'South'"):
        pick(layers, "buildings", "Sout")
    with pytest.raises(ScenarioError, match=r"no lines in a\.kml"):
        pick(layers, "streets")
    assert pick(layers, "buildings", "south").columns["name"] == ["Schule"]


def test_a_shapefile_on_disk_brings_its_companions_and_a_folder_all_its_files(tmp_path):
    shapefiles(tmp_path)
    (tmp_path / "notes.docx").write_bytes(b"PK")
    assert [len(layer.columns) for layer in read_path(tmp_path / "Buildings.dbf")] == [3]
    assert district(read_path(tmp_path)).figures["streets"] == 2


def test_openstreetmap_cut_at_its_edge_and_with_a_courtyard():
    features = [
        (box(0, 10, 10, 20), {"building": "yes"}),  # Nodes 1 to 4.
        (LineString([(0, 0), (20, 0), (40, 0), (60, 0), (90, 0)]), {"highway": "residential"}),  # Nodes 5 to 9.
        (LineString([(20, 10), (50, 10), (50, 40)]), {}),
        (LineString([(20, 10), (20, 40), (50, 40)]), {}),
        (box(30, 20, 40, 30), {}),
        (LineString([(0, 3), (90, 3)]), {"highway": "footway", "footway": "sidewalk"}),
        (box(60, 10, 70, 20), {"building": "yes", "amenity": "restaurant", "height": "6 m"}),
        (box(80, 10, 85, 15), {"building": "garage"}),
    ]
    members = "".join(f'<member type="way" ref="{way}"/>' for way in (3, 4, 5))
    lines = osm(features, f'<relation id="9">{members}<tag k="building" v="hotel"/></relation>').splitlines()
    imported = district({"a.osm": b"\n".join(x for x in lines if not x.startswith((b'<node id="2"', b'<node id="7"')))})
    buildings = {node.id: node for node in imported.scenario.nodes if node.role == "building"}
    assert {key: node.roof_area_m2 for key, node in buildings.items()} == {"w7": 100, "w8": 25, "r9": 800}
    assert (buildings["w7"].floor_area_m2, buildings["w7"].demand["heat"].profile) == (200, "restaurant_heat")
    assert buildings["w8"].demand == {}
    assert imported.figures["street_m"] == pytest.approx(50, abs=0.05)
    assert "Left out 1 building cut off by the edge of the data." in imported.notes


def test_an_export_from_openstreetmap_loses_what_is_no_building_and_keeps_its_credit():
    features = [
        (HOUSES[0][0], {"@id": "way/1", "building": "yes"}),
        (Point(5, 5), {"@id": "node/2", "amenity": "bench"}),
    ]
    imported = district({"export.geojson": geojson(features)})
    assert imported.figures["buildings"] == 1
    assert "OpenStreetMap contributors" in imported.scenario.description


def test_curved_footprints_are_read(tmp_path):
    path = write(tmp_path / "a.gpkg", HOUSES[:1], "EPSG:25832", layer_options={"SPATIAL_INDEX": "NO"})
    ring = shapely.to_wkb(LineString([(500_000, 5e6), (500_020, 5e6), (500_000, 5e6)]), byte_order=1)
    circle = b"GP\0\1" + (25832).to_bytes(4, "little") + b"\1\x0a\0\0\0\1\0\0\0" + b"\1\x08" + ring[2:]
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE a SET geom = ?", (circle,))
    assert district(read_path(path)).figures["footprint_m2"] == pytest.approx(314.2, rel=0.005)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda _: {"a.gpkg": b""}, "empty"),
        (lambda _: {"a.geojson": geojson(HOUSES)[:-40]}, "not valid JSON"),
        (lambda _: {"a.geojson": b'{"a": 1}'}, "no GeoJSON features"),
        (lambda _: {"a.geojson": geojson([])}, "holds no points"),
        (lambda _: {"a.osm": osm()[:-20]}, "cut short"),
        (lambda _: {"a.osm": osm(extra="<remark> runtime error: out of memory </remark>")}, "did not finish"),
        (lambda _: {"a.pbf": b"\0\0\0\x0d\x0a\x09OSMHeader"}, "PBF"),
        (lambda _: {"a.png": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"}, "not a map file"),
        (lambda _: {"a.zip": zipped({"a.json": geojson(HOUSES)})[:-30]}, "damaged"),
        (lambda _: {"a.zip": zipped({"a.docx": b"x"})}, "no map file"),
        (lambda _: {"a.zip": zipped({"b.zip": zipped({"a.json": geojson(HOUSES)})})}, "within an archive"),
        (lambda folder: {"a.gpkg": package(folder)["town.gpkg"][:9000]}, "damaged"),
        (lambda folder: without(shapefiles(folder), ".shx"), r"\.shx file did not come"),
        (lambda folder: without(shapefiles(folder), ".shp"), r"\.shp did not come"),
        (lambda folder: {n: d[:-60] if n.endswith("shp") else d for n, d in shapefiles(folder).items()}, "cut short"),
        (lambda folder: {n: d[:-60] if n.endswith("dbf") else d for n, d in shapefiles(folder).items()}, "cut short"),
    ],
)
def test_a_broken_file_is_named_with_the_cause(make, words, tmp_path):
    with pytest.raises(ScenarioError, match=words):
        read_files(make(tmp_path))


def test_a_file_leads_to_no_other_file_or_address(tmp_path):
    other = tmp_path / "other.geojson"
    other.write_bytes(geojson(HOUSES))
    with overpass() as server:
        virtual = f"<OGRVRTDataSource><OGRVRTLayer name='other'><SrcDataSource>{other}</SrcDataSource>"
        refused = {
            "a.gpkg": (f"{virtual}</OGRVRTLayer></OGRVRTDataSource>", "does not read"),
            "a.kml": (f"<kml><NetworkLink><Link><href>{server.url}/a</href></Link></NetworkLink></kml>", "not fetched"),
            "a.osm": (f'<!DOCTYPE osm [<!ENTITY a SYSTEM "{other.as_uri()}">]><osm>&a;</osm>', "entities"),
        }
        for name, (text, words) in refused.items():
            for files in ({name: text.encode()}, {"a.zip": zipped({name: text})}):
                with pytest.raises(ScenarioError, match=words):
                    read_files(files)
        linked = {"type": "link", "properties": {"href": f"{server.url}/crs", "type": "proj4"}}
        assert read_files({"a.json": geojson(HOUSES, "EPSG:25832", crs=linked)})[0].crs is None
        assert server.fetched == []
    system = f'PROJCS["a",EXTENSION["PROJ4","+proj=utm +zone=32 +nadgrids={other}"]]'.encode()
    (tmp_path / "shp").mkdir()
    with pytest.raises(ScenarioError, match="refers to another file"):
        read_files(shapefiles(tmp_path / "shp") | {"Buildings.prj": system})


def test_a_geopackage_is_read_without_its_views(tmp_path):
    package(tmp_path)
    with closing(sqlite3.connect(tmp_path / "town.gpkg")) as database:
        database.executescript(
            "CREATE VIEW houses AS SELECT * FROM Buildings;"
            "INSERT INTO gpkg_contents (table_name, data_type, srs_id) VALUES ('houses', 'features', 3857);"
            "INSERT INTO gpkg_geometry_columns VALUES ('houses', 'geom', 'GEOMETRY', 3857, 0, 0);"
        )
    layers = read_path(tmp_path / "town.gpkg")
    assert [layer.name for layer in layers] == ["plots", "Buildings", "Streets"]
    assert "views are not read (houses)" in layers[0].notes[0]


def test_an_archive_unpacks_nowhere_and_not_hugely(tmp_path, monkeypatch):
    (tmp_path / "inner").mkdir()
    monkeypatch.chdir(tmp_path / "inner")
    layers = read_files({"a.zip": zipped({"../a.json": geojson(HOUSES), f"{tmp_path}/b.json": geojson(STREETS)})})
    assert [layer.file for layer in layers] == ["a.json", "b.json"]
    assert [path.name for path in tmp_path.rglob("*")] == ["inner"]
    monkeypatch.setattr(limits, "MAP_BYTES", 1_000_000)
    with pytest.raises(ScenarioError, match="unpacks to more than 1 MB"):
        read_files({"a.zip": zipped({"a.json": b" " * 1_000_001})})
