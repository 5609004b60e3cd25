"""What the planner is told after a fault."""

import pytest
from playwright.sync_api import expect

from domes_core.jobs import plan_backups
from domes_core.jobs.runs import Status
from domes_core.scenario.files.load_save import unpack
from tests.faults import plan_at, prepared

resource = pytest.importorskip("resource")


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="limits the server's files as only Linux can")
def test_a_damaged_district_a_killed_run_and_a_full_disk_lose_nothing(app):
    page, workspace, plan = app.page, app.server.workspace, plan_at(0.2)
    district = workspace.create(plan.scenario)
    run = prepared(workspace, district)
    run.report(Status("running"))
    plan_backups.Keeper(run.folder).keep([plan], [])
    (workspace.folder(district) / "district.json").write_text("{")

    server, before = app.server.process.pid, resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.prlimit(server, resource.RLIMIT_FSIZE, (0, before[1]))
    try:
        app.open()
        expect(page.get_by_text("A file of House was damaged")).to_be_visible()
        page.get_by_role("button", name="Got it").click()
        page.get_by_role("button", name="Rename").click()
        app.fill("Name of the district", "Home")
        expect(page.get_by_text("Home is not saved: the disk takes no file")).to_be_visible()
        expect(page.get_by_role("dialog")).to_have_count(0)
        app.settle()
        with page.expect_download() as download:
            page.get_by_role("button", name="Download my edits").click()
        assert unpack(download.value.path().read_bytes()).name == "Home"
        app.go("Optimise")
        expect(page.get_by_text("The best plan so far is kept")).to_be_visible()
        page.get_by_role("button", name="Optimise", exact=True).click()
        expect(page.get_by_text("The run could not be started")).to_be_visible()
        app.go("Results")
        expect(page.get_by_test_id("stMetricValue").first).to_contain_text("17")
    finally:
        resource.prlimit(server, resource.RLIMIT_FSIZE, before)
    page.get_by_role("button", name="Save now").click()
    expect(page.get_by_text("is not saved")).to_have_count(0)
    assert workspace.load(district)[0].name == "Home"
    app.go("Optimise")
    expect(page.get_by_text("The run was interrupted")).to_be_visible()
