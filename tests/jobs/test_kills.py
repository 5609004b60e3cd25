"""Processes that die in the middle of a run."""

import math
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

from domes_core.jobs import plan_backups, run_process, runs
from domes_core.jobs.runs import Run
from domes_core.results.files import read_plan
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft
from domes_core.scenario.schema import Time
from tests.faults import moments, plan_at, prepared, script, until
from tests.retrofit import district

APP = """
import sys
from pathlib import Path
from domes_core.jobs import runs
from domes_core.workspace.districts import Workspace

runs.Settings.cores = None  # Each run asks for the whole machine, and uses one core.
workspace = Workspace(Path(sys.argv[1]))
for district in sys.argv[2:]:
    runs.start(workspace, district, workspace.load(district)[0], runs.Settings(time_limit_s=600, workers=1))
print(flush=True)
sys.stdin.read()
"""


def gone(process):
    with suppress(psutil.NoSuchProcess):
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    return True


def test_killing_the_app_a_solver_and_a_worker_loses_no_plan_and_leaves_no_process(workspace):
    long = read_draft(EXAMPLES["padova"]).model_copy(update={"time": Time(typical_days=1)})
    districts = [workspace.create(long), workspace.create(district())]
    command = [sys.executable, "-c", APP, workspace.root, *districts]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as app:
        app.stdout.readline()
        started = psutil.Process(app.pid).children()
        app.kill()
    try:
        first, second = (runs.runs_of(workspace, one)[0] for one in districts)
        (searching,) = (process for process in started if str(first.folder) in process.cmdline())
        best = until(lambda: first.status().best)
        until(lambda: second.status().ahead)
        assert (second.status().state, second.status().elapsed_s) == ("waiting", 0)

        (solver,) = searching.children()
        started.append(solver)
        solver.kill()
        started += until(lambda: [process for process in searching.children() if process != solver])
        assert first.status().state == "running"

        searching.kill()
        until(lambda: gone(searching) and not first.status().active)
        status = first.status()
        assert (status.state, "interrupted" in status.problems[0]) == ("done", True)
        assert read_plan(first.plan_folder).annual_cost == status.best["annual_cost"] <= best["annual_cost"]

        until(lambda: all(map(gone, started)))
        assert (second.status().state, second.status().problems) == ("done", [])
        assert read_plan(second.plan_folder).annual_cost == pytest.approx(72_080)
        assert list(workspace.root.glob("queue/*")) == []
    finally:
        for process in started:
            with suppress(psutil.NoSuchProcess):
                process.kill()


A, B, C, D = (0.2, 0.4), (0.3, 0.2), (0.5, 0.1), (0.1, 0.3)


@pytest.mark.parametrize(
    ("points", "steps"), [(None, [[(0.3, 0.4)], [A]]), (3, [[A], [A, C], [A, B, C], [D, B, C]])], ids=["plan", "front"]
)
def test_a_kill_between_any_two_files_leaves_the_last_plans_whole(
    workspace, house, tmp_path, monkeypatch, points, steps
):
    steps = [[plan_at(*terms) for terms in step] for step in steps]
    monkeypatch.setattr(plan_backups, "TIME_SHARE", math.inf)
    script(monkeypatch, *(step if points else step[0] for step in steps))
    run = prepared(workspace, house, points=points)
    with moments(run.folder, tmp_path / "killed") as copies:
        run_process.work(run)
    kept = []
    for killed in map(Run, copies):
        status = killed.status()
        costs = [built["annual_cost"] for built in status.front or filter(None, [status.best])]
        folders = [killed.point_folder(i) if i else killed.plan_folder for i in range(len(costs))]
        assert [read_plan(folder).annual_cost for folder in folders] == costs
        assert status.state == ("done" if costs else "failed")
        kept += [costs] if [costs] != kept[-1:] else []
    assert kept == [[], *([plan.annual_cost for plan in step] for step in steps)]
    assert not (run.folder / "kept").exists()


def test_storing_takes_no_more_than_its_share_of_the_time(tmp_path, monkeypatch):
    now = [0.0]

    def slow(plan):
        now[0] += 1
        return str(plan.annual_cost).encode()

    monkeypatch.setattr(plan_backups.time, "monotonic", lambda: now[0])
    monkeypatch.setattr(plan_backups, "archive", slow)
    keeper, stored = plan_backups.Keeper(tmp_path), []
    for now[0], price in [(0, 0.5), (30, 0.25), (34, 0.25)]:
        keeper.keep([plan_at(price)], [])
        stored += [float(file.read_text()) for file in tmp_path.rglob("plan.zip")]
    assert stored == [43_800, 43_800, 21_900]


def test_an_unexpected_error_keeps_the_best_plan(workspace, house, monkeypatch):
    script(monkeypatch, plan_at(0.3), plan_at(0.2), lambda: 1 / 0)
    run_process.work(run := prepared(workspace, house))
    assert "ZeroDivisionError" in run.status().problems[0]
    assert read_plan(run.plan_folder).annual_cost == pytest.approx(17_520)
