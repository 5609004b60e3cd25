"""The district's networks: what their lines cost and lose, and how buildings join them."""

from functools import partial

import streamlit as st

from domes_core.importers import joining
from domes_core.scenario.edits import catalogue_edits, network_edits, substations
from domes_core.scenario.edits.catalogue import add_standard, catalogue_of
from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.schema import Cable, Network, Pipe, Pumps, Scenario, ServiceLine
from domes_core.ui import state
from domes_core.ui.map import editor
from domes_core.ui.technologies import catalogue_panel, sizes_panel
from domes_core.ui.technologies.sizes_panel import EXAMPLE_M
from domes_core.ui.text import count, euros, label, number, plain
from domes_core.ui.widgets import fault_filters, fields, forms

_COLUMNS = [0.75, 2.1, 1.5]
_EXAMPLE_KW = 500
_LAID_AS = {"": "Left to be assumed", "pipe": "Water pipes", "cable": "Three-phase cables"}


def show() -> None:
    scenario = state.scenario()
    left, middle, right = st.columns(_COLUMNS, gap="medium")
    with left:
        name = forms.browse("Network", forms.labelled(scenario.networks), "network") if scenario.networks else None
        if name is not None:
            remove = partial(catalogue_edits.remove_network, carrier=name)
            hint = "Its existing lines go too. Undo brings them back."
            fields.button("Remove", remove, key=f"remove:{name}", icon=":material/delete:", width="stretch", help=hint)
        _add_network(scenario, name)
    if name is None:
        middle.info("There is no network, so nothing can flow along the streets. Add one for a carrier.")
        return
    network = scenario.networks[name]
    form = forms.Form(f"network:{name}", network, partial(catalogue_edits.update, group="networks", name=name))
    with middle, st.container(key="panel"):
        st.markdown(f"#### {plain(label(name))} network")
        sizes_panel.buttons(name, network)
        with st.container():
            _prices(scenario, name, form)
        catalogue_panel.financing(form, *forms.row(3))
        with st.container():
            _substations(scenario, name)
        with st.expander("Losses and direction"):
            _losses(form)
        with st.expander("Surfaces, service lines and pumps"):
            _surfaces(scenario, name)
            _service(name, network, form)
            _pumps(scenario, name, form)
        with st.expander("Pipes or cables"):
            _laid_as(name, network, form.key)
    with right:
        forms.problems(partial(fault_filters.of_network, name))
        _about(name, network)
        st.caption("Select a street on the District map to mark an existing line, forbid one, or make digging dearer.")
        catalogue_panel.source_note("networks", name, network)


def _prices(scenario: Scenario, name: str, form: forms.Form) -> None:
    network = scenario.networks[name]
    if sizes_panel.is_shown(name, network):
        sizes_panel.editor(scenario, name)
    if not network.sizes:
        per_m, per_kw_m = forms.row(2)
        with per_m:
            form.number("Cost (€/m)", "cost_per_m", "For a line of any capacity: mostly the digging.")
        with per_kw_m:
            form.number("Cost of capacity (€ per kW and m)", "cost_per_kw_m", "Added for each kW that it can carry.")
    elif sizes_panel.follows_physics(network.sizes):
        spec = network_edits.laid_as(scenario, name)
        (_temperatures if isinstance(spec, Pipe) else _cable)(_spec_form(name, spec, form.key))


def _about(name: str, network: Network) -> None:
    if network.sizes:
        st.markdown("#### Each line is one of these")
        if not any(map(partial(fault_filters.of_network, name), editor.faults())):
            sizes_panel.figures(network)
        also = " The loss by the km comes on top." * bool(network.loss_per_m and network.pipe)
        st.caption(f"Past the largest size, lines are laid side by side.{also}")
        return
    st.markdown("#### For example")
    cost = EXAMPLE_M * (network.cost_per_m + _EXAMPLE_KW * network.cost_per_kw_m)
    granted = f", or {euros(cost * (1 - network.grant_share))} after the grant" if network.grant_share else ""
    lost_kw = EXAMPLE_M * (_EXAMPLE_KW * network.loss_per_m + network.loss_w_m / 1000)
    st.markdown(
        f"A line of {EXAMPLE_M} m for {_EXAMPLE_KW} kW costs **{euros(cost)}**{granted}. At full load it loses "
        f"**{number(lost_kw)} kW**, times the loss factor."
    )


def _substations(scenario: Scenario, name: str) -> None:
    if own := [key for key, network in substations.substations(scenario).items() if network == name]:
        allowed = count(sum(not node.technologies.keys().isdisjoint(own) for node in scenario.nodes), "building")
        words = f"{label(own[0])} is allowed at {allowed}, and has its price under Plants and stores."
        st.caption(f"{plain(words)} Select buildings on the District map to say who must, may or will not connect.")
    elif substations.used_directly(scenario, name) and isinstance(network_edits.laid_as(scenario, name), Pipe):

        def put_in() -> None:
            before = state.scenario().networks
            if state.apply(partial(joining.through_substations, carrier=name)):
                forms.reveal("network", next(key for key in state.scenario().networks if key not in before))

        hint = (
            "Each building that connects then pays for a substation. The network gets a carrier of its own, which "
            "the plant sites make. A building's own plants no longer feed the network. Undo takes it all back."
        )
        st.button("Buildings join through substations", on_click=put_in, key=f"substations:{name}", help=hint)


def _losses(form: forms.Form) -> None:
    share, standing = forms.row(2)
    with share:
        form.percent("Loss (% per km)", "loss_per_m", "Of the power that is sent.", most=None, per=1000)
    with standing:
        hint = "Lost in every hour, whatever flows. A size's own loss, or that of its DN, takes its place."
        form.number("Standing loss (W/m)", "loss_w_m", hint)
    form.hourly("Loss factor", "times", "loss_correction", "Multiplies both losses, as for a cold season.", start=1.0)
    form.check("A line carries flow both ways", "bidirectional", "As a cable does. It is paid for once.")
    hint = "Otherwise a building that needs this carrier may pass it on, but never sends more than it receives."
    form.check("Buildings may feed in", "users_feed_in", hint)


def _surfaces(scenario: Scenario, name: str) -> None:
    def set_price(scenario: Scenario, eur_m: float | None, surface: str) -> Scenario:
        return network_edits.set_surface_price(scenario, name, surface, eur_m)

    def add(key: str = f"new-surface:{name}") -> None:
        typed, st.session_state[key] = st.session_state[key], ""
        if typed.strip():
            state.apply(lambda s: set_price(s, 0.0, catalogue_edits.checked_name(typed, network_edits.surfaces_of(s))))

    surfaces = network_edits.surfaces_of(scenario)
    *places, last = [place for _ in range(len(surfaces) // 3 + 1) for place in forms.row(3)][: len(surfaces) + 1]
    for place, surface in zip(places, surfaces, strict=True):
        streets = count(sum(street.surface == surface for street in scenario.streets), "street")
        with place:
            fields.number(
                plain(f"{label(surface)} adds (€/m)"),
                scenario.networks[name].surfaces.get(surface),
                partial(set_price, surface=surface),
                key=f"network:{name}:surface:{surface}",
                optional=True,
                placeholder="Nothing",
                help=f"For digging a new line there. It is the surface of {streets}: set that on the District map.",
            )
    last.text_input("Another surface", key=f"new-surface:{name}", on_change=add, placeholder="Such as cobbles")


def _inner(name: str, field: str, part: ServiceLine | Pumps, key: str) -> forms.Form:
    def edit(scenario: Scenario, **changes: object) -> Scenario:
        now = getattr(scenario.networks.get(name), field, None) or part
        return catalogue_edits.update(scenario, "networks", name, **{field: changed(now, **changes)})

    return forms.Form(f"{key}:{field}", part, edit)


def _service(name: str, network: Network, form: forms.Form) -> None:
    fields.field(
        st.checkbox,
        "Service lines have their own price",
        network.service is not None,
        lambda scenario, own: form.edit(scenario, service=ServiceLine() if own else None),
        key=f"{form.key}:has-service",
        help="A service line only leads to one building.",
    )
    if network.service:
        inner, (fixed, factor) = _inner(name, "service", network.service, form.key), forms.row(2)
        with fixed:
            inner.number("Each service line (€)", "fixed_cost", "For each new one, whatever its length.")
        with factor:
            inner.number("Factor on its price by the metre", "cost_factor", "The surface's price is not changed.")


def _pumps(scenario: Scenario, name: str, form: forms.Form) -> None:
    def run_on(scenario: Scenario, carrier: str) -> Scenario:
        if not carrier:
            return form.edit(scenario, pumps=None)
        return _inner(name, "pumps", Pumps(carrier=carrier), form.key).edit(scenario, carrier=carrier)

    pumps, (left, right) = scenario.networks[name].pumps, forms.row(2)
    bought = {key: label(key) for key, carrier in scenario.carriers.items() if carrier.import_price is not None}
    with left:
        hint = "What they use is bought at the carrier's own price, and is part of the annual cost."
        choices = {"": "Not counted"} | bought
        forms.pick("Pumps run on", pumps.carrier if pumps else "", choices, run_on, f"{form.key}:pumped", help=hint)
    if pumps:
        with right:
            hint = "Of the energy that is fed into the network."
            _inner(name, "pumps", pumps, form.key).percent("Pumps use (%)", "share", hint)


def _spec_form(name: str, spec: Pipe | Cable, key: str) -> forms.Form:
    def edit(scenario: Scenario, **changes: float) -> Scenario:
        now = network_edits.laid_as(scenario, name)
        return (
            network_edits.set_laid_as(scenario, name, changed(now, **changes)) if type(now) is type(spec) else scenario
        )

    return forms.Form(f"{key}:{type(spec).__name__.lower()}", spec, edit)


def _laid_as(name: str, network: Network, key: str) -> None:
    def choose(scenario: Scenario, kind: str) -> Scenario:
        like = [
            held for held in (scenario.networks.get(name), catalogue_of(scenario).everything.networks.get(name)) if held
        ]
        pipe = next((held.pipe for held in like if held.pipe), Pipe())
        cable = next((held.cable for held in like if held.cable), Cable())
        return network_edits.set_laid_as(scenario, name, pipe if kind == "pipe" else cable if kind else None)

    kinds = [kind for kind in ("pipe", "cable") if getattr(network, kind)]
    hint = "Standard sizes follow these figures. With linear costs, they only size the bill under To order."
    current = None if len(kinds) > 1 else "".join(kinds)
    forms.pick("Its lines are", current, _LAID_AS, choose, f"{key}:kind", help=hint, placeholder="Choose one")
    if current:
        form = _spec_form(name, getattr(network, current), key)
        if not sizes_panel.follows_physics(network.sizes):  # Otherwise they stand below the table.
            (_temperatures if current == "pipe" else _cable)(form)
        if current == "pipe":
            _limits(form)


def _temperatures(form: forms.Form) -> None:
    supply, back, ground = forms.row(3)
    with supply:
        form.number("Supply (°C)", "supply_c", "In a cooling network it is below the return.", max_value=150.0)
    with back:
        form.number("Return (°C)", "return_c", "The further from the supply, the thinner the pipes.", max_value=150.0)
    with ground:
        form.number("Ground (°C)", "ground_c", "The year's mean, at the pipes' depth.", min_value=-30.0, max_value=50.0)


def _limits(form: forms.Form) -> None:
    velocity, drop, roughness = forms.row(3)
    with velocity:
        form.number("Top velocity (m/s)", "max_velocity_m_s", "The fastest flow allowed.")
    with drop:
        form.number("Top friction (Pa/m)", "max_pressure_drop_pa_m", "The most pressure that each pipe may lose.")
    with roughness:
        form.number("Roughness (mm)", "roughness_mm", "Of the inner wall.")
    insulation, pump, _ = forms.row(3)
    with insulation:
        form.number("Insulation (W/m·K)", "insulation_w_m_k", "Its thermal conductivity, for the standing loss.")
    with pump:
        form.percent("Pump efficiency (%)", "pump_efficiency", "Of pump and motor together.")


def _cable(form: forms.Form) -> None:
    voltage, factor, drop = forms.row(3)
    with voltage:
        form.number("Voltage (kV)", "voltage_kv", "Between phases: 0.4 for low voltage.")
    with factor:
        form.number("Power factor", "power_factor", "Real over apparent power, at most 1.", max_value=1.0)
    with drop:
        form.percent("Voltage drop (%)", "max_voltage_drop", "The most that one line may lose at its capacity.")


def _add_network(scenario: Scenario, like: str | None) -> None:
    standard = catalogue_of(scenario).everything.networks
    new = [carrier for carrier in standard if catalogue_edits.free_name(carrier, scenario.carriers) == carrier]
    names = forms.labelled(carrier for carrier in (*scenario.carriers, *new) if carrier not in scenario.networks)

    def add(scenario: Scenario, carrier: str) -> Scenario:
        forms.reveal("network", carrier)
        if carrier in standard:
            return add_standard(scenario, "networks", carrier)
        network = scenario.networks.get(like or "") or standard["heat"]
        # Another carrier's water temperatures, voltage or sizes would put wrong sizes on the order.
        return catalogue_edits.add_network(scenario, carrier, changed(network, pipe=None, cable=None, sizes=()))

    if names:
        hint = "It starts as the standard one for that carrier, or else as a copy of the one shown."
        forms.pick("Add a network for", None, names, add, "network:add", placeholder="Choose", help=hint)
