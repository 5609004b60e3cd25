"""What a pathway adds to the map layers of one of its stages: the year of each line, plant and building."""

from collections.abc import Mapping

import pandas as pd

from domes_core.errors import refuse
from domes_core.results.pathway.path import Pathway, street_of
from domes_core.results.plan import Plan
from domes_core.results.supply import main_demand, supplies


def stage_of(path: Pathway, plan: Plan) -> int:
    for t in reversed(range(len(path.plans))):
        if (path.plans[t].fingerprint, path.plans[t].scenario.name) == (plan.fingerprint, plan.scenario.name):
            return t
    raise refuse("Studies (Pathway)", "The plan is none of its stages.", "Export one of its `plans`.")


def add_years(layers: Mapping[str, pd.DataFrame], plan: Plan, path: Pathway) -> None:
    """A `year` is the last in which something was built there, and empty if the pathway has built nothing."""
    t, carrier = stage_of(path, plan), main_demand(plan.scenario)
    works = [work for work in path.works if work.year <= path.years[t] and work.last_stage >= t]
    laid = {(work.street, work.name): work.year for work in works if work.kind == "line"}
    built = {(work.node, work.name): work.year for work in works if work.kind == "unit"}
    measures = {name for name, plant in plan.scenario.technologies.items() if plant.saved_share}
    joined: dict[str, int] = {}
    for year, then in zip(path.years[: t + 1], path.plans, strict=False):
        found = supplies(then, carrier) if carrier else {}
        joined = {node: joined.get(node, year) for node, supply in found.items() if supply.network}
    changed = {work.node: work.year for work in works}
    renovated = {work.node: work.year for work in works if work.kind == "unit" and work.name in measures}
    ids = list(layers["nodes"]["node"])
    for layer, column, years in (
        ("lines", "year", [laid.get((street_of(path.scenario, plan, line), line.carrier)) for line in plan.lines]),
        ("plants", "year", [built.get((unit.node, unit.technology)) for unit in plan.units]),
        ("nodes", "year", [changed.get(node) for node in ids]),
        ("nodes", "connected_year", [joined.get(node) for node in ids]),
        ("nodes", "renovated_year", [renovated.get(node) for node in ids]),
    ):
        layers[layer][column] = pd.array(years, dtype="Int64")
