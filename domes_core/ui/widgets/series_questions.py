"""Read an uploaded file, and ask the planner whatever it leaves open."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from domes_core.errors import ScenarioError, UnclearError
from domes_core.ui.text import plain
from domes_core.ui.widgets import fields

T = TypeVar("T")

_LABELS = {
    "column": "Column",
    "unit": "Unit of the values",
    "dates": "Order in a date",
    "decimal": "Meaning of the numbers",
    "sheet": "Sheet",
    "year": "Year",
    "rows": "Rows to read",
    "counter": "Its values are",
    "doubtful": "That figure is",
    "rate": "Euros for one of its currency",
    "temperature": "Column of air temperature",
    "irradiance": "Column of global horizontal irradiance",
}
_KEPT = 8


def answered(read: Callable[..., T], key: str, **options: Any) -> T | None:
    """`read(**options)` with a field for each question that it raises. None while one is open, or if it refuses.

    `key` tells files apart. Its `warnings` are shown. What was read is kept,
    so that a long file is not read again on every click.
    """
    kept: dict[str, Any] = st.session_state.setdefault("readings", {})
    asked: set[str] = set()
    while True:
        if (memo := f"{key}:{sorted(options.items())}") not in kept:
            for old in list(kept)[:-_KEPT]:
                del kept[old]
            try:
                kept[memo] = read(**options)
            except ScenarioError as error:
                kept[memo] = error.with_traceback(None)
        found = kept[memo]
        if not isinstance(found, ScenarioError):
            for warning in getattr(found, "warnings", ()):
                st.warning(plain(warning))
            return found
        if not isinstance(found, UnclearError) or found.option in asked:
            st.error(plain(str(found)))
            return None
        asked.add(found.option)
        problem = found.faults[0].problem if found.option != "column" else "It has several columns of numbers."
        slot, field = st.container(), f"answer:{key}:{found.option}"
        answer: str | float | None
        if found.option == "rate":
            answer = fields.typed(_LABELS["rate"], None, 1e-6, 999.0, key=field)
        else:
            words = found.choices.__getitem__
            answer = st.selectbox(_LABELS[found.option], found.choices, None, words, field, placeholder="Choose")
        if answer is None:
            slot.warning(plain(problem))
            return None
        options = options | {found.option: answer}
