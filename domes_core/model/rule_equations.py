"""A council's rules, which go beyond the paper: design peaks, shared roofs, a renewable share, and backup."""

import numpy as np

from domes_core.model.frame import Frame, Group, NodeTerms, all_hours, each
from domes_core.model.linear import LinearTerms


def add_rules(frame: Frame) -> None:
    rules = frame.problem.rules
    for carrier in sorted({carrier for _, carrier in rules.design_kw}):
        _add_design_peaks(frame, carrier)
    _add_roofs(frame)
    for carrier, share in rules.min_share.items():
        _add_renewable_share(frame, carrier, share)
    for carrier in sorted(rules.backup):
        _add_backup(frame, carrier)


def _nodes(group: Group) -> list[int]:
    return [site.node for site in group.parts]


def _add_design_peaks(frame: Frame, carrier: str) -> None:
    """A building's converters add up to its design peak, unless it is on a line."""
    problem = frame.problem
    design_kw = {
        n: kw for (n, c), kw in problem.rules.design_kw.items() if c == carrier and (n, c) in problem.demand_kw
    }
    terms: NodeTerms = [
        (group.size, each(site.technology.firm[carrier] for site in group.parts), _nodes(group))
        for group in frame.groups["site"]
        if carrier in group.parts[0].technology.firm
    ]
    for group in (group for group in frame.groups["route"] if group.parts[0].carrier == carrier):
        for ends in ([route.start for route in group.parts], [route.end for route in group.parts]):
            covered_kw = each(design_kw.get(n, 0.0) * ((n, carrier) not in problem.unconnected) for n in ends)
            terms.append((group.built, covered_kw, ends))
    if terms and design_kw:
        frame.require_at("design_peak", carrier, list(design_kw), terms, False, lower=each(design_kw.values()))


def _add_roofs(frame: Frame) -> None:
    groups = [group for group in frame.groups["site"] if group.parts[0].technology.roof_m2]
    used = {node for group in groups for node in _nodes(group)}
    if roofs := {n: m2 for n, m2 in frame.problem.rules.roof_m2.items() if n in used}:
        terms: NodeTerms = [(group.size, group.parts[0].technology.roof_m2, _nodes(group)) for group in groups]
        frame.require_at("shared_roof", "district", list(roofs), terms, False, upper=each(roofs.values()))


def _add_renewable_share(frame: Frame, carrier: str, share: float) -> None:
    """Over the year, what the plant sites make or buy is renewable by at least this share."""
    problem, weight = frame.problem, frame.problem.weight[:, None] / 365
    flows: list[tuple[np.ndarray, list[int], float]] = [
        (frame.columns[group.name, "output", carrier], _nodes(group), technology.renewable_share)
        for group in frame.groups["site"]
        if carrier in (technology := group.parts[0].technology).outputs and not technology.store
    ]
    if (bought := frame.columns.get(("import", carrier))) is not None:
        nodes = [problem.gates[g].node for g in frame.parts["import", carrier]]
        flows.append((bought, nodes, problem.scenario.carriers[carrier].renewable_share))
    above: LinearTerms = []
    for kw, nodes, own in flows:
        counted = each((own - share) * ((node, carrier) not in problem.rules.users) for node in nodes)
        if counted.any():
            above.append((kw, all_hours(counted) * weight))
    if above:
        frame.require("renewable_share", carrier, above, lower=0, shape=())


def _add_backup(frame: Frame, carrier: str) -> None:
    """In every hour, the other plants of a site could give all that its plants and stores do."""
    units: dict[int, list[tuple[Group, int]]] = {}
    for group in frame.groups["site"]:
        for i, site in enumerate(group.parts):
            if carrier in site.technology.outputs and (site.node, carrier) not in frame.problem.rules.users:
                units.setdefault(site.node, []).append((group, i))
    for node, here in units.items():
        load, standby = [], {}
        for group, i in here:
            technology = group.parts[0].technology
            load.append((frame.columns[group.name, "output", carrier][i], 1.0))
            if technology.store:
                load.append((frame.columns[group.name, "input", carrier][i], -1.0))
            else:
                standby[group.positions[i]] = (group.size[i], -technology.standby(carrier))
        for out in standby:
            others = [term for s, term in standby.items() if s != out]
            frame.require("backup", f"{carrier}, {node}, {out}", [*load, *others], upper=0)
