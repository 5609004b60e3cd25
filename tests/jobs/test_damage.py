"""One damaged file of each kind."""

import errno
import shutil
from datetime import datetime

import numpy as np
import pytest

from domes_core.jobs import plan_backups, runs
from domes_core.results.files import read_plan
from domes_core.workspace.open_district import OpenDistrict
from domes_core.workspace.records import WorkspaceError
from tests.faults import failing_disk, finished, plan_at, prepared


def flip(file):
    data = bytearray(file.read_bytes())
    data[len(data) // 2] ^= 0xFF
    file.write_bytes(data)


HARMS = {
    "cut": lambda file: file.write_bytes(file.read_bytes()[:40]),
    "flipped": flip,
    "removed": lambda file: file.unlink(),
    "other": lambda file: file.write_text('{"format": 1, "state": "done", "started": "x", "batch": 3, "points": []}'),
}
harms = pytest.mark.parametrize("harm", HARMS.values(), ids=HARMS)


@harms
@pytest.mark.parametrize("pattern", ["district.json", "series-*.npz"])
def test_a_district_is_restored_with_its_last_edit(workspace, house, pattern, harm):
    opened = OpenDistrict(workspace, house)
    opened.apply(lambda scenario: scenario.model_copy(update={"name": "Edited"}))
    (file,) = workspace.folder(house).glob(pattern)
    harm(file)
    assert [entry.name for entry in workspace.districts()] == ["Edited"]
    with failing_disk(errno.EROFS):
        assert workspace.load(house)[0] == opened.scenario
    for _ in range(2):
        assert workspace.load(house) == (opened.scenario, opened.revision)
    assert ["Edited was damaged" in words for words in workspace.damage] == [True, True]


def test_series_that_read_well_but_are_not_those_saved_count_as_damaged(workspace, house):
    (file,) = workspace.folder(house).glob("series-*.npz")
    np.savez(file, *np.ones((3, 8760)))
    assert workspace.load(house)[0] == plan_at(0.2).scenario


def test_damage_under_an_open_tab_is_not_taken_for_another_tabs_edit(workspace, house):
    opened = OpenDistrict(workspace, house)
    for name in ("One", "Two"):
        flip(workspace.folder(house) / "district.json")
        assert name == "One" or not opened.refresh()
        opened.apply(lambda scenario, name=name: scenario.model_copy(update={"name": name}))
    assert (workspace.load(house)[0].name, len(opened.past)) == ("Two", 2)


def test_with_no_spare_copy_the_last_run_stands_in_or_the_file_is_named(workspace, house):
    folder, run = workspace.folder(house), finished(workspace, house, plan_at(0.2))
    shutil.rmtree(folder / "spare")
    (folder / "district.json").write_text("{ruined")
    assert workspace.load(house)[0] == run.scenario()
    assert (folder / "damaged/district.json").read_text() == "{ruined"
    for file in folder.rglob("series-*.npz"):
        flip(file)
    with pytest.raises(WorkspaceError, match=r"series-\w+\.npz is missing or damaged"):
        workspace.load(house)


@harms
def test_damaged_preferences_lose_no_district(workspace, house, harm):
    workspace.prefer(district=house)
    harm(workspace.root / "preferences.json")
    workspace.prefer(background="Streets")
    assert ([entry.id for entry in workspace.districts()], workspace.preferences()["background"]) == (
        [house],
        "Streets",
    )


@pytest.mark.parametrize("front", [False, True], ids=["plan", "front"])
def test_a_finished_run_outlives_any_one_of_its_files(workspace, house, tmp_path, monkeypatch, front):
    monkeypatch.setattr("domes_core.jobs.job.START_PATIENCE_S", 0)
    plans = [plan_at(0.2), plan_at(0.3, 0.2)][: 1 + front]
    folder = finished(workspace, house, plans if front else plans[0]).folder
    whole = shutil.copytree(folder, tmp_path / "whole")
    patterns = ["run.json", "status.json", "district.json", "series-*", "**/pareto.csv", "**/plan.zip"]
    files = [file for pattern in patterns for file in sorted(folder.glob(pattern))[:2]]
    for file in files:
        for harm in HARMS.values() if file.name in ("run.json", "status.json") else [flip, HARMS["removed"]]:
            harm(file)
            (run,) = runs.runs_of(workspace, house)
            status = run.status()
            points = [run.plan_folder, *map(run.point_folder, range(1, len(status.front)))]
            found = [plan_backups.mended(point) for point in points]
            assert [read_plan(point).annual_cost for point, _ in found] == [plan.annual_cost for plan in plans], file
            assert (status.state, run.batch, run.scenario().nodes) == ("done", [run], plans[0].scenario.nodes)
            assert run.started > datetime(2020, 1, 1)
            assert run.damaged == (file.name == "run.json")
            assert bool(status.problems) == (file.name == "status.json")
            assert found[0][1] == (file == run.plan_folder / "plan.zip")
            shutil.copytree(whole, folder, dirs_exist_ok=True)


def test_a_plan_that_was_recovered_has_a_spare_copy(workspace, house):
    run = prepared(workspace, house)
    plan_backups.Keeper(run.folder).keep([plan_at(0.2)], [], urgent=True)
    run.report(runs.Status("running"))  # And its process is gone.
    flip(run.plan_folder / "plan.zip")
    assert plan_backups.mended(run.plan_folder) == (run.folder / "kept" / "000000", True)
    assert read_plan(run.plan_folder).fingerprint == plan_at(0.2).fingerprint
