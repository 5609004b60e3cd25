"""The one table of units, for maps, meters, prices and weather, and how to find one in a column's name.

The calorie and the Btu are those of the International Steam Table, and a therm is 100,000 Btu.
"""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

Quantity = Literal["power", "energy", "price", "energy_per_area", "power_per_area", "area", "length", "other"]


@dataclass(frozen=True)
class Measure:
    name: str
    quantity: Quantity
    factor: float = 1.0
    """To kW, kWh, m, m2, or one of the currency per kWh."""
    currency: str = "EUR"


_BTU, _KCAL, _FOOT = 1055.05585262 / 3.6e6, 4186.8 / 3.6e6, 0.3048
_TABLE: tuple[tuple[str, Quantity, float, str], ...] = (
    ("Wh", "energy", 1e-3, "wh|вт ?ч"),
    ("kWh", "energy", 1.0, "kwh|квт ?ч"),
    ("MWh", "energy", 1e3, "mwh|мвт ?ч"),
    ("GWh", "energy", 1e6, "gwh"),
    ("TWh", "energy", 1e9, "twh"),
    ("J", "energy", 1 / 3.6e6, "joules?"),
    ("kJ", "energy", 1 / 3600, "kj|kjoules?"),
    ("MJ", "energy", 1 / 3.6, "mj|mjoules?|мдж"),
    ("GJ", "energy", 1e3 / 3.6, "gj|gjoules?|гдж"),
    ("TJ", "energy", 1e6 / 3.6, "tj"),
    ("kcal", "energy", _KCAL, "kcal(?:ories?)?|ккал"),
    ("Mcal", "energy", 1e3 * _KCAL, "mcal(?:ories?)?|мкал"),
    ("Gcal", "energy", 1e6 * _KCAL, "gcal(?:ories?)?|gkal|гкал"),
    ("Btu", "energy", _BTU, "btus?"),
    ("kBtu", "energy", 1e3 * _BTU, "k ?btus?"),
    ("MMBtu", "energy", 1e6 * _BTU, "mm ?btus?"),
    ("therm", "energy", 1e5 * _BTU, "therms"),
    ("Dth", "energy", 1e6 * _BTU, "de[ck]atherms?|dth"),
    ("ton-hour", "energy", 12_000 * _BTU, "tons?[- ]?(?:hours?|hrs?|h)|rth|trh"),
    ("toe", "energy", 11_630, "toe|tep"),
    ("W", "power", 1e-3, "w|вт"),
    ("kW", "power", 1.0, "kw|квт"),
    ("MW", "power", 1e3, "mw|мвт"),
    ("GW", "power", 1e6, "gw"),
    ("Btu/h", "power", _BTU, "btuh"),
    ("kBtu/h", "power", 1e3 * _BTU, "kbtuh|mbh"),
    ("MMBtu/h", "power", 1e6 * _BTU, "mmbtuh|mmbh"),
    ("RT", "power", 12_000 * _BTU, "tons? of refrigeration|refrigeration tons?"),
)
_AREAS = {
    "m2": (1.0, r"m ?2|qm|sq ?m|square ?met(?:er|re)s?"),
    "ft2": (_FOOT**2, r"ft2|sq ?ft|sf|square ?f[eo]+t"),
    "cm2": (1e-4, "cm2"),
    "ha": (1e4, "ha|hectares?"),
}
_LENGTHS = {
    "m": (1.0, "m|met(?:er|re)s?"),
    "km": (1e3, "km"),
    "cm": (0.01, "cm"),
    "mm": (1e-3, "mm"),
    "ft": (_FOOT, "ft|feet"),
    "yd": (3 * _FOOT, "yds?|yards?"),
    "mi": (5280 * _FOOT, "mi|miles?"),
}
_ALONE = {"therm": "therms", "thm": "therms", "j": "joule", "rt": "refrigeration ton", "tr": "refrigeration ton"}
"""Units only where nothing else stands with them: `Q_therm` is thermal."""
_HOURS = {"s|sec": 1 / 3600, "min": 1 / 60, "h|hr|hour|std|ч|час": 1.0, "d|day|tag|jour": 24.0}
_SCALES = {"1 ?000|10 ?3|tsd|thousands?": 1e3, "10 ?6|mio|millions?": 1e6, "100": 100.0, "10": 10.0}
_SPELLED = (
    (r"(?<![a-z])([kmg]) w ?(h?)(?![a-z])", r"\1w\2"), (r"kilo ?(?=watt|joule|cal)", "k"),
    (r"mega ?(?=watt|joule|cal)", "m"), (r"giga ?(?=watt|joule|cal)", "g"),
    (r"watt[- ]?(hours?|stunden?|heures?|ora)", "wh"), (r"watts?", "w"), (r" (per|pro|je|par) ", "/"),
    (r"(?<![a-z])([kmg]?w)[ -](h|hrs?|hours?)(?![a-z])", r"\1h"), (r"(?<![a-z])([kmg]?wh)(rs?|s)(?![a-z])", r"\1"),
    (r" ?/ ?", "/"),
)  # fmt: skip
_LONGEST = 1000
"""On more characters, the patterns could take minutes."""
_START, _END = r"(?<![^\W\d])", r"(?![^\W\d])"
_KINDS = r"(?: ?(?:el|th|e|t|ep|ef|hi|hs))?"
_YEAR = r"(?:a|an|y|yr|year|jahr|anno|annum|p a|pa)"
_UNIT = re.compile(
    rf"{_START}(?:{'|'.join(f'({spelt})' for *_, spelt in _TABLE)})"
    rf"(?:(?<=[hw])(?<!{_START}w){_KINDS}(?:(?<=h){_YEAR})?)?(?:{_END}|(?=m2))"
)
_AREA = "|".join(f"({spelt})" for _, spelt in _AREAS.values())
_PER_AREA = re.compile(rf"(?:[/ (]*(?:{_YEAR}|{'|'.join(_HOURS)}))?[/ (]*(?:{_AREA}|m-2)(?:{_YEAR})?{_END}")
_CURRENCIES = (
    "usd|gbp|chf|dkk|nok|sek|isk|pln|czk|huf|ron|bgn|rsd|uah|rub|cad|aud|nzd|jpy|cny|rmb|inr|krw|brl|mxn|zar|tl"
)
_SIGNS = {"$": "USD", "£": "GBP", "¥": "JPY", "zł": "PLN", "kč": "CZK", "kr": "kr", "fr": "CHF", "ft": "HUF"}
_SMALL = {"p": "GBP", "pence": "GBP", "rp": "CHF", "rappen": "CHF", "¢": "USD", "öre": "SEK", "øre": "kr", "ore": "kr"}
_MONEY = re.compile(
    rf"(?:{_START}|(?=\W))(?:(?P<cents>(?:€|euro?)?[ -]?c(?:t|ts|ents?)?€?)|(?P<euros>€|eur(?:os?)?|\?|\ufffd)"
    rf"|(?P<other>{_CURRENCIES}|{'|'.join(map(re.escape, _SIGNS | _SMALL))}))[ /]+$"
)
_ANY_MONEY = re.compile(rf"[€$£¥¢]|{_START}(?:k?eur(?:os?)?|{_CURRENCIES}){_END}")
_OTHER = re.compile(
    rf"°\s?[cfk]|{_START}(?:deg ?[cf]|celsius|fahrenheit|kelvin|[km]?va(?:rh?|h)?|[ns]?m3(?:/h)?|l/[hs]){_END}|%"
)
_NOT_CONVERTED = re.compile(
    rf"{_START}([cm]cf|mmcf|scf|ft3|cu ?ft|[km]?lbs?|gal(?:lons?)?|lit(?:er|re)s?|kg|tons?|tonnes?|mbtuh?|hp|ktoe|cbm"
    rf"|therm|pulses?|impulse){_END}"
)
"""Units that need a calorific value or a state of steam. MBtu is a thousand Btu to some, and a million to others."""
_QUANTITIES = ("demand", "heat", "load", "power", "energy", "p", "q", "e", "leistung", "energie", "verbrauch", "wärme")
"""Before a stroke, these say what is measured, as in `P/kW`."""
_NO_UNIT = re.compile(
    r"[\d\W]*|.|\w{4,} (?:\d+|\w)|(?:total|sum|mean|av(?:g|erage)|actual|measured|net|gross|gesamt|ist|netto|brutto"
    r"|annual|hourly|heat|electricity|w[aä]rme|strom|value|wert"
    r"|calc\w*|estimated|utc|gmt|cet|me?sz|mez|local|code|\W)+\d*"
)


def _plain(text: str) -> str:
    text = re.sub(r"(?<=[a-z])(?=kW|[MG][WJ]|kBtu|MMBtu)", " ", unicodedata.normalize("NFKC", text[:_LONGEST]))
    text = re.sub(r"(?<=[a-z]{2})(?=[kmg]wh)", " ", text.lower().replace("^", ""))
    text = re.sub(r"(?:[\s_*·⋅]|(?<!\d)\.|\.(?!\d))+", " ", text)
    for spelled, short in _SPELLED:
        text = re.sub(spelled, short, text)
    return text.strip()


def _brackets(text: str) -> list[str]:
    """What stands in them, the last first."""
    return [a or b for a, b in reversed(re.findall(r"\[([^\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)", text))]


@lru_cache(maxsize=4096)
def find_unit(text: str) -> Measure | None:
    """The unit of energy, power or price that some words name, or another that is none of them. Brackets win."""
    text = _plain(text)
    for part in _brackets(text):
        if unit := _unit(part.strip(), alone=True):
            return unit
    return _unit(text, alone=bool(re.fullmatch(r"\S+", text)))


def find_size(text: str, quantity: Literal["area", "length"]) -> Measure | None:
    """The unit of area or length that some words name."""
    text = _plain(text)
    for name, (factor, spelt) in (_AREAS if quantity == "area" else _LENGTHS).items():
        if re.search(rf"{_START}(?:{spelt})(?!\w)", text):
            return Measure(name, quantity, factor)
    return None


def stated_unit(text: str) -> str | None:
    """What stands where a name has its unit, known or not: in brackets, after `in`, or as a word that is one."""
    for part in _brackets(text[:_LONGEST]):
        if not _NO_UNIT.fullmatch(part.strip().lower()[:40]) and (len(part.split()) < 3 or "/" in part):
            return part.strip()
        if part.strip() in ("A", "V", "L", "l", "t") and f"[{part}]" in text:
            return part.strip()
    found = _NOT_CONVERTED.search(plain := _plain(text)) or re.search(r" in (\S+)$", plain)
    return found[1] if found and not found[1].isdigit() else None


def currency_of(text: str) -> str | None:
    """The money that some words name."""
    if not (found := _ANY_MONEY.search(_plain(re.sub(r"(?<=[a-z])(?=[A-Z]{3}\b)", " ", text[:_LONGEST])))):
        return None
    return "EUR" if re.search("€|eur", found[0]) else (_SIGNS | _SMALL).get(found[0], found[0].upper())


def without_unit(text: str) -> str:
    """A name in lower case, less its unit of energy or power."""
    return _UNIT.sub(" ", _plain(text))


def _unit(text: str, *, alone: bool) -> Measure | None:
    short = rf"{_START}({'|'.join(_ALONE)}){_END}"
    text = re.sub(rf"(?<=/){short}|^{short}(?=/|$)" if alone else rf"(?<=/){short}", _in_full, text)
    found = list(_UNIT.finditer(text))
    if not found:
        other = _OTHER.search(text)
        return other and Measure(other[0].replace("°c", "°C").replace("°f", "°F"), "other")
    match = next((one for one in reversed(found) if one[0] != "w"), found[-1])
    if len(found) > 1 and text[found[-2].end() : found[-1].start()] == "/":
        return Measure(f"{_named(found[-2]).name}/{_named(found[-1]).name}", "other")
    unit, before, after = _named(match), text[: match.start()], text[match.end() :]
    if money := _MONEY.search(before):
        return _price(money, unit)
    above = re.search(r"(\w+)/$", before)
    if above and (_is_amount(above[1]) or (alone and before == above[0] and above[1] not in _QUANTITIES)):
        return Measure(f"{above[1]}/{unit.name}", "other")
    if match[0] == "w" and (other := _OTHER.search(text)):
        return Measure(other[0], "other")
    return _per(_scaled(unit, before, after, alone), after)


def _in_full(match: re.Match[str]) -> str:
    return _ALONE[match[0]]


def _is_amount(word: str) -> bool:
    return word in ("g", "kg", "t", "co2", "gco2", "kgco2", "co2e", "gco2eq", "currency", "m3")


def _named(match: re.Match[str]) -> Measure:
    name, quantity, factor, _ = _TABLE[(match.lastindex or 1) - 1]
    return Measure(name, quantity, factor)


def _price(money: re.Match[str], unit: Measure) -> Measure:
    other = money["other"] or ""
    if money[0].strip() in ("p", "c", "ft", "fr", "ore"):
        return unit  # With no stroke, P is a power and C a building.
    currency = (_SIGNS | _SMALL).get(other, other.upper()) or "EUR"
    name = f"{other if other in _SMALL else 'ct' if money['cents'] else currency}/{unit.name}"
    if unit.quantity != "energy":
        return unit if other == "p" else Measure(name, "other")
    return Measure(name, "price", (0.01 if money["cents"] or other in _SMALL else 1) / unit.factor, currency)


def _scaled(unit: Measure, before: str, after: str, alone: bool) -> Measure:
    """Such as `1000 kWh`, `kWh x 10` or `0.01 GJ`. Outside brackets, a small number is a building's."""
    if alone and (share := re.fullmatch(r"(?:in |x ?)?(0[.,]0*1) ?", before)):
        return Measure(f"{share[1]} {unit.name}", unit.quantity, unit.factor * float(share[1].replace(",", ".")))
    for spelt, scale in _SCALES.items():
        lead = r"^(?:in |x ?)?" if alone else r"(?: in |(?<!\S)(?=[a-z]))"
        if re.search(rf"{lead}(?:{spelt}) ?$", before) or re.match(rf" ?[x\u00d7] ?(?:{spelt})(?!\d)", after):
            return Measure(f"{scale:.0f} {unit.name}", unit.quantity, unit.factor * scale)
    return unit


def _per(unit: Measure, after: str) -> Measure:
    """The unit with what follows it: per hour, per square metre, or per something else."""
    for spelt, hours in _HOURS.items():
        if unit.quantity == "energy" and re.match(rf"/(?:{spelt}){_END}|(?<!.) (?=h)(?:{spelt})$", after):
            per = spelt.partition("|")[0]
            name = unit.name[:-1] if unit.name.endswith("Wh") and per == "h" else f"{unit.name}/{per}"
            unit = Measure(name, "power", unit.factor / hours)
    if area := _PER_AREA.match(after):
        name = list(_AREAS)[(area.lastindex or 1) - 1]
        quantity: Quantity = "energy_per_area" if unit.quantity == "energy" else "power_per_area"
        return Measure(f"{unit.name}/{name}", quantity, unit.factor / _AREAS[name][0])
    steps = rf"{_YEAR}|{'|'.join(_HOURS)}|\d+(?:min\w*|h)?|hh|step|interval|half"
    if (below := re.match(rf"(?:/{_YEAR})?/\(?(\w+)", after)) and not (
        re.fullmatch(steps, below[1]) and not re.match(r"/\d+ (?!min|h)", after)
    ):
        return replace(unit, name=f"{unit.name}/{below[1]}", quantity="other", factor=1.0)
    return unit
