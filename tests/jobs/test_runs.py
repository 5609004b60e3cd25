import time

import pytest

from domes_core.jobs import runs
from domes_core.jobs.runs import Run, Settings, Status
from domes_core.results.files import read_plan
from domes_core.scenario.edits import node_edits
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft
from domes_core.workspace import records
from domes_core.workspace.districts import Workspace


@pytest.fixture
def start(tmp_path):
    workspace, started = Workspace(tmp_path), []

    def start(scenario):
        district = next((entry.id for entry in workspace.districts()), None) or workspace.create(scenario)
        started.append(runs.start(workspace, district, scenario, Settings(time_limit_s=300, workers=1)))
        return started[-1]

    yield start
    for run in started:
        run.cancel()
        wait(run, lambda status: not status.active)


def wait(run, condition):
    deadline = time.monotonic() + 180
    while not condition(status := run.status()):
        assert status.active, status
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return status


def test_a_cancelled_run_keeps_its_best_plan_and_a_second_start_joins_the_first(start):
    scenario = read_draft(EXAMPLES["padova"])
    run = start(scenario)
    assert start(scenario) == run
    first = wait(run, lambda status: status.best).best
    run.cancel()
    status = wait(run, lambda status: not status.active)
    plan = read_plan(run.plan_folder)
    assert (status.state, run.cancelled, run.scenario()) == ("done", True, scenario)
    assert plan.annual_cost == status.best["annual_cost"] <= first["annual_cost"]


def test_a_district_with_no_plan_says_who_lacks_what(start):
    scenario = node_edits.update_nodes(read_draft(EXAMPLES["six_nodes"]), ["5"], technologies={})
    status = wait(start(node_edits.delete(scenario, positions=[4, 6])), lambda status: not status.active)
    assert status.state == "failed"
    assert any("Node 5" in problem and "heat" in problem for problem in status.problems)


def test_a_worker_is_alive_only_while_it_holds_its_lock(tmp_path):
    run = Run(tmp_path)
    run.report(Status("running", layouts=7))
    with run.lock():
        assert run.status() == Status("running", layouts=7)
    assert run.status().state == "failed"
    assert "interrupted" in run.status().problems[0]


@pytest.mark.parametrize(("ago_s", "state"), [(0, "starting"), (3600, "failed")])
def test_a_worker_that_never_reports_is_given_up(tmp_path, ago_s, state):
    records.write_record(tmp_path / "run.json", {"started": time.time() - ago_s})
    assert Run(tmp_path).status().state == state
