"""What users stored with an earlier version opens whole. Mend a failure in the code: never write `stored/` again."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import domes_core
from domes_core.importers.workbook.read import read_workbook
from domes_core.results.what_if import read_candidate, read_studies
from domes_core.results.year_check import read_check
from domes_core.scenario.files.load_save import from_uploads
from domes_core.workspace.districts import Workspace
from tests.cases import solved
from tests.compatibility.values import contents, losses, plain

VERSIONS = sorted(file.parent for file in Path(__file__).parent.glob("stored/*/values.json"))


@pytest.fixture(params=VERSIONS, ids=lambda folder: folder.name)
def stored(request):
    return request.param


@pytest.fixture
def values(stored):
    return json.loads((stored / "values.json").read_bytes())


def test_the_comparison_sees_a_loss_but_allows_a_new_key():
    assert VERSIONS
    assert losses({"a": [1.0, {"b": None}]}, {"a": [1.0, {"b": None, "c": 2}]}) == []
    assert len(losses({"a": 1.0, "b": None, "c": [1, 2]}, {"a": 1.0000001, "c": [1]})) == 3


@pytest.mark.parametrize("name", ["scenario.yaml", "scenario.zip"])
def test_a_scenario_opens_whole(stored, values, name):
    assert losses(values["scenario"], plain(domes_core.load(stored / name))) == []


def test_a_download_uploads_whole(stored, values):
    assert losses(values["scenario"], plain(from_uploads({"a.zip": (stored / "scenario.zip").read_bytes()}))) == []


OPTIMA = {"format_1": 6247.53}
"""Where the stored plan is not the cheapest: HiGHS's aggregator had cut that off. Without presolve, it finds this."""


def test_a_scenario_keeps_its_cost(stored, values):
    plan = solved(domes_core.load(stored / "scenario.yaml"))
    cost = values["result"]["capital_cost"] + values["result"]["operating_cost"]
    assert plan.annual_cost == pytest.approx(OPTIMA.get(stored.name, cost), rel=2e-4)


def test_a_workbook_gives_back_all_of_its_sheets(stored, values):
    sheets = {"nodes": (), "streets": (), "technologies": {}, "carriers": {}, "networks": {}}
    emptied = domes_core.load(stored / "scenario.zip").model_copy(update=sheets)
    scenario, _ = read_workbook((stored / "workbook.xlsx").read_bytes(), "workbook.xlsx", emptied)
    assert losses(values["scenario"], plain(scenario)) == []


def test_a_result_opens_whole(stored, values):
    assert losses(values["result"], plain(domes_core.read_plan(stored / "result"))) == []


def test_a_result_is_written_again_with_all_its_keys_columns_and_figures(stored, tmp_path):
    domes_core.write_plan(domes_core.read_plan(stored / "result"), tmp_path)
    old, new = (json.loads((folder / "summary.json").read_bytes()) for folder in (stored / "result", tmp_path))
    assert losses(old, new | {"format": old["format"]}, tolerance=1e-9) == []
    for file in (stored / "result").glob("*.csv"):
        table = pd.read_csv(file)
        pd.testing.assert_frame_equal(pd.read_csv(tmp_path / file.name)[table.columns], table)


def test_the_studies_of_a_result_open_whole_and_are_known_as_its_own(stored):
    plan, folder = domes_core.read_plan(stored / "result"), stored / "studies"
    found = [read_check(folder, plan), *read_studies(folder, plan)]
    assert losses(json.loads((folder / "values.json").read_bytes()), plain(found)) == []
    futures = found[2]
    assert [read_candidate(folder, futures, i).fingerprint for i in range(2)] == [
        candidate.fingerprint for candidate in futures.candidates
    ]


def test_a_workspace_opens_whole_with_its_runs_and_fronts(stored, values, tmp_path):
    shutil.unpack_archive(stored / "workspace.zip", tmp_path)
    assert losses(values["workspace"], contents(Workspace(tmp_path))) == []
