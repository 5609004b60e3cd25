"""Does a plan hold all year? Check it on all 8,760 real hours, and size it again until it does."""

import time
from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import replace

import numpy as np

from domes_core.errors import InfeasibleError, NoPlanFoundError
from domes_core.results.plan import Plan, Progress
from domes_core.results.rules import missed_shares, renewable_shares
from domes_core.results.year_check import NOTICED_KW, Failure, Kind, Outage, YearCheck
from domes_core.scenario.columns import AIR_TEMPERATURE
from domes_core.scenario.schema import DAYS, HOURS
from domes_core.search.inputs import check_settings
from domes_core.studies.full_year.least_sizes import least_sizes
from domes_core.studies.full_year.resize import HEADROOM, days_to_add, resized
from domes_core.studies.full_year.run import RealYear, YearRun
from domes_core.workers.executor import Executor, LocalExecutor, usable_cores

FIRST_DAYS = 16
"""The most days that the first round of `make_it_hold` adds. Each later round may add twice as many."""


def check_year(
    plan: Plan,
    *,
    workers: int | None = None,
    on_progress: Callable[[float, str], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> YearCheck:
    """Run the plan, with its sizes fixed, through all 8,760 real hours.

    `on_progress` gets the share that is done and a few words. If `cancelled` returns true, NoPlanFoundError is raised.
    """
    check_settings(1, workers)
    with closing(LocalExecutor(workers or usable_cores())) as executor:
        return checked(plan, executor, on_progress or (lambda share, text: None), cancelled or (lambda: False))


def make_it_hold(
    plan: Plan,
    *,
    time_limit_s: float = 600,
    seed: int = 0,
    workers: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
    check: YearCheck | None = None,
) -> tuple[Plan, YearCheck]:
    """Add failing days to the typical days, size the plan again, and check it, until no hour fails.

    If that cannot be done, or not in time, the plan that fails least is returned, and its check's `notes` say why.
    The plan's own `check` saves making it again; otherwise that first check runs to its end, whatever the time limit.
    """
    check_settings(time_limit_s, workers)
    with closing(LocalExecutor(workers or usable_cores())) as executor:
        holder = Holder(executor, time_limit_s, on_progress or (lambda progress: None), cancelled or (lambda: False))
        plan, check = holder.hold(plan, check or plan.year_check, seed)
    return replace(plan, checked=check), check


def checked(
    plan: Plan, executor: Executor, report: Callable[[float, str], None], cancelled: Callable[[], bool]
) -> YearCheck:
    """`check_year` on a given executor."""
    run = YearRun(plan, executor, report, cancelled)
    real = run.run()
    demand_kw = {carrier: np.zeros((DAYS, HOURS)) for carrier in plan.scenario.carriers}
    for (_, carrier), kw in run.whole.demand_kw.items():
        demand_kw[carrier] += kw
    failures = _failures(plan, real.unbalanced_kw)
    return YearCheck(
        fingerprint=plan.fingerprint,
        annual_cost=real.plan.annual_cost,
        co2_t=real.plan.co2_t,
        typical_annual_cost=plan.annual_cost,
        typical_co2_t=plan.co2_t,
        co2_cap_t=plan.co2_cap_t,
        failures=failures,
        outage=_outage(run, real, sum(demand_kw.values(), np.zeros((DAYS, HOURS)))),
        demand_kwh={carrier: kw.sum() for carrier, kw in demand_kw.items()},
        run_up_days=_run_up_days(real.plan, failures),
        renewable_shares=renewable_shares(real.plan),
        missed_shares=missed_shares(real.plan),
    )


def _failures(
    plan: Plan, unbalanced_kw: Mapping[tuple[str, str], np.ndarray], first_hour: int = 0
) -> tuple[Failure, ...]:
    """The largest first."""
    names, found = {node.id: node.name or node.address for node in plan.scenario.nodes}, []
    signs: dict[Kind, int] = {"unmet": 1, "surplus": -1}
    for (node, carrier), signed in unbalanced_kw.items():
        for kind, sign in signs.items():
            if (at := np.flatnonzero(sign * signed > NOTICED_KW)).size:
                hours, kw = (first_hour + at).tolist(), abs(signed.ravel()[at]).tolist()
                found.append(Failure(kind=kind, node=node, name=names[node], carrier=carrier, hours=hours, kw=kw))
    return tuple(sorted(found, key=lambda failure: -failure.energy_kwh))


def _outage(run: YearRun, real: RealYear, demand_kw: np.ndarray) -> Outage | None:
    """The largest plant is the converter of greatest size among those that run on the day, or if none does, of all.

    One that only passes a network's energy on to its building is no plant.
    """
    plan = real.plan
    air_c = plan.year.columns.get(AIR_TEMPERATURE)
    mean_c = None if air_c is None else air_c.reshape(DAYS, HOURS).mean(axis=1)
    date = int(demand_kw.sum(axis=1).argmax() if mean_c is None else mean_c.argmin())
    ranks = {
        s: (bool(unit.output_kw[conversion.rated][date].max() > NOTICED_KW), unit.size)
        for s, unit in enumerate(plan.units)
        if (conversion := run.whole.sites[s].technology.conversion) and s not in run.branches.units
    }
    if not ranks:
        return None
    unit = plan.units[largest := max(ranks, key=ranks.__getitem__)]
    return Outage(
        node=unit.node,
        name=next(node.name for node in plan.scenario.nodes if node.id == unit.node),
        technology=unit.technology,
        size_kw=unit.size,
        day=date + 1,
        air_temperature_c=None if mean_c is None else mean_c[date],
        lost=_failures(plan, run.without(largest, date), date * HOURS),
    )


def _run_up_days(real: Plan, failures: tuple[Failure, ...]) -> tuple[int, ...]:
    """Go back from each failing day while a store of its carrier was running down, or before a surplus, filling."""
    moved_kwh: dict[int, float] = {}
    failing = {(f.kind, f.carrier, hour // HOURS) for f in failures for hour in f.hours}
    for unit in real.units:
        if unit.midnight_kwh is not None:
            fall = unit.midnight_kwh - np.roll(unit.midnight_kwh, -1)
            served = _made_from(real, set(unit.output_kw))
            for kind, carrier, date in sorted(failing):
                moved = fall if kind == "unmet" else -fall
                for earlier in range(date - 1, date - DAYS, -1) if carrier in served else ():
                    if moved[earlier] <= 1e-4 * unit.size:
                        break
                    moved_kwh[earlier % DAYS + 1] = moved[earlier]
    return tuple(sorted(moved_kwh, key=moved_kwh.__getitem__, reverse=True))


def _made_from(plan: Plan, carriers: set[str]) -> set[str]:
    """These carriers, and where they cannot be bought instead, all that the plan makes of them, as substations do."""
    own = {carrier for carrier in carriers if plan.scenario.carriers[carrier].import_price is None}
    made = {carrier for unit in plan.units if not own.isdisjoint(unit.input_kw) for carrier in unit.output_kw}
    return carriers if made <= carriers else _made_from(plan, carriers | made)


class Holder:
    """The rounds of `make_it_hold`, on a given executor."""

    def __init__(
        self,
        executor: Executor,
        time_limit_s: float,
        on_progress: Callable[[Progress], None],
        cancelled: Callable[[], bool],
    ) -> None:
        self.executor, self.time_limit_s = executor, time_limit_s
        self.on_progress, self.cancelled = on_progress, cancelled
        self.started, self.rounds = time.monotonic(), 0
        self.best: tuple[Plan, YearCheck] | None = None

    def hold(self, plan: Plan, check: YearCheck | None, seed: int) -> tuple[Plan, YearCheck]:
        if check is None or check.fingerprint != plan.fingerprint:
            check = checked(plan, self.executor, lambda share, text: None, self._stopped)
        self.best, had, why = (plan, check), set(plan.scenario.time.extra_days), ""
        deadline = self.started + self.time_limit_s
        while not (check.holds or why):
            if not (days := days_to_add(plan, check, FIRST_DAYS * 2**self.rounds)):
                why = "Every day is among its typical days already."
                break
            try:
                headroom = 0.0 if set(check.failing_days).isdisjoint(plan.days) else HEADROOM
                plan = resized(plan, days, least_sizes(plan), self.executor, deadline, seed, self._stopped, headroom)
                self.rounds += 1
                check = checked(plan, self.executor, lambda share, text: None, self._over)
            except (InfeasibleError, NoPlanFoundError) as error:
                why = self._why(error)
            else:
                self.best = min(self.best, (plan, check), key=lambda pair: sum(f.energy_kwh for f in pair[1].failures))
        plan, check = self.best
        added = tuple(day for day in plan.scenario.time.extra_days if day not in had)
        notes = (f"The plan could not be made to hold. {why}",) if why else ()
        return plan, check.model_copy(update={"added_days": added, "notes": notes})

    def _stopped(self) -> bool:
        """It is asked often, so it also tells the progress."""
        best = self.best[0] if self.best else None
        self.on_progress(Progress(time.monotonic() - self.started, self.time_limit_s, self.rounds, best))
        return self.cancelled()

    def _over(self) -> bool:
        return self._stopped() or time.monotonic() >= self.started + self.time_limit_s

    def _why(self, error: InfeasibleError | NoPlanFoundError) -> str:
        if isinstance(error, InfeasibleError):
            more = f" There are {len(error.faults) - 3} more such faults." * (len(error.faults) > 3)
            return f"No plan can serve the failing days. {' '.join(map(str, error.faults[:3]))}{more}"
        if self.cancelled():
            return "The work was cancelled."
        return "The time ran out. Go on from this plan, or allow more time." if self._over() else str(error)
