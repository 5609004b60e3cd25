"""A spoiled file is read or refused in the planner's words. It never crashes a parser."""

import contextlib
import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from domes_core.errors import ScenarioError
from domes_core.importers.maps.layers import words
from domes_core.importers.maps.map_files import read_files
from domes_core.reading.cells import kind, read_date, read_time, split_stamp
from domes_core.reading.table import read_table
from domes_core.reading.units import find_unit
from domes_core.scenario.files.load_save import pack, unpack
from tests.importers.maps.samples import HOUSES, district, geojson
from tests.importers.spoiling import samples, spoiled


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.randoms(use_true_random=True))
def test_any_spoiled_file_is_read_or_refused(chance):
    text, read = chance.choice(list(samples().values()))
    with contextlib.suppress(ScenarioError):
        read(spoiled(text, chance))


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        ("osm", r'lat="[\d.]+"', 'lat="inf"', "is not a latitude"),
        ("pvgis json", r'"hourly": \[', '"hourly": [{}, ', "no air temperature"),
        ("pvgis json", '"value": 30', '"value": NaN', "slope cannot be nan"),
        ("pvgis json", '"peak_power": 1', '"peak_power": 1' + "0" * 400, "power cannot be inf"),
        ("iso", r"01:00,1\.5", "01:00," + "9" * 5000 + "x", "not a number like the others"),
        ("words", "Sat 25", "Sat " + "9" * 5000, "is not a date"),
    ],
    ids=lambda value: value[:20],
)
def test_files_that_once_crashed_or_were_misread(name, old, new, said):
    text, read = samples()[name]
    *_, found = list(re.finditer(old, text))[:6]
    with pytest.raises(ScenarioError, match=said):
        read(text[: found.start()] + new + text[found.end() :])


def test_an_endless_name_above_decimal_commas():
    with pytest.raises(ScenarioError, match="cannot be read as a table"):
        read_table(b"a" * 200_000 + b"\n1,5" * 30, "a")


def test_half_a_character_in_json_can_still_be_saved():
    data = geojson(HOUSES).replace(b"Schule", rb"\ud800 \ud83d\ude00 \\ud800")
    assert unpack(pack(district({"a.json": data}).scenario)).nodes[1].name == "\ufffd \U0001f600 \\ud800"


def test_one_infinite_corner_does_not_hide_that_geojson_is_in_degrees():
    document = json.loads(geojson(HOUSES))
    document["features"][0]["geometry"]["coordinates"][0][1][0] = float("inf")
    (layer,) = read_files({"a.json": json.dumps(document).encode()})
    assert (layer.crs, len(layer)) == ("EPSG:4326", 1)


def test_patterns_are_not_tried_on_endless_text():
    assert (kind("1" * 400), kind("1" * 401)) == ("number", "text")
    assert read_date("2023-01-31" + " " * 200) is None
    assert read_time("13:45[" + "a" * 200 + "]") is None
    assert split_stamp("a" * 200 + " 13:45")[1] == ""
    assert find_unit(" " * 1000 + "kWh") is None
    assert words("a" * 1000) == ["a" * 200]
    assert read_table(b"a" * 5000 + b",b\n1,2\n3,4\n", "a").header == ["a" * 1000, "b"]
