"""The unit of a meter's or a price's column: from the words around it, or else by asking."""

import re
from dataclasses import replace

import numpy as np

from domes_core.errors import ask
from domes_core.reading.cells import clean
from domes_core.reading.summer_time import HOUR_S
from domes_core.reading.table import Table
from domes_core.reading.timestamps import Stamps
from domes_core.reading.units import Measure, currency_of, find_unit, stated_unit

PRICE_UNITS = ("EUR/MWh", "EUR/kWh", "ct/kWh")
_METER_UNITS = ("kW", "kWh", "W", "Wh", "MW", "MWh", "MJ", "GJ", "Gcal", "Gcal/h", "kBtu", "kBtu/h", "MMBtu", "therm")
UNITS = (*_METER_UNITS, *PRICE_UNITS)
"""Those that are offered. Any in `reading/units.py` is understood."""

_PRICE_WORD = re.compile(r"price|preis|prezzo|prix|precio|preço|prijs|pris|tariff?|\brrp\b|\blmp\b", re.IGNORECASE)
_TEMPERATURE = re.compile(r"(?<![a-z])(temp(erat\w*)?|t2m|dry.?bulb)(?![a-z])|[\[(]c[\])]", re.IGNORECASE)
_UNIT_WORD = r"units?( of measure\w*)?|uom|(mass|maß)?einheit|eenheid|unit[éeà]|unidade?|enhe[dt]"


def unit_of(table: Table, column: int | None, given: str | None, stamps: Stamps, notes: list[str]) -> Measure:
    """Power, energy, a price, or `other`. `column` is None for a table with a row a day."""
    label = table.label(column) if column is not None else " ".join(table.header[:3])
    texts = [c for c, held in enumerate(table.kinds) if held == "text"]
    few = {c: found for c in texts if len(found := set(map(clean, set(table.columns[c]))) - {""}) < 10}
    cells = {cell for found in few.values() for cell in found}
    if len(codes := {code for cell in cells if len(cell) < 4 and (code := currency_of(cell))}) == 1:
        label = re.sub("(?i)currency", min(codes), label)
    own = find_unit(label)
    if given is not None:
        if (unit := find_unit(given)) is None:
            raise ask(table.place, f"'{given}' is not a known unit.", f"Give one of {', '.join(UNITS)}.", "unit", UNITS)
        differs = f", though its header says {own.name}" if own and own != unit else ""
        notes.append(f"Its values were read as {unit.name}, as asked{differs}.")
        return _for_series(unit)
    money = re.search(r"(\b[A-Z]{3}|[^\w\s(\[])\s*/\s*([kM]Wh)", label)
    if money and _PRICE_WORD.search(label) and not (own and own.quantity == "price"):
        return Measure(f"{money[1]}/{money[2]}", "price", 1e-3 if money[2] == "MWh" else 1.0, money[1])
    if not own and _TEMPERATURE.search(label):
        return Measure("degrees", "other")
    titles = [" ".join(row) for row in table.titles]
    named = [cell for c in few if re.fullmatch(_UNIT_WORD, table.header[c], re.IGNORECASE) for cell in few[c]]
    titled = [
        title["unit"] for line in titles if (title := re.match(rf"(?i)({_UNIT_WORD})\W+(?P<unit>\S+)$", line.strip()))
    ]
    in_header = column is not None and not _is_price(label) and (stated_unit(label) or _unit_row(table, column))
    for where, said, stated in (
        ("header", [label], [in_header]),
        ("rows", named or cells, named),
        ("title", titles, titled),
    ):
        units = set(filter(None, map(find_unit, said)))
        if unknown := next((text for text in stated if text and not (find_unit(text) or own)), None):
            problem = f"The unit '{unknown[:40]}' in its {where} is not one that DOMES can convert."
            raise ask(table.place, problem, "Say which unit it is, or convert the values to kWh.", "unit", UNITS)
        if len(units) == 1 and not (_is_price(label) and not own and min(u.quantity for u in units) != "price"):
            notes.append(f"Its values were read as {(unit := units.pop()).name}, going by its {where}.")
            return _for_series(unit)
        if len(units) > 1:
            problem = f"It names several units: {', '.join(sorted(unit.name for unit in units))}."
            raise ask(table.place, problem, f"Say which holds for '{label}'.", "unit", UNITS)
    if _is_price(label):
        code = currency_of(label) or min(codes, default="EUR")
        choices = PRICE_UNITS if code == "EUR" else (f"{code}/MWh", f"{code}/kWh")
        raise ask(table.place, f"'{label}' has no unit.", "Say whether it is per kWh or per MWh.", "unit", choices)
    if column is None:
        notes.append("It names no unit: kWh in each step was assumed, as is usual with a row a day.")
        return Measure("kWh", "energy")
    if len(steps := np.diff(np.unique(stamps.seconds))) and np.median(steps) < HOUR_S - 60:
        problem = f"'{label}' has no unit, and with steps of less than an hour kW and kWh give different totals."
        raise ask(table.place, problem, "Say which it is, or add it to the column's name.", "unit", UNITS)
    notes.append("It names no unit: kW, which is kWh in each hour, was assumed.")
    return Measure("kWh", "energy")


def in_euros(unit: Measure, rate: float | None, place: str, notes: list[str]) -> tuple[Measure, float]:
    """The unit that a price is shown in, and the factor from the file's values to that."""
    if unit.currency == "EUR":
        return unit, 1.0
    if rate is None or not 0 < rate < 1000:
        problem = f"Its prices are in {unit.name}, and DOMES works in euros."
        raise ask(place, problem, f"Say how many euros one {unit.currency} is worth.", "rate", ())
    notes.append(f"Its prices were converted at {rate:g} EUR for one {unit.currency}.")
    money, _, energy = unit.name.partition("/")
    return replace(unit, name=f"{'EUR' if money == unit.currency else 'ct'}/{energy}", currency="EUR"), rate


def _is_price(label: str) -> bool:
    return bool(_PRICE_WORD.search(label) or currency_of(label))


def _unit_row(table: Table, column: int) -> str:
    return table.units[column].strip("-[]() ") if table.units else ""


def _for_series(unit: Measure) -> Measure:
    return unit if unit.quantity in ("power", "energy", "price") else Measure(unit.name, "other")
