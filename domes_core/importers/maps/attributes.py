"""Which column of a buildings file says what, in which unit, and what the words for a building's use mean."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from domes_core.errors import Fault, ScenarioError, refuse
from domes_core.importers.maps.layers import Layer, text_of, words
from domes_core.reading.cells import Exact, kind, read_numbers
from domes_core.scenario.wording import choose

_ENERGY = {"MWh": 1.0, "kWh": 1e-3, "GWh": 1e3, "GJ": 1 / 3.6, "MJ": 1 / 3600, "kWh/m2": 1e-3}
_POWER = {"kW": 1.0, "W": 1e-3, "MW": 1e3}
_AREA = {"m2": 1.0, "ft2": 0.09290304}
_ELECTRIC = r"\b(el|elec\w*|elet\w*|elek\w*|strom\w*)\b"
_PEAK = r"\b(peak\w*|power|load|\w+last|\w*leistung|puissance|potenza|[km]w|[pq] ?max|ts 0)\b|. w$"
_YEARLY = (
    r"\b([kmg]wh|[gm]j|annual|yearly|jahres\w*|\w*demand|\w*bedarf|\w*rmebed\w*|\w*verbrauch|consum\w*|energ\w*)\b"
)
_HEAT = r"\b(heat\w*|\w*wa?e?rme\w*|heiz\w*|chaleur|calor\w*|therm\w*)\b"
_NOT_HEAT = _ELECTRIC + r"|\b(cool\w*|ka?e?lte\w*|froid|pv|solar|co2|cost\w*|price)\b"
_NOT_HEAT += r"|\b(class|\w*klasse|rating|label|type?|code|id|water consum\w*|wasser\w*)\b"


@dataclass(frozen=True)
class Field:
    """Something that a column can say of a building."""

    label: str
    patterns: tuple[str, ...]
    """What its column may be called, the likeliest first."""
    units: Mapping[str, float] | None = None
    """For a quantity, the factor from each unit to the first."""
    never: str = "^$"


FIELDS = {
    "id": Field("Id", (r"^(node|knoten|building|bldg|b|u|geb) ?id$", r"^(id|node|knoten|osm id|fid)$", r"^node name$")),
    "name": Field("Name", (r"^(name|nom|nome|nombre|bezeichnung|label|building name)$", r"^(add?ress\w*|anschrift)$")),
    "use": Field(
        "Use or type",
        (
            r"^(building |bldg |node )?(use|usage|role|type|function)$|nutzung|funktion|gebaudetyp|^uso$",
            r"^(building|typ|tipo|art|category|class|kind|fclass)$",
        ),
    ),
    "floor_area": Field(
        "Floor area",
        (r"floor ?(area|space|m2|ft2)|heated area|\b(gfa|gia|bgf|ngf)\b|(nutz|wohn|geschoss)fla|plancher",),
        _AREA,
        r"ground|[km]wh",
    ),
    "floors": Field(
        "Floors",
        (r"\b(floors|levels|store?ys|stories|\w*geschosse|geschosszahl|etagen|stockwerke|etages|piani)\b",),
        {"floors": 1.0},
        r"roof|under|min",
    ),
    "height": Field(
        "Height", (r"\b(height|\w*hoe?he|hauteur|altezza|altura)\b",), {"m": 1.0, "ft": 0.3048}, "roof|min"
    ),
    "roof_area": Field(
        "Roof area", (r"roof ?(area|m2|ft2)|dachfla|toiture", r"footprint|grundfla|ground (floor )?area"), _AREA
    ),
    "full_load_hours": Field("Full-load hours", (r"\b(flh|vbh|vlh)\b|full load|voll(last|benutzung)",), {"h": 1.0}),
    "electricity": Field(
        "Electricity a year", (f"(?=.*{_ELECTRIC})(?=.*{_YEARLY})", r"^(electricity|elec|strom)$"), _ENERGY, _PEAK
    ),
    "electricity_peak": Field("Electricity peak", (f"(?=.*{_ELECTRIC})(?=.*{_PEAK})",), _POWER, r"[kmg]wh"),
    "heat_peak": Field("Heat peak", (f"(?=.*{_HEAT})(?=.*{_PEAK})", _PEAK), _POWER, _NOT_HEAT + r"|[kmg]wh"),
    "heat": Field(
        "Heat a year",
        (f"(?=.*{_HEAT})(?=.*{_YEARLY})", r"^(heat|wa?e?rme|chaleur|calore)$", _YEARLY),
        _ENERGY,
        _NOT_HEAT,
    ),
}

NO_DEMAND, PLANT, JUNCTION = "unheated", "plant_site", "junction"
_USES = {
    JUNCTION: "int junction intersection fork tee knoten abzweig verzweigung",
    PLANT: "prod producer source plant erzeuger heizwerk heizzentrale chaufferie",
    NO_DEMAND: "unheated garage garages carport shed hut roof barn stable cowshed sty silo greenhouse ruins parking"
    " construction shelter tank container transformer schuppen scheune stall unbeheizt",
    "hospital": "hospital clinic nursing krankenhaus klinik pflegeheim hopital ospedale",
    "hotel": "hotel hostel motel guest dormitory pension albergo",
    "university": "university college universitat hochschule universite universita",
    "school": "school kindergarten education schule grundschule kita ecole scuola escuela",
    "restaurant": "restaurant cafe pub bar food gaststatte gasthaus ristorante",
    "shop": "shop retail supermarket kiosk mall store laden handel supermarkt commerce negozio",
    "offices": "office offices commercial civic public government townhall bank industrial warehouse church buro"
    " burogebaude verwaltung rathaus gewerbe ghd bureau bureaux ufficio uffici oficina",
    "residential": "apartments apartment flats multi mfh gmh mehrfamilienhaus condominio",
    "single_house": "house detached semidetached terrace bungalow farm villa single sfh efh zfh rh einfamilienhaus"
    " reihenhaus doppelhaus maison casa",
    "": "yes residential dwelling wohnen wohnhaus wohngebaude residentiel residenziale building cons consumer sink",
}
_MEANING = {word: use for use, known in _USES.items() for word in known.split()}
_RANK = {use: rank for rank, use in enumerate(_USES)}


@dataclass(frozen=True)
class Column:
    """The column that holds a field."""

    name: str
    unit: str | None = None
    """None leaves the unit to the column's name, or else to the size of its values."""


def use_of(text: Any) -> str | None:
    """A building type, another kind of node, '' for a home of any size, or None for words that are not known."""
    found = [_MEANING[word] for word in words(text_of(text)) if word in _MEANING]
    return min(found, key=_RANK.__getitem__) if found else None


def guess_columns(layer: Layer) -> dict[str, Column]:
    """For each field, the column whose name and values fit it best."""
    found: dict[str, Column] = {}
    free = {name: _said(name) for name, values in layer.columns.items() if any(map(text_of, values))}
    for key, field in FIELDS.items():
        names = [n for pattern in field.patterns for n, said in free.items() if re.search(pattern, said)]
        names = [name for name in names if not re.search(field.never, free[name])]
        if field.units:
            names = [
                name for name in names if any(kind(_figure(v, field.units)) == "number" for v in layer.columns[name])
            ]
        elif key == "use":
            names.sort(key=lambda name: not any(use_of(value) for value in set(map(text_of, layer.columns[name]))))
        if names:
            found[key] = Column(names[0])
            del free[names[0]]
    return found


def choose_columns(layer: Layer, stated: Mapping[str, Column | None]) -> dict[str, Column]:
    """The guesses with the planner's word over them, each quantity with its unit if its name or the planner says it."""
    faults = []
    for key, column in stated.items():
        place = f"Column for {key} (--column)"
        if key not in FIELDS:
            faults.append(Fault(place, "There is no such field.", choose(key, FIELDS, "leave it out")))
        elif column and column.name not in layer.columns:
            mend = choose(column.name, layer.columns, "leave it out")
            faults.append(Fault(place, f"{layer.title} has no column '{column.name}'.", mend))
        elif column and column.unit and column.unit not in (units := FIELDS[key].units or ()):
            faults.append(Fault(place, f"'{column.unit}' is no unit for it.", choose(column.unit, units, "give none")))
    if faults:
        raise ScenarioError(faults)
    taken = {column.name for column in stated.values() if column}
    chosen = {key: column for key, column in guess_columns(layer).items() if column.name not in taken} | dict(stated)
    return {key: Column(c.name, c.unit or _named_unit(key, c.name, layer)) for key, c in chosen.items() if c}


def _said(name: str) -> str:
    """A column's name in plain words, with a unit such as `k W h` in one piece."""
    return re.sub(r"\b([kmg]) ?w(?: ?(h))?\b", r"\1w\2", " ".join(words(name)))


def _named_unit(key: str, name: str, layer: Layer) -> str | None:
    """The unit in a column's name, or else after its first value."""
    first = next(filter(None, map(text_of, layer.columns[name])), "")
    units, said = list(FIELDS[key].units or ()), _said(name).split()
    if not any(unit.casefold() in said for unit in units):
        said += words(re.sub(r"^[\d.,\s]+", "", first))
    if "kWh/m2" in units and re.search(r"kwh.*(m2|qm|sqm)|spe[cz]if", " ".join(said)):
        return "kWh/m2"
    if {"sqft", "sf"} & set(said):
        said.append("ft2")
    named = next((unit for unit in units if unit.casefold() in said), None)
    return named or (units[0] if units and FIELDS[key].units not in (_ENERGY, _POWER) else None)


def likely_unit(key: str, values: np.ndarray) -> str:
    """For energy or power with no unit: the one that makes the middle building's figure an ordinary one."""
    middle = np.median(values[values > 0]) if (values > 0).any() else 0
    if FIELDS[key].units is _POWER:
        return "W" if middle > 2000 else "MW" if 0 < middle < 0.5 else "kW"
    return "kWh" if middle > (1500 if key == "heat" else 700) else "MWh"


def numbers(layer: Layer, name: str, unit: str = "m", *, lenient: bool = False) -> np.ndarray:
    """A column's values, with NaN where it is empty. With `lenient`, also where it holds no number of 0 or more."""
    if name in layer.doubts:
        raise layer.doubts[name]
    cells = [_figure(cell, [unit]) for cell in layer.columns[name]]
    values, by_comma = (read_numbers(cells, mark) for mark in ".,")
    if np.isnan(by_comma).sum() < np.isnan(values).sum():
        values = by_comma
    elif np.isnan(by_comma).sum() == np.isnan(values).sum() and not lenient:
        for i in np.flatnonzero(np.abs(values - by_comma) > 0):
            if "," in cells[i]:
                problem = f"The comma in {cells[i]} could mark decimals or thousands."
                raise refuse(f"{layer.title}, column {name}", problem, "Write numbers with a point and no comma.")
    bad = ~((values >= 0) & (values < 1e12))
    for i in () if lenient else np.flatnonzero(bad):
        if kind(cells[i]) != "blank":
            problem = f"'{text_of(layer.columns[name][i])[:40]}' is not a number of 0 or more{unit and f', in {unit}'}."
            mend = "Correct it, leave it empty, or choose another column."
            raise refuse(f"{layer.title}, {layer.rows[i]}, column {name}", problem, mend)
    return np.where(bad, np.nan, values)


def _figure(cell: Any, units: Iterable[str]) -> str:
    """A cell as text, without one of these units after it."""
    if isinstance(cell, float | int) and not isinstance(cell, bool) and cell == cell:
        return Exact(cell)
    return re.sub(rf"(?i)(?<=\d)\s*({'|'.join(units)})(/a)?$", "", text_of(cell).replace("²", "2"))
