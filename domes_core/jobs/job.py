"""What runs and studies share: a folder, and a process of its own that outlives the page and the app.

The process holds the folder's lock while it lives, so anyone can tell that it is gone, however it ended.
"""

import os
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, Protocol, TypeVar

from filelock import FileLock, Timeout

from domes_core.errors import DomesError
from domes_core.workspace import records as store

START_PATIENCE_S = 60
REPORT_EVERY_S = 0.5
RECORD, STATUS = "run.json", "status.json"


class _Status(Protocol):
    @property
    def active(self) -> bool: ...


S = TypeVar("S", bound=_Status)


@dataclass(frozen=True)
class Job(Generic[S]):
    folder: Path

    @property
    def record(self) -> dict[str, Any]:
        """What was asked for, and when."""
        return store.read_record(self.folder / RECORD)

    @property
    def log(self) -> Path:
        return self.folder / "log.txt"

    @property
    def cancelled(self) -> bool:
        return (self.folder / "cancel").exists()

    @property
    def removed(self) -> bool:
        return not (self.folder / RECORD).exists()

    @property
    def alive(self) -> bool:
        """Whether its process lives, or is about to."""
        if self.removed or self._starting:
            return not self.removed
        try:
            with self.lock().acquire(blocking=False):
                return False
        except OSError as error:
            return isinstance(error, Timeout)

    def should_stop(self) -> bool:
        return self.cancelled or self.removed

    def cancel(self) -> None:
        if self.status().active:
            (self.folder / "cancel").touch()

    def lock(self) -> FileLock:
        return FileLock(self.folder / "lock")

    def report(self, status: S) -> None:
        store.write_record(self.folder / STATUS, vars(status))

    def mention(self, status: S) -> None:
        """Report, if that can be done. The work matters more than the news of it."""
        if not self.removed:
            with suppress(OSError):
                self.report(status)

    def status(self) -> S:
        status = self._reported()
        if status is not None and not status.active:
            return status
        return (None if self._starting else self._settle()) or status or self._unreported()

    def problems_of(self, error: Exception) -> list[str]:
        """An error in the planner's words. One that nobody expected also goes to the log."""
        if isinstance(error, DomesError):
            return [str(fault) for fault in getattr(error, "faults", [error])]
        if isinstance(error, OSError) and error.errno in store.DISK_TROUBLES:
            return [_unsaved(error)]
        with suppress(OSError):
            traceback.print_exception(error)
        return [f"DOMES met an unexpected error: {error!r}. The details are in {self.log}."]

    @property
    def _starting(self) -> bool:
        started = self.record.get("started")
        fresh = isinstance(started, float) and abs(time.time() - started) < START_PATIENCE_S
        return fresh and not (self.folder / STATUS).exists()

    def _settle(self) -> S | None:
        """The final status, if the process is gone. It is stored, in case the process could not do that."""
        try:
            with self.lock().acquire(blocking=False):
                status = self._reported()
                if status is None or status.active:
                    status = self._last_word(self._why_gone(damaged=status is None and (self.folder / STATUS).exists()))
                    self.report(status)
                return status
        except Timeout:
            return None
        except OSError as error:
            return self._last_word(_unsaved(error))

    def _why_gone(self, *, damaged: bool) -> str:
        if damaged:
            return "The file that says how the run ended was damaged."
        return "The run was interrupted: its process was ended, or the computer shut down or ran out of memory."

    def _reported(self) -> S | None:
        """None if that is missing or damaged."""
        raise NotImplementedError

    def _unreported(self) -> S:
        """The status of a live process that has said nothing."""
        raise NotImplementedError

    def _last_word(self, why: str) -> S:
        """The status of a process that went without saying how it ended."""
        raise NotImplementedError


def launch(module: str, ticket: Path, jobs: Sequence[Job]) -> None:
    """Start `python -m MODULE TICKET FOLDER...`, and settle the jobs' statuses as soon as it ends."""
    records = [job.record for job in jobs]
    with jobs[-1].log.open("wb") as log:
        process = subprocess.Popen(
            [sys.executable, "-m", module, str(ticket), *(str(job.folder) for job in jobs)],
            cwd=Path(__file__).resolve().parents[2],
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=os.name == "posix",
            # Windows ends every process of a console that is closed, so this one gets a hidden console of its own.
            creationflags=sum(
                getattr(subprocess, flag, 0) for flag in ("CREATE_NEW_PROCESS_GROUP", "CREATE_NO_WINDOW")
            ),
        )

    def reap() -> None:
        process.wait()
        for job, record in zip(jobs, records, strict=True):
            if job.record == record:  # Neither removed nor started again.
                job._settle()

    threading.Thread(target=reap, daemon=True).start()


def _unsaved(error: OSError) -> str:
    return f"The run could not save its work: {store.trouble(error)}."
