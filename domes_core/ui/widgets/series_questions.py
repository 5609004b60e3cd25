"""Read an uploaded file, and ask the planner whatever it leaves open."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from domes_core.errors import ScenarioError, UnclearError
from domes_core.ui.text import plain

T = TypeVar("T")

_LABELS = {
    "column": "Column",
    "unit": "Unit of the values",
    "dates": "Order in a date",
    "decimal": "Meaning of the numbers",
    "sheet": "Sheet",
    "year": "Year",
    "temperature": "Column of air temperature",
    "irradiance": "Column of global horizontal irradiance",
}
_KEPT = 8


def answered(read: Callable[..., T], key: str, **options: Any) -> T | None:
    """`read(**options)` with a field for each question that it raises. None while one is open, or if it refuses.

    `key` tells files apart. What was read is kept, so that a long file is not read again on every click.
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
            return found
        if not isinstance(found, UnclearError) or found.option in asked:
            st.error(plain(str(found)))
            return None
        asked.add(found.option)
        problem = found.faults[0].problem if found.option != "column" else "It has several columns of numbers."
        slot, field = st.container(), f"answer:{key}:{found.option}"
        answer = st.selectbox(
            _LABELS[found.option], found.choices, None, found.choices.__getitem__, field, placeholder="Choose"
        )
        if answer is None:
            slot.warning(plain(problem))
            return None
        options = options | {found.option: answer}
