"""The inputs in which two scenarios differ."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from domes_core.scenario.schema import Route, Scenario
from domes_core.scenario.wording import node_title

StreetKey = tuple[str, str, int]
_NAMED = {"carriers": "Carrier", "technologies": "Technology", "networks": "Network"}
_SAME_SPOT_DEG = 2e-4
"""About 20 m."""


@dataclass(frozen=True)
class Difference:
    place: str
    key: str
    """As in the scenario file. Empty if only one scenario has this place."""
    first: str
    second: str


def street_keys(scenario: Scenario) -> list[StreetKey]:
    """What makes a street the same in another scenario: its ends in either order, and its rank among their streets."""
    seen: Counter[tuple[str, str]] = Counter()
    keys = []
    for street in scenario.streets:
        ends = (min(street.start, street.end), max(street.start, street.end))
        seen[ends] += 1
        keys.append((*ends, seen[ends]))
    return keys


def same_place(first: Scenario, second: Scenario) -> bool:
    """Whether both are versions of one district: most ids that they share stand for nodes on about the same spot."""
    there = {node.id: (node.lon, node.lat) for node in second.nodes}
    near = [math.dist((n.lon, n.lat), there[n.id]) < _SAME_SPOT_DEG for n in first.nodes if n.id in there]
    return 2 * sum(near) > len(near)


def input_differences(first: Scenario, second: Scenario) -> list[Difference]:
    """The district's own figures come first, then nodes and streets. What changes no plan is left out."""
    places = _places(first), _places(second)
    found = [
        Difference(place[1], ".".join(path), _words(one), _words(other))
        for place in sorted(places[0] | places[1], key=lambda place: place[0])
        for path, one, other in _unequal((), places[0].get(place), places[1].get(place))
    ]
    return [*_table_differences(first, second), *found]


def _places(scenario: Scenario) -> dict[tuple[Any, ...], dict[str, Any]]:
    """Keyed by rank in the list, name, and whatever else tells it apart."""
    left_out = {"name", "description", "series", "format", "futures", "stages", "business"}
    data = scenario.model_dump(by_alias=True, exclude=left_out, warnings=False)
    places: dict[tuple[Any, ...], dict[str, Any]] = {(0, "District"): data}
    for rank, (section, word) in enumerate(_NAMED.items(), 1):
        places |= {(rank, f"{word} {name}"): part for name, part in data.pop(section).items()}
    places |= {(4, node_title(node["id"])): node for node in data.pop("nodes")}
    unstated = dict.fromkeys(scenario.networks, Route().model_dump())
    for key, street in zip(street_keys(scenario), data.pop("streets"), strict=True):
        name = f"Street {key[0]}-{key[1]}" + (f" ({key[2]})" if key[2] > 1 else "")
        places[5, name, key] = street | {"lines": unstated | street["lines"]}
    return places


def _unequal(path: tuple[str, ...], one: Any, other: Any) -> Iterator[tuple[tuple[str, ...], Any, Any]]:
    if one == other:
        return
    if isinstance(one, dict) and isinstance(other, dict):
        for key in one | other:
            yield from _unequal((*path, key), one.get(key), other.get(key))
    elif isinstance(one, tuple) and isinstance(other, tuple) and path[-1] == "periods":
        first, second = ({f"{i}": period for i, period in enumerate(periods, 1)} for periods in (one, other))
        yield from _unequal(path, first, second)
    elif isinstance(one, tuple) and isinstance(other, tuple) and path == ("sizes",) and one and other:
        yield from _unequal(path, *({size["name"]: size for size in sizes} for sizes in (one, other)))
    elif isinstance(one, tuple) and isinstance(other, tuple) and path == ("sizes",):
        yield path, tuple(size["name"] for size in one), tuple(size["name"] for size in other)
    else:
        yield path, one, other


def _words(value: Any) -> str:
    if isinstance(value, dict):
        return "present"
    if isinstance(value, tuple):
        return ", ".join(f"({_words(item)})" if isinstance(item, tuple) else _words(item) for item in value) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:.12g}"
    return "none" if value in (None, "") else str(value)


def _table_differences(first: Scenario, second: Scenario) -> Iterator[Difference]:
    def column_words(values: np.ndarray | None) -> str:
        if values is None or np.isnan(values).all():
            return "none"
        return f"mean {np.nanmean(values):.6g}, peak {np.nanmax(values):.6g}"

    for name in first.tables.columns | second.tables.columns:
        one, other = first.tables.columns.get(name), second.tables.columns.get(name)
        if one is None or other is None or not np.array_equal(one, other, equal_nan=True):
            words = column_words(one), column_words(other)
            yield Difference("Hourly series", name, words[0], words[1] + ", other hours" * (words[0] == words[1]))
    maps = first.tables.day_map, second.tables.day_map
    if maps[0] != maps[1]:
        before, after = (f"{len(set(days))} typical days" if days else "none" for days in maps)
        yield Difference("District", "time.day_map", before, after + ", other days" * (before == after))
