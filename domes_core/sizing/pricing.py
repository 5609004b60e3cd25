"""From the model's solution to a plan. Every plan's cost comes from here."""

import numpy as np

from domes_core.model.build import Model, is_large, model_for
from domes_core.model.lines import LineCandidate
from domes_core.model.problem import Layout, Problem
from domes_core.model.program import Program
from domes_core.results.plan import Exchange, Line, Unit
from domes_core.scenario.schema import DAYS, HOURS
from domes_core.sizing.no_loops import solve_without_waste
from domes_core.sizing.penalties import shortfall_prices
from domes_core.sizing.pieces import fold_branches, pieces
from domes_core.sizing.solution import Decisions, Solution

NOTHING = 1e-7
"""A size or flow below this is the solver's noise."""


def price(problem: Problem, decided: Decisions, like: np.ndarray | None = None) -> Solution | None:
    """The cheapest sizes and operation for this layout and these on/off states, or None if there are none.

    If they cannot meet the CO2 cap, they come as near to it as they can: refuting a cap outright can take minutes.
    `like` is the mixed-integer solution that the decisions come from.
    """
    if not is_large(problem):
        return _solve(problem, decided, like)
    folded, layout, sent = fold_branches(problem, decided.layout)
    parts = []
    for piece, built in pieces(folded, layout):
        if (part := _solve(piece, Decisions(built, decided.on))) is None:
            return None
        parts.append(part)
    flowing = {
        r: kw for r, kw in sent.items() if kw.max() > NOTHING or problem.routes[r].required or problem.routes[r].forced
    }
    lines = {r: _line(problem, problem.routes[r], kw.max(), kw, 0 * kw) for r, kw in flowing.items()}
    order = {node.id: n for n, node in enumerate(problem.scenario.nodes)}
    return Solution(
        decided=decided,
        units=tuple(sorted((unit for part in parts for unit in part.units), key=lambda unit: order[unit.node])),
        lines=(*(line for part in parts for line in part.lines), *lines.values()),
        exchanges=tuple(exchange for part in parts for exchange in part.exchanges),
        capital_cost=sum(part.capital_cost for part in parts)
        + sum(problem.routes[r].annual_cost(line.capacity_kw) for r, line in lines.items()),
        operating_cost=sum(part.operating_cost for part in parts),
        co2_t=sum(part.co2_t for part in parts),
    )


def _line(problem: Problem, route: LineCandidate, size: float, forward_kw: np.ndarray, backward_kw: np.ndarray) -> Line:
    start, end = (problem.scenario.nodes[node].id for node in (route.start, route.end))
    capacity_kw = float(np.clip(size, route.least, route.most))
    return Line(route.carrier, route.street, start, end, capacity_kw, route.existing, forward_kw, backward_kw)


def _solve(problem: Problem, decided: Decisions, like: np.ndarray | None = None) -> Solution | None:
    model = model_for(problem, decided.layout)
    cost, excess = model.capital + model.operating, model.columns["excess_co2",].reshape(1)
    cost[excess] = shortfall_prices(problem)[1]

    def hold_states(program: Program) -> None:
        for s, columns in on_columns(model).items():
            if s in decided.layout.sites:
                program.set_bounds(columns, decided.on[s], decided.on[s])
        program.set_bounds(excess, 0, np.inf)

    if problem.waste_pays:
        outcome = solve_without_waste(model, decided.layout, hold_states, cost, like)
    else:
        outcome = model.solve_linear(decided.layout, hold_states, np.inf, cost)
    return None if outcome.values is None else read_solution(model, decided, outcome.values)


def on_columns(model: Model) -> dict[int, np.ndarray]:
    """By site: where its on/off states are in a solution."""
    return {
        s: columns
        for group in model.frame.groups["site"]
        for s, columns in zip(group.positions, model.columns.get((group.name, "on"), ()), strict=False)
    }


def decisions(model: Model, values: np.ndarray) -> Decisions:
    """What a mixed-integer solution builds. A size counts even if the solver rounded its existence down to nothing."""
    problem = model.frame.problem
    chosen: dict[str, dict[int, float]] = {"site": {}, "route": {}, "gate": {}}
    for family, groups in model.frame.groups.items():
        for group in groups:
            built, size = (values[model.columns[group.name, name]] for name in ("built", "size"))
            chosen[family] |= {
                p: b for p, b, z in zip(group.positions, built, size, strict=True) if b > 0.5 or z > 1e-4
            }
    routes = chosen["route"]
    layout = Layout(
        frozenset(chosen["site"]),
        frozenset(r for r, built in routes.items() if built > routes.get(problem.opposite.get(r, -1), -1)),
        frozenset(g for g in model.frame.layout.gates if g in chosen["gate"] or problem.gates[g].required),
    )
    return Decisions(layout, {s: values[at].round() for s, at in on_columns(model).items() if s in layout.sites})


def read_solution(model: Model, decided: Decisions, values: np.ndarray) -> Solution:
    problem, groups = model.frame.problem, model.frame.groups
    ids = [node.id for node in problem.scenario.nodes]
    none = np.zeros((len(problem.days), HOURS))
    values = np.where(abs(values) < 1e-10, 0.0, values)

    def get(i: int, *key: str) -> np.ndarray:
        return np.maximum(values[model.columns[key][i]], 0) if key in model.columns else none

    def kept(group_name: str, i: int, wanted: bool, flows: list[np.ndarray]) -> bool:
        """What came out unused is not built, and not paid for."""
        if wanted or max(flow.max() for flow in (get(i, group_name, "size"), *flows)) > NOTHING:
            return True
        values[model.columns[group_name, "built"][i]] = 0
        return False

    units = []
    for group in groups["site"]:
        for i, (s, site) in enumerate(zip(group.positions, group.parts, strict=True)):
            technology = site.technology
            inputs = {c: get(i, group.name, "input", c) for c in technology.inputs}
            outputs = {c: get(i, group.name, "output", c) for c in technology.outputs}
            if store := technology.store:
                c = store.carrier
                inputs[c], outputs[c] = store.netted(inputs[c], outputs[c])
            if kept(group.name, i, site.required, [*inputs.values(), *outputs.values()]):
                on = get(i, group.name, "on").round() if technology.switched else None
                midnight = np.resize(get(i, group.name, "midnight"), DAYS) if technology.store else None
                size = float(np.clip(get(i, group.name, "size"), site.least, site.most))
                units.append(
                    (s, Unit(ids[site.node], technology.name, size, site.existing, inputs, outputs, on, midnight))
                )

    lines = []
    for group in groups["route"]:
        for i, (position, r) in enumerate(zip(group.positions, group.parts, strict=True)):
            flows = [get(i, group.name, direction) for direction in ("forward", "backward")]
            if kept(group.name, i, r.required or (r.forced and position in decided.layout.routes), flows):
                lines.append(_line(problem, r, float(get(i, group.name, "size")), *flows))

    connection_kw = {
        g: float(get(i, group.name, "size"))
        for group in groups["gate"]
        for i, g in enumerate(group.positions)
        if kept(group.name, i, False, [])
    }
    exchanges = []
    for carrier in problem.markets:
        for i, g in enumerate(g for g in sorted(model.frame.layout.gates) if problem.gates[g].carrier == carrier):
            flows = [get(i, direction, carrier) for direction in ("import", "export")]
            if g in connection_kw or (problem.gates[g].required and any(flow.any() for flow in flows)):
                exchanges.append(
                    Exchange(ids[problem.gates[g].node], carrier, flows[0], flows[1], connection_kw.get(g))
                )

    return Solution(
        decided=decided,
        units=tuple(unit for _, unit in sorted(units, key=lambda pair: pair[0])),
        lines=tuple(lines),
        exchanges=tuple(exchanges),
        capital_cost=float(model.capital @ values + model.frame.capital_offset),
        operating_cost=float(model.operating @ values),
        co2_t=float(model.co2_t @ values),
    )
