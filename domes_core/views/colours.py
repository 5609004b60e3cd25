"""One colour a carrier and one a technology, everywhere. The first seven are Okabe and Ito's colour-blind set."""

from collections.abc import Iterable
from itertools import cycle

from domes_core.scenario.schema import Scenario

BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, YELLOW = (
    "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#f0e442",
)  # fmt: skip
WINE, BROWN, INDIGO, OLIVE, MINT = "#882255", "#8c613c", "#5b4bb7", "#999933", "#44aa99"
FOREST = "#29380b"
ACCENT = "#12858d"
NEUTRAL = "#8d99a6"

_PALETTE = (GREEN, PURPLE, INDIGO, OLIVE, WINE, MINT, BROWN, SKY, ORANGE, BLUE, VERMILION, YELLOW)
_CARRIERS = {
    "electricity": BLUE, "heat": VERMILION, "gas": ORANGE, "cooling": SKY, "hydrogen": GREEN, "wood": BROWN,
    "biomass": FOREST, "district_heat": "#c2185b", "dumped_heat": "#d9c7b8",
}  # fmt: skip
_TECHNOLOGIES = {
    "pv": ORANGE, "chp": INDIGO, "boiler": BROWN, "heat_pump": GREEN, "heat_store": PURPLE, "battery": SKY,
    "chiller": "#1f3a6e", "absorption_chiller": "#9d7bff", "cold_store": "#a5dde6", "solar_thermal": YELLOW,
    "biomass_boiler": FOREST, "ground_heat_pump": "#9ad6a4", "electric_boiler": "#3a1fd1", "waste_heat": "#f26b4d",
    "pit_store": "#6b1840", "substation": "#c00000", "dry_cooler": "#66666e",
}  # fmt: skip
"""Beyond seven, hue alone cannot keep them apart for red-green colour blindness, so they differ in lightness too."""


LIGHT_GROUND, DARK_GROUND = "#f3f2ed", "#1a1f26"
"""Of the map, in the two themes."""
RAMP = ("#f6e75a", "#86cf68", "#2aa58b", "#2f6f9f", "#4b2a85")
"""From little to much. Its lightness alone gives the order."""
GRADE_COLOURS = (("#b2182b", "#ff6b57"), ("#f4a582", "#fbd3b8"), ("#92c5de", "#8dbbd8"), ("#2166ac", "#3568b0"))
"""From very likely to very unlikely, in the light and the dark theme."""


def mixed(colour: str, other: str, share: float) -> str:
    """With this share of the other."""
    pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(a + share * (b - a)) for a, b in pairs).hex()


def on_dark(colour: str) -> str:
    """Bright enough to stand out in the dark theme, also to one who sees little red."""
    return mixed(colour, "#ffffff", 0.48)


def carrier_colours(scenario: Scenario) -> dict[str, str]:
    return _assign([*scenario.carriers, *scenario.networks], _CARRIERS)


def technology_colours(scenario: Scenario) -> dict[str, str]:
    return _assign(scenario.technologies, _TECHNOLOGIES)


def _assign(names: Iterable[str], preferred: dict[str, str]) -> dict[str, str]:
    """Well-known names keep their colour. The others take, in order, the colours that are left."""
    names = list(dict.fromkeys(names))
    taken = {preferred[name] for name in names if name in preferred}
    spare = cycle([colour for colour in _PALETTE if colour not in taken] or _PALETTE)
    return {name: preferred.get(name) or next(spare) for name in names}
