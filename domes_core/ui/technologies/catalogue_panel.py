"""The district's plants and stores: their costs and curves, with a chart that shows a wrong coefficient."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from domes_core.results.costs import annual_share
from domes_core.scenario.edits import catalogue_edits
from domes_core.scenario.edits.catalogue import add_standard, catalogue_of, provenance
from domes_core.scenario.edits.catalogue_edits import Group
from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.edits.renovation import offer_renovation
from domes_core.scenario.schema import CarnotCorrection, Converter, Part, Renewable, Renovation, Scenario, Storage
from domes_core.timeseries import summaries
from domes_core.ui import state
from domes_core.ui.text import count, euros, label, number, plain, size_unit
from domes_core.ui.widgets import charts, curves, fault_filters, fields, forms, rules_panel
from domes_core.views.colours import NEUTRAL, carrier_colours, technology_colours

_LIST = "technology"
_MOST_FROM_FUEL = 1.2
"""A condensing plant passes 100 % of the lower heating value, but by less than this."""


def show() -> None:
    scenario = state.scenario()
    left, middle, right = st.columns([0.75, 2.1, 1.5], gap="medium")
    with left:
        name = None
        if scenario.technologies:
            name = forms.browse("Technology", forms.labelled(scenario.technologies), _LIST)
        _add(scenario, name)
    if name is None:
        middle.info("There are no technologies yet. Add one from the standard catalogue.")
        return
    technology = scenario.technologies[name]
    edit = partial(catalogue_edits.update, group="technologies", name=name)
    form = forms.Form(f"technology:{name}", technology, edit)
    with middle, st.container(key="panel"):
        _costs(form, name, size_unit(technology))
        if isinstance(technology, Converter):
            _converter(scenario, name, technology, form)
        elif isinstance(technology, Renewable):
            _renewable(scenario, form, size_unit(technology))
        elif isinstance(technology, Renovation):
            _renovation(scenario, form)
        else:
            _storage(scenario, form)
        if not technology.saved_share:
            rules_panel.of_plant(form, technology)
    with right:
        forms.problems(partial(fault_filters.of_technology, name))
        if isinstance(technology, Converter):
            _part_load(scenario, name, technology)
        elif isinstance(technology, Renewable):
            _availability(scenario, name, technology)
        elif isinstance(technology, Storage):
            _standing_loss(scenario, name, technology)
        yearly = technology.cost_per_size * annual_share(scenario.interest_rate, technology)
        fixed = technology.fixed_cost * annual_share(scenario.interest_rate, technology)
        allowed = sum(name in node.technologies for node in scenario.nodes)
        terms = "interest, upkeep and the grant" if technology.grant_share else "interest and upkeep"
        st.caption(
            f"With {terms} it costs {number(yearly)} € per {size_unit(technology)} a year, and "
            f"{euros(fixed)} a year for each new unit. It is listed at {count(allowed, 'node')}."
        )
        source_note("technologies", name, technology)


def source_note(group: Group, name: str, part: Part) -> None:
    """Where a standard entry's figures come from, and their year."""
    if text := provenance(group, name, part, catalogue_of(state.scenario()).key):
        st.caption(plain(text))


def standard_picker(group: Group, listed: str, names: Iterable[str]) -> None:
    """Adds an entry of the standard catalogue with the carriers that it needs, and opens it in the list `listed`."""

    def add() -> None:
        name, st.session_state[key] = st.session_state[key], None
        if name and group == "technologies":
            new = catalogue_edits.free_name(name, state.scenario().technologies)
            forms.add(listed, new, lambda scenario: add_standard(scenario, group, name, new))
        elif name:
            forms.add(listed, name, lambda scenario: add_standard(scenario, group, name))

    key, hint = (
        f"standard:{group}",
        "From the standard catalogue. The source and year of its figures are shown with it.",
    )
    options: dict[str, Any] = {"format_func": label, "key": key, "placeholder": "Choose", "help": hint}
    if choices := list(names):
        st.selectbox("Add a standard one", choices, None, on_change=add, **options)


def _add(scenario: Scenario, name: str | None) -> None:
    def copy(original: str) -> None:
        new = catalogue_edits.free_name(f"{' '.join(original.split())} copy", state.scenario().technologies)
        technology = scenario.technologies[original]
        forms.add(_LIST, new, lambda s: catalogue_edits.add_technology(s, new, technology, scenario.carriers))

    if name is not None:
        hint = "Adds a technology like this one, which you can then rename and change."
        st.button("Copy", on_click=copy, args=(name,), icon=":material/content_copy:", width="stretch", help=hint)
        remove = partial(catalogue_edits.remove_technology, name=name)
        hint = "It also goes from every node. Undo brings it back."
        fields.button("Remove", remove, key=f"remove:{name}", icon=":material/delete:", width="stretch", help=hint)
    hint = "Offers insulation to each home from before 1995 that has a floor area, with figures for its age and type."
    fields.button("Offer renovation", offer_renovation, key="offer-renovation", width="stretch", help=hint)
    standard_picker("technologies", _LIST, catalogue_of(scenario).everything.technologies)


def financing(form: forms.Form, years: DeltaGenerator, upkeep: DeltaGenerator, grant: DeltaGenerator) -> None:
    with years:
        form.number("Lifetime (years)", "lifetime_years", "The investment is paid off over this time.")
    with upkeep:
        hint = "Operation and maintenance, of the investment before any grant."
        form.percent("Upkeep (% a year)", "om_share", hint, most=None)
    with grant:
        form.percent("Grant (%)", "grant_share", "The share of the investment that a grant pays.")


def _costs(form: forms.Form, name: str, unit: str) -> None:
    named, years = forms.row([3.1, 1])
    with named:
        forms.name_field(_LIST, name, label(name), catalogue_edits.rename_technology, "Every node keeps it.")
    cost, fixed, upkeep, grant = forms.row(4)
    with cost:
        form.number(f"Cost (€/{unit})", "cost_per_size", "The investment for each unit of size.")
    with fixed:
        form.number("Fixed cost (€)", "fixed_cost", "Paid once for a new unit of any size.")
    financing(form, years, upkeep, grant)


def _renewable(scenario: Scenario, form: forms.Form, unit: str) -> None:
    left, right = forms.row(2)
    with left:
        form.pick("Makes", "output", scenario.carriers, "The carrier that it delivers.")
    with right:
        form.check("Output may be thrown away", "curtailable", "Otherwise all of it must be used, stored or sold.")
    form.hourly("Yield", f"kW per {unit}", "availability", "Its output in each hour, for each unit of size.", start=0.2)


def _renovation(scenario: Scenario, form: forms.Form) -> None:
    left, right = forms.row(2)
    with left:
        form.pick("Lowers", "carrier", scenario.carriers, "The demand of which it saves a share.")
    with right:
        form.percent("Saves (% of space heat)", "saves", "In every hour, so the peak falls too. Hot water stays.")


def _storage(scenario: Scenario, form: forms.Form) -> None:
    left, right = forms.row(2)
    with left:
        form.pick("Holds", "carrier", scenario.carriers, "The carrier that it stores.")
    with right:
        form.percent("Standing loss (% an hour)", "loss_per_hour", "The share of its content that is lost each hour.")
    for way in ("charge", "discharge"):
        left, right = forms.row(2)
        with left:
            form.number(f"{label(way)} rate (kW per kWh)", f"{way}_rate", f"At 0.25, a full {way} takes four hours.")
        with right:
            form.percent(f"{label(way)} efficiency (%)", f"{way}_efficiency", "The share that gets through.")
    form.hourly("Loss factor", "times", "loss_correction", "Multiplies the loss, as for a cold season.", start=1.0)


def _converter(scenario: Scenario, name: str, converter: Converter, form: forms.Form) -> None:
    inputs, rated, least = forms.row([2, 1, 1])
    with inputs:
        free = [carrier for carrier in scenario.carriers if carrier not in (*converter.outputs, *converter.auxiliary)]
        names = forms.labelled(dict.fromkeys([*free, *converter.inputs]))
        fields.field(
            st.multiselect,
            "Takes",
            list(dict.fromkeys(converter.inputs)),
            lambda scenario, chosen: catalogue_edits.set_inputs(scenario, name, chosen),
            key=f"{form.key}:input:{hash(tuple(names))}",
            options=list(names),
            format_func=names.get,
            select_all=False,
            help="With several carriers, it can take them in any mix.",
        )
    with rated:
        form.pick("Size measures", "rated_on", converter.outputs, "The output that its size and cost refer to.")
    with least:
        form.percent("Least load (%)", "min_load", "When it is on, it makes at least this share of its size.")
    unused = [carrier for carrier in free if carrier not in converter.inputs]
    for carrier in converter.outputs:
        with st.container(border=True):
            _output(name, converter, carrier, unused)
    besides = "In step with the output that its size measures, as a fan's power or a heat pump's source heat."
    for carrier, share in converter.auxiliary.items():

        def set_share(scenario: Scenario, share: float | None, carrier: str = carrier) -> Scenario:
            return catalogue_edits.set_auxiliary(scenario, name, carrier, share)

        words = plain(f"{label(carrier)} that it also needs (kW per kW of {label(converter.rated_on).lower()})")
        hint = f"{besides} Empty the field to take it away."
        fields.number(words, share, set_share, key=f"{form.key}:auxiliary:{carrier}", optional=True, help=hint)
    if not unused:
        return
    output, auxiliary = forms.row(2)
    with output:
        forms.pick(
            "Another output",
            None,
            forms.labelled(unused),
            lambda scenario, carrier: catalogue_edits.set_output(scenario, name, carrier, slope=0.1),
            f"{form.key}:add",
            placeholder="Choose a carrier",
            help="All outputs are made together, and all must be used.",
        )
    with auxiliary:
        forms.pick(
            "Also needs",
            None,
            forms.labelled(unused),
            lambda scenario, carrier: catalogue_edits.set_auxiliary(scenario, name, carrier, 0.02),
            f"{form.key}:add-auxiliary",
            placeholder="Choose a carrier",
            help=besides,
        )


def _output(name: str, converter: Converter, carrier: str, unused: list[str]) -> None:
    output, key = converter.outputs[carrier], f"technology:{name}:output:{carrier}"
    form = forms.Form(key, output, partial(catalogue_edits.set_output, name=name, carrier=carrier))
    sources = list(dict.fromkeys(converter.inputs))
    made, *slopes, offset = forms.row(2 + len(sources))
    with made:
        choices = {f"carrier:{other}": label(other) for other in (carrier, *unused)}
        forms.pick(
            "Makes",
            f"carrier:{carrier}",
            choices | ({"": "Remove this output"} if len(converter.outputs) > 1 else {}),
            lambda s, new: catalogue_edits.move_output(s, name, carrier, new.removeprefix("carrier:") or None),
            f"{key}:carrier",
            help="Output = correction \u00d7 (slope \u00d7 input + offset), while it is on.",
        )
    for place, source in zip(slopes, sources, strict=True):

        def set_slope(scenario: Scenario, slope: float, source: str = source) -> Scenario:
            return catalogue_edits.set_slope(scenario, name, carrier, source, slope)

        with place:
            words = f"Slope, {plain(label(source))} (%)" if len(sources) > 1 else "Slope (%)"
            hint = "Output for each further kW of input. With no offset and no correction, it is the efficiency."
            forms.scaled(words, output.slope_of(source), set_slope, f"{key}:slope:{source}", hint, 100)
    with offset:
        hint = "Added while it is on, whatever its size. Below 0 it lowers the efficiency at part load."
        form.number("Offset (kW)", "offset_kw", hint, min_value=None)
    hint = "Multiplies the output. For a heat pump or chiller take the Carnot COP; the slope is the share reached."
    form.hourly("Correction", "times", "correction", hint, start=1.0, carnot=True)
    if isinstance(output.correction, CarnotCorrection):
        carnot = output.correction.carnot

        def set_carnot(scenario: Scenario, **changes: float | str) -> Scenario:
            plant = scenario.technologies[name]
            now = plant.outputs[carrier].correction if isinstance(plant, Converter) else None
            old = now.carnot if isinstance(now, CarnotCorrection) else carnot
            return form.edit(scenario, correction=CarnotCorrection(carnot=changed(old, **changes)))

        temperatures = forms.Form(f"{key}:carnot", carnot, set_carnot)
        temperatures.hourly("Supply", "°C", "supply_c", "The temperature that it delivers.", start=70.0)
        hint = "Of the air, ground or water that it draws heat from, or that a chiller gives its heat to."
        temperatures.hourly("Source", "°C", "source_c", hint, start=10.0)
        left, right = forms.row(2)
        with left:
            temperatures.check("It makes cold", "cooling", "As a chiller does: the supply is colder than the source.")
        with right:
            hint = "A smaller difference between supply and source counts as this one, which caps the COP."
            temperatures.number("Least lift (K)", "min_lift_k", hint)


def _part_load(scenario: Scenario, name: str, converter: Converter) -> None:
    st.markdown("#### Efficiency at part load")
    found = {carrier: summaries.hourly_values(scenario, out.correction) for carrier, out in converter.outputs.items()}
    hourly = {carrier: values for carrier, values in found.items() if values is not None}
    if len(hourly) < len(found) or converter.rated_on not in hourly:
        st.caption("It is plotted once the problem above is mended.")
        return
    left, right = forms.row(2)
    hint = "For this chart only. An offset weighs more in a small unit."
    with left:
        asked = fields.Asked()
        size_kw = asked.number("For a size of (kW)", 100.0, 0.1, None, help=hint, key=f"size:{name}")
    if not asked.sound:
        return
    names = forms.labelled(converter.inputs)
    source = converter.inputs[0]
    if len(names) > 1:
        source = right.selectbox("Running on", names, format_func=names.__getitem__)
    rated = hourly[converter.rated_on]
    cases = {"": {carrier: float(values.mean()) for carrier, values in hourly.items()}}
    if np.ptp(rated):
        for words, hour in ((", worst hour", rated.argmin()), (", best hour", rated.argmax())):
            cases[words] = {carrier: float(values[hour]) for carrier, values in hourly.items()}
    colours, lines = carrier_colours(scenario), []
    for (words, corrections), dash in zip(cases.items(), ("solid", "dot", "dash"), strict=False):
        _, shares = summaries.part_load(converter, source, size_kw, corrections)
        lines += [curves.Curve(label(c) + words, 100 * v, colours.get(c, NEUTRAL), dash) for c, v in shares.items()]
    loads, shares = summaries.part_load(converter, source, size_kw, cases[""])
    total = np.sum(list(shares.values()), axis=0)
    if len(shares) > 1:
        lines.append(curves.Curve("Together", 100 * total, NEUTRAL))
    chart = curves.against(100 * loads, lines, "Load (% of its size)", "Output over input (%)", 290)
    charts.show(chart.update_xaxes(range=[0, 101]), "part_load")
    if np.isfinite(total[-1]):
        cop = f", a COP of {total[-1]:.2f}" if total[-1] > _MOST_FROM_FUEL else ""
        st.markdown(f"At full load it delivers **{100 * total[-1]:.0f} %** of its input{cop}.")
    if np.isnan(total).any():
        st.warning("At some loads it makes nothing, or needs no input. Check the slope, the offset and the least load.")
    elif any((values < 0).any() for values in shares.values()):
        st.warning("At low load an output is below 0, so a unit of this size cannot run there. Check the offsets.")
    elif total.max() > _MOST_FROM_FUEL and all(output.correction == 1 for output in converter.outputs.values()):
        st.warning("It delivers more than it takes. That is right for a heat pump or a chiller, but not for a fuel.")


def _availability(scenario: Scenario, name: str, renewable: Renewable) -> None:
    st.markdown("#### Yield over the year")
    if (values := summaries.hourly_values(scenario, renewable.availability)) is not None:
        curve = curves.Curve(label(name), values, technology_colours(scenario)[name])
        curves.show([curve], "Year", f"kW per {size_unit(renewable)}", "availability", 290)
        st.markdown(f"It yields **{number(values.sum())} kWh** per {size_unit(renewable)} a year.")


def _standing_loss(scenario: Scenario, name: str, store: Storage) -> None:
    st.markdown("#### What comes back out")
    if (factor := summaries.hourly_values(scenario, store.loss_correction)) is not None:
        hours, kept = np.arange(73), float(np.clip(1 - store.loss_per_hour * factor.mean(), 0, 1))
        back = 100 * store.charge_efficiency * store.discharge_efficiency * kept**hours
        curve = curves.Curve(label(name), back, technology_colours(scenario)[name])
        charts.show(curves.against(hours, [curve], "Hours in the store", "Of what went in (%)", 290), "standing_loss")
        st.markdown(f"It gives back **{back[0]:.0f} %** at once, and **{back[24]:.0f} %** after a day.")
