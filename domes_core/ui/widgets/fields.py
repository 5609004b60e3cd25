"""Input fields that show a value of the scenario, and save each change as an edit that can be undone.

`edit(scenario, value)` returns the changed scenario. `key` must tell apart what is being edited. The field follows
the scenario after an undo or a refused edit, and keeps the focus while the planner tabs through a form.
Numbers are typed as text, because a browser's number field drops the comma of 0,11 and sends 11.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from domes_core.errors import DomesError
from domes_core.reading.cells import read_numbers
from domes_core.scenario.checks.doubts import LARGEST, new_doubts
from domes_core.scenario.schema import Scenario
from domes_core.ui import state
from domes_core.ui.text import plain

T = TypeVar("T")
Setter = Callable[[Scenario, Any], Scenario]


@dataclass(frozen=True)
class _Remark:
    """What stands under a number field while it shows `value`."""

    value: float | None
    words: str
    choices: tuple[float, ...] = ()
    """What may have been meant."""
    absurd: bool = False
    """Choosing it confirms it."""
    about: Scenario | None = None
    """The scenario in which a number that was saved is odd."""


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


def number(
    label: str,
    value: float | None,
    edit: Setter,
    *,
    key: str,
    optional: bool = False,
    min_value: float | None = 0.0,
    max_value: float | None = None,
    whole: bool = False,
    empty: float | None = None,
    **options: Any,
) -> None:
    """A number. Emptied, it is None if `optional`, or else `empty` if that is given.

    One that is unclear or absurd is saved only once the planner has confirmed it, and an odd one gets a warning.
    """
    remarks, name = _remarks(), _remark_name(key)

    def weighed(scenario: Scenario, entered: float, confirmed: bool = False) -> Scenario:
        remarks.pop(name, None)
        after = edit(scenario, entered)
        if not (found := new_doubts(scenario, after)) or confirmed:
            return after
        words = found[0].doubt.problem if len(found) == 1 else str(found[0])
        if found[0].doubt.absurd:
            remarks[name] = _Remark(value, words, (entered,), absurd=True)
            return scenario
        remarks[name] = _Remark(value, words, about=after)
        return after

    def read(scenario: Scenario, text: str) -> Scenario:
        remarks.pop(name, None)
        if not text.strip() and (optional or empty is not None):
            return edit(scenario, empty)
        meant, problem = _meanings(text, min_value, max_value, whole)
        if not problem:
            return weighed(scenario, meant[0])
        remarks[name] = _Remark(value, problem, meant)
        return scenario

    options.pop("step", None)
    with st.container(gap="xxsmall"):  # Always there, so that the fields below keep the focus.
        field(st.text_input, label, _text(value), read, key=key, autocomplete="off", **options)
        if (remark := remarks.get(name)) is None:
            return
        if remark.about is state.scenario():
            st.warning(plain(remark.words))
        elif remark.about is not None or remark.value != value:
            del remarks[name]
        else:
            st.error(plain(f"Not saved. {remark.words}"))
            for meant in remark.choices:
                words = f"Use {_text(meant)}{' anyway' * remark.absurd}"
                button(words, partial(weighed, entered=meant, confirmed=remark.absurd), key=f"{name}:{meant}")


def _remarks() -> dict[str, _Remark]:
    return st.session_state.setdefault("field_remarks", {})


def _remark_name(key: str) -> str:
    return f"remark:{state.district().id}:{key}"


def take_refusal(key: str) -> str:
    """Why the last entry in a number field was not saved, if it was not. The caller says so in the field's place."""
    remark = _remarks().get(_remark_name(key))
    return _remarks().pop(_remark_name(key)).words if remark and remark.about is None else ""


class Asked:
    """Numbers that are no part of the scenario, such as a run's. Nothing may start unless they are `sound`."""

    def __init__(self) -> None:
        self.sound = True

    def optional(
        self, label: str, value: float | None, least: float, most: float | None, **options: Any
    ) -> float | None:
        """None while the field is empty, or holds something else."""
        whole, needed = options.pop("whole", False), options.pop("needed", False)
        with st.container(gap="xxsmall", width=options.pop("width", "stretch")):
            text = st.text_input(label, _text(value), autocomplete="off", **options)
            if not text.strip() and not needed:
                return None
            meant, problem = _meanings(text, least, most, whole)
            if problem:
                self.sound = False
                st.error(plain(problem))
        return None if problem else meant[0]

    def number(self, label: str, value: float, least: float, most: float | None, **options: Any) -> float:
        """`value` stands in while the field holds no such number."""
        found = self.optional(label, value, least, most, needed=True, **options)
        return value if found is None else found

    def whole(self, label: str, value: float, least: float, most: float | None, **options: Any) -> int:
        return round(self.number(label, round(value), least, most, whole=True, **options))


def typed(label: str, value: float | None, least: float, most: float, **options: Any) -> float | None:
    """One such number. None while the field is empty, or holds something else."""
    return Asked().optional(label, value, least, most, **options)


def number_column(title: str | None = None, **options: Any) -> Any:
    """For an editable table. Its cells are text too, which `cell_text` writes and `cell_number` reads."""
    return st.column_config.TextColumn(title, alignment="right", **options)


def cell_text(value: float | None) -> str | None:
    return _text(value) or None


def cell_number(text: str | None, least: float | None = 0.0) -> float | None:
    """None if the cell is empty. Raises DomesError unless it means just one number."""
    if not (text or "").strip():
        return None
    meant, problem = _meanings(text or "", least, None, False)
    if problem:
        raise DomesError(problem + " Type it with no separator for thousands, or with one more decimal." * bool(meant))
    return meant[0]


def _text(value: float | None) -> str:
    return "" if value is None else f"{value:.10g}"


def _meanings(text: str, least: float | None, most: float | None, whole: bool) -> tuple[tuple[float, ...], str]:
    """The numbers that the text can mean, and the problem unless that is just one.

    1,500 can mean two. So can 1.500, but only to someone whose browser speaks a language other than English.
    """
    if not (text := text.strip()):
        return (), "It needs a number."
    both = [float(read_numbers([text], mark)[0]) + 0.0 for mark in ".,"]
    numbers = list(dict.fromkeys(number for number in both if not math.isnan(number)))
    if "," not in text and (st.context.locale or "en").startswith("en"):
        numbers = numbers[:1]
    low, high = -LARGEST if least is None else least, LARGEST if most is None else most
    meant = tuple(number for number in numbers if low <= number <= high)
    quoted = f"'{text[:30]}'"
    if whole and meant and not (meant := tuple(number for number in meant if number.is_integer())):
        return (), f"{quoted} is not a whole number."
    if len(meant) > 1:
        return meant, f"{quoted} could be {_text(meant[0])} or {_text(meant[1])}."
    if meant:
        return meant, ""
    if not numbers:
        return (), f"{quoted} is no number. Give one such as 12.5 or 12,5, with no unit."
    if numbers[0] < low:
        return (), f"{quoted} is far too small." if least is None else f"{quoted} is below {_text(low)}, the least."
    return (), f"{quoted} is far too large." if most is None else f"{quoted} is above {_text(high)}, the most."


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
