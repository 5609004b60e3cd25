"""Whether a district is larger than the limits allow."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from domes_core.errors import Fault
from domes_core.reading import limits
from domes_core.reading.limits import excess
from domes_core.scenario.schema import Scenario


def scenario_faults(scenario: Scenario) -> Iterator[Fault]:
    """The counts of a scenario that are past their limits."""
    definitions = len(scenario.carriers) + len(scenario.technologies) + len(scenario.networks) + len(scenario.futures)
    points = sum(len(street.path) for street in scenario.streets)
    yield from _counts(len(scenario.nodes), len(scenario.streets), points, definitions)
    mend = "Remove the columns that nothing uses, or let buildings share a shape."
    yield from _excess("series", "Series (series)", len(scenario.tables.columns), limits.COLUMNS, "columns", mend)


def document_faults(document: dict[str, Any]) -> Iterator[Fault]:
    """The same for a parsed file, before the far slower fit to the schema."""

    def size(group: Any, key: str) -> int:
        return len(part) if isinstance(group, dict) and isinstance(part := group.get(key), list | dict) else 0

    points = sum(size(street, "path") for street in document["streets"]) if size(document, "streets") else 0
    definitions = sum(size(document, key) for key in ("carriers", "technologies", "networks", "futures"))
    return _counts(size(document, "nodes"), size(document, "streets"), points, definitions)


def _counts(nodes: int, streets: int, points: int, definitions: int) -> Iterator[Fault]:
    split = "Split it into several districts."
    yield from _excess("nodes", "District (nodes)", nodes, limits.NODES, "nodes", split)
    yield from _excess("streets", "District (streets)", streets, limits.STREETS, "streets", split)
    yield from _excess(
        "streets",
        "District (streets.path)",
        points,
        limits.PATH_POINTS,
        "bends in its streets",
        "Simplify their paths.",
    )
    things = "carriers, technologies, networks and futures"
    mend = "Remove those that it does not use."
    yield from _excess("technologies", "District (technologies)", definitions, limits.DEFINITIONS, things, mend)


def _excess(key: str, place: str, count: int, most: int, things: str, mend: str) -> Iterator[Fault]:
    return (replace(fault, code="too_many", path=(key,)) for fault in excess(place, count, most, things, mend))
