"""Cancel neither destroys nor pretends, and a run says how it ended. A house buys 87.6 MWh at the price given."""

import time
from dataclasses import replace

import pytest

from domes_core.errors import NoPlanFoundError
from domes_core.jobs import run_process, runs
from domes_core.jobs.runs import Settings
from domes_core.jobs.study_jobs import StudyJob, StudyStatus
from domes_core.scenario.edits.node_edits import update_nodes
from domes_core.studies.full_year import check as full_year
from domes_core.workspace import records
from tests.exports.hand_studies import hand_check
from tests.faults import comparison, finished, plan_at, prepared
from tests.hand_plan import HOUSE, hand_plan
from tests.ui.tab import Tab, app_test  # noqa: F401
from tests.views.test_true_words import with_grant

GOOD, DEAR = plan_at(0.2), plan_at(0.226)


@pytest.fixture
def tab(tmp_path):
    return Tab(tmp_path, GOOD.scenario)


@pytest.fixture
def started(monkeypatch):
    """The settings of each run that is started, and which is then not run."""
    asked = []
    monkeypatch.setattr(runs, "_start", lambda workspace, district, scenario, batch: asked.extend(batch))
    return asked


def run(tab, result, **settings):
    return finished(tab.workspace, tab.id, result, **settings)


def shown_plan(tab):
    tab.show("results")
    return tab.find("selectbox", "Plan").value


def sides(tab):
    tab.show("compare")
    return [tab.find("selectbox", f"Plan {side}").value for side in "AB"]


@pytest.mark.parametrize(
    ("converged", "cancelled", "listed", "words"),
    [(None, True, "cancelled", "Stopped."), (False, False, "out of time", "The time ran out")],
)
def test_a_dearer_run_that_was_cut_short_says_so_and_is_not_the_default(tab, converged, cancelled, listed, words):
    run(tab, replace(GOOD, converged=True))
    tab.show("optimise")
    assert tab.said("success").startswith("Done. The search had stopped finding cheaper plans.")
    run(tab, replace(DEAR, converged=converged), cancelled=cancelled)
    tab.show("optimise")
    assert (tab.said("success"), tab.said("warning")[: len(words)]) == ("", words)
    assert "costs 13 % more than that of" in tab.said("warning")
    assert shown_plan(tab).startswith("Evolution · 17.5 k€")
    assert tab.find("selectbox", "Plan").options[0].startswith(f"Evolution, {listed} · 19.8 k€")


def test_a_run_that_was_cut_short_is_the_default_if_it_is_cheaper_or_of_other_inputs(tab):
    run(tab, DEAR)
    run(tab, GOOD, cancelled=True)
    assert shown_plan(tab).startswith("Evolution, cancelled · 17.5 k€")
    tab.opened.apply(lambda _: DEAR.scenario)
    run(tab, DEAR, cancelled=True)
    assert shown_plan(tab).startswith("Evolution, cancelled · 19.8 k€")


def test_a_run_without_a_plan_in_time_offers_to_go_on(tab, started):
    run(tab, NoPlanFoundError("No plan was found in time."), time_limit_s=45, seed=3)
    tab.show("optimise")
    tab.press("Go on for up to 3 min")
    assert started == [Settings(time_limit_s=180, seed=3)]


def test_a_cancelled_comparison_leaves_the_finished_one_in_view(tab):
    _, scratch, retrofit = comparison(tab.workspace, tab.id, 0.3, 0.226, 0.2)
    comparison(tab.workspace, tab.id, 0.3, 0.25)
    assert sides(tab) == [retrofit.folder.name, scratch.folder.name]
    assert "As it stands: 26.3 k€" in tab.said("markdown")
    assert "The last comparison was cancelled" in tab.said("info")
    assert shown_plan(tab).startswith("Retrofit · 17.5 k€")


def test_a_first_comparison_that_is_cancelled_says_what_it_lacks_and_keeps_its_sides(tab):
    stands, scratch, _ = comparison(tab.workspace, tab.id, 0.3, 0.25)
    assert sides(tab) == [stands.folder.name, scratch.folder.name]
    assert "has no plan for: Retrofit" in tab.said("info")
    assert "The search for B ended early (cancelled)" in tab.said("markdown")


def test_compare_opens_on_no_other_district_and_matches_no_nodes_with_one_elsewhere(tab):
    elsewhere = replace(DEAR, scenario=update_nodes(DEAR.scenario, [HOUSE], lon=8.0))
    other = finished(tab.workspace, tab.workspace.create(elsewhere.scenario), elsewhere)
    own = run(tab, GOOD)
    assert sides(tab) == [None, own.folder.name]
    tab.enter("Plan A", other.folder.name, "selectbox")
    assert "B costs **2,278 € less**" in tab.said("markdown")
    tab.show("compare", session={"section:Compare": "What differs"})
    assert "two different districts" in tab.said("info")
    tab.show("compare", session={"section:Compare": "Inputs"})
    assert list(tab.app.dataframe[0].value["Where"]) == ["Carrier power"]


def test_compare_says_of_an_investment_that_grants_have_been_taken_off(tab):
    for plan in (hand_plan(), with_grant(hand_plan())):
        run(tab, plan)
    tab.show("compare")
    shown = [(metric.label, metric.value) for metric in tab.app.metric if "Investment" in metric.label]
    assert shown == [("Investment", "123.2 k€"), ("Investment after grants", "93.2 k€")]


@pytest.mark.parametrize(("holds", "listed"), [(True, "Made to hold · "), (False, "Does not hold yet, cancelled · ")])
def test_only_a_plan_that_holds_is_listed_as_made_to_hold(tab, monkeypatch, holds, listed):
    source = run(tab, GOOD, time_limit_s=45)
    holding = prepared(tab.workspace, tab.id, time_limit_s=900, hold=f"../{source.folder.name}/plan")

    def make_it_hold(plan, **_):
        check = hand_check(plan).model_copy(update={"failures": ()} if holds else {})
        if not holds:
            holding.cancel()
        return replace(plan, checked=check), check

    monkeypatch.setattr(full_year, "make_it_hold", make_it_hold)
    run_process.work(holding)
    assert shown_plan(tab).startswith(listed if holds else "Evolution")
    assert tab.find("selectbox", "Plan").options[0].startswith(listed)
    tab.show("optimise")
    assert ("does not hold all year" in tab.said("warning")) != holds
    assert tab.find("text_input", "Time limit (s)").value == "45"


def test_the_check_of_the_year_starts_unasked_and_can_be_cancelled_for_good(tab, monkeypatch):
    job, begun = StudyJob(run(tab, GOOD).plan_folder, "year"), []
    monkeypatch.delenv("DOMES_YEAR_CHECK")
    monkeypatch.setattr(StudyJob, "start", lambda job, workspace: begun.append(job.folder))
    tab.show("results")
    assert begun == [job.folder]
    records.write_record(job.folder / "run.json", {"started": time.time(), "arguments": {}})
    with job.lock():
        job.report(StudyStatus("running", 0.4))
        tab.show("results")
        tab.press("Cancel the check")
    assert job.cancelled
    tab.show("results")
    assert (begun, tab.find("button", "Check it").disabled) == ([job.folder], False)


@pytest.mark.parametrize(
    ("field", "typed", "words"),
    [
        ("Time limit (s)", "2", "'2' is below 5"),
        ("Time limit (s)", "", "It needs a number"),
        ("Seed", "1,5", "not a whole number"),
        ("CO₂ cap (t a year)", "5 t", "The run was not started"),
    ],
)
def test_no_run_starts_on_the_figure_from_before_one_that_was_refused(tab, started, field, typed, words):
    tab.show("optimise")
    tab.find("text_input", field).set_value(typed)
    tab.press("Optimise")
    assert (started, words in tab.said("error", "toast")) == ([], True)
    tab.enter(field, "40")
    tab.press("Optimise")
    assert [settings.time_limit_s for settings in started] == [40 if field.startswith("Time") else 60]
