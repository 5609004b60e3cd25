"""Lines along streets: Eq. 27-29, their losses in Eq. 6, standard sizes and pumps."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import xarray as xr

from domes_core.model.frame import Frame, Group, Linear, by_node
from domes_core.model.lines import LineCandidate, LineSize


def add_lines(frame: Frame, group: Group, carrier: str) -> None:
    """Eq. 27 and 29: one capacity bounds the power sent, either way on a two-way line."""
    routes = group.parts
    starts, ends = [route.start for route in routes], [route.end for route in routes]
    efficiency = xr.DataArray(np.stack([route.efficiency for route in routes]), coords=[group.index, *frame.time])
    directions = {"forward": (starts, ends)} | ({"backward": (ends, starts)} if routes[0].two_way else {})
    terms = []
    for direction, (senders, receivers) in directions.items():
        sent = frame.flow(group, direction, upper=group.each(route.most for route in routes))
        frame.require("line_capacity", f"{group.name}, {direction}", sent - group.size <= 0)
        terms += [(-sent, senders), (efficiency * sent, receivers)]
    standing_kw = (
        _add_sizes(frame, group) if routes[0].sizes else group.each(r.standing_kw for r in routes) * group.built
    )
    if any(route.stands_to_lose for route in routes):
        terms += _add_standing_loss(frame, group, standing_kw)
    frame.inflows[carrier] += terms

    nodes = sorted({*starts, *ends})
    if users := [node for node in nodes if frame.problem.keeps_to_itself((node, carrier))]:
        frame.require("no_feed_in", group.name, by_node(terms, users) >= 0)
    if apart := [node for node in nodes if (node, carrier) in frame.problem.unconnected]:
        frame.require("unconnected", group.name, by_node(terms, apart) <= 0)
    if carrier in frame.problem.pumps:
        _add_pumps(frame, carrier, terms, set(nodes).difference(users))
    _add_one_direction(frame, group)


def _add_sizes(frame: Frame, group: Group) -> Linear:
    """A line that is built has exactly one standard size, which gives its capacity, its cost and its standing loss."""
    options = pd.RangeIndex(max(len(route.sizes) for route in group.parts), name="option")

    def table(figure: Callable[[LineCandidate, LineSize], float]) -> xr.DataArray:
        rows = [[figure(r, size) for size in r.sizes] + [0.0] * (len(options) - len(r.sizes)) for r in group.parts]
        return xr.DataArray(rows, coords=[group.index, options])

    chosen = frame.variable((group.name, "chosen"), [group.index, options], upper=table(lambda *_: 1.0), binary=True)
    frame.require("one_size", group.name, chosen.sum("option") - group.built == 0)
    capacity_kw = (table(lambda _, size: size.capacity_kw) * chosen).sum("option")
    frame.require("standard_capacity", group.name, capacity_kw - group.size == 0)
    frame.capital.append((table(lambda route, size: size.annual_cost - route.fixed_cost) * chosen).sum())
    return (table(lambda _, size: size.standing_kw) * chosen).sum("option")


def _add_standing_loss(frame: Frame, group: Group, standing_kw: Linear) -> list[tuple[Linear, list[int]]]:
    """It is missed in every hour, whatever flows."""
    standing = frame.variable((group.name, "standing"), [group.index])
    frame.require("standing_loss", group.name, standing - standing_kw == 0)
    lost = standing * frame.hourly(group.parts[0].correction)
    sides = zip(*(route.loss_shares for route in group.parts), strict=True)
    return [(-side[0][1] * lost, [node for node, _ in side]) for side in sides]


def _add_pumps(frame: Frame, carrier: str, terms: list[tuple[Linear, list[int]]], nodes: set[int]) -> None:
    """Pumps are paid for all that each node feeds in."""
    problem = frame.problem
    sources = {problem.sites[s].node for s in frame.layout.sites if carrier in problem.sites[s].technology.outputs}
    sources |= {problem.gates[g].node for g in frame.layout.gates if problem.gates[g].carrier == carrier}
    if feeding := sorted(sources & nodes):
        fed = frame.variable(("pumped", carrier), [pd.Index(feeding, name="part"), *frame.time])
        frame.require("pumping", carrier, by_node([*terms, (fed, feeding)], feeding) >= 0)
        side, weight = problem.pumps[carrier].sides["import"], problem.weight[:, np.newaxis]
        frame.operating.append((fed * frame.hourly(weight * side.price)).sum())
        frame.co2_t.append((fed * frame.hourly(weight * side.co2 / 1000)).sum())


def _add_one_direction(frame: Frame, group: Group) -> None:
    """Eq. 28: a one-way line is built in at most one direction, and a forced one in exactly one."""
    opposite = frame.problem.opposite
    pairs = [i for i in group.positions if opposite.get(i, -1) > i and opposite[i] in frame.layout.routes]
    if pairs:
        built = 1 * group.built
        both = built.sel(part=pairs) + built.sel(part=[opposite[i] for i in pairs]).assign_coords(part=pairs)
        frame.require("one_direction", group.name, both <= 1)
        if forced := [i for i in pairs if frame.problem.routes[i].forced]:
            frame.require("forced_line", group.name, both.sel(part=forced) >= 1)
