"""What is tied together, directly or through others."""

from collections.abc import Hashable, Iterable
from itertools import chain
from typing import TypeVar

import numpy as np

Member = TypeVar("Member", bound=Hashable)


def groups(members: Iterable[Member], ties: Iterable[tuple[Member, Member]]) -> dict[Member, int]:
    """For each member, and each end of a tie, the number of its group."""
    from scipy.sparse import coo_array, csgraph

    ends = list(chain.from_iterable(ties))
    number = {member: n for n, member in enumerate(dict.fromkeys(chain(members, ends)))}
    pairs = np.array([number[end] for end in ends], int).reshape(-1, 2)
    graph = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(number) + 1,) * 2)
    return dict(zip(number, csgraph.connected_components(graph, directed=False)[1].tolist(), strict=False))
