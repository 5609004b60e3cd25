"""What an export says of the business case: the figures for the assumptions and variants that it was given."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from domes_core.business.case import BusinessCase, case_of
from domes_core.business.files import stored_assumptions
from domes_core.business.households import Household
from domes_core.business.ownership import network_of
from domes_core.business.variants import Variants, read_variants
from domes_core.errors import refuse
from domes_core.results.plan import Plan
from domes_core.scenario.business import Business
from domes_core.studies.business.households import household_bills


@dataclass(frozen=True, eq=False)
class BusinessParts:
    plan: Plan
    terms: Business
    variants: Variants | None = None

    @cached_property
    def network(self) -> str | None:
        return network_of(self.plan.scenario, self.terms, self.plan)

    @cached_property
    def case(self) -> BusinessCase | None:
        return case_of(self.plan, self.terms)

    @cached_property
    def households(self) -> list[Household]:
        return household_bills(self.case) if self.case else []


def stored_parts(folder: Path, plan: Plan) -> list[Business | Variants]:
    return [part for part in (stored_assumptions(folder, plan), read_variants(folder, plan)) if part is not None]


def split_off(plan: Plan, studies: list[object]) -> tuple[BusinessParts, list[object]]:
    """The parts among the studies, and the other studies. Of several sets of assumptions, the last counts."""
    terms, variants, others = plan.scenario.business, None, []
    for study in studies:
        if isinstance(study, BusinessCase | Variants) and study.fingerprint != plan.fingerprint:
            place = f"Studies ({type(study).__name__})"
            raise refuse(place, "This is of another plan.", "Make it again, or leave it out.")
        if isinstance(study, BusinessCase | Business):
            terms = study if isinstance(study, Business) else study.assumptions
        elif isinstance(study, Variants):
            variants = study
        else:
            others.append(study)
    return BusinessParts(plan, terms, variants), others
