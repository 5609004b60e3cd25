"""A district's pathway as the app runs it: a study job in a folder of its own, which keeps the last result."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from domes_core.jobs.study_jobs import StudyJob
from domes_core.results.pathway.files import write_pathway
from domes_core.scenario.schema import Scenario
from domes_core.workspace import records
from domes_core.workspace.districts import Workspace

ASKED, RESULT = "asked", "result"


def job_of(workspace: Workspace, district: str) -> StudyJob:
    return StudyJob(workspace.folder(district) / "pathway", "pathway")


def start(workspace: Workspace, district: str, scenario: Scenario, time_limit_s: float) -> None:
    """Does nothing if it is active."""
    if not (job := job_of(workspace, district)).status().active:
        records.write_scenario(scenario, job.plan_folder / ASKED)
        job.start(workspace, time_limit_s=time_limit_s)


def pathway_study(
    folder: Path, report: Callable[[float, str], None], cancelled: Callable[[], bool], **arguments: Any
) -> None:
    from domes_core.studies.pathway.search import pathway

    scenario, _ = records.read_scenario(folder / ASKED)
    write_pathway(pathway(scenario, on_progress=report, cancelled=cancelled, **arguments), folder / RESULT)
