"""Figures that are hard to believe, where the planner sees them."""

from collections.abc import Collection, Sequence

import streamlit as st

from domes_core.errors import KeyPath
from domes_core.scenario.checks.doubts import Doubted, doubts, new_doubts
from domes_core.scenario.schema import Scenario
from domes_core.ui import state
from domes_core.ui.text import plain

_MOST = 3


def standing(nodes: Collection[str] | None = None, about: KeyPath = ()) -> None:
    """Those of the open district, or of some of its nodes or one of their keys, in a slot that is always there."""
    found = [one for one in state.derived("doubts", doubts) if nodes is None or one.node in nodes]
    with st.container():
        _warn([one for one in found if one.path[2 : 2 + len(about)] == about])


def of_sites(nodes: Collection[str] | None = None, *technology: str) -> None:
    """Asks for the least size of each plant that is forced without one."""
    standing(nodes, ("technologies", *technology))


def accepted(after: Scenario, key: str) -> bool:
    """Show those that an import would bring. If any is absurd, it waits for the planner's word."""
    found = new_doubts(state.scenario(), after)
    absurd = [one for one in found if one.doubt.absurd]
    _warn(found[len(absurd) :])
    return confirmed([str(one) for one in absurd], key)


def confirmed(problems: Sequence[str], key: str) -> bool:
    """Whether there is none of these, or the planner stands by them."""
    if not problems:
        return True
    st.error(_lines(problems))
    return st.checkbox(
        "I have checked the figures and their units: they are right", key=f"{key}:{hash(tuple(problems))}"
    )


def _warn(found: Sequence[Doubted]) -> None:
    if found:
        st.warning(_lines([str(one) for one in found]))


def _lines(problems: Sequence[str]) -> str:
    more = [f"And {len(problems) - _MOST:,} more."] if len(problems) > _MOST else []
    return "  \n".join([*map(plain, problems[:_MOST]), *more])
