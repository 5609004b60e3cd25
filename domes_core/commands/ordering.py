"""`domes order`."""

from collections.abc import Collection
from pathlib import Path
from typing import Annotated

import typer

from domes_core.commands.exporting import plan_folder
from domes_core.errors import Fault, ScenarioError

_FORM = "CARRIER[:FIELD=VALUE,...]"


def order(
    plan: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `domes solve` wrote.")],
    pipe: Annotated[
        list[str] | None,
        typer.Option(
            metavar=_FORM, help="Order this network as pipes, such as heat:supply_c=70,return_c=40. Can be repeated."
        ),
    ] = None,
    cable: Annotated[
        list[str] | None,
        typer.Option(
            metavar=_FORM, help="Order this network as cables, such as electricity:voltage_kv=10. Can be repeated."
        ),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR2", help="Where to write the three CSV files. Default: DIR.")
    ] = None,
) -> None:
    """List a plan's pipes and cables as a bill of quantities, with losses and pump power."""
    from domes_core.exports.bill_csv import csv_files
    from domes_core.ordering.bill import bill_of_quantities
    from domes_core.results.files import read_plan
    from domes_core.scenario.files.load_save import write_atomically
    from domes_core.views import ordering, tables

    found = read_plan(folder := plan_folder(plan))
    if out is not None and out.is_file():
        raise ScenarioError([Fault(f"{out} (--out)", "This is a file.", "Give a folder.")])
    names = found.scenario.networks
    bill = bill_of_quantities(found, pipes=_changes("--pipe", pipe, names), cables=_changes("--cable", cable, names))
    section = ordering.section(bill)
    for caption, table in section.tables.items():
        if caption not in ordering.BY_LINE.values() and len(table):
            print(caption, tables.in_words(table).map(printable).to_string(index=False), "", sep="\n")
    print(*map(printable, section.paragraphs), "", sep="\n")
    for name, data in csv_files(bill).items():
        write_atomically(path := (out or folder) / name, data)
        print(f"Wrote {path}")


def _changes(flag: str, given: list[str] | None, networks: Collection[str]) -> dict[str, dict[str, str]]:
    changes: dict[str, dict[str, str]] = {}
    for text in given or ():
        name, listed = (text, "") if text in networks or ":" not in text else text.rsplit(":", 1)
        pairs = [pair.partition("=") for pair in listed.split(",") if pair.strip()]
        if not all(equals for _, equals, _ in pairs):
            mend = f"Write {_FORM}, with a point for decimals."
            raise ScenarioError([Fault(f"{flag} {text}", "This cannot be read.", mend)])
        changes.setdefault(name, {}).update({key.strip(): value.strip() for key, _, value in pairs})
    return changes


def printable(text: str) -> str:
    """A name must not steer the terminal."""
    return "".join(character if character.isprintable() else "\ufffd" for character in text)
