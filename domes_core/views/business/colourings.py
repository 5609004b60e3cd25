"""The households' figures on the map."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence

from domes_core.business.households import Household
from domes_core.views import colours
from domes_core.views.business.households import three_ways
from domes_core.views.business.language import Language
from domes_core.views.colourings import Class, Paint, by_figure

_MUCH = 0.1
_CLASSES = ("Over 10 % more", "Up to 10 % more", "Up to 10 % less", "Over 10 % less")


def _words(house: Household, say: Language) -> str:
    return ". ".join(f"{words} {say.money(cost)}" for words, cost in three_ways(house, say))


def bills(households: Sequence[Household], price: float, say: Language) -> Paint:
    found = by_figure({h.node: h.cost for h in households if h.cost is not None}, "")
    words = {h.node: _words(h, say) for h in households}
    return Paint(found.classes, found.nodes, node_words=words, note=f"{say('money_a_year')}, at {say.price(price)}")


def savings(households: Sequence[Household], price: float, say: Language, *, today: bool = False) -> Paint:
    """What each customer pays on the network, against its own best supply or against today."""
    pairs = {h: (h.today, h.saving_on_today) if today else (h.alternative, h.saving) for h in households}
    found = {
        h.node: bisect_right((-_MUCH * abs(other) - 0.5, -0.5, _MUCH * abs(other)), saving)
        for h, (other, saving) in pairs.items()
        if other is not None and saving is not None
    }
    counts = Counter(found.values())
    classes = [Class(f"{words} ({counts[i]:,})", *colours.GRADE_COLOURS[i]) for i, words in enumerate(_CLASSES)]
    words = {h.node: _words(h, say) for h in households}
    return Paint(classes, found, node_words=words, note=f"A customer pays, at {say.price(price)}")
