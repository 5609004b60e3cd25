"""The studies' figures for the workbook: unrounded numbers, each column in the one unit that its heading names."""

from typing import Any

import pandas as pd

from domes_core.results.what_if import Choice, DaysStudy, Futures, Outcome, SettingsStudy, Study, Sweep
from domes_core.results.year_check import Failure, YearCheck
from domes_core.scenario.futures import values_of
from domes_core.scenario.wording import when
from domes_core.views.text import label
from domes_core.views.what_if_words import as_typed, parameter_label, unit_of

Row = dict[str, Any]
_COST = "Annual cost (€)"
_STATES = {
    "priced": "works",
    "short": "leaves demand unmet",
    "surplus": "has energy with nowhere to go",
    "over_cap": "is above the CO₂ cap",
    "under_share": "is below the least renewable share",
    "no_plan": "no plan exists",
    "bad_input": "not possible",
    "unknown": "not worked out",
}


def study_tables(study: Study | YearCheck) -> dict[str, pd.DataFrame]:
    """Those that have rows, by their captions."""
    if isinstance(study, YearCheck):
        rows = _year(study)
    elif isinstance(study, Sweep):
        rows = _sweep(study)
    elif isinstance(study, Futures):
        rows = _futures(study)
    else:
        rows = _days(study) if isinstance(study, DaysStudy) else _settings(study)
    return {caption: pd.DataFrame(table) for caption, table in rows.items() if table}


def _year(check: YearCheck) -> dict[str, list[Row]]:
    def failure(one: Failure) -> Row:
        what = f"{label(one.carrier)} {'lacking' if one.kind == 'unmet' else 'with nowhere to go'}"
        figures = {"Hours": len(one.hours), "Energy (kWh)": one.energy_kwh, "Most (kW)": one.peak_kw}
        return {"Node": one.node, "Name": one.name, "What": what, **figures, "Worst hour": when(one.worst_hour)}

    totals = [
        ("Typical days", check.typical_annual_cost, check.typical_co2_t),
        ("Real year", check.annual_cost, check.co2_t),
    ]
    cap = {} if check.co2_cap_t is None else {"CO₂ cap (t a year)": check.co2_cap_t}
    return {
        "Typical days and the real year": [
            {"Hours": hours, _COST: cost, "CO₂ (t a year)": co2_t, **cap} for hours, cost, co2_t in totals
        ],
        "Where it fails": list(map(failure, check.failures)),
        "Lost without the largest plant": list(map(failure, check.outage.lost if check.outage else ())),
    }


def _outcome(outcome: Outcome, against: float | None = None, **more: Any) -> Row:
    cost = outcome.annual_cost
    change = {} if against is None else {"Against the plan (€ a year)": None if cost is None else cost - against}
    figures = {"CO₂ (t a year)": outcome.co2_t, "Unmet or surplus (kWh a year)": outcome.unbalanced_kwh}
    return {_COST: cost, **change, **more, **figures, "Outcome": _STATES[outcome.state], "Why": outcome.note or None}


def _change(parameter: str, value: float) -> Row:
    return {"What changes": parameter_label(parameter), "Value": as_typed(parameter, value), "Unit": unit_of(parameter)}


def _sweep(study: Sweep) -> dict[str, list[Row]]:
    return {
        "Each change": [
            _change(bar.parameter, end.value) | {"Plan": which} | _outcome(outcome, study.annual_cost)
            for bar, end in study.ends
            for which, outcome in (("as it is", end.fixed), ("re-optimised", end.reoptimised))
            if outcome is not None
        ],
        "Total sizes that re-optimising changes": [
            _change(bar.parameter, end.value)
            | {"Technology": label(name), "Size before": old, "Size after": new, "Size unit": study.size_units[name]}
            for bar, end in study.ends
            for name, (old, new) in end.resized.items()
        ],
    }


def _futures(study: Futures) -> dict[str, list[Row]]:
    def built(choice: Choice) -> Row:
        sizes = {f"Added for {plan.future}": size for plan, size in zip(study.candidates, choice.added, strict=True)}
        what = label(choice.name) + " line" * (choice.kind == "line")
        return {"What": what, "Where": choice.place, "Unit": choice.unit, **sizes}

    return {
        "The futures": [
            {"Future": name, **_change(parameter, value)}
            for name, future in study.futures.items()
            for parameter, value in values_of(future).items()
        ],
        "Worst regret of each plan": [
            {"Plan for": plan.future, "Worst regret (€ a year)": study.worst_regret(plan)} for plan in study.candidates
        ],
        "Each plan in each future": [
            {"Plan for": plan.future, "In the future": name}
            | _outcome(outcome, None, **{"Regret (€ a year)": study.regret(plan, name)})
            for plan in study.candidates
            for name, outcome in plan.outcomes.items()
        ],
        "What the plans build or enlarge": list(map(built, study.choices)),
    }


def _days(study: DaysStudy) -> dict[str, list[Row]]:
    rows = [
        {"Typical days": trial.typical_days, "With peak days": trial.peak_days, "Days in all": trial.days}
        | _outcome(trial.outcome, study.annual_cost)
        | {"Seconds": trial.seconds, "Meets the peak": trial.meets_peak, "At the peak": trial.peak_note or None}
        for trial in study.trials
    ]
    return {"Each number of days": rows}


def _settings(study: SettingsStudy) -> dict[str, list[Row]]:
    rows = [
        {"Individuals (a)": trial.population, "Tolerance (b)": trial.tolerance}
        | _outcome(trial.outcome)
        | {"Seconds": trial.seconds, "Layouts solved": trial.evaluations, "Finished": trial.finished}
        for trial in study.trials
    ]
    return {"Each run": rows}
