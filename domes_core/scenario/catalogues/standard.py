"""The catalogues that come with DOMES, read from their files and brought to one year's prices."""

from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, NamedTuple

import yaml

from domes_core.errors import refuse
from domes_core.paths import ASSETS
from domes_core.scenario.catalogues import countries
from domes_core.scenario.schema import Scenario

Group = Literal["carriers", "technologies", "networks"]
GROUPS: tuple[Group, ...] = ("carriers", "technologies", "networks")
PAPER, EUROPE = "paper", "europe"
_NATIONAL = {"DE": "germany", "DK": "denmark", countries.MEAN: EUROPE}
_MONEY = ("cost_per_size", "fixed_cost", "cost_per_kwh", "cost_per_m", "cost_per_kw_m", "import_price", "export_price")


class Origin(NamedTuple):
    """What the catalogue says of an entry, besides its figures."""

    about: str
    source: str
    year: int | None
    """Of the source's prices, or where it states none, of the source. None for an entry that has no figures."""


@dataclass(frozen=True)
class Catalogue:
    """Both scenarios have no nodes and no weather."""

    title: str
    everything: Scenario
    start: Scenario
    """What a new district gets."""
    origins: dict[tuple[Group, str], Origin]
    price_year: int | None = None
    """The year to which all its money has been brought, if it has."""

    @property
    def key(self) -> str:
        return self.start.catalogue


def _key(code: str) -> str:
    return _NATIONAL.get(code, f"{EUROPE}-{code.lower()}")


@cache
def titles() -> dict[str, str]:
    """By the name that `--catalogue` and a scenario's `catalogue` give."""
    others = {_key(code): f"Europe: {name}" for code, name in countries.names().items() if code not in _NATIONAL}
    first = {"germany": "Germany", "denmark": "Denmark", EUROPE: "Europe: the EU's mean"}
    return first | {PAPER: "The paper's"} | others


def key_at(lon: float, lat: float) -> str:
    return _key(countries.country_at(lon, lat))


@cache
def standard(key: str) -> Catalogue:
    if key not in titles():
        mend = "Give germany, denmark, europe, europe with a country as in europe-cz, paper, or a catalogue's file."
        raise refuse("Catalogue", f"'{key}' is none.", mend)
    stem, _, code = key.partition("-")
    document = dict(_document(stem))
    start, year, index = document.pop("start"), document.pop("price_year", None), document.pop("price_index", None)
    if country := document.pop("country", None):
        country = code.upper() or country
        document["carriers"] = countries.with_prices(document["carriers"], country)
        document["description"] += f" Electricity and gas have Eurostat's prices for {countries.names()[country]}."
    origins = {}
    for group in GROUPS:
        entries = {name: dict(entry) for name, entry in document[group].items()}
        for name, entry in entries.items():
            found = origins[group, name] = Origin(
                entry.pop("about", ""), entry.pop("source", ""), entry.pop("year", None)
            )
            if index and found.year and found.year != year:
                entry |= {money: float(f"{entry[money] * index[found.year]:.3g}") for money in _MONEY if money in entry}
        document[group] = entries
    everything = Scenario.model_validate(document | {"catalogue": key})
    parts = {group: {name: getattr(everything, group)[name] for name in names} for group, names in start.items()}
    return Catalogue(titles()[key], everything, everything.model_copy(update=parts), origins, year)


@cache
def _document(stem: str) -> dict[str, Any]:
    """A file, with what it takes from others. Do not change it."""
    path = ASSETS / "catalogue.yaml" if stem == PAPER else ASSETS / "catalogues" / f"{stem}.yaml"
    own = yaml.safe_load(path.read_text(encoding="utf-8"))
    base = _document(own.pop("extends")) if "extends" in own else {}
    groups = {
        group: base.get(group, {}) | {name: _entry(group, name, entry) for name, entry in own.get(group, {}).items()}
        for group in GROUPS
    }
    return base | own | groups


def _entry(group: Group, name: str, entry: dict[str, Any]) -> dict[str, Any]:
    if "like" not in entry:
        return entry
    stem, _, other = entry.pop("like").partition(" ")
    return _document(stem)[group][other or name] | entry
