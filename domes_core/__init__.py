"""DOMES plans the plants, stores and networks of a district together.

The names below are the public interface. They are imported on first use, so that `domes --help` is quick.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "load": "api",
    "solve": "api",
    "pareto": "api",
    "PaperSettings": "search.settings",
    "check_year": "studies.full_year.check",
    "make_it_hold": "studies.full_year.check",
    "sweep": "studies.what_if.sweep_and_futures",
    "compare_futures": "studies.what_if.sweep_and_futures",
    "study_days": "studies.what_if.paper_studies",
    "study_settings": "studies.what_if.paper_studies",
    "street_margins": "studies.zoning.streets",
    "pathway": "studies.pathway.search",
    "write_pathway": "results.pathway.files",
    "read_pathway": "results.pathway.files",
    "bill_of_quantities": "ordering.bill",
    "business_case": "business.case",
    "household_bills": "studies.business.households",
    "compare_variants": "studies.business.variants",
    "best_for_operator": "studies.business.operator_network",
    "write_plan": "results.files",
    "read_plan": "results.files",
    "export": "exports.files",
    "to_xarray": "exports.arrays",
    "to_geodataframes": "exports.geo",
    "Scenario": "scenario.schema",
    "Plan": "results.plan",
    "DomesError": "errors",
    "ScenarioError": "errors",
    "InfeasibleError": "errors",
    "NoPlanFoundError": "errors",
    "AuditError": "errors",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
