"""What a line costs and loses, compiled once for the model, the search and the bounds."""

from dataclasses import dataclass

import numpy as np

from domes_core.model.buildable import Buildable, annuity
from domes_core.model.sampler import Sampler
from domes_core.scenario import schema
from domes_core.scenario.geometry import street_lengths_m
from domes_core.scenario.schema import Scenario


@dataclass(frozen=True, eq=False, kw_only=True)
class LineCandidate(Buildable):
    """A line along a street. A one-way network has a route for each direction that is open."""

    carrier: str
    street: int
    start: int
    end: int
    two_way: bool
    length_m: float
    efficiency: np.ndarray
    """Share of the power sent that arrives."""
    forced: bool
    """This route, or the one in the other direction, must be built."""


def compile_lines(scenario: Scenario, sample: Sampler, most_kw: dict[str, float]) -> tuple[LineCandidate, ...]:
    position = {node.id: n for n, node in enumerate(scenario.nodes)}
    lengths = street_lengths_m(scenario)
    routes = []
    for carrier, network in scenario.networks.items():
        loss_per_m = network.loss_per_m * sample(network.loss_correction)
        for s, (street, length_m) in enumerate(zip(scenario.streets, lengths, strict=True)):
            stated = street.lines.get(carrier, schema.Route())
            exists = stated.existing_kw > 0
            if stated.build == "forbidden" and not exists:
                continue
            ends = [(position[street.start], position[street.end])]
            if not (network.bidirectional or exists):
                ends.append(ends[0][::-1])
            share = annuity(scenario.interest_rate, network) * length_m * stated.cost_factor
            efficiency = 1 - loss_per_m * length_m
            routes += [
                LineCandidate(
                    carrier=carrier,
                    street=s,
                    start=start,
                    end=end,
                    two_way=network.bidirectional,
                    length_m=length_m,
                    efficiency=efficiency,
                    forced=stated.build == "forced",
                    existing=stated.existing_kw,
                    least=stated.existing_kw,
                    most=stated.existing_kw + (0.0 if stated.build == "forbidden" else most_kw[carrier]),
                    required=exists or (stated.build == "forced" and network.bidirectional),
                    cost_per_size=share * network.cost_per_kw_m,
                    fixed_cost=0.0 if exists else share * network.cost_per_m,
                )
                for start, end in ends
            ]
    return tuple(routes)
