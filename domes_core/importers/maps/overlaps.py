"""Shapes that lie on one another, which are one building."""

import numpy as np
import shapely

from domes_core.reading import limits

_SHARE = 0.5
"""A shape lies on another if more than this much of it does. Neighbours overlap by slivers at most."""


def lying_on(shapes: np.ndarray, heated: np.ndarray, movable: np.ndarray, place: str) -> dict[int, list[int]]:
    """For each `heated` footprint, the `movable` footprints and points on it. The largest comes first, and takes them.

    What is not heated takes nothing, since a car park may lie under many houses.
    """
    areas = shapely.area(shapes)
    tree, free, pairs = shapely.STRtree(shapes), movable.copy(), 0
    groups = {}
    for main in np.argsort(-areas.round(1), kind="stable").tolist():
        if not (free[main] and heated[main] and areas[main] > 0):
            continue
        free[main] = False
        near = tree.query(shapes[main])
        near = np.sort(near[free[near]])
        if not near.size:
            continue
        pairs += near.size
        limits.at_most(place, pairs, limits.NEAR_PAIRS // 10, "pairs of shapes that meet", limits.CUT_OUT)
        shared = shapely.intersection(shapes[near], shapes[main])
        on_it = np.where(areas[near] > 0, shapely.area(shared) > _SHARE * areas[near], ~shapely.is_empty(shared))
        if on_it.any():
            groups[main] = near[on_it].tolist()
            free[near[on_it]] = False
    return groups
