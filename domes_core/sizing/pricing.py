"""From the model's solution to a plan. Every plan's cost comes from here."""

from dataclasses import replace

import numpy as np

from domes_core.model.build import Model, UnlikelyFlows, is_large, model_for
from domes_core.model.lines import Carried, LineCandidate, LineSize
from domes_core.model.problem import Layout, Place, Problem
from domes_core.model.program import Bases, Program
from domes_core.results.plan import Exchange, Line, Unit
from domes_core.scenario.schema import DAYS, HOURS
from domes_core.sizing.islands import Island, islands
from domes_core.sizing.line_sizes import SizeHolder, chosen_sizes, size_columns
from domes_core.sizing.no_loops import solve_without_waste
from domes_core.sizing.on_site import Traded, fold_trade
from domes_core.sizing.penalties import shortfall_prices
from domes_core.sizing.pieces import Followed, fold_branches, fold_idle, fold_units, pieces
from domes_core.sizing.screening.trees import unlikely_flows
from domes_core.sizing.solution import Decisions, PricedIslands, Solution

NOTHING = 1e-7
"""A size or flow below this is the solver's noise."""


def price(
    problem: Problem, decided: Decisions, like: np.ndarray | None = None, priced: PricedIslands | None = None
) -> Solution | None:
    """The cheapest sizes and operation for this layout and these on/off states, or None if there are none.

    If they cannot meet the CO2 cap, they come as near to it as they can: refuting a cap outright can take minutes.
    `like` is the mixed-integer solution that the decisions come from. Islands among `priced` are not solved again.
    """
    if like is not None and not is_large(problem):
        return solve_model(model_for(problem), decided, like)
    rest, layout, parts = _without_priced(problem, decided, priced) if priced else (problem, decided.layout, [])
    rest, layout, branches = fold_idle(rest, layout, decided.line_sizes)
    demand_kw, followed = fold_units(rest, layout, rest.demand_kw)
    layout = replace(layout, sites=layout.sites.difference(followed))
    traded = fold_trade(rest, layout, demand_kw)
    layout = replace(layout, sites=layout.sites.difference(trade.site for trade in traded.values()))
    rest = rest.with_demands({place: kw for place, kw in demand_kw.items() if place not in traded})
    rest, layout, leaves = fold_branches(rest, layout, decided.line_sizes, two_way=True)
    parts.insert(0, _folded(problem, decided, followed, traded, branches | leaves))
    unlikely = unlikely_flows(problem, decided.layout, decided.drawn)
    bases: Bases = {}
    for piece, built in pieces(rest, layout):
        if (part := solve_model(Model(piece, built), replace(decided, layout=built), None, unlikely, bases)) is None:
            return None
        parts.append(part)
    order = {node.id: n for n, node in enumerate(problem.scenario.nodes)}
    return Solution(
        decided=decided,
        units=tuple(sorted((unit for part in parts for unit in part.units), key=lambda unit: order[unit.node])),
        lines=tuple(line for part in (*parts[1:], parts[0]) for line in part.lines),
        exchanges=tuple(sorted((e for part in parts for e in part.exchanges), key=lambda e: order[e.node])),
        capital_cost=sum(part.capital_cost for part in parts),
        operating_cost=sum(part.operating_cost for part in parts),
        co2_t=sum(part.co2_t for part in parts),
    )


def price_island(problem: Problem, island: Island, on: dict[int, np.ndarray], bases: Bases) -> Solution | None:
    piece = problem.with_demands({place: problem.demand_kw[place] for place in sorted(island.demands)})
    return solve_model(Model(piece, island.layout), Decisions(island.layout, on), bases=bases)


def _without_priced(
    problem: Problem, decided: Decisions, priced: PricedIslands
) -> tuple[Problem, Layout, list[Solution]]:
    """What is left to price, and the solutions of the islands that have been priced with the same states."""
    done = [
        island
        for island in islands(problem, decided.layout)
        if island in priced and all(np.array_equal(on, decided.on[s]) for s, on in priced[island].decided.on.items())
    ]
    met, built = {place for island in done for place in island.demands}, Layout.union(i.layout for i in done)
    layout = replace(decided.layout, sites=decided.layout.sites - built.sites, gates=decided.layout.gates - built.gates)
    rest = problem.with_demands({place: kw for place, kw in problem.demand_kw.items() if place not in met})
    return rest, layout, [priced[island] for island in done]


def _folded(
    problem: Problem,
    decided: Decisions,
    followed: dict[int, Followed],
    traded: dict[Place, Traded],
    branches: dict[int, Carried],
) -> Solution:
    """The part of a plan that needs no solver."""
    routes, sites, ids = problem.routes, problem.sites, [node.id for node in problem.scenario.nodes]
    branches = {r: b for r, b in branches.items() if b.peak_kw > NOTHING or routes[r].required or routes[r].forced}
    lines = []
    for r, branch in branches.items():
        flows = (branch.entering_kw, np.zeros(branch.entering_kw.shape))[:: -1 if branch.backward else 1]
        lines.append(_line(problem, routes[r], branch.peak_kw, branch.size, *flows))
    runs = {s: (unit.size, unit.input_kw, unit.output_kw) for s, unit in followed.items()}
    for trade in traded.values():
        if trade.site is not None and (trade.size > NOTHING or sites[trade.site].required):
            runs[trade.site] = trade.size, {}, trade.output_kw
    units = []
    for s, (size, input_kw, output_kw) in sorted(runs.items()):
        site, outputs = sites[s], dict.fromkeys(sites[s].technology.outputs, output_kw)
        units.append(Unit(ids[site.node], site.technology.name, size, site.existing, input_kw, outputs))
    return Solution(
        decided=decided,
        units=tuple(units),
        lines=tuple(lines),
        exchanges=tuple(Exchange(ids[n], carrier, t.import_kw, t.export_kw) for (n, carrier), t in traded.items()),
        capital_cost=sum(branch.annual_cost for branch in branches.values())
        + sum(sites[s].annual_cost(size) for s, (size, _, _) in runs.items()),
        operating_cost=sum(unit.running_cost for unit in followed.values())
        + sum(trade.operating_cost for trade in traded.values()),
        co2_t=sum(trade.co2_t for trade in traded.values()),
    )


def _line(
    problem: Problem,
    route: LineCandidate,
    kw: float,
    size: LineSize | None,
    forward_kw: np.ndarray,
    backward_kw: np.ndarray,
) -> Line:
    start, end = (problem.scenario.nodes[node].id for node in (route.start, route.end))
    capacity_kw = float(np.clip(kw, route.least, route.most))
    line = Line(route.carrier, route.street, start, end, capacity_kw, route.existing, forward_kw, backward_kw)
    return replace(line, capacity_kw=size.capacity_kw, size=size.name, runs=size.runs) if size else line


def solve_model(
    model: Model,
    decided: Decisions,
    like: np.ndarray | None = None,
    unlikely: UnlikelyFlows | None = None,
    bases: Bases | None = None,
) -> Solution | None:
    """`price`, with nothing folded away. A model without lines starts from the last of its shape among `bases`."""
    cost, excess = model.capital + model.operating, model.columns["excess_co2",].reshape(1)
    cost[excess] = shortfall_prices(model.frame.problem)[1]
    sizes = SizeHolder(model, decided.layout, decided.line_sizes, cost)

    def hold(program: Program) -> None:
        for s, columns in on_columns(model).items():
            if s in decided.layout.sites:
                program.set_bounds(columns, decided.on[s], decided.on[s])
        program.set_bounds(excess, 0, np.inf)
        sizes.hold(program)
        if bases is not None and not decided.layout.routes:
            program.share_basis(bases)

    outcome = solve_without_waste(model, decided.layout, hold, cost, like, sizes.tighten, unlikely)
    return None if outcome.values is None else read_solution(model, decided, outcome.values)


def on_columns(model: Model) -> dict[int, np.ndarray]:
    """By site: where its on/off states are in a solution."""
    return {
        s: columns
        for group in model.frame.groups["site"]
        for s, columns in zip(group.positions, model.columns.get((group.name, "on"), ()), strict=False)
    }


def size_column(model: Model, s: int) -> np.ndarray:
    (group,) = (group for group in model.frame.groups["site"] if s in group.positions)
    return model.columns[group.name, "size"][group.positions.index(s)].reshape(1)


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
    on = {s: values[at].round() for s, at in on_columns(model).items() if s in layout.sites}
    return Decisions(layout, on, chosen_sizes(model, values))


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
            inputs = {c: get(i, group.name, "input", c) for c in technology.takes}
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

    for columns in size_columns(model).values():
        values[columns] = values[columns].round()
    lines, standard = [], chosen_sizes(model, values)
    for group in groups["route"]:
        for i, (position, r) in enumerate(zip(group.positions, group.parts, strict=True)):
            flows = [get(i, group.name, direction) for direction in ("forward", "backward")]
            paid_for = position in decided.layout.routes and (r.forced or r.stands_to_lose)
            if kept(group.name, i, r.required or paid_for, flows):
                lines.append(_line(problem, r, float(get(i, group.name, "size")), standard.get(position), *flows))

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
