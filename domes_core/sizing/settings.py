"""The numbers that steer the choice of on/off states, and of the sizes that suit them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CommitmentSettings:
    most_units: int = 2
    """Units whose states are chosen together; each one more doubles the work."""
    most_zones: int = 7
    """Flows farther from the units than this many zones are held."""
    neighbour_scatter: float = 0.3
    """A neighbour's capital counts at random from this share to all of it, when one is picked to join a block."""
    tightening: float = 20.0
    """After a sweep that leaves demand unmet, the price of a shortfall rises by this factor."""
    most_strictness: float = 100.0
    """Once that price has risen this far, no further sweep is added."""
    reach_margin: float = 1.5
    """Cost curves cover this many times the draw that fills the store, so that they serve larger sizes too."""
    new_store_hours: float = 0.6
    """A store's first size, in hours of its units' minimum load."""
    known_store_hours: float = 0.02
    """The least such size of a store whose units have states already."""
    store_pace: float = 1.5
    """A store's size moves in steps this many times those of a plant."""
    most_repeats: int = 5
    """A step that helps is taken again up to so many times."""
    least_fixed_share: float = 0.25
    """A unit is tried left out if its fixed cost is at least this share of its cost by size."""
    shortfall_factor: float = 3.0
    """A kWh that is lacking costs this many times the dearest import, and the capacity to make it."""
    fallback_price: float = 0.1
    """EUR/kWh that stands for the dearest import where nothing is bought."""
    overrun_share: float = 0.5
    """Passing a size or a peak in one hour costs this share of a kW's annual cost."""
