"""The app's navigation."""

import streamlit as st

from domes_core.ui.page_frame import script

TITLES = ("District", "Import", "Demand", "Technologies", "Optimise", "Results", "Compare", "Pathway")

st.navigation([st.Page(script(title), title=title) for title in TITLES], position="top").run()
