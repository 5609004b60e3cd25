"""Generated districts, so that the search is measured on more than the cases that it was written with.

They need no outside file: weather and demand are generated, as in the bundled examples.
"""

import math
from collections.abc import Sequence
from random import Random
from typing import Any

from domes_core.scenario.edits.catalogue import catalogue
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import load_scenario
from domes_core.scenario.schema import Pipe, Scenario, Tables
from domes_core.scenario.sizes.table import generated_sizes

Document = dict[str, Any]


def _document(scenario: Scenario) -> Document:
    return scenario.model_dump(by_alias=True)


def _scenario(document: Document, tables: Tables | None = None) -> Scenario:
    return Scenario.model_validate(document | {"tables": tables or Tables()})


def _blank(name: str, typical_days: int = 10) -> Document:
    weather = _document(load_scenario(EXAMPLES["padova"]))["weather"]
    return _document(catalogue()) | {"name": name, "weather": weather, "time": {"typical_days": typical_days}}


def _at(x_m: float, y_m: float) -> Document:
    return {"lon": 11.88 + x_m / 78_200, "lat": 45.4 + y_m / 111_100}


def repriced(scenario: Scenario, seed: int) -> Scenario:
    """Each price, and each technology's and network's costs, times a factor from 0.6 to 1.67."""
    document, rng = _document(scenario), Random(seed)
    for group, keys in (
        ("carriers", ("import_price", "export_price")),
        ("technologies", ("cost_per_size", "fixed_cost")),
        ("networks", ("cost_per_m", "cost_per_kw_m")),
    ):
        for spec in document[group].values():
            factor = math.exp(rng.uniform(-0.51, 0.51))
            spec.update({key: spec[key] * factor for key in keys if spec[key] is not None})
    return _scenario(document | {"name": f"{scenario.name}, prices {seed}"}, scenario.tables)


def houses(count: int, seed: int = 0) -> Scenario:
    """Houses along branching lanes with a few loops. A wood-fired network pays only where they stand close."""
    rng = Random(seed)
    life = {"lifetime_years": 20}

    def plant(fuel: str, slope: float, per_kw: float, fixed: float, **more: Any) -> Document:
        output = {"outputs": {"heat": {"slope": slope, **more}}, "rated_on": "heat"}
        return {"kind": "converter", "input": fuel, **output, "cost_per_size": per_kw, "fixed_cost": fixed, **life}

    carnot = {"carnot": {"supply_c": 50, "source_c": "air_temperature_c"}}
    document = _blank(f"{count} houses") | {
        "carriers": {
            "electricity": {"import_price": 0.28, "import_co2": 0.35, "everywhere": True},
            "gas": {"import_price": 0.1, "import_co2": 0.2, "everywhere": True},
            "wood": {"import_price": 0.038, "import_co2": 0.02, "everywhere": True},
            "heat": {},
        },
        "technologies": {
            "boiler": plant("gas", 0.92, 140, 4500),
            "heat_pump": plant("electricity", 0.5, 550, 5000, correction=carnot),
            "wood_boiler": plant("wood", 0.85, 550, 120_000),
            "peak_boiler": plant("gas", 0.92, 70, 12_000),
            "tank": {"kind": "storage", "carrier": "heat", "loss_per_hour": 0.002, "cost_per_size": 30, **life},
        },
        "networks": {
            "heat": {
                "users_feed_in": False,
                "cost_per_m": 600,
                "cost_per_kw_m": 0.02,
                "loss_per_m": 3e-5,
                "lifetime_years": 40,
            }
        },
        "reference": {},
    }
    central = {name: {"max_size": 100 * count} for name in ("wood_boiler", "peak_boiler", "tank")}
    nodes, streets = [{"id": "0,0", **_at(0, 0), "technologies": central}], []
    corners, lanes, built = [(0, 0)], set(), 0
    while built < count:
        x, y = rng.choice(corners[-12:] if rng.random() < 0.5 else corners)
        dx, dy = rng.choice(((1, 0), (-1, 0), (0, 1), (0, -1)))
        end, lane = (x + dx, y + dy), frozenset({(x, y), (x + dx, y + dy)})
        if lane in lanes or (end in corners and rng.random() < 0.97):
            continue
        lanes.add(lane)
        if end not in corners:
            corners.append(end)
            nodes.append({"id": f"{end[0]},{end[1]}", **_at(150 * end[0], 150 * end[1])})
        last, along = f"{x},{y}", min(rng.choice((1, 3, 5, 8)), count - built)
        for i in range(along):
            built += 1
            share, side = (i + 1) / (along + 1), rng.choice((-1, 1)) * rng.uniform(8, 25)
            x_m, y_m, mwh = 150 * (x + dx * share), 150 * (y + dy * share), rng.lognormvariate(3.3, 0.4)
            demand = {"heat": {"profile": "single_house_heat", "annual_mwh": mwh}}
            own = {name: {"max_size": 2 * mwh} for name in ("boiler", "heat_pump")}
            nodes.append({"id": f"j{built}", **_at(x_m, y_m)})
            nodes.append(
                {"id": f"h{built}", **_at(x_m + dy * side, y_m + dx * side), "demand": demand, "technologies": own}
            )
            streets += [{"from": last, "to": f"j{built}"}, {"from": f"j{built}", "to": f"h{built}"}]
            last = f"j{built}"
        streets.append({"from": last, "to": f"{end[0]},{end[1]}"})
    return _scenario(document | {"nodes": nodes, "streets": streets})


def piped_houses(count: int, seed: int = 0) -> Scenario:
    """`houses` with substations, three shapes of demand, and standard pipes at random prices and temperatures."""
    document, rng = _document(houses(count, seed)), Random(seed)
    plants, pipe = (
        document["technologies"],
        Pipe(supply_c=rng.uniform(65, 90), max_pressure_drop_pa_m=rng.uniform(80, 250)),
    )
    for name in ("wood_boiler", "peak_boiler"):
        plants[name] |= {"outputs": {"mains": plants[name]["outputs"]["heat"]}, "rated_on": "mains"}
    plants["tank"]["carrier"] = "mains"
    plants["substation"] = plants["boiler"] | {
        "input": "mains",
        "outputs": {"heat": {"slope": 1}},
        "cost_per_size": 100,
    }
    factor = rng.uniform(0.6, 1.2)
    sizes = [size.model_dump() | {"cost_per_m": factor * size.cost_per_m} for size in generated_sizes(pipe)]
    document["carriers"] |= {
        "mains": {},
        "gas": document["carriers"]["gas"] | {"import_price": rng.uniform(0.11, 0.15)},
    }
    document["networks"] = {"mains": {"sizes": sizes, "pipe": pipe.model_dump(), "lifetime_years": 40}}
    for node in (node for node in document["nodes"] if node["demand"]):
        node["demand"]["heat"]["profile"] = rng.choice(("single_house_heat", "residential_heat", "shop_heat"))
        node["technologies"]["substation"] = node["technologies"]["boiler"]
    return _scenario(document | {"name": f"{count} houses with pipes {seed}"})


OPTIONS = ("pv", "battery", "house_tank", "switched_pump")


def houses_with_options(count: int, seed: int = 0, options: Sequence[str] = OPTIONS) -> Scenario:
    """`houses` with electricity demand and three shapes of heat, at random prices, and with these further options."""
    document, rng = _document(houses(count, seed)), Random(seed)
    plants, paper = document["technologies"], _document(catalogue())["technologies"]
    pump = plants["heat_pump"]
    plants |= {
        "pv": paper["pv"] | {"cost_per_size": rng.uniform(900, 1600), "fixed_cost": 1000},
        "battery": paper["battery"] | {"cost_per_size": rng.uniform(250, 600), "fixed_cost": 500},
        "house_tank": plants["tank"] | {"cost_per_size": rng.uniform(20, 60), "fixed_cost": 400},
        "switched_pump": pump | {"min_load": 0.4, "cost_per_size": rng.uniform(0.6, 1) * pump["cost_per_size"]},
    }
    document["carriers"]["electricity"]["export_price"] = rng.uniform(0.03, 0.08)
    for node in (node for node in document["nodes"] if node["demand"]):
        node["demand"]["heat"]["profile"] = rng.choice(("single_house_heat",) * 4 + ("residential_heat", "shop_heat"))
        node["demand"]["electricity"] = {"profile": "single_house_electricity", "annual_mwh": rng.uniform(2.5, 7)}
        largest = {"pv": rng.uniform(5, 15), "switched_pump": node["technologies"]["heat_pump"]["max_size"]}
        node["technologies"] |= {name: {"max_size": largest.get(name, 40)} for name in options}
    return _scenario(document | {"name": f"{count} houses {seed} with {len(options)} options"})


def blocks(columns: int, rows: int, seed: int = 0, spacing_m: float = 90) -> Scenario:
    """A grid of streets with mixed buildings and two plant sites, and all of the paper's technologies."""
    rng = Random(seed)
    spots = [(x, y) for x in range(columns) for y in range(rows)]
    nodes: list[Document] = [{"id": f"{x},{y}", **_at(spacing_m * x, spacing_m * y)} for x, y in spots]
    streets = [
        {"from": f"{x},{y}", "to": f"{a},{b}"} for x, y in spots for a, b in ((x + 1, y), (x, y + 1)) if (a, b) in spots
    ]
    grid, *places = rng.sample(nodes, len(nodes))
    grid["exchange"] = ["electricity"]
    for hub in places[:2]:
        hub["technologies"] = {name: {"max_size": 1500} for name in ("pv", "chp", "boiler", "heat_pump", "heat_store")}
    for building in places[2 : 2 + len(nodes) // 2]:
        kind, mwh = rng.choice(("residential", "hotel", "offices", "school", "shop")), rng.uniform(60, 400)
        shares = {"heat": 1.0, "electricity": rng.uniform(0.5, 2)}
        building["demand"] = {c: {"profile": f"{kind}_{c}", "annual_mwh": mwh * share} for c, share in shares.items()}
        limits = {"pv": 0.3, "boiler": 4, "heat_pump": 1, "heat_store": 2, "battery": 0.3}
        building["technologies"] = {name: {"max_size": share * mwh} for name, share in limits.items()}
    return _scenario(_blank(f"{columns} x {rows} blocks") | {"nodes": nodes, "streets": streets})


def four_nodes(seed: int) -> Scenario:
    """Two buildings, a plant site and a grid connection on one day of March. Only the CHP unit has on/off states."""
    document, rng = _document(blocks(2, 2, seed)), Random(seed)
    pump = document["technologies"]["heat_pump"]
    pump["min_load"] = pump["outputs"]["heat"]["offset_kw"] = 0
    pump["cost_per_size"] = rng.uniform(300, 900)
    document["carriers"]["gas"]["import_price"] = rng.uniform(0.05, 0.09)
    hubs = [node for node in document["nodes"] if "chp" in node["technologies"]]
    hubs[0]["technologies"]["chp"]["max_size"] = 300
    (building,) = (node for node in document["nodes"] if node["demand"])
    hubs[1].update(
        technologies=building["technologies"],
        demand={c: {"profile": f"hotel_{c}", "annual_mwh": rng.uniform(200, 400)} for c in ("heat", "electricity")},
    )
    document |= {"name": f"Four nodes {seed}", "time": {"day_map": "days.csv"}}
    return _scenario(document, Tables(day_map=(70,) * 365))
