"""A meter's year on its way to being a demand, on Import and on Demand: what it holds, and what it would replace."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import streamlit as st

from domes_core.errors import ScenarioError
from domes_core.scenario.edits.series_edits import annual_mwh, use_meter
from domes_core.scenario.schema import Scenario
from domes_core.ui import state
from domes_core.ui.text import count, label, number, plain
from domes_core.ui.widgets import doubts
from domes_core.workspace.open_district import Edit

SEVERAL = "One building takes it as it is. Several follow its pattern, and keep their annual totals."


def energy(kwh: float) -> str:
    """With enough digits to hold against a bill."""
    return f"{number(kwh)} kWh" if abs(kwh) < 1e7 else f"{number(kwh / 1000)} MWh"


def consumption(kw: np.ndarray, key: str) -> np.ndarray | None:
    """Say what it holds. None while it has hours below 0 that the planner has not given up."""
    headline = st.empty()
    usable = True
    if below := int((kw < 0).sum()):
        warning = st.empty()
        usable = st.checkbox("Count those hours as 0", key=f"clip:{key}")
        words = f"It is below 0 in {count(below, 'hour')}, by {energy(-kw[kw < 0].sum())} in all."
        (warning.warning if usable else warning.error)(
            f"{words} A demand cannot be. If PV feeds in behind this meter, it shows less than the building uses."
        )
        kw = kw.clip(0) if usable else kw
    headline.markdown(f"**{energy(kw.sum())}** a year, with a peak of **{number(kw.max())} kW**.")
    return kw if usable else None


def edit(ids: Sequence[str], carrier: str | None, name: str, kw: np.ndarray | None, key: str) -> Edit | None:
    """Say what it would change. None until it can be used."""
    if not ids or carrier is None or kw is None:
        return None
    before, use = state.scenario(), partial(use_meter, ids=ids, carrier=carrier, name=name, kw=kw)
    try:
        after = use(before)
    except ScenarioError as error:
        st.error(plain(str(error)))
        return None
    old, new = (_totals_kwh(scenario, set(ids), carrier) for scenario in (before, after))
    was = energy(sum(old)) if old else "none"
    st.info(plain(f"{label(carrier)} demand of {count(len(ids), 'building')}: now {was}, then {energy(sum(new))}."))
    if len(ids) > 1 and (lacking := len(new) - len(old)):
        st.warning(f"With no total to keep: {count(lacking, 'building')}. Each takes all {energy(kw.sum())}.")
    return use if doubts.accepted(after, f"absurd:{key}") else None


def _totals_kwh(scenario: Scenario, ids: set[str], carrier: str) -> list[float]:
    demands = (node.demand[carrier] for node in scenario.nodes if node.id in ids and carrier in node.demand)
    return [1000 * mwh for demand in demands if (mwh := annual_mwh(scenario, demand)) is not None]
