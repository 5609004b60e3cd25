"""Grade every street of a plan, built or not."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace
from functools import lru_cache

from domes_core.errors import refuse
from domes_core.results.margins import Margin, StreetMargins, Stretch
from domes_core.results.plan import Plan
from domes_core.results.supply import supply_networks
from domes_core.scenario.frontage import Frontage
from domes_core.scenario.geometry import street_lengths_m
from domes_core.studies.zoning.appraisal import Appraisal, appraisal
from domes_core.studies.zoning.street_tree import Branch


def street_margins(plan: Plan, network: str | None = None) -> StreetMargins:
    """What each street saves or costs a year on a network, against its buildings' own best supply.

    By default the network is the one that could meet the most demand. The power grid cannot be graded.
    """
    offered = supply_networks(plan.scenario)
    if (network := network or next(iter(offered), "")) not in offered:
        mend = f"Give one of {', '.join(offered)}." if offered else "Add a network of pipes that can meet a demand."
        raise refuse(f"Network {network}".strip(), "No building could choose between it and its own supply.", mend)
    return _graded(plan, network)


def all_margins(plan: Plan) -> list[StreetMargins]:
    """For each network that can be graded."""
    return [_graded(plan, network) for network in supply_networks(plan.scenario)] if plan.scenario.streets else []


@lru_cache(maxsize=4)
def _graded(plan: Plan, network: str) -> StreetMargins:
    found, frontage, streets = appraisal(plan, network), Frontage(plan.scenario), plan.scenario.streets
    tree, names, lengths_m = found.tree, frontage.names, street_lengths_m(plan.scenario)
    home = {node: s for node in found.costs if (s := _home(found, frontage, node)) is not None}
    branch_on = {branch.street: branch for branch in tree.branches.values() if branch.parent}
    homes, needed = set(home.values()), set[int]()
    for s in homes:
        branch = branch_on.get(s)
        while branch and branch.parent and branch.street not in needed and names[branch.street] == names[s]:
            needed.add(branch.street)
            branch = branch.parent
    keys, parts = dict[int, Hashable](), defaultdict[Hashable, list[int]](list)
    for s in (s for s in range(len(streets)) if s in homes or not frontage.service[s]):
        reached = s in tree.routes and streets[s].start in tree.branches
        spare = reached and s not in tree.lines and s not in needed  # None of its own buildings needs this part.
        keys[s] = frontage.block[s] if spare or not names[s] else names[s], s in tree.lines, reached, spare
        parts[keys[s]].append(s)
    standing: dict[Hashable, list[str]] = defaultdict(list)
    for node, s in home.items():
        standing[keys[s]].append(node)
    linking = _linking(found)
    stretches = []
    for key, positions in parts.items():
        built, buildings = positions[0] in tree.lines, standing[key]
        links = built and any(s in linking or s not in branch_on for s in positions)
        stretches.append(
            Stretch(
                names[positions[0]],
                tuple(positions),
                built,
                sum(lengths_m[s] for s in positions),
                tuple(buildings),
                sum(found.costs[node].network == network for node in buildings),
                sum(found.costs[node].demand_kwh for node in buildings),
                _margin(found, positions, branch_on, buildings, links),
                links,
            )
        )
    return StreetMargins(network, found.carrier, tuple(stretches), plan.fingerprint)


def _home(found: Appraisal, frontage: Frontage, node: str) -> int | None:
    """The last street on the way to a building that is no service line. If there is none, its service line."""
    branch = own = found.tree.branches.get(node)
    while branch and branch.parent and frontage.service[branch.street]:
        branch = branch.parent
    if branch and branch.parent:
        return branch.street
    return own.street if own and own.parent else frontage.street_of.get(node)


def _linking(found: Appraisal) -> set[int]:
    """The streets on the way from the largest source of each network to its others."""
    streets = set()
    for sources in found.tree.sources.values():
        for node in sources:
            branch = found.tree.branches[node]
            while branch.parent:
                streets.add(branch.street)
                branch = branch.parent
    return streets


def _margin(
    found: Appraisal, positions: list[int], branch_on: dict[int, Branch], buildings: list[str], links: bool
) -> Margin | None:
    tree, first = found.tree, found.plan.scenario.streets[positions[0]]
    if positions[0] not in tree.routes or first.start not in tree.branches:
        return None
    root, branches = tree.branches[first.start].root, [branch_on[s] for s in positions if s in branch_on]
    if links:
        return found.whole(root)
    if branches and branches[0].line:
        return found.without(branches)
    spare = [s for s in positions if s not in branch_on]
    margin = found.with_more(branches, [node for node in buildings if node in found.joining])
    cost = found.with_spare(spare, root)
    way_m = margin.way_m + sum(tree.routes[s].length_m for s in spare)
    return replace(margin, annual_eur=margin.annual_eur - cost, way_m=way_m) if spare else margin
