"""Renewables and converters: Eq. 7-13."""

import numpy as np

from domes_core.model.frame import Frame, Group, all_hours, each
from domes_core.model.technologies import Conversion, Source


def add_renewables(frame: Frame, group: Group, source: Source) -> None:
    """Eq. 7: output is size times availability, or at most that if it can be curtailed."""
    output = frame.flow(group, "output", source.carrier)
    spare = [(output, -1), (all_hours(group.size), each(s.technology.source.available for s in group.parts))]
    frame.require("renewable_output", group.name, spare, 0, np.inf if source.curtailable else 0)
    frame.inflows[source.carrier].append((output, 1, [site.node for site in group.parts]))


def add_converters(frame: Frame, group: Group, conversion: Conversion) -> None:
    """Eq. 9: each output follows from the inputs and the on/off state."""
    nodes, runs = [site.node for site in group.parts], conversion.runs
    inputs = {c: frame.flow(group, "input", c, upper=np.where(runs, np.inf, 0)) for c in conversion.inputs}
    on = frame.flow(group, "on", upper=runs, binary=True) if conversion.switched else None
    for carrier, drawn in inputs.items():
        frame.inflows[carrier].append((drawn, -1, nodes))
    for carrier in conversion.gain:
        output = frame.flow(group, "output", carrier)
        made = conversion.made(carrier, {c: [(drawn, 1.0)] for c, drawn in inputs.items()}, [(on, 1.0)])
        frame.require("conversion", f"{group.name}, {carrier}", [(output, -1), *made], 0, 0)
        frame.inflows[carrier].append((output, 1, nodes))
    rated = frame.columns[group.name, "output", conversion.rated]
    for carrier, share in conversion.auxiliary.items():
        drawn = frame.flow(group, "input", carrier)
        frame.require("auxiliary", f"{group.name}, {carrier}", [(drawn, 1), (rated, -share)], 0, 0)
        frame.inflows[carrier].append((drawn, -1, nodes))
    if on is None:
        frame.require("most_load", group.name, [(rated, 1), (all_hours(group.size), -1)], upper=0)
    else:
        _add_load_range(frame, group, conversion.min_load, rated, on)


def _add_load_range(frame: Frame, group: Group, min_load: float, rated: np.ndarray, on: np.ndarray) -> None:
    """Eq. 11-13: the running size is the size when on and zero when off, and bounds the load on both sides."""
    most, built, size = (all_hours(a) for a in (each(site.most for site in group.parts), group.built, group.size))
    running = frame.flow(group, "running_size")
    frame.require("on_if_built", group.name, [(on, 1), (built, -1)], upper=0)
    frame.require("running_if_on", group.name, [(running, 1), (on, -most)], upper=0)
    frame.require("running_at_most_size", group.name, [(running, 1), (size, -1)], upper=0)
    frame.require("running_at_least_size", group.name, [(running, -1), (size, 1), (on, most), (built, -most)], upper=0)
    frame.require("most_load", group.name, [(rated, 1), (running, -1)], upper=0)
    frame.require("least_load", group.name, [(rated, 1), (running, -min_load)], lower=0)
