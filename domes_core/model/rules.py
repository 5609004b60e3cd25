"""A council's rules as plain coefficients, which the model and the screening LP both read."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from domes_core.model.technologies import CompiledTechnology
from domes_core.scenario.connecting import open_sites
from domes_core.scenario.rules import own_design_kw
from domes_core.scenario.schema import Scenario


@dataclass(frozen=True)
class Rules:
    """Nodes are positions. A plant site is a node without demand for the network's carrier."""

    design_kw: dict[tuple[int, str], float] = field(default_factory=dict)
    """By node and carrier: what its converters must add up to, unless a line of that carrier ends there."""
    roof_m2: dict[int, float] = field(default_factory=dict)
    """By node: the roof that its technologies share."""
    min_share: dict[str, float] = field(default_factory=dict)
    """By network: the least renewable share of what its plant sites make or buy."""
    backup: frozenset[str] = frozenset()
    """The networks whose plant sites must each do without any one plant."""
    users: frozenset[tuple[int, str]] = frozenset()
    """The places that are no plant sites."""

    def __bool__(self) -> bool:
        return bool(self.design_kw or self.roof_m2 or self.min_share or self.backup)


def compile_rules(
    scenario: Scenario, peaks_kw: dict[tuple[str, str], float], technologies: Sequence[CompiledTechnology]
) -> Rules:
    per_size_m2, nodes = {t.name: t.roof_m2 for t in technologies}, list(enumerate(scenario.nodes))
    design_kw, roof_m2 = {}, {}
    for n, node in nodes:
        for carrier in node.demand:
            if (node.id, carrier) in peaks_kw:
                design_kw[n, carrier] = own_design_kw(scenario, node, carrier, peaks_kw[node.id, carrier])
        sites = open_sites(scenario, node)
        if node.usable_roof_m2 is not None and any(per_size_m2[name] for name in sites):
            there_m2 = sum(per_size_m2[name] * site.existing_size for name, site in sites.items())
            roof_m2[n] = max(node.usable_roof_m2, there_m2)
    networks = scenario.networks.items()
    return Rules(
        {place: kw for place, kw in design_kw.items() if kw},
        roof_m2,
        {carrier: network.min_renewable_share for carrier, network in networks if network.min_renewable_share},
        frozenset(carrier for carrier, network in networks if network.backup),
        frozenset((n, carrier) for n, node in nodes for carrier in node.demand),
    )
