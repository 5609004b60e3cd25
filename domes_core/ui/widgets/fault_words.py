"""Faults as the app shows them: without the key of the scenario file, which a planner there never sees."""

import re
from dataclasses import replace
from itertools import takewhile

from domes_core.errors import Fault
from domes_core.scenario.checks.schema_faults import FIELDS
from domes_core.ui.text import label

_SUBJECTS = {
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
_PLACE = re.compile(rf"(?P<owner>.+?) \((?P<head>{'|'.join(sorted(FIELDS))})(?P<rest>[.,].*)?\)", re.DOTALL)


def subject(fault: Fault) -> str:
    """What the key names within the node, street or entry, such as a technology or a period. Often nothing."""
    if (found := _PLACE.fullmatch(fault.place)) is None:
        return ""
    path = found["rest"] or ""
    words = []
    if found["head"] in _SUBJECTS and path.startswith("."):
        first, *others = re.sub(r", entry \d+", "", path[1:]).split(".")
        name = ".".join([first, *takewhile(lambda part: part not in FIELDS, others)])
        words.append(_SUBJECTS[found["head"]].format(label(name)))
    if period := re.search(r"periods, entry (\d+)", found["head"] + path):
        words.append(f"period {period[1]}")
    return ", ".join(words)


def mend(fault: Fault) -> str:
    """How to mend it, with the commonest keys as the app labels their fields."""
    return _KEY.sub(lambda found: f" {'a' if found['article'] else 'the'} {_LABELS[found['key']]}", fault.mend)


def worded(fault: Fault) -> str:
    """`Node 3 (technologies.boiler.max_size): ...` as `Node 3, Boiler: ...`. Not yet escaped."""
    if (found := _PLACE.fullmatch(fault.place)) is None:
        return str(fault)
    return str(replace(fault, place=", ".join(filter(None, (found["owner"], subject(fault)))), mend=mend(fault)))
