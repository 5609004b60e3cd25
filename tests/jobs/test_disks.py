"""A disk that is full or read-only."""

import errno
from contextlib import ExitStack

import pytest
from pydantic import ValidationError

from domes_core.jobs import run_process, runs
from domes_core.jobs.runs import Settings
from domes_core.jobs.study_jobs import StudyJob
from domes_core.results.files import read_plan, write_plan
from domes_core.workspace.districts import Workspace
from domes_core.workspace.open_district import OpenDistrict
from domes_core.workspace.records import WorkspaceError, trouble
from tests.faults import DISKS, failing_disk, finished, plan_at, prepared, script


def named(name):
    return lambda scenario: scenario.model_copy(update={"name": name})


@pytest.mark.parametrize(("number", "words"), DISKS)
def test_edits_stay_in_the_tab_and_are_saved_once_the_disk_takes_them(workspace, house, number, words):
    with failing_disk(number):
        opened = OpenDistrict(Workspace(workspace.root), house)
        workspace.prefer(district=house)
        for name in ("One", "Two"):
            opened.apply(named(name))
        opened.undo()
        opened.refresh()
        with pytest.raises(ValidationError):
            opened.apply(lambda scenario: scenario.model_copy(update={"interest_rate": -1}))
        new = OpenDistrict.create(workspace, named("New")(opened.scenario))
        assert (opened.scenario.name, opened.unsaved.errno, new.unsaved.errno) == ("One", number, number)
        assert workspace.load(house)[0] == plan_at(0.2).scenario
    for one in (opened, new):
        one.refresh()
        assert (one.unsaved, workspace.load(one.id)[0]) == (None, one.scenario)
    assert [entry.name for entry in workspace.districts()] == ["One", "New"]


def test_unsaved_edits_never_replace_another_tabs(workspace, house):
    first, second = OpenDistrict(workspace, house), OpenDistrict(workspace, house)
    with failing_disk(errno.ENOSPC):
        first.apply(named("First"))
    second.apply(named("Second"))
    first.refresh()
    assert (workspace.load(house)[0].name, first.scenario.name, first.refused.name) == ("Second", "Second", "First")


@pytest.mark.parametrize(("number", "words"), DISKS)
def test_results_open_and_nothing_starts(workspace, house, number, words):
    run = finished(workspace, house, plan_at(0.2))
    job = StudyJob(run.plan_folder, "year")
    with failing_disk(number):
        with pytest.raises(WorkspaceError, match=words):
            runs.start(workspace, house, run.scenario(), Settings())
        job.start(workspace)
        assert (job.status().state, words in job.status().problems[0]) == ("failed", True)
        assert runs.runs_of(workspace, house) == [run]
        assert read_plan(run.plan_folder).annual_cost == pytest.approx(17_520)
    assert list(run.folder.parent.iterdir()) == [run.folder]


@pytest.mark.parametrize(("number", "words"), DISKS)
def test_a_disk_that_fails_during_a_run_keeps_the_plan_stored_before(workspace, house, monkeypatch, number, words):
    run, went_on = prepared(workspace, house, time_limit_s=0), []
    with ExitStack() as faults:
        fail = lambda: faults.enter_context(failing_disk(number))  # noqa: E731
        script(monkeypatch, plan_at(0.3), fail, plan_at(0.2), lambda: went_on.append(True))
        run_process.work(run)
        status = run.status()
        assert (went_on, status.state, words in status.problems[0]) == ([True], "done", True)
        assert read_plan(run.plan_folder).annual_cost == status.best["annual_cost"] == pytest.approx(26_280)
    assert read_plan(run.plan_folder).annual_cost == pytest.approx(26_280)


def test_a_result_waits_for_room_on_the_disk_and_says_so(workspace, house, monkeypatch):
    run, said = prepared(workspace, house, time_limit_s=600), []
    with ExitStack() as faults:

        def make_room(seconds):
            said.extend(run.status().problems)
            faults.close()

        monkeypatch.setattr(run_process.time, "sleep", make_room)
        script(monkeypatch, lambda: faults.enter_context(failing_disk(errno.ENOSPC, above_bytes=2000)), plan_at(0.2))
        run_process.work(run)
    assert said == [f"The best plan cannot be saved for now: the disk is full ({run.plan_folder / 'plan.zip'})."]
    assert (run.status().problems, read_plan(run.plan_folder).annual_cost) == ([], pytest.approx(17_520))


def test_a_full_disk_names_the_file(workspace, house, tmp_path):
    opened = OpenDistrict(workspace, house)
    with failing_disk(errno.ENOSPC):
        opened.apply(named("One"))
        with pytest.raises(OSError, match="No space") as raised:
            write_plan(plan_at(0.2), tmp_path / "result")
    assert trouble(opened.unsaved) == f"the disk is full ({workspace.folder(house) / 'district.json'})"
    assert raised.value.filename == str(tmp_path / "result" / "plan.zip")
