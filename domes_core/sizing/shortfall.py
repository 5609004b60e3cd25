"""Explain why no plan exists, by letting the whole model miss its demand and finding the least that it must miss."""

import time

import numpy as np

from domes_core.errors import Fault
from domes_core.model.build import Model, model_for
from domes_core.model.market import Market
from domes_core.model.problem import Problem
from domes_core.model.program import Program
from domes_core.scenario.schema import HOURS
from domes_core.scenario.wording import figure, node_fault, when
from domes_core.sizing.no_loops import Switches
from domes_core.sizing.pricing import decisions
from domes_core.sizing.solution import Decisions

NOTHING_KW = 1e-5
LOSS_WEIGHT = 20


def diagnose(problem: Problem, seconds: float) -> list[Fault] | Decisions | None:
    """Proof that no plan exists, or the decisions of one that does, or None if time ran out. The cap is left aside."""
    deadline = time.monotonic() + seconds
    model = model_for(problem)
    slack = np.concatenate(
        [np.empty(0, int), *(c.ravel() for k, c in model.columns.items() if k[0] in ("unmet", "surplus"))]
    )
    cost = np.zeros(len(model.capital))
    cost[slack] = 1
    for key, nodes in model.frame.parts.items():
        if key[0] == "unmet":  # Buildings go short before a line's standing loss does.
            lines = [(n, key[1]) not in problem.demand_kw for n in nodes]
            cost[model.columns[key][lines]] = LOSS_WEIGHT

    def loosen(program: Program) -> None:
        program.set_bounds(np.append(slack, model.columns["excess_co2",]), 0, np.inf)

    outcome = model.solve_linear(None, loosen, deadline - time.monotonic(), cost)
    if outcome.values is not None and outcome.bound > NOTHING_KW:
        return _faults(model, outcome.values, whole=False)
    program = model.program(cost=cost)
    loosen(program)
    program.configure(mip_rel_gap=0.05)
    switches = Switches(model, program)
    while (outcome := program.solve_with_care(deadline - time.monotonic())).values is not None:
        if outcome.bound > NOTHING_KW or not switches.forbid(outcome.values):
            break
    if outcome.values is not None and outcome.bound > NOTHING_KW:
        return _faults(model, outcome.values, whole=True)
    return None if outcome.values is None or outcome.objective > NOTHING_KW else decisions(model, outcome.values)


def _faults(model: Model, values: np.ndarray, whole: bool) -> list[Fault]:
    problem, faults = model.frame.problem, []
    for key, nodes in model.frame.parts.items():
        if key[0] in ("unmet", "surplus"):
            for n, kw in zip(nodes, values[model.columns[key]], strict=True):
                if kw.sum() > NOTHING_KW / 100:
                    faults.append(
                        _unmet(problem, n, key[1], kw, whole) if key[0] == "unmet" else _surplus(problem, n, key[1], kw)
                    )
    return faults


def _worst(problem: Problem, kw: np.ndarray) -> tuple[tuple[int, ...], str]:
    row, hour = (int(i) for i in np.unravel_index(kw.argmax(), kw.shape))
    return (row, hour), when((problem.days[row] - 1) * HOURS + hour)


def _limited(market: Market, side: str) -> bool:
    return side in market.sides and side not in market.unlimited


def _unmet(problem: Problem, n: int, carrier: str, kw: np.ndarray, whole: bool) -> Fault:
    scenario, node = problem.scenario, problem.scenario.nodes[n]
    at, moment = _worst(problem, kw)
    if (n, carrier) not in problem.demand_kw:
        lacking = (
            f"The {carrier} lines that meet here lose {figure(kw[at])} kW on {moment}, which nothing can make good."
        )
        mend = "Allow a plant that can feed them, or a larger one, or do not force these lines."
        return node_fault(node, "technologies", lacking, mend)
    needed = problem.demand_kw[n, carrier][at]
    here = [s.technology.name for s in problem.sites if s.node == n and carrier in s.technology.outputs]
    makers = [t.name for t in problem.technologies if t.name not in here and t.conversion and carrier in t.outputs]
    ways = [f"allow {' or '.join(makers)} there"] if makers else []
    if whole:
        ways.append(f"allow a store for {carrier} or lower a minimum load, since the plants cannot follow this demand")
    elif here:
        ways.append(f"raise the largest size (max_size) of its {' or '.join(here)}")
    if carrier in node.connections:
        ways.append("raise the limit of its grid connection (max_kw)")
    limited = sorted({gate.carrier for g, gate in enumerate(problem.gates) if _limited(problem.market(g), "import")})
    if limited:
        ways.append(f"raise the limit on buying {' or '.join(limited)} (max_import_kw)")
    if carrier in scenario.networks:
        ways.append(f"allow a larger plant or line on the {carrier} network that can reach it")
    ways += [f"lower the least renewable share of the {name} network" for name in problem.rules.min_share]
    ways += [
        f"allow a second plant at each plant site of the {name} network, as backup"
        for name in sorted(problem.rules.backup)
    ]
    mend = ", or ".join(ways or [f"add a technology that makes {carrier}"])
    lacking = (
        f"It needs {figure(needed)} kW of {carrier} on {moment}, but the plan that comes closest brings it "
        f"{figure(max(needed - kw[at], 0))} kW. Over the year it lacks {figure(problem.weight @ kw.sum(axis=1))} kWh."
    )
    return node_fault(node, f"demand.{carrier}", lacking, f"{mend[0].upper()}{mend[1:]}.")


def _surplus(problem: Problem, n: int, carrier: str, kw: np.ndarray) -> Fault:
    at, moment = _worst(problem, kw)
    return node_fault(
        problem.scenario.nodes[n],
        "technologies",
        f"{figure(kw[at])} kW of its renewable {carrier} has nowhere to go on {moment}.",
        "Mark the technology as curtailable, or allow a store or an export (max_export_kw) that it can reach.",
    )
