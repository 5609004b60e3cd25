"""The pipes that a file of streets says are already there."""

import re
from dataclasses import dataclass, field

import numpy as np

from domes_core.errors import ask, refuse
from domes_core.importers.maps.attributes import Column, measure_of
from domes_core.importers.maps.column_values import has_numbers, numbers
from domes_core.importers.maps.layers import Layer, counted, text_of, words
from domes_core.reading.units import find_size, find_unit, stated_unit
from domes_core.scenario.wording import choose

EXISTING_LINE = "existing_line"
"""The field, for `--column`."""
_EXISTS = r"\b(exist\w*|bestand\w*|bestehend|vorhanden|installed|built|in (service|operation|betrieb)|esistente)\b"
_STATE = r"^(pipe |line )?(status|state|zustand)$"
_YES = {"1", "yes", "y", "true", "t", "x", "ja", "j", "wahr", "oui", "si"}
_CAPACITY = r"capacit|kapazit|leistung|^(power|rating)\b|^[kmg]?w$"
_DIAMETER = r"\b(dn|diameter|durchmesser|nennweite|diametre|diametro)\b|^dn\d"
_SPREAD_K, _KJ_PER_M3_K = 30.0, 4100.0


@dataclass
class Existing:
    """For each row, the capacity of the pipe that is there, or 0."""

    kw: np.ndarray
    used: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_existing(layer: Layer, stated: dict[str, Column | None], decimal: str | None) -> Existing:
    """A capacity counts only where the file or the planner says that the pipe exists: it may be a plan's."""
    found = Existing(np.zeros(len(layer)))
    column = stated.get(EXISTING_LINE)
    if EXISTING_LINE in stated and column is None:
        return found
    if column and column.name not in layer.columns:
        mend = choose(column.name, layer.columns, "leave it out")
        raise refuse(f"Column for {EXISTING_LINE} (--column)", f"{layer.title} has no column '{column.name}'.", mend)
    said = {
        name: " ".join(words(name)) for name in layer.columns if not re.search("(?i)cost|kost|year|jahr|traffic", name)
    }
    sized = [name for name in said if has_numbers(layer, name)]
    powers = [n for n in sized if measure_of("heat_peak", n) or re.search(_CAPACITY, said[n])]
    own = next((name for name in powers if re.search(_EXISTS, said[name])), None)
    flag, exists = _flag(layer, {name: text for name, text in said.items() if name not in powers})
    name = column.name if column else own or next((n for n in powers if re.search(_CAPACITY, said[n])), None)
    if flag is None:
        if not (column or own):
            if name:
                problem = f"{layer.title} has capacities in '{name}', but does not say that those pipes exist"
                found.warnings.append(
                    f"{problem}. If they do, choose it for existing pipes (--column {EXISTING_LINE}=NAME)."
                )
            return found
        exists = np.ones(len(layer), dtype=bool)
    found.used += [used for used in (flag, name) if used]
    if name and exists.any():
        found.kw = np.nan_to_num(numbers(layer, name, decimal)) * _factor(layer, column or Column(name)) * exists
    diameter = next((n for n, text in said.items() if re.search(_DIAMETER, text)), None)
    if flag and diameter and (lacking := exists & (found.kw == 0)).any():
        found.kw = np.where(lacking, _carried_kw(_millimetres(layer, diameter)), found.kw)
        found.used.append(diameter)
        found.warnings.append(
            f"The capacity of existing pipes is estimated from '{diameter}', at a spread of {_SPREAD_K:g} K."
        )
    if flag and (lost := int((exists & (found.kw == 0)).sum())):
        problem = f"'{flag}' marks {counted(lost, 'pipe')} with no capacity or diameter as existing"
        found.warnings.append(f"{problem}. They are taken as streets: enter their capacity on the District page.")
    if count := int((found.kw > 0).sum()):
        found.notes.append(
            f"Existing heat pipes: {count:,}, of up to {found.kw.max():,.0f} kW, flowing away from the plant site."
        )
    return found


def _flag(layer: Layer, said: dict[str, str]) -> tuple[str | None, np.ndarray]:
    for name, text in said.items():
        named = re.search(_EXISTS, text)
        if named or re.search(_STATE, text):
            cells = [" ".join(words(text_of(cell))) for cell in layer.columns[name]]
            yes = [
                (named and c in _YES) or (re.search(_EXISTS, c) and not re.search(r"\b(no[nt]?|nicht|to be)\b", c))
                for c in cells
            ]
            if any(yes) or (named and set(cells) <= {"", "0", "no", "false", "nein", "n"}):
                return name, np.array(list(map(bool, yes)))
    return None, np.zeros(len(layer), dtype=bool)


def _factor(layer: Layer, column: Column) -> float:
    if measure := measure_of("heat_peak", column.unit or column.name):
        return measure.factor
    if column.unit or find_unit(column.name) or stated_unit(column.name):
        problem = f"The unit of column '{column.name}' is not a power that DOMES knows."
        choices = {f"{column.name}:{unit}": unit for unit in ("kW", "MW", "W")}
        raise ask(layer.title, problem, "Say which unit it is.", f"unit:{EXISTING_LINE}", choices)
    return 1.0


def _millimetres(layer: Layer, name: str) -> np.ndarray:
    found = (re.search(r"\d+(?:[.,]\d+)?", text_of(cell)[:40]) for cell in layer.columns[name])
    values = np.array([float(match[0].replace(",", ".")) if match else 0.0 for match in found])
    unit = find_size(name, "length")
    return values * (1000 * unit.factor if unit else 1000 if values.max() < 3 else 1)


def _carried_kw(diameter_mm: np.ndarray) -> np.ndarray:
    """At an assumed velocity that rises with the diameter, from 0.7 m/s at 25 mm to 2.5 m/s."""
    velocity_m_s = np.minimum(0.45 + diameter_mm / 100, 2.5)
    return (np.pi / 4 * (diameter_mm / 1000) ** 2 * velocity_m_s * _KJ_PER_M3_K * _SPREAD_K).round()
