"""Standard cables for lines that were planned in kW."""

from collections.abc import Sequence

import numpy as np

from domes_core.ordering.worst_path import net_flows, worst_drops
from domes_core.results.plan import Line
from domes_core.scenario.schema import Cable
from domes_core.scenario.sizes.cables import CableSize, capacities_kw, drop_per_kw_m, family
from domes_core.scenario.sizes.table import fit


def smallest(cable: Cable, kw: float, length_m: float) -> tuple[CableSize, int]:
    """The size and the number of runs that keep within the current rating and the voltage drop."""
    i, runs = fit(kw, capacities_kw(cable, length_m))
    return family(cable).sizes[i], runs


def path_drop(
    cable: Cable, lines: Sequence[Line], laid: Sequence[tuple[CableSize, int]], lengths_m: Sequence[float]
) -> float:
    """The largest share of the voltage that is lost along any path in any hour."""
    per_kw = [[drop_per_kw_m(size, cable) * m / runs] for (size, runs), m in zip(laid, lengths_m, strict=True)]
    ends, kw = net_flows(lines)
    return max(drop.max() for drop in worst_drops(ends, kw, np.abs(kw) * np.array(per_kw)).values())
