"""How large a file or a district may be. docs/limits.md gives the same figures.

Readers look a limit up here each time, as `limits.NODES`, and test it before they do the work that it bounds.
"""

from collections.abc import Iterator

from domes_core.errors import Fault, ScenarioError

MB = 1_000_000

FILE_BYTES = 1_000 * MB
YAML_BYTES = 100 * MB
MAP_BYTES = 500 * MB
"""The map files of one import together, and again what they unpack to."""
UNPACKED_BYTES = 1_000 * MB
SPREADSHEET_BYTES = 300 * MB
"""Unpacked."""
PLAN_BYTES = 2_000 * MB
"""`plan.zip`, packed or unpacked."""
REPLY_BYTES = 150 * MB
"""From OpenStreetMap or PVGIS, unpacked."""
MEMBERS = 10_000
"""Files in an archive."""

NESTING = 50
VALUES = 10_000_000
"""In a YAML, JSON or XML file."""
REPEATED_VALUES = 3_000_000
"""What a YAML file's aliases stand for. Each 100 characters of text count as one more value."""

LINE_CHARACTERS = 1_000_000
ROWS = 3_000_000
COLUMNS = 5_000
CELLS = 50_000_000
"""Rows times the widest row."""
SPREADSHEET_MEMORY_BYTES = 2_000 * MB
SPREADSHEET_SECONDS = 120

LAYERS = 200
"""Map files in one import, and layers or sheets in one of them."""
FEATURES = 500_000
MAP_POINTS = 5_000_000
NEAR_PAIRS = 20_000_000
"""Pairs of straight pieces of street whose bounding boxes meet."""
BUILDINGS = 50_000
"""In one import."""

NODES = 200_000
STREETS = 300_000
PATH_POINTS = 2_000_000
DEFINITIONS = 10_000
"""Carriers, technologies, networks and futures together."""
MISFITS = 500_000
"""Keys and values that do not fit the schema, each of which gets a message."""

CUT_OUT = "Cut out the district first."


def excess(place: str, count: int, most: int, things: str, mend: str) -> Iterator[Fault]:
    """A fault if there are more than the most."""
    if count > most:
        yield Fault(place, f"It has more than {most:,} {things}, which is the limit.", mend)


def at_most(place: str, count: int, most: int, things: str, mend: str) -> None:
    """Refuse more than the most."""
    if faults := list(excess(place, count, most, things, mend)):
        raise ScenarioError(faults)


def check_size(place: str, size: int, most: int, mend: str, *, unpacked: bool = False) -> None:
    if size > most:
        problem = f"It {'unpacks to more' if unpacked else 'is larger'} than {most / MB:,g} MB, which is the limit."
        raise ScenarioError([Fault(place, problem, mend)])


def check_nesting(place: str, depth: int) -> None:
    at_most(place, depth, NESTING, "levels of nesting", "Check its brackets, or export it again.")


def check_table(place: str, rows: int, columns: int) -> None:
    mend = "Keep only the rows and columns that are needed, and clear any cell far from the others."
    at_most(place, rows, ROWS, "rows", mend)
    at_most(place, columns, COLUMNS, "columns", mend)
    at_most(place, rows * columns, CELLS, "cells", mend)
