"""Phrases and numbers in a reader's language, with money in a currency's label. Nothing here is escaped yet."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import yaml

from domes_core.errors import refuse
from domes_core.scenario.schema import Node
from domes_core.views.text import label, node_label

LANGUAGES = {"en": "English", "de": "Deutsch"}
SPACE = "\u00a0"
"""Keeps a number and its unit on one line."""


@cache
def phrases() -> dict[str, dict[str, str]]:
    """By key, then by language."""
    text = Path(__file__).with_name("phrases.yaml").read_text(encoding="utf-8")
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


@dataclass(frozen=True)
class Table:
    title: str
    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    strong: Sequence[int] = ()
    """The rows that are totals, or that matter most."""


@dataclass(frozen=True)
class Language:
    code: str = "en"
    currency: str = "€"

    def __post_init__(self) -> None:
        if self.code not in LANGUAGES:
            raise refuse("Language (--language)", "There is no report in it.", f"Choose {' or '.join(LANGUAGES)}.")

    def __call__(self, key: str, **values: object) -> str:
        return phrases()[key][self.code].format(currency=self.currency, **values)

    def name(self, name: str) -> str:
        """Of a technology or carrier. One that the catalogue does not know stays as the planner wrote it."""
        return phrases().get(f"name.{name}", {}).get(self.code) or label(name)

    def node(self, node: Node) -> str:
        """As everywhere else, but for the word that stands before a bare id."""
        words = node_label(node)
        bare = self.code != "en" and words == f"Node {node.id}"
        return self("node.building" if node.demand else "node.site", id=node.id) if bare else words

    def translated(self, english: str) -> str:
        """Words that were written for the English report: a phrase, or the label of a name."""
        known = (by for by in phrases().values() if by.get("en") == english)
        named = phrases().get(f"name.{english.lower().replace(' ', '_')}", {})
        return next(known, named).get(self.code, english)

    def listed(self, parts: Sequence[str]) -> str:
        return f" {self('and')} ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))

    def number(self, value: float, digits: int = 0) -> str:
        text = f"{round(value, digits) + 0.0:,.{digits}f}".replace("-", "\N{MINUS SIGN}")
        return text.translate(str.maketrans(",.", ".,")) if self.code == "de" else text

    def stated(self, value: float) -> str:
        """With the digits that it has, up to four after the point."""
        return self.number(value, next((n for n in range(4) if abs(round(value, n) - value) < 1e-9), 4))

    def with_unit(self, value: float, unit: str, digits: int = 0) -> str:
        return f"{self.number(value, digits)}{SPACE}{unit}"

    def money(self, value: float) -> str:
        return self.with_unit(value, self.currency)

    def round_money(self, value: float) -> str:
        """To about three digits, for a sentence."""
        if abs(value) >= 999_500:
            return self.with_unit(value / 1e6, self("million"), 2)
        return self.money(round(value, -3 if abs(value) >= 1e5 else -2 if abs(value) >= 1e4 else 0))

    def percent(self, share: float, digits: int = 0) -> str:
        return self.with_unit(100 * share, "%", digits)

    @property
    def price_unit(self) -> str:
        """Only the euro is known to have cents."""
        return "ct/kWh" if self.currency in ("€", "EUR") else f"{self.currency}/MWh"

    @property
    def price_factor(self) -> int:
        return 100 if self.currency in ("€", "EUR") else 1000

    def bare_price(self, per_kwh: float) -> str:
        return self.number(self.price_factor * per_kwh, 2 if self.price_factor == 100 else 1)

    def price(self, per_kwh: float) -> str:
        return f"{self.bare_price(per_kwh)}{SPACE}{self.price_unit}"
