"""A house whose what-if studies can be worked out by hand, in the units of `tests.cases`.

It needs 10 kW of warmth all day: 240 kWh. A burner costs 10 a kW and burns fuel at 1 a kWh: 100 + 240 = 340 a year.
A pump costs 25 a kW and makes 3 kWh of a kWh of power at 1.5: 250 + 120 = 370 a year. Fuel emits 1 t for each of
its 240 kWh a day, and power none.
"""

from functools import cache

import pytest

from domes_core.studies import runner
from tests.cases import InlineExecutor, allows, converter, daily, district, needs, solved


def house(**more):
    keys = {
        "carriers": {
            "fuel": {"import_price": daily(1), "import_co2": daily(1000), "everywhere": True},
            "power": {"import_price": daily(1.5), "everywhere": True},
            "warmth": {},
        },
        "technologies": {"burner": converter("fuel", "warmth", 1, 10), "pump": converter("power", "warmth", 3, 25)},
        "nodes": {"house": {"demand": needs("warmth", 10), "technologies": allows(burner=50, pump=50)}},
    }
    return district(**keys | more)


@cache
def house_plan():
    return solved(house())


class _Inline(InlineExecutor):
    def __init__(self, slots):
        pass

    def close(self):
        pass


@pytest.fixture(autouse=True)
def inline(monkeypatch):
    """Studies start no processes."""
    monkeypatch.setattr(runner, "LocalExecutor", _Inline)
