"""Each limit lets a file at its figure through, and refuses one more."""

import re
import sys

import numpy as np
import pytest

from domes_core.errors import ScenarioError
from domes_core.paths import APP_DIR
from domes_core.reading import limits
from domes_core.reading.archives import read_file
from domes_core.reading.json_text import parse_json
from domes_core.reading.rows import split_lines
from domes_core.reading.spreadsheets import read_sheets
from domes_core.reading.table import read_table
from domes_core.scenario.checks.schema_faults import fit_schema
from domes_core.scenario.checks.size import scenario_faults
from domes_core.scenario.files import load_save
from domes_core.scenario.files.load_save import from_uploads, pack, unpack
from domes_core.scenario.files.yaml_text import parse_yaml
from domes_core.scenario.schema import Carrier, Node, Scenario, Street, Tables
from tests.scenario.packing import ods, within_memory, xlsx, zipped

DISTRICT = Scenario(
    format=1,
    carriers={"a": Carrier(), "b": Carrier()},
    nodes=[Node(id=name, lon=9, lat=50) for name in "abc"],
    streets=[Street(start="a", end=end, path=[(9, 50), (9, 51)]) for end in "bc"],
)
TABLE = b"a,b,c\n1,2,3\n4,5,6\n7,8,9\n"
SHEET = {"A1": "a", "B1": "b", "A2": 1, "B2": 2, "A3": 3, "B3": 4}


def yaml(text):
    return lambda: parse_yaml(text, "a.yaml")


def json(text):
    return lambda: parse_json(text, "a.json", "")


def misfits():
    scenario, faults = fit_schema({"format": 1, "a": 1, "b": 2})
    if scenario is None:
        raise ScenarioError(faults)


def table(data):
    return lambda: read_table(data, "a.csv")


@pytest.mark.parametrize(
    ("name", "figure", "read"),
    [
        ("YAML_BYTES", 9, lambda: from_uploads({"a.yaml": b"format: 1"})),
        ("UNPACKED_BYTES", 1009, lambda: unpack(zipped({"a.yaml": "format: 1", "b": bytes(1000)}))),
        ("MEMBERS", 3, lambda: unpack(zipped({"a.yaml": "format: 1", "b": "", "c": ""}))),
        ("FILE_BYTES", 24, table(TABLE)),
        ("NESTING", 3, yaml("a: [[1]]")),
        ("NESTING", 5, yaml("a: &a [[1]]\nb: &b [*a]\nc: [*b]")),
        ("NESTING", 3, json('{"a": [["[[[\\"[[["]]}')),
        ("VALUES", 5, yaml("a: [1, 2, 3]")),
        ("VALUES", 4, json('{"a": [1, 2, ",,,"]}')),
        ("REPEATED_VALUES", 20, yaml("a: &a [1, 2, 3]\nb: &b [*a, *a]\nc: *b\nd: &d x\ne: [*d, *d, *d]")),
        ("REPEATED_VALUES", 22, yaml(f"a: &a {'x' * 1000}\nb: [*a, *a]")),
        ("MISFITS", 2, misfits),
        ("ROWS", 4, table(TABLE)),
        ("COLUMNS", 3, table(TABLE)),
        ("COLUMNS", 3, table(TABLE.replace(b",", b" "))),
        ("CELLS", 12, table(TABLE)),
        ("CELLS", 50, table(TABLE + b"end" + b"," * 9)),
        ("LINE_CHARACTERS", 6, table(TABLE)),
        ("CELLS", 6, lambda: read_table(xlsx(SHEET), "a.xlsx")),
        ("COLUMNS", 4, lambda: read_table(ods(3, 4), "a.ods")),
        ("LAYERS", 2, lambda: read_sheets(xlsx(SHEET, {}), "a.xlsx")),
    ],
)
def test_a_limit_on_files(monkeypatch, name, figure, read):
    monkeypatch.setattr(limits, name, figure)
    read()
    monkeypatch.setattr(limits, name, figure - 1)
    with pytest.raises(ScenarioError, match="which is the limit"):
        read()


@pytest.mark.parametrize(("name", "figure"), [("NODES", 3), ("STREETS", 2), ("PATH_POINTS", 4), ("DEFINITIONS", 2)])
def test_a_limit_on_districts(monkeypatch, name, figure):
    monkeypatch.setattr(limits, name, figure)
    packed = pack(DISTRICT)
    assert unpack(packed) == DISTRICT
    monkeypatch.setattr(limits, name, figure - 1)
    (fault,) = scenario_faults(DISTRICT)
    assert f"more than {figure - 1} " in fault.problem
    monkeypatch.setattr(load_save, "fit_schema", None)  # The slow step is not reached.
    for attempt in (lambda: unpack(packed), lambda: pack(DISTRICT)):
        with pytest.raises(ScenarioError) as error:
            attempt()
        assert error.value.faults == (fault,)


def test_series_that_would_not_load_again_are_not_saved(monkeypatch):
    monkeypatch.setattr(limits, "COLUMNS", 1)
    with pytest.raises(ScenarioError, match="more than 1 columns"):
        pack(Scenario(format=1, tables=Tables(dict.fromkeys("ab", np.ones(8760)))))


def test_a_large_file_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 5_000_000)
    (tmp_path / "a.csv").write_bytes(bytes(5_000_001))
    with within_memory(1), pytest.raises(ScenarioError, match="larger than 5 MB"):
        read_file(tmp_path / "a.csv", "Series")


def test_aliases_are_counted_and_not_expanded():
    lines = ["a0: &a0 [x, x]", *(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]" for i in range(20))]
    with within_memory(1), pytest.raises(ScenarioError, match="3,000,000 values that aliases repeat"):
        parse_yaml("\n".join(lines), "a.yaml")
    document, _ = parse_yaml("a: &a {b: [1]}\nc: *a", "a.yaml")
    assert document["a"] == document["c"]
    assert document["a"]["b"] is not document["c"]["b"]


@pytest.mark.parametrize(
    ("name", "read"),
    [
        ("VALUES", yaml("a: [" + "x," * 200_000 + "]")),
        ("ROWS", table(b"12\n" * 200_000)),
        ("CELLS", lambda: split_lines(['"\n'] + ['",' + "12," * 1000 + '"\n'] * 200, ",", "a.csv")),
    ],
)
def test_too_much_is_refused_before_it_is_parsed(monkeypatch, name, read):
    monkeypatch.setattr(limits, name, 150_000)
    with within_memory(5), pytest.raises(ScenarioError, match="more than 150,000"):
        read()


@pytest.mark.parametrize("read", [yaml("[" * 500), yaml("- " * 100_000), json("[" * 100_000)])
def test_deep_nesting(read):
    with pytest.raises(ScenarioError, match="50 levels of nesting"):
        read()


def test_a_spreadsheet_that_unpacks_hugely(monkeypatch):
    monkeypatch.setattr(limits, "SPREADSHEET_BYTES", 1000)
    with pytest.raises(ScenarioError, match="unpacks to more"):
        read_table(xlsx(SHEET), "a.xlsx")


def test_a_cell_in_the_last_corner_of_a_sheet():
    with pytest.raises(ScenarioError, match=r"which is the limit.*far from the others"):
        read_table(xlsx(SHEET | {"XFD1048576": 1}), "a.xlsx")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux is known to enforce the cap")
def test_a_spreadsheet_is_read_within_its_memory_and_time(monkeypatch):
    monkeypatch.setattr(limits, "SPREADSHEET_MEMORY_BYTES", 200 * limits.MB)
    monkeypatch.setattr(limits, "CELLS", 1000)
    assert len(read_table(xlsx(SHEET), "a.xlsx")) == 2
    with pytest.raises(ScenarioError, match="more than 200 MB of memory"):
        read_table(xlsx(SHEET | {"ALL10000": 1}), "a.xlsx")  # Ten million cells of 32 bytes.
    monkeypatch.setattr(limits, "SPREADSHEET_SECONDS", 0)
    with pytest.raises(ScenarioError, match="more than 0 seconds"):
        read_table(xlsx(SHEET), "a.xlsx")


def test_a_far_cell_on_another_sheet_does_no_harm(monkeypatch):
    monkeypatch.setattr(limits, "CELLS", 10)
    data = xlsx({"Z99": 1}, SHEET, SHEET)
    assert read_table(data, "a.xlsx", sheet="Sheet1").columns == [("1", "3"), ("2", "4")]
    with pytest.raises(ScenarioError, match="Its sheets have more than 10 cells"):
        read_table(data, "a.xlsx", sheet="Sheet2")


def test_the_manual_gives_every_limit():
    rows = re.findall(r"\| ([\d,]+) ?(MB|s|) \| `(\w+)` \|", (APP_DIR / "docs" / "limits.md").read_text("utf-8"))
    stated = {name: int(figure.replace(",", "")) * (limits.MB if unit == "MB" else 1) for figure, unit, name in rows}
    assert stated == {name: n for name, n in vars(limits).items() if name.isupper() and type(n) is int and name != "MB"}
