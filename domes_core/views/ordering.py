"""A bill of quantities in words and tables. No text here is escaped yet."""

from typing import Any

import pandas as pd

from domes_core.ordering.assumptions import Assumptions
from domes_core.ordering.bill import FITTINGS_SHARE, SUBSTATION_PA, Bill
from domes_core.scenario.checks.networks import wrong_way
from domes_core.scenario.edits.catalogue import CABLE_PRICES, PIPE_PRICES
from domes_core.scenario.schema import Cable, Pipe
from domes_core.scenario.sizes.cables import MOST_PATH_DROP
from domes_core.scenario.wording import size_in_runs
from domes_core.views.section import Section
from domes_core.views.text import count, euros, label, number

TITLE = "To order"
BY_SIZE, AGAINST_MODEL = "Bill of quantities", "Against the linear model"
BY_LINE = {"pipe": "Pipes, line by line", "cable": "Cables, line by line"}
_HIGH_HEAD_BAR, _HIGH_DROP_PERCENT = 10, round(100 * MOST_PATH_DROP)
_HEADINGS = {
    "carrier": "Network",
    "from_node": "From",
    "to_node": "To",
    "state": "State",
    "size": "Size",
    "lines": "Lines",
    "capacity_kw": "Capacity (kW)",
    "length_m": "Length (m)",
    "trench_m": "Trench (m)",
    "laid_m": "Pipe or cable (m)",
    "velocity_m_s": "Velocity (m/s)",
    "pressure_drop_pa_m": "Friction (Pa/m)",
    "current_a": "Current (A)",
    "voltage_drop_percent": "Voltage drop (%)",
    "investment_eur": "Investment (€)",
    "lost_mwh": "Lost (MWh a year)",
}
_COMPARED = {
    "investment_eur": "Investment (€)",
    "annual_cost_eur": "Annual cost (€)",
    "lost_mwh": "Lost (MWh a year)",
}


def section(bill: Bill) -> Section:
    if not bill.terms:
        return Section(TITLE, ["This plan has no lines, so there is no pipe or cable to order."])
    compared = {} if all(terms.planned for terms in bill.terms.values()) else {AGAINST_MODEL: against_model(bill)}
    tables = {BY_SIZE: by_size(bill), **compared, **by_line(bill)}
    return Section(TITLE, [*findings(bill), *warnings(bill), *assumptions(bill), *method(bill)], {}, tables)


def sizes_in_words(bill: Bill) -> list[str]:
    """For each line, such as `DN 50`, with the number of runs before it where there are several."""
    pairs = zip(bill.lines["size"], bill.lines["runs"], strict=True)
    return [size_in_runs(size, runs) for size, runs in pairs]


def by_size(bill: Bill) -> pd.DataFrame:
    return _in_words(bill.sizes)


def by_line(bill: Bill) -> dict[str, pd.DataFrame]:
    """The pipes and the cables, by their captions."""
    lines = bill.lines.assign(size=sizes_in_words(bill)).drop(columns="laid_m")
    return {caption: _in_words(own) for kind, caption in BY_LINE.items() if len(own := lines[lines["kind"] == kind])}


def _in_words(table: pd.DataFrame) -> pd.DataFrame:
    kept = [column for column in _HEADINGS if column in table and table[column].notna().any()]
    return table.assign(carrier=table["carrier"].map(label))[kept].rename(columns=_HEADINGS)


def against_model(bill: Bill) -> pd.DataFrame:
    rows = []
    for network in (network for network in _sized(bill) if not bill.terms[network["carrier"]].planned):
        stated_mwh = 0.0 if pd.isna(network["model_pump_mwh"]) else network["model_pump_mwh"]
        compared = [(words, network[f"model_{column}"], network[column]) for column, words in _COMPARED.items()]
        compared += [("Pumping (MWh a year)", stated_mwh, network["pump_mwh"])] * (network["kind"] == "pipe")
        rows += [(label(network["carrier"]), words, model, real, real - model) for words, model, real in compared]
    return pd.DataFrame(rows, columns=["Network", "Figure", "Linear model", "As ordered", "Difference"])


def _sized(bill: Bill) -> list[dict[Any, Any]]:
    return [network for network in bill.networks.to_dict("records") if network["kind"] != "unsized"]


def findings(bill: Bill) -> list[str]:
    """A few sentences for each network."""
    found = []
    for network in _sized(bill):
        spec, lines = bill.terms[network["carrier"]].spec, bill.lines[bill.lines["carrier"] == network["carrier"]]
        ordered, verb = lines[lines["state"] != "existing"], "lose"
        buy, planned = "nothing to order", bill.terms[network["carrier"]].planned
        if len(ordered):
            buy = (
                f"{number(ordered['length_m'].sum())} m of trench and {count(ordered['size'].nunique(), 'size')} of "
                f"{network['kind']}, for {euros(network['investment_eur'])}"
            ) + f" where the linear model has {euros(network['model_investment_eur'])}" * (not planned)
        if isinstance(spec, Pipe):
            verb = "lose" if spec.supply_c > spec.return_c else "gain"
            then = (
                f"The pumps need up to {number(network['pump_kw'])} kW and {number(network['pump_head_bar'])} bar, "
                f"and use {number(network['pump_mwh'])} MWh a year."
            )
        else:
            then = f"The voltage falls by up to {number(network['path_drop_percent'])} % along the worst path."
        lost = f"The {network['kind']}s {verb} {number(network['lost_mwh'])} MWh{' of heat' * (verb == 'gain')} a year"
        rest = (
            _as_planned(network) if planned else f", against {number(network['model_lost_mwh'])} in the model. {then}"
        )
        found.append(f"{label(network['carrier'])}: {buy}. {lost}{rest}")
    return found


def _as_planned(network: dict[Any, Any]) -> str:
    words = ". These are the plan's own figures, and its plants cover that loss."
    if pd.notna(network["pump_mwh"]):
        counted = "is in" if pd.notna(network["model_pump_mwh"]) else "is an estimate, and not in"
        words += (
            f" The pumps need up to {number(network['pump_kw'])} kW and use {number(network['pump_mwh'])} MWh a year, "
            f"which {counted} the plan's cost."
        )
    if pd.notna(network["pump_head_bar"]):
        words += f" The worst path takes {number(network['pump_head_bar'])} bar."
    if pd.notna(network["path_drop_percent"]):
        words += f" The voltage falls by up to {number(network['path_drop_percent'])} % along the worst path."
    return words


def warnings(bill: Bill) -> list[str]:
    """Each line is sized alone, so a long chain of them can add up to too much."""
    pipes = {name: terms.spec for name, terms in bill.terms.items() if isinstance(terms.spec, Pipe)}
    found = [f"{label(name)}: {problem}" for name, pipe in pipes.items() if (problem := wrong_way(pipe))]
    for network in _sized(bill):
        name = label(network["carrier"])
        if network["pump_head_bar"] > _HIGH_HEAD_BAR:
            found.append(f"{name}: over {_HIGH_HEAD_BAR} bar is a high head. Allow less friction, or plan boosters.")
        if network["path_drop_percent"] > _HIGH_DROP_PERCENT:
            mend = "Allow less on each line, or raise the voltage."
            found.append(f"{name}: a voltage drop of over {_HIGH_DROP_PERCENT} % is too much. {mend}")
    return found


def assumptions(bill: Bill, *, how_to_change: bool = True) -> list[str]:
    """What each network is ordered as, and why."""
    shown = set(bill.lines.dropna(subset=["velocity_m_s", "current_a"], how="all")["carrier"])
    found = [_terms_in_words(name, terms) for name, terms in bill.terms.items() if name in shown or not terms.planned]
    if how_to_change and any(terms.assumed_because for terms in bill.terms.values()):
        found.append(
            "To change an assumption, use the tab To order on the Results page, give the network a pipe or a cable in "
            "the scenario, or run domes order with --pipe or --cable. None of these needs a new optimisation."
        )
    return found


def _terms_in_words(name: str, terms: Assumptions) -> str:
    spec = terms.spec
    if spec is None:
        return f"{label(name)} is assumed to be a fuel, because {terms.assumed_because}. Its lines are not sized."
    if isinstance(spec, Pipe):
        what = "hot-water pipes" if spec.supply_c > spec.return_c else "chilled-water pipes"
        how = (
            f"{spec.supply_c:g} °C supply, {spec.return_c:g} °C return, ground at {spec.ground_c:g} °C, and at most "
            f"{spec.max_velocity_m_s:g} m/s and {spec.max_pressure_drop_pa_m:g} Pa/m"
        )
    else:
        what = "three-phase cables"
        how = (
            f"{spec.voltage_kv:g} kV, a power factor of {spec.power_factor:g}, and a voltage drop of at most "
            f"{100 * spec.max_voltage_drop:g} % on each line"
        )
        how += ". Each building then needs a transformer" * (spec.voltage_kv > 1)
    if terms.assumed_because:
        return f"{label(name)} is assumed to run in {what}, because {terms.assumed_because}: {how}."
    return f"{label(name)} runs in {what}: {how}."


def method(bill: Bill) -> list[str]:
    """Where the prices come from, and what the figures leave out."""
    linear = {name: terms for name, terms in bill.terms.items() if not terms.planned}
    kinds, found = {type(terms.spec) for terms in linear.values()}, []
    pumping = (
        f"Pumping assumes {100 * FITTINGS_SHARE:g} % more friction for fittings, and {SUBSTATION_PA / 1e5:g} bar at "
        "the farthest building."
    )
    if Pipe in kinds:
        found.append(
            f"Pipes are pairs of pre-insulated steel, kept at their temperatures all year. {PIPE_PRICES} {pumping} "
            "Pumps and substations are not priced."
        )
    if Cable in kinds:
        found.append(f"Cables are buried aluminium. {CABLE_PRICES} Transformers are not priced.")
    if (bill.lines["state"] != "new").any():
        found.append("An enlarged line is replaced whole. An existing one has the size that its capacity would need.")
    planned = bill.lines[~bill.lines["carrier"].isin(linear)]
    if len(planned):
        names = " and ".join(map(label, dict.fromkeys(planned["carrier"])))
        found.append(f"{names}: sizes and prices are the scenario's own, and investments are before any grant.")
        if planned[["velocity_m_s", "current_a"]].notna().any(axis=None):
            found.append("A standard size's flow or current is that of the line's peak hour.")
        found += [pumping] * bool(Pipe not in kinds and bill.networks["pump_head_bar"].notna().any())
    whose = f"For {' and '.join(map(label, linear))}, the" if len(planned) else "The"
    general = (
        f"Prices are not adjusted for inflation or region, and investments are before any grant. {whose} plan's own "
        "figures stay those of the linear model: its plants are not sized for these losses or for the pumps."
    )
    return [*found, general] if found and linear else found
