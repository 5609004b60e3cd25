"""The studies as the app runs them: each reads a plan's folder, and stores its result there."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from domes_core.errors import DomesError
from domes_core.results.files import read_plan
from domes_core.results.what_if import Study, has_whole, write_study
from domes_core.results.year_check import write_check
from domes_core.studies.full_year.check import check_year
from domes_core.studies.runner import Report
from domes_core.studies.what_if.paper_studies import study_days, study_settings
from domes_core.studies.what_if.sweep_and_futures import compare_futures, sweep

Cancelled = Callable[[], bool]


def year_study(plan_folder: Path, report: Report, cancelled: Cancelled) -> None:
    write_check(check_year(read_plan(plan_folder), on_progress=report, cancelled=cancelled), plan_folder)


def sweep_study(plan_folder: Path, report: Report, cancelled: Cancelled, **arguments: Any) -> None:
    study = sweep(read_plan(plan_folder), on_progress=report, cancelled=cancelled, **arguments)
    _store(study, plan_folder, cancelled)


def futures_study(plan_folder: Path, report: Report, cancelled: Cancelled, **arguments: Any) -> None:
    study = compare_futures(read_plan(plan_folder), on_progress=report, cancelled=cancelled, **arguments)
    _store(study, plan_folder, cancelled)


def days_study(plan_folder: Path, report: Report, cancelled: Cancelled, **arguments: Any) -> None:
    plan = read_plan(plan_folder)
    study = study_days(plan.scenario, plan=plan, on_progress=report, cancelled=cancelled, **arguments)
    _store(study, plan_folder, cancelled)


def settings_study(plan_folder: Path, report: Report, cancelled: Cancelled, **arguments: Any) -> None:
    plan = read_plan(plan_folder)
    study = study_settings(plan.scenario, plan=plan, on_progress=report, cancelled=cancelled, **arguments)
    _store(study, plan_folder, cancelled)


def _store(study: Study, plan_folder: Path, cancelled: Cancelled) -> None:
    if cancelled() and has_whole(plan_folder, study):
        raise DomesError("It was cancelled, and the study that was finished earlier stays.")
    write_study(study, plan_folder)
