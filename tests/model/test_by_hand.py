"""Each family of equations on a case solved by hand. See `tests/cases.py` for the units."""

import numpy as np
import pytest
from pytest import approx

from domes_core.search.methods.choose import plan_of
from tests.cases import (
    GAS,
    NOON,
    POWER,
    allows,
    converter,
    daily,
    district,
    hours,
    house,
    needs,
    problem_of,
    run_inline,
    sizes,
)


def test_annuity_and_maintenance(optimum):
    """At 10 % over 2 years the annuity is 0.121 / 0.21. With neither, the boiler would cost 600 a year."""
    boiler = converter("gas", "heat", 0.5, 100, fixed_cost=200, lifetime_years=2, om_share=0.05)
    scenario = house({"boiler": boiler}, needs("heat", 10), carriers=GAS, interest_rate=0.1)
    plan = optimum(scenario, 1200 * (0.121 / 0.21 + 0.05) + 480)
    assert plan.operating_cost == approx(480)


def test_fixed_cost_decides(optimum):
    """The good boiler burns 240 and the poor one 480. Without its fixed cost of 300, the good one would win."""
    boilers = {"good": converter("gas", "heat", 1, fixed_cost=300), "poor": converter("gas", "heat", 0.5, 1)}
    assert sizes(optimum(house(boilers, needs("heat", 10), carriers=GAS), 490)) == approx({("house", "poor"): 10})


def test_largest_size(optimum):
    """6 kW from the good boiler and 4 from the poor: 144 + 192 + 10. Without the limit, 250."""
    boilers = {"good": converter("gas", "heat", 1, 1), "poor": converter("gas", "heat", 0.5, 1)}
    optimum(house(boilers, needs("heat", 10), carriers=GAS, allowed=allows(good=6, poor=100)), 346)


@pytest.mark.parametrize(("curtailable", "size", "cost"), [(False, 10, 20 + 3 * 190), (True, 20, 40 + 3 * 160)])
def test_renewable_output_must_go_somewhere(optimum, curtailable, size, cost):
    """Two hours give 1 kW a kWp and six give 0.5. Above 10 kWp the first two have more than the demand."""
    pv = {"kind": "renewable", "output": "power", "availability": "sun", "cost_per_size": 2, "curtailable": curtailable}
    columns = {"sun": hours((8, 16, 0.5), (11, 13, 1))}
    plan = optimum(house({"pv": pv}, needs("power", 10), carriers=POWER, columns=columns), cost)
    assert sizes(plan) == approx({("house", "pv"): size})


def test_export(optimum):
    """A kWp costs 2 and sells for 4, so all 100 are built: 200 + 600 - 360. Without export, 620."""
    pv = {"kind": "renewable", "output": "power", "availability": "sun", "cost_per_size": 2}
    carriers = {"power": POWER["power"] | {"export_price": daily(1)}}
    optimum(house({"pv": pv}, needs("power", 10), carriers=carriers, columns={"sun": NOON}), 440)


def test_every_output_is_used(optimum):
    """Heat demand holds the engine at 4 kW of power: 240 of gas and 432 bought. Dumping heat would give 600."""
    engine = converter("gas", "power", outputs={"power": {"slope": 0.4}, "heat": {"slope": 0.5}})
    optimum(house({"engine": engine}, needs("heat", 5) | needs("power", 10), carriers=GAS | POWER), 672)


def test_offset_is_paid_only_while_on(optimum):
    """For 4 hours, 10 = 0.5 x 24 - 2. With no offset 80, and if it were always on 176."""
    boiler = converter("gas", "heat", outputs={"heat": {"slope": 0.5, "offset_kw": -2}})
    plan = optimum(house({"boiler": boiler}, needs("heat", "d"), carriers=GAS, columns={"d": 10 * NOON}), 96)
    assert plan.units[0].on.tolist() == [NOON.tolist()]


def test_minimum_load(optimum):
    """The big boiler cannot go down to 2 kW, so the dear one runs for 12 hours: 120 + 48 + 12. Else 154."""
    boilers = {"big": converter("gas", "heat", 1, 1, min_load=0.5), "dear": converter("gas", "heat", 0.5, 1)}
    columns = {"d": hours((0, 12, 10), rest=2)}
    plan = optimum(house(boilers, needs("heat", "d"), carriers=GAS, columns=columns), 180)
    assert sizes(plan) == approx({("house", "big"): 10, ("house", "dear"): 2})


def test_carnot_cop(optimum):
    """At 320 K, lifts of 40 K and 80 K give COPs of 4 and 2: 3 x (30 + 60). With no correction, 1440."""
    heat = {"slope": 0.5, "correction": {"carnot": {"supply_c": 46.85, "source_c": "air"}}}
    pump = converter("power", "heat", outputs={"heat": heat})
    columns = {"air": hours((0, 12, 6.85), rest=-33.15)}
    optimum(house({"pump": pump}, needs("heat", 10), carriers=POWER | {"heat": {}}, columns=columns), 270)


def test_several_inputs(optimum):
    """Oil gives heat for 0.5 in the morning and gas for 1 after: 60 + 120. On gas alone, 240."""
    boiler = converter(
        ["gas", "oil"], "heat", outputs={"heat": {"slope": {"gas": 1, "oil": 0.5}}}, min_load=0.1, cost=1
    )
    carriers = GAS | {"oil": {"import_price": "oil", "everywhere": True}}
    columns = {"oil": daily(hours((0, 12, 0.25), rest=2))}
    optimum(house({"boiler": boiler}, needs("heat", 10), carriers=carriers, columns=columns), 190)


def battery_case(columns=None, **spec):
    """Power costs 1 in hour 10 and 50 otherwise, and 8 kWh are needed in hour 12. A kWh of store costs 1."""
    store = {"kind": "storage", "carrier": "power", "cost_per_size": 1, **spec}
    columns = {"price": daily(hours((10, 11, 1), rest=50)), "d": hours((12, 13, 8)), **(columns or {})}
    carriers = {"power": {"import_price": "price", "everywhere": True}}
    return house({"store": store}, needs("power", "d"), carriers=carriers, columns=columns)


@pytest.mark.parametrize(
    ("spec", "size", "bought"),
    [
        ({}, 8, 8),
        ({"charge_rate": 0.5}, 16, 8),
        ({"discharge_rate": 0.25}, 32, 8),
        ({"charge_efficiency": 0.5, "charge_rate": 2}, 8, 16),
        ({"discharge_efficiency": 0.8}, 10, 10),
        ({"loss_per_hour": 0.2}, 12.5, 12.5),
    ],
)
def test_store(optimum, spec, size, bought):
    assert sizes(optimum(battery_case(**spec), size + bought)) == approx({("house", "store"): size})


def test_store_loss_follows_a_series(optimum):
    """Half is lost in hour 11 and none in hour 12. With no correction the loss would be 0.25 twice."""
    optimum(battery_case({"cold": hours((11, 12, 2))}, loss_per_hour=0.25, loss_correction="cold"), 32)


def seasons(days, **store):
    """A kWp gives 4 kWh on each of the first 73 days. On the other 292, 1 kWh is needed, which would cost 5 to buy."""
    summer = np.repeat(np.arange(365) < 73, 24)
    columns = {"sun": np.resize(NOON, 8760) * summer, "d": np.resize(hours((20, 21, 1)), 8760) * ~summer}
    technologies = {
        "pv": {"kind": "renewable", "output": "power", "availability": "sun", "cost_per_size": 100},
        "pit": {"kind": "storage", "carrier": "power", "cost_per_size": 1, **store},
    }
    carriers = {"power": {"import_price": 5, "everywhere": True}}
    allowed = allows(pv=100, pit=1000)
    return house(technologies, needs("power", "d"), carriers=carriers, columns=columns, days=days, allowed=allowed)


def test_a_store_carries_summer_into_winter(optimum):
    """1 kWp and 292 kWh. If days were not linked, all would be bought, for 1460."""
    plan = optimum(seasons((1,) * 73 + (200,) * 292), 392)
    assert plan.units[1].midnight_kwh[[0, 73, 364]] == approx([0, 292, 1])


def test_with_all_days_the_true_content_is_bounded(tmp_path):
    """Half is lost in hour 11, after the store gave 8 kWh in hour 0. Eq. 23 would let it use only half its content."""
    columns = {"price": hours((23, 24, 0.001), rest=50), "d": hours((0, 1, 8)), "cold": hours((11, 12, 1))}
    store = {"kind": "storage", "carrier": "power", "cost_per_size": 1, "loss_per_hour": 0.5, "loss_correction": "cold"}
    carriers = {"power": {"import_price": "price", "everywhere": True}}
    scenario = house({"store": store}, needs("power", "d"), carriers=carriers, columns=columns, days=range(1, 366))
    plan = plan_of(run_inline(problem_of(scenario)))
    assert plan.annual_cost == approx(8 + 365 * 8 * 0.001)


def network(street=None, network=None, far=None, hub=None, columns=None):
    """A boiler 100 m from a house that needs 8 kW. Gas costs 1, and the house's own boiler burns 4 kWh for one."""
    return district(
        {
            "hub": {"technologies": allows(good=100), **(hub or {})},
            "house": {"demand": needs("heat", 8), "technologies": allows(poor=100), **(far or {})},
        },
        streets=[street or ("house", "hub", 100)],
        carriers=GAS,
        technologies={"good": converter("gas", "heat", 1), "poor": converter("gas", "heat", 0.25)},
        networks={"heat": {"cost_per_m": 1, "cost_per_kw_m": 0.1, **(network or {})}},
        columns=columns,
    )


def test_a_line_is_sized_before_its_losses(optimum):
    """10 kW are sent for 8 to arrive: 240 + 100 + 100. With no loss, 372."""
    (line,) = optimum(network(network={"loss_per_m": 0.002}), 440).lines
    assert (line.start, line.end, line.capacity_kw) == ("hub", "house", approx(10))


def test_line_loss_follows_a_series(optimum):
    """The loss is 20 % for 6 hours and nothing after: 60 + 144 + 200."""
    optimum(network(network={"loss_per_m": 0.001, "loss_correction": "cold"}, columns={"cold": hours((0, 6, 2))}), 404)


@pytest.mark.parametrize(
    ("ends", "route", "cost"),
    [
        (("house", "hub"), {}, 372),
        (("house", "hub"), {"cost_factor": 2}, 192 + 360),
        (("house", "hub"), {"cost_factor": 4}, 768),
        (("house", "hub"), {"cost_factor": 9, "build": "forced"}, 768 + 900),
        (("house", "hub"), {"build": "forbidden"}, 768),
        (("hub", "house"), {"existing_kw": 5}, 192 + 30),
        (("hub", "house"), {"existing_kw": 5, "build": "forbidden"}, 120 + 288),
        (("house", "hub"), {"existing_kw": 5}, 768),
    ],
)
def test_what_the_planner_says_of_a_line(optimum, ends, route, cost):
    """A new line costs 180 and saves 576. What exists is free, and flows from `from` to `to`."""
    optimum(network(street=(*ends, 100, {"lines": {"heat": route}})), cost)


@pytest.mark.parametrize(("two_way", "cost"), [(True, 10 + 8), (False, 10 + 8 + 12 * 8 * 3)])
def test_direction(optimum, two_way, cost):
    """Each of two nodes has free power for the 12 hours in which the other needs 8 kW. A two-way line is paid once."""
    technologies = {
        half: {"kind": "renewable", "output": "power", "availability": half, "cost_per_size": 0}
        for half in ("am", "pm")
    }
    nodes = {
        "east": {"technologies": allows(am=1), "demand": needs("power", "pm")},
        "west": {"technologies": allows(pm=1), "demand": needs("power", "am")},
    }
    scenario = district(
        nodes,
        streets=[("east", "west", 10)],
        carriers=POWER,
        technologies=technologies,
        networks={"power": {"bidirectional": two_way, "cost_per_m": 1, "cost_per_kw_m": 0.1}},
        columns={"am": hours((0, 12, 8)), "pm": hours((12, 24, 8))},
    )
    optimum(scenario, cost)


@pytest.mark.parametrize(("feed_in", "cost"), [(True, 24 + 372), (False, 24 + 768)])
def test_users_may_be_kept_from_feeding_in(optimum, feed_in, cost):
    optimum(network(network={"users_feed_in": feed_in}, hub={"demand": needs("heat", 1)}), cost)


def test_a_user_passes_flow_on(optimum):
    """Two lines of 10 m, and 2 kW from the hub. If the first house blocked the way, no plan would exist."""
    scenario = district(
        {
            "hub": {"technologies": allows(b=9)},
            "near": {"demand": needs("heat", 1)},
            "far": {"demand": needs("heat", 1)},
        },
        streets=[("hub", "near", 10), ("near", "far", 10)],
        carriers=GAS,
        technologies={"b": converter("gas", "heat")},
        networks={"heat": {"users_feed_in": False, "cost_per_m": 1}},
    )
    optimum(scenario, 48 + 20)


@pytest.mark.parametrize(
    ("site", "cost"),
    [
        ({}, 240 + 100 + 20),
        ({"existing_size": 4}, 240 + 12),
        ({"existing_size": 30}, 240),
        ({"existing_size": 4, "build": "forbidden"}, 96 + 288),
        ({"build": "forbidden"}, 480),
        ({"min_size": 50}, 240 + 100 + 100),
        ({"min_size": 90}, 480),
        ({"min_size": 90, "build": "forced"}, 240 + 100 + 180),
    ],
)
def test_what_the_planner_says_of_a_plant(optimum, site, cost):
    """The good boiler halves the gas, for 100 and 2 a kW. Enlarging pays for the added kW alone."""
    boilers = {"good": converter("gas", "heat", 1, 2, fixed_cost=100), "poor": converter("gas", "heat", 0.5)}
    allowed = allows(good={"max_size": 100, **site}, poor=100)
    optimum(house(boilers, needs("heat", 10), carriers=GAS, allowed=allowed), cost)


@pytest.mark.parametrize(
    ("offer", "cost"),
    [({"fixed_cost": 100, "cost_per_kw": 5}, 720 + 150), ({"fixed_cost": 300}, 960), ({"max_kw": 4}, 288 + 576)],
)
def test_a_grid_connection_may_be_chosen(optimum, offer, cost):
    """Power costs 3 from the grid and 4 from the engine. With a free connection, 720."""
    node = {"demand": needs("power", 10), "technologies": allows(engine=100)}
    scenario = district(
        {"house": node | {"connections": {"power": {"lifetime_years": 1, **offer}}}},
        carriers=GAS | {"power": {"import_price": daily(3)}},
        technologies={"engine": converter("gas", "power", 0.25)},
    )
    optimum(scenario, cost)


def test_co2_cap(optimum):
    """Gas alone costs 240 and emits 87.6 t. A quarter of that leaves 60 kWh a day of gas, and 180 of wood at 2."""
    carriers = {
        "gas": GAS["gas"] | {"import_co2": 1},
        "wood": {"import_price": daily(2), "everywhere": True},
        "heat": {},
    }
    boilers = {"gas_boiler": converter("gas", "heat"), "wood_boiler": converter("wood", "heat")}
    assert optimum(house(boilers, needs("heat", 10), carriers=carriers, co2_cap_t=21.9), 420).co2_t == approx(21.9)


def test_exports_are_credited_with_co2(optimum):
    """A kWp costs 2, earns nothing and is credited 1.46 t. Reaching -14.6 t takes 10; without the credit, no plan."""
    pv = {"kind": "renewable", "output": "power", "availability": "sun", "cost_per_size": 2}
    carriers = {"power": {"export_price": 0, "export_co2": 1, "everywhere": True}}
    optimum(house({"pv": pv}, {}, carriers=carriers, columns={"sun": NOON}, co2_cap_t=-14.6), 20)


def test_nothing_to_do(optimum):
    assert optimum(district({"field": {}}), 0).units == ()
