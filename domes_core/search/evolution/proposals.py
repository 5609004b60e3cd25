"""Layouts that the search tries on purpose: its first guesses, and operators that add to many buildings at once."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from random import Random

from domes_core.model.candidate_index import candidate_index
from domes_core.model.problem import Layout, Place, Problem
from domes_core.search.chains import simplest_way
from domes_core.search.evaluation import Evaluation
from domes_core.search.layout_editor import LayoutEditor
from domes_core.search.repair import attach, repair
from domes_core.search.settings import DEFAULTS, SearchSettings


def first_guesses(
    problem: Problem, rng: Random, settings: SearchSettings = DEFAULTS, alone: bool = True
) -> Iterator[Layout]:
    """Each building on its own, then networks from each plant site, with a store beside the largest renewable."""

    def guess(hubs: list[int], renewables: bool = True) -> Layout:
        editor = LayoutEditor(problem, None, rng, settings)
        editor.drag, following_weather = settings.routing.first_drag, set(editor.renewables())
        for hub in hubs:
            _serve_from(editor, hub, [s for s in editor.index.sites_at[hub] if s not in following_weather])
        wanted = [*editor.index.required.sites, *(following_weather if renewables else ())]
        if hubs and following_weather:
            largest = max(sorted(following_weather), key=lambda s: problem.sites[s].most)
            wanted += stores_for_renewables(editor, problem.sites[largest].node)
        repair(editor)
        attach(editor, sorted(wanted))
        return repair(editor)

    if alone:
        yield guess([])
    index = candidate_index(problem)
    at = {n: [problem.sites[s] for s in index.sites_at[n]] for n in index.hubs}
    hubs = sorted(at, key=lambda n: (-sum(site.existing for site in at[n]), -sum(site.most for site in at[n])))
    for hub in hubs[: settings.breeding.most_hubs]:
        yield guess([hub])
    yield guess([], renewables=False)
    for sites in _giving_to_networks(problem):
        editor = LayoutEditor(problem, None, rng, settings)
        attach(editor, sites)
        yield repair(editor)


def plainest(problem: Problem, rng: Random) -> Layout:
    """What exists or is forced, and no more than it takes to meet the demand."""
    return repair(LayoutEditor(problem, None, rng))


def guesses_from(problem: Problem, first_made: bool, seed: int, settings: SearchSettings) -> list[Layout]:
    """The first guesses as a task, so that the first of all need not wait for them."""
    return list(first_guesses(problem, Random(seed), settings, not first_made))


def _giving_to_networks(problem: Problem) -> list[list[int]]:
    """By technology: the buildings' plants with a by-product that no building needs and a network can take away."""
    index, found = candidate_index(problem), defaultdict(list)
    spare = index.chained - {carrier for _, carrier in problem.demand_kw}
    for s, site in enumerate(problem.sites):
        outputs = site.technology.outputs
        if spare.intersection(outputs) and any((site.node, carrier) in problem.demand_kw for carrier in outputs):
            found[site.technology].append(s)
    return list(found.values())


def everything(problem: Problem, rng: Random) -> Layout:
    """Every plant and gate, joined to everything: the last resort when no guess can meet the demand."""
    editor = LayoutEditor(problem, None, rng)
    editor.gates.update(problem.everything.gates)
    editor.sites.update(problem.everything.sites)
    for carrier in editor.index.networks:
        feeders = sorted(editor.feeders(carrier, editor.sources(carrier)))
        rng.shuffle(feeders)
        for node in feeders:
            editor.join(carrier, [node], editor.sinks(carrier))
    return repair(editor)


def buffered_plants(editor: LayoutEditor, node: int) -> list[int]:
    """The converters at a node, and the stores for what those with on/off states make."""
    sites = {s: editor.problem.sites[s].technology for s in editor.index.sites_at[node]}
    carriers = {c for technology in sites.values() if technology.switched for c in technology.outputs}
    return [s for s, t in sites.items() if t.inputs and (not t.store or carriers.issuperset(t.outputs))]


def stores_for_renewables(editor: LayoutEditor, node: int) -> list[int]:
    """Beside its source, a store also spares the line that takes the output away."""
    sites = {s: editor.problem.sites[s].technology for s in editor.index.sites_at[node]}
    carriers = {c for technology in sites.values() if not technology.inputs for c in technology.outputs}
    return [s for s, technology in sites.items() if technology.store and carriers.issuperset(technology.outputs)]


def switched_outputs(problem: Problem, evaluation: Evaluation) -> frozenset[tuple[int, str, bool]]:
    """What decides whether buffering pays: each unit with on/off states, what it makes, and whether that has a line."""
    sites, joined = problem.sites, problem.joined(evaluation.layout.routes)
    return frozenset(
        (s, c, (sites[s].node, c) in joined) for s in evaluation.merged("on") for c in sites[s].technology.outputs
    )


def buffer(editor: LayoutEditor, parent: Evaluation) -> None:
    """Put a store beside every plant with on/off states, all at once: one alone saves too little to stand out."""
    sites = editor.problem.sites
    made = {(sites[s].node, c) for s in parent.merged("on") for c in sites[s].technology.outputs}
    stores = [s for node, c in sorted(made) for s in editor.index.sites_at[node] if sites[s].technology.store]
    attach(editor, [s for s in stores if (sites[s].node, sites[s].technology.outputs[0]) in made])


@lru_cache(maxsize=1)  # Asked of the best layout after every evaluation, and that seldom changes.
def partners(problem: Problem, layout: Layout) -> frozenset[int]:
    """Second plants that look as if they pay, in the buildings that have no line and one plant for a demand."""
    index, joined = candidate_index(problem), problem.joined(layout.routes)
    found: list[int] = []
    for place in problem.demand_kw.keys() - joined:
        built = [s for s in index.makers[place] if s in layout.sites]
        if len(built) == 1 and not (problem.sites[built[0]].technology.switched or built[0] in index.substations):
            found += index.partner(place, built[0])
    return frozenset(found)


def pair(editor: LayoutEditor, parent: Evaluation) -> None:
    """Build all `partners` at once: among hundreds of buildings, chance would hardly find the few where one pays."""
    attach(editor, sorted(partners(editor.problem, parent.layout)))


def _serve_from(editor: LayoutEditor, hub: int, sites: list[int]) -> None:
    """Build these sites, and networks from them to every user that can join one whose carrier nobody sells."""
    attach(editor, sites)
    problem, served = editor.problem, set[Place]()
    for carrier in editor.index.networks:
        sold = any(editor.index.buys(g) for g in editor.gates if editor.problem.gates[g].carrier == carrier)
        if hub in editor.feeders(carrier, editor.sources(carrier)) and not sold:
            editor.orient(carrier, [hub])
            ways = {p: way for p in problem.demand_kw if p not in served and (way := simplest_way(problem, p, carrier))}
            editor.join(carrier, [hub], editor.sinks(carrier) | {node for node, _ in ways})
            reached = editor.reach(carrier, [hub])
            for place in (place for place in ways if place[0] in reached):
                served.add(place)
                editor.sites.update(ways[place].sites)
