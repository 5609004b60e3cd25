"""The sheets of an Excel or OpenDocument file as text, read within a cap on memory and time."""

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from domes_core.errors import refuse
from domes_core.reading import limits
from domes_core.reading.archives import ZIP, plain_spreadsheet
from domes_core.reading.cells import Exact

SPREADSHEETS = (ZIP, b"\xd0\xcf\x11\xe0")
"""How their files begin."""

_SMALLER = "Clear any cell far from the others, or save the one sheet as CSV."


@dataclass(frozen=True)
class Sheet:
    height: int
    """From its first row with a value to its last."""
    last_row: int
    last_column: int
    cells: list[list[Any]] | None
    """None if the file has too many."""

    def rows(self, place: str) -> list[list[str]]:
        """From cell A1 on."""
        limits.check_table(place, self.last_row, self.last_column)
        if self.cells is None:
            raise refuse(place, f"Its sheets have more than {limits.CELLS:,} cells, which is the limit.", _SMALLER)
        return [[_text(cell) for cell in row] for row in self.cells]


def _text(cell: object) -> str:
    return Exact(repr(cell).removesuffix(".0")) if type(cell) in (float, int) else str(cell)


def read_sheets(data: bytes, place: str) -> dict[str, Sheet]:
    script = Path(__file__).with_name("spreadsheet_process.py")
    command = [sys.executable, "-P", str(script), str(limits.SPREADSHEET_MEMORY_BYTES), str(limits.CELLS)]
    data = plain_spreadsheet(data, place) if data.startswith(ZIP) else data
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=limits.SPREADSHEET_SECONDS)
    except subprocess.TimeoutExpired:
        problem = f"Reading it takes more than {limits.SPREADSHEET_SECONDS:g} seconds, which is the limit."
        raise refuse(place, problem, _SMALLER) from None
    if done.returncode and b"Cell limit exceeded" in done.stderr:  # calamine's own, which is above ours.
        limits.at_most(place, limits.CELLS + 1, limits.CELLS, "cells", _SMALLER)
    if done.returncode and (b"memory allocation" in done.stderr or b"MemoryError" in done.stderr):
        most = f"{limits.SPREADSHEET_MEMORY_BYTES / limits.MB:,g} MB"
        raise refuse(place, f"Reading it takes more than {most} of memory, which is the limit.", _SMALLER)
    if done.returncode:
        problem = "It is damaged, has a password, or is a zip file and not a spreadsheet."
        raise refuse(place, problem, "Unpack it, or save it again as .xlsx or CSV.")
    sheets = json.loads(done.stdout)
    limits.at_most(place, len(sheets), limits.LAYERS, "sheets", "Save the sheets that are needed on their own.")
    return {name: Sheet(*parts) for name, parts in sheets.items()}
