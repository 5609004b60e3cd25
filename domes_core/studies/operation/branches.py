"""One-way lines that lead to nothing but demand. Their flows are no choice, so the model need not hold them."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from domes_core.model.problem import Place, Problem
from domes_core.sizing.pieces import fold_branches


class Branches:
    """`pieces.fold_branches` for lines that may be too small. What is lacking, the buildings behind share pro rata."""

    def __init__(self, whole: Problem) -> None:
        self.whole = whole
        unlimited = replace(whole, routes=tuple(replace(route, most=np.inf) for route in whole.routes))
        _, self.layout, folded = fold_branches(unlimited, whole.everything)
        self._asked = dict(whole.demand_kw)
        """By place: its own demand, and what its branches can take."""
        self._sent: dict[int, np.ndarray] = {}
        for r in folded:  # From the leaves up.
            route = whole.routes[r]
            behind = self._asked.setdefault((route.end, route.carrier), np.zeros(route.efficiency.shape))
            self._sent[r] = np.minimum(behind / route.efficiency, route.most)
            self._asked[route.start, route.carrier] = self._asked.get((route.start, route.carrier), 0) + self._sent[r]
        leaves = {(whole.routes[r].end, whole.routes[r].carrier) for r in folded}
        self.problem = replace(whole, demand_kw={p: kw for p, kw in self._asked.items() if p not in leaves})

    def unfold(
        self, unmet_kw: Mapping[Place, np.ndarray], dates: np.ndarray
    ) -> tuple[dict[tuple, np.ndarray], dict[Place, np.ndarray]]:
        """From what the folded problem lacks on these dates: the flows taken out, and what each building lacks."""

        def share(kw: np.ndarray, place: Place) -> np.ndarray:
            asked = self._asked[place][dates]
            return np.divide(kw, asked, out=np.ones(asked.shape), where=asked > 0).clip(0, 1)

        served = {p: share(kw[dates] - unmet_kw.get(p, 0), p) for p, kw in self.problem.demand_kw.items()}
        flows: dict[tuple, np.ndarray] = {}
        for r in reversed(self._sent):
            route = self.whole.routes[r]
            sent = flows["route", r, "forward"] = self._sent[r][dates] * served[route.start, route.carrier]
            served[route.end, route.carrier] = share(sent * route.efficiency[dates], (route.end, route.carrier))
        return flows, {place: kw[dates] * (1 - served[place]) for place, kw in self.whole.demand_kw.items()}
