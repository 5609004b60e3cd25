"""A network's table of sizes: typed, pasted from a supplier's list, or generated."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from domes_core.errors import ScenarioError, UnclearError
from domes_core.importers import size_lists
from domes_core.scenario.edits import network_edits
from domes_core.scenario.schema import Cable, Network, Scenario, StandardSize
from domes_core.scenario.sizes.table import rows_of
from domes_core.ui import state
from domes_core.ui.text import count, number, plain
from domes_core.ui.widgets import fields
from domes_core.ui.widgets.typed_rows import edited

EXAMPLE_M = 100
_MOST_FAULTS = 4
_COLUMNS = {
    "name": ("Name", "As it is to stand on the map and in the bill."),
    "dn": ("DN", "Of a standard pipe, whose capacity and loss follow the temperatures."),
    "cross_section_mm2": ("mm²", "Of a standard cable, whose capacity follows the voltage and the line's length."),
    "cost_per_m": ("Price (€/m)", "For a metre of trench, laid."),
    "capacity_kw": ("Capacity (kW)", "The most that can be sent. Leave it empty for that of the standard size."),
    "loss_w_m": ("Loss (W/m)", "Lost in every hour. Leave it empty for that of the DN, or else the network's."),
}
_EXAMPLE = "Name; Capacity (kW); Price (€/m); Loss (W/m)\nDN 25; 39; 718; 15,2\nDN 32; 83; 763; 16,5"


def buttons(name: str, network: Network) -> None:
    """The ways to get a table, and to be rid of it."""
    kind = "cables" if isinstance(network_edits.laid_as(state.scenario(), name), Cable) else "pipes"
    with st.container(horizontal=True):
        hint = (
            f"All standard {kind} at list prices, in place of any table here. Each line is then one of them, and "
            "the plan and its bill are the same. Undo brings the old table back."
        )
        standard = partial(network_edits.use_standard_sizes, name=name)
        fields.button(f"Use standard {kind}", standard, key=f"standard-sizes:{name}", help=hint)
        if st.button("Paste a supplier's list", key=f"paste-sizes:{name}"):
            _paste(name)
        if network.sizes:
            linear = partial(network_edits.set_sizes, name=name, sizes=())
            hint = "Removes the table. Lines then have any capacity, at a cost by the metre and the kW."
            fields.button("Use linear costs", linear, key=f"no-sizes:{name}", type="tertiary", help=hint)
        elif st.button("Type sizes", key=f"type-sizes:{name}", type="tertiary"):
            st.session_state["typing-sizes"] = (state.district().id, name)


def is_shown(name: str, network: Network) -> bool:
    return bool(network.sizes) or st.session_state.get("typing-sizes") == (state.district().id, name)


@st.dialog("Paste a supplier's list", width="medium")
def _paste(name: str) -> None:
    hint = "Copy it from a spreadsheet with its header. It needs a price, and a capacity, a DN or a cross-section."
    text = st.text_area("The list, with its header", height=220, placeholder=_EXAMPLE, help=hint, max_chars=100_000)
    read, after = st.button("Use this list", type="primary"), None
    if not text.strip():
        return
    try:
        try:
            sizes, notes = size_lists.read_sizes(text)
        except UnclearError as unclear:
            words = {mark: plain(reading) for mark, reading in unclear.choices.items()}
            decimal = st.radio(plain(unclear.faults[0].problem), words, None, format_func=words.__getitem__)
            if decimal is None:
                return
            sizes, notes = size_lists.read_sizes(text, decimal)
        after = network_edits.set_sizes(state.scenario(), name, sizes)
    except ScenarioError as error:
        st.error(_problems("Nothing was changed.", error))
        return
    if read and state.apply(partial(network_edits.set_sizes, name=name, sizes=sizes)):
        state.notify(" ".join([f"The network now has {count(len(sizes), 'size')}.", *notes]))
        st.rerun()
    st.caption(plain(" ".join([f"Read as {count(len(sizes), 'size')}.", *notes])))
    figures(after.networks[name])


def _problems(lead: str, error: ScenarioError) -> str:
    """A fault of the scenario names its row itself."""
    found = [f"{fault.problem} {fault.mend}" if fault.path else str(fault) for fault in error.faults]
    more = [f"And {len(found) - _MOST_FAULTS} more."] * (len(found) > _MOST_FAULTS)
    return "  \n".join(map(plain, [lead, *found[:_MOST_FAULTS], *more]))


def editor(scenario: Scenario, name: str) -> None:
    """Each edit is stored once the whole table is sound. Cells are text, so that a decimal comma is not dropped."""
    sizes = scenario.networks[name].sizes
    memory = st.session_state.setdefault("size_table", {"number": 0, "shows": None})
    # The table lays what was typed over its rows. It starts afresh when anything else changes what it should show.
    if memory["shows"] != (state.district().id, name, sizes) or f"sizes:{memory['number']}" not in st.session_state:
        memory.update(number=memory["number"] + 1, shows=(state.district().id, name, sizes), problem="")
        memory["rows"] = [size_lists.as_typed(size) for size in sizes] or [dict.fromkeys(_COLUMNS, "")]
    key = f"sizes:{memory['number']}"

    def changed() -> None:
        try:
            new = size_lists.typed_sizes(edited(memory["rows"], st.session_state[key]))
            network_edits.set_sizes(state.scenario(), name, new)
        except ScenarioError as error:
            memory["problem"] = _problems("Not saved yet.", error)
            return
        stored = state.apply(partial(network_edits.set_sizes, name=name, sizes=new))
        memory.update(problem="", shows=(state.district().id, name, new) if stored else None)

    other = "dn" if isinstance(network_edits.laid_as(scenario, name), Cable) else "cross_section_mm2"
    config: dict[str, Any] = {
        column: st.column_config.TextColumn(title, help=hint, max_chars=60)
        for column, (title, hint) in _COLUMNS.items()
        if column != other or any(row[other] for row in memory["rows"])
    }
    table = pd.DataFrame(memory["rows"], columns=list(config))
    options: dict[str, Any] = {"num_rows": "dynamic", "hide_index": True, "placeholder": "", "row_height": 28}
    with st.container(key="size-table"):
        height = 38 + 28 * min(max(len(table), 4) + 1, 9)
        st.data_editor(table, column_config=config, key=key, on_change=changed, height=height, **options)
        if memory["problem"]:
            st.warning(memory["problem"])


def follows_physics(sizes: tuple[StandardSize, ...]) -> bool:
    """Whether the temperatures or the voltage change any figure."""
    pipes = any(size.dn and None in (size.capacity_kw, size.loss_w_m) for size in sizes)
    return pipes or any(size.cross_section_mm2 and size.capacity_kw is None for size in sizes)


def figures(network: Network) -> None:
    """What the optimiser is given."""
    rows = [
        (plain(row.name), number(row.capacity_kw), number(row.cost_per_m), f"{row.loss_w_m:,.1f}")
        for row in rows_of(network, EXAMPLE_M)
    ]
    table = pd.DataFrame(rows, columns=["Size", "Carries (kW)", "Costs (€/m)", "Loses (W/m)"])
    st.table(table, hide_index=True, border="horizontal")
    if any(size.cross_section_mm2 for size in network.sizes):
        st.caption(f"For a line of {EXAMPLE_M} m. The voltage drop lets a longer one carry less.")
