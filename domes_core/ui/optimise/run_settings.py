"""The fields that say how a run is made."""

import os
from dataclasses import replace

import streamlit as st

from domes_core.jobs.runs import Settings
from domes_core.search.settings import PaperSettings
from domes_core.ui import state
from domes_core.ui.text import label
from domes_core.ui.widgets import fields

FRONT_LIMIT_S = 300
FRONT_POINTS = 5
_CHEAPEST, _FRONT = "Cheapest plan", "Cost against CO₂"
_METHOD_HELP = (
    "Evolution suits every district. Paper is the published algorithm, which takes hours. "
    "Exact proves how good its plan is, but only small districts finish."
)
_PROVE_HELP = (
    "Also works out a cost that no plan can beat, to say “at most x % above the cheapest possible”. "
    "That takes time from the search, so allow more."
)


def goal(last: Settings) -> bool:
    """Whether a front is wanted."""
    default = _FRONT if last.points else _CHEAPEST
    options = [_CHEAPEST, _FRONT]
    chosen = st.segmented_control(
        "Goal", options, default=default, required=True, key="goal", label_visibility="collapsed", width="stretch"
    )
    return chosen == _FRONT


def ask(last: Settings, *, front: bool) -> Settings:
    """The fields start from the last run's settings."""
    from domes_core.api import METHODS

    if front != bool(last.points):
        last = replace(last, time_limit_s=FRONT_LIMIT_S if front else Settings().time_limit_s)
    left, right = st.columns(2)
    hint = "For all points together." if front else "The search may end sooner. A large district needs longer."
    limit_s = left.number_input(
        "Time limit (s)", 5, 86_400, round(last.time_limit_s), 30, help=hint, key=f"time_limit:{front}"
    )
    with right:
        fields.number(
            "CO₂ cap (t a year)",
            state.scenario().co2_cap_t,
            lambda scenario, cap: scenario.model_copy(update={"co2_cap_t": cap}),
            key="co2_cap",
            optional=True,
            min_value=None,
            placeholder="None",
            help="No plan may emit more than this.",
        )
    settings = Settings(time_limit_s=limit_s, paper=last.paper)
    if front:
        hint = "Plans from the cheapest to the cleanest. One that another beats in both cost and CO₂ is left out."
        points = st.number_input("Points", 2, 30, last.points or FRONT_POINTS, help=hint, key="points")
        settings = replace(settings, points=points)
    else:
        prove = st.toggle("Prove how good the plan is", last.prove, help=_PROVE_HELP, key="prove")
        settings = replace(settings, prove=prove)
    with st.expander("Advanced"):
        if not front:
            index = METHODS.index(last.method) if last.method in METHODS else 0
            method = st.selectbox("Method", METHODS, index, format_func=label, help=_METHOD_HELP, key="method")
            settings = replace(settings, method=method, paper=_paper(last.paper) if method == "paper" else last.paper)
        left, right = st.columns(2)
        seed = left.number_input("Seed", 0, 2**31 - 1, last.seed, help="Another seed takes another path.", key="seed")
        cores, hint = max(os.cpu_count() or 1, last.workers or 1), "Fewer leave room for other work."
        workers = right.number_input("Cores", 1, cores, last.workers, placeholder="All", help=hint, key="workers")
    return replace(settings, seed=seed, workers=workers)


def _paper(last: PaperSettings) -> PaperSettings:
    def share(words: str, value: float, hint: str) -> float:
        percent = fields.typed(f"{words} (%)", round(100.0 * value, 10), 0, 100, help=hint, key=words)
        return value if percent is None else percent / 100

    left, right = st.columns(2)
    with left:
        hint = "Layouts in a generation: the paper's a."
        population = st.number_input("Population", 2, None, last.population, help=hint, key="population")
        tolerance = share("Tolerance", last.tolerance, "Stop when the worst layout is this near the best: b.")
        milp_gap = share("MILP gap", last.milp_gap, "Sizing one layout stops this near its optimum.")
    with right:
        hint = "Stop after this many: the paper's J."
        generations = st.number_input("Generations", 0, None, last.generations, help=hint, key="generations")
        mutation_rate = share("Mutation", last.mutation_rate, "The chance that a child flips each of its choices.")
        hint, limit_s = "The longest that sizing one layout may take.", float(last.milp_time_limit_s)
        limit_s = fields.typed("MILP time (s)", limit_s, 0.1, 1e9, help=hint, key="milp_time") or limit_s
    return PaperSettings(population, tolerance, generations, mutation_rate, milp_gap, limit_s)
