"""`python -m tests.compatibility.record NAME` stores one of each of a user's files in `stored/NAME`, with their values.

Run it whenever a format changes. What it has stored is never written again.
"""

import json
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import numpy as np
import yaml

import domes_core
from domes_core.importers.workbook.write import write_workbook
from domes_core.jobs import runs
from domes_core.results.what_if import write_study
from domes_core.results.year_check import write_check
from domes_core.scenario.edits.catalogue import catalogue
from domes_core.scenario.files.load_save import save_scenario
from domes_core.scenario.schema import Scenario, Tables
from domes_core.workspace.districts import Workspace
from tests.compatibility.values import contents, plain

HERE = Path(__file__).parent


def district():
    hour, winter = np.arange(8760) % 24, np.arange(8760) < 181 * 24
    columns = {
        "load": 8.0 + 12 * winter + 9 * (hour // 6 % 2),
        "breeze": hour % 3 / 2,
        "air_temperature_c": 9.0 - 7 * winter,
    }
    tables = Tables(columns, (15,) * 181 + (200,) * 184)
    return Scenario.model_validate(yaml.safe_load((HERE / "district.yaml").read_bytes()) | {"tables": tables})


def used_workspace(root, scenario):
    """A district with a plan, a front and a failed run (it cannot stay as it stands), and a deleted, unfinished one."""
    workspace = Workspace(root)
    kept = workspace.create(scenario)
    for settings in (runs.Settings("exact", 300, seed=7), runs.Settings(time_limit_s=120, workers=1, points=2)):
        run = runs.start(workspace, kept, scenario, settings)
        while run.status().active:
            time.sleep(0.5)
    workspace.delete(workspace.create(catalogue().model_copy(update={"name": "Not drawn yet"})))
    workspace.prefer(district=kept, background="none")
    return workspace


def record_studies(plan, folder):
    """They take a while, and each only has to hold something."""
    quick = {"time_limit_s": 600, "workers": 1}
    check = domes_core.check_year(plan, workers=1)
    studies = [
        domes_core.sweep(plan, {"import_prices.gas": (0.5, 2), "demands.heat": (0.5, 9)}, **quick),
        domes_core.compare_futures(plan, {"Dear gas": {"import_prices": {"gas": 2}}}, **quick),
        domes_core.study_days(plan.scenario, [1], plan=plan, **quick),
        domes_core.study_settings(plan.scenario, [2], [0.5], plan=plan, **quick),
    ]
    write_check(check, folder)
    for study in studies:
        write_study(study, folder)
    (folder / "values.json").write_text(json.dumps(plain([check, *studies])) + "\n")


def record(folder):
    folder.mkdir(parents=True)
    scenario = district()
    save_scenario(scenario, folder / "scenario.yaml")
    save_scenario(scenario, folder / "scenario.zip")
    (folder / "workbook.xlsx").write_bytes(write_workbook(scenario))
    plan = domes_core.solve(scenario, method="exact", time_limit_s=300)
    domes_core.write_plan(plan, folder / "result")
    record_studies(plan, folder / "studies")
    with tempfile.TemporaryDirectory() as root:
        workspace = used_workspace(Path(root), scenario)
        values = {"scenario": plain(scenario), "result": plain(plan), "workspace": contents(workspace)}
        with zipfile.ZipFile(folder / "workspace.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for file in sorted(workspace.root.rglob("*")):
                archive.write(file, file.relative_to(workspace.root))
    (folder / "values.json").write_text(json.dumps(values) + "\n")


if __name__ == "__main__":
    record(HERE / "stored" / sys.argv[1])
