"""`domes business`. Heavy modules load only once a command runs."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from domes_core.commands.exporting import plan_folder
from domes_core.commands.ordering import printable
from domes_core.errors import refuse

if TYPE_CHECKING:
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
    """Work out what a plan's heat network costs and earns its operator, and write DIR/business.json."""
    from domes_core.business import files
    from domes_core.business.case import business_case
    from domes_core.results.files import read_plan
    from domes_core.views.business import operator
    from domes_core.views.business.language import Language

    changes = _changes(price, years, assume)
    case = business_case(read_plan(folder := plan_folder(plan)), **changes)
    files.write_case(case, folder)
    say = Language(currency=case.assumptions.currency)
    _say(operator.who_owns(case, say), operator.verdict(case, say), operator.loan_sentence(case, say))
    _say(*(f"{words}: {value}. {meaning}" for words, value, meaning in operator.figures(case, say)))
    for table in (operator.investment_table, operator.cost_table, operator.sign_up_table):
        _show(table(case, say))
    _say(operator.sign_up_sentence(case, say), f"Wrote {folder / files.FILE}")


def _changes(price: float | None, years: int | None, assume: list[str] | None) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    for text in assume or ():
        key, equals, value = text.partition("=")
        if not equals:
            raise refuse(f"--assume {text}", "This cannot be read.", "Write KEY=VALUE, with a point for decimals.")
        changes[key.strip()] = value.strip() or None
    return changes | {key: value for key, value in (("price", price), ("years", years)) if value is not None}


def _say(*lines: str) -> None:
    plain = str.maketrans("\u00a0\N{MINUS SIGN}", " -")
    print(*(printable(line.translate(plain)) for line in lines if line), "", sep="\n")


def _show(table: Table) -> None:
    rows = [table.head, *table.rows]
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ["  ".join([row[0].ljust(first), *map(str.rjust, row[1:], others)]) for row in rows]
    _say(table.title, *lines, table.note)
