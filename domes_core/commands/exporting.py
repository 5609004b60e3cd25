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

    folder = plan_folder(plan)
    paths = out or [folder / f"plan{suffix}" for suffix in files.FORMATS]
    for path in paths:
        files.suffix_of(path)
    found = read_plan(folder)
    studies: list[object] = [*stored_studies(folder, found)]
    if any(files.suffix_of(path) in files.MAPS for path in paths):
        from domes_core.studies.zoning.streets import all_margins

        studies += all_margins(found)
    for path in paths:
        files.export(found, path, studies=studies, language=language)
        print(f"Wrote {path}")


def plan_folder(given: Path) -> Path:
    """The folder of the plan that a command's DIR means."""
    from domes_core.results.files import ARCHIVE

    folder = given.parent if given.is_file() and given.name in (ARCHIVE, "summary.json") else given
    if not (folder / ARCHIVE).is_file():
        mend = "Give the folder that `domes solve --out` wrote."
        if (folder / "pareto.csv").is_file():
            mend = f"It holds a Pareto front. Give one of its points, such as {folder / '0'}."
        raise ScenarioError([Fault(str(given), "There is no plan here.", mend)])
    return folder
