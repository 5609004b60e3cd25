"""The layouts worth breeding from, kept diverse, and what has been learnt about the cost of whole on/off states."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from random import Random

import numpy as np

from domes_core.model.candidate_index import candidate_index
from domes_core.model.problem import Layout, Problem
from domes_core.search.evaluation import Evaluation
from domes_core.search.settings import PopulationSettings


class Population:
    def __init__(self, problem: Problem, settings: PopulationSettings) -> None:
        self.settings = settings
        self.problem, self.index = problem, candidate_index(problem)
        self.members: list[Evaluation] = []
        """Cheapest first."""
        self._gaps: dict[Hashable, list[float]] = defaultdict(list)

    def _niche(self, evaluation: Evaluation) -> Hashable:
        """Layouts are alike with the same converters at their plant sites, and the same kinds in their buildings."""
        sites = (self.problem.sites[s] for s in evaluation.layout.sites)
        return frozenset(
            (site.technology.name, site.node if site.node in self.index.hubs else None)
            for site in sites
            if site.technology.inputs and not site.technology.store
        )

    def add(self, evaluation: Evaluation) -> None:
        niches: Counter[Hashable] = Counter()
        layouts: set[Layout] = set()
        ranked, self.members = sorted([*self.members, evaluation], key=lambda member: member.cost), []
        for member in ranked:
            niche = self._niche(member)
            if (
                member.layout not in layouts
                and niches[niche] < self.settings.per_niche
                and len(self.members) < self.settings.size
            ):
                layouts.add(member.layout)
                niches[niche] += 1
                self.members.append(member)

    def beaten_by(self, evaluation: Evaluation, share: float) -> bool:
        """Whether it is cheaper than the best member by more than this share."""
        return not self.members or evaluation.cost < self.members[0].cost - share * abs(evaluation.cost)

    def pick(self, rng: Random, spent: float) -> Evaluation:
        """Each member in turn is taken with a probability that grows as the budget is spent."""
        greed = np.interp(spent, (0, 1), (self.settings.first_greed, self.settings.last_greed))
        return next((member for member in self.members if rng.random() < greed), self.members[0])

    def bulk(self, layout: Layout) -> int:
        """How many plants and stores with hourly flows are on a line, and so in one large program.

        A substation alone has no choice, and is no part of that program. A plant beside it is.
        """
        sites, joined = self.problem.sites, self.problem.joined(layout.routes)
        joined |= {
            (sites[s].node, c) for s in layout.sites & self.index.substations for c in sites[s].technology.outputs
        }
        used = (sites[s] for s in layout.sites - self.index.substations if sites[s].technology.inputs)
        return sum(any((site.node, c) in joined for c in site.technology.carriers) for site in used)

    def _switched(self, layout: Layout) -> Counter[Hashable]:
        """The units with on/off states, counted by what decides how dear those states are."""
        sites = [self.problem.sites[s] for s in layout.sites]
        stores = {(site.node, *site.technology.outputs) for site in sites if site.technology.store}
        return Counter(
            (
                site.technology.name,
                site.node in self.index.users,
                any((site.node, c) in stores for c in site.technology.outputs),
            )
            for site in sites
            if site.technology.switched
        )

    def learn(self, parent: Evaluation, child: Evaluation) -> None:
        """The relaxed cost flatters some units, such as one with no store beside it. Note by how much."""
        added = self._switched(child.layout) - self._switched(parent.layout)
        if len(added) == 1 and parent.feasible and child.feasible:
            ((kind, count),) = added.items()
            self._gaps[kind].append(max(child.gap - parent.gap, 0) / count)

    def expected_gap(self, parent: Evaluation, layout: Layout) -> float:
        """A hopeful guess at what whole states will add to a child's relaxed cost."""
        before, after = self._switched(parent.layout), self._switched(layout)
        own = self.settings
        kept = own.same_gap if before == after else own.more_gap if before <= after else own.other_gap * bool(after)
        gap = parent.gap * kept
        learnt = {kind: sorted(gaps)[len(gaps) // own.learnt_rank] for kind, gaps in self._gaps.items()}
        return gap * parent.feasible + sum(
            own.learnt_gap * learnt.get(kind, 0.0) * count for kind, count in (after - before).items()
        )
