"""Two plans side by side: what differs in what they build, and what existing parts are worth."""

from dataclasses import dataclass, replace

import numpy as np

from domes_core.results.costs import purchases
from domes_core.results.plan import Line, Plan
from domes_core.scenario.differences import StreetKey, street_keys
from domes_core.scenario.geometry import street_lengths_m
from domes_core.scenario.sizes.table import fit, rows_of
from domes_core.scenario.wording import size_in_runs

SAME_SIZE = 0.01
"""Sizes within this share of each other do not count as a difference."""


@dataclass(frozen=True)
class Replacement:
    """What a plan's existing plants, stores and lines would cost new, at the scenario's prices."""

    value: float
    annual_cost: float


def replacement(plan: Plan) -> Replacement:
    units = tuple(replace(u, size=u.existing_size, existing_size=0) for u in plan.units if u.existing_size)
    lengths_m = street_lengths_m(plan.scenario)
    lines = tuple(_as_new(plan, line, lengths_m[line.street]) for line in plan.lines if line.existing_kw)
    bought = purchases(replace(plan, units=units, lines=lines, exchanges=()))
    return Replacement(sum(part.investment for part in bought), sum(part.annual_cost for part in bought))


def _as_new(plan: Plan, line: Line, length_m: float) -> Line:
    """What exists of a line. If it is enlarged, that has another size."""
    if table := rows_of(plan.scenario.networks[line.carrier], length_m):
        position, runs = fit(line.existing_kw, np.array([row.capacity_kw for row in table]))
        line = replace(line, size=table[position].name, runs=runs)
    return replace(line, capacity_kw=line.existing_kw, existing_kw=0)


@dataclass(frozen=True)
class Change:
    """A unit at a node, or a line on a street, that differs. Its size is 0 in a plan that lacks it."""

    place: str | StreetKey
    name: str
    """The technology or the carrier."""
    first: float
    second: float
    reversed: bool = False
    """Whether a one-way line flows the other way in the second plan."""
    standard: tuple[str, str] = ("", "")
    """A line's standard size in each plan, in words, where it has one."""


def changes(first: Plan, second: Plan) -> list[Change]:
    before, after = _parts(first), _parts(second)
    found = []
    for key in before | after:
        (one, start, size), (other, other_start, other_size) = (p.get(key, (0.0, None, "")) for p in (before, after))
        turned = start is not None and other_start is not None and start != other_start
        resized = size != other_size if size and other_size else abs(one - other) > SAME_SIZE * max(one, other)
        if turned or resized:
            found.append(Change(*key, one, other, turned, (size, other_size)))
    return found


def _parts(plan: Plan) -> dict[tuple[str | StreetKey, str], tuple[float, str | None, str]]:
    """Each part's size, the node that a one-way line flows from, and a line's standard size."""
    keys = street_keys(plan.scenario)
    parts: dict[tuple[str | StreetKey, str], tuple[float, str | None, str]] = {}
    for unit in plan.units:
        parts[unit.node, unit.technology] = (unit.size, None, "")
    for line in plan.lines:
        one_way = not plan.scenario.networks[line.carrier].bidirectional
        size = size_in_runs(line.size, line.runs)
        parts[keys[line.street], line.carrier] = (line.capacity_kw, line.start if one_way else None, size)
    return parts
