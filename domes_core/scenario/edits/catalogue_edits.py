"""Changes to a district's carriers, technologies and networks. Whatever names them is kept right."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count
from typing import Any, Literal, TypeVar

from domes_core.errors import refuse
from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.schema import (
    Carrier,
    Converter,
    Future,
    Network,
    Node,
    Output,
    Part,
    Renewable,
    Scenario,
    Street,
    Technology,
)

Group = Literal["carriers", "technologies", "networks"]
T = TypeVar("T")
P = TypeVar("P", Node, Street, Future)

_OF_STAGES = {"carriers": ("co2_factors",), "networks": ("min_renewable_shares",)}
_FACTORS: dict[Group, tuple[str, ...]] = {
    "carriers": ("import_prices", "export_prices", "demands"),
    "technologies": ("technology_costs",),
    "networks": ("network_costs",),
}
"""The fields of a future that name each group's entries."""


def free_name(wanted: str, taken: Iterable[str]) -> str:
    """`wanted`, with a number if it would read like a name that is taken."""
    readings = {_reading(name) for name in taken}
    names = (wanted if number == 1 else f"{wanted} {number}" for number in count(1))
    return next(name for name in names if _reading(name) not in readings)


def checked_name(name: str, taken: Iterable[str]) -> str:
    """A typed name without stray blanks. It must not be empty, nor read like one that is taken."""
    name = " ".join(name.split())
    if not name or not name.isprintable():
        raise refuse("Name", "It is empty, or has characters that cannot be shown.", "Type a name.")
    if free_name(name, taken) != name:
        raise refuse("Name", f"'{name}' is taken.", "Choose another.")
    return name


def entry(scenario: Scenario, group: Group, name: str) -> Part:
    """One click can both remove an entry and send what was being typed for it."""
    if name not in getattr(scenario, group):
        raise refuse(name, f"It is no longer among the {group}.", "Undo brings it back.")
    return getattr(scenario, group)[name]


def put(scenario: Scenario, group: Group, name: str, part: Part) -> Scenario:
    return changed(scenario, **{group: {**getattr(scenario, group), name: part}})


def update(scenario: Scenario, group: Group, name: str, **changes: Any) -> Scenario:
    return put(scenario, group, name, changed(entry(scenario, group, name), **changes))


def carriers_of(technology: Technology) -> tuple[str, ...]:
    return (*technology.takes, *technology.also_takes, *technology.makes)


def add_technology(scenario: Scenario, name: str, technology: Technology, carriers: Mapping[str, Carrier]) -> Scenario:
    """Add a technology, and from `carriers` those of its carriers that the district lacks."""
    for carrier in carriers_of(technology):
        if carrier not in scenario.carriers:
            scenario = put(scenario, "carriers", carrier, carriers.get(carrier, Carrier()))
    return put(scenario, "technologies", checked_name(name, scenario.technologies), technology)


def rename_technology(scenario: Scenario, old: str, new: str) -> Scenario:
    return _move_technology(scenario, old, checked_name(new, scenario.technologies.keys() - {old}))


def remove_technology(scenario: Scenario, name: str) -> Scenario:
    """It goes from every node, from the reference case and from the futures."""
    return _move_technology(scenario, name, None)


def set_inputs(scenario: Scenario, name: str, inputs: Sequence[str]) -> Scenario:
    """What a converter takes. A new input starts with the slopes of the first one that it had."""
    converter = _converter(scenario, name)
    if not inputs:
        raise refuse(f"Technology {name}", "It needs an input.", "Add the new one before you remove the last.")
    _check_sides(name, inputs, converter.outputs)
    _check_besides(name, converter.auxiliary, inputs)
    like = {carrier: carrier if carrier in converter.inputs else converter.inputs[0] for carrier in inputs}
    outputs = {
        made: changed(output, slope=_slope({carrier: output.slope_of(like[carrier]) for carrier in like}))
        for made, output in converter.outputs.items()
    }
    return update(scenario, "technologies", name, input=inputs[0] if len(like) == 1 else tuple(like), outputs=outputs)


def set_output(scenario: Scenario, name: str, carrier: str, **changes: Any) -> Scenario:
    """Change one of a converter's outputs, or add it."""
    converter = _converter(scenario, name)
    if carrier not in converter.outputs:
        _check_sides(name, (*converter.inputs, *converter.auxiliary), [carrier])
    output = changed(converter.outputs.get(carrier, Output(slope=0)), **changes)
    return update(scenario, "technologies", name, outputs={**converter.outputs, carrier: output})


def set_slope(scenario: Scenario, name: str, carrier: str, source: str, slope: float) -> Scenario:
    """How much of `carrier` a converter makes from one of its inputs."""
    converter = _converter(scenario, name)
    slopes = {taken: converter.outputs[carrier].slope_of(taken) for taken in converter.inputs}
    return set_output(scenario, name, carrier, slope=_slope({**slopes, source: slope}))


def move_output(scenario: Scenario, name: str, old: str, new: str | None) -> Scenario:
    """Let a converter make another carrier by the same curve, or with None, drop that output."""
    converter = _converter(scenario, name)
    if new == old:
        return scenario
    if new in converter.outputs:
        raise refuse(f"Technology {name}", f"It makes {new} already.", "Choose another carrier.")
    if not (outputs := _moved(converter.outputs, old, new)):
        raise refuse(f"Technology {name}", "It needs an output.", "Change this one instead.")
    _check_sides(name, (*converter.inputs, *converter.auxiliary), [new] if new else [])
    rated_on = (new or next(iter(outputs))) if converter.rated_on == old else converter.rated_on
    if scenario.reference.get(old) == name:
        scenario = set_reference(scenario, old, None)
    return update(scenario, "technologies", name, outputs=outputs, rated_on=rated_on)


def set_auxiliary(scenario: Scenario, name: str, carrier: str, share: float | None) -> Scenario:
    """The kW of a carrier that a converter also takes for each kW of rated output. None takes that away."""
    converter = _converter(scenario, name)
    if share is None:
        return update(scenario, "technologies", name, auxiliary=_moved(converter.auxiliary, carrier, None))
    _check_besides(name, [carrier], (*converter.inputs, *converter.outputs))
    return update(scenario, "technologies", name, auxiliary={**converter.auxiliary, carrier: share})


def set_reference(scenario: Scenario, carrier: str, technology: str | None) -> Scenario:
    reference = {**scenario.reference, carrier: technology} if technology else _moved(scenario.reference, carrier, None)
    return changed(scenario, reference=reference)


def add_carrier(scenario: Scenario, name: str, carrier: Carrier) -> Scenario:
    return put(scenario, "carriers", checked_name(name, _carrier_names(scenario)), carrier)


def rename_carrier(scenario: Scenario, old: str, new: str) -> Scenario:
    new = checked_name(new, _carrier_names(scenario) - {old})
    technologies = {name: with_carrier(technology, old, new) for name, technology in scenario.technologies.items()}
    networks = {
        name: changed(n, pumps=changed(n.pumps, carrier=new)) if n.pumps and n.pumps.carrier == old else n
        for name, n in scenario.networks.items()
    }
    return _move_carrier(changed(scenario, technologies=technologies, networks=networks), old, new)


def remove_carrier(scenario: Scenario, name: str) -> Scenario:
    """Its network, its grid connections and its tariffs go with it. Demands and technologies never do."""
    if users := [key for key, technology in scenario.technologies.items() if name in carriers_of(technology)]:
        problem = f"These technologies use it: {', '.join(users)}."
        raise refuse(f"Carrier {name}", problem, "Remove or change them first.")
    for key, network in scenario.networks.items():
        if key != name and network.pumps and network.pumps.carrier == name:
            raise refuse(f"Carrier {name}", f"The pumps of the {key} network run on it.", "Change those first.")
    if needing := [node.id for node in scenario.nodes if name in node.demand]:
        problem = f"Buildings have a demand for it, such as node {needing[0]}."
        raise refuse(f"Carrier {name}", problem, "Remove their demand first, on the Demand page.")
    return _move_carrier(scenario, name, None)


def add_network(scenario: Scenario, carrier: str, like: Network) -> Scenario:
    if carrier in scenario.networks:
        raise refuse(f"Network {carrier}", "There is one already.", "Change that one.")
    return put(scenario, "networks", carrier, like)


def remove_network(scenario: Scenario, carrier: str) -> Scenario:
    """What the streets and the buildings say of it goes too."""
    return move_network(scenario, carrier, None)


def move_in_futures(scenario: Scenario, group: Group, old: str, new: str | None) -> Scenario:
    """Each future's and each stage's factors on an entry go to its new name, or go if that is None."""
    move: Callable[[Future], Future] = rekeyed(_FACTORS[group], old, new)
    move_stage: Callable[[Future], Future] = rekeyed((*_FACTORS[group], *_OF_STAGES.get(group, ())), old, new)
    futures = {name: move(future) for name, future in scenario.futures.items()}
    return changed(scenario, futures=futures, stages=tuple(map(move_stage, scenario.stages)))


def _reading(name: str) -> str:
    return name.replace("_", " ").casefold()


def _carrier_names(scenario: Scenario) -> set[str]:
    return {*scenario.carriers, *scenario.networks}


def _converter(scenario: Scenario, name: str) -> Converter:
    converter = entry(scenario, "technologies", name)
    assert isinstance(converter, Converter)
    return converter


def _check_sides(name: str, inputs: Iterable[str], outputs: Iterable[str]) -> None:
    for carrier in set(inputs) & set(outputs):
        raise refuse(f"Technology {name}", f"It cannot both take and make {carrier}.", "Choose another carrier.")


def _check_besides(name: str, auxiliary: Iterable[str], others: Iterable[str]) -> None:
    for carrier in set(auxiliary) & set(others):
        problem = f"It cannot need {carrier} besides, and also have it as an input or output."
        raise refuse(f"Technology {name}", problem, "Choose another carrier.")


def _slope(slopes: dict[str, float]) -> float | dict[str, float]:
    return next(iter(slopes.values())) if len(set(slopes.values())) == 1 else slopes


def _moved(entries: Mapping[str, T], old: str, new: str | None) -> dict[str, T]:
    """A copy in the same order, in which `old` is called `new`, or is gone if that is None."""
    return {key: value for name, value in entries.items() if (key := new if name == old else name) is not None}


def rekeyed(keys: tuple[str, ...], old: str, new: str | None) -> Callable[[P], P]:
    """Moves a name in those fields of a node, street or future that have it."""

    def move(part: P) -> P:
        changes = {
            key: _moved(held, old, new) if isinstance(held, dict) else tuple(_moved(dict.fromkeys(held), old, new))
            for key in keys
            if old in (held := getattr(part, key))
        }
        return changed(part, **changes) if changes else part

    return move


def _move_technology(scenario: Scenario, old: str, new: str | None) -> Scenario:
    reference = {carrier: new if name == old else name for carrier, name in scenario.reference.items()}
    return changed(
        move_in_futures(scenario, "technologies", old, new),
        technologies=_moved(scenario.technologies, old, new),
        reference={carrier: name for carrier, name in reference.items() if name is not None},
        nodes=tuple(map(rekeyed(("technologies",), old, new), scenario.nodes)),
    )


def move_network(scenario: Scenario, old: str, new: str | None) -> Scenario:
    """The network, its lines and who connects to it go to another carrier, or go if that is None."""
    nodes = tuple(map(rekeyed(("connect",), old, new), scenario.nodes))
    streets = tuple(map(rekeyed(("lines",), old, new), scenario.streets))
    scenario = move_in_futures(scenario, "networks", old, new)
    if scenario.business.network == old:
        scenario = changed(scenario, business=changed(scenario.business, network=new))
    return changed(scenario, networks=_moved(scenario.networks, old, new), nodes=nodes, streets=streets)


def _move_carrier(scenario: Scenario, old: str, new: str | None) -> Scenario:
    scenario = move_network(scenario, old, new)
    return changed(
        move_in_futures(scenario, "carriers", old, new),
        carriers=_moved(scenario.carriers, old, new),
        reference=_moved(scenario.reference, old, new),
        nodes=tuple(map(rekeyed(("demand", "exchange", "connections", "tariffs"), old, new), scenario.nodes)),
    )


def with_carrier(technology: Technology, old: str, new: str) -> Technology:
    """The same technology, on the carrier `new` wherever it had `old`."""

    def named(carrier: str) -> str:
        return new if carrier == old else carrier

    if isinstance(technology, Renewable):
        return changed(technology, output=named(technology.output))
    if not isinstance(technology, Converter):
        return changed(technology, carrier=named(technology.carrier))
    outputs = {
        named(made): changed(output, slope=_moved(output.slope, old, new)) if isinstance(output.slope, dict) else output
        for made, output in technology.outputs.items()
    }
    taken = named(technology.input) if isinstance(technology.input, str) else tuple(map(named, technology.input))
    auxiliary = _moved(technology.auxiliary, old, new)
    return changed(technology, input=taken, outputs=outputs, rated_on=named(technology.rated_on), auxiliary=auxiliary)
