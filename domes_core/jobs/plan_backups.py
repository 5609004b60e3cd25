"""A run's plans, kept from harm: stored while the search goes on, found again after a fault, and copied once final.

A plan of a search in progress is one file in a folder of its own under `kept/`. It is written whole, once, and removed
only after those that replace it are there. So whenever the process dies, what is there can be read.
"""

import filecmp
import shutil
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from domes_core.jobs.outline import outline
from domes_core.results.files import ARCHIVE, archive, read_plan
from domes_core.results.plan import Plan
from domes_core.scenario.files.load_save import write_atomically
from domes_core.workspace.records import SPARE

TIME_SHARE = 0.03
"""Of a search's time, storing its plans may take this much."""


class Keeper:
    def __init__(self, run_folder: Path) -> None:
        self.folder = run_folder / "kept"
        self.trouble: OSError | None = None
        """Why the last plan could not be stored."""
        self._stored: dict[Plan, Path] = {}
        self._count = 0
        self._began, self._spent_s = time.monotonic(), 0.0

    def keep(self, plans: Sequence[Plan], convergence: Sequence[Sequence[float]], *, urgent: bool = False) -> None:
        """Store these in place of those before. Unless it is urgent, that may be left to a later call."""
        now = time.monotonic()
        overspent = self._spent_s > TIME_SHARE * (now - self._began)
        if set(plans) == set(self._stored) or (overspent and not urgent):
            return
        history = tuple((seconds, cost) for seconds, cost in convergence)
        try:
            for plan in plans:
                if plan not in self._stored:
                    folder = self.folder / f"{self._count:06}"
                    write_atomically(folder / ARCHIVE, archive(replace(plan, convergence=plan.convergence or history)))
                    self._stored[plan] = folder
                    self._count += 1
            for plan in set(self._stored) - set(plans):
                shutil.rmtree(self._stored.pop(plan), ignore_errors=True)
            self.trouble = None
        except OSError as error:
            self.trouble = error
        self._spent_s += time.monotonic() - now

    def clear(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)


def salvage(run_folder: Path, *, front: bool) -> dict[str, dict[str, Any]]:
    """The outlines of the best that a run has left on disk, by their folders in it: a plan, or a front's points."""
    files = [file for place in ("plan", "front/*") for file in run_folder.glob(f"{place}/{ARCHIVE}")]
    files += sorted(run_folder.glob(f"kept/*/{ARCHIVE}"), reverse=True)
    front = front or (run_folder / "front").exists()
    found = _best_of(tuple((file.parent, file.stat().st_mtime_ns) for file in files), front)
    return {folder.relative_to(run_folder).as_posix(): built for folder, built in found.items()}


@lru_cache(maxsize=64)
def _best_of(versions: tuple[tuple[Path, int], ...], front: bool) -> dict[Path, dict[str, Any]]:
    folders = {plan: folder for folder, _ in versions if (plan := _read(folder))}
    best = list(folders)[:1]
    if front:
        from domes_core.search.methods.pareto import undominated

        best = undominated(list(folders))
    return {folders[plan]: outline(plan) for plan in best}


def copy_to_spare(plan_folder: Path) -> None:
    with suppress(OSError):
        write_atomically(plan_folder / SPARE / ARCHIVE, (plan_folder / ARCHIVE).read_bytes())


def mended(plan_folder: Path) -> tuple[Path, bool]:
    """Where a final plan can be read, and whether it was damaged and has been taken from its spare copy."""
    file, spare = plan_folder / ARCHIVE, plan_folder / SPARE / ARCHIVE
    with suppress(OSError):
        if not spare.exists() or filecmp.cmp(file, spare, shallow=False):
            return plan_folder, False
    if _read(plan_folder):
        copy_to_spare(plan_folder)
        return plan_folder, False
    if not _read(spare.parent):
        return plan_folder, False
    try:
        write_atomically(file, spare.read_bytes())
    except OSError:
        return spare.parent, True
    return plan_folder, True


def _read(folder: Path) -> Plan | None:
    try:
        return read_plan(folder)
    except Exception:  # A damaged archive can raise nearly anything.
        return None
