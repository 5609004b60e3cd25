"""Shows a Plotly figure in a page."""

import plotly.graph_objects as go
import streamlit as st

from domes_core.views.money import convergence

__all__ = ["convergence", "show"]


def show(figure: go.Figure, key: str) -> None:
    st.plotly_chart(figure, key=key, config={"displayModeBar": False})
