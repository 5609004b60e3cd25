"""How a plan stands against a council's rules, in words. All text is plain."""

from collections.abc import Mapping

from domes_core.results.plan import NO_SIZE, Plan
from domes_core.results.rules import renewable_shares
from domes_core.scenario.rules import share_unstated
from domes_core.views.text import in_sentence, label, node_label


def percent(share: float) -> str:
    """Rounded down, so that a share that is too low never looks enough."""
    return f"{int(1000 * share + 0.01) / 10:g} %"


def share_sentences(plan: Plan, shares: Mapping[str, float] | None = None) -> list[str]:
    """One for each network that a plant site feeds."""
    said = []
    for carrier, share in (renewable_shares(plan) if shares is None else shares).items():
        least = plan.scenario.networks[carrier].min_renewable_share
        asked = f" (the least allowed is {percent(least)})" if least else ""
        said.append(f"The {label(carrier).lower()} network runs on {percent(share)} renewable and waste energy{asked}.")
        if unstated := [f"the {in_sentence(name)}" for name in unstated_shares(plan, carrier)]:
            said.append(f"That counts none of {' or '.join(unstated)}, for which no share is stated.")
    return said


def unstated_shares(plan: Plan, carrier: str) -> list[str]:
    """The technologies that feed a network, and count as not renewable only by default."""
    scenario = plan.scenario
    users = {node.id for node in scenario.nodes if carrier in node.demand}
    built = {unit.technology for unit in plan.units if unit.node not in users and unit.size > NO_SIZE}
    return [
        name
        for name, plant in scenario.technologies.items()
        if name in built and carrier in plant.makes and share_unstated(scenario, plant)
    ]


def in_force(plan: Plan) -> list[str]:
    """The other rules that the plan was held to."""
    scenario = plan.scenario
    said = [
        f"Each plant site of the {label(carrier).lower()} network can do without its largest plant."
        for carrier, network in scenario.networks.items()
        if network.backup
    ]
    nodes = {node.id: node for node in scenario.nodes}
    idle = [u for u in plan.units if u.size <= NO_SIZE and nodes[u.node].technologies[u.technology].build == "forced"]
    if idle:
        more = f" and {len(idle) - 1:,} more" * (len(idle) > 1)
        said.append(
            f"Forced without a least size: {label(idle[0].technology)} at {node_label(nodes[idle[0].node])}{more}. The "
            "plan pays the fixed cost, but builds no size there. Give a least size to have one built."
        )
    if scenario.no_new_fossil_in_buildings:
        said.append("No fossil plant is built or enlarged in a building.")
    if scenario.simultaneity < 1:
        said.append(
            "A building's own plants and service line are sized to its design peak: its generated profile's peak over "
            f"a simultaneity of {scenario.simultaneity:g}."
        )
    return said
