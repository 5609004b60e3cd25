"""`domes pathway`. Heavy modules load only once a command runs."""

import tempfile
import time
from typing import Annotated

import typer

from domes_core.commands.solving import Out, ScenarioPath, Seed, Workers, open_scenario, stoppable, writing

_COLUMNS = {
    "investment": "Investment, EUR",
    "new_line_m": "Line laid, m",
    "annual_cost": "Own cost, EUR a year",
    "carried_cost": "From earlier stages",
    "co2_t": "CO2, t a year",
}


def pathway(
    scenario: ScenarioPath,
    out: Out,
    time_limit: Annotated[float, typer.Option(help="Seconds for the whole command.")] = 180,
    seed: Seed = 0,
    workers: Workers = None,
) -> None:
    """Find what to build in which of the scenario's stages. Ctrl-C or SIGTERM keeps the best whole path so far."""
    began = time.monotonic()
    from domes_core.results.pathway.files import stage_rows, write_pathway
    from domes_core.studies.pathway import search

    district, said = open_scenario(scenario), [""]
    with writing(out):
        out.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=out).close()

    def show(_: float, text: str) -> None:
        if text != said[0]:
            said[0] = text
            typer.echo(f"{time.monotonic() - began:.0f} s: {text}", err=True)

    to_write_s = min(1 + 0.008 * len(district.nodes) * len(district.stages), 0.3 * time_limit)
    left_s = max(time_limit - (time.monotonic() - began) - to_write_s, min(time_limit, 1e-3))
    with stoppable(lambda: False) as cancelled:
        path = search.pathway(
            district, time_limit_s=left_s, seed=seed, workers=workers, on_progress=show, cancelled=cancelled
        )
        with writing(out):
            write_pathway(path, out)
    print("Year", *_COLUMNS.values(), sep="  ")
    for row in stage_rows(path):
        print(row["year"], *(f"{row[key]:,.0f}".rjust(len(head)) for key, head in _COLUMNS.items()), sep="  ")
    print(f"Discounted cost: {path.discounted_cost:,.0f} EUR, after a residual value of {path.residual_value:,.0f}")
    for note in path.notes:
        print(f"Note: {note}")
    print(f"The checked pathway is in {out}.")
