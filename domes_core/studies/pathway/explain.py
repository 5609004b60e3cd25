"""Why there is no path: the first stage that cannot be reached, its target, and the limit that is in the way."""

import time
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from domes_core.errors import Fault
from domes_core.model.program import SolveResult
from domes_core.results.plan import Plan
from domes_core.scenario.stages import PACE, RENOVATIONS, of_stage
from domes_core.scenario.wording import figure
from domes_core.studies.pathway import branches
from domes_core.studies.pathway.program import CO2, PathProgram, outline_of
from domes_core.studies.pathway.stage_problems import StageProblems

_WORDS = {
    "max_new_line_m": ("line laid", "m"),
    "max_investment": ("investment", "EUR"),
    RENOVATIONS: ("renovations", "buildings"),
}


def explain(stages: StageProblems, whole: bool, guide: Plan | None, seconds: float) -> list[Fault]:
    """For a program without a solution. It is empty if the time does not suffice."""
    outline = branches.whole(stages.problems[0]) if whole else outline_of(stages, guide)
    deadline = time.monotonic() + seconds

    def beyond(model: PathProgram, keys: Collection[str], least: bool = False) -> SolveResult:
        """With these limits lifted, and if asked, exceeded by as little as can be."""
        columns = [column for (key, _), column in model.excess.items() if key in keys]
        program = model.program(dict.fromkeys(columns if least else (), 1.0))
        program.set_bounds(np.array(columns, int), 0, np.inf)
        program.configure(mip_rel_gap=0.01)
        return program.solve_with_care((deadline - time.monotonic()) / 2)

    for t in range(len(stages.problems)):
        model = PathProgram(stages.until(t), outline)
        if beyond(model, ()).infeasible:
            break
    else:
        return []
    stage, problem = stages.scenario.stages[t], stages.problems[t]
    target, key, ease = "Its demand", "year", "allow more plants"
    if problem.co2_cap_t is not None and beyond(model, [CO2]).values is not None:
        target, key, ease = f"Its CO2 cap of {figure(problem.co2_cap_t)} t a year", CO2, "raise the cap"
    elif problem.rules.min_share:
        lenient = replace(problem, rules=replace(problem.rules, min_share={}))
        without = replace(stages.until(t), problems=(*stages.problems[:t], lenient))
        if beyond(PathProgram(without, outline), [CO2]).values is not None:
            asked = " and ".join(f"{100 * share:g} % in {c}" for c, share in problem.rules.min_share.items())
            target, key, ease = f"Its renewable share of {asked}", "min_renewable_shares", "lower the share"
    cannot = f"{target} cannot be met" if whole else f"{target} is met by no path that was found"
    location, limits = of_stage(t, stage), [limit for limit in PACE if any(k == limit for k, _ in model.excess)]
    faults = []
    for limit in limits:
        if (outcome := beyond(model, [limit], least=True)).values is not None:
            what, unit = _WORDS[limit]
            more = f"It takes about {figure(outcome.objective)} {unit} more by {stage.year}."
            mend = f"Raise {limit} in this stage or an earlier one, add a stage before it, or {ease}."
            faults.append(location.at(limit).fault("conflict", f"{cannot} within the limit on {what}. {more}", mend))
    if faults:
        return faults
    if len(limits) > 1 and beyond(model, limits).values is not None:
        problem_text = f"{cannot} within {' and '.join(limits)} together."
        return [location.at(limits[0]).fault("conflict", problem_text, f"Raise these limits, or {ease}.")]
    lowest = ""
    if key == CO2 and (outcome := beyond(model, [CO2], least=True)).values is not None:
        lowest = f" It is missed by about {figure(outcome.objective)} t."
    mend = f"Allow more plants and lines, or larger ones{'' if key == 'year' else f', or {ease}'}."
    return [location.at(key).fault("conflict", f"{cannot}, at any pace.{lowest}", mend)]
