"""The bar above the District map: pick, add, rename, copy, delete, download and upload districts."""

from collections.abc import Collection
from functools import partial
from typing import Any

import streamlit as st

from domes_core.errors import DomesError
from domes_core.jobs import bundle, runs
from domes_core.jobs.study_jobs import study_jobs_of
from domes_core.reading.archives import ZIP
from domes_core.scenario.catalogues.standard import EUROPE, standard
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import from_uploads, pack
from domes_core.ui import state
from domes_core.ui.text import count, label, plain
from domes_core.ui.widgets import catalogue_choice, fields

_MOST_FAULTS = 20


def show() -> None:
    opened, workspace = state.district(), state.workspace()
    names = {entry.id: entry.name for entry in workspace.districts()}
    names |= {one.id: one.scenario.name for one in (*state.set_aside().values(), opened)}
    shown: dict[str, str] = {}
    for district, name in names.items():
        shown[district] = f"{name} ({len(shown) + 1})" if name in shown.values() else name
    shown |= {f"example:{stem}": f"Example: {label(stem)}" for stem in EXAMPLES}
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        # The browser answers with the option's text, so a list whose texts have changed must be a new widget.
        key = f"picked:{opened.id}:{hash(tuple(shown.items()))}"
        fields.hold(key, opened.id)
        options: dict[str, Any] = {"label_visibility": "collapsed", "width": 340, "format_func": shown.get}
        st.selectbox("Open district", shown, key=key, on_change=_pick, args=(key,), **options)
        if st.button("New", icon=":material/add:", type="tertiary"):
            _new()
        if st.button("Rename", icon=":material/edit:", type="tertiary"):
            _rename()
        # No callbacks: these act after what was typed just now is saved, and what another tab has saved is taken up.
        # Their keys tie them to this district, so that a second click cannot reach the one that opens next.
        if st.button("Duplicate", f"duplicate:{opened.id}", icon=":material/content_copy:", type="tertiary"):
            state.attempt(_duplicate)
            st.rerun()
        if st.button("Upload", icon=":material/upload:", type="tertiary"):
            _upload()
        if st.button("Download", icon=":material/download:", type="tertiary"):
            _download()
        if st.button("Delete district", f"delete:{opened.id}", icon=":material/delete:", type="tertiary"):
            state.attempt(_delete)
            st.rerun()
        if workspace.districts(deleted=True) and st.button("Restore", icon=":material/history:", type="tertiary"):
            _restore()


def _pick(key: str) -> None:
    picked = st.session_state[key]
    if picked.startswith("example:"):
        state.open_example(picked.removeprefix("example:"))
    else:
        state.open_district(picked)


def _duplicate() -> None:
    state.open_new(state.scenario().model_copy(update={"name": f"{state.scenario().name}, copy"}))


def _delete() -> None:
    opened = state.district()
    if opened.unsaved:
        raise opened.unsaved  # Restore could not bring its edits back.
    for run in runs.runs_of(opened.workspace, opened.id)[:1]:
        run.cancel()
    for job in study_jobs_of(opened.workspace, opened.id):
        job.cancel()
    opened.workspace.delete(opened.id)
    state.close()
    state.notify(f"{opened.scenario.name} is deleted. Restore brings it back, with its results.")


def _ask_name(name: str, action: str, taken: Collection[str] = ()) -> str | None:
    with st.form("name", border=False):
        name = st.text_input("Name of the district", name).strip()
        if st.form_submit_button(action, type="primary"):
            if name and _folded(name) not in map(_folded, taken):
                return name
            st.error("Another district has that name. Give this one its own." if name else "Give the district a name.")
    return None


def _folded(name: str) -> list[str]:
    return name.casefold().split()


@st.dialog("New district")
def _new() -> None:
    st.caption("It starts with an empty map, and a catalogue of technologies and prices that you can change.")
    chosen, complete = catalogue_choice.choose("Catalogue", catalogue_choice.BY_PLACE, "catalogue:new")
    if complete and (name := _ask_name("New district", "Create")):
        state.open_new((chosen or standard(EUROPE)).start.model_copy(update={"name": name}))
        st.rerun()


@st.dialog("Rename the district")
def _rename() -> None:
    others = [entry.name for entry in state.workspace().districts() if entry.id != state.district().id]
    if name := _ask_name(state.scenario().name, "Save", others):
        state.apply(lambda scenario: scenario.model_copy(update={"name": name}))
        st.rerun()


@st.dialog("Download the district")
def _download() -> None:
    opened = state.district()
    st.markdown(f"**{plain(opened.scenario.name)}** and its hourly series, as one ZIP file that Upload opens again.")
    plans = len(bundle.finished_runs(opened.workspace, opened.id))
    hint = "Each with its check of the full year. What-if studies are in a plan's exports, on Results."
    with_plans = plans and st.checkbox(f"With its {count(plans, 'plan')}", True, help=hint)
    packer = partial(bundle.pack_with_plans, opened.workspace, opened.id) if with_plans else pack
    state.download(opened, "Save the file", packer, type="primary")


@st.dialog("Upload a district", width="medium")
def _upload() -> None:
    files = st.file_uploader(
        "A ZIP file that DOMES gave you, or a scenario's YAML file together with its CSV files",
        accept_multiple_files=True,
    )
    if not files:
        return
    try:
        state.open_new(from_uploads({file.name: file.getvalue() for file in files}))
        for file in (file for file in files if file.getvalue().startswith(ZIP)):
            with st.spinner("Reading and auditing its plans"):
                state.attempt(partial(_add_plans, file.getvalue(), file.name))
    except DomesError as error:
        faults = getattr(error, "faults", [error])
        for fault in faults[:_MOST_FAULTS]:
            st.error(plain(str(fault)))
        if len(faults) > _MOST_FAULTS:
            st.caption(f"And {len(faults) - _MOST_FAULTS:,} more. `domes check` lists them all.")
    else:
        st.rerun()


def _add_plans(data: bytes, name: str) -> None:
    for problem in bundle.add_plans(state.workspace(), state.district().id, data, name):
        state.notify(problem)


@st.dialog("Deleted districts")
def _restore() -> None:
    for entry in reversed(state.workspace().districts(deleted=True)):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.text(entry.name, width="stretch")
            if st.button("Bring back", key=f"restore:{entry.id}"):
                if state.attempt(partial(state.workspace().restore, entry.id)):
                    state.open_district(entry.id)
                st.rerun()
