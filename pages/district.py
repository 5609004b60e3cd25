"""Draw and edit the district on a map."""

import streamlit as st

from domes_core.ui import page_frame, state
from domes_core.ui.district import building_table, district_panel, selection_panel, workspace_bar
from domes_core.ui.map import editor

page_frame.page("District", heading=False)
workspace_bar.show()
state.messages()
left, right = st.columns([2.9, 1])
with left:
    editor.show()
with right, st.container(key="panel"):
    if state.selection():
        selection_panel.show()
    else:
        district_panel.show()
building_table.show()
