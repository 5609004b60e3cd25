"""Random variation of layouts: mutations that change a whole thing, and crossover."""

from collections import defaultdict
from collections.abc import Callable
from random import Random
from typing import Any

import numpy as np

from domes_core.model.problem import Layout, Problem
from domes_core.scenario.schema import Renewable, Storage
from domes_core.search.evaluation import Evaluation
from domes_core.search.evolution.proposals import buffered_plants, stores_for_renewables
from domes_core.search.layout_editor import LayoutEditor
from domes_core.search.repair import attach, repair
from domes_core.sizing.screening.trees import make_zones

MOST_APPRAISED = 200
FEW_STORES = 2
"""So many stores may always join a network at once."""


def _own_plants(editor: LayoutEditor, node: int, carrier: str) -> list[int]:
    sites = {s: editor.problem.sites[s].technology for s in editor.index.sites_at[node]}
    return [s for s, technology in sites.items() if technology.inputs and technology.outputs == (carrier,)]


def _connect(editor: LayoutEditor, _: Evaluation) -> None:
    """Join one user, or a few neighbours, to a network."""
    carrier = editor.rng.choice(editor.index.networks)
    fed = editor.reach(carrier, editor.feeders(carrier, editor.sources(carrier)))
    first = editor.rng.choice(sorted(editor.sinks(carrier) - fed))
    count = editor.rng.choice((1, 1, 2, 3, 8))
    near = [node for _, node, _ in editor.paths(carrier, [first], editor.sinks(carrier) - fed)][:count]
    editor.join(carrier, fed, near)
    if editor.rng.random() < 0.8:
        editor.remove_sites(s for node in near for s in _own_plants(editor, node, carrier))


def _cut(editor: LayoutEditor, _: Evaluation) -> None:
    """Remove a line, and with it all that hangs on it."""
    editor.remove_routes([editor.rng.choice(sorted(editor.routes - editor.index.required.routes))])


def _add_line(editor: LayoutEditor, _: Evaluation) -> None:
    """A line from one source to the network of another, or any single line."""
    carrier = editor.rng.choice(editor.index.networks)
    if editor.rng.random() < 0.3:
        r = editor.rng.choice(range(len(editor.problem.routes)))
        editor.routes.discard(editor.problem.opposite.get(r))
        editor.routes.add(r)
        return
    start = editor.rng.choice(sorted(editor.feeders(carrier, editor.sources(carrier))))
    editor.join_nearest(carrier, start, editor.sinks(carrier) - editor.reach(carrier, [start]))


def _toggle_site(editor: LayoutEditor, _: Evaluation) -> None:
    """Plant sites are few and matter most, so they are picked more often."""
    index, rng = editor.index, editor.rng
    at_hubs = [s for hub in index.hubs for s in index.sites_at[hub]]
    pools = (at_hubs, sorted(editor.sites - index.required.sites), range(len(editor.problem.sites)))
    s = rng.choice(rng.choice(pools))
    if s in editor.sites:
        editor.remove_sites([s])
    else:
        _build(editor, [s])


def _build(editor: LayoutEditor, new: list[int]) -> None:
    """Units with on/off states mostly come with a store."""
    sites = editor.problem.sites
    nodes = [sites[s].node for s in new if sites[s].technology.switched] if editor.rng.random() < 0.8 else []
    attach(editor, [*new, *(s for node in nodes for s in buffered_plants(editor, node) if sites[s].technology.store)])


def _thin(editor: LayoutEditor, evaluation: Evaluation) -> None:
    """Remove plants that are small for their fixed cost: some of one technology, or of all."""
    sites, rng = editor.problem.sites, editor.rng
    limit = rng.choice((0.3, 1.0, 3.0))
    small = [
        s
        for s, size in evaluation.merged("sizes").items()
        if sites[s].cost_per_size * size < limit * sites[s].fixed_cost
    ]
    technology = sites[rng.choice(sorted(small))].technology if rng.random() < 0.6 else None
    editor.remove_sites(s for s in sorted(small) if technology in (None, sites[s].technology) and rng.random() < 0.7)


def _swap_site(editor: LayoutEditor, _: Evaluation) -> None:
    """Replace a plant by another at its node, or by its like at another node."""
    sites = editor.problem.sites
    old = editor.rng.choice(sorted(editor.sites - editor.index.required.sites))
    here = [
        s
        for s in editor.index.sites_at[sites[old].node]
        if sites[s].technology.outputs == sites[old].technology.outputs
    ]
    elsewhere = [s for s, site in enumerate(sites) if site.technology is sites[old].technology]
    at_hubs = [s for s in elsewhere if sites[s].node in editor.index.hubs]
    new = editor.rng.choice([s for s in editor.rng.choice((here, at_hubs, elsewhere)) if s not in editor.sites])
    editor.remove_sites([old])
    attach(editor, [new])


def _toggle_technology(editor: LayoutEditor, _: Evaluation) -> None:
    """Add or remove one technology in all buildings at once."""
    sites, index = editor.problem.sites, editor.index
    technology = editor.rng.choice(sites).technology
    everywhere = [s for s, site in enumerate(sites) if site.technology is technology and site.node in index.users]
    if editor.sites.isdisjoint(everywhere) or editor.rng.random() < 0.3:
        if editor.rng.random() < 0.3:
            editor.remove_sites(
                o for s in everywhere for o in _own_plants(editor, sites[s].node, technology.outputs[0])
            )
        attach(editor, _rationed(editor, everywhere) if technology.store else everywhere)
    else:
        editor.remove_sites(everywhere)


def _rationed(editor: LayoutEditor, stores: list[int]) -> list[int]:
    """At most double the stores on a network: a dozen take fifty times as long to evaluate as two, and tell no more."""
    sites, joined = editor.problem.sites, editor.problem.joined(editor.routes)
    on_line = {s for s in stores if (sites[s].node, sites[s].technology.outputs[0]) in joined}
    new, most = sorted(on_line - editor.sites), max(FEW_STORES, len(on_line & editor.sites))
    return [s for s in stores if s not in on_line] + editor.rng.sample(new, min(most, len(new)))


def _move_hub(editor: LayoutEditor, _: Evaluation) -> None:
    """Open a plant site with the plants of another, which may close, and feed the networks from it."""
    index, rng, sites = editor.index, editor.rng, editor.problem.sites
    new, old = rng.choice(index.hubs), rng.choice(index.hubs)
    staying = stores_for_renewables(editor, old) if rng.random() < 0.7 else []
    leaving = [s for s in index.sites_at[old] if s in editor.sites and sites[s].technology.inputs and s not in staying]
    wanted = {sites[s].technology for s in leaving}
    coming = [
        s for s in index.sites_at[new] if sites[s].technology in wanted or (not wanted and sites[s].technology.inputs)
    ]
    closes = new != old and rng.random() < 0.6
    if closes:
        editor.remove_sites(leaving)
    attach(editor, coming)
    for carrier in index.networks:
        if new in editor.sources(carrier):
            roots = [new] if closes or rng.random() < 0.5 else editor.feeders(carrier, editor.sources(carrier))
            editor.orient(carrier, roots)


def _regrow(editor: LayoutEditor, _: Evaluation) -> None:
    """Lay a network anew for the same nodes, from one of its sources or from all."""
    carrier = editor.rng.choice(editor.index.networks)
    feeders = sorted(editor.feeders(carrier, editor.sources(carrier)))
    served = editor.reach(carrier, feeders) & (editor.sinks(carrier) | set(feeders))
    editor.remove_routes(editor.routes_of(carrier))
    editor.drag, editor.noise = editor.rng.choice((0.02, 0.2, 1.0)), editor.rng.choice((0.0, 0.3))
    editor.join(carrier, editor.rng.choice(([editor.rng.choice(feeders)], feeders)), served)


def _toggle_gate(editor: LayoutEditor, _: Evaluation) -> None:
    g = editor.rng.choice(sorted(editor.problem.everything.gates - editor.index.required.gates))
    gate = editor.problem.gates[g]
    if g in editor.gates:
        editor.gates.remove(g)
        return
    if editor.rng.random() < 0.5:
        editor.gates -= {other for other in editor.gates if editor.problem.gates[other].carrier == gate.carrier}
    editor.gates.add(g)
    editor.orient(gate.carrier, [gate.node])
    editor.join(gate.carrier, [gate.node], editor.sinks(gate.carrier) | editor.sources(gate.carrier))


def _follow_prices(editor: LayoutEditor, evaluation: Evaluation, doubts: tuple[float, ...] = (0.0, 0.05, 0.15)) -> None:
    """Reach out to every user, then keep the branches that save more than they cost at the network's hourly prices.

    This joins or drops many buildings at once, where no single one would pay for the street. The prices are scattered
    by one of the `doubts`, as a share.
    """
    problem, rng = editor.problem, editor.rng
    prices = evaluation.merged("prices")
    carrier = rng.choice(sorted({point.carrier for point in evaluation.merged("drawn")}))
    fed = editor.reach(carrier, editor.feeders(carrier, editor.sources(carrier)))
    editor.drag, editor.noise = rng.choice((0.0, 0.02, 0.1)), rng.choice((0.0, 0.1, 0.3))
    if rng.random() < 0.4:
        editor.remove_routes(editor.routes_of(carrier))
    roots = [p.node for p in prices if p.carrier == carrier and not p.indoors and p.node in fed]
    editor.join(carrier, editor.reach(carrier, roots), editor.sinks(carrier) | editor.sources(carrier) & fed)
    zones = make_zones(problem, editor.layout())
    zones.weigh({})
    markup = rng.lognormvariate(0, rng.choice(doubts))
    gain: dict[int, float] = defaultdict(float)
    peak_kw: dict[int, float] = defaultdict(float)
    needed = editor.sinks(carrier) | editor.feeders(carrier, editor.sources(carrier))
    for r, start, end in reversed([step for step in zones.branches if step.end.carrier == carrier]):
        assert r is not None
        place = (end.node, carrier)
        if place in problem.demand_kw and editor.index.alone(place) and zones.root(end) in prices:
            kw = problem.demand_kw[place]
            supplied = markup * float((prices[zones.root(end)] * zones.loss_factor(end) * kw).sum())
            gain[end.node] += max(editor.index.alone(place)[0][0] - supplied, 0)
            peak_kw[end.node] += kw.max()
        elif end.node in needed:
            gain[end.node] = np.inf
        route = problem.routes[r]
        net = gain[end.node] - route.annual_cost(max(peak_kw[end.node], route.least))
        if net > 0:
            gain[start.node] += net
            peak_kw[start.node] += peak_kw[end.node]
        else:
            editor.remove_routes([r])
    joined = editor.reach(carrier, editor.feeders(carrier, editor.sources(carrier))) - fed
    editor.remove_sites(s for node in joined & editor.index.users for s in _own_plants(editor, node, carrier))


def _add_profitable(editor: LayoutEditor, evaluation: Evaluation) -> None:
    """Build plants whose first kW would earn more than it costs, at the hourly prices where they stand."""
    problem, prices = editor.problem, evaluation.merged("prices")
    zones = make_zones(problem, evaluation.layout)
    yields = {}
    for s in editor.rng.sample(range(len(problem.sites)), min(len(problem.sites), MOST_APPRAISED)):
        site = problem.sites[s]
        spec, factor = site.technology.spec, site.technology.factor
        worth: dict[str, Any] = {}
        for c in site.technology.carriers:
            bought = problem.markets[c].import_price if c in problem.markets else None
            worth[c] = prices.get(
                zones.root(zones.point(site.node, c)), bought if bought is None else bought * problem.weight[:, None]
            )
        if s in editor.sites or isinstance(spec, Storage) or any(price is None for price in worth.values()):
            continue
        if isinstance(spec, Renewable):
            margin = worth[spec.output] * factor[spec.output]
        else:
            fuel = spec.inputs[0]
            earned = sum(worth[c] * factor[c] * curve.slope_of(fuel) for c, curve in spec.outputs.items())
            margin = (earned - worth[fuel]) / np.maximum(
                factor[spec.rated_on] * spec.outputs[spec.rated_on].slope_of(fuel), 1e-6
            )
        if (profit := (np.maximum(margin, 0).sum() - site.cost_per_size) * site.most - site.fixed_cost) > 0:
            yields[s] = profit * editor.rng.random()
    ranked = sorted(yields, key=lambda s: -yields[s])
    first = editor.rng.choice(ranked[:3])
    count = editor.rng.choice((1, 1, 3) if problem.sites[first].technology.inputs else (1, len(ranked)))
    alike = [s for s in ranked if s != first and problem.sites[s].technology is problem.sites[first].technology]
    _build(editor, [first, *alike][:count])


MUTATIONS: dict[Callable[[LayoutEditor, Evaluation], None], float] = {
    _toggle_site: 4,
    _connect: 2,
    _cut: 2,
    _follow_prices: 2,
    _swap_site: 2,
    _thin: 1,
    _add_profitable: 3,
    _move_hub: 1,
    _toggle_technology: 1,
    _regrow: 1,
    _add_line: 1,
    _toggle_gate: 1,
}


def prune(problem: Problem, parent: Evaluation, rng: Random) -> Layout:
    """Keep only the branches of a network that pay."""
    editor = LayoutEditor(problem, parent.layout, rng)
    _follow_prices(editor, parent, doubts=(0.0,))
    return repair(editor)


def mutate(problem: Problem, parent: Evaluation, rng: Random) -> Layout:
    editor = LayoutEditor(problem, parent.layout, rng)
    for move in rng.choices(list(MUTATIONS), list(MUTATIONS.values()), k=rng.choice((1, 1, 1, 2, 2, 3))):
        try:
            move(editor, parent)
        except IndexError:  # `choice` found nothing that this move applies to.
            continue
    return repair(editor)


def cross(problem: Problem, mother: Evaluation, father: Evaluation, rng: Random) -> Layout:
    """The mother's layout, with the father's around a random node, or for one carrier."""
    nodes = problem.scenario.nodes
    centre = rng.choice(nodes)
    stretch = np.cos(np.radians(centre.lat))
    order = np.argsort([np.hypot((node.lon - centre.lon) * stretch, node.lat - centre.lat) for node in nodes])
    region = set(order[: rng.randint(1, max(len(nodes) // 2, 1))].tolist())
    carriers = set(problem.scenario.carriers)
    if carriers and rng.random() < 0.3:
        region, carriers = set(range(len(nodes))), {rng.choice(sorted(carriers))}
    editor = LayoutEditor(problem, None, rng)
    for layout, inside in ((mother.layout, False), (father.layout, True)):
        sites, routes, gates = problem.sites, problem.routes, problem.gates
        editor.sites |= {
            s
            for s in layout.sites
            if (sites[s].node in region and sites[s].technology.outputs[0] in carriers) == inside
        }
        editor.routes |= {
            r for r in layout.routes if (routes[r].end in region and routes[r].carrier in carriers) == inside
        }
        editor.gates |= {
            g for g in layout.gates if (gates[g].node in region and gates[g].carrier in carriers) == inside
        }
    return repair(editor)
