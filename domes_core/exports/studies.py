"""What goes into an export besides the plan: its studies and its bill of quantities."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from domes_core.errors import Fault, ScenarioError
from domes_core.exports.business import BusinessParts, split_off, stored_parts
from domes_core.exports.pathway import stage_of
from domes_core.exports.study_tables import study_tables
from domes_core.ordering.bill import Bill, bill_of_quantities
from domes_core.results.margins import StreetMargins
from domes_core.results.pathway.path import Pathway
from domes_core.results.plan import Plan
from domes_core.results.what_if import Study, read_studies
from domes_core.results.year_check import YearCheck, read_check
from domes_core.views import ordering, what_if, year
from domes_core.views import pathway as roadmap
from domes_core.views.section import Section


def stored_studies(folder: Path, plan: Plan) -> list[object]:
    """Those in the plan's folder that were made of this very plan."""
    check = read_check(folder, plan)
    return [*([] if check is None else [check]), *read_studies(folder, plan), *stored_parts(folder, plan)]


@dataclass(frozen=True)
class Extras:
    check: YearCheck | None
    studies: list[Study]
    bill: Bill | None
    business: BusinessParts
    no_bill: str = ""
    """Why the lines cannot be sized. The plan is exported all the same."""
    margins: tuple[StreetMargins, ...] = ()
    pathway: Pathway | None = None
    """One of whose stages the plan is."""

    def roadmap(self) -> list[Section]:
        return [] if self.pathway is None else [roadmap.section(self.pathway)]

    def study_sections(self) -> list[Section]:
        return [*([] if self.check is None else [year.section(self.check)]), *map(what_if.section, self.studies)]

    def study_sheets(self) -> list[Section]:
        """The same words, over tables of unrounded numbers."""
        studies: list[YearCheck | Study] = [*filter(None, [self.check]), *self.studies]
        sections = zip(self.study_sections(), studies, strict=True)
        return [replace(section, tables=study_tables(study)) for section, study in sections]

    def order_section(self) -> Section:
        return Section(ordering.TITLE, [self.no_bill]) if self.bill is None else ordering.section(self.bill)


def extras(plan: Plan, given: Iterable[object] = ()) -> Extras:
    """Without a bill among them, the lines are sized as the plan's scenario says."""
    given = list(given)
    for path in (path for path in given if isinstance(path, Pathway)):
        stage_of(path, plan)
        return replace(extras(plan, [other for other in given if other is not path]), pathway=path)
    check, studies, bill, margins = None, [], None, []
    business, given = split_off(plan, list(given))
    for study in given:
        place = f"Studies ({type(study).__name__})"
        if not isinstance(study, YearCheck | Study | Bill | StreetMargins):
            mend = "Give a list of what check_year, sweep, compare_futures and the like return."
            raise ScenarioError([Fault(place, "This is not a study.", mend)])
        if study.fingerprint not in ("", plan.fingerprint):
            raise ScenarioError([Fault(place, "This is of another plan.", "Make it again, or leave it out.")])
        if isinstance(study, YearCheck):
            check = study
        elif isinstance(study, Bill):
            bill = study
        elif isinstance(study, StreetMargins):
            margins.append(study)
        else:
            studies.append(study)
    try:
        return Extras(check, studies, bill or bill_of_quantities(plan), business, margins=tuple(margins))
    except ScenarioError as error:
        return Extras(check, studies, None, business, f"The lines cannot be sized. {error}", tuple(margins))
