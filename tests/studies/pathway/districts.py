"""Districts with stages, and ways to plan them without starting processes."""

from random import Random
from unittest import mock

import numpy as np

from domes_core.results.pathway.check import check_pathway
from domes_core.results.pathway.path import Pathway
from domes_core.studies.pathway.handover import with_connections
from domes_core.studies.pathway.pricing import next_problem
from domes_core.studies.pathway.schedule import schedule_folded, schedule_whole
from domes_core.studies.pathway.stage_problems import stage_problems
from tests.cases import allows, converter, district, hours, needs, plan_of, run_inline

LOAD = hours((6, 12, 1.0), rest=0.3)


def checked(scenario, plans):
    path = Pathway(scenario, plans)
    check_pathway(path)
    return path


def whole(scenario):
    return checked(scenario, schedule_whole(stage_problems(scenario), np.inf, 0).plans)


def folded(scenario):
    """As a large district is planned."""
    stages = stage_problems(scenario)
    guide = plan_of(run_inline(stages.problems[-1]))
    found = [schedule_folded(stages, tree, 60, 0).plans for tree in (None, guide)]
    return min((checked(scenario, plans) for plans in found if plans), key=lambda path: path.discounted_cost)


def dived(scenario):
    with mock.patch("domes_core.studies.pathway.solving.FEW_CHOICES", 0):
        return folded(scenario)


def in_turn(scenario):
    """Each stage's proven optimum for its own year."""
    stages, plans = stage_problems(scenario), ()
    for _ in scenario.stages:
        plans = (*plans, with_connections(plan_of(run_inline(next_problem(stages, plans))), plans))
    return checked(scenario, plans)


def home(until_year, kw=10):
    boiler = {"max_size": kw, "existing_size": kw, "until_year": until_year, "build": "forbidden"}
    return {"demand": needs("heat", kw), "technologies": allows(boiler=boiler, pump=100, substation=100)}


def street_case(homes, streets, stages, **top):
    """Without interest. A 10 kW home pays 1,000 a year for gas, 5,000 for a pump, or 1,200 on the network."""
    per_kw_year = 1 / 8760
    life = {"lifetime_years": 20}
    sizes = [
        {"name": "small", "capacity_kw": 10, "cost_per_m": 100},
        {"name": "big", "capacity_kw": 20, "cost_per_m": 120},
    ]
    keys = {
        "carriers": {
            "gas": {"import_price": 100 * per_kw_year, "import_co2": 0.2, "everywhere": True},
            "power": {"import_price": 200 * per_kw_year, "everywhere": True},
            "chips": {"import_price": 120 * per_kw_year, "everywhere": True},
            "mains": {},
            "heat": {},
        },
        "technologies": {
            "boiler": converter("gas", "heat", **life),
            "pump": converter("power", "heat", fixed_cost=60_000, **life),
            "substation": converter("mains", "heat", **life),
            "plant": converter("chips", "mains", **life),
        },
        "networks": {"mains": {"sizes": sizes, "lifetime_years": 20}},
    }
    nodes = {"hub": {"technologies": allows(plant={"max_size": 100, "existing_size": 100})}, **homes}
    return district(nodes, streets=streets, stages=stages, **keys | top)


def random_path(seed, homes=3):
    """A plant site, and homes whose boilers wear out, with changing prices, and a pace and a cap or none."""
    rng = Random(seed)
    between = rng.uniform
    nodes = {"hub": {"technologies": allows(plant=400, peaker=400)}}
    streets = []
    for i in range(homes):
        old = {"max_size": 90, "existing_size": 90, "until_year": rng.randint(2027, 2041), "build": "forbidden"}
        streets.append((*rng.sample([rng.choice(list(nodes)), f"h{i}"], 2), between(30, 120)))
        demand = {"heat": {"shape": "load", "annual_mwh": between(60, 250)}}
        nodes[f"h{i}"] = {"demand": demand, "technologies": allows(boiler=old, pump=90, substation=90)}
    streets.append(("hub", f"h{homes - 1}", between(100, 200)))
    stages = [
        {
            "year": 2030 + 5 * t,
            "import_prices": {"gas": between(0.8, 1.2) + 0.3 * t},
            "technology_costs": {"pump": 1 - between(0, 0.15) * t},
            "demands": {"heat": between(0.85, 1.1)},
            "max_new_line_m": rng.choice((None, between(80, 200))),
        }
        for t in range(3)
    ]
    stages[1]["co2_cap_t"] = rng.choice((None, between(20, 60)))
    stages[0]["max_investment"] = rng.choice((None, between(250_000, 350_000)))
    sizes = [(50, 400, 8), (110, 480, 11), (300, 640, 15)]
    return district(
        nodes,
        streets=streets,
        stages=stages,
        columns={"load": LOAD},
        interest_rate=0.04,
        carriers={
            "gas": {"import_price": 0.08, "import_co2": 0.2, "everywhere": True},
            "power": {"import_price": between(0.2, 0.3), "everywhere": True},
            "chips": {"import_price": between(0.025, 0.05), "everywhere": True},
            "mains": {},
            "heat": {},
        },
        technologies={
            "boiler": converter("gas", "heat", 0.9, lifetime_years=20),
            "pump": converter("power", "heat", 3, between(400, 900), fixed_cost=6000, lifetime_years=10),
            "substation": converter("mains", "heat", 1, 90, fixed_cost=5000, lifetime_years=25, om_share=0.01),
            "plant": converter(
                "chips", "mains", 0.85, 500, fixed_cost=between(2e4, 9e4), lifetime_years=25, om_share=0.02
            ),
            "peaker": converter("gas", "mains", 0.9, 60, fixed_cost=4000, lifetime_years=10),
        },
        networks={
            "mains": {
                "lifetime_years": 40,
                "sizes": [{"name": f"{kw}", "capacity_kw": kw, "cost_per_m": c, "loss_w_m": w} for kw, c, w in sizes],
            }
        },
    )
