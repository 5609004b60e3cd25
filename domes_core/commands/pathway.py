"""`domes pathway`. Heavy modules load only once a command runs."""

import json
import tempfile
import time
from pathlib import Path
from typing import Annotated, Any

import typer

from domes_core.commands.solving import Out, ScenarioPath, Seed, Workers, open_scenario, stoppable, writing
from domes_core.errors import refuse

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


def staged_business(folder: Path, changes: dict[str, Any]) -> list[str]:
    """`domes business` on a pathway. Returns what to say."""
    from domes_core.business import files, staged
    from domes_core.business.assumptions import with_changes
    from domes_core.business.ownership import PLACE
    from domes_core.results.pathway.files import read_pathway
    from domes_core.scenario.files.load_save import write_atomically
    from domes_core.views.pathway import business_words

    if unused := sorted(key for key in changes if key.startswith(("years", "joining_", "first_year_", "loan_"))):
        problem = "A pathway's stages set the period and when customers join, and its cash flow is before loans."
        raise refuse(PLACE, problem, f"Leave out {', '.join(unused)}.")
    path = read_pathway(folder)
    if (accounts := staged.staged_accounts(path, with_changes(path.scenario.business, changes))) is None:
        raise refuse(PLACE, "In no stage does a network have a customer.", "Make buildings connect, and plan again.")
    write_atomically(folder / files.FILE, json.dumps(staged.summary(accounts), indent=1, allow_nan=False).encode())
    return [business_words(accounts).replace("€", "EUR"), f"Wrote {folder / files.FILE}"]
