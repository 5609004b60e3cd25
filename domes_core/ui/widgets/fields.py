"""Input fields that show a value of the scenario, and save each change as an edit that can be undone.

`edit(scenario, value)` returns the changed scenario. `key` must tell apart what is being edited. The field follows
the scenario after an undo or a refused edit, and keeps the focus while the planner tabs through a form.
"""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import streamlit as st

from domes_core.scenario.schema import Scenario
from domes_core.ui import state

T = TypeVar("T")
Setter = Callable[[Scenario, Any], Scenario]


def field(widget: Callable[..., Any], label: str, value: Any, edit: Setter, *, key: str, **options: Any) -> None:
    """Any Streamlit input, such as `st.text_input` or `st.checkbox`.

    A field whose value something else has changed becomes a new widget. Until the browser has heard of the change, it
    sends the old value with each click, which would count as typed.
    """
    name, memory = f"field:{state.district().id}:{key}", st.session_state.setdefault("field_values", {})
    last, renewals = memory.get(name, (value, 0))
    renewals += last != value
    memory[name] = (value, renewals)
    key = f"{name}:{renewals}"
    hold(key, value)

    def changed() -> None:
        entered = st.session_state[key]
        memory[name] = (entered, renewals)
        state.apply(lambda scenario: edit(scenario, entered))

    widget(label, key=key, on_change=changed, **options)


def number(label: str, value: float | None, edit: Setter, *, key: str, optional: bool = False, **options: Any) -> None:
    """A number, at least 0 unless `min_value` is given. Emptied, it is None if `optional`, and else unchanged."""

    def widget(label: str, **options: Any) -> None:
        st.number_input(label, value=None, **options)

    def checked(scenario: Scenario, entered: float | None) -> Scenario:
        return scenario if entered is None and not optional else edit(scenario, entered)

    options = {"min_value": 0.0, "step": 1.0, "format": "%.10g", **options}
    field(widget, label, None if value is None else float(value), checked, key=key, **options)


def choice(label: str, value: Any, choices: Iterable[Any], edit: Setter, *, key: str, **options: Any) -> None:
    """One of several. None shows the placeholder, as for a selection whose values differ."""

    def checked(scenario: Scenario, entered: Any) -> Scenario:
        return scenario if entered is None else edit(scenario, entered)

    options = {"placeholder": "Mixed", **options}
    field(st.selectbox, label, value, checked, key=key, options=list(choices), **options)


def button(label: str, edit: Callable[[Scenario], Scenario], **options: Any) -> None:
    """A button that makes an edit."""

    def pressed() -> None:
        state.apply(edit)

    st.button(label, on_click=pressed, **options)


def hold(key: str, value: Any) -> None:
    """Make a widget show a value, without disturbing what is being typed if it does already."""
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value


def common(values: Iterable[T]) -> T | None:
    """The value that all share, or None."""
    first, *others = values
    return first if all(other == first for other in others) else None
