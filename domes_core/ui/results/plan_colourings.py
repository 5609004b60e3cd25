"""The list of colourings on the Results map. To add one, add a function to `OFFERS`."""

from collections.abc import Callable, Iterable
from functools import partial

from domes_core.results.plan import Plan
from domes_core.results.supply import supply_networks
from domes_core.scenario.edits.network_edits import laid_as
from domes_core.scenario.schema import Cable
from domes_core.views import colourings, zoning
from domes_core.views.colourings import Colouring, Paint, by_figure
from domes_core.views.text import in_sentence, label


def _supply(plan: Plan) -> Iterable[Colouring]:
    for carrier in colourings.supplied_demands(plan.scenario):
        yield Colouring(f"{label(carrier)} supply", partial(colourings.supply, plan, carrier))


def grades_title(plan: Plan, network: str) -> str:
    return zoning.TITLE + f": {in_sentence(network)}" * (len(supply_networks(plan.scenario)) > 1)


def _grades(plan: Plan) -> Iterable[Colouring]:
    def paint(network: str) -> Paint:
        from domes_core.studies.zoning.streets import street_margins

        return colourings.grades(street_margins(plan, network))

    for network in supply_networks(plan.scenario) if plan.scenario.streets else ():
        yield Colouring(grades_title(plan, network), partial(paint, network))


def _costs(plan: Plan) -> Iterable[Colouring]:
    def paint(carrier: str) -> Paint:
        from domes_core.studies.own_supply import building_costs

        costs = building_costs(plan, carrier)
        return by_figure({node: 1000 * one.cost / one.demand_kwh for node, one in costs.items()}, "€/MWh")

    for carrier in colourings.supplied_demands(plan.scenario):
        yield Colouring(f"Cost of {in_sentence(carrier)}", partial(paint, carrier))


def _sizes(plan: Plan) -> Iterable[Colouring]:
    for network in dict.fromkeys(line.carrier for line in plan.lines):
        kind = "cable" if isinstance(laid_as(plan.scenario, network), Cable) else "pipe"
        yield Colouring(f"{label(network)} {kind} size", partial(colourings.line_sizes, plan, network))


OFFERS: list[Callable[[Plan], Iterable[Colouring]]] = [
    _supply,
    _grades,
    _costs,
    lambda plan: colourings.of_scenario(plan.scenario),
    _sizes,
]
"""Each gives the colourings that suit a plan. `by_figure` paints a figure of each building, with its legend."""


def of_plan(plan: Plan) -> list[Colouring]:
    return [colouring for offer in OFFERS for colouring in offer(plan)]
