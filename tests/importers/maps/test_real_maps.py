"""Uses, shapes, pipes and formats as real map files have them."""

import json

import osmium
import pytest
import shapely
from shapely import LineString, Point, box

from domes_core.errors import ScenarioError, UnclearError
from domes_core.importers.maps.attributes import Column
from domes_core.importers.maps.building_rows import Answers
from domes_core.importers.maps.layers import pick
from domes_core.importers.maps.map_files import read_files, read_path
from domes_core.importers.maps.osm import within_area
from domes_core.importers.maps.uses import use_of
from domes_core.scenario.files.load_save import pack, unpack
from domes_core.scenario.geometry import footprints, street_lengths_m
from tests.importers.maps.samples import HEAT_MWH, HOUSES, STREETS, district, geojson, osm, placed, write, zipped

pytestmark = pytest.mark.usefixtures("reference_climate")

PLOT = box(0, 0, 20, 10)


def nodes(features, **choices):
    return district({"a.json": geojson(features)}, **choices).scenario.nodes


def heat_mwh(found):
    return [node.demand["heat"].annual_mwh if node.demand else 0 for node in found if node.role == "building"]


USES = {
    "": "Wohnhaus mit Garage|Wohn- und Geschäftshaus|Garage, Wohnhaus|31001_1010"
    "|Wohngebäude mit Handel und Dienstleistungen|Land- und forstwirtschaftliches Wohngebäude",
    "residential": "Apartments with parking|MULTI_RES|GMFH_1970|roof flats",
    "offices": "Power plant offices|Bürogebäude|31001_3012|Gebäude für öffentliche Zwecke|non-residential"
    "|Construction office",
    "school": "Grundschule|Schulgebäude|Allgemein bildende Schule|31001_3021",
    "unheated": "Tiefgarage|Parkhaus|Überdachung|51009_1610|31001_2463|hotel garage|farm_auxiliary|Garage zum Wohnhaus"
    "|car park|Gebäude zur Elektrizitätsversorgung|Land- und forstwirtschaftliches Betriebsgebäude|garden house"
    "|Gartenhaus",
    "plant_site": "plant|Heizwerk|district heating plant|Energy centre|Prod|heat source",
    "works": "manufacturing plant|Sport-, Turnhalle",
    None: "sewage plant|2463|open source",
}


@pytest.mark.parametrize("use", USES)
def test_a_whole_phrase_decides_the_use(use):
    texts = USES[use].split("|")
    assert {text: use_of(text) for text in texts} == dict.fromkeys(texts, use)


def test_words_for_an_empty_cell_are_empty():
    (node,) = nodes([(PLOT, {"type": "yes", "shop": "nan", "name": "None", "heat_kwh": "NaN", "Adresse": "<Null>"})])
    assert (node.name, node.demand["heat"].profile) == ("", "single_house_heat")


def test_tags_that_give_false_loads():
    tags = [
        {"building": "church", "height": 60},
        {"building": "warehouse"},
        {"building": "yes", "man_made": "storage_tank"},
        {"building": "yes", "location": "underground"},
        {"building": "apartments", "building:levels": 6, "building:min_level": 5},
    ]
    found = district({"a.osm": osm([(box(30 * i, 0, 30 * i + 20, 10), t) for i, t in enumerate(tags)])}).scenario.nodes
    assert heat_mwh(found) == pytest.approx([16, 6, 0, 0, 20], abs=0.05)


def test_a_cadastre_s_parts_and_structures_are_not_homes():
    found = nodes(
        [
            (box(0, 0, 8, 10), {"gebnutzbez": "Bauteil", "funktion": "Arkade", "anzahlgs": 2}),
            (PLOT, {"gebnutzbez": "Gebäude", "funktion": "Wohnhaus", "anzahlgs": 5}),
            (box(-5, -5, 60, 30), {"gebnutzbez": "Gebäude", "funktion": "2465"}),
            (box(70, 0, 90, 10), {"gebnutzbez": "Bauwerk", "funktion": "Tribüne"}),
            (box(95, 0, 99, 6), {"gebnutzbez": "Gebäude", "funktion": "Gebäude für Wirtschaft oder Gewerbe"}),
        ]
    )
    assert (heat_mwh(found), found[0].floor_area_m2) == (
        pytest.approx([100, 0, 0, 0], abs=0.1),
        pytest.approx(1000, abs=1),
    )


def test_shapes_on_one_another_are_one_building():
    twice = [(PLOT, {"id": "a", "heat_mwh": 50}), (box(0.3, 0, 20, 10), {"id": "b", "heat_mwh": 50})]
    beside = (box(19.8, 0, 30, 10), {"id": "c", "heat_mwh": 20})
    imported = district({"a.json": geojson([*twice, beside, (Point(5, 5), {"id": "d"})])})
    assert heat_mwh(imported.scenario.nodes) == [50, 20]
    assert "2 shapes, such as feature 2 on feature 1" in imported.warnings[0]
    parts = [twice[0], (box(0, 0, 5, 10), {"heat_mwh": 10})]
    with pytest.raises(UnclearError, match="feature 2: It lies on feature 1"):
        nodes(parts)
    assert [heat_mwh(nodes(parts, answers=Answers(overlaps=how))) for how in ("add", "largest")] == [[60], [50]]
    tower = nodes([(PLOT, {"floors": 2}), (box(0, 0, 10, 10), {"floors": 10})])
    assert [node.floor_area_m2 for node in tower] == [pytest.approx(1200, abs=1)]


def test_year_address_heating_and_footprint_are_kept():
    shape = box(0, 0, 30, 30) - box(10, 10, 20, 20)
    values = {"Baualtersklasse": "1949-1957", "Strasse": "Am Bach", "HAUSNR": 7.0, "Energieträger": "Heizöl"}
    (node,) = unpack(pack(district({"a.json": geojson([(shape, values)])}).scenario)).nodes
    assert (node.construction_year, node.address, node.present_heating) == (1953, "Am Bach 7", "Heizöl")
    assert footprints([node])[0].symmetric_difference(placed(shape)).area < 0.002 * placed(shape).area


NODES = b"id,type,lon,lat,heat_mwh\nP,plant,7.1,51.2,\nA,house,7.101,51.2,200\nB,house,7.102,51.2,90\n"


@pytest.mark.parametrize(
    ("heads", "first", "second", "kw"),
    [
        ("existing,capacity_kw", "1,500", "0,300", 500),
        ("Status,Leistung [MW]", "Bestand,0.5", "geplant,0.3", 500),
        ("name,existing_kw", "High,500", "Low,", 500),
        ("existing,DN", "yes,DN50", "no,DN50", 229),  # 0.95 m/s in 1,963 mm2, at 30 K and 4.1 MJ per m3 and K.
    ],
)
def test_pipes_that_exist_flow_away_from_the_plant(heads, first, second, kw):
    streets = district(
        {"n.csv": NODES, "p.csv": f"from,to,{heads}\nA,P,{first}\nA,B,{second}\n".encode()}
    ).scenario.streets
    assert (streets[0].start, streets[0].lines["heat"].existing_kw, streets[1].lines) == ("P", kw, {})


def test_a_capacity_alone_is_not_taken_to_exist():
    files = {"n.csv": NODES, "p.csv": b"from,to,capacity_kw\nP,A,500\nA,B,300\n"}
    assert "does not say that those pipes exist" in district(files).warnings[0]
    streets = district(files, columns={"existing_line": Column("capacity_kw")}).scenario.streets
    assert [street.lines["heat"].existing_kw for street in streets] == [500, 300]


def test_a_drawn_pipe_keeps_its_capacity_as_far_as_it_goes():
    lines = [
        (LineString([(0, 0), (100, 0)]), {"Strassenname": "High"}),
        (LineString([(40, 0), (0, 0)]), {"existing_kw": 80}),
    ]
    files = {"a.json": geojson(HOUSES), "b.json": geojson(lines), "plant.json": geojson([(Point(0, 0), {})])}

    scenario = district(files).scenario
    laid = [(s, m) for s, m in zip(scenario.streets, street_lengths_m(scenario), strict=True) if s.lines]
    assert sum(m for _, m in laid) == pytest.approx(40, abs=0.1)
    assert ({s.lines["heat"].existing_kw for s, _ in laid}, "P1" in {s.start for s, _ in laid}) == ({80}, True)


@pytest.mark.parametrize("cell", [shapely.to_wkt, lambda s: f"SRID=4326;{s.wkt}", shapely.to_geojson])
def test_a_table_with_a_column_of_shapes(cell):
    def quoted(shape):
        return '"' + cell(placed(shape)).replace('"', '""') + '"'

    rows = [f"{quoted(shape)},{values['use']},{values['floors']}" for shape, values in HOUSES]
    files = {
        "a.csv": "\n".join(["WKT,use,floors", *rows]),
        "b.csv": "\n".join(["geometry,name", *(f"{quoted(s)},A" for s, _ in STREETS)]),
    }
    figures = district({name: text.encode() for name, text in files.items()}).figures
    assert (figures["heat_mwh"], figures["street_m"]) == pytest.approx((HEAT_MWH, 160), rel=0.02)


def test_a_shape_may_have_hard_blanks_and_one_that_cannot_be_read_is_a_warning():
    rows = ["WKT,heat_kwh", "POINT\u00a0(7.1\u00a051.2),20000", "POINT (7.101 51.2),30000", "unknown,40000"]
    found = district({"a.csv": "\n".join(rows).encode()})
    assert found.figures["heat_mwh"] == pytest.approx(50)
    assert "a.csv: left out 1 feature with no usable shape, such as line 4." in found.warnings


def test_local_metres_under_the_names_of_degrees():
    files = {"a.csv": b"id,lat,lon,P_heat_max\n0,30,40,15\n1,10,40,18\n2,60,30,20\n"}
    with pytest.raises(ScenarioError, match="--origin"):
        district(files)
    assert district(files, origin=(8, 53)).scenario.nodes[1].lat == pytest.approx(53 + 10 / 111_287, abs=1e-6)


def test_a_table_of_demands_is_joined_by_its_ids():
    zone = geojson([(shape, {"Name": f"B100{i}"}) for i, (shape, _) in enumerate(HOUSES)])
    table = b"Name,Af_m2,QH_sys_MWhyr\nB1001,900,80.5\nB1000,180,21\nB1007,100,9\n"
    imported = district({"Total_demand.csv": table, "zone.json": zone})
    assert heat_mwh(imported.scenario.nodes) == [21, 80.5]
    assert imported.warnings[0] == "1 row of Total_demand.csv and 0 of zone.json have no match in 'Name'."
    with pytest.raises(ScenarioError, match="neither coordinates"):
        read_files({"Total_demand.csv": table})


@pytest.mark.parametrize("with_cpg", [True, False])
def test_a_letter_cut_in_two_is_dropped(tmp_path, with_cpg):
    path = write(tmp_path / "a.shp", [(PLOT, {"name": "Bäckerei Süü"})], "EPSG:25832")
    table = path.with_suffix(".dbf")
    table.write_bytes(table.read_bytes().replace("üü".encode(), "ü".encode() + b"\xc3 "))
    if not with_cpg:
        path.with_suffix(".cpg").unlink()
    assert read_path(path)[0].columns["name"] == ["Bäckerei Sü"]


def test_layers_of_one_name_are_told_apart():
    inside = {"heating/edges.json": geojson(STREETS), "cooling/edges.json": geojson(STREETS[:1]), "x.json": b"{}"}
    layers = read_files({"p.zip": zipped(inside)})
    assert [layer.title for layer in layers] == ["heating/edges.json", "cooling/edges.json"]
    assert len(pick(layers, "streets", "heating/edges")) == 2


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"a.txt": b"  0\r\nSECTION\r\n  2\r\nHEADER"}, "DXF"),
        ({"a.tab": b"!table\n!version 300\n"}, "MapInfo"),
        ({"a.mif": b'Version 300\nCharset "Neutral"\n'}, "MapInfo"),
        ({"a.zip": zipped({"a.gdb/a00000001.gdbtable": b"\3\0\0\0"})}, "File Geodatabase"),
        ({"a.json": json.dumps({"geometryType": "esriGeometryPoint", "features": []}).encode()}, "Esri JSON"),
        ({"a.gml": b"<FeatureCollection></FeatureCollection>"}, "GML"),
    ],
)
def test_another_format_is_named_with_how_to_convert_it(files, words):
    with pytest.raises(ScenarioError, match=f"{words}.*QGIS"):
        read_files(files)


def test_citygml_gives_one_building_for_its_parts():
    def part(tag, west, east, height):
        ring = " ".join(f"{500_000 + x} {5_600_000 + y} 90" for x, y in box(west, 0, east, 10).exterior.coords)
        surface = f"<Polygon><exterior><LinearRing><posList>{ring}</posList></LinearRing></exterior></Polygon>"
        return f"<{tag}><measuredHeight>{height}</measuredHeight><GroundSurface>{surface}</GroundSurface>"

    parts = "".join(f"{part('BuildingPart', *sizes)}</BuildingPart>" for sizes in ((0, 10, 12), (10, 20, 6)))
    text = '<CityModel><Envelope srsName="urn:adv:crs:ETRS89_UTM32*DE_DHHN2016_NH"/>'
    text += f"<Building><function>31001_3021</function>{parts}</Building>"
    text += f"{part('Building', 30, 36, 3)}<function>31001_2463</function></Building></CityModel>"
    assert heat_mwh(district({"LoD2.gml": text.encode()}).scenario.nodes) == pytest.approx([600 * 0.128, 0], rel=0.002)


def test_a_pbf_extract_gives_what_its_xml_does_and_can_be_cut(tmp_path):
    features = [(s, {"building": v["use"], "building:levels": v["floors"]}) for s, v in HOUSES]
    features += [(shape, {"highway": "residential"}) for shape, _ in STREETS] + [(box(900, 0, 920, 10), {})]
    relation = '<relation id="9"><member type="way" ref="5" role="outer"/><tag k="building" v="hotel"/></relation>'
    xml = osm(features, relation)
    with osmium.SimpleWriter(tmp_path / "a.osm.pbf") as writer:
        for item in osmium.FileProcessor(osmium.io.FileBuffer(xml, "osm")):
            writer.add(item)
    whole = district(read_path(tmp_path / "a.osm.pbf"))
    assert whole.figures == pytest.approx(district({"a.osm": xml}).figures, rel=2e-3)
    assert (whole.figures["buildings"], "OpenStreetMap contributors" in whole.scenario.description) == (3, True)
    area = placed(box(0, -50, 100, 50))
    cut = district(within_area(read_path(tmp_path / "a.osm.pbf", area), area))
    assert cut.figures["heat_mwh"] == pytest.approx(HEAT_MWH, rel=2e-3)
    with pytest.raises(ScenarioError, match="damaged PBF"):
        read_files({"a.pbf": (tmp_path / "a.osm.pbf").read_bytes()[:-20]})
