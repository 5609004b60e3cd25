"""What is worth changing in a what-if study of a plan, where the planner does not say."""

from collections.abc import Iterable, Mapping

from domes_core.errors import Fault, ScenarioError
from domes_core.results.costs import purchases, trades
from domes_core.results.plan import Plan
from domes_core.scenario.futures import LEVELS, parameters, subjects
from domes_core.scenario.schema import Future, Scenario
from domes_core.scenario.wording import choose
from domes_core.views.text import label

CARBON_PRICE = 100.0
"""EUR a tonne, assumed, by which a future or a sweep raises the carbon price."""
Range = tuple[float, float]


def that_matter(plan: Plan, *, reoptimise: bool = False) -> list[str]:
    """The parameters that can move the plan's cost. With `reoptimise`, also those of what it could build instead."""
    scenario = plan.scenario
    paid = {(purchase.kind, purchase.name) for purchase in purchases(plan) if purchase.investment}
    built = {unit.technology for unit in plan.units}
    if reoptimise:
        built |= {name for node in scenario.nodes for name, s in node.technologies.items() if s.build != "forbidden"}
        paid |= {("unit", name) for name in built} | {("line", name) for name in scenario.networks if scenario.streets}
    needed = set(subjects(scenario)["demands"])
    networks = scenario.networks if reoptimise else {line.carrier for line in plan.lines}
    needed |= {pumps.carrier for name in networks if (pumps := scenario.networks[name].pumps)}
    made: set[str] = set()
    for plant in (scenario.technologies[name] for name in built):
        needed |= set() if plant.stores else {*plant.takes, *plant.also_takes}
        made |= set(plant.makes)
    wanted = {f"{group}.{name}" for group in ("import_prices", "demands") for name in needed}
    wanted |= {f"export_prices.{name}" for name in made | {e.carrier for e in plan.exchanges if e.export_kw.any()}}
    wanted |= {f"{'technology' if kind == 'unit' else 'network'}_costs.{n}" for kind, n in paid if kind != "connection"}
    wanted |= {key for key in LEVELS if getattr(scenario, key) and (paid or key != "interest_rate")}
    return [parameter for parameter in parameters(scenario) if parameter in wanted]


def usual_range(scenario: Scenario, parameter: str, change: float) -> Range:
    """Down and up by this share. A level that is zero goes from there to a common figure."""
    level = getattr(scenario, parameter) if parameter in LEVELS else 1
    low, high = (round(level * factor, 12) for factor in (1 - change, 1 + change))
    return low, (min(high, 1.0) or 0.05) if parameter == "interest_rate" else (high or CARBON_PRICE)


def ranges(scenario: Scenario, asked: Iterable[str] | Mapping[str, Range | None], change: float) -> dict[str, Range]:
    """The low and high value of each parameter. A ScenarioError lists those that cannot be."""
    known, found, faults = parameters(scenario), {}, []
    for parameter in [asked] if isinstance(asked, str) else asked:
        place = f"Parameter {parameter}"
        if parameter not in known:
            faults.append(Fault(place, "The scenario has no such figure.", choose(parameter, known, "leave it out")))
            continue
        given = asked[parameter] if isinstance(asked, Mapping) else None
        low, high = found[parameter] = given or usual_range(scenario, parameter, change)
        if not 0 <= low <= high <= (1 if parameter == "interest_rate" else 1e6):
            such = {"interest_rate": "rates, such as 0.03 and 0.08", "carbon_price": "EUR a tonne, such as 0 and 150"}
            mend = f"Give the low and then the high value as {such.get(parameter, 'factors, such as 0.8 and 1.2')}."
            faults.append(Fault(place, f"It cannot go from {low:g} to {high:g}.", mend))
    if faults:
        raise ScenarioError(faults)
    return found


def suggested_futures(plan: Plan) -> dict[str, Future]:
    """Assumed futures: each of the two largest energy bills dearer, all energy cheaper, dearer building, dearer CO2.

    Demand stays, since a plan that is sized for one demand would merely fall short of a higher one.
    """
    scenario, known = plan.scenario, subjects(plan.scenario)
    bills: dict[str, float] = {}
    for trade in trades(plan):
        if trade.direction != "export" and trade.cost > 0:
            bills[trade.carrier] = bills.get(trade.carrier, 0.0) + trade.cost
    futures = {}
    for name in sorted(bills, key=lambda name: -bills[name])[:2]:
        sold = {name: 1.5} if name in known["export_prices"] else {}
        futures[f"{label(name)} dearer"] = Future(import_prices={name: 1.5}, export_prices=sold)
    if bills:
        cheaper = {group: dict.fromkeys(known[group], 0.7) for group in ("import_prices", "export_prices")}
        futures["Energy cheaper"] = Future.model_validate(cheaper)
    if any(purchase.investment for purchase in purchases(plan)):
        futures["Money dearer"] = Future(interest_rate=min(round(scenario.interest_rate + 0.04, 10), 1))
    if any(scenario.carriers[name].import_co2 for name in bills):
        futures["CO2 dearer"] = Future(carbon_price=scenario.carbon_price + CARBON_PRICE)
    return futures
