"""Studies of a stored plan, done in the background. `python -m domes_core.jobs.study_jobs TICKET FOLDER` does one."""

import os
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any, Literal

from filelock import FileLock

from domes_core.jobs import queue
from domes_core.jobs.job import RECORD, REPORT_EVERY_S, STATUS, Job, launch
from domes_core.workspace import records
from domes_core.workspace.districts import Workspace

FUNCTIONS = {
    "year": ("domes_core.jobs.study_entries", "year_study"),
    "sweep": ("domes_core.jobs.study_entries", "sweep_study"),
    "futures": ("domes_core.jobs.study_entries", "futures_study"),
    "days": ("domes_core.jobs.study_entries", "days_study"),
    "settings": ("domes_core.jobs.study_entries", "settings_study"),
    "variants": ("domes_core.jobs.business_entries", "variants_study"),
    "operator": ("domes_core.jobs.business_entries", "operator_study"),
    "pathway": ("domes_core.jobs.pathway_job", "pathway_study"),
}
"""Each is called as `function(plan_folder, report, cancelled, **arguments)`, and stores its own result."""
UNASKED = ("year",)
"""The app starts these by itself, so they give way to whatever the planner starts, and begin again after it."""
CANCELLED = "It was cancelled."

_unstarted: dict[Path, str] = {}
"""Why a study job could not be started, where that could not be written down either."""


@dataclass(frozen=True)
class StudyStatus:
    state: Literal["none", "waiting", "running", "done", "failed"]
    share: float = 0.0
    text: str = ""
    problems: list[str] = field(default_factory=list)

    @property
    def active(self) -> bool:
        return self.state in ("waiting", "running")


class StudyJob(Job[StudyStatus]):
    """A cancelled study job is done if its function returns, having stored what it had, and failed if that raises."""

    def __init__(self, plan_folder: Path, name: str) -> None:
        if name not in FUNCTIONS:
            raise ValueError(f"There is no study job called {name!r}.")
        super().__init__(Path(plan_folder).absolute() / "chores" / name)

    @property
    def plan_folder(self) -> Path:
        return self.folder.parents[1]

    @property
    def name(self) -> str:
        return self.folder.name

    def start(self, workspace: Workspace, **arguments: Any) -> None:
        """Does nothing if it is active. If it cannot be started, its status says why."""
        _unstarted.pop(self.folder, None)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            with FileLock(self.folder / "start.lock"):
                if self.status().active:
                    return
                records.write_record(self.folder / RECORD, {"started": time.time(), "arguments": arguments})
                for name in ("cancel", STATUS):
                    (self.folder / name).unlink(missing_ok=True)
                ticket = queue.join(workspace, self, arguments.get("workers"), gives_way=self.name in UNASKED)
                launch("domes_core.jobs.study_jobs", ticket, [self])
        except OSError as error:
            _unstarted[self.folder] = f"It could not be started: {records.trouble(error)}."

    def status(self) -> StudyStatus:
        if why := _unstarted.get(self.folder):
            return self._last_word(why)
        return StudyStatus("none") if self.removed else super().status()

    def _reported(self) -> StudyStatus | None:
        return records.read_as(StudyStatus, self.folder / STATUS)

    def _unreported(self) -> StudyStatus:
        return StudyStatus("waiting", text="Starting")

    def _last_word(self, why: str) -> StudyStatus:
        return StudyStatus("failed", problems=[why])


def study_jobs_of(workspace: Workspace, district: str) -> list[StudyJob]:
    folders = [f for part in ("runs/**", "pathway") for f in workspace.folder(district).glob(f"{part}/chores/*")]
    return [StudyJob(folder.parents[1], folder.name) for folder in folders if folder.name in FUNCTIONS]


class _Turn:
    """One go at a study job, and the two functions that the study job is given."""

    def __init__(self, job: StudyJob, ticket: Path) -> None:
        self.job, self.ticket = job, ticket
        self.gave_way = False
        self._text = ""
        self._reported = self._looked = time.monotonic()

    def report(self, share: float, text: str) -> None:
        if not self._text or time.monotonic() - self._reported >= REPORT_EVERY_S:
            self._text, self._reported = text, time.monotonic()
            self.job.mention(StudyStatus("running", min(max(float(share), 0.0), 1.0), text))

    def cancelled(self) -> bool:
        if self.job.name in UNASKED and not self.gave_way and time.monotonic() - self._looked >= queue.POLL_S:
            self._looked, self.gave_way = time.monotonic(), queue.ahead(self.ticket) > 0
        return self.gave_way or self.job.should_stop()

    def take(self) -> StudyStatus:
        job = self.job
        try:
            job.report(StudyStatus("running", text="Starting"))
            _function(job.name)(job.plan_folder, self.report, self.cancelled, **job.record["arguments"])
        except Exception as error:
            return StudyStatus("failed", problems=[CANCELLED] if self.cancelled() else job.problems_of(error))
        return StudyStatus("done", 1.0)


def _function(name: str) -> Callable[..., None]:
    module, function = FUNCTIONS[name]
    return getattr(import_module(module), function)


def work(job: StudyJob, ticket: Path) -> None:
    def say(ahead: int) -> None:
        job.mention(StudyStatus("waiting", text=queue.waiting_words(ahead)))

    if job.removed:
        return
    with job.lock():
        while True:
            queue.wait(ticket, job.should_stop, say)
            turn = _Turn(job, ticket)
            status = StudyStatus("failed", problems=[CANCELLED]) if job.should_stop() else turn.take()
            if not turn.gave_way:
                break
        queue.leave(ticket)
        job.mention(status)


if __name__ == "__main__":
    _ticket, _folder = map(Path, sys.argv[1:])
    if _folder.name in UNASKED and hasattr(os, "nice"):
        os.nice(10)
    work(StudyJob(_folder.parents[1], _folder.name), _ticket)
