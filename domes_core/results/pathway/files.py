"""A pathway on disk: an ordinary result for each stage, tables for the whole, and its scenario."""

import json
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from domes_core.errors import refuse
from domes_core.reading import limits
from domes_core.reading.archives import read_file
from domes_core.results.costs import investment
from domes_core.results.csv_text import as_text, csv_bytes
from domes_core.results.files import ARCHIVE, plan_files, read_plan, write_together
from domes_core.results.pathway.check import check_pathway, laid_m
from domes_core.results.pathway.path import Pathway, carried_cost
from domes_core.scenario.files.load_save import pack, unpack

FORMAT = 1
SUMMARY, SCENARIO = "pathway.json", "pathway_scenario.zip"
_AGAIN = "Plan the pathway again."


def stage_rows(path: Pathway) -> list[dict[str, float]]:
    """The rows of `pathway.csv`."""
    return [
        {
            "year": year,
            "investment": investment(plan),
            "annual_cost": plan.annual_cost,
            "co2_t": plan.co2_t,
            "carried_cost": carried_cost(path, t),
            "new_line_m": laid_m(plan),
        }
        for t, (year, plan) in enumerate(zip(path.years, path.plans, strict=True))
    ]


def write_pathway(path: Pathway, folder: str | os.PathLike[str]) -> None:
    """Check the pathway and write it, `pathway.json` last. If that fails, an earlier one there stays whole."""
    check_pathway(path)
    earlier = _years(Path(folder))
    write_together(Path(folder), _files(path))
    for year in set(earlier).difference(path.years):
        if (Path(folder) / str(year) / ARCHIVE).is_file():
            shutil.rmtree(Path(folder) / str(year))


def _years(folder: Path) -> list[int]:
    try:
        return [int(year) for year in json.loads((folder / SUMMARY).read_bytes())["years"]]
    except (OSError, LookupError, TypeError, ValueError):
        return []


def _files(path: Pathway) -> Iterator[tuple[str, bytes]]:
    for year, plan in zip(path.years, path.plans, strict=True):
        yield from ((f"{year}/{name}", data) for name, data in plan_files(plan).items())
    yield SCENARIO, pack(path.scenario)
    works: list[tuple] = [("year", "kind", "name", "node", "from", "to", "size", "investment")]
    for work in path.works:
        street = None if work.street is None else path.scenario.streets[work.street]
        where = ("", street.start, street.end) if street else (work.node or "", "", "")
        works.append((work.year, work.kind, *map(as_text, (work.name, *where)), work.size, work.investment))
    yield "works.csv", csv_bytes(works)
    rows = stage_rows(path)
    yield "pathway.csv", csv_bytes([tuple(rows[0]), *(tuple(row.values()) for row in rows)])
    totals = {"discounted_cost": path.discounted_cost, "residual_value": path.residual_value}
    summary = {"format": FORMAT, "name": path.scenario.name, "years": path.years, **totals, "notes": path.notes}
    yield SUMMARY, json.dumps(summary, indent=1, allow_nan=False).encode()


def read_pathway(folder: str | os.PathLike[str]) -> Pathway:
    """Open the pathway in a folder that `write_pathway` filled, and check it."""
    summary, stored = (
        read_file(Path(folder) / name, str(Path(folder) / name), _AGAIN, most_bytes=limits.PLAN_BYTES)
        for name in (SUMMARY, SCENARIO)
    )
    try:
        about = json.loads(summary)
        version, notes = about["format"], tuple(map(str, about["notes"]))
    except (LookupError, TypeError, ValueError, RecursionError) as error:
        raise refuse(str(Path(folder) / SUMMARY), f"The pathway cannot be read ({error}).", _AGAIN) from error
    if version != FORMAT:
        raise refuse(str(Path(folder) / SUMMARY), "A later version of DOMES wrote this pathway.", "Update DOMES.")
    scenario = unpack(stored)
    if not scenario.stages:
        raise refuse(str(Path(folder) / SCENARIO), "It has no stages.", _AGAIN)
    path = Pathway(scenario, tuple(read_plan(Path(folder) / str(stage.year)) for stage in scenario.stages), notes)
    check_pathway(path)
    return path
