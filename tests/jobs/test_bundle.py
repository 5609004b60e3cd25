"""A district that is downloaded with its plans, and what a run's plans are called when they are handed over."""

import io
import zipfile
from dataclasses import replace

from domes_core.jobs import bundle, runs
from domes_core.results.files import read_plan
from domes_core.scenario.files.load_save import from_uploads, pack, unpack
from domes_core.ui.optimise import run_words
from domes_core.views.text import file_stem
from tests.exports.hand_studies import hand_check
from tests.faults import comparison, finished, plan_at

FRONT = [plan_at(0.2), plan_at(0.3, 0.1)]


def uploaded(workspace, data):
    district = workspace.create(from_uploads({"a.zip": data}))
    return bundle.add_plans(workspace, district, data, "a.zip"), bundle.finished_runs(workspace, district)


def test_a_district_comes_back_with_its_plans_as_they_were_listed(workspace, house):
    plan = plan_at(0.25)
    comparison(workspace, house, 0.3, 0.25, 0.2)
    finished(workspace, house, FRONT)
    finished(workspace, house, replace(plan, checked=hand_check(plan)), cancelled=True, seed=4)
    data = bundle.pack_with_plans(workspace, house, plan.scenario)
    assert unpack(data) == unpack(pack(plan.scenario))
    problems, found = uploaded(workspace, data)

    def seen(listed):
        return [(run_words.title(run, run.status()), run.settings, len(run.batch)) for run in listed]

    assert (problems, seen(found)) == ([], seen(runs.runs_of(workspace, house)[::-1]))
    assert read_plan(found[3].point_folder(1)).fingerprint == FRONT[1].fingerprint
    assert read_plan(found[4].plan_folder).year_check == hand_check(plan)


def test_a_damaged_plan_is_left_out_and_named(workspace, house):
    finished(workspace, house, plan_at(0.2))
    buffer = io.BytesIO(bundle.pack_with_plans(workspace, house, plan_at(0.2).scenario))
    with zipfile.ZipFile(buffer, "a") as archive:
        archive.writestr("plans/2/0/plan.zip", b"cut off")
        archive.writestr("plans/3/run.json", b"[]")
    problems, found = uploaded(workspace, buffer.getvalue())
    assert [problem[:28] for problem in problems] == [f"Plan {n} of a.zip was left out" for n in (2, 3)]
    assert len(found) == 1


def test_each_case_and_each_point_is_handed_over_under_a_name_of_its_own(workspace, house):
    front = finished(workspace, house, FRONT)
    shown = [(run, run.plan_folder) for run in comparison(workspace, house, 0.3, 0.25, 0.2)]
    shown += [(front, front.point_folder(point)) for point in (0, 1)]
    assert [file_stem(run.titled(read_plan(folder), folder).scenario) for run, folder in shown] == [
        "house-as-it-stands",
        "house-from-scratch",
        "house",
        "house-point-1-of-2",
        "house-point-2-of-2",
    ]
