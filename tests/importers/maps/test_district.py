"""Columns, estimates, tables and defaults; and the public files with their published answers."""

import io

import pytest
from openpyxl import Workbook
from shapely import LineString, Point, box

from domes_core import api
from domes_core.errors import ScenarioError
from domes_core.importers.maps.attributes import Column
from domes_core.importers.maps.map_files import read_path
from domes_core.scenario.edits.node_edits import role_of
from domes_core.scenario.files.load_save import pack, unpack
from domes_core.timeseries.estimates import heat_factor
from domes_core.timeseries.weather import typical_weather
from domes_core.timeseries.year import hourly_year
from tests.importers.maps.samples import HOUSES, STREETS, district, geojson

NODES = "Node,X-Position [m],Y-Position [m],Peak power [kW]\nA_1,0,12,19.5\nA_2,24,12,10.5\na,12,12,30\nb,12,0,30\n"
NODES += "A_3,36,-12,20.25\nroot,12,-12,50.25\n"
PIPES = "Beginning Node,Ending Node,Length [m],Peak Load [kW]\nA_1,a,12,19.5\nA_2,a,12,10.5\na,b,15.5,\nb,root,12,30\n"
PIPES += "A_3,root,24,20.25\n"
ORIGIN = (4.7, 50.88)


def building(values, shape=box(0, 0, 10, 10), **choices):  # noqa: B008
    return district({"a.json": geojson([(shape, values)])}, **choices).scenario.nodes[0]


def peak_kw(scenario):
    year = hourly_year(scenario)
    return sum(year.demand_kw(node.demand["heat"]).max() for node in scenario.nodes if node.demand)


@pytest.mark.parametrize(
    "values",
    [
        {"heat_demand_mwh": 25.5},
        {"Wärmebedarf [kWh/a]": "25.500,0"},
        {"WAERMEBED": 25500},
        {"annualHeatkWh": "25 500", "cooling_kWh": 7, "Stromverbrauch kWh": 3000},
        {"demand": "25,5"},
        {"Heat K Wh": 25500},
        {"heat": "91.8 GJ"},
        {"Heat (GJ)": 91.8},
        {"heat kWh/m²": 85, "floor_area": "300 m2"},
        {"ts_0": 10.2, "flh_0": 2500},
        {"heating": "gas", "heat_load_W": 10200, "full load hours": 2500},
    ],
)
def test_annual_heat_is_found_however_it_is_written(values):
    demand = building(values).demand["heat"]
    assert (demand.annual_mwh, demand.estimated) == (pytest.approx(25.5), False)


@pytest.mark.parametrize(
    ("values", "choices", "floor_m2", "profile", "heat_mwh"),
    [
        ({}, {}, 200, "single_house", 28),
        ({}, {"floors": 5}, 500, "residential", 50),
        ({"building:levels": "4", "building": "office"}, {}, 400, "offices", 40.8),
        ({"Höhe": "9,2 m", "Nutzung": "Schule"}, {}, 300, "school", 38.4),
        ({"GFA_sqft": 10763.91, "floors": 1, "type": "Hotel"}, {}, 1000, "hotel", 280),
        ({"floors": "several", "heat_mwh": "n/a"}, {}, 200, "single_house", 28),
    ],
)
def test_missing_demand_is_estimated_and_marked(values, choices, floor_m2, profile, heat_mwh):
    node = building(values, **choices)
    assert (node.floor_area_m2, node.roof_area_m2) == (floor_m2, 100)
    assert node.demand["heat"].profile == f"{profile}_heat"
    here = heat_factor(profile, None, typical_weather(node.lon, node.lat))
    assert node.demand["heat"].annual_mwh == pytest.approx(heat_mwh * here, abs=1e-3)
    assert [demand.estimated for demand in node.demand.values()] == [True, True]


def test_only_what_is_missing_is_estimated_and_the_mark_is_saved():
    rows = [{"heat_mwh": 9}, {"heat_mwh": None}, {"heat_mwh": 0}]
    features = [(box(20 * i, 0, 20 * i + 10, 10), row) for i, row in enumerate(rows)]
    scenario = district({"a.json": geojson([*features, features[0]])}, estimate_electricity=False).scenario
    marks = [[demand.estimated for demand in node.demand.values()] for node in unpack(pack(scenario)).nodes]
    assert marks == [[False], [True], []]
    assert "heat demand was estimated from floor area and use for 1 of 3 buildings" in scenario.description


def test_columns_that_only_sound_like_demand_are_not_taken():
    names = ("z_max", "last_edit", "EL", "w", "heating_type", "heated", "energy_class", "water_consumption")
    assert district({"a.json": geojson([(Point(0, 0), dict.fromkeys(names, 7))])}).columns == {}


def test_a_newer_building_is_estimated_to_need_less():
    old, new = (building({"floors": 2, "year_built": year}).demand["heat"].annual_mwh for year in (1960, 1998))
    assert new - 4.2 == pytest.approx((old - 4.2) * 66 / 161, abs=2e-3)  # 4.2 MWh are hot water.


def test_a_sliver_is_not_taken_for_a_house():
    assert building({}, box(0, 0, 0.01, 2)).demand["heat"].annual_mwh == 0.01


def test_the_planner_corrects_a_guess():
    values = {"heat_mwh": 9, "QH": 900}
    assert building(values, columns={"heat": Column("QH", "kWh")}).demand["heat"].annual_mwh == 0.9
    assert building(values, columns={"heat": None}).demand["heat"].estimated
    with pytest.raises(ScenarioError, match="no column 'qh2'. Did you mean 'QH'"):  # noqa: RUF043
        building(values, columns={"heat": Column("qh2")})


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ([5, "lots"], "feature 2, column heat_kwh: 'lots'"),
        (["5 kWh", "5 MWh"], "'5 MWh' is not a number of 0 or more, in kWh"),
        ([5, -9999], "'-9999'"),
        (["1,234", "5"], "decimal or a thousands"),
    ],
)
def test_a_demand_that_cannot_be_read_is_never_guessed(cells, words):
    with pytest.raises(ScenarioError, match=words):
        district({"a.json": geojson([(Point(9 * i, 0), {"heat_kwh": cell}) for i, cell in enumerate(cells)])})


@pytest.mark.parametrize("hours", [700, 2400])
def test_an_annual_demand_and_a_peak_are_both_met(hours):
    points = [(Point(20 * i, 9), {"ts_0": kw, "flh_0": hours}) for i, kw in enumerate((10, 14))]
    files = {
        "sinks.json": geojson(points),
        "roads.json": geojson(STREETS),
        "source.json": geojson([(Point(90, 9), {})]),
    }
    imported = district(files)
    assert imported.figures["heat_mwh"] == pytest.approx(24 * hours / 1000)
    assert peak_kw(unpack(pack(imported.scenario))) == pytest.approx(24, rel=1e-3)
    assert [(node.id, node.name) for node in imported.scenario.nodes if node.role == "plant_site"] == [("P1", "")]


def test_points_that_say_what_they_are_become_the_ends_of_their_streets():
    kinds = {(0, 0): "Prod", (30, 0): "Int", (30, 20): "Cons"}
    points = [(Point(at), {"Type": kind, "Node_ID": f"N{i}"}) for i, (at, kind) in enumerate(kinds.items())]
    scenario = district({"a.json": geojson([*points, (LineString(kinds), {})])}).scenario
    assert [role_of(node) for node in scenario.nodes] == ["plant_site", "junction", "building"]
    assert {(street.start, street.end) for street in scenario.streets} == {("N0", "N1"), ("N1", "N2")}


def sheets(**tables):
    book = Workbook()
    for name, text in tables.items():
        sheet = book.create_sheet(name)
        for row in text.splitlines():
            sheet.append([float(cell) if cell[-1:].isdigit() and "_" not in cell else cell for cell in row.split(",")])
    book.remove(book.active)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


SAVED = {
    "plain": str.encode,
    "german": lambda text: ("Netzplan Süd\r\n\r\n" + text.replace(",", ";").replace(".", ",")).encode("cp1252"),
    "units and a total": lambda text: (text.replace("\n", "\n,,[m],[kW]\n", 1) + "\nTotal,,,50\nEnd").encode(),
    "unicode text": lambda text: text.replace(",", "\t").encode("utf-16"),
}


@pytest.mark.parametrize("way", [*SAVED, "excel"])
def test_node_and_pipe_tables_whose_junctions_carry_a_peak(way):
    files = {"a.xlsx": sheets(Nodes=NODES, Pipes=PIPES)}
    if way in SAVED:
        files = {"a.csv": SAVED[way](NODES), "b.csv": SAVED[way](PIPES)}
    with pytest.raises(ScenarioError, match="--origin"):
        district(files)
    imported = district(files, origin=ORIGIN)
    roles = {node.id: role_of(node) for node in imported.scenario.nodes}
    assert roles == dict.fromkeys(["A_1", "A_2", "A_3"], "building") | {
        "a": "junction",
        "b": "junction",
        "root": "plant_site",
    }
    assert (imported.figures["street_m"], imported.figures["estimated"]) == (75.5, 3)
    assert peak_kw(imported.scenario) == pytest.approx(50.25)


@pytest.mark.parametrize("line", [0, 2, 4])
def test_one_named_node_among_numbered_ones_is_kept(line):
    nodes, pipes = [f"{i},{10 * i},0" for i in range(1, 5)], [f"{i},{i + 1},10" for i in range(1, 4)]
    nodes.insert(line, "depot,0,0")
    pipes.insert(line, "depot,1,10")
    files = {"a.csv": "\n".join(["id,x,y", *nodes]).encode(), "b.csv": "\n".join(["from,to,length", *pipes]).encode()}
    assert district(files, origin=ORIGIN).figures["street_m"] == 40


def test_pipes_need_no_lengths_and_an_open_decimal_mark_is_asked_about():
    files = {"a.csv": b"id;x;y;heat kWh\na;0;0;1.234\nb;30;40;987\n", "b.csv": b"from;to\na;b\n"}
    with pytest.raises(ScenarioError, match="decimal or a thousands mark"):
        district(files, origin=ORIGIN)
    assert district(files, origin=ORIGIN, columns={"heat": None}).figures["street_m"] == pytest.approx(50, abs=0.02)


def test_a_row_of_houses_is_not_taken_for_junctions():
    nodes = "id,lat,lon,peak_kw\n" + "".join(f"0{i},50.0,9.000{i},10\n" for i in range(4))
    imported = district({"a.csv": nodes.encode(), "b.csv": b"from,to,length\n00,01,8\n01,02,8\n02,03,8\n"})
    assert [node.id for node in imported.scenario.nodes if node.demand] == ["00", "01", "02", "03"]
    assert (imported.figures["plant_sites"], imported.cut_off) == (1, [])


@pytest.mark.parametrize(
    ("nodes", "pipes", "words"),
    [
        (NODES, PIPES.replace("A_2,a", "A_22,a"), "b.csv, line 3: There is no node 'A_22'. Did you mean 'A_2'"),
        (NODES.replace("b,12,0", "a,12,0"), PIPES, "2 nodes have the id 'a'"),
        (NODES.replace("b,12,0", "b,12,"), PIPES, "line 5, column Y-Position"),
        (NODES.replace("X-Position", "Place"), PIPES, "neither coordinates nor the ends"),
        (NODES.replace("50.25", "much"), PIPES, "line 7, column Peak power"),
        (NODES, PIPES.replace("root,24", "root,far"), "line 6"),
        (NODES, PIPES.replace("A_1,a,12", "A_1,a,far"), "line 2"),
    ],
)
def test_a_faulty_table_is_named_by_line(nodes, pipes, words):
    with pytest.raises(ScenarioError, match=words):
        district({"a.csv": nodes.encode(), "b.csv": pipes.encode()}, origin=ORIGIN)


def test_the_defaults_are_quick_to_search_and_give_a_plan():
    scenario = district({"a.json": geojson(HOUSES + STREETS)}).scenario
    in_buildings = [scenario.technologies[name] for node in scenario.nodes if node.demand for name in node.technologies]
    assert not any(plant.kind == "storage" or getattr(plant, "switched", False) for plant in in_buildings)
    assert list(scenario.networks) == ["heat"]
    plan = api.solve(scenario, evaluations=1, workers=1, time_limit_s=120)
    assert plan.units
    assert any("weather is synthetic" in note for note in plan.year.notes)


PUBLISHED = {
    "village": {"buildings": 200, "heat_mwh": 6248.8, "streets": 97, "street_m": 11214, "plant_sites": 1},
    "street_shapefile": {"nodes": 12, "streets": 11, "street_m": 178.6},
    "bubenec.gpkg": {"buildings": 144, "footprint_m2": 43151, "streets": 35, "street_m": 3817},
    "hamlet.osm": {"buildings": 32, "streets": 14, "street_m": 545},
    "destest": {"nodes": 49, "buildings": 32, "peak_kw": 619.1, "streets": 48, "street_m": 792},
}


@pytest.mark.parametrize("name", PUBLISHED)
def test_public_files_give_their_right_answers(name, shared):
    """Some answers were measured in UTM, whose areas are up to 0.08 % too small."""
    imported = district(read_path(shared / "files" / "gis" / name), origin=ORIGIN if name == "destest" else None)
    found = imported.figures | {"nodes": len(imported.scenario.nodes), "peak_kw": peak_kw(imported.scenario)}
    assert {key: found[key] for key in PUBLISHED[name]} == pytest.approx(PUBLISHED[name], rel=9e-4)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["village", "bubenec.gpkg", "hamlet.osm"])
def test_public_files_go_from_import_to_an_audited_plan(name, shared):
    scenario = district(read_path(shared / "files" / "gis" / name)).scenario
    plan = api.solve(scenario, evaluations=1, workers=1, time_limit_s=180)
    assert plan.annual_cost > 0
    assert plan.units
