"""`domes sweep`, `domes futures` and `domes study`. Heavy modules load only once a command runs."""

from __future__ import annotations

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from domes_core.commands.solving import Seed, Workers, open_scenario, stoppable, writing
from domes_core.errors import Fault, ScenarioError

if TYPE_CHECKING:
    from domes_core.results.what_if import Study

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `domes solve` has filled.")]
TimeLimit = Annotated[float, typer.Option(help="Seconds for the whole command.")]
_MOST_ROWS = 40
_TELL_EVERY_S = 2


def sweep(
    folder: Folder,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME[=LOW:HIGH]",
            help="Such as import_prices.gas or interest_rate=0.03:0.08. Repeat it for more. Default: all that matter.",
        ),
    ] = None,
    change: Annotated[float, typer.Option(help="Percent down and up, where no values are given.")] = 20,
    reoptimise: Annotated[bool, typer.Option("--reoptimise", help="Also find the best plan for each change.")] = False,
    time_limit: TimeLimit = 300,
    seed: Seed = 0,
    workers: Workers = None,
) -> None:
    """Change one price, cost, demand or rate at a time, and see what the plan then costs."""
    began = time.monotonic()
    from domes_core.results.files import read_plan
    from domes_core.studies.what_if import sweep_and_futures

    asked = dict(map(_varied, vary)) if vary else None
    work = partial(sweep_and_futures.sweep, read_plan(folder), asked, change=change / 100, reoptimise=reoptimise)
    _carry_out(partial(work, seed=seed, workers=workers), folder, began, time_limit)


def _varied(text: str) -> tuple[str, tuple[float, float] | None]:
    name, equals, values = text.rpartition("=")
    if not equals:
        return text.strip(), None
    try:
        low, high = map(float, values.split(":"))
    except ValueError:
        mend = "Write NAME=LOW:HIGH with plain numbers, such as import_prices.gas=0.8:1.5."
        raise ScenarioError([Fault("Parameter (--vary)", f"'{text}' has no low and high value.", mend)]) from None
    return name.strip(), (low, high)


def futures(
    folder: Folder,
    scenario: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Take the futures from this scenario, not from the plan's own.")
    ] = None,
    time_limit: TimeLimit = 300,
    seed: Seed = 0,
    workers: Workers = None,
) -> None:
    """Find a plan for each future, and show every plan's cost and regret in every future."""
    began = time.monotonic()
    from domes_core.results.files import read_plan
    from domes_core.results.what_if import FOLDER
    from domes_core.studies.what_if.sweep_and_futures import compare_futures

    named = None if scenario is None else open_scenario(scenario).futures
    _carry_out(
        partial(compare_futures, read_plan(folder), named, seed=seed, workers=workers), folder, began, time_limit
    )
    print(f"The plans are in {folder / FOLDER / 'plans'}, numbered from 0 in the order of the tables.")


def study(
    kind: Annotated[Literal["days", "settings"], typer.Argument(help="Typical days, or the paper's a and b.")],
    source: Annotated[
        Path, typer.Argument(metavar="SCENARIO|DIR", help="A scenario, an example, or the folder of a plan.")
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Folder for the results. Default: that of the plan.")
    ] = None,
    days: Annotated[str | None, typer.Option(help="days: numbers of typical days. Default: 2,4,6,10,15,20.")] = None,
    population: Annotated[str | None, typer.Option(help="settings: values of a. Default: 5,10,20.")] = None,
    tolerance: Annotated[str | None, typer.Option(help="settings: values of b. Default: 0.01,0.005,0.001.")] = None,
    time_limit: TimeLimit = 300,
    seed: Seed = 0,
    workers: Workers = None,
) -> None:
    """Repeat one of the paper's two studies: the number of typical days, or the settings of its method."""
    began = time.monotonic()
    from domes_core.results.files import read_plan
    from domes_core.studies.what_if import paper_studies

    others = {"--population": population, "--tolerance": tolerance} if kind == "days" else {"--days": days}
    faults = [
        Fault(name, f"The study of {kind} has no use for it.", "Leave it out.") for name in others if others[name]
    ]
    if out is None and not source.is_dir():
        faults.append(Fault("Results (--out)", "A study of a scenario has no folder of its own.", "Give one."))
    if faults:
        raise ScenarioError(faults)
    plan = read_plan(source) if source.is_dir() else None
    district = open_scenario(source) if plan is None else plan.scenario
    work: Callable[..., Study]
    if kind == "days":
        work = partial(paper_studies.study_days, district, _numbers("--days", days, int) or paper_studies.COUNTS)
    else:
        populations = _numbers("--population", population, int) or paper_studies.POPULATIONS
        tolerances = _numbers("--tolerance", tolerance, float) or paper_studies.TOLERANCES
        work = partial(paper_studies.study_settings, district, populations, tolerances)
    _carry_out(partial(work, plan=plan, seed=seed, workers=workers), out or source, began, time_limit)


def _numbers(option: str, text: str | None, kind: type) -> list[Any]:
    try:
        return [] if text is None else [kind(part) for part in text.split(",")]
    except ValueError:
        mend = f"Give {'whole numbers, such as 5,10,20' if kind is int else 'numbers, such as 0.01,0.001'}."
        raise ScenarioError([Fault(option, f"'{text}' cannot be read.", mend)]) from None


def _carry_out(work: Callable[..., Study], folder: Path, began: float, time_limit: float) -> None:
    """Run a study in the time that is left, with Ctrl-C to keep what is done, and store and print it."""
    from domes_core.results.what_if import FOLDER, has_whole, write_study
    from domes_core.views.what_if import section

    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    told = "", -_TELL_EVERY_S * 1.0

    def tell(share: float, text: str) -> None:
        nonlocal told
        if text != told[0] and (elapsed_s := time.monotonic() - began) >= told[1] + _TELL_EVERY_S:
            told = text, elapsed_s
            typer.echo(f"{elapsed_s:.0f} s, {share:.0%}: {text}", err=True)

    to_write_s = min(1 + 0.01 * time_limit, 0.2 * time_limit, 10)
    left_s = max(time_limit - (time.monotonic() - began) - to_write_s, min(time_limit, 1e-3))
    with stoppable() as cancelled:
        found = work(time_limit_s=left_s, on_progress=tell, cancelled=cancelled)
        if not (kept := cancelled() and has_whole(folder, found)):
            with writing(folder):
                write_study(found, folder)
    shown = section(found)
    print(*shown.paragraphs, sep="\n")
    for caption, table in shown.tables.items():
        print(f"\n{caption}", *_lines([list(table.columns), *table.values.tolist()[:_MOST_ROWS]]), sep="\n")
        if len(table) > _MOST_ROWS:
            print(f"And {len(table) - _MOST_ROWS:,} more.")
    where = "This was not stored. The study that was finished earlier stays" if kept else "All figures are"
    print(f"\n{where} in {folder / FOLDER}, as {found.kind}.json and {found.kind}.csv.")


def _lines(rows: list[list[str]]) -> list[str]:
    rows = [["".join(letter if letter.isprintable() else " " for letter in cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip() for row in rows]
