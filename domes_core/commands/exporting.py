"""`domes export`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from domes_core.errors import Fault, ScenarioError


def export(
    plan: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `domes solve` wrote.")],
    out: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="A .html, .xlsx, .gpkg, .geojson or .nc file. Can be repeated. Default: all five, as DIR/plan.*",
        ),
    ] = None,
    language: Annotated[Literal["en", "de"], typer.Option(help="Of the report: English or German.")] = "en",
) -> None:
    """Write a plan, with the studies stored beside it, as a report, an Excel workbook, map layers or NetCDF."""
    from domes_core.exports import files
    from domes_core.exports.studies import stored_studies
    from domes_core.results.files import read_plan
    from domes_core.results.pathway.files import read_pathway

    folder = plan if is_pathway(plan) else plan_folder(plan)
    paths = out or [folder / f"plan{suffix}" for suffix in files.FORMATS]
    for path in paths:
        files.suffix_of(path)
    staged = read_pathway(folder) if is_pathway(folder) else None
    found = staged.plans[-1] if staged else read_plan(folder)
    studies: list[object] = [staged] if staged else [*stored_studies(folder, found)]
    if not staged and any(files.suffix_of(path) in files.MAPS for path in paths):
        from domes_core.studies.zoning.streets import all_margins

        studies += all_margins(found)
    for path in paths:
        files.export(found, path, studies=studies, language=language)
        print(f"Wrote {path}")


def is_pathway(folder: Path) -> bool:
    """Whether `domes pathway` wrote it, and no later `domes solve`."""
    path, plan = folder / "pathway.json", folder / "summary.json"
    return path.is_file() and not (plan.is_file() and plan.stat().st_mtime > path.stat().st_mtime)


def plan_folder(given: Path) -> Path:
    """The folder of the plan that a command's DIR means."""
    from domes_core.results.files import ARCHIVE

    folder = given.parent if given.is_file() and given.name in (ARCHIVE, "summary.json") else given
    if not (folder / ARCHIVE).is_file():
        mend = "Give the folder that `domes solve --out` wrote."
        if (folder / "pareto.csv").is_file():
            mend = f"It holds a Pareto front. Give one of its points, such as {folder / '0'}."
        if is_pathway(folder):
            mend = "It holds a pathway. Give the folder of one of its years."
        raise ScenarioError([Fault(str(given), "There is no plan here.", mend)])
    return folder
