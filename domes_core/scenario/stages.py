"""A scenario in each stage of a pathway, and the years that a stage stands for."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from domes_core.errors import Fault
from domes_core.scenario.futures import in_future, subjects, unknown_names
from domes_core.scenario.locations import Location
from domes_core.scenario.schema import Asset, Node, Scenario, Site, Stage

RENOVATIONS = "max_renovations_a_year"
PACE = ("max_new_line_m", "max_investment", RENOVATIONS)
"""The keys of a stage that limit what it builds."""


def of_stage(position: int, stage: Stage) -> Location:
    return Location(f"Stage {stage.year}", ("stages", position))


def stage_faults(scenario: Scenario) -> Iterator[Fault]:
    """Years out of order, and names that lead nowhere. They keep no single-year plan from being made."""
    known = subjects(scenario) if scenario.stages else {}
    known |= {"co2_factors": list(scenario.carriers), "min_renewable_shares": list(scenario.networks)}
    for t, stage in enumerate(scenario.stages):
        if t and stage.year <= (before := scenario.stages[t - 1].year):
            mend = "List the stages by rising year, each year once."
            yield of_stage(t, stage).at("year").fault("conflict", f"It follows the stage of {before}.", mend)
        yield from unknown_names(stage, known, of_stage(t, stage), "stage")


def last_year(built_in: int, asset: Asset) -> int:
    return built_in + math.ceil(asset.lifetime_years) - 1


def works_until(site: Site, asset: Asset) -> float:
    """The last year of what exists. Of unknown age, it lasts for ever."""
    if site.until_year is not None:
        return site.until_year
    return math.inf if site.installed_year is None else last_year(site.installed_year, asset)


def at_stage(scenario: Scenario, stage: Stage) -> Scenario:
    """An ordinary scenario with the stage's figures and targets, and of today's plants those that still work."""

    def aged(node: Node) -> Node:
        gone = {
            name: site.model_copy(update={"existing_size": 0.0, "until_year": None, "installed_year": None})
            for name, site in node.technologies.items()
            if works_until(site, scenario.technologies[name]) < stage.year
        }
        return node.model_copy(update={"technologies": node.technologies | gone}) if gone else node

    then = in_future(scenario, stage, stage.co2_factors)
    asked = {
        name: then.networks[name].model_copy(update={"min_renewable_share": share})
        for name, share in stage.min_renewable_shares.items()
    }
    update = {
        "name": f"{scenario.name}, {stage.year}",
        "nodes": tuple(map(aged, then.nodes)),
        "networks": then.networks | asked,
        "co2_cap_t": scenario.co2_cap_t if stage.co2_cap_t is None else stage.co2_cap_t,
        "time": scenario.time.model_copy(update={"whole_year": False}),
        "stages": (),
    }
    return then.model_copy(update=update)


def pace_limits(scenario: Scenario, t: int) -> dict[str, float]:
    """By key, what the stage at this position may build in all."""
    stage, span = scenario.stages[t], Calendar.of(scenario).spans[t]
    limits = {key: limit for key in PACE if (limit := getattr(stage, key)) is not None}
    return {key: limit * (span if key == RENOVATIONS else 1) for key, limit in limits.items()}


@dataclass(frozen=True)
class Calendar:
    """Stages are positions. Investments fall at the start of a year, all else at its end, as in Eq. 3."""

    years: tuple[int, ...]
    """Of the stages, and then the first year after the pathway."""
    interest_rate: float

    @staticmethod
    def of(scenario: Scenario) -> "Calendar":
        """The last stage stands for as many years as the one before it, and an only stage for one."""
        years = [stage.year for stage in scenario.stages]
        after = 2 * years[-1] - years[-2] if len(years) > 1 else years[-1] + 1
        return Calendar((*years, after), scenario.interest_rate)

    @property
    def final(self) -> int:
        return len(self.years) - 2

    @property
    def spans(self) -> list[int]:
        return [later - year for year, later in pairwise(self.years)]

    def last_stage(self, until_year: float) -> int:
        """The last in whose year a plant works, or -1."""
        return sum(year <= until_year for year in self.years[:-1]) - 1

    def annuities(self, years: float) -> float:
        """What one EUR a year is worth at the start of so many years."""
        rate = self.interest_rate
        return -math.expm1(-years * math.log1p(rate)) / rate if rate else years

    def discount(self, year: int) -> float:
        return float((1 + self.interest_rate) ** (self.years[0] - year))

    def worth(self, first: int, last: int) -> float:
        """Of one EUR a year throughout these stages, at the start of the pathway."""
        return self.discount(self.years[first]) * self.annuities(self.years[last + 1] - self.years[first])

    def paying_off(self, first: int, last: int, lifetime_years: float) -> float:
        """The same for an annuity. What goes before the end of the pathway is paid off in full, however young it is."""
        whole = self.discount(self.years[first]) * self.annuities(lifetime_years)
        return max(self.worth(first, last), whole * (last < self.final))
