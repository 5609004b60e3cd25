import json
import re

import pytest
from typer.testing import CliRunner

from domes_core.cli import app
from domes_core.errors import ScenarioError
from domes_core.results.files import read_plan, write_plan
from domes_core.results.what_if import read_studies
from domes_core.scenario.files.load_save import pack
from tests.what_if_cases import house, house_plan, inline  # noqa: F401


def domes(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def test_each_command_prints_a_table_and_stores_its_study(tmp_path):
    write_plan(house_plan(), tmp_path)
    printed = domes("sweep", tmp_path, "--vary", "import_prices.fuel=0.5:2", "--vary", "demands.warmth", "--change", 10)
    assert re.search(r"Fuel buying price \+100 % +\+240 €\nWarmth demand -10 % +-24 €\n.* 8.8 MWh short", printed)
    assert json.loads((tmp_path / "what-if" / "sweep.json").read_bytes())["format"] == 1

    (tmp_path / "later.zip").write_bytes(pack(house(futures={"Cheap burners": {"technology_costs": {"burner": 0.5}}})))
    assert re.search(r"Cheap burners +340 € +290 €", domes("futures", tmp_path, "--scenario", tmp_path / "later.zip"))
    assert read_plan(tmp_path / "what-if" / "plans" / "1").annual_cost == pytest.approx(290)

    assert re.search(r"1 +with +1 +340 €", domes("study", "days", tmp_path, "--days", "1"))
    assert [study.kind for study in read_studies(tmp_path, house_plan())] == ["sweep", "futures", "days"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["sweep", "DIR", "--vary", "demands.warmth=0,8:1,2"], "NAME=LOW:HIGH"),
        (["study", "days", "DIR", "--days", "2;4"], "whole numbers"),
        (["study", "days", "DIR", "--population", "4"], "no use for it"),
        (["study", "settings", "six_nodes"], "--out"),
    ],
)
def test_bad_options_say_how_to_mend_them(tmp_path, arguments, words):
    write_plan(house_plan(), tmp_path)
    with pytest.raises(ScenarioError, match=words):
        domes(*(tmp_path if argument == "DIR" else argument for argument in arguments))
