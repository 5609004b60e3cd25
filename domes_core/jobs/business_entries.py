"""The business case's two searches as the app runs them: each reads a plan's folder, and stores its result there."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from domes_core.business.variants import Variant, Variants, read_variants, write_variants
from domes_core.errors import DomesError
from domes_core.results.files import read_plan
from domes_core.studies.business.operator_network import best_for_operator
from domes_core.studies.business.variants import compare_variants
from domes_core.studies.runner import Report


def variants_study(plan_folder: Path, report: Report, cancelled: Callable[[], bool], **arguments: Any) -> None:
    plan = read_plan(plan_folder)
    found = compare_variants(plan, on_progress=report, cancelled=cancelled, **arguments)
    if cancelled() and read_variants(plan_folder, plan):
        raise DomesError("It was cancelled, and the comparison that was made earlier stays.")
    report(1, "Storing the variants")
    write_variants(found, plan_folder)


def operator_study(plan_folder: Path, report: Report, cancelled: Callable[[], bool], **arguments: Any) -> None:
    plan = read_plan(plan_folder)
    best = best_for_operator(plan, on_progress=report, cancelled=cancelled, **arguments)
    found = Variants(plan.fingerprint, arguments["network"], (Variant("operator", plan=best),))
    write_variants(found, plan_folder, "operator")
