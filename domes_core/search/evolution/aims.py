"""The changes that a good layout gets on purpose, ahead of any that chance would make."""

from collections import deque
from collections.abc import Callable
from functools import partial

from domes_core.search.evaluation import Evaluation, refine
from domes_core.search.evolution import proposals
from domes_core.search.evolution.equip import equip
from domes_core.search.evolution.network_design import redesign, worth_designing
from domes_core.search.evolution.operators import Operator
from domes_core.search.evolution.own_supply import supply_best
from domes_core.search.evolution.reroute import reroute
from domes_core.search.evolution.trials import Task, Trials


class Aims:
    def __init__(self, trials: Trials) -> None:
        self.trials, self.problem, self.settings = trials, trials.problem, trials.settings
        self.population, self.own = trials.population, trials.own
        self._waiting: deque[Callable[[], object]] = deque()
        self._polished: set[object] = set()
        self._prompted: set[object] = set()
        self._equipments, self._equipping = deque(self.settings.schedule.equipping), False
        self._under_way = self._rerouting = 0

    @property
    def pending(self) -> bool:
        return bool(self._waiting or self._under_way or self._equipments or self.own.busy or self.own.unused)

    def start(self) -> bool:
        """Start the next, if there is one. The population has a member."""
        own = self.own
        # Own supplies are used when all are found, and whenever as many more are, in case the time runs out.
        if own.unused and (not own.busy or (2 * own.unused >= len(own.found) and not self._under_way)):
            self._use_own_supplies()
        elif self._equipment_due():
            self._equip()
        elif self._waiting and not own.leads:
            self._waiting.popleft()()
        else:
            return own.start()
        return True

    def consider(self, evaluation: Evaluation) -> None:
        """Queue what a layout that has just been evaluated calls for."""
        members, breeding = self.population.members, self.settings.breeding
        best = members[0]
        if evaluation is best:
            self._prompt(proposals.buffer, proposals.switched_outputs(self.problem, best), best)
        if not (self.own.busy or self.own.applies):
            self._prompt(proposals.pair, proposals.partners(self.problem, best.layout), best)
        if self._near(evaluation) and evaluation in members[: 1 if self._equipments else breeding.polished_members]:
            self._queue_polishing(evaluation, evaluation is best)

    def _use_own_supplies(self) -> None:
        """Give them to the best layout, and in the end to the others too, whose networks are then designed again."""
        self.own.unused = 0
        if not self.own.busy:
            self._polished.clear()
        for member in self.population.members[: 1 if self.own.busy else None]:
            self._waiting.appendleft(partial(self._aim, supply_best, member))

    def _equipment_due(self) -> bool:
        """One after another, on a worker of their own if there are two. The first waits for the routes."""
        run = self.trials.run
        alone = run.executor.slots == 1 and not run.repeatable
        routing = self._rerouting and len(self._equipments) == len(self.settings.schedule.equipping)
        return bool(self._equipments) and not (self.own.busy or self._equipping or routing or (self._waiting and alone))

    def _equip(self) -> None:
        def take(evaluation: Evaluation | None) -> None:
            self._under_way, self._equipping = self._under_way - 1, False
            self.trials.take(None, evaluation)
            if not self._equipments:  # With other plants the flows are others, and so may be the best routes.
                best = self.population.members[0]
                self._polished.discard((reroute, best.layout.routes) if best.merged("on") else None)
                self._queue_polishing(best, True)

        self._under_way, self._equipping = self._under_way + 1, True
        self.trials.polish(equip, self.population.members[0], self._equipments.popleft(), then=take)

    def _prompt(self, move: Operator, cause: frozenset, evaluation: Evaluation) -> None:
        """Try an operator at once, the first time that there is this cause for it."""
        if cause and cause not in self._prompted:
            self._prompted.add(cause)
            self._waiting.append(partial(self._aim, move, evaluation))

    def _aim(self, move: Operator, parent: Evaluation) -> None:
        def take(evaluation: Evaluation | None) -> None:
            self._under_way -= 1
            self.trials.take(parent, evaluation)

        self._under_way += self.trials.child([move], parent, take)

    def _queue_polishing(self, evaluation: Evaluation, leads: bool) -> None:
        """Redesign and reroute the best layout once for each set of plants or lines, and refine states likewise."""
        sites, routes, layout = self.problem.sites, self.problem.routes, evaluation.layout
        units = frozenset(s for s in layout.sites if sites[s].technology.switched or sites[s].technology.store)
        tries = self.settings.breeding.refinements if leads else 1
        for task, key, applies in (
            (redesign, layout.sites, leads and worth_designing(self.problem, evaluation, self.settings)),
            (reroute, layout.routes, leads and any(not routes[r].required for r in layout.routes)),
            *((refine, (units, turn), evaluation.merged("on")) for turn in range(tries)),
        ):
            if applies and (task, key) not in self._polished:
                self._polished.add((task, key))
                self._rerouting += task is reroute
                self._waiting.append(partial(self._polish, task, evaluation))
                if task is not redesign:  # That and `reroute` are good at different networks, and run side by side.
                    return

    def _near(self, evaluation: Evaluation) -> bool:
        within = self.settings.breeding.polished_within * abs(evaluation.cost)
        return evaluation.cost <= self.population.members[0].cost + within

    def _polish(self, task: Task, evaluation: Evaluation) -> None:
        if task is refine and not self._near(evaluation):  # It was overtaken while it waited.
            return

        def take(found: Evaluation | None) -> None:
            self._under_way -= 1
            if task is reroute:
                self._note_routes(evaluation, found)
            self.trials.take(None, found)
            if self.population.members[0] is evaluation:  # So nothing cheaper was found.
                self._queue_polishing(evaluation, True)

        self._under_way += 1
        self.trials.polish(task, evaluation, then=take)

    def _note_routes(self, before: Evaluation, found: Evaluation | None) -> None:
        """Another layout with the old lines would gain too. A large network that gained may have run out of time."""
        self._rerouting -= 1
        if found is not None and found.cost < before.cost:
            self._polished.discard((reroute, before.layout.routes))
            gained = self.population.beaten_by(found, self.settings.schedule.window_gain)
            if not (gained and worth_designing(self.problem, found, self.settings)):
                self._polished.add((reroute, found.layout.routes))
