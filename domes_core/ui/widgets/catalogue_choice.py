"""The choice of a standard catalogue, or of an office's file."""

import streamlit as st

from domes_core.errors import DomesError
from domes_core.scenario.catalogues.own import own_catalogue
from domes_core.scenario.catalogues.standard import Catalogue, standard, titles
from domes_core.scenario.files.load_save import from_uploads
from domes_core.ui.text import plain

BY_PLACE, _FILE = "By where it lies", "From a file"
_MOST_FAULTS = 5


def choose(words: str, first: str, key: str) -> tuple[Catalogue | None, bool]:
    """The catalogue, or None for the option `first`; and whether the choice is complete."""
    options = {"": first, "file": _FILE} | titles()
    hint = "The costs of plants and pipes, and the prices of energy. Every figure can be changed afterwards."
    picked = st.selectbox(words, options, format_func=options.__getitem__, key=key, help=hint)
    if picked != "file":
        return standard(picked) if picked else None, True
    file = st.file_uploader("A catalogue that DOMES saved, or a district's file", key=f"{key}:file")
    if file is None:
        return None, False
    try:
        return own_catalogue(from_uploads({file.name: file.getvalue()})), True
    except DomesError as error:
        for fault in getattr(error, "faults", [error])[:_MOST_FAULTS]:
            st.error(plain(str(fault)))
        return None, False
