"""What a plan's lines cost and lose, from the scenario's own figures. The audit and every view read this."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from domes_core.results.hourly import hourly
from domes_core.results.plan import Line, Plan
from domes_core.scenario.geometry import street_lengths_m
from domes_core.scenario.schema import Route, ServiceLine
from domes_core.scenario.sizes.table import Row, rows_of, service_streets


def _rows(plan: Plan, lengths_m: list[float]) -> Iterator[Row | None]:
    """Each line's standard size, if it has one. Only its price and loss are used, which no length changes."""
    known: dict[tuple[str, str | None], Row | None] = {}
    for line in plan.lines:
        if (line.carrier, line.size) not in known:
            rows = rows_of(plan.scenario.networks[line.carrier], lengths_m[line.street])
            known[line.carrier, line.size] = next((row for row in rows if row.name == line.size), None)
        yield known[line.carrier, line.size]


def line_prices(plan: Plan) -> list[float]:
    """EUR for each line, before any grant. What exists is free. A standard size is enlarged by replacing it."""
    scenario, prices = plan.scenario, []
    lengths_m, leads_in = street_lengths_m(scenario), service_streets(scenario)
    for line, row in zip(plan.lines, _rows(plan, lengths_m), strict=True):
        network, street, length_m = (
            scenario.networks[line.carrier],
            scenario.streets[line.street],
            lengths_m[line.street],
        )
        if row:
            dug = line.capacity_kw > line.existing_kw * (1 + 1e-9)
            per_m = line.runs * row.cost_per_m * dug
        else:
            dug = not line.existing_kw
            per_m = network.cost_per_kw_m * (line.capacity_kw - line.existing_kw) + network.cost_per_m * dug
        service = (leads_in[line.street] and network.service) or ServiceLine()
        digging = (network.surfaces.get(street.surface, 0.0) * length_m + service.fixed_cost) * dug
        factor = street.lines.get(line.carrier, Route()).cost_factor
        prices.append((per_m * length_m * service.cost_factor + digging) * factor)
    return prices


@dataclass(frozen=True, eq=False)
class Passage:
    """One direction of a line, hour by hour."""

    line: Line
    start: str
    end: str
    sent_kw: np.ndarray
    received_kw: np.ndarray
    """Negative where the standing loss is more than what is sent."""


def passages(plan: Plan) -> Iterator[Passage]:
    """Each line forward, then backward (Eq. 6). A two-way line has half of its standing loss in each."""
    networks, lengths_m = plan.scenario.networks, street_lengths_m(plan.scenario)
    corrections = {name: hourly(plan, network.loss_correction) for name, network in networks.items()}
    for line, row in zip(plan.lines, _rows(plan, lengths_m), strict=True):
        network, length_m = networks[line.carrier], lengths_m[line.street]
        corrected_m = length_m * corrections[line.carrier]
        standing_kw = (line.runs * row.loss_w_m if row else network.loss_w_m) * corrected_m / 1000
        arrives, back = 1 - network.loss_per_m * corrected_m, 0.5 * network.bidirectional
        yield Passage(line, line.start, line.end, line.forward_kw, line.forward_kw * arrives - (1 - back) * standing_kw)
        yield Passage(line, line.end, line.start, line.backward_kw, line.backward_kw * arrives - back * standing_kw)


def lost_kw(plan: Plan) -> list[np.ndarray]:
    """For each line, all that it loses in each hour."""
    lost = [passage.sent_kw - passage.received_kw for passage in passages(plan)]
    return [forward + backward for forward, backward in zip(lost[::2], lost[1::2], strict=True)]


def taken_kw(plan: Plan) -> dict[tuple[str, str], np.ndarray]:
    """By node and carrier: what it takes out of a network, or if negative, feeds in."""
    taken: dict[tuple[str, str], np.ndarray] = defaultdict(lambda: np.zeros(()))
    for passage in passages(plan):
        start, end = (passage.start, passage.line.carrier), (passage.end, passage.line.carrier)
        taken[start] = taken[start] - passage.sent_kw
        taken[end] = taken[end] + passage.received_kw
    return dict(taken)


def pump_kw(plan: Plan) -> dict[str, np.ndarray]:
    """By network that has lines and states its pumps: what they draw."""
    pumps = {name: network.pumps for name, network in plan.scenario.networks.items() if network.pumps}
    drawn: dict[str, np.ndarray] = {}
    for (_, carrier), kw in taken_kw(plan).items() if pumps else ():
        if carrier in pumps:
            drawn[carrier] = drawn.get(carrier, 0.0) + pumps[carrier].share * np.maximum(-kw, 0)
    return drawn
