"""A district with its plans as one ZIP file. It is a scenario's file, with a folder `plans/` besides."""

import io
import json
import re
import tempfile
import zipfile
from collections import defaultdict
from dataclasses import asdict, replace
from pathlib import Path

from domes_core.errors import DomesError, refuse
from domes_core.jobs import plan_backups
from domes_core.jobs.job import RECORD
from domes_core.jobs.outline import outline
from domes_core.jobs.runs import Run, Settings, Status, runs_of
from domes_core.jobs.standing import has_plan
from domes_core.reading.archives import read_zip
from domes_core.results.files import ARCHIVE, read_plan, write_front, write_plan
from domes_core.results.plan import Plan
from domes_core.results.year_check import STORED
from domes_core.scenario.files.load_save import pack
from domes_core.scenario.schema import Scenario
from domes_core.workspace import records
from domes_core.workspace.districts import Workspace, new_id

_OF_PLAN = (ARCHIVE, STORED, "summary.json")
_MEMBER = re.compile(rf"plans/([0-9]{{1,6}})/({re.escape(RECORD)}|[0-9]{{1,3}}/({'|'.join(map(re.escape, _OF_PLAN))}))")


def finished_runs(workspace: Workspace, district: str) -> list[Run]:
    """Oldest first."""
    return [run for run in reversed(runs_of(workspace, district)) if has_plan(run.status())]


def pack_with_plans(workspace: Workspace, district: str, scenario: Scenario) -> bytes:
    """`plans/RUN/POINT/` is a plan's folder, as `domes export` reads it. A run that is no front has the point 0."""
    buffer, found = io.BytesIO(pack(scenario)), finished_runs(workspace, district)
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number, run in enumerate(found, 1):
            status = run.status()
            record = {"format": records.FORMAT, **asdict(run.settings), "started": run.started.timestamp()}
            record |= {"batch": [found.index(other) + 1 for other in run.batch if other in found]}
            record |= {"cancelled": run.cancelled, "problems": status.problems}
            archive.writestr(f"plans/{number}/{RECORD}", json.dumps(record))
            for point in range(max(len(status.front), 1)):
                folder = plan_backups.mended(run.point_folder(point) if point else run.plan_folder)[0]
                for name in (name for name in _OF_PLAN if (folder / name).is_file()):
                    archive.writestr(f"plans/{number}/{point}/{name}", (folder / name).read_bytes())
    return buffer.getvalue()


def add_plans(workspace: Workspace, district: str, data: bytes, place: str) -> list[str]:
    """Make the plans of such a file the district's runs. Each is audited first. Returns why any was left out."""
    members: dict[int, dict[str, bytes]] = defaultdict(dict)
    for name, content in read_zip(data, place, wanted=lambda name: bool(_MEMBER.fullmatch(name))).items():
        _, folder, within = name.split("/", 2)
        members[int(folder)][within] = content
    names = dict(zip(sorted(members), sorted(new_id() for _ in members), strict=True))
    problems = []
    for number, name in names.items():
        with tempfile.TemporaryDirectory() as scratch:
            for within, content in members[number].items():
                (file := Path(scratch, within)).parent.mkdir(exist_ok=True)
                file.write_bytes(content)
            try:
                _add(Run(workspace.folder(district) / "runs" / name), Run(Path(scratch)), names)
            except DomesError as error:
                why = getattr(error, "faults", [None])[0]
                problems.append(f"Plan {number} of {place} was left out. {why.problem if why else error}")
    return problems


def _add(run: Run, given: Run, names: dict[int, str]) -> None:
    points = sorted((file.parent for file in given.folder.glob(f"*/{ARCHIVE}")), key=lambda folder: int(folder.name))
    plans = [read_plan(folder) for folder in points]
    if not plans:
        raise refuse("Plans", f"It has no {ARCHIVE}.", "")
    record, settings = given.record, given.settings
    if len(plans) > 1 and not settings.points:
        settings = replace(settings, points=len(plans))
    _store(run, plans, settings)
    if record.get("cancelled") is True:
        (run.folder / "cancel").touch()
    lists = {key: value if isinstance(value := record.get(key), list) else [] for key in ("problems", "batch")}
    built = [outline(plan) for plan in plans]
    problems = list(map(str, lists["problems"]))
    run.report(Status("done", best=built[0], front=built if settings.points else [], problems=problems))
    batch = [name for number, name in names.items() if number in lists["batch"]]
    started = record.get("started")
    records.write_record(run.folder / RECORD, {**asdict(settings), "started": started, "batch": batch})


def _store(run: Run, plans: list[Plan], settings: Settings) -> None:
    records.write_scenario(plans[0].scenario, run.folder)
    if settings.points:
        write_front(plans, run.front_folder)
    else:
        write_plan(plans[0], run.folder / "plan")
    for file in [*run.folder.glob(f"plan/{ARCHIVE}"), *run.front_folder.glob(f"*/{ARCHIVE}")]:
        plan_backups.copy_to_spare(file.parent)
