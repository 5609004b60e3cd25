"""Which column of a buildings file says what, and in which unit. Where two fit, or a unit is not known, it asks."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np

from domes_core.errors import Fault, ScenarioError, UnclearError, ask, refuse
from domes_core.importers.maps.column_names import Meaning, is_no_quantity, meaning_of
from domes_core.importers.maps.column_values import has_numbers, numbers, unit_in_cells, year_of
from domes_core.importers.maps.layers import Layer, text_of, words
from domes_core.importers.maps.uses import USE_COLUMNS, how_telling
from domes_core.reading.units import Measure, find_size, find_unit, stated_unit
from domes_core.scenario.wording import choose

_ENERGY = ("MWh", "kWh", "Wh", "GWh", "GJ", "MJ", "Gcal", "kBtu", "MMBtu", "therm", "kWh/m2", "MJ/m2", "kBtu/ft2")
_POWER = ("kW", "W", "MW", "kBtu/h", "MMBtu/h", "Gcal/h")
_AREA = ("m2", "ft2")
PLUS = " + "
"""Between the names of columns that are added up."""


@dataclass(frozen=True)
class Field:
    """Something that a column can say of a building."""

    label: str
    patterns: tuple[str, ...] = ()
    """What its column may be called, the likeliest first. A demand has none: see `column_names`."""
    units: tuple[str, ...] = ()
    """For a quantity, those that are offered. Any in `reading/units.py` is understood."""
    never: str = "^$"


FIELDS = {
    "id": Field(
        "Id",
        (
            r"^(node|knoten|building|bldg|b|u|geb|gebaude|candidate|fest) ?id$",
            r"^(id|node|knoten|osm id|fid|oid|gml id)$",
            r"^node name$",
        ),
    ),
    "name": Field("Name", (r"^(candidate )?(user fields )?(name|nom|nome|nombre|bezeichnung|label|building name)$",)),
    "use": Field("Use or type", USE_COLUMNS, never="grad|stunde|dauer|flae?che"),
    "heat": Field("Heat a year", (), _ENERGY),
    "heat_peak": Field("Heat peak", (), _POWER),
    "electricity": Field("Electricity a year", (), _ENERGY),
    "electricity_peak": Field("Electricity peak", (), _POWER),
    "full_load_hours": Field(
        "Full-load hours", (r"\b(flh|vbh|vlh)\b|full load|voll(last|benutzung)",), ("h",), "pv|cool"
    ),
    "floor_area": Field(
        "Floor area",
        (
            r"\b(heated|conditioned) (floor )?area|beheizte ?fl|energiebezugsfl|^(ebf|af|nf|atemp)( m2)?$",
            r"floor ?(area|space|m2|ft2)|living area|\b(gfa|gia|bgf|ngf)\b|(nutz|wohn|geschoss)fl|plancher|habitable",
        ),
        _AREA,
        r"ground|ratio|share|anteil|zahl|\b(per|pro|je)\b",
    ),
    "floors": Field(
        "Floors",
        (
            r"\b(floors|levels|store?ys|stories|\w*geschosse|geschosszahl|etagen|stockwerke|etages|piani|anzahlgs|aog"
            r"|stkw)\b",
        ),
        ("floors",),
        r"roof|under|unter|below|basement|keller|\b(min|bg|ug)\b|height|area",
    ),
    "height": Field(
        "Height",
        (r"\b(height|\w*hoe?he|hauteur|altezza|altura)\b",),
        ("m", "ft"),
        r"roof|\b(min|bg|nn|nhn|abs\w*|sea|floor|store?y|ceiling)\b|below|terrain|^ground|gelae?nde|boden|geschoss"
        r"|raum|quelle",
    ),
    "roof_area": Field(
        "Roof area",
        (r"roof ?(area|m2|ft2)|dachfla|toiture|^aroof", r"footprint|grundfla|ground (floor )?area"),
        _AREA,
        r"ratio|share|anteil|zahl|carbon|co2",
    ),
    "construction_year": Field(
        "Built in",
        (
            r"bauj(ahr)?\b|bouwjaar|(constr\w*|built|build) ?(year|date)|(year|yr|annee|anno) ?(of |de |di )?(con?str"
            r"|built)",
            r"baualter|^(built|start date|year)$|(construction|age|building) (period|class|band)",
        ),
        never="heiz|kessel|boiler|anlage",
    ),
    "address": Field(
        "Address", (r"^(full |street )?(add?ress?e?|anschrift|indirizzo|lagebeztxt|lagebezeichnung)\b",), never="id"
    ),
    "street": Field("Street", (r"^(addr )?(street|strasse|str|rue|via|straat) ?(name)?$|^strassenname$",)),
    "house_number": Field(
        "House number", (r"^(addr )?(house ?(number|no|nr)|haus ?(nummer|nr)|hnr|hsnr|huisnummer)$",)
    ),
    "present_heating": Field(
        "Present heating",
        (
            r"^(present |current |existing |building |main )?(heating|heizung|chauffage)( ?(system|type|fuel"
            r"|source))?$",
            r"heizungs?(art|typ|system)|heizsystem|energietra|heat source|warmeerzeuger|^(main )?fuel( type)?$"
            r"|beheizung",
        ),
    ),
}
DEMANDS = tuple(key for key, known in FIELDS.items() if not known.patterns)
_EXPORTS = {
    "rw ww": ("heat", "kWh"),  # North Rhine-Westphalia's heat cadastre
    "demand kwh": ("heat", "kWh"),  # THERMOS
    "demand kwp": ("heat_peak", "kW"),
    "qh sys mwhyr": ("heat", "MWh"),  # City Energy Analyst
    "qh sys0 kw": ("heat_peak", "kW"),
    "e sys mwhyr": ("electricity", "MWh"),
    "e sys0 kw": ("electricity_peak", "kW"),
    "ts 0": ("heat_peak", None),  # topotherm
}
"""Names that a program fixes, as `words` gives them, with the unit that it writes."""


@dataclass(frozen=True)
class Column:
    """The column that holds a field. For a demand, several may be joined by `PLUS`."""

    name: str
    unit: str | None = None
    """None leaves the unit to the column's name, or else to the size of its values."""
    doubt: str = field(default="", compare=False)
    """Why a guess should be checked."""

    def parts(self, layer: Layer) -> list[str]:
        return [self.name] if self.name in layer.columns else [part.strip() for part in self.name.split("+")]


def choose_columns(layer: Layer, stated: Mapping[str, Column | None]) -> dict[str, Column]:
    """The guesses with the planner's word over them, each quantity with its unit if the file or the planner says it."""
    _check(layer, stated)
    chosen, questions = guess_columns(layer, stated)
    if questions:
        raise questions[0]
    return {key: replace(column, unit=_unit(key, column, layer)) for key, column in chosen.items()}


def guess_columns(layer: Layer, stated: Mapping[str, Column | None]) -> tuple[dict[str, Column], list[UnclearError]]:
    """For each field, the stated column, or the free one that fits best; and a question for each that stays open."""
    found = {key: column for key, column in stated.items() if column}
    taken = {part for column in found.values() for part in column.parts(layer)}
    free = {n: " ".join(words(n)) for n, cells in layer.columns.items() if n not in taken and any(map(text_of, cells))}
    questions = []
    for key in sorted(FIELDS.keys() - stated.keys(), key=lambda key: (key in DEMANDS, list(FIELDS).index(key))):
        try:
            column = _demand(layer, key, free, "heat" in found) if key in DEMANDS else _other(layer, key, free)
        except UnclearError as question:
            questions.append(question)
            continue
        if column:
            found[key] = column
            free = {name: said for name, said in free.items() if name not in column.parts(layer)}
    return {key: found[key] for key in FIELDS if key in found}, questions


def measure_of(key: str, unit: str) -> Measure | None:
    """The unit, if it is one for this field."""
    first = next(iter(FIELDS[key].units), "")
    if key in DEMANDS:
        found = find_unit(unit)
        return (
            found
            if found and found.quantity in (("power",) if "peak" in key else ("energy", "energy_per_area"))
            else None
        )
    if first in ("m", "m2"):
        return find_size(unit, "area" if first == "m2" else "length")
    return Measure(first, "other") if unit == first else None


def unused_numbers(layer: Layer, columns: Mapping[str, Column]) -> list[str]:
    used = {part for column in columns.values() for part in column.parts(layer)}
    used |= {"building:min_level", "min_height", "supply/capacity-kwp"}  # These need no field.
    return [n for n in layer.columns if n not in used and has_numbers(layer, n) and not unit_in_cells(layer, n)]


def _check(layer: Layer, stated: Mapping[str, Column | None]) -> None:
    faults = []
    read: dict[str, str] = {}
    for key, column in stated.items():
        place = f"Column for {key} (--column)"
        if key not in FIELDS:
            faults.append(Fault(place, "There is no such field.", choose(key, FIELDS, "leave it out")))
        elif column is None:
            continue
        elif not set(column.parts(layer) if key in DEMANDS else [column.name]) <= layer.columns.keys():
            mend = choose(column.name, layer.columns, "leave it out")
            faults.append(Fault(place, f"{layer.title} has no column '{column.name}'.", mend))
        elif column.unit and not measure_of(key, column.unit):
            mend = choose(column.unit, FIELDS[key].units, "give none")
            faults.append(Fault(place, f"'{column.unit}' is no unit for it.", mend))
        elif key in DEMANDS and (other := read.setdefault(column.name, key)) != key:
            faults.append(Fault(place, f"'{column.name}' is also the column for {other}.", "Keep one of them."))
    if faults:
        raise ScenarioError(faults)


def _other(layer: Layer, key: str, free: Mapping[str, str]) -> Column | None:
    known = FIELDS[key]
    names = [name for pattern in known.patterns for name, said in free.items() if re.search(pattern, said)]
    names = [name for name in names if not re.search(known.never, free[name])]
    if known.units:
        names = [n for n in names if has_numbers(layer, n) and not is_no_quantity(n) and not meaning_of(n)]
        most = {"floors": 200, "height": 200 / 0.3048, "full_load_hours": 8784}.get(key, np.inf)
        names = [name for name in names if not _middle(numbers(layer, name, lenient=True)) > most]
    elif key == "use":
        names.sort(key=lambda name: -how_telling(name, layer.columns[name]))
    elif key == "construction_year":
        years = {name: set(map(year_of, layer.columns[name])) - {None} for name in names}
        names = [name for name in names if len(years[name]) > (free[name] == "year")]  # One year is the data's.
    elif key == "present_heating":
        names = [name for name in names if not has_numbers(layer, name)]
    return Column(names[0]) if names else None


def _middle(values: np.ndarray) -> float:
    return float(np.median(values[values > 0])) if (values > 0).any() else np.nan


def _demand(layer: Layer, key: str, free: Mapping[str, str], has_heat: bool) -> Column | None:
    for name, said in free.items():
        if (export := _EXPORTS.get(said)) and export[0] == key and (said != "demand kwh" or "/" in name):
            return Column(name, export[1])
    meant = {name: m for name in free if (m := _meaning(layer, name)) and m.field == key and has_numbers(layer, name)}
    values = {name: numbers(layer, name, lenient=True) * (m.unit.factor if m.unit else 1) for name, m in meant.items()}
    meant = {name: m for name, m in meant.items() if m.unit or not _is_switch_or_year(values[name])}
    months = [name for name, m in meant.items() if m.month and m.sure and not m.per_area]
    meant = {name: m for name, m in meant.items() if not m.month}
    meant = {name: m for name, m in meant.items() if (values[name] > 0).any()} or meant
    whole_year = sorted(m.month for name in months if (m := _meaning(layer, name))) == list(range(1, 13))
    if whole_year and not any(m.rank == 0 for m in meant.values()):
        return Column(PLUS.join(months))
    if not meant:
        return None
    best = min(m.rank for m in meant.values())
    rivals = sorted((name for name, m in meant.items() if m.rank == best), key=lambda n: (not meant[n].unit, n))
    if not any(meant[name].sure for name in rivals) and (key.startswith("el") or (key == "heat_peak" and has_heat)):
        return None
    if total := _total(rivals, meant, values):
        return Column(total)
    first = meant[rivals[0]]
    if first.doubt or first.per_area:
        rivals += [name for name, m in meant.items() if m.sure and not m.per_area and m.rank > best]
    waters = [
        n for n, m in meant.items() if m.part == "water" and m.unit == first.unit and m.per_area == first.per_area
    ]
    sums = [PLUS.join((name, waters[0])) for name in rivals if waters and meant[name].part == "space" and key == "heat"]
    if not sums and all(_alike(values[name], values[rivals[0]]) for name in rivals) and first.sure:
        return Column(rivals[0], doubt=first.doubt)
    names = [*sums, *sorted(meant, key=lambda name: (meant[name].rank, name))]
    listed = ", ".join(f"'{name}'" for name in names[:12])
    which = "which column gives" if names[1:] else "whether this column gives"
    problem = f"It is not clear {which} the field '{FIELDS[key].label}': {listed}."
    choices = {name: name for name in names} | {"": "None: estimate it"}
    raise ask(layer.title, problem, "Choose one, or none.", f"column:{key}", choices)


def _meaning(layer: Layer, name: str) -> Meaning | None:
    """With the unit that its cells carry."""
    unit = unit_in_cells(layer, name)
    return meaning_of(f"{name} [{unit}]" if unit and not find_unit(name) else name)


def _is_switch_or_year(values: np.ndarray) -> bool:
    known = values[~np.isnan(values)]
    years = len(known) > 2 and bool(((known > 1850) & (known < 2060) & (known % 1 == 0)).all())
    return years or (bool(np.isin(known, (0, 1)).all()) and bool(known.any()))


def _alike(one: np.ndarray, other: np.ndarray) -> bool:
    return bool(np.allclose(one, other, rtol=0.005, equal_nan=True))


def _total(rivals: list[str], meant: Mapping[str, Meaning], values: Mapping[str, np.ndarray]) -> str | None:
    """The column that is space heating and hot water together, if the only others are those two."""
    parts = [name for name, m in meant.items() if m.part][:12]
    for name in rivals[:12]:
        for pair in combinations([part for part in parts if part != name], 2):
            if set(rivals) <= {name, *pair} and _alike(values[name], values[pair[0]] + values[pair[1]]):
                return name
    return None


def _unit(key: str, column: Column, layer: Layer) -> str | None:
    """The stated unit, or that in the column's name, its cells or a column of units. None for a demand with none."""
    if not FIELDS[key].units:
        return None
    if column.unit:
        return (measure_of(key, column.unit) or Measure(column.unit, "other")).name
    units = {_named_unit(key, name, layer) for name in column.parts(layer)}
    if len(units) > 1:
        raise refuse(f"{layer.title}, {column.name}", "These columns have different units.", "Add them up in the file.")
    return units.pop()


def _named_unit(key: str, name: str, layer: Layer) -> str | None:
    if len(FIELDS[key].units) == 1:
        return FIELDS[key].units[0]
    if (export := _EXPORTS.get(" ".join(words(name)))) and export[0] == key and export[1]:
        return export[1]
    in_cells = unit_in_cells(layer, name)
    beside = (
        set(map(text_of, layer.column("unit", "einheit") or ())) - {""} if key in ("heat", "electricity") else set()
    )
    for text in filter(None, (name, in_cells, *(beside if len(beside) == 1 else ()))):
        if found := measure_of(key, text):
            per_area = key in DEMANDS and found.quantity == "energy" and (m := meaning_of(name)) and m.per_area
            return found.name + "/m2" * bool(per_area)
    other = find_unit(name) if key in DEMANDS else None
    in_name = text if (text := stated_unit(name) or "") and (key in DEMANDS or len(text) < 7) else ""
    if stated := (other and other.name) or in_name or in_cells or ", ".join(sorted(beside)):
        problem = f"Column '{name}' is in '{stated[:40]}', which DOMES cannot convert to {FIELDS[key].units[0]}."
        mend = "Say which unit it is, or choose another column."
        raise ask(layer.title, problem, mend, f"unit:{key}", {f"{name}:{unit}": unit for unit in FIELDS[key].units})
    if key not in DEMANDS:
        return FIELDS[key].units[0]
    return "kWh/m2" if "peak" not in key and (m := meaning_of(name)) and m.per_area else None


def stated_column(text: str) -> Column | None:
    """From `NAME` or `NAME:UNIT`. No name is no column."""
    front, _, last = text.rpartition(":")
    is_unit = len(last) < 16 and (last.lower() in ("h", "m", "ft", "m2", "m²", "ft2") or find_unit(last))
    return Column(front, last) if front and is_unit else Column(text) if text else None
