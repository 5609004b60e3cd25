"""Renewables and converters: Eq. 7-13."""

import numpy as np

from domes_core.model.frame import Frame, Group, Linear
from domes_core.model.technologies import Conversion, Source


def add_renewables(frame: Frame, group: Group, source: Source) -> None:
    """Eq. 7: output is size times availability, or at most that if it can be curtailed."""
    output = frame.flow(group, "output", source.carrier)
    spare = group.size * frame.hourly(source.available) - output
    frame.require("renewable_output", group.name, spare >= 0 if source.curtailable else spare == 0)
    frame.inflows[source.carrier].append((output, [site.node for site in group.parts]))


def add_converters(frame: Frame, group: Group, conversion: Conversion) -> None:
    """Eq. 9: each output follows from the inputs and the on/off state."""
    nodes, runs = [site.node for site in group.parts], conversion.runs
    upper = frame.hourly(np.where(runs, np.inf, 0))
    inputs = {c: frame.flow(group, "input", c, upper=upper) for c in conversion.inputs}
    on = frame.flow(group, "on", upper=frame.hourly(runs * 1.0), binary=True) if conversion.switched else None
    for carrier, drawn in inputs.items():
        frame.inflows[carrier].append((-drawn, nodes))
    for carrier in conversion.gain:
        output = frame.flow(group, "output", carrier)
        made = conversion.made(carrier, {c: [(drawn, 1.0)] for c, drawn in inputs.items()}, [(on, 1.0)])
        frame.require("conversion", f"{group.name}, {carrier}", output - frame.total(made) == 0)
        frame.inflows[carrier].append((output, nodes))
    rated = frame.variables[group.name, "output", conversion.rated]
    for carrier, share in conversion.auxiliary.items():
        drawn = frame.flow(group, "input", carrier)
        frame.require("auxiliary", f"{group.name}, {carrier}", drawn - share * rated == 0)
        frame.inflows[carrier].append((-drawn, nodes))
    if on is None:
        frame.require("most_load", group.name, rated - group.size <= 0)
    else:
        _add_load_range(frame, group, conversion.min_load, rated, on)


def _add_load_range(frame: Frame, group: Group, min_load: float, rated: Linear, on: Linear) -> None:
    """Eq. 11-13: the running size is the size when on and zero when off, and bounds the load on both sides."""
    most = group.each(site.most for site in group.parts)
    running = frame.flow(group, "running_size")
    frame.require("on_if_built", group.name, on - group.built <= 0)
    frame.require("running_if_on", group.name, running - most * on <= 0)
    frame.require("running_at_most_size", group.name, running - group.size <= 0)
    frame.require("running_at_least_size", group.name, group.size - running + most * (on - group.built) <= 0)
    frame.require("most_load", group.name, rated - running <= 0)
    frame.require("least_load", group.name, rated - min_load * running >= 0)
