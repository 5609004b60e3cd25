"""The top of "What to build": the map, and beside it the plan's headline or what was clicked on."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from domes_core.jobs.runs import Run
from domes_core.results.energy import balance
from domes_core.results.plan import Plan
from domes_core.ui.map import maps
from domes_core.ui.map.scenes import with_colourings
from domes_core.ui.results import business_panel, ordering_panel, plan_colourings, plan_map
from domes_core.ui.text import plain
from domes_core.ui.widgets import front_panel
from domes_core.ui.widgets.day_slider import day_slider
from domes_core.views import flows
from domes_core.views.answer import Answer
from domes_core.views.text import day_label, label

_PLANTS = ""
"""The layer of the plants. The others are named after their carriers, and no carrier has this name."""


def show(run: Run, found: Answer) -> None:
    left, right = st.columns([2.5, 1])
    plan, picked = found.plan, st.session_state.get(f"picked:{run.folder.name}", {})
    with right:
        beside = st.container()
        shown, moment = _layers(run, plan)
    with left:
        scene = plan_map.scene(plan, shown, _PLANTS in shown, moment)
        terms = business_panel.terms_for(plan).model_dump_json()
        scene |= _coloured(f"{run.folder}:{plan.fingerprint}:{terms}", st.session_state.get("plan_colouring"), plan)
        more = {"district": run.folder.name, "pick": True, "picked": picked}
        maps.show(scene | more, key="plan", on_message=partial(_receive, run))
    with beside:
        if picked:
            _details(run, plan, picked)
        else:
            _headlines(found)
            if run.status().front:
                front_panel.beside_map(run, plan)
            else:
                st.caption("Click a building or a street to see why it is connected, or is not.")


def pick(run: Run, nodes: Sequence[str] = (), streets: Sequence[int] = (), *, reveal: bool = False) -> None:
    """The first of them has its details shown. With `reveal`, the map goes there."""
    st.session_state["plan_picks"] = st.session_state.get("plan_picks", 0) + 1
    picked = {"nodes": list(nodes), "streets": list(streets), "focus": st.session_state["plan_picks"] * reveal}
    st.session_state[f"picked:{run.folder.name}"] = picked if nodes or streets else {}


def colour_by(title: str) -> None:
    st.session_state["plan_colouring"] = title


def _receive(run: Run, message: maps.Message) -> None:
    if message["action"] == "colour":
        colour_by(message["title"])
    elif message["district"] == run.folder.name:
        pick(run, *([] if message.get(key) is None else [message[key]] for key in ("node", "street")))


@st.cache_resource(max_entries=16, show_spinner=False)
def _coloured(which: str, title: str | None, _plan: Plan) -> maps.Scene:
    return with_colourings([*plan_colourings.of_plan(_plan), *business_panel.colourings(_plan)], title)


def _headlines(found: Answer) -> None:
    with st.container(key="headlines"):
        for line in found.headlines:
            note = "vs. reference" if line.change else None
            st.metric(line.words, line.shown, line.change, "inverse", delta_description=note, help=plain(line.meaning))


def _details(run: Run, plan: Plan, picked: dict) -> None:
    from domes_core.ui.results import reasons

    if picked["nodes"]:
        title, groups = plan_map.node_details(plan, picked["nodes"][0])
        sentences = reasons.of_node(plan, picked["nodes"][0])
    else:
        title, groups = plan_map.street_details(plan, picked["streets"][0])
        groups |= ordering_panel.street_details(plan, picked["streets"][0])
        sentences = reasons.of_street(plan, picked["streets"][0])
    with st.container(key="details", gap="xsmall"):
        with st.container(horizontal=True, wrap=False):
            st.markdown(f"#### {plain(title)}", width="stretch")
            st.button("Close", on_click=pick, args=(run,), type="tertiary", icon=":material/close:")
        for sentence in sentences:
            st.info(plain(sentence))
        for heading, rows in groups.items():
            st.markdown("  \n".join([f"**{plain(heading)}**", *map(plain, rows)]))
        if not (groups or sentences):
            st.caption("The plan has nothing here.")


def _layers(run: Run, plan: Plan) -> tuple[list[str], tuple[int, int] | None]:
    """The layers that are on, and the day and hour whose flows are shown, if any."""
    built = {line.carrier for line in plan.lines}
    layers = {name: f"{label(name)} lines" for name in plan.scenario.networks if name in built} | {_PLANTS: "Plants"}
    shown = st.pills(
        "Layers",
        layers,
        selection_mode="multi",
        default=list(layers),
        format_func=lambda name: plain(layers[name]),
        label_visibility="collapsed",
        key=f"layers:{run.folder.name}:{sorted(built)}",
    )
    if not st.toggle("Flows by the hour"):
        return shown, None
    carriers = [line.carrier for line in plan.lines]
    busiest = max(built, key=carriers.count, default="")
    left, right = st.columns(2)
    with left:
        day = day_slider(flows.peak_day(plan, balance(plan), busiest), "map-day")
    hint = f"This day runs as the typical day {day_label(plan.day_map[day - 1])}. Idle lines and plants are pale."
    return shown, (day, right.slider("Hour", 0, 23, 12, format="%02d:00", key="map-hour", help=hint))
