"""Tiny districts, and ways to solve them without starting processes.

Unless a case says otherwise, interest is 0, everything lasts one year, and one day stands for all 365. So a cost per
size is its annual cost, and the price `daily(x)` makes each kWh of that day cost x a year.
"""

import time
from concurrent.futures import Future
from dataclasses import replace
from random import Random

import numpy as np

from domes_core import api
from domes_core.model.problem import make_problem
from domes_core.scenario.schema import Scenario, Tables
from domes_core.search.methods.choose import Method, plan_of, search
from domes_core.search.settings import DEFAULTS
from domes_core.search.state import Budget, SearchState
from domes_core.timeseries.typical_days import day_map


def daily(price):
    return price / 365


def hours(*spans, rest=0.0):
    """A day from (first hour, end hour, value) spans."""
    day = np.full(24, float(rest))
    for first, end, value in spans:
        day[first:end] = value
    return day


GAS = {"gas": {"import_price": daily(1), "everywhere": True}, "heat": {}}
POWER = {"power": {"import_price": daily(3), "everywhere": True}}
NOON = hours((10, 14, 1))


def district(nodes, *, streets=(), columns=None, days=(1,) * 365, **top):
    """`nodes` maps ids to their keys. A column of 24 values repeats every day; `flat` is always there, and 1."""
    columns = {"flat": np.ones(24), **(columns or {})}
    for group in ("technologies", "networks"):
        top[group] = {name: {"lifetime_years": 1} | spec for name, spec in top.get(group, {}).items()}
    return Scenario.model_validate(
        {
            "format": 1,
            "interest_rate": 0,
            "series": "series.csv",
            "time": {"day_map": "days.csv"},
            "nodes": [
                {"id": name, "lon": 11 + i / 1000, "lat": 45, **keys} for i, (name, keys) in enumerate(nodes.items())
            ],
            "streets": [
                {"from": start, "to": end, "length_m": length, **(more[0] if more else {})}
                for start, end, length, *more in streets
            ],
            "tables": Tables({name: np.resize(np.asarray(v, float), 8760) for name, v in columns.items()}, tuple(days)),
            **top,
        }
    )


def converter(source, made, slope=1.0, cost=0.0, **more):
    outputs = more.pop("outputs", {made: {"slope": slope}})
    return {"kind": "converter", "input": source, "outputs": outputs, "rated_on": made, "cost_per_size": cost, **more}


def needs(carrier, kw):
    """A flat demand, or that of a column."""
    return {carrier: {"shape": kw} if isinstance(kw, str) else {"shape": "flat", "annual_mwh": kw * 8.76}}


def allows(**sizes):
    return {name: size if isinstance(size, dict) else {"max_size": size} for name, size in sizes.items()}


def house(technologies, demand, **top):
    """One building in which every technology is allowed up to 100."""
    allowed = top.pop("allowed", allows(**dict.fromkeys(technologies, 100)))
    return district({"house": {"demand": demand, "technologies": allowed}}, technologies=technologies, **top)


def problem_of(scenario, co2_cap_t=None):
    year = api.check(scenario)
    return make_problem(scenario, year, day_map(scenario, year), co2_cap_t or scenario.co2_cap_t)


class InlineExecutor:
    slots = 1

    def share(self, value):
        return value

    def submit(self, function, *arguments):
        future = Future()
        future.set_result(function(*arguments))
        return future

    def news(self):
        return []


def scheduled(**changes):
    return replace(DEFAULTS, schedule=replace(DEFAULTS.schedule, **changes))


UNAIDED = scheduled(small_binaries=-1)
"""Without the whole MILP, which would solve a small district beside the search."""


def run_inline(problem, method="exact", evaluations=10**6, tuning=DEFAULTS, **settings):
    run = SearchState(problem, InlineExecutor(), Budget(time.monotonic(), np.inf, evaluations), settings=tuning)
    search(run, Method(method, **settings))
    return run


def solved(scenario, method="exact", evaluations=10**6, **settings):
    return plan_of(run_inline(problem_of(scenario), method, evaluations, **settings))


def sizes(plan):
    return {(unit.node, unit.technology): unit.size for unit in plan.units}


def random_district(seed, nodes=4, switched=True, days=(1,) * 365):
    """A hub, a grid connection and some buildings, with random prices, losses, limits and things that exist."""
    rng, noise = Random(seed), np.random.default_rng(seed)
    between = rng.uniform
    sun = np.maximum(np.sin((np.arange(24) - 6) * np.pi / 12), 0)
    columns = {
        "sun": np.concatenate([sun * between(0.2, 0.8) for _ in range(5)]),
        "heat": noise.uniform(0.3, 1, 120),
        "power": noise.uniform(0.3, 1, 120),
    }
    engine = {"electricity": {"slope": 0.4, "offset_kw": -2 * switched}, "heat": {"slope": 0.5}}
    life = {"lifetime_years": 20}
    technologies = {
        "pv": {
            "kind": "renewable",
            "output": "electricity",
            "availability": "sun",
            "cost_per_size": between(700, 2500),
            "curtailable": rng.random() < 0.5,
            **life,
        },
        "boiler": converter("gas", "heat", 0.9, between(50, 150), fixed_cost=between(1000, 9000), **life),
        "pump": converter(
            "electricity", "heat", between(2, 3.5), between(200, 900), fixed_cost=between(0, 9000), **life
        ),
        "engine": converter(
            "gas",
            "electricity",
            cost=between(600, 1800),
            outputs=engine,
            min_load=0.6 * switched,
            fixed_cost=between(0, 30000),
            **life,
        ),
        "tank": {
            "kind": "storage",
            "carrier": "heat",
            "loss_per_hour": rng.choice((0.001, 0.04)),
            "charge_efficiency": rng.choice((1, 0.9)),
            "cost_per_size": between(20, 250),
            "fixed_cost": 1000,
            **life,
        },
    }
    places = {"hub": {"exchange": ["electricity"], "technologies": allows(engine=150, boiler=400, tank=400)}}
    streets = []
    for i in range(1, nodes):
        own = allows(boiler={"max_size": 200, "existing_size": rng.choice((0, 0, 30))}, pump=100, pv=between(10, 80))
        places[f"b{i}"] = {
            "demand": {
                "heat": {"shape": "heat", "annual_mwh": between(100, 500)},
                "electricity": {"shape": "power", "annual_mwh": between(50, 300)},
            },
            "technologies": own,
        }
        streets.append((rng.choice(list(places)[:-1]), f"b{i}", between(30, 300)))
    streets.append(("hub", f"b{nodes - 1}", between(100, 400)))
    return district(
        places,
        streets=streets,
        columns=columns,
        days=days,
        interest_rate=0.05,
        carriers={
            "electricity": {"import_price": between(0.15, 0.35), "export_price": between(0, 0.08), "import_co2": 0.35},
            "gas": {"import_price": between(0.05, 0.12), "import_co2": 0.2, "everywhere": True},
            "heat": {},
        },
        technologies=technologies,
        networks={
            "electricity": {
                "bidirectional": True,
                "cost_per_m": between(20, 60),
                "cost_per_kw_m": 0.01,
                "loss_per_m": 5e-5,
                "lifetime_years": 40,
            },
            "heat": {
                "users_feed_in": rng.random() < 0.3,
                "cost_per_m": between(50, 400),
                "cost_per_kw_m": 0.2,
                "loss_per_m": between(0, 1e-4),
                "lifetime_years": 40,
            },
        },
    )
