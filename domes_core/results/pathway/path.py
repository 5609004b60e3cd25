"""A plan for each stage, and what the whole path costs."""

from dataclasses import dataclass, field
from functools import cached_property

from domes_core.results.costs import purchases
from domes_core.results.plan import Line, Plan
from domes_core.scenario.geometry import street_lengths_m
from domes_core.scenario.schema import Asset, Scenario
from domes_core.scenario.stages import Calendar, last_year, works_until

NOISE = 1e-5
"""A size that grows by less has not been enlarged."""


@dataclass(frozen=True)
class Work:
    """Something that a stage builds or enlarges. Money is EUR."""

    year: int
    kind: str
    """`unit`, `line` or `connection`."""
    name: str
    """The technology or the carrier."""
    node: str | None
    street: int | None
    """Position among the streets of the pathway's scenario."""
    size: float
    """What is added to a plant, the capacity of a connection, or the metres of a line."""
    investment: float
    """After any grant."""
    grant: float
    annuity: float
    upkeep: float
    """Both are for each year in which it stands."""
    lifetime_years: float
    last_stage: int
    """Position of the last stage in which it stands."""


@dataclass(frozen=True, eq=False)
class Pathway:
    """What to build when. In a stage's plan, all that earlier stages built counts as existing."""

    scenario: Scenario = field(repr=False)
    plans: tuple[Plan, ...] = field(repr=False)
    """One for each of the scenario's stages."""
    notes: tuple[str, ...] = ()

    @property
    def years(self) -> tuple[int, ...]:
        return tuple(stage.year for stage in self.scenario.stages)

    @cached_property
    def works(self) -> tuple[Work, ...]:
        """All that is built, by rising year."""
        calendar, found = Calendar.of(self.scenario), []
        for year, plan in zip(self.years, self.plans, strict=False):
            found += _works(self.scenario, calendar, year, plan)
        return tuple(found)

    @cached_property
    def discounted_cost(self) -> float:
        """EUR at the start of the first stage: all investment, upkeep and operation, less the residual value."""
        calendar = Calendar.of(self.scenario)
        cost = sum(calendar.worth(t, t) * plan.operating_cost for t, plan in enumerate(self.plans))
        for work in self.works:
            stages = self.years.index(work.year), work.last_stage
            cost += work.upkeep * calendar.worth(*stages)
            cost += work.annuity * calendar.paying_off(*stages, work.lifetime_years)
        return cost

    @property
    def residual_value(self) -> float:
        """EUR at the end of the pathway: the annuities that are still to come on what it has built."""
        calendar = Calendar.of(self.scenario)
        return sum(
            work.annuity * calendar.annuities(max(work.year + work.lifetime_years - calendar.years[-1], 0))
            for work in self.works
            if work.last_stage == calendar.final
        )


def carried_cost(path: Pathway, t: int) -> float:
    """EUR a year in a stage for the annuities and upkeep of what earlier stages built."""
    return sum(w.annuity + w.upkeep for w in path.works if w.year < path.years[t] and w.last_stage >= t)


def is_laid(line: Line) -> bool:
    """Whether its plan lays or enlarges it."""
    return not line.existing_kw or line.capacity_kw > line.existing_kw + NOISE


def street_of(scenario: Scenario, plan: Plan, line: Line) -> int:
    """Among the pathway's streets. A stage has a street twice where two networks flow against each other."""
    if line.street < len(scenario.streets):
        return line.street
    twin = plan.scenario.streets[line.street]
    shape = ({twin.start, twin.end}, twin.length_m, set(twin.path))
    return next(s for s, at in enumerate(scenario.streets) if ({at.start, at.end}, at.length_m, set(at.path)) == shape)


def _works(scenario: Scenario, calendar: Calendar, year: int, plan: Plan) -> list[Work]:
    nodes, lengths_m = {node.id: node for node in plan.scenario.nodes}, street_lengths_m(scenario)
    parts: list[tuple[str | None, int | None, float, Asset, int, bool]] = []
    for unit in plan.units:
        plant, site = scenario.technologies[unit.technology], nodes[unit.node].technologies[unit.technology]
        last = calendar.last_stage(works_until(site, plant) if unit.existing_size else last_year(year, plant))
        parts.append((unit.node, None, unit.size - unit.existing_size, plant, last, not unit.existing_size))
    for line in plan.lines:
        s, laid = street_of(scenario, plan, line), is_laid(line)
        parts.append((None, s, lengths_m[s] * laid, scenario.networks[line.carrier], calendar.final, laid))
    for exchange in plan.exchanges:
        if exchange.connection_kw is not None:
            offer = nodes[exchange.node].connections[exchange.carrier]
            kw = exchange.connection_kw * bool(offer.fixed_cost or offer.cost_per_kw)
            parts.append((exchange.node, None, kw, offer, calendar.final, False))
    return [
        Work(year, p.kind, p.name, node, s, size, p.investment, p.grant, p.annual_cost - upkeep, upkeep, life, last)
        for p, (node, s, size, asset, last, new) in zip(purchases(plan), parts, strict=True)
        for upkeep, life in [(asset.om_share * (p.investment + p.grant), asset.lifetime_years)]
        if new or size > NOISE or p.annual_cost > NOISE
    ]
