"""A profile made flatter or sharper, so that it meets both a building's annual demand and its peak."""

from functools import lru_cache

import numpy as np

_POWERS = np.concatenate([[0.0], np.geomspace(0.05, 20, 40)])


def with_full_load_hours(profile: np.ndarray, hours: float) -> np.ndarray:
    """The profile raised to a power, so that its peak is 1 and its sum is `hours`, from 1 to 8,760.

    It is a blend of the two nearest in a table of powers, which is exact, and quick for thousands of buildings.
    """
    shapes, sums = _table(np.asarray(profile, dtype=float).tobytes())
    upper = int(np.clip(np.searchsorted(sums, hours), 1, len(sums) - 1))
    span = sums[upper] - sums[upper - 1]
    share = (hours - sums[upper - 1]) / span if span else 1.0
    return share * shapes[upper] + (1 - share) * shapes[upper - 1]


@lru_cache(maxsize=18)
def _table(profile: bytes) -> tuple[np.ndarray, np.ndarray]:
    """From the peak hour alone to a flat year."""
    values = np.frombuffer(profile)
    shapes = np.vstack([np.arange(len(values)) == values.argmax(), (values / values.max()) ** _POWERS[::-1, None]])
    return shapes, shapes.sum(axis=1)
