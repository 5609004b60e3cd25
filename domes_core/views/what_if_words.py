"""The parameters and outcomes of what-if studies in the planner's words. Nothing here is escaped yet."""

from domes_core.results.what_if import Outcome
from domes_core.views.text import euros, label, number

_WORDS = {
    "import_prices": "{} buying price",
    "export_prices": "{} selling price",
    "demands": "{} demand",
    "technology_costs": "{} investment",
    "network_costs": "{} network investment",
    "interest_rate": "Interest rate",
    "carbon_price": "Carbon price",
}
_WITHOUT_COST = {
    "over_cap": "above the CO₂ cap",
    "under_share": "below the least renewable share",
    "no_plan": "no plan exists",
    "bad_input": "not possible",
    "unknown": "not worked out",
}


def parameter_label(parameter: str) -> str:
    group, _, name = parameter.partition(".")
    return _WORDS[group].format(label(name))


def unit_of(parameter: str) -> str:
    """In which a planner types its value."""
    return {"interest_rate": "%", "carbon_price": "€/t"}.get(parameter, "% change")


def as_typed(parameter: str, value: float) -> float:
    """A factor of 1.2 is typed as 20, and a rate of 0.05 as 5."""
    return round({"interest_rate": 100 * value, "carbon_price": value}.get(parameter, 100 * (value - 1)), 9)


def from_typed(parameter: str, typed: float) -> float:
    return round({"interest_rate": typed / 100, "carbon_price": typed}.get(parameter, 1 + typed / 100), 11)


def value_label(parameter: str, value: float) -> str:
    typed, unit = as_typed(parameter, value), unit_of(parameter)
    return f"{typed:+.4g} %" if unit == "% change" else f"at {typed:.4g} {unit}"


def signed_euros(value: float) -> str:
    return "+" * (round(value) > 0) + euros(value)


def outcome_label(outcome: Outcome, against: float | None = None) -> str:
    """Its cost, or what that is above `against`, or in a few words why it has none."""
    if outcome.annual_cost is not None:
        return euros(outcome.annual_cost) if against is None else signed_euros(outcome.annual_cost - against)
    if (kwh := outcome.unbalanced_kwh) is not None:
        energy = f"{number(kwh / 1e3)} MWh" if kwh >= 1e3 else f"{number(kwh)} kWh"
        return f"{energy} short" if outcome.state == "short" else f"{energy} too much"
    return _WITHOUT_COST[outcome.state]
