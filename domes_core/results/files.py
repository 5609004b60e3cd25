"""A plan on disk: tables for people and programs, and `plan.zip`, from which it opens again whole."""

import csv
import io
import json
import os
import shutil
import uuid
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic_core import to_json

from domes_core.errors import Fault, ScenarioError
from domes_core.reading import limits
from domes_core.reading.archives import read_file, read_zip
from domes_core.results.audit import audit
from domes_core.results.csv_text import as_text, csv_bytes
from domes_core.results.plan import Exchange, Line, Plan, Unit
from domes_core.results.reference import reference_case
from domes_core.results.rules import renewable_shares
from domes_core.results.year_check import NOT_SHOWN, check_files, read_check
from domes_core.scenario.files.load_save import pack, unpack, write_atomically
from domes_core.scenario.schema import HOURS
from domes_core.timeseries.year import Year

FORMAT = 1
ARCHIVE = "plan.zip"
_PARTS = {"units": Unit, "lines": Line, "exchanges": Exchange}


def write_plan(plan: Plan, folder: str | os.PathLike[str]) -> None:
    """Audit the plan and write it, `summary.json` last. If that fails, an earlier result there stays whole."""
    write_together(Path(folder), plan_files(plan).items())


def write_audited(plan: Plan, folder: Path) -> None:
    """For a plan that comes straight from a search, which has audited it. For a town that saves a third of the time."""
    write_together(folder, _files(plan).items())


def plan_files(plan: Plan) -> dict[str, bytes]:
    audit(plan)
    return _files(plan)


def _files(plan: Plan) -> dict[str, bytes]:
    return {
        ARCHIVE: archive(plan),
        "operation.csv": _operation(plan),
        "lines.csv": _table(
            plan,
            ["carrier", "street", "from", "to"],
            ["forward_kw", "backward_kw"],
            (([n.carrier, n.street, n.start, n.end], [n.forward_kw, n.backward_kw]) for n in plan.lines),
        ),
        "trade.csv": _table(
            plan,
            ["node", "carrier"],
            ["import_kw", "export_kw"],
            (([e.node, e.carrier], [e.import_kw, e.export_kw]) for e in plan.exchanges),
        ),
        **(check_files(check) if (check := plan.year_check) else {}),
        "summary.json": json.dumps(summary(plan), indent=1, allow_nan=False).encode(),
    }


def write_front(front: Sequence[Plan], folder: str | os.PathLike[str], before: Sequence[Plan] = ()) -> None:
    """Write each point into its numbered folder, then `pareto.csv`. Points that are as in `before` are left alone."""

    def files() -> Iterator[tuple[str, bytes]]:
        for point, plan in enumerate(front):
            if point >= len(before) or before[point] is not plan:
                yield from ((f"{point}/{name}", data) for name, data in plan_files(plan).items())
        rows = [(point, plan.co2_cap_t, plan.co2_t, plan.annual_cost) for point, plan in enumerate(front)]
        yield "pareto.csv", csv_bytes([("point", "co2_cap_t", "co2_t", "annual_cost"), *rows])

    write_together(Path(folder), files())
    for point in range(len(front), len(before)):
        shutil.rmtree(Path(folder) / str(point))


def write_together(folder: Path, files: Iterable[tuple[str, bytes]]) -> None:
    """Write all the files or none.

    Nothing is replaced until all are on the disk. The old tables go before an archive changes, and the new ones come
    after, so not even a process that is killed leaves tables of one plan beside another.
    """
    with _scratch(folder) as scratch:
        new, old, names = scratch / "new", scratch / "old", []
        for name, data in files:
            try:
                write_atomically(new / name, data)
            except OSError as error:
                error.filename = os.fspath(folder / name)
                raise
            (old / name).parent.mkdir(parents=True, exist_ok=True)
            names.append(name)
        archives = [name for name in names if name.endswith(ARCHIVE)]
        tables = [name for name in names if name not in archives]
        for name in archives:
            if (folder / name).is_file():
                shutil.copy2(folder / name, old / name)
        placed = []
        try:
            for name in reversed(tables):
                if (folder / name).is_file():
                    os.replace(folder / name, old / name)
            for name in archives + tables:
                (folder / name).parent.mkdir(exist_ok=True)
                os.replace(new / name, folder / name)
                placed.append(name)
        except BaseException:
            for name in reversed(placed):
                (folder / name).unlink()
            for name in placed + [name for name in tables if name not in placed]:
                if (old / name).exists():
                    os.replace(old / name, folder / name)
            raise


@contextmanager
def _scratch(folder: Path) -> Iterator[Path]:
    """Not from `tempfile`, whose folders are their owner's alone: on Windows, a file keeps that when it is moved."""
    scratch = folder / f".writing-{uuid.uuid4().hex[:8]}"
    scratch.mkdir(parents=True)
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def read_front(folder: str | os.PathLike[str]) -> list[Plan]:
    """Open the plans that `write_front` wrote, cheapest first."""
    rows = csv.DictReader((Path(folder) / "pareto.csv").read_text(encoding="utf-8").splitlines())
    return [read_plan(Path(folder) / str(int(row["point"]))) for row in rows]


def read_plan(folder: str | os.PathLike[str]) -> Plan:
    """Open the plan in a folder that `write_plan` filled, and audit it."""
    path = Path(folder) / ARCHIVE
    most = limits.PLAN_BYTES
    files = read_zip(read_file(path, str(path), "Optimise again.", most_bytes=most), str(path), most_bytes=most)
    try:
        stored = json.loads(files["plan.json"])
        if stored.pop("format") != FORMAT:
            raise ScenarioError([Fault(str(path), "A later version of DOMES wrote this plan.", "Update DOMES.")])
        scenario = unpack(files["scenario.zip"])
        numbers = np.frombuffer(files["arrays.f8"], "<f8")
        stored = {"waste_checked": False, "never_burns": False} | _thawed(stored, numbers)
        parts = {name: tuple(kind(**part) for part in stored[name]) for name, kind in _PARTS.items()}
        plan = Plan(**stored | parts | {"scenario": scenario, "year": Year(**stored["year"])})
        audit(plan)
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError) as error:
        raise ScenarioError([Fault(str(path), f"The plan cannot be read ({error}).", "Optimise again.")]) from error
    return replace(plan, checked=read_check(folder, plan))


def summary(plan: Plan) -> dict[str, Any]:
    reference, check = reference_case(plan), plan.year_check
    unshown = NOT_SHOWN * (plan.scenario.must_hold and not plan.held)
    return {
        "format": FORMAT,
        "name": plan.scenario.name,
        "annual_cost": plan.annual_cost,
        "capital_cost": plan.capital_cost,
        "operating_cost": plan.operating_cost,
        "co2_t": plan.co2_t,
        "co2_cap_t": plan.co2_cap_t,
        "lower_bound": plan.lower_bound,
        "converged": plan.converged,
        "holds": check.holds if check else None,
        "year_cost": check.annual_cost if check else None,
        "year_co2_t": check.co2_t if check else None,
        "renewable_shares": [{"carrier": c, "share": share} for c, share in renewable_shares(plan).items()],
        "reference": None
        if reference.gaps
        else {name: getattr(reference, name) for name in ("annual_cost", "capital_cost", "operating_cost", "co2_t")},
        "notes": [note for note in (plan.scenario.description, *plan.year.notes, unshown) if note],
        "units": [
            {"node": u.node, "technology": u.technology, "size": u.size, "existing_size": u.existing_size}
            for u in plan.units
        ],
        "lines": [
            {
                "carrier": line.carrier,
                "from": line.start,
                "to": line.end,
                "capacity_kw": line.capacity_kw,
                "existing_kw": line.existing_kw,
                "street": line.street,
            }
            | ({} if line.size is None else {"size": line.size, "runs": line.runs})
            for line in plan.lines
        ],
        "connections": [
            {"node": e.node, "carrier": e.carrier, "capacity_kw": e.connection_kw}
            for e in plan.exchanges
            if e.connection_kw is not None
        ],
        "convergence": [{"seconds": seconds, "annual_cost": cost} for seconds, cost in plan.convergence],
        "day_map": plan.day_map,
    }


def _operation(plan: Plan) -> bytes:
    columns = [
        (side, carrier)
        for side in ("input", "output")
        for carrier in plan.scenario.carriers
        if any(carrier in getattr(unit, f"{side}_kw") for unit in plan.units)
    ]
    none = np.zeros((len(plan.days), HOURS))
    rows = (
        (
            [unit.node, unit.technology],
            [
                np.full(none.shape, "") if unit.on is None else unit.on.astype(int),
                *(getattr(unit, f"{side}_kw").get(carrier, none) for side, carrier in columns),
            ],
        )
        for unit in plan.units
    )
    return _table(plan, ["node", "technology"], ["on", *(f"{side}_{c}_kw" for side, c in columns)], rows)


def _table(plan: Plan, keys: list[str], values: list[str], parts: Iterable[tuple[list, list[np.ndarray]]]) -> bytes:
    """A town has millions of rows, so their numbers are written by the JSON encoder, which is ten times quicker."""
    moments = [b"%d,%d," % (day, hour) for day in plan.days for hour in range(HOURS)]
    blocks = [csv_bytes([[*keys, "day", "hour", *values]])]
    for key, arrays in parts:
        head = csv_bytes([[*map(as_text, key), ""]])[:-1]
        rows = list(zip(*(array.ravel().tolist() for array in arrays), strict=True))
        cells = to_json(rows)[2:-2].replace(b'""', b"").split(b"],[")
        blocks += [head, (b"\n" + head).join(map(bytes.__add__, moments, cells)), b"\n"]
    return b"".join(blocks)


def archive(plan: Plan) -> bytes:
    """The plan's fields as JSON. An array is a list `[{"at": offset, "shape": ...}]` that points into `arrays.f8`."""
    numbers = io.BytesIO()

    def frozen(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            pointer = [{"at": numbers.tell() // 8, "shape": value.shape}]
            numbers.write(value.astype("<f8").tobytes())
            return pointer
        return {f.name: getattr(value, f.name) for f in fields(value) if f.name not in ("scenario", "checked")}

    stored = json.dumps({"format": FORMAT, **frozen(plan)}, default=frozen)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as file:
        file.writestr("plan.json", stored)
        file.writestr("arrays.f8", numbers.getvalue())
        file.writestr("scenario.zip", pack(plan.scenario), zipfile.ZIP_STORED)
    return buffer.getvalue()


def _thawed(value: Any, numbers: np.ndarray) -> Any:
    if isinstance(value, dict):
        return {key: _thawed(item, numbers) for key, item in value.items()}
    if not isinstance(value, list):
        return value
    if len(value) == 1 and isinstance(value[0], dict) and value[0].keys() == {"at", "shape"}:
        at, shape = value[0]["at"], value[0]["shape"]
        return numbers[at : at + int(np.prod(shape))].reshape(shape)
    return tuple(_thawed(item, numbers) for item in value)
