"""Whether a district still has the paper's costs. Its figures say so, whatever its entries and catalogue are called."""

from domes_core.scenario.catalogues.standard import PAPER, standard
from domes_core.scenario.schema import Scenario

_FAR_BELOW = {"heat_pump": "heat pumps", "boiler": "boilers"}


def paper_costs_note(scenario: Scenario) -> str:
    """What to say beside its result, or ""."""
    paper = standard(PAPER).everything
    allowed = {name for node in scenario.nodes for name in node.technologies}
    costs = {(t.cost_per_size, t.fixed_cost) for name, t in scenario.technologies.items() if name in allowed}
    found = [
        words
        for name, words in _FAR_BELOW.items()
        if (paper.technologies[name].cost_per_size, paper.technologies[name].fixed_cost) in costs
    ]
    pipes = paper.networks["heat"]
    linear = {(n.cost_per_kw_m, n.cost_per_m) for n in scenario.networks.values() if not n.sizes}
    found += ["heat pipes"] * (bool(scenario.streets) and (pipes.cost_per_kw_m, pipes.cost_per_m) in linear)
    if not found:
        return ""
    listed = " and ".join(filter(None, [", ".join(found[:-1]), found[-1]]))
    mend = "Change the catalogue before you decide."
    return f"This district's {listed} have the paper's costs, which are far below today's. {mend}"
