"""A plan's lines as standard pipes and cables: their sizes, prices and losses, beside the linear model's."""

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
from domes_core.results.lines import lost_kw
from domes_core.results.plan import Line, Plan
from domes_core.scenario.geometry import street_lengths_m
from domes_core.scenario.schema import DAYS, HOURS, Cable, Pipe, Route
from domes_core.scenario.sizes import cables as standard_cables
from domes_core.scenario.sizes import pipes as standard_pipes
from domes_core.scenario.sizes.table import fit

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
    "pump_kw": float, "pump_mwh": float, "pump_head_bar": float, "path_drop_percent": float,
}  # fmt: skip
_STATES = ("new", "enlarged", "existing")
Row = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Bill:
    """A bill of quantities. `docs/ordering.md` describes the columns; those named `model_` are the linear model's."""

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

    `pipes={"heat": {"supply_c": 70}}` orders that network as pipes, with those fields changed; `cables` likewise.
    """
    terms = terms_of(plan, pipes or {}, cables or {})
    scenario, weights = plan.scenario, np.repeat(day_weights(plan), HOURS)
    rows, networks = _as_modelled(plan, weights), []
    for name, network in terms.items():
        lines = [line for line in plan.lines if line.carrier == name]
        own = [row for row in rows if row["carrier"] == name]
        total: Row = {"carrier": name, "kind": "unsized"}
        if isinstance(network.spec, Pipe):
            total |= _as_pipes(network.spec, lines, own, weights)
        elif network.spec:
            total |= _as_cables(network.spec, lines, own, weights)
        for row in own:
            digging = scenario.streets[row["street"]].lines.get(name, Route()).cost_factor
            price = row.pop("price_eur_m", math.nan) * row["length_m"] * digging
            row |= {"kind": total["kind"], "investment_eur": 0.0 if row["state"] == "existing" else price}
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


def _as_pipes(pipe: Pipe, lines: list[Line], rows: list[Row], weights: np.ndarray) -> Row:
    """Fill in the rows, and give the network's pumping. Each node that feeds in overcomes its own worst path."""
    capacities, kj_kg = standard_pipes.capacities_kw(pipe), standard_pipes.carried_kj_kg(pipe)
    waters = [standard_pipes.water(pipe.supply_c), standard_pipes.water(pipe.return_c)]
    fits = [fit(line.capacity_kw, capacities) for line in lines]
    sizes, runs = [standard_pipes.SIZES[i] for i, _ in fits], np.array([[n] for _, n in fits], dtype=float)
    bore_m = np.array([[size.bore_mm / 1e3] for size in sizes])

    def friction_pa_m(kw: np.ndarray) -> list[np.ndarray]:
        return [standard_pipes.friction_pa_m(kw / kj_kg / runs, bore_m, pipe.roughness_mm / 1e3, w) for w in waters]

    design_kw = np.array([[line.capacity_kw] for line in lines])
    speeds = np.max([standard_pipes.velocity_m_s(design_kw / kj_kg / runs, bore_m, w) for w in waters], axis=0)
    frictions = np.max(friction_pa_m(design_kw), axis=0)
    for row, size, pairs, speed, friction in zip(rows, sizes, runs.flat, speeds.flat, frictions.flat, strict=True):
        pairs_m = pairs * row["length_m"]
        row |= {"size": f"DN {size.dn}", "dn": size.dn, "runs": pairs, "laid_m": 2 * pairs_m}
        row |= {"velocity_m_s": speed, "pressure_drop_pa_m": friction, "price_eur_m": pairs * size.price_eur_m}
        row["lost_mwh"] = standard_pipes.standing_loss_w_m(size, pipe) * pairs_m * DAYS * HOURS / 1e6
    ends, kw = net_flows(lines)
    with_fittings_m = np.array([[row["length_m"]] for row in rows]) * (1 + FITTINGS_SHARE)
    worst_pa = worst_drops(ends, kw, np.sum(friction_pa_m(np.abs(kw)), axis=0) * with_fittings_m)
    pump_kw, head_pa = np.zeros(len(weights)), 0.0
    for node, fed_kw in fed_in_kw(ends, kw).items():
        needed_pa = (worst_pa[node] + SUBSTATION_PA) * (fed_kw > 0)
        pump_kw += fed_kw / kj_kg / waters[1].density_kg_m3 * needed_pa / pipe.pump_efficiency / 1e3
        head_pa = max(head_pa, needed_pa.max())
    pumps = {"pump_kw": pump_kw.max(), "pump_mwh": pump_kw @ weights / 1e3, "pump_head_bar": head_pa / 1e5}
    return {"kind": "pipe", **pumps}


def _as_cables(cable: Cable, lines: list[Line], rows: list[Row], weights: np.ndarray) -> Row:
    """Fill in the rows, and give the largest voltage drop along any path."""
    family = standard_cables.family(cable)
    for line, row in zip(lines, rows, strict=True):
        size, runs = smallest(cable, line.capacity_kw, length_m := row["length_m"])
        sent_kw = np.abs(line.forward_kw - line.backward_kw).ravel()
        row |= {"size": f"{family.name} {size.mm2} mm²", "cross_section_mm2": size.mm2, "runs": runs}
        row |= {"laid_m": runs * length_m, "price_eur_m": standard_cables.price_eur_m(size, runs, cable)}
        row["current_a"] = line.capacity_kw * standard_cables.amperes_per_kw(cable) / runs
        row["voltage_drop_percent"] = (
            100 * line.capacity_kw * standard_cables.drop_per_kw_m(size, cable) * length_m / runs
        )
        row["lost_mwh"] = standard_cables.loss_kw(size, runs, length_m, cable, sent_kw) @ weights / 1e3
    worst = path_drop(cable, lines, [row["length_m"] for row in rows])
    return {"kind": "cable", "path_drop_percent": 100 * worst}


def _by_size(lines: pd.DataFrame) -> pd.DataFrame:
    """Networks in the plan's order, then what is new before what exists, each from the smallest size up."""
    sized = lines[lines["kind"] != "unsized"].assign(lines=1, trench_m=lambda table: table["length_m"])
    carriers = {name: i for i, name in enumerate(dict.fromkeys(sized["carrier"]))}
    ranks = {"carrier": carriers, "state": {state: i for i, state in enumerate(_STATES)}}
    ordered = sized.sort_values(
        ["carrier", "state", "dn", "cross_section_mm2"], key=lambda c: c.map(ranks[c.name]) if c.name in ranks else c
    )
    groups = ordered.groupby(["carrier", "kind", "state", "size"], sort=False, as_index=False)
    return groups[["lines", "trench_m", "laid_m", "investment_eur"]].sum()
