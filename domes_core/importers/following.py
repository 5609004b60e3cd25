"""What follows from any edit: largest sizes that nobody typed, and the catalogue of a district's first node."""

from domes_core.importers.suggestions import Sizes, usable_roof_m2
from domes_core.scenario.catalogues.standard import EUROPE, GROUPS, key_at, standard
from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.schema import Node, Scenario
from domes_core.timeseries.estimates import following


def settled(before: Scenario, after: Scenario) -> Scenario:
    return with_sizes_following(before, following(before, _with_local_catalogue(before, after)))


def _with_local_catalogue(before: Scenario, after: Scenario) -> Scenario:
    """An empty map lies nowhere, so it has the EU's mean until then. Figures that were edited stay."""
    if before.nodes or not after.nodes or after.catalogue != EUROPE:
        return after
    mean = standard(EUROPE).start
    if any(getattr(after, group) != getattr(mean, group) for group in GROUPS):
        return after
    local = standard(key_at(after.nodes[0].lon, after.nodes[0].lat)).start
    description = after.description.replace(mean.description, local.description)
    return changed(after, description=description, **{key: getattr(local, key) for key in (*GROUPS, "catalogue")})


def with_sizes_following(before: Scenario, after: Scenario) -> Scenario:
    """A building's sizes follow its own demand and roof, and a plant site's the district's demand."""
    if not any(site.follows_demand for node in after.nodes for site in node.technologies.values()):
        return after
    if _causes(before) == _causes(after):
        return after
    sizes, old = Sizes(after), {node.id: node for node in before.nodes}

    def follow(node: Node) -> Node:
        sites, was = dict(node.technologies), old.get(node.id, node)
        for name, site in sites.items():
            if not site.follows_demand or name not in after.technologies:
                continue
            if (size := sizes.of(node, after.technologies[name])) is not None:
                sites[name] = site.model_copy(update={"max_size": max(size, site.existing_size, site.min_size)})
        roof_m2 = node.usable_roof_m2
        if roof_m2 is not None and roof_m2 == usable_roof_m2(was):
            roof_m2 = usable_roof_m2(node)
        same = (sites, roof_m2) == (node.technologies, node.usable_roof_m2)
        return node if same else node.model_copy(update={"technologies": sites, "usable_roof_m2": roof_m2})

    return after.model_copy(update={"nodes": tuple(map(follow, after.nodes))})


def _causes(scenario: Scenario) -> tuple[object, ...]:
    """What the suggested sizes depend on, and the sizes themselves."""
    nodes = [
        (n.demand, n.floor_area_m2, n.roof_area_m2, n.technologies)
        for n in scenario.nodes
        if n.demand or n.technologies
    ]
    return nodes, scenario.weather, scenario.tables, scenario.simultaneity
