"""From the solutions of a plan's pinned problem back to a plan. Its totals are the model's, for the audit to check."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from domes_core.model.problem import Place, Problem
from domes_core.results.plan import Exchange, Plan, Unit
from domes_core.scenario.schema import DAYS, HOURS
from domes_core.studies.operation.branches import Branches

NOTHING_KW = 1e-5
"""A failure below this is the solver's noise, which the audit lets pass."""


@dataclass(frozen=True, eq=False)
class Flows:
    """How a part of the district runs on some days."""

    kw: dict[tuple, np.ndarray]
    """The hourly variables, under keys such as `("site", 3, "input", "gas")` or `("unmet", 7, "heat")`."""
    midnight_kwh: dict[int, np.ndarray]
    """By store: its content at the start of each date."""
    cost: np.ndarray
    """By day: what it adds to the year's operating cost. Peak charges belong to no day, and are left out."""
    co2_t: np.ndarray
    """By day: what it adds to the year's CO2."""

    def of_kind(self, kind: str) -> dict[Place, np.ndarray]:
        """The `unmet` demand, the `surplus`, or the standing loss that is `uncovered`."""
        return {(key[1], key[2]): kw for key, kw in self.kw.items() if key[0] == kind}


def joined(parts: Sequence[Flows], days: int) -> Flows:
    """Several parts of a district on the same days, as one."""
    return Flows(
        {key: kw for part in parts for key, kw in part.kw.items()},
        {s: kwh for part in parts for s, kwh in part.midnight_kwh.items()},
        sum((part.cost for part in parts), np.zeros(days)),
        sum((part.co2_t for part in parts), np.zeros(days)),
    )


def with_flows(plan: Plan, branches: Branches, flows: Flows) -> tuple[Plan, dict[Place, np.ndarray]]:
    """The plan with these flows of `branches.problem`; and by place, what is lacking, or if negative, a surplus.

    Its operating cost and CO2 are new. Its scenario, days and capital cost are left to the caller.
    """
    whole = branches.whole
    none = np.zeros((len(whole.days), HOURS))
    folded, unbalanced_kw = branches.unfold(flows.of_kind("unmet"), np.arange(len(whole.days)))
    for place, surplus in flows.of_kind("surplus").items():
        unbalanced_kw[place] = unbalanced_kw.get(place, 0) - surplus
    kw = flows.kw | folded | branches.direct.kw
    lines = tuple(
        replace(line, forward_kw=kw["route", r, "forward"], backward_kw=kw.get(("route", r, "backward"), none))
        for r, line in enumerate(plan.lines)
    )
    direct, exchanges = branches.direct, []
    cost, co2_t = float(flows.cost.sum()) + direct.cost, float(flows.co2_t.sum()) + direct.co2_t
    for s in sorted(branches.units | direct.sites):
        technology = whole.sites[s].technology
        cost += technology.cost_per_kwh * float(whole.weight @ kw["site", s, "output", technology.rated].sum(axis=1))
    for place, uncovered in flows.of_kind("uncovered").items():
        if uncovered.any():
            unbalanced_kw[place] = unbalanced_kw.get(place, 0) + uncovered
            if place[1] in whole.pumps and ("pumped", *place) not in kw:
                side = whole.pumps[place[1]].sides["import"]
                fed_kwh = whole.weight[:, None] * _fed_kw(whole, kw, place, unbalanced_kw[place])
                cost, co2_t = (
                    cost + float((fed_kwh * side.price).sum()),
                    co2_t + float((fed_kwh * side.co2).sum()) / 1000,
                )
    for g, gate in enumerate(whole.gates):
        bought, sold = (kw.get((side, g, gate.carrier), none) for side in ("import", "export"))
        cost += whole.market(g).peak_charge * float(bought.max())
        if not gate.required or bought.any() or sold.any():
            paid_kw = None if gate.required else gate.most
            exchanges.append(Exchange(whole.scenario.nodes[gate.node].id, gate.carrier, bought, sold, paid_kw))
    units = tuple(_unit(s, unit, branches, kw, flows.midnight_kwh) for s, unit in enumerate(plan.units))
    run = replace(plan, units=units, lines=lines, exchanges=tuple(exchanges), waste_checked=True, never_burns=True)
    return replace(run, operating_cost=cost, co2_t=co2_t), unbalanced_kw


def _fed_kw(whole: Problem, kw: Mapping[tuple, np.ndarray], place: Place, lacking_kw: np.ndarray) -> np.ndarray:
    """What a node without a source makes up for its lines. The model has no pumps there, but they are paid."""
    node, carrier = place
    drawn = sum(kw.get(("site", s, "input", carrier), 0.0) for s, site in enumerate(whole.sites) if site.node == node)
    return np.maximum(lacking_kw - whole.demand_kw.get(place, 0.0) - drawn, 0)


def _unit(
    s: int, unit: Unit, branches: Branches, kw: Mapping[tuple, np.ndarray], midnight_kwh: Mapping[int, np.ndarray]
) -> Unit:
    drawn = {c: kw["site", s, "input", c] for c in unit.input_kw}
    given = {c: kw["site", s, "output", c] for c in unit.output_kw}
    midnights = None
    if store := branches.whole.sites[s].technology.store:
        c = store.carrier
        drawn[c], given[c] = store.netted(drawn[c], given[c])
        midnights = np.resize(midnight_kwh[s], DAYS)
    on = None if unit.on is None else kw["site", s, "on"]
    return replace(unit, input_kw=drawn, output_kw=given, on=on, midnight_kwh=midnights)
