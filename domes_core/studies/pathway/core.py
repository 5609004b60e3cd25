"""The model of each stage, from the usual equations, tied to the others by what stays built."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from domes_core.model.frame import Frame
from domes_core.model.problem import Place
from domes_core.studies.pathway.ledger import LEAST_SIZE, Ledger, Sum, times, value
from domes_core.studies.pathway.stage_problems import Laying, Step

ROUNDING = 1 + 1e-7
"""On a capacity, which the solver gives only so exactly."""


@dataclass(frozen=True)
class _Columns:
    built: int
    size: int
    chosen: Sequence[int]
    on: np.ndarray | None
    position: int


def _parts(frame: Frame, family: str) -> list[_Columns]:
    found = []
    for group in frame.groups[family]:
        chosen, on = (frame.columns.get((group.name, key)) for key in ("chosen", "on"))
        for i, position in enumerate(group.positions):
            sizes, states = () if chosen is None else chosen[i].tolist(), None if on is None else on[i]
            found.append(_Columns(int(group.built[i]), int(group.size[i]), sizes, states, position))
    return found


class Core:
    """What the stages' own models hold, in all hours of the typical days."""

    def __init__(self, ledger: Ledger, frames: Sequence[Frame]) -> None:
        self.ledger, self.frames = ledger, frames
        self.sites = [
            {(site.node, site.technology.name): c for c in _parts(f, "site") for site in [f.problem.sites[c.position]]}
            for f in frames
        ]
        for key in sorted(set().union(*self.sites)):
            for sites, standing in zip(self.sites, ledger.plant(key), strict=True):
                if key in sites:
                    ledger.require([*standing.built, (sites[key].built, -1.0)], 0, 0)
                    ledger.require([*standing.size, (sites[key].size, -1.0)], 0, 0)
        self.lines: dict[int, list[tuple[Sum, int]]] = {}
        """By route, for each stage: whether it is laid then, and the column of its capacity."""
        for columns in zip(*(_parts(frame, "route") for frame in frames), strict=True):
            self._line(columns)
        self.gates: dict[Place, list[tuple[int, Sum, int]]] = {}
        offered: dict[Place, dict[int, _Columns]] = {}
        for t, frame in enumerate(frames):
            for part in _parts(frame, "gate"):
                gate = frame.problem.gates[part.position]
                offered.setdefault((gate.node, gate.carrier), {})[t] = part
        for place, by_stage in offered.items():
            self._gate(place, by_stage)

    def _line(self, columns: Sequence[_Columns]) -> None:
        """It is laid once, or if it exists, enlarged once."""
        ledger, r = self.ledger, columns[0].position
        routes = [frame.problem.routes[r] for frame in self.frames]
        route, network = routes[0], ledger.stages.scenario.networks[routes[0].carrier]
        laid: list[Sum] = [[] for _ in columns]
        for k in range(bool(route.existing), len(route.sizes)):
            for t, rise in enumerate(ledger.steps([c.chosen[k] for c in columns])):
                ledger.buy(rise, routes[t].sizes[k].annual_cost, network, t)
                laid[t] += rise
        if not route.sizes:
            if route.existing:
                laid = ledger.steps([ledger.choice() for _ in columns])
            else:
                laid = ledger.steps([c.built for c in columns])
            for t, rise in enumerate(ledger.steps([c.size for c in columns], route.existing)):
                ledger.require([*rise, *times(laid[t], -route.most)], upper=0)
                ledger.buy(rise, routes[t].cost_per_size, network, t)
                ledger.buy(laid[t], routes[t].fixed_cost, network, t)
        for t, terms in enumerate(laid):
            ledger.used["max_new_line_m", t] += times(terms, route.length_m)
        self.lines[r] = [(terms, c.size) for terms, c in zip(laid, columns, strict=True)]

    def _gate(self, place: Place, by_stage: dict[int, _Columns]) -> None:
        ledger, parts = self.ledger, list(by_stage.values())
        offer = ledger.stages.scenario.nodes[place[0]].connections[place[1]]
        built, rises = ledger.steps([c.built for c in parts]), ledger.steps([c.size for c in parts])
        for (t, part), new, rise in zip(by_stage.items(), built, rises, strict=True):
            gate = self.frames[t].problem.gates[part.position]
            ledger.require([*rise, *times(new, -gate.most)], upper=0)
            ledger.buy(new, gate.fixed_cost, offer, t)
            ledger.buy(rise, gate.cost_per_size, offer, t)
            self.gates.setdefault(place, []).append((t, new, part.size))

    def state_columns(self) -> np.ndarray:
        states = [c.on.ravel() for sites in self.sites for c in sites.values() if c.on is not None]
        return np.concatenate([np.empty(0, int), *states])

    def read(self, values: np.ndarray, steps: Sequence[Step], whole_states: bool, margin: float) -> None:
        for r, by_stage in self.lines.items():
            route = self.frames[0].problem.routes[r]
            for step, (laid, size) in zip(steps, by_stage, strict=True):
                kw = float(values[size])
                needed = kw > route.existing + 1e-6 or (not route.existing and (route.forced or route.stands_to_lose))
                if value(laid, values) > 0.5 and needed:
                    kw = kw if route.sizes else max(kw * (ROUNDING + margin), LEAST_SIZE)
                    step.lines[route.street, route.carrier] = Laying(route.start, kw)
        for place, offers in self.gates.items():
            for t, new, size in offers:
                if value(new, values) > 0.5 and values[size] > 1e-6:
                    steps[t].connections[place] = float(values[size]) * (ROUNDING + margin)
        for step, sites in zip(steps, self.sites, strict=True) if whole_states else ():
            step.on = {key: values[c.on].round() for key, c in sites.items() if c.on is not None}
