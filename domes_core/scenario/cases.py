"""One district in three cases: as it stands, as a retrofit, and designed from scratch."""

from collections.abc import Callable

from domes_core.scenario.schema import Node, Route, Scenario, Site, Street

AS_IT_STANDS, RETROFIT, FROM_SCRATCH = "as_it_stands", "retrofit", "from_scratch"
_WORDS = {
    AS_IT_STANDS: ("as it stands", "This is the district as it stands: only what exists runs, and nothing is built."),
    FROM_SCRATCH: ("from scratch", "This is the district designed from scratch: no plant, store or line exists yet."),
}


def has_existing(scenario: Scenario) -> bool:
    """Whether any plant, store or line is already there."""
    sizes = [site.existing_size for node in scenario.nodes for site in node.technologies.values()]
    return any(sizes) or any(route.existing_kw for street in scenario.streets for route in street.lines.values())


def as_it_stands(scenario: Scenario) -> Scenario:
    """Only what exists. Nothing is built, not even what is forced, so the CO2 cap is left aside."""

    def node_as_is(node: Node) -> Node:
        sites = {
            name: Site(max_size=site.existing_size, existing_size=site.existing_size, build="forbidden")
            for name, site in node.technologies.items()
            if site.existing_size
        }
        return node.model_copy(update={"technologies": sites, "connections": {}})

    def street_as_is(street: Street) -> Street:
        lines = {name: street.lines.get(name, Route()) for name in scenario.networks}
        closed = {name: route.model_copy(update={"build": "forbidden"}) for name, route in lines.items()}
        return street.model_copy(update={"lines": closed})

    return _changed(scenario, node_as_is, street_as_is).model_copy(update={"co2_cap_t": None})


def from_scratch(scenario: Scenario) -> Scenario:
    """No plant, store or line exists. One that could not be enlarged may be built again: a plant, up to its size."""

    def site_anew(site: Site) -> Site:
        if site.existing_size and site.build == "forbidden":
            return Site(max_size=site.existing_size, min_size=min(site.min_size, site.existing_size))
        return site.model_copy(update={"existing_size": 0.0})

    def route_anew(route: Route) -> Route:
        reopened = route.existing_kw and route.build == "forbidden"
        return route.model_copy(update={"existing_kw": 0.0, "build": "allowed" if reopened else route.build})

    return _changed(
        scenario,
        lambda node: node.model_copy(update={"technologies": {k: site_anew(s) for k, s in node.technologies.items()}}),
        lambda street: street.model_copy(update={"lines": {k: route_anew(r) for k, r in street.lines.items()}}),
    )


def in_case(scenario: Scenario, case: str | None) -> Scenario:
    """The retrofit is the scenario as the planner stated it."""
    if case == AS_IT_STANDS:
        return titled(as_it_stands(scenario), case)
    return titled(from_scratch(scenario), case) if case == FROM_SCRATCH else scenario


def titled(scenario: Scenario, case: str | None) -> Scenario:
    """Named and described as that case, unless it is already. The planner's own words are of the retrofit."""
    if case not in _WORDS or scenario.description.startswith(_WORDS[case][1]):
        return scenario
    name, about = _WORDS[case]
    if scenario.description:
        about += f" It is derived from a district that is described so: {scenario.description}"
    return scenario.model_copy(update={"name": f"{scenario.name}, {name}", "description": about})


def same_inputs(now: Scenario, solved: Scenario) -> bool:
    """Whether a plan of `solved` is still a plan of `now`.

    Name, description, futures, stages, the business case and what lines are ordered as change no plan. Nor does it go
    out of date for having been made to hold on more days.
    """
    update = {key: getattr(solved, key) for key in ("name", "description", "futures", "stages", "business")}
    update["networks"] = {
        name: network.model_copy(update={"pipe": then.pipe, "cable": then.cable})
        for name, network in now.networks.items()
        for then in [solved.networks.get(name, network)]
    }
    if set(now.time.extra_days) <= set(solved.time.extra_days):
        update["time"] = now.time.model_copy(update={"extra_days": solved.time.extra_days})
    return now.model_copy(update=update) == solved


def _changed(scenario: Scenario, node: Callable[[Node], Node], street: Callable[[Street], Street]) -> Scenario:
    parts = {"nodes": tuple(map(node, scenario.nodes)), "streets": tuple(map(street, scenario.streets))}
    return scenario.model_copy(update=parts)
