"""A network's sizes with every figure filled in. To the model and the audit alike, this table is an input."""

from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from domes_core.scenario.schema import Cable, Network, Pipe, Scenario, StandardSize
from domes_core.scenario.sizes import cables, pipes


class Row(NamedTuple):
    name: str
    capacity_kw: float
    cost_per_m: float
    loss_w_m: float


@dataclass(frozen=True)
class _Same:
    """A network as the key of a cache. Comparing its content would take longer than what the cache saves."""

    identity: int
    network: Network = field(compare=False)


def rows_of(network: Network, length_m: float) -> list[Row]:
    """From the smallest up. Only a cable's capacity depends on the length."""
    cabled = any(size.cross_section_mm2 is not None for size in network.sizes)
    return list(_rows(_Same(id(network), network), length_m * cabled))


@lru_cache(maxsize=16)
def _rows(key: _Same, length_m: float) -> list[Row]:
    network = key.network
    rows, pipe_figures, cable_figures = [], None, None
    for size in network.sizes:
        capacity_kw, loss_w_m = size.capacity_kw or 0.0, network.loss_w_m
        if size.dn is not None:
            pipe_figures = pipe_figures or _pipe_figures(network.pipe or Pipe())
            capacity_kw, loss_w_m = pipe_figures.get(size.dn, (capacity_kw, loss_w_m))
        elif size.cross_section_mm2 is not None:
            cable_figures = cable_figures or _cable_figures(network.cable or Cable(), length_m)
            capacity_kw = cable_figures.get(size.cross_section_mm2, capacity_kw)
        loss_w_m = loss_w_m if size.loss_w_m is None else size.loss_w_m
        rows.append(Row(size.name, size.capacity_kw or capacity_kw, size.cost_per_m, loss_w_m))
    return sorted(rows, key=lambda row: (row.capacity_kw, row.cost_per_m))


@lru_cache(maxsize=16)
def _pipe_figures(pipe: Pipe) -> dict[int, tuple[float, float]]:
    """By DN: capacity and standing loss. Where the ground helps a cooling network, that is not counted on."""
    figures = zip(pipes.SIZES, pipes.capacities_kw(pipe).tolist(), strict=True)
    return {size.dn: (kw, max(pipes.standing_loss_w_m(size, pipe), 0.0)) for size, kw in figures}


def _cable_figures(cable: Cable, length_m: float) -> dict[int, float]:
    sections = (size.mm2 for size in cables.family(cable).sizes)
    return dict(zip(sections, cables.capacities_kw(cable, length_m).tolist(), strict=True))


def generated_sizes(kind: Pipe | Cable) -> tuple[StandardSize, ...]:
    """Every standard size at its list price. Capacities and losses are left to follow the network's own figures."""
    if isinstance(kind, Pipe):
        return tuple(StandardSize(name=f"DN {s.dn}", dn=s.dn, cost_per_m=s.price_eur_m) for s in pipes.SIZES)
    family = cables.family(kind)
    return tuple(
        StandardSize(
            name=f"{family.name} {s.mm2} mm²",
            cross_section_mm2=s.mm2,
            cost_per_m=round(cables.price_eur_m(s, 1, kind), 2),
        )
        for s in family.sizes
    )


def fit(kw: float, capacities_kw: np.ndarray) -> tuple[int, int]:
    """The position of the smallest size that serves with the fewest parallel runs, and their number."""
    needed = np.maximum(np.ceil(kw / capacities_kw - 1e-9), 1)
    return int(needed.argmin()), int(needed.min())


def service_streets(scenario: Scenario) -> list[bool]:
    """For each street, whether it only leads to one building."""
    ends = Counter(end for street in scenario.streets for end in (street.start, street.end))
    last = {node.id for node in scenario.nodes if node.demand and ends[node.id] == 1}
    return [
        street.start in last or street.end in last if street.service is None else street.service
        for street in scenario.streets
    ]
