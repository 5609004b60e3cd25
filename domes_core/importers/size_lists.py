"""A network's table of sizes from text: a supplier's list with a header, or cells that were typed."""

import math
import re
from collections.abc import Mapping, Sequence

from domes_core.errors import Fault, ScenarioError, refuse
from domes_core.reading import limits
from domes_core.reading.cells import clean, kind, read_numbers
from domes_core.reading.rows import Row, split_lines, text_lines
from domes_core.reading.table import Table
from domes_core.reading.units import currency_of, find_size, find_unit, stated_unit
from domes_core.scenario.schema import StandardSize

PLACE = "List of sizes"
MOST_SIZES = 200
FIGURES = {
    "dn": "DN",
    "cross_section_mm2": "cross-section",
    "cost_per_m": "price",
    "capacity_kw": "capacity",
    "loss_w_m": "loss",
}
_WHOLE = ("dn", "cross_section_mm2")
_LONGEST_HEADING = 200
_HOW = "Copy the list with its header, such as: Name; Capacity (kW); Price (EUR/m); Loss (W/m)."
_LOSS_UNIT = re.compile(r"(?<![a-z])(k?)w ?(?:/|per |pro ) ?\(?(k?)m(?P<kelvin>[ ·*./]?k)?(?![a-z²2])")
_DN = re.compile(r"(?<![a-z])dn ?(\d{1,4})(?![\d.,/])", re.IGNORECASE)
_TOTAL = re.compile(r"(total\w{0,2}|sum|summe|somm[ae]|suma|gesamt)\W*", re.IGNORECASE)
_AROUND = re.compile(r"^(?:dn|€|eur) ?| ?(?:€|eur)(?:/m)?$| ?mm[²2]$", re.IGNORECASE)


def read_sizes(text: str, decimal: str | None = None) -> tuple[tuple[StandardSize, ...], list[str]]:
    """The sizes, and what was left out. Cells are parted by tabs, semicolons or commas. Rows count below the header."""
    lines = [line for line in text_lines(text.encode(errors="replace"), PLACE)[0] if line.strip()]
    separator = next((mark for mark in "\t;|" if 2 * sum(mark in line for line in lines) > len(lines)), ",")
    rows = [[clean(cell) for cell in row] for row in split_lines(lines, separator, PLACE)]
    header, body = _header([row for row in rows if any(row)])
    totals = [body.pop()[0]] if len(body) > 1 and _TOTAL.fullmatch(body[-1][0]) else []
    limits.at_most(PLACE, len(body), MOST_SIZES, "rows", "Keep the sizes that may be laid.")
    if faults := [_misfit(n, row, header) for n, row in enumerate(body, 1) if any(row[len(header) :])]:
        raise ScenarioError(faults)
    cells = [[row[i] if i < len(row) else "" for row in body] for i in range(len(header))]
    at = _columns(header, cells)
    figures = {key: column for key, column in at.items() if key != "name"}
    factors = {key: _factor(key, header[column]) for key, column in figures.items()}
    bare = [[_AROUND.sub("", cell) if i in figures.values() else "" for cell in c] for i, c in enumerate(cells)]
    kinds = [kind("1" if i in figures.values() else "") for i in range(len(header))]
    table = Table(PLACE, header, list(bare), kinds, range(1, len(body) + 1), separator=separator)
    numbers = table.numbers(figures.values(), decimal)
    found = [
        {key: (cells[c][n], float(f"{numbers[c][n] * factors[key]:.12g}")) for key, c in figures.items()}
        for n in range(len(body))
    ]
    names = cells[at["name"]] if "name" in at else [""] * len(body)
    unused = [f"'{title}'" for i, title in enumerate(header) if i not in at.values() and any(cells[i])]
    unused += [f"the row '{total}'" for total in totals]
    return _sizes(names, found, dn_from_names="dn" not in at), [f"Left out: {', '.join(unused)}."] * bool(unused)


def as_typed(size: StandardSize) -> dict[str, str]:
    """Cells that `typed_sizes` reads back. A fourth decimal keeps three from looking like thousands."""
    values = {key: getattr(size, key) for key in FIGURES}
    texts = {key: "" if value is None else repr(value).removesuffix(".0") for key, value in values.items()}
    return {"name": size.name} | {key: text + "0" * (len(_meanings(text)) > 1) for key, text in texts.items()}


def typed_sizes(rows: Sequence[Mapping[str, str | None]]) -> tuple[StandardSize, ...]:
    """From cells by their keys. Each may have a decimal point or comma. Empty rows at the end are left out."""
    texts = [{key: clean(row.get(key) or "") for key in ("name", *FIGURES)} for row in rows]
    while texts and not any(texts[-1].values()):
        texts.pop()
    limits.at_most(PLACE, len(texts), MOST_SIZES, "rows", "Keep the sizes that may be laid.")
    found = []
    for number, row in enumerate(texts, 1):
        meant = {key: _meanings(_AROUND.sub("", row[key])) for key in FIGURES}
        for key in (key for key in FIGURES if len(meant[key]) > 1):
            small, large = sorted(meant[key])
            problem = f"The {FIGURES[key]} '{row[key]}' could be {small:g} or {large:g}."
            raise refuse(_row(number, row["name"]), problem, f"Write {small:.4f} or {large:.0f}.")
        found.append({key: (row[key], next(iter(meant[key]), math.nan)) for key in FIGURES})
    return _sizes([row["name"] for row in texts], found, dn_from_names=False)


def _meanings(text: str) -> set[float]:
    return {number for mark in ".," if not math.isnan(number := float(read_numbers([text], mark)[0]))}


def _row(number: int, name: str) -> str:
    return f"{PLACE}, row {number}" + f" ({name[:40]})" * bool(name)


def _misfit(number: int, row: Row, header: Row) -> Fault:
    problem = f"It has {len(row)} cells, but the header has {len(header)}."
    return Fault(_row(number, row[0]), problem, "With decimal commas, part the cells by tabs or semicolons.")


def _header(rows: list[Row]) -> tuple[Row, list[Row]]:
    """Titles above it are passed over, and a row of units below it joins it."""
    heads = (
        i
        for i, row in enumerate(rows[:10])
        if sum(map(bool, row)) > 1 and any(map(_meaning, row)) and "number" not in map(kind, row)
    )
    if (first := next(heads, None)) is None:
        raise refuse(PLACE, "It has no header that names its columns.", _HOW)
    header, body = rows[first], rows[first + 1 :]
    if body and not re.search(r"\d", re.sub(r"m[23]", "", "".join(body[0]))) and any(map(_meaning, body[0][1:])):
        units = body.pop(0) + [""] * len(header)
        header = [f"{t} [{unit.strip('[]()')}]" if unit else t for t, unit in zip(header, units, strict=False)]
    if not body:
        raise refuse(PLACE, "It has no rows below its header.", _HOW)
    return [title[:_LONGEST_HEADING] for title in header], body


def _meaning(title: str) -> str | None:
    words = title[:_LONGEST_HEADING].casefold().replace("_", " ")
    unit = find_unit(words)
    if currency_of(words) or re.search(r"pri[cx]|pr[ei]+j?s(?!s)|prezz|precio|[ck]ost|coût", words):
        return "cost_per_m"
    if re.search(r"pressure|druck|pression|(?<![a-z])(k?pa|m?bar)(?![a-z])", words):
        return None
    if _LOSS_UNIT.search(words) or re.search(r"loss|verlust|perte|perdit|pérdid", words):
        return "loss_w_m"
    if (unit and unit.quantity == "power") or re.search(r"capacit|kapazit|power|leistung|puissance|potenz", words):
        return "capacity_kw"
    if re.search(r"(?<![a-z])dn(?![a-z])|nennweite|nominal (size|diam|bore|width)", words):
        return "dn"
    if re.search(r"mm ?[²2]|cross.?section|querschnitt", words):
        return "cross_section_mm2"
    return "name" if re.search(r"name|size|dimension|typ|bezeichnung|größe|nom[e ]|nom$", words) else None


def _columns(header: Row, cells: list[list[str]]) -> dict[str, int]:
    at: dict[str, int] = {}
    for column, title in enumerate(header):
        if (key := _meaning(title)) and at.setdefault(key, column) != column and key != "name":
            problem = f"Both '{header[at[key]]}' and '{title}' could be the {FIGURES[key]}."
            raise refuse(f"{PLACE}, header", problem, "Leave one of the two columns out.")
    if "cost_per_m" not in at:
        raise refuse(f"{PLACE}, header", "No column is the price.", _HOW)
    texts = (i for i, column in enumerate(cells) if i not in at.values() and "text" in map(kind, column))
    if "name" not in at and (named := next(texts, None)) is not None and (named == 0 or at.keys().isdisjoint(_WHOLE)):
        at["name"] = named
    return at


def _factor(key: str, title: str) -> float:
    """From the column's unit to the scenario's."""
    words, stated = title.casefold().replace("_", " "), stated_unit(title)
    if key == "capacity_kw" and (unit := find_unit(title)) and unit.quantity == "power":
        return unit.factor
    if key == "loss_w_m" and (loss := _LOSS_UNIT.search(words)) and not loss["kelvin"]:
        return (1000 if loss[1] else 1) / (1000 if loss[2] else 1)
    if key == "loss_w_m" and re.search(r"\bw m$", words):
        return 1.0
    if key == "cost_per_m" and currency_of(title) in (None, "EUR"):
        per = re.search(r"(?:/|\bper |\bpro |\bje ) ?(\d*) ?([^\W\d]+)", words)
        length = find_size(re.sub(r"^(lfd?m|trm|tm|ml|trassenmeter)$", "m", per[2]), "length") if per else None
        if length or not per:
            metres = length.factor * int(per[1] or 1) if per and length else 1
            thousands = re.search(r"(?<![a-z])[kt] ?(€|eur)", words)
            return (1000 if thousands else 1) / (metres or math.nan)
    if key in _WHOLE or (key != "cost_per_m" and not stated and not find_unit(title)):
        return 1.0
    wanted = {"cost_per_m": "EUR/m", "capacity_kw": "kW or MW", "loss_w_m": "W/m"}[key]
    problem = f"The unit of '{title}' cannot be used."
    raise refuse(f"{PLACE}, header", problem, f"Give the {FIGURES[key]} in {wanted}, or leave the column out.")


def _sizes(
    names: Sequence[str], rows: Sequence[Mapping[str, tuple[str, float]]], *, dn_from_names: bool
) -> tuple[StandardSize, ...]:
    """Each figure comes as its text and its value. A ScenarioError names every row that cannot be used."""
    sizes, faults = [], []
    for number, (name, row) in enumerate(zip(names, rows, strict=True), 1):
        name, given = " ".join(name.split()), {key: pair for key, pair in row.items() if kind(pair[0]) != "blank"}
        found = [
            Fault(_row(number, name), f"The {FIGURES[key]} '{text[:30]}' cannot be used.", mend)
            for key, (text, value) in given.items()
            if (mend := _mend(key, value))
        ]
        values = {key: value for key, (_, value) in given.items()}
        if dn_from_names and (named := _DN.search(name)) and int(named[1]):
            values["dn"] = int(named[1])
        if not name and not found:
            words = {"dn": "DN {:.0f}", "cross_section_mm2": "{:.0f} mm²", "capacity_kw": "{:g} kW"}
            name = next((form.format(values[key]) for key, form in words.items() if key in values), "")
        if "cost_per_m" not in given:
            found.append(Fault(_row(number, name), "It has no price.", "Give it in EUR for a metre of trench."))
        elif not found and not values.keys() & {*_WHOLE, "capacity_kw"}:
            found.append(Fault(_row(number, name), "It has no capacity.", "Give it in kW, or a DN or cross-section."))
        faults += found
        if not found:
            sizes.append(StandardSize.model_validate({"name": name, **values}))
    if faults:
        raise ScenarioError(faults)
    return tuple(sizes)


def _mend(key: str, value: float) -> str:
    if not abs(value) < 1e12:
        return "Give a number, and leave its unit to the header."
    if key in _WHOLE:
        return "" if value > 0 and value.is_integer() else "Give a whole number above 0."
    if key == "capacity_kw":
        return "" if value > 0 else "Give more than 0."
    return "" if value >= 0 else "Give 0 or more."
