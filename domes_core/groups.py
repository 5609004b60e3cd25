"""What is tied together, directly or through others."""

from collections.abc import Hashable, Iterable
from typing import TypeVar

Member = TypeVar("Member", bound=Hashable)


def groups(members: Iterable[Member], ties: Iterable[tuple[Member, Member]]) -> dict[Member, int]:
    """For each member, and each end of a tie, the number of its group. Groups are numbered as they first come up.

    SciPy's search of a graph takes a hundred times as long to set up as one building's few ties take here.
    """
    near: dict[Member, list[Member]] = {member: [] for member in members}
    for first, second in ties:
        near.setdefault(first, []).append(second)
        near.setdefault(second, []).append(first)
    number, count = dict.fromkeys(near, -1), 0
    for member in near:
        if number[member] < 0:
            number[member], waiting = count, [member]
            while waiting:
                for other in near[waiting.pop()]:
                    if number[other] < 0:
                        number[other] = count
                        waiting.append(other)
            count += 1
    return number
