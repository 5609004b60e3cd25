"""A slider for a day of the year."""

import datetime

import streamlit as st

_NEW_YEARS_EVE = datetime.date(2022, 12, 31)
"""Before any year that has 365 days."""


def day_slider(day: int, key: str) -> int:
    """Any day of the year, counted from 1."""
    first, last, start = (_NEW_YEARS_EVE + datetime.timedelta(days) for days in (1, 365, day))
    return (st.slider("Day", first, last, start, format="D MMM", key=key) - _NEW_YEARS_EVE).days
