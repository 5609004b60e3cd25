"""Who may use the cores. A job here is alive while the test holds its lock."""

import os
import shutil
from contextlib import ExitStack
from dataclasses import replace

import pytest

from domes_core.jobs import queue, run_process, runs, study_jobs
from domes_core.jobs.runs import Settings, Status
from domes_core.jobs.study_jobs import StudyJob, StudyStatus
from domes_core.results.files import read_plan
from domes_core.results.year_check import YearCheck
from domes_core.scenario.cases import same_inputs
from domes_core.workspace import records
from tests.faults import finished, plan_at, prepared, script, until


@pytest.fixture
def join(workspace, house, monkeypatch):
    """Queue a job on a machine of four cores. Gives its ticket, and what ends it as a kill would."""
    monkeypatch.setattr(queue, "usable_cores", lambda: 4)
    with ExitStack() as locks:

        def join(cores, **how):
            run = prepared(workspace, house)
            run.report(Status("running"))
            lock = locks.enter_context(ExitStack())
            lock.enter_context(run.lock())
            return queue.join(workspace, run, cores, **how), lock.close

        yield join


@pytest.fixture
def unlaunched(monkeypatch):
    """The tickets of jobs that were started, but left for the test to work on."""
    tickets = []
    for module in (study_jobs, runs):
        monkeypatch.setattr(module, "launch", lambda _, ticket, jobs: tickets.append(ticket))
    return tickets


def test_runs_share_the_cores_and_none_overtakes(join):
    tickets, ends = zip(*(join(cores) for cores in (2, 1, None, 1, 99)), strict=True)
    for ended, ahead in enumerate([[0, 0, 2, 3, 4], [0, 1, 2, 3], [0, 1, 2], [0, 1], [0]]):
        assert [queue.ahead(ticket) for ticket in tickets[ended:]] == ahead
        ends[ended]()


def test_a_year_check_holds_up_no_run_and_takes_only_spare_cores(join):
    check, later_check = (join(None, gives_way=True)[0] for _ in range(2))
    assert [queue.ahead(ticket) for ticket in (join(3)[0], check, later_check)] == [0, 0, 2]
    assert [queue.ahead(ticket) for ticket in (join(1)[0], check)] == [0, 2]


def test_a_waiting_run_says_so_and_can_be_cancelled(workspace, house, join, monkeypatch):
    join(None)
    run, seen = prepared(workspace, house), []
    script(monkeypatch, lambda: seen.append("searched"))
    monkeypatch.setattr(queue.time, "sleep", lambda _: (seen.append(run.status()), run.cancel()))
    run_process.work(run, ticket=(ticket := queue.join(workspace, run, 1)))
    assert (seen, run.status().state, ticket.exists()) == ([Status("waiting", ahead=1)], "failed", False)


def test_a_run_whose_folder_is_removed_ends_and_leaves_nothing(workspace, house, monkeypatch):
    run = prepared(workspace, house)
    script(monkeypatch, lambda: shutil.rmtree(run.folder), plan_at(0.2))
    run_process.work(run)
    assert (run.should_stop(), run.folder.exists()) == (True, False)


def test_a_year_check_stops_for_a_run_and_begins_again_after_it(workspace, tmp_path, join, unlaunched, monkeypatch):
    job, seen, ends = StudyJob(tmp_path, "year"), [], []

    def check(plan_folder, report, cancelled, days):
        report(0.5, f"Day {days}")
        seen.append(job.status())
        if not ends:
            ends.append(join(None)[1])
        seen.append(cancelled())

    monkeypatch.setattr(study_jobs, "_function", lambda name: check)
    monkeypatch.setattr(queue, "POLL_S", 0)
    monkeypatch.setattr(queue.time, "sleep", lambda _: (seen.append(job.status()), ends[0]()))
    assert job.status() == StudyStatus("none")
    job.start(workspace, days=7)
    job.start(workspace, days=8)
    study_jobs.work(job, *unlaunched)
    running = StudyStatus("running", 0.5, "Day 7")
    waiting = StudyStatus("waiting", text="Waiting for free cores: 1 run is ahead")
    assert (seen, job.status().state) == ([running, True, waiting, running, False], "done")


def test_a_cancelled_job_can_be_started_again(workspace, tmp_path, unlaunched, monkeypatch):
    job = StudyJob(tmp_path, "sweep")
    monkeypatch.setattr(study_jobs, "_function", lambda name: lambda *_: None)
    for cancel, state in ((True, "failed"), (False, "done")):
        job.start(workspace)
        if cancel:
            job.cancel()
        study_jobs.work(job, unlaunched.pop())
        assert job.status().state == state


def test_a_job_whose_process_dies_at_once_says_so(workspace, tmp_path, monkeypatch):
    monkeypatch.setattr("domes_core.jobs.job.START_PATIENCE_S", 1e9)
    monkeypatch.setenv("PYTHONHOME", os.devnull)
    job = StudyJob(tmp_path, "sweep")
    job.start(workspace)
    assert "interrupted" in until(lambda: job.status().problems)[0]


@pytest.mark.parametrize("name", study_jobs.FUNCTIONS)
def test_each_job_has_its_function(name):
    assert study_jobs._function(name).__name__ == f"{name}_study"


def test_a_plan_made_to_hold_is_stored_with_its_check_and_its_days(workspace, house, unlaunched, monkeypatch):
    plan = plan_at(0.2)
    earlier = finished(workspace, house, plan)
    time = plan.scenario.time.model_copy(update={"extra_days": (1,)})
    held = replace(plan, scenario=plan.scenario.model_copy(update={"time": time}))
    figures = dict.fromkeys(("annual_cost", "co2_t", "typical_annual_cost", "typical_co2_t"), 7.0)
    check = YearCheck(fingerprint=held.fingerprint, co2_cap_t=None, failures=(), outage=None, demand_kwh={}, **figures)
    answer = replace(held, checked=check), check
    monkeypatch.setattr("domes_core.studies.full_year.check.make_it_hold", lambda given, **_: answer)
    run = runs.start_holding(workspace, house, earlier.plan_folder, Settings(points=3))
    run_process.work(run, ticket=unlaunched[0])
    stored = read_plan(run.plan_folder)
    assert (stored.scenario.time, stored.year_check) == (time, check)
    assert same_inputs(plan.scenario, run.scenario()) and same_inputs(held.scenario, run.scenario())
    assert records.read_scenario(earlier.folder)[0] == plan.scenario
