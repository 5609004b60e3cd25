"""Districts at the edges of what planners bring, and what must hold for any district."""

import json
from random import Random

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

from domes_core.exports.files import FORMATS, contents
from domes_core.exports.svg_map import svg_map
from domes_core.results.audit import audit
from domes_core.scenario.schema import Scenario
from domes_core.search.methods.choose import plan_of
from domes_core.timeseries.year import hourly_year
from domes_core.ui.map.scenes import plan_scene
from tests.cases import GAS, UNAIDED, allows, converter, district, needs, problem_of, run_inline, solved

BOILERS = {"central": converter("gas", "heat", 1, 1), "own": converter("gas", "heat", 0.5, 1)}
HUB = {"technologies": allows(central=1e6)}


def user(kw=10):
    return {"demand": needs("heat", kw), "technologies": allows(own=1e6)}


def heated(nodes, *streets, cost_per_m=1):
    """A kW costs 25 from a central boiler and 49 from the building's own."""
    networks = {"heat": {"cost_per_m": cost_per_m}}
    return district(nodes, streets=streets, carriers=GAS, technologies=BOILERS, networks=networks)


def across_the_date_line():
    """At 17 degrees south, 0.001 degrees of longitude are 106.49 m on the WGS84 ellipsoid."""
    nodes = {"hub": HUB | {"lon": 179.9995, "lat": -17}, "a": user() | {"lon": -179.9995, "lat": -17}}
    return heated(nodes, ("hub", "a", None))


ODD = {
    "one node": (heated({"a": user()}), 490),
    "no streets": (heated({"hub": HUB, "a": user(), "b": user()}), 980),
    "no demand": (heated({"hub": HUB, "a": {}}, ("hub", "a", 100)), 0),
    "two islands": (
        heated({"hub": HUB, "a": user(), "far": HUB, "b": user()}, ("hub", "a", 100), ("far", "b", 300)),
        350 + 490,
    ),
    "parallel streets": (heated({"hub": HUB, "a": user()}, ("hub", "a", 100), ("a", "hub", 60), ("hub", "a", 90)), 310),
    "a loop": (
        heated({"hub": HUB, "a": user(), "b": user()}, ("hub", "a", 100), ("a", "b", 50), ("b", "hub", 120)),
        650,
    ),
    "zero lengths": (heated({"hub": HUB, "j": {}, "a": user()}, ("hub", "j", 0), ("j", "a", 0)), 250),
    "watts": (heated({"hub": HUB, "a": user(0.001)}, ("hub", "a", 100)), 0.049),
    "watts that pay for a pipe": (heated({"hub": HUB, "a": user(0.002)}, ("hub", "a", 100), cost_per_m=1e-4), 0.06),
    "hundreds of megawatts": (heated({"hub": HUB, "a": user(5e5)}, ("hub", "a", 100)), 12_500_100),
    "watts beside megawatts": (
        heated({"hub": HUB, "a": user(3e5), "b": user(0.005)}, ("hub", "a", 100), ("a", "b", 100)),
        7_500_100.245,
    ),
    "the date line": (across_the_date_line(), 356.49),
}


@pytest.mark.parametrize("case", ODD)
def test_an_odd_district_gets_its_optimum(case):
    scenario, cost = ODD[case]
    problem = problem_of(scenario)
    for method in ("exact", "evolution"):
        assert plan_of(run_inline(problem, method, 30, UNAIDED)).annual_cost == approx(cost, rel=2e-5, abs=1e-9), method


@pytest.mark.parametrize("case", ["no demand", "zero lengths", "the date line"])
def test_an_odd_district_can_be_handed_over(case):
    plan = solved(ODD[case][0])
    files = {suffix: contents(plan, suffix) for suffix in FORMATS}
    assert b"nan" not in files[".geojson"].lower()
    kinds = [feature["geometry"]["type"] for feature in json.loads(files[".geojson"])["features"]]
    assert sum(kind.endswith("LineString") for kind in kinds) >= len(plan.lines)


def test_a_plan_across_the_date_line_is_drawn_in_one_piece():
    plan = solved(across_the_date_line())
    assert [node["at"][1] for node in plan_scene(plan.scenario, None)["nodes"]] == approx([179.9995, 180.0005])
    assert svg_map(plan)["scale"]["words"] == "20 m"


def test_the_southern_hemisphere_has_its_sun_in_january_and_its_cold_in_july():
    cycle = [1, 0.87, 0.5, 0, -0.5, -0.87, -1, -0.87, -0.5, 0, 0.5, 0.87]
    weather = {"lon": 147.3, "lat": -42.9, "temperature_c": [12 + 6 * x for x in cycle]}
    weather["irradiation_kwh_m2"] = [115 + 70 * x for x in cycle]
    pv = {"kind": "renewable", "output": "heat", "availability": "pv_yield", "cost_per_size": 1}
    home = {"demand": {"heat": {"profile": "residential_heat", "annual_mwh": 10}}}
    scenario = district({"home": home}, weather=weather, carriers=GAS, technologies={"pv": pv})
    year = hourly_year(scenario)
    heat, sun = year.demand_kw(scenario.nodes[0].demand["heat"]), year.values("pv_yield")
    january, july = slice(0, 744), slice(4344, 5088)
    assert heat[july].sum() > 2 * heat[january].sum() and sun[january].sum() > 1.3 * sun[july].sum()
    assert sun.sum() > 0.8 * 12 * 115  # Panels that faced south would yield far less.


def any_district(seed):
    """Two to four nodes, any streets between them, any scale, and any of the terms of a tariff."""
    rng = Random(seed)
    between, maybe = rng.uniform, lambda keys, odds=0.3: keys if rng.random() < odds else {}
    scale = 10 ** between(-2, 4)
    life = {"lifetime_years": 20}

    def plant(cost):
        return {"cost_per_size": between(0.5, 2) * cost, "fixed_cost": between(0, 500) * scale, **life}

    technologies = {
        "boiler": converter("gas", "heat", 0.9) | plant(100),
        "pump": converter("power", "heat", between(2, 4)) | plant(500) | maybe({"grant_share": 0.4}),
        "pv": {"kind": "renewable", "output": "power", "availability": "sun", "curtailable": True} | plant(1000),
        "battery": {"kind": "storage", "carrier": "power", "charge_efficiency": 0.9} | plant(200),
    }
    nodes = {}
    for name in "abcd"[: rng.randint(2, 4)]:
        demand = {c: {"shape": c, "annual_mwh": between(5, 50) * scale} for c in ("heat", "power")}
        offered = {key: between(5, 50) * scale for key in technologies if rng.random() < 0.6}
        nodes[name] = maybe({"demand": demand}, 0.8) | {"technologies": allows(**offered | {"boiler": 100 * scale})}
        nodes[name] |= maybe({"tariffs": {"power": {"import_price": between(0.1, 0.4), "peak_charge": 30}}})
    power = {"import_price": between(0.1, 0.4), "export_price": 0.05, "import_co2": 0.3, "everywhere": True}
    power |= maybe({"peak_charge": between(10, 150)}) | maybe({"max_export_kw": 2 * scale})
    power |= maybe({"periods": [{"from_hour": 17, "to_hour": 21, "import_price": 0.6}]})
    line = {"cost_per_m": between(1, 20) * scale, "cost_per_kw_m": 0.1, "loss_per_m": 1e-4, **life}
    columns = {c: [between(0.2, 1) for _ in range(24)] for c in ("heat", "power")}
    return district(
        nodes,
        streets=[(*rng.sample(list(nodes), 2), rng.choice((0, 40, 200))) for _ in range(rng.randint(0, 4))],
        columns=columns | {"sun": [0.6 * (8 <= hour < 16) for hour in range(24)]},
        interest_rate=0.04,
        carriers={"gas": {"import_price": 0.09, "import_co2": 0.2, "everywhere": True}, "heat": {}, "power": power},
        technologies=technologies,
        networks={"heat": line | maybe({"users_feed_in": False}), "power": line | {"bidirectional": True}},
        **maybe({"carbon_price": 100}),
    )


def renamed_and_shuffled(scenario, rng):
    names = [*scenario.carriers, *scenario.technologies, *scenario.tables.columns, *(n.id for n in scenario.nodes)]
    new = {name: f"{rng.random():.6f} ü" for name in names}

    def changed(value):
        if isinstance(value, dict):
            items = rng.sample(list(value.items()), len(value))
            return {new.get(key, key): item if key == "kind" else changed(item) for key, item in items}
        if isinstance(value, tuple | list):
            return [changed(item) for item in rng.sample(list(value), len(value))]
        return new.get(value, value) if isinstance(value, str) else value

    tables = type(scenario.tables)({new[k]: v for k, v in scenario.tables.columns.items()}, scenario.tables.day_map)
    return Scenario.model_validate(changed(scenario.model_dump(by_alias=True)) | {"tables": tables})


def with_a_further_option(scenario, rng):
    document = scenario.model_dump(by_alias=True)
    start, end = rng.sample(document["nodes"], 2)
    most = start["technologies"]["boiler"]["max_size"]
    start["technologies"][rng.choice(["pump", "pv", "battery"])] = {"max_size": most}
    document["streets"] += ({"from": start["id"], "to": end["id"], "length_m": 10},)
    return Scenario.model_validate(document | {"tables": scenario.tables})


@settings(max_examples=3, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))
@given(st.integers(0, 2**32))
def test_what_holds_for_any_district(seed):
    scenario, rng = any_district(seed), Random(seed)
    problem = problem_of(scenario)
    best, found = plan_of(run_inline(problem)), plan_of(run_inline(problem, "evolution", 30, UNAIDED))
    audit(best)
    audit(found)
    slack = 1e-5 * abs(best.annual_cost) + 1e-9
    assert best.lower_bound - slack <= best.annual_cost <= found.annual_cost + slack
    assert solved(renamed_and_shuffled(scenario, rng)).annual_cost == approx(best.annual_cost, abs=slack)
    assert solved(with_a_further_option(scenario, rng)).annual_cost <= best.annual_cost + slack
