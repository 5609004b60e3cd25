import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
from pydantic import ValidationError

from domes_core.scenario.edits import node_edits
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import load_scenario, read_draft
from domes_core.workspace.districts import ConflictError, Workspace
from domes_core.workspace.open_district import OpenDistrict, Selection
from domes_core.workspace.records import WorkspaceError

SIX = read_draft(EXAMPLES["six_nodes"])


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path / "workspace")


def named(name):
    return lambda scenario: scenario.model_copy(update={"name": name})


@pytest.mark.parametrize("stem", ["padova_retrofit", "village"])
def test_a_district_with_series_and_a_day_map_comes_back_whole(workspace, shared, stem):
    scenario = load_scenario(shared / "districts" / f"{stem}.yaml")
    assert Workspace(workspace.root).load(workspace.create(scenario))[0] == scenario


def test_a_file_of_format_1_opens(workspace):
    workspace.folder("a1").mkdir()
    (workspace.folder("a1") / "district.json").write_text(
        '{"format": 1, "series": null, "columns": [], "day_map": null, "notes": [], "scenario": {"format": 1,'
        ' "nodes": [{"id": "1", "lon": 1, "lat": 2}, {"id": "2", "lon": 3, "lat": 4}],'
        ' "streets": [{"from": "2", "to": "1"}]}}'
    )
    scenario, _ = workspace.load("a1")
    assert (scenario.nodes[1].lat, scenario.streets[0].start) == (4, "2")


def test_names_are_kept_apart_and_never_become_paths(workspace):
    for _ in range(2):
        workspace.create(named("../x")(SIX))
    assert [entry.name for entry in workspace.districts()] == ["../x", "../x (2)"]
    with pytest.raises(WorkspaceError, match="no such district"):
        workspace.load("../x")


def test_a_deleted_district_can_be_restored(workspace):
    district = workspace.create(SIX)
    workspace.delete(district)
    assert (workspace.districts(), len(workspace.districts(deleted=True))) == ([], 1)
    workspace.restore(district)
    assert workspace.load(workspace.districts()[0].id)[0] == SIX


def test_the_second_tab_is_refused_and_keeps_its_version(workspace):
    district = workspace.create(SIX)
    first, second = OpenDistrict(workspace, district), OpenDistrict(workspace, district)
    second.apply(named("Earlier"))
    first.refresh()
    first.apply(named("First"))
    with pytest.raises(ConflictError):
        second.apply(named("Second"))
    second.undo()
    assert (workspace.load(district)[0].name, second.scenario.name, second.refused.name) == ("First", "First", "Second")


def test_of_saves_at_the_same_moment_exactly_one_succeeds(workspace):
    district = workspace.create(SIX)
    revision = workspace.revision(district)
    with ThreadPoolExecutor(8) as pool:
        saves = [pool.submit(workspace.save, district, named(str(i))(SIX), revision) for i in range(8)]
    assert [str(i) for i, save in enumerate(saves) if not save.exception()] == [workspace.load(district)[0].name]


def test_an_invalid_edit_changes_nothing(workspace):
    opened = OpenDistrict(workspace, workspace.create(SIX))
    with pytest.raises(ValidationError):
        opened.apply(lambda scenario: scenario.model_copy(update={"interest_rate": -1}))
    assert opened.scenario == workspace.load(opened.id)[0] == SIX
    assert not opened.past


@pytest.mark.parametrize(
    ("content", "words"), [("{", "damaged"), ("[]", "damaged"), ('{"format": 2}', "later version")]
)
def test_a_file_that_cannot_be_read_says_why_and_is_still_listed(workspace, content, words):
    district = workspace.create(SIX)
    (workspace.folder(district) / "district.json").write_text(content)
    if words == "damaged":
        shutil.rmtree(workspace.folder(district) / "spare")
    assert [entry.id for entry in workspace.districts()] == [district]
    with pytest.raises(WorkspaceError, match=words):
        workspace.load(district)


def test_the_selection_never_passes_to_another_street(workspace):
    opened = OpenDistrict(workspace, workspace.create(SIX))
    opened.selection = Selection(("1", "5"), (2,))
    opened.apply(lambda scenario: node_edits.delete(scenario, ["1"]))
    assert opened.selection == Selection(("5",))
