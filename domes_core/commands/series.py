"""`domes series`: how a meter, price or weather file is read."""

import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from domes_core.errors import Fault, ScenarioError, UnclearError


def series(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="CSV, text, Excel, EPW, PVGIS, DWD or Green Button file.")
    ],
    column: Annotated[str | None, typer.Option(help="The column's name, or a part of it.")] = None,
    unit: Annotated[str | None, typer.Option(help="Such as kW, kWh, W, MW or EUR/MWh.")] = None,
    stamps: Annotated[str | None, typer.Option(help="Whether a stamp marks the start or end of its step.")] = None,
    dates: Annotated[str | None, typer.Option(help="The order in a date: dmy, mdy or ymd.")] = None,
    decimal: Annotated[str | None, typer.Option(help="The decimal mark: . or ,")] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook.")] = None,
    year: Annotated[str | None, typer.Option(help="Which year of a longer file a scenario would take.")] = None,
    rows: Annotated[str | None, typer.Option(help="Which of the meters or registers under one another.")] = None,
    counter: Annotated[str | None, typer.Option(help="Whether the values count up: yes or no.")] = None,
    doubtful: Annotated[str | None, typer.Option(help="For absurd values: gap or keep.")] = None,
    rate: Annotated[float | None, typer.Option(help="Euros for one of the prices' currency.")] = None,
    temperature: Annotated[str | None, typer.Option(help="The column of air temperature, or none.")] = None,
    irradiance: Annotated[str | None, typer.Option(help="The column of global irradiance, or none.")] = None,
) -> None:
    """Print, as JSON, how a meter, price or weather file was read."""
    from domes_core.importers.series.report import report
    from domes_core.reading.archives import read_file

    if not file.is_file():
        problem = "It is a folder." if file.is_dir() else "There is no such file."
        raise ScenarioError([Fault(str(file), problem, "Give the path of a meter, price or weather file.")])
    options: dict[str, Any] = {"stamps": stamps, "dates": dates, "decimal": decimal, "sheet": sheet, "year": year}
    options |= {"rows": rows, "counter": counter, "doubtful": doubtful, "rate": rate}
    options |= {"temperature": temperature, "irradiance": irradiance}
    try:
        found = report(read_file(file, str(file)), file.name, column=column, unit=unit, **options)
    except UnclearError as error:
        raise with_flag(error, error.option, next(iter(error.choices), "1.1")) from None
    for warning in found["warnings"]:
        print(f"Warning: {warning}", file=sys.stderr)
    print(json.dumps(found, indent=2))


def with_flag(question: UnclearError, flag: str, example: str) -> ScenarioError:
    """A question that says how the command line answers it."""
    how = f" Answer with --{flag}, such as --{flag} '{example}'."
    return ScenarioError([replace(fault, mend=fault.mend + how) for fault in question.faults])
