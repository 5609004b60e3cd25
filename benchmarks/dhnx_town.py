"""DHNx, oemof's heat network optimiser, and DOMES on the same town and the same HiGHS: cost over time.

    python -m benchmarks.dhnx_town SCENARIO REFERENCE [--time-limit S] [--domes-limit S]

The scenario has one plant, flat heat demands at dead ends, and perhaps a boiler in each building that costs only its
fuel, as topotherm's town has. REFERENCE is its best known cost in EUR a year. Needs `pip install ".[benchmark]"`.

DHNx states the model, with its own pipe component, one time step, and the smallest pipe limit that excludes no plan.
HiGHS solves it with its defaults, but for one thread and a gap of `NEAR_EUR`. DHNx rates a pipe at its outlet and DOMES
at its inlet, so each of its layouts is priced again as DOMES would price it. Its clock counts CPU seconds, without
reading the town or writing results. That of DOMES is the wall time of the whole command.
"""

import argparse
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import highspy
import numpy as np
import pandas as pd

import domes_core
from benchmarks.search import measure
from domes_core import api
from domes_core.model.problem import Problem, UnitCandidate, make_problem
from domes_core.timeseries.typical_days import day_map

NEAR_EUR = 100
"""A cost this close to the reference has reached it."""


class Town:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.demand_kw = {node: float(kw.max()) for (node, _), kw in problem.demand_kw.items()}
        (plant,) = (site for site in problem.sites if site.node not in self.demand_kw)
        boilers = [site for site in problem.sites if site.node in self.demand_kw]
        if any(np.ptp(kw) for kw in problem.demand_kw.values()) or len(boilers) not in (0, len(self.demand_kw)):
            raise SystemExit("Demands must be flat, and every building or none must have a boiler.")
        self.plant, self.plant_price = plant.node, self._price(plant)
        self.own_price = self._price(boilers[0]) if boilers else np.inf
        self.names = {n: f"forks-{n}" for n in range(len(problem.scenario.nodes))}
        self.names |= {n: f"consumers-{n}" for n in self.demand_kw} | {self.plant: f"producers-{self.plant}"}

    def _price(self, site: UnitCandidate) -> float:
        """EUR a year for each kW."""
        conversion, (fuel,) = site.technology.conversion, site.technology.inputs
        price = self.problem.markets[fuel].import_price * conversion.per_kw(fuel)[fuel]
        return float((self.problem.weight @ price).sum())

    def cost(self, laid: Iterable[tuple[int, int]]) -> float:
        """Of the tree that these pipes make, each given by its two ends. Pipes that lead to no one are left out."""
        laid, leaving = set(laid), defaultdict(list)
        for route in sorted(self.problem.routes, key=lambda route: route.length_m):
            leaving[route.start] += [route] * ((route.start, route.end) in laid)
        order, feeding = [self.plant], {self.plant: None}
        for node in order:
            for route in leaving[node]:
                if feeding.setdefault(route.end, route) is route:
                    order.append(route.end)
        drawn_kw = defaultdict(float, {node: kw for node, kw in self.demand_kw.items() if node in feeding})
        cost = sum(kw * self.own_price for node, kw in self.demand_kw.items() if node not in feeding)
        for route in (feeding[node] for node in reversed(order[1:])):
            if drawn_kw[route.end]:
                carried = route.carry(np.full((1, 1), drawn_kw[route.end]))
                drawn_kw[route.start] += carried.peak_kw
                cost += carried.annual_cost
        return cost + drawn_kw[self.plant] * self.plant_price


def dhnx_model(town: Town) -> Any:
    import dhnx
    from oemof import solph

    streets = list({route.street: route for route in town.problem.routes}.values())
    network, pipe = dhnx.network.ThermalNetwork(), max(streets, key=lambda route: route.length_m)
    for kind in ("forks", "consumers", "producers"):
        nodes = [node for node, name in town.names.items() if name.startswith(kind)]
        network.components[kind] = pd.DataFrame({"lat": 0.0, "lon": 0.0}, index=nodes)
    network.components["consumers"]["P_heat_max"] = pd.Series(town.demand_kw)
    ends = [(r.end, r.start) if r.start in town.demand_kw else (r.start, r.end) for r in streets]
    network.components["pipes"] = pd.DataFrame(
        [(town.names[start], town.names[end], r.length_m) for (start, end), r in zip(ends, streets, strict=True)],
        columns=["from_node", "to_node", "length"],
    )
    needed_kw = sum(town.demand_kw.values()) + sum(route.standing_kw for route in streets)
    pipes = {
        "label_3": "pipe",
        "nonconvex": 1,
        "l_factor": (1 - pipe.efficiency.min()) / pipe.length_m,
        "l_factor_fix": pipe.standing_kw / pipe.length_m,
        "cap_max": needed_kw / np.prod([route.efficiency.min() for route in streets]),
        "cap_min": 0,
        "capex_pipes": pipe.cost_per_size / pipe.length_m,
        "fix_costs": pipe.fixed_cost / pipe.length_m,
    }
    bus = {"label_2": "heat", "excess": 0, "shortage": 0}
    own = {"shortage": 1, "shortage costs": town.own_price} if town.own_price < np.inf else {}
    options = {
        "consumers": {"bus": bus | own, "demand": {"label_2": "heat", "nominal_capacity": 1}},
        "producers": {"bus": bus, "source": {"label_2": "heat", "variable_costs": town.plant_price}},
        "network": {"pipes": pipes},
    }
    tables = {part: {name: pd.DataFrame([row]) for name, row in rows.items()} for part, rows in options.items()}
    return solph.Model(dhnx.optimization.optimization_models.setup_optimise_investment(network, tables).es)


def run_dhnx(town: Town, seconds: float) -> tuple[list[tuple[float, float, float]], float, float]:
    """Each solution's time, objective and cost; then the time at the end, and HiGHS's bound."""
    began, highs, solutions = time.process_time(), highspy.Highs(), []
    model = dhnx_model(town)
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": float(NEAR_EUR)}.items():
        highs.setOptionValue(name, value)
    with tempfile.TemporaryDirectory() as folder:
        path, symbols = model.write(f"{folder}/town.lp")
        highs.readModel(path)
    column = {name: i for i, name in enumerate(highs.getLp().col_names_)}
    symbol, laid = model.solutions.symbol_map[symbols].byObject, {}
    for (pipe, outlet, _), status in model.InvestmentFlowBlock.invest_status.items():
        ends = (int(bus.label.tag4.split("-")[1]) for bus in (*pipe.inputs, outlet))
        laid[tuple(ends)] = column[symbol[id(status)]]

    def note(event: Any) -> None:
        values = np.array(event.data_out.mip_solution)
        chosen = [ends for ends, i in laid.items() if values[i] > 0.5]
        solutions.append((time.process_time() - began, event.data_out.objective_function_value, chosen))

    print(f"DHNx has built its model after {time.process_time() - began:.0f} s", flush=True)
    highs.cbMipImprovingSolution.subscribe(note)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(time.process_time() - began > seconds))
    highs.run()
    used_s = time.process_time() - began
    return [(s, stated, town.cost(chosen)) for s, stated, chosen in solutions], used_s, highs.getInfo().mip_dual_bound


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenario", type=Path)
    parser.add_argument("reference", type=float)
    parser.add_argument("--time-limit", type=float, default=200, help="CPU seconds for DHNx")
    parser.add_argument("--domes-limit", type=float, default=30, help="seconds for DOMES; 0 leaves it out")
    arguments = parser.parse_args()
    scenario, reference = domes_core.load(arguments.scenario), arguments.reference
    year = api.check(scenario)
    town = Town(make_problem(scenario, year, day_map(scenario, year)))
    solutions, used_s, bound = run_dhnx(town, arguments.time_limit)
    for seconds, stated, cost in solutions:
        print(f"DHNx {seconds:5.0f} s: {cost:,.0f} EUR a year ({cost - reference:+,.0f}); its objective {stated:,.0f}")
    reached_s = next((seconds for seconds, _, cost in solutions if cost <= reference + NEAR_EUR), None)
    verdict = f"reached the reference after {reached_s:.0f} s" if reached_s else "did not reach the reference"
    print(f"DHNx {verdict}, and ended after {used_s:.0f} s with the bound {bound:,.0f}", flush=True)
    if arguments.domes_limit:
        ours = measure(arguments.scenario, "evolution", arguments.domes_limit)
        found = "no plan" if ours.cost is None else f"{ours.cost:,.0f} EUR a year ({ours.cost - reference:+,.0f})"
        print(f"DOMES {ours.wall_s:4.0f} s: {found}")
        if ours.cost is not None and ours.cost <= reference + NEAR_EUR:
            print(f"DOMES is {'' if reached_s else 'more than '}{(reached_s or used_s) / ours.wall_s:.1f} times sooner")


if __name__ == "__main__":
    main()
