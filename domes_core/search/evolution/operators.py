"""Random variation of layouts: operators that each change a whole thing, and crossover.

An operator edits a layout, given the evaluation of its parent. If it does not apply, it raises `NothingToChangeError`.
"""

from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from random import Random
from typing import Any

import numpy as np

from domes_core.model.problem import Layout, Problem
from domes_core.search.chains import ways_to_join
from domes_core.search.evaluation import Evaluation
from domes_core.search.evolution.network_design import NetworkDesign, joinable, own_plants
from domes_core.search.evolution.proposals import buffered_plants, stores_for_renewables
from domes_core.search.layout_editor import LayoutEditor, NothingToChangeError
from domes_core.search.repair import attach, repair
from domes_core.search.settings import DEFAULTS, Options, SearchSettings
from domes_core.sizing.screening.trees import make_zones


def connect(editor: LayoutEditor, _: Evaluation) -> None:
    """Join one user, or a few neighbours, to a network, through converters where it takes them."""
    carrier, problem = editor.pick(editor.index.networks), editor.problem
    fed = editor.reach(carrier, editor.feeders(carrier, editor.sources(carrier)))
    users, sinks = joinable(problem, carrier), editor.sinks(carrier)
    apart = {*users, *sinks} - (fed & sinks)
    first = editor.pick(sorted(apart))
    count = editor.pick(editor.settings.operators.connected)
    near = [node for _, node, _ in islice(editor.paths(carrier, [first], apart), count)]
    editor.join(carrier, fed, near)
    places = [place for node in near for place in users.get(node, ())]
    if editor.rng.random() < editor.settings.operators.drop_own_plants:
        editor.remove_sites(s for place in places for s in own_plants(editor, *place))
    for place in places:
        editor.sites.update(editor.pick(ways_to_join(problem, place, carrier)).sites)


def cut(editor: LayoutEditor, _: Evaluation) -> None:
    """Remove a line, and with it all that hangs on it."""
    editor.remove_routes([editor.pick(sorted(editor.routes - editor.index.required.routes))])


def add_line(editor: LayoutEditor, _: Evaluation) -> None:
    """A line from one source to the network of another, or any single line."""
    carrier = editor.pick(editor.index.networks)
    if editor.rng.random() < editor.settings.operators.any_line:
        r = editor.pick(range(len(editor.problem.routes)))
        editor.routes.discard(editor.problem.opposite.get(r))
        editor.routes.add(r)
        return
    start = editor.pick(sorted(editor.feeders(carrier, editor.sources(carrier))))
    editor.join_nearest(carrier, start, editor.sinks(carrier) - editor.reach(carrier, [start]))


def toggle_site(editor: LayoutEditor, _: Evaluation) -> None:
    """Plant sites are few and matter most, so they are picked more often."""
    index = editor.index
    at_hubs = [s for hub in index.hubs for s in index.sites_at[hub]]
    pools = (at_hubs, sorted(editor.sites - index.required.sites), range(len(editor.problem.sites)))
    s = editor.pick(editor.pick(pools))
    if s in editor.sites:
        editor.remove_sites([s])
    else:
        _build(editor, [s])


def _build(editor: LayoutEditor, new: list[int]) -> None:
    """Units with on/off states mostly come with a store."""
    sites = editor.problem.sites
    nodes = (
        [sites[s].node for s in new if sites[s].technology.switched]
        if editor.rng.random() < editor.settings.operators.with_store
        else []
    )
    attach(editor, [*new, *(s for node in nodes for s in buffered_plants(editor, node) if sites[s].technology.store)])


def thin(editor: LayoutEditor, parent: Evaluation) -> None:
    """Remove plants that are small for their fixed cost: some of one technology, or of all."""
    sites, rng = editor.problem.sites, editor.rng
    limit = editor.pick(editor.settings.operators.thin_below)
    small = [
        s for s, size in parent.merged("sizes").items() if sites[s].cost_per_size * size < limit * sites[s].fixed_cost
    ]
    technology = (
        sites[editor.pick(sorted(small))].technology
        if rng.random() < editor.settings.operators.thin_one_technology
        else None
    )
    editor.remove_sites(
        s
        for s in sorted(small)
        if technology in (None, sites[s].technology) and rng.random() < editor.settings.operators.thin_share
    )


def swap_site(editor: LayoutEditor, _: Evaluation) -> None:
    """Replace a plant by another at its node, or by its like at another node."""
    sites = editor.problem.sites
    old = editor.pick(sorted(editor.sites - editor.index.required.sites))
    here = [
        s
        for s in editor.index.sites_at[sites[old].node]
        if sites[s].technology.outputs == sites[old].technology.outputs
    ]
    elsewhere = [s for s, site in enumerate(sites) if site.technology is sites[old].technology]
    at_hubs = [s for s in elsewhere if sites[s].node in editor.index.hubs]
    new = editor.pick([s for s in editor.pick((here, at_hubs, elsewhere)) if s not in editor.sites])
    editor.remove_sites([old])
    attach(editor, [new])


def toggle_technology(editor: LayoutEditor, _: Evaluation) -> None:
    """Add or remove one technology in all buildings at once."""
    sites, index = editor.problem.sites, editor.index
    technology = editor.pick(sites).technology
    everywhere = [s for s, site in enumerate(sites) if site.technology is technology and site.node in index.users]
    if editor.sites.isdisjoint(everywhere) or editor.rng.random() < editor.settings.operators.spread:
        if editor.rng.random() < editor.settings.operators.replace_others:
            editor.remove_sites(o for s in everywhere for o in own_plants(editor, sites[s].node, technology.outputs[0]))
        attach(editor, _rationed(editor, everywhere) if technology.store else everywhere)
    else:
        editor.remove_sites(everywhere)


def _rationed(editor: LayoutEditor, stores: list[int]) -> list[int]:
    """At most double the stores on a network: a dozen take fifty times as long to evaluate as two, and tell no more."""
    sites, joined = editor.problem.sites, editor.problem.joined(editor.routes)
    on_line = {s for s in stores if (sites[s].node, sites[s].technology.outputs[0]) in joined}
    new, most = sorted(on_line - editor.sites), max(editor.settings.operators.few_stores, len(on_line & editor.sites))
    return [s for s in stores if s not in on_line] + editor.rng.sample(new, min(most, len(new)))


def move_hub(editor: LayoutEditor, _: Evaluation) -> None:
    """Open a plant site with the plants of another, which may close, and feed the networks from it."""
    index, rng, sites = editor.index, editor.rng, editor.problem.sites
    new, old = editor.pick(index.hubs), editor.pick(index.hubs)
    staying = stores_for_renewables(editor, old) if rng.random() < editor.settings.operators.keep_stores else []
    leaving = [s for s in index.sites_at[old] if s in editor.sites and sites[s].technology.inputs and s not in staying]
    wanted = {sites[s].technology for s in leaving}
    coming = [
        s for s in index.sites_at[new] if sites[s].technology in wanted or (not wanted and sites[s].technology.inputs)
    ]
    closes = new != old and rng.random() < editor.settings.operators.close_hub
    if closes:
        editor.remove_sites(leaving)
    attach(editor, coming)
    for carrier in index.networks:
        if new in editor.sources(carrier):
            roots = (
                [new]
                if closes or rng.random() < editor.settings.operators.feed_from_new_hub
                else editor.feeders(carrier, editor.sources(carrier))
            )
            editor.orient(carrier, roots)


def regrow(editor: LayoutEditor, _: Evaluation) -> None:
    """Lay a network anew for the same nodes, from one of its sources or from all."""
    carrier = editor.pick(editor.index.networks)
    feeders = sorted(editor.feeders(carrier, editor.sources(carrier)))
    served = editor.reach(carrier, feeders) & (editor.sinks(carrier) | set(feeders))
    editor.remove_routes(editor.routes_of(carrier))
    editor.drag, editor.noise = (
        editor.pick(editor.settings.routing.regrow_drags),
        editor.pick(editor.settings.routing.regrow_noises),
    )
    editor.join(carrier, editor.pick(([editor.pick(feeders)], feeders)), served)


def toggle_gate(editor: LayoutEditor, _: Evaluation) -> None:
    """Close a grid connection that is paid for, or open one and lay lines from it."""
    g = editor.pick(sorted(editor.problem.everything.gates - editor.index.required.gates))
    gate = editor.problem.gates[g]
    if g in editor.gates:
        editor.gates.remove(g)
        return
    if editor.rng.random() < editor.settings.operators.close_other_gates:
        editor.gates -= {other for other in editor.gates if editor.problem.gates[other].carrier == gate.carrier}
    editor.gates.add(g)
    editor.orient(gate.carrier, [gate.node])
    editor.join(gate.carrier, [gate.node], editor.sinks(gate.carrier) | editor.sources(gate.carrier))


def follow_prices(editor: LayoutEditor, parent: Evaluation, doubts: Options | None = None) -> None:
    """Reach out to every user, then keep the branches that save more than they cost at the network's hourly prices.

    This joins or drops many buildings at once, where no single one would pay for the street. The prices are scattered
    by one of the `doubts`, as a share.
    """
    settings, carrier = editor.settings, editor.pick(sorted({point.carrier for point in parent.merged("drawn")}))
    editor.drag, editor.noise = editor.pick(settings.routing.reach_drags), editor.pick(settings.routing.reach_noises)
    anew = editor.rng.random() < settings.operators.lay_anew
    markup = editor.rng.lognormvariate(0, editor.pick(doubts or settings.operators.price_doubts))
    design = NetworkDesign(editor, parent, carrier, markup, anew, span=False)
    stepped = any(editor.problem.routes[r].sizes for r in editor.routes_of(carrier))
    design.adopt(design.tree(settings.routing.quick_choices if stepped else 1))


def add_profitable(editor: LayoutEditor, parent: Evaluation) -> None:
    """Build plants whose first kW would earn more than it costs, at the hourly prices where they stand."""
    problem, prices = editor.problem, parent.merged("prices")
    zones = make_zones(problem, parent.layout)
    zones.weigh({})
    yields = {}
    for s in editor.rng.sample(
        range(len(problem.sites)), min(len(problem.sites), editor.settings.operators.most_appraised)
    ):
        site = problem.sites[s]
        source, conversion = site.technology.source, site.technology.conversion
        worth: dict[str, Any] = {}
        for c in site.technology.carriers:
            bought = problem.markets[c].import_price if c in problem.markets else None
            worth[c] = prices.get(
                zones.root(zones.point(site.node, c)), bought if bought is None else bought * problem.weight[:, None]
            )
        if s in editor.sites or site.technology.store or any(price is None for price in worth.values()):
            continue
        draws = conversion.per_kw(conversion.inputs[0]) if conversion else {}
        if source:
            draws[source.carrier] = -source.available
        margin = -sum(worth[c] * kw for c, kw in draws.items())
        if (profit := (np.maximum(margin, 0).sum() - site.cost_per_size) * site.most - site.fixed_cost) > 0:
            yields[s] = profit * editor.rng.random()
    ranked = sorted(yields, key=lambda s: -yields[s])
    first = editor.pick(ranked[: editor.settings.operators.best_appraised])
    count = editor.pick(
        editor.settings.operators.profitable_plants if problem.sites[first].technology.inputs else (1, len(ranked))
    )
    alike = [s for s in ranked if s != first and problem.sites[s].technology is problem.sites[first].technology]
    _build(editor, [first, *alike][:count])


def downsize(editor: LayoutEditor, parent: Evaluation) -> None:
    """Hold a line to a smaller standard size, with plants or a second way beyond it for the peaks. Or free one."""
    routes, rng, settings = editor.problem.routes, editor.rng, editor.settings.operators
    if editor.limits_kw and rng.random() < settings.free_line:
        del editor.limits_kw[editor.pick(sorted(editor.limits_kw))]
        return
    savings = {}
    for r, size in sorted(parent.merged("line_sizes").items()):
        cheaper = [s for s in routes[r].sizes if s.capacity_kw < size.capacity_kw and s.annual_cost < size.annual_cost]
        if r in editor.routes and cheaper:
            savings[r, cheaper[-1].capacity_kw, size.capacity_kw] = size.annual_cost - cheaper[-1].annual_cost
    if not savings:
        raise NothingToChangeError
    ((r, limit_kw, was_kw),) = rng.choices(list(savings), list(savings.values()))
    editor.limits_kw[r], carrier = limit_kw, routes[r].carrier
    editor.routes.remove(r)
    fed = editor.reach(carrier, editor.feeders(carrier, editor.sources(carrier)))
    beyond = editor.reach(carrier, [routes[r].start if routes[r].two_way and routes[r].end in fed else routes[r].end])
    if rng.random() < settings.second_way:
        ways = [way for _, _, way in editor.paths(carrier, fed - beyond, beyond, through=False) if way and r not in way]
        editor.routes.update(editor.pick(ways or [[]]))
    else:
        _relieve(editor, carrier, beyond, rng.random() * (was_kw - limit_kw))
    editor.routes.add(r)


def _relieve(editor: LayoutEditor, carrier: str, nodes: set[int], kw: float) -> None:
    """Give buildings among these nodes a second plant or a store, until their peaks add up to so many kW."""
    problem, index = editor.problem, editor.index
    places = [place for node, places in joinable(problem, carrier).items() if node in nodes for place in places]
    new = []
    for node, need in editor.rng.sample(places, len(places)):
        options = [s for s in own_plants(editor, node, need) if s not in editor.sites and s not in index.substations]
        if options and kw >= 0:
            new.append(editor.pick(options))
            kw -= problem.demand_kw[node, need].max()
    attach(editor, new)  # All at once, since each call walks the whole network.


Operator = Callable[[LayoutEditor, Evaluation], None]
OPERATORS: list[Operator] = [
    toggle_site,
    connect,
    cut,
    follow_prices,
    swap_site,
    thin,
    add_profitable,
    move_hub,
    toggle_technology,
    regrow,
    add_line,
    toggle_gate,
    downsize,
]


def prune(editor: LayoutEditor, parent: Evaluation) -> None:
    """Keep only the branches of a network that pay."""
    follow_prices(editor, parent, doubts=(0.0,))


def draw_operators(rng: Random, settings: SearchSettings = DEFAULTS) -> list[Operator]:
    """Those that make one child."""
    weights = [settings.operators.weights[operator.__name__] for operator in OPERATORS]
    return rng.choices(OPERATORS, weights, k=rng.choice(settings.breeding.mutations))


def vary(
    problem: Problem, parent: Evaluation, operators: list[Operator], rng: Random, settings: SearchSettings = DEFAULTS
) -> Layout:
    """The parent's layout after these operators, repaired."""
    editor = LayoutEditor(problem, parent.layout, rng, settings)
    for operator in operators:
        with suppress(NothingToChangeError):
            operator(editor, parent)
    return repair(editor)


def crossover(father: Evaluation, editor: LayoutEditor, mother: Evaluation) -> None:
    """The mother's layout, with the father's around a random node, or for one carrier."""
    problem, rng = editor.problem, editor.rng
    nodes = problem.scenario.nodes
    centre = rng.choice(nodes)
    stretch = np.cos(np.radians(centre.lat))
    order = np.argsort([np.hypot((node.lon - centre.lon) * stretch, node.lat - centre.lat) for node in nodes])
    region = set(order[: rng.randint(1, max(len(nodes) // 2, 1))].tolist())
    carriers = set(problem.scenario.carriers)
    if carriers and rng.random() < editor.settings.breeding.carrier_crossover:
        region, carriers = set(range(len(nodes))), {rng.choice(sorted(carriers))}
    editor.sites, editor.routes, editor.gates = set(), set(), set()
    editor.limits_kw |= father.layout.limits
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
