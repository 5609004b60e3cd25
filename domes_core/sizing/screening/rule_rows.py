"""A council's rules in the screening LP, for one island. All but the roof may be broken at a price."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from domes_core.model.linear import LinearTerms, scaled
from domes_core.model.lp_builder import LpBuilder
from domes_core.model.problem import Layout, Place, Problem
from domes_core.scenario.schema import DAYS, HOURS
from domes_core.sizing.penalties import shortfall_prices


class RuleRows:
    """`sizes` are the columns of the units, and `given` their net outputs and the imports, by place and unit."""

    def __init__(
        self,
        lp: LpBuilder,
        problem: Problem,
        sizes: Mapping[int, np.ndarray],
        given: Mapping[Place, dict[int | None, LinearTerms]],
    ) -> None:
        self.lp, self.problem, self.sizes = lp, problem, sizes
        self.given = {place: units for place, units in given.items() if place not in problem.rules.users}
        self.slack: LinearTerms = []

    def add(self, layout: Layout, demands: Iterable[Place]) -> LinearTerms:
        """Returns the price of what is broken."""
        problem, rules, at = self.problem, self.problem.rules, defaultdict(list)
        for s, column in self.sizes.items():
            at[problem.sites[s].node].append((column, problem.sites[s].technology))
        on_line = problem.joined(layout.routes) - problem.unconnected
        for node, carrier in (place for place in demands if place in rules.design_kw and place not in on_line):
            terms = [(column, technology.firm.get(carrier, 0.0)) for column, technology in at[node]]
            self._at_least(("design", node, carrier), (), terms, rules.design_kw[node, carrier])
        for node in rules.roof_m2.keys() & at.keys():
            self.lp.subject = "roof", node
            self.lp.rows("roof", (), [(column, t.roof_m2) for column, t in at[node]], upper=rules.roof_m2[node])
        for carrier, share in rules.min_share.items():
            self._add_share(carrier, share)
        for place in (place for place in self.given if place[1] in rules.backup):
            self._add_backup(place)
        return self.slack

    def _at_least(self, subject: tuple, shape: tuple[int, ...], terms: LinearTerms, least: float) -> None:
        self.lp.subject, price = subject, shortfall_prices(self.problem)[0]
        missing = self.lp.columns("missing", shape, price)
        self.slack.append((missing, price))
        self.lp.rows("rule", shape, [*terms, (missing, 1.0)], lower=least)

    def _add_share(self, carrier: str, share: float) -> None:
        problem, above = self.problem, []
        for s, terms in (unit for place, units in self.given.items() if place[1] == carrier for unit in units.items()):
            plant = None if s is None else problem.sites[s].technology
            if not (plant and plant.store):
                own = plant.renewable_share if plant else problem.scenario.carriers[carrier].renewable_share
                above += scaled(terms, (own - share) * problem.weight[:, None] / DAYS)
        if above:
            self._at_least(("share", carrier), (), above, 0)

    def _add_backup(self, place: Place) -> None:
        sites, units = self.problem.sites, {s: terms for s, terms in self.given[place].items() if s is not None}
        load = [term for terms in units.values() for term in scaled(terms, -1)]
        plants = [s for s in units if not sites[s].technology.store]
        for out in plants:
            others = [(self.sizes[s], sites[s].technology.standby(place[1])) for s in plants if s != out]
            self._at_least(("backup", out, place[1]), (len(self.problem.days), HOURS), load + others, 0)
