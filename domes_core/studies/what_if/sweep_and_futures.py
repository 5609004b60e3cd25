"""What if a price, a cost or a demand turns out otherwise: one at a time, or several together in a named future."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from dataclasses import replace
from functools import partial

from pydantic import ValidationError

from domes_core.errors import Fault, ScenarioError
from domes_core.results.plan import Plan
from domes_core.results.what_if import NOT_REACHED, Bar, Candidate, Choice, End, Futures, Sweep
from domes_core.scenario.futures import future_faults, future_of
from domes_core.scenario.schema import Future
from domes_core.scenario.wording import size_unit
from domes_core.studies.runner import Report, StudyRunner, check_settings
from domes_core.studies.what_if.default_parameters import Range, ranges, suggested_futures, that_matter
from domes_core.studies.what_if.inputs import PlanOutcome
from domes_core.studies.what_if.variants import Variants
from domes_core.views.text import node_label, state_of, street_label
from domes_core.views.what_if_words import parameter_label, value_label

AS_STATED = "As stated"
SAME_SIZE = 0.01
"""Totals within this share of each other do not count as resized."""


def sweep(
    plan: Plan,
    parameters: Iterable[str] | Mapping[str, Range | None] | None = None,
    *,
    change: float = 0.2,
    reoptimise: bool = False,
    time_limit_s: float = 300.0,
    seed: int = 0,
    workers: int | None = None,
    on_progress: Report | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Sweep:
    """The plan's annual cost with each parameter low and high, and with `reoptimise`, that of the best plan then.

    `parameters` are names such as `import_prices.gas`, or a mapping from them to their low and high values. By default
    all that matter go down and up by `change`. `docs/what-if.md` has the details.
    """
    check_settings(time_limit_s, workers, (0 < change <= 1, "Change (--change)", "Give more than 0, up to 100 %."))
    with closing(StudyRunner(time_limit_s, workers, on_progress, cancelled)) as runner:
        asked = that_matter(plan, reoptimise=reoptimise) if parameters is None else parameters
        spans = ranges(plan.scenario, asked, change)
        variants = Variants(runner, plan, {(p, v): future_of({p: v}) for p, span in spans.items() for v in span})
        first = 0.15 if reoptimise else 1.0
        fixed = variants.fixed(plan, Future(), (0, first), "Running the plan as it is")

        def swing(parameter: str) -> float:
            """Failing counts for more than nothing, and for less than any cost."""
            outcomes = [fixed[parameter, value].outcome for value in spans[parameter]]
            costs = [plan.annual_cost, *(o.annual_cost for o in outcomes if o.annual_cost is not None)]
            return max(costs) - min(costs) + 1e-6 * sum(outcome.fails for outcome in outcomes)

        order = sorted(spans, key=lambda parameter: -swing(parameter))
        ends = {(p, v): End(value=v, fixed=fixed[p, v].outcome) for p in order for v in spans[p]}
        turns = sorted(ends, key=lambda key: not ends[key].fixed.fails) if reoptimise else []
        for done, key in enumerate(turns):
            start, end = (first + (1 - first) * at / len(turns) for at in (done, done + 1))
            text = f"Re-optimising {done + 1} of {len(turns)}: {parameter_label(key[0])} {value_label(*key)}"
            seconds = runner.left_s / (len(turns) - done + 0.2)
            searching = partial(runner.run, seconds=seconds, span=(start, end), text=text, grace=True)
            best = variants.optimised(key, plan, fixed[key], searching, seed, afresh=False)
            ends[key] = ends[key].model_copy(update={"reoptimised": best.outcome, "resized": _resized(plan, best)})
        runner.report(1, "Done")
        return Sweep(
            fingerprint=plan.fingerprint,
            annual_cost=plan.annual_cost,
            bars=tuple(Bar(parameter=p, low=ends[p, spans[p][0]], high=ends[p, spans[p][1]]) for p in order),
            size_units={name: size_unit(technology) for name, technology in plan.scenario.technologies.items()},
            notes=runner.notes(all(NOT_REACHED not in (end.fixed, end.reoptimised) for end in ends.values())),
        )


def _resized(plan: Plan, best: PlanOutcome) -> dict[str, tuple[float, float]]:
    totals: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for side, one in enumerate((plan, best.plan) if best.plan else ()):
        for unit in one.units:
            totals[unit.technology][side] += unit.size
    return {name: (old, new) for name, (old, new) in totals.items() if abs(new - old) > SAME_SIZE * max(old, new)}


def compare_futures(
    plan: Plan,
    futures: Mapping[str, Future | Mapping] | None = None,
    *,
    time_limit_s: float = 300.0,
    seed: int = 0,
    workers: int | None = None,
    on_progress: Report | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Futures:
    """A plan for each future, and every plan's cost and regret in every future.

    `futures` are those of the plan's scenario by default, and if it has none, a few assumed ones.
    """
    check_settings(time_limit_s, workers)
    with closing(StudyRunner(time_limit_s, workers, on_progress, cancelled)) as runner:
        named, notes = _named(plan, futures)
        variants, stated, count = Variants(runner, plan, named), next(iter(named)), len(named)
        began = time.monotonic()
        results = {stated: variants.fixed(plan, Future(), (0, 1 / count), "Running the plan in each future")}
        results[stated][stated] = PlanOutcome.of(plan)
        crossing_s = time.monotonic() - began
        for done, name in enumerate(list(named)[1:], 1):
            source = min(results, key=lambda other: results[other][name].cost)
            known, middle = results[source][name], (done + 0.8) / count
            fair_s = runner.left_s / (count - done)
            seconds, text = max(fair_s - 1.2 * crossing_s, 0.4 * fair_s), f"Finding a plan for {name}"
            searching = partial(runner.run, seconds=seconds, span=(done / count, middle), text=text, grace=True)
            best = variants.optimised(name, plan, known, searching, seed, afresh=True)
            if best.plan is None:
                notes.append(f"There is no plan for {name}. {best.outcome.note}")
            elif best is known:
                results[name] = results[source]
            else:
                span = middle, (done + 1) / count
                results[name] = variants.fixed(
                    best.plan, named[name], span, f"Running the plan for {name} in each future"
                )
                results[name][name] = best
        plans = {name: _titled(own, name, name == stated) for name, row in results.items() if (own := row[name].plan)}
        outcomes = {name: {future: result.outcome for future, result in row.items()} for name, row in results.items()}
        runner.report(1, "Done")
        complete = len(plans) == count and all(NOT_REACHED not in row.values() for row in outcomes.values())
        return Futures(
            fingerprint=plan.fingerprint,
            futures=named,
            candidates=tuple(
                Candidate(future=name, fingerprint=own.fingerprint, outcomes=outcomes[name], plan=own)
                for name, own in plans.items()
            ),
            choices=_choices(list(plans.values())),
            notes=(*runner.notes(complete), *notes),
        )


def _named(plan: Plan, futures: Mapping[str, Future | Mapping] | None) -> tuple[dict[str, Future], list[str]]:
    """The scenario as stated and then each future, checked; and what to say of them."""
    named, notes, faults = {}, [], []
    for name, future in (plan.scenario.futures if futures is None else futures).items():
        try:
            named[name] = Future.model_validate(future)
        except ValidationError as error:
            places = {".".join(map(str, fault["loc"])): fault["msg"] for fault in error.errors()}
            faults += [Fault(f"Future {name} ({key})", f"{problem}.", "") for key, problem in places.items()]
    if faults := [*faults, *future_faults(plan.scenario.model_copy(update={"futures": named}))]:
        raise ScenarioError(faults)
    if not named:
        named = suggested_futures(plan)
        notes.append("The scenario names no futures, so these are assumed.")
    stated = AS_STATED
    while stated in named:
        stated += " *"
    return {stated: Future(), **named}, notes


def _titled(plan: Plan, future: str, stated: bool) -> Plan:
    """A future's plan has a scenario of its own, in which the futures would apply a second time."""
    update = {"name": f"{plan.scenario.name}: {future}", "futures": {}}
    return plan if stated else replace(plan, scenario=plan.scenario.model_copy(update=update))


def _choices(plans: list[Plan]) -> tuple[Choice, ...]:
    """What the plans add to what exists, with what most of them build first. A line is the same in either direction."""
    scenario = plans[0].scenario
    nodes = {node.id: node for node in scenario.nodes}
    added: dict[tuple[str, str, str | int], dict[int, float]] = defaultdict(dict)
    for number, plan in enumerate(plans):
        parts: list[tuple[tuple[str, str, str | int], float, float]] = [
            *((("unit", unit.technology, unit.node), unit.size, unit.existing_size) for unit in plan.units),
            *((("line", line.carrier, line.street), line.capacity_kw, line.existing_kw) for line in plan.lines),
        ]
        for key, size, existing in parts:
            if state_of(size, existing) != "existing":
                added[key][number] = size - existing
    choices = [
        Choice(
            kind="line" if isinstance(at, int) else "unit",
            name=name,
            place=street_label(scenario.streets[at]) if isinstance(at, int) else node_label(nodes[at]),
            unit="kW" if isinstance(at, int) else size_unit(scenario.technologies[name]),
            added=tuple(sizes.get(number, 0.0) for number in range(len(plans))),
            plans=len(sizes),
        )
        for (_, name, at), sizes in added.items()
    ]
    return tuple(sorted(choices, key=lambda choice: (-choice.plans, choice.kind == "line", choice.name)))
