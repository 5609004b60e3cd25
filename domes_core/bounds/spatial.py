"""The half of the relaxation that knows where things are: every site and line, with mean flows over groups of hours.

A linear equation that holds in every hour holds for the means. Where a factor varies within a group, its largest or
smallest value there makes the equation an inequality.
"""

from collections import defaultdict
from collections.abc import Hashable

import numpy as np

from domes_core.bounds.hour_groups import HourGroups
from domes_core.bounds.networks import Network
from domes_core.bounds.pooled import Fleet, Relaxation
from domes_core.bounds.streets import is_closed
from domes_core.model.linear import LinearTerms, scaled
from domes_core.model.problem import Place
from domes_core.model.technologies import Conversion

Unit = tuple[Fleet, int]
"""A fleet, and the position of a site in it."""


class Map:
    """Adds itself to the relaxation's program."""

    def __init__(self, relaxation: Relaxation, groups: HourGroups) -> None:
        self.pooled, self.problem, self.lp = relaxation, relaxation.problem, relaxation.lp
        self.groups = groups
        self.shape = self.groups.shape
        self.lp.subject = "map"
        self.first_column, self.first_row = int(self.lp.columns("first", upper=0)), int(self.lp.rows("first", (), []))
        """All before them belong to the pooled half. No row from here on depends on the fleets' ranges."""
        self.ties: list[np.ndarray] = []
        """The rows that add the map's flows up to those of the pooled half."""
        self.made: dict[Place, LinearTerms] = defaultdict(list)
        """By plants; `released` is by stores."""
        self.released: dict[Place, LinearTerms] = defaultdict(list)
        self.bought: dict[Place, LinearTerms] = defaultdict(list)
        self.taken: dict[Place, dict[Hashable, np.ndarray]] = defaultdict(dict)
        """By the unit that takes it, or the gate that sells it."""
        self.outputs: dict[Fleet, dict[str, np.ndarray]] = {}
        self.on: dict[Fleet, np.ndarray] = {}
        self.units: dict[str, list[Unit]] = defaultdict(list)
        """By carrier: those that give it."""
        self.networks: list[Network] = []
        for name, fleet in relaxation.fleets.items():
            self.lp.subject = "map", name
            self._add_fleet(fleet)
        for carrier in self.problem.scenario.carriers:
            self.lp.subject = "map", carrier
            self._add_gates(carrier)
            network = Network(relaxation, self.groups, carrier)
            self.networks.append(network)
            self._add_balances(carrier, network)
            for i, origins in enumerate(self._origins(carrier) if network.sent else ()):
                self.lp.subject = "forest", carrier, i
                self._add_reach(carrier, network, origins)
            for fleet, i in self.units[carrier]:
                if is_closed(self.problem, (fleet.sites[i].node, carrier)):
                    self._add_own_use(carrier, fleet, i)

    @property
    def offset(self) -> float:
        """What its cost is, beyond that of its columns."""
        return -sum(route.cost_per_size * route.existing for route in self.problem.routes)

    def _split(self, name: Hashable, count: int, whole: LinearTerms) -> np.ndarray:
        """The mean flows of `count` places, which add up to those of an hourly flow of the pooled half."""
        parts = self.lp.columns(name, (count, *self.shape))
        rows = self.lp.rows(("sum", name), self.shape, [(part, -1.0) for part in parts], 0, 0)
        self.lp.add_to(rows[self.groups.of], scaled(whole, self.groups.share))
        self.ties.append(rows)
        return parts

    def _add_fleet(self, fleet: Fleet) -> None:
        lp, technology, count = self.lp, fleet.technology, len(fleet.sites)
        shape, sizes = (count, *self.shape), fleet.sizes[:, None]
        inputs = {c: self._split(("input", c), count, terms) for c, terms in fleet.inputs.items()}
        outputs = {c: self._split(("output", c), count, terms) for c, terms in fleet.outputs.items()}
        for i, site in enumerate(fleet.sites):
            for carrier, columns in inputs.items():
                self.taken[site.node, carrier][fleet, i] = columns[i]
            for carrier, columns in outputs.items():
                self.units[carrier].append((fleet, i))
                (self.released if technology.store else self.made)[site.node, carrier].append((columns[i], 1.0))
        self.outputs[fleet] = outputs
        if source := technology.source:
            lp.rows(
                "available",
                shape,
                [(outputs[source.carrier], 1.0), (sizes, -self.groups.mean(source.available))],
                upper=0,
            )
        if store := technology.store:
            charge, discharge = inputs[store.carrier], outputs[store.carrier]
            # It never charges and discharges in the same hour.
            rates = [(charge, 1 / store.charge_rate), (discharge, 1 / store.discharge_rate)]
            lp.rows("rates", shape, [*rates, (sizes, -1.0)], upper=0)
            cycle = lp.rows("cycle", (count,), [], upper=0)
            lp.add_to(cycle[:, None], scaled(store.added([(charge, 1.0)], [(discharge, 1.0)]), -self.groups.of_year))
        if technology.conversion:
            self._add_converters(fleet, technology.conversion, inputs, outputs)

    def _add_converters(
        self, fleet: Fleet, conversion: Conversion, inputs: dict[str, np.ndarray], outputs: dict[str, np.ndarray]
    ) -> None:
        lp, load = self.lp, outputs[conversion.rated]
        lp.rows("most_load", load.shape, [(load, 1.0), (fleet.sizes[:, None], -1.0)], upper=0)
        on: LinearTerms = [(self._split("on", len(load), fleet.on), 1.0)] if conversion.switched else []
        if on:
            self.on[fleet], most = on[0][0], np.array([site.most for site in fleet.sites])
            lp.rows("enough_on", load.shape, [(load, 1.0), *scaled(on, -most[:, None])], upper=0)
            lp.rows("on_if_built", load.shape, [*on, (fleet.runs[:, None], -1.0)], upper=0)
        drawn: dict[str, LinearTerms] = {c: [(inputs[c], 1.0)] for c in conversion.inputs}
        for carrier, gains in conversion.gain.items():
            # An hour's output is its correction times a sum that is not negative, so the best hour's terms bound it.
            strength, offset_kw = (
                sum(gains.values()) + abs(conversion.offset_kw[carrier]),
                conversion.offset_kw[carrier],
            )
            if strength.min() > 0 or offset_kw.min() >= 0:
                best = self.groups.best_hours(strength)
                made = [(columns, factor.flat[best]) for columns, factor in conversion.made(carrier, drawn, on)]
                lp.rows(("best", carrier), load.shape, [*made, (outputs[carrier], -1.0)], lower=0)

    def _add_gates(self, carrier: str) -> None:
        for _, sign, nodes, traded in (t for t in self.pooled.traded if t.carrier == carrier):
            parts = self._split(("trade", sign, nodes[0]), len(nodes), [(traded, 1.0)])
            for node, columns in zip(nodes, parts, strict=True):
                if sign > 0:
                    self.bought[node, carrier].append((columns, 1.0))
                else:
                    self.taken[node, carrier]["gate"] = columns

    def _add_balances(self, carrier: str, network: Network) -> None:
        places = {*self.made, *self.released, *self.bought, *self.taken, *self.problem.demand_kw}
        for node in sorted({node for node, c in places if c == carrier}.union(network.net)):
            place, net = (node, carrier), network.net[node]
            terms = self.made[place] + self.released[place] + self.bought[place] + net
            terms += [(columns, -1.0) for columns in self.taken[place].values()]
            demand = self.groups.mean(self.problem.demand_kw.get(place, 0.0))
            network.flow_rows.append(self.lp.rows(("balance", node), self.shape, terms, lower=demand))
            if net and self.problem.keeps_to_itself(place):
                network.flow_rows.append(self.lp.rows(("no_feed_in", node), self.shape, net, lower=0))

    def _origins(self, carrier: str) -> list[set[Unit]]:
        """For each forest, the plants from which it grows, besides the gates. Any choice is valid.

        Where the carrier can be bought, a renewable is none: it would make a root of its node for nothing. The
        technology with the highest fixed cost gets a forest of its own, or a cheap plant beside each user would hide
        the lines that it needs.
        """
        bought = any(c == carrier and terms for (_, c), terms in self.bought.items())
        plants = {
            (fleet, i)
            for fleet, i in self.units[carrier]
            if (fleet.sites[i].node, carrier) not in self.problem.demand_kw
            if fleet.technology.conversion or (fleet.technology.source and not bought)
        }
        origins = [plants, set()] if plants and bought else [plants]
        if len({fleet.sites[i].node for fleet, i in plants}) > 1:
            dearest = max(
                (fleet for fleet, _ in plants), key=lambda fleet: (fleet.sites[0].fixed_cost, fleet.technology.name)
            )
            own = {unit for unit in plants if unit[0] is dearest}
            origins += [own] * (own != plants)
        return origins

    def _add_reach(self, carrier: str, network: Network, origins: set[Unit]) -> None:
        """Users that no line reaches from a gate or from one of these plants are supplied by the other units.

        If none of those can feed the network, that holds for each user and its own. And a converter that needs the
        carrier, where nothing else makes it, runs only if it is reached.
        """
        problem, lp, groups = self.problem, self.lp, self.groups
        gates = {node for (node, c), terms in self.bought.items() if c == carrier and terms}
        plants: dict[int, list[int]] = defaultdict(list)
        others: dict[int, list[Unit]] = defaultdict(list)
        for fleet, i in self.units[carrier]:
            if (fleet, i) in origins:
                plants[fleet.sites[i].node].append(fleet.runs[i])
            else:
                others[fleet.sites[i].node].append((fleet, i))
        reached = network.add_forest(gates, plants)

        users = [node for node, c in problem.demand_kw if c == carrier]
        making = {node for node, units in others.items() if any(not fleet.technology.store for fleet, _ in units)}
        feeding = {node for node in others if not is_closed(problem, (node, carrier))}
        shared = not feeding.isdisjoint(making.union(users))
        for j, (served, nodes) in enumerate([(users, list(others))] if shared else [([u], [u]) for u in users]):
            demand = {user: groups.mean(problem.demand_kw[user, carrier]) for user in served}
            needed = sum(demand.values(), np.zeros(self.shape))
            terms: LinearTerms = [(reached[user], kw) for user, kw in demand.items()]
            released: LinearTerms = []
            for fleet, i in (unit for node in nodes for unit in others[node]):
                (released if fleet.technology.store else terms).append((self.outputs[fleet][carrier][i], 1.0))
            lp.rows(("grouped", j), self.shape, terms + released, lower=needed)
            if released:  # Over a year, a store gives nothing.
                lp.add_to(lp.rows(("yearly", j), (1,), [], needed @ groups.of_year), scaled(terms, groups.of_year))
        if feeding.isdisjoint(making):
            for name, fleet in self.pooled.fleets.items():
                if fleet.technology.conversion and _needs(fleet.technology.conversion, carrier):
                    tied = [i for i, site in enumerate(fleet.sites) if site.node not in making]
                    nodes = [fleet.sites[i].node for i in tied]
                    lp.rows(("piped", name), (len(tied),), [(fleet.runs[tied], 1.0), (reached[nodes], -1.0)], upper=0)

    def _add_own_use(self, carrier: str, fleet: Fleet, i: int) -> None:
        """A unit that cannot feed a network gives no more than its node takes, and nothing unless it runs.

        For one that is switched, demand times state is at most a level times the state, plus the demand above that.
        """
        lp, groups, place = self.lp, self.groups, (fleet.sites[i].node, carrier)
        lp.subject = "own_use", place, fleet.technology.name
        kw = self.problem.demand_kw.get(place, np.zeros(groups.of.shape))
        given: LinearTerms = [(self.outputs[fleet][carrier][i], 1.0)]
        # A store does not charge while it gives.
        for unit, columns in self.taken[place].items():
            given += [] if fleet.technology.store and unit == (fleet, i) else [(columns, -1.0)]
        mean = groups.mean(kw)
        lp.rows("runs", self.shape, [*given, (fleet.runs[i], -mean)], upper=0)
        if fleet in self.on:
            for j, level in enumerate((mean, kw.flat[groups.best_hours(kw)])):
                above = groups.mean(np.maximum(kw - level[groups.of], 0))
                lp.rows(j, self.shape, [*given, (self.on[fleet][i], -level), (fleet.runs[i], -above)], upper=0)
        if self.released[place] and not fleet.technology.store:
            terms = [*given, *self.released[place], (fleet.runs[i], -mean)]
            lp.add_to(lp.rows("yearly", (1,), [], upper=0), scaled(terms, groups.of_year))


def _needs(conversion: Conversion, carrier: str) -> bool:
    """Whether it stands still without this carrier."""
    gives_unfed = any(kw.max() > 0 for kw in conversion.offset_kw.values())
    return conversion.inputs == (carrier,) and not gives_unfed
