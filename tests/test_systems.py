"""What Windows needs by its documents, seen from any system, and the versions that are known to fail."""

import os
import stat
import subprocess
import tomllib

import pytest
from packaging.requirements import Requirement

from domes_core.jobs.job import Job, launch
from domes_core.paths import APP_DIR
from domes_core.results import files
from domes_core.workers.executor import LocalExecutor

NO_WINDOW, NEW_GROUP = 0x08000000, 0x200


@pytest.fixture
def flags(monkeypatch):
    """Those of each process that would have been started."""
    seen = []

    def start(*_, creationflags=0, **__):
        seen.append(creationflags)
        raise InterruptedError

    for name, value in {"CREATE_NO_WINDOW": NO_WINDOW, "CREATE_NEW_PROCESS_GROUP": NEW_GROUP, "Popen": start}.items():
        monkeypatch.setattr(subprocess, name, value, raising=False)
    return seen


def test_a_run_and_its_workers_do_not_share_the_app_s_console(flags, tmp_path):
    with pytest.raises(InterruptedError):
        launch("this", tmp_path, [Job(tmp_path)])
    with pytest.raises(InterruptedError):
        LocalExecutor(0)._start()
    assert flags == [NO_WINDOW | NEW_GROUP, NO_WINDOW]


def test_results_are_written_in_a_folder_with_the_usual_rights(tmp_path):
    def rights(folder):
        return stat.S_IMODE(folder.stat().st_mode)

    def content():
        yield "a.csv", b"1"
        assert [rights(folder) for folder in (tmp_path / "out").iterdir()] == [rights(tmp_path / "out")]

    before = os.umask(0o022)
    try:
        files.write_together(tmp_path / "out", content())
    finally:
        os.umask(before)
    assert [file.name for file in (tmp_path / "out").iterdir()] == ["a.csv"]


@pytest.mark.parametrize(("name", "version"), [("typer", "0.18"), ("highspy", "1.14"), ("highspy", "9")])
def test_a_version_that_fails_or_is_untried_is_not_allowed(name, version):
    wanted = tomllib.loads((APP_DIR / "pyproject.toml").read_text())["project"]["dependencies"]
    (requirement,) = [one for one in map(Requirement, wanted) if one.name == name]
    assert version not in requirement.specifier
