"""Run a plan through the real year, in stretches that workers solve side by side.

Where two stretches meet, each store's content is fixed beforehand, so the year closes. If that content is what makes
a stretch fail, the days around it are solved again as one, over more days each time, and at worst as a whole year.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, wait
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from domes_core.errors import DomesError, NoPlanFoundError
from domes_core.model.lp_units import LEAKY
from domes_core.model.problem import Layout, Place, make_problem
from domes_core.results.audit import audit
from domes_core.results.hourly import annual_sum, hourly
from domes_core.results.lines import pump_kw
from domes_core.results.plan import Plan
from domes_core.results.rules import plant_site_flows
from domes_core.results.year_check import with_extra_days
from domes_core.scenario.schema import DAYS, HOURS
from domes_core.search.state import POLL_S
from domes_core.sizing.islands import Island, islands
from domes_core.sizing.pinned import layout_in, pinned, sizes_in
from domes_core.sizing.screening.screening_lp import Assumed, ScreeningLp
from domes_core.studies.full_year.guess_states import year_levels
from domes_core.studies.full_year.operate import operate
from domes_core.studies.full_year.stretch import EVERY_DAY, Stretch, repeats
from domes_core.studies.operation.branches import Branches
from domes_core.studies.operation.failure_prices import failure_prices
from domes_core.studies.operation.flows import Flows, with_flows
from domes_core.workers.executor import Executor, WorkerLostError

PART_DAYS = 1500
"""A stretch has about this many units and lines, times days. Longer ones solve slowly, and each costs a model."""
WITH_SHARE = 2
"""Under a least renewable share they are this many times as long: summer makes up for winter only within one."""
PIECE_PARTS = 20
"""Islands share a model until it has this many units and lines."""
LEAST_DAYS = 5
FIRST_SEAM_DAYS = 2
"""Days on either side of a meeting that are first solved again."""
LASTING_CYCLES = 100
"""A store that is emptied less often than this in a year gets its contents from a screening LP of the whole year."""


@dataclass(frozen=True, eq=False)
class RealYear:
    """A plan's audited operation on all 365 days."""

    plan: Plan
    unbalanced_kw: dict[tuple[str, str], np.ndarray]
    """By node and carrier: unmet demand and standing loss, or if negative, a surplus."""


class YearRun:
    def __init__(
        self, plan: Plan, executor: Executor, report: Callable[[float, str], None], cancelled: Callable[[], bool]
    ) -> None:
        self.plan, self.executor, self.report, self.cancelled = plan, executor, report, cancelled
        self.whole = pinned(make_problem(plan.scenario, plan.year, EVERY_DAY, plan.co2_cap_t), plan)
        self.branches = Branches(self.whole)
        self.shared = executor.share(self.branches.problem)
        self.ids = [node.id for node in plan.scenario.nodes]
        self.rows = np.searchsorted(plan.days, plan.day_map)
        self.flows: dict[tuple, np.ndarray] = defaultdict(lambda: np.zeros((DAYS, HOURS)))
        self.totals: dict[Island, np.ndarray] = defaultdict(lambda: np.zeros((2, DAYS)))
        """By piece: the cost and the CO2 of each date."""
        self.midnight_kwh = {
            s: unit.midnight_kwh.clip(0, unit.size)
            for s, unit in enumerate(plan.units)
            if unit.midnight_kwh is not None
        }
        highest = {(e.node, e.carrier): float(e.import_kw.max()) for e in plan.exchanges}
        self.peaks_kw = {
            g: highest.get((self.ids[gate.node], gate.carrier), 0.0)
            for g, gate in enumerate(self.whole.gates)
            if self.whole.market(g).peak_charge
        }
        self._share = 0.0

    def run(self) -> RealYear:
        """Raises NoPlanFoundError once it is cancelled."""
        self._go_on()
        if repeats(self.whole, self.plan.day_map):
            return self._audited(self._repeated(), {})
        part_days = PART_DAYS * (WITH_SHARE if self.whole.rules.min_share else 1)
        cuts = {piece: _cuts(piece, part_days) for piece in self._pieces()}
        self._plan_lasting_stores([piece for piece, days in cuts.items() if len(days) > 2])
        self._solve(cuts)
        # A peak that one stretch could not avoid is paid for, so the others need not have held back.
        peaks_kw = {g: float(self.flows["import", g, self.whole.gates[g].carrier].max()) for g in self.peaks_kw}
        raised = {g for g, kw in peaks_kw.items() if kw > 1.001 * self.peaks_kw[g]}
        self.peaks_kw = peaks_kw
        self._solve({piece: days for piece, days in cuts.items() if len(days) > 2 and raised & piece.layout.gates})
        self._go_on()
        cost, co2_t = sum(self.totals.values(), np.zeros((2, DAYS)))
        flows = Flows(dict(self.flows), self.midnight_kwh, cost, co2_t)
        return self._audited(*with_flows(self.plan, self.branches, flows))

    def without(self, unit: int, date: int) -> dict[tuple[str, str], np.ndarray]:
        """After `run`: the demand that goes unmet on one date if a unit fails at its start, with no warning."""
        layout = replace(self.branches.layout, sites=self.branches.layout.sites - {unit})
        stretch = self._stretch(Island(frozenset(self.branches.problem.demand_kw), layout), date, 1)
        stretch = replace(stretch, open_end=True, co2_budget_t=None, cap_price=0.0)
        needed = [stretch] if stretch.island.demands else []
        operated = self._all(operate, needed, 1.0, "Trying the coldest day without the largest plant")
        lacking_kw = self.branches.unfold(operated[0].flows.of_kind("unmet") if operated else {}, stretch.dates)[1]
        if place := self.branches.direct.served.get(unit):
            lacking_kw[place] = self.whole.demand_kw[place][stretch.dates]
        return self._by_id(lacking_kw)

    def _by_id(self, kw: dict[Place, np.ndarray]) -> dict[tuple[str, str], np.ndarray]:
        return {(self.ids[node], carrier): own for (node, carrier), own in sorted(kw.items())}

    def _pieces(self) -> Iterator[Island]:
        batches: list[list[Island]] = [[]]
        for island in islands(self.branches.problem, self.branches.layout):
            if island.demands or _parts(island):
                if sum(map(_parts, batches[-1])) >= PIECE_PARTS and not self.whole.rules.min_share:
                    batches.append([])
                batches[-1].append(island)
        for batch in filter(None, batches):
            yield Island(frozenset().union(*(i.demands for i in batch)), Layout.union(i.layout for i in batch))

    def _plan_lasting_stores(self, pieces: list[Island]) -> None:
        lasting = set()
        for s in self.midnight_kwh:
            unit = self.plan.units[s]
            given_kwh = sum(annual_sum(self.plan, kw) for kw in unit.output_kw.values())
            store = self.whole.sites[s].technology.store
            if store and store.decay[:, -1].max() > LEAKY and given_kwh < LASTING_CYCLES * unit.size:
                lasting.add(s)
        years = [self._stretch(piece, 0, DAYS) for piece in pieces if lasting & piece.layout.sites]
        for levels in self._all(year_levels, years, 0.15, "Following the stores through the seasons"):
            self.midnight_kwh |= {s: levels[s].clip(0, self.plan.units[s].size) for s in lasting.intersection(levels)}

    def _solve(self, cuts: dict[Island, list[int]]) -> None:
        spans = [(piece, first, end - first) for piece, days in cuts.items() for first, end in pairwise(days)]
        reach, text = FIRST_SEAM_DAYS, "Running the plan through the year"
        while spans:
            stretches = [self._stretch(*span) for span in spans]
            again: dict[Island, np.ndarray] = defaultdict(lambda: np.zeros(DAYS, bool))
            results = self._all(operate, stretches, 0.85 if reach == FIRST_SEAM_DAYS else 0.4, text)
            for stretch, operated in zip(stretches, results, strict=True):
                flows, dates = operated.flows, stretch.dates
                for key, kw in flows.kw.items():
                    self.flows[key][dates] = kw
                for s, kwh in flows.midnight_kwh.items():
                    self.midnight_kwh[s][dates] = kwh[: stretch.days]
                self.totals[stretch.island][:, dates] = flows.cost, flows.co2_t
                wanting = operated.cramped | (operated.doubtful & (reach == FIRST_SEAM_DAYS))
                for date in np.array([stretch.first, stretch.first + stretch.days])[wanting]:
                    again[stretch.island][np.arange(date - reach, date + reach) % DAYS] = True
            spans = [(piece, *span) for piece, dates in again.items() for span in _runs(dates)]
            reach, text = 4 * reach, "Looking again at the days that fail"

    def _stretch(self, piece: Island, first: int, days: int) -> Stretch:
        midnights = (first + np.arange(days + 1)) % DAYS
        levels = {
            s: kwh[midnights].clip(0, self.plan.units[s].size)
            for s, kwh in self.midnight_kwh.items()
            if s in piece.layout.sites
        }
        stretch = Stretch(piece, first, days, levels, peaks_kw=self.peaks_kw)
        owed_kwh = {c: kwh[stretch.dates].sum() - kwh.mean() * days for c, kwh in self._planned_above_kwh.items()}
        stretch = replace(stretch, least_above_kwh=owed_kwh)
        if (cap_t := self.plan.co2_cap_t) is None:
            return stretch
        budget_t = self._planned_co2_t[stretch.dates].sum() + (cap_t - self._planned_co2_t.sum()) * days / DAYS
        return replace(stretch, co2_budget_t=budget_t, cap_price=self._cap_price)

    @cached_property
    def _planned_above_kwh(self) -> dict[str, np.ndarray]:
        """By network with a least renewable share, and date: the renewable kWh beyond it on its typical day."""
        found = {}
        for carrier, least in self.whole.rules.min_share.items():
            above_kw = ((share - least) * kw for kw, share in plant_site_flows(self.plan, carrier))
            found[carrier] = sum(above_kw, np.zeros((len(self.plan.days), HOURS))).sum(axis=1)[self.rows]
        return found

    @cached_property
    def _planned_co2_t(self) -> np.ndarray:
        """By date: the CO2 of its typical day."""
        plan, kg = self.plan, np.zeros((len(self.plan.days), HOURS))
        for exchange in plan.exchanges:
            carrier = plan.scenario.carriers[exchange.carrier]
            kg += exchange.import_kw * hourly(plan, carrier.import_co2)
            kg -= exchange.export_kw * hourly(plan, carrier.export_co2)
        for name, kw in pump_kw(plan).items():
            if pumps := plan.scenario.networks[name].pumps:
                kg += kw * hourly(plan, plan.scenario.carriers[pumps.carrier].import_co2).clip(0)
        return kg.sum(axis=1)[self.rows] / 1000

    @cached_property
    def _cap_price(self) -> float:
        """EUR a tonne that the cap costs the plan at the margin, on its typical days."""
        plan = self.plan
        problem = make_problem(plan.scenario, plan.year, plan.day_map, plan.co2_cap_t)
        sizes = sizes_in(problem, plan)[0]
        on = {s: unit.on for s, unit in zip(sizes, plan.units, strict=True) if unit.on is not None}
        screening = ScreeningLp(
            problem, Island(frozenset(problem.demand_kw), layout_in(problem, plan)), Assumed(sizes, on=on)
        )
        most = failure_prices(problem, np.inf)[1]
        return 0.0 if (estimate := screening.solve()) is None else float(np.clip(estimate.co2_price, 0, most))

    def _go_on(self) -> None:
        if self.cancelled():
            raise NoPlanFoundError("The check of the full year was stopped before it ended.")

    def _all(self, task: Callable[..., Any], stretches: Sequence[Stretch], share: float, text: str) -> list[Any]:
        """Each stretch's result. Together they are this share of the progress that is left."""
        futures = [self.executor.submit(task, self.shared, stretch) for stretch in stretches]
        before, waiting = self._share, set(futures)
        while waiting:
            self._go_on()
            self.report(self._share, text)
            waiting = wait(waiting, 2 * POLL_S, FIRST_COMPLETED).not_done
            self._share = before + (1 - before) * share * (1 - len(waiting) / len(futures))
        try:
            return [future.result() for future in futures]
        except WorkerLostError as error:
            mend = "It may have run out of memory: try again with fewer workers."
            raise DomesError(f"A worker ended while it checked the full year. {mend}") from error

    def _repeated(self) -> Plan:
        """The plan's own operation on every date, which leaves its totals as they are."""

        def spread(value: Any) -> Any:
            if isinstance(value, dict):
                return {key: spread(item) for key, item in value.items()}
            return value[self.rows] if isinstance(value, np.ndarray) and value.ndim == 2 else value

        parts: dict[str, Any] = {
            name: tuple(replace(part, **spread(vars(part))) for part in getattr(self.plan, name))
            for name in ("units", "lines", "exchanges")
        }
        return replace(self.plan, **parts)

    def _audited(self, run: Plan, unbalanced_kw: dict[Place, np.ndarray]) -> RealYear:
        scenario = with_extra_days(run.scenario, EVERY_DAY)
        real = replace(run, scenario=scenario, day_map=EVERY_DAY, co2_cap_t=None, lower_bound=None, sized_for_it=False)
        audit(real, owned := self._by_id(unbalanced_kw))
        return RealYear(real, owned)


def _parts(island: Island) -> int:
    return len(island.layout.sites) + len(island.layout.routes)


def _cuts(piece: Island, part_days: int) -> list[int]:
    """The dates at which stretches of about equal length meet, from 0 to 365."""
    count = min(max(round(DAYS * _parts(piece) / part_days), 1), DAYS // LEAST_DAYS)
    return [round(DAYS * i / count) for i in range(count + 1)]


def _runs(dates: np.ndarray) -> list[tuple[int, int]]:
    """The first date and the length of each run of marked dates, round the year. Most of a year counts as all."""
    if dates.mean() > 0.6:
        return [(0, DAYS)]
    firsts = np.flatnonzero(dates & ~np.roll(dates, 1))
    return [(int(first), int(np.roll(dates, -first).argmin())) for first in firsts]
