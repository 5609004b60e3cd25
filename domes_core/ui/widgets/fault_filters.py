"""Which faults each panel shows, by their code and key path."""

from domes_core.errors import Fault, KeyPath


def of_time(fault: Fault) -> bool:
    return fault.path[:1] == ("time",)


def of_series(fault: Fault) -> bool:
    return fault.path[:1] in (("series",), ("weather",))


def of_demand(fault: Fault) -> bool:
    """Who supplies a demand is a matter for the Technologies page."""
    return of_series(fault) or (_within_node(fault)[:1] == ("demand",) and fault.code != "unsupplied")


def of_sites(fault: Fault) -> bool:
    return _within_node(fault)[:1] == ("technologies",) or fault.code == "unsupplied"


def of_technology(name: str, fault: Fault) -> bool:
    return fault.path[:2] == ("technologies", name)


def of_carrier(name: str, fault: Fault) -> bool:
    """Its own terms and a node's, and what is wrong with any node's list of what it trades."""
    keys = _within_node(fault)
    return (
        fault.path[:2] == ("carriers", name)
        or keys in (("exchange",), ("connections",), ("connections", name))
        or keys[:2] == ("tariffs", name)
    )


def of_export_price(carrier: str, fault: Fault) -> bool:
    return fault.path == ("carriers", carrier, "export_price")


def of_network(name: str, fault: Fault) -> bool:
    return fault.path[:2] == ("networks", name) or fault.code == "line_loses_all"


def of_carbon_price(fault: Fault) -> bool:
    return fault.code == "resale_with_carbon_price"


def of_reference(fault: Fault) -> bool:
    return fault.path[:1] == ("reference",)


def _within_node(fault: Fault) -> KeyPath:
    return fault.path[2:] if fault.path[:1] == ("nodes",) else ()
