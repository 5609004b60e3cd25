"""Take a plan that was found elsewhere into the workspace."""

import time

from domes_core.jobs.job import RECORD
from domes_core.jobs.outline import outline
from domes_core.jobs.runs import Run, Status
from domes_core.results.files import write_plan
from domes_core.results.plan import Plan
from domes_core.workspace import records
from domes_core.workspace.districts import Workspace, new_id


def adopt(workspace: Workspace, plan: Plan) -> str:
    """A new district of the plan's scenario, with the plan as its one finished run. Returns the district's id."""
    district = workspace.create(plan.scenario)
    run = Run(workspace.folder(district) / "runs" / new_id())
    records.write_scenario(workspace.load(district)[0], run.folder)
    write_plan(plan, run.folder / "plan")
    run.report(Status("done", best=outline(plan)))
    records.write_record(run.folder / RECORD, {"started": time.time()})
    return district
