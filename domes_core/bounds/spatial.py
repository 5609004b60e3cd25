"""The half of the relaxation that knows where things are: every site and line, with mean flows over groups of hours.

A linear equation that holds in every hour holds for the means. Where a factor varies within a group, its largest or
smallest value there makes the equation an inequality.
"""

from collections import defaultdict
from collections.abc import Hashable

import numpy as np

from domes_core.bounds.pooled import Fleet, Relaxation
from domes_core.model.candidate_index import candidate_index
from domes_core.model.linear import LinearTerms, scaled
from domes_core.model.problem import Place, Problem
from domes_core.model.technologies import Conversion
from domes_core.scenario.schema import HOURS

MOST_PEAKS = 8
"""Hours that get a group of their own, because they size plants and lines."""
MOST_PATH_COLUMNS = 20_000
"""Beyond this many users times routes, only the weaker rows tie users to lines."""


def group_hours(problem: Problem) -> np.ndarray:
    """A group for each (day, hour). Any grouping is valid; hours alike in sun and demand make the bound tight."""
    none = np.zeros((len(problem.days), HOURS))
    sun = sum((site.most * site.technology.source.available for site in problem.sites if site.technology.source), none)
    load = sum(problem.demand_kw.values(), none)
    groups = 4 * np.digitize(sun, np.array([0.02, 0.2, 0.5]) * np.max(sun)) + np.digitize(
        load, np.quantile(load, [0.25, 0.5, 0.8])
    )
    peaks: dict[int, float] = defaultdict(float)
    for kw in problem.demand_kw.values():
        peaks[int(kw.argmax())] += kw.max()
    for i, hour in enumerate(sorted(peaks, key=lambda hour: -peaks[hour])[:MOST_PEAKS]):
        groups.flat[hour] = -1 - i
    return np.unique(groups, return_inverse=True)[1].reshape(none.shape)


def add_map(relaxation: Relaxation) -> None:
    _Map(relaxation)


class _Map:
    def __init__(self, relaxation: Relaxation) -> None:
        self.pooled, self.problem, self.lp = relaxation, relaxation.problem, relaxation.lp
        self.group = group_hours(self.problem)
        weight = np.broadcast_to(relaxation.weight, self.group.shape)
        hours = np.bincount(self.group.ravel(), weight.ravel())
        self.shape = (len(hours),)
        self.share, self.of_year = weight / hours[self.group], hours / hours.sum()
        self.entering: dict[Place, LinearTerms] = defaultdict(list)
        self.made: dict[Place, LinearTerms] = defaultdict(list)
        """By plants; `released` is by stores."""
        self.released: dict[Place, LinearTerms] = defaultdict(list)
        for name, fleet in relaxation.fleets.items():
            self.lp.subject = "map", name
            self._add_fleet(fleet)
        for carrier in self.problem.scenario.carriers:
            self.lp.subject = "map", carrier
            self._add_gates(carrier)
            self._add_flows(carrier)
            self._add_reach(carrier)
        self.lp.subject = "map"
        for place in sorted({*self.entering, *self.problem.demand_kw}):
            demand = self._mean(self.problem.demand_kw.get(place, 0.0))
            self.lp.rows(place, self.shape, self.entering[place], lower=demand)

    def _mean(self, values: np.ndarray | float) -> np.ndarray:
        return np.bincount(self.group.ravel(), (self.share * values).ravel())

    def _best_hours(self, values: np.ndarray) -> np.ndarray:
        """For each group, the flat position of its highest value."""
        return np.array([np.where(self.group == g, values, -np.inf).argmax() for g in range(self.shape[0])])

    def _split(self, name: Hashable, count: int, whole: LinearTerms) -> np.ndarray:
        """The mean flows of `count` places, which add up to those of an hourly flow of the pooled half."""
        parts = self.lp.columns(name, (count, *self.shape))
        rows = self.lp.rows(("sum", name), self.shape, [(part, -1.0) for part in parts], 0, 0)
        self.lp.add_to(rows[self.group], scaled(whole, self.share))
        return parts

    def _add_fleet(self, fleet: Fleet) -> None:
        lp, technology, count = self.lp, fleet.sites[0].technology, len(fleet.sites)
        shape, sizes = (count, *self.shape), fleet.sizes[:, None]
        inputs = {c: self._split(("input", c), count, terms) for c, terms in fleet.inputs.items()}
        outputs = {c: self._split(("output", c), count, terms) for c, terms in fleet.outputs.items()}
        for i, site in enumerate(fleet.sites):
            for carrier, columns in inputs.items():
                self.entering[site.node, carrier].append((columns[i], -1.0))
            for carrier, columns in outputs.items():
                self.entering[site.node, carrier].append((columns[i], 1.0))
                (self.released if technology.store else self.made)[site.node, carrier].append((columns[i], 1.0))
        if source := technology.source:
            lp.rows(
                "available", shape, [(outputs[source.carrier], 1.0), (sizes, -self._mean(source.available))], upper=0
            )
        if store := technology.store:
            charge, discharge = inputs[store.carrier], outputs[store.carrier]
            lp.rows("charge_rate", shape, [(charge, 1.0), (sizes, -store.charge_rate)], upper=0)
            lp.rows("discharge_rate", shape, [(discharge, 1.0), (sizes, -store.discharge_rate)], upper=0)
            cycle = lp.rows("cycle", (count,), [], upper=0)
            lp.add_to(cycle[:, None], scaled(store.added([(charge, 1.0)], [(discharge, 1.0)]), -self.of_year))
        if technology.conversion:
            self._add_converters(fleet, technology.conversion, inputs, outputs)

    def _add_converters(
        self, fleet: Fleet, conversion: Conversion, inputs: dict[str, np.ndarray], outputs: dict[str, np.ndarray]
    ) -> None:
        lp, load = self.lp, outputs[conversion.rated]
        lp.rows("most_load", load.shape, [(load, 1.0), (fleet.sizes[:, None], -1.0)], upper=0)
        on: LinearTerms = [(self._split("on", len(load), fleet.on), 1.0)] if conversion.switched else []
        if on:
            lp.rows("enough_on", load.shape, [(load, 1.0), *scaled(on, -fleet.most[:, None])], upper=0)
            lp.rows("on_if_built", load.shape, [*on, (fleet.built[:, None], -1.0)], upper=0)
        drawn: dict[str, LinearTerms] = {c: [(inputs[c], 1.0)] for c in conversion.inputs}
        for carrier, gains in conversion.gain.items():
            # An hour's output is its correction times a sum that is not negative, so the best hour's terms bound it.
            strength, offset_kw = (
                sum(gains.values()) + abs(conversion.offset_kw[carrier]),
                conversion.offset_kw[carrier],
            )
            if strength.min() > 0 or offset_kw.min() >= 0:
                best = self._best_hours(strength)
                made = [(columns, factor.flat[best]) for columns, factor in conversion.made(carrier, drawn, on)]
                lp.rows(("best", carrier), load.shape, [*made, (outputs[carrier], -1.0)], lower=0)

    def _add_gates(self, carrier: str) -> None:
        for _, sign, nodes, traded in (t for t in self.pooled.traded if t.carrier == carrier):
            parts = self._split(("trade", sign, nodes[0]), len(nodes), [(traded, 1.0)])
            for node, columns in zip(nodes, parts, strict=True):
                self.entering[node, carrier].append((columns, sign))

    def _add_flows(self, carrier: str) -> None:
        """A line's capacity is at least its mean flow, and it loses at least its least share."""
        problem, lp, money = self.problem, self.lp, self.pooled.money
        net: dict[int, LinearTerms] = defaultdict(list)
        for r, route in enumerate(problem.routes):
            if route.carrier == carrier:
                per_kw, paid_kw, least = route.cost_per_size, route.existing, route.least
                if route.sizes:  # The cheapest size is paid for in the forest.
                    per_kw, paid_kw = route.least_cost_per_kw, route.cheapest.capacity_kw
                    least = paid_kw
                capacity = lp.columns(("capacity", r), (), money * per_kw, least, route.most)
                self.pooled.offset -= money * per_kw * paid_kw
                for start, end in ((route.start, route.end), (route.end, route.start))[: 1 + route.two_way]:
                    sent = lp.columns(("sent", r, start), self.shape)
                    lp.rows(("capacity", r, start), self.shape, [(sent, 1.0), (capacity, -1.0)], upper=0)
                    net[start].append((sent, -1.0))
                    net[end].append((sent, route.efficiency.max()))
        for node, terms in net.items():
            self.entering[node, carrier] += terms
            if problem.keeps_to_itself((node, carrier)):
                lp.rows(("no_feed_in", node), self.shape, terms, lower=0)

    def _add_reach(self, carrier: str) -> None:
        """Users that no line reaches from a root are supplied from elsewhere: in each hour, and yearly without stores.

        If nothing but the roots can feed the network, that holds for each user and its own plants.
        """
        problem, lp, roots = self.problem, self.lp, self.pooled.roots[carrier]
        users = [node for node, c in problem.demand_kw if c == carrier and node not in roots]
        reached = dict(zip(users, self._add_forest(carrier, users), strict=True))
        afar = [node for node, c in {**self.made, **self.released} if c == carrier and node not in roots]
        shared = any(
            candidate_index(problem).leaving[n, carrier] and not problem.keeps_to_itself((n, carrier)) for n in afar
        )
        for i, (served, suppliers) in enumerate([(users, afar)] if shared else [([user], [user]) for user in users]):
            demand = {user: self._mean(problem.demand_kw[user, carrier]) for user in served}
            needed = sum(demand.values(), np.zeros(self.shape))
            terms: LinearTerms = [(reached[user], kw) for user, kw in demand.items()]
            terms += [term for node in suppliers for term in self.made[node, carrier]]
            yearly = lp.rows(("yearly", i), (1,), [], lower=needed @ self.of_year)
            lp.add_to(yearly, scaled(terms, self.of_year))
            terms += [term for node in suppliers for term in self.released[node, carrier]]
            lp.rows(("grouped", i), self.shape, terms, lower=needed)

    def _add_forest(self, carrier: str, users: list[int]) -> np.ndarray:
        """Whether each user is reached. The lines that reach them hold a forest that grows from the roots."""
        problem, lp, roots, money = self.problem, self.lp, self.pooled.roots[carrier], self.pooled.money
        leaving_from = candidate_index(problem).leaving
        nodes = range(len(problem.scenario.nodes))
        arcs = [(r, start, end) for start in nodes for r, end in leaving_from[start, carrier] if end not in roots]
        streets = {route.street: route for route in problem.routes if route.carrier == carrier}
        self.pooled.offset += money * sum(route.fixed_cost for route in streets.values() if route.forced)
        costs = [money * problem.routes[r].fixed_cost * (not problem.routes[r].forced) for r, _, _ in arcs]
        used = lp.columns("arcs", (len(arcs),), costs, upper=1)
        reached = lp.columns("reached", (len(users),), upper=1)
        entering, leaving = defaultdict(list), defaultdict(list)
        for a, (_, start, end) in enumerate(arcs):
            entering[end].append(a)
            leaving[start].append(a)
        for a, (_, start, end) in enumerate(arcs):
            if start not in roots:
                feeding = [b for b in entering[start] if arcs[b][1] != end]
                lp.rows(("fed", a), (), [(used[feeding], 1.0), (used[a], -1.0)], lower=0)
        for user, column in zip(users, reached, strict=True):
            lp.rows(("reached", user), (), [(used[entering[user]], 1.0), (column, -1.0)], lower=0)
        if 0 < len(users) * len(arcs) <= MOST_PATH_COLUMNS:
            paths = lp.columns("paths", (len(arcs), len(users)))
            lp.rows("on_forest", paths.shape, [(paths, 1.0), (used[:, None], -1.0)], upper=0)
            for node in sorted({*entering, *leaving} - roots):
                ends: LinearTerms = [(paths[a], 1.0) for a in entering[node]] + [
                    (paths[a], -1.0) for a in leaving[node]
                ]
                lp.rows(("path", node), (len(users),), [*ends, (reached, -1.0 * np.equal(users, node))], 0, 0)
        return reached
