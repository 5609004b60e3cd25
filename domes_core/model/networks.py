"""Lines along streets: Eq. 27-29, their losses in Eq. 6, standard sizes and pumps."""

from collections.abc import Callable

import numpy as np

from domes_core.model.frame import Frame, Group, NodeTerms, all_hours, each
from domes_core.model.lines import LineCandidate, LineSize


def add_lines(frame: Frame, group: Group, carrier: str) -> None:
    """Eq. 27 and 29: one capacity bounds the power sent, either way on a two-way line."""
    routes = group.parts
    starts, ends = [route.start for route in routes], [route.end for route in routes]
    efficiency = each(route.efficiency for route in routes)
    directions = {"forward": (starts, ends)} | ({"backward": (ends, starts)} if routes[0].two_way else {})
    terms: NodeTerms = []
    for direction, (senders, receivers) in directions.items():
        sent = frame.flow(group, direction, upper=all_hours(each(route.most for route in routes)))
        frame.require("line_capacity", f"{group.name}, {direction}", [(sent, 1), (all_hours(group.size), -1)], upper=0)
        terms += [(sent, -1, senders), (sent, efficiency, receivers)]
    if routes[0].sizes:
        choice, standing_kw = _add_sizes(frame, group)
    else:
        choice, standing_kw = group.built[:, None], each([route.standing_kw] for route in routes)
    if any(route.stands_to_lose for route in routes):
        terms += _add_standing_loss(frame, group, choice, standing_kw)
    frame.inflows[carrier] += terms

    nodes = sorted({*starts, *ends})
    if users := [node for node in nodes if frame.problem.keeps_to_itself((node, carrier))]:
        frame.require_at("no_feed_in", group.name, users, terms, lower=0)
    if apart := [node for node in nodes if (node, carrier) in frame.problem.unconnected]:
        frame.require_at("unconnected", group.name, apart, terms, upper=0)
    if carrier in frame.problem.pumps:
        _add_pumps(frame, carrier, terms, set(nodes).difference(users))
    _add_one_direction(frame, group)


def _add_sizes(frame: Frame, group: Group) -> tuple[np.ndarray, np.ndarray]:
    """A line that is built has exactly one standard size, which gives its capacity, its cost and its standing loss."""
    options = max(len(route.sizes) for route in group.parts)

    def table(figure: Callable[[LineCandidate, LineSize], float]) -> np.ndarray:
        return each([figure(r, size) for size in r.sizes] + [0.0] * (options - len(r.sizes)) for r in group.parts)

    chosen = frame.variable((group.name, "chosen"), group.positions, (options,), 0, table(lambda *_: 1.0), binary=True)
    _require_sum(frame, "one_size", group, group.built, chosen, 1.0)
    _require_sum(frame, "standard_capacity", group, group.size, chosen, table(lambda _, size: size.capacity_kw))
    frame.capital.append((chosen, table(lambda route, size: size.annual_cost - route.fixed_cost)))
    return chosen, table(lambda _, size: size.standing_kw)


def _require_sum(
    frame: Frame, name: str, group: Group, total: np.ndarray, choice: np.ndarray, figures: np.ndarray | float
) -> None:
    """Each line's `total` is the figure of its choice."""
    frame.lp.add_to(frame.require(name, group.name, [(total, -1)], 0, 0)[:, None], [(choice, figures)])


def _add_standing_loss(frame: Frame, group: Group, choice: np.ndarray, standing_kw: np.ndarray) -> NodeTerms:
    """It is missed in every hour, whatever flows."""
    standing = frame.variable((group.name, "standing"), group.positions)
    _require_sum(frame, "standing_loss", group, standing, choice, standing_kw)
    sides = zip(*(route.loss_shares for route in group.parts), strict=True)
    correction = group.parts[0].correction
    return [(all_hours(standing), -side[0][1] * correction, [node for node, _ in side]) for side in sides]


def _add_pumps(frame: Frame, carrier: str, terms: NodeTerms, nodes: set[int]) -> None:
    """Pumps are paid for all that each node feeds in."""
    problem = frame.problem
    sources = {problem.sites[s].node for s in frame.layout.sites if carrier in problem.sites[s].technology.outputs}
    sources |= {problem.gates[g].node for g in frame.layout.gates if problem.gates[g].carrier == carrier}
    if feeding := sorted(sources & nodes):
        fed = frame.variable(("pumped", carrier), feeding, frame.time)
        frame.require_at("pumping", carrier, feeding, [*terms, (fed, 1, feeding)], lower=0)
        side, weight = problem.pumps[carrier].sides["import"], problem.weight[:, np.newaxis]
        frame.operating.append((fed, weight * side.price))
        frame.co2_t.append((fed, weight * side.co2 / 1000))


def _add_one_direction(frame: Frame, group: Group) -> None:
    """Eq. 28: a one-way line is built in at most one direction, and a forced one in exactly one."""
    opposite, built = frame.problem.opposite, dict(zip(group.positions, group.built, strict=True))
    if pairs := [r for r in group.positions if opposite.get(r, -1) > r and opposite[r] in built]:
        both = [(np.array([built[r] for r in side]), 1) for side in (pairs, [opposite[r] for r in pairs])]
        forced = each(1 if frame.problem.routes[r].forced else -np.inf for r in pairs)
        frame.require("one_direction", group.name, both, forced, 1)
