"""`domes business`, `domes variants` and `domes operator`. Heavy modules load only once a command runs."""

from __future__ import annotations

import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from domes_core.commands.exporting import is_pathway, plan_folder
from domes_core.commands.ordering import printable
from domes_core.commands.pathway import staged_business
from domes_core.commands.solving import ScenarioPath, Seed, Workers, open_scenario, stoppable, writing
from domes_core.commands.what_if import TimeLimit
from domes_core.errors import refuse

if TYPE_CHECKING:
    from domes_core.business.case import BusinessCase
    from domes_core.views.business.language import Table

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `domes solve` wrote.")]
Price = Annotated[
    float | None,
    typer.Option(
        metavar="EUR_PER_KWH", help="The unit price. Default: the scenario's, or else the one that breaks even."
    ),
]
Years = Annotated[int | None, typer.Option(metavar="N", help="The period. Default: the scenario's, or else 20.")]
Assume = Annotated[
    list[str] | None,
    typer.Option(
        metavar="KEY=VALUE", help="Any key of the scenario's `business`, such as grant_share=0.4. Can be repeated."
    ),
]


def business(plan: Folder, price: Price = None, years: Years = None, assume: Assume = None) -> None:
    """Work out what a plan's heat network costs its operator and each household, and write DIR/business.json."""
    from domes_core.business.case import business_case
    from domes_core.results.files import read_plan

    changes = _changes(price, years, assume)
    if is_pathway(plan):
        _say(*staged_business(plan, changes))
        return
    _write_and_tell(business_case(read_plan(folder := plan_folder(plan)), **changes), folder)


def _write_and_tell(case: BusinessCase, folder: Path) -> None:
    from domes_core.business import files
    from domes_core.studies.business.households import household_bills
    from domes_core.views.business import households, operator
    from domes_core.views.business.language import Language

    bills, say = household_bills(case), Language(currency=case.assumptions.currency)
    files.write_case(case, bills, folder)
    _say(operator.who_owns(case, say), operator.verdict(case, say), operator.loan_sentence(case, say))
    _say(*(f"{words}: {value}. {meaning}" for words, value, meaning in operator.figures(case, say)))
    for table in (operator.investment_table, operator.cost_table, operator.sign_up_table):
        _show(table(case, say))
    _say(operator.sign_up_sentence(case, say), households.verdict(bills, case.price, say))
    _say(f"Wrote {folder / files.FILE} and {folder / files.BILLS}")


def variants(plan: Folder, time_limit: TimeLimit = 120, seed: Seed = 0, workers: Workers = None) -> None:
    """Compare a plan with each main heat source in turn, and with no network."""
    began = time.monotonic()
    from domes_core.business.files import stored_assumptions
    from domes_core.business.variants import FOLDER, write_variants
    from domes_core.results.files import read_plan
    from domes_core.studies.business.households import mean_cost_per_kwh
    from domes_core.studies.business.variants import compare_variants
    from domes_core.views.business import variants as views
    from domes_core.views.business.language import Language

    own = read_plan(folder := plan_folder(plan))
    terms = stored_assumptions(folder, own) or own.scenario.business
    with _searching(folder, began, time_limit) as limits:
        found = compare_variants(own, network=terms.network, seed=seed, workers=workers, **limits)
        with writing(folder):
            write_variants(found, folder)
    say = Language(currency=terms.currency)
    _show(views.table(found, terms, mean_cost_per_kwh, say))
    _say(views.sentence(found, own, say), f"The plans are in {folder / FOLDER / 'variants'}, numbered from 0.")


def operator(
    scenario: ScenarioPath,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Folder for the plan and its business case.")],
    price: Annotated[
        float | None, typer.Option(metavar="EUR_PER_KWH", help="The unit price. Default: the scenario's.")
    ] = None,
    years: Years = None,
    assume: Assume = None,
    time_limit: TimeLimit = 120,
    seed: Seed = 0,
    workers: Workers = None,
) -> None:
    """Find the network that is worth most to its operator at a given tariff."""
    began = time.monotonic()
    from domes_core.business.assumptions import with_changes
    from domes_core.business.case import case_of
    from domes_core.results.files import write_plan
    from domes_core.studies.business.operator_network import best_for_operator
    from domes_core.views.business.language import Language
    from domes_core.views.business.variants import operator_sentence

    district = open_scenario(scenario)
    terms = with_changes(district.business, _changes(price, years, assume))
    with _searching(out, began, time_limit) as limits:
        best = best_for_operator(district.model_copy(update={"business": terms}), seed=seed, workers=workers, **limits)
        with writing(out):
            write_plan(best, out)
    if case := case_of(best, terms):
        _write_and_tell(case, out)
    _say(operator_sentence(best, terms, Language(currency=terms.currency)), f"The audited plan is in {out}.")


@contextmanager
def _searching(folder: Path, began: float, time_limit: float) -> Iterator[dict[str, Any]]:
    """The time that is left once some is kept for writing, a line for each step, and Ctrl-C to keep what is done."""
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    told: set[str] = set()

    def tell(share: float, text: str) -> None:
        if text not in told:
            told.add(text)
            typer.echo(f"{time.monotonic() - began:.0f} s, {share:.0%}: {printable(text)}", err=True)

    left_s = max(time_limit - (time.monotonic() - began) - min(0.2 * time_limit, 12), min(time_limit, 1e-3))
    with stoppable() as cancelled:
        yield {"time_limit_s": left_s, "on_progress": tell, "cancelled": cancelled}


def _changes(price: float | None, years: int | None, assume: list[str] | None) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    for text in assume or ():
        key, equals, value = text.partition("=")
        if not equals:
            raise refuse(f"--assume {text}", "This cannot be read.", "Write KEY=VALUE, with a point for decimals.")
        changes[key.strip()] = value.strip() or None
    return changes | {key: value for key, value in (("price", price), ("years", years)) if value is not None}


def _say(*lines: str) -> None:
    plain = str.maketrans("\u00a0\N{MINUS SIGN}", " -", "\u00ad")
    print(*(printable(line.translate(plain)) for line in lines if line), "", sep="\n")


def _show(table: Table) -> None:
    rows = [table.head, *table.rows]
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ["  ".join([row[0].ljust(first), *map(str.rjust, row[1:], others)]) for row in rows]
    _say(table.title, *lines, table.note)
