"""Renewables and converters: Eq. 7-13."""

import numpy as np

from domes_core.model.frame import Frame, Group, Linear
from domes_core.model.problem import CompiledTechnology
from domes_core.scenario.schema import Converter, Renewable


def add_renewables(frame: Frame, group: Group, technology: CompiledTechnology, spec: Renewable) -> None:
    """Eq. 7: output is size times availability, or at most that if it can be curtailed."""
    output = frame.flow(group, "output", spec.output)
    spare = group.size * frame.hourly(technology.factor[spec.output]) - output
    frame.require("renewable_output", group.name, spare >= 0 if spec.curtailable else spare == 0)
    frame.inflows[spec.output].append((output, [site.node for site in group.parts]))


def add_converters(frame: Frame, group: Group, technology: CompiledTechnology, spec: Converter) -> None:
    """Eq. 9: each output is its correction times (slopes times inputs, plus the offset when on)."""
    nodes = [site.node for site in group.parts]
    # Where the rated output's correction is zero, the size would no longer bound the input: the unit stands still.
    runs = technology.factor[spec.rated_on] > 0
    inputs = {c: frame.flow(group, "input", c, upper=frame.hourly(np.where(runs, np.inf, 0))) for c in spec.inputs}
    on = frame.flow(group, "on", upper=frame.hourly(runs * 1.0), binary=True) if spec.switched else None
    for carrier, drawn in inputs.items():
        frame.inflows[carrier].append((-drawn, nodes))
    for carrier, curve in spec.outputs.items():
        output = frame.flow(group, "output", carrier)
        terms: list[Linear] = [curve.slope_of(c) * drawn for c, drawn in inputs.items()]
        if on is not None and curve.offset_kw:
            terms.append(curve.offset_kw * on)
        made = sum(terms[1:], terms[0]) * frame.hourly(technology.factor[carrier])
        frame.require("conversion", f"{group.name}, {carrier}", output - made == 0)
        frame.inflows[carrier].append((output, nodes))
    rated = frame.variables[group.name, "output", spec.rated_on]
    if on is None:
        frame.require("most_load", group.name, rated - group.size <= 0)
    else:
        _add_load_range(frame, group, spec, rated, on)


def _add_load_range(frame: Frame, group: Group, spec: Converter, rated: Linear, on: Linear) -> None:
    """Eq. 11-13: the running size is the size when on and zero when off, and bounds the load on both sides."""
    most = group.each(site.most for site in group.parts)
    running = frame.flow(group, "running_size")
    frame.require("on_if_built", group.name, on - group.built <= 0)
    frame.require("running_if_on", group.name, running - most * on <= 0)
    frame.require("running_at_most_size", group.name, running - group.size <= 0)
    frame.require("running_at_least_size", group.name, group.size - running + most * (on - group.built) <= 0)
    frame.require("most_load", group.name, rated - running <= 0)
    frame.require("least_load", group.name, rated - spec.min_load * running >= 0)
