"""A retrofit that is small enough to work out by hand. Interest is 0, and the home needs 100 kW in every hour.

| Case | Builds | EUR a year | t a year |
|---|---|---|---|
| As it stands | | 876 MWh of gas: 87,600 | 175.2 |
| Retrofit | 40 kW of heat pump | 2,000 + electricity 17,520 + gas 52,560 = 72,080 | 35.04 + 105.12 = 140.16 |
| From scratch | That, and 60 kW of boiler and pipe | 72,080 + 8,000 / 20 + 16,000 / 40 = 72,880 | 140.16 |
| Retrofit, half the CO2 | That, and 40 kW on wood | 72,080 + 400 + 350.4 MWh x 50 = 90,000 | 70.08 |
| Retrofit, no CO2 | 100 kW on wood | 1,000 + 131,400 = 132,400 | 0 |

What exists would cost 12,000 for the boiler and 20,000 for the pipe: 600 + 500 = 1,100 a year.
"""

import numpy as np

from domes_core.scenario.schema import Scenario, Tables

HOSTILE = "<img src=x onerror=alert(1)> **é** %{x} $a$"
FRONT = [(72_080, 140.16), (90_000, 70.08), (132_400, 0)]


def _plant(fuel, slope, cost, **more):
    figures = {"cost_per_size": cost, "lifetime_years": 20, "rated_on": "heat", **more}
    return {"kind": "converter", "input": fuel, "outputs": {"heat": {"slope": slope}}, **figures}


def district(*, boiler_kw=100, home="home", pump="heat_pump", **more):
    sites = {"boiler": {"max_size": 200, "existing_size": boiler_kw}, "wood_boiler": {"max_size": 100}}
    needs = {"demand": {"heat": {"shape": "flat"}}, "technologies": {pump: {"max_size": 40}}}
    stated = {
        "format": 1,
        "name": "A home and a boiler house",
        "interest_rate": 0,
        "series": "hourly.csv",
        "time": {"typical_days": 1},
        "carriers": {
            "gas": {"import_price": 0.1, "import_co2": 0.2, "everywhere": True},
            "electricity": {"import_price": 0.2, "import_co2": 0.4, "everywhere": True},
            "wood": {"import_price": 0.15, "everywhere": True},
            "heat": {},
        },
        "technologies": {
            "boiler": _plant("gas", 1, 100, fixed_cost=2000),
            pump: _plant("electricity", 4, 1000),
            "wood_boiler": _plant("wood", 1, 200),
        },
        "networks": {"heat": {"cost_per_m": 100, "cost_per_kw_m": 1, "lifetime_years": 40}},
        "nodes": [
            {"id": "plant", "lon": 11.89, "lat": 45.41, "technologies": sites},
            {"id": home, "lon": 11.891, "lat": 45.4102, **needs},
        ],
        "streets": [{"from": "plant", "to": home, "length_m": 100, "lines": {"heat": {"existing_kw": 100}}}],
        "tables": Tables({"flat": np.full(8760, 100.0)}),
    }
    return Scenario.model_validate(stated | more)


def seasonal_kw():
    """From about 20 kW in summer to under 100 in winter, and no two days alike."""
    days = 55 + 30 * np.cos(2 * np.pi * np.arange(365) / 365) + np.random.RandomState(1).uniform(-10, 10, 365)
    return days.repeat(24)


def seasonal(**more):
    """The retrofit with that demand, which a few typical days only come near."""
    return district(tables=Tables({"flat": seasonal_kw()}), time={"typical_days": 3}, **more)
