"""Each what-if study as sentences, charts and tables. The page, the report and the command line all show these."""

from collections import defaultdict

import pandas as pd

from domes_core.results.what_if import (
    NOT_REACHED,
    Candidate,
    Choice,
    DaysStudy,
    DaysTrial,
    End,
    Futures,
    SettingsStudy,
    SettingsTrial,
    Study,
    Sweep,
    has_gaps,
)
from domes_core.scenario.futures import values_of
from domes_core.views import what_if_charts as charts
from domes_core.views.section import Section
from domes_core.views.text import count, euros, label, number
from domes_core.views.what_if_words import outcome_label, parameter_label, signed_euros, value_label

FUTURES = "The futures"
REGRETS = "Regret: what each plan costs a year above the best plan known in that future"
COSTS = "Annual cost of each plan in each future"
BUILT = "What the plans build or enlarge"
IN_DETAIL = "Each plant and line"
WITHOUT_COST = "Where a plan has no cost"


def section(study: Study) -> Section:
    if isinstance(study, Sweep):
        return _sweep(study)
    if isinstance(study, Futures):
        return _futures(study)
    return _days(study) if isinstance(study, DaysStudy) else _settings(study)


def _tables(rows: dict[str, list[dict[str, str]]]) -> dict[str, pd.DataFrame]:
    return {caption: pd.DataFrame(table) for caption, table in rows.items() if table}


def _sweep(study: Sweep) -> Section:
    ends = [(f"{parameter_label(b.parameter)} {value_label(b.parameter, e.value)}", e) for b, e in study.ends]
    base = study.annual_cost

    def row(words: str, end: End) -> dict[str, str]:
        cells = {"Change": words, "Plan as it is": outcome_label(end.fixed, base)}
        if end.reoptimised is not None:
            sizes = (
                f"{label(name)} {number(old)} to {number(new)} {study.size_units[name]}"
                for name, (old, new) in end.resized.items()
            )
            cells |= {"Re-optimised": outcome_label(end.reoptimised, base), "Total sizes": "; ".join(sizes)}
        return cells

    said = f"The plan costs {euros(base)} a year."
    costs = [(end.fixed.annual_cost - base, words) for words, end in ends if end.fixed.annual_cost is not None]
    if missed := sum(end.fixed == NOT_REACHED for _, end in ends):
        said += f" Its largest risk is not known: {missed} of the {count(len(ends), 'change')} were not worked out."
    elif costs and max(costs)[0] >= 1:
        said += f" Of the changes tried, {max(costs)[1]} costs it most: {signed_euros(max(costs)[0])}."
    if failing := sum(end.fixed.fails for _, end in ends):
        said += f" At its present sizes it does not work under {failing} of the {count(len(ends), 'change')}."
    why = [
        {"Change": words + again, "Why": outcome.note}
        for words, end in ends
        for again, outcome in (("", end.fixed), (", re-optimised", end.reoptimised))
        if outcome and outcome.note and outcome != NOT_REACHED and not (again and outcome == end.fixed)
    ]
    return Section(
        "What if one figure changes?",
        [said if ends else f"{said} No figure was changed.", *study.notes],
        {"Change in the annual cost": charts.tornado(study)} if ends else {},
        _tables({"Change in the annual cost, in figures": [row(*pair) for pair in ends], WITHOUT_COST: why}),
    )


def _futures(study: Futures) -> Section:
    def regrets(plan: Candidate) -> dict[str, str]:
        cells = {
            name: outcome_label(outcome) if (regret := study.regret(plan, name)) is None else euros(regret)
            for name, outcome in plan.outcomes.items()
        }
        failing = sum(outcome.fails for outcome in plan.outcomes.values())
        unknown = f"fails in {count(failing, 'future')}" if failing else "not known"
        worst = study.worst_regret(plan)
        return {**_columns(plan, cells), "Worst regret": unknown if worst is None else euros(worst)}

    changes = [
        {
            "Future": name,
            "What changes": "; ".join(
                f"{parameter_label(p)} {value_label(p, v)}" for p, v in values_of(future).items()
            ),
        }
        for name, future in list(study.futures.items())[1:]
    ]
    why = [
        {"Plan for": plan.future, "In the future": name, "Why": outcome.note}
        for plan in study.candidates
        for name, outcome in plan.outcomes.items()
        if outcome.note and outcome != NOT_REACHED and outcome.state != "bad_input"
    ]
    tables = {
        FUTURES: changes,
        REGRETS: [regrets(plan) for plan in study.candidates],
        COSTS: [_columns(c, {name: outcome_label(o) for name, o in c.outcomes.items()}) for c in study.candidates],
        WITHOUT_COST: why,
        BUILT: _built(study),
        IN_DETAIL: [
            {
                "What": _what(choice),
                "Where": choice.place,
                "Built in": "all plans" if choice.plans == len(study.candidates) else count(choice.plans, "plan"),
                "Size added": _span([size for size in choice.added if size] or [0.0], choice.unit),
            }
            for choice in study.choices
        ],
    }
    return Section("Which plan suits several futures?", [_verdict(study), *study.notes], {}, _tables(tables))


def _columns(plan: Candidate, cells: dict[str, str]) -> dict[str, str]:
    """A future may be called anything, a heading of the table included."""
    return {"Plan for": plan.future} | {
        name + " *" * (name in ("Plan for", "Worst regret")): cells[name] for name in cells
    }


def _verdict(study: Futures) -> str:
    safest, stated = study.safest, study.candidates[0]
    if len(study.candidates) == 1:
        return "There is no other plan to compare this one with."
    if has_gaps(study):
        said = "Which plan is the safest is not known, because not every plan was tried in every future."
    elif safest is None:
        said = "None of these plans is known to work in every future."
    else:
        name = "The present plan" if safest is stated else f"The plan for {safest.future}"
        said = f"{name} is the safest: its worst regret is {euros(study.worst_regret(safest) or 0)} a year."
        if safest is not stated and (worst := study.worst_regret(stated)) is not None:
            said += f" That of the present plan is {euros(worst)}."
    plants = sum(choice.kind == "unit" for choice in study.built_in_all)
    lines = len(study.built_in_all) - plants
    common = f"{count(plants, 'plant')} and {count(lines, 'line')}"
    return f"{said} The {len(study.candidates)} plans have {common} in common, in sizes that may differ."


def _what(choice: Choice) -> str:
    return label(choice.name) + " line" * (choice.kind == "line")


def _span(sizes: list[float], unit: str) -> str:
    return f"{' to '.join(dict.fromkeys(map(number, (min(sizes), max(sizes)))))} {unit}"


def _built(study: Futures) -> list[dict[str, str]]:
    groups: dict[tuple[str, str], list[Choice]] = defaultdict(list)
    for choice in study.choices:
        groups[choice.kind, choice.name].append(choice)
    rows = []
    for choices in (groups[key] for key in sorted(groups, key=lambda key: key[0] == "line")):
        first, always = choices[0], sum(choice.plans == len(study.candidates) for choice in choices)
        totals = [sum(sizes) for sizes in zip(*(choice.added for choice in choices), strict=True)]
        rows.append(
            {
                "What": _what(first),
                "Places in all plans": f"{always:,}",
                "Places in some": f"{len(choices) - always:,}",
                "Total size added": "" if first.kind == "line" else _span(totals, first.unit),
            }
        )
    return rows


def _seconds(trial: DaysTrial | SettingsTrial) -> str:
    return "" if trial.seconds is None else f"{trial.seconds:.1f}"


def _above(cost: float | None, base: float) -> str:
    return "" if cost is None or not base else f"{round(100 * (cost - base) / abs(base), 2) + 0.0:+.2f} %"


def _days(study: DaysStudy) -> Section:
    rows = [
        {
            "Typical days": f"{trial.typical_days}",
            "Peak days": "with" if trial.peak_days else "without",
            "Days in all": f"{trial.days or ''}",
            "Annual cost": outcome_label(trial.outcome),
            "Against the plan": _above(trial.outcome.annual_cost, study.annual_cost),
            "Seconds": _seconds(trial),
            "Meets the peak": {True: "yes", False: "no", None: "not known"}[trial.meets_peak],
        }
        for trial in study.trials
    ]
    why = [
        {"Typical days": row["Typical days"], "Peak days": row["Peak days"], "What happens": note}
        for row, trial in zip(rows, study.trials, strict=True)
        if (note := trial.peak_note or trial.outcome.note) and trial.outcome != NOT_REACHED
    ]
    said = (
        f"The layout of the plan that costs {euros(study.annual_cost)} a year is sized and run again on each number of"
        " typical days. Each cost holds on its own days. There are enough days where the cost has settled."
    )
    return Section(
        "How many typical days are enough?",
        [said, *study.notes],
        {"Annual cost by the number of typical days": charts.days(study)},
        _tables({"Each number of days": rows, "Where the sizes do not hold": why}),
    )


def _settings(study: SettingsStudy) -> Section:
    costs = [trial.outcome.annual_cost for trial in study.trials if trial.outcome.annual_cost is not None]
    rows = [
        {
            "Individuals (a)": f"{trial.population}",
            "Tolerance (b)": f"{trial.tolerance:g}",
            "Annual cost": outcome_label(trial.outcome),
            "Above the best": _above(trial.outcome.annual_cost, min(costs, default=0)),
            "Seconds": _seconds(trial),
            "Layouts solved": "" if trial.evaluations is None else f"{trial.evaluations:,}",
            "Finished": "yes" if trial.finished else "no",
        }
        for trial in study.trials
    ]
    said = (
        "The paper's method was run once for each number of individuals in a generation, a, and each tolerance at which"
        " it stops, b. Another seed gives other figures."
    )
    return Section(
        "How do a and b affect the paper's method?",
        [said, *study.notes],
        {
            "Annual cost by the number of individuals": charts.settings(study, "k€ a year"),
            "Time by the number of individuals": charts.settings(study, "Seconds"),
        },
        _tables({"Each run": rows}),
    )
