"""Plans on disk, read and audited once for all pages and tabs."""

from pathlib import Path

import streamlit as st

from domes_core.results.files import read_plan
from domes_core.results.plan import Plan
from domes_core.results.year_check import STORED


def read(folder: str | Path) -> Plan:
    """It is read again once the year's check has come."""
    return _read(str(folder), (Path(folder) / STORED).exists())


@st.cache_resource(max_entries=6, show_spinner=False)
def _read(folder: str, checked: bool) -> Plan:
    return read_plan(folder)
