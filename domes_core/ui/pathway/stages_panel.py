"""The fields of a pathway's stages: targets, pace, and how each year differs from the district as it is stated."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from domes_core.scenario.edits import stage_edits
from domes_core.scenario.futures import subjects
from domes_core.scenario.schema import LATEST_YEAR, MOST_STAGES, Scenario, Stage
from domes_core.scenario.stages import stage_faults
from domes_core.ui import state
from domes_core.ui.text import label, plain
from domes_core.ui.widgets import fields, forms

DEFAULTS = (
    "Stages in 2030, 2035, 2040 and 2045, with the renewable shares that Germany's heat planning act asks of a network,"
    " and grid emissions that are assumed to fall evenly to none. Prices and costs stay as they are."
)
_GROUPS = {
    "import_prices": "Buying prices",
    "export_prices": "Selling prices",
    "co2_factors": "Emissions",
    "demands": "Demand",
    "technology_costs": "Cost of plants",
    "network_costs": "Cost of lines",
}


def offer_defaults(*, primary: bool) -> None:
    kind = "primary" if primary else "secondary"
    fields.button("Use the stages to 2045", stage_edits.with_default_stages, key="stages", type=kind, help=DEFAULTS)


def show() -> None:
    scenario = state.scenario()
    left, right = st.columns([0.75, 3.6], gap="medium")
    with left:
        years = {str(stage.year): str(stage.year) for stage in scenario.stages}
        year = int(forms.browse("Stage", years, "stage")) if years else None
        fields.button("Add a stage", stage_edits.add_stage, key="add-stage", disabled=len(years) >= MOST_STAGES)
        if year:
            fields.button("Remove", partial(stage_edits.remove_stage, year=year), key=f"remove-stage:{year}")
        offer_defaults(primary=False)
    with right, st.container(key="panel"):
        with st.container():
            for fault in list(stage_faults(scenario))[:3]:
                st.error(plain(str(fault)))
        if year is None:
            st.info("A stage is a year in which something can be built. There are none yet.")
        else:
            _stage(scenario, next(stage for stage in scenario.stages if stage.year == year))


def _stage(scenario: Scenario, stage: Stage) -> None:
    def edit(scenario: Scenario, **changes: float) -> Scenario:
        after = stage_edits.update_stage(scenario, stage.year, **changes)
        forms.reveal("stage", str(int(changes.get("year", stage.year))))
        return after

    form, key = forms.Form(f"stage:{stage.year}", stage, edit), f"stage:{stage.year}"
    first, second = forms.row(4), forms.row(4)
    with first[0]:
        hint = "It stands for the years until the next stage."
        form.number("Year", "year", hint, whole=True, min_value=1900, max_value=LATEST_YEAR)
    for column, words, name, hint in (
        (first[1], "Most line laid (m)", "max_new_line_m", "In this stage, over all networks."),
        (first[2], "Most invested (€)", "max_investment", "In this stage, by everyone, after grants."),
        (first[3], "Most renovations a year", "max_renovations_a_year", "Buildings, in each year of the stage."),
    ):
        with column:
            form.number(words, name, hint, optional=True, placeholder="No limit")
    usual = {"optional": True, "placeholder": "The district's"}
    with second[0]:
        form.number("CO₂ cap (t a year)", "co2_cap_t", "For the whole district.", min_value=None, **usual)
    with second[1]:
        form.number("Carbon price (€/t)", "carbon_price", "On all that is emitted.", **usual)
    with second[2]:
        hint = "For the annuities of what this stage builds."
        _percent("Interest (%)", stage.interest_rate, form.setter("interest_rate"), f"{key}:interest", hint, 100.0)
    _entries(stage, "min_renewable_shares", "Least renewable share (%)", list(scenario.networks), 100.0)
    names = subjects(scenario) | {"co2_factors": [name for name, c in scenario.carriers.items() if c.import_co2]}
    for group, words in _GROUPS.items():
        _entries(stage, group, f"{words} (% of the district's)", names[group], None)


def _entries(stage: Stage, group: str, title: str, offered: Sequence[str], most: float | None) -> None:
    """One that leads nowhere is listed too, so that it can be cleared."""
    stated = getattr(stage, group)
    names = forms.labelled(dict.fromkeys([*offered, *stated]))
    if names:
        st.markdown(f"**{title}**")
    for i, name in enumerate(names):
        if i % 5 == 0:
            columns = forms.row(5)
        with columns[i % 5]:
            edit = partial(stage_edits.set_entry, year=stage.year, group=group, name=name)
            _percent(plain(label(name)), stated.get(name), edit, f"stage:{stage.year}:{group}:{name}", None, most)


def _percent(
    words: str, share: float | None, edit: fields.Setter, key: str, hint: str | None, most: float | None
) -> None:
    def unscaled(scenario: Scenario, entered: float | None) -> Scenario:
        return edit(scenario, None if entered is None else float(f"{entered / 100:.12g}"))

    shown, empty = None if share is None else float(f"{100 * share:.12g}"), "The district's" if most else "100"
    fields.number(words, shown, unscaled, key=key, optional=True, max_value=most, placeholder=empty, help=hint)
