"""The physics of every technology, compiled once into hourly coefficients.

The model, the screening LP, the dispatch and the bounds all read these, and never the schema. The audit alone has a
reading of its own. Hourly arrays have the shape (typical day, hour).
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from domes_core.model.linear import LinearTerms, scaled
from domes_core.model.sampler import Sampler
from domes_core.scenario import schema
from domes_core.scenario.rules import output_per_size, renewable_share


@dataclass(frozen=True, eq=False)
class Source:
    """Eq. 7: output is size times availability, or at most that if it can be curtailed."""

    carrier: str
    available: np.ndarray
    """kW for each unit of size."""
    curtailable: bool


@dataclass(frozen=True, eq=False)
class Conversion:
    """Eq. 9-13: each output is its gains times the inputs, plus its offset while the unit is on."""

    rated: str
    """The output that the size measures."""
    gain: dict[str, dict[str, np.ndarray]]
    """By output and input: kW out for each kW in."""
    offset_kw: dict[str, np.ndarray]
    """By output."""
    min_load: float
    switched: bool
    """Whether it has an on/off state."""
    auxiliary: dict[str, float]
    """By carrier: what it takes besides, for each kW of load."""

    @cached_property
    def inputs(self) -> tuple[str, ...]:
        return tuple(self.gain[self.rated])

    @cached_property
    def runs(self) -> np.ndarray:
        """Where the rated output's gain is zero, the size would no longer bound the input: the unit stands still."""
        return self.gain[self.rated][self.inputs[0]] > 0

    def made(self, carrier: str, inputs: Mapping[str, LinearTerms], on: LinearTerms) -> LinearTerms:
        """Eq. 9, for one output."""
        terms = [term for c, drawn in inputs.items() for term in scaled(drawn, self.gain[carrier][c])]
        return terms + scaled(on, self.offset_kw[carrier]) if self.offset_kw[carrier].any() else terms

    def per_kw(self, fuel: str) -> dict[str, np.ndarray]:
        """By carrier: what one more kW of load draws, if it runs on this input. Outputs are negative."""
        drawn = np.divide(1, self.gain[self.rated][fuel], out=np.zeros(self.runs.shape), where=self.runs)
        besides = {carrier: share * self.runs for carrier, share in self.auxiliary.items()}
        return {fuel: drawn, **besides, **{carrier: -gains[fuel] * drawn for carrier, gains in self.gain.items()}}

    def input_kw(self, carrier: str, kw: np.ndarray, fuel: str) -> np.ndarray:
        """What it takes to give `kw` of one output. It is infinite in an hour in which that cannot be done."""
        gain, wanted = self.gain[carrier][fuel], np.maximum(kw - self.offset_kw[carrier], 0) * (kw > 0)
        return np.divide(wanted, gain, out=np.where(wanted > 0, np.inf, 0.0), where=gain > 0)

    def most_input_kw(self, fuel: str, size: float) -> float:
        if fuel in self.auxiliary:
            return self.auxiliary[fuel] * size
        needed = (size + np.maximum(-self.offset_kw[self.rated], 0)) * self.per_kw(fuel)[fuel]
        return float(needed.max())

    def most_output_kw(self, carrier: str, size: float) -> float:
        if carrier == self.rated:
            return size
        made = max(self.gain[carrier][c].max() * self.most_input_kw(c, size) for c in self.inputs)
        return float(made + max(self.offset_kw[carrier].max(), 0))


@dataclass(frozen=True, eq=False)
class Store:
    """Eq. 15-17: the content after an hour is what it keeps of that before, plus what is added."""

    carrier: str
    keeps: np.ndarray
    charge_rate: float
    discharge_rate: float
    """Both are kW for each kWh of size."""
    charge_efficiency: float
    discharge_efficiency: float

    @property
    def round_trip(self) -> float:
        return self.charge_efficiency * self.discharge_efficiency

    @cached_property
    def decay(self) -> np.ndarray:
        """The share of the content at midnight that is left after each hour."""
        return self.keeps.cumprod(axis=1)

    def added(self, charge: LinearTerms, discharge: LinearTerms) -> LinearTerms:
        return scaled(charge, self.charge_efficiency) + scaled(discharge, -1 / self.discharge_efficiency)

    def added_kwh(self, draw_kw: Any) -> np.ndarray:
        """The same for a known net draw."""
        return np.where(draw_kw > 0, draw_kw * self.charge_efficiency, draw_kw / self.discharge_efficiency)

    def draw_kw(self, added_kwh: Any) -> np.ndarray:
        """The inverse of `added_kwh`."""
        return np.where(added_kwh > 0, added_kwh / self.charge_efficiency, added_kwh * self.discharge_efficiency)

    def netted(self, charge_kw: np.ndarray, discharge_kw: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Without conversion losses, charging and discharging at once is free and means nothing."""
        both = np.minimum(charge_kw, discharge_kw) * (self.round_trip == 1)
        return charge_kw - both, discharge_kw - both


@dataclass(frozen=True, eq=False)
class CompiledTechnology:
    """What a technology takes and gives, and the one set of equations that ties the two."""

    name: str
    inputs: tuple[str, ...]
    """It can run on any one of them."""
    outputs: tuple[str, ...]
    source: Source | None = None
    conversion: Conversion | None = None
    store: Store | None = None
    rated: str = ""
    """The output that its size measures."""
    cost_per_kwh: float = 0.0
    """Of that output."""
    renewable_share: float = 0.0
    roof_m2: float = 0.0
    firm: dict[str, float] = field(default_factory=dict)
    """By output of a converter: the kW that it is counted on for each kW of size."""
    saved_share: float = 0.0
    """Above zero for a renovation measure, whose source differs from building to building: see `in_building`."""

    @property
    def switched(self) -> bool:
        return self.conversion is not None and self.conversion.switched

    @property
    def min_load(self) -> float:
        return self.conversion.min_load if self.conversion else 0.0

    @property
    def auxiliary(self) -> tuple[str, ...]:
        """It needs all of them, besides one of its inputs."""
        return tuple(c for c, share in self.conversion.auxiliary.items() if share) if self.conversion else ()

    @cached_property
    def takes(self) -> tuple[str, ...]:
        return (*self.inputs, *(self.conversion.auxiliary if self.conversion else ()))

    @cached_property
    def carriers(self) -> tuple[str, ...]:
        return (*self.takes, *self.outputs)

    def standby(self, carrier: str) -> np.ndarray | float:
        """What it could give in each hour for each unit of size, if another plant failed. A store does not count."""
        return self.source.available if self.source else self.firm.get(carrier, 0.0)

    def most_input_kw(self, carrier: str, size: float) -> float:
        """The most that a unit of this size can draw in any hour."""
        if self.conversion:
            return self.conversion.most_input_kw(carrier, size)
        return size * self.store.charge_rate if self.store else 0.0

    def most_output_kw(self, carrier: str, size: float) -> float:
        """No unit of this size gives more in any hour."""
        if self.conversion:
            return self.conversion.most_output_kw(carrier, size)
        if self.store:
            return size * self.store.discharge_rate
        return size * float(self.source.available.max()) if self.source else 0.0


def compile_technology(name: str, spec: schema.Technology, sample: Sampler) -> CompiledTechnology:
    return replace(
        _physics(name, spec, sample),
        rated=spec.rated_carrier,
        cost_per_kwh=spec.cost_per_kwh,
        renewable_share=renewable_share(spec),
        roof_m2=spec.roof_per_size_m2,
        saved_share=spec.saved_share,
        firm={carrier: output_per_size(spec, carrier) for carrier in spec.conversions},
    )


def in_building(
    measure: CompiledTechnology, demand: schema.Demand, area_m2: float, simultaneity: float, sample: Sampler
) -> CompiledTechnology:
    """A renovation measure is a source that follows its building's space heat, and counts towards its design peak."""
    saved_kw = measure.saved_share * sample.year.space_heat_kw(demand) / area_m2
    firm = {measure.rated: float(saved_kw[sample.year.demand_kw(demand).argmax()]) / simultaneity}
    return replace(measure, source=Source(measure.rated, sample.pick(saved_kw), False), firm=firm)


def _physics(name: str, spec: schema.Technology, sample: Sampler) -> CompiledTechnology:
    if isinstance(spec, schema.Renovation):
        return CompiledTechnology(name, (), (spec.carrier,), source=Source(spec.carrier, sample(0.0), False))
    if isinstance(spec, schema.Renewable):
        source = Source(spec.output, sample(spec.availability), spec.curtailable)
        return CompiledTechnology(name, (), (spec.output,), source=source)
    if isinstance(spec, schema.Converter):
        factor = {carrier: sample(output.correction) for carrier, output in spec.outputs.items()}
        conversion = Conversion(
            spec.rated_on,
            {
                c: {fuel: factor[c] * output.slope_of(fuel) for fuel in spec.inputs}
                for c, output in spec.outputs.items()
            },
            {c: factor[c] * output.offset_kw for c, output in spec.outputs.items()},
            spec.min_load,
            spec.switched,
            spec.auxiliary,
        )
        return CompiledTechnology(name, spec.inputs, tuple(spec.outputs), conversion=conversion)
    store = Store(
        spec.carrier,
        1 - spec.loss_per_hour * sample(spec.loss_correction),
        spec.charge_rate,
        spec.discharge_rate,
        spec.charge_efficiency,
        spec.discharge_efficiency,
    )
    return CompiledTechnology(name, (spec.carrier,), (spec.carrier,), store=store)
