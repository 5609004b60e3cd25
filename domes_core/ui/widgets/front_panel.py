"""A run's Pareto front in a page. A click on a point chooses its plan."""

from pathlib import Path

import streamlit as st

from domes_core.errors import DomesError
from domes_core.jobs import plan_backups, runs
from domes_core.jobs.runs import Run, Status
from domes_core.results.plan import Plan
from domes_core.results.reference import reference_case
from domes_core.scenario.cases import AS_IT_STANDS, has_existing
from domes_core.ui import state, stored_plans
from domes_core.ui.text import euros, label, number
from domes_core.ui.widgets import charts, fields
from domes_core.views import fronts
from domes_core.views.fronts import Baseline

_RERUN_S = 10


def chosen(run: Run, status: Status, side: str = "") -> int:
    """The point that was chosen last, or else the cheapest. Each `side` of a comparison has its own."""
    return max(min(st.session_state.get(f"point:{side}:{run.folder.name}", 0), len(status.front) - 1), 0)


def start_at(run: Run, point: int) -> None:
    """Choose a point, unless one has been chosen in this tab."""
    st.session_state.setdefault(f"point::{run.folder.name}", point)


def plan_folder(run: Run) -> Path:
    """Where the plan to show is: of a front, its chosen point."""
    return sound_folder(run, chosen(run, run.status()))


def sound_folder(run: Run, point: int) -> Path:
    """Where a run's plan, or a point of its front, can be read. If it is damaged, its spare copy takes its place."""
    folder, was_damaged = plan_backups.mended(run.point_folder(point) if point else run.plan_folder)
    if was_damaged:
        st.toast("The file of this plan was damaged. You see its spare copy, which is the same plan.", duration="long")
    return folder


def picker(run: Run, status: Status, baseline: Baseline | None, *, height: int, steps: bool = True) -> None:
    """The front as a chart to click on."""
    point = chosen(run, status)
    # The chart keeps its own selection, and would take a second click on a point as taking it back.
    key = f"front:{run.folder.name}:{st.session_state.get('front-clicks', 0)}"

    def clicked() -> None:
        st.session_state["front-clicks"] = st.session_state.get("front-clicks", 0) + 1
        for hit in st.session_state[key]["selection"]["points"]:
            if hit["curve_number"] == 0:
                _choose(run, hit["point_index"])

    figure = fronts.cost_against_co2(status.front, baseline, point, height=height, steps=steps)
    with st.container(key="front-chart"):
        st.plotly_chart(figure, key=key, on_select=clicked, selection_mode="points", config={"displayModeBar": False})


def point_list(run: Run, status: Status, side: str = "") -> int:
    """The same choice as a list, for the keyboard and for points that lie too close."""
    words = [f"Point {i}: {euros(p['annual_cost'])}, {number(p['co2_t'])} t" for i, p in enumerate(status.front, 1)]
    key = f"points:{side}:{run.folder.name}"
    fields.hold(key, chosen(run, status, side))
    return st.selectbox(
        f"Point of front {side}".strip(),
        range(len(words)),
        format_func=words.__getitem__,
        key=key,
        on_change=lambda: _choose(run, st.session_state[key], side),
        label_visibility="collapsed",
    )


def beside_map(run: Run, plan: Plan) -> None:
    """Fig. 12a."""
    status = run.status()
    point_list(run, status)
    picker(run, status, _baseline(run, plan), height=340)
    if len(status.front) == 1:
        st.caption("No plan with less CO₂ than the cheapest was found.")
    else:
        st.caption("Click a point to see its plan. The labels give the cost of each tonne avoided between two.")


def details(run: Run, plan: Plan) -> None:
    """Fig. 12b, and the points as a table."""
    front, baseline = run.status().front, _baseline(run, plan)
    left, right = st.columns([1.3, 1], gap="large")
    with left:
        st.markdown("**Capacities against CO₂**")
        charts.show(fronts.capacities_against_co2(plan.scenario, front, baseline, 340), "front-capacities")
        if baseline and baseline.units:
            st.caption("The hollow marks are the district as it stands.")
    with right:
        st.markdown("**The points of the front**")
        table = {
            "Point": [str(i + 1) for i in range(len(front))],
            "Annual cost": [euros(point["annual_cost"]) for point in front],
            "CO₂ a year": [f"{number(point['co2_t'])} t" for point in front],
            "A tonne avoided": ["", *(f"{number(price)} €" for price in fronts.cost_per_tonne(front))],
        }
        st.table(table, hide_index=True, border="horizontal")
        st.caption("The cost of a tonne avoided is counted from the point before.")


def _choose(run: Run, point: int, side: str = "") -> None:
    st.session_state[f"point:{side}:{run.folder.name}"] = point


def _baseline(run: Run, plan: Plan) -> Baseline | None:
    """The district as it stands, where that is known. Else the reference, where it prices every demand."""
    others = runs.runs_of(state.workspace(), state.district().id)
    return _find_baseline(str(run.folder), len(others), plan, others)


@st.cache_resource(max_entries=8, show_spinner=False)
def _find_baseline(folder: str, run_count: int, _plan: Plan, _others: list[Run]) -> Baseline | None:
    if stands := _standing(_others, _plan):
        return stands
    reference = reference_case(_plan)
    return None if reference.gaps else Baseline("Reference", reference.annual_cost, reference.co2_t)


def _standing(candidates: list[Run], plan: Plan) -> Baseline | None:
    """On the typical days of the plan. None if what exists cannot meet those."""
    run = runs.baseline_among(candidates, plan.scenario) if has_existing(plan.scenario) else None
    if run is None or not (best := run.status().best):
        return None
    try:
        stands = _on_days(stored_plans.read(sound_folder(run, 0)), plan.day_map)
    except DomesError:
        return None
    return Baseline(label(AS_IT_STANDS), stands.annual_cost, stands.co2_t, best["units"]) if stands else None


def _on_days(plan: Plan, day_map: tuple[int, ...]) -> Plan | None:
    if plan.day_map == day_map:
        return plan
    from domes_core.studies.what_if.inputs import Inputs
    from domes_core.studies.what_if.redispatch import operate

    return operate(plan, Inputs(plan.scenario, plan.year, day_map, plan.co2_cap_t), _RERUN_S).plan
