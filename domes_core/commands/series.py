"""`domes series`: how a meter, price or weather file is read."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from domes_core.errors import Fault, ScenarioError


def series(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="CSV, text, Excel, EPW, PVGIS or DWD file.")],
    column: Annotated[str | None, typer.Option(help="The column's name, or a part of it.")] = None,
    unit: Annotated[str | None, typer.Option(help="Such as kW, kWh, W, MW or EUR/MWh.")] = None,
    stamps: Annotated[str | None, typer.Option(help="Whether a stamp marks the start or end of its step.")] = None,
    dates: Annotated[str | None, typer.Option(help="The order in a date: dmy, mdy or ymd.")] = None,
    decimal: Annotated[str | None, typer.Option(help="The decimal mark: . or ,")] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook.")] = None,
    year: Annotated[str | None, typer.Option(help="Which year of a longer file a scenario would take.")] = None,
) -> None:
    """Print, as JSON, how a meter, price or weather file was read."""
    from domes_core.errors import UnclearError
    from domes_core.importers.series.report import report
    from domes_core.reading.archives import read_file

    if not file.is_file():
        problem = "It is a folder." if file.is_dir() else "There is no such file."
        raise ScenarioError([Fault(str(file), problem, "Give the path of a meter, price or weather file.")])
    options = {"stamps": stamps, "dates": dates, "decimal": decimal, "sheet": sheet, "year": year}
    try:
        found = report(read_file(file, str(file)), file.name, column=column, unit=unit, **options)
    except UnclearError as error:
        option = error.option if error.option in ("unit", *options) else "column"
        example = f" Answer with --{option}, such as --{option} '{next(iter(error.choices))}'."
        raise ScenarioError([replace(fault, mend=fault.mend + example) for fault in error.faults]) from None
    print(json.dumps(found, indent=2))
