"""A council's rules, which go beyond the paper: design peaks, shared roofs, a renewable share, and backup."""

import pandas as pd
import xarray as xr

from domes_core.model.frame import Frame, Group, Linear, by_node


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


def _by_node(values: dict[int, float]) -> xr.DataArray:
    return xr.DataArray(list(values.values()), coords=[pd.Index(list(values), name="node")])


def _add_design_peaks(frame: Frame, carrier: str) -> None:
    """A building's converters add up to its design peak, unless it is on a line."""
    problem = frame.problem
    design_kw = {
        n: kw for (n, c), kw in problem.rules.design_kw.items() if c == carrier and (n, c) in problem.demand_kw
    }
    terms = [
        (group.parts[0].technology.firm[carrier] * group.size, _nodes(group))
        for group in frame.groups["site"]
        if carrier in group.parts[0].technology.firm
    ]
    for group in (group for group in frame.groups["route"] if group.parts[0].carrier == carrier):
        for ends in ([route.start for route in group.parts], [route.end for route in group.parts]):
            covered_kw = group.each(design_kw.get(n, 0.0) * ((n, carrier) not in problem.unconnected) for n in ends)
            terms.append((covered_kw * group.built, ends))
    if terms and design_kw:
        frame.require("design_peak", carrier, by_node(terms, list(design_kw)) >= _by_node(design_kw))


def _add_roofs(frame: Frame) -> None:
    groups = [group for group in frame.groups["site"] if group.parts[0].technology.roof_m2]
    used = {node for group in groups for node in _nodes(group)}
    if roofs := {n: m2 for n, m2 in frame.problem.rules.roof_m2.items() if n in used}:
        terms = [(group.parts[0].technology.roof_m2 * group.size, _nodes(group)) for group in groups]
        frame.require("shared_roof", "district", by_node(terms, list(roofs)) <= _by_node(roofs))


def _add_renewable_share(frame: Frame, carrier: str, share: float) -> None:
    """Over the year, what the plant sites make or buy is renewable by at least this share."""
    problem, weight = frame.problem, xr.DataArray(frame.problem.weight / 365, coords=frame.time[:1])
    flows: list[tuple[Linear, list[int], float]] = [
        (frame.variables[group.name, "output", carrier], _nodes(group), technology.renewable_share)
        for group in frame.groups["site"]
        if carrier in (technology := group.parts[0].technology).outputs and not technology.store
    ]
    if (bought := frame.variables.get(("import", carrier))) is not None:
        nodes = [problem.gates[g].node for g in bought.indexes["part"]]
        flows.append((bought, nodes, problem.scenario.carriers[carrier].renewable_share))
    above = []
    for kw, nodes, own in flows:
        counted = [(own - share) * ((node, carrier) not in problem.rules.users) for node in nodes]
        if any(counted):
            above.append((xr.DataArray(counted, coords=[kw.indexes["part"]]) * weight * kw).sum())
    if above:
        frame.require("renewable_share", carrier, sum(above[1:], above[0]) >= 0)


def _add_backup(frame: Frame, carrier: str) -> None:
    """In every hour, the other plants of a site could give all that its plants and stores do."""
    units: dict[int, list[tuple[Group, int]]] = {}
    for group in frame.groups["site"]:
        for s, site in zip(group.positions, group.parts, strict=True):
            if carrier in site.technology.outputs and (site.node, carrier) not in frame.problem.rules.users:
                units.setdefault(site.node, []).append((group, s))
    for node, here in units.items():
        load, standby = [], {}
        for group, s in here:
            technology = group.parts[0].technology
            load.append((frame.variables[group.name, "output", carrier].sel(part=s, drop=True), 1.0))
            if technology.store:
                load.append((frame.variables[group.name, "input", carrier].sel(part=s, drop=True), -1.0))
            else:
                standby[s] = (group.size.sel(part=s, drop=True), -technology.standby(carrier))
        for out in standby:
            others = [term for s, term in standby.items() if s != out]
            frame.require("backup", f"{carrier}, {node}, {out}", frame.total(load + others) <= 0)
