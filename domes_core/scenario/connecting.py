"""Which of a building's plants are open to it, if it must connect to a network or may build no fossil plant."""

from domes_core.scenario.schema import Node, Plant, Scenario, Site


def links(scenario: Scenario, node: Node, carrier: str) -> dict[str, tuple[str, ...]]:
    """The converters allowed at a node that lead from a network's carrier to its demands, with what each makes."""
    plants = {
        name: plant
        for name, site in node.technologies.items()
        if (plant := scenario.technologies.get(name)) and plant.conversions
        if site.existing_size or (site.max_size and site.build != "forbidden")
    }
    found: dict[str, tuple[str, ...]] = {}
    reached = [carrier]
    for between in reached:
        for name, plant in plants.items() if between not in node.demand else ():
            # A heat pump on a cold network may also be stated as giving that network its cold.
            if name not in found and (between in (*plant.takes, *plant.also_takes) or carrier in plant.makes):
                found[name] = plant.makes
                reached += [made for made in plant.makes if made not in reached]
    return found


def is_banned(scenario: Scenario, plant: Plant) -> bool:
    """Whether a building may get no new one."""
    fuels = [scenario.carriers.get(carrier) for carrier in plant.takes] if plant.conversions else []
    return scenario.no_new_fossil_in_buildings and bool(fuels) and all(fuel and fuel.fossil for fuel in fuels)


def open_sites(scenario: Scenario, node: Node) -> dict[str, Site]:
    """The node's technologies, with those that are banned forbidden, and without those that a network displaces."""
    sites = _not_displaced(scenario, node)
    for name, site in sites.items():
        if not site.existing_size and (plant := scenario.technologies.get(name)) and plant.saved_share:
            sites = sites | {name: site.model_copy(update={"min_size": site.max_size})}  # All of it or none.
    if not (scenario.no_new_fossil_in_buildings and node.demand):
        return sites
    banned = {name for name, plant in scenario.technologies.items() if is_banned(scenario, plant)}
    return {
        name: site.model_copy(update={"build": "forbidden"}) if name in banned else site for name, site in sites.items()
    }


def _not_displaced(scenario: Scenario, node: Node) -> dict[str, Site]:
    """Without the converters that would stand in for a network which the node must connect to."""
    networks = [carrier for carrier, choice in node.connect.items() if choice == "must"]
    if not networks:
        return node.technologies
    kept = {name: makes for carrier in networks for name, makes in links(scenario, node, carrier).items()}
    served = {*networks, *(made for makes in kept.values() for made in makes)}
    return {
        name: site
        for name, site in node.technologies.items()
        if name in kept
        or name not in scenario.technologies
        or served.isdisjoint(scenario.technologies[name].conversions)
    }
