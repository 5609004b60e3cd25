"""The command `domes`: its commands, and how errors become exit statuses."""

import sys

import typer

from domes_core.commands import (
    business,
    exporting,
    importing,
    ordering,
    pathway,
    series,
    serving,
    solving,
    what_if,
    year,
)
from domes_core.errors import DomesError, ScenarioError
from domes_core.workers.executor import collect_seldom

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.callback(invoke_without_command=True)(serving.open_app)
app.command()(solving.check)
app.command()(solving.solve)
app.command()(solving.pareto)
app.command()(pathway.pathway)
app.command()(year.year)
app.command()(what_if.sweep)
app.command()(what_if.futures)
app.command()(what_if.study)
app.command()(ordering.order)
app.command()(business.business)
app.command()(business.variants)
app.command()(business.operator)
app.command()(exporting.export)
app.command()(series.series)
app.command("import")(importing.import_)
app.command()(importing.workbook)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    collect_seldom()
    try:
        app(prog_name="domes")
    except DomesError as error:
        print(error, file=sys.stderr)
        sys.exit(error.exit_status)
    except OSError as error:
        print(f"{error.filename or 'A file'} cannot be used: {error.strerror or error}.", file=sys.stderr)
        sys.exit(ScenarioError.exit_status)
