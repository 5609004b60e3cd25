"""Each fault is shown in the panels in which it can be mended, whatever things are called."""

import json
from contextlib import suppress

import pytest

from domes_core import api
from domes_core.errors import InfeasibleError, ScenarioError
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.checks.supply import unsupplied
from domes_core.scenario.files.load_save import read_draft
from domes_core.scenario.schema import Scenario, Time
from domes_core.ui.widgets import fault_filters as filters
from tests.scenario.checks.test_references import ONE_FAULT
from tests.scenario.conftest import TwoNodes

MORE = [
    {"nodes.0.technologies": {}},
    {"carriers.power.export_price": 0.31, "carbon_price": 50},
    {"nodes.0.tariffs.gas.export_price": 0.01},
    {"nodes.0.tariffs.power.max_import_kw": -1},
    {"networks.heat.pipe": {}, "networks.heat.cable": {}},
]


def panels(scenario, fault):
    plain = ("time", "series", "demand", "sites", "carbon_price", "reference")
    named = {"technology": scenario.technologies, "network": scenario.networks}
    named |= dict.fromkeys(("carrier", "export_price"), scenario.carriers)
    return {panel for panel in plain if getattr(filters, f"of_{panel}")(fault)} | {
        (panel, name)
        for panel, names in named.items()
        for name in names
        if getattr(filters, f"of_{panel}")(name, fault)
    }


def panels_by_words(scenario, fault):
    """Where a reader of the message would look. With plain names, the words leave no doubt."""
    place, problem = fault.place, fault.problem
    series, lacking = place.startswith(("Series", "Weather")), "nothing can supply it" in problem
    shown = {
        "time": place.startswith("Time"),
        "series": series,
        "demand": ("(demand." in place or series) and not lacking,
        "sites": "(technologies." in place or lacking,
        "carbon_price": "with the carbon price" in problem,
        "reference": place.startswith("Reference"),
    }
    for name in scenario.technologies:
        shown["technology", name] = place.startswith(f"Technology {name} (")
    for name in scenario.networks:
        shown["network", name] = place.startswith(f"Network {name} (") or "would lose all" in problem
    for name in scenario.carriers:
        trade = place.endswith(("(exchange)", "(connections)", f"(connections.{name})"))
        shown["carrier", name] = place.startswith(f"Carrier {name} (") or trade or f"(tariffs.{name}." in place
        shown["export_price", name] = place == f"Carrier {name} (export_price)"
    return {panel for panel, there in shown.items() if there}


def faults_of(scenario):
    return [*find_faults(scenario), *unsupplied(scenario)]


@pytest.fixture(scope="module")
def two_nodes(tmp_path_factory):
    return TwoNodes(tmp_path_factory.mktemp("district"))


@pytest.fixture(scope="module")
def drafts(two_nodes):
    """The spoilt districts that fit the schema, as only those can be open in the app."""
    found = []
    for changes in [*(case[0] for case in ONE_FAULT), *MORE]:
        with suppress(ScenarioError):
            found.append(read_draft(two_nodes.write(changes)))
    return [*found, found[0].model_copy(update={"time": Time(day_map="days.csv", typical_days=4)})]


def test_each_fault_is_shown_where_its_words_point(drafts):
    reached = set()
    for scenario in drafts:
        for fault in faults_of(scenario):
            assert fault.code and fault.path, fault
            assert panels(scenario, fault) == panels_by_words(scenario, fault), fault
            reached |= {f"of_{panel if isinstance(panel, str) else panel[0]}" for panel in panels(scenario, fault)}
    assert reached == {name for name in vars(filters) if name.startswith("of_")}


MISLEADING = {
    "hub": "hub (demand.x) (technologies.y) would lose all",
    "home": "home (tariffs.gas.z) with the carbon price",
    "boiler": "pump (nothing can supply it)",
    "power": "gas (exchange",
    "heat": "gas.heat) would lose all",
}


def renamed(scenario):
    text = scenario.model_dump_json(by_alias=True)
    for old, new in MISLEADING.items():
        text = text.replace(json.dumps(old), json.dumps(new))
    return Scenario.model_validate_json(text).model_copy(update={"tables": scenario.tables})


def test_names_with_dots_brackets_and_phrases_mislead_nothing(drafts):
    words_mislead = False
    for scenario in drafts:
        other = renamed(scenario)
        for fault, twin in zip(faults_of(scenario), faults_of(other), strict=True):
            due = {p if isinstance(p, str) else (p[0], MISLEADING.get(p[1], p[1])) for p in panels(scenario, fault)}
            assert panels(other, twin) == due, twin
            assert (twin.code, twin.path) == (fault.code, tuple(MISLEADING.get(key, key) for key in fault.path))
            words_mislead |= panels_by_words(other, twin) != due
    assert words_mislead


def test_what_a_building_lacks_is_of_its_own_carrier_though_another_name_ends_alike(two_nodes):
    data = two_nodes.load().model_dump(by_alias=True)
    data["carriers"] |= {"demand.gas": {}}
    data["nodes"][1]["demand"] = {
        "gas": {"shape": "load", "annual_mwh": 1},
        "demand.gas": {"shape": "load", "annual_mwh": 7},
    }
    with pytest.raises(InfeasibleError) as error:
        api.check(Scenario.model_validate(data | {"tables": two_nodes.load().tables}))
    (fault,) = error.value.faults
    assert (fault.code, fault.path) == ("unsupplied", ("nodes", 1, "demand", "demand.gas"))
    assert "It lacks 7,000 kWh a year" in fault.problem
