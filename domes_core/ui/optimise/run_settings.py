"""The fields that say how a run is made."""

import os
from dataclasses import replace

import streamlit as st

from domes_core.jobs.runs import MOST_LIMIT_S, Settings
from domes_core.search.settings import PaperSettings
from domes_core.ui import state
from domes_core.ui.text import label
from domes_core.ui.widgets import fields

FRONT_LIMIT_S = 300
FRONT_POINTS = 5
CAP = "co2_cap"
"""The key of the field for the CO2 cap."""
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


def ask(last: Settings, *, front: bool) -> Settings | None:
    """The fields start from the last run's settings. None while one of them cannot be used."""
    from domes_core.api import METHODS

    if front != bool(last.points):
        last = replace(last, time_limit_s=FRONT_LIMIT_S if front else Settings().time_limit_s)
    asked, (left, right) = fields.Asked(), st.columns(2)
    with left:
        hint = "For all points together." if front else "The search may end sooner. A large district needs longer."
        limit_s = asked.whole(
            "Time limit (s)", last.time_limit_s, 5, MOST_LIMIT_S, help=hint, key=f"time_limit:{front}"
        )
    with right:
        fields.number(
            "CO₂ cap (t a year)",
            state.scenario().co2_cap_t,
            lambda scenario, cap: scenario.model_copy(update={"co2_cap_t": cap}),
            key=CAP,
            optional=True,
            min_value=None,
            placeholder="None",
            help="No plan may emit more than this.",
        )
    settings = Settings(time_limit_s=limit_s, paper=last.paper)
    if front:
        hint = "Plans from the cheapest to the cleanest. One that another beats in both cost and CO₂ is left out."
        points = asked.whole("Points", last.points or FRONT_POINTS, 2, 30, help=hint, key="points")
        settings = replace(settings, points=points)
    else:
        prove = st.toggle("Prove how good the plan is", last.prove, help=_PROVE_HELP, key="prove")
        settings = replace(settings, prove=prove)
    with st.expander("Advanced"):
        if not front:
            index = METHODS.index(last.method) if last.method in METHODS else 0
            method = st.selectbox("Method", METHODS, index, format_func=label, help=_METHOD_HELP, key="method")
            paper = _paper(last.paper, asked) if method == "paper" else last.paper
            settings = replace(settings, method=method, paper=paper)
        left, right = st.columns(2)
        with left:
            seed = asked.whole("Seed", last.seed, 0, 2**31 - 1, help="Another seed takes another path.", key="seed")
        with right:
            cores, hint = max(os.cpu_count() or 1, last.workers or 1), "Fewer leave room for other work."
            options = {"whole": True, "placeholder": "All", "help": hint, "key": "workers"}
            workers = asked.optional("Cores", last.workers, 1, cores, **options)
    return replace(settings, seed=seed, workers=round(workers) if workers else None) if asked.sound else None


def _paper(last: PaperSettings, asked: fields.Asked) -> PaperSettings:
    def share(words: str, value: float, hint: str) -> float:
        return asked.number(f"{words} (%)", round(100.0 * value, 10), 0, 100, help=hint, key=words) / 100

    left, right = st.columns(2)
    with left:
        hint = "Layouts in a generation: the paper's a."
        population = asked.whole("Population", last.population, 2, None, help=hint, key="population")
        tolerance = share("Tolerance", last.tolerance, "Stop when the worst layout is this near the best: b.")
        milp_gap = share("MILP gap", last.milp_gap, "Sizing one layout stops this near its optimum.")
    with right:
        hint = "Stop after this many: the paper's J."
        generations = asked.whole("Generations", last.generations, 0, None, help=hint, key="generations")
        mutation_rate = share("Mutation", last.mutation_rate, "The chance that a child flips each of its choices.")
        hint = "The longest that sizing one layout may take."
        limit_s = asked.number("MILP time (s)", float(last.milp_time_limit_s), 0.1, 1e9, help=hint, key="milp_time")
    return PaperSettings(population, tolerance, generations, mutation_rate, milp_gap, limit_s)
