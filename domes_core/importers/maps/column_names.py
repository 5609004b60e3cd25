"""What a column's whole name says of a demand: which one, over what time, and whether it is a demand at all.

Each word, and each part of a compound, is looked up. One that rules a demand out decides, wherever it stands.
"""

import datetime
import re
from dataclasses import dataclass
from functools import lru_cache

from domes_core.importers.maps.layers import words
from domes_core.reading.units import Measure, currency_of, find_unit, stated_unit, without_unit

_MONTHS = (
    "jan(uary?|vier)?|gennaio", "feb(ruary?|braio)?|fevrier", "mar(ch|zo?|s)?|maerz|mrz", "apr(ile?)?|avril",
    "ma[yi]|maggio", "jun[ei]?|juin|giugno", "jul[yi]?|juillet|luglio", "aug(ust)?|aout|agosto",
    "sep(t|tember|tembre)?|settembre", "o[ck]t(ober|obre)?|ottobre", "nov(ember|embre)?",
    "de[cz](ember|embre)?|dicembre",
)  # fmt: skip
_WORDS = {
    "no": "rate|ratio|share|pct|percent|id|nr|no|code|type?|art|class|label|flag|is|has|ok|rank|score|count|n|num"
    "|index|pv|kwp|chp|bhkw|hp|cop|eer|co2e?|ghg|nox|fee|tax|bill|npv|vat|min|std|day|days|week|tag"
    "|q[1-4]|ha|km|lfm|trm|pp|ew|ev|car|wind|out|gen|prod|cool|cold|froid|qc|qcs|ac|temp|age|date|diff|delta|gain"
    "|gains|grade|water|wasser|eau|flow|grid|pipe|line|linear|dn|hdd|fans?|lights?|lighting|it|ep|pe|pef",
    "heat": "heat|q|qh|th|wb|wbd|hd|hwb|dh|fw|calor[ei]?|warmte",
    "space": "rw|sh|qhs",
    "water": "dhw|t?ww|bww|ecs|acs|qww",
    "electricity": "el|ele|elec|elek",
    "short": "dem|use|usage|used|need|needs|bed|verb|cons|conso|eui",
    "year": "a|y|yr|year|pa|an|anno|annu[oa]|ann",
    "peak": "max|power|load|design|norm|p|pk",
    "specific": "spe[cz]|sp|eui|m2a?|qm|sqm|ft2|sqft|sf",
    "future": "new|neu|after|nach|post|soll|san|szen|scen",
    "vague": "mean|avg|base",
    "fuel": "gas|oil|oel|ol|lpg|wood|holz|coal|fuel|ng",
    "plain": "of|the|in|and|und|de|di|du|for|fur|per|pro|je|sum|tot|ges|abs|ist|now|net|end|geb|bldg|b|zone|site|value"
    "|wert|sys|est|calc|sim|real|unit|node|all|incl|inkl|mit|with|user|fields",
}
_PARTS = {
    "plain": "unsaniert|statusquo|total|gesamt|summe|building|gebae?ude|nutz|useful|final|current|aktuell|actual"
    "|present|today|heute|bestand|baseline|measured|metered|gemessen|estimated?|calculated|modell?ed|simulated"
    "|absolute?|fern|district|brutto|netto|gross|candidate|domestic|trink|brauch(?=w)|bereinigt|witterungs|klima(?=b)"
    "|^end(?=e)",
    "water": "warmwasser|hotwater|sanitaire",
    "no": "cost|kost|price|preis|prix|prezz|cout|tarif|revenue|erlo?e?s|capex|opex|invest|budget|charge|spend|payment"
    "|subsid|month|monat|mensu|mensil|daily|weekly|hourly|quart|winter|summer|sommer|season|night|solar|photovolt"
    "|generat|produ[ckz]|erzeug|ertrag|yield|output|supply|export|einspeis|potent|potenzial|surplus|waste|abwae?rme"
    "|recover|boiler|kessel|pump|plant|anlage|install|nenn|capacit|storage|speicher|batter|cooling|kae?lte|kue?hl"
    "|chill|raffresc|emission|carbon|loss|verlust|saving|saved|spar|reduc|reduk|anteil|prozent|quote|factor|faktor"
    "|coeff|efficien|effizienz|grad|dichte|densit|klasse|rating|categor|kategor|status|connected|source|quelle"
    "|trae?ger|system|method|solution|area|flae?che|surface|volum|length|lae?nge|height|hoe?he|number|anzahl|person"
    "|capita|einwohner|dwelling|household|hours|stunden|temperat|degree|primae?r|embodied|error"
    "|uncert|distance|abstand|transfer|ventilat|lue?ftung|change|baujahr|ausweis|certificate",
    "future": "future|zukunft|target|ziel|saniert|sanierung|retrofit|renovat|refurb|scenario|szenario|forecast"
    "|prognose",
    "space": "heating|heiz(?:ung)?|raum|space|chauffage|riscaldamento|calefacc?ion",
    "heat": "heat|[vw]ae?rme?(?!te)|chaleur|therm(?:al|isch|ique)?|termic[oa]|warmte",
    "electricity": "electr\\w*|elektr(?:isch|izitat|o)?|elettr\\w*|strom",
    "demand": "deman?d?[ae]?|beda?r?f?$|bedarf|verbra?u?c?h?|verbruik|vraag|behov|arbeit|consum(?!er)\\w*|consomm\\w*"
    "|besoins?|fabbisogno|requirement|menge|absatz",
    "energy": "energ(?:y|ie|ia|i)?",
    "year": "annual|yearly|jahr(?:es)?|jae?hrlich|annuel(?:le)?",
    "peak": "peak|spitzen?|(?<=...)last|leistu?n?g?|puissance|potenza|maxim\\w*|anschluss|load",
    "specific": "spe[cz]if\\w*|intensit\\w*|kennwert|kennzahl",
    "vague": "average|mittel|median|network|netz",
    "fuel": "erdgas|^gas|pellets?|brennstoff|biomass",
}
_WITH = {"incl", "inkl", "mit", "with", "and", "und"}
_PER = "a|an|annum|anno|y|yr|year|jahr|m2|qm|sqm|sq|square|ft2|h|hour|building|gebaude"
"""A figure for each of anything else is no building's demand."""
_PART = re.compile("|".join(f"(?P<{sense}>{spelt})" for sense, spelt in _PARTS.items()))


@dataclass(frozen=True)
class Meaning:
    """A column that may be a demand."""

    field: str
    """`heat`, `electricity`, `heat_peak` or `electricity_peak`."""
    rank: int
    """Of two columns for one field, the lower wins. Equals are a question."""
    sure: bool
    """Otherwise it is a question even with no rival."""
    unit: Measure | None
    per_area: bool = False
    part: str = ""
    """`space` or `water`, if it names only that part of the heat."""
    month: int = 0
    doubt: str = ""
    """What the planner should know if it is taken."""


@lru_cache(maxsize=4096)
def meaning_of(name: str) -> Meaning | None:
    """None if it is no demand of heat or electricity."""
    senses, unknown, month = _senses(name)
    unit = find_unit(name) if words(name) != ["w"] else None
    if "no" in senses or currency_of(name) or not _is_demand_unit(unit):
        return None
    heats = bool(senses & {"heat", "space", "water"})
    if "short" in senses and (heats or unit or "electricity" in senses):
        senses.add("demand")  # By themselves, `use` and `DEM` are other things.
    if "electricity" in senses and (heats or "fuel" in senses):
        return None
    named, asked = heats or "electricity" in senses, bool(senses & {"demand", "energy", "year"})
    is_peak = unit.quantity.startswith("power") if unit else "peak" in senses and "year" not in senses
    per_area = "specific" in senses or (unit is not None and unit.quantity.endswith("per_area"))
    if (is_peak and (per_area or month or "vague" in senses)) or (
        not is_peak and re.search("peak|spitze|max", name, re.IGNORECASE)
    ):
        return None
    if not (unit or (named and stated_unit(name)) or _says_enough(name, senses, named, bool(unknown))):
        return None
    if "fuel" in senses and not unit and stated_unit(name):
        return None
    both = {"space", "water"} <= senses or ("heat" in senses and bool(_WITH & set(words(name))))
    part = "" if both else "space" if "space" in senses else "water" * ("water" in senses)
    firm = named and bool(senses & ({"demand", "peak"} if is_peak else {"demand"}))
    sure = (firm or not unknown) and not senses & {"fuel", "future", "vague"} and part != "water"
    sure &= not (is_peak and "year" in senses and "peak" not in senses)
    clear = sure and named and bool(unit or asked or is_peak or per_area)
    rank = (
        5
        if "future" in senses
        else per_area
        if clear
        else 4
        if part == "water"
        else 2 + per_area
        if sure or named
        else 4
    )
    doubt = f"has words that DOMES does not know ({', '.join(unknown)})" if unknown else ""
    doubt = doubt or ("" if named or is_peak else "does not say that it is heat")
    field = ("electricity" if "electricity" in senses else "heat") + "_peak" * is_peak
    return Meaning(field, int(rank), sure, unit, per_area, part, month, doubt)


def is_no_quantity(name: str) -> bool:
    """Whether a name is about money or energy, whatever else it has in it."""
    unit = find_unit(name)
    money = re.search("cost|kost|price|preis|rent\\b|miete|value|tax", " ".join(words(name)))
    return bool(money or currency_of(name) or (unit and (unit.quantity != "other" or unit.name == "%")))


def sounds_like_heat(name: str) -> bool:
    """For a column that was not used: whether the planner may have expected it to be."""
    unit = find_unit(name)
    return bool(_senses(name)[0] & {"heat", "space", "demand"} or (unit and unit.quantity.startswith("energy")))


def _is_demand_unit(unit: Measure | None) -> bool:
    return unit is None or (unit.quantity.startswith(("energy", "power")) and not unit.name.endswith("/d"))


def _says_enough(name: str, senses: set[str], named: bool, unknown: bool) -> bool:
    """With no unit, one word such as `heating`, `max` or `year` is not enough."""
    said = " ".join(words(name))
    if re.fullmatch("heat|wae?rme|chaleur|calore|electricity|elec|strom|[pq] ?max", said):
        return True
    strong = "demand" in senses or bool(re.search("peak|power|load|.last|leistung|puissance|potenza", said))
    if unknown:
        return "demand" in senses or (named and strong)
    strong |= bool(re.search(r"\bheat\b|wae?rme\b", said)) and "vague" not in senses
    return strong or "energy" in senses or (named and bool(senses & {"year", "peak", "specific"}))


def _senses(name: str) -> tuple[set[str], list[str], int]:
    """The senses of its words, those that have none, and the month that it names."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])(?!Wh)", " ", name[:200])
    if (stated := stated_unit(name)) and not find_unit(name) and not _PART.fullmatch(stated.lower()):
        spaced = spaced.replace(stated, " ")
    said = " ".join(words(without_unit(spaced))).replace("hot water", "hotwater").replace("status quo", "ist")
    if re.search(rf"\b(per|pro|je) (?!({_PER})\b)\w", said):
        return {"no"}, [], 0
    senses, unknown, month = set(), [], 0
    for word in re.findall(r"co2e?|m2a?|ft2|\bq[1-4]\b|\bm[01]\d\b|\d+|[^\W\d]+", said):
        if number := next((i for i, spelt in enumerate(_MONTHS, 1) if re.fullmatch(spelt, word)), 0):
            month = number
        elif re.fullmatch(r"m(0[1-9]|1[0-2])", word):
            month = int(word[1:])
        elif re.fullmatch(r"(19|20)\d\d", word):
            senses.add("future" if int(word) > datetime.date.today().year else "plain")
        elif found := {sense for sense, spelt in _WORDS.items() if re.fullmatch(spelt, word)}:
            senses |= found
        else:
            parts = {match.lastgroup or "" for match in _PART.finditer(word)}
            rest = _PART.sub("", word)
            # In a word that is not known, such as `theatre`, only what rules a demand out counts.
            whole = bool(parts) and len(rest.replace("s", "")) < 2
            senses |= parts if whole or parts & {"demand", "peak"} else parts & {"no", "future", "vague"}
            unknown += [] if whole or word in ("h", "square", "metre", "meter", "annum") else [word]
    return senses, unknown, month
