"""A scenario as the workspace keeps it: one JSON file, replaced atomically, that names a file of series.

It is saved after every edit, which YAML and CSV are too slow for. The series are written only when they change.
"""

import errno
import hashlib
import io
import json
import weakref
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from pydantic import TypeAdapter, ValidationError

from domes_core.errors import DomesError
from domes_core.reading.archives import read_arrays, read_file
from domes_core.scenario.files.load_save import write_atomically
from domes_core.scenario.schema import Scenario, Tables

FORMAT = 1
SCENARIO_FILE = "district.json"
SPARE = "spare"
"""The folder, beside a district or a plan, that holds a second copy of it."""
DISK_TROUBLES: dict[int | None, str] = {
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "your share of the disk is used up",
    errno.EFBIG: "the disk takes no file of that size",
    errno.EROFS: "the workspace is read-only",
    errno.EACCES: "DOMES has no permission to write in the workspace",
    errno.EPERM: "DOMES has no permission to write in the workspace",
}

T = TypeVar("T")

_digests: dict[int, str] = {}


class WorkspaceError(DomesError):
    """A file of the workspace cannot be read or written."""


class DamagedError(WorkspaceError):
    """A file is missing, or is not as it was written."""


def trouble(error: OSError) -> str:
    """Why something could not be written, as the end of a sentence. It names the file, where that is known."""
    why = DISK_TROUBLES.get(error.errno) or f"the system says “{error.strerror or error}”"
    return f"{why} ({error.filename})" if error.filename else why


def write_record(path: Path, record: dict[str, Any]) -> None:
    write_atomically(path, json.dumps({"format": FORMAT, **record}).encode())


def read_record(path: Path) -> dict[str, Any]:
    """A small JSON file, or nothing if it is missing or damaged."""
    try:
        record = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    return record if isinstance(record, dict) else {}


def read_as(kind: type[T], path: Path) -> T | None:
    """A record as a dataclass, or None if it is missing or damaged. Keys that the class lacks are left aside."""
    try:
        return _adapter(cast(Any, kind)).validate_python(record) if (record := read_record(path)) else None
    except ValidationError:
        return None


@cache
def _adapter(kind: Any) -> TypeAdapter:
    return TypeAdapter(kind)


def revision_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def validate(scenario: Scenario, before: Scenario | None = None) -> None:
    """Raise `ValidationError` if a scenario could not be read back once stored.

    The nodes and streets that it shares with `before`, a valid scenario, are not checked again.
    """
    checked = {id(part) for part in (*before.nodes, *before.streets)} if before else set()
    new = {key: tuple(p for p in getattr(scenario, key) if id(p) not in checked) for key in ("nodes", "streets")}
    Scenario.model_validate_json(_json(scenario.model_copy(update=new)))


def write_scenario(scenario: Scenario, folder: Path, before: Scenario | None = None, *, spare: bool = False) -> str:
    """Validate and store a scenario, and return its revision. A `spare` copy is made if there is room for it."""
    validate(scenario, before)
    body = _json(scenario)
    tables = scenario.tables
    head: dict[str, Any] = {"format": FORMAT, "series": _series_file(tables), "columns": list(tables.columns)}
    head |= {"day_map": tables.day_map and [int(day) for day in tables.day_map], "notes": list(tables.notes)}
    data = f'{json.dumps(head)[:-1]}, "scenario": {body}}}'.encode()
    _write(data, tables, folder)
    if spare:
        with suppress(OSError):
            _write(data, tables, folder / SPARE)
    return revision_of(data)


def _write(data: bytes, tables: Tables, folder: Path) -> None:
    series = _series_file(tables)
    if series and not (folder / series).exists():
        buffer = io.BytesIO()
        np.savez(buffer, *tables.columns.values())
        write_atomically(folder / series, buffer.getvalue())
    write_atomically(folder / SCENARIO_FILE, data)
    for old in folder.glob("series-*.npz"):
        if old.name != series:
            with suppress(OSError):
                old.unlink()


def read_scenario(folder: Path, series_folder: Path | None = None) -> tuple[Scenario, str]:
    """A stored scenario and its revision."""
    path = blamed = folder / SCENARIO_FILE
    try:
        data = path.read_bytes()
        record = json.loads(data)
        if record["format"] > FORMAT:
            raise WorkspaceError(f"{path} was saved by a later version of DOMES. Update DOMES to open it.")
        columns = {}
        if record["series"]:
            blamed = (series_folder or folder) / Path(record["series"]).name
            arrays = read_arrays(read_file(blamed, str(blamed)), str(blamed))
            columns = {name: arrays[f"arr_{i}"] for i, name in enumerate(record["columns"])}
        tables = Tables(columns, record["day_map"] and tuple(record["day_map"]), tuple(record["notes"]))
        if _series_file(tables) != record["series"]:
            raise ValueError("The series are not those that the file is named after.")
        blamed = path
        return Scenario.model_validate({**record["scenario"], "tables": tables}), revision_of(data)
    except WorkspaceError:
        raise
    except Exception as error:  # A damaged archive can raise nearly anything.
        raise DamagedError(f"{blamed} is missing or damaged. Restore it from a backup or a download.") from error


def _series_file(tables: Tables) -> str | None:
    return f"series-{_digest(tables)}.npz" if tables.columns else None


def _json(scenario: Scenario) -> str:
    return scenario.model_dump_json(by_alias=True, exclude_defaults=True, warnings=False)


def _digest(tables: Tables) -> str:
    """A hash of the series' values, worked out once for each `Tables`."""
    if id(tables) not in _digests:
        values = b"|".join(np.asarray(column, dtype=float).tobytes() for column in tables.columns.values())
        _digests[id(tables)] = revision_of(values)
        weakref.finalize(tables, _digests.pop, id(tables), None)
    return _digests[id(tables)]
