"""A small heat network, worked out by hand. Each kW of flat demand takes 24 kWh on the one day that stands for all.

            plant --100 m-- j1 --100 m-- j2 --300 m-- j3       Main Street, Main Street, Far Lane
                            |10 m        |10 m        |10 m
                            a 20 kW      b 10 kW      c 5 kW

On its own, a building pays 500 + 10 a kW for a boiler and 24 a kW for gas: a 1,180, b 840, c 670.
Connected, it pays 100 for a substation, and the plant 5 a kW for its size and 12 a kW for wood, besides a fixed 200.
A metre of pipe costs 2. So connecting gains a 1,180 - 100 - 340 - 20 = 720, b 550, and c 465, before the mains.
"""

from functools import cache

from tests.cases import allows, converter, daily, district, needs, solved

KW = {"a": 20, "b": 10, "c": 5}


def lanes(*, far=None, main=None, plant=None, network=None, wood_fixed=200, **nodes):
    """`far` and `main` are the `lines` of those streets, `plant` the technologies of the plant site."""
    own = allows(boiler=100, substation=100)
    places = {"plant": {"technologies": plant or allows(wood_boiler=1000)}, "j1": {}, "j2": {}, "j3": {}}
    places |= {
        name: {"demand": needs("heat", kw), "technologies": own} | nodes.get(name, {}) for name, kw in KW.items()
    }
    main_street, far_lane = (
        {"name": name, "lines": {"mains": lines or {}}} for name, lines in (("Main Street", main), ("Far Lane", far))
    )
    scenario = district(
        places,
        streets=[
            ("plant", "j1", 100, main_street), ("j1", "j2", 100, main_street), ("j2", "j3", 300, far_lane),
            ("j1", "a", 10), ("j2", "b", 10), ("j3", "c", 10),
        ],
        carriers={
            "gas": {"import_price": daily(1), "everywhere": True},
            "wood": {"import_price": daily(0.5), "everywhere": True},
            "mains": {},
            "heat": {},
        },
        technologies={
            "boiler": converter("gas", "heat", cost=10, fixed_cost=500),
            "substation": converter("mains", "heat", fixed_cost=100),
            "wood_boiler": converter("wood", "mains", cost=5, fixed_cost=wood_fixed),
            "peak_boiler": converter("gas", "mains", cost=5),
        },
        networks={"mains": network or {"cost_per_m": 2}},
    )  # fmt: skip
    north = {"a": "j1", "b": "j2", "c": "j3"}
    lon = {node.id: node.lon for node in scenario.nodes}
    moved = (
        n.model_copy(update={"lon": lon[north[n.id]], "lat": 45.0003}) if n.id in north else n for n in scenario.nodes
    )
    return scenario.model_copy(update={"nodes": tuple(moved)})


@cache
def lanes_plan():
    """It connects a and b, for 200 + 17 x 30 + 2 x 100 + 2 x 220 = 1,350, and c has its boiler, for 670."""
    return solved(lanes())
