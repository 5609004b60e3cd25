"""From a scenario and settings to a problem, or to the list of what is wrong with them."""

from dataclasses import replace

from domes_core.errors import Fault, InfeasibleError, ScenarioError
from domes_core.model.problem import Problem, make_problem
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.checks.supply import unsupplied
from domes_core.scenario.checks.tariffs import credit_faults
from domes_core.scenario.schema import Scenario
from domes_core.scenario.wording import figure, when
from domes_core.timeseries.typical_days import day_map
from domes_core.timeseries.year import Year, hourly_year


def check(scenario: Scenario) -> Year:
    """The scenario's hourly inputs, unless it has faults or a building that nothing can supply."""
    if faults := find_faults(scenario):
        raise ScenarioError(faults)
    year = hourly_year(scenario)
    if faults := unsupplied(scenario):
        raise InfeasibleError(_with_peak(scenario, year, fault) for fault in faults)
    return year


def _with_peak(scenario: Scenario, year: Year, fault: Fault) -> Fault:
    _, position, _, carrier = fault.path
    kw = year.demand_kw(scenario.nodes[int(position)].demand[str(carrier)])
    lack = f"It lacks {figure(kw.sum())} kWh a year, and up to {figure(kw.max())} kW on {when(int(kw.argmax()))}."
    return replace(fault, problem=f"{fault.problem} {lack}")


def problem_of(scenario: Scenario, co2_cap_t: float | None, front: bool = False) -> Problem:
    year, cap_t = check(scenario), scenario.co2_cap_t if co2_cap_t is None else co2_cap_t
    if (front or cap_t is not None) and (faults := list(credit_faults(scenario, year.values))):
        raise ScenarioError(faults)
    return make_problem(scenario, year, day_map(scenario, year), cap_t)


def check_settings(time_limit_s: float, workers: int | None, *rules: tuple[bool, str, str]) -> None:
    rules += (
        (time_limit_s > 0, "Time limit (--time-limit)", "Give a number of seconds above zero."),
        (workers is None or workers >= 1, "Workers (--workers)", "Give at least 1."),
    )
    if faults := [Fault(name, "This value cannot be used.", mend) for holds, name, mend in rules if not holds]:
        raise ScenarioError(faults)
