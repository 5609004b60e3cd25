"""Faults as the app shows them: without the key of the scenario file, which a planner there never sees."""

import re
from dataclasses import replace
from itertools import pairwise

from domes_core.errors import Fault
from domes_core.scenario.locations import SECTIONS, in_entry, key_text, own_keys
from domes_core.ui.text import label

_SUBJECTS: dict[str | int, str] = {
    "technologies": "{}",
    "reference": "{}",
    "demand": "{} demand",
    "tariffs": "{} tariff",
    "connections": "{} connection",
    "lines": "{} line",
    "outputs": "{} output",
}
_LABELS = {
    "import_price": "buying price",
    "export_price": "selling price",
    "max_size": "largest size",
    "min_size": "least size",
    "supply_c": "supply temperature",
    "source_c": "source temperature",
    "loss_per_hour": "standing loss",
    "loss_correction": "loss factor",
}
_KEY = re.compile(rf"(?P<article> an?)? (?P<key>{'|'.join(_LABELS)})\b")


def subject(fault: Fault) -> str:
    """What the key names within the node, street or entry, such as a technology or a period. Often nothing."""
    keys = own_keys(fault.path)
    words = [_SUBJECTS[keys[0]].format(label(str(keys[1])))] if len(keys) > 1 and keys[0] in _SUBJECTS else []
    words += [f"period {step + 1}" for key, step in pairwise(keys) if key == "periods" and isinstance(step, int)]
    return ", ".join(words)


def mend(fault: Fault) -> str:
    """How to mend it, with the commonest keys as the app labels their fields."""
    return _KEY.sub(lambda found: f" {'a' if found['article'] else 'the'} {_LABELS[found['key']]}", fault.mend)


def worded(fault: Fault) -> str:
    """`Node 3 (technologies.boiler.max_size): ...` as `Node 3, Boiler: ...`. Not yet escaped."""
    of_column = fault.path[:1] == ("series",) and len(fault.path) > 1
    if not fault.path or of_column or fault.code == "unreadable_table":
        return str(fault)
    return str(replace(fault, place=", ".join(filter(None, (_owner(fault), subject(fault)))), mend=mend(fault)))


def _owner(fault: Fault) -> str:
    """The place without its key."""
    if not in_entry(fault.path):
        return fault.place.partition(" (")[0]  # No name of the planner's comes before the key.
    if fault.path[0] in SECTIONS:
        return f"{SECTIONS[fault.path[0]]} {fault.path[1]}"
    return fault.place.removesuffix(f" ({key_text(fault.path)})")
