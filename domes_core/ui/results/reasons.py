"""Why a building or a street is connected, or is not, in a sentence. Nothing here is escaped yet."""

import math

from domes_core.results.plan import Plan
from domes_core.results.supply import supply_networks
from domes_core.scenario.frontage import service_lines
from domes_core.studies.zoning.appraisal import appraisal
from domes_core.studies.zoning.streets import street_margins
from domes_core.views import zoning
from domes_core.views.text import euros, in_sentence, label, number


def of_node(plan: Plan, node_id: str) -> list[str]:
    """One for each network that could meet a demand of the node."""
    node = next(node for node in plan.scenario.nodes if node.id == node_id)
    networks = [name for name, carrier in supply_networks(plan.scenario).items() if carrier in node.demand]
    return _named(plan, {name: _building(plan, name, node_id, node.connect.get(name)) for name in networks})


def of_street(plan: Plan, position: int) -> list[str]:
    """A service line has the reasons of its building."""
    scenario, found = plan.scenario, {}
    for name in supply_networks(scenario):
        if stretch := street_margins(plan, name).by_street.get(position):
            found[name] = zoning.why_street(plan, name, stretch)
    if not found and service_lines(scenario)[position]:
        ends = (scenario.streets[position].start, scenario.streets[position].end)
        return [sentence for end in ends for sentence in of_node(plan, end)]
    return _named(plan, found)


def _named(plan: Plan, sentences: dict[str, str]) -> list[str]:
    several = len(supply_networks(plan.scenario)) > 1
    return [f"{label(name)} network. " * several + sentence for name, sentence in sentences.items() if sentence]


def _building(plan: Plan, network: str, node: str, stated: str | None) -> str:
    found = appraisal(plan, network)
    if (cost := found.costs.get(node)) is None:
        return ""
    margin, plants = found.of_building(node), " and ".join(map(in_sentence, cost.own_plants))
    own = f"{f'its own {plants}' if plants else 'buying it'}, at {euros(cost.own_cost or 0)} a year"
    amount = euros(abs(margin.annual_eur)) if margin and math.isfinite(margin.annual_eur) else ""
    if cost.network == network:
        if cost.taken_kwh < 0:
            return f"Connected: it feeds {number(-cost.taken_kwh / 1e3)} MWh a year into the network."
        if margin is None or cost.own_cost is None:
            return "Connected: no plant that is allowed here could meet its demand." if margin else "Connected."
        if margin.annual_eur >= 0:
            return f"Connected: that saves the district {amount} a year against {own}."
        because = "because it must be" if stated == "must" else "although by this estimate it does not pay"
        return f"Connected {because}: that costs the district {amount} a year more than {own}."
    if cost.network:
        return f"Not connected: the {in_sentence(cost.network)} network supplies it."
    if stated == "never":
        return "Not connected: it is set to Will not connect."
    if node not in found.tree.branches:
        return "Not connected: no street on which a line is allowed leads here from a plant."
    if node in found.tree.sources:
        return "Not connected: it could feed a network, and the plan builds none from here."
    if margin is None:
        return "Not connected: no substation, or other plant that takes from the network, is allowed here."
    if not amount:
        return f"Not connected: {zoning.BEYOND}."
    if margin.annual_eur > 0:
        return f"Not connected, although that may save {amount} a year against {own}. Set it to Must connect to see."
    if margin.new_network:
        return f"Not connected: the best network that reaches it would lose {amount} a year. It does better with {own}."
    way = f"with {number(margin.way_m)} m of new line in the street, " * (margin.way_m >= 1)
    return f"Not connected: {way}the network would cost {amount} a year more than {own}."
