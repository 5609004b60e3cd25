"""From one stage to the next: what was built becomes what exists."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from domes_core.results.pathway.path import is_laid
from domes_core.results.plan import Exchange, Line, Plan
from domes_core.scenario.schema import HOURS, LATEST_YEAR, Node, Route, Scenario, Street
from domes_core.scenario.sizes.table import service_streets
from domes_core.scenario.stages import at_stage, last_year, works_until

SPECK = 1e-6
"""What was built with no size at all exists with this one, so that it is not paid for again."""


def next_scenario(scenario: Scenario, plans: tuple[Plan, ...]) -> Scenario:
    """That of the stage after these plans."""
    stage = scenario.stages[len(plans)]
    then = at_stage(scenario, stage)
    if not plans:
        return then
    before, built_in = plans[-1], scenario.stages[len(plans) - 1].year
    units = {(unit.node, unit.technology): unit for unit in before.units}
    connected = _connected(before)

    def handed_over(node: Node, was: Node) -> Node:
        sites, offers = dict(node.technologies), dict(node.connections)
        for name, site in node.technologies.items():
            if unit := units.get((node.id, name)):
                plant = scenario.technologies[name]
                until = works_until(was.technologies[name], plant) if unit.existing_size else last_year(built_in, plant)
                if until >= stage.year:
                    update = {"existing_size": max(unit.size, SPECK), "installed_year": None}
                    sites[name] = site.model_copy(
                        update=update | {"until_year": until if until < LATEST_YEAR else None}
                    )
        for carrier, offer in node.connections.items():
            if (node.id, carrier) in connected:
                paid = {"fixed_cost": 0.0, "cost_per_kw": 0.0, "max_kw": max(connected[node.id, carrier], SPECK)}
                offers[carrier] = offer.model_copy(update=paid)
        return node.model_copy(update={"technologies": sites, "connections": offers})

    nodes = tuple(map(handed_over, then.nodes, before.scenario.nodes))
    return then.model_copy(update={"nodes": nodes, "streets": _streets(before)})


def _connected(plan: Plan) -> dict[tuple[str, str], float]:
    return {(e.node, e.carrier): e.connection_kw for e in plan.exchanges if e.connection_kw is not None}


def with_connections(plan: Plan, earlier: tuple[Plan, ...]) -> Plan:
    """A grid connection that is paid for keeps its size, however little of it this stage needs."""
    exchanges, idle = {(e.node, e.carrier): e for e in plan.exchanges}, np.zeros((len(plan.days), HOURS))
    for key, kw in _connected(earlier[-1]).items() if earlier else ():
        exchanges[key] = replace(exchanges.get(key, Exchange(*key, idle, idle)), connection_kw=kw)
    return replace(plan, exchanges=tuple(exchanges.values()))


def _streets(plan: Plan) -> tuple[Street, ...]:
    """A line that exists flows the way of its street, which is turned round to suit it, or else listed twice."""
    scenario, streets, twins = plan.scenario, [], []
    on_street: dict[int, list[Line]] = defaultdict(list)
    for line in plan.lines:
        on_street[line.street].append(line)
    closed = dict.fromkeys(scenario.networks, Route(build="forbidden"))
    for s, (street, leads_in) in enumerate(zip(scenario.streets, service_streets(scenario), strict=True)):
        routes = dict(street.lines)
        for line in filter(is_laid, on_street[s]):
            update = {"existing_kw": max(line.capacity_kw, SPECK), "build": "forbidden"}
            routes[line.carrier] = routes.get(line.carrier, Route()).model_copy(update=update)
        one_way = [line for line in on_street[s] if not scenario.networks[line.carrier].bidirectional]
        against = {line.carrier: routes[line.carrier] for line in one_way if line.start != street.start}
        turned = {"start": street.end, "end": street.start, "path": street.path[::-1]}
        if against and len(against) < len(one_way):
            twins.append(street.model_copy(update=turned | {"lines": closed | against, "service": leads_in}))
            routes |= {carrier: closed[carrier] for carrier in against}
            streets.append(street.model_copy(update={"lines": routes, "service": leads_in}))
        else:
            streets.append(street.model_copy(update={"lines": routes, **(turned if against else {})}))
    return (*streets, *twins)
