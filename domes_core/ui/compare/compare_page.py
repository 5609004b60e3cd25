"""The Compare page: two saved plans, A and B, of this district or any other."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import streamlit as st

from domes_core.errors import DomesError
from domes_core.jobs import runs, standing
from domes_core.jobs.outline import outline
from domes_core.jobs.runs import Run, Status
from domes_core.paths import ASSETS
from domes_core.results.comparison import SAME_SIZE, Replacement, changes, replacement
from domes_core.results.costs import grants, investment
from domes_core.results.like_for_like import Totals
from domes_core.results.plan import Plan
from domes_core.scenario.cases import AS_IT_STANDS, FROM_SCRATCH, RETROFIT, has_existing
from domes_core.scenario.differences import input_differences, same_place
from domes_core.ui import page_frame, state, stored_plans
from domes_core.ui.compare import compare_runs, whole_year
from domes_core.ui.compare.compare_scene import difference_scene, difference_table
from domes_core.ui.map import maps
from domes_core.ui.map.scenes import plan_scene
from domes_core.ui.optimise import run_panel, run_words
from domes_core.ui.text import count, euros, label, number, plain
from domes_core.ui.widgets import charts, fields, forms, front_panel
from domes_core.views import comparison
from domes_core.views.colours import ACCENT, NEUTRAL, PURPLE
from domes_core.views.fronts import overlaid
from domes_core.views.text import investment_words

_FAIRNESS = (
    "A retrofit pays nothing for what exists. The replacement value is what that would cost new, at the "
    "scenario's prices. Paid off like any investment, it gives the cost to hold against a design from scratch."
)
_SIDES = ((RETROFIT, FROM_SCRATCH), (AS_IT_STANDS, FROM_SCRATCH), (RETROFIT, AS_IT_STANDS))
"""A and B, by preference. A design from scratch is always B."""
_APART = "These plans are of two different districts, so their nodes and streets cannot be matched."
_NOT_YET = "The costs appear here once both plans have been run through the whole year."


@dataclass(frozen=True)
class _Shown:
    """A plan on the page."""

    name: str
    run: Run
    folder: Path
    plan: Plan
    investment: float
    grants: float
    existing: Replacement
    totals: Totals | None = None
    """On the same hours as those of the plans beside it. None until they are known."""

    def cost(self, added: float = 0.0) -> str:
        return euros(self.totals.annual_cost + added) if self.totals else "…"

    def co2(self) -> str:
        return f"{number(self.totals.co2_t)} t" if self.totals else "…"


def show() -> None:
    st.html(ASSETS / "map" / "compare.css")
    listed = runs.runs_of(state.workspace(), state.district().id)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        with st.container(key="compare-title"):
            st.subheader(plain(state.scenario().name), anchor=False)
        options: dict[str, Any] = {"required": True, "key": "section:Compare", "label_visibility": "collapsed"}
        section = st.segmented_control("Section", list(SECTIONS), default="Maps", **options)
        compare_runs.start_button(listed)
    state.messages()
    with st.container():
        cases = compare_runs.shown_comparison(listed)
        if listed and listed[0].status().active:
            compare_runs.watch(listed[0])
        compare_runs.failures(cases)
    saved = _saved()
    enough = len(saved) > 1 or any(status.front for _, _, status in saved.values())
    with st.container():
        if not (enough and any(run.folder.name in saved for run in listed)):
            _empty()
    if not enough:
        return
    try:
        if not (pair := _pick(saved, _first_pair(listed, cases))):
            st.caption("Choose a plan for each side. The lists have those of your other districts too.")
            return
        others = [
            _shown(label(run.settings.case or ""), run)
            for run in (cases if all(one.run in cases for one in pair) else ())
            if run.folder.name in saved and run not in (pair[0].run, pair[1].run)
        ]
    except DomesError as error:
        st.error(plain(f"This plan cannot be shown. {error}"))
        return
    with st.container():
        a, b, *others = _on_same_hours(pair, others)
        _verdict(a, b, others)
    with st.container(key=f"compare-{list(SECTIONS).index(section or 'Maps')}"):
        SECTIONS[section or "Maps"](a, b, others)


def _on_same_hours(pair: list[_Shown], others: list[_Shown]) -> list[_Shown]:
    """The plans with their totals. A third that cannot be set beside the pair yet is left out until it can."""
    stored = [(one.folder, one.plan) for one in (*pair, *others)]
    if (totals := whole_year.totals(stored)) is None:
        whole_year.wait_for(stored)
        totals = whole_year.totals(stored[:2])
    return [replace(one, totals=own) for one, own in zip([*pair, *others], totals, strict=False)] if totals else pair


def _empty() -> None:
    if has_existing(state.scenario()):
        st.info(
            "Run the three cases to see this district as it stands, as a retrofit, and designed from scratch. "
            "Any two saved plans, of any district, can be compared here too."
        )
    else:
        st.info(f"Any two saved plans, of any district, can be compared here. {compare_runs.NOTHING_EXISTS}")
        page_frame.go_button("Find a plan", "Optimise", primary=True)


def _saved() -> dict[str, tuple[str, Run, Status]]:
    """Every finished run by its id, with its title. The open district's come first, and the newest of those."""
    opened, saved = state.district().id, {}
    newest = None
    for entry in sorted(state.workspace().districts(), key=lambda entry: entry.id != opened):
        for run in runs.runs_of(state.workspace(), entry.id):
            if (status := run.status()).state == "done" and status.best:
                newest = newest or status
                district = "" if entry.id == opened else f"{entry.name} · "
                saved[run.folder.name] = (district + run_words.title(run, status, newest), run, status)
    return saved


def _first_pair(listed: list[Run], cases: list[Run]) -> list[str | None]:
    """Two cases of the comparison, or else the two newest plans, the older first. Never another district's."""
    broken_off = [
        run
        for batch in standing.comparisons(listed)
        if batch != cases and not standing.ran_through(batch)
        for run in batch
    ]
    own = [run for run in listed if standing.has_plan(run.status()) and run not in broken_off]
    done = {run.settings.case: run.folder.name for run in cases if run in own}
    for a, b in _SIDES:
        if a in done and b in done and own[0] in cases:
            return [done[a], done[b]]
    if len(own) == 1 and own[0].status().front:
        own *= 2
    return [None, None, *(run.folder.name for run in reversed(own[:2]))][-2:]


def _pick(saved: dict[str, tuple[str, Run, Status]], first: list[str | None]) -> list[_Shown]:
    """Both plans, or none while one is still to be chosen."""
    titles = forms.distinct({name: title for name, (title, _, _) in saved.items()})
    # A choice lasts from page to page, until there is a new plan to choose from.
    memory = f"compared:{state.district().id}:{hash(tuple(titles.items()))}"
    picked = st.session_state.setdefault(memory, first)
    chosen = []
    for i, (side, column) in enumerate(zip("AB", st.columns(2), strict=True)):
        key = f"{memory}:{side}"
        fields.hold(key, picked[i])
        with column, st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(f"**{side}**", width="content")
            options: dict[str, Any] = {"format_func": titles.get, "label_visibility": "collapsed", "key": key}
            options |= {"placeholder": "Choose a plan", "on_change": _remember, "args": (picked, i, key)}
            st.selectbox(f"Plan {side}", titles, **options)
            if picked[i] is None:
                continue
            _, run, status = saved[picked[i]]
            point = front_panel.point_list(run, status, side) if status.front else 0
        chosen.append((side + (f": {label(run.settings.case)}" if run.settings.case else ""), run, point))
    return [_shown(*one) for one in chosen] if len(chosen) == 2 else []


def _remember(picked: list[str | None], i: int, key: str) -> None:
    picked[i] = st.session_state[key]


def _shown(name: str, run: Run, point: int = 0) -> _Shown:
    folder = front_panel.sound_folder(run, point)
    return _Shown(name, run, folder, *_read(str(folder)))


@st.cache_resource(max_entries=6, show_spinner="Reading and auditing the plan")
def _read(folder: str) -> tuple[Plan, float, float, Replacement]:
    plan = stored_plans.read(folder)
    return plan, investment(plan), grants(plan), replacement(plan)


def _more(change: float, words: Callable[[float], str], least: float) -> str:
    return "the same" if abs(change) < least else f"**{words(abs(change))} {'more' if change > 0 else 'less'}**"


def _verdict(a: _Shown, b: _Shown, others: list[_Shown]) -> None:
    if a.totals is None or b.totals is None:
        return
    dearer = b.totals.annual_cost - a.totals.annual_cost
    co2 = _more(b.totals.co2_t - a.totals.co2_t, lambda tonnes: f"{number(tonnes)} t", 0.005)
    words = f"Against A, B costs {_more(dearer, euros, 0.5)} a year and emits {co2} CO₂."
    if free := [side for side, one in (("A", a), ("B", b)) if one.existing.value]:
        fair = _more(dearer + b.existing.annual_cost - a.existing.annual_cost, euros, 0.5)
        words += f" {'Both pay' if len(free) == 2 else f'{free[0]} pays'} nothing for what exists."
        words += f" With that paid for too, B costs {fair} a year."
    for one in others:
        words += f" {one.name}: {one.cost()} and {one.co2()} a year."
    if a.totals.whole_year:
        words += " The figures are those of all 8,760 hours."
    unmet = {one.name: one.totals.unmet_kwh for one in (a, b, *others) if one.totals and one.totals.unmet_kwh}
    if unmet:
        lacks = ", ".join(f"{number(kwh)} kWh in {name}" for name, kwh in unmet.items())
        words += f" :orange[Demand that goes unmet costs nothing here: {lacks}.]"
    for side, one in (("A", a), ("B", b)):
        if early := run_words.early_end(one.run, one.run.status()):
            words += f" :orange[The search for {side} ended early ({early}), so it may cost more than it needs to.]"
    own = state.workspace().folder(state.district().id)
    if old := [
        s for s, one in (("A", a), ("B", b)) if own in one.run.folder.parents and run_panel.is_outdated(one.run)
    ]:
        words += f" :orange[The district has changed since {' and '.join(old)} {'were' if old[1:] else 'was'} found.]"
    st.markdown(words)


def _frame_of(a: _Shown, b: _Shown) -> dict[str, str]:
    """The maps keep their view for as long as this stays the same."""
    return {"district": "-".join(one.run.folder.parents[1].name for one in (a, b))}


def _maps(a: _Shown, b: _Shown, others: list[_Shown]) -> None:
    kind = "twin" if same_place(a.plan.scenario, b.plan.scenario) else "apart"  # Only twins keep in step.
    for side, one, column in zip("ab", (a, b), st.columns(2), strict=True):
        with column:
            with st.container(horizontal=True, wrap=False, key=f"figures-{side}"):
                st.metric("Annual cost", one.cost())
                st.metric("CO₂ a year", one.co2())
                st.metric(investment_words(one.grants), euros(one.investment))
                if a.existing.value or b.existing.value:
                    st.metric("Replacement value", euros(one.existing.value), help=_FAIRNESS)
            scene = plan_scene(one.plan.scenario, outline(one.plan))
            legend = [entry for entry in scene["legend"] if "role" not in entry]
            maps.show(scene | _frame_of(a, b) | {"legend": legend}, key=f"{kind}-{side}")
    script = (ASSETS / "map" / "twins.js").read_text(encoding="utf-8")
    st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)


def _differences(a: _Shown, b: _Shown, others: list[_Shown]) -> None:
    if not same_place(a.plan.scenario, b.plan.scenario):
        st.info(f"{_APART} Capacities sets their totals side by side.")
        return
    found, scenarios = changes(a.plan, b.plan), (a.plan.scenario, b.plan.scenario)
    left, right = st.columns([1.6, 1])
    with left:
        maps.show(difference_scene(*scenarios, found) | _frame_of(a, b), key="differences")
    with right:
        if found:
            st.dataframe(difference_table(*scenarios, found), hide_index=True, height=min(470, 38 + 35 * len(found)))
        words = count(len(found), "difference") if found else "Both plans have the same plants, stores and lines"
        st.caption(f"{words}. Sizes within {100 * SAME_SIZE:g} % count as the same.")


def _costs(a: _Shown, b: _Shown, others: list[_Shown]) -> None:
    shown = [a, b, *others]
    plans, totals = {one.name: one.plan for one in shown}, [one.totals for one in shown if one.totals]
    if not totals:
        st.info(_NOT_YET)
        return
    left, right = st.columns(2, gap="large")
    with left:
        _chart("Annual cost", comparison.costs(plans, totals))
        _chart("CO₂", comparison.co2(plans, totals))
    with right:
        steps = comparison.waterfall({a.name: a.plan, b.name: b.plan}, totals[:2])
        _chart("From the annual cost of A to that of B", steps)
    table = {
        "Plan": [plain(one.name) for one in shown],
        "Annual cost": [one.cost() for one in shown],
        "CO₂ a year": [one.co2() for one in shown],
        investment_words(sum(one.grants for one in shown)): [euros(one.investment) for one in shown],
    }
    if anything_exists := any(one.existing.value for one in shown):
        table["Replacement value"] = [euros(one.existing.value) for one in shown]
        paid = [one.cost(one.existing.annual_cost) for one in shown]
        table["Annual cost, with what exists paid for"] = paid
    st.table(table, hide_index=True, border="horizontal")
    if anything_exists:
        st.caption(_FAIRNESS)
    page_frame.assumptions(b.plan.scenario, dict.fromkeys([*a.plan.year.notes, *b.plan.year.notes]))


def _capacities(a: _Shown, b: _Shown, others: list[_Shown]) -> None:
    plans = {"A": a.plan, "B": b.plan}
    left, right = st.columns(2, gap="large")
    with left:
        _chart("Plants and stores", comparison.plant_sizes(plans))
    with right:
        _chart("Length of the networks", comparison.line_lengths(plans))


def _fronts(a: _Shown, b: _Shown, others: list[_Shown]) -> None:
    shown = [a, b, *others]
    traced = any(one.run.status().front for one in shown)
    if not (traced or a.totals):
        st.info(_NOT_YET)
        return
    if traced and len({one.plan.day_map for one in shown}) > 1:
        st.warning("Each is drawn on its own typical days, so a small gap between them may come from the days alone.")

    def point(one: _Shown) -> dict[str, Any]:
        fair = {"annual_cost": one.totals.annual_cost, "co2_t": one.totals.co2_t} if one.totals and not traced else {}
        return outline(one.plan) | fair

    fronts = [
        (one.name, one.run.status().front or [point(one)], colour)
        for one, colour in zip(shown, (ACCENT, PURPLE, NEUTRAL, NEUTRAL), strict=False)
    ]
    charts.show(overlaid(fronts, 420), "fronts")
    if all(len(points) == 1 for _, points, _ in fronts):
        st.caption(
            "Each plan is one point. For whole fronts, turn on Trace their fronts under Settings and run the three "
            "cases, or pick runs of Cost against CO₂ from the Optimise page."
        )


def _inputs(a: _Shown, b: _Shown, others: list[_Shown]) -> None:
    scenarios = [a.plan.scenario, b.plan.scenario]
    if apart := not same_place(*scenarios):
        scenarios = [scenario.model_copy(update={"nodes": (), "streets": ()}) for scenario in scenarios]
    rows = [(d.place, d.key, d.first, d.second) for d in input_differences(*scenarios)]
    if apart:
        st.caption(f"{_APART} {count(len(rows), 'difference')} in the other inputs.")
    else:
        st.caption(f"{count(len(rows), 'difference')} in the inputs." if rows else "Both plans have the same inputs.")
    settings = [run_words.settings(one.run.settings) for one in (a, b)]
    searches = [(key, *(words.get(key, "none") for words in settings)) for key in settings[0] | settings[1]]
    rows += [("Search", key, one, other) for key, one, other in searches if one != other]
    if rows:
        table = dict(zip(("Where", "Input", "A", "B"), zip(*rows, strict=True), strict=True))
        st.dataframe(table, hide_index=True, height=min(470, 38 + 35 * len(rows)))


def _chart(title: str, figure: Any) -> None:
    st.markdown(f"**{title}**")
    if figure is None:
        st.caption("Neither plan has any.")
    else:
        charts.show(figure, f"compare:{title}")


SECTIONS = {
    "Maps": _maps,
    "What differs": _differences,
    "Cost and CO₂": _costs,
    "Capacities": _capacities,
    "Fronts": _fronts,
    "Inputs": _inputs,
}
