"""Districts with standard pipes. See `tests/cases.py` for the units: a flat kW of gas costs 24 a year."""

from random import Random

import numpy as np

from tests.cases import GAS, allows, converter, daily, district, needs

TABLE = [
    {"name": "S", "capacity_kw": 10, "cost_per_m": 1, "loss_w_m": 10},
    {"name": "M", "capacity_kw": 20, "cost_per_m": 2, "loss_w_m": 20},
    {"name": "L", "capacity_kw": 40, "cost_per_m": 3, "loss_w_m": 30},
]
"""Over 100 m they cost 100, 200 and 300, and lose 1, 2 and 3 kW."""
HUB = {"technologies": allows(plant=500)}


def piped(users, streets, network=None, carriers=None, technologies=None, **top):
    """A hub whose plant makes heat from gas at no loss and no cost, and users with their flat kW or their own keys."""
    nodes = {name: user if isinstance(user, dict) else {"demand": needs("heat", user)} for name, user in users.items()}
    return district(
        {"hub": HUB} | nodes,
        streets=streets,
        carriers=GAS | (carriers or {}),
        technologies={"plant": converter("gas", "heat"), **(technologies or {})},
        networks={"heat": {"sizes": TABLE} | (network or {})},
        **top,
    )


def one_street(kw, street=None, **more):
    return piped({"a": kw}, [("hub", "a", 100, street or {})], **more)


def with_substations(users, streets, **top):
    """Each user may have a substation, at 5 and 1 a kW, or a boiler that takes 3 kWh of gas for one of heat."""
    own = {"technologies": allows(substation=99, boiler=99)}
    nodes = {name: {"demand": needs("heat", kw), **own, **more} for name, (kw, more) in users.items()}
    return district(
        {"hub": HUB} | nodes,
        streets=streets,
        carriers=GAS | {"mains": {}},
        technologies={
            "plant": converter("gas", "mains"),
            "substation": converter("mains", "heat", cost=1, fixed_cost=5),
            "boiler": converter("gas", "heat", 1 / 3),
        },
        networks={"mains": {"sizes": TABLE}},
        **top,
    )


def random_village(seed, houses=5, cheap_boilers=False):
    """Houses along streets with a loop, with random prices, a random table of pipes, and two shapes of demand.

    With `cheap_boilers`, it often pays to have one beside a substation, so that a smaller pipe will do.
    """
    rng, noise = Random(seed), np.random.default_rng(seed)
    between, capacity, price, table = rng.uniform, 0.0, 0.0, []
    for i in range(rng.randint(2, 4)):
        capacity, price = capacity + between(10, 40), price + between(0.3, 1.5)
        table.append({"name": f"P{i}", "capacity_kw": capacity, "cost_per_m": price, "loss_w_m": between(3, 12)})
    nodes, streets = {"hub": {"technologies": allows(base=300, peak=300)}}, []
    for i in range(houses):
        demand = {"heat": {"shape": rng.choice(("one", "other")), "annual_mwh": between(30, 150)}}
        streets.append((rng.choice(list(nodes)[-3:]), f"h{i}", between(20, 160)))
        nodes[f"h{i}"] = {"demand": demand, "technologies": allows(substation=60, boiler=60)}
    streets.append(("hub", f"h{houses - 1}", between(80, 250)))
    return district(
        nodes,
        streets=streets,
        columns={name: noise.uniform(0.2, 1, 24) for name in ("one", "other")},
        carriers=GAS | {"mains": {}, "chips": {"import_price": daily(between(0.2, 0.5)), "everywhere": True}},
        technologies={
            "base": converter("chips", "mains", 0.85, between(4, 9), fixed_cost=between(0, 100)),
            "peak": converter("gas", "mains", 0.9, 0.5, fixed_cost=between(0, 20)),
            "substation": converter("mains", "heat", 0.98, 0.5, fixed_cost=between(5, 40)),
            "boiler": converter(
                "gas",
                "heat",
                between(0.6, 0.9) + 0.9 * (not cheap_boilers),
                2,
                fixed_cost=between(10, 60) + 250 * (not cheap_boilers),
            ),
        },
        networks={"mains": {"sizes": table, "bidirectional": seed % 3 == 2, "loss_per_m": between(0, 1e-4)}},
    )
