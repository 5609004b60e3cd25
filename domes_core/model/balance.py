"""The balance of each carrier at each node in each hour: Eq. 6."""

import numpy as np

from domes_core.model.frame import Frame, each


def add_balance(frame: Frame, carrier: str) -> None:
    """All that enters, less all that leaves, equals demand.

    `unmet` demand or standing loss, and `surplus` renewable output, are held at zero. Freed, they explain a failure.
    """
    problem = frame.problem
    terms = list(frame.inflows[carrier])
    renewables = [problem.sites[s] for s in frame.layout.sites if problem.sites[s].technology.source]
    losing = problem.joined(r for r in frame.layout.routes if problem.routes[r].stands_to_lose)
    for name, sign, places in (
        ("unmet", 1, {node for node, c in (*problem.demand_kw, *losing) if c == carrier}),
        ("surplus", -1, {site.node for site in renewables if site.required and carrier in site.technology.outputs}),
    ):
        if places:
            terms.append((frame.variable((name, carrier), sorted(places), frame.time, upper=0), sign, sorted(places)))
    nodes = sorted({node for *_, places in terms for node in places})
    if nodes:
        none = np.zeros(frame.time)
        demand_kw = each(problem.demand_kw.get((node, carrier), none) for node in nodes)
        rows = frame.require_at("balance", carrier, nodes, terms, lower=demand_kw, upper=demand_kw)
        frame.balance |= {(node, carrier): own for node, own in zip(nodes, rows, strict=True)}
