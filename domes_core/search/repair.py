"""The paper's four rules (section 2.3.3), which turn any set of bits into a layout that makes sense."""

from collections import Counter

from domes_core.model.problem import Layout, Place
from domes_core.search.layout_editor import LayoutEditor, can_run


def repair(editor: LayoutEditor) -> Layout:
    """Apply the rules in the paper's order, then the two that remove lines again, since plants may have gone."""
    _settle_directions(editor)
    remove_dead_ends(editor)
    remove_idle_networks(editor)
    supply_isolated_users(editor)
    while remove_isolated_plants(editor):
        remove_dead_ends(editor)
        remove_idle_networks(editor)
    return editor.layout()


def _settle_directions(editor: LayoutEditor) -> None:
    """Eq. 28: one direction at most, and at least one where a line is forced."""
    whole = editor.layout()
    editor.sites, editor.routes, editor.gates = set(whole.sites), set(whole.routes), set(whole.gates)
    opposite = editor.problem.opposite
    for r in sorted({*editor.routes, *editor.index.forced}):
        if opposite.get(r, -1) > r and (r in editor.routes) == (opposite[r] in editor.routes):
            editor.routes -= {r, opposite[r]}
            editor.routes.add(editor.rng.choice((r, opposite[r])))


def _stores(editor: LayoutEditor, carrier: str) -> set[int]:
    sites = (editor.problem.sites[s] for s in editor.sites)
    return {site.node for site in sites if site.technology.store and carrier in site.technology.outputs}


def remove_dead_ends(editor: LayoutEditor) -> None:
    """Rule 1: remove each line that ends at no user, plant or gate, until none is left."""
    routes = editor.problem.routes
    for carrier in editor.index.networks:
        wanted = editor.connectable(carrier, editor.sources(carrier) | editor.sinks(carrier) | _stores(editor, carrier))
        degree = Counter(node for r in editor.routes_of(carrier) for node in (routes[r].start, routes[r].end))
        ends = [node for node, lines in degree.items() if lines == 1 and node not in wanted]
        for node in ends:
            for r, other in (*editor.index.leaving[node, carrier], *editor.index.arriving[node, carrier]):
                if r in editor.routes and not (routes[r].required or routes[r].forced):
                    editor.routes.remove(r)
                    degree[other] -= 1
                    if degree[other] == 1 and other not in wanted:
                        ends.append(other)


def remove_idle_networks(editor: LayoutEditor) -> None:
    """Rule 2: remove each line that nothing can feed, or that leads to nothing that takes its carrier.

    The paper asks for an end user on each part of a network. A plant or a gate that takes the carrier counts too.
    """
    routes = editor.problem.routes
    for carrier in editor.index.networks:
        stores = _stores(editor, carrier)
        fed = editor.reach(carrier, editor.feeders(carrier, editor.sources(carrier)))
        drained = editor.reach(carrier, editor.sinks(carrier), against=True)
        idle = [r for r in editor.routes_of(carrier) if routes[r].start not in fed or routes[r].end not in drained]
        editor.remove_routes(r for r in idle if not (routes[r].start in stores and routes[r].end in drained))


def supply_isolated_users(editor: LayoutEditor) -> None:
    """Rule 3: give each user that cannot get a carrier a plant of its own, or else a line."""
    for _ in editor.problem.scenario.carriers:  # A plant added for one carrier may bring another.
        has, fed = editor.firm()
        lacking = [(node, carrier) for node, carrier in editor.problem.demand_kw if node not in has[carrier]]
        if not lacking:
            return
        for node, carrier in lacking:
            if node not in has[carrier]:
                supply(editor, (node, carrier), has, fed)


def supply(
    editor: LayoutEditor, place: Place, has: dict[str, set[int]], fed: dict[str, set[int]], depth: int = 0
) -> bool:
    """Bring a carrier to a node, and note it in `has` and `fed`. The simplest means come first."""
    node, carrier = place
    problem, index = editor.problem, editor.index
    if node in has[carrier]:
        return True
    if depth > len(problem.scenario.carriers):
        return False
    peak_kw = problem.demand_kw[place].max() if place in problem.demand_kw else 0.0
    peak_kw = max(peak_kw, problem.rules.design_kw.get(place, 0.0))

    def follows_demand(s: int) -> bool:
        technology = problem.sites[s].technology
        return not technology.switched and len(technology.outputs) == 1 and problem.sites[s].most >= peak_kw

    def build(s: int) -> bool:
        if not _supply_plant(editor, s, has, fed, depth + 1):
            return False
        editor.sites.add(s)
        for other in problem.sites[s].technology.outputs:
            if other != carrier:
                drain(editor, (problem.sites[s].node, other))
        return True

    def by_line() -> bool:
        joined = place not in problem.unconnected and editor.join_nearest(carrier, node, fed[carrier], against=True)
        if joined:
            fed[carrier] |= editor.reach(carrier, [node], against=True) & editor.reach(carrier, fed[carrier])
        return joined

    def by_gate(at: int) -> bool:
        g = index.gate_at.get((at, carrier))
        if g is not None and index.buys(g):
            editor.gates.add(g)
        return g is not None and index.buys(g)

    def from_afar() -> bool:
        offers = {n for n, c in (*index.makers, *index.gate_at) if c == carrier and n != node}
        offers = set() if place in problem.unconnected else editor.feeders(carrier, offers)
        for _, other, routes in editor.paths(carrier, [node], offers, against=True):
            if by_gate(other) or any(build(s) for _, s in index.alone((other, carrier))):
                editor.routes.update(routes)
                fed[carrier] |= editor.reach(carrier, [other])
                return True
        return False

    local = [s for _, s in index.alone(place)]
    if any(build(s) for s in local if follows_demand(s)) or by_line() or by_gate(node):
        has[carrier].add(node)
    elif [s for s in local if build(s)] or from_afar():
        has[carrier].add(node)
        editor.sites.update(
            s
            for s in index.sites_at[node]
            if problem.sites[s].technology.inputs == (carrier,) == problem.sites[s].technology.outputs
        )
    else:  # Only the weather is left: all that makes or stores the carrier here or within reach.
        for other in editor.reach(carrier, [node], against=True):
            editor.sites.update(s for s in index.sites_at[other] if carrier in problem.sites[s].technology.outputs)
    return node in has[carrier]


def _supply_plant(editor: LayoutEditor, s: int, has: dict[str, set[int]], fed: dict[str, set[int]], depth: int) -> bool:
    node, technology = editor.problem.sites[s].node, editor.problem.sites[s].technology
    inputs = sorted(technology.inputs, key=lambda c: node not in has[c])
    fuelled = any(supply(editor, (node, c), has, fed, depth) for c in inputs)
    return fuelled and all(supply(editor, (node, c), has, fed, depth) for c in technology.auxiliary)


def drain(editor: LayoutEditor, place: Place, depth: int = 0) -> None:
    """Give an output that nothing takes an outlet: the nearest that is there, or else the nearest that could be."""
    (node, carrier), problem, index = place, editor.problem, editor.index
    if place in problem.demand_kw or depth > len(problem.scenario.carriers) or node in editor.takers(carrier):
        return
    may_send = not problem.keeps_to_itself(place)
    if may_send and editor.join_nearest(carrier, node, editor.sinks(carrier)):
        return
    gates = {n: g for (n, c), g in index.gate_at.items() if c == carrier and index.sells(g)}
    plants = {
        site.node: s
        for s, site in enumerate(problem.sites)
        if site.technology.conversion and carrier in site.technology.inputs
    }
    offers = {*gates, *plants}
    offers = offers & {node} or (editor.connectable(carrier, offers) if may_send else set())
    if path := next(editor.paths(carrier, [node], offers), None):
        _, outlet, routes = path
        editor.routes.update(routes)
        if outlet in gates:
            editor.gates.add(gates[outlet])
        else:
            editor.sites.add(plants[outlet])
            for made in problem.sites[plants[outlet]].technology.outputs:
                drain(editor, (outlet, made), depth + 1)


def remove_isolated_plants(editor: LayoutEditor) -> bool:
    """Rule 4: remove each plant or store that can get no input or reach nothing that takes its output."""
    problem = editor.problem
    gets, gives = {}, {}
    for carrier in problem.scenario.carriers:
        sources, takers = editor.sources(carrier), editor.takers(carrier)
        gets[carrier] = sources | editor.connectable(carrier, editor.reach(carrier, editor.feeders(carrier, sources)))
        gives[carrier] = takers | editor.reach(carrier, editor.connectable(carrier, takers), against=True)

    def isolated(s: int) -> bool:
        node, technology = problem.sites[s].node, problem.sites[s].technology
        return not can_run(problem.sites[s], gets) or not all(node in gives[c] for c in technology.outputs)

    count = len(editor.sites)
    editor.remove_sites([s for s in editor.sites if isolated(s)])
    return len(editor.sites) < count


def attach(editor: LayoutEditor, sites: list[int]) -> None:
    """Build these sites, with the lines that bring their input and take their output, so that rule 4 keeps them."""
    problem = editor.problem
    has, fed = editor.firm()
    editor.sites.update(sites)
    outlets: dict[str, set[int]] = {}
    for s in sites:
        node, technology = problem.sites[s].node, problem.sites[s].technology
        if not technology.store:
            _supply_plant(editor, s, has, fed, 0)
        for carrier in technology.outputs:
            if editor.index.leaving[node, carrier] and not problem.keeps_to_itself((node, carrier)):
                if carrier not in outlets:
                    sold = {problem.gates[g].node for g in editor.gates if problem.gates[g].carrier == carrier}
                    outlets[carrier] = sold or editor.sinks(carrier)
                editor.join_nearest(carrier, node, outlets[carrier])
        for carrier in technology.outputs if len(technology.outputs) > 1 else ():
            drain(editor, (node, carrier))
