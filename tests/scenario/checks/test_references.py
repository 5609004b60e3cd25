import contextlib
import math

import pytest
import yaml

from domes_core.errors import ScenarioError
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.files.load_save import read_draft

HEAT = "nodes.1.demand.heat"
SITE = "nodes.0.technologies.boiler"
BOILER = "technologies.boiler"
CARNOT = "technologies.pump.outputs.heat.correction.carnot"
WEATHER = {"lon": 11, "lat": 45, "temperature_c": [10] * 12, "irradiation_kwh_m2": [50] * 12}

ONE_FAULT = [
    ({"format": 2}, "Scenario (format)", "Format '2' is unknown"),
    ({"format": ...}, "Scenario (format)", "format: 1"),
    ({"format": True}, "Scenario (format)", "'true' is unknown"),
    ({"tables": "x"}, "Scenario (tables)", "not a key"),
    ({"interest_rate": 5}, "Scenario (interest_rate)", "0.05 for 5 %"),
    ({"time.typical_days": 2.5}, "Scenario (time.typical_days)", "whole number"),
    ({"nodes": [], "streets": []}, "District (nodes)", "no nodes"),
    ({"nodes.1.id": "hub", "streets": []}, "Node hub (id)", "2 nodes"),
    ({"nodes.1.id": ..., "streets": []}, "Node number 2 in the list (id)", "missing"),
    ({"nodes.1.lat": 450}, "Node home (lat)", "at most 90"),
    ({"nodes.1.role": "house"}, "Node home (role)", "'building'"),
    ({f"{HEAT}.annual_mwh": -5}, "Node home (demand.heat.annual_mwh)", "annual demand is '-5'. Give 0 or more"),
    ({f"{HEAT}.shape": "laod"}, "Node home (demand.heat.shape)", "Did you mean 'load'?"),
    ({f"{HEAT}.shape": "dip"}, "Node home (demand.heat.shape)", "row 32 of column 'dip' (2 January at 07:00)"),
    ({f"{HEAT}.shape": "gap"}, "Series (column gap)", "row 26 below the header (2 January at 01:00)"),
    ({f"{HEAT}.shape": "nothing"}, "Node home (demand.heat.shape)", "0 all year"),
    ({f"{HEAT}.shape": ...}, "Node home (demand.heat)", "spread over the year"),
    ({f"{HEAT}.profile": "shop_heat", "weather": WEATHER}, "Node home (demand.heat)", "both"),
    ({HEAT: {"profile": "shop_heat"}, "weather": WEATHER}, "Node home (demand.heat.annual_mwh)", "annual demand"),
    ({HEAT: {"profile": "shop_heat", "annual_mwh": 1}}, "Node home (demand.heat.profile)", "`weather`"),
    ({HEAT: {"profile": "shops_heat", "annual_mwh": 1}}, "Node home (demand.heat.profile)", "mean 'shop_heat'"),
    ({"nodes.1.demand.haet.shape": "load"}, "Node home (demand.haet)", "Did you mean 'heat'?"),
    ({"nodes.0.technologies.boilr.max_size": 1}, "Node hub (technologies.boilr)", "Did you mean 'boiler'?"),
    ({SITE: {"max_sise": 9}}, "Node hub (technologies.boiler.max_sise)", "Did you mean 'max_size'?"),
    ({SITE: 100}, "Node hub (technologies.boiler)", "group of keys"),
    ({SITE: None}, "Node hub (technologies.boiler.max_size)", "largest size is missing"),
    ({f"{SITE}.max_size": True}, "Node hub (technologies.boiler.max_size)", "Give a number"),
    ({f"{SITE}.existing_size": 101}, "Node hub (technologies.boiler.existing_size)", "101, is above"),
    ({f"{SITE}.min_size": 101}, "Node hub (technologies.boiler.min_size)", "101, is above"),
    ({SITE: {"max_size": 0, "build": "forced"}}, "Node hub (technologies.boiler.build)", "forced"),
    ({"nodes.0.exchange": ["heat"]}, "Node hub (exchange)", "no price"),
    ({"nodes.0.exchange": ["power", "power"]}, "Node hub (exchange)", "2 times"),
    ({"nodes.0.exchange": "power"}, "Node hub (exchange)", "a list"),
    ({"nodes.0.connections.power": {}}, "Node hub (connections.power)", "both"),
    ({"nodes.0.connections.gas": {}}, "Node hub (connections.gas)", "every node"),
    ({"nodes.0.connections.heat": {}}, "Node hub (connections)", "no price"),
    ({"streets.0.to": "hone"}, "Street hub-hone (to)", "Did you mean 'home'?"),
    ({"streets.0.to": "hub"}, "Street hub-hub (to)", "to itself"),
    ({"streets.0.to": ...}, "Street number 1 in the list (to)", "missing"),
    ({"streets.0.lines.gas": {}}, "Street hub-home (lines.gas)", "no network 'gas'"),
    ({"streets.0.length_m": 1000}, "Street hub-home (length_m)", "lose all the heat"),
    ({"streets.0.path": [[11]]}, "Street hub-home (path, entry 1, entry 2)", "pair"),
    ({"networks.heat.loss_correction": "saw"}, "Street hub-home (length_m)", "lose all the heat"),
    ({"networks.steam.lifetime_years": 1}, "Network steam (networks.steam)", "no carrier 'steam'"),
    ({"carriers.power.import_price": math.nan}, "Carrier power (import_price)", "finite"),
    ({"carriers.power.import_price": "0,3"}, "Carrier power (import_price)", "plain number"),
    ({"carriers.power.import_price": "dip"}, "Carrier power (export_price)", "2 January at 07:00"),
    ({"carriers.power.export_price": 0.31}, "Carrier power (export_price)", "without limit"),
    ({f"{BOILER}.cost_per_size": math.nan}, "Technology boiler (cost_per_size)", "finite"),
    ({f"{BOILER}.kind": "furnace"}, "Technology boiler (kind)", "renewable, converter, storage or renovation"),
    ({f"{BOILER}.rated_on": "power"}, "Technology boiler (rated_on)", "does not make"),
    ({f"{BOILER}.input": ["gas", "heat"]}, "Technology boiler (input)", "both its input and its output"),
    ({f"{BOILER}.input": ["gas", "gas"]}, "Technology boiler (input)", "2 times"),
    ({f"{BOILER}.input": "oil"}, "Technology boiler (input)", "no carrier 'oil'"),
    ({f"{BOILER}.outputs.heat.slope": 0}, "Technology boiler (outputs.heat.slope)", "above 0"),
    ({f"{BOILER}.outputs.heat.slope": {"gas": -1}}, "Technology boiler (outputs.heat.slope.gas)", "0 or more"),
    ({f"{BOILER}.outputs.heat.slope": {"gas": 1, "oil": 1}}, "Technology boiler (outputs.heat.slope)", "'oil' is not"),
    ({f"{BOILER}.outputs.heat.correction": -1}, "Technology boiler (outputs.heat.correction)", "0 or more"),
    ({f"{CARNOT}.source_c": 50}, "Technology pump (outputs.heat.correction.carnot)", "Carnot"),
    ({f"{CARNOT}.source_c": "saw"}, "Technology pump (outputs.heat.correction.carnot)", "5 January at 03:00"),
    ({f"{CARNOT}.source_c": ...}, "Technology pump (outputs.heat.correction.carnot.source_c)", "missing"),
    ({"technologies.pv.availability": "dip"}, "Technology pv (availability)", "-1 in row 32"),
    ({"technologies.pv.availability": "pv_yield"}, "Technology pv (availability)", "`weather`"),
    ({"technologies.tank.loss_correction": 2.1}, "Technology tank (loss_correction)", "105%"),
    ({"reference.heat": "tank"}, "Reference case (reference.heat)", "boiler, pump"),
    ({"reference.heat": "boilr"}, "Reference case (reference.heat)", "Did you mean 'boiler'?"),
    ({"weather": WEATHER | {"temperature_c": [283] * 12}}, "Weather (weather.temperature_c)", "kelvin"),
    ({"weather": WEATHER | {"temperature_c": [9] * 11}}, "Scenario (weather.temperature_c)", "12 entries"),
    ({"series": "gone.csv"}, "Series (series)", "gone.csv"),
    ({"time.day_map": "gone.csv"}, "Day map (time.day_map)", "gone.csv"),
]


@pytest.mark.parametrize(("changes", "place", "words"), ONE_FAULT, ids=[case[1] for case in ONE_FAULT])
def test_one_mistake_gives_one_fault_with_its_place_and_mend(two_nodes, changes, place, words):
    (fault,) = two_nodes.faults(changes)
    assert fault.place == place
    assert words in str(fault)
    assert fault.mend


@pytest.mark.parametrize(
    "changes",
    [
        {"streets": [{"from": "hub", "to": "home"}, {"from": "home", "to": "hub"}]},
        {"technologies.tank.loss_correction": 2},
        {"carriers.power.export_price": 0.3},
        {"carriers.gas.import_price": "dip"},
        {"streets.0.length_m": 1000, "streets.0.lines.heat.build": "forbidden"},
        {HEAT: {"shape": "nothing", "annual_mwh": 0}},
        {f"{SITE}.existing_size": 100},
        {"carriers.heat": None, "nodes.0.demand": None},
    ],
)
def test_what_is_at_a_limit_but_sound_passes(two_nodes, changes):
    assert find_faults(two_nodes.load(changes)) == []


def test_faults_of_the_schema_of_names_and_of_files_come_together(two_nodes):
    faults = two_nodes.faults(
        {
            f"{HEAT}.annual_mwh": -5,
            f"{HEAT}.shape": "laod",
            f"{BOILER}.cost_per_size": math.nan,
            f"{BOILER}.input": "oil",
            "streets": [{"from": "hub", "to": "home", "length_m": -1}, {"from": "hub", "to": "99"}],
            "time": {"day_map": "gone.csv", "typical_days": 4},
        }
    )
    assert {(fault.place, fault.node, fault.street) for fault in faults} == {
        ("Node home (demand.heat.annual_mwh)", "home", None),
        ("Node home (demand.heat.shape)", "home", None),
        ("Technology boiler (cost_per_size)", None, None),
        ("Technology boiler (input)", None, None),
        ("Street hub-home (length_m)", None, 0),
        ("Street hub-99 (to)", None, 1),
        ("Day map (time.day_map)", None, None),
        ("Time (time)", None, None),
    }


def test_a_draft_may_name_what_does_not_exist_but_must_fit_the_schema(two_nodes):
    draft = read_draft(two_nodes.write({"streets.0.to": "nowhere"}))
    assert [fault.street for fault in find_faults(draft)] == [0]
    with pytest.raises(ScenarioError, match="latitude"):
        read_draft(two_nodes.write({"nodes.0.lat": 91}))


def _paths(data, above=""):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        yield f"{above}{key}"
        if isinstance(value, dict | list):
            yield from _paths(value, f"{above}{key}.")


@pytest.mark.parametrize("wrong", [..., None, -1, "", "x", [[], "x"], {"x": {"y": None}}], ids=repr)
def test_any_value_in_any_place_loads_or_is_named(two_nodes, wrong):
    extras = {"weather": WEATHER, "streets.0.path": [[11, 45]], "reference.heat": "boiler", "time.typical_days": 3}
    two_nodes.text = two_nodes.write(extras).read_text()
    for path in _paths(yaml.safe_load(two_nodes.text)):
        faults = ()
        with contextlib.suppress(pytest.fail.Exception):
            faults = two_nodes.faults({path: wrong})
        assert all(str(fault).isprintable() and fault.mend for fault in faults), path
        assert faults or wrong != [[], "x"], path
