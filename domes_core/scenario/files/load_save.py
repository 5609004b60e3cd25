"""Load and save a scenario with its series and day map: on disk, as one zip file, or from uploads."""

import contextlib
import io
import os
import re
import time
import uuid
import zipfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from domes_core.errors import Fault, KeyPath, ScenarioError, refuse
from domes_core.reading import limits
from domes_core.reading.archives import ZIP, read_file, read_zip
from domes_core.reading.encoding import decode
from domes_core.scenario.checks.references import column_faults, day_map_faults, structure_faults, value_faults
from domes_core.scenario.checks.schema_faults import STAND_IN, fit_schema
from domes_core.scenario.checks.size import document_faults, scenario_faults
from domes_core.scenario.files.series_csv import read_day_map, read_series, write_day_map, write_series
from domes_core.scenario.files.yaml_text import parse_yaml, write_yaml
from domes_core.scenario.locations import column_fault, own_keys
from domes_core.scenario.schema import DAYS, HOURS, Scenario, Tables

Fetch = Callable[[str, str], bytes]
"""Gives the content of a table from its name and its place in the scenario, or raises ScenarioError."""

_YAML = (".yaml", ".yml")
_SAFE_NAME = re.compile(r'[^\x00-\x1f<>:"/\\|?*.][^\x00-\x1f<>:"/\\|?*]{0,59}\.(csv|tsv|txt)', re.IGNORECASE)


def load_scenario(path: str | os.PathLike[str]) -> Scenario:
    """Read a YAML or zip file and check it fully. A ScenarioError lists every fault."""
    return _from_disk(Path(path), checked=True)


def read_draft(path: str | os.PathLike[str]) -> Scenario:
    """Read a scenario that may be unfinished: it only has to fit the schema."""
    return _from_disk(Path(path), checked=False)


def unpack(data: bytes) -> Scenario:
    """The draft in a zip file."""
    return _from_files(_unzip(data, "The zip file"), checked=False)


def from_uploads(files: dict[str, bytes]) -> Scenario:
    """The draft in a zip file, or in a YAML file and its tables. Nothing but `files` is read."""
    loose: dict[str, bytes] = {}
    for name, data in files.items():
        zipped = name.lower().endswith(".zip") or (len(files) == 1 and data.startswith(ZIP))
        loose.update(_unzip(data, name) if zipped else {name: data})
        size, mend = sum(map(len, loose.values())), "Choose only the scenario and its tables."
        limits.check_size("The upload", size, limits.UNPACKED_BYTES, mend, unpacked=True)
    return _from_files(loose, checked=False)


def save_scenario(scenario: Scenario, path: str | os.PathLike[str]) -> Scenario:
    """Write the scenario and, beside it, the tables that changed. Each file is replaced whole or not at all.

    Returns the scenario as it will load again. It differs from the one given only if a table needed a new name.
    """
    path = Path(path)
    _check_writable(scenario)
    if path.suffix.lower() == ".zip":
        write_atomically(path, packed := pack(scenario))
        return unpack(packed)
    tables = scenario.tables
    series = days = None
    changed = {}
    if tables.columns:
        same = Tables(tables.columns)
        series, stale = _place(path, scenario.series, "series", lambda data, name: read_series(data, name) == same)
        if stale:
            changed[series] = write_series(tables.columns)
    if tables.day_map is not None:
        wanted = scenario.time.day_map if scenario.time.day_map != series else None
        days, stale = _place(path, wanted, "days", lambda data, name: read_day_map(data, name) == tables.day_map)
        if stale:
            changed[days] = write_day_map(tables.day_map)
    scenario = _naming(scenario, series, days)
    changed[path.name] = _to_yaml(scenario)
    for name, data in changed.items():
        write_atomically(path.with_name(name), data)
    return scenario


def pack(scenario: Scenario) -> bytes:
    """One zip file with the scenario and its tables. The same scenario gives the same bytes."""
    _check_writable(scenario)
    files = {}
    series = days = None
    if scenario.tables.columns:
        series = _safe(scenario.series) or "series.csv"
        files[series] = write_series(scenario.tables.columns)
    if scenario.tables.day_map is not None:
        days = _safe(scenario.time.day_map) or "days.csv"
        days = f"map-{days}" if days in files else days
        files[days] = write_day_map(scenario.tables.day_map)
    files = {"scenario.yaml": _to_yaml(_naming(scenario, series, days)), **files}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED, compresslevel=1)
    return buffer.getvalue()


def _read(data: bytes, name: str, fetch: Fetch, checked: bool) -> Scenario:
    limits.check_size(name, len(data), limits.YAML_BYTES, limits.CUT_OUT)
    text, notes = decode(data, name)
    document, faults = parse_yaml(text, name)
    if not isinstance(document, dict):
        problem = "The file is empty." if document is None else "This is not a scenario."
        raise refuse(name, problem, "A scenario is a YAML file that begins with `format: 1`.")
    if too_many := list(document_faults(document)):
        raise ScenarioError(too_many)
    scenario, misfits = fit_schema(document)
    faults += misfits
    if scenario is None:
        raise ScenarioError(faults)
    series, day_map, checks = Tables(), None, [structure_faults, value_faults]
    try:
        if scenario.series is not None:
            series = read_series(fetch(scenario.series, "Series (series)"), _base(scenario.series))
        checks.append(column_faults)
    except ScenarioError as error:
        faults += _of_table(error, ("series",))
    try:
        if (days := scenario.time.day_map) is not None:
            day_map = read_day_map(fetch(days, "Day map (time.day_map)"), _base(days))
        checks.append(day_map_faults)
    except ScenarioError as error:
        faults += _of_table(error, ("time", "day_map"))
    scenario = scenario.model_copy(update={"tables": Tables(dict(series.columns), day_map, notes + series.notes)})
    if checked:
        faults += _own_faults([fault for check in checks for fault in check(scenario)], misfits)
    if faults:
        raise ScenarioError(faults)
    return scenario


def _of_table(error: ScenarioError, path: KeyPath) -> list[Fault]:
    return [replace(fault, code="unreadable_table", path=path) for fault in error.faults]


def _own_faults(faults: list[Fault], misfits: list[Fault]) -> list[Fault]:
    """Leave out what only follows from a stand-in, such as the length of a street whose node has no place."""
    if not misfits:
        return faults
    moved = any(own_keys(fault.path) in (("lon",), ("lat",)) for fault in misfits)
    return [fault for fault in faults if STAND_IN not in str(fault) and not (moved and fault.code == "line_loses_all")]


def _from_disk(path: Path, checked: bool) -> Scenario:
    def fetch(name: str, place: str) -> bytes:
        return read_file(path.parent / name.replace("\\", "/"), place, "Put the file there, or correct its name.")

    data = read_file(path, "Scenario", "Give the path of a scenario's YAML or zip file.")
    if data.startswith(ZIP):
        return _from_files(_unzip(data, path.name), checked)
    return _read(data, path.name, fetch, checked)


def _base(name: str) -> str:
    return re.split(r"[/\\]", name)[-1]


def _safe(name: str | None) -> str | None:
    """The last part of a table's path, if every system takes it as the name of a table."""
    return _base(name) if name and _SAFE_NAME.fullmatch(_base(name)) else None


def _from_files(files: dict[str, bytes], checked: bool) -> Scenario:
    def fetch(name: str, place: str) -> bytes:
        beside = scenarios[0].removesuffix(_base(scenarios[0])) + name
        found = [beside] if beside in files else [key for key in files if _base(key).lower() == _base(name).lower()]
        if len(found) != 1:
            problem = f"'{_base(name)}' {'came more than once' if found else 'did not come'} with the scenario."
            raise refuse(place, problem, "Choose the scenario and its tables together, or put them in one zip file.")
        return files[found[0]]

    scenarios = [name for name in files if name.lower().endswith(_YAML)]
    if not scenarios:
        raise refuse("Files", "None of them is a scenario.", "Choose a .yaml file with its tables, or a .zip of them.")
    if len(scenarios) > 1:
        raise refuse("Files", f"There are several scenarios: {', '.join(scenarios)}.", "Choose one at a time.")
    scenario = _read(files[scenarios[0]], _base(scenarios[0]), fetch, checked)
    series, days = scenario.series, scenario.time.day_map
    return _naming(scenario, series and (_safe(series) or "series.csv"), days and (_safe(days) or "days.csv"))


def _unzip(data: bytes, name: str) -> dict[str, bytes]:
    return read_zip(data, name, wanted=lambda path: not _base(path).startswith("._"))  # A Mac adds a twin of each file.


def _naming(scenario: Scenario, series: str | None, day_map: str | None) -> Scenario:
    return scenario.model_copy(update={"series": series, "time": scenario.time.model_copy(update={"day_map": day_map})})


def _check_writable(scenario: Scenario) -> None:
    """Refuse to write what would not load again."""
    faults = list(scenario_faults(scenario))
    faults += day_map_faults(scenario) if scenario.tables.day_map is not None else []
    for name, values in scenario.tables.columns.items():
        if len(values) != DAYS * HOURS:
            faults.append(column_fault(name, "invalid_value", f"It has {len(values):,} values.", "Give 8,760."))
        if not name or name != name.strip() or "\r" in name:
            fault = column_fault(name, "invalid_value", "Its name is empty or has stray blanks.", "Rename it.")
            faults.append(replace(fault, place=f"Series (column {name!r})"))
    if faults:
        raise ScenarioError(faults)


def _to_yaml(scenario: Scenario) -> bytes:
    data = scenario.model_dump(by_alias=True, exclude_defaults=True, warnings=False)
    # A copy with changed fields has not been validated, and must not replace a good file with one that cannot load.
    if faults := fit_schema(data)[1]:
        raise ScenarioError(faults)
    for name, technology in data.get("technologies", {}).items():
        data["technologies"][name] = {"kind": technology["kind"]} | technology
    return write_yaml(data).encode()


def _place(path: Path, wanted: str | None, word: str, holds: Callable[[bytes, str], bool]) -> tuple[str, bool]:
    """The name for a table beside `path`, and whether it must be written. Nobody else's file is written over."""
    name, number = _safe(wanted), 0
    stem = re.sub(r"[^\w-]", "_", path.stem)[:40]
    while True:
        if name is not None:
            if not path.with_name(name).exists():
                return name, True
            try:
                if holds(read_file(path.with_name(name), name), name):
                    return name, False
            except ScenarioError:
                pass
            users = {file.name for file in path.parent.iterdir() if _mentions(file, name)}
            if users == {path.name} or (not users and name == wanted):
                return name, True
        number += 1
        name = f"{stem}-{word}.csv" if number == 1 else f"{stem}-{word}-{number}.csv"


def _mentions(file: Path, name: str) -> bool:
    if file.suffix.lower() not in _YAML or not file.is_file():
        return False
    return re.search(rb"(?<![\w.-])" + re.escape(name.encode()), file.read_bytes()) is not None


def write_atomically(path: Path, data: bytes) -> None:
    """Write a file whole or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with temporary.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        for _ in range(20):
            with contextlib.suppress(PermissionError):  # Windows refuses while another process reads the file.
                return os.replace(temporary, path)
            time.sleep(0.05)
        os.replace(temporary, path)
    except OSError as error:  # A full disk names no file, and any other fault the temporary one.
        if error.errno:
            error.filename = os.fspath(path)
        raise
    finally:
        temporary.unlink(missing_ok=True)
