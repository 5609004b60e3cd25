"""Choose on/off states, and the sizes that suit them.

A few units and one store are taken at a time: for proposed sizes, dynamic programming finds their cheapest day, with
all else held. After each sweep, one linear program frees every size and flow again, with the states held.
"""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from random import Random

import numpy as np

from domes_core.model.problem import Problem
from domes_core.sizing.commitment.dynamic_program import Curves, Schedule, StoreLimits, schedule, schedule_alone
from domes_core.sizing.commitment.hourly_dispatch import HourlyDispatch, Operation
from domes_core.sizing.islands import Island
from domes_core.sizing.screening.screening_lp import Assumed, Owner, ScreeningLp, ScreeningResult
from domes_core.sizing.screening.trees import make_zones
from domes_core.sizing.settings import CommitmentSettings

NO_SIZE = 1e-9
"""Stands for a unit that is better left out."""
LEVEL = -1
"""Among proposed sizes, the key of the change to the store's midnight level."""


@dataclass(frozen=True)
class _Block:
    """Units whose states are chosen together, and the store that buffers them. Neighbours keep their size."""

    own: list[int]
    neighbours: list[int]
    store: int | None

    @property
    def units(self) -> list[int]:
        return [*self.own, *self.neighbours]

    @property
    def sized(self) -> list[int]:
        return [*self.own, *([] if self.store is None else [self.store])]


@dataclass(frozen=True)
class Effort:
    steps: tuple[float, ...]
    """Relative changes of size to try, one sweep for each; zero keeps the sizes."""
    seed: int = 0
    deadline: float = np.inf
    """On the clock of `time.monotonic`."""
    focus: frozenset[int] | None = None
    """The nodes whose units are looked at again. Units that have no states yet always are."""
    settings: CommitmentSettings = field(default_factory=CommitmentSettings)


def commit(
    problem: Problem, island: Island, start: ScreeningResult, sizes: Mapping[int, float], effort: Effort
) -> ScreeningResult | None:
    """The best estimate with every state 0 or 1, from a solved screening LP and first guesses at some sizes."""
    rng = Random(effort.seed)
    best, latest, strictness, focus = None, start, 1.0, effort.focus
    steps, layout = list(effort.steps), island.layout
    while steps:
        zones = make_zones(problem, layout)
        zones.weigh(latest.drawn)
        operation = Operation(
            problem, zones, latest, dict(latest.sizes), dict(latest.on), dict(latest.draws), strictness, effort.settings
        )
        step = steps.pop(0)
        for block in blocks_of(operation, rng):
            if time.monotonic() > effort.deadline:
                return best
            wanted = focus is None or any(problem.sites[s].node in focus for s in block.sized)
            if wanted or any(s not in operation.on for s in block.units):
                _settle(operation, block, sizes if latest is start else {}, step)
        layout = replace(layout, sites=frozenset(s for s in layout.sites if not _dropped(operation, s)))
        on = {s: states for s, states in operation.on.items() if s in layout.sites}
        screening = ScreeningLp(problem, replace(island, layout=layout), Assumed(operation.sizes, latest.drawn, on))
        if (found := screening.solve(latest.basis, effort.deadline)) is None:
            break
        if best is None or found.cost < best.cost:
            best = found
        if not found.supplied and strictness < effort.settings.most_strictness:
            strictness, focus = effort.settings.tightening * strictness, None
            steps.insert(0, step)
        latest = found
    return best


def _dropped(operation: Operation, s: int) -> bool:
    return operation.sizes[s] == NO_SIZE and not operation.problem.sites[s].required


def blocks_of(operation: Operation, rng: Random) -> list[_Block]:
    """Each store with the units of its zone, then each unit that is left. A costly neighbour fills a spare place."""
    sites, most_units = operation.problem.sites, operation.settings.most_units
    largest_first = sorted(operation.sizes, key=lambda s: -operation.sizes[s])
    units = [s for s in largest_first if sites[s].technology.switched]
    stores = [s for s in largest_first if sites[s].technology.store]
    zones = {s: {r for r in operation.roots(Owner("site", s)) if r not in operation.price} for s in (*units, *stores)}

    def block(own: list[int], store: int | None) -> _Block:
        near = set(operation.near(own))
        others = [s for s in units if s not in own and zones[s] <= near]
        capital = {
            s: sites[s].cost_per_size * operation.sizes[s] * rng.uniform(operation.settings.neighbour_scatter, 1)
            for s in others
        }
        return _Block(own, sorted(others, key=lambda s: -capital[s])[: most_units - len(own)], store)

    blocks = []
    for store in stores:
        own = [s for s in units if zones[store] & zones[s]]
        if len(own) > most_units:
            rng.shuffle(own)
        if not own:  # A store with no unit of its own buffers the nearest.
            near = set(operation.near([store]))
            blocks += [_Block([], [s], store) for s in units if zones[s] <= near][:1]
        blocks += [block(own[i : i + most_units], store) for i in range(0, len(own), most_units)]
    blocks += [block([unit], None) for unit in units if not any(unit in other.own for other in blocks)]
    return sorted(blocks, key=lambda b: -sum(sites[s].cost_per_size * operation.sizes[s] for s in b.own))


class _BlockCost:
    """The cost of a block at proposed sizes."""

    def __init__(self, operation: Operation, units: list[int], store: int | None) -> None:
        self.operation, self.units, self.store = operation, units, store
        self.dispatch = HourlyDispatch(operation, units, store)
        self._curves: dict[tuple[float, ...], tuple[float, Curves]] = {}

    def __call__(self, sizes: dict[int, float], to_beat: float = np.inf) -> tuple[float, Schedule | None]:
        """Sizes whose first estimate is not below `to_beat` may be given up, at an infinite cost."""
        sites = self.operation.problem.sites
        limits = None if self.store is None else self._store_limits(self.store, sizes[self.store], sizes[LEVEL])
        reach = 0.0 if limits is None else limits.reach_kw
        key = tuple(sizes[s] for s in self.units)
        if key not in self._curves or self._curves[key][0] < reach:
            reach *= self.operation.settings.reach_margin
            self._curves[key] = reach, self.dispatch.curves({s: sizes[s] for s in self.units}, reach)
        curves = self._curves[key][1]
        capital = sum(sites[s].annual_cost(size) for s, size in sizes.items() if s != LEVEL and size > NO_SIZE)
        found = schedule_alone(curves) if limits is None else schedule(curves, limits, to_beat - capital)
        return np.inf if found is None else found.cost.sum() + capital, found

    def _store_limits(self, store: int, size: float, shift: float) -> StoreLimits:
        """Eq. 22-23 for one day, whose first and last content the estimate gives."""
        physics = self.operation.problem.sites[store].technology.store
        assert physics
        decay = physics.decay
        low, high, end = np.clip(self.operation.estimate.levels[store] + shift, 0, size)
        least = low[:, None] * (decay - decay[:, -1:])
        most = size - high[:, None] + low[:, None] * decay
        least[:, -1] = most[:, -1] = end
        return StoreLimits(physics, size, low, least, most, self.dispatch.penalty)


def _first_sizes(operation: Operation, block: _Block, guess: Mapping[int, float]) -> dict[int, float]:
    sites = operation.problem.sites
    sizes = {s: operation.sizes[s] if s in operation.on else guess.get(s, operation.sizes[s]) for s in block.units}
    if block.store is not None:
        least_load = max((sites[s].technology.min_load * sizes[s] for s in block.own), default=0.0)
        known = all(s in operation.on for s in block.own) and operation.sizes[block.store]
        share = operation.settings.known_store_hours if known else operation.settings.new_store_hours
        sizes[block.store] = guess.get(block.store, max(operation.sizes[block.store], share * least_load))
        sizes[LEVEL] = 0.0
    return sizes


def _settle(operation: Operation, block: _Block, guess: Mapping[int, float], step: float) -> None:
    """Search the sizes of one block by compass steps, try it without each member, and adopt the best."""
    if block.store is not None and _dropped(operation, block.store):  # By an earlier block that shared it.
        block = replace(block, store=None)
    sites, store, settings = operation.problem.sites, block.store, operation.settings

    def allowed(proposed: dict[int, float]) -> dict[int, float]:
        return {
            s: z if s == LEVEL else min(max(z, sites[s].least, NO_SIZE), sites[s].most) for s, z in proposed.items()
        }

    cost_at = _BlockCost(operation, block.units, store)
    sizes = allowed(_first_sizes(operation, block, guess))
    cost, best = cost_at(sizes)
    assert best is not None

    def improves(proposed: dict[int, float]) -> bool:
        nonlocal sizes, cost, best
        to_beat = cost + best.estimate - best.cost.sum() if best else np.inf
        if proposed != sizes and (tried := cost_at(proposed, to_beat))[0] < cost:
            sizes, (cost, best) = proposed, tried
            return True
        return False

    def stepped(move: dict[int, float], sign: int) -> dict[int, float]:
        if store is not None and LEVEL in move:
            lowest = operation.estimate.levels[store][0].min()
            return sizes | {LEVEL: max(sizes[LEVEL] + sign * step * sizes[store], -lowest)}
        return allowed(sizes | {s: sizes[s] * (1 + step) ** (sign * pace) for s, pace in move.items()})

    moves: list[dict[int, float]] = [{s: 1} for s in block.own]
    if store is not None and block.own:
        moves = [{store: settings.store_pace}, *moves, dict.fromkeys(block.sized, 1), {LEVEL: 1}]
    for move in moves if step else ():
        for sign in (-1, 1):
            if improves(stepped(move, sign)):
                all(improves(stepped(move, sign)) for _ in range(settings.most_repeats))
                break
    optional = [s for s in block.sized if not sites[s].required]
    for gone in (optional, *([s] for s in optional if len(optional) > 1)) if step else ():
        # Only where the fixed cost is a good part of the whole can leaving out beat the steps above.
        by_size = sum(sites[s].cost_per_size * sizes[s] for s in gone)
        if sum(sites[s].fixed_cost for s in gone) > settings.least_fixed_share * by_size:
            improves(sizes | dict.fromkeys(gone, NO_SIZE))

    shift = sizes.pop(LEVEL, 0.0)
    cost_at.dispatch.adopt(sizes, best)
    if store is not None and shift:
        levels = operation.estimate.levels
        operation.estimate = replace(operation.estimate, levels=levels | {store: levels[store] + shift})
