"""Plans that need no solver, searches that follow a script, and disks that fail."""

import errno
import os
import shutil
import time
from contextlib import contextmanager
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path

import pytest

from domes_core import api
from domes_core.errors import NoPlanFoundError
from domes_core.jobs import run_process
from domes_core.jobs.runs import Run, Settings
from domes_core.results.plan import Progress
from domes_core.workspace import records
from domes_core.workspace.districts import new_id
from tests.hand_plan import bare_plan

DISKS = [(errno.ENOSPC, "disk is full"), (errno.EROFS, "read-only"), (errno.EACCES, "no permission")]


@cache
def plan_at(price, co2=0.4):
    """A house buys 87.6 MWh a year at this price a kWh."""
    plan = bare_plan()
    power = plan.scenario.carriers["power"].model_copy(update={"import_price": price, "import_co2": co2})
    scenario = plan.scenario.model_copy(update={"carriers": plan.scenario.carriers | {"power": power}, "name": "House"})
    return replace(plan, scenario=scenario, operating_cost=87_600 * price, co2_t=87.6 * co2)


def script(monkeypatch, *steps):
    """Make every search go through these steps: a better plan, a list of a front's points, or something to call."""

    def search(scenario, *, on_progress, **settings):
        found = None
        for second, step in enumerate(steps, 1):
            if callable(step):
                step()
            else:
                found, front = step, tuple(step) if isinstance(step, list) else ()
                on_progress(Progress(second, 60, second, front[0] if front else step, front))
        return found

    monkeypatch.setattr(api, "solve", search)
    monkeypatch.setattr(api, "pareto", search)


def prepared(workspace, district, **settings):
    """A run as it is just before its process starts."""
    run = Run(workspace.folder(district) / "runs" / new_id())
    records.write_scenario(workspace.load(district)[0], run.folder)
    records.write_record(run.folder / "run.json", {"started": time.time(), **asdict(Settings(**settings))})
    return run


def finished(workspace, district, result, *, cancelled=False, **settings):
    """A run with these settings, whose search gave a plan or a front, or raised. It needs no process."""
    run = prepared(workspace, district, points=len(result) if isinstance(result, list) else None, **settings)

    def fail():
        raise result

    with pytest.MonkeyPatch.context() as patch:
        script(patch, fail if isinstance(result, Exception) else result, *[run.cancel] * cancelled)
        run_process.work(run)
    return run


def comparison(workspace, district, *prices):
    """The three cases, at these prices. With fewer than three, it was cancelled in the last that has one."""
    cases, stopped = ("as_it_stands", "from_scratch", "retrofit"), NoPlanFoundError("Cancelled.")
    results = [*map(plan_at, prices), *[stopped] * (3 - len(prices))]
    batch = [finished(workspace, district, result, case=case) for case, result in zip(cases, results, strict=True)]
    for position, run in enumerate(batch, 1):
        records.write_record(run.folder / "run.json", run.record | {"batch": [one.folder.name for one in batch]})
        if position >= len(prices) < 3:
            (run.folder / "cancel").touch()
    return batch


@contextmanager
def failing_disk(number, *, above_bytes=-1):
    """A full disk refuses data. One that is read-only or forbidden also refuses to open, make or remove anything."""

    def refuse(*_, **__):
        raise OSError(number, os.strerror(number))

    real_open = os.open
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "fsync", lambda file: os.fstat(file).st_size > above_bytes and refuse())
        if number != errno.ENOSPC:
            writes = os.O_WRONLY | os.O_RDWR
            patch.setattr(
                os, "open", lambda p, flags, *a, **k: (refuse if flags & writes else real_open)(p, flags, *a, **k)
            )
            for name in ("mkdir", "replace"):
                patch.setattr(os, name, refuse)
        yield


@contextmanager
def moments(folder, into):
    """Copies of a folder as a kill would leave it: one after each file that is put in place or removed."""
    copies = []

    def watched(real):
        def step(*arguments, **more):
            real(*arguments, **more)
            now = {(file, file.stat().st_mtime_ns) for file in folder.rglob("[!.]*.*") if ".writing" not in str(file)}
            if now != seen:
                seen.clear()
                seen.update(now)
                copies.append(Path(shutil.copytree(folder, into / str(len(copies)))))

        return step

    seen = set()
    with pytest.MonkeyPatch.context() as patch:
        for name in ("replace", "unlink"):
            patch.setattr(os, name, watched(getattr(os, name)))
        yield copies


def contents(folder):
    return {str(file.relative_to(folder)): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def until(condition):
    deadline = time.monotonic() + 300
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found
