"""First guesses for a stretch, from a screening LP that ignores most line limits: states, and stores' contents."""

from collections.abc import Mapping
from dataclasses import replace
from random import Random

import numpy as np

from domes_core.model.linear import LinearTerms, scaled
from domes_core.model.lp_builder import Basis
from domes_core.model.problem import Problem
from domes_core.model.technologies import Store
from domes_core.scenario.schema import HOURS
from domes_core.sizing.commitment.blocks import blocks_of
from domes_core.sizing.commitment.dynamic_program import Schedule, StoreLimits, schedule, schedule_alone
from domes_core.sizing.commitment.hourly_dispatch import HourlyDispatch, Operation
from domes_core.sizing.islands import Island, islands
from domes_core.sizing.pinned import loosened
from domes_core.sizing.screening.screening_lp import TINY_KW, Assumed, ScreeningLp, ScreeningResult
from domes_core.studies.full_year.stretch import Stretch, problem_on
from domes_core.studies.operation.failure_prices import failure_prices

STRICTNESS = 10.0
"""The factor on the price of a shortfall in the dynamic program."""
MOST_WARM_DAYS = 45
"""Along a longer chain of hours, presolve gains far more than a warm start."""
SWING_HOURS = 4
"""States may move a store's content from the screening LP's by this many hours of their units' full output."""


class _RealScreeningLp(ScreeningLp):
    """A screening LP whose stores follow the days in their order. Its `levels` are each day's 25 contents."""

    def __init__(self, problem: Problem, island: Island, assumed: Assumed, stretch: Stretch) -> None:
        self.stretch = stretch
        super().__init__(problem, island, assumed)
        for g, (peak, _) in self.peak.items():
            self.lp.subject = "gate", g
            self.lp.rows("paid_peak", (), [(peak, 1.0)], lower=stretch.peaks_kw.get(g, 0.0))

    def solve(self, start: Basis | None = None, deadline: float = np.inf) -> ScreeningResult | None:
        if self.stretch.days <= MOST_WARM_DAYS:
            return super().solve(start, deadline)
        outcome = self.lp.program().solve_with_care()
        return (
            None if outcome.values is None or outcome.duals is None else self._read(outcome.values, outcome.duals, {})
        )

    def _add_cap(self) -> np.ndarray | None:
        self.penalty_per_t = failure_prices(self.problem, self.stretch.cap_price)[1]
        return super()._add_cap()

    def _add_store(self, s: int, store: Store) -> None:
        site, lp, stretch = self.problem.sites[s], self.lp, self.stretch
        after = lp.columns("content", self.shape, upper=site.most)
        before = np.roll(after, 1)
        if not stretch.whole_year:
            first, last = stretch.levels_kwh[s][[0, -1]]
            before[0, 0] = lp.columns("first", (), 0.0, first, first)
            missed = lp.columns("missed", (2,), 0.0 if stretch.open_end else 2 * self.penalty)
            lp.rows("last", (), [(after[-1, -1], 1.0), (missed, np.array([1.0, -1.0]))], last, last)
        charge = lp.columns("charge", self.shape, upper=store.charge_rate * site.most)
        discharge = lp.columns("discharge", self.shape, upper=store.discharge_rate * site.most)
        added = store.added([(charge, 1.0)], [(discharge, 1.0)])
        kept: LinearTerms = [(before, store.keeps)]
        lp.rows("store_balance", self.shape, [(after, 1.0), *scaled(added + kept, -1)], 0, 0)
        self.levels[s] = np.column_stack([before[:, 0], after])
        self._draw(s, store.carrier, [(charge, 1.0), (discharge, -1.0)])


def _sizes(problem: Problem, island: Island) -> dict[int, float]:
    return {s: problem.sites[s].most for s in island.layout.sites}


def year_levels(problem: Problem, stretch: Stretch) -> dict[int, np.ndarray]:
    """By store: its content at each of the 365 midnights, if the whole year is run at once with states left open."""
    part = loosened(problem_on(problem, stretch))
    estimate = _RealScreeningLp(part, stretch.island, Assumed(_sizes(part, stretch.island)), stretch).solve()
    return {} if estimate is None else {s: content[:, 0] for s, content in estimate.levels.items()}


def guess_states(part: Problem, stretch: Stretch) -> dict[int, np.ndarray]:
    """By unit: cheap on/off states for the stretch's own problem. They may be unworkable in some hours."""
    part = loosened(part)
    on: dict[int, np.ndarray] = {}
    for island in islands(part, stretch.island.layout):
        if units := [s for s in island.layout.sites if part.sites[s].technology.switched]:
            found = _states(part, island, stretch)
            on |= {s: found.get(s, np.zeros((stretch.days, HOURS))) for s in units}
    return on


def _states(part: Problem, island: Island, stretch: Stretch) -> Mapping[int, np.ndarray]:
    """Two sweeps of dynamic programming. The screening LP between them moves the stores' midnight contents."""
    sizes, rng = _sizes(part, island), Random(0)
    estimate: ScreeningResult | None = None
    on: dict[int, np.ndarray] = {}
    for sweep in range(2):
        screening = _RealScreeningLp(part, island, Assumed(sizes, estimate.drawn if estimate else None, on), stretch)
        if (estimate := screening.solve(estimate.basis if estimate else None)) is None:
            break
        screening.zones.weigh(estimate.drawn)
        # No size can change, so no size earns a dual price.
        peaks = {g: (kw, 0 * capacity_dual) for g, (kw, capacity_dual) in estimate.peaks.items()}
        held = replace(
            estimate,
            capacity_dual={s: 0 * capacity_dual for s, capacity_dual in estimate.capacity_dual.items()},
            peaks=peaks,
        )
        operation = Operation(part, screening.zones, held, dict(sizes), dict(on), dict(estimate.draws), STRICTNESS)
        for block in blocks_of(operation, rng):
            hours, own = HourlyDispatch(operation, block.units, block.store), {s: sizes[s] for s in block.units}
            if block.store is None or sizes[block.store] < TINY_KW:
                found: Schedule | None = schedule_alone(hours.curves(own, 0.0))
            else:
                limits = _limits(hours, block.store, estimate.levels[block.store].copy(), None if sweep else stretch)
                found = schedule(hours.curves(own, operation.settings.reach_margin * limits.reach_kw), limits)
            assert found
            hours.adopt(own, found)
        on = operation.on
    return on


def _limits(hours: HourlyDispatch, store: int, content: np.ndarray, guess: Stretch | None) -> StoreLimits:
    """The band of a store around the screening LP's content. All of a seasonal store would be too coarse a grid."""
    sites = hours.operation.problem.sites
    site, physics = sites[store], sites[store].technology.store
    assert physics
    swing = SWING_HOURS * max(
        sites[s].technology.most_output_kw(c, sites[s].most) for s in hours.units for c in sites[s].technology.outputs
    )
    if guess is not None and site.most <= swing:
        # With states left open, a buffer looks needless and stands empty. The plan knows better.
        content[1:, 0] = content[:-1, -1] = np.maximum(content[1:, 0], guess.levels_kwh[store][1:-1])
    floor = np.maximum(content.min(axis=1) - swing, 0)
    below = floor[:, None] * physics.decay
    size = max(min(float((content[:, 1:] - below).max()) + swing, site.most), float((content[:, 0] - floor).max()))
    least, most = np.zeros(below.shape), np.minimum(site.most - below, size)
    least[:, -1] = most[:, -1] = np.clip(content[:, -1] - below[:, -1], 0, size)
    faster = site.most / size
    band = replace(physics, charge_rate=faster * physics.charge_rate, discharge_rate=faster * physics.discharge_rate)
    return StoreLimits(band, size, np.maximum(content[:, 0] - floor, 0), least, most, hours.penalty)
