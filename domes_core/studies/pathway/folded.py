"""Buildings and branches without their hours: which supply each building has in each stage, and when a line is laid.

A branch is priced at a size that is given beforehand, and what its buildings draw goes straight to its root.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from domes_core.model.frame import Frame
from domes_core.model.problem import Place
from domes_core.studies.pathway.branches import Outline
from domes_core.studies.pathway.ledger import LEAST_SIZE, Ledger, Sum, times
from domes_core.studies.pathway.stage_problems import Laying, SiteKey, Step
from domes_core.studies.pathway.supplies import Supply, supplies

Options = list[tuple[int, Supply]]
"""For one demand in one stage: the column of each supply."""


class Folded:
    """`sizes_kw` has the capacities at which to price the routes. The others are sized for all that lies beyond."""

    def __init__(
        self, ledger: Ledger, outline: Outline, frames: Sequence[Frame], sizes_kw: Mapping[int, float]
    ) -> None:
        self.ledger, self.outline, self.frames = ledger, outline, frames
        self.problems = ledger.stages.problems
        on_network = outline.roots.union(outline.above)
        self.options: list[dict[Place, Options]] = [
            {
                place: [(ledger.choice(), supply) for supply in supplies(problem, place, on_network)]
                for place in problem.demand_kw
                if place[0] not in outline.nodes
            }
            for problem in self.problems
        ]
        self.loads: dict[tuple[int, Place], list[tuple[int, np.ndarray]]] = defaultdict(list)
        """By stage and place: columns, each with the kW that it draws."""
        self.laid: dict[int, list[int]] = {}
        """By route: whether it has been laid or enlarged by each stage."""
        self._add_buildings()
        self._add_branches(sizes_kw)

    def _add_buildings(self) -> None:
        ledger = self.ledger
        needs: dict[SiteKey, dict[tuple[int, Place], Sum]] = defaultdict(lambda: defaultdict(list))
        for t, by_place in enumerate(self.options):
            for place, options in by_place.items():
                ledger.require([(column, 1.0) for column, _ in options], 1, 1)
                for column, supply in options:
                    self.frames[t].operating.append((np.array(column), supply.operating_cost))
                    self.frames[t].co2_t.append((np.array(column), supply.co2_t))
                    for name, size in supply.sizes.items():
                        needs[place[0], name][t, place].append((column, size))
                    for carrier, kw in supply.drawn_kw.items():
                        self.loads[t, (place[0], carrier)].append((column, kw))
        required = {key: site.least for sites in ledger.sites for key, site in sites.items() if site.required}
        for key in sorted({*needs, *(key for key in required if key[0] not in self.outline.nodes)}):
            sizes: dict[int, Sum] = defaultdict(list)
            most: dict[int, float] = defaultdict(float)
            for (t, _), terms in needs[key].items():
                sizes[t] += terms
                most[t] += max(size for _, size in terms)
            standing = ledger.plant(key, max([required.get(key, 0.0), *most.values()]), grows=False)
            for (t, _), terms in needs[key].items():
                ledger.require([*standing[t].built, *((column, -1.0) for column, _ in terms)], lower=0)
            for t, terms in sizes.items():
                ledger.require([*standing[t].size, *times(terms, -1)], lower=0)

    def _carried(self, values: np.ndarray | None) -> dict[int, float]:
        """By route: the capacity that it needs over all stages, in this solution or else with everyone connected."""
        routes, stages = self.problems[0].routes, range(len(self.problems))
        beyond: dict[Place, np.ndarray] = defaultdict(lambda: np.zeros((len(stages), *self.frames[0].time)))
        for (t, place), loads in self.loads.items():
            if values is None:
                beyond[place][t] += np.max([kw for _, kw in loads], axis=0)
            else:
                beyond[place][t] += sum(kw for column, kw in loads if values[column] > 0.5)
        needed = {}
        for place, (r, parent) in reversed(self.outline.above.items()):
            route, there = routes[r], np.ones(len(stages), bool)
            if values is not None and not route.existing:
                there = values[self.laid[r]] > 0.5 if r in self.laid else ~there
            if route.existing or beyond[place].any():
                carried = route.carry(beyond[place])
                needed[r] = carried.size.capacity_kw if carried.size else max(carried.peak_kw, route.least)
                beyond[parent, place[1]] += carried.drawn_kw * there[:, None, None]
        return needed

    def _add_branches(self, sizes_kw: Mapping[int, float]) -> None:
        ledger, stages, routes = self.ledger, range(len(self.problems)), self.problems[0].routes
        full_kw = self._carried(None)
        gate: dict[Place, list[int]] = {}
        """The nearest new line on the way to the root."""
        way: dict[Place, tuple[Place, float, list[int]]] = {root: (root, 1.0, []) for root in self.outline.roots}
        """The root, the kW sent from it for each that arrives, and the lines that exist on the way and may be full."""
        drawn: dict[tuple[int, Place], list[tuple[int, np.ndarray]]] = defaultdict(list)
        through: dict[tuple[int, int], list[tuple[int, np.ndarray]]] = defaultdict(list)

        def draw(t: int, place: Place, column: int, kw: np.ndarray) -> None:
            root, rise, narrow = way[place]
            drawn[t, root].append((column, rise * kw))
            for r in narrow:
                through[t, r].append((column, rise * kw))

        for place, (r, parent) in self.outline.above.items():
            if r not in full_kw:
                continue
            route, upstream = routes[r], gate.get((parent, place[1]))
            root, rise, narrow = way[parent, place[1]]
            tight = bool(route.existing) and full_kw[r] > route.existing
            way[place] = root, rise / float(route.efficiency.mean()), [*narrow, r] if tight else narrow
            kw = min(sizes_kw[r] if sizes_kw.get(r, 0.0) > route.existing else full_kw[r], route.most)
            if not route.existing or (tight and route.most > route.existing):
                self._add_line(r, kw)
            there = [ledger.one] * len(stages) if route.existing else self.laid[r]
            standing_kw = route.fitting(route.existing or kw).standing_kw if route.sizes else route.standing_kw
            for t in stages:
                if upstream and (standing_kw or not route.existing):
                    ledger.require([(upstream[t], 1.0), (there[t], -1.0)], lower=0)
                if standing_kw:
                    draw(t, place, there[t], standing_kw * route.correction)
            if nearest := upstream if route.existing else there:
                gate[place] = nearest
        for (t, place), loads in self.loads.items():
            for column, load_kw in loads:
                draw(t, place, column, load_kw)
        for t, by_place in enumerate(self.options):
            for (node, _), options in by_place.items():
                for carrier in sorted({c for _, supply in options for c in supply.drawn_kw if (node, c) in gate}):
                    users = [(column, -1.0) for column, supply in options if carrier in supply.drawn_kw]
                    ledger.require([(gate[node, carrier][t], 1.0), *users], lower=0)
        for (t, r), loads in through.items():
            hour = np.sum([kw for _, kw in loads], axis=0).argmax()
            room = [(self.laid[r][t], -sum(kw.flat[hour] for _, kw in loads))] if r in self.laid else []
            ledger.require([*((column, kw.flat[hour]) for column, kw in loads), *room], upper=routes[r].existing)
        self.fed = {root for _, root in drawn}
        for (t, root), loads in drawn.items():
            self._draw_from(self.frames[t], root, loads)

    def _add_line(self, r: int, kw: float) -> None:
        ledger, route = self.ledger, self.problems[0].routes[r]
        self.laid[r] = [ledger.choice() for _ in self.problems]
        for t, new in enumerate(ledger.steps(self.laid[r])):
            annual_cost = self.problems[t].routes[r].annual_cost(max(kw, route.least))
            ledger.buy(new, annual_cost, ledger.stages.scenario.networks[route.carrier], t)
            ledger.used["max_new_line_m", t] += times(new, route.length_m)

    def _draw_from(self, frame: Frame, root: Place, loads: list[tuple[int, np.ndarray]]) -> None:
        """Loads of one shape share a column, which keeps the hourly rows short."""
        alike: dict[bytes, tuple[np.ndarray, Sum]] = {}
        for column, kw in loads:
            if peak_kw := float(kw.max()):
                shape = kw / peak_kw
                alike.setdefault(shape.round(6).tobytes(), (shape, []))[1].append((column, peak_kw))
        problem, pumped = frame.problem, root not in frame.problem.joined(self.outline.routes)
        for shape, terms in alike.values():
            total = self.ledger.column()
            self.ledger.require([*terms, (total, -1.0)], 0, 0)
            frame.inflows[root[1]].append((np.full((1, 1, 1), total), -shape[None], [root[0]]))
            if pumped and root[1] in problem.pumps:
                side, kwh = problem.pumps[root[1]].sides["import"], problem.weight[:, None] * shape
                frame.operating.append((np.array(total), float((kwh * side.price).sum())))
                frame.co2_t.append((np.array(total), float((kwh * side.co2).sum()) / 1000))

    def read(self, values: np.ndarray, steps: Sequence[Step], margin: float) -> dict[int, float]:
        """Each line gets the size that its busiest stage needs. Returns those sizes, by route."""
        routes, sizes_kw = self.problems[0].routes, {}
        for r, kw in self._carried(values).items():
            route = routes[r]
            if r in self.laid and kw > route.existing and (laid := values[self.laid[r]] > 0.5).any():
                sizes_kw[r] = kw if route.sizes else max(kw * (1 + margin), LEAST_SIZE)
                steps[int(laid.argmax())].lines[route.street, route.carrier] = Laying(route.start, sizes_kw[r])
        return sizes_kw
