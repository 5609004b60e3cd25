"""What pipes and cables share: the path on which pressure or voltage falls the most."""

from collections.abc import Sequence

import networkx as nx
import numpy as np

from domes_core.results.plan import Line

IDLE_KW = 1e-6
Ends = Sequence[tuple[str, str]]


def net_flows(lines: Sequence[Line]) -> tuple[Ends, np.ndarray]:
    """The lines' ends, and their kW by hour from start to end, less what only runs round a loop and serves nobody."""
    ends = [(line.start, line.end) for line in lines]
    kw = np.array([(line.forward_kw - line.backward_kw).ravel() for line in lines])
    kw = np.where(np.abs(kw) > IDLE_KW, kw, 0.0)
    graph = nx.MultiGraph(ends)
    bridges = {frozenset(pair) for pair in nx.bridges(graph)}
    looped = [i for i, pair in enumerate(ends) if frozenset(pair) not in bridges]

    def loop(hour: int) -> list[int]:
        flowing = nx.MultiDiGraph()
        flowing.add_edges_from((*ends[i][:: 1 if kw[i, hour] > 0 else -1], i, {}) for i in looped if kw[i, hour])
        return [] if nx.is_directed_acyclic_graph(flowing) else [i for *_, i in nx.find_cycle(flowing)]

    sound = set()
    for hour in range(kw.shape[1] if looped else 0):
        while (ways := np.sign(kw[looped, hour]).tobytes()) not in sound:
            if circle := loop(hour):
                kw[circle, hour] -= np.sign(kw[circle, hour]) * np.abs(kw[circle, hour]).min()
            else:
                sound.add(ways)
    return ends, kw


def worst_drops(ends: Ends, kw: np.ndarray, drop: np.ndarray) -> dict[str, np.ndarray]:
    """For each node and hour, the largest sum of the lines' drops on any path that the flow takes from there.

    No flow may run round a loop.
    """
    graph = nx.Graph(list(ends))
    rank = {node: i for i, node in enumerate(nx.dfs_preorder_nodes(graph))}
    order = sorted(range(len(ends)), key=lambda i: max(rank[node] for node in ends[i]))
    steps = [
        (source, target, np.where(flows, drop[i], -np.inf))
        for i in order
        for source, target, way in ((*ends[i], 1), (*ends[i][::-1], -1))
        if (flows := way * kw[i] > 0).any()
    ]
    worst = {node: np.zeros(kw.shape[1]) for node in graph}
    grown = True
    while grown:  # Inwards and outwards in turn, which settles a tree in one round.
        grown = False
        steps.reverse()
        for source, target, fall in steps:
            if ((further := worst[target] + fall) > worst[source]).any():
                worst[source], grown = np.maximum(worst[source], further), True
    return worst


def fed_in_kw(ends: Ends, kw: np.ndarray) -> dict[str, np.ndarray]:
    """For each node and hour, what it sends beyond what is sent to it."""
    net = {node: np.zeros(kw.shape[1]) for pair in ends for node in pair}
    for (start, end), flow in zip(ends, kw, strict=True):
        net[start] += flow
        net[end] -= flow
    return {node: np.where(flow > IDLE_KW, flow, 0.0) for node, flow in net.items()}
