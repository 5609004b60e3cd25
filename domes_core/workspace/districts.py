"""The planner's districts on disk, a folder each."""

import os
import shutil
import time
import uuid
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from itertools import product
from pathlib import Path
from typing import Any

import platformdirs
from filelock import FileLock

from domes_core.scenario.schema import Scenario
from domes_core.workspace import records
from domes_core.workspace.records import DamagedError, WorkspaceError


class ConflictError(WorkspaceError):
    """Someone else saved the district since it was read."""


@dataclass(frozen=True)
class Entry:
    """A district as it is listed."""

    id: str
    name: str


class Workspace:
    """Districts, their runs, and the planner's preferences. Safe to use from several tabs and processes."""

    def __init__(self, root: Path | None = None) -> None:
        chosen = root or os.environ.get("DOMES_WORKSPACE") or platformdirs.user_data_dir("domes", appauthor=False)
        self.root = Path(chosen).expanduser().resolve()
        self.damage: list[str] = []
        """What was found damaged and what was done about it, for the planner."""
        with suppress(OSError):  # The first save says so.
            (self.root / "districts").mkdir(parents=True, exist_ok=True)

    def folder(self, district: str) -> Path:
        if not (district.isascii() and district.isalnum()):
            raise WorkspaceError("There is no such district in the workspace. Pick one from the list.")
        return self.root / "districts" / district

    def districts(self, *, deleted: bool = False) -> list[Entry]:
        """The districts in use, or the deleted ones, oldest first."""
        entries = []
        for folder in sorted((self.root / "districts").glob("*")):
            files = [
                file for file in (place / records.SCENARIO_FILE for place in _copies(folder)) if os.path.isfile(file)
            ]
            if files and folder.name.isascii() and folder.name.isalnum() and self.is_deleted(folder.name) == deleted:
                names = (_name(file, (stat := file.stat()).st_mtime_ns, stat.st_size) for file in files)
                entries.append(Entry(folder.name, next((n for n in names if n is not None), f"Damaged {folder.name}")))
        return entries

    def named_apart(self, scenario: Scenario) -> Scenario:
        """Under a name that no district has."""
        taken = {entry.name for entry in self.districts()}
        name, number = scenario.name, 1
        while name in taken:
            number += 1
            name = f"{scenario.name} ({number})"
        return scenario.model_copy(update={"name": name})

    def create(self, scenario: Scenario) -> str:
        """Add a district under a name that no other has, and return its id."""
        district = new_id()
        records.write_scenario(self.named_apart(scenario), self.folder(district), spare=True)
        return district

    def load(self, district: str) -> tuple[Scenario, str]:
        """The scenario, and the revision to hand to `save`."""
        if not self.folder(district).is_dir():
            raise WorkspaceError("There is no such district in the workspace. Pick one from the list.")
        with ExitStack() as locks:
            with suppress(OSError):  # A read-only workspace cannot be locked, and need not be.
                locks.enter_context(self.lock(district))
            return self._read(district)

    def _read(self, district: str) -> tuple[Scenario, str]:
        """If a file is damaged, the next best copy takes its place."""
        folder = self.folder(district)
        try:
            return records.read_scenario(folder)
        except DamagedError:
            places = [*_copies(folder), *sorted(folder.glob("runs/*"))[-1:]]
            for place, series_place in product(places, places):
                with suppress(DamagedError):
                    return self._repair(district, records.read_scenario(place, series_place)[0], place)
            raise

    def _repair(self, district: str, scenario: Scenario, source: Path) -> tuple[Scenario, str]:
        folder = self.folder(district)
        saved = datetime.fromtimestamp((source / records.SCENARIO_FILE).stat().st_mtime)
        self.damage.append(
            f"A file of {scenario.name} was damaged. The district was restored from a copy, "
            f"as it was saved on {saved:%d %b %Y at %H:%M}."
        )
        with suppress(OSError):
            (folder / "damaged").mkdir(exist_ok=True)
            for file in folder.glob(records.SCENARIO_FILE):
                shutil.copy(file, folder / "damaged")
            for file in folder.glob("series-*.npz"):
                shutil.copy(file, folder / "damaged")
                file.unlink()
            records.write_scenario(scenario, folder, spare=True)
        return scenario, self.revision(district) or ""

    def revision(self, district: str) -> str | None:
        try:
            return records.revision_of((self.folder(district) / records.SCENARIO_FILE).read_bytes())
        except (FileNotFoundError, NotADirectoryError):
            return None

    def save(self, district: str, scenario: Scenario, revision: str, before: Scenario | None = None) -> str:
        """Replace the given revision, and return the new one. Never replaces any other."""
        self.folder(district).mkdir(parents=True, exist_ok=True)
        with self.lock(district):
            if self.revision(district) not in (revision, None) and self._read(district)[1] != revision:
                raise ConflictError("The district was changed in another tab.")
            return records.write_scenario(scenario, self.folder(district), before, spare=True)

    def delete(self, district: str) -> None:
        """Take a district off the list. Its files stay, for `restore`."""
        (self.folder(district) / "deleted").touch()

    def restore(self, district: str) -> None:
        (self.folder(district) / "deleted").unlink(missing_ok=True)

    def is_deleted(self, district: str) -> bool:
        return (self.folder(district) / "deleted").exists()

    def lock(self, district: str) -> FileLock:
        return FileLock(self.folder(district) / "lock")

    def preferences(self) -> dict[str, Any]:
        return records.read_record(self.root / "preferences.json")

    def prefer(self, **choices: Any) -> None:
        """Remember these, if they can be written."""
        with suppress(OSError), FileLock(self.root / "lock"):
            before = self.preferences()
            if before | choices != before:
                records.write_record(self.root / "preferences.json", before | choices)


def new_id() -> str:
    """Unique, and sorted by time."""
    return f"{time.time_ns() // 1000:014x}{uuid.uuid4().hex[:4]}"


def _copies(folder: Path) -> tuple[Path, Path]:
    return folder, folder / records.SPARE


@lru_cache(maxsize=1024)
def _name(file: Path, *_version: int) -> str | None:
    scenario = records.read_record(file).get("scenario")
    return str(scenario.get("name", Scenario.model_fields["name"].default)) if isinstance(scenario, dict) else None
