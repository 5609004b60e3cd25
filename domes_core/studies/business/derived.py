"""Scenarios in which it is settled who joins a network, and the search of one whose plan is then priced on another."""

import time
from collections.abc import Collection
from dataclasses import replace

from domes_core.business.ownership import supplies
from domes_core.results.audit import audit
from domes_core.results.plan import Plan
from domes_core.scenario.connecting import links, open_sites
from domes_core.scenario.schema import Node, Route, Scenario, Site, Street
from domes_core.search.methods.choose import Method, plan_of, search
from domes_core.search.state import Budget, SearchState
from domes_core.studies.runner import StudyRunner
from domes_core.studies.what_if.inputs import Inputs

_GRACE = 2.0
"""A search that has no plan when its time is up may go on for this many times as long."""


def is_host(scenario: Scenario, node: Node, network: str) -> bool:
    """Whether a building takes the network's own carrier, and its plants are there to feed the network too."""
    return network in node.demand and node.role == "plant_site" and scenario.networks[network].users_feed_in


def source_sites(scenario: Scenario, node: Node, network: str) -> dict[str, Site]:
    """The plants at a node that may feed the network."""
    if network in node.demand and not is_host(scenario, node, network):
        return {}
    return {
        name: site
        for name, site in open_sites(scenario, node).items()
        if supplies(scenario, node, scenario.technologies[name], network)
        if site.existing_size or (site.max_size and site.build != "forbidden")
    }


def may_join(scenario: Scenario, node: Node, network: str) -> bool:
    if not node.demand or node.connect.get(network) == "never" or is_host(scenario, node, network):
        return False
    made = (carrier for makes in links(scenario, node, network).values() for carrier in makes)
    return network in node.demand or any(carrier in node.demand for carrier in made)


def joined(scenario: Scenario, network: str, must: Collection[str], may: Collection[str] = ()) -> Scenario:
    """Of the buildings that may join, those in neither group never do."""

    def settled(node: Node) -> Node:
        if not may_join(scenario, node, network) or (node.id in may and node.id not in must):
            return node
        choice = "must" if node.id in must else "may" if source_sites(scenario, node, network) else "never"
        return node.model_copy(update={"connect": node.connect | {network: choice}})

    return scenario.model_copy(update={"nodes": tuple(map(settled, scenario.nodes))})


def only_along(scenario: Scenario, network: str, streets: Collection[int]) -> Scenario:
    """Nothing is added to the network on any other street."""

    def closed(street: Street) -> Street:
        route = street.lines.get(network, Route()).model_copy(update={"build": "forbidden"})
        return street.model_copy(update={"lines": street.lines | {network: route}})

    kept = tuple(street if s in streets else closed(street) for s, street in enumerate(scenario.streets))
    return scenario.model_copy(update={"streets": kept})


def streets_of(plan: Plan, network: str) -> set[int]:
    return {line.street for line in plan.lines if line.carrier == network}


def solve_within(runner: StudyRunner, inputs: Inputs, seed: int, span: tuple[float, float], text: str) -> Plan:
    """The search of `solve`, with this span's share of the time that the study has left."""
    start, end = span
    runner.report(start, text)
    problem = inputs.problem()
    seconds = max(runner.left_s * (end - start) / (1 - start), 1e-3)
    grace_s = min(_GRACE * seconds, max(runner.left_s - seconds, 0))
    budget = Budget(time.monotonic(), seconds, None, runner.cancelled, grace_s)
    run = SearchState(
        problem, runner, budget, lambda p: runner.report(start + (end - start) * min(p.elapsed_s / seconds, 1), text)
    )
    try:
        search(run, Method(seed=seed))
        return plan_of(run)
    finally:
        run.abandon()


def priced_on(inputs: Inputs, plan: Plan) -> Plan:
    """The plan as a design for these inputs, which have its energy prices: paid at their costs, and audited."""
    priced = replace(inputs.pay(plan), sized_for_it=True)
    audit(priced)
    return priced
