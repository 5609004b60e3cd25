"""What the Demand and Technologies pages share: their bar, their problems, and fields for any part of a scenario."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import streamlit as st

from domes_core.errors import Fault
from domes_core.scenario.columns import available_columns
from domes_core.scenario.schema import Carnot, CarnotCorrection, Part, Scenario
from domes_core.timeseries import summaries
from domes_core.ui import page_frame, state
from domes_core.ui.map import editor
from domes_core.ui.text import label, plain
from domes_core.ui.widgets import fields
from domes_core.ui.widgets.fault_words import worded

_MOST_PROBLEMS = 3
_NOTHING_IF_EMPTY = ("existing_kw", "existing_size", "min_size")
_STYLE = """<style>
.st-key-district-name p { font-weight: 600; white-space: nowrap; overflow: hidden; text-overflow: ellipsis; }
</style>"""


def page(title: str, sections: Mapping[str, Callable[[], None]], then: str | None) -> None:
    """A page with its sections, undo and redo, and the way on. Only the open section is worked out."""
    page_frame.page(title, heading=False)
    st.html(_STYLE)
    opened = state.district()
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        first = next(iter(sections))
        options: dict[str, Any] = {"label_visibility": "collapsed", "required": True, "key": f"section:{title}"}
        section = st.segmented_control("Section", list(sections), default=first, **options)
        with st.container(key="district-name"):
            st.markdown(plain(" ".join(opened.scenario.name.split())))
        for name, step, steps in (("undo", state.undo, opened.past), ("redo", state.redo, opened.future)):
            # assets/page.js presses them, by their keys, on Ctrl+Z and Ctrl+Y.
            st.button(label(name), name, on_click=step, disabled=not steps, icon=f":material/{name}:", type="tertiary")
        if then:
            page_frame.go_button(f"Next: {then}", then)
    state.messages()
    with st.container(key=f"body-{list(sections).index(section or first)}"):
        sections[section or first]()


def problems(about: Callable[[Fault], bool]) -> None:
    """Some of the district's faults, in a slot that is always there, so that the fields below keep the focus."""
    found = [fault for fault in editor.faults() if about(fault)]
    with st.container():
        for fault in found[:_MOST_PROBLEMS]:
            st.error(plain(worded(fault)))
        if len(found) > _MOST_PROBLEMS:
            st.caption(f"And {len(found) - _MOST_PROBLEMS:,} more.")


def distinct(words: Mapping[str, str]) -> dict[str, str]:
    """The browser answers with an option's text, so no two may read alike."""
    shown: dict[str, str] = {}
    taken: set[str] = set()
    for option, text in words.items():
        while text in taken:
            text += " *"
        taken.add(text)
        shown[option] = text
    return shown


def labelled(names: Iterable[str]) -> dict[str, str]:
    return distinct({name: label(name) for name in names})


def pick(words: str, value: str | None, choices: Mapping[str, str], edit: fields.Setter, key: str, **more: Any) -> None:
    """One of several, each with its text. A value that is none of them is listed too, so that it is not lost."""
    shown = distinct(choices if value is None or value in choices else {**choices, value: value.split(":", 1)[-1]})
    fields.choice(words, value, shown, edit, key=f"{key}:{hash(tuple(shown.items()))}", format_func=shown.get, **more)


def browse(words: str, names: Mapping[str, str], key: str) -> str:
    """A list from which one entry is open. `reveal` opens another."""
    shown = {name: plain(text) for name, text in distinct(names).items()}
    widget = f"list:{key}:{hash(tuple(shown.items()))}"
    current = st.session_state.get(f"open:{key}")
    current = current if current in shown else next(iter(shown))
    fields.hold(widget, current)
    options: dict[str, Any] = {"format_func": shown.get, "key": widget, "label_visibility": "collapsed"}
    st.radio(words, list(shown), on_change=lambda: reveal(key, st.session_state[widget]), **options)
    return current


def reveal(key: str, name: str) -> None:
    st.session_state[f"open:{key}"] = name


def add(key: str, name: str, edit: Callable[[Scenario], Scenario]) -> None:
    """Make an edit that adds an entry, and open that."""
    if state.apply(edit):
        reveal(key, name)


def name_field(key: str, name: str, shown: str, rename: Callable[[Scenario, str, str], Scenario], hint: str) -> None:
    widget = f"name:{state.district().id}:{key}:{name}"

    def changed() -> None:
        typed = " ".join(st.session_state[widget].split())
        if typed != shown:
            add(key, typed, lambda scenario: rename(scenario, name, typed))

    fields.hold(widget, shown)
    st.text_input("Name", key=widget, on_change=changed, help=hint)


def row(count: int | Sequence[float]) -> Sequence[Any]:
    return st.columns(count, vertical_alignment="bottom", gap="small")


class Form:
    """Fields for the attributes of a part, and of `others` like it. `edit(scenario, **changes)` changes them all."""

    def __init__(self, key: str, part: Part, edit: Callable[..., Scenario], others: Sequence[Part] = ()) -> None:
        self.key, self.part, self.edit, self.others = key, part, edit, others

    def mixed(self, name: str) -> bool:
        return any(getattr(other, name) != getattr(self.part, name) for other in self.others)

    def value(self, name: str) -> Any:
        """None if the parts differ in it."""
        return None if self.mixed(name) else getattr(self.part, name)

    def states(self, name: str) -> bool:
        """Whether any of the parts has a value for it."""
        return self.mixed(name) or getattr(self.part, name) is not None

    def setter(self, name: str) -> fields.Setter:
        return lambda scenario, value: self.edit(scenario, **{name: value})

    def number(self, words: str, name: str, hint: str, **options: Any) -> None:
        options |= {"placeholder": "Mixed"} if self.mixed(name) else {}
        options |= {"empty": 0.0} if name in _NOTHING_IF_EMPTY else {}
        fields.number(words, self.value(name), self.setter(name), key=f"{self.key}:{name}", help=hint, **options)

    def percent(self, words: str, name: str, hint: str, *, most: float | None = 100.0, per: float = 1.0) -> None:
        scaled(words, self.value(name), self.setter(name), f"{self.key}:{name}", hint, 100 * per, most)

    def check(self, words: str, name: str, hint: str) -> None:
        value = getattr(self.part, name)
        fields.field(st.checkbox, words, value, self.setter(name), key=f"{self.key}:{name}", help=hint)

    def pick(self, words: str, name: str, names: Iterable[str], hint: str) -> None:
        pick(words, getattr(self.part, name), labelled(names), self.setter(name), f"{self.key}:{name}", help=hint)

    def hourly(
        self,
        words: str,
        unit: str,
        name: str,
        hint: str,
        *,
        start: float,
        none: str = "",
        carnot: bool = False,
        stacked: bool = False,
    ) -> None:
        """A number or a series. `none` is the text for neither, and `start` the number to begin with."""
        scenario, value, set_value = state.scenario(), self.value(name), self.setter(name)
        columns = available_columns(scenario)
        choices = {"none": none} if none else {}
        choices |= {"number": "The same all year"} | ({"carnot": "Carnot COP, from temperatures"} if carnot else {})
        choices |= {f"series:{column}": f"Series: {column}" for column in columns}
        values = None if value is None or isinstance(value, float) else summaries.hourly_values(scenario, value)

        def choose(scenario: Scenario, source: str) -> Scenario:
            fixed = start if values is None else float(f"{values.mean():.4g}")
            air = "air_temperature_c" if "air_temperature_c" in columns else 10.0
            new = {"none": None, "number": fixed, "carnot": CarnotCorrection(carnot=Carnot(supply_c=70, source_c=air))}
            return set_value(scenario, new.get(source, source.removeprefix("series:")))

        source = {type(None): "none", float: "number", CarnotCorrection: "carnot"}.get(type(value), f"series:{value}")
        if self.mixed(name):
            numbers = all(isinstance(getattr(part, name), float) for part in (self.part, *self.others))
            source = "number" if numbers else ""
        left, right = [st.container(gap="xsmall")] * 2 if stacked else row(2)
        with left:
            pick(words, source or None, choices, choose, f"{self.key}:{name}:source", help=hint)
        with right:
            if source == "number":
                options: dict[str, Any] = {"min_value": None, "placeholder": "Mixed" if self.mixed(name) else None}
                fields.number(f"{words} ({unit})", value, set_value, key=f"{self.key}:{name}", **options)
            elif values is not None:
                st.caption(
                    f"{values.min():.3g} to {values.max():.3g}, mean {values.mean():.3g} {unit.removeprefix('times')}"
                )


def scaled(
    words: str, value: float | None, edit: fields.Setter, key: str, hint: str, scale: float, most: float | None = None
) -> None:
    """A number shown in another unit, such as a share in percent."""

    def unscaled(scenario: Scenario, entered: float) -> Scenario:
        return edit(scenario, float(f"{entered / scale:.12g}"))

    shown, empty = (None, "Mixed") if value is None else (float(f"{value * scale:.12g}"), None)
    fields.number(words, shown, unscaled, key=key, help=hint, max_value=most, placeholder=empty)
