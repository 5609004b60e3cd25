"""The Import page's tab for the workbook: export it, see what it would change, and apply that."""

from __future__ import annotations

from typing import TYPE_CHECKING

import streamlit as st

from domes_core.errors import DomesError
from domes_core.ui import page_frame, state
from domes_core.ui.importing.import_preview import kept, show_error
from domes_core.ui.text import file_stem, plain
from domes_core.ui.widgets import doubts

if TYPE_CHECKING:
    from domes_core.importers.workbook.read import Preview

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def has_file() -> bool:
    return st.session_state.get(_key()) is not None


def _key() -> str:
    """The uploader's, which changes to empty it once its file has been used."""
    return f"import:workbook:{st.session_state.get('import:workbooks', 0)}"


def show() -> None:
    from domes_core.importers.workbook.read import preview_workbook
    from domes_core.importers.workbook.write import write_workbook

    opened, key = state.district(), _key()
    scenario = opened.scenario
    left, right = st.columns([1, 2.3], gap="medium")
    with left:
        st.markdown("Edit the buildings, streets, technologies and prices in Excel, and bring them back.")
        name, content = f"{file_stem(scenario)}.xlsx", lambda: write_workbook(opened.latest())
        st.download_button("Export the workbook", content, name, _XLSX, icon=":material/download:", on_click="ignore")
        file = st.file_uploader("The edited workbook", type="xlsx", key=key)
    if file is None:
        with right:
            _idle()
        return
    choice = f"import:whole:{file.file_id}"
    whole = st.session_state.get(choice, False)

    def read() -> Preview | DomesError:
        try:
            return preview_workbook(file.getvalue(), file.name, scenario, whole=whole)
        except DomesError as error:
            return error.with_traceback(None)

    found = kept("workbook", (file.file_id, opened.id, scenario, whole), read)
    if whole or (not isinstance(found, DomesError) and found.outdated):
        left.caption("The district has changed since this export. Those changes stay, unless you tick this.")
        left.checkbox("Take all of the workbook, and undo them", key=choice)
    with right:
        if isinstance(found, DomesError):
            st.markdown("**Nothing was changed.** Mend these in the workbook, and choose it again.")
            show_error(found)
            return

        def apply() -> None:
            if _key() == key and state.apply(lambda _: found.scenario):
                state.select()
                st.session_state["import:workbooks"] = st.session_state.get("import:workbooks", 0) + 1
                st.session_state["import:applied"] = state.scenario()

        for warning in found.warnings:
            st.warning(plain(warning))
        meant = not found.foreign or st.checkbox("Replace this district's sheets", key=f"foreign:{file.file_id}")
        checked = doubts.confirmed([str(fault) for fault in found.absurd], f"absurd:{file.file_id}")
        _totals(found)
        usable = meant and checked and found.scenario != scenario
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Apply the changes", type="primary", on_click=apply, disabled=not usable)
            counts = [line for line in found.summary if not line.endswith("no change.")]
            st.markdown(plain(" ".join(counts) or "Nothing was changed in the workbook."), width="stretch")
        if found.changes:
            rows = [
                {"Sheet": one.sheet, "Row": one.row, "What": one.what, "Now": one.old, "Then": one.new}
                for one in found.changes
            ]
            st.dataframe(rows, hide_index=True, row_height=30, height=37 + 30 * min(len(rows), 12))


def _totals(found: Preview) -> None:
    with st.container(horizontal=True, gap="large"):
        for words, (old, new) in found.totals.items():
            before, after = (f"{value:,.{int('MWh' in words)}f}" for value in (old, new))
            st.metric(plain(words), after if before == after else f"{before} → {after}", width="content")


def _idle() -> None:
    if st.session_state.get("import:applied") is not state.scenario():
        st.info("Only what you change in the workbook is taken, and you see it before it is applied.")
        return
    st.success("The workbook is applied.")
    with st.container(horizontal=True):
        st.button("Undo", key="undo:workbook", on_click=state.undo)
        page_frame.go_button("See the district", "District")
