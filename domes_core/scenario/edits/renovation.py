"""Default renovation measures by age and type: insulating the walls, roof and floor. The manual gives the sources."""

from typing import NamedTuple

from domes_core.errors import refuse
from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.schema import Node, Renovation, Scenario, Site


class _House(NamedTuple):
    """TABULA's German single house of one age, before and after its standard refurbishment."""

    built_until: int
    loss_w_k: float
    """Transmission and ventilation, before."""
    opaque_before_w_k: float
    opaque_after_w_k: float
    areas: tuple[float, float, float]
    """Of wall, roof and floor, for each m² of floor area."""


_HOUSES = (
    _House(1968, 558, 413.8, 167.1, (1.239, 1.396, 0.957)),
    _House(1978, 581, 391.2, 150.9, (1.027, 1.058, 0.880)),
    _House(1994, 396, 218.1, 142.8, (1.409, 0.821, 0.502)),
)
_COSTS = ((70.34, 2.36, 12), (75.61, 1.3, 12), (39.39, 1.3, 8))
"""For wall, roof and floor: EUR per m², EUR per m² and cm of insulation, and the assumed cm."""
_TYPES = {"single_house_heat": ("house", 1.0), "residential_heat": ("flats", 0.5)}
"""By profile: its name, and its envelope for each m² of floor against a house's. That of flats is assumed."""
LIFETIME_YEARS = 40
UNKNOWN_AGE = 1975


def default_measure(node: Node) -> tuple[str, Renovation] | None:
    """With its name. None for what is no home, has no floor area, or is too young."""
    house = next((house for house in _HOUSES if (node.construction_year or UNKNOWN_AGE) <= house.built_until), None)
    for carrier, demand in node.demand.items():
        if house and node.floor_area_m2 and demand.profile in _TYPES:
            kind, envelope = _TYPES[demand.profile]
            cost = sum(m2 * (fixed + per_cm * cm) for m2, (fixed, per_cm, cm) in zip(house.areas, _COSTS, strict=True))
            return f"insulation_{kind}_to_{house.built_until}", Renovation(
                kind="renovation",
                carrier=carrier,
                saves=round((house.opaque_before_w_k - house.opaque_after_w_k) / house.loss_w_k, 2),
                cost_per_size=round(envelope * cost),
                lifetime_years=LIFETIME_YEARS,
            )
    return None


def offer_renovation(scenario: Scenario) -> Scenario:
    """Allow each home its default measure, unless it has some measure already."""
    technologies, nodes = dict(scenario.technologies), []
    measures = {name for name, plant in technologies.items() if plant.saved_share}
    for node in scenario.nodes:
        if measures.isdisjoint(node.technologies) and (found := default_measure(node)):
            technologies.setdefault(*found)
            node = changed(node, technologies=node.technologies | {found[0]: Site(max_size=node.floor_area_m2 or 0)})
        nodes.append(node)
    if tuple(nodes) == scenario.nodes:
        mend = "It takes a floor area, the heat profile of a house or of flats, and a year before 1995 or none."
        raise refuse("Renovation", "There is no further home to offer it to.", mend)
    return changed(scenario, technologies=technologies, nodes=tuple(nodes))
