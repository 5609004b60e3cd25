"""`domes check`, `domes solve` and `domes pareto`. Heavy modules load only once a command runs."""

from __future__ import annotations

import math
import signal
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from domes_core.commands.saving import Saver
from domes_core.errors import Fault, ScenarioError
from domes_core.search.settings import TASKS, PaperSettings
from domes_core.workers.executor import end_unused, start_early, usable_cores

if TYPE_CHECKING:
    from domes_core.results.plan import Plan, Progress
    from domes_core.scenario.schema import Scenario

ScenarioPath = Annotated[
    Path,
    typer.Argument(metavar="SCENARIO", help="A YAML or zip file, or an example, such as padova or six_nodes."),
]
Out = Annotated[Path, typer.Option(help="Folder for the results.", metavar="DIR")]
Seed = Annotated[int, typer.Option(help="Start of the random choices.")]
Workers = Annotated[int | None, typer.Option(help="Processes to use. Default: one a core.", min=1)]
Scheduler = Annotated[str | None, typer.Option(help="Run on the Dask cluster at this address.", metavar="ADDRESS")]


def open_scenario(path: Path) -> Scenario:
    from domes_core.api import load
    from domes_core.scenario.files.examples import EXAMPLES

    return load(path if path.is_file() else EXAMPLES.get(str(path), path))


def check(scenario: ScenarioPath) -> None:
    """List every fault of a scenario, with its place and how to mend it."""
    from domes_core import api
    from domes_core.scenario.checks.doubts import doubts
    from domes_core.scenario.stages import stage_faults

    district = open_scenario(scenario)
    if faults := list(stage_faults(district)):
        raise ScenarioError(faults)
    year = api.check(district)
    buildings = sum(bool(node.demand) for node in district.nodes)
    counts = f"Nodes: {len(district.nodes)}, with demand: {buildings}, streets: {len(district.streets)}."
    print(f"{district.name}: no faults. {counts}")
    for note in year.notes:
        print(f"Note: {note}")
    for doubt in doubts(district):
        print(f"Warning: {doubt}")


@contextmanager
def stoppable(nothing_to_lose: Callable[[], bool] = lambda: True) -> Iterator[Callable[[], bool]]:
    """Gives a function that says whether Ctrl-C or SIGTERM has asked the work to stop and keep what it has.

    A second signal ends the command at once, if there is nothing to lose by that.
    """
    asked = False

    def ask(*_: object) -> None:
        nonlocal asked
        if asked and nothing_to_lose():
            for number in before:
                signal.signal(number, signal.SIG_IGN)
            raise KeyboardInterrupt
        asked = True

    before = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    for number in before:
        signal.signal(number, ask)
    try:
        yield lambda: asked
    finally:
        for number, handler in before.items():
            signal.signal(number, signal.SIG_IGN if asked else handler)  # The command is ending already.


@contextmanager
def writing(out: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        why = error.strerror or error
        problem = f"The result cannot be written to {error.filename or out}: {why}. What was there is unchanged."
        raise ScenarioError([Fault("Results (--out)", problem, "Make room, or give another folder.")]) from error


def _to_write_s(district: Scenario) -> float:
    """The time to keep for starting, and for writing a plan, on a slow machine."""
    days = len(set(district.tables.day_map or ())) or district.time.typical_days or 12  # With the peak days.
    return 1.1 + len(district.nodes) * (0.001 + 0.0002 * days)


@contextmanager
def _searching(
    began: float, district: Scenario, out: Path, time_limit: float, evaluations: int | None = None, plans: int = 1
) -> Iterator[dict[str, Any]]:
    """What a search needs from the terminal: the time that is left, a progress bar, and Ctrl-C to keep the best."""
    from rich.console import Console
    from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
    from rich.progress import Progress as Bar

    with writing(out):
        out.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=out).close()  # Learn now, not after the search, that nothing can be written.
    console = Console(stderr=True)
    columns = BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    last: list[Plan | None] = [None]
    with (
        stoppable(lambda: last[0] is None) as cancelled,
        Bar(*columns, console=console, transient=True, refresh_per_second=4, disable=not console.is_terminal) as bar,
    ):
        task = bar.add_task("Starting", total=1)

        def show(progress: Progress) -> None:
            best = "no plan yet" if progress.best is None else f"best {progress.best.annual_cost:,.0f} EUR a year"
            text = f"{progress.layouts:,} layouts, {best}"
            if progress.checking:
                text = "making the plan hold in all 8,760 hours"
            done = max(progress.elapsed_s / progress.time_limit_s, progress.layouts / (evaluations or math.inf))
            bar.update(task, completed=done, description=text)
            if progress.best is not None and progress.best is not last[0]:
                last[0] = progress.best
                if bar.disable:
                    typer.echo(f"{time.monotonic() - began:.1f} s: {text}", err=True)

        to_write_s = min(plans * _to_write_s(district) + min(0.005 * time_limit, 10), 0.3 * time_limit)
        left_s = max(time_limit - (time.monotonic() - began) - to_write_s, min(time_limit, 1e-3))
        yield {"time_limit_s": left_s, "on_progress": show, "cancelled": cancelled}


def solve(
    context: typer.Context,
    scenario: ScenarioPath,
    out: Out,
    method: Annotated[str, typer.Option(help="evolution, paper or exact.")] = "evolution",
    time_limit: Annotated[
        float | None, typer.Option(help="Seconds for the whole command. Default: 60, or none with --evaluations.")
    ] = None,
    seed: Seed = 0,
    workers: Workers = None,
    co2_cap_t: Annotated[float | None, typer.Option(help="Most tonnes of CO2 a year.")] = None,
    prove: Annotated[bool, typer.Option("--prove", help="Also find a cost that no plan can be below.")] = False,
    scheduler: Scheduler = None,
    evaluations: Annotated[
        int | None, typer.Option(help="Stop after this many layouts. The same seed then gives the same plan.")
    ] = None,
    population: Annotated[int, typer.Option(help="paper: individuals a generation (a).")] = PaperSettings.population,
    tolerance: Annotated[float, typer.Option(help="paper: spread at which to stop (b).")] = PaperSettings.tolerance,
    generations: Annotated[int, typer.Option(help="paper: most generations (J).")] = PaperSettings.generations,
    mutation_rate: Annotated[float, typer.Option(help="paper: chance that a bit flips.")] = PaperSettings.mutation_rate,
    milp_gap: Annotated[float, typer.Option(help="paper: relative gap of each MILP.")] = PaperSettings.milp_gap,
    milp_time_limit: Annotated[float, typer.Option(help="paper: seconds a MILP.")] = PaperSettings.milp_time_limit_s,
) -> None:
    """Find the cheapest plan, audit it, and write it as it goes. Ctrl-C or SIGTERM keeps the best so far."""
    began = time.monotonic()
    if scheduler is None and method != "exact":
        context.call_on_close(end_unused)
        start_early(workers or usable_cores(), TASKS)
    from domes_core import api
    from domes_core.results.files import write_audited
    from domes_core.scenario.catalogues.paper_costs import paper_costs_note

    district = open_scenario(scenario)
    if time_limit is None:
        time_limit = 60 if evaluations is None else math.inf
    with (
        _searching(began, district, out, time_limit, evaluations=evaluations) as terminal,
        closing(Saver(out)) as saver,
    ):
        show = terminal.pop("on_progress")

        def follow(progress: Progress) -> None:
            show(progress)
            # Near the end, the last write would have to wait for this one.
            if progress.time_limit_s - progress.elapsed_s > 3 * _to_write_s(district):
                saver.offer(progress.best)

        plan = api.solve(
            district,
            method=method,
            seed=seed,
            workers=workers,
            co2_cap_t=co2_cap_t,
            prove=prove,
            scheduler=scheduler,
            evaluations=evaluations,
            paper=PaperSettings(population, tolerance, generations, mutation_rate, milp_gap, milp_time_limit),
            on_progress=follow,
            **terminal,
        )
        saver.close()
        with writing(out):
            write_audited(plan, out)
    _describe(plan)
    if note := paper_costs_note(plan.scenario):
        print(f"Note: {note}")
    print(f"The audited plan is in {out}.")


def pareto(
    scenario: ScenarioPath,
    out: Out,
    points: Annotated[int, typer.Option(help="Plans on the front.")] = 5,
    time_limit: Annotated[float, typer.Option(help="Seconds for the whole command.")] = 300,
    seed: Seed = 0,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Find plans from the cheapest to the cleanest. Each is written as it is found, and Ctrl-C keeps them."""
    began = time.monotonic()
    from domes_core import api
    from domes_core.results.files import write_front

    district = open_scenario(scenario)
    written: list[Plan] = []

    def write(front: Sequence[Plan]) -> None:
        if list(front) != written:
            with writing(out):
                write_front(front, out, written)
            written[:] = front
            typer.echo(f"{time.monotonic() - began:.0f} s: {len(front)} of {points} points", err=True)

    with _searching(began, district, out, time_limit, plans=2) as terminal:
        show = terminal.pop("on_progress")

        def follow(progress: Progress) -> None:
            show(progress)
            write(progress.front)

        write(
            api.pareto(
                district, points=points, seed=seed, workers=workers, scheduler=scheduler, on_progress=follow, **terminal
            )
        )
    for point, plan in enumerate(written):
        print(f"Point {point}: {plan.annual_cost:,.0f} EUR and {plan.co2_t:,.1f} t of CO2 a year")
    print(f"The audited plans are in {out}.")


def _describe(plan: Plan) -> None:
    from domes_core.results.reference import reference_case
    from domes_core.results.year_check import NOT_SHOWN, quick_to_check
    from domes_core.views.rules import share_sentences

    parts = f"capital and upkeep {plan.capital_cost:,.0f}, operating {plan.operating_cost:,.0f}"
    print(f"Annual cost: {plan.annual_cost:,.0f} EUR ({parts})")
    print(f"CO2: {plan.co2_t:,.1f} t a year")
    if plan.converged is not None:
        print("The search had converged." if plan.converged else "The search had not converged: more time may help.")
    if check := plan.year_check:
        from domes_core.views.year import verdict

        print(verdict(check).replace("€", "EUR").replace("₂", "2"), *check.notes)
    elif plan.scenario.must_hold:
        how = "Allow more time, or go on" if quick_to_check(plan.scenario) else "For so large a town, go on"
        print(f"{NOT_SHOWN} {how} with `domes year DIR --hold --out DIR2`.")
    for sentence in share_sentences(plan, plan.held.renewable_shares if plan.held else None):
        print(sentence)
    if plan.lower_bound is not None:
        gap = "" if plan.gap is None else f" This one is at most {100 * plan.gap:.2f} % above the cheapest possible."
        print(f"No plan costs less than {plan.lower_bound:,.0f} EUR a year.{gap}")
    if not (reference := reference_case(plan)).gaps:
        print(f"Each building on its own: {reference.annual_cost:,.0f} EUR and {reference.co2_t:,.1f} t a year")
    for note in (plan.scenario.description, *plan.year.notes):
        if note:
            print(f"Note: {note}")
