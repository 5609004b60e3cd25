"""The unit of a meter's or a price's column, from the words around it."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

Quantity = Literal["power", "energy", "price", "other"]
UNITS = ("kW", "kWh", "W", "Wh", "MW", "MWh", "EUR/MWh", "EUR/kWh", "ct/kWh")


@dataclass(frozen=True)
class Measure:
    name: str
    quantity: Quantity
    factor: float = 1.0
    """To kW, kWh or EUR/kWh."""


_LONGEST = 1000
"""On more characters, the patterns could take minutes."""
_PREFIXES = {"": 1e-3, "k": 1.0, "m": 1e3, "g": 1e6}
_SPELLED = (("kilo", "k"), ("mega", "m"), (r"watt[- ]?(hours?|stunden?)", "wh"), ("watts?", "w"), ("[ _]per[ _]", "/"))
_EUROS = r"€|eur(?:os?)?|\?|\ufffd"
_CENTS = r"(?:€|eur(?:o)?)?[ -]?c(?:t|ents?)?\.?€?"
_FOREIGN = r"[$£]|usd|gbp|chf|[dns][keo]k|pln|czk|huf|p|rp\.?"
_PRICE = re.compile(rf"(?<![a-z])(?:({_CENTS})|({_EUROS})|({_FOREIGN}))\s*[/_ ]\s*([km])wh(?![a-z])")
_RATIO = re.compile(r"(?<![a-z])[kmg]?wh?\s*[/_]\s*(?:m\^?[2²]|kwp?|wp?)(?![a-z])|[^\s\[(]*/\s*[km]wh(?![a-z])")
_OTHER = re.compile(
    r"°\s?[cf]|(?<![a-z])(?:deg_?[cf]|[km]?va(?:rh?|h)?|[ns]?m\^?[3³](?:/h)?|l/[hs]|btu(?:/h)?)(?![a-z])|%"
)
_POWER = re.compile(r"(?<![a-z])([kmg]?)w[ ·]?(h?)(/h)?(?:_?(?:el|th|e|t))?(?![a-z])")
_JOULES = re.compile(r"(?<![a-z])([kmg])j(?![a-z])")


def find_unit(text: str) -> Measure | None:
    """The unit that some words name. One in brackets wins."""
    text = text[:_LONGEST]
    text = re.sub(r"(?<![a-z])([kmg])[ _]w[ _]?(h?)(?![a-z])", r"\1w\2", unicodedata.normalize("NFKC", text).lower())
    for spelled, short in _SPELLED:
        text = re.sub(spelled, short, text)
    return next(filter(None, map(_unit, [*reversed(re.findall(r"[\[(](.*?)[\])]", text)), text])), None)


def _unit(text: str) -> Measure | None:
    if match := _PRICE.search(text):
        cents, _, other, prefix = match.groups()
        small = bool(cents) or (other or "").rstrip(".") in ("p", "rp")
        money = other.upper() if other else "ct" if cents else "EUR"
        return Measure(
            f"{money}/{'k' if prefix == 'k' else 'M'}Wh", "price", (0.01 if small else 1) / _PREFIXES[prefix]
        )
    if match := _RATIO.search(text) or _OTHER.search(text):
        return Measure(re.sub("w(?=[hp/]|$)", "W", match[0]).replace("°c", "°C").replace("mW", "MW"), "other")
    if matches := list(_POWER.finditer(text)):
        prefix, hours, an_hour = matches[-1].groups()
        energy = bool(hours) and not an_hour
        name = f"{prefix if prefix == 'k' else prefix.upper()}W{'h' * energy}"
        return Measure(name, "energy" if energy else "power", _PREFIXES[prefix])
    if match := _JOULES.search(text):
        return Measure(match[0].upper().replace("K", "k"), "energy", _PREFIXES[match[1]] / 3600)
    return None
