"""Each term of a tariff on a case solved by hand. See `tests/cases.py` for the units."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from domes_core import api
from domes_core.errors import AuditError, InfeasibleError, ScenarioError
from domes_core.model.problem import make_problem
from domes_core.results.audit import audit
from domes_core.results.economics import delivered_costs
from domes_core.results.files import read_plan, write_plan
from domes_core.results.reference import reference_case
from domes_core.scenario.schema import Carrier
from domes_core.scenario.tariffs import terms
from domes_core.search import tasks
from domes_core.timeseries.typical_days import cluster_days
from domes_core.views.tables import cost_items
from tests.cases import (
    GAS,
    NOON,
    UNAIDED,
    allows,
    converter,
    daily,
    district,
    hours,
    house,
    needs,
    problem_of,
    sizes,
    solved,
)

BATTERY = {"battery": {"kind": "storage", "carrier": "power", "cost_per_size": 1}}
PV = {"pv": {"kind": "renewable", "output": "power", "availability": "sun", "cost_per_size": 2, "curtailable": True}}
ENGINE = {"engine": converter("gas", "power", 0.25)}
BOILERS = {"gas_boiler": converter("gas", "heat"), "wood_boiler": converter("wood", "heat")}
EVENING = hours((18, 19, 34), rest=10)


def power(price, **more):
    return GAS | {
        "power": {"import_price": price if isinstance(price, str) else daily(price), "everywhere": True, **more}
    }


def fails_audit_without(plan, message, **update):
    """The audit works the figure out from the scenario, so the same plan fails under another."""
    with pytest.raises(AuditError, match=message):
        audit(replace(plan, scenario=plan.scenario.model_copy(update=update)))


def with_power(plan, **keys):
    return plan.scenario.carriers | {"power": Carrier(**plan.scenario.carriers["power"].model_dump() | keys)}


@pytest.mark.parametrize(
    "carriers", [power("price"), power(1, periods=[{"from_hour": 8, "to_hour": 20, "import_price": daily(3)}])]
)
def test_hourly_and_time_of_use_prices(optimum, carriers):
    """Power costs 3 by day and 1 by night: 480. Each of the battery's 100 kWh saves 2 and costs 1."""
    columns = {"price": daily(hours((8, 20, 3), rest=1))}
    plan = optimum(house(BATTERY, needs("power", 10), carriers=carriers, columns=columns), 380)
    assert reference_case(plan).annual_cost == approx(480)
    fails_audit_without(plan, "operating cost", carriers=with_power(plan, import_price=daily(1), periods=()))


def test_periods_follow_the_calendar_and_the_last_one_wins():
    periods = [
        {"from_hour": 22, "to_hour": 6, "import_price": 2},
        {"days": "weekends", "months": [2], "import_price": 3},
    ]
    nodes = {"plain": {}, "own": {"tariffs": {"power": {"import_price": 7}}}}
    nodes["noon"] = {"tariffs": {"power": {"periods": [{"from_hour": 12, "to_hour": 13, "import_price": 9}]}}}
    scenario = district(nodes, carriers={"power": {"import_price": 1, "periods": periods}})
    values = api.check(scenario).values
    plain, own, noon = (terms(scenario, n, "power", values).import_price.reshape(365, 24) for n in scenario.nodes)
    assert plain[0].tolist() == [2] * 6 + [1] * 16 + [2] * 2
    assert (1 + np.flatnonzero((plain == 3).all(axis=1))).tolist() == [34, 35, 41, 42, 48, 49, 55, 56]
    assert (own == 7).all()
    assert noon[0, [0, 11, 12]].tolist() == [2, 1, 9]


def test_typical_days_tell_weekends_from_weekdays_if_the_tariff_does():
    scenario = house({}, needs("power", 10), carriers=power(1, periods=[{"days": "weekends", "import_price": 0}]))
    year = api.check(scenario)
    assert sorted(make_problem(scenario, year, cluster_days(scenario, year, 4)).weight) == [104, 261]


def test_a_peak_charge_pays_for_a_battery(optimum):
    """23 kWh level the evening's 34 kW to 11 all day: 264 + 5 x 11 + 23. Without the battery, 264 + 5 x 34."""
    scenario = house(BATTERY, needs("power", "d"), carriers=power(1, peak_charge=5), columns={"d": EVENING})
    plan = optimum(scenario, 342)
    assert sizes(plan) == approx({("house", "battery"): 23})
    assert reference_case(plan).annual_cost == approx(434)
    assert {item.words: item.annual_cost for item in cost_items(plan)}["Power: peak charge"] == approx(55)
    assert delivered_costs(plan)["power"] * 264 * 365 == approx(342)
    fails_audit_without(plan, "operating cost", carriers=with_power(plan, peak_charge=None))


def test_a_peak_charge_turns_an_engine_on(optimum):
    """20 kW for two hours: 240 of power, 160 of gas, 20 for the engine, 100 for the peak. Without it, 280 + 300."""
    engine = {"engine": converter("gas", "power", 0.25, 1, min_load=0.9)}
    columns = {"d": hours((17, 19, 30), rest=10)}
    plan = optimum(house(engine, needs("power", "d"), carriers=power(1, peak_charge=10), columns=columns), 520)
    assert np.flatnonzero(plan.units[0].on).tolist() == [17, 18]


def test_each_node_pays_for_its_own_peak(optimum):
    """The peaks come at different hours, and the second node's charge is its own: 20 + 5 x 10 + 2 x 10."""
    nodes = {"a": {"demand": needs("power", "a")}, "b": {"demand": needs("power", "b")}}
    nodes["b"]["tariffs"] = {"power": {"peak_charge": 2}}
    columns = {"a": hours((1, 2, 10)), "b": hours((2, 3, 10))}
    optimum(district(nodes, carriers=power(1, peak_charge=5), columns=columns), 90)


@pytest.mark.parametrize(("limit", "cost"), [(6, 720 + 4 * 24), ("limit", 720 + 10 * 4)])
def test_an_import_limit(optimum, limit, cost):
    """Power costs 3 from the grid and 4 from the engine. Without the limit, 720."""
    columns = {"limit": hours((10, 14, 0), rest=50)}
    plan = optimum(house(ENGINE, needs("power", 10), carriers=power(3, max_import_kw=limit), columns=columns), cost)
    fails_audit_without(plan, "above its import limit", carriers=with_power(plan, max_import_kw=5))


def test_an_import_limit_that_cannot_be_kept_is_named():
    with pytest.raises(InfeasibleError, match=r"needs 10 kW of power.*6 kW.*max_import_kw"):
        solved(house({}, needs("power", 10), carriers=power(3, max_import_kw=6)), "evolution", 10)


def test_an_export_limit(optimum):
    """A kWp costs 2 and sells for 4. Without the limit, all 100 are built, for -200."""
    carriers = power(3, export_price=daily(1), max_export_kw=30)
    plan = optimum(house(PV, {}, carriers=carriers, columns={"sun": NOON}), -60)
    fails_audit_without(plan, "above its export limit", carriers=with_power(plan, max_export_kw=29))


def pair(carriers, a, b, streets=(("a", "b", 100),), **network):
    return district({"a": a, "b": b}, streets=streets, carriers=carriers, networks={"power": network})


def test_prices_by_node(optimum):
    """A cable for 100 brings power at 1 from the neighbour. At the house's own price, 720."""
    cheap = {"tariffs": {"power": {"import_price": daily(1)}}}
    plan = optimum(pair(power(3), cheap, {"demand": needs("power", 10)}, cost_per_m=1), 340)
    nodes = tuple(node.model_copy(update={"tariffs": {}}) for node in plan.scenario.nodes)
    fails_audit_without(plan, "operating cost", nodes=nodes)


@pytest.mark.parametrize(("price", "cost", "co2_t"), [(2, 240 + 2 * 87.6, 87.6), (5, 480, 0)])
def test_a_carbon_price(optimum, price, cost, co2_t):
    """Gas costs 240 and emits 87.6 t; wood costs 480."""
    carriers = GAS | {"gas": GAS["gas"] | {"import_co2": 1}, "wood": {"import_price": daily(2), "everywhere": True}}
    plan = optimum(house(BOILERS, needs("heat", 10), carriers=carriers, carbon_price=price), cost)
    assert plan.co2_t == approx(co2_t, abs=1e-6)
    assert reference_case(plan).annual_cost == approx(240 + price * 87.6)
    assert sum(item.annual_cost for item in cost_items(plan)) == approx(cost)
    if co2_t:
        fails_audit_without(plan, "operating cost", carbon_price=0)


def test_grants_for_a_plant_a_line_and_a_connection(optimum):
    """Gas 240; boiler 300 x (0.5 + 0.1 of upkeep); pipe 100 x 0.25; connection 40 x 0.1. Without grants, 710."""
    boiler = converter("gas", "heat", fixed_cost=300, om_share=0.1, grant_share=0.5)
    hub = {"technologies": allows(boiler=50)}
    hub["connections"] = {"gas": {"fixed_cost": 40, "lifetime_years": 1, "grant_share": 0.9}}
    scenario = district(
        {"hub": hub, "house": {"demand": needs("heat", 10)}},
        streets=[("hub", "house", 100)],
        carriers={"gas": {"import_price": daily(1)}, "heat": {}},
        technologies={"boiler": boiler},
        networks={"heat": {"cost_per_m": 1, "grant_share": 0.75}},
    )
    plan = optimum(scenario, 240 + 180 + 25 + 4)
    assert sum(item.investment or 0 for item in cost_items(plan)) == approx(150 + 25 + 4)
    fails_audit_without(
        plan, "capital cost", networks={"heat": scenario.networks["heat"].model_copy(update={"grant_share": 0})}
    )


@pytest.mark.parametrize(("source_c", "cop"), [(34.85, 280 / 28), (0, 280 / 14)])
def test_a_chillers_cop_follows_its_lift(optimum, source_c, cop):
    carnot = {"supply_c": 6.85, "source_c": source_c, "cooling": True, "min_lift_k": 14}
    chiller = converter("power", "cold", outputs={"cold": {"slope": 0.5, "correction": {"carnot": carnot}}})
    optimum(house({"chiller": chiller}, needs("cold", 10), carriers=power(1) | {"cold": {}}), 240 / (0.5 * cop))


def lossy_battery(price, size, rate):
    battery = BATTERY["battery"] | {"charge_efficiency": 0.5, "charge_rate": rate, "discharge_rate": rate}
    allowed = allows(battery={"max_size": size, "existing_size": size})
    keys = {"carriers": power("price"), "columns": {"price": daily(price)}, "allowed": allowed}
    return house({"battery": battery}, needs("power", 10), **keys)


THERE = {"lines": {"power": {"existing_kw": 100, "build": "forbidden"}}}
USER = {"demand": needs("power", 9)}
PAID = {"power": {"import_price": daily(-1)}}
GRID = {"exchange": ["power"]}
BURNING = {
    "a store": (lossy_battery(hours((12, 13, -1), rest=1), 4, 5), 230 - 10 - 8 - 4, "charges and discharges at once"),
    "a two-way line": (
        pair(PAID, GRID, USER, [("a", "b", 100, THERE)], bidirectional=True, loss_per_m=1e-3),
        -240,
        "round a loop",
    ),
    "a ring": (
        district(
            {"a": GRID, "b": USER, "c": {}},
            streets=[(start, end, 100, THERE) for start, end in ("ab", "bc", "ca")],
            carriers=PAID,
            networks={"power": {"loss_per_m": 1e-3}},
        ),
        -240,
        "round a loop",
    ),
    "the outside grid": (
        pair(power(-1, export_price=daily(-1)), {}, USER, [("a", "b", 100, THERE)], loss_per_m=1e-3),
        -240,
        "round a loop",
    ),
}


def unguarded(scenario, monkeypatch):
    """The optimum of the linear equations alone."""
    monkeypatch.setattr("domes_core.sizing.no_loops._Graph.loops", lambda *_: iter(()))
    problem = problem_of(scenario)
    return tasks.solve_mixed(problem, None, tasks.Limits()).found.plan(problem)


@pytest.mark.parametrize("case", BURNING)
def test_a_negative_price_burns_nothing(optimum, case, tmp_path, monkeypatch):
    """The store takes 8 kWh at noon and gives 4 back. The user's 9 kW are 10 kW before the line's loss."""
    scenario, cost, message = BURNING[case]
    optimum(scenario, cost)
    burning = unguarded(scenario, monkeypatch)
    assert burning.annual_cost < cost - 1
    with pytest.raises(AuditError, match=message):
        audit(burning)
    write_plan(replace(burning, waste_checked=False, never_burns=False), tmp_path)
    assert read_plan(tmp_path).annual_cost == burning.annual_cost


@pytest.mark.parametrize("method", ["exact", "evolution"])
def test_a_store_may_take_turns_at_a_negative_price(method):
    """Five hours pay 1 and the rest nothing. The store draws 10, 10, -10, 10 and 10 kW; left full, only 20 kWh."""
    plan = solved(lossy_battery(hours((0, 5, -1)), 10, 1), method, 40)
    assert plan.annual_cost == approx(-50 - 30)


@pytest.mark.parametrize("method", ["exact", "evolution"])
def test_a_surplus_that_could_only_be_burnt_is_named(method):
    """The panel's 1 kW has no other way to go."""
    store = {"battery": BATTERY["battery"] | {"charge_efficiency": 0.5}}
    panel = {"pv": PV["pv"] | {"availability": 1, "curtailable": False}}
    allowed = allows(pv={"max_size": 1, "existing_size": 1}, battery=10)
    with pytest.raises(InfeasibleError, match="nowhere to go"):
        solved(house(store | panel, {}, carriers={"power": {}}, allowed=allowed), method, 20)


def engine_and_tank(**more):
    """A kWh of gas costs 1, and gives half a kWh each of heat and of power, which sells for 4 a kWh."""
    outputs = {"power": {"slope": 0.5}, "heat": {"slope": 0.5}}
    tank = {"kind": "storage", "carrier": "heat", "charge_efficiency": 0.8, "cost_per_size": 0.01}
    carriers = GAS | {
        "power": {"export_price": daily(4), "everywhere": True},
        "air": {"export_price": 0, "everywhere": True},
    }
    plants = {"engine": converter("gas", "power", cost=1, outputs=outputs), "tank": tank, **more}
    return house(plants, needs("heat", 10), carriers=carriers)


@pytest.mark.parametrize("method", ["exact", "evolution", pytest.param("paper", marks=pytest.mark.slow)])
def test_no_tank_is_built_to_be_rid_of_heat_at_once_or_in_turns(method):
    """The engine follows the heat: 10 kW cost 10, and each of its 240 kWh earns 4 - 2."""
    plan = solved(engine_and_tank(), method, 10)
    assert (plan.annual_cost, sizes(plan)) == (approx(10 - 480), approx({("house", "engine"): 10}))


def test_a_cooler_is_the_way_to_be_rid_of_heat():
    """The engine runs at its 100 kW, and 90 kW of cooler cost 9."""
    plan = solved(engine_and_tank(cooler=converter("heat", "air", cost=0.1)), "evolution", 20, tuning=UNAIDED)
    assert plan.annual_cost == approx(100 + 9 - 4800)


def test_the_audit_refuses_burning_at_ordinary_prices_but_a_stored_plan_still_opens(tmp_path, monkeypatch):
    burning = unguarded(engine_and_tank(), monkeypatch)
    with pytest.raises(AuditError, match="charges and discharges at once"):
        audit(burning)
    write_plan(replace(burning, never_burns=False), tmp_path)
    assert read_plan(tmp_path).annual_cost == burning.annual_cost < -1000


RICH = {"tariffs": {"power": {"import_price": 0.5, "export_price": 0.4}}}


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        (house({}, {}, carriers=power(365, export_price=2)), "sells for 2 EUR/kWh but costs 1,"),
        (
            house({}, {}, carriers=power(365, export_price=0.5, periods=[{"months": [3], "import_price": -1}])),
            "sells for 0.5 EUR/kWh on 1 March at 00:00 but costs -1",
        ),
        (house({}, {}, carriers=power(365, export_price=0.9, export_co2=1), carbon_price=200), "1.1 EUR.*carbon price"),
        (pair(power(36.5, export_price=0), {}, RICH), "sells for 0.4 EUR/kWh at node b but costs 0.1 at node a"),
        (pair(power(1), {}, RICH), r"Node b \(tariffs.power.export_price\).*cannot be sold"),
        (pair(power(1), {}, {"tariffs": {"powr": {}}}), "no carrier 'powr'"),
        (house({}, {}, carriers=power(1, max_import_kw=-1)), "max_import_kw"),
    ],
)
def test_a_tariff_that_cannot_be_is_refused(scenario, message):
    with pytest.raises(ScenarioError, match=message):
        api.check(scenario)


def test_nodes_that_no_line_can_join_may_have_any_prices(optimum):
    optimum(pair(power(36.5, export_price=0), USER, RICH, streets=()), 9 * 876)


def test_a_co2_credit_above_the_factor_is_refused_only_where_it_could_be_farmed():
    scenario = house({}, USER["demand"], carriers=power(1, export_price=0, import_co2=0.3, export_co2=0.5))
    assert solved(scenario).annual_cost == approx(216)
    for call in (lambda: api.solve(scenario, co2_cap_t=1, workers=1), lambda: api.pareto(scenario, workers=1)):
        with pytest.raises(ScenarioError, match="would meet any CO2 cap"):
            call()
