"""What a building's supply costs today: the energy and upkeep of the plant that it has."""

import re
from dataclasses import dataclass, replace

from domes_core.results.plan import Plan
from domes_core.results.reference import reference_case, reference_plant
from domes_core.scenario.edits.catalogue import add_standard, catalogue_of
from domes_core.scenario.schema import Node, Scenario

_WORDS = {
    "heat_pump": r"heat.?pump|w(ä|ae)rmepumpe|varmepumpe|\bwp\b",
    "biomass_boiler": r"pellet|wood|biomass|holz|hackschnitzel|træ",
    "oil_boiler": r"\boil|öl|\b(heiz)?oel|\bolie",
    "boiler": r"gas",
    "electric_boiler": r"electric|elektr|strom|nachtspeicher|elvarme",
}
"""How a building's `present_heating` names each of the catalogue's plants. The first that fits counts."""


@dataclass(frozen=True)
class Today:
    cost: float | None = None
    """EUR a year."""
    plant: str | None = None
    assumed: bool = False


def todays_supply(plan: Plan, carrier: str) -> dict[str, Today]:
    """By node. It has its largest existing plant, else what its `present_heating` names, else the reference's.

    Nothing is assumed of a building on a line that exists, since it may be a customer already.
    """
    bare = plan.scenario.model_copy(update={"nodes": (), "streets": ()})
    needing = [node for node in plan.scenario.nodes if carrier in node.demand]
    for name in {_named(node) for node in needing} & catalogue_of(bare).everything.technologies.keys():
        bare = bare if name in bare.technologies else _with_standard(plan, bare, str(name))
    paid_for = {name: plant.model_copy(update={"grant_share": 1.0}) for name, plant in bare.technologies.items()}
    bare = bare.model_copy(update={"technologies": paid_for})
    piped = {end for n in plan.lines if n.existing_kw and n.carrier not in _bought(bare) for end in (n.start, n.end)}
    found = {}
    for node in needing:
        existing = {
            name: site.existing_size
            for name, site in node.technologies.items()
            if site.existing_size and carrier in bare.technologies[name].conversions
        }
        name = max(existing, key=existing.__getitem__, default=None) or _named(node)
        if assumed := not (name or node.present_heating.strip() or node.id in piped):
            name = reference_plant(plan.scenario, node, carrier, float(plan.year.demand_kw(node.demand[carrier]).max()))
        cost = None if name is None else _running_cost(plan, bare, node, carrier, name)
        found[node.id] = Today() if cost is None else Today(cost, name, assumed)
    return found


def _bought(scenario: Scenario) -> set[str]:
    return {name for name, carrier in scenario.carriers.items() if carrier.import_price is not None}


def _named(node: Node) -> str | None:
    return next((name for name, words in _WORDS.items() if re.search(words, node.present_heating, re.IGNORECASE)), None)


def _with_standard(plan: Plan, scenario: Scenario, name: str) -> Scenario:
    """Unless it follows weather that the plan does not have."""
    fields = catalogue_of(scenario).everything.technologies[name].hourly_fields()
    known = all(not isinstance(value, str) or value in plan.year.columns for _, _, value, _ in fields)
    return add_standard(scenario, "technologies", name) if known else scenario


def _running_cost(plan: Plan, bare: Scenario, node: Node, carrier: str, name: str) -> float | None:
    alone = node.model_copy(update={"demand": {carrier: node.demand[carrier]}})
    case = reference_case(
        replace(plan, scenario=bare.model_copy(update={"nodes": (alone,), "reference": {carrier: name}}))
    )
    return None if case.gaps else case.annual_cost
