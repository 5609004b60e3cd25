"""`domes year`. Heavy modules load only once the command runs."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from domes_core.commands.solving import Seed, Workers, stoppable, writing
from domes_core.errors import Fault, ScenarioError


def year(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `domes solve` wrote.")],
    hold: Annotated[bool, typer.Option("--hold", help="Size the plan again until no hour fails.")] = False,
    out: Annotated[Path | None, typer.Option(help="--hold: folder for the new plan.", metavar="DIR2")] = None,
    time_limit: Annotated[float, typer.Option(help="--hold: seconds after the first check.")] = 600,
    seed: Seed = 0,
    workers: Workers = None,
) -> None:
    """Run a plan through all 8,760 real hours, say whether it holds, and store the check beside it."""
    from domes_core.api import check_settings
    from domes_core.results.files import read_plan, write_plan
    from domes_core.results.year_check import HOURS_CSV, write_check
    from domes_core.studies.full_year.check import check_year, make_it_hold
    from domes_core.views.year import section

    if hold != (out is not None):
        raise ScenarioError([Fault("--hold and --out", "One is given without the other.", "Give both, or neither.")])
    if out is not None and out.resolve() == folder.resolve():
        raise ScenarioError([Fault("Results (--out)", "It is the plan's own folder.", "Give another, to keep both.")])
    check_settings(time_limit, workers)
    plan, home = read_plan(folder), out or folder
    with writing(home):
        home.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=home).close()  # Learn now, not after the work, that nothing can be written.
    with stoppable() as cancelled, _bar() as show:
        if (check := plan.year_check if hold else None) is None:
            check = check_year(plan, workers=workers, on_progress=show, cancelled=cancelled)
            with writing(folder):
                write_check(check, folder)
        if hold:
            plan, check = make_it_hold(
                plan,
                time_limit_s=time_limit,
                seed=seed,
                workers=workers,
                on_progress=lambda p: show(p.elapsed_s / p.time_limit_s, f"Making it hold, {p.layouts} resized"),
                cancelled=cancelled,
                check=check,
            )
            with writing(home):
                write_plan(plan, home)
    print(*section(check).paragraphs[:-1], sep="\n")
    print(f"Annual cost: {check.annual_cost:,.0f} EUR in the real year, {plan.annual_cost:,.0f} on the typical days")
    cap = "" if check.co2_cap_t is None else f", against a cap of {check.co2_cap_t:,.1f}"
    print(f"CO2: {check.co2_t:,.1f} t in the real year, {plan.co2_t:,.1f} on the typical days{cap}")
    if not check.holds:
        print(f"Every failing hour is in {home / HOURS_CSV}.")
    if hold:
        print(f"The audited plan is in {home}.")
        if not check.holds:
            raise typer.Exit(4)


@contextmanager
def _bar() -> Iterator[Callable[[float, str], None]]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    columns = BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Starting", total=1)
        yield lambda share, text: bar.update(task, completed=share, description=text)
