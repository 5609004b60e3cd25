"""Runs of the search, each in a process and a folder of its own, so that it outlives the page that started it."""

import shutil
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

from domes_core.errors import DomesError
from domes_core.jobs import plan_backups, queue
from domes_core.jobs.job import RECORD, STATUS, Job, launch
from domes_core.results.files import read_plan
from domes_core.results.plan import Plan
from domes_core.scenario.cases import AS_IT_STANDS, FROM_SCRATCH, RETROFIT, has_existing, in_case, same_inputs, titled
from domes_core.scenario.schema import Scenario
from domes_core.search.settings import PaperSettings
from domes_core.workspace import records
from domes_core.workspace.districts import Workspace, new_id

BASELINE_LIMIT_S = 30
MOST_LIMIT_S = 86_400


@dataclass(frozen=True)
class Settings:
    """The arguments of `solve`, or with `points`, of `pareto`."""

    method: str = "evolution"
    time_limit_s: float = 60
    seed: int = 0
    workers: int | None = None
    prove: bool = False
    paper: PaperSettings = field(default_factory=PaperSettings)
    points: int | None = None
    case: str | None = None
    """Which of `scenario.cases` is solved, in a comparison."""
    hold: str | None = None
    """The folder, from the run's own, of a plan that is to be made to hold all year."""

    @property
    def cores(self) -> int | None:
        """How many it keeps busy, or None for all."""
        return 2 if self.method == "exact" else self.workers


@dataclass(frozen=True)
class _Record(Settings):
    started: float = 0.0
    batch: tuple[str, ...] = ()


@dataclass(frozen=True)
class Status:
    """What the worker last reported."""

    state: Literal["starting", "waiting", "running", "done", "failed"] = "starting"
    elapsed_s: float = 0.0
    layouts: int = 0
    best: dict[str, Any] | None = None
    """The best audited plan so far, as `outline` gives it."""
    convergence: list[list[float]] = field(default_factory=list)
    """Seconds and annual cost of each better plan."""
    problems: list[str] = field(default_factory=list)
    """Why it failed, or why it ended early."""
    front: list[dict[str, Any]] = field(default_factory=list)
    """The outline of each point of a Pareto front so far, cheapest first."""
    lacking: dict[str, str] = field(default_factory=dict)
    """If no plan exists: what is wrong at each node."""
    ahead: int = 0
    """While it waits in the queue: how many come before it."""
    notes: list[str] = field(default_factory=list)
    """What the search has to say about its plan."""
    folders: list[str] = field(default_factory=list)
    """If it was cut short: where in its folder the plan is, or each point."""
    checking: bool = False
    """Whether the search is over, and its plan is being made to hold all year."""
    out_of_time: bool = False
    """Whether it failed only for want of time."""

    @property
    def active(self) -> bool:
        return self.state in ("starting", "waiting", "running")


class Run(Job[Status]):
    @property
    def plan_folder(self) -> Path:
        """Of a front, its cheapest point."""
        status = self.status()
        return self.point_folder(0) if status.folders or status.front or self.settings.points else self.folder / "plan"

    @property
    def front_folder(self) -> Path:
        return self.folder / "front"

    def point_folder(self, point: int) -> Path:
        folders = self.status().folders
        return self.folder / folders[point] if folders else self.front_folder / str(point)

    @property
    def settings(self) -> Settings:
        return records.read_as(Settings, self.folder / RECORD) or Settings()

    @property
    def batch(self) -> list["Run"]:
        """The runs that were started together with this one, in the order in which they are solved."""
        names = (self._record() or _Record()).batch
        found = [Run(self.folder.parent / name) for name in names if (self.folder.parent / name).is_dir()]
        return found if self in found else [self]

    @property
    def log(self) -> Path:
        return self.batch[-1].folder / "log.txt"

    @property
    def started(self) -> datetime:
        """When it was asked for."""
        record = self._record()
        return datetime.fromtimestamp(record.started if record else self.folder.stat().st_mtime)

    @property
    def damaged(self) -> bool:
        """Whether its settings are lost. Its plan does not need them."""
        return self._record() is None

    def scenario(self) -> Scenario:
        """The district as it was when the run started, with any days that the run has added."""
        try:
            return records.read_scenario(self.folder)[0]
        except records.DamagedError:
            with suppress(DomesError):
                return read_plan(self.plan_folder).scenario
            raise

    def titled(self, plan: Plan, folder: Path) -> Plan:
        """Its plan in this folder, named for its case and for its point of a front, as every export then is."""
        scenario, points = titled(plan.scenario, self.settings.case), len(self.status().front)
        for point in range(points):
            if self.point_folder(point) in (folder, folder.parent):  # Or its spare copy.
                scenario = scenario.model_copy(update={"name": f"{scenario.name}, point {point + 1} of {points}"})
        return replace(plan, scenario=scenario)

    def cancel(self) -> None:
        """Ask the worker to stop, to keep its best plan, and to start no other run of the batch."""
        for run in reversed(self.batch):
            Job.cancel(run)

    def salvaged(self, problems: list[str]) -> Status:
        """The status of a run that was cut short: done, if it has left a plan."""
        found = plan_backups.salvage(self.folder, front=bool(self.settings.points))
        if not found:
            return Status("failed", problems=problems)
        for folder in found:
            plan_backups.copy_to_spare(self.folder / folder)
        built = list(found.values())
        front = built if self.settings.points or len(built) > 1 else []
        return Status("done", best=built[0], front=front, problems=problems, folders=list(found))

    def _record(self) -> _Record | None:
        record = records.read_as(_Record, self.folder / RECORD)
        return record if record and 0 <= record.started < 1e10 else None

    def _reported(self) -> Status | None:
        status = records.read_as(Status, self.folder / STATUS)
        return None if status is None or status.state == "starting" or _lacks_plan(status) else status

    def _unreported(self) -> Status:
        return Status()

    def _last_word(self, why: str) -> Status:
        return self.salvaged([why])


def _lacks_plan(status: Status) -> bool:
    outlines = [status.best or {}, *status.front] if status.state == "done" else []
    return any(not {"annual_cost", "co2_t", "units", "lines"} <= built.keys() for built in outlines)


def runs_of(workspace: Workspace, district: str) -> list[Run]:
    """Newest first."""
    files = (file for name in (RECORD, STATUS) for file in workspace.folder(district).glob(f"runs/*/{name}"))
    return [Run(folder) for folder in sorted({file.parent for file in files}, reverse=True)]


def baseline_among(candidates: Sequence[Run], scenario: Scenario) -> Run | None:
    """The first finished run of this very district as it stands."""
    found = [run for run in candidates if run.settings.case == AS_IT_STANDS and run.status().state == "done"]
    stands = in_case(scenario, AS_IT_STANDS) if found else scenario
    for run in found:
        with suppress(records.WorkspaceError):
            if same_inputs(stands, run.scenario()):
                return run
    return None


def start(workspace: Workspace, district: str, scenario: Scenario, settings: Settings) -> Run:
    """Start a run, or return the one that is already going for this district.

    A front is drawn against the district as it stands, so that is solved first unless it is known.
    """
    batch = [settings]
    if settings.points and has_existing(scenario) and not baseline_among(runs_of(workspace, district), scenario):
        limit_s = min(settings.time_limit_s, BASELINE_LIMIT_S)
        batch.insert(0, Settings(time_limit_s=limit_s, workers=settings.workers, case=AS_IT_STANDS))
    return _start(workspace, district, scenario, batch)


def start_longer(workspace: Workspace, district: str, run: Run) -> Run:
    """Start a run again on the inputs that it had, with more time."""
    settings = replace(run.settings, time_limit_s=longer_s(run.settings))
    if settings.case == RETROFIT:  # Alone, it would be taken for a whole comparison.
        settings = replace(settings, case=None)
    return _start(workspace, district, run.scenario(), [settings])


def longer_s(settings: Settings) -> float:
    return min(max(4 * settings.time_limit_s, 60), MOST_LIMIT_S)


def start_comparison(workspace: Workspace, district: str, scenario: Scenario, settings: Settings) -> Run:
    """Solve the three cases in turn. The retrofit is last, so that the newest plan is that of the stated district."""
    batch = [replace(settings, case=AS_IT_STANDS, points=None)]
    batch += [replace(settings, case=case) for case in (FROM_SCRATCH, RETROFIT)]
    return _start(workspace, district, scenario, batch)


def start_holding(workspace: Workspace, district: str, plan_folder: Path, settings: Settings) -> Run:
    """Start a run that makes the plan of an earlier run hold all year. Of `settings`, time, seed and cores count."""
    source = next(run for run in runs_of(workspace, district) if run.folder in plan_folder.parents)
    hold = f"../{plan_folder.relative_to(source.folder.parent).as_posix()}"
    # The retrofit is the district as stated, and a run of that case would be taken for a whole comparison.
    case = None if source.settings.case == RETROFIT else source.settings.case
    holding = Settings(time_limit_s=settings.time_limit_s, seed=settings.seed, workers=settings.workers)
    return _start(workspace, district, source.scenario(), [replace(holding, case=case, hold=hold)])


def _start(workspace: Workspace, district: str, scenario: Scenario, batch: list[Settings]) -> Run:
    """One process solves the batch. Returns its last run, which is active until all have ended."""
    names = sorted(new_id() for _ in batch)
    new = [Run(workspace.folder(district) / "runs" / name) for name in names]
    try:
        with workspace.lock(district):
            for run in runs_of(workspace, district)[:1]:
                if run.status().active:
                    return run
            for run, settings in zip(new, batch, strict=True):
                records.write_scenario(scenario if settings.hold else in_case(scenario, settings.case), run.folder)
            for run, settings in reversed(list(zip(new, batch, strict=True))):
                records.write_record(run.folder / RECORD, {"started": time.time(), "batch": names, **asdict(settings)})
            launch("domes_core.jobs.run_process", queue.join(workspace, new[-1], batch[-1].cores), new)
    except OSError as error:
        for run in new:
            shutil.rmtree(run.folder, ignore_errors=True)
        raise records.WorkspaceError(f"The run could not be started: {records.trouble(error)}.") from error
    return new[-1]
