"""What is typed or pressed does what it says, or says why not."""

from dataclasses import replace
from pathlib import Path

import pytest
import streamlit as st

from domes_core import ui
from domes_core.exports.svg_map import svg_map
from domes_core.jobs.outline import outline
from domes_core.jobs.runs import runs_of
from domes_core.results.audit import audit
from domes_core.results.files import read_plan
from domes_core.results.plan import Unit
from domes_core.scenario.edits import node_edits
from domes_core.scenario.edits.catalogue_edits import update
from domes_core.scenario.schema import Pipe, Site
from domes_core.ui.map.scenes import plan_scene
from domes_core.views import rules
from domes_core.workspace.districts import Workspace
from domes_core.workspace.open_district import OpenDistrict, Selection
from tests.faults import finished, plan_at
from tests.full_district import full_district
from tests.hand_plan import HOUSE, bare_plan, halves
from tests.retrofit import district
from tests.ui.tab import Tab, app_test  # noqa: F401

BOILER = {"section:Technologies": "Plants and stores", "open:technology": "boiler"}


@pytest.fixture
def tab(tmp_path):
    return Tab(tmp_path, district())


def named(name):
    return lambda scenario: scenario.model_copy(update={"name": name})


def names(tab):
    return [entry.name for entry in tab.workspace.districts()]


def test_a_duplicate_has_what_another_tab_has_saved(tab):
    tab.show("district")
    OpenDistrict(Workspace(tab.workspace.root), tab.id).apply(named("Newer"))
    assert tab.opened.latest().name == "Newer"  # Which every download gives.
    tab.press("Duplicate")
    assert names(tab) == ["Newer", "Newer, copy"]


def test_download_offers_the_plans_and_upload_brings_them_back(tmp_path, monkeypatch):
    tab, files = Tab(tmp_path, plan_at(0.2).scenario), []
    finished(tab.workspace, tab.id, plan_at(0.2))
    monkeypatch.setattr(st, "download_button", lambda words, data, *_, **__: files.append(data))
    tab.show("district")
    tab.press("Download")
    assert tab.find("checkbox", "With its 1 plan").value
    OpenDistrict(Workspace(tab.workspace.root), tab.id).apply(named("Newer"))  # While the dialog is open.
    tab.press("Upload")
    tab.app.file_uploader[0].set_value(("a.zip", files[-1](), "application/zip"))
    tab.press("Upload")
    (new,) = (entry for entry in tab.workspace.districts() if entry.id != tab.id)
    (run,) = runs_of(tab.workspace, new.id)
    assert (new.name[:5], read_plan(run.plan_folder).fingerprint) == ("Newer", plan_at(0.2).fingerprint)


def test_no_page_has_a_number_input_which_would_drop_a_decimal_comma():
    for path in Path(ui.__file__).parent.rglob("*.py"):
        assert "number_input(" not in path.read_text(encoding="utf-8"), f"{path}: use fields.number or fields.Asked"


def test_a_name_that_is_in_use_is_refused(tab):
    tab.workspace.create(named("The harbour")(district()))
    tab.show("district")
    tab.press("Rename")
    tab.find("text_input", "Name of the district").set_value("the  Harbour")
    tab.press("Rename", "Save")
    assert (names(tab), tab.said("error")[:30]) == ([district().name, "The harbour"], "Another district has that name")


def test_undo_outlasts_a_reload_but_not_a_change_from_outside(tab):
    for name in ("One", "Two"):
        tab.opened.apply(named(name))
    tab.opened.undo()
    reloaded = OpenDistrict(Workspace(tab.workspace.root), tab.id)
    assert ([one.name for one in reloaded.past], [one.name for one in reloaded.future]) == ([district().name], ["Two"])
    tab.workspace.save(tab.id, named("Three")(district()), reloaded.revision)
    assert not OpenDistrict(tab.workspace, tab.id).past


def test_emptying_what_exists_removes_it_and_another_field_says_that_it_needs_a_number(tab):
    tab.show("district", Selection((), (0,)))
    tab.enter("Existing (kW)", "")
    assert tab.opened.scenario.streets[0].lines == {}
    tab.show("district", Selection(("plant",)), {"node_tab": "Plants"})
    tab.enter("Existing (kW)", "")
    assert tab.opened.scenario.nodes[0].technologies["boiler"].existing_size == 0
    tab.enter("Largest (kW)", "")
    assert tab.said("error") == "Not saved. It needs a number."


@pytest.mark.parametrize(
    ("page", "session", "field"),
    [
        ("technologies", {"section:Technologies": "Carriers and prices", "open:carrier": "electricity"}, "From (h)"),
        ("demand", {"section:Demand": "Typical days"}, "Number of typical days"),
    ],
)
def test_no_fraction_is_rounded_in_silence(tmp_path, page, session, field):
    tab = Tab(tmp_path, full_district())
    tab.show(page, session=session)
    tab.enter(field, "6.5")
    assert (len(tab.opened.past), tab.said("error")) == (0, "Not saved. '6.5' is not a whole number.")


@pytest.mark.parametrize(
    ("field", "typed", "words"),
    [
        ("Lifetime (years)", "0", "The lifetime cannot be 0. Give more than 0."),
        ("Charge efficiency (%)", "0", "The charge efficiency cannot be 0 %. Give more than 0 %."),
    ],
)
def test_a_value_that_the_format_refuses_is_refused_in_the_planners_words(tmp_path, field, typed, words):
    tab = Tab(tmp_path, full_district())
    tab.show("technologies", session=BOILER | {"open:technology": "tank"})
    tab.enter(field, typed)
    assert tab.said("toast") == f"That was not changed. {words}"


def test_a_heat_supply_below_its_return_is_not_taken_for_cooling(tmp_path):
    tab = Tab(tmp_path, update(district(), "networks", "heat", pipe=Pipe()))
    tab.show("technologies", session={"section:Technologies": "Networks"})
    tab.enter("Supply (°C)", "45")
    assert (len(tab.opened.past), "makes this a cooling network" in tab.said("error")) == (0, True)
    for field, typed in (("Return (°C)", "12"), ("Supply (°C)", "6")):
        tab.enter(field, typed)
    assert tab.opened.scenario.networks["heat"].pipe == Pipe(supply_c=6, return_c=12)


def test_the_chart_of_part_load_takes_a_decimal_comma(tab):
    tab.show("technologies", session=BOILER)
    tab.enter("For a size of (kW)", "0,05")
    assert tab.said("error") == "'0,05' is below 0.1, the least."


def test_a_plant_that_is_forced_asks_for_its_least_size(tab):
    tab.opened.apply(lambda scenario: node_edits.set_site(scenario, ["home"], "heat_pump", build="forced"))
    views = [("district", Selection(("home",)), {"node_tab": "Plants"}), ("technologies",), ("optimise",)]
    for asks in (True, False):
        for view in views:
            tab.show(*view)
            assert ("Give it a least size" in tab.said("warning")) == asks
        tab.opened.apply(lambda scenario: node_edits.set_site(scenario, ["home"], "heat_pump", min_size=10))


def test_a_forced_plant_of_no_size_is_explained_and_not_drawn():
    plan, sites = bare_plan(), {"panels": Site(max_size=5, build="forced")}
    scenario = node_edits.update_nodes(plan.scenario, [HOUSE], technologies=sites)
    audit(plan := replace(plan, scenario=scenario, units=(Unit(HOUSE, "panels", 0, 0, {}, {"power": halves(0, 0)}),)))
    assert not plan_scene(scenario, outline(plan))["nodes"][0].get("plants")
    assert svg_map(plan)["nodes"][0]["plants"] == []
    assert rules.in_force(plan)[0].startswith("Forced without a least size: Panels at Caffè")


def test_results_names_a_plan_for_its_case(tmp_path):
    tab = Tab(tmp_path, plan_at(0.2).scenario)
    finished(tab.workspace, tab.id, plan_at(0.2), case="from_scratch")
    tab.show("results")
    assert "This is the district designed from scratch" in tab.said("caption")
