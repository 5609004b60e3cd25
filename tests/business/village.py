"""A network small enough to work out by hand, at 10 % interest.

Houses a and b need 10 and 30 kW all year: 87,600 and 262,800 kWh. The main loses 2 kW, so the plant makes 42 kW, from
as much gas at 5 ct: 18,396 EUR a year. House c has no pipe, and a boiler.

The plant costs 8,000 + 42 x 1,000 = 50,000 EUR, with 2 % upkeep. The main costs 200 m x 100 = 20,000, the service
pipes 2 x 50 m x 100 = 10,000, and the substations 2 x 3,000 + 40 x 100 = 10,000. That is 90,000 EUR.

A boiler costs 5,000 + 500 a kW, with 1 % upkeep, and burns 1.25 kWh of gas at a house's 8 ct for each kWh.
"""

import numpy as np

from domes_core.results.audit import audit
from domes_core.results.plan import Exchange, Line, Plan, Unit
from domes_core.timeseries.year import hourly_year
from tests.cases import allows, converter, district, needs

SOLD_KWH, FUEL = 350_400, 18_396


def village(years=2, plant_years=None, **more):
    """Everything lasts `years`, unless the plant has a lifetime of its own."""
    life = {"lifetime_years": years}
    plant = converter("gas", "mains", 1, 1000, fixed_cost=8000, om_share=0.02, lifetime_years=plant_years or years)
    houses = {
        name: {"demand": needs("heat", kw), "technologies": allows(substation=50, boiler=50), "address": address}
        for name, kw, address in (("a", 10, "Mill Lane 1"), ("b", 30, "Mill Lane 2"), ("c", 5, "Hill Road 9"))
    }
    hub = {"technologies": allows(plant=100), "tariffs": {"gas": {"import_price": 0.05}}}
    return district(
        {"hub": hub, "fork": {}, **houses},
        streets=[("hub", "fork", 200, {"name": "Mill Lane"}), ("fork", "a", 50), ("fork", "b", 50), ("fork", "c", 900)],
        interest_rate=0.1,
        carriers={"gas": {"import_price": 0.08, "import_co2": 0.2, "everywhere": True}, "mains": {}, "heat": {}},
        technologies={
            "plant": plant,
            "substation": converter("mains", "heat", 1, 100, fixed_cost=3000, **life),
            "boiler": converter("gas", "heat", 0.8, 500, fixed_cost=5000, om_share=0.01, **life),
        },
        networks={"mains": {"sizes": SIZES, **life}},
        **more,
    )


SIZES = [
    {"name": "thin", "capacity_kw": 30, "cost_per_m": 100, "loss_w_m": 0},
    {"name": "thick", "capacity_kw": 60, "cost_per_m": 100, "loss_w_m": 10},
]


def village_plan(years=2, plant_years=None, **more):
    def kw(value):
        return np.full((1, 24), float(value))

    def annuity(years):
        return 0.1 / (1 - 1.1**-years)

    scenario = village(years, plant_years, **more)
    units = (
        Unit("hub", "plant", 42, 0, {"gas": kw(42)}, {"mains": kw(42)}),
        Unit("a", "substation", 10, 0, {"mains": kw(10)}, {"heat": kw(10)}),
        Unit("b", "substation", 30, 0, {"mains": kw(30)}, {"heat": kw(30)}),
        Unit("c", "boiler", 5, 0, {"gas": kw(6.25)}, {"heat": kw(5)}),
    )
    lines = (
        Line("mains", 0, "hub", "fork", 60, 0, kw(42), kw(0), "thick"),
        Line("mains", 1, "fork", "a", 30, 0, kw(10), kw(0), "thin"),
        Line("mains", 2, "fork", "b", 30, 0, kw(30), kw(0), "thin"),
    )
    exchanges = (Exchange("hub", "gas", kw(42), kw(0)), Exchange("c", "gas", kw(6.25), kw(0)))
    capital = 50_000 * annuity(plant_years or years) + 47_500 * annuity(years) + 1000 + 75
    plan = Plan(scenario, hourly_year(scenario), (1,) * 365, units, lines, exchanges, capital, FUEL + 4380, 84.534)
    audit(plan)
    return plan
