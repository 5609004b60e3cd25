"""Methods, fronts and comparisons, as the worker runs them."""

import time
from dataclasses import asdict

import pytest
from pytest import approx

from domes_core import api
from domes_core.jobs import run_process, runs
from domes_core.jobs.runs import Run, Settings
from domes_core.results.files import read_front, read_plan
from domes_core.search.settings import PaperSettings
from domes_core.workspace import records
from domes_core.workspace.districts import Workspace
from tests.retrofit import FRONT, district


def prepared(folder, scenario, settings):
    records.write_scenario(scenario, folder)
    records.write_record(folder / "run.json", {"started": time.time(), **asdict(settings)})
    return Run(folder)


def test_a_run_from_before_the_newer_settings_opens_with_their_defaults(tmp_path):
    records.write_record(tmp_path / "run.json", {"started": 0, "method": "exact", "time_limit_s": 9, "seed": 1})
    run = Run(tmp_path)
    assert (run.settings, run.batch, run.plan_folder) == (Settings("exact", 9, 1), [run], tmp_path / "plan")


def test_an_unmet_cap_names_the_lowest_co2_found(tmp_path):
    run = prepared(tmp_path, district(co2_cap_t=-10), Settings(workers=1, time_limit_s=600))
    run_process.work(run)
    (problem,) = run.status().problems
    assert "The lowest CO2 found is 0.0 t" in problem


@pytest.mark.parametrize("mishap", ["cancel", "error"])
def test_a_front_that_ends_early_keeps_its_points(tmp_path, monkeypatch, mishap):
    run, pareto = prepared(tmp_path, district(), Settings(points=3, workers=1, time_limit_s=600)), api.pareto

    def interrupted(scenario, on_progress, **settings):
        def watch(progress):
            on_progress(progress)
            if len(progress.front) == 2:
                assert len(run.status().front) == 2
                if mishap == "error":
                    raise MemoryError
                run.cancel()

        return pareto(scenario, on_progress=watch, **settings)

    monkeypatch.setattr(api, "pareto", interrupted)
    run_process.work(run)
    status, front = run.status(), read_front(run.front_folder)
    assert (status.state, ["MemoryError" in problem for problem in status.problems]) == (
        "done",
        [True] * (mishap == "error"),
    )
    assert [plan.annual_cost for plan in front] == [point["annual_cost"] for point in status.front]
    assert [plan.annual_cost for plan in front] == approx([FRONT[0][0], FRONT[-1][0]], rel=1e-4)
    assert read_plan(run.plan_folder).annual_cost == status.best["annual_cost"] == front[0].annual_cost


def test_cancelling_a_comparison_ends_all_three_cases_and_no_other_run_starts_meanwhile(tmp_path):
    workspace, scenario = Workspace(tmp_path), district()
    opened, settings = workspace.create(scenario), Settings(workers=1, paper=PaperSettings(population=7))
    last = runs.start_comparison(workspace, opened, scenario, settings)
    assert runs.start(workspace, opened, scenario, Settings()) == last
    last.cancel()
    deadline = time.monotonic() + 120
    while last.status().active and time.monotonic() < deadline:
        time.sleep(0.1)
    assert runs.runs_of(workspace, opened) == last.batch[::-1]
    assert [(run.settings.case, run.status().state) for run in last.batch[1:]] == [
        ("from_scratch", "failed"),
        ("retrofit", "failed"),
    ]
    assert (last.scenario(), last.settings.paper) == (scenario, settings.paper)


def test_the_exact_method_reports_its_gap(tmp_path):
    run = prepared(tmp_path, district(), Settings("exact"))
    run_process.work(run)
    best = run.status().best
    assert (best["annual_cost"], best["gap"]) == (approx(72_080), approx(0, abs=1e-3))
