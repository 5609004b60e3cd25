"""What each network is ordered as: by the caller's word, else by the scenario's, else by an assumption."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from domes_core.errors import Fault, ScenarioError
from domes_core.ordering.cables import path_drop, smallest
from domes_core.results.plan import Plan
from domes_core.scenario.checks.networks import range_faults
from domes_core.scenario.edits.network_edits import CHILLED_WATER, laid_as, made_cold
from domes_core.scenario.edits.substations import substations
from domes_core.scenario.geometry import street_lengths_m
from domes_core.scenario.locations import of_entry
from domes_core.scenario.schema import Cable, CarnotCorrection, Pipe
from domes_core.scenario.sizes import cables
from domes_core.scenario.wording import choose

Changes = Mapping[str, Mapping[str, Any]]
"""By carrier, the fields of its `pipe` or `cable` that differ."""
_CABLES = [Cable(voltage_kv=kv, max_voltage_drop=drop) for kv in (0.4, 10, 20) for drop in (0.03, 0.02, 0.015, 0.01)]


@dataclass(frozen=True)
class Assumptions:
    spec: Pipe | Cable | None
    """None for a network that is not sized."""
    assumed_because: str = ""
    """Empty if the scenario or the caller said what it is."""
    planned: bool = False
    """The plan chose among the network's own sizes. Then `spec` only says how their water or current behaves."""


def terms_of(plan: Plan, as_pipes: Changes, as_cables: Changes) -> dict[str, Assumptions]:
    """For each network that has lines. A ScenarioError lists what cannot be used."""
    networks, found, faults = plan.scenario.networks, {}, []
    for name in [*as_pipes, *as_cables]:
        if name not in networks:
            mend = choose(str(name), networks, "leave it out")
            faults.append(Fault(f"Network {name}", "The plan's scenario has no such network.", mend))
    for name, network in networks.items():
        if not any(line.carrier == name for line in plan.lines):
            continue
        given = [(kind, by[name]) for kind, by in ((Pipe, as_pipes), (Cable, as_cables)) if name in by]
        stated = [spec for spec in (network.pipe, network.cable) if spec]
        if len(given or stated) > 1:
            faults.append(Fault(f"Network {name}", "It is to be ordered as pipes and as cables.", "Choose one."))
            continue
        if network.sizes:
            terms = Assumptions(laid_as(plan.scenario, name), planned=True)
        else:
            terms = Assumptions(stated[0]) if stated else _assumed(plan, name)
        try:
            for kind, changes in given:
                before = terms.spec if isinstance(terms.spec, kind) else usual(plan, name, kind)
                terms = Assumptions(kind.model_validate(before.model_dump() | dict(changes)), planned=terms.planned)
        except ValidationError as error:
            faults += [_misfit(name, kind, str(fault["loc"][0]), fault["msg"]) for fault in error.errors()]
            continue
        if terms.spec and (given or not terms.planned):  # The scenario's checks have seen what its sizes follow.
            faults += range_faults(of_entry("networks", name), terms.spec)
        found[name] = terms
    if faults:
        raise ScenarioError(faults)
    return found


def usual(plan: Plan, name: str, kind: type[Pipe] | type[Cable]) -> Pipe | Cable:
    """What is assumed once only the kind is known."""
    return Pipe() if kind is Pipe else _lowest_voltage(plan, name)


def _place(name: str, kind: type, field: str) -> str:
    return f"Network {name} ({kind.__name__.lower()}.{field})"


def _misfit(name: str, kind: type[Pipe] | type[Cable], field: str, message: str) -> Fault:
    if field in kind.model_fields:
        return Fault(_place(name, kind, field), "This value cannot be used.", f"{message.replace('Input', 'It')}.")
    return Fault(_place(name, kind, field), "There is no such field.", choose(field, kind.model_fields, "leave it out"))


def _assumed(plan: Plan, name: str) -> Assumptions:
    """From what the scenario does with the carrier, and never from its name."""
    scenario = plan.scenario
    if (cold := made_cold(scenario, name)) is not None:
        return (
            Assumptions(CHILLED_WATER, "a chiller can make it")
            if cold
            else Assumptions(Pipe(), "a heat pump can make it")
        )
    if scenario.networks[name].bidirectional:
        return Assumptions(_lowest_voltage(plan, name), "its network is two-way")
    takers = [t for t in scenario.technologies.values() if t.conversions and name in t.takes]
    if any(isinstance(output.correction, CarnotCorrection) for t in takers for output in t.conversions.values()):
        return Assumptions(_lowest_voltage(plan, name), "it can drive a heat pump or chiller")
    if name in substations(scenario).values():
        return Assumptions(Pipe(), "substations hand it on to the buildings")
    if takers and not any(name in node.demand for node in scenario.nodes):
        return Assumptions(None, "plants take it and no building does")
    return Assumptions(Pipe(), "its network is one-way")


def _lowest_voltage(plan: Plan, name: str) -> Cable:
    """At which every line fits into one trench, with a limit on each line's drop that keeps the worst path sound."""
    streets_m, lines = street_lengths_m(plan.scenario), [line for line in plan.lines if line.carrier == name]
    lengths_m = [streets_m[line.street] for line in lines]
    for cable in _CABLES:
        laid = [smallest(cable, n.capacity_kw, m) for n, m in zip(lines, lengths_m, strict=True)]
        fits = max(runs for _, runs in laid) <= cables.RUNS_A_TRENCH
        if fits and path_drop(cable, lines, laid, lengths_m) <= cables.MOST_PATH_DROP:
            return cable
    return Cable(voltage_kv=_CABLES[-1].voltage_kv)
