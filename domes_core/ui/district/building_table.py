"""The table of buildings below the District map. Its ticks are the map's selection."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from domes_core.errors import DomesError
from domes_core.jobs import runs
from domes_core.results.supply import main_demand
from domes_core.scenario.checks.doubts import new_doubts
from domes_core.scenario.edits.node_edits import role_of
from domes_core.scenario.frontage import Frontage
from domes_core.scenario.schema import Scenario
from domes_core.ui import state, stored_plans
from domes_core.ui.district.building_rows import Column, columns, set_cells
from domes_core.ui.map import editor
from domes_core.ui.text import count
from domes_core.ui.widgets import fields
from domes_core.views import colourings

_TICK = "ticked"


def show() -> None:
    if not st.session_state.get("building_table"):
        return
    scenario, selected = state.scenario(), set(state.selection().nodes)
    table, supplied = columns(scenario), _last_supplies()
    everyone = state.derived("building_rows", partial(_rows, table=table))
    everyone = everyone.assign(supply=everyone["id"].map(supplied).astype("string")) if supplied else everyone
    with st.container(key="buildings", gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            hint = "Filter by any words, such as a street"
            words = st.text_input(
                "Filter", key="buildings:words", placeholder=hint, label_visibility="collapsed", width=300
            )
            rows = matching(everyone, words, [key for key, column in table.items() if column.kind is not str])
            if st.toggle("Only the selected", key="buildings:only"):
                rows = rows[rows["id"].isin(selected)]
            ids = list(rows["id"])
            st.button(f"Select these {len(ids):,}", on_click=editor.reveal, args=(ids,), disabled=not ids)
            ticked = count(int(everyone["id"].isin(selected).sum()), "building")
            st.caption(f"{ticked} selected. Click a heading to sort. Type into a cell, or paste from a spreadsheet.")
        _editor(scenario, rows.reset_index(drop=True), table, selected)


def matching(rows: pd.DataFrame, words: str, skipped: Sequence[str] = ()) -> pd.DataFrame:
    """The rows that have each of the words in some column, other than those `skipped`."""
    for word in words.split():
        texts = (rows[name].str.contains(word, case=False, regex=False) for name in rows.columns.drop(list(skipped)))
        rows = rows[pd.concat(texts, axis=1).any(axis=1)]
    return rows


def _rows(scenario: Scenario, table: dict[str, Column]) -> pd.DataFrame:
    nodes, frontage = [n for n in scenario.nodes if role_of(n) == "building"], state.derived("frontage", Frontage)
    values = {"id": [node.id for node in nodes], "street": [frontage.street_name(node.id) or None for node in nodes]}
    cells = {key: pd.Series(texts, dtype="string") for key, texts in values.items()}
    for key, column in table.items():
        shown = list(map(column.value, nodes))
        cells[key] = pd.Series(shown if column.kind is str else sortable(shown), dtype="string")
    return pd.DataFrame(cells)


def sortable(numbers: list[float | None]) -> list[str | None]:
    """A cell for numbers would drop a decimal comma. As text, they sort by size once blanks fill them to one width."""
    texts = [None if number is None else f"{number:.3f}".rstrip("0").removesuffix(".") for number in numbers]
    digits = max((len(text.partition(".")[0]) for text in texts if text), default=0)
    return [text and "\N{FIGURE SPACE}" * (digits - len(text.partition(".")[0])) + text for text in texts]


def _last_supplies() -> dict[str, str]:
    for run in runs.runs_of(state.workspace(), state.district().id):
        if (status := run.status()).state == "done" and status.best:
            return _supplies(str(run.plan_folder))
    return {}


@st.cache_resource(max_entries=4, show_spinner=False)
def _supplies(folder: str) -> dict[str, str]:
    try:
        plan = stored_plans.read(folder)
    except DomesError:  # Results says why.
        return {}
    return dict(colourings.supply(plan, carrier).node_words) if (carrier := main_demand(plan.scenario)) else {}


def _config(column: Column) -> Any:
    if column.options:
        return st.column_config.SelectboxColumn(column.title, options=column.options)
    if column.kind is str:
        return st.column_config.TextColumn(column.title)
    return fields.number_column(column.title)


def _editor(scenario: Scenario, rows: pd.DataFrame, table: dict[str, Column], selected: set[str]) -> None:
    ids = list(rows["id"])
    rows.insert(0, _TICK, rows["id"].isin(selected).astype(bool))
    config = {
        _TICK: st.column_config.CheckboxColumn("", width=36, pinned=True),
        "id": st.column_config.TextColumn("Id", disabled=True, pinned=True),
        "street": st.column_config.TextColumn("Street", disabled=True),
        "supply": st.column_config.TextColumn("Supply in the last plan", disabled=True),
    } | {key: _config(column) for key, column in table.items()}

    # The table lays what was typed over its data. While the two agree, it is kept, and with it its order and place.
    memory = st.session_state.setdefault("building_editor", {"number": 0, "ids": ids})
    over = st.session_state.get(f"buildings:{memory['number']}", {}).get("edited_rows", {})
    if over and (memory["ids"] != ids or any(_differs(rows, *cell) for cell in _cells(over))):
        memory["number"] += 1
    key, memory["ids"] = f"buildings:{memory['number']}", ids

    def changed() -> None:
        cells = {
            (ids[row], at): v
            for row, at, v in _cells(st.session_state[key]["edited_rows"])
            if _differs(rows, row, at, v)
        }
        if ticks := {node: tick for (node, at), tick in cells.items() if at == _TICK}:
            state.select(
                tuple(node for node in dict.fromkeys([*state.selection().nodes, *ticks]) if ticks.get(node, True))
            )
        if len(ticks) < len(cells):
            state.apply(partial(_weighed, table=table, cells=cells))

    options: dict[str, Any] = {"hide_index": True, "placeholder": "", "row_height": 28, "height": 250}
    st.data_editor(rows, column_config=config, key=key, on_change=changed, **options)


def _weighed(scenario: Scenario, table: dict[str, Column], cells: dict[tuple[str, str], Any]) -> Scenario:
    numeric = {key for key, column in table.items() if column.kind is not str}
    cells = {at: fields.cell_number(typed) if at[1] in numeric else typed for at, typed in cells.items()}
    after = set_cells(scenario, table, cells)
    if found := new_doubts(scenario, after):
        state.notify(f"{found[0]}{f' {len(found) - 1:,} more look odd.' * (len(found) > 1)} Undo takes it back.")
    return after


def _cells(edited: dict[Any, dict[str, Any]]) -> list[tuple[int, str, Any]]:
    return [(int(row), key, value) for row, typed in edited.items() for key, value in typed.items()]


def _differs(rows: pd.DataFrame, row: int, key: str, value: Any) -> bool:
    if row >= len(rows) or key not in rows:
        return True
    shown = rows[key].iloc[row]
    if isinstance(shown, str) and isinstance(value, str):
        return shown.strip() != value.strip()
    return value not in (None, "") if pd.isna(shown) else value is None or bool(shown != value)
