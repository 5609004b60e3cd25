"""The table in which a planner states futures: a row for each thing that a future changes."""

import math
from collections.abc import Mapping

import pandas as pd
import streamlit as st

from domes_core.errors import DomesError
from domes_core.scenario.futures import future_of, parameters, values_of
from domes_core.scenario.schema import Future, Scenario
from domes_core.ui import state
from domes_core.ui.text import plain
from domes_core.ui.widgets import fields, forms
from domes_core.ui.widgets.typed_rows import Row, edited
from domes_core.views.what_if_words import as_typed, from_typed, parameter_label, unit_of

NAME, WHAT, VALUE = "Future", "What changes", "Value"


def options(scenario: Scenario, futures: Mapping[str, Future]) -> dict[str, str]:
    """The words for each parameter. One that leads nowhere is listed too, so that it is not lost."""
    stated = [parameter for future in futures.values() for parameter in values_of(future)]
    return forms.distinct({p: f"{parameter_label(p)} ({unit_of(p)})" for p in (*parameters(scenario), *stated)})


def rows_of(futures: Mapping[str, Future], words: Mapping[str, str]) -> list[Row]:
    return [
        {NAME: name, WHAT: words[parameter], VALUE: fields.cell_text(as_typed(parameter, value))}
        for name, future in futures.items()
        for parameter, value in values_of(future).items()
    ]


def is_whole(row: Row) -> bool:
    return bool((row.get(NAME) or "").strip() and row.get(WHAT) and (row.get(VALUE) or "").strip())


def futures_of(rows: list[Row], words: Mapping[str, str]) -> dict[str, Future]:
    """Raises DomesError for a value that cannot be, or a thing that one future changes twice."""
    by_words = {text: parameter for parameter, text in words.items()}
    values: dict[str, dict[str, float]] = {}
    for row in rows:
        name, parameter = " ".join(row[NAME].split()), by_words[row[WHAT]]
        value, subject = from_typed(parameter, fields.cell_number(row[VALUE], None) or 0.0), parameter_label(parameter)
        if parameter in values.setdefault(name, {}):
            raise DomesError(f"{name} has two rows for {subject}. Keep one of them.")
        if not 0 <= value < math.inf or (parameter == "interest_rate" and value > 1):
            allowed = {"%": "from 0 to 100", "€/t": "of 0 or more"}.get(unit_of(parameter), "of -100 or more")
            raise DomesError(f"{subject} cannot be {row[VALUE].strip()} in {name}. Give a value {allowed}.")
        values[name][parameter] = value
    return {name: future_of(stated) for name, stated in values.items()}


def editor(futures: Mapping[str, Future]) -> bool:
    """Show these futures, and store each edit in the district. False while the table holds what is not stored."""
    words = options(state.scenario(), futures)
    memory = st.session_state.setdefault("future_table", {"number": 0, "shows": None})
    # The table lays what was typed over its rows. It starts afresh when anything else changes what it should show.
    if memory["shows"] != (state.district().id, futures) or f"futures:{memory['number']}" not in st.session_state:
        memory.update(number=memory["number"] + 1, shows=(state.district().id, futures), problem="")
        memory.update(rows=rows_of(futures, words), words=words)
    key, words = f"futures:{memory['number']}", memory["words"]

    def changed() -> None:
        rows = [
            row for row in edited(memory["rows"], st.session_state[key]) if any(v is not None for v in row.values())
        ]
        try:
            if not all(map(is_whole, rows)):
                raise DomesError("Give each row a future, what changes, and a value.")
            new = futures_of(rows, words) | {
                n: f for n, f in futures.items() if f == Future() and n not in {r[NAME] for r in rows}
            }
        except DomesError as error:
            memory["problem"] = f"Not saved yet. {error}"
            return
        stored = state.apply(lambda scenario: scenario.model_copy(update={"futures": new}))
        memory.update(problem="", shows=(state.district().id, new) if stored else None)

    hint = (
        "20 is a fifth more, and -20 a fifth less. The interest rate and the carbon price are given as they would be."
    )
    config = {
        NAME: st.column_config.TextColumn(help="Rows with the same name make one future.", max_chars=60),
        WHAT: st.column_config.SelectboxColumn(options=list(words.values()), width="large"),
        VALUE: fields.number_column(help=hint),
    }
    table = pd.DataFrame(memory["rows"], columns=[NAME, WHAT, VALUE]).astype({NAME: str, WHAT: str, VALUE: str})
    with st.container(key="future-table"):
        st.data_editor(table, column_config=config, key=key, on_change=changed, num_rows="dynamic", hide_index=True)
        if memory["problem"]:
            st.warning(plain(memory["problem"]))
    return not memory["problem"]
