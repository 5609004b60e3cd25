import io
import os
import re
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from domes_core.errors import ScenarioError
from domes_core.paths import APP_DIR
from domes_core.scenario.checks.supply import unsupplied
from domes_core.scenario.files.load_save import from_uploads, load_scenario, pack, read_draft, save_scenario, unpack
from domes_core.scenario.schema import Carrier, Demand, Node, Part, Scenario, Street, Tables

TRICKY = [
    "no",
    "01",
    "1e5",
    "null",
    "~",
    "nan",
    ".inf",
    "<<",
    "a: b",
    "# c",
    "it's",
    " x ",
    "lines",
    "a\nb",
    "x y " * 50 + "z",
]
NAMES = st.sampled_from(TRICKY) | st.text(min_size=1, max_size=12)
NUMBERS = st.floats(allow_nan=False, allow_infinity=False)
CARRIERS = st.builds(Carrier, import_price=st.none() | NUMBERS | NAMES, everywhere=st.booleans())
DEMANDS = st.builds(Demand, shape=st.none() | NAMES, annual_mwh=st.none() | NUMBERS.map(abs))
LON, LAT = st.floats(-180, 180), st.floats(-90, 90)
NODES = st.builds(Node, id=NAMES, lon=LON, lat=LAT, name=NAMES, demand=st.dictionaries(NAMES, DEMANDS, max_size=2))
STREETS = st.tuples(NAMES, NAMES, st.lists(st.tuples(LON, LAT), max_size=2)).map(
    lambda parts: Street(start=parts[0], end=parts[1], path=parts[2])
)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(NAMES, st.dictionaries(NAMES, CARRIERS, max_size=3), st.lists(NODES, max_size=3), st.lists(STREETS, max_size=2))
def test_any_text_and_number_comes_back_exactly(text, carriers, nodes, streets):
    scenario = Scenario(format=1, name=text, description=text, carriers=carriers, nodes=nodes, streets=streets)
    assert unpack(pack(scenario)) == scenario


@pytest.mark.parametrize("name", ["padova", "padova_retrofit", "six_nodes", "village"])
def test_the_acceptance_districts_load_save_and_reload(shared, tmp_path, name):
    scenario = load_scenario(shared / "districts" / f"{name}.yaml")
    assert unsupplied(scenario) == []
    assert save_scenario(scenario, tmp_path / "a.yaml") == scenario == load_scenario(tmp_path / "a.yaml")


def test_the_manual_has_a_sound_example_and_names_every_key(tmp_path):
    manual = (APP_DIR / "docs" / "scenario.md").read_text(encoding="utf-8")
    (tmp_path / "a.yaml").write_text(re.findall(r"```yaml\n(.*?)```", manual, re.DOTALL)[0], encoding="utf-8")
    assert unsupplied(load_scenario(tmp_path / "a.yaml")) == []
    parts = [Part]
    for part in parts:
        parts += part.__subclasses__()
        keys = {field.alias or name for name, field in part.model_fields.items()} - {"tables"}
        assert {key for key in keys if not re.search(rf"`[^`\n]*\b{key}\b[^`\n]*`", manual)} == set()


def with_tables(columns, day_map=None):
    return Scenario(format=1, tables=Tables(columns, day_map))


@pytest.mark.parametrize("names", [["a"], ["2024"], ["1", "2"], ['a, "b"; c'], ["Wärme\n(kW)", "b"]])
def test_tables_get_names_and_come_back_exactly(tmp_path, names):
    values = np.random.default_rng(0).standard_normal(8760) * 10.0 ** np.resize(np.arange(-20, 20), 8760)
    values[5] = np.nan
    scenario = with_tables(dict.fromkeys(names, values), (7,) * 365)
    saved = save_scenario(scenario, tmp_path / "new" / "a.yaml")
    assert (saved.series, saved.time.day_map, saved.tables) == ("a-series.csv", "a-days.csv", scenario.tables)
    assert read_draft(tmp_path / "new" / "a.yaml") == saved


def test_only_changed_tables_are_written(two_nodes):
    scenario = two_nodes.load()
    series = two_nodes.path.with_name("hourly.csv")
    original = series.read_bytes()
    save_scenario(scenario.model_copy(update={"name": "Other"}), two_nodes.path)
    assert series.read_bytes() == original
    changed = scenario.model_copy(update={"tables": Tables({"load": np.full(8760, 3.0)})})
    save_scenario(changed, two_nodes.path)
    assert load_scenario(two_nodes.path) == changed


def test_a_series_that_another_scenario_uses_is_not_written_over(two_nodes):
    scenario = two_nodes.load()
    copy = two_nodes.path.with_name("copy.yaml")
    save_scenario(scenario, copy)
    changed = save_scenario(scenario.model_copy(update={"tables": Tables({"load": np.ones(8760)})}), copy)
    assert load_scenario(two_nodes.path) == scenario
    assert load_scenario(copy) == changed


def test_a_series_elsewhere_is_read_and_then_saved_beside_the_scenario(two_nodes, tmp_path):
    scenario = two_nodes.load({"series": str(tmp_path / "hourly.csv")})
    save_scenario(scenario, tmp_path / "moved" / "a.yaml")
    assert sorted(os.listdir(tmp_path / "moved")) == ["a.yaml", "hourly.csv"]
    assert load_scenario(tmp_path / "moved" / "a.yaml").tables == scenario.tables


def test_a_failed_save_leaves_the_old_file(two_nodes, monkeypatch):
    scenario = two_nodes.load()
    with pytest.raises(ScenarioError, match="interest rate"):
        save_scenario(scenario.model_copy(update={"interest_rate": float("nan")}), two_nodes.path)
    with pytest.raises(ScenarioError, match="24 values"):
        save_scenario(with_tables({"a": np.ones(24)}), two_nodes.path)

    def disk_full(_):
        raise OSError("No space left")

    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(OSError, match="No space"):
        save_scenario(scenario.model_copy(update={"name": "Other"}), two_nodes.path)
    assert load_scenario(two_nodes.path) == scenario
    assert sorted(os.listdir(two_nodes.path.parent)) == ["district.yaml", "hourly.csv"]


def test_a_zip_file_holds_everything(two_nodes, tmp_path):
    scenario = two_nodes.load()
    save_scenario(scenario, tmp_path / "one.zip")
    assert load_scenario(tmp_path / "one.zip") == from_uploads({"a.zip": pack(scenario)}) == scenario
    with pytest.raises(ScenarioError, match="damaged"):
        unpack(pack(scenario)[:-30])


def test_a_folder_zipped_on_a_mac(two_nodes, tmp_path):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.write(two_nodes.write(), "work/district.yaml")
        archive.write(tmp_path / "hourly.csv", "work/hourly.csv")
        archive.writestr("__MACOSX/work/._district.yaml", b"\0")
    assert unpack(buffer.getvalue()) == two_nodes.load()


def test_uploads_never_read_the_disk(two_nodes, tmp_path):
    series = tmp_path / "hourly.csv"
    files = {"a.yaml": two_nodes.write({"series": str(series)}).read_bytes()}
    with pytest.raises(ScenarioError, match="did not come with the scenario"):
        from_uploads(files)
    assert from_uploads(files | {"Hourly.csv": series.read_bytes()}) == two_nodes.load()


@pytest.mark.parametrize(
    ("files", "words"), [({"a.csv": b"1"}, "None of them"), ({"a.yaml": b"", "b.yml": b""}, "several scenarios")]
)
def test_uploads_hold_one_scenario(files, words):
    with pytest.raises(ScenarioError, match=words):
        from_uploads(files)


@pytest.mark.parametrize(("name", "words"), [("gone.yaml", "There is no file"), ("", "is a folder")])
def test_a_wrong_path(tmp_path, name, words):
    with pytest.raises(ScenarioError, match=words):
        load_scenario(tmp_path / name)
