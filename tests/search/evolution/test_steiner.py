from itertools import combinations
from random import Random

import networkx as nx
import numpy as np
import pytest

from domes_core.search.evolution.steiner import Edge, steiner_tree
from domes_core.search.settings import RoutingSettings


def solve(costs, terminals, settings=RoutingSettings(), **more):  # noqa: B008
    ends = list(costs)
    edges = [Edge(*pair, np.float64(costs[pair]), (i,)) for i, pair in enumerate(ends)]
    return [ends[i] for i in steiner_tree(edges, terminals, Random(0), settings, **more)]


def by_trying_every_set_of_forks(costs, terminals):
    graph = nx.Graph([(a, b, {"weight": cost}) for (a, b), cost in costs.items()])
    others = set(graph) - set(terminals)
    parts = (graph.subgraph({*terminals, *some}) for k in range(len(others) + 1) for some in combinations(others, k))
    return min(nx.minimum_spanning_tree(part).size("weight") for part in parts if nx.is_connected(part))


def test_three_houses_meet_at_a_junction_that_no_shortest_path_passes():
    """Directly they are 19 apart, so two such streets cost 38. The star costs 30."""
    costs = {(0, 1): 19, (1, 2): 19, (0, 2): 19, (0, 3): 10, (1, 3): 10, (2, 3): 10}
    assert sorted(solve(costs, {0, 1, 2})) == [(0, 3), (1, 3), (2, 3)]


@pytest.mark.parametrize("seed", range(12))
def test_a_small_grid_gets_its_optimum(seed):
    rng, grid = Random(seed), nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 4))
    costs, terminals = {pair: rng.randint(0, 9) for pair in grid.edges}, rng.sample(range(12), 5)
    found = solve(costs, terminals)
    assert nx.is_tree(nx.Graph(found)) and set(nx.Graph(found)) >= set(terminals)
    assert sum(costs[pair] for pair in found) == by_trying_every_set_of_forks(costs, terminals)


def test_neighbourhoods_improve_a_larger_tree_and_a_known_one_is_never_lost():
    rng, grid = Random(1), nx.convert_node_labels_to_integers(nx.grid_2d_graph(12, 12))
    costs, terminals = {pair: rng.uniform(1, 2) for pair in grid.edges}, rng.sample(range(144), 25)
    hasty = RoutingSettings(neighbourhood_sizes=())
    first, good = solve(costs, terminals, hasty), solve(costs, terminals, RoutingSettings(neighbourhood_sizes=(600,)))
    again = solve(costs, terminals, hasty, known={list(costs).index(pair) for pair in good})
    length = [sum(costs[pair] for pair in tree) for tree in (first, good, again)]
    assert nx.is_tree(nx.Graph(good)) and set(nx.Graph(good)) >= set(terminals)
    assert length[0] > length[1] >= length[2] - 1e-9
