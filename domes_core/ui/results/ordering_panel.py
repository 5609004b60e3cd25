"""The tab "To order". Its fields are the open district's own, and apply to linear lines without a new run."""

from functools import partial
from typing import Any

import streamlit as st

from domes_core.errors import ScenarioError
from domes_core.exports import bill_csv
from domes_core.ordering.assumptions import Assumptions, usual
from domes_core.ordering.bill import Bill, bill_of_quantities
from domes_core.results.plan import Plan
from domes_core.scenario.edits.network_edits import set_laid_as, use_standard_sizes
from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.schema import Cable, Pipe, Scenario
from domes_core.ui import page_frame, state
from domes_core.ui.text import file_stem, label, plain
from domes_core.ui.widgets import fields
from domes_core.views import ordering, tables

_KINDS: dict[str, type[Pipe] | type[Cable]] = {"Pipes": Pipe, "Cables": Cable}
_FIELDS: dict[type, dict[str, tuple[str, float, str]]] = {
    Pipe: {
        "supply_c": ("Supply (°C)", 1, "Below the return in a cooling network."),
        "return_c": ("Return (°C)", 1, "The further from the supply, the smaller the pipes."),
        "max_velocity_m_s": ("Most velocity (m/s)", 1, "It sets the size of large pipes."),
        "max_pressure_drop_pa_m": ("Most friction (Pa/m)", 1, "In each pipe. It sets the size of small pipes."),
    },
    Cable: {
        "voltage_kv": ("Voltage (kV)", 1, "Between phases. Above 1 kV, the cables are of medium voltage."),
        "power_factor": ("Power factor", 1, "Real over apparent power."),
        "max_voltage_drop": ("Most voltage drop (%)", 100, "On one line, at its capacity."),
    },
}
"""Words, the factor from the stored to the shown value, and help."""
_STEPS = {"max_velocity_m_s": 0.1, "max_pressure_drop_pa_m": 10.0, "power_factor": 0.01, "max_voltage_drop": 0.5}


def bill_for(plan: Plan, district: Scenario) -> Bill:
    """With the pipes and cables that the district states now. Raises ScenarioError if those cannot be used."""
    networks = {name: n for name, n in district.networks.items() if name in _linear(plan)}
    return bill_of_quantities(
        plan,
        pipes={name: n.pipe.model_dump() for name, n in networks.items() if n.pipe},
        cables={name: n.cable.model_dump() for name, n in networks.items() if n.cable},
    )


def _linear(plan: Plan) -> list[str]:
    """The networks that were optimised without a table of sizes."""
    return [name for name, network in plan.scenario.networks.items() if not network.sizes]


def street_details(plan: Plan, street: int) -> dict[str, list[str]]:
    """For the details beside the map. Nothing is escaped yet."""
    try:
        bill = bill_for(plan, state.scenario())
    except ScenarioError:
        return {}
    lines = zip(plan.lines, ordering.sizes_in_words(bill), strict=True)
    rows = [
        f"{label(line.carrier)}: {size}" for line, size in lines if line.street == street and size and not line.size
    ]
    return {"Standard sizes": rows} if rows else {}


def tab(plan: Plan) -> None:
    if not plan.lines:
        st.caption(ordering.section(bill_of_quantities(plan)).paragraphs[0])
        return
    summary = st.container()
    try:
        bill = bill_for(plan, state.scenario())
    except ScenarioError as error:
        for fault in error.faults:
            summary.error(plain(str(fault)))
        _settings(plan, {})
        return
    summary.markdown("\n".join(f"- {plain(finding)}" for finding in ordering.findings(bill)))
    for warning in ordering.warnings(bill):
        summary.warning(plain(warning))
    _offer_sizes(bill)
    _settings(plan, bill.terms)
    left, right = st.columns([1.15, 1], gap="large")
    for column, caption, table in (
        (left, ordering.BY_SIZE, ordering.by_size(bill)),
        (right, ordering.AGAINST_MODEL, ordering.against_model(bill)),
    ):
        if len(table):
            column.markdown(f"**{caption}**")
            column.table(tables.in_words(table).map(plain), hide_index=True, border="horizontal")
    with (right if len(ordering.against_model(bill)) else left).container(horizontal=True):
        for words, name in (("Bill as CSV", bill_csv.BY_SIZE), ("Lines as CSV", bill_csv.BY_LINE)):
            data, saved_as = partial(_csv, bill, name), f"{file_stem(plan.scenario)}-{name}"
            st.download_button(words, data, saved_as, "text/csv", on_click="ignore", icon=":material/download:")
    for notes in (ordering.assumptions(bill, how_to_change=False), ordering.method(bill)):
        if notes:
            st.caption(plain(" ".join(notes)))
    for caption, lines in ordering.by_line(bill).items():
        st.markdown(f"**{caption}**")
        digits = {name: 2 if values.abs().max() < 50 else 0 for name, values in lines.select_dtypes(float).items()}
        formats = {name: st.column_config.NumberColumn(format=f"%,.{n}f") for name, n in digits.items()}
        st.dataframe(lines, hide_index=True, column_config=formats)


def _offer_sizes(bill: Bill) -> None:
    networks = state.scenario().networks
    for name, terms in bill.terms.items():
        if terms.planned or terms.spec is None:
            continue
        with st.container(horizontal=True, vertical_alignment="center"):
            words = (
                f"{label(name)} was optimised with linear costs, so these sizes, prices and losses are not in the plan."
            )
            st.markdown(plain(words), width="content")
            if name in networks and networks[name].sizes:
                page_frame.go_button(plain(f"Optimise with the {label(name).lower()} sizes"), "Optimise", primary=True)
            elif name in networks:
                fields.button(
                    f"Use standard {'pipes' if isinstance(terms.spec, Pipe) else 'cables'}",
                    partial(use_standard_sizes, name=name, spec=terms.spec),
                    key=f"order:{name}:standard",
                    help="The next plan then chooses among them. Change their prices under Technologies, Networks.",
                )


def _csv(bill: Bill, name: str) -> bytes:
    return bill_csv.csv_files(bill)[name]


def _settings(plan: Plan, terms: dict[str, Assumptions]) -> None:
    """Without `terms` the bill has failed, and the stated values are shown so that they can be mended."""
    networks = state.scenario().networks
    for name in dict.fromkeys(line.carrier for line in plan.lines if line.carrier in networks and not line.size):
        then = plan.scenario.networks[name]
        spec = terms[name].spec if terms else networks[name].pipe or networks[name].cable or then.pipe or then.cable
        if terms or spec:
            _network(plan, name, spec, bool(terms and terms[name].assumed_because))


def _network(plan: Plan, name: str, spec: Pipe | Cable | None, assumed: bool) -> None:
    def stated(scenario: Scenario, new: Pipe | Cable) -> Scenario:
        return set_laid_as(scenario, name, new)

    def set_field(field: str, scale: float, scenario: Scenario, value: Any) -> Scenario:
        assert spec is not None
        return stated(scenario, changed(spec, **{field: value / scale}))

    first, *columns = st.columns(5, vertical_alignment="bottom")
    with first:
        fields.choice(
            plain(f"{label(name)} runs in" + " (assumed)" * assumed),
            next((words for words, kind in _KINDS.items() if isinstance(spec, kind)), None),
            _KINDS,
            lambda scenario, words: stated(scenario, usual(plan, name, _KINDS[words])),
            key=f"order:{name}",
            placeholder="Not sized",
            help="These fields are saved with the district. They change the sizes at once, and never the plan.",
        )
    for column, (field, (words, scale, hint)) in zip(columns, _FIELDS.get(type(spec), {}).items(), strict=False):
        with column:
            value = round(getattr(spec, field) * scale, 10)
            edit, step = partial(set_field, field, scale), _STEPS.get(field, 1.0)
            fields.number(words, value, edit, key=f"order:{name}:{field}", help=hint, step=step)
