"""`domes import` and `domes workbook`, through the command line's own entry."""

import math

import pytest
from openpyxl import load_workbook
from shapely import Point

from domes_core import cli
from domes_core.scenario.files.load_save import load_scenario
from tests.importers.maps.samples import HOUSES, STREETS, geojson, overpass


@pytest.fixture
def domes(tmp_path, monkeypatch, capsys):
    """Runs a command in a folder with a small district's files, and returns its status and what it printed."""
    monkeypatch.chdir(tmp_path)
    houses = [(shape, values | {"QH": 900}) for shape, values in HOUSES]
    for name, features in {"b": houses, "s": STREETS, "p": [(Point(95, 5), {"name": "Depot"})]}.items():
        (tmp_path / f"{name}.json").write_bytes(geojson(features, "EPSG:25832"))

    def run(line):
        monkeypatch.setattr("sys.argv", ["domes", *line.split()])
        with pytest.raises(SystemExit) as ended:
            cli.main()
        return ended.value.code or 0, "".join(capsys.readouterr())

    return run


FILES = "import --buildings b.json --streets s.json --crs EPSG:25832"


def test_files_and_choices_become_a_scenario(domes):
    status, said = domes(f"{FILES} --plants p.json --column heat=QH:kwh --heat-only --credit Town --out new/a.yaml")
    assert status == 0
    assert "2 streets of 160 m" in said
    scenario = load_scenario("new/a.yaml")
    assert [{key: d.annual_mwh for key, d in n.demand.items()} for n in scenario.nodes[:2]] == [{"heat": 0.9}] * 2
    assert (scenario.name, scenario.nodes[2].name, scenario.nodes[2].role) == ("a", "Depot", "plant_site")
    assert "Town" in scenario.description


def test_a_catalogue_is_chosen_by_name_or_by_file(domes):
    assert domes(f"{FILES} --catalogue Denmark --out ours.yaml")[0] == 0
    assert domes(f"{FILES} --catalogue ours.yaml --out a.yaml")[0] == 0
    first, second = load_scenario("ours.yaml"), load_scenario("a.yaml")
    assert (first.catalogue, second.catalogue, second.carriers["electricity"].import_co2) == ("denmark", "ours", 0.114)
    assert (second.nodes, second.technologies) == (first.nodes, first.technologies)
    status, said = domes(f"{FILES} --catalogue mars --out b.yaml")
    assert (status, "germany, denmark" in said) == (2, True)


def test_a_weather_file_replaces_the_synthetic_year(domes, tmp_path):
    rows = (
        f"{4 - 3 * math.cos(h / 1394):.2f},{max(0, -400 * math.cos((h + 0.5) / 24 * math.tau)):.0f}"
        for h in range(8760)
    )
    (tmp_path / "w.csv").write_text("temperature,ghi\n" + "\n".join(rows))
    status, said = domes(f"{FILES} --weather w.csv --out a.yaml")
    assert (status, "synthetic" in said, "weather is from w.csv" in said) == (0, False, True)
    scenario = load_scenario("a.yaml")
    assert scenario.tables.columns["air_temperature_c"].mean() == pytest.approx(4, abs=0.01)
    assert "Imported from b.json" in scenario.description
    assert "weather is from w.csv" in scenario.description


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("import --buildings b.json", "--crs"),
        ("import --buildings none.gpkg", "no such file"),
        ("import --streets s.json", "exactly one source"),
        ("import --area 50,9,51", "cannot be read"),
        ("import --workbook b.json", "go together"),
        ("import --workbook b.json --into a.yaml", "no .xlsx file"),
        (f"{FILES} --weather s.json", "s.json"),
        (f"{FILES} --column warmth=QH", "no such field"),
        (f"{FILES} --column heat=name", "not a number"),
        (f"{FILES} --gap-m nan", "0 to 50"),
        (f"{FILES} --origin 50,9", "Keep one"),
        (f"{FILES} --streets-layer roads", "No layer 'roads'"),
    ],
)
def test_a_failed_import_changes_nothing(domes, tmp_path, line, words):
    assert domes(f"{FILES} --out a.yaml")[0] == 0
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    status, said = domes(f"{line} --out a.yaml")
    assert (status, words in said) == (2, True), said
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_an_area_goes_to_a_workbook_and_back(domes, monkeypatch):
    with overpass() as server:
        monkeypatch.setenv("DOMES_OVERPASS_URL", server.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        assert domes("import --area 50.269,9.849,50.271,9.852 --out a.yaml")[0] == 0
    assert domes("workbook a.yaml --out a.xlsx")[0] == 0
    book = load_workbook("a.xlsx")
    book["Buildings"]["B3"] = "Mill"
    book.save("a.xlsx")
    status, said = domes("import --workbook a.xlsx --into a.yaml --out b.zip")
    assert (status, "1 changed" in said) == (0, True)
    assert load_scenario("b.zip").nodes[0].name == "Mill"


@pytest.mark.parametrize(
    ("table", "flag", "answer", "mwh"),
    [
        (
            "heat_2019_kwh;heat_2021_kwh\n20000;18000",
            "--column 'heat=heat_2019_kwh'",
            "--column heat=heat_2021_kwh",
            18,
        ),
        ("heat[MBtu]\n20", "--column 'heat=heat[MBtu]:UNIT'", "--column heat=heat[MBtu]:MMBtu", 5.86142),
        ("heat[MBtu]\n2e7", "--column 'heat=heat[MBtu]:UNIT'", "--column heat=heat[MBtu]:Wh", 20),
        ("heat_kwh\n12.500", "--decimal ','", "--decimal ,", 12.5),
        ("heat_mwh\n20000", "--doubtful 'estimate'", "--doubtful keep", 20_000),
    ],
)
def test_a_question_names_the_flag_that_answers_it(domes, tmp_path, table, flag, answer, mwh):
    head, row = table.split("\n")
    (tmp_path / "n.csv").write_text(f"lon;lat;{head}\n7;51;{row}\n")
    status, said = domes("import --buildings n.csv --out a.yaml")
    assert (status, flag in said, (tmp_path / "a.yaml").exists()) == (2, True, False)
    assert domes(f"import --buildings n.csv --out a.yaml {answer}")[0] == 0
    assert load_scenario("a.yaml").nodes[0].demand["heat"].annual_mwh == pytest.approx(mwh)


def test_a_table_is_joined(domes, tmp_path):
    (tmp_path / "t.csv").write_text("name,heat_mwh\nSchule,150\nBäckerei,30\n", encoding="utf-8")
    assert "180.0 MWh of heat" in domes(f"{FILES} --table t.csv --column heat=heat_mwh --out a.yaml")[1]
