"""A plan's lines as pipes and cables: the sizes that it chose, or standard ones beside its linear costs."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from domes_core.ordering.assumptions import Assumptions, Changes, terms_of
from domes_core.ordering.cables import path_drop, smallest
from domes_core.ordering.worst_path import fed_in_kw, net_flows, worst_drops
from domes_core.results.costs import annual_share, purchases
from domes_core.results.energy import day_weights
from domes_core.results.lines import lost_kw, pump_kw
from domes_core.results.plan import Line, Plan
from domes_core.scenario.geometry import street_lengths_m
from domes_core.scenario.schema import DAYS, HOURS, Cable, Network, Pipe, Route, Scenario, ServiceLine
from domes_core.scenario.sizes import cables as standard_cables
from domes_core.scenario.sizes import pipes as standard_pipes
from domes_core.scenario.sizes.table import fit, service_streets

FITTINGS_SHARE = 0.2
"""Assumed: what bends, tees and valves add to the friction of straight pipe."""
SUBSTATION_PA = 50_000.0
"""Assumed: the pressure difference that the farthest building needs."""
_LINE_COLUMNS = {
    "carrier": str, "street": int, "from_node": str, "to_node": str, "state": str, "capacity_kw": float,
    "length_m": float, "kind": str, "size": str, "dn": float, "cross_section_mm2": float, "runs": float,
    "laid_m": float, "velocity_m_s": float, "pressure_drop_pa_m": float, "current_a": float,
    "voltage_drop_percent": float, "investment_eur": float, "model_investment_eur": float, "lost_mwh": float,
    "model_lost_mwh": float,
}  # fmt: skip
_NETWORK_COLUMNS = {
    "carrier": str, "kind": str, "length_m": float, "investment_eur": float, "model_investment_eur": float,
    "annual_cost_eur": float, "model_annual_cost_eur": float, "lost_mwh": float, "model_lost_mwh": float,
    "pump_kw": float, "pump_mwh": float, "pump_head_bar": float, "path_drop_percent": float, "model_pump_mwh": float,
}  # fmt: skip
_STATES = ("new", "enlarged", "existing")
Row = dict[str, Any]
Pairs = tuple[standard_pipes.PipeSize, int]
"""A size, and how many pairs of it lie side by side."""


@dataclass(frozen=True, eq=False)
class Bill:
    """A bill of quantities. `docs/ordering.md` describes the columns; those named `model_` are the plan's own."""

    lines: pd.DataFrame = field(repr=False)
    """In the order of `plan.lines`."""
    sizes: pd.DataFrame = field(repr=False)
    """Totals by carrier, state and size."""
    networks: pd.DataFrame
    terms: dict[str, Assumptions] = field(repr=False)
    fingerprint: str = field(repr=False)
    """Of its plan."""


def bill_of_quantities(plan: Plan, *, pipes: Changes | None = None, cables: Changes | None = None) -> Bill:
    """Give each line the smallest standard pipe or cable that carries its capacity. The plan is not changed.

    A network with a table of sizes keeps the plan's own sizes, investment and loss.

    `pipes={"heat": {"supply_c": 70}}` orders that network as pipes, with those fields changed; `cables` likewise.
    """
    terms = terms_of(plan, pipes or {}, cables or {})
    scenario, weights = plan.scenario, np.repeat(day_weights(plan), HOURS)
    rows, networks, pumped_kw = _as_modelled(plan, weights), [], pump_kw(plan)
    for name, network in terms.items():
        lines = [line for line in plan.lines if line.carrier == name]
        own = [row for row in rows if row["carrier"] == name]
        total: Row = {"carrier": name, "kind": "unsized"}
        if network.spec and network.planned:
            total |= _as_planned(plan, network.spec, lines, own, weights)
        else:
            if isinstance(network.spec, Pipe):
                total |= _as_pipes(network.spec, lines, own, weights)
            elif network.spec:
                total |= _as_cables(network.spec, lines, own, weights)
            _price_as_ordered(scenario, scenario.networks[name], own)
        for row in own:
            row["kind"] = total["kind"]
        if name in pumped_kw:
            total["model_pump_mwh"] = pumped_kw[name].ravel() @ weights / 1e3
        for column in ("length_m", "investment_eur", "model_investment_eur", "lost_mwh", "model_lost_mwh"):
            total[column] = sum(row.get(column, math.nan) for row in own)
        share = annual_share(scenario.interest_rate, scenario.networks[name])
        total |= {f"{whose}annual_cost_eur": share * total[f"{whose}investment_eur"] for whose in ("", "model_")}
        networks.append(total)
    table = pd.DataFrame(rows, columns=list(_LINE_COLUMNS)).astype(_LINE_COLUMNS)
    totals = pd.DataFrame(networks, columns=list(_NETWORK_COLUMNS)).astype(_NETWORK_COLUMNS)
    return Bill(table, _by_size(table), totals, terms, plan.fingerprint)


def _as_modelled(plan: Plan, weights: np.ndarray) -> list[Row]:
    """Each line as the plan has it, with its investment before any grant."""
    paid, lengths_m = [p for p in purchases(plan) if p.kind == "line"], street_lengths_m(plan.scenario)
    return [
        {
            "carrier": line.carrier,
            "street": line.street,
            "from_node": line.start,
            "to_node": line.end,
            "state": _STATES[(line.existing_kw > 0) * (1 + (line.capacity_kw <= line.existing_kw * 1.001))],
            "capacity_kw": line.capacity_kw,
            "length_m": lengths_m[line.street],
            "size": "",
            "model_investment_eur": purchase.investment + purchase.grant,
            "model_lost_mwh": lost.ravel() @ weights / 1e3,
        }
        for line, purchase, lost in zip(plan.lines, paid, lost_kw(plan), strict=True)
    ]


def _as_planned(plan: Plan, spec: Pipe | Cable, lines: list[Line], rows: list[Row], weights: np.ndarray) -> Row:
    """Fill in the rows with the plan's own sizes and figures, and at each line's peak what a standard size shows."""
    name, piped = lines[0].carrier, isinstance(spec, Pipe)
    sizes = {size.name: size for size in plan.scenario.networks[name].sizes}
    own = [sizes[line.size or ""] for line in lines]
    for line, size, row in zip(lines, own, rows, strict=True):
        row |= {"size": line.size, "runs": line.runs, "dn": size.dn, "cross_section_mm2": size.cross_section_mm2}
        row |= {"investment_eur": row["model_investment_eur"], "lost_mwh": row["model_lost_mwh"]}
        row["laid_m"] = (1 + piped) * line.runs * row["length_m"]
    peaks_kw = [float(np.maximum(line.forward_kw, line.backward_kw).max()) for line in lines]
    total: Row = {"kind": "pipe" if piped else "cable"}
    if isinstance(spec, Pipe):
        by_dn = {size.dn: size for size in standard_pipes.SIZES}
        pairs = {i: (by_dn[size.dn], lines[i].runs) for i, size in enumerate(own) if size.dn in by_dn}
        for i, laid in pairs.items():
            rows[i] |= _water(spec, laid, peaks_kw[i])
        if len(pairs) == len(lines):
            total |= _pumping(spec, lines, list(pairs.values()), rows, weights)
    else:
        by_mm2 = {size.mm2: size for size in standard_cables.family(spec).sizes}
        known = {i: size.cross_section_mm2 for i, size in enumerate(own)}
        cables = {i: (by_mm2[mm2], lines[i].runs) for i, mm2 in known.items() if mm2 in by_mm2}
        for i, strands in cables.items():
            rows[i] |= _current(spec, strands, peaks_kw[i], rows[i]["length_m"])
        if len(cables) == len(lines):
            worst = path_drop(spec, lines, list(cables.values()), [row["length_m"] for row in rows])
            total["path_drop_percent"] = 100 * worst
    if (kw := pump_kw(plan).get(name)) is not None:
        total |= {"pump_kw": kw.max(), "pump_mwh": kw.ravel() @ weights / 1e3}
    return total


def _price_as_ordered(scenario: Scenario, network: Network, rows: list[Row]) -> None:
    """The list price, with what the street adds to any line."""
    leads_in = service_streets(scenario)
    for row in rows:
        street = scenario.streets[row["street"]]
        service = (leads_in[row["street"]] and network.service) or ServiceLine()
        eur_m = row.pop("price_eur_m", math.nan) * service.cost_factor + network.surfaces.get(street.surface, 0.0)
        price = (eur_m * row["length_m"] + service.fixed_cost) * street.lines.get(row["carrier"], Route()).cost_factor
        row["investment_eur"] = 0.0 if row["state"] == "existing" else price


def _as_pipes(pipe: Pipe, lines: list[Line], rows: list[Row], weights: np.ndarray) -> Row:
    """Fill in the rows, and give the network's pumping."""
    capacities = standard_pipes.capacities_kw(pipe)
    laid = [(standard_pipes.SIZES[i], runs) for i, runs in (fit(line.capacity_kw, capacities) for line in lines)]
    for row, (size, pairs) in zip(rows, laid, strict=True):
        pairs_m = pairs * row["length_m"]
        row |= {"size": f"DN {size.dn}", "dn": size.dn, "runs": pairs, "laid_m": 2 * pairs_m}
        row |= _water(pipe, (size, pairs), row["capacity_kw"]) | {"price_eur_m": pairs * size.price_eur_m}
        row["lost_mwh"] = standard_pipes.standing_loss_w_m(size, pipe) * pairs_m * DAYS * HOURS / 1e6
    return {"kind": "pipe", **_pumping(pipe, lines, laid, rows, weights)}


def _water(pipe: Pipe, laid: Pairs, kw: float) -> Row:
    """In the worse of the two pipes."""
    kg_s, bore_m = np.array(kw / standard_pipes.carried_kj_kg(pipe) / laid[1]), np.array(laid[0].bore_mm / 1e3)
    waters = [standard_pipes.water(pipe.supply_c), standard_pipes.water(pipe.return_c)]
    return {
        "velocity_m_s": max(float(standard_pipes.velocity_m_s(kg_s, bore_m, w)) for w in waters),
        "pressure_drop_pa_m": max(
            float(standard_pipes.friction_pa_m(kg_s, bore_m, pipe.roughness_mm / 1e3, w)) for w in waters
        ),
    }


def _pumping(pipe: Pipe, lines: list[Line], laid: list[Pairs], rows: list[Row], weights: np.ndarray) -> Row:
    """Each node that feeds in overcomes its own worst path."""
    kj_kg, (ends, kw) = standard_pipes.carried_kj_kg(pipe), net_flows(lines)
    waters = [standard_pipes.water(pipe.supply_c), standard_pipes.water(pipe.return_c)]
    bore_m, runs = np.array([[size.bore_mm / 1e3] for size, _ in laid]), np.array([[n] for _, n in laid], dtype=float)
    pa_m = [standard_pipes.friction_pa_m(np.abs(kw) / kj_kg / runs, bore_m, pipe.roughness_mm / 1e3, w) for w in waters]
    with_fittings_m = np.array([[row["length_m"]] for row in rows]) * (1 + FITTINGS_SHARE)
    worst_pa = worst_drops(ends, kw, np.sum(pa_m, axis=0) * with_fittings_m)
    drawn_kw, head_pa = np.zeros(len(weights)), 0.0
    for node, fed_kw in fed_in_kw(ends, kw).items():
        needed_pa = (worst_pa[node] + SUBSTATION_PA) * (fed_kw > 0)
        drawn_kw += fed_kw / kj_kg / waters[1].density_kg_m3 * needed_pa / pipe.pump_efficiency / 1e3
        head_pa = max(head_pa, needed_pa.max())
    return {"pump_kw": drawn_kw.max(), "pump_mwh": drawn_kw @ weights / 1e3, "pump_head_bar": head_pa / 1e5}


def _as_cables(cable: Cable, lines: list[Line], rows: list[Row], weights: np.ndarray) -> Row:
    """Fill in the rows, and give the largest voltage drop along any path."""
    family, laid = standard_cables.family(cable), [smallest(cable, row["capacity_kw"], row["length_m"]) for row in rows]
    for line, row, (size, runs) in zip(lines, rows, laid, strict=True):
        sent_kw, length_m = np.abs(line.forward_kw - line.backward_kw).ravel(), row["length_m"]
        row |= {"size": f"{family.name} {size.mm2} mm²", "cross_section_mm2": size.mm2, "runs": runs}
        row |= {"laid_m": runs * length_m, "price_eur_m": standard_cables.price_eur_m(size, runs, cable)}
        row |= _current(cable, (size, runs), line.capacity_kw, length_m)
        row["lost_mwh"] = standard_cables.loss_kw(size, runs, length_m, cable, sent_kw) @ weights / 1e3
    worst = path_drop(cable, lines, laid, [row["length_m"] for row in rows])
    return {"kind": "cable", "path_drop_percent": 100 * worst}


def _current(cable: Cable, laid: tuple[standard_cables.CableSize, int], kw: float, length_m: float) -> Row:
    size, runs = laid
    return {
        "current_a": kw * standard_cables.amperes_per_kw(cable) / runs,
        "voltage_drop_percent": 100 * kw * standard_cables.drop_per_kw_m(size, cable) * length_m / runs,
    }


def _by_size(lines: pd.DataFrame) -> pd.DataFrame:
    """Networks in the plan's order, then what is new before what exists, each from the smallest size up."""
    sized = lines[lines["kind"] != "unsized"].assign(lines=1, trench_m=lambda table: table["length_m"])
    carriers = {name: i for i, name in enumerate(dict.fromkeys(sized["carrier"]))}
    ranks = {"carrier": carriers, "state": {state: i for i, state in enumerate(_STATES)}}
    ordered = sized.assign(run_kw=sized["capacity_kw"] / sized["runs"]).sort_values(
        ["carrier", "state", "dn", "cross_section_mm2", "run_kw"],
        key=lambda c: c.map(ranks[c.name]) if c.name in ranks else c,
    )
    groups = ordered.groupby(["carrier", "kind", "state", "size"], sort=False, as_index=False)
    return groups[["lines", "trench_m", "laid_m", "investment_eur"]].sum()
