"""Where a network pays: what each street saves or costs against its buildings' own best supply."""

from dataclasses import dataclass
from functools import cached_property

GRADES = ("Very likely", "Likely", "Unlikely", "Very unlikely")
CLEAR_SHARE = 0.1
"""A margin of more than this share of the own supply's cost, either way, makes a grade "very"."""


@dataclass(frozen=True)
class Margin:
    """What a network saves by reaching a street or a building. What it costs more is negative."""

    annual_eur: float
    """It is inf if a building there has no other supply, and -inf if the plants allowed cannot make that much."""
    share: float
    """Of what the own supply of the `buildings` costs."""
    buildings: int
    """How many it rests on: the street's own, and those that are reached over it."""
    way_m: float = 0.0
    """The new line that it needs, its own included, without service lines."""
    new_network: bool = False
    """The plan has no network that could reach it. It then bears a whole one, with its plant and all else that pays."""

    @property
    def grade(self) -> int:
        """A position in `GRADES`."""
        if self.annual_eur >= 0 and self.buildings:
            return int(self.share < CLEAR_SHARE)
        return 2 + (self.share < -CLEAR_SHARE or not self.buildings)


@dataclass(frozen=True)
class Stretch:
    """All of a named street that the plan builds, or all that it does not. Without a name, one block."""

    name: str
    streets: tuple[int, ...]
    """Positions in the scenario's list."""
    built: bool
    length_m: float
    buildings: tuple[str, ...]
    """The ids of those that stand on it and have the demand."""
    connected: int
    demand_kwh: float
    margin: Margin | None
    """None if a line is forbidden there, or no plant can reach it."""
    links_plants: bool = False
    """It joins two plants, or closes a ring, and has the margin of its whole network."""


@dataclass(frozen=True)
class StreetMargins:
    """Every street of a plan, graded for one network. Service lines belong to their buildings."""

    network: str
    carrier: str
    """The demand that it meets."""
    stretches: tuple[Stretch, ...]
    fingerprint: str

    @cached_property
    def by_street(self) -> dict[int, Stretch]:
        return {street: stretch for stretch in self.stretches for street in stretch.streets}

    @cached_property
    def by_building(self) -> dict[str, Stretch]:
        return {node: stretch for stretch in self.stretches for node in stretch.buildings}
