"""What a building is for: from a phrase, a code of the German cadastre (ALKIS), or OpenStreetMap's tags."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from domes_core.importers.maps.layers import Layer, counted, text_of, words

NO_DEMAND, PART, PLANT, JUNCTION = "unheated", "part", "plant_site", "junction"
HOME, ANY = "", "building"
"""A home of any size; and a word such as `yes`, which only says that it is a building."""
CHURCH, WAREHOUSE, WORKS, TRADE = "church", "warehouse", "works", "trade"
HALLS = {CHURCH: (80.0, 10.0), WAREHOUSE: (30.0, 20.0), WORKS: (100.0, 50.0)}
"""Of one floor, however high. Each with its assumed heat and electricity in kWh/m2, in the hours of offices."""
USE_COLUMNS = (
    r"^(building |bldg |node |end |main |primary |1st )?(use|usage|role|type|function)( ?type1?)?$|^(uso|gfk|bezgfk)$"
    r"|nutzung|funktion|gebae?udety|gebae?udeart|^citygml fu",
    r"^(candidate )?(user fields )?(building|typ|tipo|art|category|class|kind|fclass|subtype)$",
)

_USES = {
    JUNCTION: "int junction intersection fork tee knoten abzweig verzweigung",
    PLANT: "prod producer source plant erzeuger heizwerk heizkraftwerk heizzentrale chaufferie energycentre",
    PART: "bauteil gebaudeteil gebaeudeteil",
    NO_DEMAND: "unheated garage garages carport shed hut roof canopy barn stable cowshed sty silo greenhouse ruins"
    " parking construction shelter tank container transformer substation outbuilding auxiliary bunker bridge boathouse"
    " hangar digester schuppen scheune stall unbeheizt parkhaus parkdeck parken uberdachung ueberdachung gartenhaus"
    " gewachshaus treibhaus umformer umspannwerk trafo behalter pumpstation pumpwerk bootshaus nebengebaude ruine"
    " fahrzeughalle schutzhutte mast schornstein tettoia autorimessa",
    "hospital": "hospital clinic nursing krankenhaus klinik klinikum pflegeheim seniorenheim altenheim hopital"
    " ospedale",
    "hotel": "hotel hostel motel guest dormitory pension albergo jugendherberge beherbergung",
    "university": "university college universitat hochschule hochschulgebaude universite universita lab",
    "school": "school kindergarten education schule gymnasium kita kinderkrippe bildung ecole scuola escuela",
    "restaurant": "restaurant cafe pub bar food gaststatte gasthaus kantine bewirtung ristorante",
    "shop": "shop retail supermarket foodstore kiosk mall store laden handel supermarkt kaufhaus einkaufszentrum"
    " geschaftsgebaude commerce negozio",
    "offices": "office offices commercial civic public government townhall bank library museum services buro verwaltung"
    " rathaus ghd nwg nichtwohngebaude offentliche gemeindehaus feuerwehr polizei bureau bureaux ufficio uffici"
    " oficina",
    CHURCH: "church chapel cathedral mosque synagogue temple worship religious kirche kapelle moschee synagoge"
    " gotteshaus religiose eglise chiesa iglesia",
    WAREHOUSE: "warehouse storage depot lager lagerhalle lagerhaus lagergebaude vorratshaltung speichergebaude"
    " entrepot",
    WORKS: "industrial industry factory manufacture manufacturing workshop gym sportshall fabrik werkstatt industrie"
    " produktion sporthalle turnhalle",
    TRADE: "gewerbe wirtschaft betriebsgebaude wirtschaftsgebaude",
    "residential": "apartments apartment flats multi mfh gmh gmfh mehrfamilienhaus wohnheim condominio",
    "single_house": "house detached semidetached terrace bungalow farm villa single sfh efh zfh rh dhh einfamilienhaus"
    " zweifamilienhaus reihenhaus doppelhaus doppelhaushalfte maison casa",
    HOME: "residential dwelling home wohn wohnen wohnhaus wohngebaude wohnung residentiel residenziale",
    ANY: "yes building gebaude gebaeude cons consumer sink",
}
_MEANING = {word: use for use, known in _USES.items() for word in known.split()}
_RANK = {use: rank for rank, use in enumerate(_USES)}
_PHRASES = {
    "(car|multi storey car) park|(boat|pump|garden|green|glass|summer|hen) house|farm building|water tower": "shed",
    "(transformer|pumping) \\w+|storage tank|forstwirtschaftliches betriebsgebaude": "shed",
    "gebae?ude zur (\\w*versorgung|entsorgung)\\w*|^service$": "shed",
    "boiler house|energy cent(re|er)|power station|(heat|heating|power|chp|boiler|energy|biomass) (plant"
    "|source)": "plant",
    "plant site|supply( point| site)?$": "plant",
    "non ?(residential|domestic)": "commercial",
    "sports? (hall|centre|center)": "gym",
    "self storage": "warehouse",
}
_NOT_HEATED = (JUNCTION, PLANT, PART, NO_DEMAND)
_CODES = (
    (1020, 1025, "residential"), (1313, 1313, NO_DEMAND), (1000, 1999, HOME), (2050, 2056, "shop"),
    (2070, 2074, "hotel"), (2080, 2083, "restaurant"), (2010, 2099, "offices"), (2140, 2143, WAREHOUSE),
    (2100, 2199, WORKS), (2300, 2320, "offices"), (2580, 2580, PLANT), (2400, 2799, NO_DEMAND), (2000, 2999, TRADE),
    (3023, 3024, "university"), (3020, 3022, "school"), (3065, 3065, "school"), (3040, 3043, CHURCH),
    (3045, 3047, CHURCH), (3051, 3052, "hospital"), (3074, 3074, NO_DEMAND), (3210, 3211, WORKS),
    (3000, 3999, "offices"), (9998, 9998, TRADE),
)  # fmt: skip
"""Ranges of ALKIS's `Gebäudefunktion`. The first that holds a code decides."""
_CODED = re.compile("funktion|function|gfk|citygml")
_STRUCTURES = {"storage_tank", "silo", "water_tower", "tower", "chimney", "gasometer", "reservoir_covered", "bridge"}


@lru_cache(maxsize=4096)
def use_of(text: str, *, coded: bool = False) -> str | None:
    """A building type or one of this module's kinds, or None for words that are not known.

    Of several uses, the first that is heated decides. With `coded`, four digits are a code of ALKIS.
    """
    if code := re.fullmatch(r"(?:([35]\d{4})_)?(\d{4})", text):
        if code[1] not in (None, "31001"):
            return PART if code[1] == "31002" else NO_DEMAND
        number = int(code[2]) if code[1] or coded else 0
        return next((use for low, high, use in _CODES if low <= number <= high), None)
    said = re.sub(r"(?i)land- (und|u\.)", "", text[:200])
    clauses = re.split(r"(?i)[,;/+&]|\b(?:with|and|or|mit|und|oder|avec|et|con)\b", said)
    found = [use for clause in clauses if (use := _of_clause(" ".join(words(clause)))) is not None]
    return min(found, key=lambda use: (use == ANY, use in _NOT_HEATED), default=None)


def _of_clause(said: str) -> str | None:
    """A garage, a plant or a junction is one only if the phrase ends with it: `hotel garage`, not `roof flats`."""
    for phrase, word in _PHRASES.items():
        said = re.sub(rf"\b(?:{phrase})\b", word, said)
    head = re.split(r" (?:for|of|zum?|zur|fur|am|an) ", said)[0]
    for part in (head, said):
        meanings = [_of_word(word) for word in part.split() if not word.isdigit()]
        if known := [use for use in meanings if use not in (None, ANY)]:
            heated = [use for use in known if use is not None and use not in _NOT_HEATED]
            if known[-1] in (PLANT, JUNCTION) and (heated or None in meanings) and not _is_energy(part):
                return min(heated, key=_RANK.__getitem__, default=None)
            return known[-1] if known[-1] in _NOT_HEATED else min(heated, key=_RANK.__getitem__)
    return ANY if ANY in meanings else None


def _is_energy(said: str) -> bool:
    return bool(
        re.search(r"\b(district|central|main|new|existing|node|network|pipe|street|road|t|heat\w*|gas)\b", said)
    )


def _of_word(word: str) -> str | None:
    """A German compound is what its last part says, unless that is only `Gebäude` or `Haus`."""
    if word in _MEANING:
        return _MEANING[word]
    for size in range(len(word) - 3, 4, -1):
        if (use := _MEANING.get(word[-size:])) not in (None, ANY, PLANT, JUNCTION) and word[-size:] not in (
            "house",
            "store",
        ):
            return use
    stem = re.sub(r"(s|n|en)?(gebae?ude|haus|halle|bau)$|s$", "", word)
    return next((_MEANING[known] for known in (stem, f"{stem}e") if known in _MEANING and stem != word), None)


def how_telling(name: str, cells: Sequence[Any]) -> int:
    """How many of a column's cells name a use."""
    coded = bool(_CODED.search(name.lower()))
    return sum(n for text, n in Counter(map(text_of, cells)).items() if use_of(text, coded=coded) not in (None, ANY))


def read_uses(layer: Layer, name: str | None, notes: list[str]) -> list[str]:
    """Each row's use. Where its column says only `yes` or nothing, other columns of uses and tags may say more."""

    def column(name: str) -> list[str | None]:
        return [use_of(text_of(cell), coded=bool(_CODED.search(name.lower()))) for cell in layer.columns[name]]

    def cells(*names: str) -> list[str]:
        return [text_of(cell).lower() for cell in layer.column(*names) or [None] * len(layer)]

    uses: list[str | None] = column(name) if name else [None] * len(layer)
    for other in layer.columns if name else ():
        if other != name and re.search("|".join(USE_COLUMNS), " ".join(words(other))):
            uses = [more if use in (None, ANY) and more else use for use, more in zip(uses, column(other), strict=True)]
    for tag in ("amenity", "tourism", "shop", "office", "leisure"):
        for i, value in enumerate(map(text_of, layer.columns.get(tag, ()))):
            if value not in ("", "no") and uses[i] in (None, ANY):
                use = use_of(tag if tag in ("shop", "office") else value)
                uses[i] = uses[i] if use in (None, PLANT, JUNCTION) else use
    tags = (
        cells("gebnutzbez"),
        cells("location", "rellage"),
        cells("man made"),
        cells("power"),
        cells("building part"),
    )
    for i, (kind, level, made, power, part) in enumerate(zip(*tags, strict=True)):
        if kind == "bauteil" or (part not in ("", "no") and uses[i] is None):
            uses[i] = PART
        elif (
            "bauwerk" in kind
            or level.startswith(("underground", "unter der erd"))
            or (uses[i] in (None, ANY, WORKS) and (made in _STRUCTURES or power in ("substation", "transformer")))
        ):
            uses[i] = NO_DEMAND
    texts = map(text_of, layer.columns[name]) if name else [""] * len(layer)
    if unknown := Counter(text for text, use in zip(texts, uses, strict=True) if text and use is None):
        examples = ", ".join(f"'{text[:30]}'" for text, _ in unknown.most_common(5))
        notes.append(
            f"Taken as homes, since their use is not known: {counted(unknown.total(), 'building')} ({examples})."
        )
    return [HOME if use is None or use == ANY else use for use in uses]
