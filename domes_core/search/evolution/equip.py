"""Offer the largest buildings more plants than they need, and take away again those that come out small.

One such plant alone often saves too little to stand out, or pays only beside another.
"""

import time
from random import Random

import numpy as np

from domes_core.model.problem import Problem
from domes_core.model.technologies import CompiledTechnology
from domes_core.search.evaluation import Evaluation, evaluate
from domes_core.search.layout_editor import LayoutEditor
from domes_core.search.repair import attach, repair
from domes_core.search.settings import DEFAULTS, Equipment, SearchSettings


def _wanted(technology: CompiledTechnology, equipment: Equipment) -> bool:
    if technology.store:
        return equipment.stores
    return bool(technology.conversion) and (equipment.switched if technology.switched else equipment.plain)


def offered(editor: LayoutEditor, parent: Evaluation, equipment: Equipment) -> list[int]:
    """What the largest buildings lack of it. Those whose own best supply is known, and that have no line, are left."""
    problem, index, options = editor.problem, editor.index, []
    apart = {node for node, _ in parent.own} - {node for node, _ in problem.joined(parent.layout.routes)}
    for node in sorted(index.users - apart):
        here = {s: problem.sites[s].technology for s in index.sites_at[node] if s not in index.substations}
        new = [s for s, technology in here.items() if s not in editor.sites and _wanted(technology, equipment)]
        switched = {c for s, t in here.items() if t.switched and (s in new or s in editor.sites) for c in t.outputs}
        new = [s for s in new if not here[s].store or here[s].rated in switched]
        demands = [problem.demand_kw.get((node, carrier)) for s in new for carrier in here[s].outputs]
        if needed := [problem.weight @ kw.sum(axis=1) for kw in demands if kw is not None]:
            options.append((-max(needed) * editor.rng.lognormvariate(0, equipment.scatter), new))
    return [s for _, new in sorted(options)[: equipment.buildings] for s in new]


def equip(
    problem: Problem,
    parent: Evaluation,
    equipment: Equipment,
    seed: int,
    seconds: float,
    settings: SearchSettings = DEFAULTS,
) -> Evaluation | None:
    """The better of the layout with this equipment, and that without the plants that cost less by size than fixed."""
    editor, deadline = LayoutEditor(problem, parent.layout, Random(seed), settings), time.monotonic() + seconds
    if not (new := offered(editor, parent, equipment)):
        return None
    attach(editor, new)
    allowance = sum(problem.sites[s].fixed_cost for s in new)
    full = evaluate(problem, repair(editor), parent, parent.cost + allowance, seed, seconds, settings)
    if full is None:
        return None
    editor, sites = LayoutEditor(problem, full.layout, editor.rng, settings), problem.sites
    nodes = {sites[s].node for s in new}
    small = [
        s
        for s, size in full.merged("sizes").items()
        if sites[s].node in nodes and sites[s].cost_per_size * size < sites[s].fixed_cost
        if s not in editor.index.substations
    ]
    editor.remove_sites(small)
    if not small or full.cost - sum(sites[s].fixed_cost for s in small) > parent.cost + parent.gap:
        return full
    lean = evaluate(
        problem, repair(editor), full.knowing(parent.own), np.inf, seed, deadline - time.monotonic(), settings
    )
    return lean if lean is not None and lean.cost < full.cost else full
